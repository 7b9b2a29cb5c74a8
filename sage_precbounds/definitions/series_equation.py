"""The differential equation of the series of a sequence (Lemma "Series of a recurrence")."""

from __future__ import annotations

from .._sage import Polynomial
from ..equations.differential import DifferentialEquation
from ..equations.initial import solve
from ..equations.problem import Names
from ..reduction.integrals import series_operator
from .definition import Derived
from .finishing import derived_problem


def series_sides(derived: Derived) -> tuple[DifferentialEquation, Polynomial]:
    """Return L and a polynomial r with ``L(y) = r``, for a series over the field of its recurrence.

    The offset is not negative.
    """
    sequence = solve(derived_problem(derived, Names()))
    recurrence = sequence.recurrence
    operator = series_operator(recurrence)
    stop, ring = sequence.head_stop, operator[0].parent()
    series = ring([0] * sequence.offset + sequence.exact_terms(0, stop))
    right = sum(p * series.derivative(j) for j, p in enumerate(operator)).truncate(stop)
    common = right
    for p in operator:
        common = common.gcd(p)
    equation = DifferentialEquation.over(recurrence.field, [p // common for p in operator])
    return equation, right // common * (
        equation.coefficients[-1].lc() / (operator[equation.order] // common).lc()
    )
