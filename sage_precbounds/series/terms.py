"""The terms t(k) = v(k) * k(k-1)...(k-j+1) * r^(k-j) that bound a j-th derivative on |z| <= r."""

from __future__ import annotations

from .._sage import RealBall, RealBallField
from ..errors import InputError
from ..numbers.balls import BALLS, algebraic_ball, upper
from ..upper.shapes.envelope import Envelope
from ..upper.shapes.factors import Logarithm, Power, Stretched
from .disk import Disk, radius_text


class Terms:
    """The terms of a nonzero envelope with kappa <= 0, for k >= ``first``, on a disk with r > 0."""

    def __init__(self, envelope: Envelope, disk: Disk, derivative: int) -> None:
        self.envelope = envelope
        self.disk = disk
        self.derivative = derivative
        self.first = max(envelope.start, derivative)
        self._log_alpha = algebraic_ball(envelope.alpha, 96).real().log()
        factors = envelope.factors
        self._stretched = sorted(
            ((f.power, _weight(f)) for f in factors if isinstance(f, Stretched)),
            key=lambda pair: -pair[0],
        )
        self._powers = [(f.shift, _weight(f)) for f in factors if isinstance(f, Power)]
        self._logarithms = [(f.shift, f.weight) for f in factors if isinstance(f, Logarithm)]
        known = len(self._stretched) + len(self._powers) + len(self._logarithms)
        self._has_elasticity = envelope.kappa == 0 and known == len(factors)
        self._is_small = disk.on_circle and self._has_elasticity and not self._stretched

    @property
    def limit_elasticity(self) -> RealBall | None:
        """The limit of :meth:`elasticity` on the circle, if that is finite."""
        if self._stretched or not self._has_elasticity:
            return None
        return sum((weight for _, weight in self._powers), BALLS(self.derivative))

    @property
    def is_summable_on_circle(self) -> bool:
        """Whether the sum is finite at alpha * r = 1. The sums themselves do not rely on it."""
        limit = self.limit_elasticity
        if limit is not None:
            return bool(limit < -1)
        return self._has_elasticity and bool(self._stretched[0][1] < 0)

    @property
    def tend_to_zero(self) -> bool:
        """Whether the terms are proved to tend to 0 at alpha * r = 1."""
        limit = self.limit_elasticity
        return self.is_summable_on_circle or (limit is not None and bool(limit < 0))

    @property
    def stay_large(self) -> bool:
        """Whether the terms are proved to keep away from 0 at alpha * r = 1."""
        limit = self.limit_elasticity
        if limit is not None:
            return bool(limit >= 0)
        return self._has_elasticity and bool(self._stretched[0][1] > 0)

    def divergence(self) -> InputError:
        """Return the error for a point of the circle at which the terms are not summable."""
        series = f"derivative {self.derivative} of the bound" if self.derivative else "the bound"
        return InputError(
            f"the point is on the circle of convergence, of radius {radius_text(self.envelope)}, "
            f"where {series} has no finite sum, although the series itself may have one; give a "
            "point of smaller modulus or, if the bound is not sharp for want of budget, call "
            "inside `with raised_limits(sharp_terms=...)`"
        )

    def ring(self, k: int) -> RealBallField:
        """Return a field in which log t(k) keeps about 64 bits after the point."""
        return RealBallField(128 if self._is_small else 128 + 64 * (k.bit_length() // 48))

    def log(self, k: int) -> RealBall:
        """Return a ball whose upper end is at least log t(k)."""
        ring, envelope, j = self.ring(k), self.envelope, self.derivative
        n = ring(k)
        result = ring(envelope.constant).log() + envelope.log_phi(n)
        result += (n - j) * self.disk.log_ratio(ring.precision())
        if envelope.kappa:
            result += envelope.kappa * (n + 1).log_gamma()
        if j:
            result += (n - j + 1).rising_factorial(j).log() + j * ring(self._log_alpha)
        return result

    def slope(self, first: int, stop: int | None) -> RealBall:
        """Return an exact ball that is at least log(t(k+1)/t(k)) for first <= k < stop.

        See Lemma "Slope of the terms" of docs/proofs/series.rst.
        """
        ring = self.ring(first)
        result = self.disk.log_ratio(ring.precision())
        if self.envelope.kappa:
            result += self.envelope.kappa * ring(first + 1).log()
        if self.derivative:
            result += (self.derivative / ring(first + 1 - self.derivative)).log1p()
        for factor in self.envelope.factors:
            result += ring(upper(factor.slope(first, stop)))
        return upper(result)

    def elasticity(self, first: int) -> RealBall | None:
        """Return an exact e with t(k) <= t(m) * (k/m)^e for first <= m <= k, if one is found.

        It bounds x * t'(x)/t(x) for real x >= first (Lemma "Elasticity").
        """
        if not self._has_elasticity or first == 0:
            return None
        x, j = RealBallField(128)(first), self.derivative
        parts = [] if self.disk.on_circle else [x * self.disk.log_ratio(128)]
        parts += [weight * power * (x.log() * power).exp() for power, weight in self._stretched]
        rising = [part for part in parts[1:] if not part <= 0]
        if parts and not sum(rising, parts[0]) < 0:
            return None
        total = sum(parts, j * x / (x - j + 1))
        for shift, weight in self._powers:
            total += weight.max(weight * x / (x + shift))
        for shift, count in self._logarithms:
            total += count * (x / (x + shift)).max(1) / (x + shift).log()
        return upper(total)


def _weight(factor: Stretched | Power) -> RealBall:
    return algebraic_ball(factor.weight, 128).real()
