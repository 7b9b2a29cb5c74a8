"""Bounds for sequences that end in zeros, which need neither engine."""

from __future__ import annotations

from .._sage import QQ, QQbar
from ..equations.sequence import PRecursiveSequence
from ..equations.unrolling import Ball
from ..numbers.balls import largest, round_up
from .shapes.envelope import Cover, Envelope, head_bounds, zero_envelope
from .shapes.proofs import SequenceProof, SeriesProof


def _nonzero_terms(sequence: PRecursiveSequence) -> list[Ball]:
    """Enclose the terms from the offset to the last one that may not be zero."""
    terms = sequence.balls(sequence.anchor)
    while terms and terms[-1].is_zero():
        terms.pop()
    return terms


def bound_terms(sequence: PRecursiveSequence, start: int, algorithm: str) -> SequenceProof:
    """Bound the terms from ``start`` on by the largest one, and by 0 past the last nonzero one."""
    terms = _nonzero_terms(sequence)[start - sequence.offset :]
    if not terms:
        return SequenceProof(algorithm, zero_envelope(start))
    constant = round_up(largest(term.abs() for term in terms))
    envelope = Envelope(start, constant, QQ.zero(), QQbar.one(), stop=start + len(terms))
    return SequenceProof(algorithm, envelope)


def bound_series(sequence: PRecursiveSequence, algorithm: str) -> SeriesProof:
    """Bound a polynomial by the moduli of its coefficients."""
    terms = _nonzero_terms(sequence)
    head = head_bounds(terms, sequence.offset) if terms else ()
    return SeriesProof(algorithm, Cover(head, zero_envelope(len(head))))
