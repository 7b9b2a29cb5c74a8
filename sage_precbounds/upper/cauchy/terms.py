"""The first terms of a sequence, against n!^kappa * alpha^n."""

from __future__ import annotations

from ..._sage import ComplexBall, ComplexBallField, Rational, RealBall
from ...equations.sequence import PRecursiveSequence
from ...formal.newton import Circle
from ...numbers.balls import BALLS, algebraic_ball, largest
from ..shapes.envelope import index_ball

#: The bits that each repeat of a characteristic root may cancel.
_BITS_PER_REPEAT = 6


def factorial_power(n: int, kappa: Rational) -> RealBall:
    """Enclose n!^kappa."""
    return BALLS((kappa * (index_ball(n) + 1).log_gamma()).exp())


class FirstTerms:
    """Enclosures of the terms of index below ``stop``, which are 0 below the offset.

    ``alpha`` has the precision of the whole method. It allows for powers up to ``stop``, and for
    the cancellation in the high differences that multiple roots bring.
    """

    def __init__(self, sequence: PRecursiveSequence, growth: Circle, stop: int) -> None:
        self.offset, self.kappa = sequence.offset, growth.kappa
        repeats = sum(root.multiplicity - 1 for root in growth.roots + growth.others)
        bits = 40 + _BITS_PER_REPEAT * repeats
        self._ring = ComplexBallField(bits + 100 + int(stop).bit_length())
        self.alpha = algebraic_ball(growth.alpha, self._ring.precision()).real()
        self._balls = sequence.balls(stop, bits)

    def __getitem__(self, n: int) -> ComplexBall:
        return self._ring(self._balls[n - self.offset] if n >= self.offset else 0)

    def size(self, n: int) -> RealBall:
        """Enclose |u(n)| / (n!^kappa * alpha^n), for n >= 0."""
        return BALLS(self[n].abs() / self.alpha**n) / factorial_power(n, self.kappa)

    def peak(self, first: int, stop: int) -> RealBall:
        """Enclose the largest :meth:`size` for ``0 <= first <= n < stop``."""
        return largest(self.size(n) for n in range(max(first, self.offset), stop))
