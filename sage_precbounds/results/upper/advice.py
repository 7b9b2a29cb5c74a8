"""What to ask for instead, under a bound that is far above its terms."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache

from ..._sage import QQ
from ...equations.sequence import PRecursiveSequence, Rank
from ...errors import PrecBoundsError
from ...formal.ranking import Ranking
from ...formulas.building import words
from ...formulas.tree import Node
from ...reduction.assumption import seeming_rank
from ...solution import Solution
from ...upper.shapes.envelope import Envelope
from ...upper.shapes.proofs import SequenceProof
from ..sizes import size
from .envelopes import envelope_formula

#: How many terms are compared with the bound before anything more is proved.
_GLANCE = 24
#: From this far past the start, the constant is taken to be at its limit.
_FAR = 10**12
#: A later start is named if the constant is this many times its limit,
_WASTEFUL = 3
#: and it is the first of ``_DISTANCES`` to bring the constant within this factor.
_NEAR = QQ((5, 4))
_DISTANCES = (1, 2, 3, 5, *(m * 10**e for e in range(1, 7) for m in (1, 2, 5)))


@dataclass(frozen=True)
class Advice:
    """``later`` is a proved bound from a later start. ``seeming`` is a rank that is not proved."""

    later: Envelope | None = None
    seeming: tuple[int, int] | None = None


def advise(solution: Solution, proof: SequenceProof) -> Advice:
    """Find what would give a better bound than ``proof``, which came from ``solution``."""
    try:
        if proof.looks_recessive:
            return Advice(seeming=seeming_rank(solution.connection))
        if proof.is_sharp and not solution.sequence.ends_in_zeros:
            return Advice(later=_later(solution, proof.envelope))
    except PrecBoundsError:
        pass  # The bound stands without advice.
    return Advice()


def _later(solution: Solution, envelope: Envelope) -> Envelope | None:
    """Return a bound with a constant near its limit, if that of ``envelope`` is far from it."""

    @cache
    def bound(distance: int) -> Envelope:
        return solution.bound_terms(envelope.start + distance).envelope

    # Nearly always, a term at hand shows at no cost that the constant is about right.
    terms = solution.last_terms(_GLANCE).items()
    if any(n < envelope.start or _WASTEFUL * abs(u) > envelope.value(n) for n, u in terms):
        return None
    limit = bound(_FAR).constant
    if envelope.constant < _WASTEFUL * limit:
        return None
    near = bisect_left(_DISTANCES, True, key=lambda d: bool(bound(d).constant <= _NEAR * limit))
    return bound(_DISTANCES[near]) if near < len(_DISTANCES) else None


def about_start(advice: Advice, index: str) -> list[Node]:
    """Name a start from which the constant is near its limit, with the bound from there."""
    if advice.later is None:
        return []
    text = f"the first terms set the constant: start={advice.later.start} gives {{}}"
    return [words(text, envelope_formula(advice.later, index))]


def about_bluntness(
    advice: Advice, proof: SequenceProof, sequence: PRecursiveSequence
) -> list[Node]:
    """Say that a bound is not proved sharp, and how the terms seem to grow."""
    if proof.is_sharp:
        return []
    if advice.seeming is None:
        return [words("not proved sharp: the terms may be far smaller than this bound")]
    ranking = Ranking(sequence.recurrence, Rank(*advice.seeming))
    remedy = "pass assume_cancellation=True to take it as zero"
    if ranking.is_last_solution:
        remedy += ", or recessive=True for the solution of slowest growth"
    return [
        words(
            "not proved sharp: the terms seem to grow like {}", size(ranking, sequence.names.index)
        ),
        words(f"their faster part is numerically zero; {remedy}"),
    ]
