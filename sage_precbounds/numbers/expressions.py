"""The parts of a symbolic expression."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import Element, Expression


def operation(expression: Expression) -> str:
    """Return Sage's name for the last arithmetic operation, such as ``pow``, if there is one."""
    return getattr(expression.operator(), "__name__", "")


def operands_of(expression: Expression) -> list[Expression]:
    """Return the operands. Sage can wrap one, such as ``abs(1 + I)``, as if it were a number."""
    return [unwrapped(operand) for operand in expression.operands()]


def unwrapped(expression: Expression) -> Expression:
    """Return an expression, or the one that it holds as a number."""
    inner = expression.pyobject() if expression.is_numeric() else None
    return unwrapped(inner) if isinstance(inner, Expression) else expression


def terms_of(expression: Expression) -> list[Expression]:
    """Return the terms of a sum, and any other expression alone."""
    return operands_of(expression) if operation(expression) == "add_vararg" else [expression]


def factors_of(expression: Expression) -> list[Expression]:
    """Return the factors of a product, and any other expression alone."""
    return operands_of(expression) if operation(expression) == "mul_vararg" else [expression]


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """Yield an expression and all those inside it."""
    pending = [unwrapped(expression)]
    while pending:
        node = pending.pop()
        yield node
        pending += operands_of(node)


def inexact_leaves(expression: Expression) -> list[Expression]:
    """Return the floats and the balls inside a symbolic expression."""
    leaves = [node for node in subexpressions(expression) if node.is_numeric()]
    return [leaf for leaf in leaves if not _is_exact(leaf.pyobject())]


def _is_exact(number: Any) -> bool:
    return number.parent().is_exact() if isinstance(number, Element) else isinstance(number, int)
