"""The rationals, or a number field with one embedding in the complex numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._sage import (
    AA,
    QQ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    NumberField,
    Polynomial,
    PolynomialRing,
    QQbar,
    Rational,
    RealIntervalField,
    number_field_elements_from_algebraics,
)
from .balls import algebraic_ball
from .lazy import is_lazy
from .precision import narrow, precisions

#: An element of the ring of a :class:`Field`.
Exact = Any


@dataclass(frozen=True, eq=False)
class Field:
    """``ring`` is ``QQ`` or an absolute number field whose generator stands for ``generator``.

    Only ``generator`` decides the embedding, so several fields can share one ring.
    """

    ring: Any
    generator: AlgebraicNumber

    @property
    def is_rational(self) -> bool:
        """Whether this is the field of the rationals."""
        return self.ring is QQ

    @property
    def is_real(self) -> bool:
        """Whether the generator is known to be real."""
        return self.is_rational or algebraic_ball(self.generator, 64).imag().is_zero()

    def algebraic(self, element: Exact) -> AlgebraicNumber:
        """Return ``element`` in ``QQbar``."""
        if element in QQ:
            return QQbar(QQ(element))
        return QQbar(element.polynomial()(self.generator))

    def number(self, element: Exact) -> Rational | AlgebraicNumber:
        """Return ``element`` in ``QQ`` if it is rational, and else in ``QQbar``."""
        return QQ(element) if element in QQ else self.algebraic(element)

    def ball(self, element: Exact, precision: int) -> ComplexBall:
        """Enclose ``element``, to about ``precision`` bits relative to its modulus."""
        ring = ComplexBallField(precision)
        if self.is_rational or element in QQ:
            return ring(QQ(element))

        def enclose(bits: int) -> ComplexBall:
            generator = algebraic_ball(self.generator, bits)
            return element.polynomial().change_ring(generator.parent())(generator)

        return ring(narrow(enclose, precision - 4, precision + 16))

    def ball_polynomial(self, polynomial: Polynomial, precision: int) -> Polynomial:
        """Enclose the coefficients of a polynomial over this field."""
        ring = PolynomialRing(ComplexBallField(precision), "x")
        return ring([self.ball(coefficient, precision) for coefficient in polynomial.list()])

    def norm(self, polynomial: Polynomial) -> Polynomial:
        """Return a nonzero polynomial over ``QQ`` that a nonzero ``polynomial`` divides."""
        ring = PolynomialRing(QQ, "x")
        if all(coefficient in QQ for coefficient in polynomial.list()):
            return ring([QQ(coefficient) for coefficient in polynomial.list()])
        inner = PolynomialRing(QQ, "y")
        lifted = [inner(coefficient.list()).__pari__() for coefficient in polynomial.list()]
        modulus = inner(self.ring.polynomial().list()).__pari__()
        variable = ring.gen().__pari__()
        bivariate = sum(coefficient * variable**i for i, coefficient in enumerate(lifted))
        return ring(modulus.polresultant(bivariate, "y"))

    def rational_parts(self, polynomial: Polynomial) -> list[Polynomial]:
        """Return the polynomials over ``QQ`` that multiply each power of the generator."""
        ring = PolynomialRing(QQ, polynomial.variable_name())
        if self.is_rational:
            return [ring(polynomial)]
        rows = [coefficient.list() for coefficient in polynomial.list()]
        return [ring([row[i] for row in rows]) for i in range(self.ring.degree())]

    def coordinates(self, polynomials: Sequence[Polynomial]) -> list[Rational]:
        """Return the coefficients of all the :meth:`rational_parts` of some polynomials."""
        return [c for p in polynomials for part in self.rational_parts(p) for c in part.list()]

    def integer_roots(self, polynomial: Polynomial) -> list[int]:
        """Return the integer roots of a nonzero polynomial, in increasing order."""
        common, *others = self.rational_parts(polynomial)
        for other in others:
            common = common.gcd(other)
        if common.degree() < 1:
            return []
        roots = common.roots(multiplicities=False)
        return sorted(int(root) for root in roots if root.denominator() == 1)


RATIONALS = Field(QQ, QQbar.one())


def height(element: Exact) -> int:
    """Estimate the size in bits of an element of a field, or of a rational polynomial."""
    return max(int(QQ(c).height().nbits()) for c in element.list())


def _in_real_fields(numbers: list[AlgebraicNumber]) -> list[AlgebraicNumber]:
    """If all the numbers are real, return each in a real field of its own.

    Sage would do it from an interval of 53 bits, which can hold a second root.
    """
    if not all(number in AA for number in numbers):
        return numbers
    return [_real_root(x) if x._exact_field().is_complex() else x for x in map(AA, numbers)]


def _real_root(number: AlgebraicNumber) -> AlgebraicNumber:
    """An interval on which the derivative has no zero holds no second root."""
    polynomial = number.minpoly()
    if polynomial.degree() == 1:
        return AA(-polynomial[0])
    intervals = (number.interval_fast(RealIntervalField(bits)) for bits in precisions())
    isolating = next(x for x in intervals if not polynomial.derivative()(x).contains_zero())
    return AA.polynomial_root(polynomial, isolating)


def common_field(numbers: Sequence[Any]) -> tuple[Field, list[Exact]]:
    """Return a field that holds some rational or ``QQbar`` numbers, and their images in it.

    EXAMPLES::

        sage: from sage_precbounds.numbers.fields import common_field
        sage: field, (a, b) = common_field([QQbar(sqrt(2)), QQbar(I)])
        sage: field.ring.degree(), a^2, b^2, field.algebraic(a) > 0
        (4, 2, -1, True)
    """
    irrational = [i for i, number in enumerate(numbers) if is_lazy(number)]
    images = list(numbers)
    field = RATIONALS
    if irrational:
        ring, elements, embedding = number_field_elements_from_algebraics(
            _in_real_fields([numbers[i] for i in irrational]), minimal=True
        )
        if ring is not QQ:
            generator = QQbar(embedding(ring.gen()))
            modulus, name = PolynomialRing(QQ, "x")(ring.polynomial().list()), "a"
            if modulus.list() == [1, 0, 1]:
                if generator != QQbar.gen():
                    elements = [element.galois_conjugate() for element in elements]
                generator, name = QQbar.gen(), "I"
            field = Field(NumberField(modulus, name, embedding=generator), generator)
            elements = [field.ring(element.list()) for element in elements]
        for i, element in zip(irrational, elements, strict=True):
            images[i] = element
    return field, [field.ring(image) for image in images]
