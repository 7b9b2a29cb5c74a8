"""Rational functions of several variables, whose size is checked before they are built."""

from __future__ import annotations

from math import prod
from typing import Any, NamedTuple

from .._sage import pari
from ..limits import check_limit


def degrees_of(polynomial: Any) -> dict[Any, int]:
    """Return the degree of a polynomial of PARI in each of its variables."""
    return {v: int(polynomial.poldegree(v)) for v in polynomial.variables()} if polynomial else {}


def check_size(*weighted: tuple[Any, int]) -> None:
    """Refuse a polynomial whose degrees may be those of a product of powers."""
    total: dict[Any, int] = {}
    for polynomial, weight in weighted:
        for variable, degree in degrees_of(polynomial).items():
            total[variable] = total.get(variable, 0) + degree * weight
    size = prod(degree + 1 for degree in total.values())
    check_limit("derivation_work", 10 * size, "the work of clearing denominators")


class PariFraction(NamedTuple):
    """The quotient of two coprime polynomials of PARI."""

    top: Any
    bottom: Any = 1

    def _cancelled(self) -> PariFraction:
        common = self.top.gcd(self.bottom)
        return PariFraction(self.top / common, self.bottom / common)

    def _outline(self) -> Any:
        """Return a polynomial whose degrees are the larger of the two."""
        sides = [degrees_of(pari(side)) for side in self]
        return prod(
            (v ** max(own.get(v, 0) for own in sides) for v in {*sides[0], *sides[1]}),
            start=pari(1),
        )

    def plus(self, other: PariFraction) -> PariFraction:
        """Add."""
        check_size((self._outline(), 1), (pari(other.bottom), 1))
        top = self.top * other.bottom + other.top * self.bottom
        return PariFraction(top, self.bottom * other.bottom)._cancelled()

    def times(self, other: PariFraction) -> PariFraction:
        """Multiply."""
        check_size((self._outline(), 1), (other._outline(), 1))
        return PariFraction(self.top * other.top, self.bottom * other.bottom)._cancelled()

    def power(self, exponent: int) -> PariFraction:
        """Raise to an integer power, which is negative only if this is not 0."""
        check_size((self._outline(), abs(exponent)))
        top, bottom = self if exponent >= 0 else reversed(self)
        return PariFraction(pari(top) ** abs(exponent), pari(bottom) ** abs(exponent))
