"""A recurrence of lower order for one solution: guessed from its terms, then proved."""

from __future__ import annotations

from .._sage import matrix
from ..equations.sequence import ExplicitSequence
from .factors import right_gcd, under_factor
from .guessing import guesses


def smaller_equation(sequence: ExplicitSequence) -> ExplicitSequence | None:
    """Return the same sequence under a proved recurrence of lower order, or ``None``.

    The recurrence holds for each column, so whatever the constants are. Its order is the
    lowest found within a budget: ``None`` does not prove that there is no smaller one.
    """
    smallest = None
    while smaller := _one_step(smallest or sequence):
        smallest = smaller
    return smallest


def _one_step(sequence: ExplicitSequence) -> ExplicitSequence | None:
    if sequence.ends_in_zeros:
        return None
    states = [column[sequence.anchor - sequence.offset :] for column in sequence.columns]
    independent = [states[j] for j in matrix(sequence.field.ring, states).pivot_rows()]
    if len(independent) == sequence.recurrence.order:
        return None
    for guess in guesses(sequence, independent):
        given = [guess[0].parent()(p) for p in sequence.recurrence.coefficients]
        if smaller := under_factor(sequence, right_gcd(given, guess)):
            return smaller
    return None
