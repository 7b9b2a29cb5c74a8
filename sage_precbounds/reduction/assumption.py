"""Cancellations that are seen in the digits, and taken on trust at the user's request."""

from __future__ import annotations

from dataclasses import dataclass

from ..equations.recurrence import Recurrence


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
