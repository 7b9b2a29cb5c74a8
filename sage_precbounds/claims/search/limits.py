"""The limit of a formula, from the leading terms of its numerator and denominator."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from ..._sage import QQ, ComplexBall, ComplexBallField, PolynomialRing, RealField
from ...errors import InputError, NotProved
from ...numbers.balls import algebraic_ball
from ...numbers.fields import RATIONALS
from ...numbers.roots import roots
from ...progress import report
from ..checks.leading import ClassExpansion, can_split
from ..identities.closure import closed
from ..identities.scalars import Scalar
from ..ring.arithmetic import Expansion
from ..ring.expanding import EFFORTS, Effort, expansions
from ..ring.shapes import Shape
from ..terms import expressions
from ..terms.constants import algebraic_formula
from ..terms.expressions import Formula
from ..work import Budget
from .reasons import write
from .signs import Signs

#: Constants are computed to at least this many bits, enough to guess an algebraic number from.
_LEAST_BITS = 128
_DEEPEST = 2


class Limit(NamedTuple):
    """A finite limit in ``ball``, with its value in ``exact`` if known; or the sign of infinity.

    ``quotient`` is the limit in terms of the symbols of its ring.
    """

    ball: ComplexBall | None
    exact: Any = None
    infinity: int = 0
    quotient: tuple[Scalar, Scalar] | None = None


def _no_limit(why: str) -> InputError:
    return InputError(f"there is no limit: {why}")


def _finite(top: Scalar, bottom: Scalar, bits: int) -> Limit:
    """Return the quotient of two numbers, of which the second is not zero."""
    monomial, c = next(iter(bottom.terms.items()))
    ratio = top.terms.get(monomial, 0) / c
    is_proportional = not (top - bottom.scaled(ratio)).terms
    exact = (top.numbers.scalar(ratio) if is_proportional else top * bottom.power(-1)).algebraic()
    ball = top.ball(bits) / bottom.ball(bits) if exact is None else algebraic_ball(exact, bits)
    return Limit(ball, exact, 0, (top, bottom))


def _leading(profile: ClassExpansion) -> dict[Any, Scalar]:
    return {profile.terms[i].shape: profile.terms[i].coefficient for i in profile.leading}


def _are_independent(shapes: Iterable[Shape]) -> bool:
    """Whether means tell these shapes of one modulus apart (Lemma "Means")."""
    return all(a.over(b).scale.is_turning for a, b in combinations(shapes, 2))


def _unbounded(top: ClassExpansion, bottom: ClassExpansion) -> Limit | None:
    """Return the infinite limit of a quotient whose numerator has the larger shape, if any."""
    if top.is_real and top.sign and bottom.sign:
        return Limit(None, infinity=top.sign * bottom.sign)
    above, bits = _leading(top), top.bits
    if top.leading_error or not bottom.sign or bottom.leader is None:
        return None
    divisor = bottom.terms[bottom.leader]
    if top.is_real or len(bottom.top) == 1:
        is_seen = any(c.ball(bits).is_nonzero() for c in above.values())
        if is_seen and _are_independent([*above, divisor.shape]):
            raise _no_limit("the expression oscillates, and is unbounded")
    if len(top.top) == len(bottom.top) == 1 and divisor.is_steady:
        ratio = top.ball(top.leading[0], bits) / bottom.ball(bottom.leader, bits)
        if top.terms[top.leading[0]].is_steady and ratio.imag().is_nonzero():
            raise _no_limit("the expression is unbounded, and not real")
    return None


def _on_class(top: ClassExpansion, bottom: ClassExpansion) -> Limit:
    """Return the limit of a quotient along one class (Theorem "Limits")."""
    bits, zero = top.bits, top.expansion.ring.numbers.scalar(0)
    if bottom.is_zero:
        raise InputError("the expression is undefined for infinitely many n: a denominator is 0")
    is_apart = bottom.sign is not None or (
        len(bottom.top) == 1
        and not bottom.leading_error
        and bottom.ball(bottom.leading[0], bits).is_nonzero()
    )
    growth = -1 if top.is_zero else top.top[0].over(bottom.top[0]).growth()
    if growth < 0 and is_apart:
        return Limit(ComplexBallField(bits).zero(), QQ.zero())
    if growth > 0 and (infinite := _unbounded(top, bottom)):
        return infinite
    if growth == 0 and not top.leading_error and not bottom.leading_error:
        above, below = _leading(top), _leading(bottom)
        pairs = {shape: (above.get(shape, zero), below.get(shape, zero)) for shape in above | below}
        minors = [a * d - b * c for (a, b), (c, d) in combinations(pairs.values(), 2)]
        if is_apart and all(minor.is_zero() for minor in minors):
            return _finite(*next(p for p in pairs.values() if p[1].ball(bits).is_nonzero()), bits)
        if any(minor.ball(bits).is_nonzero() for minor in minors) and _are_independent(pairs):
            raise _no_limit("the expression oscillates")
    if not is_apart:
        raise NotProved(f"for the denominator, {bottom.obstacle}")
    if growth > 0 and not top.is_real:
        raise NotProved("it may be unbounded, and is not known to be real; ask for its abs(...)")
    raise NotProved(top.obstacle if top.sign is None else "its leading terms may oscillate")


def _classes(
    top: Expansion, bottom: Expansion, is_real: bool, modulus: int = 1, residue: int = 0
) -> Iterator[tuple[ClassExpansion, ClassExpansion]]:
    """Split the indices until the leading terms that have a period are steady."""
    shared: dict[Any, Any] = {}
    first, second = (
        ClassExpansion(side, is_real, modulus, residue, shared) for side in (top, bottom)
    )
    is_small = first.is_zero or (
        not second.is_zero and first.top[0].over(second.top[0]).growth() < 0
    )
    finer = math.lcm(modulus if is_small else first.finer_modulus, second.finer_modulus)
    if can_split(modulus, finer):
        for own in range(residue, finer, modulus):
            yield from _classes(top, bottom, is_real, finer, own)
    else:
        yield first, second


def _are_equal(first: Limit, second: Limit) -> bool:
    """Decide whether two limits are equal, or raise ``NotProved``."""
    if first.ball is None or second.ball is None:
        return first.infinity == second.infinity
    if not first.ball.overlaps(second.ball):
        return False
    if first.exact is not None and second.exact is not None:
        return bool(first.exact == second.exact)
    if first.quotient and second.quotient:
        (a, b), (c, d) = first.quotient, second.quotient
        if a.numbers is c.numbers and (a * d - b * c).is_zero():
            return True
    raise NotProved("the limits along residue classes are close, and not proved to be equal")


def _common(limits: list[Limit], doubt: NotProved | None) -> Limit:
    """Return the one limit along all classes. ``doubt`` says why some class has none."""
    for other in limits[1:]:
        try:
            if not _are_equal(limits[0], other):
                raise _no_limit("the expression has different limits along residue classes of n")
        except NotProved as error:
            doubt = error
    if doubt:
        raise doubt
    return limits[0]


class _LimitSearch:
    """Looks for the limit of ``top/bottom``."""

    def __init__(self, top: Formula, bottom: Formula, is_real: bool, depth: int = 0) -> None:
        self.top, self.bottom = top, bottom
        self.is_real, self.depth = is_real, depth
        self._closures: dict[tuple[int, int], _LimitSearch] = {}

    def closure(self, modulus: int, residue: int, share: float) -> _LimitSearch:
        """Return the same search along a class, with a sequence for each side that needs one."""
        if self.depth >= _DEEPEST or (self.depth and modulus == 1):
            raise NotProved("the expression has been reduced already")
        if (modulus, residue) not in self._closures:
            budget, sides = Budget(share, "the recurrence of the expression"), []
            for side in (self.top, self.bottom):
                side = expressions.on_class(side, modulus, residue)
                is_sum = any(node.kind == "sum" for node in expressions.walk(side))
                sides.append(closed(side, budget)[0] if is_sum or modulus > 1 else side)
            top, bottom = sides
            self._closures[modulus, residue] = _LimitSearch(
                top, bottom, self.is_real, self.depth + 1
            )
        return self._closures[modulus, residue]

    def attempt(self, effort: Effort, share: float) -> Limit:
        """Return the limit, from expansions or else from closure."""
        top, bottom = expansions([self.top, self.bottom], effort)
        limits, doubt = [], None
        for above, below in _classes(top, bottom, self.is_real):
            try:
                limits.append(_on_class(above, below))
            except NotProved as error:
                try:
                    search = self.closure(above.modulus, above.residue, share)
                    limits.append(search.attempt(effort, share))
                except NotProved:
                    doubt = error
        return _common(limits, doubt)

    def limit(self, bits: int, efforts: int = len(EFFORTS)) -> Limit:
        """Raise the order until the limit shows, and then the precision."""
        failure, found = NotProved("it was not expanded"), None
        for level, effort in enumerate(EFFORTS[:efforts]):
            report(f"expanding an expression to order {effort.order}")
            for more in (32, bits + 256) if found is None else ():
                try:
                    own = effort._replace(bits=max(bits + more, effort.bits, _LEAST_BITS))
                    found = self.attempt(own, 0.05 if level < 2 else 2)
                except NotProved as error:
                    failure = error
                    break
                if found.ball is None or found.exact is not None or found.ball.accuracy() >= bits:
                    break
        if found is None:
            raise failure
        return found


def _guesses(ball: ComplexBall) -> Iterator[Any]:
    """Yield algebraic numbers of small degree and height that lie in a ball."""
    if ball.contains_zero():
        yield QQ.zero()
    elif ball.imag().contains_zero() and ball.accuracy() >= _LEAST_BITS - 32:
        bits = min(ball.accuracy(), 512)
        for degree in (1, 2):
            relation = RealField(bits)(ball.real().mid()).__pari__().algdep(degree)
            polynomial = PolynomialRing(QQ, "x")(relation)
            if polynomial and max(c.height().nbits() for c in polynomial) * (degree + 2) < bits:
                for root in roots(RATIONALS, polynomial):
                    if root.ball(bits).overlaps(ball):
                        yield QQ(root.number) if root.polynomial.degree() == 1 else root.number
                return


def _identified(search: _LimitSearch, found: Limit, bits: int) -> Limit:
    """Guess an algebraic value, and keep it if the difference is proved to tend to 0."""
    for guess in _guesses(found.ball):
        with suppress(NotProved, InputError):
            multiple = expressions.product(algebraic_formula(guess), search.bottom)
            budget = Budget(0.2, "the recurrence of the expression")
            top, _ = closed(expressions.difference(search.top, multiple), budget)
            rest = _LimitSearch(top, search.bottom, search.is_real, _DEEPEST)
            if rest.limit(53, efforts=1).exact == 0:
                return Limit(algebraic_ball(guess, bits + 32), guess)
    return found


def limit_of(formula: Formula, bits: int, index: str) -> Limit:
    """Return the limit of a formula, to about ``bits`` bits; ``InputError`` if there is none."""
    fraction, first = expressions.fraction(formula), expressions.first_index(formula) or 0
    search = _LimitSearch(fraction.numerator, fraction.denominator, expressions.is_real(formula))
    try:
        for divisor in (d for d, exponent in fraction.divisors.items() if not exponent):
            signs = Signs(divisor, first)
            while 0 in signs.eventually():
                if signs.is_settled or signs.oscillates or not signs.advance():
                    raise NotProved(f"the denominator {write(divisor, index)} may vanish")
        found = search.limit(bits)
    except NotProved as error:
        raise NotProved(f"the limit of {write(formula, index)} was not found: {error}") from None
    is_open = found.ball is not None and found.exact is None
    return _identified(search, found, bits) if is_open else found
