"""From an expansion past N and the terms below it to a constant and a shape."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import reduce

from ..._sage import QQ, RealBall
from ...equations.unrolling import Ball
from ...levinson.blocks import Span
from ...levinson.profile import Offsets, Profile
from ...levinson.theorem import System
from ...numbers.balls import BALLS, largest, round_up
from ..shapes.envelope import Envelope
from ..shapes.factors import Factor, Logarithm, Power, Stretched

NO_OFFSETS = (QQ.zero(), QQ.zero())


def offsets_of(envelope: Envelope) -> Offsets:
    """Return the shifts in the power and in the logarithm of an envelope."""
    shifts = {type(f): f.shift for f in envelope.factors if isinstance(f, Power | Logarithm)}
    return shifts.get(Power, QQ.zero()), shifts.get(Logarithm, QQ.zero())


class Fitting:
    """Envelopes of a sequence, from its profile past N and its terms (Theorem "Sharp bound").

    ``terms`` enclose those from ``offset`` to N - 1, or up to the first of the ``spans``, which
    then bound the others. What is said of the first index of a span holds for all of it.
    """

    def __init__(
        self,
        system: System,
        profile: Profile,
        terms: list[Ball],
        offset: int,
        spans: Sequence[Span] = (),
    ) -> None:
        self.ranking = system.basis.ranking
        self.offset = offset
        self.first = system.domain.first
        #: The terms below this index are known one by one.
        self.known = spans[0].first if spans else self.first
        self.terms, self._spans = terms[: self.known - offset], spans
        self.profile = profile
        self._reals = system.domain.reals
        self._log_alpha = system.frame.shifts.alpha.real().log()
        self._stretched = {e: c for e, c in system.weight.terms.items() if e}
        period, ring = profile.ramification, system.domain.ring
        self._exponential = ring({int(e * period): c for e, c in self._stretched.items()})
        self.exponent = system.weight.terms[QQ.zero()] - profile.order
        #: The same exponent, exactly; ``None`` for 0.
        self.power = self.ranking.power_factor(profile.order)
        log_first = self._reals(self.first).log()
        #: The divisor of the profile is exp(sum(c n^e)) * n^exponent over this.
        self.scale = (
            self._log_stretched(self._reals(self.first)) + self.exponent * log_first
        ).exp()

    def stop(self, n: int) -> int:
        """Return the first index past the term, or the span, of an index below N."""
        if n < self.known:
            return n + 1
        return self._spans[bisect_right(self._spans, n, key=lambda span: span.stop)].stop

    def _over(self, n: int, monotone: Callable[[int], RealBall]) -> RealBall:
        """Enclose a monotone function from n to the end of its span."""
        return monotone(n) if n < self.known else monotone(n).union(monotone(self.stop(n) - 1))

    def _log_stretched(self, n: RealBall) -> RealBall:
        if n.is_zero() or not self._stretched:
            return self._reals.zero()
        root = (n.log() / self.profile.ramification).exp()
        return self._exponential(self._exponential.base_ring()(root)).real()

    def early(self, start: int) -> dict[int, RealBall]:
        """Enclose |u(n)| / (n!^kappa alpha^n exp(sum(c n^e))), from ``start`` to N - 1."""
        reals, kappa, early = self._reals, self.ranking.circle.kappa, {}
        # This is 1 / (n!^kappa alpha^n).
        scale = BALLS((-start * self._log_alpha - kappa * reals(start + 1).log_gamma()).exp())
        step, power = BALLS((-self._log_alpha).exp()), BALLS(-kappa)
        for n in range(start, self.known):
            early[n] = BALLS(self.terms[n - self.offset].abs()) * scale
            if self._stretched:
                early[n] *= BALLS(-self._log_stretched(reals(n))).exp()
            scale *= step * BALLS(n + 1) ** power if kappa else step
        for first, stop, size in self._spans:
            if (n := max(first, start)) < stop:
                logarithm = self._log_stretched(reals(n).union(reals(stop - 1)))
                early[n] = size * BALLS(-logarithm).exp()
        return early

    def ratios(self, early: dict[int, RealBall], offsets: Offsets) -> dict[int, RealBall]:
        """Divide :meth:`early` by the power and the logarithm of the shape."""
        exponent, logs = -BALLS(self.exponent), self.profile.log_power

        def power(n: int) -> RealBall:
            return BALLS(n + offsets[0]) ** exponent

        def logarithm(n: int) -> RealBall:
            return BALLS(n + offsets[1]).log() ** -logs

        if self.power is not None:
            early = {n: size * self._over(n, power) for n, size in early.items()}
        if logs:
            early = {n: size * self._over(n, logarithm) for n, size in early.items()}
        return early

    def late(self, start: int, offsets: Offsets, enough: RealBall, tolerance: float) -> RealBall:
        """Bound the ratio to the shape on n >= max(start, N), as far as it passes ``enough``."""
        scaled = BALLS(enough * self.scale)
        return self.profile.supremum(start, offsets, scaled, tolerance) / self.scale

    def envelope(
        self,
        start: int,
        early: dict[int, RealBall],
        offsets: Offsets,
        digits: int = 3,
        tolerance: float = 1e-3,
        factor: RealBall | int = 1,
    ) -> Envelope:
        """Bound ``factor`` times the terms for all n >= start, given :meth:`early` from there.

        The constant is rounded up to ``digits`` digits.
        """
        below = largest(self.ratios(early, offsets).values())
        above = self.late(start, offsets, below, tolerance)
        constant = round_up(largest([below, above]) * factor, digits)
        ranking, logs = self.ranking, self.profile.log_power
        factors: list[Factor] = [Stretched(e, c) for e, c in ranking.stretched]
        if self.power is not None:
            factors.append(Power(offsets[0], self.power))
        if logs:
            factors.append(Logarithm(offsets[1], logs))
        return Envelope(start, constant, ranking.circle.kappa, ranking.circle.alpha, tuple(factors))

    def lower(self, start: int, offsets: Offsets) -> tuple[dict[int, RealBall], RealBall]:
        """Return the ratios to the shape below N, and a lower bound on those past it.

        That bound may be negative.
        """
        ratios = self.ratios(self.early(start), offsets)
        first = self.profile.distance(start)
        enough = self.profile.bound(first, first, offsets) / self.scale
        enough = reduce(RealBall.min, (r for r in ratios.values() if r > 0), enough)
        late = self.profile.infimum(start, offsets, BALLS(enough * self.scale)) / self.scale
        return ratios, late
