"""The search for a telescoper and its certificate. Nothing here is a proof.

For each order in turn, the certificate is sought as polynomials times a fixed term, as Zeilberger
and Apagodu do. One value of the index, modulo a prime, finds the order and the monomials that
occur; a single elimination over the polynomials in the index then gives the coefficients.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import comb
from typing import NamedTuple

from ..._sage import QQ, Polynomial, pari
from ...limits import check_limit
from ...progress import report
from ..closure import Effort
from ..dependence import first_dependence
from .cells import INDEX, Linear
from .collecting import aligned, polynomials, windows_of
from .terms import (
    LETTERS,
    SPARE,
    UNIVARIATE,
    Atoms,
    Factor,
    Multivariate,
    ProperTerm,
    common_divisor,
    irreducible_parts,
    multivariate,
    polynomial_term,
    total_degree,
    univariate,
)

_POINT = pari.Mod(1234567890123456789, pari.nextprime(3**38))
#: The most that the degree of a certificate is raised for a cancellation of leading terms.
_RESONANCE = 100
#: The most that the order rises at once.
_LEAP = 4


class Telescoper(NamedTuple):
    """``sum(operator[i](n) * F(n+i, x))`` is the sum over k of ``G_k(n, x + e_k) - G_k(n, x)``.

    ``certificates`` maps each summed variable k to the terms of G_k.
    """

    operator: list[Polynomial]
    certificates: dict[int, list[ProperTerm]]


#: The number of a seed, and the exponents of the monomial that multiplies it.
Unknown = tuple[int, tuple[int, ...]]


def telescoper(
    summand: Sequence[ProperTerm], variables: Sequence[int], effort: Effort
) -> Telescoper:
    """Propose a telescoper for terms with one kernel and the same sequences."""
    shifts: list[list[ProperTerm]] = []
    order = int(len(variables) == 1)
    while True:
        check_limit("order", order, "the order of the telescoper")
        report(f"looking for a telescoper of order {order}")
        shifts += [[term.moved(0, i) for term in summand] for i in range(len(shifts), order + 1)]
        ansatz = _Ansatz(shifts[: order + 1], variables, effort)
        if (found := ansatz.support()) is None:
            order = max(order + 1, min(ansatz.likely_order, order + _LEAP))
            continue
        if found[1] < order:  # the certificate is shorter if it is sought for the right order
            lower = _Ansatz(shifts[: found[1] + 1], variables, effort)
            if (again := lower.support()) is not None:
                return lower.solved(*again)
        return ansatz.solved(*found)


def _step(term: ProperTerm, variable: int, effort: Effort) -> dict[Factor, int]:
    """Return the factors of the quotient of a term with the numerator 1 by the one before it."""
    _, ((after,), (before,)) = aligned([[term.moved(variable, 1)], [term]], effort)
    return after.times(before.power(-1)).factors


def _in_gosper_form(base: ProperTerm, step: dict[Factor, int], variable: int) -> ProperTerm:
    """Divide a term by polynomials, until no zero of its step follows a pole. Update the step."""
    linear = [factor for factor in step if len(factor[1]) == 2]
    for (slopes, zero), (others, pole) in product(linear, repeat=2):
        times = min(step[slopes, zero], -step[others, pole])
        if slopes == others and times > 0:
            gap = (QQ(zero) - QQ(pole)) / slopes[variable]
            if gap > 0 and gap.is_integer():
                check_limit("degree", gap * times, "the degree of a summand")
                forms = (Linear(slopes, j * slopes[variable]) for j in range(gap))
                base = base.with_factors((form, pole, -times) for form in forms)
                step[slopes, zero] -= times
                step[others, pole] += times
    return base


def _monomials(terms: Sequence[ProperTerm]) -> Iterator[Atoms]:
    """Yield the products of terms in the windows that can stand in a certificate."""
    windows, choices = windows_of(terms), []
    constants = [atom for atom in terms[0].atoms if atom[1].is_constant]
    counts = Counter((u, form.slopes) for u, form in terms[0].atoms if not form.is_constant)
    for (known, slopes), times in counts.items():
        order = known.annihilator.recurrence.order
        check_limit("order", comb(order + times, times), "the rank of the summand")
        window = [(known, Linear(slopes, windows[known, slopes] + j)) for j in range(order)]
        choices.append(combinations_with_replacement(window, times))
    for rank, parts in enumerate(product(*choices)):
        check_limit("order", rank, "the rank of the summand")
        yield tuple(sorted([*constants, *(atom for part in parts for atom in part)]))


class _Ansatz:
    """The linear system for one order. A certificate is a sum of polynomials times ``seeds``.

    A vector of polynomials in the summed variables is packed into one polynomial in ``SPARE``,
    whose exponents go by total degree.
    """

    def __init__(
        self, shifts: list[list[ProperTerm]], variables: Sequence[int], effort: Effort
    ) -> None:
        self._variables, self._effort, self._order = variables, effort, len(shifts) - 1
        base, _ = aligned(shifts, effort)
        base = base._replace(factors={f: e for f, e in base.factors.items() if e < 0})
        monomials = list(_monomials([term for terms in shifts for term in terms]))
        self._is_simple = len(variables) == 1 and not windows_of(shifts[0])
        self.seeds: list[tuple[int, ProperTerm]] = []
        for variable in variables:
            step = _step(base, variable, effort)
            if len(variables) == 1:
                base = _in_gosper_form(base, step, variable)
            poles = {f: -e for f, e in step.items() if e < 0}
            seed = base.times(ProperTerm(factors=poles).moved(variable, -1))
            self.seeds += [(variable, seed._replace(atoms=atoms)) for atoms in monomials]
        pairs = [[[seed.moved(variable, 1)], [seed]] for variable, seed in self.seeds]
        _, self._rests = aligned([*(side for pair in pairs for side in pair), *shifts], effort)
        self._places = {t.atoms: None for terms in self._rests for t in terms}
        self._weights: list[int] = []
        #: What the degrees in Gosper's equation let one expect.
        self.likely_order = 0

    def _packed(self, vector: dict[Atoms, Multivariate]) -> Multivariate:
        letters = [LETTERS[i] for i in self._variables]
        powers, total = [SPARE**weight for weight in self._weights], 0 * SPARE
        for place, atoms in enumerate(self._places):
            if atoms in vector:
                total += vector[atoms].substvec(letters, powers) * SPARE**place
        return total

    def _row(self, unknown: Unknown, packed: list[Multivariate]) -> Multivariate:
        """Return the difference of one monomial times one seed."""
        seed, exponents = unknown
        position = self._variables.index(self.seeds[seed][0])
        weight, exponent = self._weights[position], exponents[position]
        rest = sum(w * e for w, e in zip(self._weights, exponents, strict=True)) - weight * exponent
        after, before = packed[2 * seed : 2 * seed + 2]
        power = SPARE**weight
        return (after * (power + 1) ** exponent - before * power**exponent) * SPARE**rest

    def _degrees(self, vectors: list[dict[Atoms, Multivariate]]) -> tuple[list[int], int]:
        """Return the degree to allow before each seed, and the degree of the system."""
        sizes = [
            max((total_degree(p, self._variables) for p in vector.values()), default=0)
            for vector in vectors
        ]
        goal, degrees = max(sizes[2 * len(self.seeds) :]), []
        for seed in range(len(self.seeds)):
            slack = 1 if self._is_simple else 1 + self._order // 2
            degrees.append(max(goal - sizes[2 * seed + 1] + slack, 0))
        self.likely_order = max(sizes[:2]) * self._is_simple
        if self._is_simple and sizes[0] == sizes[1] > 0:
            letter, top = LETTERS[self._variables[0]], sizes[0]
            (after,), (before,) = (vector.values() for vector in vectors[:2])
            if after.polcoef(top, letter) == before.polcoef(top, letter):
                root = (before - after).polcoef(top - 1, letter) / after.polcoef(top, letter)
                root = int((root + 0 * _POINT).simplify().lift())
                self.likely_order -= 1
                degrees = [max(degrees[0], root if root <= _RESONANCE else 0)]
        tops = (d + max(sizes[2 * seed : 2 * seed + 2]) for seed, d in enumerate(degrees))
        return degrees, max([goal, *tops])

    def support(self) -> tuple[list[Unknown], int] | None:
        """Return the unknowns and the order of a solution at one index, if there is one."""
        vectors = [polynomials(rests, self._effort, _POINT) for rests in self._rests]
        degrees, top = self._degrees(vectors)
        depth, rank = len(self._variables), len(self._places)
        width = sum(comb(degree + depth, depth) for degree in degrees) + self._order + 1
        height = rank * (top + 1) * ((top + 1) ** (depth - 1) + (top + 2) ** (depth - 2) // 1)
        self._effort.spend(width * (2 + height / 100 + width * height / 30000))
        self._effort.foresee((self._order + 1) * rank * top**3 // 100)
        lower = [0, *((top + 1) ** j for j in range(depth - 1))]
        self._weights = [rank * ((top + 1) ** (depth - 1) + w) for w in lower]
        unknowns = [
            (seed, tuple(chosen.count(j) for j in range(depth)))
            for degree in range(max(degrees, default=0) + 1)
            for seed in range(len(self.seeds))
            if degree <= degrees[seed]
            for chosen in combinations_with_replacement(range(depth), degree)
        ]
        packed = list(map(self._packed, vectors))
        rows = [*(self._row(u, packed) for u in unknowns), *packed[2 * len(self.seeds) :]]
        length = max(self._weights) * top + rank + 1
        matrix = pari.matconcat([row.Colrev(length) for row in rows]) * _POINT
        for solution in matrix.matker():
            used = [i for i, entry in enumerate(solution.lift()) if entry != 0]
            if used[-1] >= len(unknowns):
                return [unknowns[i] for i in used if i < len(unknowns)], used[-1] - len(unknowns)
        return None

    def solved(self, unknowns: list[Unknown], order: int) -> Telescoper:
        """Solve the system over the polynomials in the index."""
        rests = self._rests[: 2 * len(self.seeds) + order + 1]
        packed = [self._packed(polynomials(terms, self._effort)) for terms in rests]
        rows = [*(self._row(u, packed) for u in unknowns), *packed[2 * len(self.seeds) :]]
        weights = _relation(rows, len(unknowns), self._is_simple, self._effort)
        multiples = list(map(univariate, weights[len(unknowns) :]))
        operator = _primitive(multiples)
        common = multiples[-1] // operator[-1]
        numerators = [pari(0)] * len(self.seeds)
        for (seed, exponents), weight in zip(unknowns, weights, strict=False):
            for variable, exponent in zip(self._variables, exponents, strict=True):
                weight *= LETTERS[variable] ** exponent
            numerators[seed] -= weight
        certificates: dict[int, list[ProperTerm]] = {variable: [] for variable in self._variables}
        for (variable, base), numerator in zip(self.seeds, numerators, strict=True):
            certificates[variable] += [base.times(term) for term in _divided(numerator, common)]
        return Telescoper(operator, certificates)


def _divided(numerator: Multivariate, divisor: Polynomial) -> list[ProperTerm]:
    """Return the quotient of a polynomial by one in the index."""
    if numerator == 0:
        return []
    content = numerator.simplify()
    while content.type() == "t_POL" and content.variable() != LETTERS[0]:
        content = content.content().simplify()
    shared = divisor.gcd(univariate(content))
    rest = divisor // shared
    unit, parts = irreducible_parts(rest) if rest.degree() else (rest[0], [])
    (term,) = polynomial_term(numerator / multivariate(INDEX, shared.list()))
    return [term.scaled(~unit).with_factors((INDEX, q, -e) for q, e in parts)]


def _relation(
    rows: list[Multivariate], free: int, is_triangular: bool, effort: Effort
) -> list[Multivariate]:
    """Return the relation between some packed rows, of which the first ``free`` are independent.

    Each row carries, in its lowest coefficients, the multiples of the given rows that it holds.
    Those of the pivots are only worked out for the one combination that is 0.
    """
    size, letter = len(rows), LETTERS[0]
    pivots: dict[int, Multivariate] = {}
    left, unit = [], SPARE**size

    def eliminated(row: Multivariate, degree: int, pivot: Multivariate) -> Multivariate:
        entry, lead = row.polcoef(degree, SPARE), pivot.pollead(SPARE)
        if entry == 0:
            return row
        effort.spend(1 + (row.sizeword() + pivot.sizeword() * len(entry.Vec()) / 2) / 1000)
        common = lead.gcd(entry)
        return row * (lead / common) - pivot * (entry / common)

    def remainder(row: Multivariate, by: dict[int, Multivariate]) -> Multivariate:
        for degree in sorted(by, reverse=True):
            row = eliminated(row, degree, by[degree])
        return row

    for position, row in enumerate(rows):
        row = row * unit + SPARE**position
        while position < free and (degree := int(row.poldegree(SPARE))) in pivots:
            row = eliminated(row, degree, pivots[degree])
        if position < free and (is_triangular or row.pollead(SPARE).poldegree(letter) == 0):
            pivots[degree] = row
        else:
            left.append(row)
    bare = {degree: pivot - pivot % unit for degree, pivot in pivots.items()}
    rests = [remainder(row - row % unit + 1, bare).Vecrev() for row in left]
    vectors = ({i: univariate(c) for i, c in enumerate(rest) if i and c != 0} for rest in rests)
    weights = first_dependence(vectors, UNIVARIATE)
    assert weights is not None
    weights = _primitive([w * univariate(rest[0]) for w, rest in zip(weights, rests, strict=False)])
    total = sum(multivariate(INDEX, w.list()) * row for w, row in zip(weights, left, strict=False))
    return list(remainder(total, pivots).Vecrev(size))


def _primitive(operator: list[Polynomial]) -> list[Polynomial]:
    """Scale some polynomials to coprime integer coefficients, the last of them positive."""
    common = common_divisor(operator)
    operator = [p // common for p in operator]
    content = abs(common_divisor(c for p in operator for c in p.list()))
    return [p * (operator[-1].leading_coefficient().sign() / content) for p in operator]
