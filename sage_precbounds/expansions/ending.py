"""Formal solutions that end, and so are true solutions (Lemma "Series that end")."""

from __future__ import annotations

from math import prod

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, PolynomialRing, Rational, matrix
from ..equations.recurrence import Recurrence
from ..equations.sequence import PRecursiveSequence
from ..formal.families import Family
from ..levinson.theorem import dot
from .constants import Constants
from .listing import ExactSeries, Listing
from .statement import Part

#: A polynomial of a higher degree is not looked for.
_HIGHEST_DEGREE = 60


def _solves(recurrence: Recurrence, family: Family, part: Part) -> bool:
    """Decide whether a part, n!^kappa * root^n times a Laurent polynomial, is a solution."""
    if any(logs or power not in ZZ for power, logs, _ in part.series):
        return False
    ring = PolynomialRing(family.field.ring, "n")
    n, kappa, exponent = ring.gen(), int(part.kappa), int(ZZ(part.exponent))
    poles = max(int(part.series[-1][0]) - exponent, 0)
    numerator = ring({exponent + poles - int(power): a for power, _, a in part.series})
    shifts, total = range(recurrence.order + 1), ring.zero()
    for k, polynomial in enumerate(recurrence.coefficients):
        # All is multiplied by the denominators of the powers, and of the factorials.
        factors = [(n + j) ** poles for j in shifts if poles and j != k]
        factors += [(n + j) ** abs(kappa) for j in shifts[1:] if kappa and (j <= k) == (kappa > 0)]
        included = ring([family.include(c) for c in polynomial.list()])
        total += prod(factors, start=included * numerator(n + k) * part.root**k)
    return not total


def whole_solutions(series: ExactSeries, order: Rational | int) -> Listing | None:
    """List the members that are not absent in full, if all their series are seen to end."""
    basis = series.basis
    ranking = basis.ranking
    present = {j: m for j, m in enumerate(basis.members) if not basis.absent[j]}
    if ranking.circle.kappa not in ZZ or any(
        member.logs or member.family.stretched or member.family.exponent not in ZZ
        for member in present.values()
    ):
        return None
    units = {}
    for j, member in present.items():
        degree = min(ZZ(member.family.exponent), _HIGHEST_DEGREE)
        stop = max(degree, series.level(j) + order) + 1
        is_monomial = ranking.recurrence.degree == 0
        units[j] = series.unit(j, series.level(j) + 1 if is_monomial else QQ(stop))
        if not (is_monomial or _solves(ranking.recurrence, member.family, units[j])):
            return None
    return Listing(series, units, {})


def closed_constants(sequence: PRecursiveSequence, listing: Listing, bits: int) -> Constants:
    """Return the constants of a recurrence with constant coefficients (Lemma "Cofactor")."""
    basis, first = listing.series.basis, max(sequence.anchor, 0)
    precision = bits + 64 + 8 * sequence.recurrence.order + 4 * first.bit_length()
    window, complexes = sequence.window(first, precision), ComplexBallField(precision)
    rows: list[dict[int, ComplexBall]] = [{} for _ in window]
    for family in {basis.members[j].family for j in listing.units}:
        count, ring = len(family.levels), PolynomialRing(family.field.ring, "x")
        whole = ring([family.include(p[0]) for p in sequence.recurrence.coefficients])
        exact = whole // ring([-family.root, 1]) ** count
        cofactor = [family.field.ball(c, precision) for c in exact.list()]
        root = family.field.ball(family.root, precision)
        indices = range(first, first + sequence.recurrence.order)
        solutions = [[root**n * n**power for n in indices] for power in range(count)]

        images = [[dot(cofactor, terms[i:]) for terms in solutions] for i in range(count)]
        inverse = ~matrix(complexes, images)
        for row, (_, terms) in zip(rows, window, strict=True):
            image = [dot(cofactor, terms[i:]) for i in range(count)]
            for j, unit in listing.units.items():
                if basis.members[j].family is family:
                    row[j] = dot(inverse.row(int(ZZ(unit.exponent))).list(), image)
    return Constants(
        [weight for weight, _ in window], rows, dict.fromkeys(listing.units, complexes(0))
    )
