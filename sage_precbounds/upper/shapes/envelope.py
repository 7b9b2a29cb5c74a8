"""A proved inequality |u(n)| <= A * n!^kappa * alpha^n * phi(n), as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..._sage import (
    QQ,
    SR,
    ZZ,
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
from ...numbers.balls import BALLS, log_size, upper
from ...numbers.lazy import known_rational
from ...numbers.radicals import readable_above
from ...scales.scale import CLOSURE, Scale
from .factors import Factor, Power

#: Up to this index, a bound that is an integer comes as an exact ball.
_LAST_EXACT = 1000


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
    With ``stop``, which no :class:`Cover` uses, phi(n) is 0 for ``n >= stop``. Outside a
    cover, phi(start) may also be 0, as for n * 2^n: its logarithm is then not finite.
    """

    start: int
    constant: Rational
    kappa: Rational
    alpha: AlgebraicNumber
    factors: tuple[Factor, ...] = ()
    stop: int | None = None

    @cached_property
    def _circle(self) -> Scale:
        return Scale(CLOSURE, self.kappa, self.alpha)

    @cached_property
    def scale(self) -> Scale | None:
        """The scale to which v / constant is equivalent, if v has one and does not end in zeros."""
        if not self.constant or self.stop is not None:
            return None
        scale = self._circle
        for factor in self.factors:
            if factor.scale is None:
                return None
            scale *= factor.scale
        return scale

    def vanishes_at(self, n: int) -> bool:
        """Whether v is zero from n on."""
        return not self.constant or (self.stop is not None and n >= self.stop)

    def log_phi(self, n: RealBall) -> RealBall:
        """Enclose log phi(n), at the precision of the ball ``n``."""
        return sum((factor.log(n) for factor in self.factors), n.parent().zero())

    def log_value(self, n: RealBall) -> RealBall:
        """Enclose log v(n), at the precision of the ball ``n``, for a nonzero constant."""
        return n.parent()(self.constant).log() + self._log_shape(n)

    def _log_shape(self, n: RealBall) -> RealBall:
        return self.log_phi(n) + self._circle.log_modulus(n)

    def value(self, n: int) -> RealBall:
        """Enclose v(n) for an integer ``n >= start``."""
        if self.vanishes_at(n):
            return BALLS.zero()
        exact = self._rational_value(n)
        if exact is not None and exact in ZZ:
            return BALLS(ZZ(exact))
        return BALLS(_exponential(self._log_shape, n) * self.constant)

    def _is_root(self, n: int) -> bool:
        return any(isinstance(f, Power) and n + f.shift == 0 for f in self.factors)

    def _rational_value(self, n: int) -> Rational | None:
        """Return v(n) if it is plainly a short rational, so that a term can compare as equal."""
        if self._is_root(n):
            return QQ.zero()
        if n > _LAST_EXACT:
            return None
        powers = [(known_rational(self.alpha), n), (QQ(ZZ(n).factorial()), self.kappa)]
        for factor in self.factors:
            if not isinstance(factor, Power):
                return None
            powers.append((n + factor.shift, known_rational(factor.weight)))
        for base, exponent in powers:
            if (
                base is None
                or exponent is None
                or exponent not in ZZ
                or base.height().nbits() * abs(exponent) > 10**5
            ):
                return None
        return self.constant * math.prod(base ** ZZ(exponent) for base, exponent in powers)

    def phi(self, n: int) -> RealBall:
        """Enclose phi(n) for an integer ``n >= start``."""
        if self.vanishes_at(n) or self._is_root(n):
            return BALLS.zero()
        return BALLS(_exponential(self.log_phi, n))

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
