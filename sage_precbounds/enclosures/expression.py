"""The value of a tree without free names, from those of the processes in it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from operator import add, invert, methodcaller, mul, neg
from typing import Any

from .._sage import QQ, SR, ComplexBall, ComplexBallField
from ..definitions.formulas.trees import infinite_side, substituted
from ..errors import InputError, NotProved
from ..formulas.building import (
    INFINITY,
    ONE,
    ZERO,
    added,
    name,
    negative,
)
from ..formulas.tree import Node
from ..inputs.values import tree_value
from ..numbers import functions
from ..numbers.balls import is_finite
from .known import (
    KnownNumber,
    NumberScope,
    is_process,
    of_value,
)
from .limits import finite_fraction, infinite_fraction, infinite_product, limit
from .sums import hypergeometric, infinite_sum

#: A sum or a product that starts later than this is shifted to start at 0.
_LATEST_START = 10**4


def number_of(scope: NumberScope, node: Node) -> KnownNumber:
    """Return the number that a tree defines, or say why there is none."""
    if not any(map(is_process, node.walk())):
        return of_value(scope.value(node))
    if not is_process(node):
        return _combined(scope, node)
    if node.kind == "call":
        return hypergeometric(scope, node)
    if node.kind == "limit":
        if node.value not in "nkmjN":
            scope.notes.append(f"the limit is taken along the integers {node.value}")
        return limit(scope, node, substituted(node.children[0], {node.value: name(node.value)}))
    *_, low, high = node.children
    if infinite_side(low) > 0 or infinite_side(high) < 0:
        raise node.error("this range goes backward; exchange its ends")
    if infinite_side(low) and node.kind != "continued":
        return _two_sided(scope, node)
    if node.kind == "continued":
        return (
            infinite_fraction(scope, node) if infinite_side(high) else finite_fraction(scope, node)
        )
    if not infinite_side(high):
        return of_value(scope.value(node))
    if not 0 <= scope.end(low) <= _LATEST_START:
        moved = substituted(node.children[0], {node.value: added([Node("bound", node.value), low])})
        node = Node(node.kind, node.value, (moved, ZERO, high), node.place)
    return _termwise(scope, node) if node.kind == "total" else infinite_product(scope, node)


def _combined(scope: NumberScope, node: Node) -> KnownNumber:
    """Apply an arithmetic operation or a function to numbers that are defined by limits."""
    parts = [number_of(scope, child) for child in node.children]
    if all(part.exact is not None for part in parts):
        leaves = tuple(Node("number", QQ(p.exact) if p.exact in QQ else SR(p.exact)) for p in parts)
        return of_value(tree_value(Node(node.kind, node.value, leaves, node.place)))
    operations: dict[str, Callable[..., Any]] = {
        "sum": lambda *balls: reduce(add, balls),
        "product": lambda *balls: reduce(mul, balls),
        "negative": neg,
        "inverse": invert,
        "power": functions.power,
        "sqrt": methodcaller("sqrt"),
    }
    head = node.value if node.kind == "call" else node.kind
    function = operations.get(head) or functions.FUNCTIONS.get((head, len(parts)))
    if function is None:
        raise node.error("this operation is not supported on an infinite sum or a limit")

    def ball(bits: int) -> ComplexBall:
        ring = ComplexBallField(bits)
        balls = [ring(part.ball(bits)) for part in parts]
        # An operation such as x^0 must not hide a pole.
        return ring(function(*balls)) if all(map(is_finite, balls)) else ~ring.zero()

    return KnownNumber(ball)


def _two_sided(scope: NumberScope, node: Node) -> KnownNumber:
    body, _, high = node.children
    mirrored = substituted(body, {node.value: negative(Node("bound", node.value))})
    first = ONE if infinite_side(high) else negative(high)
    halves = [(mirrored, first, INFINITY)] + [(body, ZERO, INFINITY)] * infinite_side(high)
    parts = tuple(Node(node.kind, node.value, half, node.place) for half in halves)
    return number_of(
        scope, Node("sum" if node.kind == "total" else "product", None, parts, node.place)
    )


def _termwise(scope: NumberScope, node: Node) -> KnownNumber:
    """Return a sum. If its summand is refused, the sums of the terms of that may converge."""
    body, *ends = node.children
    try:
        return infinite_sum(scope, node, number_of)
    except (InputError, NotProved):
        with suppress(InputError, NotProved):
            if body.kind == "sum":
                sums = (Node("total", node.value, (term, *ends)) for term in body.children)
                return _combined(scope, Node("sum", None, tuple(sums)))
        raise
