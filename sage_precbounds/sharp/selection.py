"""From a problem to its solution of slowest growth: check that it has one, and the values."""

from __future__ import annotations

from ..equations.initial import last_singular_index
from ..equations.problem import Problem
from ..equations.unrolling import coefficient_rows
from ..errors import InputError
from ..limits import check_limit
from ..numbers.balls import algebraic_ball
from .recessive import RecessiveSequence

_PRECISION = 192


def recessive_solution(problem: Problem) -> RecessiveSequence:
    """Return the slowest solution, scaled by the first value that is surely not zero."""
    names, offset, values = problem.names, problem.offset, problem.values
    if not values:
        raise InputError(
            f"{names.term(offset)} is missing: recessive=True needs one value to scale by"
        )
    if min(values) < offset:
        raise InputError(
            f"{names.term(min(values))} is given, but the sequence starts at index {offset}; "
            f"pass offset={min(values)}"
        )
    check_limit("singular_index", max(values) - offset, "the gap before the last given value")
    _check_reversible(problem)
    index = min(values, key=lambda i: (values[i].ball(_PRECISION).contains_zero(), i))
    sequence = RecessiveSequence(problem.homogeneous.reduced(), offset, index, values[index], names)
    for other, value in values.items():
        if not value.ball(_PRECISION).overlaps(value.ball(_PRECISION).parent()(sequence[other])):
            raise InputError(
                f"{names.term(other)} = {value!r} contradicts the solution of slowest growth with "
                f"{names.term(index)} = {values[index]!r}, which gives {sequence[other]}; give "
                "only one value, or a ball that contains the true one"
            )
    _check_remaining_equations(problem, sequence)
    return sequence


def _check_reversible(problem: Problem) -> None:
    """Refuse an equation that does not give each term from the later ones."""
    recurrence = problem.homogeneous
    first = (
        max(problem.valid_from, problem.forcing.since) if problem.forcing else problem.valid_from
    )
    last_singular_index(recurrence, first)
    roots = recurrence.field.integer_roots(recurrence.coefficients[recurrence.valuation])
    reached = max([first, *(root + 1 for root in roots)]) + recurrence.valuation
    if reached > problem.offset:
        raise InputError(
            f"the equation does not give {problem.names.term(reached - 1)} from the later terms, "
            f"so no single solution is the slowest; start the sequence at offset={reached}"
        )


def _check_remaining_equations(problem: Problem, sequence: RecessiveSequence) -> None:
    """Check what the homogeneous recurrence does not say: a right side, or zeros before offset."""
    recurrence, forcing = problem.recurrence, problem.forcing
    row = coefficient_rows(recurrence, _PRECISION)
    stop = problem.offset + (problem.homogeneous.order if forcing else 0)
    for n in range(problem.valid_from, stop):
        right = forcing.value(n) if forcing else 0
        left = sum(c * sequence[n + k] for k, c in enumerate(row(n)) if n + k >= problem.offset)
        if right is None or (left - algebraic_ball(right, _PRECISION)).contains_zero():
            continue
        if forcing:
            raise InputError(
                f"no solution of slowest growth has {problem.names.term(sequence.index)} = "
                f"{sequence.value!r}: the right side fixes the scale, and this value fails at "
                f"{problem.names.index} = {n + problem.lag}; correct it, or drop recessive=True"
            )
        raise InputError(
            "the slowest solution of the recurrence of the Taylor coefficients does not solve the "
            f"differential equation at {problem.names.variable}^{n + problem.lag}; drop "
            f"recessive=True, or pass valid_from={problem.offset + problem.lag} to allow a "
            "polynomial right side"
        )
