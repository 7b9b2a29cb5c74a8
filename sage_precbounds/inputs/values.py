"""Initial values, points and other numbers, read into :class:`Value`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Complex
from typing import Any

from .._sage import QQ, SR, ZZ, ComplexBallField, Element, Expression
from ..equations.algebraic import exact_number
from ..errors import InputError, InputTypeError, PrecBoundsError
from ..numbers.balls import is_finite
from ..numbers.expressions import inexact_leaves, operation
from ..numbers.values import BallConstant, SymbolicConstant, Value, gaussian
from .text.clauses import parse_expression
from .text.constants import LONG_NUMBERS, Evaluator, check_bits
from .text.roles import Roles
from .text.symbolic import binary_float, is_sympy, to_tree
from .text.tree import Node, within_stack


def read_integer(number: Any, what: str) -> int:
    """Return an integer argument, called ``what`` in the message if it is not one."""
    if hasattr(number, "__index__") and not isinstance(number, bool):
        try:
            return int(number.__index__())
        except (TypeError, ValueError):
            pass
    raise InputTypeError(f"{what} must be an integer, not {number!r}")


def read_values(ini: Any, offset: int) -> dict[int, Value]:
    """Read a list of the terms from ``offset`` on, or a dictionary from indices to terms."""
    if isinstance(ini, Mapping):
        return {read_integer(index, "an index in ini"): read_value(v) for index, v in ini.items()}
    if isinstance(ini, str | bytes | Expression | set | frozenset) or not (
        isinstance(ini, Iterable) and hasattr(ini, "__len__")
    ):
        raise InputTypeError(f"ini must be a list or a dictionary of values, not {ini!r}")
    return {offset + i: read_value(value) for i, value in enumerate(ini)}


def read_value(number: Any) -> Value:
    """Read an exact number, a float (the binary number that it is), a constant or a ball.

    Text such as ``"1e-1000"`` or ``"zeta(3)"`` is parsed, and its decimals are exact.
    """
    if isinstance(number, Value):
        return number
    if isinstance(number, str) or is_sympy(number):
        with within_stack():
            is_text = isinstance(number, str)
            tree = parse_expression(number, Roles(), LONG_NUMBERS) if is_text else to_tree(number)
            return tree_value(tree, LONG_NUMBERS)
    if isinstance(number, Expression):
        with within_stack():
            return _symbolic(_without_floats(number))
    if isinstance(number, Element):
        if hasattr(number, "rad") or hasattr(number, "diameter"):
            return _enclosure(number)
        if not number.parent().is_exact() and hasattr(number, "imag"):
            return _floating(number.real(), number.imag())
    elif (
        hasattr(number, "_mpf_")
        or hasattr(number, "_mpc_")
        or (isinstance(number, Complex | Decimal) and not hasattr(number, "denominator"))
    ):
        return _floating(number.real, number.imag)
    try:
        return Value(exact_number(number))
    except InputTypeError:
        raise InputTypeError(
            f"the value {number!r} is not a real or complex number; give an integer, a rational, "
            "an algebraic number, a symbolic constant, a float or a ball"
        ) from None


def tree_value(tree: Node, allowance: int = 1) -> Value:
    """Read a parsed number, of at most ``allowance`` times the size of a coefficient."""
    for node in tree.walk():
        if node.kind == "name":
            raise node.error(f"unknown parameter {node.value} in a number; substitute its value")
        if node.kind == "unknown":
            raise node.error(f"{node.value[0]} is not a known function; give a number here")
    return read_value(Evaluator(allowance=allowance)(tree))


def _enclosure(number: Any) -> Value:
    ball = ComplexBallField(number.parent().precision())(number)
    if not is_finite(ball):
        raise InputError(f"the value {number} is not finite; give a bounded ball or interval")
    return Value(parts=((QQ.one(), BallConstant(ball)),))


def _floating(real: Any, imaginary: Any) -> Value:
    def exact(part: Any) -> Any:
        try:
            if isinstance(part, Decimal):
                check_bits(abs(part.adjusted()) * 10 // 3, LONG_NUMBERS)
            elif hasattr(part, "_mpf_") and not isinstance(part, Element) and part - part == 0:
                part = binary_float(part)
            if hasattr(part, "exact_rational"):
                if part - part == 0 and part:
                    check_bits(abs(part.sign_mantissa_exponent()[2]), LONG_NUMBERS)
                return part.exact_rational()
            if not hasattr(part, "as_integer_ratio"):
                part = float(part)
            return exact_number(Fraction(*map(int, part.as_integer_ratio())))
        except PrecBoundsError:
            raise
        except (ValueError, OverflowError):
            raise InputError(f"the value {part} is not finite; give a finite number") from None

    return gaussian(exact(real), exact(imaginary) if imaginary else QQ.zero())


def _without_floats(expression: Expression) -> Expression:
    """Replace each float by the binary number that it is. Balls stay."""
    if not inexact_leaves(expression):
        return expression
    if not expression.is_numeric():
        operands = [_without_floats(operand) for operand in expression.operands()]
        return SR(expression.operator()(*operands))
    value = read_value(expression.pyobject())
    if not value.is_exact:
        return expression
    return SR(QQ(value.exact.real())) + SR(-1).sqrt() * QQ(value.exact.imag())


def _symbolic(expression: Expression) -> Value:
    """Split off rational multiples, so that values that share a constant stay related."""
    if expression.is_relational() or expression.is_infinity():
        raise InputError(f"the value {expression} is not a finite number; give one")
    if expression.variables():
        names = ", ".join(map(str, expression.variables()))
        raise InputError(
            f"the value {expression} contains a free parameter ({names}); substitute a number"
        )
    if expression.is_numeric():
        return read_value(expression.pyobject())
    kind = operation(expression)
    if kind == "add_vararg":
        terms = [_symbolic(operand) for operand in expression.operands()]
        return Value(sum(t.exact for t in terms), tuple(p for t in terms for p in t.parts))
    if kind == "mul_vararg":
        last = expression.operands()[-1]
        if last.is_numeric() and last.pyobject().parent() in (ZZ, QQ) and last.pyobject() != 1:
            return _symbolic(expression / last).scaled(QQ(last))
    try:
        return Value(exact_number(expression))
    except PrecBoundsError:
        constant = SymbolicConstant(expression)
    if inexact_leaves(expression):
        # It holds a float or a ball, so it may stand for a set and not for one number.
        return _enclosure(constant.ball(256))
    constant.ball(64)
    return Value(parts=((QQ.one(), constant),))
