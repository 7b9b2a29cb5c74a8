"""Sums of terms, brought over common hypergeometric factors (Lemma "Collecting")."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from math import comb
from typing import Any, TypeAlias

from ..._sage import QQ, pari
from ...limits import check_limit
from ..closure import Effort
from .cells import FLAT, Linear, Slopes
from .terms import (
    LETTERS,
    UNIVARIATE,
    Atoms,
    Factor,
    KnownSequence,
    Multivariate,
    ProperTerm,
    common_divisor,
    expanded,
    factor_at,
    irreducible_parts,
    multivariate,
)

#: The least constant in an argument, for each sequence and slopes.
Windows: TypeAlias = dict[tuple[KnownSequence, Slopes], int]


def kernel_of(term: ProperTerm) -> Hashable:
    """Return what two terms share if their quotient is rational, but for their sequences."""
    exponents: dict[Any, int] = {}
    for form, exponent in term.gammas.items():
        key = form.slopes, form.fraction
        exponents[key] = exponents.get(key, 0) + exponent
    constants = tuple(atom for atom in term.atoms if atom[1].is_constant)
    return term.bases, frozenset(item for item in exponents.items() if item[1]), constants


def grouped(items: Iterable[Any], key: Callable[[Any], Hashable]) -> list[list[Any]]:
    """Return the items of each key."""
    groups: dict[Hashable, list[Any]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def windows_of(terms: Iterable[ProperTerm]) -> Windows:
    """Return where the windows of the sequences of some terms start."""
    windows: Windows = {}
    for known, (slopes, constant) in (atom for term in terms for atom in term.atoms):
        if slopes != FLAT:
            windows[known, slopes] = min(constant, windows.get((known, slopes), constant))
    return windows


@lru_cache(256)
def _in_window(
    known: KnownSequence, distance: int
) -> tuple[list[Any], list[tuple[tuple[int, ...], int]]]:
    """Write u(n + distance) in u(n), u(n+1), ...: numerators, and a factored denominator."""
    *others, last = (UNIVARIATE(p.list()) for p in known.annihilator.recurrence.coefficients)
    n, order = UNIVARIATE.gen(), len(others)
    row, bottom = [UNIVARIATE(int(j == distance)) for j in range(distance + 1)], UNIVARIATE.one()
    while len(row) > order:
        weight, at = row.pop(), n + len(row) - order
        row, bottom = [entry * last(at) for entry in row], bottom * last(at)
        for j, p in enumerate(others, len(row) - order):
            row[j] -= weight * p(at)
    common = common_divisor([bottom, *row])
    unit, parts = irreducible_parts(bottom // common)
    return [entry // common / unit for entry in row], parts


def _rewritten(term: ProperTerm, windows: Windows, effort: Effort) -> list[ProperTerm]:
    """Write each sequence in the terms of its window, by its recurrence."""
    if not term.atoms:
        return [term]
    result = [term._replace(atoms=())]
    for known, form in term.atoms:
        start = Linear(form.slopes, windows.get((known, form.slopes), form.constant))
        distance, recurrence = form.constant - start.constant, known.annihilator.recurrence
        if form.is_constant or distance < recurrence.order:
            choices = [ProperTerm(atoms=((known, form),))]
        else:
            check_limit("degree", distance * recurrence.degree, "the degree of a summand")
            effort.spend(distance * (recurrence.order + recurrence.degree))
            row, parts = _in_window(known, distance)
            bottom = ProperTerm().with_factors((start, q, -e) for q, e in parts)
            choices = [
                bottom.scaled(~QQ(p.denominator()))._replace(
                    numerator=multivariate(start, p.numerator().list()),
                    atoms=((known, start.plus(j)),),
                )
                for j, p in enumerate(row)
                if p
            ]
        effort.spend(len(result) * len(choices))
        result = [first.times(second) for first in result for second in choices]
    return result


def aligned(
    sums: Sequence[Sequence[ProperTerm]], effort: Effort
) -> tuple[ProperTerm, list[list[ProperTerm]]]:
    """Return a common factor of some sums of terms of one kernel, and what multiplies it in each.

    What is left is an integer times a polynomial times terms in the windows of the sequences.
    """
    terms = [term for terms in sums for term in terms]
    windows, lowest = windows_of(terms), dict[Any, Linear]()
    for form in (form for term in terms for form in term.gammas):
        key = form.slopes, form.fraction
        lowest[key] = min(form, lowest.get(key, form))

    # For each class, the factors of the Pochhammer symbols from its least form, with their scales.
    rises: dict[Any, tuple[list[Any], list[Factor]]] = {key: ([QQ.one()], []) for key in lowest}

    def lowered(term: ProperTerm) -> ProperTerm:
        scale, exponents = term.scale, dict(term.factors)
        for form, e in term.gammas.items():
            low, (scales, factors) = lowest[key := (form.slopes, form.fraction)], rises[key]
            length = int(form.constant - low.constant)
            if not length:
                continue
            if length > len(factors):
                check_limit("degree", length // 4, "the degree of a summand")
            effort.spend(1 + length / 20)
            while len(factors) < length:
                number, factor = factor_at(low.plus(len(factors)))
                scales.append(scales[-1] * number)
                factors.append(factor)
            scale *= scales[length] ** e
            for factor in factors[:length]:
                exponents[factor] = exponents.get(factor, 0) + e
        kept = {factor: e for factor, e in exponents.items() if e}
        return ProperTerm(scale, term.numerator, kept, atoms=term.atoms)

    rests = [
        [new for term in map(lowered, terms) for new in _rewritten(term, windows, effort)]
        for terms in sums
    ]
    every = [term for terms in rests for term in terms] or [ProperTerm()]
    keys = {factor: None for term in every for factor in term.factors}
    least = {f: e for f in keys if (e := min([term.factors.get(f, 0) for term in every]))}
    common = ProperTerm(abs(common_divisor(term.scale for term in every)), factors=least)
    inverse = common.power(-1)
    gammas = ((lowest[f.slopes, f.fraction], e) for f, e in terms[0].gammas.items())
    base = common._replace(bases=terms[0].bases).with_gammas(gammas)
    return base, [[term.times(inverse) for term in terms] for terms in rests]


def polynomials(
    rests: Iterable[ProperTerm], effort: Effort, index: Multivariate | None = None
) -> dict[Atoms, Multivariate]:
    """Expand and add what :func:`aligned` leaves, at a value of variable 0 if one is given."""
    result: dict[Atoms, Multivariate] = {}
    letter = LETTERS[0]
    for term in rests:
        product, parts = term.numerator, [(expanded(f), e) for f, e in term.factors.items()]
        if index is not None:
            product = product.subst(letter, index)
            parts = [(part.subst(letter, index), e) for part, e in parts]
        degree = sum((len(q) - 1) * e for (_, q), e in term.factors.items())
        if degree > 8:
            _pay(term, degree, effort, index is not None)
        rest = pari(term.scale)
        for part, exponent in parts:
            rest *= part if exponent == 1 else part**exponent
        effort.spend(1 + len(parts) / 4)
        result[term.atoms] = result.get(term.atoms, 0) + product * rest
    return {atoms: p for atoms, p in result.items() if p != 0}


def _pay(term: ProperTerm, degree: int, effort: Effort, is_modular: bool) -> None:
    """Count the work of expanding the factors of a term."""
    check_limit("degree", degree // 4, "the degree of a summand")
    used = {i for slopes, _ in term.factors for i, a in enumerate(slopes) if a and i >= is_modular}
    used = used or {1}
    size = comb(
        degree + max(int(term.numerator.poldegree(LETTERS[i])) for i in used) + len(used), len(used)
    )
    effort.spend(size * degree * (1 + degree / 100) / 600)


def collected(terms: Sequence[ProperTerm], effort: Effort) -> list[ProperTerm]:
    """Add up the terms that differ by a rational factor.

    The result has the value of the sum, and is regular, wherever all the terms are regular.
    """
    result = []
    for group in grouped(terms, kernel_of):
        base, (rests,) = aligned([group], effort)
        for atoms, polynomial in polynomials(rests, effort).items():
            content = QQ(polynomial.content(1))
            numerator = (polynomial / content).simplify()
            result.append(base.scaled(content)._replace(numerator=numerator, atoms=atoms))
    return result
