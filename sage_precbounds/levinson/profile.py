"""Bounds on an expansion, or on its last terms, over a shape, for all n >= N.

See Lemma "Pieces" in docs/proofs/sharp.rst. A piece is ``low <= L <= high``, in the *distance*
L = log(n/N); ``high=None`` is infinity. The l of that lemma is log(n + c_1).
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from functools import reduce
from itertools import count
from typing import TypeAlias

from .._sage import QQ, Rational, RealBall
from ..errors import NotProved
from ..formal.families import Family
from ..numbers.balls import BALLS, largest, upper
from .decomposition import INFINITE, Decomposition
from .gauge import RING
from .theorem import Approximation

_MOST_SPLITS = 200
_TOLERANCE = 1e-3

#: The c_0 and c_1 of the factors (n + c_0)^exponent and log(n + c_1)^log_power of a shape.
Offsets: TypeAlias = tuple[Rational, Rational]


class Profile:
    """Bounds |u(n)| / (n!^kappa alpha^n w(n) (N/n)^order) on pieces, for w without its gauge.

    With ``cuts``, u is the sequence less the terms of each family below that power of x. What is
    left is at most of the size of the divisor, times log(n)^log_power.
    """

    def __init__(
        self,
        expansion: Approximation,
        log_power: int,
        order: Rational | int = 0,
        cuts: dict[Family, int] | None = None,
    ) -> None:
        system = expansion.system
        self.first = system.domain.first
        self.ramification = system.basis.ramification
        self.log_first = BALLS(self.first).log()
        self._rate = -1 / BALLS(self.ramification)
        self.log_power, self.order = log_power, order
        self.exponent = BALLS(system.weight.terms[QQ.zero()] - order)
        self._terms = Decomposition(expansion, log_power, order, cuts or {})

    def _parts(
        self, low: RealBall, high: RealBall | None, offsets: Offsets
    ) -> tuple[list[list[RealBall]], RealBall, RealBall]:
        """Enclose the parts of the ratio to the shape on a piece.

        They are the moduli of the steady groups by residue, a bound on all the fading terms,
        and a factor of them all.
        """
        near = self._point(low)
        far = near if high is low else self._point(high)
        inverses = [near**self.ramification, far**self.ramification]
        x = RING.base_ring()(near.union(far))
        scales = self._logarithms(low, high, [offsets[1] * inverse for inverse in inverses])
        steady = [
            [
                abs(sum(f(x) * scale for f, scale in zip(amplitudes, scales, strict=True)))
                for amplitudes in residues
            ]
            for residues in self._terms.steady
        ]
        fading = sum(t.amplitude(x).above_abs() * t.peak(low, high) for t in self._terms.fading)
        factor = self._factor(x.real(), inverses, offsets[0])
        return steady, fading * scales[0].above_abs(), factor

    def _point(self, distance: RealBall | None) -> RealBall:
        """Enclose the x at a distance."""
        if distance is None:
            return BALLS.zero()
        return ((distance + self.log_first) * self._rate).exp()

    def _logarithms(
        self, low: RealBall, high: RealBall | None, shares: list[RealBall]
    ) -> list[RealBall]:
        """Enclose L^k / l^log_power for each k up to log_power, given c_1/n at the ends."""
        if not (logs := self.log_power):
            return [BALLS.one()]
        l_minus_distance = [self.log_first + share.log1p() for share in shares]
        last = BALLS.zero() if high is None else 1 / (high + l_minus_distance[1])
        over_l = last.union(1 / (low + l_minus_distance[0]))
        distance_over_l = 1 - over_l * l_minus_distance[0].union(l_minus_distance[1])
        return [distance_over_l**k * over_l ** (logs - k) for k in range(logs + 1)]

    def _factor(self, x: RealBall, inverses: list[RealBall], offset: Rational) -> RealBall:
        """Enclose exp(common(x)) * (1 + offset/n)^(-exponent), given 1/n at the ends.

        The two factors may nearly cancel, which the mean value theorem sees in their logarithm.
        """
        near, far = (-self.exponent * (offset * inverse).log1p() for inverse in inverses)
        common, power, centre = self._terms.common, self.ramification, x.squash()
        if common.degree() <= 0:
            return near.exp().union(far.exp())
        complexes = common.base_ring()
        slope = BALLS(common.derivative()(complexes(x)).real())
        value = BALLS(common(complexes(centre)).real())
        apart = value + slope * (x - centre) + near.union(far)
        slope -= self.exponent * offset * power * x ** (power - 1) / (1 + offset * x**power)
        joint = value - self.exponent * (offset * centre**power).log1p() + slope * (x - centre)
        best = joint if joint.is_finite() and joint.rad() < apart.rad() else apart
        middle, radius = best.squash(), BALLS(best.rad_as_ball())
        return (middle - radius).exp().union((middle + radius).exp())

    def bound(self, low: RealBall, high: RealBall | None, offsets: Offsets) -> RealBall:
        """Bound from above the ratio to (1 + c_0/n)^exponent * log(n + c_1)^log_power."""
        steady, fading, factor = self._parts(low, high, offsets)
        total = (fading + sum(map(largest, steady))) * factor
        return upper(total) if total.is_finite() else INFINITE

    def least(self, low: RealBall, high: RealBall | None, offsets: Offsets) -> RealBall:
        """Bound the same ratio from below, by a number that may be negative."""
        steady, fading, factor = self._parts(low, high, offsets)
        tops = [largest(group) for group in steady]
        margins = [
            reduce(RealBall.min, group) - sum(tops[:i] + tops[i + 1 :])
            for i, group in enumerate(steady)
        ]
        total = (reduce(RealBall.max, margins, BALLS.zero()) - fading) * factor
        return -upper(-total) if total.is_finite() else INFINITE

    def supremum(
        self, start: int, offsets: Offsets, enough: RealBall, tolerance: float = _TOLERANCE
    ) -> RealBall:
        """Bound the ratio for all n >= max(start, N). A bound below ``enough`` is not refined."""
        return self._maximum(lambda a, b: self.bound(a, b, offsets), start, enough, tolerance)

    def infimum(self, start: int, offsets: Offsets, enough: RealBall) -> RealBall:
        """Bound it from below. A bound above ``enough`` is not refined."""
        return -self._maximum(lambda a, b: -self.least(a, b, offsets), start, -enough, _TOLERANCE)

    def _maximum(
        self,
        bound: Callable[[RealBall, RealBall | None], RealBall],
        start: int,
        enough: RealBall,
        tolerance: float,
    ) -> RealBall:
        """Return the largest bound on pieces that cover the indices, splitting the worst."""
        serial = count()
        heap: list[tuple[bool, object, int, RealBall, RealBall | None, RealBall]] = []

        def push(low: RealBall, high: RealBall | None) -> None:
            value = bound(low, high)
            key = -value.mid() if value.is_finite() else 0
            heapq.heappush(heap, (value.is_finite(), key, next(serial), low, high, value))

        push(self.distance(start), None)
        for _ in range(_MOST_SPLITS):
            if heap[0][-1] <= enough + abs(enough) * BALLS(tolerance):
                break
            *_, low, high, _ = heapq.heappop(heap)
            middle = (2 * low + 1 if high is None else (low + high) / 2).squash()
            push(low, middle)
            push(middle, high)
            if (sample := bound(middle, middle)).is_finite():
                enough = enough.max(sample)
        if not heap[0][0]:
            raise NotProved("a smaller solution fades too late")
        return reduce(RealBall.max, (entry[-1] for entry in heap))

    def distance(self, n: int) -> RealBall:
        """Enclose log(max(n, N) / N)."""
        return BALLS(QQ((max(n, self.first), self.first))).log()
