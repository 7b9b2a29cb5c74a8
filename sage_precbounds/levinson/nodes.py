"""Comparing a recurrence with one whose coefficients are constant and whose roots are distinct.

See Lemma "Nodes" in docs/proofs/late.rst.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from math import prod

from .._sage import QQ, ComplexBall, PolynomialRing, RealBall
from ..errors import NotProved
from ..numbers.balls import clusters


def cofactors(points: list[ComplexBall]) -> list[list[ComplexBall]]:
    """Return, for each root r of a monic polynomial B, the coefficients of B(X) / (X - r)."""
    ring = PolynomialRing(points[0].parent(), "x")
    _, *whole = ring.prod(ring([-point, 1]) for point in points).list()
    return [list(accumulate(whole[::-1], lambda t, c, r=r: c + r * t))[::-1] for r in points]  # type: ignore[misc]


class Nodes:
    """Distinct exact numbers near some ``roots``, and the polynomial B that they are the roots of.

    Roots within ``radius`` of each other give way to a regular polygon of that radius.
    """

    def __init__(self, roots: list[ComplexBall], radius: Callable[[ComplexBall], float]) -> None:
        complexes = roots[0].parent()
        self.points = list(roots)
        for group in clusters(roots, radius):
            centre = sum(roots[j] for j in group) / len(group)
            size = complexes(radius(centre) if len(group) > 1 else 0)
            for k, j in enumerate(group):
                corner = complexes(QQ((2 * k + 1, len(group)))).exppii()
                self.points[j] = (centre + size * corner).squash()
        #: The numbers 1 / B'(node).
        self.weights = [
            ~prod((a - b for b in self.points if b is not a), start=complexes.one())
            for a in self.points
        ]
        if not all(weight.is_nonzero() for weight in self.weights):
            raise NotProved("two nodes may coincide")

    @cached_property
    def cofactors(self) -> list[list[ComplexBall]]:
        """The :func:`cofactors` of the nodes."""
        return cofactors(self.points)

    def spread(self, power: int) -> RealBall:
        """Bound term ``power`` of a window whose images by the cofactors are at most 1."""
        pairs = zip(self.weights, self.points, strict=True)
        return sum((weight * point**power).above_abs() for weight, point in pairs)

    def change(self, other: Nodes) -> RealBall:
        """Bound the images by the cofactors of ``other``, if those by these are at most 1."""
        rows = [self.points[0].real() * 0] * len(other.points)
        for weight, point in zip(self.weights, self.points, strict=True):
            factors = [point - node for node in other.points]
            before, after = [weight], [weight.parent().one()]
            for left, right in zip(factors, reversed(factors), strict=True):
                before.append(before[-1] * left)
                after.append(after[-1] * right)
            rows = [row + (before[j] * after[-2 - j]).above_abs() for j, row in enumerate(rows)]
        return rows[0].max(*rows)
