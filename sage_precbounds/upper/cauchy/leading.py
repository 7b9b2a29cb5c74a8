"""Lower bounds on a leading coefficient at all the integers from a cut-off."""

from __future__ import annotations

from ..._sage import ZZ, Polynomial, RealBall
from ...numbers.balls import BALLS
from ...numbers.fields import Field
from ...numbers.precision import refine
from ...numbers.roots import Root, roots


def floor_by_coefficients(field: Field, monic: Polynomial, first: int) -> RealBall:
    """Return c, maybe negative, with |monic(n)| >= c n^degree for n >= first >= 1.

    See Lemma "Leading coefficient" of docs/proofs/cauchy.rst.
    """
    degree, result = ZZ(monic.degree()), BALLS.one()
    for i, coefficient in enumerate(monic(monic.parent().gen() + first).list()[:-1]):
        size = degree.binomial(i) * BALLS(first) ** (degree - i)
        result = result.min(BALLS(field.ball(coefficient, 64).real()) / size)
    return result


def _root_floor(root: Root, first: int) -> RealBall:
    """Return c with |n - root| >= c n for the integers n >= first; 0 if the root is one."""
    if root.isolated.real() <= 0:
        return BALLS.one()
    if root.polynomial.degree() == 1:
        exact = -root.polynomial[0] / root.polynomial[1]
        distance = min(abs(max(n, first) - exact) for n in (exact.floor(), exact.ceil()))
        return BALLS(distance / (distance + abs(exact)))

    def attempt(bits: int) -> RealBall | None:
        if not (ball := root.ball(bits)).real().rad() < 0.25:
            return None
        near = ball.real().mid().round()
        below, at, above = ((ball - max(near + i, first)).abs() for i in (-1, 0, 1))
        distance = below.min(at).min(above)
        return BALLS(distance / (distance + ball.abs())) if distance.accuracy() > 20 else None

    return refine(attempt, 128)


def leading_floor(field: Field, monic: Polynomial, first: int) -> RealBall:
    """Return c with |monic(n)| >= c n^degree for the integers n >= first >= 1.

    It is positive unless one of them is a root, and no index up to a root is enumerated.
    See Lemma "Leading coefficient" of docs/proofs/cauchy.rst.
    """
    result = floor_by_coefficients(field, monic, first)
    if result > BALLS.one() / 64:
        return result
    result = BALLS.one()
    for root in roots(field, monic):
        result *= _root_floor(root, first) ** root.multiplicity
    return result
