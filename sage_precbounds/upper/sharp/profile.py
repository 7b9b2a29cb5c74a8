"""The supremum of an expansion over the shape of the bound, for all n >= N (Lemma "Pieces")."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from ..._sage import QQ, ZZ, ComplexBallField, Polynomial, PolynomialRing, Rational, RealBall
from ...formal.families import Family
from ...levinson.basis import Basis
from ...levinson.theorem import Expansion
from ...levinson.weights import Weight
from ...numbers.balls import BALLS, largest, log_size
from ...numbers.comparison import Algebraic

_RING = PolynomialRing(ComplexBallField(64), "x")
_LONGEST_PERIOD = 240
_MOST_SPLITS = 200
_TOLERANCE = 1e-3


@dataclass(frozen=True)
class _Fading:
    """A part of the expansion of modulus w(n) / gap(n) * |polynomial(x)| * log(n/N)^logs."""

    gap: Weight
    rate: RealBall
    polynomial: Polynomial
    logs: int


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
    """Bounds |u(n)| / (n!^kappa alpha^n w(n)) on pieces of n >= N."""

    def __init__(self, expansion: Expansion) -> None:
        system = expansion.system
        basis = system.basis
        self.first = system.domain.first
        self.ramification = basis.ramification
        self.log_first = BALLS(self.first).log()
        self.log_power = basis.ranking.log_power
        self.exponent = BALLS(system.weight.terms[QQ.zero()])
        self.errors = [BALLS(e) / ZZ(b).factorial() for b, e in enumerate(expansion.errors)]
        self._fading: list[_Fading] = []
        groups: dict[Family, list[tuple[Rational, list[Polynomial]]]] = {}
        for family in basis.families:
            polynomials = self._collect(expansion, family)
            if not polynomials:
                continue
            for first, group in groups.items():
                turn = _turn(basis, first, family)
                if turn is not None and _period([t for t, _ in group] + [turn]) <= _LONGEST_PERIOD:
                    group.append((turn, polynomials))
                    break
            else:
                groups[family] = [(QQ.zero(), polynomials)]
        #: For each group of leaders in step, and each residue of n, a polynomial per logarithm.
        self._steady = [self._by_residue(group) for group in groups.values()]

    def _collect(self, expansion: Expansion, family: Family) -> list[Polynomial]:
        """Record the fading parts of a family, and return its steady ones."""
        system = expansion.system
        basis, domain = system.basis, system.domain
        present = [
            (member, coordinate)
            for member, coordinate in zip(basis.members, expansion.coordinates, strict=True)
            if member.family is family and not coordinate.is_zero()
        ]
        if not present:
            return []
        top = min((member for member, _ in present), key=lambda member: member.level)
        polynomials = []
        for b in range(sum(family.levels.values())):
            total: Polynomial = sum(
                domain.ring(system.frame.solved[member][b][top.level :])
                * (coordinate / domain.edge ** (member.level - top.level) / ZZ(b).factorial())
                for member, coordinate in present
            )
            polynomials.append(_RING(total.list()))
        if not basis.leads(top):
            gap, rate = system.gaps[top], system.rates[top]
            self._fading += [
                _Fading(gap, rate, p, b) for b, p in enumerate(polynomials) if p.degree() >= 0
            ]
            return []
        # A logarithm more than the leaders have comes with a factor x.
        gap = Weight(domain, {QQ.zero(): domain.reals.one() / self.ramification})
        for b, polynomial in enumerate(polynomials):
            if b > self.log_power and polynomial.degree() >= 0:
                if not polynomial[0].is_zero():
                    raise AssertionError("a leader has too many logarithms")
                reduced = (polynomial >> 1) * _RING.base_ring()(domain.edge)
                self._fading.append(_Fading(gap, gap.rate(), reduced, b))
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

    def bound(
        self, low: RealBall, high: RealBall | None, shifts: tuple[Rational, Rational]
    ) -> RealBall:
        """Bound the ratio to (1 + c_0/n)^exponent * log(n + c_1)^log_power, for shifts c_0, c_1.

        The bound holds for ``low <= log(n/N) <= high``, where ``None`` is infinity.
        """
        ends = [low] if high is None else [low, high]
        inverses = [(-(end + self.log_first)).exp() for end in ends]
        points = [(-(end + self.log_first) / self.ramification).exp() for end in ends]
        if high is None:
            inverses.append(BALLS.zero())
            points.append(BALLS.zero())
        x = _RING.base_ring()(points[0].union(points[1]))

        scales, logs = [BALLS.one()], self.log_power
        if logs:
            excess = [self.log_first + (shifts[1] * inverse).log1p() for inverse in inverses]
            far = BALLS.zero() if high is None else 1 / (high + excess[1])
            small = far.union(1 / (low + excess[0]))
            share = 1 - small * excess[0].union(excess[1])
            scales = [share**b * small ** (logs - b) for b in range(logs + 1)]
        total = sum(
            error * scale.above_abs() for error, scale in zip(self.errors, scales, strict=True)
        )
        for residues in self._steady:
            total += largest(
                abs(sum(p(x) * scale for p, scale in zip(parts, scales, strict=True)))
                for parts in residues
            )
        for part in self._fading:
            distance = low + BALLS(part.logs / part.rate)
            if high is not None:
                distance = distance.min(high)
            # Far out, a gap that is too large to enclose well is replaced by its least rate.
            decline = BALLS(part.gap.log(low) if low < 32 else part.rate * low)
            size = part.polynomial(x).above_abs() * distance**part.logs * (-decline).exp()
            total += size * scales[0].above_abs()
        return total * largest(
            (-self.exponent * (shifts[0] * inverse).log1p()).exp() for inverse in inverses
        )

    def supremum(self, start: int, shifts: tuple[Rational, Rational], enough: float) -> RealBall:
        """Bound the same ratio for all n >= max(start, N), splitting the worst piece in turn.

        A bound whose logarithm is below ``enough`` is not refined.
        """
        order = count()
        heap: list[tuple[float, int, RealBall, RealBall | None, RealBall]] = []

        def push(low: RealBall, high: RealBall | None) -> None:
            bound = self.bound(low, high, shifts)
            size = log_size(bound) if bound.is_finite() else math.inf
            heapq.heappush(heap, (-size, next(order), low, high, bound))

        push(self.distance(start), None)
        for _ in range(_MOST_SPLITS):
            if -heap[0][0] <= enough + _TOLERANCE:
                break
            _, _, low, high, _ = heapq.heappop(heap)
            middle = (2 * low + 1 if high is None else (low + high) / 2).squash()
            push(low, middle)
            push(middle, high)
            enough = max(enough, log_size(self.bound(middle, middle, shifts)))
        return largest(entry[-1] for entry in heap)

    def distance(self, n: int) -> RealBall:
        """Enclose log(max(n, N) / N)."""
        return BALLS(QQ((max(n, self.first), self.first))).log()


def _period(turns: list[Rational]) -> int:
    return math.lcm(*(int(turn.denominator()) for turn in turns))
