"""Exact numbers with constants such as pi or gamma(1/3) in them. No relation is assumed."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import prod
from typing import Any, TypeAlias

from ..._sage import QQ, SR, Expression, QQbar, Rational, symbolic_constants
from ...errors import InputError
from ...formulas.building import added, product
from ...formulas.converting import formula
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers import symbolic
from ...numbers.values import SymbolicConstant, Value


class Symbol:
    """A constant that is not 0, known by its text."""

    def __init__(self, expression: Expression, is_positive: bool = False) -> None:
        self.expression, self.is_positive, self._text = expression, is_positive, str(expression)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbol) and (
            self is other or symbolic.same_expression(self.expression, other.expression)
        )

    def __hash__(self) -> int:
        return hash(self._text)


#: Constants with their exponents, none of which is 0.
Powers: TypeAlias = frozenset[tuple[Symbol, Any]]

_PI = Symbol(SR(symbolic_constants.pi), True)


def unsupported(what: str) -> InputError:
    """Return the refusal of a use of a transcendental constant."""
    return InputError(
        f"no recurrence was found: {what}; a constant that is not known to be algebraic may only "
        "be added, multiplied, or divided by"
    )


def _times(first: Powers, second: Powers) -> Powers:
    exponents = dict(first)
    for symbol, exponent in second:
        exponents[symbol] = exponents.get(symbol, 0) + exponent
    return frozenset(pair for pair in exponents.items() if pair[1])


@lru_cache(256)
def _constant(powers: Powers) -> SymbolicConstant:
    factors = (symbolic.power(symbol.expression, e) for symbol, e in powers)
    return SymbolicConstant(prod(factors, start=SR.one()))


class Transcendental:
    """A sum of algebraic ``weights`` times products of powers of constants, not all empty."""

    def __init__(self, weights: dict[Powers, Any]) -> None:
        self.weights = weights

    @classmethod
    def of(cls, pairs: Iterable[tuple[Powers, Any]]) -> Any:
        """Return such a sum, as a plain number if it is one."""
        weights: dict[Powers, Any] = {}
        for powers, weight in pairs:
            weights[powers] = weights.get(powers, 0) + weight
        weights = {powers: weight for powers, weight in weights.items() if weight}
        check_limit("order", len(weights), "the number of products of constants")
        return cls(weights) if any(weights) else weights.get(frozenset(), 0)

    def __mul__(self, other: Any) -> Any:
        return self.of(
            (_times(mine, theirs), x * y)
            for mine, x in self.weights.items()
            for theirs, y in _pairs(other)
        )

    def __add__(self, other: Any) -> Any:
        return self.of([*self.weights.items(), *_pairs(other)])

    def __sub__(self, other: Any) -> Any:
        return self + other * -1

    def __rsub__(self, other: Any) -> Any:
        return self * -1 + other

    def __truediv__(self, other: Any) -> Any:
        return self * ~QQ(other)

    __rmul__, __radd__ = __mul__, __add__

    def monomial(self, exponent: Rational) -> tuple[Any, Any]:
        """Return the weight of a single product, and the power of its constants."""
        (powers, weight), *others = self.weights.items()
        if others or not (exponent.is_integer() or all(s.is_positive for s, _ in powers)):
            raise unsupported("this needs a root or the reciprocal of a sum of constants")
        return weight, self.of([(frozenset((s, e * exponent) for s, e in powers if exponent), 1)])

    def value(self) -> Value:
        """Return the number as a value, with one constant for each product."""
        parts = [(weight, powers) for powers, weight in self.weights.items() if powers]
        if any(weight not in QQ for weight, _ in parts):
            raise unsupported("such a constant is multiplied by an irrational number")
        exact = self.weights.get(frozenset(), 0)
        return Value(
            QQ(exact) if exact in QQ else QQbar(exact),
            tuple((QQ(weight), _constant(powers)) for weight, powers in parts),
        )

    def written(self) -> Node:
        """Return the tree of the number."""
        return added(
            product([formula(weight), formula(_constant(powers).expression)])
            for powers, weight in self.weights.items()
        )

    def __repr__(self) -> str:
        return str(self.written())


def _pairs(number: Any) -> Iterable[tuple[Powers, Any]]:
    return number.weights.items() if isinstance(number, Transcendental) else [(frozenset(), number)]


PI = Transcendental({frozenset([(_PI, 1)]): 1})


def over_pi(number: Any) -> Any:
    """Return a number divided by pi."""
    return PI.monomial(QQ(-1))[1] * number


@lru_cache(256)
def gamma_symbol(x: Rational) -> Transcendental:
    """Return the gamma function at a rational between 0 and 1."""
    pair = (_PI, x) if 2 * x == 1 else (Symbol(symbolic.apply("gamma", x, hold=True), True), 1)
    return Transcendental({frozenset([pair]): 1})


def constant_symbol(expression: Expression) -> Transcendental:
    """Return any other constant, once a ball shows that it is not 0."""
    if (symbol := Symbol(expression)) == _PI:
        return PI
    if SymbolicConstant(expression).ball(256).contains_zero():
        raise unsupported(f"{expression} cannot be told from 0")
    return Transcendental({frozenset([(symbol, 1)]): 1})
