"""Majorants of rational functions whose poles are outside the open unit disk.

The lemmas named here are in docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from ..._sage import QQ, ZZ, ComplexBall, ComplexBallField, Polynomial, RealBall, matrix
from ...numbers.balls import BALLS, clusters, largest, upper
from ...numbers.fields import Field
from ...numbers.precision import survivors
from ...numbers.roots import Root

#: Roots this close, for their size, form one cluster. One this close to the unit circle is on it.
_NEAR = QQ((1, 256))


def pole_coefficient(order: int, index: int) -> RealBall:
    """Enclose the coefficient of z^index in (1 - z)^-order, for a positive order."""
    return BALLS(ZZ(index + order - 1).binomial(order - 1))


@dataclass(frozen=True)
class Fractions:
    """A majorant of the principal parts of a rational function.

    It is the sum of ``c / (1 - z)^m`` over ``m: c`` in ``dominant`` and of ``c / (1 - r z)^m``
    over ``(m, r, c)`` in ``inner``, where r < 1.
    """

    dominant: dict[int, RealBall]
    inner: list[tuple[int, RealBall, RealBall]]

    def inner_sum(self, first: int) -> RealBall:
        """Bound the sum of the inner coefficients from index ``first`` (Lemma "Inner poles")."""
        terms = (c * pole_coefficient(m, first) * r**first / (1 - r) ** m for m, r, c in self.inner)
        return sum(terms, BALLS.zero())

    def inner_peak(self, first: int) -> RealBall:
        """Bound each inner coefficient from index ``first`` (Lemma "Inner poles")."""
        terms = (
            c * pole_coefficient(m, first) * r**first / (1 - r) ** (m - 1) for m, r, c in self.inner
        )
        return sum(terms, BALLS.zero())


def _vanishes_at(field: Field, polynomial: Polynomial, root: Root) -> bool:
    """Decide whether a polynomial over ``field`` is zero at the inverse of a nonzero root."""
    minimal = polynomial.parent()(root.polynomial.reverse().list())
    common = polynomial.gcd(minimal)
    if common.degree() in (0, minimal.degree()):
        return bool(common.degree())

    def may_vanish(factor: Polynomial, bits: int) -> bool:
        return bool(field.ball_polynomial(factor, bits)(1 / root.ball(bits)).contains_zero())

    # Exactly one of the two factors of the minimal polynomial vanishes.
    return survivors([common, minimal // common], may_vanish)[0] is common


class Denominator:
    """The product of the factors ``1 - z * root / scale``, with their multiplicities.

    No root is zero, and none has a modulus above the number that ``scale`` encloses.
    ``ring`` has the precision of ``scale``.
    """

    def __init__(self, field: Field, roots: Sequence[Root], scale: RealBall) -> None:
        self.field, self.ring = field, ComplexBallField(scale.parent().precision())
        ordered = sorted(roots, key=lambda root: -root.multiplicity)
        points = [root.ball(self.ring.precision()) / self.ring(scale) for root in ordered]
        # Steps are relative: a root that shared the radius of a far larger one would keep its
        # huge residue and lose its quick decay.
        groups = [sorted(g) for g in clusters(points, lambda point: _NEAR * abs(point.mid()))]
        self._leaders = [ordered[group[0]] for group in groups]
        self._clusters = [
            [points[i] for i in group for _ in range(ordered[i].multiplicity)] for group in groups
        ]
        self._radii = [upper(largest(BALLS(p.abs()) for p in c)) for c in self._clusters]
        self._starts = [self._start(cluster) for cluster in self._clusters]

    @property
    def largest_order(self) -> int:
        """The highest order that a dominant pole can have in a :class:`Fractions`, at least 1."""
        pairs = zip(self._clusters, self._radii, strict=True)
        return max((len(cluster) for cluster, radius in pairs if not radius < 1 - _NEAR), default=1)

    def _start(self, cluster: list[ComplexBall]) -> list[ComplexBall]:
        """Enclose the divided differences, at the poles of a cluster, of 1 / the other factors."""
        differences = [self.ring.one()] + [self.ring.zero()] * (len(cluster) - 1)
        for point in (p for other in self._clusters if other is not cluster for p in other):
            previous = self.ring.zero()
            for j, node in enumerate(cluster):
                previous = differences[j] = (differences[j] + point * previous) / (1 - point / node)
        return differences

    def cancelled(self, numerator: Polynomial) -> list[int]:
        """Count, for each cluster, the highest pole orders that a numerator cancels exactly.

        ``numerator`` is taken before the scaling: it is tested at the inverses of the roots.
        """
        counts = []
        for root, cluster in zip(self._leaders, self._clusters, strict=True):
            count, derivative = 0, numerator
            while (
                len(cluster) > 1
                and count < root.multiplicity
                and _vanishes_at(self.field, derivative, root)
            ):
                count, derivative = count + 1, derivative.derivative()
            counts.append(count)
        return counts

    def fractions(
        self,
        numerators: Sequence[Sequence[ComplexBall]],
        cancelled: Sequence[Sequence[int]] | None = None,
    ) -> list[Fractions]:
        """Bound the principal parts of some quotients by this denominator (Lemma "Clusters").

        ``numerators`` are lists of coefficients of one length, and ``cancelled`` holds the
        result of :meth:`cancelled` for each.
        """
        if not numerators:
            return []
        rows, differences = [], self._starts
        for _ in numerators[0]:
            rows.append([value for values in differences for value in values])
            differences = [
                [
                    v / node + before
                    for v, node, before in zip(values, cluster, [0, *values], strict=False)
                ]
                for values, cluster in zip(differences, self._clusters, strict=True)
            ]
        product = matrix(self.ring, [list(row) for row in numerators]) * matrix(self.ring, rows)
        result = []
        for i in range(len(numerators)):
            fractions, column = Fractions({}, []), 0
            for c, (cluster, radius) in enumerate(zip(self._clusters, self._radii, strict=True)):
                for j in range(cancelled[i][c] if cancelled else 0, len(cluster)):
                    size = upper(BALLS((product[i, column + j] / prod(cluster[:j])).abs()))
                    order = len(cluster) - j
                    if size.is_zero():
                        continue
                    if radius < 1 - _NEAR:
                        fractions.inner.append((order, radius, size))
                    else:
                        fractions.dominant[order] = upper(fractions.dominant.get(order, 0) + size)
                column += len(cluster)
            result.append(fractions)
        return result
