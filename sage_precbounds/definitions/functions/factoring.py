"""The irreducible factors of a polynomial in x and y, by Hensel's lifting from one value of x.

PARI's own method may take exponential time on sparse polynomials.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from ..._sage import QQ, ZZ, Polynomial, PolynomialRing, gcd, pari
from ..closure import Effort

#: Polynomials in y over the polynomials in x.
CURVES = PolynomialRing(PolynomialRing(QQ, "x"), "y")


def to_pari(curve: Polynomial, x: Any, y: Any) -> Any:
    """Evaluate a curve at two objects of PARI."""
    rows = enumerate(curve)
    return sum((pari(c) * x**i * y**j for j, p in rows for i, c in p.dict().items()), pari(0))


def from_pari(polynomial: Any, y: Any) -> Polynomial:
    """Return a nonzero polynomial of PARI, in y and one other variable, as a curve."""
    rows = (polynomial.polcoef(j, y) for j in range(int(polynomial.poldegree(y)) + 1))
    return CURVES([[QQ(c) for c in row.simplify().Vecrev()] if row else [] for row in rows])


def normalised(curve: Polynomial) -> Polynomial:
    """Drop the factor in x alone, and scale to coprime integers with a positive last one."""
    common = gcd(curve.coefficients())
    rows = [row // common for row in curve]
    content = gcd([c for row in rows for c in row.coefficients()])
    return CURVES([row * (rows[-1].leading_coefficient().sign() / content) for row in rows])


def swapped(curve: Polynomial) -> Polynomial:
    """Exchange the two variables."""
    degree = max(row.degree() for row in curve)
    return CURVES([[row[i] for row in curve] for i in range(degree + 1)])


def irreducible_factors(curve: Polynomial) -> list[Polynomial]:
    """Return each factor that holds y, once (Lemma "Factors" in docs/proofs/generating.rst)."""
    found, effort = [], Effort("the work of factoring the algebraic equation")
    x, y = pari("'x"), pari("'y")
    for point in (ZZ(k * k + 1) * (-1) ** k for k in count(1)):
        if curve.degree() < 1:
            break
        effort.spend(1000)
        curve, there = normalised(curve), CURVES.base_ring()([row(point) for row in curve])
        if there.degree() < curve.degree():
            continue
        whole = to_pari(curve, x, y)
        if not there.is_squarefree():
            curve = from_pari(whole / whole.gcd(whole.deriv(y)), y)
            continue
        first, *others = sorted((p.monic() for p, _ in there.factor()), key=lambda p: p.degree())
        factor = _lifted(curve, point, first, effort) if others else curve
        if (rest := _quotient(curve, factor)) is not None:
            found.append(factor)
            curve = rest
    return found


def _quotient(curve: Polynomial, factor: Polynomial) -> Polynomial | None:
    """Divide by a curve without a factor in x alone, if the division is exact."""
    rows, divisor, quotient = curve.list(), factor.list(), []
    while len(rows) >= len(divisor):
        weight, rest = rows.pop().quo_rem(divisor[-1])
        if rest:
            return None
        quotient.append(weight)
        for k in range(1, len(divisor)):
            rows[-k] -= weight * divisor[-k - 1]
    return None if any(rows) else CURVES(quotient[::-1])


def _lifted(curve: Polynomial, point: Any, first: Polynomial, effort: Effort) -> Polynomial:
    """Return the factor that is a multiple of ``first`` at a point, if there is one."""
    x = CURVES.base_ring().gen()
    moved = curve.map_coefficients(lambda row: row(x + point))
    layers = swapped(moved).list()
    effort.spend(len(layers) ** 2 * curve.degree() * (1 + len(layers) / 50) / 4)
    mine, theirs = [first], [layers[0] // first]
    inverse = theirs[0].inverse_mod(first)
    for k in range(1, len(layers)):
        error = layers[k] - sum(mine[i] * theirs[k - i] for i in range(1, k))
        mine.append(error * inverse % first)
        theirs.append((error - theirs[0] * mine[k]) // first)
    rows = (
        (row * moved.leading_coefficient()).truncate(len(layers)) for row in swapped(CURVES(mine))
    )
    return normalised(CURVES([row(x - point) for row in rows]))
