"""Complex numbers as users give them: an algebraic part plus constants known by enclosures."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from .._sage import QQ, ComplexBall, ComplexBallField, Expression, QQbar, Rational
from ..errors import InputError
from .balls import algebraic_ball, is_finite
from .precision import SYMBOLIC_BITS, precisions
from .symbolic import enclose, same_expression


class Constant(ABC):
    """A complex number that is known only through enclosures."""

    #: Whether enclosures shrink to a point as the precision grows.
    is_refinable = True

    @abstractmethod
    def ball(self, precision: int) -> ComplexBall:
        """Return a finite ball that contains the number, computed with ``precision`` bits."""

    def same_as(self, other: Constant) -> bool:
        """Whether the two are known to be one number."""
        return self is other


class BallConstant(Constant):
    """Any one number inside a ball. Two equal balls may stand for different numbers."""

    is_refinable = False

    def __init__(self, enclosure: ComplexBall) -> None:
        self.enclosure = enclosure

    def ball(self, precision: int) -> ComplexBall:
        return ComplexBallField(precision)(self.enclosure)

    def __repr__(self) -> str:
        return repr(ComplexBallField(53)(self.enclosure))


class SymbolicConstant(Constant):
    """A symbolic expression without variables, such as ``zeta(3)``."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression

    def ball(self, precision: int) -> ComplexBall:
        for working in precisions(precision + 16, 8 * precision + 4096):
            ball = enclose(self.expression, working)
            if is_finite(ball):
                return ComplexBallField(precision)(ball)
        raise InputError(
            f"{self.expression} has no finite enclosure: it is undefined, out of reach, or on a "
            "branch cut where conventions differ; pass a ball or an interval that contains it"
        )

    def check_narrows(self) -> None:
        """Refuse a constant whose enclosures keep both sides of a jump at every precision."""
        for precision in precisions(64, SYMBOLIC_BITS):
            ball = self.ball(precision)
            is_tiny = precision > 128 and ball.above_abs() << precision // 8 < 1
            if ball.accuracy() > precision // 2 or is_tiny:
                return
        raise InputError(
            f"the enclosures of {self.expression} do not shrink: an argument cannot be told from "
            "a point of a branch cut or a jump; simplify it, or pass a ball that contains the value"
        )

    def same_as(self, other: Constant) -> bool:
        return isinstance(other, SymbolicConstant) and same_expression(
            self.expression, other.expression
        )

    def __repr__(self) -> str:
        return repr(self.expression)


@dataclass(frozen=True, eq=False)
class Value:
    """The number ``exact + sum(weight * constant)``, with ``exact`` in ``QQ`` or ``QQbar``."""

    exact: Any = QQ.zero()
    parts: tuple[tuple[Rational, Constant], ...] = ()

    @property
    def is_exact(self) -> bool:
        """Whether the number is given as an algebraic number."""
        return not self.parts

    @property
    def is_refinable(self) -> bool:
        """Whether enclosures shrink to a point as the precision grows."""
        return all(constant.is_refinable for _, constant in self.parts)

    def scaled(self, factor: Rational) -> Value:
        """Return the product by a rational."""
        return Value(self.exact * factor, tuple((w * factor, c) for w, c in self.parts))

    def ball(self, precision: int) -> ComplexBall:
        """Enclose the number, working with ``precision`` bits."""
        return sum(
            (weight * constant.ball(precision) for weight, constant in self.parts),
            algebraic_ball(self.exact, precision),
        )

    def __repr__(self) -> str:
        terms = [_multiple(weight, repr(constant)) for weight, constant in self.parts]
        if not terms or self.exact != 0:
            terms.insert(0, repr(self.exact))
        return " + ".join(terms).replace("+ -", "- ")


def gaussian(real: Rational, imaginary: Rational) -> Value:
    """Return the number with these rational parts."""
    return Value(real + QQbar.gen() * imaginary if imaginary else real)


def _multiple(weight: Rational, text: str) -> str:
    if weight == 1:
        return text
    return ("-" if weight == -1 else f"{weight}*") + (f"({text})" if " " in text else text)
