"""How small a nonzero connection coefficient of an algebraic series can be (Lemma "Gap")."""

from __future__ import annotations

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational, RealBall
from ..formal.families import Family
from ..numbers.balls import BALLS, largest
from ..numbers.extension import adjoin
from ..numbers.fields import Field
from .algebraic import AlgebraicSeries
from .curves import Curve


def coefficient_gap(
    series: AlgebraicSeries, kappa: Rational, family: Family, level: Rational
) -> RealBall | None:
    """Return g > 0 such that the coefficient C of a leading formal solution is 0 or has |C| >= g.

    The solution is that of ``family`` at ``level``, and no faster one is present in the series.
    ``None`` means that C is 0 on every branch of the curve.
    """
    exponent = family.weight(QQ.zero(), level)
    if kappa != series.kappa or family.stretched or exponent not in QQ:
        return None
    power = -QQ(exponent) - 1
    if power in ZZ and power >= 0:
        return None
    t = PolynomialRing(family.field.ring, "t").gen()
    local = [t.parent()(p((1 - t) / family.root)) for p in series.curve]
    inverses = _inverse_bounds(family.field, local, power)
    if not inverses:
        return None
    size = BALLS(family.base.ball(128).abs())
    return 1 / (largest(inverses) * size**series.first * BALLS(-power).gamma().abs())


def _edge(curve: Curve, power: Rational | int) -> Polynomial:
    """Return the coefficient of the lowest power of t in P(t, c * t^power), a polynomial in c."""
    heights = {k: p.valuation() + k * power for k, p in enumerate(curve) if p}
    lowest = min(heights.values())
    on_edge = {k: curve[k][curve[k].valuation()] for k in heights if heights[k] == lowest}
    return PolynomialRing(curve[-1].base_ring(), "c")(on_edge)


def _inverse_bounds(field: Field, curve: Curve, power: Rational) -> list[RealBall]:
    """Bound 1/|c| for the roots y = polynomial(t) + c * t^power + ... of a curve with c != 0.

    One of the bounds holds for each such root. ``power`` is not a natural number.
    """
    if power < 0:
        edge = _edge(curve, power)
        constant, *others = field.norm(edge.shift(-edge.valuation())).list()
        return [2 * abs(BALLS(e / constant)) ** QQ((1, k)) for k, e in enumerate(others, 1) if e]
    bounds, edge = [], _edge(curve, 0)
    # Where y(0) is a simple root of the edge, y is analytic and c is 0.
    for factor, _ in edge.gcd(edge.derivative()).factor():
        extension = adjoin([field], factor.monic())
        larger = extension.fields[0]
        inner = PolynomialRing(larger.ring, "t")
        outer = PolynomialRing(inner, "y")
        lifted = outer([inner([extension.include(c) for c in p.list()]) for p in curve])
        moved = outer(lifted(outer([extension.root, inner.gen()])))
        bounds += _inverse_bounds(larger, moved.list(), power - 1)
    return bounds
