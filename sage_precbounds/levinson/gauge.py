"""Moving the bulk of a series into the exponential, where large parameters make it huge.

See Lemma "Gauge" in docs/proofs/late.rst.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .._sage import ComplexBall, ComplexBallField, Polynomial, PolynomialRing, RealBall
from ..formal.families import Family
from ..formal.series import Coefficients
from ..numbers.balls import BALLS
from .basis import Member

RING = PolynomialRing(ComplexBallField(64), "x")


@dataclass(frozen=True, eq=False)
class CutSeries:
    """The cut series of each member is exp(``gauges[family]``) times ``reduced[member]``.

    A gauge is a polynomial in x without a constant term; a missing one is 0. ``solved`` are the
    first coefficients of the formal solutions, and so of that product.
    """

    solved: dict[Member, Coefficients]
    reduced: dict[Member, Coefficients]
    gauges: dict[Family, Polynomial] = field(default_factory=dict)


def gauged(solved: dict[Member, Coefficients], ramification: int, longest: int) -> CutSeries:
    """Give each family as its gauge the logarithm of its first series, cut below x^longest.

    Series that may all have ended are left as they are: Lemma "Series that end" needs that.
    """
    lasts = (a for rows in solved.values() for row in rows for a in row[-2 * ramification :])
    if all(a.contains_zero() for a in lasts):
        return CutSeries(solved, solved)
    gauges: dict[Family, Polynomial] = {}
    inverses, reduced = {}, {}
    for member, rows in sorted(solved.items(), key=lambda item: (-item[0].level, item[0].logs)):
        family, length, ring = member.family, len(rows[0]), rows[0][0].parent()["x"]
        if family not in gauges:
            size = min(length - member.level - ramification, longest)
            logarithm = ring(rows[0][member.level :])._log_series(size).list()
            gauges[family] = ring([0, *(c.squash() for c in logarithm[1:])])
            inverses[family] = (-gauges[family])._exp_series(length)
        products = (ring(row)._mul_trunc_(inverses[family], length) for row in rows)
        reduced[member] = [[product[i] for i in range(length)] for product in products]
    return CutSeries(solved, reduced, gauges)


@dataclass(frozen=True, eq=False)
class Gauged:
    """The sum of the ``factor * exp(gauge(x)) * function(x)``, over the phase of the first exp.

    Only its modulus is used, and that phase may turn many times on an interval.
    """

    terms: tuple[tuple[Any, Polynomial, Callable[[ComplexBall], ComplexBall]], ...]

    @classmethod
    def of(cls, gauge: Polynomial, function: Callable[[ComplexBall], ComplexBall]) -> Gauged:
        """Return a single term."""
        return cls(((1, RING(gauge.list()), function),))

    def __add__(self, other: Gauged | int) -> Gauged:
        return self if isinstance(other, int) else Gauged(self.terms + other.terms)

    __radd__ = __add__

    def __mul__(self, other: ComplexBall) -> Gauged:
        return Gauged(tuple((factor * other, gauge, f) for factor, gauge, f in self.terms))

    @cached_property
    def _gauges(self) -> list[Polynomial]:
        first = self.terms[0][1]
        phase = RING([RING.base_ring()(0, c.imag()) for c in first.list()])
        return [RING([c.real() for c in first.list()]), *(g - phase for _, g, _ in self.terms[1:])]

    def __call__(self, x: ComplexBall) -> ComplexBall:
        terms = zip(self.terms, self._gauges, strict=True)
        return sum(factor * gauge(x).exp() * function(x) for (factor, _, function), gauge in terms)


@dataclass(frozen=True, eq=False)
class Tail:
    """The function exp(gauge(x)) * whole(x), less its terms below x^cut, over x^cut.

    ``series`` holds its terms below x^length, before the cut (Lemma "Tail of a gauged series").
    """

    whole: Polynomial
    gauge: Polynomial
    series: Polynomial
    cut: int
    length: int

    @cached_property
    def _majorants(self) -> list[Polynomial]:
        return [RING([c.above_abs() for c in p.list()]) for p in (self.gauge, self.whole)]

    def _cauchy(self, radius: RealBall) -> RealBall:
        """Bound the terms from x^length on, over x^length, for x up to ``radius``."""
        gauge, whole = (p(RING.base_ring()(radius)).above_abs() for p in self._majorants)
        return gauge.exp() * whole / radius**self.length

    @cached_property
    def _best(self) -> RealBall:
        """A radius near the one at which :meth:`_cauchy` is least."""
        radius = BALLS.one() >> 80
        for step in (256, 2, BALLS(1.125)):
            while radius < 1 and self._cauchy(radius * step**2) < self._cauchy(radius * step):
                radius *= step
        return radius

    def __call__(self, x: ComplexBall) -> ComplexBall:
        far, disk = x.above_abs(), RING.base_ring()(0).add_error(1)
        rest = self._cauchy(far.max(self._best)) * far ** (self.length - self.cut)
        near = (self.series >> self.cut)(x) + disk * rest
        if not x.is_nonzero():
            return near
        whole = self.gauge(x).exp() * self.whole(x)
        direct = (whole - self.series.truncate(self.cut)(x)) / x**self.cut
        return direct if direct.above_abs() < near.above_abs() else near
