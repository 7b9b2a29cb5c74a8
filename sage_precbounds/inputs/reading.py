"""The arguments of an entry point, read into a :class:`Problem`."""

from __future__ import annotations

from typing import Any

from ..equations.differential import DifferentialEquation
from ..equations.problem import Names, Problem
from ..equations.recurrence import Recurrence
from ..errors import InputError, InputTypeError
from .values import read_integer, read_values


def read_problem(
    equation: Any, ini: Any = None, offset: Any = 0, valid_from: Any = None
) -> Problem:
    """Read any supported kind of equation with its initial values."""
    offset = read_integer(offset, "offset")
    if valid_from is not None:
        valid_from = read_integer(valid_from, "valid_from")
    values = None if ini is None else read_values(ini, offset)
    if isinstance(equation, Recurrence):
        first = offset if valid_from is None else max(valid_from, offset - equation.valuation)
        return Problem(equation, values, offset, first, Names(index=str(equation.variable)))
    if not isinstance(equation, DifferentialEquation):
        raise InputTypeError(f"{equation!r} is not an equation")
    if offset < 0:
        raise InputError("a power series has no term of negative index; offset must be at least 0")
    recurrence = equation.recurrence()
    first = offset - recurrence.order
    if valid_from is not None:
        first = max(first, valid_from - equation.lag)
    names = Names(variable=str(equation.variable))
    return Problem(recurrence, values, offset, first, names, equation.lag, differential=equation)
