"""The solution of a problem under its smallest known equation, and the choice of an engine."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from .equations.initial import solve
from .equations.problem import Problem
from .equations.sequence import PRecursiveSequence
from .errors import InputError, NotProved
from .limits import check_limit
from .recessive.selection import recessive_solution
from .reduction.apparent import without_apparent_singularities
from .reduction.assumption import Assumption
from .reduction.smaller import smaller_equation, with_fewer_dominant_roots
from .upper import finite
from .upper.cauchy import engine as cauchy
from .upper.shapes.proofs import SequenceProof, SeriesProof
from .upper.sharp.engine import SharpAnalysis

Proof = TypeVar("Proof", SequenceProof, SeriesProof)


class Solution:
    """The sequence that a problem selects, ready to be bounded by an algorithm."""

    sequence: PRecursiveSequence
    #: What ``assume_cancellation`` took on trust. Every result must say so.
    assumption: Assumption | None = None

    def __init__(
        self,
        problem: Problem,
        recessive: bool,
        algorithm: str | None = None,
        reduce: bool = True,
        assume_cancellation: bool = False,
    ) -> None:
        """With ``reduce=False``, the recurrence is known to have no spurious growth."""
        if algorithm is not None and algorithm not in ("sharp", "cauchy"):
            raise InputError(f'algorithm must be "sharp", "cauchy" or None, not {algorithm!r}')
        self._algorithm = algorithm
        if recessive:
            self._take(recessive_solution(problem))
            return
        sequence = solve(problem)
        sequence = without_apparent_singularities(problem, sequence) or sequence
        self._take(sequence)
        if not reduce or sequence.ends_in_zeros or sequence.recurrence.order == 1:
            return
        if algorithm == "cauchy":
            self._take(with_fewer_dominant_roots(sequence) or sequence)
        elif not self._sharp.has_dominant_part and (smaller := smaller_equation(sequence)):
            self._take(smaller)

    def _take(self, sequence: PRecursiveSequence) -> None:
        self.sequence, self._sharp = sequence, SharpAnalysis(sequence)

    def bound_terms(self, start: int) -> SequenceProof:
        """Bound the terms from ``start`` on."""
        if self.sequence.ends_in_zeros:
            return finite.bound_terms(self.sequence, start, self._algorithm or "sharp")
        return self._prove(
            lambda: self._sharp.bound_terms(start), lambda: cauchy.bound_terms(self.sequence, start)
        )

    def bound_series(self) -> SeriesProof:
        """Find a majorant of the series."""
        if self.sequence.offset < 0:
            raise InputError(
                "a power series has no term of negative index, and the sequence starts at "
                f"{self.sequence.offset}; start it at 0 or later"
            )
        check_limit("terms", self.sequence.offset, "the index of the first term of the series")
        if self.sequence.ends_in_zeros:
            return finite.bound_series(self.sequence, self._algorithm or "sharp")
        return self._prove(self._sharp.bound_series, lambda: cauchy.bound_series(self.sequence))

    def _prove(self, sharp: Callable[[], Proof], other: Callable[[], Proof]) -> Proof:
        if self._algorithm != "cauchy":
            try:
                return sharp()
            except NotProved:
                if self._algorithm == "sharp":
                    raise
        return other()
