"""The ring of the coefficients of a series, which grows as numbers are met."""

from __future__ import annotations

from typing import Any

from ..._sage import QQ, SR, Expression, PolynomialRing
from ...errors import InputError
from ...formulas.values import value_of
from ...limits import check_limit
from ...numbers.balls import algebraic_ball
from ...numbers.fields import RATIONALS, common_field
from ...numbers.symbolic import same_expression
from ...numbers.values import SymbolicConstant, Value


class Outgrown(Exception):
    """The ring of series has changed, so that the work must start again."""


class Coefficients:
    """Polynomials over a number field, in some constants that are not known to be algebraic.

    An identity in this ring is one between numbers. A nonzero polynomial may stand for 0.
    """

    def __init__(self) -> None:
        self.field, self.ring = RATIONALS, QQ
        self._numbers: list[Any] = []
        self._images: list[Any] = []
        self._constants: list[Expression] = []

    def element(self, number: Any) -> Any:
        """Return a number in the ring, or enlarge that and raise :class:`Outgrown`."""
        value = value_of(number)
        total = self._algebraic(value.exact)
        for weight, constant in value.parts:
            if not isinstance(constant, SymbolicConstant):
                raise InputError("a generating function must have exact numbers, not balls")
            total += weight * self._opaque(constant.expression)
        return self.ring(total)

    def _algebraic(self, number: Any) -> Any:
        if number.parent() is QQ or number in QQ:
            return QQ(number)
        ball = algebraic_ball(number, 64)
        for known, image in zip(self._numbers, self._images, strict=True):
            if known is number or (ball.overlaps(algebraic_ball(known, 64)) and known == number):
                return image
        degree = self.field.ring.degree() * number.degree()
        check_limit("derivation_work", degree**3, "the work in the field of the coefficients")
        self._numbers.append(number)
        self.field, self._images = common_field(self._numbers)
        raise self._changed()

    def _opaque(self, expression: Expression) -> Any:
        for k, known in enumerate(self._constants):
            if same_expression(known, expression):
                return self.ring.gen(k)
        self._constants.append(expression)
        raise self._changed()

    def _changed(self) -> Outgrown:
        self.ring, count = self.field.ring, len(self._constants)
        if count:
            self.ring = PolynomialRing(self.ring, count, [f"c{k}" for k in range(count)])
        return Outgrown()

    def algebraic(self, element: Any) -> Any:
        """Return an element in the number field, or ``None`` if it holds other constants."""
        if not self._constants:
            return element
        return element.constant_coefficient() if element.is_constant() else None

    def value(self, element: Any) -> Value:
        """Return the number that an element stands for."""
        if not self._constants:
            return Value(self.field.number(element))
        parts = []
        for exponents, weight in element.dict().items():
            if any(exponents):
                monomial = SR.prod(c**k for c, k in zip(self._constants, exponents, strict=True))
                for k, coordinate in enumerate(weight.list()):
                    root = SR(self.field.generator) ** k if k else 1
                    parts += [(coordinate, SymbolicConstant(monomial * root))] * bool(coordinate)
        return Value(self.field.number(element.constant_coefficient()), tuple(parts))

    def expression(self, element: Any) -> Expression:
        """Return an element as a symbolic constant."""
        return as_expression(self.value(element))


def as_expression(value: Any) -> Expression:
    """Return a value without balls as a symbolic constant."""
    return SR(value.exact) + SR.sum(w * c.expression for w, c in value.parts)
