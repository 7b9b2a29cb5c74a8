"""Numbers as plain data, without loss: the lowest level of the stored form and of the JSON.

Each ``*_data`` function has an inverse ``*_from``. docs/storage.rst describes the data.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from ..._sage import (
    AA,
    QQ,
    SR,
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    Expression,
    NumberField,
    Polynomial,
    PolynomialRing,
    QQbar,
    RealBall,
    RealBallField,
    RealIntervalField,
    constants_name_table,
)
from ...errors import InputError
from ...numbers.balls import algebraic_ball
from ...numbers.fields import RATIONALS, Exact, Field
from ...numbers.lazy import gaussian_parts, is_lazy, known_polynomial
from ...numbers.precision import refine
from ...numbers.symbolic import apply, leaf_number, power
from ...numbers.values import BallConstant, Constant, SymbolicConstant

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "truediv": operator.truediv,
    "pow": operator.pow,
    "neg": operator.neg,
    "invert": operator.invert,
    **{name: operator.methodcaller(name) for name in ("abs", "real", "imag", "norm", "conjugate")},
}
#: Sage's names for some of them.
_RENAMED = {"-": "neg", "~": "invert", "add_vararg": "add", "mul_vararg": "mul"}
_ENCLOSURE_BITS = 256


def _dyadic_data(number: Any) -> list[str]:
    if not number:
        return ["0", "0"]
    sign, mantissa, exponent = number.sign_mantissa_exponent()
    zeros = mantissa.valuation(2)
    return [str(sign * mantissa >> zeros), str(exponent + zeros)]


def real_ball_data(ball: RealBall) -> dict[str, Any]:
    """Return the midpoint and the radius, each as a pair (m, e) for m * 2^e."""
    return {
        "bits": int(ball.parent().precision()),
        "midpoint": _dyadic_data(ball.mid()),
        "radius": _dyadic_data(ball.rad()),
    }


def real_ball_from(data: dict[str, Any]) -> RealBall:
    """Return the very same ball."""
    (mantissa, exponent), (size, scale) = map(ZZ, data["midpoint"]), map(ZZ, data["radius"])
    ring = RealBallField(max(data["bits"], mantissa.nbits()))
    centre, wide = ring(mantissa) << exponent, RealBallField(128)
    if not size:
        return centre
    # Arb rounds a new radius strictly upward, so aim just below it.
    radius = wide(size) << scale
    ball = centre.add_error(radius - (radius >> 60))
    return ball if ball.rad_as_ball() >= radius else centre.add_error(radius)


def complex_ball_data(ball: ComplexBall) -> list[dict[str, Any]]:
    """Return the real and the imaginary part."""
    return [real_ball_data(ball.real()), real_ball_data(ball.imag())]


def complex_ball_from(data: list[dict[str, Any]]) -> ComplexBall:
    """Return the very same ball."""
    parts = [real_ball_from(part) for part in data]
    return ComplexBallField(max(part.parent().precision() for part in parts))(*parts)


def _isolating_box(number: AlgebraicNumber, polynomial: Polynomial) -> Any:
    """Return a box around a simple root and no other (Lemma "Ties" of docs/proofs/growth.rst).

    If it meets the real axis it is symmetric, so the root is real, and the box is cut to the axis.
    """

    def isolated(bits: int) -> Any:
        ball, boxes = algebraic_ball(number, bits), ComplexIntervalField(bits)
        real, imaginary = boxes(ball).real(), boxes(ball).imag()
        is_real = imaginary.contains_zero()
        box = boxes(real, imaginary.union(-imaginary) if is_real else imaginary)
        slope = RATIONALS.ball_polynomial(polynomial.derivative(), bits)(ball.parent()(box))
        return (boxes(real) if is_real else box) if slope.is_nonzero() else None

    return refine(isolated)


def algebraic_data(number: Any) -> str | dict[str, Any]:
    """Return a rational, a root of a polynomial in a box, or an operation on such numbers.

    Sage's lazy expressions stay lazy: the polynomial of the modulus of a root of degree 50
    would take hours to find.
    """
    if not is_lazy(number):
        return str(QQ(number))
    description = number._descr
    kind = type(description).__name__
    if kind in ("ANUnaryExpr", "ANBinaryExpr"):
        name = getattr(description._op, "__name__", description._op)
        slots = ["_arg"] if kind == "ANUnaryExpr" else ["_left", "_right"]
        if _RENAMED.get(name, name) in _OPERATIONS:
            operands = [algebraic_data(getattr(description, slot)) for slot in slots]
            return {"operation": _RENAMED.get(name, name), "operands": operands}
    polynomial = known_polynomial(number)
    if polynomial is None and kind == "ANRoot" and description._multiplicity == 1:
        polynomial, interval = description._poly.poly(), description._interval
        box = ComplexIntervalField(interval.prec())(interval)
    else:
        polynomial = polynomial or number.minpoly()
        if polynomial.degree() == 1:
            return str(-polynomial[0] / polynomial[1])
        polynomial, box = polynomial * polynomial.denominator(), _isolating_box(number, polynomial)
    return {
        "polynomial": [algebraic_data(coefficient) for coefficient in polynomial.list()],
        "real": [str(end.exact_rational()) for end in box.real().endpoints()],
        "imaginary": [str(end.exact_rational()) for end in box.imag().endpoints()],
    }


def algebraic_from(data: str | dict[str, Any]) -> AlgebraicNumber:
    """Return the same number, in ``QQbar``."""
    if isinstance(data, str):
        return QQbar(QQ(data))
    if "operation" in data:
        return QQbar(_OPERATIONS[data["operation"]](*map(algebraic_from, data["operands"])))
    real, imaginary = ([QQ(end) for end in data[side]] for side in ("real", "imaginary"))
    if data["polynomial"] == ["1", "0", "1"]:
        return QQbar.gen() if sum(imaginary) > 0 else -QQbar.gen()
    if all(isinstance(coefficient, str) for coefficient in data["polynomial"]):
        polynomial = PolynomialRing(QQ, "x")([QQ(c) for c in data["polynomial"]])
    else:
        polynomial = PolynomialRing(QQbar, "x")([algebraic_from(c) for c in data["polynomial"]])
    bits = max(64, *(end.numerator().nbits() for end in real + imaginary))
    reals = RealIntervalField(bits)
    if not any(imaginary) and polynomial.base_ring() is QQ:
        return QQbar(AA.polynomial_root(polynomial, reals(*real)))
    box = ComplexIntervalField(bits)(reals(*real), reals(*imaginary))
    return QQbar.polynomial_root(polynomial, box)


def field_data(field: Field) -> dict[str, Any] | None:
    """Return ``None`` for the rationals, and else the generator with its polynomial."""
    if field.is_rational:
        return None
    return {
        "modulus": [str(coefficient) for coefficient in field.ring.polynomial().list()],
        "name": field.ring.variable_name(),
        "generator": algebraic_data(field.generator),
    }


def field_from(data: dict[str, Any] | None) -> Field:
    """Return the same field, with the same embedding."""
    if data is None:
        return RATIONALS
    modulus = PolynomialRing(QQ, "x")([QQ(coefficient) for coefficient in data["modulus"]])
    generator = algebraic_from(data["generator"])
    return Field(NumberField(modulus, data["name"], embedding=generator), generator)


def element_data(element: Exact) -> str | list[str]:
    """Return a rational, or the coordinates on the powers of the generator of the field."""
    return str(QQ(element)) if element in QQ else [str(part) for part in element.list()]


def element_from(field: Field, data: str | list[str]) -> Exact:
    """Return the same element of ``field``."""
    return field.ring(QQ(data) if isinstance(data, str) else [QQ(part) for part in data])


def expression_data(expression: Expression) -> list[Any]:
    """Return the tree of a symbolic expression."""
    if expression.is_numeric():
        number = leaf_number(expression)
        parts = gaussian_parts(number)
        return ["number", *map(str, parts)] if parts else ["algebraic", algebraic_data(number)]
    head = expression.operator()
    if head is None:
        return ["symbol" if expression.is_symbol() else "constant", str(expression)]
    operands = [expression_data(operand) for operand in expression.operands()]
    if hasattr(head, "name"):
        return ["function", head.name(), *operands]
    return ["operation", _RENAMED.get(head.__name__, head.__name__), *operands]


def expression_from(data: list[Any]) -> Any:
    """Look names up in tables of constants and functions. No text is evaluated."""
    kind, name, *rest = data
    if kind == "number":
        return SR(QQ(name)) + QQ(rest[0]) * SR(-1).sqrt() if QQ(rest[0]) else SR(QQ(name))
    if kind == "algebraic":
        return SR(algebraic_from(name))
    if kind == "symbol":
        return SR.symbol(name)
    if kind == "constant":
        return constants_name_table[name].expression()
    operands = [expression_from(operand) for operand in rest]
    if name == "tuple":
        return operands
    if name == "principal_power" or (name == "pow" and not any(x.variables() for x in operands)):
        return power(*operands)
    if kind == "function":
        return apply(name, *operands, hold=True)
    return reduce(_OPERATIONS[name], operands)


#: What goes wrong when one Sage does not know a function of another.
_UNKNOWN = (AttributeError, KeyError, TypeError, ValueError, InputError)


def constant_data(constant: Constant) -> dict[str, Any]:
    """Return an enclosure and, for a symbolic constant, the tree of its expression."""
    if isinstance(constant, BallConstant):
        return {"ball": complex_ball_data(constant.enclosure), "expression": None}
    try:
        tree = expression_data(constant.expression)  # type: ignore[attr-defined]
    except _UNKNOWN:
        tree = None
    return {"ball": complex_ball_data(constant.ball(_ENCLOSURE_BITS)), "expression": tree}


def constant_from(data: dict[str, Any]) -> Constant:
    """Return the symbolic constant if this Sage gives it the same value, and else its ball."""
    ball = complex_ball_from(data["ball"])
    if data["expression"] is None:
        return BallConstant(ball)
    try:
        constant = SymbolicConstant(expression_from(data["expression"]))
        return constant if constant.ball(_ENCLOSURE_BITS).overlaps(ball) else BallConstant(ball)
    except _UNKNOWN:
        return BallConstant(ball)
