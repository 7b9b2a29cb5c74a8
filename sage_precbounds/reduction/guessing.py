"""Guessing linear relations with polynomial coefficients, modulo primes. Nothing here is a proof.

A relation of *width* w is ``sum(c_k * f_k for k < w) = 0``, where the f_k are the shifts of a
sequence or the powers of a series. Its unknowns are numbered so that the coefficient of degree j
in c_k is the ``(j*w + k)``-th, and its *size* is the number of unknowns up to the last nonzero
one. The relation of least size is unique up to a scalar. It is found by imposing one condition at
a time on an order basis, which takes ``w * size^2`` operations where elimination takes ``size^3``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from operator import mul
from typing import Any

import numpy

from .._sage import ZZ, Integer, Polynomial, PolynomialRing
from ..equations.sequence import ExplicitSequence
from ..numbers.fields import Exact, Field
from ..progress import report
from .residues import Residues, prime_residues

#: Unknowns allowed beyond twice those of the given recurrence.
_EXTRA_UNKNOWNS = 240
#: The most :func:`work` of one search modulo a prime, and of all the primes of one lifting.
_SEARCH_WORK, _LIFT_WORK = 10**8, 4 * 10**9
_PRIMES_TRIED = 8


def work(width: int, size: int) -> int:
    """Return the cost of :func:`least_relation`, in operations on machine words."""
    return (size + 40) * (width * size + 8000)


def least_relation(values: Any, points: Any, prime: int, margin: int, slack: int = 0) -> list[int]:
    """Return the unknowns of the monic relation of least size, or an empty list.

    ``values[k]`` lists the values of f_k at ``points``, or its coefficients if those are ``None``.
    The relation needs none of the last ``margin`` conditions, and may fail the last ``slack``.
    """
    width, count = values.shape
    # Each row holds what a relation leaves of each condition, and then its own unknowns.
    rows = numpy.zeros((width, count + (count + 1) * min(width, 2) + 2 * width), dtype=numpy.int64)
    rows[:, :count], rows[:, count : count + width] = values, numpy.identity(width, dtype=int)
    sizes, room = list(range(1, width + 1)), rows.shape[1] - count - width
    for i in range(count - margin + 1):
        errors, least = rows[:, i].tolist(), min(range(width), key=sizes.__getitem__)
        if not errors[least] and not rows[least, i : max(count - slack, i + margin)].any():
            relation = rows[least, count : count + sizes[least]]
            return (relation * pow(int(relation[-1]), -1, prime) % prime).tolist()
        failing = [k for k, error in enumerate(errors) if error]
        if not failing:
            continue
        first = min(failing, key=sizes.__getitem__)
        if (size := sizes[first]) > room:
            rows[first], sizes[first] = 0, 2 * room
            if min(sizes) > room:
                break
            continue
        block = rows[:, i : count + size]
        pivot = block[first] * pow(errors[first], -1, prime) % prime
        block -= numpy.multiply.outer(errors, pivot)
        block -= block // prime * prime
        rows[first, count + width : count + width + size] = pivot[count - i :]
        if points is None:
            block[first, 1 : count - i] = pivot[: count - i - 1]
        else:
            block[first, : count - i] = pivot[: count - i] * (points[i:] - points[i])
            block[first, count - i :] -= pivot[count - i :] * points[i]
            block[first] %= prime
        sizes[first] += width
    return []


def modulo_primes(
    field: Field, compute: Callable[[Residues], Any], count: int
) -> Iterator[tuple[Residues, Any]]:
    """Yield a result modulo each of that many primes, but those that divide a denominator."""
    for residues in islice(prime_residues(field), count):
        try:
            yield residues, compute(residues)
        except ZeroDivisionError:
            continue


def lifted(
    field: Field, relation: Callable[[Residues], list[int]], width: int, cost: int, variable: str
) -> list[Polynomial]:
    """Return the polynomials of a relation from its images modulo primes, or an empty list."""
    joint, attempt = Residues(field, ZZ.one(), ZZ.zero()), 0
    images: list[Integer] = []
    for residues, image in modulo_primes(field, relation, max(_LIFT_WORK // cost, 2)):
        if not image:
            break
        # An unlucky prime has a shorter relation.
        if len(image) > len(images):
            joint, images, attempt = residues, list(map(ZZ, image)), 0
        elif len(image) == len(images):
            joint, images = joint.joined(residues, images, image)
        if (bits := joint.modulus.nbits()) > attempt:
            report(f"lifting a relation with {bits} bits")
            attempt = bits + bits // 16
            # The last unknowns are the shortest, and give most of the denominator.
            if (numbers := joint.preimages(images[::-1])) is not None:
                ring = PolynomialRing(field.ring, variable)
                return [ring(numbers[::-1][k::width]) for k in range(width)]
    return []


def windows(terms: Sequence[Sequence[int]], width: int, first: int, prime: int) -> tuple[Any, Any]:
    """Return the values and the points of the shifts of some sequences, index by index."""
    count, table = len(terms[0]) - width + 1, numpy.array(terms, dtype=numpy.int64).T
    values = numpy.array([table[k : k + count].ravel() for k in range(width)])
    return values, (numpy.arange(count).repeat(len(terms)) + first % prime) % prime


def guesses(
    sequence: ExplicitSequence, states: Sequence[Sequence[Exact]], is_quick: bool = False
) -> Iterator[list[Polynomial]]:
    """Yield operators of lower order that seem to annihilate some solutions, lowest first.

    ``states`` are independent lists of ``order`` terms from ``sequence.anchor``. A quick search
    leaves out the narrow operators whose degree is far above that of the recurrence.
    """
    order, field = sequence.recurrence.order, sequence.field
    # Terms may be mostly zero, so that many further indices must confirm a relation.
    margin = (order + 8) * len(states)
    wanted = 2 * (order + 1) * (sequence.recurrence.degree + 1)

    def unrolled(size: int, residues: Residues) -> list[list[int]]:
        return _unrolled(sequence, states, residues, (size + margin) // len(states) + order)

    def relation(terms: list[list[int]], width: int, size: int, residues: Residues) -> list[int]:
        prime, stop = int(residues.modulus), size + margin
        values, points = windows(terms, width, int(sequence.anchor), prime)
        return least_relation(values[:, :stop], points[:stop], prime, margin)

    def image(width: int, size: int, residues: Residues) -> list[int]:
        return relation(unrolled(size, residues), width, size, residues)

    def budget(width: int) -> int:
        extra = min(4 * width**2, _EXTRA_UNKNOWNS) if is_quick else _EXTRA_UNKNOWNS
        return min(wanted + extra, int((_SEARCH_WORK / (width + 2)) ** 0.5))

    failed = len(states)
    first = modulo_primes(
        field, partial(unrolled, max(map(budget, range(order + 1)))), _PRIMES_TRIED
    )
    for residues, terms in islice(first, 1):
        while failed < order:
            widest, found = min(2 * failed, order), []
            report(f"looking for a recurrence of order below {widest}")
            for width in range(widest, failed, -1):
                if not (size := len(relation(terms, width, budget(width), residues))):
                    break
                found.append((width, size))
            for width, size in reversed(found):
                variable = sequence.recurrence.variable.variable_name()
                cost = work(width, size)
                if operator := lifted(field, partial(image, width, size), width, cost, variable):
                    yield operator
            failed = widest


def _unrolled(
    sequence: ExplicitSequence, states: Sequence[Sequence[Exact]], residues: Residues, count: int
) -> list[list[int]]:
    """Return that many terms of each solution from the anchor, modulo a prime."""
    prime, recurrence = int(residues.modulus), sequence.recurrence
    length = recurrence.degree + 1
    table = [[residues.image(c) for c in p.padded_list(length)] for p in recurrence.coefficients]
    points = (numpy.arange(count - recurrence.order) + int(sequence.anchor) % prime) % prime
    values = numpy.zeros((len(points), len(table)), dtype=numpy.int64)
    for column in numpy.array(table, dtype=numpy.int64).T[::-1]:
        values = (values * points[:, None] + column) % prime
    if not values[:, -1].all():
        raise ZeroDivisionError
    solutions = [[int(residues.image(term)) for term in state] for state in states]
    for k, (*others, leading) in enumerate(values.tolist()):
        scale = -pow(leading, -1, prime)
        for terms in solutions:
            terms.append(sum(map(mul, others, terms[k:])) * scale % prime)
    return solutions
