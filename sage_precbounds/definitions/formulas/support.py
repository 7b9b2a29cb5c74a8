"""Where the terms of an endless sum stop, at given values of the outer indices."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ...formulas.tree import Node
from .arithmetic import is_rational, plain
from .trees import fixed_exponent, free_names, infinite_side, substituted


def _least(*reaches: int | None) -> int | None:
    return min((reach for reach in reaches if reach is not None), default=None)


def _most(*reaches: int | None) -> int | None:
    return None if None in reaches else max(reach or 0 for reach in reaches)


class Support:
    """Reads off a summand that it is 0, or undefined, once ``side*index`` is large.

    ``natural`` are the indices of inner sums, moved to start at 0. They may take any such value.
    """

    def __init__(
        self,
        function: Callable[[Node], Callable[[Mapping[str, int]], Any]],
        indices: Mapping[str, int],
        index: str,
        side: int,
    ) -> None:
        self._function, self._indices, self._index, self._side = function, indices, index, side

    def reach(
        self, node: Node, natural: tuple[str, ...] = (), inverted: bool = False
    ) -> int | None:
        """Return a t past which a tree, or its reciprocal, has no value but 0, if one is seen."""
        kind, children, function = node.kind, node.children, node.kind == "call" and node.value

        def below(bound: int, *parts: tuple[int, Node]) -> int | None:
            return self._below(bound, parts, natural)

        if kind in ("product", "negative"):
            return _least(*(self.reach(child, natural, inverted) for child in children))
        if (exponent := fixed_exponent(node)) and (exponent > 0 or not inverted):
            return self.reach(children[0], natural, inverted or exponent < 0)
        if inverted:
            is_gamma = function in ("factorial", "gamma")
            return below(int(function == "gamma"), (1, children[0])) if is_gamma else None
        if kind == "inverse":
            return self.reach(children[0], natural, True)
        if kind == "sum":
            return _most(*(self.reach(child, natural) for child in children))
        if kind == "total":
            body, low, high = children
            step = Node("bound", f"_{len(natural)}")
            # An index that has no lower end is the difference of two that have.
            start = Node("negative", None, (Node("bound", f"_{len(natural) + 1}"),))
            moved = Node("sum", None, (start if infinite_side(low) else low, step))
            inner = (*natural, step.value, start.children[0].value)
            empty = below(0, (1, high), (-1, low))
            return _least(empty, self.reach(substituted(body, {node.value: moved}), inner))
        if function == "pochhammer":
            top, count = children
            return _most(below(1, (1, top)), below(0, (-1, top), (-1, count)))
        if function == "binomial":
            top, bottom = children
            above = _most(below(0, (1, top), (-1, bottom)), below(1, (-1, top)))
            return _least(below(0, (1, bottom)), above)
        return None

    def _below(
        self, bound: int, parts: tuple[tuple[int, Node], ...], natural: tuple[str, ...]
    ) -> int | None:
        """Return a t past which a combination of trees is an integer below a bound."""
        names, total = (self._index, *natural), [0] * (2 + len(natural))
        for weight, part in parts:
            if (line := self._line(part, names)) is None:
                return None
            total = [plain(old + weight * new) for old, new in zip(total, line, strict=True)]
        constant, slope, *others = total
        if any(type(x) is not int for x in total) or any(x > 0 for x in others):
            return None
        if slope * self._side < 0:
            return (constant - bound) // abs(slope)
        return 0 if not slope and constant < bound else None

    def _line(self, node: Node, names: tuple[str, ...]) -> list[Any] | None:
        """Return the constant and the slopes of a tree that is written as linear in some names."""

        def degree(part: Node) -> int:
            if free_names(part).isdisjoint(names):
                return 0
            if part.kind in ("sum", "negative"):
                return max(map(degree, part.children))
            if part.kind == "product":
                return sum(map(degree, part.children))
            return 1 if part.kind in ("name", "bound") else 2

        if infinite_side(node) or degree(node) > 1:
            return None
        origin = {**self._indices, **dict.fromkeys(names, 0)}
        points = [origin, *({**origin, name: 1} for name in names)]
        constant, *values = map(self._function(node), points)
        if not all(map(is_rational, [constant, *values])):
            return None
        return [constant, *(value - constant for value in values)]
