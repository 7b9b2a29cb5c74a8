"""Exact comparison of algebraic numbers, without building a field that holds both.

Balls separate the numbers that differ, and polynomials over QQ settle the ties.
The proofs are in docs/proofs/growth.rst.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import cache, cached_property

from .._sage import (
    QQ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    Polynomial,
    PolynomialRing,
    QQbar,
)
from .balls import algebraic_ball
from .fields import RATIONALS, Exact, Field
from .lazy import known_polynomial
from .polynomials import squarefree
from .precision import precisions

_RING = PolynomialRing(QQ, "x")
_FIRST_BITS = 64


class Algebraic:
    """An algebraic number: ``ball(precision)`` encloses it, and ``polynomial`` vanishes at it.

    The polynomial, over QQ and squarefree, is computed only when a tie needs it.
    """

    def __init__(
        self, ball: Callable[[int], ComplexBall], annihilator: Callable[[], Polynomial]
    ) -> None:
        self.ball = cache(lambda bits: ComplexBallField(bits)(ball(bits)))
        self._annihilator = annihilator

    @classmethod
    def of(cls, field: Field, element: Exact) -> Algebraic:
        """Return an element of a field."""
        if element in QQ:
            return cls(lambda bits: field.ball(element, bits), lambda: _RING([-QQ(element), 1]))
        return cls(lambda bits: field.ball(element, bits), lambda: _RING(element.minpoly().list()))

    @classmethod
    def known(cls, number: AlgebraicNumber | int) -> Algebraic | None:
        """Return an element of ``QQbar``, if a polynomial for it is known without work."""
        polynomial = known_polynomial(QQbar(number))
        if polynomial is None:
            return None
        return cls(lambda bits: algebraic_ball(QQbar(number), bits), lambda: polynomial)

    @cached_property
    def polynomial(self) -> Polynomial:
        """A squarefree polynomial over QQ that vanishes at the number."""
        return squarefree(self._annihilator())

    def conjugate(self) -> Algebraic:
        """Return the complex conjugate."""
        return Algebraic(lambda bits: self.ball(bits).conjugate(), lambda: self.polynomial)

    def __neg__(self) -> Algebraic:
        return Algebraic(lambda bits: -self.ball(bits), lambda: self.polynomial(-_RING.gen()))

    @property
    def symmetry(self) -> int:
        """The largest g such that ``polynomial`` is a polynomial in x^g."""
        return math.gcd(*map(int, self.polynomial.exponents()))

    def power(self, g: int) -> Algebraic:
        """Return the g-th power, for a divisor g of :attr:`symmetry`."""
        return Algebraic(
            lambda bits: self.ball(bits + 16) ** g, lambda: _RING(self.polynomial.list()[::g])
        )

    def _pairs(self, operation: Callable[..., object]) -> Polynomial:
        """Return the polynomial whose roots are the sums, or products, of two roots."""
        return self.polynomial.composed_op(self.polynomial, operation, algorithm="BFSS")

    def real_part(self) -> Algebraic:
        """Return the real part: half a sum of two roots of the polynomial."""

        def annihilator() -> Polynomial:
            return self._pairs(operator.add)(2 * _RING.gen())

        return Algebraic(
            lambda bits: (self.ball(bits) + self.ball(bits).conjugate()) / 2, annihilator
        )

    def norm(self) -> Algebraic:
        """Return the squared modulus of a nonzero number: a product of two roots."""
        return Algebraic(
            lambda bits: self.ball(bits) * self.ball(bits).conjugate(),
            lambda: self._pairs(operator.mul),
        )

    def equals(self, other: Algebraic) -> bool:
        """Decide equality (Lemma "Ties").

        Two roots of a polynomial are equal if they lie in a box on which the derivative
        stays in a box without 0.
        """
        if not self.ball(_FIRST_BITS).overlaps(other.ball(_FIRST_BITS)):
            return False
        derivative = self.polynomial.lcm(other.polynomial).derivative()
        for bits in precisions(_FIRST_BITS):
            if not self.ball(bits).overlaps(other.ball(bits)):
                break
            box = self.ball(bits).union(other.ball(bits))
            if RATIONALS.ball_polynomial(derivative, bits)(box).is_nonzero():
                return True
        return False


def _compare(a: Algebraic, b: Algebraic, key: Callable[[Algebraic], Algebraic]) -> int:
    """Return the sign of key(a) - key(b), for a real key that conjugation does not change."""
    if a is b:
        return 0
    left, right = key(a), key(b)
    for bits in precisions(_FIRST_BITS):
        difference = left.ball(bits).real() - right.ball(bits).real()
        if difference.is_nonzero():
            return 1 if difference > 0 else -1
        if bits == _FIRST_BITS and (a.equals(b) or a.equals(b.conjugate())):
            break
        if bits == 4 * _FIRST_BITS and left.equals(right):
            break
    return 0


def compare_moduli(a: Algebraic, b: Algebraic) -> int:
    """Return the sign of ``|a| - |b|``, for nonzero numbers."""
    difference = a.ball(_FIRST_BITS).abs() - b.ball(_FIRST_BITS).abs()
    if difference.is_nonzero():
        return 1 if difference > 0 else -1
    if a.equals(-b) or a.equals(-b.conjugate()):
        return 0
    g = math.gcd(a.symmetry, b.symmetry)
    return compare_moduli(a.power(g), b.power(g)) if g > 1 else _compare(a, b, Algebraic.norm)


def compare_real_parts(a: Algebraic, b: Algebraic) -> int:
    """Return the sign of the real part of ``a - b``."""
    return _compare(a, b, Algebraic.real_part)


def is_imaginary(a: Algebraic) -> bool:
    """Decide whether the real part is zero."""
    return a.equals(-a.conjugate())
