"""The exact terms that an expansion lists for the members of one circle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cmp_to_key

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, Rational
from ..formal.families import Family
from ..formal.series import Coefficients, exact_series
from ..levinson.basis import Basis
from .statement import Part


class ExactSeries:
    """The exact series of the members of a basis. Conjugate families share theirs."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self._known: dict[object, tuple[int, dict[tuple[int, int], Coefficients]]] = {}

    def level(self, position: int) -> Rational:
        """Return the level of a member, as a power of 1/n."""
        return self.basis.level(self.basis.members[position])

    def rows(self, position: int, stop: Rational) -> Coefficients:
        """Return the coefficients of a member, at least down to the level ``stop``."""
        member, ranking = self.basis.members[position], self.basis.ranking
        family = member.family
        length = int(max(stop, *family.levels) * family.ramification) + 1
        scale = family.scale
        key = (id(family.field.ring), scale.root, scale.exponent, scale.stretched)
        if self._known.get(key, (0,))[0] < length:
            solved = exact_series(ranking.recurrence, family, length)
            self._known[key] = length, solved
        return self._known[key][1][int(self.level(position) * family.ramification), member.logs]

    def unit(self, position: int, stop: Rational) -> Part:
        """Return the terms of a member above the level ``stop``."""
        member, level = self.basis.members[position], self.level(position)
        family, rows = member.family, self.rows(position, stop)
        scale = ZZ(member.logs).factorial()
        series = [
            (QQ((i, family.ramification)) - level, k, rows[k][i] * scale / math.factorial(k))
            for i in range(int(level * family.ramification), (stop * family.ramification).ceil())
            for k in reversed(range(len(rows)))
            if rows[k][i]
        ]
        return Part(ComplexBallField(64)(1), family.at(level), tuple(series))


@dataclass(frozen=True)
class Listing:
    """The members at some positions, each with its terms above the level ``cuts[family]``.

    What is left of them has at most ``log_power`` logarithms where it is largest.
    """

    series: ExactSeries
    units: dict[int, Part]
    cuts: dict[Family, Rational]
    log_power: int = 0

    @property
    def first_index(self) -> int:
        """The first n at which all the terms are defined."""
        return 0 if all(unit.is_defined_at_zero for unit in self.units.values()) else 1

    def of_parts(self, constants: list[ComplexBall]) -> dict[int, ComplexBall]:
        """Turn the constants of all the members, whose series start with log(n)^b / b!, to ours."""
        members = self.series.basis.members
        return {j: constants[j] / math.factorial(members[j].logs) for j in self.units}

    def parts(self, constants: dict[int, ComplexBall], is_real: bool) -> list[Part]:
        """Return the parts by decreasing size.

        With ``is_real``, they give way to their real part, in which conjugates come in pairs
        (Lemma "Real part").
        """
        basis = self.series.basis
        members = basis.members

        def compare(i: int, j: int) -> int:
            first, second = ((members[k].family, self.series.level(k)) for k in (j, i))
            return basis.ranking.compare_sizes(first, second) or members[j].logs - members[i].logs

        def among_equals(j: int) -> tuple[float, ...]:
            family = members[j].family
            angle = float(family.base.ball(64).mid().arg())
            weights = map(family.scale.comparable, basis.ranking.powers)
            turns = (-float(weight.ball(64).mid().imag()) for weight in weights)
            return constants[j].contains_zero(), round(abs(angle), 12), -angle, *turns

        waiting = sorted(sorted(self.units, key=among_equals), key=cmp_to_key(compare))
        parts = []
        while waiting:
            j = waiting.pop(0)
            pair = {j: constants[j]}
            if is_real:
                twin = next(i for i in [j, *waiting] if basis.are_conjugate(members[i], members[j]))
                if twin == j:
                    pair[j] = constants[j].parent()(constants[j].real())
                else:
                    waiting.remove(twin)
                    pair[j] = (constants[j] + constants[twin].conjugate()) / 2
                    pair[twin] = pair[j].conjugate()
            parts += [
                replace(self.units[i], constant=c) for i, c in pair.items() if not c.is_zero()
            ]
        return parts


def to_order(
    series: ExactSeries, positions: list[int], order: Rational | int, also: list[Family]
) -> Listing:
    """List the terms of some members that are larger than the leaders times n^(-order).

    The families in ``also`` are smaller than any such term, and get as many terms as the leaders.
    """
    basis, units, cuts, log_power = series.basis, {}, {}, 0
    for family in basis.families:
        own = [j for j in positions if basis.members[j].family is family]
        if not own:
            continue
        cut, step = min(map(series.level, own)), QQ((1, family.ramification))
        if family in also:
            cut += (order / step).ceil() * step
        while (sign := basis.ranking.compare(family, cut, order)) > 0:
            cut += step
        cuts[family] = cut
        units.update({j: series.unit(j, cut) for j in own if series.level(j) < cut})
        if sign == 0 and basis.slack:
            for rows in (series.rows(j, cut) for j in own):
                log_power = max(
                    [log_power, *(k for k, row in enumerate(rows) if row[int(cut / step)])]
                )
    return Listing(series, units, cuts, log_power)
