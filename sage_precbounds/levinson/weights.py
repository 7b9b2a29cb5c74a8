"""The size w(n) of the leading solutions, and the sizes of the other members beside it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from .._sage import QQ, Polynomial, Rational, RealBall
from ..errors import NotProved
from ..formal.families import Family
from ..formal.ranking import Ranking
from ..numbers.balls import BALLS, upper
from ..scales.scale import Scale
from .taylor import Domain

#: A weight that still grows at this log(n/N) is given up.
FARTHEST = 4096


@dataclass(frozen=True)
class Weight:
    """The function exp(sum(c * n^e)) of n >= N, scaled to be 1 at N; n^0 stands for log n.

    Negative powers come from gauges.

    The *distance* of an index is log(n/N). The bounds are those of Lemma "Slopes of weights".
    """

    first: int
    terms: dict[Rational, RealBall]

    @classmethod
    def of(cls, scale: Scale, powers: list[Rational], domain: Domain) -> Weight:
        """Return the modulus of a scale over n!^kappa * root^n, with a term for each power."""
        found, zero = scale.logarithm(domain.precision), domain.complexes.zero()
        return cls(domain.first, {e: found.get((e, 0), zero).real() for e in powers})

    @cached_property
    def _scaled(self) -> dict[Rational, RealBall]:
        """The coefficients c * N^e."""
        logarithm = BALLS(self.first).log()
        return {e: BALLS(c) * (logarithm * e).exp() for e, c in self.terms.items()}

    def inverse(self) -> Weight:
        """Return the reciprocal."""
        return Weight(self.first, {e: -c for e, c in self.terms.items()})

    def times(self, gauge: Polynomial, ramification: int) -> Weight:
        """Multiply a weight without negative powers by |exp(gauge(x))|."""
        powers = {QQ((-i, ramification)): c.real() for i, c in enumerate(gauge.list()) if i}
        return Weight(self.first, self.terms | powers)

    def log(self, distance: RealBall) -> RealBall:
        """Enclose the logarithm at a distance."""
        parts = (c * ((distance * e).expm1() if e else distance) for e, c in self._scaled.items())
        return sum(parts, BALLS.zero())

    def _derivative(self, power: Rational, low: RealBall, high: RealBall | None) -> RealBall:
        """Enclose (N/n)^power times the derivative in the distance, between two distances."""
        total = BALLS.zero()
        for e, c in self._scaled.items():
            factor = BALLS.one()
            if e != power:
                far = BALLS.zero() if high is None else (high * (e - power)).exp()
                factor = far.union((low * (e - power)).exp())
            total += c * (e or 1) * factor
        return total

    def steps(self) -> RealBall:
        """Enclose the logarithm of the ratio of two consecutive values, over all n >= N."""
        return self._derivative(QQ.one(), BALLS.zero(), None) / self.first

    def slope(self, low: RealBall, high: RealBall | None) -> RealBall | None:
        """Bound from above the derivative of the logarithm in the distance, between two distances.

        ``high=None`` is infinity. The result is an exact ball, or ``None`` for no bound.
        """
        power = max([QQ.zero(), *self.terms])
        most = upper(self._derivative(power, low, high))
        if not power or most <= 0:
            return upper(most * (low * power).exp())
        return None if high is None else upper(most * (high * power).exp())

    def rise(self) -> RealBall:
        """Bound the ratio of any value to an earlier one, for a weight that falls or converges."""
        total, low = BALLS.zero(), BALLS.zero()
        if all(e < 0 for e in self.terms):
            return sum((total.max(-c) for c in self._scaled.values()), total).exp()
        while (slope := self.slope(low, None)) is None or not slope <= 0:
            if low > FARTHEST or list(self.terms) == [0]:
                raise NotProved("the sizes of two solutions cannot be told apart")
            high = (low + low / 32 + QQ((1, 8))).squash()
            total += BALLS.zero().max(self.slope(low, high)) * (high - low)
            low = high
        return total.exp()


def leading_weight(ranking: Ranking, domain: Domain, order: Rational | int = 0) -> Weight:
    """Return the modulus w of the leading factor of the leaders, times (N/n)^order."""
    family, level = next(iter(ranking.leaders.items()))
    return Weight.of(family.at(level + order), ranking.powers, domain)


def relative_weight(
    ranking: Ranking, domain: Domain, family: Family, level: Rational, order: Rational | int
) -> Weight:
    """Return the size of a family at a level, over w(n) * (N/n)^order.

    The first terms on which the two tie cancel exactly.
    """
    if ranking.compare(family, level, order) == 0:
        return Weight(domain.first, {})
    size = Weight.of(family.at(level), ranking.powers, domain).terms
    leading, parting = leading_weight(ranking, domain, order).terms, ranking.parting(family)
    return Weight(domain.first, {e: c - leading[e] for e, c in size.items() if e <= parting})
