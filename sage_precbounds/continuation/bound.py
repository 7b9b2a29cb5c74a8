"""How far a series is from a solution, given how far it is from satisfying the recurrence.

See Lemma "Defects" and Lemma "Error of a step" of docs/proofs/continuation.rst.
"""

from __future__ import annotations

import math
from operator import mul
from typing import Any

from .._sage import RealBall
from ..numbers.balls import BALLS, log_size, upper
from .arithmetic import jet_ring, log2
from .local import Local

#: The series are bounded on a disk that is larger than the step by this fraction, at most.
_MARGIN = BALLS(1) / 32
#: The most coefficients of a rational function that are computed one by one.
_MOST_COEFFICIENTS = 2000
#: Below this size of an integral I_k, the terms do not rise enough to matter.
_HUMP = BALLS(256)
_RECIPROCALS = [BALLS.zero(), *(~BALLS(j) for j in range(1, 64))]


class StepBound:
    """Bounds for the series of one recurrence on ``|z| <= length``, inside its radius."""

    def __init__(self, local: Local, length: RealBall) -> None:
        self._local, self._shift = local, int(local.logs > 1)
        self._margin = _MARGIN
        if local.radius is not None:
            self._margin = self._margin.min((local.radius / length - 1) / 2)
        outer = upper(length * (1 + self._margin))
        if not (self._margin > 0 and all(outer < distance for distance in local.distances)):
            raise AssertionError("a step leaves the disk of convergence")
        #: M(x) of the lemmas, at x = outer.
        self._reciprocal = BALLS.one()
        for distance in local.distances:
            self._reciprocal /= 1 - outer / distance
        count = local.order + 1
        if local.radius is not None:
            decay = max(float((local.radius / outer).min(BALLS(16)).log().mid()), 1e-9)
            count += min(int((log2(self._reciprocal) + 2) * 0.7 / decay), _MOST_COEFFICIENTS)
        #: About the logarithm of the largest term over the first ones. For choices only.
        self.hump = 0.0
        self._integrals, self._sizes = self._majorants(outer, count)

    def _majorants(self, outer: RealBall, count: int) -> tuple[list[RealBall], list[RealBall]]:
        """Return the I_k and the sigma_k of the lemmas, for x = ``outer``."""
        local, degree = self._local, len(self._local.ceilings)
        jets = jet_ring(64 + 3 * count)
        ring, rows = jets.base_ring(), []
        power = ring.one()
        for term in local.enclosed(ring):
            rows.append([c * power for c in term])
            power *= ring(outer)
        columns = list(zip(*rows, strict=True))
        leading = jets(list(columns[-1]))
        inverse = leading.inverse_series_trunc(count)
        reciprocals = _RECIPROCALS + [~BALLS(j) for j in range(len(_RECIPROCALS), count)]
        integrals = []
        for k, column in enumerate(columns[:-1]):
            numerator = jets(list(column)) - leading * column[0]
            first = numerator._mul_trunc_(inverse, count)
            rest = _total((numerator - first * leading).list()[count:])
            near = sum(map(mul, reciprocals, map(BALLS, map(abs, first.list()))), BALLS.zero())
            integrals.append(near + rest * self._reciprocal / count)
            if k < degree - 1 and not near < _HUMP:
                self.hump = max(self.hump, _hump(first.list(), degree - k))
        return integrals, [_total(column[1:]) for column in columns]

    def _ratios(self, n: int) -> list[RealBall] | None:
        """Return the rho_k(n) of Lemma "Ratios", or ``None`` if n is not late."""
        gaps = [n - self._shift - ceiling for ceiling in self._local.ceilings]
        if n < 1 or min(gaps, default=1) < 1:
            return None
        ratios, factor = [~BALLS(math.prod(gaps))], BALLS(n + self._shift)
        for _ in gaps:
            ratios.append(ratios[-1] * factor)
        return ratios

    def exponent(self, n: int) -> RealBall | None:
        """Return the exponent in :meth:`gain`, or ``None`` if n is too small to have one."""
        ratios = self._ratios(n)
        if ratios is None:
            return None
        return BALLS(n) * sum(map(mul, ratios, self._integrals), BALLS.zero())

    def gain(self, n: int) -> RealBall | None:
        """Bound the factor by which defects of index at least n grow (Lemma "Defects")."""
        exponent = self.exponent(n)
        return None if exponent is None else self._reciprocal * upper(exponent).exp()

    def truncation(self, n: int) -> RealBall | None:
        """Bound the error of stopping before index n, over the size of the last terms."""
        ratios, gain = self._ratios(n), self.gain(n)
        if ratios is None or gain is None:
            return None
        return gain * sum(map(mul, ratios, self._sizes), BALLS.zero())

    def jet_errors(self, error: RealBall, stop: int, count: int) -> list[RealBall]:
        """Bound the errors in the first Taylor coefficients, in the variable z / length.

        ``error`` is the epsilon of Lemma "Error of a step", and ``stop`` is past every defect.
        """
        reach = BALLS(stop).max(~self._margin)
        errors = [3 * error]
        for _ in range(1, count):
            errors.append(errors[-1] * reach)
        return errors


def _hump(coefficients: list[Any], power: int) -> float:
    """Estimate the rise of terms that are ``coefficients[j] / n^power`` times earlier ones."""
    sizes = enumerate(map(log_size, coefficients[1:]), 1)
    return max(power / j * math.exp(min(size / power, 100)) for j, size in sizes)


def _total(balls: Any) -> RealBall:
    return sum(map(BALLS, map(abs, balls)), BALLS.zero())
