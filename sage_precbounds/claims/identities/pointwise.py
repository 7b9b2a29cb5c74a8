"""The sign of a formula at given indices: by balls, and exactly where they do not decide."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import cache, reduce
from typing import Any

from ..._sage import QQ, ZZ, ComplexBall, ComplexBallField, RealBallField
from ...errors import NotProved
from ..terms.expressions import Formula, fields_of, is_real, walk
from ..terms.sources import Source
from ..work import Budget, OverBudget
from .closure import vanishes
from .scalars import Numbers, Scalar, height

#: Up to this index, rational terms are quicker than balls.
_SMALL = 128
_BITS = 96
_OPERATIONS = {"sum": operator.add, "product": operator.mul}


class Undefined(Exception):
    """The formula has no value at this index."""


def scalar_sign(scalar: Scalar, real: bool = True) -> int:
    """Return the sign of a real number; of another one, 0 if it is zero and else 1."""
    bits, most = 64, 4096 + 4 * max(map(height, scalar.terms.values()), default=0)
    while bits <= most:
        ball = scalar.ball(bits)
        ball = ball.real() if real else ball.abs()
        if ball.is_nonzero():
            return 1 if ball > 0 else -1
        if ball.is_zero() or (bits == 256 and scalar.is_zero()):
            return 0
        bits *= 4
    where = f": it lies in {RealBallField(32)(ball)}" if ball.abs() < 2**64 else ""
    raise NotProved(f"a number cannot be told from 0{where}")


def _whole(exponent: Scalar) -> int:
    """Return the integer that an exponent is. If it is proved to be none, there is no power."""
    ball = exponent.ball(256).real()
    if not ball.rad() < 1 / 4:
        raise NotProved("an exponent cannot be told from an integer")
    nearest = ball.mid().round()
    if scalar_sign(exponent - exponent.numbers.scalar(nearest)):
        raise Undefined
    return nearest


class ExactValues:
    """The exact values of formulas at one n."""

    def __init__(self, numbers: Numbers, n: int, budget: Budget) -> None:
        self.numbers, self.n, self.budget = numbers, n, budget
        self.value = cache(self._value)

    def _term(self, source: Source, index: int) -> Scalar:
        numbers = self.numbers
        if index in source.given:
            return self.value(source.given[index])
        if not source.explicit:

            def ball(bits: int) -> ComplexBall:
                return ComplexBallField(bits)(source.balls(index + 1, bits)[index - source.offset])

            self.budget.spend(source.cost(index) / 16)
            return numbers.symbol(("term", source, index), ball)
        result = numbers.scalar(0)
        for column, constant in enumerate(source.constants):
            exact = source.exact(column, index, self.budget)
            result += self.value(constant).scaled(numbers.lift(source.explicit.field, exact))
        return result

    def _raised(self, base: Scalar, exponent: Scalar, real: bool = True) -> Scalar:
        element = exponent.element
        if element is not None and element in QQ and element in ZZ:
            if ZZ(element) < 0 and not scalar_sign(base, real):
                raise Undefined
            return base.power(ZZ(element))
        sign = scalar_sign(base)
        if sign < 0:
            return base.power(_whole(exponent))
        if not sign:
            if (sign := scalar_sign(exponent)) < 0:
                raise Undefined
            return self.numbers.scalar(1 - sign)
        is_rational = element is not None and element in QQ
        return base.power(element) if is_rational else (exponent * base.log()).exp()

    def _value(self, formula: Formula) -> Scalar:
        numbers, (kind, value, children) = self.numbers, formula
        if kind in ("number", "geometric"):
            scalar = numbers.scalar(numbers.lift(*value))
            return scalar if kind == "number" else scalar.power(self.n)
        if kind == "constant":
            return numbers.constant(value)
        if kind == "index":
            return numbers.scalar(self.n)
        if kind == "term":
            return self._term(value[0], value[1] * self.n + value[2])
        first, *others = operands = [self.value(child) for child in children]
        if kind in _OPERATIONS:
            return reduce(_OPERATIONS[kind], operands)
        if kind == "power":
            return self._raised(first, numbers.scalar(value), is_real(children[0]))
        if kind == "raise":
            return self._raised(first, others[0])
        if kind == "log" and scalar_sign(first) <= 0:
            raise Undefined
        return _modulus(first, is_real(children[0])) if kind == "abs" else getattr(first, kind)()


def _modulus(scalar: Scalar, real: bool) -> Scalar:
    if not scalar.terms or (real and scalar.ball(64).real().is_nonzero()):
        return scalar.scaled(scalar_sign(scalar))
    return scalar.modulus()


def _is_rational(node: Formula) -> bool:
    if node.kind in ("number", "geometric", "term"):
        return bool(node.value[0].is_rational)
    return node.kind in ("index", "sum", "product", "abs") or (
        node.kind == "power" and node.value >= 0
    )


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
                self.budget.spend(max(map(height, value.terms.values())) / 16)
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
        self, node: Formula, leaf: Callable[[Formula], list[Any]], doubts: set[int]
    ) -> list[Any]:
        """Evaluate a formula; note in ``doubts`` the positions where it may be undefined."""
        kind, value, children = node
        if not children:
            return leaf(node)
        first, *others = columns = [self._column(child, leaf, doubts) for child in children]
        if kind in _OPERATIONS:
            return [reduce(_OPERATIONS[kind], row) for row in zip(*columns, strict=True)]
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
        doubts: set[int] = set()
        if self._is_rational and indices[0] >= -_SMALL and indices[-1] <= _SMALL:
            values = self._column(self.formula, lambda leaf: self._rationals(leaf, indices), doubts)
            return lambda n: int(values[n - indices.start].sign())
        balls = self._column(self.formula, lambda leaf: self._balls(leaf, indices), doubts)

        def sign(n: int) -> int | None:
            ball = balls[n - indices.start]
            ball = ball.real() if self.is_real else ball.abs()
            if n - indices.start in doubts or ball.contains_zero():
                return self.exact(n)
            return 1 if ball > 0 else -1

        return sign
