"""The Newton polygon of a recurrence, and the factorial and exponential growth that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from .._sage import QQ, AlgebraicNumber, Polynomial, PolynomialRing, Rational
from ..equations.recurrence import Recurrence
from ..numbers.roots import Root, extreme_roots, modulus, roots
from ..scales.scale import CLOSURE, Scale


def lower_hull(points: Sequence[tuple[int, Rational]]) -> list[tuple[int, Rational]]:
    """Return the vertices of the lower convex hull of points sorted by their first coordinate."""
    hull: list[tuple[int, Rational]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


@dataclass(frozen=True)
class Edge:
    """Solutions with u(n+1)/u(n) ~ root * n^kappa, for each root of ``characteristic``.

    No root is zero. ``right`` is the last k whose coefficient p_k lies on the edge.
    """

    kappa: Rational
    characteristic: Polynomial
    right: int


def edges(recurrence: Recurrence) -> list[Edge]:
    """Return the edges of the Newton polygon, by increasing kappa.

    EXAMPLES::

        sage: from sage_precbounds import Recurrence
        sage: from sage_precbounds.formal.newton import edges
        sage: n = polygen(QQ, 'n')
        sage: [(edge.kappa, edge.characteristic) for edge in edges(Recurrence([n + 1, n, 1, 1]))]
        [(0, x + 1), (1/2, x^2 + 1)]
    """
    coefficients = recurrence.coefficients
    hull = lower_hull([(k, -p.degree()) for k, p in enumerate(coefficients) if p])
    ring = PolynomialRing(recurrence.field.ring, "x")
    result = []
    for (left, height), (right, right_height) in zip(hull, hull[1:], strict=False):
        kappa = QQ(right_height - height) / (right - left)
        on_edge = [
            p.leading_coefficient() if p and -p.degree() == height + kappa * k else 0
            for k, p in enumerate(coefficients[left : right + 1])
        ]
        result.append(Edge(kappa, ring(on_edge), right))
    return result


@dataclass(frozen=True)
class Circle:
    """The solutions that grow like n!^kappa * alpha^n, up to exp(o(n)).

    ``roots`` are the roots of modulus ``alpha`` on ``edge``, and ``others`` its other roots.
    """

    edge: Edge
    roots: list[Root]
    others: list[Root]

    @property
    def kappa(self) -> Rational:
        """The exponent of n!."""
        return self.edge.kappa

    @cached_property
    def alpha(self) -> AlgebraicNumber:
        """The modulus of the roots."""
        return modulus(self.roots)

    @cached_property
    def scale(self) -> Scale:
        """n!^kappa * alpha^n."""
        return Scale(CLOSURE, self.kappa, self.alpha)


def circles(recurrence: Recurrence, fastest: bool = True) -> Iterator[Circle]:
    """Yield all the circles, from the fastest or from the slowest."""
    for edge in edges(recurrence)[:: -1 if fastest else 1]:
        left = every = roots(recurrence.field, edge.characteristic)
        while left:
            tied = extreme_roots(left, fastest)
            left = [root for root in left if root not in tied]
            yield Circle(edge, tied, [root for root in every if root not in tied])


def extreme_growth(recurrence: Recurrence, fastest: bool = True) -> Circle:
    """Return the fastest, or slowest, circle of a recurrence with two nonzero coefficients."""
    return next(circles(recurrence, fastest))
