"""The factor binomial(n + k, n)."""

from __future__ import annotations

from dataclasses import dataclass

from ..._sage import QQ, Expression, RealBall, RealBallField, binomial
from ...numbers.balls import BALLS
from .factors import Factor

_EXPANDABLE = 1000


@dataclass(frozen=True, eq=False)
class Binomial(Factor):
    """binomial(n + degree, n), for n >= 0 and a positive integer ``degree`` of any size."""

    degree: int

    def log(self, n: RealBall) -> RealBall:
        if n.is_zero():
            return n
        ring = RealBallField(n.parent().precision() + 2 * self.degree.bit_length())
        x, k = ring(n), ring(self.degree)
        return n.parent()((x + k + 1).log_gamma() - (x + 1).log_gamma() - (k + 1).log_gamma())

    def slope(self, first: int, stop: int | None) -> RealBall:
        """The quotient of consecutive values is 1 + degree / (k + 1), which decreases."""
        return BALLS(QQ(self.degree) / (first + 1)).log1p()

    def formula(self, n: Expression, start: int) -> Expression:
        """Sage multiplies binomial(n + k, n) out after any substitution, however large k is."""
        if self.degree > _EXPANDABLE:
            return abs(binomial(-self.degree - 1, n))
        return binomial(n + self.degree, n, hold=True)
