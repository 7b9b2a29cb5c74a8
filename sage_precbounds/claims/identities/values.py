"""The exact value of a formula at one index."""

from __future__ import annotations

import operator
from functools import cache, reduce

from ..._sage import (
    QQ,
    SR,
    ZZ,
    ComplexBall,
    ComplexBallField,
    RealBallField,
    gamma,
    symbolic_constants,
)
from ...errors import NotProved
from ...numbers.precision import precisions
from ...numbers.values import Constant, SymbolicConstant
from ..terms.constants import gamma_argument
from ..terms.expressions import Formula, is_real
from ..terms.sources import Source
from ..work import Budget
from .scalars import Numbers, Scalar

OPERATIONS = {"sum": operator.add, "product": operator.mul}
#: Gamma values as an x, and the exponents of Gamma(x), pi, 2 and 3 (Lemma "Scalars").
_GAMMAS = {
    "2/3": "1/3 -1 1 1 -1/2",
    "3/4": "1/4 -1 1 1/2 0",
    "1/6": "1/3 2 -1/2 -1/3 1/2",
    "5/6": "1/3 -2 3/2 4/3 -1/2",
}


class Undefined(Exception):
    """The formula has no value at this index."""


def scalar_sign(scalar: Scalar, real: bool = True) -> int:
    """Return the sign of a real number; of another one, 0 if it is zero and else 1."""
    for bits in precisions(64, 4096 + 4 * scalar.height):
        ball = scalar.ball(bits)
        ball = ball.real() if real else ball.abs()
        if ball.is_nonzero():
            return 1 if ball > 0 else -1
        if ball.is_zero() or (bits == 256 and scalar.is_zero()):
            return 0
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
            return _constant(numbers, value)
        if kind == "index":
            return numbers.scalar(self.n)
        if kind == "term":
            return self._term(value[0], value[1] * self.n + value[2])
        first, *others = operands = [self.value(child) for child in children]
        if kind in OPERATIONS:
            self.budget.spend(sum(operand.height for operand in operands) * len(others) / 4096)
            return reduce(OPERATIONS[kind], operands)
        if kind == "power":
            return self._raised(first, numbers.scalar(value), is_real(children[0]))
        if kind == "raise":
            return self._raised(first, others[0])
        if kind == "log" and scalar_sign(first) <= 0:
            raise Undefined
        return _modulus(first, is_real(children[0])) if kind == "abs" else getattr(first, kind)()


def _constant(numbers: Numbers, constant: Constant) -> Scalar:
    """Return a constant, in the symbols of the values of gamma that it is tied to."""
    if (relation := _GAMMAS.get(str(gamma_argument(constant)))) is None:
        return numbers.constant(constant)
    x, *exponents = map(QQ, relation.split())
    symbols = (SymbolicConstant(SR(c)) for c in (gamma(SR(x)), symbolic_constants.pi))
    bases = (*map(numbers.constant, symbols), numbers.scalar(2), numbers.scalar(3))
    return reduce(operator.mul, map(Scalar.power, bases, exponents))


def _modulus(scalar: Scalar, real: bool) -> Scalar:
    if not scalar.terms or (real and scalar.ball(64).real().is_nonzero()):
        return scalar.scaled(scalar_sign(scalar))
    return scalar.modulus()
