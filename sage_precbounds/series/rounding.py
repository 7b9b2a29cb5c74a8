"""Upper ends of balls, for logarithms whose digits after the point matter."""

from __future__ import annotations

from .._sage import RealBall
from ..numbers.balls import upper


def precise_upper(ball: RealBall) -> RealBall:
    """Return an exact ball that is at least every point of ``ball``, at the same precision."""
    if ball > 0 and ball.is_finite():
        return ball.above_abs()
    return -ball.below_abs() if ball < 0 else ball.parent()(upper(ball))
