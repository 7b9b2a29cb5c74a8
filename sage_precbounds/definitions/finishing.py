"""From any proved recurrence of a sequence to a small one, checked against its terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from .._sage import QQ, SR, NumberFieldElement, PolynomialRing
from ..equations.initial import last_singular_index, solve
from ..equations.problem import Names, Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..errors import InputError, LimitExceeded, NotProved
from ..formulas.values import value_of
from ..numbers.fields import Exact, Field
from ..numbers.values import BallConstant, Constant, SymbolicConstant, Value
from ..reduction.factors import holds_at, under_factor
from ..reduction.smaller import lower_order
from .definition import Derived, ProofStep

#: Returns the terms from the offset to just before that index, without using any recurrence.
Naive = Callable[[int], Sequence[Any]]

#: How many terms that a recurrence predicts are compared with naive ones.
GUARD = 6


def needed_stop(recurrence: Recurrence, valid_from: int) -> int:
    """Return an index from which a recurrence gives each term from the earlier ones."""
    return last_singular_index(recurrence, valid_from) + 1 + recurrence.order


def as_value(term: Any, recurrence: Recurrence) -> Value:
    """Return a term of a :class:`Derived` as a value."""
    if isinstance(term, NumberFieldElement) and term.parent() is recurrence.field.ring:
        return Value(recurrence.field.number(term))
    return value_of(term)


def derived_problem(derived: Derived, names: Names) -> Problem:
    """Return the problem whose one solution is that sequence."""
    recurrence, offset = derived.recurrence, derived.offset
    values = {n: as_value(term, recurrence) for n, term in enumerate(derived.terms, offset)}
    problem = Problem(recurrence, values, offset, derived.valid_from, names, curve=derived.curve)
    return problem.noted(*derived.notes)


def guarded(derived: Derived, naive: Naive) -> ExplicitSequence:
    """Return the sequence, unless some terms that were computed another way contradict it."""
    stop = max(
        needed_stop(derived.recurrence, derived.valid_from), derived.offset + len(derived.terms)
    )
    terms = tuple(naive(stop + GUARD))
    pairs = [[as_value(t, derived.recurrence).ball(128) for t in pair]
             for pair in zip(terms, derived.terms, strict=False)]  # fmt: skip
    try:
        if all(mine.overlaps(theirs) for mine, theirs in pairs):
            return solve(derived_problem(replace(derived, terms=terms), Names()))
    except LimitExceeded:
        raise
    except InputError:
        pass
    raise NotProved(
        "the recurrence that was derived disagrees with the terms of the definition, so it is "
        "not used. This is a fault of sage_precbounds; please report it with your input"
    )


def finished(derived: Derived, naive: Naive) -> Derived:
    """Check a recurrence against naive terms, and make it as small as is proved."""
    return lowered(derived, guarded(derived, naive))


def lowered(derived: Derived, sequence: ExplicitSequence) -> Derived:
    """Lower the order of the recurrence of a sequence, and start it as early as it holds.

    Constant coefficients are kept, since the engines are fastest on them.
    """
    old, steps = sequence.recurrence, derived.steps
    if old.order > 1 and not sequence.ends_in_zeros:
        smaller = lower_order(sequence, is_quick=True) if old.degree else _fewer_roots(sequence)
        if smaller:
            sequence, extra = smaller, old.order - smaller.recurrence.order
            words = (
                f"This gives a recurrence of order {old.order}. The stated one is a right factor "
                f"of it, and holds at {extra} consecutive {'index' if extra == 1 else 'indices'} "
                f"from {max(smaller.anchor, derived.valid_from)} on, hence at all later ones."
            )
            steps = (*steps, ProofStep(words))
    recurrence, first, offset = sequence.recurrence, sequence.anchor, sequence.offset
    while first > offset and holds_at(recurrence.coefficients, sequence, range(first - 1, first)):
        first -= 1
    free = recurrence.field.integer_roots(recurrence.coefficients[-1])
    stop = max([first - 1, *free]) + 1 + recurrence.order
    terms = tuple(_term(sequence, n) for n in range(offset, max(stop, offset + 1)))
    if recurrence.field.is_rational and recurrence.coefficients[-1].leading_coefficient() < 0:
        recurrence = Recurrence.over(recurrence.field, [-p for p in recurrence.coefficients])
    return replace(derived, recurrence=recurrence, valid_from=first, terms=terms, steps=steps)


def _fewer_roots(sequence: ExplicitSequence) -> ExplicitSequence | None:
    """Cancel the common factor in the rational series of a recurrence of degree 0."""
    old, ring = sequence.recurrence, PolynomialRing(sequence.field.ring, "n")
    common = denominator = ring([p[0] for p in reversed(old.coefficients)])
    for column in sequence.columns:
        head = ring(list(column[sequence.anchor - sequence.offset :]))
        common = common.gcd((head * denominator).truncate(old.order))
    return under_factor(sequence, [ring(c) for c in reversed((denominator // common).list())])


def _term(sequence: ExplicitSequence, n: int) -> Any:
    """Return a term in the field of the recurrence if it lies there, and else as a value."""
    exact, *weights = (sequence.exact_terms(j, n + 1)[-1] for j in range(len(sequence.columns)))
    if not any(weights) and (exact in QQ or sequence.recurrence.field is sequence.field):
        return sequence.recurrence.field.ring(exact)
    pairs = [(w, c) for w, c in zip(weights, sequence.constants, strict=True) if w]
    parts = [(QQ(w), c) if w in QQ else (QQ.one(), _times(sequence.field, w, c)) for w, c in pairs]
    return Value(sequence.field.number(exact), tuple(parts))


def _times(field: Field, weight: Exact, constant: Constant) -> Constant:
    if isinstance(constant, SymbolicConstant):
        return SymbolicConstant(SR(field.algebraic(weight)) * constant.expression)
    return BallConstant(field.ball(weight, 256) * constant.ball(256))
