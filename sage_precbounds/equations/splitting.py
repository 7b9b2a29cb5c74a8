"""Far terms of a recurrence, and long sums of terms, by binary splitting.

The identities are those of Lemma "Splitting" in docs/proofs/series.rst.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any, NamedTuple

from .._sage import ZZ, Integer, PolynomialRing, gcd, matrix
from .recurrence import Recurrence

#: The steps in a leaf that is multiplied out one step at a time.
_LEAF = 16
#: The degree of the polynomials that give a leaf at once, and the leaves that pay for them.
_LEAF_DEGREE, _FEWEST_LEAVES = 128, 12


class Product(NamedTuple):
    """What the steps from index a to index b do to ``state(a)``, the next ``order`` terms.

    For a point y/d: ``scale * state(b) = d^(b-a) * rows * state(a)``, and ``sums * state(a)``
    is ``scale`` times the sum of ``weight(k) * u(k) * (y/d)^(k-a)`` over a <= k < b.
    """

    rows: list[list[Any]]
    sums: list[Any]
    scale: Any

    def map(self, function: Callable[[Any], Any]) -> Product:
        """Apply a function to every entry."""
        rows = [list(map(function, row)) for row in self.rows]
        return Product(rows, list(map(function, self.sums)), function(self.scale))

    def then(self, later: Product, power: Any) -> Product:
        """Append the next steps; ``power`` is y^(b-a), or ``None`` for 1."""
        columns = list(zip(*self.rows, strict=True))
        rows = [[_dot(row, column) for column in columns] for row in later.rows]
        added = [_dot(later.sums, column) for column in columns]
        if power is not None:
            added = [power * entry for entry in added]
        sums = [own * later.scale + entry for own, entry in zip(self.sums, added, strict=True)]
        return Product(rows, sums, self.scale * later.scale)


def _dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    products = map(mul, left, right)
    return sum(products, next(products))


def split(
    leaf: Callable[[int, int], Product],
    power: Callable[[int], Any],
    span: int,
    first: int,
    stop: int,
) -> Product:
    """Multiply out the steps from ``first`` to ``stop``, given leaves of at most ``span`` steps."""
    if stop - first <= span:
        return leaf(first, stop)
    middle = first + span * ((stop - first + span - 1) // span // 2)
    left = split(leaf, power, span, first, middle)
    return left.then(split(leaf, power, span, middle, stop), power(middle - first))


class Steps:
    """About ``count`` steps of a recurrence of positive order, with sums at a point y/d.

    ``coefficients`` are over the integers or a number field. ``numerator`` y is in that field,
    a ball, or ``None`` for 1. ``weight`` is a polynomial over the integers.
    """

    def __init__(
        self, coefficients: Sequence[Any], weight: Any, numerator: Any, denominator: Any, count: int
    ) -> None:
        self.coefficients, self.weight, self.denominator = coefficients, weight, denominator
        self._numerator = numerator
        self._powers: dict[int, Any] = {}
        self.span = max(_LEAF, len(coefficients))
        self._polynomials: Product | None = None
        span = _LEAF_DEGREE // max(2, *(int(p.degree()) for p in coefficients))
        is_integral = coefficients[0].base_ring() is ZZ and (
            numerator is None or isinstance(numerator, Integer)
        )
        if is_integral and span >= self.span // 2 and count >= _FEWEST_LEAVES * span:
            self.span, self._polynomials = span, self._generic_leaf(span)

    def power(self, length: int) -> Any:
        """Return y^length, or ``None`` for y = 1. Among consecutive powers, each is one product."""
        if self._numerator is None:
            return None
        if length < 2:
            return self._numerator**length
        if length not in self._powers:
            self._powers[length] = self.power(length // 2) * self.power(length - length // 2)
        return self._powers[length]

    def _run(self, first: Any, length: int, skipped: int = 0) -> Product:
        """Take the steps one by one, from an integer or from the variable itself.

        The sums are multiplied by y^skipped.
        """
        order = len(self.coefficients) - 1
        one = first.parent().one()
        rows = [[one * int(i == j) for j in range(order)] for i in range(order)]
        sums, scale = [one - one] * order, one
        for i in range(length):
            n = first + i
            *others, leading = (polynomial(n) for polynomial in self.coefficients)
            weight, power = self.weight(n), self.power(skipped + i)
            factor = leading * self.denominator
            added = [weight * entry for entry in rows[0]]
            if power is not None:
                added = [power * entry for entry in added]
            sums = [(own + entry) * factor for own, entry in zip(sums, added, strict=True)]
            last = [-_dot(others, column) for column in zip(*rows, strict=True)]
            rows = [*([leading * entry for entry in row] for row in rows[1:]), last]
            scale *= factor
        return Product(rows, sums, scale)

    def _generic_leaf(self, span: int) -> Product:
        """Return a leaf as polynomials in its first index, without their common factor.

        That factor divides the scale, so it is not zero where the recurrence is used.
        """
        leaf = self._run(self.coefficients[0].parent().gen(), span)
        common = gcd([leaf.scale, *leaf.sums, *(entry for row in leaf.rows for entry in row)])
        return leaf.map(lambda polynomial: polynomial // common)

    def _leaf(self, first: int, stop: int) -> Product:
        index = ZZ(first)
        if self._polynomials is None or stop - first < self.span:
            return self._run(index, stop - first)
        return self._polynomials.map(lambda polynomial: polynomial(index))

    def product(self, first: int, stop: int) -> Product:
        """Return the steps from ``first`` to ``stop``, where the last coefficient has no root."""
        return split(self._leaf, self.power, self.span, first, stop)

    def rectangle(self, first: int, stop: int) -> Product:
        """Return the same steps for a long y, multiplying its powers by short numbers only."""

        def leaf(start: int, end: int) -> Product:
            return self._run(ZZ(start), end - start, start - first)

        return split(leaf, lambda _: None, self.span, first, stop)


def integral_coefficients(recurrence: Recurrence) -> list[Any]:
    """Return the coefficients, over the integers if they are rational."""
    if not recurrence.field.is_rational:
        return list(recurrence.coefficients)
    return [PolynomialRing(ZZ, "n")(p.list()) for p in recurrence.coefficients]


def transition(recurrence: Recurrence, first: int, stop: int) -> tuple[Any, Any]:
    """Return a matrix M and a scalar q with ``q * state(stop) = M * state(first)``.

    ``state(n)`` is the column of the ``order`` terms from index n, and ``first < stop``.
    """
    coefficients = integral_coefficients(recurrence)
    steps = Steps(coefficients, PolynomialRing(ZZ, "n").zero(), None, ZZ.one(), stop - first)
    product = steps.product(first, stop)
    return matrix(coefficients[0].base_ring(), product.rows), product.scale
