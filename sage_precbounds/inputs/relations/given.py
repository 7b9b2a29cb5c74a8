"""The initial values of a relation, from the relation itself and from ``ini``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..._sage import QQ, factorial
from ...errors import InputError, InputTypeError
from ...limits import check_limit
from ...numbers.values import Value
from ..text.clauses import parse_expression
from ..text.ranges import read_index
from ..text.roles import Roles
from ..text.statements import Statements, check_names
from ..text.symbolic import is_symbolic, to_tree
from ..text.tree import Document, Node
from ..values import read_value, read_values, tree_value


def record(values: dict[int, Value], index: int, value: Value, term: str) -> None:
    """Add the value of ``term``, which may be there already only as the same number."""
    known = values.setdefault(index, value)
    if known.exact != value.exact or not (
        len(known.parts) == len(value.parts)
        and all(
            mine[0] == theirs[0] and mine[1].same_as(theirs[1])
            for mine, theirs in zip(known.parts, value.parts, strict=True)
        )
    ):
        raise InputError(f"{term} is given twice, with different values; keep one")


def _term(key: Any, statements: Statements, document: Document) -> Node | None:
    """Read a key of ``ini`` such as ``a(0)``. Return ``None`` for a plain index."""
    if isinstance(key, str):
        roles = Roles(statements.unknown, document.variable, document.is_differential)
        node = parse_expression(key, roles)
    elif not is_symbolic(key) or (node := to_tree(key)).is_constant:
        return None
    if node.kind != "unknown" or not node.children:
        raise InputTypeError(
            f"a key of ini is an index or a term such as {statements.unknown}(0), not {key!r}"
        )
    check_names(node.walk(), statements.unknown, document)
    return node


def _position(term: Node, is_differential: bool) -> tuple[int, Any]:
    """Return the index of the coefficient that a term fixes, and their quotient."""
    (name, order), (argument,) = term.value, term.children
    if not is_differential:
        if order:
            raise term.error("a recurrence takes terms as initial values, not derivatives")
        return read_index(argument), QQ.one()
    if not argument.is_constant or not tree_value(argument).ball(64).is_zero():
        raise term.error(
            f"the series is taken at 0, so values are given there, as in {name}(0); "
            "for another point, shift the variable"
        )
    check_limit("singular_index", order, "the order of a derivative")
    return order, 1 / QQ(factorial(order))


def gather_values(
    statements: Statements, document: Document, ini: Any, offset: int
) -> tuple[dict[int, Value], bool]:
    """Return the values by index, and whether ``ini`` gave some by their index alone."""
    terms = [(term, tree_value(constant)) for term, constant in statements.values]
    if isinstance(ini, Mapping):
        keys = [(_term(key, statements, document), key, value) for key, value in ini.items()]
        terms += [(term, read_value(value)) for term, _, value in keys if term]
        ini = {key: value for term, key, value in keys if not term}
    values = {} if ini is None else read_values(ini, offset)
    by_index = bool(values)
    for term, value in terms:
        index, scale = _position(term, document.is_differential)
        record(values, index, value.scaled(scale), str(term))
    return values, by_index
