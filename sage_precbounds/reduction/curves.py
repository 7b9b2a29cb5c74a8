"""Guessing a polynomial equation P(z, f) = 0 from the terms of a series. Nothing here is a proof.

A *curve* is the list of the coefficients of 1, y, y^2, ... in P, which are polynomials in z.
The minimal polynomial of f is the relation of least size among its powers, in the sense of
:mod:`.guessing`, at any width above its degree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy

from .._sage import GF, QQ, Polynomial, PolynomialRing, lcm
from ..numbers.fields import Exact, Field
from ..progress import report
from .guessing import least_relation, lifted, modulo_primes, work
from .residues import Residues

Curve = list[Polynomial]
#: Returns that many first terms of a series.
Terms = Callable[[int], list[Exact]]

#: Pairs of a width and a number of terms, in the order in which they are tried.
_ATTEMPTS = ((3, 60), (5, 160), (7, 320), (13, 700), (17, 1400))
#: How many further terms must confirm a relation.
_MARGIN = 20
#: No more terms are computed once they have cost this many operations on bits.
_TERMS_WORK = 3 * 10**7


def guess_curves(field: Field, terms: Terms, order: int) -> Iterator[Curve]:
    """Yield curves that a series seems to lie on, whose recurrence has that order."""
    for width, count in _ATTEMPTS:
        report(f"looking for an algebraic equation of degree below {width}")
        known = terms(count)
        images = modulo_primes(field, partial(_relation, known, width), 8)
        if relation := next((found for _, found in images), None):
            narrow = 1 + max(k for k in range(width) if any(relation[k::width]))
            needed = max(narrow * (len(relation) // width + 1) + 2 * _MARGIN, count // 2)
            image, cost = partial(_relation, terms(needed), narrow), 4 * work(narrow, needed)
            if narrow > 1 and (curve := lifted(field, image, narrow, cost, "z")):
                yield curve
        bits = max(QQ(c).height().nbits() for term in known[-order:] for c in term.list())
        if bits * count * order * field.ring.degree() ** 2 > _TERMS_WORK or _gains_primes(known):
            return


def _gains_primes(terms: list[Exact]) -> bool:
    """Whether new primes keep entering the denominators, which Eisenstein's theorem forbids."""
    half = len(terms) // 2
    early, late = (lcm([t.denominator() for t in part]) for part in (terms[:half], terms[half:]))
    return half > 50 and late.prime_to_m_part(early).nbits() > half // 2


def _relation(terms: list[Exact], width: int, residues: Residues) -> list[int]:
    """Return the monic relation of least size modulo a prime, or an empty list."""
    prime, count = int(residues.modulus), len(terms)
    series = PolynomialRing(GF(prime), "z")([residues.image(term) for term in terms])
    values, power = numpy.zeros((width, count), dtype=numpy.int64), series.parent().one()
    for row in values:
        row[: power.degree() + 1] = list(map(int, power.list()))
        power = power._mul_trunc_(series, count)
    return least_relation(values, None, prime, _MARGIN)
