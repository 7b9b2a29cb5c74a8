"""A linear equation that is written out, as text or as symbolic relations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ...equations.problem import Posed, Problem
from ...errors import InputError, InputTypeError
from ...formulas.building import relation
from ..definitions.kinds import is_function
from ..definitions.statements import SERIES_VARIABLES, Equality
from ..dialects.holonomic import holonomic_document, is_holonomic
from ..dialects.readings import read_text
from ..terms import read_terms
from ..text.document import Document
from ..text.phrases import SERIES_WORDS
from ..text.statements import Statements, sort_statements
from ..text.symbolic import is_symbolic, states_equation, symbolic_document
from ..values import check_indices
from .differential import differential_problem, posed_equation
from .given import Given
from .recurrence import recurrence_problem

Result = TypeVar("Result")
_GUESS = "call guess_recurrence on them, and pass its result, which stays a guess"
_INDICES = ("n", "m", "k", "j", "i", "N")


def read_written(equation: Any, use: Callable[[Document], Result]) -> Result:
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
    left, right = statements.sides
    equality, variable = Equality((left, right), document.variable), document.variable
    if document.is_differential or variable in _INDICES:
        return statements
    if any(map(SERIES_WORDS.search, document.skipped)) or (
        all(term.children for term in equality.terms)
        and is_function(equality, statements.unknown, SERIES_VARIABLES[:2])
    ):
        raise left.error(f"this is about a function of {variable}, and is no recurrence")
    return statements


def written_problem(
    document: Document, ini: Any, offset: int, valid_from: int | None
) -> tuple[Problem, bool]:
    """Return the problem, and whether its equation is a formula for the general term."""
    statements = _statements(document)
    given = Given(statements, document, ini, offset)
    if document.is_differential:
        check_indices(offset)
        problem = differential_problem(statements, document, given, offset, valid_from)
    else:
        problem = recurrence_problem(statements, document, given, offset or None, valid_from)
    if problem.values is None and ini is not None:
        problem = replace(problem, values={})
    left, right = statements.sides
    is_formula = left.kind == "unknown" and not (right.has_unknown or document.is_differential)
    if is_formula and any(node.kind == "total" for node in right.walk()):
        shown = relation(left, "=", right)  # a sum is a definition, whichever way it is solved
        names = replace(problem.names, definition=str(shown), reading=shown)
        problem = replace(problem, names=names, relation=None)
    return problem.noted(*document.notes, *given.notes), is_formula


def written_posed(document: Document, ini: Any) -> Posed | None:
    """Return a differential equation with its values, or ``None`` for a recurrence."""
    statements = _statements(document)
    if not document.is_differential:
        return None
    given = Given(statements, document, ini, 0)
    posed = posed_equation(statements, document, given)
    return replace(posed, names=replace(posed.names, notes=(*document.notes, *given.notes)))
