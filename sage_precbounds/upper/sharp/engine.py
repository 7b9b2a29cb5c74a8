"""The sharp method, from a sequence to a proof."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ...equations.sequence import PRecursiveSequence
from ...errors import NotProved
from ...formal.newton import extreme_growth
from ...formal.ranking import Ranking
from ...levinson.search import Search
from ...levinson.theorem import Expansion, forward
from ...recessive.sequence import RecessiveSequence
from ..shapes.envelope import Cover, head_bounds
from ..shapes.proofs import SequenceProof, SeriesProof
from .fitting import Fitting

#: How far past its anchor a sequence is followed while no dominant part shows.
_PATIENCE = 3000
_CHEAP = 1000


class SharpAnalysis:
    """Expansions of one sequence that does not end in zeros, from ever larger indices N."""

    def __init__(self, sequence: PRecursiveSequence) -> None:
        self.sequence = sequence
        self._later = self._expansions()
        self._failure: NotProved | None = None

    def _expansions(self) -> Iterator[Expansion]:
        sequence = self.sequence
        if isinstance(sequence, RecessiveSequence):
            yield sequence.expansion()
            return
        recurrence = sequence.recurrence
        ranking = Ranking(recurrence, extreme_growth(recurrence), fastest=True)
        for system in Search(ranking, sequence.anchor).systems():
            first, basis = system.domain.first, system.basis
            bits = 48 + int(basis.loss + 1) * first.bit_length() + 2 * len(basis.members)
            strands = sequence.strands(first + recurrence.order, bits)
            try:
                yield forward(system, strands, sequence.offset)
            except NotProved:
                continue

    @cached_property
    def _first(self) -> Expansion | None:
        try:
            return next(self._later, None)
        except NotProved as failure:
            self._failure = failure
            return None

    @property
    def has_dominant_part(self) -> bool:
        """Whether the first expansion proves that the sequence grows as fast as it can."""
        return self._first is not None and self._first.is_nonzero

    @cached_property
    def _best(self) -> Expansion:
        best = self._first
        if best is None:
            raise self._failure or NotProved("no sharp bound: the terms are too inaccurate")
        origin = max(self.sequence.anchor, 0)
        patience = max(_PATIENCE, 8 * (best.system.domain.first - origin))
        while True:
            distance = best.system.domain.first - origin
            # The last digit of the constant is worth a larger N only while terms are cheap.
            if distance >= patience or best.is_accurate(2000 if distance < _CHEAP else 50):
                return best
            later = next(self._later, None)
            if later is None:
                return best
            best = later

    @cached_property
    def _fitting(self) -> Fitting:
        return Fitting(self._best, self.sequence.offset)

    def bound_terms(self, start: int) -> SequenceProof:
        """Bound the terms from ``start`` on (Theorems "Sharp bound" and "Sharpness")."""
        best = self._best
        envelope = self._fitting.envelope(start)
        return SequenceProof("sharp", envelope, best.is_nonzero, best.looks_recessive)

    def bound_series(self) -> SeriesProof:
        """Bound all the terms at once, and again with the terms below N taken one by one."""
        fitting, offset = self._fitting, self.sequence.offset
        readable = Cover(head_bounds([], offset), fitting.envelope(offset))
        finer = Cover(head_bounds(fitting.terms, offset), fitting.envelope(fitting.first, 6))
        return SeriesProof("sharp", readable, (finer,))
