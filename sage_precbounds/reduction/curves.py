"""Guessing a polynomial equation P(z, f) = 0 from the terms of a series. Nothing here is a proof.

A *curve* is the list of the coefficients of 1, y, y^2, ... in P, which are polynomials in z.
As in :mod:`.guessing`, the coefficient of z^j y^k is the ``(j*width + k)``-th unknown, and
the *size* of a relation counts the unknowns up to its last. The minimal polynomial of f has the
least size, at any width above its degree. It is found modulo primes, one power of z at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice

import numpy

from .._sage import GF, QQ, ZZ, Integer, Polynomial, PolynomialRing, lcm
from ..numbers.fields import Exact, Field
from ..progress import report
from .residues import Residues, prime_residues

Curve = list[Polynomial]
#: Returns that many first terms of a series.
Terms = Callable[[int], list[Exact]]

#: Pairs of a width and a number of terms, in the order in which they are tried.
_ATTEMPTS = ((3, 60), (5, 160), (7, 320), (13, 700), (17, 1400))
#: How many further terms must confirm a relation.
_MARGIN = 20
#: The most operations, ``width * terms^2``, over all the primes of one lifting.
_LIFT_WORK = 4 * 10**8
_MOST_PRIMES = 600
#: No more terms are computed once they have cost this many operations on bits.
_TERMS_WORK = 3 * 10**7


def guess_curves(field: Field, terms: Terms, order: int) -> Iterator[Curve]:
    """Yield curves that a series seems to lie on, whose recurrence has that order."""
    for width, count in _ATTEMPTS:
        report(f"looking for an algebraic equation of degree below {width}")
        known = terms(count)
        relation = next(_relations(field, known, width, 8), (None, []))[1]
        if relation:
            narrow = 1 + max(k for k in range(width) if any(relation[k::width]))
            needed = narrow * (len(relation) // width + 1) + 2 * _MARGIN
            if narrow > 1 and (curve := _lifted(field, terms(max(needed, count // 2)), narrow)):
                yield curve
        bits = max(QQ(c).height().nbits() for term in known[-order:] for c in term.list())
        if bits * count * order * field.ring.degree() ** 2 > _TERMS_WORK or _gains_primes(known):
            return


def _gains_primes(terms: list[Exact]) -> bool:
    """Whether new primes keep entering the denominators, which Eisenstein's theorem forbids."""
    half = len(terms) // 2
    early, late = (lcm([t.denominator() for t in part]) for part in (terms[:half], terms[half:]))
    return half > 50 and late.prime_to_m_part(early).nbits() > half // 2


def _relations(
    field: Field, terms: list[Exact], width: int, primes: int
) -> Iterator[tuple[Residues, list[int]]]:
    """Yield the relation modulo each of that many primes, but those that divide a denominator."""
    for residues in islice(prime_residues(field), primes):
        try:
            images = [residues.image(term) for term in terms]
        except ZeroDivisionError:
            continue
        yield residues, _relation(images, residues, width)


def _relation(images: list[Integer], residues: Residues, width: int) -> list[int]:
    """Return the monic relation of least size modulo a prime, or an empty list."""
    prime, count = int(residues.modulus), len(images)
    series = PolynomialRing(GF(prime), "z")(images)
    # Each row holds what a relation leaves of each power of z, and then its own unknowns.
    rows = numpy.zeros((width, 2 * count + width), dtype=numpy.int64)
    power = series.parent().one()
    for k in range(width):
        rows[k, : power.degree() + 1] = list(map(int, power.list()))
        rows[k, count + k] = 1
        power = power._mul_trunc_(series, count)
    sizes = list(range(1, width + 1))
    for i in range(count - _MARGIN):
        ranked = sorted(range(width), key=sizes.__getitem__)
        failing = [k for k in ranked if rows[k, i]]
        if ranked[0] not in failing and not rows[ranked[0], :count].any():
            relation = rows[ranked[0], count : count + sizes[ranked[0]]]
            return [int(c) for c in relation * pow(int(relation[-1]), -1, prime) % prime]
        if not failing:
            continue
        first, *others = failing
        if sizes[first] > count:
            break
        used = slice(i, count + sizes[first])
        pivot = rows[first, used].copy()
        weights = rows[others, i] * pow(int(pivot[0]), -1, prime) % prime
        rows[others, used] = (rows[others, used] - numpy.outer(weights, pivot)) % prime
        rows[first] = 0
        rows[first, i + 1 : count] = pivot[: count - i - 1]
        rows[first, count + width : count + width + sizes[first]] = pivot[count - i :]
        sizes[first] += width
    return []


def _lifted(field: Field, terms: list[Exact], width: int) -> Curve | None:
    """Return the curve over the field, from its images modulo more and more primes."""
    most = min(_MOST_PRIMES, _LIFT_WORK // (width * len(terms) ** 2))
    joint = Residues(field, ZZ.one(), ZZ.zero())
    images: list[Integer] = []
    for residues, relation in _relations(field, terms, width, most):
        if not relation:
            return None
        # An unlucky prime has a shorter relation.
        if len(relation) > len(images):
            joint, images = residues, list(map(ZZ, relation))
        elif len(relation) == len(images):
            joint, images = joint.joined(residues, images, relation)
        numbers = joint.preimages(images)
        if numbers is not None:
            ring = PolynomialRing(field.ring, "z")
            return [ring(numbers[k::width]) for k in range(width)]
    return None
