"""The first linear dependence over Q(x) among some vectors.

Images modulo primes only propose a relation. It is returned once it is checked exactly.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count
from random import Random
from typing import Any

import numpy

from .._sage import GF, QQ, ZZ, Integer, Polynomial, PolynomialRing, lcm
from ..equations.work import charge
from ..limits import check_limit
from ..numbers.fields import RATIONALS
from ..reduction.residues import Residues

#: Entries are polynomials or rational functions over QQ. One that is left out is 0.
Column = Sequence[Any] | Mapping[Any, Any]

_INTEGRAL = PolynomialRing(ZZ, "x")
#: Elimination on polynomials is the faster way while size^3 * degree * bits is below this.
_DIRECT_WORK = 4 * 10**7
#: The primes are 1 modulo this, the largest number of points.
_MOST_POINTS = 2**14
#: Operations on machine words in one unit of the limit ``derivation_work``.
_WORDS = 3000


def first_dependence(vectors: Iterable[Column], ring: Any) -> list[Polynomial] | None:
    """Return c_0, ..., c_k with ``sum(c_i * v_i) = 0``, for the least possible k.

    The c_i lie in ``ring``, polynomials over QQ. They have integer coefficients and no common
    factor, and c_k has a positive leading coefficient. No vector after v_k is asked for.
    ``None`` means that all the vectors are independent.

    EXAMPLES::

        sage: from sage_precbounds.definitions.dependence import first_dependence
        sage: x = polygen(QQ, 'x')
        sage: first_dependence([[x, 1], [1/x, 0], [0, x + 1], [1, 1]], x.parent())
        [-x - 1, x^3 + x^2, 1]
    """
    columns: list[dict[Hashable, Polynomial]] = []
    scales: list[Polynomial] = []
    source = iter(vectors)
    for prime in _primes():
        echelon = Echelon(prime)
        point = ZZ(pow(3, 100, int(prime)))
        for k in count():
            if k == len(columns):
                if (vector := next(source, None)) is None:
                    return None
                column, scale = _cleared(vector, ring)
                columns.append(column)
                scales.append(scale)
            if not echelon.add({key: int(p(point) % prime) for key, p in columns[k].items()}):
                break
        zero = _INTEGRAL.zero()
        rows = [[column.get(key, zero) for column in columns[: k + 1]] for key in echelon.pivots]
        relation = _kernel(rows) if rows else [_INTEGRAL.one()]
        if _is_relation(relation, columns):
            scaled = [c * scale for c, scale in zip(relation, scales, strict=False)]
            return [ring(c.list()) for c in _primitive(scaled)]
    raise AssertionError("the primes do not run out")


class Echelon:
    """Sparse vectors modulo a prime below 2^31, kept in echelon form as they come."""

    def __init__(self, prime: Integer) -> None:
        self._prime = int(prime)
        self._places: dict[Hashable, int] = {}
        self._rows: list[tuple[int, Any]] = []
        #: Coordinates on which the vectors that were kept are independent.
        self.pivots: list[Hashable] = []

    def add(self, vector: Mapping[Any, int]) -> bool:
        """Keep a vector if it is independent of the earlier ones, and say whether it was."""
        places = [self._places.setdefault(key, len(self._places)) for key in vector]
        row = numpy.zeros(len(self._places), dtype=numpy.int64)
        row[places] = [entry % self._prime for entry in vector.values()]
        for place, other in self._rows:
            if weight := row[place]:
                row[: len(other)] = (row[: len(other)] - weight * other) % self._prime
        if not row.any():
            return False
        place = int(row.nonzero()[0][-1])
        self._rows.append((place, row * pow(int(row[place]), -1, self._prime) % self._prime))
        self.pivots.append(list(self._places)[place])
        return True


@cache
def _prime(k: int) -> Integer:
    candidate = ZZ((_prime(k - 1) if k else 2**31 + 1) - _MOST_POINTS)
    while not candidate.is_prime():
        candidate -= _MOST_POINTS
    return candidate


def _primes() -> Iterator[Integer]:
    return map(_prime, count())


def _cleared(vector: Column, ring: Any) -> tuple[dict[Hashable, Polynomial], Polynomial]:
    """Return a vector times a polynomial that makes it integral, and that polynomial."""
    items = vector.items() if isinstance(vector, Mapping) else enumerate(vector)
    pairs = {
        key: (entry, ring.one())
        if isinstance(entry, Polynomial | int)
        else (ring(entry.numerator()), ring(entry.denominator()))
        for key, entry in items
        if entry
    }
    common = ring.one()
    for _, bottom in pairs.values():
        if not bottom.is_one():
            common = common.lcm(bottom)
    tops = [ring(top) * (common // bottom) for top, bottom in pairs.values()]
    scale = lcm([p.denominator() for p in (common, *tops)])
    *entries, common = (_INTEGRAL((p * scale).numerator()) for p in (*tops, common))
    return dict(zip(pairs, entries, strict=True)), common


def _is_relation(relation: list[Polynomial], columns: list[dict[Hashable, Polynomial]]) -> bool:
    totals: dict[Hashable, Polynomial] = {}
    for weight, column in zip(relation, columns, strict=False):
        for key, entry in column.items():
            totals[key] = totals.get(key, 0) + weight * entry
    return not any(totals.values())


def _primitive(relation: list[Polynomial]) -> list[Polynomial]:
    common = relation[-1]
    for entry in relation:
        if not common.is_unit():
            common = common.gcd(entry)
    common *= common.leading_coefficient().sign() * relation[-1].leading_coefficient().sign()
    return [entry // common for entry in relation]


def _kernel(rows: list[list[Polynomial]]) -> list[Polynomial]:
    """Solve k equations in k + 1 unknowns, whose leading principal minors are not 0."""
    columns = list(zip(*rows, strict=True))
    degree = sum(max(p.degree() for p in column) + 1 for column in columns)
    bits = sum(
        max(abs(c) for c in max(column, key=lambda p: p.degree()).list() or [ZZ(1)]).nbits() + 8
        for column in columns
    )
    if len(rows) <= 2 or len(rows) ** 3 * degree * bits <= _DIRECT_WORK:
        return _eliminated(rows)
    for relation in _interpolated(rows):
        if not any(sum(c * p for c, p in zip(relation, row, strict=True)) for row in rows):
            return relation
    raise AssertionError("the primes do not run out")


def _eliminated(rows: list[list[Polynomial]]) -> list[Polynomial]:
    """Bareiss's elimination, in which every division is exact."""
    rows, size, last = [list(row) for row in rows], len(rows), _INTEGRAL.one()
    for k, pivot in enumerate(rows):
        for row in rows[k + 1 :]:
            for j in range(k + 1, size + 1):
                row[j] = (row[j] * pivot[k] - row[k] * pivot[j]) // last
        last = pivot[k]
    relation = [last] * (size + 1)
    for k in reversed(range(size)):
        relation[k] = -sum(rows[k][j] * relation[j] for j in range(k + 1, size + 1)) // rows[k][k]
    return _primitive(relation)


def _interpolated(rows: list[list[Polynomial]]) -> Iterator[list[Polynomial]]:
    """Yield likely solutions, from their values at roots of unity modulo more and more primes.

    The cost follows the size of the solution, which is often far below that of the minors.
    """
    size, points, work = len(rows), 16, 0
    length = max(p.degree() for row in rows for p in row) + 1
    entries = [(i, j, p) for i, row in enumerate(rows) for j, p in enumerate(row) if p]
    places = numpy.array(
        [(i, j, k) for i, j, p in entries for k in range(p.degree() + 1)], dtype=numpy.int64
    ).T
    numbers = numpy.array([int(c) for _, _, p in entries for c in p.list()], dtype=object)
    joint, images, shape = None, [], (0, 0)
    for prime in _primes():
        reduced = numpy.zeros((size, size + 1, length), dtype=numpy.int64)
        reduced[tuple(places)] = numbers % int(prime)
        while True:
            step = points * size**2 * (size // 3 + 2 * points.bit_length()) + 20 * len(numbers)
            work += step
            charge(step / 100)
            check_limit("derivation_work", work // _WORDS, "the work of the linear algebra")
            check_limit("degree", points // 8, "the degree of the equation")
            if (found := _image(reduced, int(prime), points)) != []:
                break
            points *= 2
        if found is None:
            continue
        # An unlucky prime gives lower degrees.
        degrees = (found[-1].degree(), max(p.degree() for p in found))
        flat = [ZZ(c) for p in found for c in p.padded_list(degrees[1] + 1)]
        residues = Residues(RATIONALS, prime, ZZ.one())
        if joint is None or degrees > shape:
            joint, images, shape = residues, flat, degrees
        elif degrees == shape:
            joint, images = joint.joined(residues, images, flat)
        if (lifted := joint.preimages(images)) is not None:
            scale, step = lcm([QQ(c).denominator() for c in lifted]), shape[1] + 1
            integers = [ZZ(c * scale) for c in lifted]
            yield [_INTEGRAL(integers[k : k + step]) for k in range(0, len(integers), step)]


def _image(entries: Any, prime: int, points: int) -> list[Polynomial] | None:
    """Return the solution modulo a prime, [] if it needs more points, or None on bad luck."""
    random, field = Random(prime), GF(prime)
    root = int(field.multiplicative_generator() ** ((prime - 1) // points))
    scale, (size, _, length) = random.randrange(2, prime), entries.shape
    # The points are scale * root^k.
    folded = numpy.zeros((size, size + 1, -(-length // points) * points), dtype=numpy.int64)
    folded[..., :length] = entries * _powers(scale, length, prime) % prime
    values = _transform(folded.reshape(size, size + 1, -1, points).sum(2) % prime, root, prime)
    for k in range(size):
        if not values[k, k].all():
            return None
        pivot = values[k, k:] = values[k, k:] * _inverses(values[k, k], prime) % prime
        below = k + 1 + values[k + 1 :, k].any(1).nonzero()[0]
        values[below, k:] = (values[below, k:] - values[below, k : k + 1] * pivot) % prime
    solution = numpy.ones((size + 1, points), dtype=numpy.int64)
    for k in reversed(range(size)):
        solution[k] = -(values[k, k + 1 :] * solution[k + 1 :] % prime).sum(0) % prime
    unscale = _powers(pow(scale, -1, prime), points, prime) * pow(points, -1, prime) % prime
    ring = PolynomialRing(field, "x")
    coefficients = _transform(solution, pow(root, -1, prime), prime) * unscale % prime
    quotients = [ring(row.tolist()) for row in coefficients]
    modulus = ring.gen() ** points - pow(scale, points, prime)
    weight = _denominator(sum(random.randrange(prime) * q for q in quotients), modulus)
    found, point = [weight * q % modulus for q in quotients], random.randrange(prime)
    there = (entries * _powers(point, length, prime) % prime).sum(2) % prime
    return [] if ((there * [int(p(point)) for p in found] % prime).sum(1) % prime).any() else found


def _denominator(residue: Polynomial, modulus: Polynomial) -> Polynomial:
    """Return the monic denominator of the smallest fraction with that residue."""
    before, weight = modulus.parent().zero(), modulus.parent().one()
    best = (0, weight)
    while residue:
        quotient, rest = modulus.quo_rem(residue)
        if quotient.degree() > best[0]:
            best = (quotient.degree(), weight)
        modulus, residue, before, weight = residue, rest, weight, before - quotient * weight
    return best[1].monic()


def _powers(base: int, length: int, prime: int) -> Any:
    powers = numpy.ones(1, dtype=numpy.int64)
    while len(powers) < length:
        powers = numpy.concatenate([powers, powers * pow(base, len(powers), prime) % prime])
    return powers[:length]


def _inverses(values: Any, prime: int) -> Any:
    """Invert a power of two of nonzero residues, with one modular inversion."""
    if len(values) <= 8:
        return numpy.array([pow(int(value), -1, prime) for value in values], dtype=numpy.int64)
    left, right = numpy.split(values, 2)
    both = _inverses(left * right % prime, prime)
    return numpy.concatenate([both * right, both * left]) % prime


def _transform(values: Any, root: int, prime: int) -> Any:
    """The discrete Fourier transform along the last axis, whose length is the order of root."""
    *shape, points = values.shape
    powers, values = _powers(root, points, prime), values.reshape(*shape, 1, points)
    while (half := values.shape[-1] // 2) > 0:
        even, odd = values[..., :half], values[..., half:] * powers[: points // 2 : half, None]
        values = numpy.concatenate([even + odd, even - odd], axis=-2) % prime
    return values.reshape(*shape, points)
