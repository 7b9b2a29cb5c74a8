"""Initial values, points and other numbers, read into :class:`Value`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from math import prod
from typing import Any

from .._sage import QQ, SR, ComplexBall, Expression, Rational
from ..equations.algebraic import algebraic_value, exact_number
from ..errors import InputError, InputTypeError, LimitExceeded
from ..numbers.expressions import factors_of, inexact_leaves, operands_of, operation
from ..numbers.foreign import from_unevaluated, is_unevaluated
from ..numbers.roots import plainly_real
from ..numbers.scalars import float_value, integer_value, interval_ball, is_float, is_interval
from ..numbers.symbolic import leaf_number, rebuilt
from ..numbers.values import BallConstant, SymbolicConstant, Value
from .text.clauses import parse_expression
from .text.constants import LONG_NUMBERS, Evaluator
from .text.roles import Roles
from .text.symbolic import is_sympy, to_tree
from .text.tree import Node, within_stack


def read_integer(number: Any, what: str) -> int:
    """Return an integer argument, called ``what`` in the message if it is not one."""
    value = None if isinstance(number, bool) else integer_value(number)
    if value is None:
        raise InputTypeError(f"{what} must be an integer, not {number!r}")
    return value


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
    if isinstance(number, str):
        with within_stack():
            return tree_value(parse_expression(number, Roles(), LONG_NUMBERS), LONG_NUMBERS)
    if isinstance(number, Expression):
        with within_stack():
            return _symbolic(number)
    if is_sympy(number):
        with within_stack():
            return tree_value(to_tree(number), LONG_NUMBERS)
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


def tree_value(tree: Node, allowance: int = 1) -> Value:
    """Read a parsed number, of at most ``allowance`` times the size of a coefficient."""
    for node in tree.walk():
        if node.kind == "name":
            raise node.error(f"unknown parameter {node.value} in a number; substitute its value")
        if node.kind == "unknown":
            raise node.error(f"{node.value[0]} is not a known function; give a number here")
    return read_value(Evaluator(allowance=allowance)(tree))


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
        return read_value(expression.pyobject())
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
