"""The proof that the series of a sequence is algebraic (Lemma "Algebraic equation").

A function on the curve P(z, y) = 0 is held as a polynomial in y over K[z], of lower degree
than P, and a denominator in K[z]. The proofs are in docs/proofs/cancellation.rst.
"""

from __future__ import annotations

from dataclasses import dataclass

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..formal.newton import edges
from ..limits import current_limits
from ..numbers.fields import Exact, Field
from ..numbers.polynomials import falling
from ..progress import report
from .curves import Curve, Terms, guess_curves
from .factors import primitive

#: How far before its first term a sequence is continued, to where its series is simplest.
_FARTHEST_BACK = 2000
#: The largest kappa * n for which first terms are divided by n!^kappa.
_LARGEST_FACTORIAL = 10**4


@dataclass(frozen=True)
class AlgebraicSeries:
    """A series on ``curve``, over QQ, with u(n) / n!^kappa at z^(n - first) for all large n."""

    curve: Curve
    first: int
    kappa: int


def algebraic_series(sequence: ExplicitSequence) -> AlgebraicSeries | None:
    """Return a proved equation for a sequence without constants, if one is found."""
    if sequence.curve is not None and (given := _given(sequence.curve)):
        return AlgebraicSeries(given, 0, 0)
    kappas = [edge.kappa for edge in edges(sequence.recurrence)]
    kappa = 0 if 0 in kappas else kappas[-1]
    if not can_divide(sequence, kappa):
        return None
    sequence = over_factorial(sequence, int(kappa))
    first, earlier = _beginning(sequence)

    def terms(count: int) -> list[Exact]:
        known = sequence.exact_terms(0, first + count)
        return (earlier + known[max(first - sequence.offset, 0) :])[:count]

    for curve in guess_curves(sequence.field, terms, sequence.recurrence.order):
        report(f"proving an algebraic equation of degree {len(curve) - 1}")
        head = sequence.head_stop - first
        if _solves(curve, _operator(sequence, first), head) and _has_root(curve, terms, head):
            return AlgebraicSeries(_norm(sequence.field, curve), first, int(kappa))
    return None


def _given(curve: Polynomial) -> Curve | None:
    """Return the equation that came with a sequence, if it is over the rationals."""
    rows = [p.list() for p in curve.list()]
    if not all(c in QQ for row in rows for c in row):
        return None
    return [PolynomialRing(QQ, "z")([QQ(c) for c in row]) for row in rows]


def can_divide(sequence: ExplicitSequence, kappa: Rational | int) -> bool:
    """Whether :func:`over_factorial` applies, and is cheap."""
    return kappa in ZZ and abs(kappa) * sequence.head_stop <= _LARGEST_FACTORIAL


def over_factorial(sequence: ExplicitSequence, kappa: int) -> ExplicitSequence:
    """Return u(n) / n!^kappa, for n >= 0 unless kappa is 0."""
    if not kappa:
        return sequence
    old, offset, anchor = sequence.recurrence, max(sequence.offset, 0), max(sequence.anchor, 0)
    n, order = old.variable, old.order
    # (n + k)!^kappa is one of these to the power |kappa|, times a factor that is free of k.
    steps = [
        falling(n + k, k) if kappa > 0 else falling(n + order, order - k) for k in range(order + 1)
    ]
    polynomials = [p * step ** abs(kappa) for p, step in zip(old.coefficients, steps, strict=True)]
    terms = sequence.exact_terms(0, anchor + order)[offset - sequence.offset :]
    head = tuple(u / QQ(ZZ(m).factorial()) ** kappa for m, u in enumerate(terms, offset))
    recurrence = Recurrence.over(old.field, polynomials).reduced()
    return ExplicitSequence(recurrence, sequence.field, offset, anchor, (), (head,), sequence.names)


def _beginning(sequence: ExplicitSequence) -> tuple[int, list[Exact]]:
    """Choose the first index of the series, and its terms before ``offset``. Any would be valid.

    Cutting k terms off a series adds k times its degree in y to its degree in z. So the
    sequence is continued backward, to the last index that its recurrence leaves free.
    """
    recurrence, offset = sequence.recurrence, sequence.offset
    lowest, *others = recurrence.coefficients
    free = recurrence.field.integer_roots(others[-1])
    farthest = min(_FARTHEST_BACK, current_limits().singular_index)
    terms, first = list(sequence.columns[0]), offset
    if free and 0 < offset - free[-1] - recurrence.order <= farthest:
        while first > free[-1] + recurrence.order and lowest(ZZ(first - 1)):
            first -= 1
            total = sum(p(ZZ(first)) * term for p, term in zip(others, terms, strict=False))
            terms.insert(0, -sequence.field.ring(total) / lowest(ZZ(first)))
    zeros = min(next(k for k, term in enumerate(terms) if term), sequence.anchor - first)
    return first + zeros, terms[zeros : max(offset - first, 0)]


def _operator(sequence: ExplicitSequence, first: int) -> list[Polynomial]:
    """Return the coefficients of the powers of theta = z d/dz in the operator of the series.

    That is ``sum(z^(s-k) * p_k(theta - k + first))``, for a recurrence of order s.
    """
    recurrence, ring = sequence.recurrence, PolynomialRing(sequence.field.ring, "z")
    n = recurrence.variable
    shifted = [p(n - k + first) for k, p in enumerate(recurrence.coefficients)]
    return [ring([p[j] for p in reversed(shifted)]) for j in range(recurrence.degree + 1)]


def _has_root(curve: Curve, terms: Terms, head: int) -> bool:
    """Whether Hensel's lemma gives a series on the curve with the first ``head`` terms."""
    ring = curve[0].parent()
    # The derivative in y divides the discriminant, whose degree is below this.
    farthest = 2 * len(curve) * max(p.degree() + 1 for p in curve)

    def valuation(polynomial: Curve, count: int) -> int:
        series, total = ring(terms(count)), ring.zero()
        for coefficient in reversed(polynomial):
            total = (total._mul_trunc_(series, count) + coefficient).truncate(count)
        return int(total.valuation()) if total else count

    slope = valuation([k * p for k, p in enumerate(curve)][1:], farthest)
    needed = slope + max(slope + 1, head)
    return slope < farthest and valuation(curve, needed) == needed


Function = tuple[Polynomial, Polynomial]


def _reduced(numerator: Polynomial, denominator: Polynomial, curve: Polynomial) -> Function:
    """Lower the degree in y of a function below that of the curve, and cancel common factors."""
    while numerator.degree() >= curve.degree():
        top = curve.shift(numerator.degree() - curve.degree()) * numerator.leading_coefficient()
        numerator = numerator * curve.leading_coefficient() - top
        denominator *= curve.leading_coefficient()
    *coefficients, denominator = primitive([*numerator.list(), denominator])
    return curve.parent()(coefficients), denominator


def _inverse(function: Polynomial, curve: Polynomial) -> Function | None:
    """Invert a polynomial on the curve by Euclid's algorithm, if they have no common factor."""
    ring = curve.parent()
    # In each pair, the first is the second times the function, modulo the curve.
    (rest, weight), (divisor, factor) = (curve, ring.zero()), (function, ring.one())
    while divisor.degree() > 0:
        while rest.degree() >= divisor.degree():
            scale = divisor.leading_coefficient()
            multiplier = ring([rest.leading_coefficient()]).shift(rest.degree() - divisor.degree())
            rest, weight = rest * scale - multiplier * divisor, weight * scale - multiplier * factor
        length = rest.degree() + 1
        both = primitive([*rest.list(), *weight.list()])
        rest, weight, divisor, factor = divisor, factor, ring(both[:length]), ring(both[length:])
    return (factor, divisor[0]) if divisor else None


def _solves(coefficients: Curve, operator: list[Polynomial], head: int) -> bool:
    """Whether the operator takes every root of the curve to a polynomial of degree below head."""
    ring = PolynomialRing(coefficients[0].parent(), "y")
    curve, z = ring(coefficients), ring.base_ring().gen()

    def along_z(polynomial: Polynomial) -> Polynomial:
        return ring([z * p.derivative() for p in polynomial.list()])

    inverse = _inverse(curve.derivative(), curve)
    if inverse is None:
        return False
    slope, below = _reduced(-along_z(curve) * inverse[0], inverse[1], curve)  # theta y
    top, bottom = _reduced(ring.gen(), z**0, curve)  # theta^j y
    total, common = top * operator[0], bottom
    for coefficient in operator[1:]:
        derivative = along_z(top) * below + top.derivative() * slope
        quotient = derivative * bottom - top * (below * z * bottom.derivative())
        top, bottom = _reduced(quotient, below * bottom**2, curve)
        larger = common.lcm(bottom)
        total = total * (larger // common) + top * (coefficient * (larger // bottom))
        common = larger
    right, rest = total[0].quo_rem(common)
    return total.degree() <= 0 and not rest and right.degree() < head


def _norm(field: Field, curve: Curve) -> Curve:
    """Return a multiple of a curve that is defined over QQ."""
    step = field.ring.degree() * max(p.degree() for p in curve) + 1
    packed = field.norm(sum(p.shift(k * step) for k, p in enumerate(curve))).list()
    return [PolynomialRing(QQ, "z")(packed[i : i + step]) for i in range(0, len(packed), step)]
