"""Small operations on balls, each rounded the safe way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

from .._sage import (
    QQ,
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    PolynomialRing,
    Rational,
    RealBall,
    RealBallField,
    RealIntervalField,
)
from ..errors import NotProved
from ..limits import check_limit
from .lazy import is_lazy
from .precision import precisions

#: The field for constants and other quantities that need no more than a few digits.
BALLS = RealBallField(64)


@lru_cache(maxsize=256)
def _intervals(precision: int) -> tuple[Any, ...]:
    """Return a complex interval field, and keep alive the rings in which Sage refines roots.

    Sage holds them weakly, and finding their coercions again costs more than the refinement.
    """
    bits = 1 << (precision - 1).bit_length()
    fields = (ComplexIntervalField(bits), RealIntervalField(bits))
    return ComplexIntervalField(precision), *(PolynomialRing(field, "x") for field in fields)


def algebraic_ball(number: AlgebraicNumber | Rational, precision: int) -> ComplexBall:
    """Enclose an algebraic number, to about ``precision`` bits relative to its modulus."""
    ring = ComplexBallField(precision)
    if not is_lazy(number):
        return ring(number)
    for working in precisions(precision + 16):
        # Unlike a plain conversion, this never tests a part for zero, which can take hours.
        ball = ring(number.interval_fast(_intervals(working)[0]))
        if ball.accuracy() >= precision - 4:
            return ball
        if ball.contains_zero() and working > 8 * precision and number.is_zero():
            break
    return ring.zero()


def is_finite(ball: ComplexBall) -> bool:
    """Whether both parts of a complex ball are finite."""
    return bool(ball.real().is_finite() and ball.imag().is_finite())


def real_if_possible(ball: ComplexBall) -> RealBall | ComplexBall:
    """Return a real ball if the imaginary part is exactly zero, and else the same ball."""
    return ball.real() if ball.imag().is_zero() else ball


def upper(ball: RealBall) -> RealBall:
    """Return an exact ball that is at least every point of ``ball``, however huge."""
    if not ball.is_finite():
        raise NotProved("an enclosure is infinite")
    ring = ball.parent()
    top = ball.squash() + ring(ball.rad_as_ball())
    while not top.squash() >= ball:
        top += 2 * ring(top.rad_as_ball())
    return top.squash()


def largest(balls: Iterable[RealBall]) -> RealBall:
    """Enclose the maximum of 0 and some real balls. Python's ``max`` would be wrong."""
    result = BALLS.zero()
    for ball in balls:
        if not ball.is_finite():
            raise NotProved("an enclosure is infinite")
        result = result.max(ball)
    return result


def log_size(ball: RealBall | ComplexBall) -> float:
    """Estimate the logarithm of the largest modulus in a ball. For choices, never for proofs."""
    size = BALLS(ball.above_abs())
    return float("-inf") if size.is_zero() else float(size.log().mid())


def round_up(ball: RealBall, digits: int = 3) -> Rational:
    """Return a decimal of about ``digits`` digits that is at least every point of ``ball``.

    EXAMPLES::

        sage: from sage_precbounds.numbers.balls import round_up
        sage: round_up(RBF(pi)), round_up(-RBF(pi)), round_up(RBF(0))
        (63/20, -157/50, 0)
    """
    top = upper(ball)
    if top.is_zero():
        return QQ.zero()
    magnitude = ZZ(BALLS(top.abs()).log(10).mid().floor())
    check_limit("constant_digits", abs(magnitude), "the number of digits of a constant")
    unit = QQ(10) ** (magnitude + 1 - digits)
    return (top.mid().exact_rational() / unit).ceil() * unit


def clusters(points: Sequence[ComplexBall], reach: Callable[[ComplexBall], Any]) -> list[list[int]]:
    """Group the positions of points that are linked by steps of about ``reach`` at most.

    This only chooses: the proofs that use it hold for any grouping.
    """
    groups: list[list[int]] = []
    for i, point in enumerate(points):
        limit = reach(point)
        near = [g for g in groups if any(abs(points[j].mid() - point.mid()) < limit for j in g)]
        groups = [g for g in groups if g not in near]
        groups.append([*(j for group in near for j in group), i])
    return groups
