"""The factors that make up the subexponential part phi(n) of a bound."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ..._sage import (
    QQ,
    SR,
    AlgebraicNumber,
    Expression,
    Rational,
    RealBall,
    RealBallField,
    exp,
    log,
)
from ...numbers.balls import BALLS, algebraic_ball
from ...numbers.radicals import readable_above
from ...scales.scale import CLOSURE, Scale

#: Sage cannot raise a rational to a negative power whose denominator passes 2^63.
FINEST_EXPONENT = 10**12


class Factor(ABC):
    """A function f(n) > 0, defined for the integers n from the start of its bound."""

    @property
    def scale(self) -> Scale | None:
        """The scale to which f is equivalent, if it has one."""
        return None

    @abstractmethod
    def log(self, n: RealBall) -> RealBall:
        """Enclose log f(n), at the precision of the ball ``n``."""

    @abstractmethod
    def slope(self, first: int, stop: int | None) -> RealBall:
        """Return a ball whose upper end is at least log f(k+1) - log f(k) for first <= k < stop.

        ``stop=None`` means infinity; the result then tends to 0 as ``first`` grows.
        """

    @abstractmethod
    def formula(self, n: Expression, start: int) -> Expression:
        """Return an expression with short exact constants that is at least f(n) for n >= start."""


def _real(number: AlgebraicNumber, like: RealBall) -> RealBall:
    return algebraic_ball(number, like.parent().precision()).real()


class ConcaveMultiple(Factor):
    """The factor exp(weight * g(n)), for a concave increasing g whose increments tend to 0."""

    weight: AlgebraicNumber | int

    @abstractmethod
    def concave(self, n: RealBall) -> RealBall:
        """Enclose g(n)."""

    def printed_weight(self) -> Expression:
        """Return what stands for the weight in a formula: itself, or a short number above it."""
        return readable_above(self.weight)

    def log(self, n: RealBall) -> RealBall:
        return _real(self.weight, n) * self.concave(n)

    def slope(self, first: int, stop: int | None) -> RealBall:
        """The increments of g decrease to 0 (Lemma "Slopes" of docs/proofs/shapes.rst)."""
        weight = _real(self.weight, BALLS.one())

        def increment(k: int) -> RealBall:
            n = RealBallField(96 + 2 * k.bit_length())(k)
            return weight * BALLS(self.concave(n + 1) - self.concave(n))

        last = BALLS.zero() if stop is None else increment(int(stop) - 1)
        return increment(int(first)).max(last)


@dataclass(frozen=True, eq=False)
class Stretched(ConcaveMultiple):
    """exp(weight * n^power), with 0 < power < 1 and a real algebraic weight, for n >= 0."""

    power: Rational
    weight: AlgebraicNumber

    @property
    def scale(self) -> Scale:
        return Scale(CLOSURE, stretched=((self.power, self.weight),))

    def concave(self, n: RealBall) -> RealBall:
        return n if n.is_zero() else (n.log() * self.power).exp()

    def formula(self, n: Expression, start: int) -> Expression:
        return exp(self.printed_weight() * n**self.power)


@dataclass(frozen=True, eq=False)
class Power(ConcaveMultiple):
    """(n + shift)^weight, with a real algebraic weight, for n + shift > 0."""

    shift: Rational
    weight: AlgebraicNumber

    @property
    def scale(self) -> Scale:
        return Scale(CLOSURE, exponent=self.weight)

    def concave(self, n: RealBall) -> RealBall:
        return (n + self.shift).log()

    def printed_weight(self) -> Expression:
        exponent = readable_above(self.weight)
        if exponent.is_numeric() and QQ(exponent).denominator() > FINEST_EXPONENT:
            return SR((QQ(exponent) * FINEST_EXPONENT).ceil() / FINEST_EXPONENT)
        return exponent

    def loss(self, start: int) -> Rational:
        """A rounded exponent costs a constant where n + shift < 1 (Lemma "Rounding")."""
        exponent = self.printed_weight()
        if start + self.shift >= 1 or not exponent.is_numeric() or self.weight == QQ(exponent):
            return QQ.one()
        excess = BALLS(QQ(exponent)) - _real(self.weight, BALLS.one())
        loss = (-excess * BALLS(start + self.shift).log()).exp()
        return QQ((1000 * loss).upper().ceil()) / 1000

    def formula(self, n: Expression, start: int) -> Expression:
        return self.loss(start) * (n + self.shift) ** self.printed_weight()


@dataclass(frozen=True, eq=False)
class Logarithm(ConcaveMultiple):
    """log(n + shift)^weight, with a positive integer weight, for n + shift > 1."""

    shift: Rational
    weight: int

    @property
    def scale(self) -> Scale:
        return Scale(log_power=self.weight)

    def concave(self, n: RealBall) -> RealBall:
        return (n + self.shift).log().log()

    def formula(self, n: Expression, start: int) -> Expression:
        return log(n + self.shift) ** self.weight
