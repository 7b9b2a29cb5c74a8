"""The variables of a formula, and substitution for them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..._sage import Integer, Rational
from ...formulas.tree import Node


def _scopes(node: Node) -> Iterator[tuple[Node, tuple[str, ...]]]:
    """Yield each child with the variables that the node binds in it."""
    bound = (node.value,) if node.kind in ("total", "multiplied", "limit") else ()
    bound = node.value if node.kind == "coefficient" else bound
    for position, child in enumerate(node.children):
        yield child, () if position else bound


def free_names(node: Node) -> frozenset[str]:
    """Return the variables on which the value of a tree depends."""
    if node.is_constant:
        return frozenset()
    if node.kind in ("name", "bound"):
        return frozenset([node.value])
    return frozenset().union(*(free_names(child) - {*bound} for child, bound in _scopes(node)))


def substituted(node: Node, images: Mapping[str, Node]) -> Node:
    """Replace some free variables by trees, renaming the indices that would capture those."""
    if node.is_constant or not images:
        return node
    if node.kind in ("name", "bound"):
        return images.get(node.value, node)
    value, children = node.value, []
    for child, bound in _scopes(node):
        inner = {key: image for key, image in images.items() if key not in bound}
        taken = {name for image in inner.values() for name in free_names(image)} if bound else ()
        for old in {*bound}.intersection(taken):
            new = old
            while new in {*taken, *bound, *free_names(child)}:
                new += "0"
            inner[old] = Node("bound", new)
            value = tuple(new if v == old else v for v in value) if value != old else new
        children.append(substituted(child, inner))
    return Node(node.kind, value, tuple(children), node.place)


def infinite_side(end: Node) -> int:
    """Return 1 or -1 for an end of a range at plus or minus infinity, and else 0."""
    if end.kind == "negative":
        return -infinite_side(end.children[0])
    return int(end.kind == "infinity")


def fixed_exponent(node: Node) -> int | None:
    """Return the exponent of a power, if it is written as an integer."""
    if node.kind != "power":
        return None
    exponent, sign = node.children[1], 1
    if exponent.kind == "negative":
        exponent, sign = exponent.children[0], -1
    is_rational = exponent.kind == "number" and isinstance(exponent.value, Integer | Rational)
    return sign * int(exponent.value) if is_rational and exponent.value.is_integer() else None


def is_reciprocal_inside(node: Node) -> bool:
    """Whether ``1/node`` is taken factor by factor, so that ``1/(-1)!`` is 0."""
    if node.kind == "call":
        return node.value in ("factorial", "gamma")
    return node.kind in ("product", "negative") or (fixed_exponent(node) or 0) > 0
