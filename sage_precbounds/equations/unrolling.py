"""Running a recurrence in ball arithmetic, with the precision that it turns out to need."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any, TypeAlias

from .._sage import ZZ, ComplexBall, ComplexBallField, RealBall, RealBallField
from ..numbers.balls import largest
from ..progress import report
from .recurrence import Recurrence

Ball: TypeAlias = RealBall | ComplexBall

_CHECK_EVERY = 32


def coefficient_rows(recurrence: Recurrence, precision: int) -> Callable[[int], list[Any]]:
    """Return the function that lists the coefficients at n, as integers or balls."""
    field = recurrence.field
    if field.is_rational:
        polynomials = [p.change_ring(ZZ) for p in recurrence.coefficients]
    else:
        polynomials = [field.ball_polynomial(p, precision) for p in recurrence.coefficients]

    def row(n: int) -> list[Any]:
        index = ZZ(n)
        return [polynomial(index) for polynomial in polynomials]

    return row


def is_accurate(window: Sequence[Ball], bits: int) -> bool:
    """Whether every radius is ``bits`` bits below the largest ball of the window."""
    size = largest(ball.below_abs() for ball in window)
    error = largest((ball - ball.squash()).above_abs() for ball in window)
    return bool(error.is_zero() or (error << bits) < size)


def unroll(
    recurrence: Recurrence,
    state: Callable[[int], list[ComplexBall]],
    indices: range,
    bits: int,
) -> list[Ball]:
    """Enclose a state and the terms that the recurrence gives at each n of ``indices``.

    ``state(precision)`` encloses ``order`` consecutive terms. Decreasing ``indices`` run the
    recurrence backward; the state and the result then list the terms by decreasing index.

    Radii grow exponentially along the way, so the precision is raised until about ``bits``
    bits are left. A state that is zero without being known so never gets there; the balls
    of the last attempt are then returned, which still enclose the terms.
    """
    order = recurrence.order
    kept = bits + 32
    precision = bits + 64 + min(2 * len(indices), 512)
    ceiling = 16 * precision + 64 * len(indices) * (recurrence.degree + 2)
    while True:
        window: list[Any] = state(precision)
        if recurrence.field.is_rational and all(ball.imag().is_zero() for ball in window):
            window = [ball.real() for ball in window]
            short = RealBallField(kept)
        else:
            short = ComplexBallField(kept)
        row, one = coefficient_rows(recurrence, precision), short.one()
        terms = [short(ball) for ball in window]
        for done, n in enumerate(indices, 1):
            *others, last = row(n)[:: indices.step]
            term = -sum(map(mul, window, others)) / last
            window = [*window[1:], term]
            # A converted ball keeps the memory of its old precision; a product does not.
            terms.append(short(term) * one)
            due = done % _CHECK_EVERY == 0 or done == len(indices)
            if due and precision < ceiling and not is_accurate(terms[-order:], bits):
                growth = min(max(2.0, 1.25 * len(indices) / done), 16.0)
                precision = min(int(precision * growth), ceiling)
                report(f"computing {len(indices)} terms with {precision} bits")
                break
        else:
            return terms
