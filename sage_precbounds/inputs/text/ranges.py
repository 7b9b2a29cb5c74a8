"""Conditions on the index, such as ``n > 2``, ``0 <= n < 3`` and ``n = 1..4``."""

from __future__ import annotations

from collections.abc import Sequence

from ..._sage import QQ, ZZ
from ...formulas.tree import Node
from ...limits import check_limit
from .constants import Evaluator
from .document import Range

_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "="}


def read_index(node: Node) -> int:
    """Return the value of a tree that has to be an integer."""
    value = Evaluator()(node) if node.is_constant else None
    if value is None or value.parent() is not QQ or value not in ZZ:
        raise node.error("expected an integer here")
    return int(value)


def run_of_terms(first: Node, last: Node) -> list[Node]:
    """Return the terms after ``first`` in ``a(1) = ... = a(4)``."""
    if any(t.kind != "unknown" or t.value != first.value or not t.children for t in (first, last)):
        raise last.error("dots may only stand between two terms, as in a(0) = ... = a(4) = 1")
    low, high = read_index(first.children[0]), read_index(last.children[0])
    if high <= low:
        raise last.error("the indices must increase across the dots")
    check_limit("singular_index", high - low, "the number of terms that the dots stand for")
    indices = (Node("number", QQ(index), (), last.place) for index in range(low + 1, high + 1))
    return [Node("unknown", last.value, (index,), last.place) for index in indices]


def read_range(sides: Sequence[Node], signs: Sequence[str], variable: str) -> Range:
    """Read a chain of comparisons between the variable and integers."""
    node = next((side for side in sides if not side.is_constant), sides[0])
    if node.kind == "name" and node.value != variable:
        raise node.error(
            f"{node.value} is not the index {variable}, and parameters are not supported; "
            f"substitute a number for it, or write a term with brackets, as in a(0) = 1"
        )
    if node.kind == "name" and list(signs) == ["=", ".."] and node is sides[0]:
        return Range(read_index(sides[1]), read_index(sides[2]), node)
    position = sides.index(node)
    conditions = [(_MIRRORED.get(signs[0]), sides[0])] if position == 1 else []
    if position + 1 < len(sides):
        conditions.append((signs[position], sides[position + 1]))
    lows = [read_index(b) + (sign == ">") for sign, b in conditions if sign in (">", ">=", "=")]
    highs = [read_index(b) - (sign == "<") for sign, b in conditions if sign in ("<", "<=", "=")]
    counts = (len(lows), len(highs))
    if node.kind != "name" or ".." in signs or len(conditions) != len(signs) or max(counts) != 1:
        raise node.error(
            f"this is neither an equation in the unknown nor a range such as {variable} >= 2"
        )
    return Range(lows[0] if lows else None, highs[0] if highs else None, node)
