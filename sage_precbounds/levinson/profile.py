"""Bounds on an expansion, or on its last terms, over a shape, for all n >= N.

See Lemma "Pieces" in docs/proofs/sharp.rst. The *distance* of an index is L = log(n/N).
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import count
from typing import TypeAlias

from .._sage import QQ, ZZ, ComplexBallField, Polynomial, PolynomialRing, Rational, RealBall
from ..errors import NotProved
from ..formal.families import Family
from ..numbers.balls import BALLS, largest, upper
from ..numbers.comparison import Algebraic
from .basis import Basis
from .theorem import Expansion
from .weights import FARTHEST, Weight, relative_weight

_RING = PolynomialRing(ComplexBallField(64), "x")
_LONGEST_PERIOD = 240
_MOST_SPLITS = 200
_TOLERANCE = 1e-3
_INFINITE = BALLS.zero().add_error(math.inf)

#: The c_0 and c_1 of the factors (n + c_0)^exponent and log(n + c_1)^log_power of a shape.
Offsets: TypeAlias = tuple[Rational, Rational]


@dataclass(frozen=True)
class _Fading:
    """A term of modulus weight(n) * |polynomial(x)| * L^logs, whose weight ends by falling."""

    weight: Weight
    polynomial: Polynomial
    logs: int

    def peak(self, low: RealBall, high: RealBall | None) -> RealBall:
        """Bound weight(n) * L^logs between two distances."""
        # Far out, a weight that is too small to enclose is continued at its slope.
        anchor = low if low < FARTHEST else BALLS(FARTHEST - 1)
        slope = self.weight.slope(anchor, high)
        if slope is not None and slope < 0:
            reach = low - self.logs / slope
            power = self.weight.log(anchor) + slope * (low - anchor).max(0)
            reach = reach if high is None else reach.min(high)
        elif slope is None or high is None:
            return BALLS.one() if not (self.weight.terms or self.logs) else _INFINITE
        else:
            power, reach = self.weight.log(anchor) + slope * (high - anchor), high
        return upper(power).max(-(2**40)).exp() * reach**self.logs


def _turn(basis: Basis, first: Family, other: Family) -> Rational | None:
    """Return t if the leading factors of two leaders differ by exactly exp(2 pi i t n), t in QQ."""
    angle = float((other.base.ball(64) / first.base.ball(64)).mid().arg()) / (2 * math.pi)
    guess = Fraction(angle).limit_denominator(_LONGEST_PERIOD)
    if abs(angle - guess) > 1e-12 or basis.first_difference(first, other) is not None:
        return None
    period = guess.denominator
    powers = [Algebraic.of(family.field, family.root**period) for family in (first, other)]
    turn = QQ((guess.numerator, period))
    # The ratio is a root of unity of that order, and the only one this near exp(2 pi i t).
    ratio = other.base.ball(64) / first.base.ball(64)
    near = (ratio - _RING.base_ring()(2 * turn).exppii()).abs() < QQ((1, period))
    return turn if near and powers[0].equals(powers[1]) else None


class Profile:
    """Bounds |u(n)| / (n!^kappa alpha^n w(n) (N/n)^order) on pieces of n >= N.

    With ``cuts``, u is the sequence less the terms of each family below that power of x. What is
    left is at most of the size of the divisor, times log(n)^log_power.
    """

    def __init__(
        self,
        expansion: Expansion,
        log_power: int,
        order: Rational | int = 0,
        cuts: dict[Family, int] | None = None,
    ) -> None:
        system = expansion.system
        basis = system.basis
        self.first = system.domain.first
        self.ramification = basis.ramification
        self.log_first = BALLS(self.first).log()
        self.log_power, self.order = log_power, order
        self.exponent = BALLS(system.weight.terms[QQ.zero()] - order)
        spare = {QQ.zero(): BALLS(order - system.order)} if order != system.order else {}
        self._fading = [_Fading(Weight(self.first, spare), _RING(upper(expansion.error)), 0)]
        groups: dict[Family, list[tuple[Rational, list[Polynomial]]]] = {}
        for family in basis.families:
            polynomials = self._collect(expansion, family, (cuts or {}).get(family, 0))
            if not polynomials:
                continue
            for first, group in groups.items():
                turn = _turn(basis, first, family)
                if turn is not None and _period([t for t, _ in group] + [turn]) <= _LONGEST_PERIOD:
                    group.append((turn, polynomials))
                    break
            else:
                groups[family] = [(QQ.zero(), polynomials)]
        #: For each group of families in step, and each residue of n, a polynomial per logarithm.
        self._steady = [self._by_residue(group) for group in groups.values()]

    def _collect(self, expansion: Expansion, family: Family, cut: int) -> list[Polynomial]:
        """Record the fading terms of a family, and return its steady ones."""
        system = expansion.system
        ranking, domain = system.basis.ranking, system.domain
        present = [
            (member, coordinate)
            for member, coordinate in zip(system.basis.members, expansion.coordinates, strict=True)
            if member.family is family and not coordinate.is_zero()
        ]
        if not present:
            return []
        top = max(cut, min(member.level for member, _ in present))
        polynomials = []
        for b in range(sum(family.levels.values())):
            total: Polynomial = sum(
                domain.ring(system.frame.solved[member][b][top:])
                * (coordinate * domain.edge ** (top - member.level) / ZZ(b).factorial())
                for member, coordinate in present
            )
            polynomials.append(_RING(total.list()))
        level = QQ((top, self.ramification))
        sign = ranking.compare(family, level, self.order)
        if sign > 0:
            raise AssertionError("a term is larger than the shape")
        if sign < 0:
            weight = relative_weight(ranking, domain, family, level, self.order)
            self._fading += [
                _Fading(weight, p, b) for b, p in enumerate(polynomials) if p.degree() >= 0
            ]
            return []
        # A logarithm more than the shape has comes with a factor x.
        weight = Weight(self.first, {QQ.zero(): -BALLS.one() / self.ramification})
        for b, polynomial in enumerate(polynomials):
            if b > self.log_power and polynomial.degree() >= 0:
                if not polynomial[0].contains_zero():
                    raise AssertionError("a term has too many logarithms")
                reduced = (polynomial >> 1) * _RING.base_ring()(domain.edge)
                self._fading.append(_Fading(weight, reduced, b))
        return [*polynomials, *[_RING.zero()] * self.log_power][: self.log_power + 1]

    def _by_residue(self, group: list[tuple[Rational, list[Polynomial]]]) -> list[list[Polynomial]]:
        complexes = _RING.base_ring()
        return [
            [
                sum(parts[b] * complexes(2 * turn * residue).exppii() for turn, parts in group)
                for b in range(self.log_power + 1)
            ]
            for residue in range(_period([turn for turn, _ in group]))
        ]

    def _parts(
        self, low: RealBall, high: RealBall | None, offsets: Offsets
    ) -> tuple[list[list[RealBall]], RealBall, RealBall]:
        """Enclose, between two distances, the pieces of the ratio to the shape.

        They are the moduli of the steady groups by residue, a bound on all the fading terms,
        and the factor (1 + c_0/n)^(-exponent).
        """
        ends = [low] if high is None else [low, high]
        inverses = [(-(end + self.log_first)).exp() for end in ends]
        points = [(-(end + self.log_first) / self.ramification).exp() for end in ends]
        if high is None:
            inverses.append(BALLS.zero())
            points.append(BALLS.zero())
        x = _RING.base_ring()(points[0].union(points[1]))

        # scales[b] holds L^b / l^log_power, where l = log(n + c_1).
        scales, logs = [BALLS.one()], self.log_power
        if logs:
            l_minus_distance = [self.log_first + (offsets[1] * t).log1p() for t in inverses]
            last = BALLS.zero() if high is None else 1 / (high + l_minus_distance[1])
            over_l = last.union(1 / (low + l_minus_distance[0]))
            distance_over_l = 1 - over_l * l_minus_distance[0].union(l_minus_distance[1])
            scales = [distance_over_l**b * over_l ** (logs - b) for b in range(logs + 1)]
        steady = [
            [
                abs(sum(p(x) * scale for p, scale in zip(parts, scales, strict=True)))
                for parts in residues
            ]
            for residues in self._steady
        ]
        fading = sum(part.polynomial(x).above_abs() * part.peak(low, high) for part in self._fading)
        near, far = ((-self.exponent * (offsets[0] * t).log1p()).exp() for t in inverses)
        return steady, fading * scales[0].above_abs(), near.union(far)

    def bound(self, low: RealBall, high: RealBall | None, offsets: Offsets) -> RealBall:
        """Bound from above the ratio to (1 + c_0/n)^exponent * log(n + c_1)^log_power.

        The bound holds for ``low <= L <= high``, where ``None`` is infinity.
        """
        steady, fading, factor = self._parts(low, high, offsets)
        total = (fading + sum(map(largest, steady))) * factor
        return upper(total) if total.is_finite() else _INFINITE

    def least(self, low: RealBall, high: RealBall | None, offsets: Offsets) -> RealBall:
        """Bound the same ratio from below, by a number that may be negative."""
        steady, fading, factor = self._parts(low, high, offsets)
        tops = [largest(group) for group in steady]
        margins = [
            reduce(RealBall.min, group) - sum(tops[:i] + tops[i + 1 :])
            for i, group in enumerate(steady)
        ]
        total = (reduce(RealBall.max, margins, BALLS.zero()) - fading) * factor
        return -upper(-total) if total.is_finite() else _INFINITE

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


def _period(turns: list[Rational]) -> int:
    return math.lcm(*(int(turn.denominator()) for turn in turns))
