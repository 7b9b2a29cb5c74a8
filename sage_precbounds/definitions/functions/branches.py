"""The power series that are roots of a polynomial (Lemma "Branches" in generating.rst)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..._sage import Polynomial, PolynomialRing


@dataclass(frozen=True, eq=False)
class CurveBranch:
    """The only power series on an irreducible ``curve`` that starts with the numbers ``head``."""

    curve: Polynomial
    head: tuple[Any, ...]


def _blown_up(curve: Polynomial, number: Any) -> Polynomial:
    """Return ``P(x, number + x*y)``, without its power of x."""
    ring = curve.parent()
    moved = curve(ring([number, ring.base_ring().gen()]))
    order = min(row.valuation() for row in moved if row)
    return ring([row.shift(-order) for row in moved])


def _over(curve: Polynomial, numbers: Any) -> Polynomial:
    ring = PolynomialRing(PolynomialRing(numbers, "x"), "y")
    return ring([row.list() for row in curve])


def heads(curve: Polynomial, numbers: Any) -> Iterator[tuple[Any, ...] | None]:
    """Yield the head of each power series over a field on an irreducible curve.

    ``None`` marks a start that needs a number outside the field.
    """
    pending: list[tuple[Polynomial, tuple[Any, ...]]] = [(_over(curve, numbers), ())]
    while pending:
        local, head = pending.pop()
        at_zero = local.base_ring()([row[0] for row in local])
        roots = at_zero.roots()
        if sum(multiplicity for _, multiplicity in roots) < at_zero.degree():
            yield None
        for root, multiplicity in roots:
            if multiplicity == 1:
                yield (*head, root)
            else:
                pending.append((_blown_up(local, root), (*head, root)))


def branch_terms(curve: Polynomial, head: Sequence[Any], numbers: Any, count: int) -> list[Any]:
    """Return the first terms of the series with that head, by Newton's iteration."""
    local = _over(curve, numbers)
    for number in head[:-1]:
        local = _blown_up(local, number)
    series, wanted = local.base_ring()(head[-1]), max(count - len(head) + 1, 1)

    def value(polynomial: Polynomial, length: int) -> Polynomial:
        total = series.parent().zero()
        for row in reversed(polynomial.list()):
            total = total._mul_trunc_(series, length) + row.truncate(length)
        return total

    for k in reversed(range((wanted - 1).bit_length())):
        length = -(-wanted >> k)
        inverse = value(local.derivative(), length // 2).inverse_series_trunc(length // 2)
        series -= value(local, length)._mul_trunc_(inverse, length)
    return [*head[:-1], *series.padded_list(wanted)][:count]
