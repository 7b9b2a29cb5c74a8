"""Factorials, binomials and their kin, as terms of sequences."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from .._sage import QQ, SR, ZZ, PolynomialRing, Rational, gamma
from ..equations.initial import solve
from ..equations.problem import Problem
from ..equations.recurrence import Recurrence
from ..inputs.values import read_value
from ..limits import check_limit
from ..numbers.fields import RATIONALS
from ..numbers.values import Value
from .constants import value_formula
from .formulas import INDEX, ONE, ZERO, Formula, number, product, term, total
from .modes import Mode
from .sources import Source

#: The pair (a, b) stands for a*n + b.
Linear = tuple[Rational, Rational]

_K = PolynomialRing(QQ, "n").gen()


class Unsupported(Exception):
    """The arguments of a function are not of a kind that gives a sequence."""


def _sequence(coefficients: list[Any], offset: int = 0) -> Any:
    """Return the solution whose first terms are all 1."""
    recurrence = Recurrence([_K.parent()(p) for p in coefficients])
    values = {offset + i: Value(QQ.one()) for i in range(recurrence.order)}
    return solve(Problem(recurrence, values, offset, offset))


def _factorial_mode(kappa: int) -> Mode:
    one, zero = QQ.one(), QQ.zero()
    return Mode(ONE, RATIONALS, QQ(kappa), one, (), zero, ((zero, 0, one),))


_SOURCES: dict[str, Callable[[Rational], Source]] = {
    "factorial": lambda _: Source(_sequence([-_K - 1, 1]), "{}!", mode=_factorial_mode(1)),
    "inverse": lambda _: Source(_sequence([-1, _K + 1]), "1/{}!", True, _factorial_mode(-1)),
    "double": lambda _: Source(_sequence([-_K - 2, 0, 1], -1), "{}!!"),
    "rising": lambda x: Source(_sequence([-_K - x, 1]), f"pochhammer({x}, {{}})"),
    "binomial": lambda x: Source(_sequence([_K - x, _K + 1]), f"binomial({x}, {{}})", True),
}


class SpecialFunctions:
    """Builds the functions of one claim, so that equal ones share their sequence."""

    def __init__(self) -> None:
        self._source = cache(lambda name, x: _SOURCES[name](x))

    def _term(self, name: str, index: Linear, x: Any = None) -> Formula:
        if index[0] not in ZZ or index[0] < 0 or index[1] not in ZZ:
            raise Unsupported
        source = self._source(name, x)
        if not index[0] and index[1] < source.offset and not source.is_padded:
            raise Unsupported
        return term(source, *index)

    def factorial(self, x: Linear) -> Formula:
        """Return x!, which is gamma(x + 1)."""
        if x[1] in ZZ:
            return self._term("factorial", x)
        fraction = x[1] - x[1].floor()
        constant = value_formula(read_value(gamma(SR(fraction))))
        return product(constant, self._term("rising", (x[0], x[1].floor() + 1), fraction))

    def gamma(self, x: Linear) -> Formula:
        """Return gamma(x)."""
        return self.factorial((x[0], x[1] - 1))

    def double_factorial(self, x: Linear) -> Formula:
        """Return x!!."""
        return self._term("double", x)

    def pochhammer(self, x: Linear, count: Linear) -> Formula:
        """Return x(x + 1)...(x + count - 1), where x or the count is a constant."""
        if not x[0]:
            return self._term("rising", count, x[1])
        if count[0] or count[1] not in ZZ or count[1] < 0:
            raise Unsupported
        check_limit("degree", ZZ(count[1]), "the number of factors of a product")
        line = product(number(x[0]), INDEX)
        return product(*(total(line, number(x[1] + i)) for i in range(ZZ(count[1]))))

    def binomial(self, top: Linear, bottom: Linear) -> Formula:
        """Return a binomial coefficient. If both arguments vary, it exists where top >= 0."""
        if not top[0]:
            return self._term("binomial", bottom, top[1])
        if not bottom[0] and bottom[1] in ZZ:
            if bottom[1] < 0:
                return ZERO
            falling = self.pochhammer((top[0], top[1] - bottom[1] + 1), bottom)
            return product(number(1 / ZZ(bottom[1]).factorial()), falling)
        rest = (top[0] - bottom[0], top[1] - bottom[1])
        inverses = (self._term("inverse", index) for index in (bottom, rest))
        return product(self._term("factorial", top), *inverses)
