"""One coefficient of exp(c / (1 - z)^T - c), as narrow and as quick at any index.

The lemmas named here are in docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import isqrt, prod

from ..._sage import QQ, ZZ, Rational, RealBall, RealBallField
from ...numbers.balls import BALLS

#: From this index of the largest term on, only evenly spaced terms are summed.
_SAMPLED = 1024
#: Summation stops this many bits below the largest term.
_NEGLIGIBLE = 70


@dataclass(frozen=True)
class CoefficientSum:
    """The terms t_d of Lemma "One coefficient", for T = ``order``, K / T = ``scale`` and n >= 1."""

    order: int
    scale: Rational
    n: int

    def _quotient(self, d: int) -> tuple[int, int]:
        """Return a numerator and a denominator of t_(d+1) / t_d."""
        powers = [ZZ(d) * self.order + i for i in range(self.order)]
        top = self.scale.numerator() * prod(self.n + power for power in powers)
        return top, self.scale.denominator() * (d + 1) * prod(powers)

    def _rise(self, d: int) -> int:
        """Return a polynomial in d with the sign of t_(d+1) - t_d."""
        top, bottom = self._quotient(d)
        return top - bottom

    def peak(self) -> int:
        """Return the least d with t_(d+1) < t_d. Secants only speed the bisection up."""
        low, high = 0, 1
        while self._rise(high) >= 0:
            low, high = high, 2 * high * high
        while high - low > 1:
            width, left, right = high - low, self._rise(low), self._rise(high)
            guess = low + int(width * left // (left - right))
            reach = (self.order + 1) * width * width // low + 1
            for d in (max(isqrt(low * high), low + 1), guess - reach, guess + reach):
                if low < d < high:
                    low, high = (d, high) if self._rise(d) >= 0 else (low, d)
        return high

    def total(self, stride: int | None = None) -> RealBall:
        """Enclose V_n from the terms that are ``stride`` apart (Lemma "Sampling").

        The stride is 1, or odd and at most half the peak. By default it is the longest that
        costs no accuracy.
        """
        order, peak = self.order, self.peak()
        if stride is None:
            stride = isqrt(peak // (8 * (order + 2))) | 1 if peak >= _SAMPLED else 1
        ring = RealBallField(128 + 2 * (self.n + self.scale.ceil()).nbits())
        rate = ring(self.scale).log()

        def logarithm(d: int) -> RealBall:
            rising = ring(self.n + d * order).log_gamma() - ring(d * order).log_gamma()
            return d * rate + rising - ring(d + 1).log_gamma()

        top, negligible = logarithm(peak), BALLS.one() >> _NEGLIGIBLE
        total, rest, outer, ends = ring.one(), BALLS.zero(), BALLS.zero(), []
        for step in (-stride, stride):
            d, term = peak, BALLS.one()
            while d + step >= stride and not term < negligible:
                d += step
                term = BALLS(logarithm(d) - top).exp()
                total += ring(term)
            if step > 0 or d > 1:
                above, below = self._quotient(d) if step > 0 else self._quotient(d - 1)[::-1]
                rest += term * BALLS(above) / BALLS(below - above)
            outer += term
            ends.append(d)
        result = BALLS(stride * total) + rest.union(BALLS.zero())
        if stride > 1:
            curvature = BALLS(order + 2) / (ends[0] - QQ(stride) / 2)
            aliasing = (curvature / 2).exp() / (2 * BALLS.pi() ** 2 / curvature / stride**2).sinh()
            error = 2 * (ends[1] - ends[0] + stride) * aliasing + stride * outer
            result += error.union(-error)
        return result * BALLS((top - self.scale - ring(self.n + 1).log_gamma()).exp())
