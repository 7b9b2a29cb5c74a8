"""Small operations on polynomials and on lists of coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from operator import mul
from typing import Any

from .._sage import Polynomial


def squarefree(polynomial: Polynomial) -> Polynomial:
    """Return the polynomial with the same roots, all simple."""
    return polynomial // polynomial.gcd(polynomial.derivative())


def falling(k: Any, count: int) -> Any:
    """Return k (k - 1) ... (k - count + 1)."""
    return prod((k - i for i in range(count)), start=k**0)


def over_larger_field(polynomial: Polynomial, ring: Any, generator: Any) -> Polynomial:
    """Move a polynomial over a number field into ``ring``, given the image of its generator."""
    return ring([c.polynomial()(generator) for c in polynomial.list()])


def binomials(x: Any, count: int, k: int = 1) -> list[Any]:
    """Return ``binomial(x, i) * k^i`` for i below ``count``, and at least for i = 0."""
    values = [x.parent().one()]
    for i in range(1, count):
        values.append(values[-1] * k * (x - (i - 1)) / i)
    return values


def dot(left: Iterable[Any], right: Iterable[Any], empty: Any = 0) -> Any:
    """Return the sum of the products of two lists, or ``empty`` if there is none."""
    products = map(mul, left, right)
    return sum(products, next(products, empty))
