"""The variables of a formula, and substitution for them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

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
