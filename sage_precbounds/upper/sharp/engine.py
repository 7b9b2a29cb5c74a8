"""The sharp method, from a sequence to a proof."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ..._sage import RealBall
from ...equations.sequence import superposed
from ...errors import NotProved
from ...levinson.profile import Profile
from ...levinson.search.connection import Connection
from ...levinson.search.reaching import Reach
from ...levinson.theorem import Approximation
from ...recessive.sequence import RecessiveSequence
from ...reduction.assumption import has_leading_part
from ..shapes.envelope import Cover, Envelope, head_bounds
from ..shapes.proofs import SequenceProof, SeriesProof
from .fitting import Fitting
from .lower import lower_constant
from .shifts import tight_envelope

#: How far past its anchor a sequence is followed while no dominant part shows.
_PATIENCE = 3000
_CHEAP = 1000


class SharpAnalysis:
    """Expansions of one sequence that does not end in zeros, from ever larger indices N."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.sequence = connection, connection.sequence
        self._later = self._expansions()
        self._failure: NotProved | None = None

    def _expansions(self) -> Iterator[tuple[Approximation, Reach]]:
        sequence = self.sequence
        if isinstance(sequence, RecessiveSequence):
            expansion, components = sequence.expansion()
            yield expansion, Reach(components, [], [])
        else:
            yield from self.connection.expansions()

    @cached_property
    def _first(self) -> tuple[Approximation, Reach] | None:
        try:
            return next(self._later, None)
        except NotProved as failure:
            self._failure = failure
            return None

    @property
    def has_dominant_part(self) -> bool:
        """Whether the first expansion proves that the sequence grows as fast as it can."""
        return self._first is not None and self._first[0].is_nonzero

    @cached_property
    def _best(self) -> tuple[Approximation, Reach]:
        best = self._first
        if best is None:
            raise self._failure or NotProved("no sharp bound: the terms are too inaccurate")
        origin = max(self.sequence.anchor, 0)
        patience = max(_PATIENCE, 8 * (best[0].system.domain.first - origin))
        while True:
            distance = best[0].system.domain.first - origin
            # The last digit of the constant is worth a larger N only while terms are cheap.
            if distance >= patience or best[0].is_accurate(2000 if distance < _CHEAP else 50):
                return best
            later = next(self._later, None)
            if later is None:
                return best
            best = later

    @cached_property
    def fitting(self) -> Fitting:
        """The envelopes that the best expansion gives."""
        expansion, (components, spans, _) = self._best
        profile = Profile(expansion, expansion.system.basis.ranking.log_power)
        terms, offset = superposed(components), self.sequence.offset
        return Fitting(expansion.system, profile, terms, offset, spans)

    @cached_property
    def is_sharp(self) -> bool:
        """Whether the sequence is proved to have a part along the leaders of its rank."""
        best, _ = self._best
        # The dominant part may be there, but too small for the terms to show.
        return best.is_nonzero or (best.is_narrow and has_leading_part(self.connection))

    def bound_terms(self, start: int) -> SequenceProof:
        """Bound the terms from ``start`` on (Theorems "Sharp bound" and "Sharpness")."""
        is_lost = self._best[0].is_narrow and not self.is_sharp
        looks_recessive = is_lost and not isinstance(self.sequence, RecessiveSequence)
        envelope = tight_envelope(self.fitting, start)
        return SequenceProof("sharp", envelope, self.is_sharp, looks_recessive)

    def lower_constant(self, envelope: Envelope) -> RealBall:
        """Return B > 0 with |u(n)| >= B * (the shape of an envelope of :meth:`bound_terms`)."""
        if not self._best[0].is_nonzero:
            raise NotProved(
                "no lower bound: the fastest part of the sequence cannot be told from zero"
            )
        return lower_constant(self.sequence, self.fitting, envelope)

    def bound_series(self) -> SeriesProof:
        """Bound all the terms at once, and again with the terms below N taken one by one."""
        fitting, offset = self.fitting, self.sequence.offset
        readable = Cover(head_bounds([], offset), tight_envelope(fitting, offset))
        finer = Cover(head_bounds(fitting.terms, offset), tight_envelope(fitting, fitting.known, 6))
        return SeriesProof("sharp", readable, (finer,))
