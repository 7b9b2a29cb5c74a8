"""From a problem to its solution of slowest growth: check that it has one, and the values."""

from __future__ import annotations

from .._sage import QQ, ZZ, ComplexBallField
from ..equations.initial import last_singular_index
from ..equations.problem import Forcing, Problem
from ..equations.recurrence import Recurrence
from ..equations.unrolling import coefficient_rows
from ..errors import InputError
from ..limits import check_limit
from ..numbers.balls import algebraic_ball
from ..numbers.values import BallConstant, Value
from .recessive import RecessiveSequence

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
    _check_reversible(problem, problem.recurrence, problem.valid_from)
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


def _check_reversible(problem: Problem, recurrence: Recurrence, first: int) -> None:
    """Refuse a recurrence, valid from ``first``, that does not give each term from later ones."""
    last_singular_index(recurrence, first)
    roots = recurrence.field.integer_roots(recurrence.coefficients[recurrence.valuation])
    reached = max([first, *(root + 1 for root in roots)]) + recurrence.valuation
    if reached > problem.offset:
        raise InputError(
            f"the equation does not give {problem.names.term(reached - 1)} from the later terms, "
            f"so no single solution is the slowest; start the sequence at offset={reached}"
        )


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
    _check_reversible(problem, forcing.multiple, max(forcing.since, problem.valid_from))
    if multiple.order == recurrence.order - recurrence.valuation + 1:
        unit = RecessiveSequence(multiple, offset, index, Value(QQ.one()), names)
        n = last_singular_index(recurrence, max(unit.anchor, forcing.since)) + 1
        terms = unit.balls(n + recurrence.order + 1, _PRECISION)[n - offset :]
        row = coefficient_rows(recurrence, _PRECISION)(n)
        left = _COMPLEXES(sum(c * term for c, term in zip(row, terms, strict=True)))
        right = algebraic_ball(forcing.value(n), _PRECISION)
        if left.is_nonzero() and right.is_nonzero():
            value = Value(parts=((QQ.one(), BallConstant(right / left)),))
            return RecessiveSequence(multiple, offset, index, value, names)
    raise InputError(
        "no single slowest solution could be proved: with a right side, that needs one "
        "hypergeometric term, and a solution slower than all those without the right side; "
        "drop recessive=True and give all the initial values"
    )
