"""Sequences with constant coefficients, whose series are rational (Lemma "Residues")."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import QQ, ComplexBall, Polynomial, PolynomialRing
from ..equations.sequence import ExplicitSequence
from ..limits import check_limit
from ..numbers.extension import adjoin
from ..numbers.fields import height
from .terms import GammaTerm, Overfield


def fraction_at_infinity(sequence: ExplicitSequence, column: int) -> tuple[Polynomial, Polynomial]:
    """Return the fraction, in lowest terms, that is the sum of the u(anchor + k) / x^(k + 1)."""
    ring = PolynomialRing(sequence.field.ring, "x")
    state = list(sequence.columns[column][sequence.anchor - sequence.offset :])
    bottom = ring([p[0] for p in sequence.recurrence.coefficients])
    top = (bottom * ring(state[::-1])) >> len(state)
    common = top.gcd(bottom)
    return top // common, bottom // common


def polynomial_part(top: Polynomial, bottom: Polynomial, root: Any, count: int, first: int) -> Any:
    """Return the polynomial in n that multiplies root^n, for a root of multiplicity ``count``.

    That product is the residue of ``x^(n - first) * top/bottom`` at the root.
    """
    is_far = not isinstance(root, ComplexBall) and abs(first) > 1000
    if is_far and not (minimal := root.minpoly()).is_cyclotomic():
        size = abs(first) * height(minimal) // 8
        check_limit("coefficient_bits", size, "a power at so far a start")
    x = top.parent().gen()
    above, below = top(x + root), bottom(x + root)
    series: list[Any] = []
    for i in range(count):
        known = sum(series[j] * below[count + i - j] for j in range(i))
        series.append((above[i] - known) / below[count])
    result, binomial = x.parent().zero(), x.parent().one()
    for i in range(count):
        result += binomial * (series[count - 1 - i] * root ** (-first - i))
        binomial *= (x - (first + i)) * x.base_ring()(QQ((1, i + 1)))
    return result


def geometric_terms(sequence: ExplicitSequence, column: int) -> Iterator[GammaTerm]:
    """Yield the terms whose sum is a column from its anchor on."""
    top, bottom = fraction_at_infinity(sequence, column)
    for factor, count in bottom.factor():
        extension = adjoin([sequence.field], factor.monic())
        over, root = Overfield([sequence.field]).extended(extension), extension.root
        sides = map(over.polynomial, (top, bottom))
        polynomial = polynomial_part(*sides, root, int(count), sequence.anchor)  # type: ignore
        yield GammaTerm(over, polynomial, root, (), sequence.anchor)
