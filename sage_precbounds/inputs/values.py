"""Initial values, points and other numbers, read into :class:`Value`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .._sage import Expression
from ..errors import InputTypeError, LimitExceeded
from ..formulas.tree import Node, within_stack
from ..formulas.values import value_of
from ..numbers.scalars import integer_value
from ..numbers.values import Value
from .text.clauses import parse_expression
from .text.constants import LONG_NUMBERS, Evaluator
from .text.roles import Roles
from .text.symbolic import is_sympy, to_tree

_LAST_INDEX = 10**18


def read_integer(number: Any, what: str) -> int:
    """Return an integer argument, called ``what`` in the message if it is not one."""
    value = None if isinstance(number, bool) else integer_value(number)
    if value is None:
        raise InputTypeError(f"{what} must be an integer, not {number!r}")
    return value


def check_indices(*indices: int | None) -> None:
    """Refuse a first index or a given term beyond machine integers, on which FLINT would stop."""
    if any(abs(index) > _LAST_INDEX for index in indices if index is not None):
        raise LimitExceeded("this sequence must start within 10^18 of 0; shift its index")


def read_values(ini: Any, offset: int) -> dict[int, Value]:
    """Read a list, a vector or a column of the terms from ``offset`` on, or a dictionary."""
    if isinstance(ini, Mapping):
        return {read_integer(index, "an index in ini"): read_value(v) for index, v in ini.items()}
    shape = ini.dimensions() if hasattr(ini, "dimensions") else getattr(ini, "shape", None)
    if isinstance(shape, tuple) and len(shape) == 2:
        if 1 not in shape:
            raise InputTypeError("a matrix of initial values must have one column or one row")
        ini = [ini[row, column] for row in range(shape[0]) for column in range(shape[1])]
    if isinstance(ini, str | bytes | Expression | set | frozenset) or not (
        hasattr(ini, "__len__") and (isinstance(ini, Iterable) or hasattr(ini, "__getitem__"))
    ):
        raise InputTypeError(f"ini must be a list or a dictionary of values, not {ini!r}")
    return {offset + i: read_value(value) for i, value in enumerate(ini)}


def read_value(number: Any) -> Value:
    """Read an exact number, a float (the binary number that it is), a constant or a ball.

    Text such as ``"1e-1000"`` or ``"zeta(3)"`` is parsed, and its decimals are exact.
    """
    if isinstance(number, str):
        with within_stack():
            return tree_value(parse_expression(number, Roles(), LONG_NUMBERS), LONG_NUMBERS)
    if is_sympy(number):
        with within_stack():
            return tree_value(to_tree(number), LONG_NUMBERS)
    return value_of(number)


def tree_value(tree: Node, allowance: int = 1) -> Value:
    """Read a parsed number, of at most ``allowance`` times the size of a coefficient."""
    for node in tree.walk():
        if node.kind == "name":
            raise node.error(f"unknown parameter {node.value} in a number; substitute its value")
        if node.kind == "unknown":
            raise node.error(f"{node.value[0]} is not a known function; give a number here")
    return read_value(Evaluator(allowance=allowance)(tree))
