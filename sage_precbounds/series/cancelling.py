"""Tails at one point, where the terms rotate and cancel: they are about as small as a term.

See Lemma "Tails at a point" of docs/proofs/series.rst.
"""

from __future__ import annotations

import math

from .._sage import RealBall
from ..continuation.arithmetic import Pair, complexes
from ..continuation.origin import Series
from ..numbers.balls import BALLS
from ..numbers.polynomials import falling
from ..numbers.values import Value
from .search import first_index
from .terms import Terms

_RING = complexes(128)


class PointTails:
    """Bounds on the tails at z of a series that is regular at 0, whose terms have a bound."""

    def __init__(self, series: Series, terms: Terms, z: Value) -> None:
        self._series, self._terms, local = series, terms, series.local
        numbers, j, point = series.numbers, terms.derivative, z.ball(128)
        n, first, degree = numbers.polynomials.gen(), local.terms[0].re, len(local.ceilings)
        self._characteristic, self._boundary = _RING.one(), BALLS.zero()
        self._drift = [BALLS.zero()] * (degree + j)
        for i, (polynomial, zero) in enumerate(local.terms[1:], 1):
            limit = numbers.ball(Pair(polynomial[degree], zero[0]), _RING) * point**i
            self._characteristic += limit
            self._boundary += i * BALLS(abs(limit))
            drift = polynomial * falling(n, j) - polynomial[degree] * first * falling(n - i, j)
            for k, ball in enumerate(numbers.balls(Pair(drift, zero), _RING, degree + j)):
                self._drift[k] += BALLS(abs(ball * point**i))

    def bound(self, n: int) -> RealBall | None:
        """Bound every tail from an index at least n, if the lemma applies there."""
        local, j = self._series.local, self._terms.derivative
        m = n - local.order
        gaps = [n - ceiling for ceiling in local.ceilings] + [m - j] * j
        if m < max(self._terms.first, 1) or n < self._series.sequence.head_stop:
            return None
        elasticity = self._terms.elasticity(m)
        if min(gaps, default=1) < 1 or elasticity is None or not elasticity < 0:
            return None
        drift = sum((size * n ** (k + 1) for k, size in enumerate(self._drift)), BALLS.zero())
        factor = self._boundary + drift / math.prod(gaps) * (~BALLS(m) - ~elasticity)
        return BALLS(self._terms.log(m).exp() * factor / abs(self._characteristic))

    def order(self, eps: RealBall, known: int | None) -> int | None:
        """Return an index from which every tail is within eps. ``known`` is one, if given."""
        if not self._characteristic.is_nonzero() or (
            known is None and not self._terms.tend_to_zero
        ):
            return known

        def holds(n: int) -> bool:
            if known is not None and n >= known:
                return True
            bound = self.bound(n)
            return bound is not None and bool(bound <= eps)

        found = first_index(holds)
        return found if known is None else min(found, known)
