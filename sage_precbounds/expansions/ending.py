"""Formal solutions that end, and so are true solutions (Lemma "Series that end")."""

from __future__ import annotations

import math
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, PolynomialRing, Rational, matrix, vector
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..formal.families import Family
from ..formal.ranking import Ranking
from ..levinson.frame import solve_balls
from ..levinson.search.reaching import far_window
from ..levinson.theorem import System
from ..limits import current_limits
from ..numbers.balls import largest
from ..numbers.polynomials import dot
from .circle import CircleAnalysis
from .constants import Constants
from .listing import ExactSeries, Listing
from .statement import Part

#: A polynomial of a higher degree is not looked for.
_HIGHEST_DEGREE = 60
#: Nor is a solution whose check would add more than this to the degree of the recurrence.
_LONGEST_IDENTITY = 4000
#: Exact factorials and powers are cheap below this index.
_FARTHEST_EXACT = 10**4


def _solves(recurrence: Recurrence, family: Family, part: Part) -> bool:
    """Whether a part, n!^kappa * root^n times a Laurent polynomial, is proved to be a solution."""
    if any(logs or power not in ZZ for power, logs, _ in part.series):
        return False
    ring = PolynomialRing(family.field.ring, "n")
    kappa, exponent = int(part.scale.kappa), int(ZZ(part.scale.exponent))
    poles = max(int(part.series[-1][0]) - exponent, 0)
    if max(exponent, 0) + recurrence.order * (poles + abs(kappa)) > _LONGEST_IDENTITY:
        return False
    numerator = ring({exponent + poles - int(power): a for power, _, a in part.series})
    shifts = range(recurrence.order + 1)

    def image(n: Any) -> Any:
        total, rational = 0, n if n in ZZ else PolynomialRing(ZZ, "n").gen()
        for k, polynomial in enumerate(recurrence.coefficients):
            # All is multiplied by the denominators of the powers, and of the factorials.
            factors = [(rational + j) ** poles for j in shifts if poles and j != k]
            factors += [(rational + j) ** abs(kappa) for j in shifts[1:] if (j <= k) == (kappa > 0)]
            included = ring([family.include(c) for c in polynomial.list()])
            total += included(n) * numerator(n + k) * part.scale.root**k * math.prod(factors)
        return total

    # One value is only a quick way to fail.
    return not (image(ZZ(17)) or image(ring.gen()))


def whole_solutions(series: ExactSeries, order: Rational | int) -> Listing | None:
    """List the members that are not absent in full, if all their series are seen to end."""
    basis = series.basis
    ranking = basis.ranking
    present = {j: m for j, m in enumerate(basis.members) if not basis.absent[j]}
    if ranking.circle.kappa not in ZZ or any(
        member.logs or member.family.scale.stretched or member.family.scale.exponent not in ZZ
        for member in present.values()
    ):
        return None
    if max(max(family.levels) for family in basis.families) > _LONGEST_IDENTITY // 4:
        return None
    units = {}
    for j, member in present.items():
        degree = min(ZZ(member.family.scale.exponent), _HIGHEST_DEGREE)
        stop = max(degree, series.level(j) + order) + 1
        is_monomial = ranking.recurrence.degree == 0
        units[j] = series.unit(j, series.level(j) + 1 if is_monomial else QQ(stop))
        if not (is_monomial or _solves(ranking.recurrence, member.family, units[j])):
            return None
    return Listing(series, units, {})


class WholeConstants:
    """Encloses, to any accuracy, the constants of solutions that are listed in full."""

    def __init__(self, analysis: CircleAnalysis, listing: Listing) -> None:
        self._analysis, self._listing, self._sequence = analysis, listing, analysis.sequence
        exponents = [QQ(unit.scale.exponent) for unit in listing.units.values()]
        #: With this order, all the members are settled.
        self._order = max(exponents) - min(exponents)
        self._least = 0
        self._best: tuple[float, Constants] | None = None
        slower = analysis.ranking.next_circle
        self._slower = slower and Ranking(self._sequence.recurrence, slower)

    def __call__(self, floor: float) -> Constants:
        """Return constants with radii of about exp(floor)."""
        if self._best is None or floor < self._best[0]:
            analysis = self._analysis
            bits = int(max(analysis.connection.size - floor, 0) / math.log(2)) + 32
            if self._is_rational:
                found = self._exactly(bits)
            elif self._sequence.recurrence.degree == 0:
                found = self._by_cofactors(bits)
            elif any(analysis.basis.absent):
                found = analysis.constants(self._listing, self._order, math.inf, floor)
            else:
                found = self._by_casoratian(bits)
            self._best = floor, found
        return self._best[1]

    @property
    def _is_rational(self) -> bool:
        """Whether the parts are a basis of all solutions, and they and the terms are rational."""
        sequence, units = self._sequence, self._listing.units
        return (
            isinstance(sequence, ExplicitSequence)
            and not sequence.constants
            and len(units) == sequence.recurrence.order
            and sequence.field.is_rational
            and all(unit.field.is_rational for unit in units.values())
            and sequence.anchor < _FARTHEST_EXACT
        )

    def _exactly(self, bits: int) -> Constants:
        """Solve for the constants over the rationals, so that those that vanish are seen to."""
        units, first = self._listing.units, max(self._sequence.anchor, 1)
        indices = [ZZ(n) for n in range(first, first + len(units))]
        values = [
            [
                n.factorial() ** u.scale.kappa
                * u.scale.root**n
                * sum(a * n ** (u.scale.exponent - p) for p, _, a in u.series)
                for u in units.values()
            ]
            for n in indices
        ]
        exact = matrix(QQ, values).solve_right(vector(QQ, [self._sequence[n] for n in indices]))
        complexes = ComplexBallField(bits + 64)
        found = dict(zip(units, map(complexes, exact), strict=True))
        return Constants([1], [found], dict.fromkeys(units, complexes(0)))

    def _by_cofactors(self, bits: int) -> Constants:
        """Use Lemma "Cofactor", for constant coefficients."""
        sequence, units = self._sequence, self._listing.units
        members, first = self._analysis.basis.members, max(sequence.anchor, 0)
        precision = bits + 64 + 8 * sequence.recurrence.order + 4 * first.bit_length()
        window, complexes = sequence.window(first, precision), ComplexBallField(precision)
        rows: list[dict[int, ComplexBall]] = [{} for _ in window]
        for family in dict.fromkeys(members[j].family for j in units):
            count, ring = len(family.levels), PolynomialRing(family.field.ring, "x")
            whole = ring([family.include(p[0]) for p in sequence.recurrence.coefficients])
            root = family.field.ball(family.scale.root, precision)
            balls = family.field.ball_polynomial(whole, precision)
            cofactor = (balls // balls.parent()([-root, 1]) ** count).list()
            indices = range(first, first + sequence.recurrence.order)
            solutions = [[root**n * n**power for n in indices] for power in range(count)]
            images = [[dot(cofactor, terms[i:]) for terms in solutions] for i in range(count)]
            for row, (_, terms) in zip(rows, window, strict=True):
                found = solve_balls(images, [dot(cofactor, terms[i:]) for i in range(count)])
                own = (j for j in units if members[j].family is family)
                row.update({j: found[int(ZZ(units[j].scale.exponent))] for j in own})
        return Constants([weight for weight, _ in window], rows, dict.fromkeys(units, complexes(0)))

    def _system(self, bits: int) -> System:
        """Return a system from an N at which the slower circles are ``bits`` bits down."""
        search, ranking = self._analysis.search, self._analysis.ranking
        # The series of the system must be the whole solutions.
        extra = 2 + max(int(unit.series[-1][0]) for unit in self._listing.units.values())
        self._least = self._least or next(search.systems(self._order, extra)).domain.first
        first, lost = self._least, float(search.basis.loss + self._order) + 2
        while first < search.origin + current_limits().terms // 2 and self._slower:
            gap = ranking.leader.log_size(first) - self._slower.leader.log_size(first)
            if gap > bits * math.log(2) + lost * math.log(first):
                break
            first += (first - search.origin) // 8 + 1
        return search.system(first, extra, 0, self._order)

    def _by_casoratian(self, bits: int) -> Constants:
        """Use Theorem "Enclosure" with no residual (Lemma "Series that end")."""
        sequence, units = self._sequence, self._listing.units
        order, size = sequence.recurrence.order, len(units)
        system = self._system(bits) if size < order else None
        first = system.domain.first if system else max(sequence.anchor, 1)
        precision = bits + 64 + size**2 * first.bit_length()
        window = far_window(sequence, self._analysis.ranking, first, precision)
        complexes = ComplexBallField(precision)
        columns = [
            unit.solutions(range(first, first + order), precision) for unit in units.values()
        ]
        values = [[complexes(value) for value in row] for row in zip(*columns, strict=True)]
        rows, defects = [], [complexes(0)] * (order - size)
        for weight, terms in window:
            state = [complexes(term) for term in terms]
            rows.append(dict(zip(units, solve_balls(values[:size], state[:size]), strict=True)))
            for m in range(order - size):
                found = solve_balls(values[m : m + size], state[m : m + size])
                defects[m] += weight * (state[m + size] - dot(found, values[m + size]))
        slack = dict.fromkeys(units, complexes(0))
        if system:
            initial = largest(
                defect.above_abs() / system.normaliser(first + m + size) * system.strides[0] ** m
                for m, defect in enumerate(defects)
            )
            zero = system.domain.complexes(0)
            disks = [
                zero.add_error(drift.upper()) for drift in system.drifts([zero] * size, initial)
            ]
            moved = system.constants(disks)
            slack = {j: complexes(moved[j]) for j in units}
        return Constants([weight for weight, _ in window], rows, slack)
