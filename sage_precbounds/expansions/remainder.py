"""What is left of a sequence once its fastest parts are taken out (Lemma "Remainders")."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

from ..equations.sequence import Component, PRecursiveSequence, Rank, displayed
from ..equations.unrolling import is_accurate
from ..levinson.search.connection import Connection, natural_size
from ..numbers.balls import largest, log_size
from ..upper.shapes.envelope import Envelope
from .constants import Constants
from .listing import Listing

_ATTEMPTS = 3
#: How far the logarithm of the size is lowered, a few times, while no digit of a term is known.
_BLIND_STEP, _BLIND_STEPS = 100, 3


class Remainder(PRecursiveSequence):
    """``whole`` less one solution for each part of a listing, which leaves a slower rank.

    ``constants(floor)`` encloses the constants, with radii of about exp(floor). Without
    ``departure`` the parts are the solutions. Otherwise they are so only before its start; from
    there on, they differ from them by at most its value times the largest constant.
    """

    def __init__(
        self,
        whole: PRecursiveSequence,
        rank: Rank,
        listing: Listing,
        constants: Callable[[float], Constants],
        departure: Envelope | None = None,
    ) -> None:
        self.recurrence, self.names, self.rank = whole.recurrence, whole.names, rank
        self.offset = max(whole.offset, listing.first_index)
        self.anchor = max(whole.anchor, self.offset, departure.start if departure else 0)
        self._whole, self._listing = whole, listing
        self._constants, self._departure = constants, departure
        self._blind_steps = _BLIND_STEPS
        self.connection = Connection(self)

    @property
    def ends_in_zeros(self) -> bool:
        return False

    @property
    def is_refinable(self) -> bool:
        return self._whole.is_refinable

    @property
    def seems_zero(self) -> bool:
        """Whether no term is seen to differ from zero."""
        return all(ball.contains_zero() for ball in self.head(40)[self.anchor - self.offset :])

    def _term(self, index: int) -> Any:
        return displayed(self.balls(index + 1, 110)[-1])

    def components(self, stop: int, bits: int) -> list[Component]:
        def whole(more: int) -> list[Component]:
            skipped = self.offset - self._whole.offset
            return [(w, terms[skipped:]) for w, terms in self._whole.components(stop, more)]

        return self._subtracted(whole, range(self.offset, stop), bits)

    def window(self, first: int, bits: int) -> list[Component]:
        indices = range(first, first + self.recurrence.order)
        return self._subtracted(lambda more: self._whole.window(first, more), indices, bits)

    @cached_property
    def _size(self) -> float:
        return natural_size(self._whole, self.connection.ranking)

    def _subtracted(
        self, whole: Callable[[int], list[Component]], indices: range, bits: int
    ) -> list[Component]:
        last = max(indices.stop, 1)
        gap = self._listing.series.basis.ranking.leader.log_size(last)
        gap -= self.connection.ranking.leader.log_size(last)
        for _ in range(_ATTEMPTS):
            floor = self._size - max(gap, 0) - (bits + 24) * math.log(2)
            constants = self._constants(floor)
            size = largest(ball.above_abs() for ball in constants.balls.values())
            more = max(bits + 24, int(max(log_size(size) - floor, 0) / math.log(2)))
            components = constants.subtracted(whole(more), self._listing, indices, more)
            if self._departure:
                slack = components[-1][1]
                for n in range(max(indices.start, self._departure.start), indices.stop):
                    error = (size * self._departure.value(n)).above_abs().upper()
                    slack[n - indices.start] = slack[n - indices.start].add_error(error)
            ends = [term for _, terms in components for term in terms[-self.recurrence.order :]]
            if is_accurate(ends, bits):
                break
            # The remainder is smaller than it was thought to be, and maybe zero.
            seen = log_size(largest(term.below_abs() for term in ends))
            lacking = max(log_size(term - term.squash()) for term in ends) - seen
            if seen > -math.inf:
                self._size -= lacking + (bits + 8) * math.log(2)
            elif self._blind_steps:
                self._size, self._blind_steps = self._size - _BLIND_STEP, self._blind_steps - 1
            else:
                break
        return components
