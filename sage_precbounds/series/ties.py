"""Exact tails of polynomials and rational functions, which settle ties with eps."""

from __future__ import annotations

from .._sage import QQ, PolynomialRing, Rational
from ..equations.sequence import ExplicitSequence, PRecursiveSequence
from ..numbers.values import Value
from .points import as_rational

#: The largest index at which an exact tail is computed.
_FARTHEST = 20000


def exact_tail(sequence: PRecursiveSequence, z: Value, derivative: int, n: int) -> Rational | None:
    """Return a derivative of the tail from n >= derivative at z, if it is plainly rational.

    That is when all the data are rational, and the sequence ends in zeros or its recurrence
    has constant coefficients (Lemma "Rational tails").
    """
    point = as_rational(z)
    if not isinstance(sequence, ExplicitSequence) or point is None or n > _FARTHEST:
        return None
    recurrence = sequence.recurrence
    if sequence.constants or not sequence.field.is_rational:
        return None
    if recurrence.degree and not sequence.ends_in_zeros:
        return None
    ring = PolynomialRing(QQ, "z")
    length = max(sequence.head_stop - n, recurrence.order)
    terms = ring(sequence.exact_terms(0, n + length)[n - sequence.offset :])
    if not sequence.ends_in_zeros:
        denominator = ring([p[0] for p in reversed(recurrence.coefficients)])
        terms = (terms * denominator).truncate(length) / denominator
        if not terms.denominator()(point):
            return None
    tail = terms * ring.gen() ** n
    for _ in range(derivative):
        tail = tail.derivative()
    return QQ(tail(point))
