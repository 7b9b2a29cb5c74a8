"""A rational function, read as the problem of its Taylor coefficients."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import Any

from .._sage import QQ, ZZ, FractionFieldElement, Polynomial
from ..equations.coefficients import clear_denominators, polynomial_ring
from ..equations.problem import Problem, series_names
from ..equations.recurrence import Recurrence
from ..errors import InputError
from ..formulas.tree import Node, within_stack
from ..limits import check_limit
from ..numbers.values import Value
from .definitions.kinds import is_rational
from .definitions.reading import read_definitions
from .dialects.holonomic import is_holonomic
from .dialects.readings import is_equation_text
from .forms.reader import FormReader
from .operators import is_operator
from .text.clauses import parse_function
from .text.symbolic import is_symbolic, states_equation, to_tree


def _tree(item: Any) -> Node:
    return parse_function(item) if isinstance(item, str) else to_tree(item)


def is_rational_function(item: Any) -> bool:
    """Whether ``majorant`` is to take this as a function, rather than as an equation."""
    if isinstance(item, str) or is_symbolic(item):
        with within_stack():
            if is_equation_text(item) if isinstance(item, str) else states_equation(item):
                return False
            with suppress(InputError):
                if is_rational(_tree(item)):
                    return True
            return not read_definitions(item)
    if is_operator(item) or is_holonomic(item) or isinstance(item, bool):
        return False
    return (
        isinstance(item, Polynomial | FractionFieldElement | int | Fraction)
        or hasattr(item, "polynomial_construction")
        or hasattr(item, "univariate_polynomial")
        or getattr(item, "parent", tuple)() in (ZZ, QQ)
    )


def read_rational_function(item: Any) -> Any:
    """Return a function given as text or as a symbolic expression as a quotient of polynomials.

    Any other function is returned as it is.
    """
    if not isinstance(item, str) and not is_symbolic(item):
        return item
    with within_stack():
        tree = _tree(item)
        names = [node for node in tree.walk() if node.kind in ("name", "unknown")]
        for node in names:
            if node.kind == "unknown":
                raise node.error("this is neither a rational function nor an equation with =")
            if node.value != names[0].value:
                raise node.error(f"unknown parameter {node.value}; substitute a number for it")
        reader = FormReader(tree, names[0].value if names else "z", True)
        return reader.rational(reader.read(tree))


def rational_problem(function: Any) -> Problem:
    """Return the recurrence with constant coefficients and the first terms of a Taylor series.

    ``function`` is anything that :func:`is_rational_function` accepts.

    EXAMPLES::

        sage: from sage_precbounds.inputs.rational import rational_problem
        sage: problem = rational_problem("x^3/(1 - x - x^2)")
        sage: problem.recurrence, problem.valid_from, problem.values
        (-u(n+2) + u(n+1) + u(n) = 0, 2, {0: 0, 1: 0, 2: 0, 3: 1})
    """
    cleared = clear_denominators([read_rational_function(function), 1], "z")
    field, common = cleared.field, cleared.polynomials[0].gcd(cleared.polynomials[1])
    numerator, denominator = (polynomial // common for polynomial in cleared.polynomials)
    variable, order = denominator.variable_name(), int(denominator.degree())
    if not denominator[0]:
        raise InputError(
            f"{function!s:.200} has a pole at 0, so it has no Taylor series there; "
            f"multiply it by {variable}^{denominator.valuation()}"
        )
    check_limit("order", order, "the degree of the denominator")
    stop = max(int(numerator.degree()) + 1, order)
    head = (numerator * denominator.inverse_series_trunc(stop + 1)).truncate(stop).padded_list(stop)
    values = {k: Value(field.number(c)) for k, c in enumerate(head)}
    names = series_names(variable)
    ring = polynomial_ring(field, names.index)
    recurrence = Recurrence.over(field, [ring(c) for c in reversed(denominator.list())])
    return Problem(recurrence, values, 0, stop - order, names)
