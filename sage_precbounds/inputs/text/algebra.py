"""Trees built from other trees."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import count
from typing import Any

from ..._sage import QQ
from ...formulas.tree import Node, Place
from ...limits import check_limit
from .constants import Evaluator

#: The rational coefficient of each name. The key ``""`` stands for 1.
Affine = dict[str, Any]
#: The kinds of node that bind one variable.
BINDING = ("total", "multiplied", "continued", "limit")


def number(value: Any, place: Place | None = None) -> Node:
    """Return the tree of a rational."""
    return Node("number", QQ(value), (), place)


def product(*factors: Node, place: Place | None = None) -> Node:
    """Return the tree of a product, which may be empty."""
    if len(factors) < 2:
        return factors[0] if factors else number(1, place)
    return Node("product", None, factors, place)


def difference(left: Node, right: Node) -> Node:
    """Return the tree of ``left - right``."""
    place = left.place.through(right.place) if left.place and right.place else None
    return Node("sum", None, (left, Node("negative", None, (right,), right.place)), place)


def names_in(node: Node) -> set[str]:
    """Return the names in a tree, the indices of its sums included."""
    return {part.value for part in node.walk() if part.kind in ("name", "bound")}


def fresh_name(name: str, taken: Collection[str]) -> str:
    """Return ``name``, with a number after it if it is taken."""
    return next(new for k in count(1) if (new := name + str(k) * (k > 1)) not in taken)


def bound_by(node: Node) -> tuple[str, ...]:
    """Return the variables that a node binds."""
    if node.kind == "coefficient":
        return node.value
    return (node.value,) if node.kind in BINDING else ()


def renamed(node: Node, images: Mapping[str, Node]) -> Node:
    """Put trees in the place of free variables. Indices change where they would capture one."""
    if not images or node.is_constant:
        return node
    if node.kind in ("name", "bound"):
        image = images.get(node.value, node)
        return Node(image.kind, image.value, image.children, image.place or node.place)
    value, inner = node.value, images
    if indices := bound_by(node):
        inner = {name: image for name, image in images.items() if name not in indices}
        used = {name for image in inner.values() for name in names_in(image)}
        new = [fresh_name(k, used | names_in(node)) if k in used else k for k in indices]
        inner |= {k: Node("bound", j) for k, j in zip(indices, new, strict=True) if k != j}
        value = tuple(new) if node.kind == "coefficient" else new[0]
    scope = 1 + (node.kind == "continued")
    children = (renamed(c, inner if j < scope else images) for j, c in enumerate(node.children))
    return Node(node.kind, value, tuple(children), node.place)


def affine(node: Node) -> Affine | None:
    """Return the nonzero coefficients of a tree such as ``2*(n - k) + 1``, else ``None``."""
    if node.kind == "infinity":
        return None
    if node.is_constant and not any(child.kind == "infinity" for child in node.children):
        value = Evaluator()(node)
        return ({"": value} if value else {}) if value.parent() is QQ else None
    if node.kind in ("name", "bound"):
        return {node.value: QQ.one()}
    if node.kind not in ("sum", "negative", "product"):
        return None
    result: Affine = {"": QQ(-1 if node.kind == "negative" else node.kind == "product")}
    for part in map(affine, node.children):
        if part is None:
            return None
        if node.kind == "sum":
            result = {key: result.get(key, 0) + part.get(key, 0) for key in {*result, *part}}
            continue
        if any(part) and any(result):
            return None
        scale, line = (result, part) if any(part) else (part, result)
        result = {key: scale.get("", 0) * c for key, c in line.items()}
    return {key: c for key, c in result.items() if c}


def from_affine(line: Affine, place: Place | None = None) -> Node:
    """Return the tree of an affine function."""
    terms = []
    for key, c in sorted(line.items(), reverse=True):
        factors = [number(abs(c), place)] * (abs(c) != 1)
        term = product(*factors, *[Node("name", key, (), place)] * bool(key), place=place)
        terms += [Node("negative", None, (term,), place) if c < 0 else term] * bool(c)
    if len(terms) < 2:
        return terms[0] if terms else number(0, place)
    return Node("sum", None, tuple(terms), place)


def _collected(node: Node) -> Node:
    """Write ``n - 1 + 1`` as ``n``."""
    if node.is_constant or not node.children:
        return node
    result = Node(node.kind, node.value, tuple(map(_collected, node.children)), node.place)
    is_free = node.kind == "sum" and not any(part.kind == "bound" for part in result.walk())
    line = affine(result) if is_free else None
    return result if line is None else from_affine(line, node.place)


def substituted(node: Node, images: Mapping[str, Node]) -> Node:
    """Put trees in the place of names, and collect the affine parts that result."""
    return _collected(renamed(node, images))


def total(index: str, body: Node, low: Node, high: Node, place: Place | None) -> Node:
    """Return the sum of ``body`` for ``index`` from ``low`` to ``high``, written out if short."""
    node = Node("total", index, (body, low, high), place)
    if any(part.kind == "total" for child in node.children for part in child.walk()):
        raise node.error("a sum inside a sum is not supported; write it as one sum")
    if high.kind == "infinity":
        raise node.error(
            "an endless sum is not read in a recurrence; a series of the unknown is read as "
            "Sum_{n>=0} a(n)*x^n = f(x), with /n! or without"
        )
    first, gap = affine(low), affine(difference(high, low))
    if first is None or gap is None or any(c.denominator() > 1 for c in (first | gap).values()):
        raise node.error("the ends of a sum must be integers, or the index plus an integer")
    if any(gap):
        bound = substituted(body, {index: Node("bound", index, (), place)})
        return Node("total", index, (bound, low, high), place)
    length = gap.get("", 0) + 1
    if length < 0:
        raise node.error("conventions differ on a sum that runs downward; swap its ends")
    check_limit("order", length, "the number of terms of a sum")
    indices = (from_affine(first | {"": first.get("", 0) + j}, place) for j in range(length))
    terms = tuple(substituted(body, {index: k}) for k in indices)
    return Node("sum", None, terms, place) if terms else number(0, place)


def written_out(node: Node) -> Node:
    """Write out the short sums of a recurrence, and refuse those that it cannot hold."""
    if not any(part.kind == "total" for part in node.walk()):
        return node
    children = tuple(map(written_out, node.children))
    if node.kind == "total":
        return total(node.value, children[0], children[1], children[2], node.place)
    return Node(node.kind, node.value, children, node.place)


def _direction(indices: list[Node], dots: int) -> int:
    """Return the step of consecutive indices, with a leap after ``indices[dots]``; else 0."""
    steps = [affine(difference(b, a)) for a, b in zip(indices, indices[1:], strict=False)]
    leap = steps.pop(dots) or {"": QQ.zero()}
    sign = int(leap[max(leap)].sign())
    return sign if all(step == {"": sign} for step in steps) else 0


def dotted_sum(terms: list[Node], dots: int) -> list[Node]:
    """Make one sum of ``a(0) + a(1) + ... + a(n-1)``, whose dots come before ``terms[dots]``."""
    start, stop = dots - 1, dots + 1
    while start and terms[start - 1].has_unknown:
        start -= 1
    while stop < len(terms) and terms[stop].has_unknown:
        stop += 1
    run = terms[start:stop]
    place = difference(run[0], run[-1]).place
    rows = [term.children if term.kind == "product" else (term,) for term in run]
    is_alike = len({tuple(f.value for f in row) for row in rows}) == 1
    if is_alike and all(f.kind == "unknown" and f.children for row in rows for f in row):
        columns = [[f.children[0] for f in column] for column in zip(*rows, strict=True)]
        signs = [_direction(column, dots - start - 1) for column in columns]
        # In a product such as a(k)*a(n-k), the second index runs against the first.
        totals = [affine(Node("sum", None, pair)) for pair in zip(*columns, strict=True)]
        is_convolution = signs[1:] == [-signs[0]] and all(t and t == totals[0] for t in totals)
        if signs[0] and (is_convolution or not signs[1:]):
            index = next(k for k in ("k", "j", "k_") if not any(k in names_in(t) for t in run))
            mirrored = from_affine((totals[0] or {}) | {index: -1}, place)
            arguments = [Node("name", index, (), place), mirrored]
            factors = (
                Node("unknown", f.value, (argument,), place)
                for f, argument in zip(rows[0], arguments, strict=False)
            )
            low, high = (columns[0][0], columns[0][-1])[:: signs[0]]
            whole_sum = total(index, product(*factors, place=place), low, high, place)
            return [*terms[:start], whole_sum, *terms[stop:]]
    raise Node("sum", None, tuple(run), place).error(
        "dots may only stand among consecutive terms, as in a(0) + a(1) + ... + a(n-1); "
        "write anything else as Sum_{k=0..n-1}"
    )
