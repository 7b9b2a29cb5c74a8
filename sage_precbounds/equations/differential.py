"""Linear differential equations with polynomial coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._sage import Polynomial, PolynomialRing
from ..limits import check_limit
from .coefficients import clear_denominators
from .linear import LinearEquation
from .recurrence import Recurrence


class DifferentialEquation(LinearEquation):
    """The equation ``p_0(z) y + p_1(z) y' + ... + p_r(z) y^(r) = 0``, for a power series at 0.

    INPUT:

    - ``coefficients`` -- the list ``[p_0, ..., p_r]`` of numbers, polynomials or rational
      functions, over the rationals or a number field embedded in the complex numbers

    EXAMPLES::

        sage: from sage_precbounds import DifferentialEquation
        sage: z = polygen(QQ, 'z')
        sage: airy = DifferentialEquation([-z, 0, 1]); airy
        y'' - z*y = 0
        sage: airy.recurrence()
        (n^2 + 5*n + 6)*u(n+3) - u(n) = 0
    """

    _default_name = "y"

    def __init__(self, coefficients: Iterable[Any]) -> None:
        cleared = clear_denominators(coefficients, "z")
        self._store(cleared.field, cleared.polynomials)

    @property
    def lag(self) -> int:
        """The recurrence at ``n`` is the coefficient of ``z^(n + lag)`` in the equation."""
        return max(int(p.degree()) - j for j, p in enumerate(self.coefficients) if p)

    def recurrence(self) -> Recurrence:
        """Return the recurrence of the Taylor coefficients.

        It holds at every integer ``n`` once ``u(n) = 0`` for ``n < 0``.
        """
        ring = PolynomialRing(self.field.ring, "n")
        lag = self.lag
        order = lag + max(j - int(p.valuation()) for j, p in enumerate(self.coefficients) if p)
        check_limit("order", order, "the order of the recurrence of the Taylor coefficients")
        unshifted = [ring.zero()] * (order + 1)
        falling = ring.one()
        for j, polynomial in enumerate(self.coefficients):
            for i, coefficient in polynomial.dict().items():
                unshifted[j - i + lag] += coefficient * falling
            falling *= ring.gen() - j
        return Recurrence.over(self.field, [p(ring.gen() + k) for k, p in enumerate(unshifted)])

    def _unknown(self, name: str, k: int) -> str:
        return name + "'" * k


def without_right_side(left: list[Polynomial], right: Polynomial) -> list[Polynomial]:
    """Return ``(right * D - right') * left``, which turns ``left(y) = right`` into 0."""
    zero = right.parent().zero()
    return [
        right * (p.derivative() + lower) - right.derivative() * p
        for p, lower in zip([*left, zero], [zero, *left], strict=True)
    ]
