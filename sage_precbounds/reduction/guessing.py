"""Guessing a recurrence from terms, modulo a prime and then its powers. Nothing here is a proof.

A relation of *width* w is ``sum(c_k(n) u(n+k) for k < w) = 0``. Its unknowns are numbered so
that the coefficient of n^j in c_k is the ``(j*w + k)``-th, and its *size* is the number of
unknowns up to the last nonzero one. The relation of least size is unique up to a scalar.
It is found by imposing one index at a time on a basis of all the relations so far, one for each
last unknown modulo w, which takes ``w * size^2`` operations where elimination takes ``size^3``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from operator import mul

from .._sage import GF, ZZ, Integer, Polynomial, PolynomialRing, vector
from ..equations.sequence import ExplicitSequence
from ..numbers.fields import Exact
from ..progress import report
from .residues import Residues, prime_residues

#: An index n, and the terms from u(n) on of one column.
Sample = tuple[Integer, list[Integer]]

#: Unknowns allowed beyond twice those of the given recurrence.
_EXTRA_UNKNOWNS = 240
#: The most operations, ``width * size^2``, of one search modulo the prime.
_SEARCH_WORK = 3 * 10**7
#: The most operations, times the bits of the modulus, of one search modulo a power.
_LIFT_WORK = 10**10
_LIFT_BITS = 2**18
_PRIMES_TRIED = 8


def guesses(
    sequence: ExplicitSequence, states: Sequence[Sequence[Exact]]
) -> Iterator[list[Polynomial]]:
    """Yield operators of lower order that seem to annihilate some solutions, lowest first.

    ``states`` are independent lists of ``order`` terms from ``sequence.anchor``.
    """
    for residues in islice(prime_residues(sequence.field), _PRIMES_TRIED):
        try:
            for width, size in _shapes(sequence, states, residues):
                operator = _lifted(sequence, states, residues, width, size)
                if operator:
                    yield operator
        except ZeroDivisionError:  # the prime divides a denominator or a pivot
            continue
        return


def _margin(sequence: ExplicitSequence, states: Sequence[Sequence[Exact]]) -> int:
    """The number of further samples that must confirm a relation: terms may be mostly zero."""
    return (sequence.recurrence.order + 8) * len(states)


def _samples(
    sequence: ExplicitSequence, states: Sequence[Sequence[Exact]], residues: Residues, count: int
) -> list[Sample]:
    """Return at least ``count`` samples, for each n from the anchor and each solution."""
    modulus, ring = residues.modulus, PolynomialRing(ZZ, "n")
    polynomials = [
        ring([residues.image(c) for c in p.list()]) for p in sequence.recurrence.coefficients
    ]
    windows = [[residues.image(term) for term in state] for state in states]
    samples: list[Sample] = []
    n = ZZ(sequence.anchor)
    while len(samples) < count:
        samples += [(n, window) for window in windows]
        *others, leading = (polynomial(n) for polynomial in polynomials)
        scale = -leading.inverse_mod(modulus)
        windows = [[*w[1:], sum(map(mul, others, w)) * scale % modulus] for w in windows]
        n += 1
    return samples


def _shapes(
    sequence: ExplicitSequence, states: Sequence[Sequence[Exact]], residues: Residues
) -> Iterator[tuple[int, int]]:
    """Yield the width and the size of relations modulo the prime, the narrowest first."""
    order, margin = sequence.recurrence.order, _margin(sequence, states)
    wanted = 2 * (order + 1) * (sequence.recurrence.degree + 1) + _EXTRA_UNKNOWNS

    def count(width: int) -> int:
        return min(wanted, int((_SEARCH_WORK / width) ** 0.5)) + margin

    failed = len(states)
    samples = _samples(sequence, states, residues, count(failed + 1))
    while failed < order:
        widest = min(2 * failed, order)
        report(f"looking for a recurrence of order below {widest}")
        found = []
        for width in range(widest, failed, -1):
            size = _least_size(samples[: count(width)], residues.modulus, width, margin)
            if size is None:
                break
            found.append((width, size))
        yield from reversed(found)
        failed = widest


def _least_size(samples: list[Sample], prime: Integer, width: int, margin: int) -> int | None:
    """Return the least size of a relation that needs none of the last ``margin`` samples."""
    field = GF(prime)
    indices = vector(field, [n for n, _ in samples])
    # What each relation of the basis leaves at each sample; the relations are not kept.
    errors = [vector(field, [terms[k] for _, terms in samples]) for k in range(width)]
    sizes = list(range(1, width + 1))
    for i in range(len(samples) - margin):
        ranked = sorted(range(width), key=sizes.__getitem__)
        failing = [k for k in ranked if errors[k][i]]
        if ranked[0] not in failing and not errors[ranked[0]]:
            return sizes[ranked[0]]
        if failing:
            pivot = errors[failing[0]]
            for k in failing[1:]:
                errors[k] -= pivot * (errors[k][i] / pivot[i])
            errors[failing[0]] = pivot.pairwise_product(indices) - pivot * indices[i]
            sizes[failing[0]] += width
    return None


def _relation(samples: list[Sample], modulus: Integer, width: int, size: int) -> list[Integer]:
    """Return the relation of that size, with 1 as its last unknown, or an empty list."""
    basis = [[ZZ.zero()] * k + [ZZ.one()] for k in range(width)]
    for n, terms in samples:
        monomials = terms[:width]
        while len(monomials) < max(map(len, basis), default=0):
            monomials += [n * monomial for monomial in monomials[-width:]]
        errors = [sum(map(mul, relation, monomials)) % modulus for relation in basis]
        failing = sorted(
            (k for k, error in enumerate(errors) if error), key=lambda k: len(basis[k])
        )
        if not failing:
            continue
        pivot, inverse = basis[failing[0]], errors[failing[0]].inverse_mod(modulus)
        for k in failing[1:]:
            weight = errors[k] * inverse % modulus
            pairs = zip_longest(basis[k], pivot, fillvalue=0)
            basis[k] = [(a - weight * b) % modulus for a, b in pairs]
        pairs = zip_longest([0] * width + pivot, pivot, fillvalue=0)
        basis[failing[0]] = [(a - n * b) % modulus for a, b in pairs]
        basis = [relation for relation in basis if len(relation) <= size]
    return next((relation for relation in basis if len(relation) == size), [])


def _lifted(
    sequence: ExplicitSequence,
    states: Sequence[Sequence[Exact]],
    residues: Residues,
    width: int,
    size: int,
) -> list[Polynomial]:
    """Return the operator behind a relation modulo the prime, or an empty list."""
    ring = PolynomialRing(sequence.field.ring, sequence.recurrence.variable.variable_name())
    count = size + _margin(sequence, states)
    while 2 * residues.modulus.nbits() <= min(_LIFT_BITS, _LIFT_WORK // (width * size**2)):
        residues = residues.squared()
        report(f"guessing a recurrence of order {width - 1} with {residues.modulus.nbits()} bits")
        samples = _samples(sequence, states, residues, count)
        relation = _relation(samples, residues.modulus, width, size)
        if not relation:
            break
        if numbers := residues.preimages(relation):
            return [ring(numbers[k::width]) for k in range(width)]
    return []
