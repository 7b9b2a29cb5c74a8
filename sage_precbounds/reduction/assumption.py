"""Cancellations that are seen in the digits, and taken on trust at the user's request."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence, Rank
from ..errors import NotProved
from ..levinson.search.connection import Connection
from ..numbers.balls import BALLS, largest, log_size
from ..numbers.fields import height

#: A part is numerically zero if it does not show at this many bits more than the input has:
#: for a remark, and for an assumption.
_SEEMING_BITS, _ASSUMING_BITS = 64, 360
#: Most parts that are not zero show at this precision, which is tried first.
_GLANCE_BITS = 32
#: Initial values in balls must have this many bits.
_LEAST_BITS = 20


@dataclass(frozen=True)
class Assumption:
    """The sequence is taken to have no part along some formal solutions of ``recurrence``.

    ``dropped`` lists them from the fastest, as (circle, tier, e): the two numbers of a rank,
    and an e such that their coefficients are proved below 10^e, given the drops before.
    ``index`` is the user's name for n.
    """

    recurrence: Recurrence
    index: str
    dropped: tuple[tuple[int, int, int], ...]


def assumed_descent(
    connection: Connection, bits: int = _ASSUMING_BITS
) -> tuple[Connection, Assumption | None]:
    """Drop the fastest parts for as long as they are numerically zero, and say what was dropped."""
    sequence, dropped = connection.sequence, []
    if not (isinstance(sequence, ExplicitSequence) and _is_narrow(sequence)):
        return connection, None
    bits += _input_bits(sequence)
    while slower := connection.ranking.next_rank:
        exponent = _zero_below(connection, bits)
        if exponent is None:
            break
        dropped.append((*connection.ranking.rank, exponent))
        connection = Connection(sequence.with_rank(slower))
    assumption = Assumption(sequence.recurrence, sequence.names.index, tuple(dropped))
    return connection, assumption if dropped else None


def seeming_rank(connection: Connection) -> Rank | None:
    """Return the slower rank that a sequence seems to have, if any. This is no proof."""
    slower, assumption = assumed_descent(connection, _SEEMING_BITS)
    return slower.ranking.rank if assumption else None


def has_leading_part(connection: Connection) -> bool:
    """Whether it is proved that a sequence is not o() of the solutions of its rank.

    This sees a coefficient as small as the last digit of the input (Theorem "Sharpness").
    """
    sequence = connection.sequence
    with suppress(NotProved):
        if isinstance(sequence, ExplicitSequence) and not connection.ranking.log_power:
            coefficients = connection.leading_coefficients(_SEEMING_BITS + _input_bits(sequence))
            return any(ball.is_nonzero() for ball in coefficients)
    return False


def _zero_below(connection: Connection, bits: int) -> int | None:
    """Return e if the leading coefficients are below 10^e, and cannot be told from 0."""
    for precision in (_GLANCE_BITS, bits):
        try:
            coefficients = connection.leading_coefficients(precision)
        except NotProved:
            return None
        if any(ball.is_nonzero() for ball in coefficients):
            return None
    size = largest(ball.above_abs() for ball in coefficients)
    size = BALLS(size).max(BALLS(2) ** (-4 * bits))
    return int(size.log(10).upper().floor()) + 1


def _is_narrow(sequence: ExplicitSequence) -> bool:
    """Whether the initial values have enough digits for a cancellation to be seen in them."""
    if sequence.is_refinable:
        return True
    state = sequence.head(128)[sequence.anchor - sequence.offset :]
    radius = max(log_size(term - term.squash()) for term in state)
    return radius < max(map(log_size, state)) - _LEAST_BITS * math.log(2)


def _input_bits(sequence: ExplicitSequence) -> int:
    """Estimate how finely the initial values can be tuned, so that no typed digit is ignored."""
    sizes = (log_size(constant.ball(64)) / math.log(2) for constant in sequence.constants)
    spread = max((abs(size) for size in sizes if math.isfinite(size)), default=0)
    return max(height(term) for column in sequence.columns for term in column) + int(spread)
