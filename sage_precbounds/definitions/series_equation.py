"""The differential equation of the series of a sequence (Lemma "Series of a recurrence")."""

from __future__ import annotations

from .._sage import Polynomial, PolynomialRing
from ..equations.coefficients import polynomial_ring
from ..equations.differential import DifferentialEquation, without_right_side
from ..equations.sequence import ExplicitSequence
from ..numbers.fields import Field
from ..reduction.factors import primitive
from ..reduction.integrals import series_operator


def series_sides(sequence: ExplicitSequence) -> tuple[list[Polynomial], list[Polynomial]]:
    """Return an operator L, and some polynomials of which L(y) is a linear combination.

    The series y has the terms from index 0 on. If those are rational, L(y) is the one polynomial.
    """
    operator = series_operator(sequence.recurrence)
    stop = max(sequence.anchor, 0) + sequence.recurrence.order
    ring, rights = PolynomialRing(sequence.field.ring, "z"), []
    for j in range(len(sequence.columns)):
        terms = [0] * sequence.offset + sequence.exact_terms(j, stop)[max(-sequence.offset, 0) :]
        right = ring.sum(ring(p) * ring(terms).derivative(k) for k, p in enumerate(operator))
        if sequence.recurrence.field.is_rational:
            rights += sequence.field.rational_parts(right.truncate(stop))
        else:
            rights.append(right.truncate(stop))
    common = operator[0].parent().zero()
    for polynomial in (*operator, *rights):
        common = common.gcd(polynomial)
    return [p // common for p in operator], [p // common for p in rights]


def homogeneous_equation(sequence: ExplicitSequence, variable: str) -> DifferentialEquation:
    """Return a differential equation, without a right side, of the series of a sequence."""
    left, rights = series_sides(sequence)
    while rights := [right for right in rights if right]:
        right = rights.pop()
        left = without_right_side(left, right)
        rights = [right * p.derivative() - right.derivative() * p for p in rights]
    return plain_equation(sequence.recurrence.field, left, variable)


def plain_equation(field: Field, left: list[Polynomial], variable: str) -> DifferentialEquation:
    """Return the equation of an operator without its common factor, in the user's variable."""
    ring = polynomial_ring(field, variable)
    return DifferentialEquation.over(field, [ring(p.list()) for p in primitive(left)])
