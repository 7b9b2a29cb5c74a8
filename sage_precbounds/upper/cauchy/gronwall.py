"""A bound with the exact kappa and alpha for a recurrence that is too costly to normalise.

The recurrence is taken as a perturbation of its limit. The lemmas named here are in
docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from ..._sage import QQ, Polynomial, QQbar, Rational, RealBall
from ...equations.recurrence import Recurrence
from ...equations.sequence import PRecursiveSequence
from ...formal.newton import Circle
from ...numbers.balls import BALLS, round_up
from ..shapes.envelope import Envelope
from ..shapes.factors import Factor, Power, Stretched
from .leading import leading_floor
from .poles import Denominator
from .terms import FirstTerms

_TERMS = 256
_FASTEST_DECAY = QQ((7, 8))


def _perturbation(
    recurrence: Recurrence, kappa: Rational, alpha: RealBall, first: int
) -> tuple[Rational, RealBall, RealBall]:
    """Return e, c and the sum of the moduli of the limit coefficients (Lemma "Perturbation").

    For n >= first, the scaled coefficients are within c n^-e of their limits, all together.
    """
    field, order, index = recurrence.field, recurrence.order, BALLS(first)
    unit = 1 / recurrence.coefficients[-1].leading_coefficient()
    *others, leading = (p * unit for p in recurrence.coefficients)
    floor = leading_floor(field, leading, first)

    def ceiling(polynomial: Polynomial, degree: int) -> RealBall:
        sizes = (BALLS(field.ball(c, 64).abs()) for c in polynomial.list())
        return sum((size * index ** (k - degree) for k, size in enumerate(sizes)), BALLS.zero())

    parts, limit = [], BALLS.one()
    for i, polynomial in enumerate(others):
        if not polynomial:
            continue
        degree, scale = polynomial.degree(), BALLS(alpha ** (i - order))
        decay = kappa * (order - i) - degree + leading.degree()
        spread = BALLS(abs(kappa) * sum(range(i + 1, order + 1)))
        product = (spread / index).exp() if kappa < 0 else BALLS.one()
        if decay:
            parts.append((decay, scale * product * ceiling(polynomial, degree) / floor))
            continue
        top = polynomial.leading_coefficient()
        size = BALLS(field.ball(top, 64).abs())
        rest = polynomial.shift(leading.degree()) - top * leading.shift(degree)
        error = ceiling(rest, degree + leading.degree() - 1) / floor + size * spread
        parts.append((QQ.one(), scale * product * error))
        limit += scale * size
    decay = min(_FASTEST_DECAY, *(e for e, _ in parts))
    return decay, sum(c * (index.log() * (decay - e)).exp() for e, c in parts), limit


class Gronwall:
    """The bound of Theorem "Direct bound" for one sequence. It grows like exp(c n^power)."""

    def __init__(self, sequence: PRecursiveSequence, growth: Circle) -> None:
        recurrence = sequence.recurrence
        self.growth, self.first = growth, max(sequence.anchor, 0) + _TERMS
        self.terms = terms = FirstTerms(sequence, growth, self.first + recurrence.order)
        decay, error, limit = _perturbation(recurrence, growth.kappa, terms.alpha, self.first)
        denominator = Denominator(recurrence.field, growth.roots + growth.others, terms.alpha)
        (inverse,) = denominator.fractions([[denominator.ring.one()]])
        order = denominator.largest_order
        response = sum(inverse.dominant.values(), inverse.inner_peak(0))
        weight = response * error / (1 - decay)
        factors: list[Factor] = []
        if order > 1:
            rate = round_up(((weight * (order - 1) + BALLS(2) ** -20).log() / order).exp())
            loss = ((-BALLS(self.first).log() * decay / order).exp() + 1 / rate) ** (order - 1)
            response, weight = response * loss, weight * loss + rate
            factors.append(Power(QQ.one(), QQbar(decay * (order - 1) / order)))
        self.power = 1 - decay / order
        self.factors = (Stretched(self.power, QQbar(round_up(weight))), *factors)
        state = sum(terms.size(self.first + i) for i in range(recurrence.order))
        self.constant = response * limit * state

    def envelope(self, start: int) -> Envelope:
        """Return the bound for n >= start. Its factors are at least 1."""
        constant = round_up(self.constant.max(self.terms.peak(start, self.first)))
        return Envelope(start, constant, self.growth.kappa, self.growth.alpha, self.factors)
