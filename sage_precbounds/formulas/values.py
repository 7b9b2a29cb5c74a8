"""Sage's numbers and symbolic constants, as values."""

from __future__ import annotations

from contextlib import suppress
from math import prod
from typing import Any

from .._sage import QQ, SR, ComplexBall, Expression, Rational
from ..equations.algebraic import algebraic_value, exact_number
from ..errors import InputError, InputTypeError, LimitExceeded
from ..numbers.expressions import factors_of, inexact_leaves, operands_of, operation
from ..numbers.foreign import from_unevaluated, is_unevaluated
from ..numbers.roots import plainly_real
from ..numbers.scalars import float_value, interval_ball, is_float, is_interval
from ..numbers.symbolic import leaf_number, rebuilt
from ..numbers.values import BallConstant, SymbolicConstant, Value
from .tree import within_stack


def value_of(number: Any) -> Value:
    """Return the value of an exact number, a float (the binary one), a constant or a ball."""
    if isinstance(number, Value):
        return number
    if isinstance(number, Expression):
        with within_stack():
            return _symbolic(number)
    if is_interval(number):
        return _enclosure(interval_ball(number))
    if is_unevaluated(number):
        with within_stack():
            return _symbolic(from_unevaluated(number))
    if is_float(number):
        return Value(float_value(number))
    try:
        return Value(plainly_real(exact_number(number)))
    except InputTypeError:
        raise InputTypeError(
            f"the value {number!r} is not a real or complex number; give an integer, a rational, "
            "an algebraic number, a symbolic constant, a float or a ball"
        ) from None


def _enclosure(ball: ComplexBall) -> Value:
    return Value(parts=((QQ.one(), BallConstant(ball)),))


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
        return value_of(expression.pyobject())
    if operation(expression) == "add_vararg":
        terms = [_symbolic(operand) for operand in operands_of(expression)]
        exact = plainly_real(sum(term.exact for term in terms))
        return Value(exact, tuple(part for term in terms for part in term.parts))
    if any(is_interval(leaf.pyobject()) for leaf in inexact_leaves(expression)):
        return _enclosure(SymbolicConstant(expression).ball(256))
    with suppress(LimitExceeded):
        number = algebraic_value(expression)
        if number is not None:
            return Value(plainly_real(number))
    SymbolicConstant(expression).check_narrows()
    return _multiples(rebuilt(expression))


def _multiples(expression: Expression) -> Value:
    """Write a rebuilt constant as a sum of rational multiples of others."""
    *factors, last = factors_of(expression)
    weight = leaf_number(last) if last.is_numeric() else None
    if factors and isinstance(weight, Rational):
        return _symbolic(prod(factors, start=SR.one())).scaled(weight)
    if expression.is_numeric() or operation(expression) == "add_vararg":
        return _symbolic(expression)
    return Value(parts=((QQ.one(), SymbolicConstant(expression)),))
