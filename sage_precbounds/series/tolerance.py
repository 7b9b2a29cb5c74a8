"""The error eps that the user allows."""

from __future__ import annotations

from .._sage import RealBall
from ..continuation.accuracy import Goal
from ..errors import InputError
from ..numbers.balls import BALLS, upper
from ..numbers.precision import SYMBOLIC_BITS, narrow
from ..numbers.values import Value


def read_goal(eps: Value | None, digits: int | None) -> Goal:
    """Return the accuracy that the user asks of a value: by default, 15 digits."""
    if eps is not None and digits is not None:
        raise InputError("give eps, an absolute radius, or digits, a relative one, but not both")
    if eps is not None:
        return Goal(read_tolerance(eps))
    if digits is not None and digits < 1:
        raise InputError(f"digits must be at least 1, not {digits}")
    return Goal() if digits is None else Goal(digits=digits)


def read_tolerance(eps: Value) -> RealBall:
    """Return an exact positive ball that is at most ``eps``."""
    ball = narrow(eps.ball, 49, 64, SYMBOLIC_BITS)
    if not ball.imag().contains_zero():
        raise InputError(f"eps must be a positive real number, not {eps!r}")
    if not ball.real() > 0:
        raise InputError(
            f"eps must be positive, not {eps!r}; note that a Python float such as 1e-1000 is 0, "
            "so write a tiny eps exactly, as in 10^-1000 in Sage or Fraction(1, 10**1000)"
        )
    return -upper(-BALLS(ball.real()))
