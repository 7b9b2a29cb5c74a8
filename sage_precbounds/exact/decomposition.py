"""A sequence as a sum of hypergeometric terms on each residue class (Theorem "Closed forms")."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from .._sage import QQ, ZZ, Rational, gcd, matrix, vector
from ..definitions.closure import Annihilator, Occurrence, Summand, annihilator
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..errors import LimitExceeded, NotProved
from ..formal.newton import edges
from ..limits import check_limit
from ..numbers.fields import Exact, Field
from .rational import geometric_terms
from .solutions import SolutionSearch
from .terms import GammaTerm, Overfield, trace

_LARGEST_MODULUS = 30


class Section(NamedTuple):
    """For ``k >= first``, ``columns[j]`` adds up to column j at ``modulus * k + residue``."""

    modulus: int
    residue: int
    first: int
    columns: list[list[GammaTerm]]


def coordinates(field: Field, over: Overfield, element: Exact) -> list[Rational]:
    """Return rationals that fix the sum of the conjugates of an element over ``field``."""
    generator, element = over.include(field.ring.gen()), over.fields[0].ring(element)
    return [trace(element * generator**j) for j in range(field.ring.degree())]


def periods(recurrence: Recurrence) -> list[int]:
    """List the d for which a term with a rational u(n+d)/u(n) may be needed (Lemma "Periods")."""
    found = {1}
    for edge in edges(recurrence):
        ring, listed = edge.characteristic.parent(), edge.characteristic.list()
        for d in range(2, len(listed)):
            if d * edge.kappa in ZZ and gcd([ring(listed[r::d]) for r in range(d)]).degree() > 0:
                found.add(d)
    return sorted(found)


def _combination(
    field: Field, solutions: list[GammaTerm], indices: range, terms: list[Exact]
) -> list[GammaTerm] | None:
    """Return the multiples of some solutions whose sum has these terms, if there are any."""
    unknowns, columns = [], []
    for solution in solutions:
        ring = solution.over.fields[0].ring
        values = [solution.polynomial(ZZ(k)) * solution.shape(k) for k in indices]
        for weight in (ring.gen() ** j for j in range(ring.degree())):
            unknowns.append((solution, weight))
            columns.append(
                [c for x in values for c in coordinates(field, solution.over, weight * x)]
            )
    target = [c for x in terms for c in coordinates(field, Overfield([field]), x)]
    # In the echelon form, the earliest solutions that will do are taken.
    reduced = matrix(QQ, [*columns, vector(QQ, target)]).transpose().echelon_form()
    if len(columns) in reduced.pivots():
        return None
    sums: dict[tuple[int, int], GammaTerm] = {}
    for row, pivot in enumerate(reduced.pivots()):
        solution, weight = unknowns[pivot]
        key, part = (id(solution.over), id(solution.gammas)), solution.polynomial * weight
        earlier = sums[key].polynomial if key in sums else 0
        sums[key] = replace(solution, polynomial=earlier + part * reduced[row, len(columns)])
    return [term for term in sums.values() if term.polynomial]


def _section(
    sequence: ExplicitSequence, modulus: int, residue: int, is_complete: bool
) -> Section | None:
    own, field = Annihilator(sequence.recurrence, sequence.anchor), sequence.field
    if modulus > 1:
        taken = Summand(1, (Occurrence(own, modulus, residue),))
        own = annihilator([taken], -((residue - own.since) // modulus), own.recurrence.field)
    solutions = list(SolutionSearch(own.recurrence, field, own.since, is_complete).terms())
    order = own.recurrence.order
    first = max(own.since + order - 1, 0)
    indices, columns = range(first, first + order), []
    for j in range(len(sequence.columns)):
        known = sequence.exact_terms(j, modulus * indices.stop + residue)
        terms = [known[modulus * k + residue - sequence.offset] for k in indices]
        if (found := _combination(field, solutions, indices, terms)) is not None:
            columns.append(found)
        elif is_complete and sequence.constants and not _is_plain_multiple(sequence, j):
            raise NotProved(
                "no closed form was found, and none is ruled out: that depends on relations "
                "between the initial values, which are not algebraic"
            )
        else:
            return None
    return Section(modulus, residue, first, columns)


def _is_plain_multiple(sequence: ExplicitSequence, column: int) -> bool:
    """Whether the sequence ends as one column, times a number that is not 0."""
    others = (sequence.column(j) for j in range(len(sequence.columns)) if j != column)
    is_nonzero = column == 0 or sequence.constants[column - 1].ball(256).is_nonzero()
    return is_nonzero and all(other.ends_in_zeros for other in others)


def _sections(sequence: ExplicitSequence, modulus: int, is_complete: bool) -> list[Section] | None:
    found = []
    for residue in range(modulus):
        if (section := _section(sequence, modulus, residue, is_complete)) is None:
            return None
        found.append(section)
    return found


def moduli(recurrence: Recurrence) -> Iterator[int]:
    """Yield the moduli that are worth a quick search, the least first."""
    yield 1
    possible = periods(recurrence)
    yield from (m for m in sorted({*possible, math.lcm(*possible)}) if 1 < m <= _LARGEST_MODULUS)


def quick_sections(sequence: ExplicitSequence, tried: Iterable[int]) -> list[Section] | None:
    """Return a proved closed form for one of some moduli. ``None`` proves nothing."""
    columns = range(len(sequence.columns))
    if sequence.ends_in_zeros:
        return [Section(1, 0, sequence.anchor, [[] for _ in columns])]
    recurrence = sequence.recurrence
    height = max(c.height().nbits() for c in recurrence.field.coordinates(recurrence.coefficients))
    bits = abs(sequence.anchor) * (height + recurrence.degree * sequence.anchor.bit_length())
    check_limit("coefficient_bits", bits, "the size of a closed form that starts so far out")
    if recurrence.degree == 0:
        terms = [list(geometric_terms(sequence, j)) for j in columns]
        return [Section(1, 0, sequence.anchor, terms)]
    for modulus in tried:
        try:
            if found := _sections(sequence, modulus, False):
                return found
        except LimitExceeded:
            break
    return None


def sections(sequence: ExplicitSequence) -> list[Section] | None:
    """Return a proved closed form, or ``None`` if it is proved that there is none."""
    if found := quick_sections(sequence, moduli(sequence.recurrence)):
        return found
    modulus = math.lcm(*periods(sequence.recurrence))
    with suppress(NotProved, LimitExceeded):
        if modulus > 1 and (found := _sections(sequence, 1, True)):
            return found
    if modulus > _LARGEST_MODULUS:
        raise NotProved(
            f"no closed form was found, and none is ruled out: it may interlace {modulus} formulas"
        )
    try:
        return _sections(sequence, modulus, True)
    except LimitExceeded as error:
        raise NotProved(f"no closed form was found, and none is ruled out: {error}") from None
