"""Expressions and relations of Sage and SymPy, read as the statements of a definition."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..._sage import QQ, Expression
from ...errors import InputTypeError
from ...formulas.building import added, number, product
from ...formulas.tree import Node
from ...numbers.expressions import inexact_leaves
from ..text.algebra import names_in, renamed
from ..text.ranges import read_range
from ..text.symbolic import comparison, states_equation, to_tree
from .statements import SERIES_VARIABLES, NoDefinition, Stated, terms_in


def _free(nodes: Iterable[Node]) -> list[str]:
    """Return the free names, those that are usual for an index or a variable first."""
    names = dict.fromkeys(p.value for node in nodes for p in node.walk() if p.kind == "name")
    return [*(name for name in ("n", *SERIES_VARIABLES) if name in names), *names]


def tidied(node: Node) -> Node:
    """Write ``n*(-1)`` as ``-n``, and ``1 + n`` as ``n + 1``, as the user is shown the tree."""
    children = sorted(map(tidied, node.children), key=lambda child: _rank(node, child))
    if node.kind in ("sum", "product"):
        return added(children) if node.kind == "sum" else product(children)
    if node.kind == "number" and node.value.parent() is QQ:
        return number(node.value)
    return Node(node.kind, node.value, tuple(children))


def _rank(parent: Node, child: Node) -> int:
    return {"sum": 1, "product": -1}.get(parent.kind, 0) * child.is_constant


def check_exact(stated: Stated) -> None:
    """Refuse a float in a formula, since 0.1 there is not 1/10."""
    for node in (node for s in stated.statements for side in s.sides for node in side.walk()):
        if isinstance(node.value, Expression) and inexact_leaves(node.value):
            raise InputTypeError(
                f"{node} is a floating-point number or a ball, and a proof needs the exact "
                "definition; write it as a rational, such as 1/10"
            )


def symbolic_statements(items: list[Any]) -> Stated:
    """Convert one expression, or some relations."""
    stated = Stated()
    if len(items) == 1 and not states_equation(items[0]):
        tree = tidied(to_tree(items[0]))
        if not (names := _free([tree])):
            raise NoDefinition("this is a number")
        stated.name(tree, names[0], names_in(tree))
        return stated
    for sides, sign in map(comparison, items):
        sides = list(map(tidied, sides))
        names, terms = _free(sides), [term for side in sides for term in terms_in(side)]
        if any(term.value[1] for term in terms) or (sign != "=" and terms) or not names + terms:
            raise NoDefinition("this is no definition")
        if sign != "=":
            stated.ranges.append(read_range(sides, [sign], names[0]))
            continue
        variable = next(iter(_free(terms) + names), "")
        if not terms:  # as in y == 1 + x*y^2
            others = {*names} - {variable}
            if len(others) != 1 or variable not in SERIES_VARIABLES:
                raise NoDefinition("this has no unknown")
            name = others.pop()
            terms = [Node("unknown", (name, 0), (Node("name", variable),))]
            sides = [renamed(side, {name: terms[0]}) for side in sides]
        stated.subject = stated.subject or terms[0].value[0]
        stated.add(sides, variable)
    return stated
