"""The limit of a quotient, from the leading terms of its two sides (Theorem "Limits")."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

from ..._sage import QQ, ComplexBall, ComplexBallField, Expression
from ...errors import InputError, NotProved
from ...numbers.balls import algebraic_ball
from ..identities.scalars import Scalar
from ..ring.arithmetic import Expansion
from ..ring.shapes import Shape
from .leading import ClassExpansion, Representatives, can_split


class Limit(NamedTuple):
    """A finite limit in ``ball``, with its value in ``exact`` if known; or the sign of infinity.

    ``quotient`` is the limit in terms of the symbols of its ring.
    """

    ball: ComplexBall | None
    exact: Any = None
    infinity: int = 0
    quotient: tuple[Scalar, Scalar] | None = None

    @property
    def formula(self) -> Expression | None:
        """A limit that is not known to be algebraic, in closed form if it has one."""
        if self.exact is not None or self.quotient is None:
            return None
        return (self.quotient[0] * self.quotient[1].power(-1)).symbolic()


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


def _leading(expansion: ClassExpansion) -> dict[Any, Scalar]:
    return {expansion.terms[i].shape: expansion.terms[i].coefficient for i in expansion.leading}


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


def limit_on_class(top: ClassExpansion, bottom: ClassExpansion) -> Limit:
    """Return the limit of a quotient along one class (Theorem "Limits")."""
    bits, zero = top.bits, top.ring.numbers.scalar(0)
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


def steady_classes(
    top: Expansion,
    bottom: Expansion,
    is_real: bool,
    zero_bits: int | None,
    modulus: int = 1,
    residue: int = 0,
) -> Iterator[tuple[ClassExpansion, ClassExpansion]]:
    """Split the indices until the leading terms that have a period are steady."""
    shared: Representatives = {}
    first, second = (
        ClassExpansion(side, is_real, modulus, residue, shared, zero_bits) for side in (top, bottom)
    )
    is_small = first.is_zero or (
        not second.is_zero and first.top[0].over(second.top[0]).growth() < 0
    )
    finer = math.lcm(modulus if is_small else first.finer_modulus, second.finer_modulus)
    if can_split(modulus, finer):
        for own in range(residue, finer, modulus):
            yield from steady_classes(top, bottom, is_real, zero_bits, finer, own)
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


def common_limit(limits: list[Limit], doubt: NotProved | None) -> Limit:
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
