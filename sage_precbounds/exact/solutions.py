"""All the hypergeometric solutions of a recurrence (Theorem "Hypergeometric solutions").

The method is van Hoeij's: a solution is a polynomial times a term that its growths at the
singular indices fix, and those must fit its growth at infinity.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice, product

from .._sage import QQ, ZZ, ComplexBallField, Polynomial, lcm
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from ..formal.newton import edges
from ..limits import current_limits
from ..numbers.extension import adjoin
from ..numbers.fields import Exact, Field
from ..numbers.polynomials import falling
from ..numbers.roots import roots
from ..progress import report
from .local import ShiftClass, shift_classes
from .terms import GammaTerm, Overfield, gamma_exponent

Gammas = tuple[tuple[Polynomial, int], ...]

#: Past this many choices of growths, it pays to narrow their ranges.
_FEW_CHOICES = 64
#: The choices that are listed, and those that are solved for, by a quick and by a full search.
_MOST_CHOICES = {False: 2000, True: 10**5}
_MOST_SOLVED = {False: 20, True: 1000}
#: The largest degree of a field of singular indices.
_LARGEST_FIELD = {False: 4, True: 24}
_QUICK_DEGREE = 100
_BITS = 256


def _divided(operator: Sequence[Polynomial], root: Exact, gammas: Gammas) -> list[Polynomial]:
    """Return the operator of u/t, where t(n+1)/t(n) is ``root * prod(q(n)^k)``."""
    n, order = operator[0].parent().gen(), len(operator) - 1
    top = math.prod((q**k for q, k in gammas if k > 0), start=n**0 * root)
    bottom = math.prod((q**-k for q, k in gammas if k < 0), start=n**0)
    before, after = [n**0], [n**0]
    for j in range(order):
        before.append(before[-1] * top(n + j))
        after.append(after[-1] * bottom(n + order - 1 - j))
    return [p * before[k] * after[order - k] for k, p in enumerate(operator)]


def _indicial(operator: Sequence[Polynomial], multiplicity: int) -> Polynomial:
    """Return the polynomial whose roots are the b of the solutions n^b * (1 + O(1/n))."""
    n = operator[0].parent().gen()
    moments = (
        sum(math.comb(k, j) * p for k, p in enumerate(operator)) for j in range(multiplicity + 1)
    )
    sizes = [(p.degree() - j, j, p.leading_coefficient()) for j, p in enumerate(moments) if p]
    highest = max(size for size, _, _ in sizes)
    return sum(c * falling(n, j) for size, j, c in sizes if size == highest)


def _polynomial_solutions(operator: Sequence[Polynomial], degree: int) -> list[Polynomial]:
    """Return a basis of the polynomial solutions up to a degree."""
    n = operator[0].parent().gen()
    shifted, found, pivots = list(operator), [], dict[int, tuple[Polynomial, Polynomial]]()
    for i in range(degree + 1):
        source, image = n**i, sum(shifted)
        while image and image.degree() in pivots:
            earlier, its_image = pivots[image.degree()]
            weight = image.leading_coefficient() / its_image.leading_coefficient()
            source, image = source - weight * earlier, image - weight * its_image
        if image:
            pivots[image.degree()] = source, image
        else:
            found.append(source)
        shifted = [p * (n + k) for k, p in enumerate(shifted)]
    return found


def _choices(classes: Sequence[ShiftClass]) -> Iterator[tuple[int, ...]]:
    """Yield each choice of growths; first those of factorials, which a denominator fixes."""

    def kind(position: int) -> object:
        q = classes[position].factor
        return str(QQ(q[0]).denominator()) if q.degree() == 1 and q[0] in QQ else position

    kinds = list(map(kind, range(len(classes))))
    shared: dict[object, set[int]] = {}
    for key, own in zip(kinds, classes, strict=True):
        shared[key] = shared.get(key, set(own.growths)) & set(own.growths)
    for growths in product(*(sorted(common, key=abs) for common in shared.values())):
        yield tuple(map(dict(zip(shared, growths, strict=True)).__getitem__, kinds))
    for choice in product(*(own.growths for own in classes)):
        if len(set(zip(kinds, choice, strict=True))) > len(shared):
            yield choice


def _may_differ(field: Field, indicial: Polynomial, classes: Sequence[ShiftClass]) -> bool:
    """Whether conjugate roots may have different growths (Lemma "Conjugate growths")."""
    free = [c for c in classes if c.factor.degree() > 1 and c.least < c.most]
    if not free:
        return False
    count = math.prod(len(c.growths) ** int(c.factor.degree()) for c in free)
    fixed = [c.factor[c.factor.degree() - 1] for c in classes if c not in free]
    if count > _MOST_CHOICES[True] or any(x not in QQ for x in fixed):
        return True
    scale = lcm([QQ(x).denominator() for x in fixed])
    sums = [(ComplexBallField(_BITS)(0), False)]
    for own in free:
        balls = [root.ball(_BITS) for root in roots(field, own.factor)]
        options = [
            (sum(g * ball for g, ball in zip(growths, balls, strict=True)), len(set(growths)) > 1)
            for growths in product(own.growths, repeat=len(balls))
        ]
        sums = [(a + b, first or second) for a, first in sums for b, second in options]
    exponents = [root.ball(_BITS) for root in roots(field, indicial)]
    return any(
        (scale * (total + exponent)).contains_integer()
        for total, differs in sums
        if differs
        for exponent in exponents
    )


class SolutionSearch:
    """The solutions of a recurrence that holds from ``anchor`` on, with no singular index there.

    Every term that is found is a solution. If ``is_complete``, they span all the hypergeometric
    ones, or else ``NotProved`` is raised.
    """

    def __init__(
        self, recurrence: Recurrence, field: Field, anchor: int, is_complete: bool
    ) -> None:
        self._recurrence, self._field, self._is_complete = recurrence, field, is_complete
        self._operator = list(map(Overfield([field]).polynomial, recurrence.coefficients))
        self._first = max(anchor + recurrence.order - 1, 0)
        self._classes = cache(self._narrowed_classes)

    def _give_up(self, why: str) -> None:
        if self._is_complete:
            raise NotProved(f"no closed form was found, and none is ruled out: {why}")

    def _narrowed_classes(self) -> list[ShiftClass]:
        classes = shift_classes(self._operator)
        if not self._is_complete:
            # Such a class is nearly always that of an apparent singularity.
            classes = [
                replace(c, least=0, most=0) if c.factor.degree() > 2 and c.least == -c.most else c
                for c in classes
            ]
        is_many = math.prod(len(c.growths) for c in classes) > _FEW_CHOICES
        return [
            c.narrowed(self._operator) if is_many or c.factor.degree() > 1 else c for c in classes
        ]

    def terms(self) -> Iterator[GammaTerm]:
        """Yield the solutions, each standing for its conjugates too."""
        ring = self._operator[0].parent()
        for edge in edges(self._recurrence):
            for factor, count in (
                ring(edge.characteristic.list()).factor() if edge.kappa in ZZ else ()
            ):
                report("looking for hypergeometric solutions")
                extension = adjoin([self._field], factor.monic())
                over = Overfield([self._field]).extended(extension)
                yield from self._of_root(over, int(edge.kappa), extension.root, int(count))

    def _of_root(self, over: Overfield, kappa: int, root: Exact, count: int) -> Iterator[GammaTerm]:
        """Yield the solutions whose ratio is about ``root * n^kappa``."""
        operator = list(map(over.polynomial, self._operator))
        n = operator[0].parent().gen()
        indicial = _indicial(_divided(operator, root, ((n + 1, kappa),)), count)
        if indicial.degree() < 1:
            return
        classes = [replace(c, factor=over.polynomial(c.factor)) for c in self._classes()]
        found = list(self._of_classes(over, kappa, root, indicial, classes))
        yield from found
        widest = max((c.factor.degree() for c in classes if c.least < c.most), default=1)
        if len(found) == indicial.degree() or (widest > 2 and not self._is_complete):
            return
        if not _may_differ(over.fields[0], indicial, classes):
            return
        while free := [
            part
            for c in classes
            if c.least < c.most
            for part in c.split(lambda q: q)
            if part.factor.degree() > 1
        ]:
            size = over.fields[0].ring.degree() * free[0].factor.degree()
            if size > _LARGEST_FIELD[self._is_complete]:
                self._give_up("its singular indices need too large a number field")
                return
            extension = adjoin(over.fields, free[0].factor)
            move = Overfield(extension.fields, extension.include).polynomial
            over, root, indicial = over.extended(extension), extension.include(root), move(indicial)
            classes = [replace(c, factor=move(c.factor)) for c in classes]
        classes = [part for c in classes for part in c.split(lambda q: q)]
        yield from self._of_classes(over, kappa, root, indicial, classes)

    def _of_classes(
        self,
        over: Overfield,
        kappa: int,
        root: Exact,
        indicial: Polynomial,
        classes: list[ShiftClass],
    ) -> Iterator[GammaTerm]:
        """Yield those whose growth is the same at all the roots of each class."""
        operator, missing = list(map(over.polynomial, self._operator)), indicial.degree()
        exponents = indicial.roots(multiplicities=False)
        options = [{g: c.gammas(g) for g in c.growths} for c in classes]
        powers = [{g: gamma_exponent(gammas) for g, gammas in own.items()} for own in options]
        sizes = [int(c.factor.degree()) for c in classes]
        choices, solved = _choices(classes), 0
        for choice in islice(choices, _MOST_CHOICES[self._is_complete] if exponents else 0):
            if sum(map(int.__mul__, choice, sizes)) != kappa:
                continue
            power = sum(own[g] for own, g in zip(powers, choice, strict=True))
            degree = max((int(ZZ(b - power)) for b in exponents if b - power in ZZ), default=-1)
            if degree < 0:
                continue
            if degree > (current_limits().degree if self._is_complete else _QUICK_DEGREE):
                self._give_up("its polynomial would be past the limit degree")
                continue
            if (solved := solved + 1) > _MOST_SOLVED[self._is_complete]:
                self._give_up("its gamma factors can be chosen in too many ways")
                return
            gammas = tuple(pair for own, g in zip(options, choice, strict=True) for pair in own[g])
            for polynomial in _polynomial_solutions(_divided(operator, root, gammas), degree):
                yield GammaTerm(over, polynomial, root, gammas, self._first)
                missing -= 1
            if not missing:
                return
        if exponents and next(choices, None) is not None:
            self._give_up("its gamma factors can be chosen in too many ways")
