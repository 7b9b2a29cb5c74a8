"""The arguments of an entry point, read into a :class:`Problem`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ..definitions.definition import Definition
from ..equations.differential import DifferentialEquation
from ..equations.initial import started_late
from ..equations.problem import (
    Names,
    Posed,
    Problem,
    Sides,
    first_index,
    series_names,
    series_problem,
)
from ..equations.recurrence import Recurrence
from ..errors import InputError, InputTypeError
from ..formulas.tree import within_stack
from .definitions.kinds import is_function
from .definitions.reading import read_definitions
from .definitions.statements import SERIES_VARIABLES, Equality
from .dialects.holonomic import holonomic_document, is_holonomic
from .dialects.readings import read_text
from .operators import is_operator, read_operator
from .relations.differential import differential_problem, posed_equation
from .relations.given import Given
from .relations.recurrence import recurrence_problem
from .terms import read_terms
from .text.document import Document
from .text.phrases import SERIES_WORDS
from .text.statements import Statements, sort_statements
from .text.symbolic import is_symbolic, states_equation, symbolic_document
from .values import read_integer, read_values

Result = TypeVar("Result")
_GUESS = "call guess_recurrence on them, and pass its result, which stays a guess"
_INDICES = ("n", "m", "k", "j", "i", "N")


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
            return _read(equation, lambda found: _written_problem(found, ini, offset, valid_from))
    values = None if ini is None else read_values(ini, offset)
    if isinstance(equation, DifferentialEquation):
        return series_problem(equation, values, offset, valid_from)
    index = str(equation.variable)
    names = Names("a" if index == "u" else "u", index, "x" if index == "z" else "z")
    problem = Problem(equation, values, offset, first_index(equation, offset, valid_from), names)
    return started_late(problem) if valid_from is None else problem


def read_definition(equation: Any, ini: Any = None, offset: Any = 0) -> Definition | None:
    """Read a definition. Return ``None`` for a linear recurrence or differential equation.

    EXAMPLES::

        sage: from sage_precbounds.inputs.reading import read_definition
        sage: definition = read_definition("Expansion of e.g.f. exp(-2x)/(1-x).")
        sage: definition.kind, definition.is_exponential, str(definition.expression)
        ('series', True, 'exp(-2*x)/(1 - x)')
    """
    found = read_definitions(equation, ini, read_integer(offset, "offset"))
    return next(iter(found.values()), None)


def read_differential(equation: Any, ini: Any = None) -> Posed | None:
    """Read a differential equation whose values may stand at any one point.

    Return ``None`` for a recurrence.

    EXAMPLES::

        sage: from sage_precbounds.inputs.reading import read_differential
        sage: posed = read_differential("2*y'' = y/x + 1, y(1) = 0, y'(1) = 1")
        sage: posed.equation, posed.right, posed.values, posed.point
        (2*x*y'' - y = 0, x, {0: 0, 1: 1}, 1)
    """
    if is_operator(equation):
        equation = read_operator(equation)
    if isinstance(equation, Recurrence):
        return None
    if isinstance(equation, DifferentialEquation):
        values = {} if ini is None else read_values(ini, 0)
        zero, names = equation.variable.parent().zero(), series_names(str(equation.variable))
        return Posed(equation, zero, values, None, names, Sides(equation, ()))
    with within_stack():
        return _read(equation, lambda found: _written_posed(found, ini))


def _read(equation: Any, use: Callable[[Document], Result]) -> Result:
    """Return what ``use`` makes of an equation that is written out."""
    if is_holonomic(equation):
        return use(holonomic_document(equation))
    if read_terms(equation):
        raise InputError(f"a list of terms is not an equation; {_GUESS}")
    is_collection = isinstance(equation, list | tuple | set | frozenset)
    items = list(equation) if is_collection else [equation]
    if items and all(isinstance(item, str) for item in items):
        return read_text(";\n".join(items), use)
    if items and all(is_symbolic(item) and states_equation(item) for item in items):
        return use(symbolic_document(items))
    if any(isinstance(item, bool) or type(item).__name__.startswith("Boolean") for item in items):
        raise InputTypeError(
            "a relation was evaluated to True or False before the call; "
            "with SymPy, write Eq(left, right) rather than left == right"
        )
    if is_collection and any(is_symbolic(item) and states_equation(item) for item in items):
        raise InputTypeError("a list must hold only relations, or only texts; pass values as ini")
    if any(map(is_holonomic, items)):
        raise InputTypeError("give one holonomic object alone, such as the function itself")
    if is_collection:
        raise InputTypeError(
            f"a bare list may hold terms or coefficients. For terms, {_GUESS}. For coefficients, "
            "wrap it as Recurrence([p_0, ..., p_s]) or DifferentialEquation([p_0, ..., p_r])"
        )
    raise InputTypeError(
        f"{equation!r:.200} is not an equation; give an operator, a Recurrence, a "
        'DifferentialEquation, a symbolic relation, or text such as "a(n) = n*a(n-1)"'
    )


def _statements(document: Document) -> Statements:
    """Sort the relations of a linear equation. Refuse a generating function, which is none."""
    statements = sort_statements(document)
    left, right = statements.equation.sides
    equality, variable = Equality((left, right), document.variable), document.variable
    if document.is_differential or variable in _INDICES:
        return statements
    if any(map(SERIES_WORDS.search, document.skipped)) or (
        all(term.children for term in equality.terms)
        and is_function(equality, statements.unknown, SERIES_VARIABLES[:2])
    ):
        raise left.error(f"this is about a function of {variable}, and is no recurrence")
    return statements


def _written_problem(document: Document, ini: Any, offset: int, valid_from: int | None) -> Problem:
    statements = _statements(document)
    given = Given(statements, document, ini, offset)
    if document.is_differential:
        problem = differential_problem(statements, document, given, offset, valid_from)
    else:
        problem = recurrence_problem(statements, document, given, offset or None, valid_from)
    if problem.values is None and ini is not None:
        problem = replace(problem, values={})
    return problem.noted(*document.notes, *given.notes)


def _written_posed(document: Document, ini: Any) -> Posed | None:
    statements = _statements(document)
    if not document.is_differential:
        return None
    given = Given(statements, document, ini, 0)
    posed = posed_equation(statements, document, given)
    return replace(posed, names=replace(posed.names, notes=(*document.notes, *given.notes)))
