"""Numbers of any type, recognised as exact algebraic numbers."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import Any

from .._sage import AA, QQ, SR, ZZ, Element, Expression, Infinity, Polynomial, QQbar, Rational
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.balls import algebraic_ball
from ..numbers.embeddings import embedded, is_field_element
from ..numbers.expressions import factors_of, inexact_leaves, operands_of
from ..numbers.foreign import from_unevaluated, is_unevaluated
from ..numbers.scalars import is_float, is_interval, rational_value
from ..numbers.symbolic import head, leaf_number

_INEXACT = (
    "the coefficient {} is a floating-point number or a ball, and a bound needs the exact "
    "equation; write it as a rational, such as 1/10"
)
_CIRCULAR = ("sin", "cos", "tan", "exp")


def exact_number(number: Any) -> Any:
    """Return a number in ``QQ`` or ``QQbar``, or say why it cannot be a coefficient."""
    if isinstance(number, Element) and (number.parent() is QQ or number.parent() is ZZ):
        return QQ(number)
    if isinstance(number, int | Fraction):
        return QQ((number.numerator, number.denominator))
    if is_unevaluated(number):
        return _symbolic_number(from_unevaluated(number, read_float=exact_number))
    if is_float(number) or is_interval(number):
        raise InputTypeError(_INEXACT.format(number))
    if not isinstance(number, Element):
        rational = rational_value(number)
        if rational is None:
            raise InputTypeError(
                f"the coefficient {number!r} is not an exact number, a polynomial or a rational "
                "function"
            )
        return rational
    ring = number.parent()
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
    if is_field_element(number):
        return embedded(number)
    if isinstance(number, Polynomial) and number.degree() < 1:
        return exact_number(number[0])
    if number in QQ:
        return QQ(number)
    raise InputError(
        f"the coefficient {number} contains a free parameter; substitute a number for it"
    )


def _symbolic_number(number: Expression) -> Any:
    if number.is_numeric():
        return exact_number(number.pyobject())
    if inexact_leaves(number):
        raise InputTypeError(_INEXACT.format(number))
    value = algebraic_value(number)
    if value is None:
        raise InputError(
            f"the constant {number} is not known to be algebraic, as those of an equation must "
            "be; use rationals, radicals or elements of QQbar"
        )
    return value


def algebraic_value(constant: Expression) -> Any:
    """Return a constant without balls in ``QQbar``, if its form shows it to be algebraic.

    Sage's own conversion can take the wrong root for an element of a number field, and takes
    a negative power of a hidden zero for 0.
    """
    if check_algebraic([constant]):
        with suppress(ZeroDivisionError):
            return QQbar(_value(constant))
    return None


def _value(node: Expression) -> Any:
    if node.is_numeric():
        return QQbar(leaf_number(node))
    kind, operands = head(node), operands_of(node)
    if not kind:
        return (1 + QQbar(5).sqrt()) / 2  # the golden ratio
    if kind in _CIRCULAR:
        turn = _half_turns(node)
        root = QQbar.zeta(2 * turn.denominator()) ** (turn.numerator() % (2 * turn.denominator()))
        if kind == "exp":
            return root
        cosine, sine = (root + ~root) / 2, (root - ~root) / (2 * QQbar.gen())
        return cosine if kind == "cos" else sine if kind == "sin" else sine * _inverse(cosine)
    if kind == "pow":
        base, exponent = _value(operands[0]), _rational(operands[1])
        if exponent not in ZZ:
            algebraic_ball(base, 64)  # Sage needs the interval that it keeps to be clear of 0
        result = base ** abs(exponent)
        return _inverse(result) if exponent < 0 else result
    first, *others = map(_value, operands)
    if kind in ("abs", "conjugate"):
        return QQbar(getattr(first, kind)())
    return sum(others, first) if kind == "add_vararg" else prod(others, start=first)


def _inverse(number: Any) -> Any:
    if number.is_zero():
        raise ZeroDivisionError
    return ~number


def _rational(expression: Expression) -> Any:
    number = leaf_number(expression) if expression.is_numeric() else None
    return number if isinstance(number, Rational) else None


def _half_turns(call: Expression) -> Any:
    """Return the rational r of sin(r pi), cos(r pi), tan(r pi) or exp(r pi i), if there is one."""
    pi, *others = factors_of(call.operands()[0])
    if str(pi) != "pi" or len(others) > 1 or not all(other.is_numeric() for other in others):
        return None
    multiple = leaf_number(others[0]) if others else QQ.one()
    multiple = multiple / QQbar.gen() if head(call) == "exp" else multiple
    return QQ(multiple) if multiple in QQ else None


def check_algebraic(constants: Iterable[Expression]) -> bool:
    """Whether the form of some symbolic constants shows them to be algebraic.

    Their conversion to ``QQbar`` is lazy, and the first exact comparison would pay for a huge
    power or for a field of high degree. Those are refused here, as past a limit.
    """
    degrees = {}
    pending = [(constant, 1) for constant in constants]
    bits = 0
    while pending:
        node, weight = pending.pop()
        kind, operands = head(node), operands_of(node)
        if node.is_numeric():
            bits = max(bits, weight * len(str(node)))
        elif kind in ("add_vararg", "mul_vararg", "abs", "conjugate"):
            pending += [(operand, weight) for operand in operands]
        elif kind == "pow" and (exponent := _rational(operands[1])) is not None:
            degrees[str(operands[0]), exponent.denominator()] = exponent.denominator()
            pending.append((operands[0], weight * abs(exponent).ceil()))
        elif kind in _CIRCULAR and (turn := _half_turns(node)) is not None:
            degrees["", turn.denominator()] = turn.denominator()
            bits = max(bits, weight)
        elif str(node) == "golden_ratio" and not node.is_symbol():
            degrees["5", 2] = 2
            bits = max(bits, weight)
        else:
            return False
    check_limit("coefficient_bits", bits, "the size in bits of an algebraic number")
    check_limit("degree", prod(degrees.values()) ** 2, "the squared degree of the number field")
    return True
