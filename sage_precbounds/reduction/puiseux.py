"""What a connection coefficient of an algebraic series can be, and how small (Lemma "Gap")."""

from __future__ import annotations

from collections.abc import Iterator

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational, RealBall
from ..formal.families import Family
from ..numbers.balls import BALLS, largest
from ..numbers.extension import adjoin
from ..numbers.fields import Exact, Field
from .algebraic import AlgebraicSeries
from .curves import Curve


def coefficient_gap(
    series: AlgebraicSeries, kappa: Rational, family: Family, level: Rational
) -> RealBall | None:
    """Return g > 0 such that the coefficient C of a leading formal solution is 0 or has |C| >= g.

    The solution is that of ``family`` at ``level``, and no faster one is present in the series.
    ``None`` means that C is 0 on every branch of the curve.
    """
    exponent = family.at(level).exponent
    if kappa != series.kappa or family.scale.stretched or exponent not in QQ:
        return None
    power = -QQ(exponent) - 1
    if power in ZZ and power >= 0:
        return None
    inverses = [
        2 * abs(BALLS(e / polynomial[0])) ** QQ((1, k))
        for polynomial in _edge_norms(
            family.field, _local(series, family.field.ring(family.scale.root)), power
        )
        for k, e in enumerate(polynomial.list())
        if k and e
    ]
    if not inverses:
        return None
    size = BALLS(family.base.ball(128).abs())
    return 1 / (largest(inverses) * size**series.first * BALLS(-power).gamma().abs())


def coefficient_polynomials(
    series: AlgebraicSeries, field: Field, root: Exact, power: Rational
) -> list[Polynomial]:
    """Return rational polynomials, one of which vanishes at C * Gamma(-power).

    C is the coefficient of a leading term root^n * n^(-power - 1) (Lemma "Puiseux coefficient").
    """
    scale = field.ring(root) ** series.first
    local = [p * scale**k for k, p in enumerate(_local(series, field.ring(root)))]
    return list(_edge_norms(field, local, power))


def _local(series: AlgebraicSeries, root: Exact) -> Curve:
    """Return the curve in the variable t = 1 - root * z."""
    t = PolynomialRing(root.parent(), "t").gen()
    return [t.parent()(p((1 - t) / root)) for p in series.curve]


def _edge(curve: Curve, power: Rational | int) -> Polynomial:
    """Return the coefficient of the lowest power of t in P(t, c * t^power), a polynomial in c."""
    heights = {k: p.valuation() + k * power for k, p in enumerate(curve) if p}
    lowest = min(heights.values())
    on_edge = {k: curve[k][curve[k].valuation()] for k in heights if heights[k] == lowest}
    return PolynomialRing(curve[-1].base_ring(), "c")(on_edge)


def _edge_norms(field: Field, curve: Curve, power: Rational) -> Iterator[Polynomial]:
    """Yield rational polynomials, not 0 at 0, one of which vanishes at each c other than 0
    for which the curve has a root y = polynomial(t) + c * t^power + ...

    ``power`` is not a natural number.
    """
    if power < 0:
        edge = _edge(curve, power)
        yield field.norm(edge.shift(-edge.valuation()))
        return
    edge = _edge(curve, 0)
    # Where y(0) is a simple root of the edge, y is analytic and c is 0.
    for factor, _ in edge.gcd(edge.derivative()).factor():
        extension = adjoin([field], factor.monic())
        larger = extension.fields[0]
        inner = PolynomialRing(larger.ring, "t")
        outer = PolynomialRing(inner, "y")
        lifted = outer([inner([extension.include(c) for c in p.list()]) for p in curve])
        moved = outer(lifted(outer([extension.root, inner.gen()])))
        yield from _edge_norms(larger, moved.list(), power - 1)
