"""A gain where the other roots lie on the circle, but leave it like n^(-1/ramification).

This is Lemma "Moving nodes" of docs/proofs/late.rst, whose symbols are in the comments.
"""

from __future__ import annotations

import math
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from .._sage import ComplexBall, Polynomial, RealBall
from ..equations.sequence import FASTEST
from ..errors import NotProved
from ..numbers.balls import BALLS, largest, upper
from ..numbers.polynomials import dot
from .frame import Frame
from .nodes import cofactors
from .weights import Weight

NO_DICHOTOMY = "the solutions of other circles do not stand apart yet"


class Paths(NamedTuple):
    """For each omitted family, an exact p(x) such that root * exp(x * p(x)) is near a root."""

    exponents: list[Polynomial]


def moving_gain(
    frame: Frame, weight: Weight, stride: RealBall, paths: Paths
) -> tuple[RealBall, RealBall]:
    """Return the gain, and the factor of the first defects, for the weight of the defect.

    ``stride`` bounds the ratio of that weight at n to that at n + 1.
    """
    basis, domain, ring = frame.basis, frame.domain, frame.domain.ring
    count, period, ranking = len(basis.omitted), basis.ramification, basis.ranking
    is_whole = frame.size + count == ranking.recurrence.order
    if not (is_whole and ranking.rank == FASTEST and all(map(ranking.parting, basis.omitted))):
        raise AssertionError("the defect has other solutions than the omitted families")
    order = period + 12
    coefficients = [domain.model(a, order) for a in frame.fine_complement]
    nodes = [
        domain.model(p << 1, order).exp().scaled(f.base.ball(domain.precision) / frame.shifts.alpha)
        for f, p in zip(basis.omitted, paths.exponents, strict=True)
    ]
    # A(n, xi_j) / x, the distances between nodes, and the pi_j.
    images = [reduce(lambda t, a: t * xi + a, coefficients[::-1]).over_power(1) for xi in nodes]
    gaps = {
        pair: BALLS(domain.infimum(nodes[pair[0]].polynomial - nodes[pair[1]].polynomial))
        for pair in combinations(range(count), 2)
    }
    weights = [1 / BALLS(math.prod(d for ij, d in gaps.items() if j in ij)) for j in range(count)]
    # The derivative of the logarithm of the weight in n is x * slope(x).
    slope = ring({int(period * (1 - e)) - 1: c * (e or 1) for e, c in weight.terms.items()})
    speed = largest(
        domain.supremum(xi.polynomial) * domain.supremum((p << 1).derivative())
        for xi, p in zip(nodes, paths.exponents, strict=True)
    )
    change = 2 * count * speed * largest(1 / gap for gap in gaps.values()) / period / domain.first
    drift = domain.supremum((slope << 1).derivative()) / period / domain.first
    least = domain.infimum(nodes[0].polynomial)

    def growth(x: ComplexBall) -> RealBall:
        """Bound the logarithm of the factor of one step, over x, on a piece."""
        sizes = [image.polynomial(x).above_abs() for image in images]
        fastest = reduce(RealBall.max, ((p - slope)(x).real() for p in paths.exponents))
        return upper(fastest + dot(weights, sizes) / least + change + drift)

    rate = -reduce(RealBall.max, map(growth, domain.pieces))
    if not rate > 0:
        raise NotProved(NO_DICHOTOMY)
    edge = domain.edge.real()
    gain = sum(weights) * stride * (change * edge).exp() / -(-rate * edge).expm1()
    first = cofactors([xi.polynomial(domain.edge) for xi in nodes])
    norm = largest(sum(c.above_abs() for c in cofactor) for cofactor in first)
    return gain, sum(weights) * norm / gain
