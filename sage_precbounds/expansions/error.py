"""The bound on what an expansion leaves out (Theorem "Expansion")."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._sage import QQ, Rational, RealBall
from ..equations.unrolling import Ball
from ..levinson.profile import Profile
from ..levinson.theorem import Approximation
from ..numbers.balls import BALLS, log_size
from ..upper.shapes.envelope import Envelope
from ..upper.sharp.fitting import NO_OFFSETS, Fitting
from .listing import Listing

_DIGITS = 6
_TOLERANCE = 1e-2
#: Floats can compare the sizes of two terms up to this index.
_FARTHEST_START = 10**12


def _rounded(n: int) -> int:
    """Round up to two significant digits."""
    unit = 10 ** max(len(str(n)) - 2, 0)
    return -(-n // unit) * unit


def omitted(expansion: Approximation, listing: Listing, order: Rational | int) -> Profile:
    """Return the profile of an expansion less the terms listed."""
    steps = expansion.system.basis.steps
    cuts = {family: steps(level) for family, level in listing.cuts.items()}
    return Profile(expansion, listing.log_power, order, cuts)


class ErrorBound:
    """Envelopes of the error, from its profile and its ``terms`` from ``offset`` to N - 1."""

    def __init__(
        self, expansion: Approximation, profile: Profile, terms: list[Ball], offset: int
    ) -> None:
        self._fitting = Fitting(expansion.system, profile, terms, offset)
        self._early = self._fitting.early(offset)

    def envelope(self, start: int, factor: RealBall | int = 1) -> Envelope:
        """Bound ``factor`` times the error, at all n >= start for which it is known."""
        # These are the least shifts with which the shape is defined and positive.
        offsets = QQ(max(1 - start, 0)), QQ(max(2 - start, 0))
        early = {n: size for n, size in self._early.items() if n >= start}
        return self._fitting.envelope(start, early, offsets, _DIGITS, _TOLERANCE, factor)

    def first_below(self, lowest: int, log_lead: Callable[[int], float]) -> int:
        """Choose a small start, from ``lowest`` on, at which the bound is below exp(log_lead)."""
        fitting = self._fitting
        logs = fitting.profile.log_power
        lowest = max(lowest, fitting.offset, 2 if logs else 1)

        def is_below(n: int, log_constant: float) -> bool:
            size = fitting.ranking.leader.log_size(n) - float(fitting.profile.order) * math.log(n)
            size += logs * math.log(math.log(n)) if logs else 0
            return log_constant + size + 0.03 < log_lead(n)

        ratios = fitting.ratios({n: r for n, r in self._early.items() if n >= lowest}, NO_OFFSETS)
        constants = {}
        constant = log_size(fitting.late(lowest, NO_OFFSETS, BALLS.zero(), 0.1))
        for n in reversed(ratios):
            constants[n] = constant = max(constant, log_size(ratios[n]))
        for n in (n for n in ratios if n < lowest + 30 or n == _rounded(n)):
            if all(is_below(m, constants[n]) for m in (n, n + 1, 2 * n, 8 * n)):
                return n
        start = max(lowest, fitting.first)
        while start < _FARTHEST_START:
            if is_below(start, log_size(fitting.late(start, NO_OFFSETS, BALLS.zero(), 0.1))):
                return _rounded(start)
            start *= 2
        return lowest
