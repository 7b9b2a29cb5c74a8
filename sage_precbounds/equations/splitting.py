"""Far terms of a recurrence, and long sums of terms, by binary splitting.

The identities are those of Lemma "Splitting" in docs/proofs/continuation.rst.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul
from typing import Any, NamedTuple

from .._sage import ZZ, NumberField, PolynomialRing, matrix
from ..numbers.polynomials import dot
from .recurrence import Recurrence

#: The steps in a leaf that is multiplied out one step at a time.
_LEAF = 16
#: The degree of the polynomials that give a leaf at once, and the leaves that pay for them.
_LEAF_DEGREE, _FEWEST_LEAVES = 96, 12


class Product(NamedTuple):
    """What the steps from a to b do to the state, which lists the last terms, oldest first.

    ``scale * state(b) = rows * state(a)``, and ``sums * state(a)`` is ``scale`` times the
    weighted sums of the new terms.
    """

    rows: list[list[Any]]
    sums: list[list[Any]]
    scale: Any

    def map(self, function: Callable[[Any], Any]) -> Product:
        """Apply a function to every entry."""
        rows, sums = ([list(map(function, row)) for row in part] for part in self[:2])
        return Product(rows, sums, function(self.scale))

    def then(self, later: Product) -> Product:
        """Append the next steps."""
        columns = list(zip(*self.rows, strict=True))
        rows = [[dot(row, column) for column in columns] for row in later.rows]
        sums = [
            [
                sum(map(mul, new, column), x * later.scale)
                for x, column in zip(old, columns, strict=True)
            ]
            for old, new in zip(self.sums, later.sums, strict=True)
        ]
        return Product(rows, sums, self.scale * later.scale)


@cache
def _imaginary_unit() -> Any:
    return NumberField(PolynomialRing(ZZ, "x")([1, 0, 1]), "i").gen()


def gaussian_rows(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """Join each row of real parts with the next one, of imaginary parts."""
    unit = _imaginary_unit()
    return [
        [unit * y + x for x, y in zip(real, imaginary, strict=True)]
        for real, imaginary in zip(rows[::2], rows[1::2], strict=True)
    ]


class Blocks:
    """About ``count`` steps ``leading(n) * new terms = rows(n) * state``.

    The polynomials are over the integers or a number field. Each of ``weights``, in turn,
    gives one sum for each new term.

    If the steps are ``is_complex``, the state lists real and imaginary parts in turn, and each
    step commutes with the product by i. Their products are then over the Gaussian integers, of
    half the size.
    """

    def __init__(
        self,
        rows: Sequence[Sequence[Any]],
        leading: Any,
        weights: Sequence[Any],
        count: int,
        is_complex: bool = False,
    ) -> None:
        self._rows, self._leading, self._weights = rows, leading, weights
        self._is_complex = is_complex
        self.span = max(_LEAF, len(rows[0]) // len(rows) + 1)
        self._polynomials: Product | None = None
        span = _LEAF_DEGREE // max(2, *(int(p.degree()) for row in [*rows, [leading]] for p in row))
        # Making the polynomials costs about span^2, and using them about count / span.
        span = min(span, int(1.6 * max(count, 0) ** (1 / 3)))
        if leading.base_ring() is ZZ and span >= self.span // 2 and count >= _FEWEST_LEAVES * span:
            self.span, self._polynomials = span, self._generic_leaf(span)

    def _run(self, first: Any, length: int) -> Product:
        """Take the steps one by one, from an integer or from the variable itself."""
        size, width, one = len(self._rows[0]), len(self._rows), first.parent().one()
        starts = range(0, size, 2 if self._is_complex else 1)
        rows = [[one * int(i == j) for j in starts] for i in range(size)]
        sums, scale = [[one - one] * len(starts)] * (width * len(self._weights)), one
        for i in range(length):
            n = first + i
            leading, columns = self._leading(n), list(zip(*rows, strict=True))
            values = [[polynomial(n) for polynomial in row] for row in self._rows]
            new = [[dot(row, column) for column in columns] for row in values]
            weighted = [(weight, row) for weight in [w(n) for w in self._weights] for row in new]
            sums = [
                [x * leading + weight * y for x, y in zip(old, row, strict=True)]
                for old, (weight, row) in zip(sums, weighted, strict=True)
            ]
            rows = [*([leading * entry for entry in row] for row in rows[width:]), *new]
            scale *= leading
        return Product(rows, sums, scale)

    def _generic_leaf(self, span: int) -> Product:
        """Return a leaf as polynomials in its first index, without their common factor.

        That factor divides the scale, so it is not zero where the recurrence is used.
        """
        leaf = self._run(self._leading.parent().gen(), span)
        common = leaf.scale
        for entry in (entry for row in leaf.rows + leaf.sums for entry in row):
            common = common.gcd(entry)
        return leaf.map(lambda polynomial: polynomial // common)

    def product(self, first: int, stop: int) -> Product:
        """Return the steps from ``first`` to ``stop``, where ``leading`` has no root."""
        span, index = self.span, ZZ(first)
        if stop - first > span:
            middle = first + span * ((stop - first + span - 1) // span // 2)
            return self.product(first, middle).then(self.product(middle, stop))
        if self._polynomials is None or stop - first < span:
            leaf = self._run(index, stop - first)
        else:
            leaf = self._polynomials.map(lambda polynomial: polynomial(index))
        if self._is_complex:
            return Product(gaussian_rows(leaf.rows), gaussian_rows(leaf.sums), leaf.scale)
        return leaf


class Steps(Blocks):
    """The steps of a recurrence of positive order, on the ``order`` terms from index n.

    The last argument is about their number.
    """

    def __init__(self, coefficients: Sequence[Any], *count: Any) -> None:
        super().__init__([[-p for p in coefficients[:-1]]], coefficients[-1], [], count[-1])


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
    product = Steps(coefficients, stop - first).product(first, stop)
    return matrix(coefficients[0].base_ring(), product.rows), product.scale
