"""The series (1 - z)^-K and exp((K/T) / (1 - z)^T), and the majorants built on them.

The lemmas named here are in docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..._sage import (
    QQ,
    ZZ,
    AlgebraicNumber,
    Expression,
    QQbar,
    Rational,
    RealBall,
    RealBallField,
    exp,
)
from ...numbers.balls import BALLS, algebraic_ball, round_up
from ...numbers.radicals import readable_above
from .binomial import Binomial
from .coefficient import CoefficientSum
from .envelope import index_ball
from .factors import Factor, Power, Stretched
from .proofs import ClosedMajorant

#: Past this K, a power of n would need an unreadably small constant 1 / Gamma(K).
_LARGEST_POWER = 100
#: Sage takes rational powers exactly, so a formula cannot hold a larger exponent.
_LARGEST_EXPONENT = 10**5


@dataclass(frozen=True)
class Model:
    """The series V with V(0) = 1 and V' = K V / (1 - z)^(T + 1).

    T is ``irregularity``, a natural number, and K is ``strength``, which is positive.
    """

    irregularity: int
    strength: Rational

    def coefficients(self, count: int) -> list[RealBall]:
        """Enclose V_0, ..., V_(count - 1). Dividing by 1 - z takes partial sums."""
        strength = BALLS(self.strength)
        sums = [BALLS.zero()] * (self.irregularity + 1)
        result = [BALLS.one()]
        for n in range(1, count):
            total = result[-1]
            for i, previous in enumerate(sums):
                total = sums[i] = previous + total
            result.append(strength * total / n)
        return result

    def coefficient(self, n: int) -> RealBall:
        """Enclose V_n without the coefficients before it (Lemma "One coefficient")."""
        if n == 0:
            return BALLS.one()
        order, strength = self.irregularity, self.strength
        if order:
            return CoefficientSum(order, strength / order, n).total()
        ring = RealBallField(128 + 2 * (n + strength.ceil()).nbits())
        rising = ring(n + strength).log_gamma() - ring(strength).log_gamma()
        return BALLS((rising - ring(n + 1).log_gamma()).exp())

    def envelope(self, step: int) -> tuple[RealBall, tuple[Factor, ...]]:
        """Return c and factors with V_m <= c * phi(n) for m = floor(n / step).

        See Lemmas "Powers" and "Saddle point". For T = 0 and ``step > 1``, K is at least 1.
        """
        order, strength = self.irregularity, self.strength
        if order:
            scale = round_up((BALLS(strength * step).log() / (order + 1)).exp())
            weights = [
                strength / order * ZZ(order).binomial(i) / scale**i for i in range(order + 1)
            ]
            weights[order] += scale / step
            return BALLS.one(), tuple(
                Stretched(QQ((i, order + 1)), QQbar(round_up(BALLS(weights[i]))))
                for i in range(order, 0, -1)
            )
        if strength == 1:
            return BALLS.one(), ()
        if strength == 2:
            return BALLS.one() / step, (Power(QQ(step), QQbar.one()),)
        if strength > _LARGEST_POWER or (step == 1 and strength in ZZ):
            return BALLS.one(), (Binomial(int(strength.ceil()) - 1),)
        shift = strength / 2 if strength < 1 else QQ((5 * step * (strength + 1)).ceil()) / 10
        constant = (BALLS(step).log() * (1 - strength) - BALLS(strength).log_gamma()).exp()
        return constant, (Power(shift, QQbar(strength - 1)),)


@dataclass(frozen=True, eq=False)
class ModelSeries(ClosedMajorant):
    """The series ``polynomial(z) + constant * V(alpha z)``, for the series V of ``model``.

    ``polynomial`` lists nonnegative rational coefficients.
    """

    polynomial: tuple[Rational, ...]
    constant: Rational
    alpha: AlgebraicNumber
    model: Model

    def coefficient(self, n: int) -> RealBall:
        index = index_ball(n)
        alpha = algebraic_ball(self.alpha, index.parent().precision()).real()
        result = self.constant * self.model.coefficient(n) * BALLS((index * alpha.log()).exp())
        return result + self.polynomial[n] if n < len(self.polynomial) else result

    def value(self, radius: RealBall) -> RealBall | None:
        order, strength = self.model.irregularity, self.model.strength
        ring = radius.parent()
        gap = 1 - radius * algebraic_ball(self.alpha, ring.precision()).real()
        logarithm = strength / order * (1 / gap**order - 1) if order else -strength * gap.log()
        result = self.constant * logarithm.exp()
        for n, coefficient in enumerate(self.polynomial):
            result += coefficient * radius**n
        return result if gap > 0 and result.is_finite() else None

    def printed_model(self) -> Model:
        """Return the model of the formula. Its coefficients are at least those of ``model``.

        They grow with K and with T, so T = 1 can stand for T = 0 (Lemma "Models").
        """
        order, strength = self.model.irregularity, self.model.strength
        # Sage turns (1 - pi/32)^(-6/5) into 64/(pi - 32)^(6/5), by a real odd root of -32.
        # A larger exponent with an even denominator is safe.
        if not order and strength.denominator() > 1 and strength.denominator() % 2:
            strength += QQ((1, 1000))
        return Model(order or int(strength > _LARGEST_EXPONENT), strength)

    def formula(self, z: Expression) -> Expression:
        model = self.printed_model()
        order, strength = model.irregularity, model.strength
        gap = 1 - readable_above(self.alpha) * z
        series = exp(strength / order / gap**order - strength / order) if order else gap**-strength
        return sum((c * z**n for n, c in enumerate(self.polynomial)), self.constant * series)
