"""The differential equation of a normalised recurrence, with majorants of its coefficients.

The lemmas named here are in docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._sage import QQ, ZZ, ComplexBall, Polynomial, PolynomialRing, RealBall
from ...errors import NotProved
from ...numbers.balls import BALLS
from ...numbers.fields import Field
from ..shapes.models import Model
from .leading import leading_floor
from .poles import Denominator, Fractions, pole_coefficient

#: The coefficients of a rational function that are computed, beyond its degree, to refine M.
_REFINED = 24


class ThetaOperator:
    """The operator ``sum((z / scale)^i * backward[i](theta))``, studied from index ``cutoff``.

    ``backward[0]`` is monic, of the largest degree r. Divided by its coefficient of theta^r,
    which is ``denominator``, the operator is ``backward[0](theta) + z * sum(a_k(z) theta^k)``.
    Each a_k is majorised by the sum of ``c / (1 - z)^m`` over ``m: c`` in ``poles[k]`` and of a
    series whose coefficients add up to at most ``masses[k]`` (Lemma "Rational majorant").
    """

    def __init__(
        self,
        field: Field,
        backward: Sequence[Polynomial],
        denominator: Denominator,
        scale: RealBall,
        cutoff: int,
    ) -> None:
        self.field, self.backward, self.denominator = field, backward, denominator
        self.cutoff, self.order = cutoff, int(backward[0].degree())
        self.floor = leading_floor(field, backward[0], cutoff)
        if not self.floor > 0:
            raise NotProved("the normalised recurrence is singular past its cut-off")
        count = len(backward) + _REFINED
        self._powers = [denominator.ring(scale) ** -i for i in range(count + 1)]
        ring = PolynomialRing(field.ring, "z")
        *others, leading = (ring([p[k] for p in backward]) for k in range(self.order + 1))
        numerators = [(a - a[0] * leading).shift(-1) for a in others]
        precision = denominator.ring.precision() + count * len(backward).bit_length()
        inverse = field.ball_polynomial(leading, precision).inverse_series_trunc(count)
        balls = [field.ball_polynomial(numerator, precision) for numerator in numerators]
        fractions = denominator.fractions(
            [self._scaled(ball, len(backward) - 1) for ball in balls],
            [denominator.cancelled(numerator) for numerator in numerators],
        )
        self.poles = [part.dominant for part in fractions]
        self.masses = [
            _excess(self._scaled(ball._mul_trunc_(inverse, count), count), part)
            for ball, part in zip(balls, fractions, strict=True)
        ]

    def _scaled(self, series: Polynomial, count: int) -> list[ComplexBall]:
        return [self.denominator.ring(series[i]) * self._powers[i + 1] for i in range(count)]

    @property
    def irregularity(self) -> int:
        """The least T such that each pole order of a_k is at most (r - k)(T + 1)."""
        orders = ((m - 1) // (self.order - k) for k, poles in enumerate(self.poles) for m in poles)
        return max(orders, default=0)

    def load(self, model: Model) -> RealBall:
        """Return L such that |y_j| <= V_j for j < n gives |y_n| <= L V_n + forcing, n >= cutoff.

        See Lemmas "Regular load" and "Irregular load".
        """
        cutoff, strength = BALLS(self.cutoff), BALLS(model.strength)
        dip = BALLS.one()
        if model.strength < 1 and self.order:
            *earlier, last = model.coefficients(self.cutoff + 1)
            dip = last.max(*earlier) / last
        shares = {
            m: _share(model, m, self.cutoff, dip)
            for m in set().union(*self.poles)
            if model.irregularity
        }
        total = BALLS.zero()
        for k, (poles, mass) in enumerate(zip(self.poles, self.masses, strict=True)):
            total += mass * (cutoff / strength).min(BALLS.one() if k else dip)
            for m, size in poles.items():
                if model.irregularity:
                    total += size * shares[m]
                else:
                    rising = (cutoff + strength + k).rising_factorial(m - 1)
                    total += size * cutoff * rising / (strength + k).rising_factorial(m)
            total /= cutoff
        return total / self.floor

    def forcing(self, terms: Sequence[ComplexBall], cut: int, valid: int) -> Fractions:
        """Bound ``R / (z^cut * denominator)``, where R is the image of the terms from ``cut`` on.

        The recurrence gives the terms from index ``valid`` on (Lemma "Forcing").
        """
        ring, reach = self.denominator.ring, len(self.backward)
        stop = max(cut + reach - 1, valid)
        image = [ring.zero()] * (stop - cut)
        for j in range(cut, stop):
            for i, polynomial in enumerate(self.backward[: stop - j]):
                factor = self.field.ball(polynomial(ZZ(j)), ring.precision())
                image[j + i - cut] += factor * self._powers[i] * terms[j]
        return self.denominator.fractions([image])[0]


def _excess(series: Sequence[ComplexBall], fractions: Fractions) -> RealBall:
    """Bound the total by which a series passes the dominant part of its majorant."""
    total = fractions.inner_sum(len(series))
    for i, coefficient in enumerate(series):
        excess = BALLS(coefficient.abs())
        for m, size in fractions.dominant.items():
            excess -= size * pole_coefficient(m, i)
        total += excess.max(BALLS.zero())
    return total


def _share(model: Model, pole: int, cutoff: int, dip: RealBall) -> RealBall:
    """Return the factor s(cutoff) of Lemma "Irregular load", for a pole of that order."""
    depth = -(-pole // (model.irregularity + 1))
    ratio = BALLS(QQ(cutoff) / model.strength)
    flat, steep = ratio.min(dip), ratio**depth
    result = None
    for skipped in (0, *(2**i for i in range(cutoff.bit_length()))):
        split = skipped + depth - 1
        rest = pole_coefficient(pole, split)
        rest /= pole_coefficient(depth * (model.irregularity + 1), skipped)
        share = rest * steep + (pole_coefficient(pole + 1, split - 1) * flat if split else 0)
        result = share if result is None else result.min(share)
    return result
