"""A recurrence of lower order for one solution: guessed from its terms, then proved."""

from __future__ import annotations

from typing import Any

from .._sage import matrix
from ..equations.sequence import ExplicitSequence
from ..formal.newton import extreme_growth
from ..numbers.balls import algebraic_ball
from .factors import primitive, right_gcd, under_factor
from .guessing import guesses


def smaller_equation(sequence: ExplicitSequence) -> ExplicitSequence | None:
    """Return the same sequence under a proved recurrence of lower order, or ``None``.

    The recurrence holds for each column, so whatever the constants are. Its order is the
    lowest found within a budget: ``None`` does not prove that there is no smaller one.
    """
    smallest = None
    while smaller := lower_order(smallest or sequence):
        smallest = smaller
    return smallest


def with_fewer_dominant_roots(sequence: ExplicitSequence) -> ExplicitSequence | None:
    """Return :func:`smaller_equation`, unless it has only lost slower solutions."""

    def dominant(candidate: ExplicitSequence) -> tuple[Any, ...]:
        extreme = extreme_growth(candidate.recurrence)
        count = sum(root.multiplicity for root in extreme.roots)
        return extreme.kappa, count, algebraic_ball(extreme.alpha, 128)

    smaller = smaller_equation(sequence)
    if smaller is None:
        return None
    (*old, old_alpha), (*new, new_alpha) = dominant(sequence), dominant(smaller)
    return None if old == new and old_alpha.overlaps(new_alpha) else smaller


def lower_order(sequence: ExplicitSequence, is_quick: bool = False) -> ExplicitSequence | None:
    """Return the sequence under the first of its :func:`guesses` that is proved, if any is."""
    if sequence.ends_in_zeros:
        return None
    states = [column[sequence.anchor - sequence.offset :] for column in sequence.columns]
    independent = [states[j] for j in matrix(sequence.field.ring, states).pivot_rows()]
    if len(independent) == sequence.recurrence.order:
        return None
    for guess in guesses(sequence, independent, is_quick):
        given = [guess[0].parent()(p) for p in sequence.recurrence.coefficients]
        # The guess is nearly always a factor itself, and then one division is enough.
        smaller = under_factor(sequence, primitive(guess))
        if smaller := smaller or under_factor(sequence, right_gcd(given, guess)):
            return smaller
    return None
