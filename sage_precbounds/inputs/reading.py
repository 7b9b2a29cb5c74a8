"""The arguments of an entry point, read into a :class:`Problem`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

from ..definitions.definition import Definition
from ..definitions.derive import definition_problem, function_problem
from ..equations.differential import DifferentialEquation
from ..equations.initial import solve, started_late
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
from ..errors import InputError, InputTypeError, LimitExceeded, NotProved, warn
from ..formulas.tree import within_stack
from .definitions.reading import is_linear_recurrence, read_definitions
from .definitions.statements import SERIES_VARIABLES
from .operators import is_operator, read_operator
from .relations.reading import read_written, written_posed, written_problem
from .relations.sums import ContradictedSum
from .values import check_indices, read_integer, read_values


class Problems(Mapping[str, Problem]):
    """The problem of each sequence that an input names. All but the first wait to be asked for."""

    def __init__(self, first: Problem, others: Mapping[str, Callable[[], Problem]]) -> None:
        self.first = first
        self._makers = {first.names.sequence: lambda: first}
        self._makers |= {name: cache(make) for name, make in others.items()}

    def __getitem__(self, name: str) -> Problem:
        return self._makers[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)


def read_problem(
    equation: Any,
    ini: Any = None,
    offset: Any = 0,
    valid_from: Any = None,
    as_function: bool = False,
) -> Problem:
    """Read any supported kind of equation or definition, with its initial values.

    With ``as_function``, a generating function stands for itself, whatever its label.

    EXAMPLES::

        sage: from sage_precbounds.inputs.reading import read_problem
        sage: read_problem("c_{k+1} = 2(2k+1)c_k/(k+2), c_1 = 1").reading
        'c(k+1) = 2*(2*k + 1)*c(k)/(k + 2) for k >= 1'
    """
    return read_problems(equation, ini, offset, valid_from, as_function).first


def read_problems(
    equation: Any,
    ini: Any = None,
    offset: Any = 0,
    valid_from: Any = None,
    as_function: bool = False,
) -> Problems:
    """Read as :func:`read_problem` does, and give the other sequences of a definition too.

    What is a linear equation as it stands is read as one. A formula whose closed form leaves a
    term open, such as that of an empty sum, is read as a definition.
    """
    offset = read_integer(offset, "offset")
    if valid_from is not None:
        valid_from = read_integer(valid_from, "valid_from")
    if _is_derivation(equation):
        if ini is not None or offset or valid_from is not None:
            raise InputError(
                "a Derivation has its terms; pass it without ini, offset or valid_from"
            )
        return Problems(equation.problem(), {})
    if is_operator(equation):
        equation = read_operator(equation)
    if isinstance(equation, Recurrence | DifferentialEquation):
        return Problems(_coefficient_problem(equation, ini, offset, valid_from), {})
    derived = partial(_derived, valid_from=valid_from, as_function=as_function)
    try:
        with within_stack():
            use = partial(written_problem, ini=ini, offset=offset, valid_from=valid_from)
            problem, is_formula = read_written(equation, use)
    except (LimitExceeded, ContradictedSum):
        raise
    except (InputError, InputTypeError) as error:
        refusal = error
    else:
        if is_formula and _leaves_terms_open(problem):
            with suppress(InputError, NotProved):
                if definitions := read_definitions(equation, ini, offset):
                    return derived(definitions)
        if is_formula and (index := problem.names.index) in SERIES_VARIABLES[:3]:
            note = f"{index} is read as the index of a sequence; for a function, write G.f.: first"
            problem = problem.noted(note)
            if as_function:
                warn(note)
        return Problems(problem, {})
    definitions = read_definitions(equation, ini, offset)
    if definitions and not is_linear_recurrence(definitions):
        return derived(definitions)
    with suppress(InputError, NotProved):
        if definitions:
            return derived(definitions)
    raise refusal


def _is_derivation(equation: Any) -> bool:
    return callable(getattr(type(equation), "problem", None))


def _coefficient_problem(
    equation: Recurrence | DifferentialEquation, ini: Any, offset: int, valid_from: int | None
) -> Problem:
    values = None if ini is None else read_values(ini, offset)
    if isinstance(equation, DifferentialEquation):
        check_indices(offset)
        return series_problem(equation, values, offset, valid_from)
    index = str(equation.variable)
    names = Names("a" if index == "u" else "u", index, "x" if index == "z" else "z")
    problem = Problem(equation, values, offset, first_index(equation, offset, valid_from), names)
    return started_late(problem) if valid_from is None else problem


def _leaves_terms_open(problem: Problem) -> bool:
    try:
        solve(problem)
    except InputError as error:
        return not isinstance(error, LimitExceeded)
    return False


def _derived(
    definitions: Mapping[str, Definition], valid_from: int | None, as_function: bool
) -> Problems:
    (_, first), *others = definitions.items()
    if valid_from is not None:
        if first.kind in ("series", "equation"):
            raise InputError(
                "a generating function takes no valid_from; offset says where it starts"
            )
        first = replace(first, valid_from=max(valid_from, first.valid_from or valid_from))
    problem = function_problem(first) if as_function else definition_problem(first)
    return Problems(problem, {name: partial(definition_problem, other) for name, other in others})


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

    Return ``None`` for a recurrence or a definition.

    EXAMPLES::

        sage: from sage_precbounds.inputs.reading import read_differential
        sage: posed = read_differential("2*y'' = y/x + 1, y(1) = 0, y'(1) = 1")
        sage: posed.equation, posed.right, posed.values, posed.point
        (2*x*y'' - y = 0, x, {0: 0, 1: 1}, 1)
    """
    if is_operator(equation):
        equation = read_operator(equation)
    if isinstance(equation, Recurrence) or _is_derivation(equation):
        return None
    if isinstance(equation, DifferentialEquation):
        values = {} if ini is None else read_values(ini, 0)
        zero, names = equation.variable.parent().zero(), series_names(str(equation.variable))
        return Posed(equation, zero, values, None, names, Sides(equation, ()))
    try:
        with within_stack():
            return read_written(equation, partial(written_posed, ini=ini))
    except (InputError, InputTypeError) as refusal:
        if isinstance(refusal, LimitExceeded) or not read_definitions(equation, ini):
            raise
    return None
