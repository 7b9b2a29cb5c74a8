"""Coefficients of an equation, read into polynomials over one field."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._sage import (
    AA,
    QQ,
    SR,
    ZZ,
    Element,
    Expression,
    FractionFieldElement,
    NumberFieldElement,
    Polynomial,
    PolynomialRing,
    QQbar,
    gcd,
    lcm,
)
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.fields import Field, common_field

_INEXACT = (
    "the coefficient {} is a floating-point number or a ball, and a bound needs the exact "
    "equation; write it as a rational, such as 1/10"
)
_PARAMETERS = (
    "the coefficients contain several variables ({}); substitute numbers for the free parameters"
)


@dataclass(frozen=True)
class Cleared:
    """``polynomials[k] / denominator`` is the k-th coefficient, over ``field``."""

    field: Field
    polynomials: list[Polynomial]
    denominator: Polynomial


def clear_denominators(coefficients: Iterable[Any], default_variable: str) -> Cleared:
    """Read numbers, polynomials, rational functions or symbolic expressions in one variable."""
    if isinstance(coefficients, str | Element) or not isinstance(coefficients, Iterable):
        raise InputTypeError(f"give the coefficients as a list, not as {coefficients!r}")
    given = list(coefficients)
    check_limit("order", len(given) - 1, "the order of the equation")
    names: set[str] = set()
    parts = [part for item in given for part in _numerator_and_denominator(item, names)]
    if len(names) > 1:
        raise InputError(_PARAMETERS.format(", ".join(sorted(names))))
    field, images = common_field([number for part in parts for number in part])
    ring = PolynomialRing(field.ring, names.pop() if names else default_variable)
    stream = iter(images)
    polynomials = [ring([next(stream) for _ in part]) for part in parts]
    numerators, denominators = polynomials[::2], polynomials[1::2]
    if not any(numerators):
        raise InputError(
            "the equation is zero, so everything satisfies it; give a nonzero equation"
        )
    common = ring(lcm(denominators))
    cleared = [
        top * (common // bottom) for top, bottom in zip(numerators, denominators, strict=True)
    ]
    check_limit("degree", max(p.degree() for p in cleared), "the degree of the equation")
    return Cleared(field, cleared, common)


def make_integral(field: Field, polynomials: list[Polynomial]) -> list[Polynomial]:
    """Scale polynomials, not all zero, so that their coordinates are coprime integers."""
    numbers = [c for p in polynomials for part in field.rational_parts(p) for c in part.list()]
    denominator = lcm([number.denominator() for number in numbers])
    integers = [ZZ(number * denominator) for number in numbers]
    content = gcd(integers)
    bits = max(integer.nbits() for integer in integers) - content.nbits()
    check_limit("coefficient_bits", bits, "the size in bits of a coefficient")
    return [polynomial * (denominator / content) for polynomial in polynomials]


def exact_number(number: Any) -> Any:
    """Return a number in ``QQ`` or ``QQbar``, or say why it cannot be a coefficient."""
    if isinstance(number, int | Fraction):
        return QQ((number.numerator, number.denominator))
    if isinstance(number, float | complex):
        raise InputTypeError(_INEXACT.format(number))
    if not isinstance(number, Element):
        if hasattr(number, "__index__"):
            return QQ(int(number))
        raise InputTypeError(
            f"the coefficient {number!r} is not a number, a polynomial or a rational function"
        )
    ring = number.parent()
    if ring is QQ or ring is ZZ:
        return QQ(number)
    if ring is QQbar or ring is AA:
        return QQbar(number)
    if ring is SR:
        return _symbolic_number(number)
    if not ring.is_exact():
        raise InputTypeError(_INEXACT.format(number))
    if ring.characteristic() != 0:
        raise InputTypeError(
            f"the coefficients lie in {ring}, a finite field or a ring of positive characteristic, "
            "where nothing has a size; use the rationals or a number field"
        )
    if isinstance(number, NumberFieldElement) or hasattr(number, "conductor"):
        return _embedded_number(number)
    if number in QQ:
        return QQ(number)
    raise InputError(
        f"the coefficient {number} contains a free parameter; substitute a number for it"
    )


def _embedded_number(number: Any) -> Any:
    if number in QQ:
        return QQ(number)
    try:
        return QQbar(number)
    except (TypeError, ValueError, NotImplementedError):
        raise InputError(
            f"{number} lies in a number field without an embedding in the complex numbers; "
            "build the field with embedding=..."
        ) from None


def _symbolic_number(number: Expression) -> Any:
    if number.is_numeric():
        return exact_number(number.pyobject())
    if not number.is_exact():
        raise InputTypeError(_INEXACT.format(number))
    try:
        return QQbar(number)
    except (TypeError, ValueError, NotImplementedError, ArithmeticError):
        raise InputError(
            f"the coefficient {number} is not rational in the variable with algebraic "
            "constants; only such coefficients are supported"
        ) from None


def _numerator_and_denominator(item: Any, names: set[str]) -> tuple[list[Any], list[Any]]:
    """Return the coefficient lists of a rational function, and record its variable."""
    if hasattr(item, "_sage_") and not isinstance(item, Element):
        item = item._sage_()
    if isinstance(item, Expression) and item.variables():
        item = rational_function(item)
    if isinstance(item, FractionFieldElement):
        return _numbers(item.numerator(), names), _numbers(item.denominator(), names)
    if hasattr(item, "polynomial_construction"):  # a Laurent polynomial
        polynomial, power = item.polynomial_construction()
        return _numerator_and_denominator(polynomial * polynomial.parent().gen() ** power, names)
    return _numbers(item, names), [QQ.one()]


def _numbers(item: Any, names: set[str]) -> list[Any]:
    if hasattr(item, "univariate_polynomial"):
        if len(item.variables()) > 1:
            raise InputError(_PARAMETERS.format(", ".join(map(str, item.variables()))))
        item = item.univariate_polynomial()
    if not isinstance(item, Polynomial):
        return [exact_number(item)]
    check_limit("degree", item.degree(), "the degree of the equation")
    if item.degree() > 0:
        names.add(item.variable_name())
    return [exact_number(number) for number in item.list()]


def rational_function(expression: Expression) -> Any:
    """Read a symbolic rational function of one variable, over ``QQ`` or ``QQbar``."""
    variables = expression.variables()
    if len(variables) > 1:
        raise InputError(_PARAMETERS.format(", ".join(map(str, variables))))
    variable = PolynomialRing(QQ, str(variables[0]) if variables else "x").gen()

    def read(node: Expression) -> Any:
        if not node.variables():
            number = exact_number(node)
            return variable.parent().change_ring(number.parent()).fraction_field()(number)
        if node.is_symbol():
            return variable / variable.parent().one()
        kind = getattr(node.operator(), "__name__", "")
        operands = node.operands()
        if kind == "pow" and operands[1].is_numeric() and operands[1].pyobject() in ZZ:
            base, exponent = read(operands[0]), ZZ(operands[1].pyobject())
            degree = max(base.numerator().degree(), base.denominator().degree(), 1)
            check_limit("degree", degree * abs(exponent), "the degree of the equation")
            return base**exponent
        if kind not in ("add_vararg", "mul_vararg"):
            raise InputError(
                f"the coefficient {node} is not rational in {variable}; "
                "only polynomials and their quotients are supported"
            )
        result = read(operands[0])
        for operand in operands[1:]:
            result = result + read(operand) if kind == "add_vararg" else result * read(operand)
        return result

    return read(expression)
