"""Numbers of any type, recognised as exact algebraic numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import Any

from .._sage import (
    AA,
    QQ,
    SR,
    ZZ,
    Element,
    Expression,
    Infinity,
    NumberFieldElement,
    QQbar,
    symbolic_constants,
)
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.expressions import inexact_leaves, operation, subexpressions

_INEXACT = (
    "the coefficient {} is a floating-point number or a ball, and a bound needs the exact "
    "equation; write it as a rational, such as 1/10"
)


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
    if ring is Infinity.parent():
        raise InputError(f"{number} is not finite; give a finite number")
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
    if inexact_leaves(number):
        raise InputTypeError(_INEXACT.format(number))
    if check_algebraic([number]):
        with suppress(TypeError, ValueError, NotImplementedError, ArithmeticError):
            # Sage converts a negative power of a hidden zero to 0.
            if all(QQbar(divisor) != 0 for divisor in _divisors(number)):
                return QQbar(number)
    raise InputError(
        f"the constant {number} is not known to be algebraic, as those of an equation must be; "
        "use rationals, radicals or elements of QQbar"
    )


def _divisors(expression: Expression) -> Iterator[Expression]:
    for node in subexpressions(expression):
        if operation(node) == "pow" and QQ(node.operands()[1]) < 0:
            yield node.operands()[0]


def _rational(expression: Expression) -> Any:
    return QQ(expression) if expression.is_numeric() and expression.pyobject() in QQ else None


def check_algebraic(constants: Iterable[Expression]) -> bool:
    """Whether the form of some symbolic constants shows them to be algebraic.

    Their conversion to ``QQbar`` is lazy, and the first exact comparison would pay for a huge
    power or for a field of high degree. Those are refused here, as past a limit.
    """
    degrees = {}
    pi = SR(symbolic_constants.pi)
    pending = [(constant, 1) for constant in constants]
    bits = 0
    while pending:
        node, weight = pending.pop()
        kind = getattr(node.operator(), "__name__", str(node.operator()))
        operands = node.operands()
        if node.is_numeric():
            bits = max(bits, weight * len(str(node)))
        elif kind in ("add_vararg", "mul_vararg", "abs", "conjugate"):
            pending += [(operand, weight) for operand in operands]
        elif kind == "pow" and (exponent := _rational(operands[1])) is not None:
            degrees[str(operands[0]), exponent.denominator()] = exponent.denominator()
            pending.append((operands[0], weight * abs(exponent).ceil()))
        elif kind in ("sin", "cos", "tan", "exp"):
            turn = _rational(operands[0] / pi / (SR(-1).sqrt() if kind == "exp" else 1))
            if turn is None:
                return False
            degrees["", turn.denominator()] = turn.denominator()
            bits = max(bits, weight)
        elif str(node) == "golden_ratio":
            degrees["5", 2] = 2
            bits = max(bits, weight)
        else:
            return False
    check_limit("coefficient_bits", bits, "the size in bits of an algebraic number")
    check_limit("degree", prod(degrees.values()) ** 2, "the squared degree of the number field")
    return True
