"""From a problem to its solution of slowest growth: check that it has one, and the values."""

from __future__ import annotations

from .._sage import QQ, ZZ, ComplexBallField
from ..equations.initial import last_singular_index
from ..equations.problem import Forcing, Problem
from ..equations.recurrence import Recurrence
from ..errors import InputError
from ..limits import check_limit
from ..numbers.values import Value
from .scale import RightSideScale
from .sequence import RecessiveSequence

_PRECISION = 256
_COMPLEXES = ComplexBallField(_PRECISION)


def recessive_solution(problem: Problem) -> RecessiveSequence:
    """Return the slowest solution, scaled by the first value that is surely not zero."""
    names, offset, values = problem.names, problem.offset, problem.values or {}
    if not values and not problem.forcing:
        raise InputError(
            f"{names.initial_value(offset)} is missing: recessive=True needs one value to scale by"
        )
    if min(values, default=offset) < offset:
        raise InputError(
            f"{names.term(min(values))} is given, but the sequence starts at index {offset}; "
            f"pass offset={min(values)}"
        )
    gap = max(values, default=offset) - offset
    check_limit("singular_index", gap, "the gap before the last given value")
    reached = _reversible_from(problem.recurrence, problem.valid_from)
    if reached > offset:
        raise InputError(
            f"the equation does not give {names.term(reached - 1)} from the later terms, "
            f"so no single solution is the slowest; start the sequence at offset={reached}"
        )
    _check_nothing_before_offset(problem)
    index = min(
        values, key=lambda i: (values[i].ball(_PRECISION).contains_zero(), i), default=offset
    )
    if problem.forcing:
        sequence = _scaled_by_right_side(problem, problem.forcing, index)
    else:
        sequence = RecessiveSequence(
            problem.recurrence.reduced(), offset, index, values[index], names
        )
    for other, value in values.items():
        if not value.ball(_PRECISION).overlaps(_COMPLEXES(sequence[other])):
            scale = "the right side" if problem.forcing else names.term(index)
            raise InputError(
                f"{names.term(other)} = {value!r} contradicts the solution of slowest growth: "
                f"{scale} fixes its scale, and gives {sequence[other]}; leave that value out, "
                "or give a ball that contains the true one"
            )
    return sequence


def _reversible_from(recurrence: Recurrence, first: int) -> int:
    """Return the first index from which a recurrence, valid from ``first``, runs backward."""
    last_singular_index(recurrence, first)
    roots = recurrence.field.integer_roots(recurrence.coefficients[recurrence.valuation])
    return max([first, *(root + 1 for root in roots)]) + recurrence.valuation


def _check_nothing_before_offset(problem: Problem) -> None:
    """Refuse equations that tie the first terms together: balls could not prove that they hold."""
    recurrence, first = problem.recurrence, problem.offset - problem.recurrence.valuation
    for n in range(problem.valid_from, first):
        involved = recurrence.coefficients[problem.offset - n :]
        if any(p(ZZ(n)) for p in involved) or (problem.forcing and problem.forcing.value(n)):
            raise InputError(
                "the equation puts a condition on the first terms, which its solution of slowest "
                "growth for large n need not meet; drop recessive=True, or pass "
                f"valid_from={first + problem.lag} to drop the condition"
            )


def _scaled_by_right_side(problem: Problem, forcing: Forcing, index: int) -> RecessiveSequence:
    """Return the slowest solution of an inhomogeneous recurrence (Lemma "Right side")."""
    recurrence, offset, names = problem.recurrence, problem.offset, problem.names
    multiple = forcing.multiple.reduced()
    if multiple.order == recurrence.order - recurrence.valuation + 1:
        reached = _reversible_from(forcing.multiple, max(forcing.since, problem.valid_from))
        if reached > offset:
            raise InputError(
                "recessive=True needs a right side that is one nonzero hypergeometric term from "
                f"the first index on; start the sequence at offset={reached}"
            )
        # No solution vanishes at that many indices in a row.
        for pivot in range(index, index + multiple.order):
            unit = RecessiveSequence(multiple, offset, pivot, Value(QQ.one()), names)
            if not unit.can_scale:
                continue
            n = last_singular_index(recurrence, max(unit.anchor, forcing.since)) + 1
            scale = RightSideScale(unit, recurrence, n, forcing.value(n))
            if not scale.ball(_PRECISION).is_nonzero():
                break
            return RecessiveSequence(
                multiple, offset, pivot, Value(parts=((QQ.one(), scale),)), names
            )
    raise InputError(
        "no single slowest solution could be proved: with a right side, that needs one "
        "hypergeometric term, and a solution slower than all those without the right side; "
        "drop recessive=True and give all the initial values"
    )
