"""The sign of a formula at given indices: by balls, and exactly where they do not decide."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, reduce
from typing import Any

from ..._sage import QQ, ComplexBallField, RealBallField
from ...equations.work import charge
from ...errors import NotProved
from ...numbers.fields import height
from ..terms.expressions import Formula, fields_of, is_real, walk
from ..terms.sources import Source
from ..work import Budget, OverBudget
from .closure import vanishes
from .scalars import Numbers
from .values import OPERATIONS, ExactValues, Undefined, scalar_sign

#: Up to this index, and this many bits, rational values are quicker than balls.
_SMALL, _SHORT = 128, 2**16
_BITS = 96


def _is_rational(node: Formula) -> bool:
    if node.kind in ("number", "geometric", "term"):
        return bool(node.value[0].is_rational)
    return node.kind in ("index", "sum", "product", "abs") or (
        node.kind == "power" and node.value >= 0
    )


def _bits(formula: Formula, n: int) -> int:
    """Estimate the size of the value of a rational formula at n."""
    kind, value, children = formula
    sizes = [_bits(child, n) for child in children]
    if kind == "term":
        return value[0].height(value[1] * n + value[2])
    if kind in ("number", "geometric"):
        return height(value[1]) * (n if kind == "geometric" else 1)
    return sum(sizes) if kind == "product" else max([8, *sizes]) * (value or 1)


class Pointwise:
    """Decides the sign of one formula, as :func:`scalar_sign` does, index by index."""

    def __init__(self, formula: Formula, budget: Budget) -> None:
        self.formula, self.budget = formula, budget
        self.is_real = is_real(formula)
        nodes = list(walk(formula))
        self._size = len(nodes)
        self._is_rational = all(map(_is_rational, nodes))
        self._terms = [node.value for node in nodes if node.kind == "term"]
        leaves = [node for node in nodes if not node.children]
        self._field = (RealBallField if all(map(is_real, leaves)) else ComplexBallField)(_BITS)
        self._numbers = cache(lambda: Numbers(fields_of(formula)))

    def cost(self, stop: int) -> float:
        """Estimate the work for all the indices below ``stop``."""
        tops: dict[Source, int] = {}
        for source, stride, shift in self._terms:
            tops[source] = max(tops.get(source, 0), stride * stop + shift)
        own = min(stop, 10**30) * self._size / 16
        return own + sum(source.cost(top) for source, top in tops.items())

    def exact(self, n: int) -> int | None:
        """Return the sign at n, or ``None`` where the formula is undefined."""
        self.budget.spend(self._size * (1 if self._is_rational else 8))
        try:
            value = ExactValues(self._numbers(), n, self.budget).value(self.formula)
            if value.element is None:
                self.budget.spend(value.height / 16)
            return scalar_sign(value, self.is_real)
        except Undefined:
            return None
        except OverBudget:
            with suppress(NotProved):
                if vanishes(self.formula, n):
                    return 0
            raise

    def _rationals(self, node: Formula, indices: range) -> list[Any]:
        """Evaluate a leaf exactly."""
        kind, value, _ = node
        if kind == "term":
            source, stride, shift = value
            return [source.exact(0, stride * n + shift, self.budget) for n in indices]
        if kind == "index":
            return [QQ(n) for n in indices]
        return [value[1] if kind == "number" else value[1] ** n for n in indices]

    def _balls(self, node: Formula, indices: range) -> list[Any]:
        """Enclose a leaf."""
        (kind, value, _), ring = node, self._field
        if kind == "term":
            source, stride, shift = value
            table = source.balls(stride * indices[-1] + shift + 1, _BITS - 32)
            positions = (stride * n + shift - source.offset for n in indices)
            return [ring(table[position] if position >= 0 else 0) for position in positions]
        if kind == "index":
            return [ring(n) for n in indices]
        ball = value.ball(_BITS) if kind == "constant" else value[0].ball(value[1], _BITS)
        ball = ring(ball.real() if is_real(node) else ball)
        return [ball**n for n in indices] if kind == "geometric" else [ball] * len(indices)

    def _column(
        self, node: Formula, operands: Callable[[Formula], list[Any]], doubts: set[int]
    ) -> list[Any]:
        """Apply an operation; note in ``doubts`` the positions where it may be undefined."""
        kind, value, children = node
        first, *others = columns = list(map(operands, children))
        if kind in OPERATIONS:
            return [reduce(OPERATIONS[kind], row) for row in zip(*columns, strict=True)]
        if kind == "power":
            if value < 0:
                doubts.update(i for i, x in enumerate(first) if x.contains_zero())
            return [x**value for x in first]
        if kind == "abs":
            return [x.parent()(abs(x)) for x in first]
        if kind != "exp":
            doubts.update(i for i, x in enumerate(first) if not x.real() > 0)
        if kind == "raise":
            return [(x.log() * y).exp() for x, y in zip(first, others[0], strict=True)]
        return [getattr(x, kind)() for x in first]

    def signs(self, indices: range) -> Callable[[int], int | None]:
        """Prepare :meth:`exact` for increasing indices. It then costs little where balls decide."""
        charge(len(indices) * (8 + self._size))
        doubts: set[int] = set()
        reach = max(-indices[0], indices[-1], 1)
        is_exact = self._is_rational and reach <= _SMALL and _bits(self.formula, reach) < _SHORT

        @cache
        def column(node: Formula) -> list[Any]:
            if node.children:
                return self._column(node, column, doubts)
            return (self._rationals if is_exact else self._balls)(node, indices)

        values = column(self.formula)
        if is_exact:
            return lambda n: int(values[n - indices.start].sign())

        def sign(n: int) -> int | None:
            ball = values[n - indices.start]
            ball = ball.real() if self.is_real else ball.abs()
            if n - indices.start in doubts or (ball.contains_zero() and not ball.is_zero()):
                return self.exact(n)
            return int(ball > 0) - int(ball < 0)

        return sign
