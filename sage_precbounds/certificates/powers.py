"""A power of one sequence against a hypergeometric term: Lemma "Comparison"."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from .._sage import QQ
from ..errors import NotProved
from .certificate import Addend, Citation
from .cones import Accuracy, Dominant
from .deduction import Inductive, cite, deduced, induct, stated
from .forms import RING, Atom, Monomial, N, TermForm, moved, parts_of
from .invariants import EARLY, Eventual, entered, far_sign, only_leader
from .lines import TermLine
from .rewriting import Rewriter
from .spectrum import REALS, rounded
from .syntax import Sign
from .theory import Theory

_LADDER = (Accuracy(3, 1, 80, 32), Accuracy(4, 2, 80, 128), Accuracy(6, 4, 96, 512))
#: Where the root is rounded, the quotients of the terms are only kept this close.
_FLOOR = QQ(3) ** -35


def lone_atom(theory: Theory, form: TermForm) -> Atom | None:
    """Return the x for which a form is ``a * x^m * s + b * t``, with s and t hypergeometric."""
    if len(form) != 2 or not all(atom.stride for atom in form.atoms):
        return None
    own = [{a for a in m if not theory.variables[a.sequence].is_hypergeometric} for m in form]
    if sum(map(len, own)) == 1:
        return (own[0] | own[1]).pop()
    if any(own):
        return None
    first, second = ({atom.sequence for atom in monomial} for monomial in form)
    lone = [a for a in form.atoms if a.sequence in first ^ second]
    return min((a for a in lone if theory.variables[a.sequence].is_rational), default=None)


def _sign(function: Any) -> int:
    return int(parts_of(function)[0].leading_coefficient().sign())


class _Side(NamedTuple):
    """The term ``sign * weight * t``. ``positive`` is t, and t(n+1) is ``ratio * t``."""

    sign: int
    weight: Any
    positive: Addend
    ratio: Any
    form: TermForm


class Comparing:
    """Proves that ``a * x^m * s + b * t`` has a sign, from bounds on x(n+1) / x(n).

    ``signs`` gives the sign of a hypergeometric monomial, by classes of n.
    """

    def __init__(
        self,
        theory: Theory,
        form: TermForm,
        atom: Atom,
        sign: Sign,
        signs: Callable[[Monomial], list[Eventual]],
    ) -> None:
        self.theory, self.form, self.atom, self.sign, self._signs = theory, form, atom, sign, signs
        self.own, self.other = sorted(form, key=lambda monomial: atom not in monomial)
        self.exponent = self.own.count(atom)
        self.rewriter = Rewriter(theory, form.atoms - {atom})
        self.sides = [self._side(self.own), self._side(self.other)]

    def _side(self, whole: Monomial) -> _Side:
        monomial = tuple(atom for atom in whole if atom != self.atom)
        (sign, positive), *others = self._signs(monomial)
        if others or positive.is_zero:
            raise NotProved("no invariant cone was found")
        following, _ = self.rewriter.reduce(TermForm.of(1, *monomial).moved(1, 1))
        root, weight = self.theory.root, self.form[whole]
        (ratio,) = (root.collected(following) if root else following).values()
        own = _sign(weight)
        return _Side(sign * own, weight * own, positive, ratio, TermForm.of(weight, *whole))

    def _slack(self, n: int) -> Any:
        """Return about how far apart the two terms are at n, relative to their size."""
        root = self.theory.root
        term = root.near_term if root else self.theory.term
        first, second = (abs(REALS(side.form.value(term, n) or 0)) for side in self.sides)
        return abs(first - second) / (max(first, second) or 1)

    def prove(self, line: TermLine) -> Eventual:
        """Return the sign of the form, given a recurrence of x."""
        shift, failure = line.distance(self.atom), NotProved("no invariant cone was found")
        if zero := line.vanishing():
            rest = list(self.own)
            rest.remove(self.atom)
            own = Addend(self.form[self.own], (Citation(zero, 1, shift),), tuple(rest))
            other = self.sides[1]
            addends = [own.scaled(other.sign), other.positive.scaled(other.weight)]
            return Eventual(other.sign, cite(deduced(self.form * other.sign, addends)))
        spectrum, root, best = only_leader(line), self.theory.root, None
        if line.step > 1 or spectrum.leaders[0][2] > 1:
            raise failure
        for accuracy in _LADDER:
            horizon, stop = (
                accuracy.horizon + line.start,
                2 * best.start // 3 if best else line.stop,
            )
            if horizon > stop:
                break
            dominant = Dominant(line.recurrence, spectrum, accuracy, root.field if root else QQ)
            near, far = (self._slack(min(k * horizon, line.stop)) for k in (1, 2))
            size = horizon * min(near, 2 * far - near) / (4 * self.exponent)
            size = rounded(min(max(size, 2**-10), 4), 2)
            width = size / N**2
            facets = dominant.cone(width if dominant.is_exact else width + _FLOOR)
            try:
                if facets:
                    best = self._compared(line, facets, horizon, stop, size)
            except NotProved as error:
                failure = error
            if best and best.start <= EARLY + 2 * horizon:
                break
        if not best:
            raise failure
        return best

    def _compared(
        self, line: TermLine, facets: list[Any], horizon: int, stop: int, size: Any
    ) -> Eventual:
        sign, shift, m = far_sign(line), line.distance(self.atom), self.exponent
        lemmas = entered(line, facets, sign, stop)
        own, other = self.sides
        x, following = (Citation(lemmas[facets[-1]], 1, shift + k) for k in (0, 1))

        def with_own(weight: Any, *citations: Citation) -> Addend:
            positive = own.positive
            return Addend(weight * positive.weight, (*citations, *positive.citations))

        side = other.sign
        if own.sign * sign**m == side:
            addends = [with_own(own.weight, *[x] * m), other.positive.scaled(other.weight)]
            return Eventual(side, cite(deduced(self.form * side, addends)))
        wall = facets[side > 0]
        low, high = (moved(p, 1, shift) for p in wall.operator)
        ratio = -low / high
        own_step = moved(own.weight, 1, 1) * own.ratio
        other_step = moved(other.weight, 1, 1) * other.ratio / other.weight
        excess = other_step * own.weight / (own_step * ratio**m) - 1
        failure = NotProved("no invariant cone was found")
        for bend in (0, _bend(side * excess, side, horizon) + size * m / 2):
            share = 1 - side * bend / N
            form = own.form + other.form * share
            lemma, factor = stated(self.sign, form), other_step * moved(share, 1, 1) / share
            gap = Citation(lemmas[wall], 1, shift + 1)
            addends = [
                cite(lemma, factor),
                with_own(side * (factor * own.weight - own_step * ratio**m), *[x] * m),
                *(
                    with_own(
                        -side * own_step * ratio**j / high,
                        gap,
                        *[x] * j,
                        *[following] * (m - 1 - j),
                    )
                    for j in range(m)
                ),
            ]
            lead = parts_of(addends[1].weight)[0].leading_coefficient()
            if REALS(lead) < 0:
                continue
            addends = self.theory.root.rational(addends) if self.theory.root else addends
            addends = self.rewriter.completed(form.moved(1, 1), addends)
            try:
                induct(self.theory, [Inductive(lemma, 1, addends)], stop)
                rest = other.positive.scaled(other.weight * bend / N)
                return Eventual(1, cite(deduced(self.form, [cite(lemma), rest])))
            except NotProved as error:
                failure = error
        raise failure


def _bend(excess: Any, side: int, horizon: int) -> Any:
    """Return a g for which the factor ``1 - side * g / n`` makes up for a negative excess."""
    top, bottom = parts_of(excess * RING.one())
    needs = [REALS(0)]
    for n in (horizon << k for k in range(16)):
        value = REALS(top(n)) / (REALS(bottom(n)) or 1)
        if -1 < 2 * n * value < 0:
            needs.append(-value * n * (n + 1) / (1 - side * n * value))
    return rounded(max(needs) * (1 + 2.0**-12), 16)
