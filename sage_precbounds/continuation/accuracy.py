"""Raising the working precision until a result is as narrow as the user asked."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._sage import ComplexBall, RealBall
from ..errors import InputError, NotProved
from ..limits import check_limit, current_limits
from ..numbers.balls import BALLS, is_finite, largest, upper
from .arithmetic import log2
from .setbacks import Imprecise

#: How many times a computation may end without a finite result, for want of precision.
_MOST_FAILURES = 12


def spread(ball: ComplexBall) -> RealBall:
    """Return an exact ball that is at least the sum of the radii of the two parts."""
    return upper(BALLS(ball.real().rad_as_ball()) + BALLS(ball.imag().rad_as_ball()))


@dataclass(frozen=True)
class Goal:
    """A radius of at most ``eps``, an exact ball; or else ``digits`` significant digits.

    To tell a value from 0, the part ``patience`` of the limit ``expansion_digits`` is spent.
    """

    eps: RealBall | None = None
    digits: int = 15
    patience: float = 1

    @classmethod
    def of_bits(cls, bits: int, patience: float) -> Goal:
        """Return the goal of that many significant bits."""
        return cls(digits=math.ceil(bits * math.log10(2)), patience=patience)

    @property
    def bits(self) -> int:
        """The bits asked for, of a number of size 1."""
        if self.eps is None:
            return math.ceil(self.digits * math.log2(10)) + 2
        return max(1 - log2(self.eps), 0)

    @property
    def first_bits(self) -> int:
        """The precision to try first. A slow method, which has little patience, gets less."""
        return max(self.bits, 24) + 24 if self.patience == 1 else self.bits + 8

    def tolerance(self, ball: ComplexBall) -> RealBall:
        """Return the radius allowed for a value."""
        if self.eps is not None:
            return self.eps * 1023 / 1024
        return BALLS(ball.below_abs()) / (2 * BALLS(10) ** self.digits)

    def __str__(self) -> str:
        return f"{self.digits} digits" if self.eps is None else "this eps"


def narrowed(
    compute: Callable[[int], Sequence[ComplexBall]],
    goal: Goal,
    guard: int = 0,
    blame: Callable[[int, RealBall], str] | None = None,
) -> Sequence[ComplexBall]:
    """Call ``compute(bits)`` with more and more bits, until every ball meets the goal.

    ``blame(bits, tolerance)`` names the inputs that are too wide; it is ``None`` if no input is
    a ball. With ``digits``, a value that stays too close to 0 to tell is returned as it is.
    """
    bits, failures = goal.first_bits + guard, 0
    ceiling = bits + int(goal.patience * current_limits().expansion_digits * math.log2(10))
    before: RealBall | None = None
    while True:
        check_limit("terms", bits // 32, "the precision in words of 32 bits")
        try:
            balls = compute(bits)
            if not all(map(is_finite, balls)):
                raise Imprecise
        except Imprecise:
            failures, bits = failures + 1, 2 * bits + 64
            if failures < (_MOST_FAILURES if blame is None else _MOST_FAILURES // 2):
                continue
            if blame is not None:
                raise _too_wide(blame(0, BALLS.zero()), goal, None) from None
            raise NotProved(f"no finite enclosure was reached with {bits // 2} bits") from None
        radius = largest(map(spread, balls))
        tolerance = goal.tolerance(balls[0]) if balls else BALLS.zero()
        if radius <= tolerance:
            return balls
        is_hidden = goal.eps is None and balls[0].contains_zero()
        if before is not None and not radius < before * 255 / 256 and blame is not None:
            if is_hidden and radius < BALLS(1) >> goal.bits:
                return balls
            raise _too_wide(blame(bits, tolerance), goal, radius)
        if is_hidden and bits >= ceiling and radius < BALLS(1) >> goal.bits:
            return balls
        before = radius
        if is_hidden:
            bits = max(min(3 * bits, ceiling), bits + bits // 2 if bits >= ceiling else 0)
        else:
            # With every digit lost, the radius overstates the bits that are missing.
            missing = log2(radius) - log2(tolerance)
            is_lost = any(ball.accuracy() < 2 and spread(ball) > 1 for ball in balls)
            bits += 32 + (min(missing, 8 * bits) if is_lost else missing)


def _too_wide(inputs: str, goal: Goal, radius: RealBall | None) -> InputError:
    left = "" if radius is None else f": they leave a radius of about {radius.mid().n(digits=2)}"
    less = "fewer digits" if goal.eps is None else "a larger eps"
    return InputError(
        f"the balls given for {inputs} are too wide for {goal}{left}; "
        f"give narrower balls or exact values, or ask for {less}"
    )
