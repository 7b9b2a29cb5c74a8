"""Dividing the factorial growth out of a recurrence.

The lemmas named here are in docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..._sage import QQ, ZZ, Polynomial, Rational, gcd, matrix
from ...equations.recurrence import Recurrence
from ...formal.newton import Circle
from ...numbers.polynomials import squarefree
from ...numbers.roots import Root, roots
from ...progress import report

#: The budget of the elimination, in bit operations up to a logarithm.
_ELIMINATION = 3 * 10**8
#: Polynomials over a number field are about this many times slower, for each degree of the field.
_FIELD_COST = 300
#: The most coefficients, over all residue classes, that a normalised recurrence may have.
_COEFFICIENTS = 20000


@dataclass(frozen=True)
class Normalised:
    """``sum(coefficients[j](n) * w(n + j q)) = 0`` for n >= max(anchor, 0).

    Here kappa = p/q, w = u/g, and the weights g are those of :func:`weight_base`. The last
    coefficient has the largest degree. ``roots`` are the nonzero characteristic roots, of modulus
    at most alpha^q.
    """

    coefficients: list[Polynomial]
    roots: list[Root]


def weight_base(kappa: Rational) -> Rational:
    """Return c such that the weights satisfy g(n + q) = (n + c)^p g(n), where kappa = p/q."""
    return QQ(kappa.denominator() + 1) / 2


def _dependency(rows: list[list[Polynomial]]) -> list[Polynomial]:
    """Return a linear relation between the fewest first rows, by fraction-free elimination."""
    width, ring = len(rows[0]), rows[0][0].parent()
    pivots: list[tuple[int, list[Polynomial]]] = []
    for i, given in enumerate(rows):
        row, divisor = given + [ring(int(i == j)) for j in range(len(rows))], ring.one()
        for column, pivot in pivots:
            top, factor = pivot[column], row[column]
            row = [(top * a - factor * b) // divisor for a, b in zip(row, pivot, strict=True)]
            divisor = top
        if not any(row[:width]):
            break
        pivots.append((next(j for j in range(width) if row[j]), row))
    return row[width : width + i + 1]


def _spaced(recurrence: Recurrence, step: int) -> list[Polynomial] | None:
    """Return a relation between u(n), u(n + step), ..., or ``None`` if it costs too much.

    See Lemma "Spacing".
    """
    field, order, polynomials = recurrence.field, recurrence.order, list(recurrence.coefficients)
    if not any(p for k, p in enumerate(polynomials) if k % step):
        return polynomials[::step]
    numbers = field.coordinates(polynomials)
    steps = step * order * order // 2
    degree = steps * recurrence.degree
    bits = steps * (max(QQ(c).height().nbits() for c in numbers) + 4 * recurrence.degree)
    slowness = 1 if field.is_rational else _FIELD_COST * field.ring.degree()
    if order**3 * degree * bits * slowness > _ELIMINATION:
        return None
    report("normalising the recurrence")
    if field.is_rational:
        polynomials = [p.change_ring(ZZ) for p in polynomials]
    ring = polynomials[0].parent()
    # denominator * u(n + shift) is the product of ``row`` by (u(n), ..., u(n + order - 1)).
    row, denominator = [ring.one()] + [ring.zero()] * (order - 1), ring.one()
    rows, denominators, following = [row], [denominator], ring.gen() + 1
    for shift in range(1, step * order + 1):
        *row, last = (ring.zero(), *(entry(following) for entry in row))
        denominator = denominator(following)
        if last:
            row = [a * polynomials[-1] - last * p for a, p in zip(row, polynomials, strict=False)]
            denominator *= polynomials[-1]
        if shift % step == 0:
            rows.append(row)
            denominators.append(denominator)
    relation = [c * d for c, d in zip(_dependency(rows), denominators, strict=False)]
    common = gcd(relation)
    return [(p // common).change_ring(field.ring) for p in relation]


def _power_polynomial(polynomial: Polynomial, power: int) -> Polynomial:
    """Return a polynomial whose roots are the given powers of those of ``polynomial``."""
    monic, x = polynomial.monic(), polynomial.parent().gen()
    rows = [(x ** (power + i) % monic).padded_list(monic.degree()) for i in range(monic.degree())]
    return polynomial.parent()(matrix(polynomial.base_ring(), rows).charpoly().list())


def normalise(recurrence: Recurrence, growth: Circle) -> Normalised | None:
    """Return the recurrence of u/g (Lemma "Normalisation"), or ``None`` if it is too large."""
    power, step = int(growth.kappa.numerator()), int(growth.kappa.denominator())
    spaced = _spaced(recurrence, step)
    if spaced is None:
        return None
    order, n = len(spaced) - 1, spaced[0].parent().gen()
    degree = spaced[-1].degree() + max(power, 0) * order
    if step * order * degree > _COEFFICIENTS:
        return None
    # For p < 0 the relation is divided by g(n + order * q) rather than by g(n).
    weights = [n.parent().one()]
    for j in range(order) if power > 0 else reversed(range(order)):
        weights.append(weights[-1] * (n + j * step + weight_base(growth.kappa)) ** abs(power))
    weighted = [p * w for p, w in zip(spaced, weights[:: 1 if power > 0 else -1], strict=True)]
    common = gcd(weighted)
    coefficients = [p // common for p in weighted]
    if step == 1:
        return Normalised(coefficients, growth.roots + growth.others)
    # Both tests always pass (Perron, Kreuser); making them keeps that theorem out of the proof.
    degree, ring = coefficients[-1].degree(), growth.edge.characteristic.parent()
    characteristic = ring([p[degree] for p in coefficients])
    characteristic = characteristic.shift(-characteristic.valuation())
    powers = _power_polynomial(growth.edge.characteristic, step)
    if any(p.degree() > degree for p in coefficients) or powers % squarefree(characteristic):
        return None
    return Normalised(coefficients, roots(recurrence.field, characteristic))
