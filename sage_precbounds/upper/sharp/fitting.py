"""From an expansion past N and the terms below it to a constant and a shape."""

from __future__ import annotations

import math

from ..._sage import QQ, Rational, RealBall
from ...equations.sequence import braid
from ...levinson.theorem import Expansion
from ...numbers.balls import BALLS, largest, log_size, round_up
from ..shapes.envelope import Envelope
from ..shapes.factors import Factor, Logarithm, Power, Stretched
from .profile import Profile
from .shifts import choose_shifts

#: Values of log(n/N) at which the expansion is sampled to choose the shifts.
_SAMPLES = (0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 40, 100, 600)
_NO_SHIFTS = (QQ.zero(), QQ.zero())


class Fitting:
    """Envelopes of the sequence behind an expansion (Theorem "Sharp bound")."""

    def __init__(self, expansion: Expansion, offset: int) -> None:
        system = expansion.system
        self.ranking = system.basis.ranking
        self.offset = offset
        self.first = system.domain.first
        #: Enclosures of the terms from ``offset`` to N - 1.
        self.terms = braid(expansion.strands)[: self.first - offset]
        self.profile = Profile(expansion)
        self._reals = system.domain.reals
        self._log_alpha = system.frame.shifts.alpha.real().log()
        self._stretched = {e: c for e, c in system.weight.terms.items() if e}
        self._exponent = system.weight.terms[QQ.zero()]
        log_first = self._reals(self.first).log()
        #: w(n) is exp(sum(c n^e)) * n^exponent over the exponential of this.
        self._log_scale = self._log_stretched(self.first) + self._exponent * log_first

    def _log_stretched(self, n: int) -> RealBall:
        if not (n and self._stretched):
            return self._reals.zero()
        logarithm = self._reals(n).log()
        return sum(c * (logarithm * e).exp() for e, c in self._stretched.items())

    def _early(self, start: int) -> dict[int, RealBall]:
        """Bound log(|u(n)| / (n!^kappa alpha^n exp(sum(c n^e)))) at the nonzero terms below N."""
        reals, kappa, early = self._reals, self.ranking.extreme.kappa, {}
        for n in range(start, self.first):
            size = self.terms[n - self.offset].above_abs()
            if not size.is_zero():
                logarithm = reals(size).log() - n * self._log_alpha - self._log_stretched(n)
                early[n] = logarithm - kappa * reals(n + 1).log_gamma() if kappa else logarithm
        return early

    def _shifts(self, start: int, early: dict[int, RealBall]) -> tuple[Rational, Rational]:
        profile, exponent = self.profile, float(self._exponent.mid())
        if not (self.ranking.has_power or profile.log_power):
            return QQ.zero(), QQ.zero()
        # Of the terms at about the same distance from the start, the largest speaks for all.
        peaks: dict[int, tuple[float, int, float]] = {}
        for n, logarithm in early.items():
            bucket, size = int(24 * math.log(1 + n - start)), float(logarithm.mid())
            entry = (size - exponent * math.log(n + 1), n, size)
            peaks[bucket] = max(peaks.get(bucket, entry), entry)
        indices = [float(n) for _, n, _ in peaks.values()]
        sizes = [size for _, _, size in peaks.values()]
        for sample in _SAMPLES:
            distance = profile.distance(start) + BALLS(sample)
            log_n = min(float((distance + profile.log_first).mid()), 690)
            ratio = profile.bound(distance, distance, _NO_SHIFTS) / self._log_scale.exp()
            indices.append(max(math.exp(log_n), min(start, 1e300)))
            sizes.append(log_size(ratio) + exponent * log_n + profile.log_power * math.log(log_n))
        return choose_shifts(start, indices, sizes, exponent, profile.log_power)

    def envelope(self, start: int, digits: int = 3) -> Envelope:
        """Return a bound for all n >= start, with a constant of about ``digits`` digits."""
        ranking, reals, logs = self.ranking, self._reals, self.profile.log_power
        early = self._early(start)
        power_shift, log_shift = shifts = self._shifts(start, early)
        factors: list[Factor] = [Stretched(e, c) for e, c in ranking.stretched]
        if ranking.has_power:
            factors.append(Power(power_shift, ranking.exponent))
        else:
            shifts = (QQ.zero(), log_shift)
        if logs:
            factors.append(Logarithm(log_shift, logs))

        def ratio(n: int, logarithm: RealBall) -> RealBall:
            if ranking.has_power:
                logarithm -= self._exponent * reals(n + power_shift).log()
            return logarithm.exp() / reals(n + log_shift).log() ** logs if logs else logarithm.exp()

        below = largest(ratio(n, logarithm) for n, logarithm in early.items())
        scale = self._log_scale.exp()
        above = self.profile.supremum(start, shifts, log_size(below * scale)) / scale
        constant = round_up(largest([below, above]), digits)
        return Envelope(
            start, constant, ranking.extreme.kappa, ranking.extreme.alpha, tuple(factors)
        )
