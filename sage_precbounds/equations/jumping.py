"""Reaching a far index of a recurrence, by binary splitting in ball arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._sage import ComplexBall, ComplexBallField, matrix
from ..numbers.balls import real_if_possible
from ..numbers.precision import precisions
from ..progress import report
from .recurrence import Recurrence
from .splitting import Steps, integral_coefficients
from .unrolling import Ball, is_accurate

#: Progress is reported after this many steps.
_LONG = 2**17


class Jump:
    """The steps from index ``first`` to ``stop``, where the last coefficient has no root."""

    def __init__(self, recurrence: Recurrence, first: int, stop: int) -> None:
        self._recurrence, self._first, self._stop = recurrence, first, stop
        self._steps = Steps(integral_coefficients(recurrence), stop - first)
        #: About the bits that one step adds to an exact product.
        self._growth = (recurrence.degree + 1) * int(stop).bit_length() + 8
        self._matrices: dict[int, Any] = {}

    def _product(self, first: int, stop: int, precision: int) -> Any:
        """Enclose the matrix of some steps. Products stay exact while they are short."""
        span = self._steps.span
        leaves = -((first - stop) // span)
        if leaves > 1 and (stop - first) * self._growth > 4 * precision:
            middle = first + span * (leaves // 2)
            if _LONG <= stop - first < 2 * _LONG:
                report(f"reaching n = {self._stop}: at {first}")
            earlier = self._product(first, middle, precision)
            return self._product(middle, stop, precision) * earlier
        ring, field = ComplexBallField(precision), self._recurrence.field
        ball = ring if field.is_rational else lambda entry: field.ball(entry, precision)
        exact = self._steps.product(first, stop)
        inverse = ~ball(exact.scale)
        entries = [ball(entry) * inverse for row in exact.rows for entry in row]
        return matrix(ring, len(exact.rows), entries)

    def terms(self, state: Callable[[int], list[ComplexBall]], bits: int) -> list[Ball]:
        """Enclose the ``order`` terms from ``stop`` on, given ``state(precision)`` at ``first``.

        The precision is raised until about ``bits`` bits are left, or until that is hopeless.
        """
        steps = self._stop - self._first
        precision = bits + 64 + (2 + self._recurrence.order) ** 2 * int(steps).bit_length()
        ceiling = 16 * precision + 4 * steps * self._growth
        for precision in precisions(precision, ceiling):  # noqa: B020
            terms = state(precision)
            if steps and not all(term.is_zero() for term in terms):
                if precision not in self._matrices:
                    self._matrices[precision] = self._product(self._first, self._stop, precision)
                terms = (self._matrices[precision] * matrix(len(terms), 1, terms)).list()
            if is_accurate(terms, bits):
                break
        return [real_if_possible(term) for term in terms]
