"""Factorials, binomials and their kin, as terms of sequences."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from ..._sage import QQ, SR, ZZ, PolynomialRing, Rational, bernoulli, gamma, symbolic_constants
from ...equations.initial import solve
from ...equations.problem import Problem
from ...equations.recurrence import Recurrence
from ...formulas import building
from ...formulas.tree import Node
from ...formulas.values import value_of
from ...limits import check_limit
from ...numbers.balls import BALLS
from ...numbers.fields import RATIONALS
from ...numbers.values import Value
from ...scales.scale import Scale
from .constants import value_formula
from .expressions import INDEX, ONE, ZERO, Formula, number, product, term, total
from .modes import Description, Mode, ModeRemainder
from .sources import Source

#: The pair (a, b) stands for a*n + b.
Linear = tuple[Rational, Rational]

_K = PolynomialRing(QQ, "n").gen()


class Unsupported(Exception):
    """The arguments of a function are not of a kind that gives a sequence."""


def check_index(stride: Rational, shift: Rational) -> None:
    """Refuse the index ``stride*n + shift`` of a term, if it is past the limits."""
    check_limit("order", ZZ(stride), "the step of a subsequence")
    check_limit("singular_index", abs(ZZ(shift)), "the shift of an index")


def _sequence(coefficients: list[Any], offset: int = 0) -> Any:
    """Return the solution whose first terms are all 1."""
    recurrence = Recurrence([_K.parent()(p) for p in coefficients])
    values = {offset + i: Value(QQ.one()) for i in range(recurrence.order)}
    return solve(Problem(recurrence, values, offset, offset))


def _mode(constant: Formula, kappa: int, series: list[tuple[int, int, Any]]) -> Mode:
    terms = tuple((QQ(p), k, QQ(a)) for p, k, a in series)
    return Mode(constant, Scale(kappa=QQ(kappa)), terms)


def _factorial_power(kappa: int) -> Callable[[int, int], Description]:
    return lambda start, _: Description(start, [_mode(ONE, kappa, [(0, 0, 1)])])


def _harmonic_series(start: int, order: int) -> Description:
    """The harmonic numbers, within the first omitted term (Lemma "Classical series")."""
    count = order // 2 + 1
    *kept, last = ((2 * j, 0, -bernoulli(2 * j) / (2 * j)) for j in range(1, count + 1))
    euler = value_formula(value_of(SR(symbolic_constants.euler_gamma)))
    modes = [_mode(ONE, 0, [(0, 1, 1), (1, 0, QQ((1, 2))), *kept]), _mode(euler, 0, [(0, 0, 1)])]
    powers = ((QQ.zero(), QQ(-last[0])),)
    rest = ModeRemainder(BALLS(abs(last[2])), QQ.zero(), (RATIONALS, QQ.one()), (), powers)
    return Description(max(start, 1), modes, [rest])


def _call(function: str, *parameters: Rational) -> Callable[[Node], Node]:
    return lambda index: building.call(function, *map(building.number, parameters), index)


def _inverse_factorial(index: Node) -> Node:
    return building.inverse(building.call("factorial", index))


def harmonic_numbers() -> Source:
    """Return the sequence 1 + 1/2 + ... + 1/n."""
    recurrence = Recurrence([_K + 1, -2 * _K - 3, _K + 2])
    sequence = solve(Problem(recurrence, {n: Value(QQ(n)) for n in (0, 1)}, 0, 0))
    return Source(sequence, _call("harmonic_number"), known=_harmonic_series)


_SOURCES: dict[str, Callable[[Rational], Source]] = {
    "factorial": lambda _: Source(
        _sequence([-_K - 1, 1]), _call("factorial"), known=_factorial_power(1)
    ),
    "inverse": lambda _: Source(
        _sequence([-1, _K + 1]), _inverse_factorial, is_padded=True, known=_factorial_power(-1)
    ),
    "harmonic": lambda _: harmonic_numbers(),
    "double": lambda _: Source(_sequence([-_K - 2, 0, 1], -1), _call("double_factorial")),
    "rising": lambda x: Source(_sequence([-_K - x, 1]), _call("pochhammer", x)),
    "binomial": lambda x: Source(_sequence([_K - x, _K + 1]), _call("binomial", x), is_padded=True),
}


class SpecialFunctions:
    """Builds the functions of one claim, so that equal ones share their sequence."""

    def __init__(self) -> None:
        self._source = cache(lambda name, x: _SOURCES[name](x))

    def _term(self, name: str, index: Linear, x: Any = None) -> Formula:
        if index[0] not in ZZ or index[0] < 0 or index[1] not in ZZ:
            raise Unsupported
        check_index(*index)
        source = self._source(name, x)
        if not index[0] and index[1] < source.offset and not source.is_padded:
            raise Unsupported
        return term(source, *index)

    def factorial(self, x: Linear) -> Formula:
        """Return x!, which is gamma(x + 1)."""
        if x[1] in ZZ:
            return self._term("factorial", x)
        fraction = x[1] - x[1].floor()
        rising = self._term("rising", (x[0], x[1].floor() + 1), fraction)
        return product(value_formula(value_of(gamma(SR(fraction)))), rising)

    def gamma(self, x: Linear) -> Formula:
        """Return gamma(x)."""
        return self.factorial((x[0], x[1] - 1))

    def harmonic_number(self, x: Linear) -> Formula:
        """Return 1 + 1/2 + ... + 1/x."""
        return self._term("harmonic", x)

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
