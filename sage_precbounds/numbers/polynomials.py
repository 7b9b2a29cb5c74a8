"""Small operations on exact polynomials."""

from __future__ import annotations

from math import prod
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
