"""Running a recurrence in ball arithmetic, with the precision that it turns out to need."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from operator import mul
from typing import Any, TypeAlias

from .._sage import ZZ, ComplexBall, ComplexBallField, PolynomialRing, RealBall, RealBallField
from ..numbers.balls import largest
from ..progress import report
from .recurrence import Recurrence
from .work import charge

Ball: TypeAlias = RealBall | ComplexBall

_CHECK_EVERY = 32
_ZERO = ZZ.zero()
#: Over a number field, a run of this many steps per unit of order goes by blocks of that length.
_LONG_RUN, _BLOCK = 1000, 512

Row: TypeAlias = Callable[[int], list[Any]]


def coefficient_rows(recurrence: Recurrence, precision: int) -> Row:
    """Return the function that lists the coefficients at n, as integers or balls."""
    field = recurrence.field
    if field.is_rational:
        polynomials = [p.change_ring(ZZ) for p in recurrence.coefficients]
    else:
        polynomials = [field.ball_polynomial(p, precision) for p in recurrence.coefficients]
    present = [p if p.degree() >= 0 else None for p in polynomials]

    def row(n: int) -> list[Any]:
        index = ZZ(n)
        return [_ZERO if polynomial is None else polynomial(index) for polynomial in present]

    return row


def is_accurate(window: Sequence[Ball], bits: int) -> bool:
    """Whether every radius is ``bits`` bits below the largest ball of the window."""
    size = largest(ball.below_abs() for ball in window)
    error = largest((ball - ball.squash()).above_abs() for ball in window)
    return bool(error.is_zero() or (error << bits) < size)


def _steps(row: Row, window: list[Any], indices: range) -> Iterator[Any]:
    """Yield the terms that follow a window."""
    for n in indices:
        *others, last = row(n)[:: indices.step]
        total = sum(t * c for t, c in zip(window, others, strict=True) if c is not _ZERO)
        window = [*window[1:], -total / last]
        yield window[-1]


def _blocks(row: Row, window: list[ComplexBall], indices: range) -> Iterator[ComplexBall]:
    """Yield the same terms, losing far fewer bits.

    Each step widens the radii by a fixed factor, so a long run needs long numbers, and their
    products by irrational coefficients are slow. Here the solutions with unit windows run
    beside the terms, as further coefficients of a polynomial. By linearity they give the window
    after a block from the one before it, in a single step.
    """
    ring = PolynomialRing(window[0].parent(), "x")
    for first in range(0, len(indices), _BLOCK):
        packed = [ring([ball, *[0] * j, 1]) for j, ball in enumerate(window)]
        for n in indices[first : first + _BLOCK]:
            *others, last = row(n)[:: indices.step]
            products = map(mul, packed, others)
            packed = [*packed[1:], sum(products, next(products)) * -(~last)]
            yield packed[-1][0]
        window = [sum(units[j] * ball for j, ball in enumerate(window, 1)) for units in packed]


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
    is_long = not recurrence.field.is_rational and len(indices) > _LONG_RUN * order
    precision += 2 * _BLOCK + len(indices) // 32 if is_long else 0
    products = len(indices) * (3 + sum(map(bool, recurrence.coefficients)))
    while True:
        charge(products * (1 + precision / 12000))
        window: list[Any] = state(precision)
        if recurrence.field.is_rational and all(ball.imag().is_zero() for ball in window):
            window = [ball.real() for ball in window]
            short = RealBallField(kept)
        else:
            short = ComplexBallField(kept)
        row, one = coefficient_rows(recurrence, precision), short.one()
        terms = [short(ball) for ball in window]
        for done, term in enumerate((_blocks if is_long else _steps)(row, window, indices), 1):
            # A converted ball keeps the memory of its old precision; a product does not.
            terms.append(short(term) * one)
            due = done % _CHECK_EVERY == 0 or done == len(indices)
            if due and precision < ceiling and not is_accurate(terms[-order:], bits):
                # The bits lost so far give the rate of the loss.
                lost = (precision - bits) * min(1.25 * len(indices) / done, 256.0)
                precision = min(max(bits + int(lost), precision * 5 // 4), ceiling)
                report(f"computing {len(indices)} terms with {precision} bits")
                break
        else:
            return terms
