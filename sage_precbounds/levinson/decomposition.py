"""The terms of an expansion over w(n) * (N/n)^order, sorted into steady and fading ones.

The words are those of "The pieces" in docs/proofs/sharp.rst. Gauges are explained in "Bounding a
gauged expansion" in docs/proofs/late.rst.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from .._sage import QQ, ZZ, Polynomial, Rational, RealBall
from ..formal.families import Family
from ..formal.series import Coefficients
from ..numbers.balls import BALLS, upper
from ..numbers.comparison import Algebraic
from .basis import Basis, Member
from .gauge import RING, Gauged, Tail
from .theorem import Approximation
from .weights import FARTHEST, Weight, relative_weight

INFINITE = BALLS.zero().add_error(math.inf)
_LONGEST_PERIOD = 240
_COMPLEXES = RING.base_ring()

#: The function F(x) of a term.
Amplitude: TypeAlias = "Polynomial | Gauged"
#: Families in step: for each, its :func:`_turn` from the first, and its F for each power of L.
_Group: TypeAlias = list[tuple[Rational, list[Amplitude]]]


@dataclass(frozen=True)
class Fading:
    """A term of modulus weight(n) * |amplitude(x)| * L^logs, whose weight ends by falling."""

    weight: Weight
    amplitude: Amplitude
    logs: int

    def peak(self, low: RealBall, high: RealBall | None) -> RealBall:
        """Bound weight(n) * L^logs for low <= L <= high (Lemma "Pieces", item 2)."""
        if not (self.weight.terms or self.logs):
            return BALLS.one()
        # Far out, a weight that is too small to enclose is continued at its slope.
        anchor = low if low < FARTHEST else BALLS(FARTHEST - 1)
        slope = self.weight.slope(anchor, high)
        if slope is not None and slope < 0:
            distance = low - self.logs / slope
            power = self.weight.log(anchor) + slope * (low - anchor).max(0)
            distance = distance if high is None else distance.min(high)
        elif slope is None or high is None:
            return INFINITE
        else:
            power, distance = self.weight.log(anchor) + slope * (high - anchor), high
        return upper(power).max(-(2**40)).exp() * distance**self.logs


def _turn(basis: Basis, first: Family, other: Family) -> Rational | None:
    """Return t if the leading factors of two leaders differ by exactly exp(2 pi i t n), t in QQ."""
    ratio = other.base.ball(64) / first.base.ball(64)
    angle = float(ratio.mid().arg()) / (2 * math.pi)
    guess = Fraction(angle).limit_denominator(_LONGEST_PERIOD)
    if abs(angle - guess) > 1e-12 or basis.first_difference(first, other) is not None:
        return None
    period = guess.denominator
    powers = [Algebraic.of(family.field, family.scale.root**period) for family in (first, other)]
    turn = QQ((guess.numerator, period))
    # The ratio is a root of unity of that order, and the only one this near exp(2 pi i t).
    near = (ratio - _COMPLEXES(2 * turn).exppii()).abs() < QQ((1, period))
    return turn if near and powers[0].equals(powers[1]) else None


def _period(turns: list[Rational]) -> int:
    return math.lcm(*(int(turn.denominator()) for turn in turns))


def _by_residue(group: _Group) -> list[list[Amplitude]]:
    """Add up the families of a group, for each residue of n and each power of L."""
    return [
        [
            sum(amplitudes[logs] * _COMPLEXES(2 * turn * n).exppii() for turn, amplitudes in group)
            for logs in range(len(group[0][1]))
        ]
        for n in range(_period([turn for turn, _ in group]))
    ]


class _FamilySum:
    """The members of one family times their coordinates, less the terms below x^cut."""

    def __init__(self, expansion: Approximation, family: Family, cut: int) -> None:
        self._system, self._family = expansion.system, family
        pairs = zip(self._system.basis.members, expansion.coordinates, strict=True)
        self._present = {m: c for m, c in pairs if m.family is family and not c.is_zero()}
        self._lowest = min((member.level for member in self._present), default=0)
        #: The first power of x that is left. The leading factor is that of this level.
        self.level = max(cut, self._lowest)
        solved = self._system.frame.series.solved
        #: The powers of L that occur.
        self.logs = [
            k
            for k in range(sum(family.levels.values()))
            if any(not a.is_zero() for member in self._present for a in solved[member][k])
        ]

    def _polynomial(self, rows: dict[Member, Coefficients], logs: int, first: int) -> Polynomial:
        if logs not in self.logs:
            return RING.zero()
        domain = self._system.domain
        total: Polynomial = sum(
            domain.ring(rows[member][logs][first:])
            * (coordinate * domain.edge ** (self.level - member.level) / ZZ(logs).factorial())
            for member, coordinate in self._present.items()
        )
        return RING(total.list())

    def first_terms(self, logs: int, first: int) -> Polynomial:
        """Return the computed terms in L^logs from x^first on, over x^first."""
        return self._polynomial(self._system.frame.series.solved, logs, first)

    def amplitude(self, logs: int, first: int, common: Polynomial) -> Amplitude:
        """Return the same for the whole cut series, which a gauge makes longer, over e^common."""
        system, lowest = self._system, self._lowest
        if not system.frame.series.gauges:
            return self.first_terms(logs, first)
        gauge = system.frame.gauge_of(self._family)
        scale = -gauge(system.domain.edge) - common
        reduced = self._polynomial(system.frame.series.reduced, logs, lowest)
        if first == lowest:
            return Gauged.of(gauge + scale, reduced)
        length = system.frame.shifts.lengths[self._family] - lowest
        known = self.first_terms(logs, lowest)
        return Gauged.of(scale, Tail(reduced, RING(gauge.list()), known, first - lowest, length))


class Decomposition:
    """The ``steady`` and ``fading`` terms of an expansion, all divided by exp(``common``(x)).

    The terms of each family below x^``cuts[family]`` are left out. The rest must be at most of
    the size of w(n) * (N/n)^order * log(n)^log_power, for the w of the system without its gauge.
    """

    def __init__(
        self,
        expansion: Approximation,
        log_power: int,
        order: Rational | int,
        cuts: dict[Family, int],
    ) -> None:
        system = self._system = expansion.system
        self._log_power, self._order = log_power, order
        self.common = system.domain.ring.zero()
        error: Amplitude = RING(upper(expansion.error))
        if system.frame.series.gauges:
            gauge = system.domain.ring([c.real() for c in system.gauge.list()])
            gauge -= gauge(system.domain.edge)
            # A whole series is near exp(gauge), but its last terms are not.
            if cuts:
                error = Gauged.of(gauge, error)
            else:
                self.common = gauge
        spare = {QQ.zero(): BALLS(order - system.order)} if order != system.order else {}
        self.fading = [Fading(Weight(system.domain.first, spare), error, 0)]
        self._groups: dict[Family, _Group] = {}
        for family in system.basis.families:
            if (terms := _FamilySum(expansion, family, cuts.get(family, 0))).logs:
                self._add(family, terms)
        #: For each group, and each residue of n, the F of each power of L.
        self.steady = [_by_residue(group) for group in self._groups.values()]

    def _add(self, family: Family, terms: _FamilySum) -> None:
        basis, domain, first = self._system.basis, self._system.domain, terms.level
        level = QQ((first, basis.ramification))
        sign = basis.ranking.compare(family, level, self._order)
        if sign > 0:
            raise AssertionError("a term is larger than the shape")
        if sign < 0:
            weight = relative_weight(basis.ranking, domain, family, level, self._order)
            for logs in terms.logs:
                self.fading.append(Fading(weight, terms.amplitude(logs, first, self.common), logs))
            return
        # A logarithm more than the shape has comes with a factor x.
        weight = Weight(domain.first, {QQ.zero(): -BALLS.one() / basis.ramification})
        for logs in (k for k in terms.logs if k > self._log_power):
            if not terms.first_terms(logs, first)[0].contains_zero():
                raise AssertionError("a term has too many logarithms")
            amplitude = terms.amplitude(logs, first + 1, self.common) * _COMPLEXES(domain.edge)
            self.fading.append(Fading(weight, amplitude, logs))
        steady = [terms.amplitude(k, first, self.common) for k in range(self._log_power + 1)]
        self._join(family, steady)

    def _join(self, family: Family, amplitudes: list[Amplitude]) -> None:
        """Put a steady family in a group that it is in step with, or in a new one."""
        for first, group in self._groups.items():
            turn = _turn(self._system.basis, first, family)
            if turn is not None and _period([t for t, _ in group] + [turn]) <= _LONGEST_PERIOD:
                group.append((turn, amplitudes))
                return
        self._groups[family] = [(QQ.zero(), amplitudes)]
