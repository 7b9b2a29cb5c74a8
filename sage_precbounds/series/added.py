"""A series whose terms are added one by one, with the tail of a majorant.

This serves where the equation cannot bound the tail: 0 or the point is an irregular singularity.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._sage import ComplexBall, RealBall, matrix
from ..continuation.arithmetic import complexes
from ..continuation.origin import Series
from ..continuation.vertex import Vertex
from ..equations.sequence import PRecursiveSequence
from ..limits import check_limit
from ..numbers.balls import BALLS
from ..upper.shapes.envelope import Cover
from .tails import Tails


class AddedSeries(Series):
    """The series of a sequence that ``covers`` bound, and that converges for ``|z| < radius``."""

    def __init__(
        self, sequence: PRecursiveSequence, covers: Sequence[Cover], radius: RealBall
    ) -> None:
        super().__init__(sequence)
        self._covers, self._radius, self._columns = covers, radius, None

    def holds(self, vertex: Vertex) -> bool:
        return bool(abs(vertex.enclosure(complexes(64))) < self._radius)

    def reaches(self, vertex: Vertex, bits: int) -> bool:
        z = vertex.enclosure(complexes(64))
        is_sharp = vertex.is_refinable or z.accuracy() < 2
        return is_sharp and bool(abs(z) * 8 / 7 < self._radius)

    def length(self, vertex: Vertex, derivative: int, bits: int) -> int:
        """Return how many terms give a derivative to about ``bits`` bits after the point."""
        return Tails(self._covers, vertex.value, derivative).order(BALLS(1) >> bits)

    def jets(
        self, vertex: Vertex, cut: int, count: int, bits: int
    ) -> tuple[list[ComplexBall], Any]:
        stop = max(self.length(vertex, count - 1, bits), cut)
        check_limit("terms", stop, "the number of terms needed at this point")
        weights, sums = self.finite_jets(vertex, range(cut, stop), count, bits)
        ring, rows, factorial = sums.base_ring(), [], 1
        for i, row in enumerate(sums.rows()):
            factorial *= max(i, 1)
            tail = Tails(self._covers, vertex.value, i).bound(stop)
            # The search stops refining at its goal, so its goal can be the better bound.
            tail = tail.min(BALLS(1) >> bits) if i == count - 1 else tail
            margin = ring.base_ring().zero().add_error(tail / factorial)
            rows.append([*row, ring(margin, margin)])
        return [*weights, ring.one()], matrix(ring, rows)
