"""Numbers on a page: exact where that is short, and else in a ball."""

from __future__ import annotations

from typing import Any

from .._sage import QQ, ComplexBall, QQbar, RealBall
from ..formulas.building import added, ball, relation
from ..formulas.converting import formula
from ..formulas.tree import Node
from ..numbers.balls import algebraic_ball, real_if_possible
from ..numbers.values import Value


def enclosed(number: Any) -> Any:
    """Return a rational as it is, and any other number as a ball."""
    if isinstance(number, RealBall | ComplexBall):
        return real_if_possible(number) if isinstance(number, ComplexBall) else number
    if number in QQ:
        return QQ(number)
    near = algebraic_ball(number, 64)
    return near.real() if near.imag().contains_zero() and not number.imag() else near


def short(number: Any, digits: int = 10) -> Node:
    """Return a rational as it is, and any other number as a ball of a few digits.

    EXAMPLES::

        sage: from sage_precbounds.pages.numbers import short
        sage: print(short(RBF(1/3), 4), short(1/3))
        [0.3333 +/- 4e-5] 1/3
    """
    number = enclosed(number)
    return ball(number, digits) if isinstance(number, RealBall | ComplexBall) else formula(number)


def exactly(number: Any) -> Node:
    """Return an algebraic number in radicals if it is at most quadratic, and else as a ball."""
    return formula(number) if QQbar(number).degree() <= 2 else short(number)


def given(value: Value) -> Node:
    """Return a number that the user gave: exactly, unless it is a ball or has no radical."""
    return added([exactly(value.exact), formula(Value(parts=value.parts))])


def equals(left: Node, *values: Node) -> Node:
    """Say that something is each of some numbers, or lies in it if that is a ball."""
    signed = (("in" if "+/-" in str(value) else "=", value) for value in values)
    return relation(left, *(part for pair in signed for part in pair))
