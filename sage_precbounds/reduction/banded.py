"""All the solutions of a triangular linear system whose diagonal may vanish."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import mul
from typing import Any


def banded_kernel(ring: Any, rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    """Return a basis of the x with ``sum(row[i] * x[t - i]) = 0`` for the t-th row.

    ``ring`` is a field. There is one unknown for each row, and x is 0 at negative indices.
    """
    basis: list[list[Any]] = []
    zero = ring.zero()
    for t, (leading, *others) in enumerate(rows):
        rests = [sum(map(mul, others, reversed(solution)), zero) for solution in basis]
        if leading:
            scale = -1 / ring(leading)
            for solution, rest in zip(basis, rests, strict=True):
                solution.append(scale * rest)
            continue
        # The row is a condition on the earlier unknowns, and leaves its own free.
        if any(rests):
            chosen = max(i for i, rest in enumerate(rests) if rest)
            pivot, scale = basis.pop(chosen), 1 / rests.pop(chosen)
            for i, rest in enumerate(rests):
                if weight := rest * scale:
                    basis[i] = [a - weight * b for a, b in zip(basis[i], pivot, strict=True)]
        basis = [*([*solution, zero] for solution in basis), [*[zero] * t, ring.one()]]
    return basis
