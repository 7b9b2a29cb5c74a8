"""Far terms of a recurrence, exactly, by binary splitting."""

from __future__ import annotations

from typing import Any

from .._sage import ZZ, matrix
from .recurrence import Recurrence


def transition(recurrence: Recurrence, first: int, stop: int) -> tuple[Any, Any]:
    """Return a matrix M and a scalar q with ``q * state(stop) = M * state(first)``.

    ``state(n)`` is the column of the ``order`` terms from index n, and ``first < stop``.
    """
    if stop - first > 1:
        middle = (first + stop) // 2
        left, left_scale = transition(recurrence, first, middle)
        right, right_scale = transition(recurrence, middle, stop)
        return right * left, right_scale * left_scale
    ring = ZZ if recurrence.field.is_rational else recurrence.field.ring
    *others, leading = (ring(polynomial(first)) for polynomial in recurrence.coefficients)
    order = recurrence.order
    rows = [[leading if j == i + 1 else 0 for j in range(order)] for i in range(order - 1)]
    return matrix(ring, [*rows, [-other for other in others]]), leading
