"""Linear recurrences with polynomial coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._sage import gcd
from .coefficients import clear_denominators, silenced
from .linear import LinearEquation


class Recurrence(LinearEquation):
    """The recurrence ``p_0(n) u(n) + ... + p_s(n) u(n+s) = 0``.

    INPUT:

    - ``coefficients`` -- the list ``[p_0, ..., p_s]`` of numbers, polynomials or rational
      functions, over the rationals or a number field embedded in the complex numbers

    A common factor is kept: the equation says nothing at its roots. Nor does it say
    anything at a pole of a coefficient.

    EXAMPLES::

        sage: from sage_precbounds import Recurrence
        sage: n = polygen(QQ, 'n')
        sage: Recurrence([-n - 1, -1, 1])
        u(n+2) - u(n+1) - (n + 1)*u(n) = 0
    """

    _default_name = "u"

    def __init__(self, coefficients: Iterable[Any]) -> None:
        cleared = clear_denominators(coefficients, "n")
        poles = cleared.field.integer_roots(cleared.denominator)
        self._store(cleared.field, silenced(cleared.polynomials, poles))

    @property
    def valuation(self) -> int:
        """The index of the first nonzero coefficient."""
        return next(k for k, polynomial in enumerate(self.coefficients) if polynomial)

    def reduced(self) -> Recurrence:
        """Drop the first zero coefficients and the common factor.

        The result, at ``n + valuation``, is equivalent to this one at ``n`` wherever the
        common factor is not zero.
        """
        polynomials = list(self.coefficients[self.valuation :])
        common = gcd(polynomials)
        if self.valuation == 0 and common.degree() == 0:
            return self
        shift = self.variable - self.valuation
        return Recurrence.over(self.field, [(p // common)(shift) for p in polynomials])

    def _unknown(self, name: str, k: int) -> str:
        return f"{name}({self.variable}+{k})" if k else f"{name}({self.variable})"
