"""A proved inequality |u(n)| <= A * n!^kappa * alpha^n * phi(n), as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..._sage import (
    QQ,
    SR,
    AlgebraicNumber,
    ComplexBall,
    Expression,
    QQbar,
    Rational,
    RealBall,
    RealBallField,
    factorial,
    unit_step,
)
from ...numbers.balls import BALLS, algebraic_ball, log_size, upper
from ...numbers.radicals import readable_above
from .factors import Factor


def index_ball(n: int) -> RealBall:
    """Return n as a ball precise enough for the logarithm of a bound at n to keep 64 bits."""
    return RealBallField(128 + 64 * (int(n).bit_length() // 32))(n)


def _exponential(logarithm: Callable[[RealBall], RealBall], n: int) -> RealBall:
    """Enclose exp(logarithm(n)) narrowly, however many digits come before the point."""
    index = index_ball(n)
    value = logarithm(index)
    lost = log_size(value.rad_as_ball()) / math.log(2) + 72
    if 0 < lost < math.inf:
        value = logarithm(RealBallField(index.parent().precision() + int(lost) + 8)(n))
    return value.exp()


@dataclass(frozen=True, eq=False)
class Envelope:
    """v(n) = constant * n!^kappa * alpha^n * phi(n) for n >= start >= 0.

    phi is the product of ``factors``. ``alpha`` is real; it is 0 only in :func:`zero_envelope`.
    With ``stop``, which no :class:`Cover` uses, phi(n) is 0 for ``n >= stop``.
    """

    start: int
    constant: Rational
    kappa: Rational
    alpha: AlgebraicNumber
    factors: tuple[Factor, ...] = ()
    stop: int | None = None

    def vanishes_at(self, n: int) -> bool:
        """Whether v(n) is zero."""
        return not self.constant or (self.stop is not None and n >= self.stop)

    def log_phi(self, n: RealBall) -> RealBall:
        """Enclose log phi(n), at the precision of the ball ``n``."""
        return sum((factor.log(n) for factor in self.factors), n.parent().zero())

    def log_value(self, n: RealBall) -> RealBall:
        """Enclose log v(n), at the precision of the ball ``n``, for a nonzero constant."""
        return n.parent()(self.constant).log() + self._log_shape(n)

    def _log_shape(self, n: RealBall) -> RealBall:
        ring, result = n.parent(), self.log_phi(n)
        if self.kappa:
            result += self.kappa * (n + 1).log_gamma()
        return result + n * algebraic_ball(self.alpha, ring.precision()).real().log()

    def value(self, n: int) -> RealBall:
        """Enclose v(n) for an integer ``n >= start``."""
        if self.vanishes_at(n):
            return BALLS.zero()
        return BALLS(_exponential(self._log_shape, n) * self.constant)

    def phi(self, n: int) -> RealBall:
        """Enclose phi(n) for an integer ``n >= start``."""
        return BALLS.zero() if self.vanishes_at(n) else BALLS(_exponential(self.log_phi, n))

    def formula(self, n: Expression) -> Expression:
        """Return an expression that is at least v(n) for n >= start (Lemma "Rounding")."""
        if not self.constant:
            return SR.zero()
        result = self.constant * factorial(n) ** self.kappa * readable_above(self.alpha) ** n
        for factor in self.factors:
            result *= factor.formula(n, self.start)
        return result if self.stop is None else result * unit_step(self.stop - 1 - n)


def zero_envelope(start: int) -> Envelope:
    """Return the envelope of a sequence that is zero from ``start`` on."""
    return Envelope(start, QQ.zero(), QQ.zero(), QQbar.zero())


@dataclass(frozen=True, eq=False)
class Cover:
    """Bounds on all terms: ``head[n]`` for ``0 <= n < envelope.start``, then the envelope.

    ``head`` holds exact real balls, 0 for the indices below the offset of the sequence.
    """

    head: tuple[RealBall, ...]
    envelope: Envelope


def head_bounds(terms: Sequence[RealBall | ComplexBall], offset: int) -> tuple[RealBall, ...]:
    """Return the head of a :class:`Cover`, given enclosures of the terms from ``offset`` on."""
    bounds = [upper(BALLS(term.abs())) for term in terms[max(-offset, 0) :]]
    return (BALLS.zero(),) * max(offset, 0) + tuple(bounds)
