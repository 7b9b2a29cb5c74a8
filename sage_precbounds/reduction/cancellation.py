"""The proof that the fastest parts of a sequence with an algebraic series are exactly zero.

It is in docs/proofs/cancellation.rst.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from ..equations.sequence import ExplicitSequence
from ..errors import NotProved
from ..formal.ranking import Ranking
from ..levinson.search.connection import Connection
from ..limits import current_limits
from ..numbers.balls import largest, log_size
from .algebraic import AlgebraicSeries, algebraic_series
from .puiseux import coefficient_gap

_FIRST_BITS = 32


def proved_descent(sequence: ExplicitSequence) -> Iterator[ExplicitSequence]:
    """Yield the sequence with slower and slower ranks, each of them proved.

    Each column must have an algebraic series, so the ranks hold whatever the constants are.
    """
    if sequence.recurrence.degree == 0:
        return  # With constant coefficients, a cancellation is a smaller equation.
    series = {}
    for j in range(len(sequence.columns)):
        column = sequence.column(j)
        if not column.ends_in_zeros:
            if sequence.constants and _leads(column):
                return  # The columns cancel one another, and no equation for each shows that.
            if (found := algebraic_series(column)) is None:
                return
            series[j] = found
    try:
        while slower := (ranking := Ranking(sequence.recurrence, sequence.rank)).next_rank:
            if not all(_vanishes(sequence.column(j), series[j], ranking) for j in series):
                return
            yield (sequence := sequence.with_rank(slower))
    except NotProved:
        return


def _leads(column: ExplicitSequence) -> bool:
    """Whether a leading coefficient is seen to be nonzero."""
    with suppress(NotProved):
        return any(c.is_nonzero() for c in Connection(column).leading_coefficients(_FIRST_BITS))
    return False


def _vanishes(column: ExplicitSequence, series: AlgebraicSeries, ranking: Ranking) -> bool:
    """Whether all the leading coefficients are proved to be 0 (Theorem "Cancellation")."""
    gaps = [
        gap
        for family, level in ranking.leaders.items()
        if (gap := coefficient_gap(series, ranking.circle.kappa, family, level)) is not None
    ]
    if not gaps:
        return True
    gap, bits = 1 / largest(1 / gap for gap in gaps), _FIRST_BITS
    connection = Connection(column, ranking)
    while bits <= 4 * current_limits().expansion_digits:
        coefficients = connection.leading_coefficients(bits)
        if any(ball.is_nonzero() for ball in coefficients):
            return False
        size = largest(ball.above_abs() for ball in coefficients)
        if size < gap:
            return True
        bits += _FIRST_BITS + max(int((log_size(size) - log_size(gap)) / math.log(2)), bits // 2)
    return False
