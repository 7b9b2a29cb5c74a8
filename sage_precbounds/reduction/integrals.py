"""First integrals of a recurrence, which the apparent singularities of its series give.

The recurrence of order s is the operator ``L = sum(z^(s-k) p_k(z d/dz - k))`` on series.
A linear form on the Taylor coefficients at a point that vanishes on the image of L gives a
first integral (Lemma "First integral" in docs/proofs/reduction.rst).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

from .._sage import ZZ, Polynomial, PolynomialRing
from ..equations.recurrence import Recurrence
from ..limits import current_limits
from .banded import banded_kernel


def series_operator(recurrence: Recurrence) -> list[Polynomial]:
    """Return the coefficients of 1, d/dz, (d/dz)^2, ... in L."""
    ring = PolynomialRing(recurrence.field.ring, "z")
    n = recurrence.variable
    # Dividing by n, n - 1, ... in turn writes a polynomial in falling factorials.
    rests = [p(n - k) for k, p in enumerate(recurrence.coefficients)][::-1]
    operator = []
    for j in range(recurrence.degree + 1):
        operator.append(ring([rest(j) for rest in rests]).shift(j))
        rests = [rest // (n - j) for rest in rests]
    return operator


def first_integrals(
    recurrence: Recurrence, operator: list[Polynomial], factor: Polynomial
) -> list[list[Polynomial]]:
    """Return one operator for each independent first integral at the roots of ``factor``.

    ``factor`` is an irreducible factor, other than z, of the last coefficient of ``operator``,
    which is ``series_operator(recurrence)``. Its roots are apparent exactly when there are as
    many first integrals as its multiplicity. A solution on which a first integral is zero
    satisfies the corresponding operator. Integrals past the limit on degrees are left out.
    """
    forms = _forms(recurrence, operator, factor)
    # The forms end at distinct places, and each place skipped adds to the degree of the divisor.
    ends = sorted(max(k for k, entry in enumerate(form) if entry) for form in forms)
    if factor.degree() * sum(end - i for i, end in enumerate(ends)) > current_limits().degree:
        return []
    return [_integral(recurrence, factor, form) for form in forms]


def _forms(
    recurrence: Recurrence, operator: list[Polynomial], factor: Polynomial
) -> list[list[Polynomial]]:
    """Return a basis of the w with ``sum(w[k] * [t^k] L t^e) = 0`` for all e, where t = z - root.

    The entries are polynomials in the root.
    """

    @cache
    def derivative(j: int, i: int) -> Polynomial:
        return derivative(j, i - 1).derivative() / i if i else operator[j]

    @cache
    def taylor(j: int, i: int) -> Polynomial:
        return derivative(j, i) % factor if i >= 0 else factor.parent().zero()

    # L t^e = indicial(e) * t^(e - drop) + higher powers
    order = drop = len(operator) - 1
    while not any(taylor(j, j - drop) for j in range(max(drop, 0), order + 1)):
        drop -= 1
    e = recurrence.variable
    falling = [e.parent().one()]
    for j in range(order):
        falling.append(falling[-1] * (e - j))
    indicial = e.parent().zero()
    for i in range(factor.degree()):
        coordinate = sum(taylor(j, j - drop)[i] * falling[j] for j in range(order + 1))
        indicial = indicial.gcd(coordinate)
    # A form on the first k Taylor coefficients gives an integral of degree about k.
    reach = drop + current_limits().degree // factor.degree()
    exponents = [root for root in recurrence.field.integer_roots(indicial) if 0 <= root <= reach]
    largest = max([-1, *exponents])
    if largest < drop:
        return []

    field = factor.parent().quotient(factor, "root")
    band = max(p.degree() - j for j, p in enumerate(operator)) + drop + 1

    def rows() -> Iterator[list[Any]]:
        """Yield the equation for each power, whose diagonal unknown is w[power - drop]."""
        for power in range(largest, min(drop, 0) - 1, -1):
            weights = [polynomial(power) if power >= 0 else 0 for polynomial in falling]
            yield [
                field(sum(taylor(j, j - drop + i) * weight for j, weight in enumerate(weights)))
                for i in range(min(band, largest - power + 1))
            ]

    # The unknowns of negative index have only zero coefficients, and are dropped.
    forms = [solution[: largest - drop + 1] for solution in banded_kernel(field, rows())]
    return [[entry.lift() for entry in reversed(form)] for form in forms if any(form)]


def _integral(
    recurrence: Recurrence, factor: Polynomial, form: list[Polynomial]
) -> list[Polynomial]:
    """Return one coordinate of the first integral that a form gives, without its root^n."""
    z, n, order = factor.parent().gen(), recurrence.variable, recurrence.order
    binomials = [n.parent().one()]
    for k in range(1, len(form)):
        binomials.append(binomials[-1] * (n - k + 1) / ZZ(k))
    # The multiplier of the equation at n is the form at z^(n + order), a constant times
    # root^n * sum(weights[k] * binomial(n + order, k)).
    weights = [entry.shift(len(form) - 1 - k) % factor for k, entry in enumerate(form)]
    integral = [n.parent().zero()] * order
    for back in range(order, 0, -1):
        terms = (weight[0] * binomial for weight, binomial in zip(weights, binomials, strict=True))
        multiplier = n.parent().sum(terms)(n - back + order)
        for k in range(back, order + 1):
            integral[k - back] += multiplier * recurrence.coefficients[k](n - back)
        weights = [z * weight % factor for weight in weights]
    return integral
