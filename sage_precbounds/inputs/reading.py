"""The arguments of an entry point, read into a :class:`Problem`."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from .._sage import QQ, ZZ, FractionFieldElement, Polynomial
from ..equations.coefficients import clear_denominators, polynomial_ring
from ..equations.differential import DifferentialEquation
from ..equations.problem import Names, Problem, first_index, series_problem
from ..equations.recurrence import Recurrence
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.values import Value
from .operators import is_operator, read_operator
from .relations.differential import differential_problem
from .relations.given import gather_values
from .relations.recurrence import recurrence_problem
from .text.clauses import parse_document, parse_function
from .text.linear import FormReader
from .text.statements import sort_statements
from .text.symbolic import is_symbolic, states_equation, symbolic_document, to_tree
from .text.tree import Document, within_stack
from .values import read_integer, read_values


def read_problem(
    equation: Any, ini: Any = None, offset: Any = 0, valid_from: Any = None
) -> Problem:
    """Read any supported kind of equation with its initial values.

    EXAMPLES::

        sage: from sage_precbounds.inputs.reading import read_problem
        sage: read_problem("c_{k+1} = 2(2k+1)c_k/(k+2), c_1 = 1").reading
        'c(k+1) = 2*(2*k + 1)*c(k)/(k + 2) for k >= 1'
    """
    offset = read_integer(offset, "offset")
    if valid_from is not None:
        valid_from = read_integer(valid_from, "valid_from")
    if is_operator(equation):
        equation = read_operator(equation)
    if not isinstance(equation, Recurrence | DifferentialEquation):
        with within_stack():
            return _written_problem(_document(equation), ini, offset, valid_from)
    values = None if ini is None else read_values(ini, offset)
    if isinstance(equation, DifferentialEquation):
        return series_problem(equation, values, offset, valid_from)
    index = str(equation.variable)
    names = Names("a" if index == "u" else "u", index, "x" if index == "z" else "z")
    return Problem(equation, values, offset, first_index(equation, offset, valid_from), names)


def _document(equation: Any) -> Document:
    is_collection = isinstance(equation, list | tuple | set | frozenset)
    items = list(equation) if is_collection else [equation]
    if items and all(isinstance(item, str) for item in items):
        return parse_document(";\n".join(items))
    if items and all(is_symbolic(item) and states_equation(item) for item in items):
        return symbolic_document(items)
    if any(isinstance(item, bool) or type(item).__name__.startswith("Boolean") for item in items):
        raise InputTypeError(
            "a relation was evaluated to True or False before the call; "
            "with SymPy, write Eq(left, right) rather than left == right"
        )
    if is_collection and any(is_symbolic(item) and states_equation(item) for item in items):
        raise InputTypeError("a list must hold only relations, or only texts; pass values as ini")
    if is_collection:
        raise InputTypeError(
            "a list of coefficients does not say which kind of equation it is; wrap it as "
            "Recurrence([p_0, ..., p_s]) or DifferentialEquation([p_0, ..., p_r])"
        )
    raise InputTypeError(
        f"{equation!r:.200} is not an equation; give an operator, a Recurrence, a "
        'DifferentialEquation, a symbolic relation, or text such as "a(n) = n*a(n-1)"'
    )


def _written_problem(document: Document, ini: Any, offset: int, valid_from: int | None) -> Problem:
    statements = sort_statements(document)
    found, by_index = gather_values(statements, document, ini, offset)
    values = found if found or ini is not None else None
    if not document.is_differential:
        return recurrence_problem(statements, document, values, offset or None, valid_from)
    problem = differential_problem(statements, document.variable, values, offset, valid_from)
    if by_index:
        return problem
    return replace(problem, names=replace(problem.names, function=statements.unknown))


def is_rational_function(item: Any) -> bool:
    """Whether ``majorant`` is to take this as a function, rather than as an equation."""
    if isinstance(item, str):
        return not any(sign in item for sign in "=≔") and "\\coloneqq" not in item
    if is_symbolic(item):
        with within_stack():
            return not states_equation(item)
    if is_operator(item) or isinstance(item, bool):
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
        tree = parse_function(item) if isinstance(item, str) else to_tree(item)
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

        sage: from sage_precbounds.inputs.reading import rational_problem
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
    names = Names("c" if variable == "u" else "u", "k" if variable == "n" else "n", variable)
    ring = polynomial_ring(field, names.index)
    recurrence = Recurrence.over(field, [ring(c) for c in reversed(denominator.list())])
    return Problem(recurrence, values, 0, stop - order, names)
