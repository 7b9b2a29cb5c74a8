"""The exact constant of a sequence of order 1 (Lemma "Gamma factors")."""

from __future__ import annotations

from collections import Counter
from math import prod

from ..._sage import QQ, SR, Rational, gamma
from ...equations.recurrence import Recurrence
from ...formulas.values import value_of
from .constants import value_formula
from .expressions import Formula, number, power, product

#: Gamma functions are not written out past this argument.
_LARGEST = 10**4


def gamma_formula(x: Rational) -> Formula:
    """Return the value of the gamma function at a rational."""
    return value_formula(value_of(gamma(SR(x))))


def leading_factor(recurrence: Recurrence, first: int, with_gammas: bool) -> Formula | None:
    """Return the connection constant of the solution that is 1 at ``first``, past the anchor.

    Unless ``with_gammas``, it is returned only if it is rational.
    """
    if recurrence.order != 1 or not recurrence.field.is_rational or abs(first) > _LARGEST:
        return None
    top, bottom = recurrence.coefficients
    factor = QQ(-bottom.leading_coefficient() / top.leading_coefficient()) ** first
    gammas: Counter[Rational] = Counter()
    for polynomial, sign in ((top, -1), (bottom, 1)):
        roots = polynomial.roots(QQ)
        if sum(count for _, count in roots) < polynomial.degree():
            return None
        for root, count in roots:
            steps = (first - root).ceil() - 1
            if abs(steps) > _LARGEST:
                return None
            x = first - root - steps
            rising = QQ(prod(x + i for i in range(steps))) / prod(x + i for i in range(steps, 0))
            factor *= rising ** (sign * count)
            gammas[x] += sign * count
    powers = [power(gamma_formula(x), k) for x, k in gammas.items() if k and x != 1]
    return product(number(factor), *powers) if with_gammas or not powers else None
