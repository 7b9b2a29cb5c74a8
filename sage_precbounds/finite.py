"""Bounds for sequences that end in zeros, which need neither engine."""

from __future__ import annotations

from ._sage import QQ, QQbar
from .equations.sequence import PRecursiveSequence
from .numbers.balls import largest, round_up
from .shapes.envelope import Cover, Envelope, head_bounds, zero_envelope
from .shapes.proofs import SequenceProof, SeriesProof


def _cover(sequence: PRecursiveSequence) -> Cover:
    head = list(head_bounds(sequence.balls(sequence.anchor), sequence.offset))
    while head and head[-1].is_zero():
        head.pop()
    return Cover(tuple(head), zero_envelope(len(head)))


def bound_terms(sequence: PRecursiveSequence, start: int, algorithm: str) -> SequenceProof:
    """Bound the terms from ``start`` on by the largest one, and by 0 past the last nonzero one."""
    head = _cover(sequence).head
    if start >= len(head):
        return SequenceProof(algorithm, zero_envelope(start))
    constant = round_up(largest(head[start:]))
    return SequenceProof(
        algorithm, Envelope(start, constant, QQ.zero(), QQbar.one(), (), len(head))
    )


def bound_series(sequence: PRecursiveSequence, algorithm: str) -> SeriesProof:
    """Bound a polynomial by the moduli of its coefficients."""
    return SeriesProof(algorithm, _cover(sequence))
