"""The first terms of a sequence, against n!^kappa * alpha^n."""

from __future__ import annotations

from .._sage import ComplexBall, Rational, RealBall
from ..asymptotics.newton import Extreme
from ..equations.sequence import PRecursiveSequence
from ..numbers.balls import BALLS, algebraic_ball, largest
from ..shapes.envelope import index_ball
from .poles import WORKING


def factorial_power(n: int, kappa: Rational) -> RealBall:
    """Enclose n!^kappa."""
    return BALLS((kappa * (index_ball(n) + 1).log_gamma()).exp())


class Terms:
    """Enclosures of the terms of index below ``stop``, which are 0 below the offset."""

    def __init__(self, sequence: PRecursiveSequence, growth: Extreme, stop: int) -> None:
        self.offset, self.kappa = sequence.offset, growth.kappa
        self.alpha = algebraic_ball(growth.alpha, WORKING.precision()).real()
        self._balls = sequence.balls(stop)

    def __getitem__(self, n: int) -> ComplexBall:
        return WORKING(self._balls[n - self.offset]) if n >= self.offset else WORKING.zero()

    def size(self, n: int) -> RealBall:
        """Enclose |u(n)| / (n!^kappa * alpha^n), for n >= 0."""
        return BALLS(self[n].abs() / self.alpha**n) / factorial_power(n, self.kappa)

    def peak(self, first: int, stop: int) -> RealBall:
        """Enclose the largest :meth:`size` for ``0 <= first <= n < stop``."""
        return largest(self.size(n) for n in range(max(first, self.offset), stop))
