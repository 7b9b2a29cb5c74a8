"""The problem that a written differential equation states."""

from __future__ import annotations

from dataclasses import replace

from ..._sage import Polynomial
from ...equations.coefficients import over_common_denominator
from ...equations.differential import DifferentialEquation
from ...equations.problem import Forcing, Problem, series_problem
from ...limits import check_limit
from ...numbers.values import Value
from ..text.linear import FormReader
from ..text.statements import Statements


def _homogeneous(left: list[Polynomial], right: Polynomial) -> list[Polynomial]:
    """Return ``(right * D - right') * left``, which turns ``left(y) = right`` into 0."""
    zero = right.parent().zero()
    return [
        right * (p.derivative() + lower) - right.derivative() * p
        for p, lower in zip([*left, zero], [zero, *left], strict=True)
    ]


def differential_problem(
    statements: Statements,
    variable: str,
    values: dict[int, Value] | None,
    offset: int,
    valid_from: int | None,
) -> Problem:
    """Build the problem. See Lemma "Rational right side" in ``inhomogeneous.rst``."""
    tree = statements.difference
    reader = FormReader(tree, variable, True)
    factors = {slot: factor for (slot, _), factor in reader.read(tree).terms.items()}
    orders = [slot for slot in factors if slot is not None]
    if not orders:
        raise tree.error("the unknown cancels out, so the equation is zero or false; correct it")
    check_limit("order", max(orders), "the order of the equation")
    zero, field = reader.n.parent().zero(), reader.field
    (rest, *left), _ = over_common_denominator(
        [factors.get(slot, zero) for slot in (None, *range(max(orders) + 1))]
    )
    equation = DifferentialEquation.over(field, left)
    problem = series_problem(equation, values, offset, valid_from)
    names = replace(problem.names, variable=variable)
    if names.sequence == statements.unknown:
        names = replace(names, sequence="c")
    problem = replace(problem, names=names, reading=str(statements.equation))
    if not rest:
        return problem

    # Both equations were scaled on the way, and the right side has to follow.
    lag, last = equation.lag, problem.recurrence.coefficients[-1]
    step = problem.recurrence.order - lag
    source = max(j for j, p in enumerate(left) if j >= step and p[j - step])
    right = -rest * (last.leading_coefficient() / left[source][source - step])
    lowest = 0 if valid_from is None else max(valid_from, 0)
    for power in range(lowest, min(problem.valid_from + lag, right.degree() + 1)):
        if right[power]:
            raise tree.error(
                f"no power series from {variable}^{offset} on solves this equation: once its "
                f"denominators are cleared, only its right side has a term in {variable}^{power}"
            )

    def value(n: int) -> object:
        return field.number(right[n + lag] if n + lag >= 0 else 0)

    return replace(
        problem,
        forcing=Forcing(value, problem.recurrence, int(right.degree()) + 1 - lag),
        differential=DifferentialEquation.over(field, _homogeneous(left, right)),
    )
