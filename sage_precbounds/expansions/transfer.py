"""Connection coefficients to many digits, from the generating series at its singular points.

This is Lemma "Transfer" of docs/proofs/expansions.rst. The series there converge, so the time is
almost linear in the digits, where the divergent series of the theorem take their square.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, bernoulli
from ..continuation.frobenius import FrobeniusFamily
from ..continuation.operator import Departure
from ..continuation.origin import Series
from ..continuation.route import Route, plan
from ..continuation.setbacks import Imprecise, Obstacle
from ..continuation.vertex import Vertex, short_point
from ..equations.sequence import FASTEST, ExplicitSequence, PRecursiveSequence
from ..errors import LimitExceeded, NotProved
from ..formal.ranking import Ranking
from ..numbers.balls import log_size
from ..numbers.comparison import Algebraic
from ..numbers.polynomials import dot
from ..numbers.precision import precisions
from ..numbers.values import Value
from ..reduction.algebraic import over_factorial
from ..scales.scale import Scale
from .statement import Part

#: No more terms of a local solution than this are transferred.
_DEEPEST = 40


def _depth(family: FrobeniusFamily, scale: Scale) -> int | None:
    """Return t if the exponent of a scale is -sigma - 1 - t for a natural number t."""
    first = family.ball(-family.exponent - 1, ComplexBallField(64))
    t = int((first - scale.comparable(0).ball(64)).real().mid().round())
    if abs(t) > 2**32:
        raise NotProved("an exponent is too large")
    own = Algebraic.of(family.numbers.field, -family.exponent - 1 - t)
    return t if t >= 0 and own.equals(scale.comparable(0)) else None


def _correction(s: Any, i: int, length: int) -> Any:
    """Return the coefficient of n^-i in n^(s + 1) * Gamma(n - s) / Gamma(n + 1), for a series s."""
    ring, logarithm, terms = QQ["x"], [], [s**0]
    for r in range(1, i + 1):
        whole = ring([math.comb(r + 1, k) * bernoulli(r + 1 - k) for k in range(r + 2)])
        logarithm.append(((whole - whole(1)) * (-1) ** (r + 1) / (r + 1))(-s).truncate(length))
        terms.append(dot(logarithm, terms[::-1]).truncate(length) * ~s.base_ring()(r))
    return terms[i]


def _inverse_gamma(t: Any, length: int) -> Any:
    """Return the series of 1/Gamma(t), for t = a - epsilon. SageMath 9.5 has no such method."""
    ring, steps = t.parent(), max(1 - int(t[0].real().mid().round()), 0)
    if steps > _DEEPEST**2:
        raise NotProved("an exponent is too large")
    a = t[0] + steps
    higher = [-ring.base_ring()(r).zeta(a) / r for r in range(2, length)]
    series = ring([0, a.psi(), *higher] if length > 1 else [])._exp_series(length) * a.rgamma()
    for k in range(steps):
        series = series._mul_trunc_(t + k, length)
    return series


def _transferred(
    family: FrobeniusFamily, depth: int, logs: int, turn: ComplexBall
) -> list[ComplexBall]:
    """Return the coefficient of n^(-sigma - 1 - depth) * log(n)^logs, for each local solution.

    ``turn`` is log(z - rho) - log(1 - z/rho). The variable of the series is epsilon.
    """
    if depth > _DEEPEST:
        raise NotProved("two exponents are too far apart")
    ring, length = turn.parent(), family.logs
    s, totals = ring["x"]([family.ball(family.exponent, ring), 1]), [ring(0)] * len(family.heads)
    inverse = _inverse_gamma(-s, length)
    factor = (s * turn)._exp_series(length) * inverse * (s[0] - s) ** logs * ~ring(logs + 1).gamma()
    family.extend(depth + 1)
    for m in range(depth + 1):
        image = factor * _correction(s + m, depth - m, length)
        for i, head in enumerate(family.heads):
            totals[i] += sum(family.ball(head[m][k], ring) * image[k] for k in range(length))
        factor = factor._mul_trunc_((-s - m - 1) * turn.exp(), length)
    return totals


class _Radius:
    """The generating series, continued from a point of its disk to a regular singular point."""

    def __init__(self, series: Series, cut: int, start: Vertex, route: Route) -> None:
        self._series, self._cut, self._start, self._route = series, cut, start, route
        self.coordinates = cache(self._coordinates)

    def _coordinates(self, bits: int) -> list[ComplexBall]:
        route = self._route
        weights, state = self._series.jets(self._start, self._cut, route.order, bits)
        return [dot(weights, list(row)) for row in route.apply(state, route.order, bits).rows()]

    def constant(self, part: Part, bits: int) -> ComplexBall:
        """Enclose the coefficient of the first term of a part in the expansion of the terms."""
        arrival, ring = self._route.moves[-1][0], ComplexBallField(bits)
        assert isinstance(arrival, Departure)
        point, angle = self._route.last, ring(0, arrival.angle.mid())
        assert point is not None
        turn, total = (-point.root.ball(bits) / angle.exp()).log() + angle, ring.zero()
        for family in point.families:
            if (depth := _depth(family, part.scale)) is not None:
                images = _transferred(family, depth, part.series[0][1], turn)
                pairs = zip(point.basis, self.coordinates(bits), strict=True)
                total += sum(c * images[own.index] for own, c in pairs if own.family is family)
        return total


def _radii(sequence: ExplicitSequence, ranking: Ranking) -> Callable[[Part], _Radius]:
    """Return the function that gives the radius for a part, if the whole circle is regular."""
    series = Series(over_factorial(sequence, int(ranking.circle.kappa)))
    cut, operator = series.equation(may_cut=True)
    ends = {root: Vertex(Value(~root.number)) for root in ranking.circle.roots}
    if not all((point := operator.singular_at(end)) and point.is_regular for end in ends.values()):
        raise NotProved("a singular point on the circle is irregular")

    @cache
    def radius(end: Vertex) -> _Radius:
        # The local series cost more than the one at 0, and far more over a number field.
        point = end.enclosure(ComplexBallField(64))
        near = point * (1 - QQ((1, 4 if end.point else 10)))
        start = Vertex.at(short_point(near, point.below_abs() >> 6))
        if not series.holds(start):
            raise NotProved("the start is outside the disk")
        return _Radius(series, cut, start, plan(operator, [start, end], is_oriented=False))

    return lambda part: radius(next(ends[r] for r in ends if r.equals(part.scale.comparable(None))))


def transferred_constants(
    sequence: PRecursiveSequence, ranking: Ranking, parts: dict[int, Part], radius: float
) -> dict[int, ComplexBall] | None:
    """Enclose the constants of some parts within exp(``radius``), where the lemma applies.

    The constant of each part is a rough enclosure of the same number.
    """
    kappa = ranking.circle.kappa
    if not (isinstance(sequence, ExplicitSequence) and sequence.rank == FASTEST and kappa in ZZ):
        return None
    if sequence.offset < 0 or not sequence.is_refinable or (kappa and sequence.constants):
        return None
    size = max(log_size(part.constant) for part in parts.values())
    least = int(max(size - radius, 0) / math.log(2)) + 64
    with suppress(NotProved, LimitExceeded, Obstacle):
        radii = _radii(sequence, ranking)
        for bits in precisions(least, 2 * least):
            with suppress(Imprecise):
                found = {j: radii(part).constant(part, bits) for j, part in parts.items()}
                if not all(found[j].overlaps(part.constant) for j, part in parts.items()):
                    raise AssertionError("the two methods give different constants")
                if all(log_size(ball - ball.squash()) <= radius for ball in found.values()):
                    return found
    return None
