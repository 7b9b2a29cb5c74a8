"""Sums, products, subsequences, interlacings and partial sums of P-recursive sequences.

Only recurrences are computed here, with an index from which they hold; no term is needed.
The proofs are in docs/proofs/closure.rst.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from .._sage import Polynomial, PolynomialRing
from ..equations.coefficients import over_common_denominator
from ..equations.initial import last_singular_index
from ..equations.recurrence import Recurrence
from ..limits import check_limit, current_limits
from ..numbers.fields import RATIONALS, Field
from .dependence import first_dependence

#: Maps the names of some basis vectors to rational functions.
Coordinates: TypeAlias = dict[Any, Any]


class Effort:
    """The work done so far on one derivation, in the units of the limit ``derivation_work``."""

    def __init__(self, what: str = "the work of deriving the recurrence") -> None:
        self._what = what
        self._spent: float = 0
        self._allowed = current_limits().derivation_work

    def spend(self, units: float) -> None:
        """Count some work before it is done, and refuse it if it is too much."""
        self._spent += min(units, 10**100)
        if self._spent > self._allowed:
            self.foresee(0)

    def foresee(self, units: float) -> None:
        """Refuse now what would be too much later."""
        check_limit("derivation_work", int(self._spent + units), self._what)


@dataclass(frozen=True, eq=False)
class Annihilator:
    """One sequence, known by a recurrence that holds for all ``n >= since``.

    Neither end coefficient vanishes there; :meth:`of` sees to that. Two of these stand for the
    same sequence only if they are the same object.
    """

    recurrence: Recurrence
    since: int

    @classmethod
    def of(cls, recurrence: Recurrence, since: int) -> Annihilator:
        """Return the annihilator for any recurrence that holds from ``since`` on."""
        check_limit("order", recurrence.order, "the order of the recurrence")
        check_limit("degree", recurrence.degree, "the degree of the recurrence")
        since = last_singular_index(recurrence, since) + 1
        return cls(recurrence.reduced(), since + recurrence.valuation)


class Occurrence(NamedTuple):
    """The term of index ``stride*m + shift`` of a sequence, for ``stride >= 0``."""

    sequence: Annihilator
    stride: int = 1
    shift: int = 0


class Summand(NamedTuple):
    """``coefficient(m)`` times its ``factors`` at ``n = modulus*m + residue``, and 0 at other n.

    The coefficient is a number or a rational function, and ``0 <= residue < modulus``.
    """

    coefficient: Any
    factors: tuple[Occurrence, ...] = ()
    modulus: int = 1
    residue: int = 0


def _size(function: Any) -> int:
    return int(function.numerator().degree() + function.denominator().degree())


def _moved(function: Any, argument: Polynomial) -> Any:
    return function.numerator()(argument) / function.denominator()(argument)


class Products:
    """The products of terms of some sequences, over the rational functions of m.

    A variable is an occurrence in the *window* of its sequence and stride: the ``order`` terms
    from the least shift that is used. A product is a sorted tuple of numbers of variables.
    """

    def __init__(
        self, occurrences: Iterable[Occurrence], ring: Any, spend: Callable[[float], None]
    ) -> None:
        self.ring, self.one, self._spend = ring, ring.fraction_field().one(), spend
        self._bases: dict[tuple[Annihilator, int], int] = {}
        for sequence, stride, shift in occurrences:
            if stride:
                self._bases[sequence, stride] = min(
                    shift, self._bases.get((sequence, stride), shift)
                )
        self._variables: list[Occurrence] = []
        self._rows: dict[tuple[Annihilator, int], list[Coordinates]] = {}
        self.following = cache(self._following)

    def starts(self) -> list[int]:
        """Return, for each window, the m from which its recurrence holds."""
        return [-((base - s.since) // stride) for (s, stride), base in self._bases.items()]

    def combination(self, pairs: Iterable[tuple[Any, Coordinates]]) -> Coordinates:
        """Return a linear combination."""
        result: Coordinates = {}
        for weight, vector in pairs:
            if weight:
                size = _size(weight) + max(map(_size, vector.values()), default=0)
                self._spend(len(vector) * (1 + size / 4 + size**2 / 400))
                for key, entry in vector.items():
                    result[key] = result[key] + entry * weight if key in result else entry * weight
        return {key: entry for key, entry in result.items() if entry}

    def _times(self, first: Coordinates, second: Coordinates) -> Coordinates:
        return self.combination(
            (c, {tuple(sorted(key + other)): d for other, d in second.items()})
            for key, c in first.items()
        )

    def _variable(self, occurrence: Occurrence) -> Coordinates:
        if occurrence not in self._variables:
            self._variables.append(occurrence)
        return {(self._variables.index(occurrence),): self.one}

    def _term(self, occurrence: Occurrence) -> Coordinates:
        sequence, stride, shift = occurrence
        if not stride:
            return self._variable(occurrence)
        base, order = self._bases[sequence, stride], sequence.recurrence.order
        rows = self._rows.setdefault((sequence, stride), [])
        while len(rows) < order:
            rows.append(self._variable(Occurrence(sequence, stride, base + len(rows))))
        steps = max(shift - base - len(rows), 0)
        self._spend(steps + steps**2 // 1000)  # the numbers grow with each step
        while len(rows) <= shift - base:
            first = len(rows) - order
            index = stride * self.ring.gen() + base + first
            *others, last = (self.ring(p.list())(index) for p in sequence.recurrence.coefficients)
            weights = (-p / last for p in others)
            rows.append(self.combination(zip(weights, rows[first:], strict=True)))
        return rows[shift - base]

    def product(self, occurrences: Iterable[Occurrence]) -> Coordinates:
        """Write a product of terms in the variables."""
        return reduce(self._times, map(self._term, occurrences), {(): self.one})

    def _following(self, key: tuple[int, ...]) -> Coordinates:
        variables = (self._variables[i] for i in key)
        return self.product(v._replace(shift=v.shift + v.stride) for v in variables)


def annihilator(
    summands: Sequence[Summand],
    since: int,
    field: Field = RATIONALS,
    spend: Callable[[float], None] | None = None,
) -> Annihilator:
    """Return the annihilator of a sequence that is the sum of ``summands`` from ``since`` on.

    The coefficients and the recurrences are over ``field``, or over the rationals. ``spend``
    counts the work. See Lemma "Closure of P-recursive sequences".

    EXAMPLES::

        sage: from sage_precbounds import Recurrence
        sage: from sage_precbounds.definitions.closure import *
        sage: fibonacci = Annihilator.of(Recurrence([1, 1, -1]), 0)
        sage: annihilator([Summand(1, (Occurrence(fibonacci),) * 2)], 0).recurrence
        u(n+3) - 2*u(n+2) - 2*u(n+1) + u(n) = 0
    """
    ring = PolynomialRing(field.ring, "n")
    check_limit("order", max((s.modulus for s in summands), default=1), "the number of classes")
    occurrences = (factor for summand in summands for factor in summand.factors)
    products = Products(occurrences, ring, spend or Effort().spend)
    starts, pairs = products.starts(), []
    for coefficient, factors, modulus, residue in summands:
        weight = ring.fraction_field()(coefficient)
        starts += [pole + 1 for pole in field.integer_roots(weight.denominator())]
        vector = {(modulus, residue, key): c for key, c in products.product(factors).items()}
        pairs.append((weight, vector))
    since = max(
        [since, *(m * modulus for m in starts for modulus in {s.modulus for s in summands})]
    )
    shifts = _shifts(products, products.combination(pairs))
    relation = first_dependence(shifts, ring) if field.is_rational else _relation(products, shifts)
    assert relation is not None
    return Annihilator.of(Recurrence.over(field, relation), since)


def _shifts(products: Products, vector: Coordinates) -> Iterator[Coordinates]:
    """Yield the coordinates of f(n), f(n+1), ..., as functions of n."""
    n = products.ring.gen()
    for order in count():
        check_limit("order", order, "the order of the recurrence")
        yield {
            (modulus, residue, key): _moved(c, (n - residue) / modulus) if modulus > 1 else c
            for (modulus, residue, key), c in vector.items()
        }
        keys = {key for *_, key in vector}
        work = len(keys) ** 2 * max(map(len, keys), default=0) // 3
        check_limit("derivation_work", work, "the work of shifting the products of terms")
        vector = products.combination(
            (c, {(modulus, residue - 1, key): products.one})
            if residue
            else (
                _moved(c, n + 1),
                {(modulus, modulus - 1, new): d for new, d in products.following(key).items()},
            )
            for (modulus, residue, key), c in vector.items()
        )


def _relation(products: Products, vectors: Iterator[Coordinates]) -> list[Polynomial]:
    """Return the first linear dependence over a number field, by elimination."""
    one, reduced = products.one, list[tuple[Any, Coordinates]]()
    while True:
        # The key j, an integer, records the multiple of the j-th vector that a row holds.
        row = {**next(vectors), len(reduced): one}
        for pivot, earlier in reduced:
            if pivot in row:
                row = products.combination([(one, row), (-row[pivot], earlier)])
        pivot = next((key for key in row if isinstance(key, tuple)), None)
        if pivot is None:
            weights = [row.get(j, 0 * one) for j in range(len(reduced) + 1)]
            return over_common_denominator(weights)[0]
        reduced.append((pivot, products.combination([(1 / row[pivot], row)])))


def under_operator(operator: Sequence[Polynomial], right: Annihilator, since: int) -> Annihilator:
    """Return the annihilator of u, if ``sum(operator[i](n) * u(n+i))`` is ``right`` from ``since``.

    The operator is not zero, and is over the field of ``right``.
    """
    outer = right.recurrence
    n = outer.variable
    product = [n.parent().zero()] * (outer.order + len(operator))
    for j, q in enumerate(outer.coefficients):
        for i, p in enumerate(operator):
            product[i + j] += q * n.parent()(p.list())(n + j)
    return Annihilator.of(Recurrence.over(outer.field, product), max(since, right.since))


def partial_sums(sequence: Annihilator) -> Annihilator:
    """Return the annihilator of the sum of the terms of index below n, from any fixed index."""
    one = sequence.recurrence.variable.parent().one()
    return under_operator([-one, one], sequence, sequence.since)


def interlaced(sequences: Sequence[Annihilator], field: Field = RATIONALS) -> Annihilator:
    """Return the annihilator of u, where ``u(q*m + r)`` is the m-th term of the r-th of q."""
    modulus = len(sequences)
    summands = [Summand(1, (Occurrence(s),), modulus, r) for r, s in enumerate(sequences)]
    return annihilator(summands, modulus * min(s.since for s in sequences), field)
