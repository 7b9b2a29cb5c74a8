"""First integrals of a recurrence, which the apparent singularities of its series give.

The recurrence of order s is the operator ``L = sum(z^(s-k) p_k(z d/dz - k))`` on series.
A linear form on the Taylor coefficients at a point that vanishes on the image of L gives a
first integral (Lemma "First integral" in docs/proofs/reduction.rst). The names are those of
that page: zeta is the point, t is z - zeta, and w lists the weights of the form.
"""

from __future__ import annotations

from operator import mul

from .._sage import ZZ, Polynomial, PolynomialRing, gcd
from ..equations.recurrence import Recurrence
from ..limits import current_limits
from ..numbers.fields import Field
from ..numbers.polynomials import binomials, falling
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
    forms = _forms(recurrence.field, _LocalOperator(operator, factor))
    # The forms end at distinct places, and each place skipped adds to the degree of the divisor.
    ends = sorted(max(k for k, entry in enumerate(form) if entry) for form in forms)
    if factor.degree() * sum(end - i for i, end in enumerate(ends)) > current_limits().degree:
        return []
    return [_integral(recurrence, factor, form) for form in forms]


class _LocalOperator:
    """L at a root zeta of ``factor``: ``L t^e = sum(coefficient(e, i) * t^(e - delta + i))``.

    The sum is over ``0 <= i < band``. A number is a polynomial in zeta, modulo ``factor``.
    """

    def __init__(self, operator: list[Polynomial], factor: Polynomial) -> None:
        self.factor = factor
        self._derivatives = list(operator)
        self._taylor: list[list[Polynomial]] = [[] for _ in operator]
        # The term t^m (d/dt)^j lowers exponents by j - m.
        self.delta = len(operator) - 1
        while not any(self.on_diagonal(0)):
            self.delta -= 1
        self.band = max(p.degree() - j for j, p in enumerate(operator)) + self.delta + 1

    def _taylor_coefficient(self, j: int, m: int) -> Polynomial:
        """Return the coefficient of t^m (d/dt)^j in L."""
        known = self._taylor[j]
        while len(known) <= m:
            known.append(self._derivatives[j] % self.factor)
            self._derivatives[j] = self._derivatives[j].derivative() / len(known)
        return known[m] if m >= 0 else self.factor.parent().zero()

    def on_diagonal(self, i: int) -> list[Polynomial]:
        """Return, for each j, the coefficient of the term in (d/dt)^j that lowers by delta - i."""
        return [self._taylor_coefficient(j, j - self.delta + i) for j in range(len(self._taylor))]

    def coefficients(self, e: int, count: int) -> list[Polynomial]:
        """Return ``coefficient(e, i)`` for ``i < count``."""
        factorials = [falling(ZZ(e), j) for j in range(len(self._taylor))]
        return [sum(map(mul, self.on_diagonal(i), factorials)) for i in range(count)]


def _last_exponent(field: Field, local: _LocalOperator) -> int:
    """Return E, the largest natural root of the indicial polynomial chi within reach, or -1."""
    e, degree = local.factor.parent().gen(), local.factor.degree()
    terms = [(c, falling(e, j)) for j, c in enumerate(local.on_diagonal(0)) if c]
    # An integer is a root of chi if it is one of each coordinate on the powers of zeta.
    common = gcd([sum(c[k] * factorial for c, factorial in terms) for k in range(degree)])
    # A form on the first k Taylor coefficients gives an integral of degree about k.
    reach = local.delta + current_limits().degree // degree
    return max((root for root in field.integer_roots(common) if 0 <= root <= reach), default=-1)


def _forms(field: Field, local: _LocalOperator) -> list[list[Polynomial]]:
    """Return a basis of the w with ``sum(w[k] * [t^k] L t^e) = 0`` for all e >= 0."""
    last, delta = _last_exponent(field, local), local.delta
    if last < delta:
        return []
    numbers = local.factor.parent().quotient(local.factor, "zeta")
    # The equation of e has w[e - delta] on the diagonal, and is solved from e = E down.
    # Where delta < 0, the first -delta unknowns have no equation.
    rows = (
        [numbers(c) for c in local.coefficients(e, min(local.band, last - e + 1))]
        if e >= 0
        else [numbers.zero()]
        for e in range(last, min(delta, 0) - 1, -1)
    )
    # The unknowns of negative index have only zero coefficients, and are dropped.
    forms = [solution[: last - delta + 1] for solution in banded_kernel(numbers, rows)]
    return [[entry.lift() for entry in reversed(form)] for form in forms if any(form)]


def _integral(recurrence: Recurrence, factor: Polynomial, w: list[Polynomial]) -> list[Polynomial]:
    """Return one coordinate of the operator I(n) / zeta^n of a form, up to a power of zeta."""
    zeta, n, order = factor.parent().gen(), recurrence.variable, recurrence.order
    basis = binomials(n, len(w))
    # On that scale, v(n - b) is the sum of weights[i] * binomial(n - b + order, i).
    weights = [entry.shift(len(w) - 1 - i) % factor for i, entry in enumerate(w)]
    integral = [n.parent().zero()] * order
    for b in range(order, 0, -1):
        terms = (weight[0] * binomial for weight, binomial in zip(weights, basis, strict=True))
        v = n.parent().sum(terms)(n - b + order)
        for k in range(b, order + 1):
            integral[k - b] += v * recurrence.coefficients[k](n - b)
        weights = [zeta * weight % factor for weight in weights]
    return integral
