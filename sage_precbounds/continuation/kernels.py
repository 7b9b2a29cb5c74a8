"""Three ways to run a recurrence and add up its terms, for several solutions at once.

The terms are ``Y(n) * step^n``. A *window* lists the last ``order`` of them, oldest first, each
by its powers of log. The *moments* are the sums of ``binomial(n, i) * Y(n) * step^n``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from operator import lshift, mul, neg
from typing import Any

from .._sage import ZZ, ComplexBall, ComplexBallField, RealBall
from ..equations.splitting import Blocks, Product, gaussian_rows
from ..numbers.balls import BALLS
from ..numbers.polynomials import dot, falling
from .arithmetic import Pair, complexes, jet_ring, log2, padded, taylor_shift
from .local import INTEGRAL, IntegerSystem, Local, taylor

#: The most terms that are kept at once.
_BATCH = 256
#: From this many products a term, solutions are packed together, with room to grow by some bits.
_PACKED_PRODUCTS, _SPARE_BITS = 48, 48
#: Past this many bits, the precision of the terms falls with them, in so many stages.
_STAGED_BITS, _STAGES = 8000, 8


@lru_cache(maxsize=32)
def _weights(count: int) -> list[Any]:
    return [falling(INTEGRAL.gen(), i) for i in range(count)]


class Kernel(ABC):
    """The terms of some solutions, from their windows on."""

    rounded_from = 0

    @abstractmethod
    def advance(self, first: int, stop: int) -> None:
        """Compute and add the terms of these indices, which are the next ones."""

    @abstractmethod
    def windows(self) -> list[list[ComplexBall]]:
        """For each solution, return balls whose moduli add up to at least those of its window."""

    @abstractmethod
    def moments(self) -> list[list[ComplexBall]]:
        """Enclose the moments of the terms computed, for each solution: by i, then by log."""

    def defect(self) -> RealBall:
        """Bound the amount by which each term from ``rounded_from`` on misses the recurrence."""
        return BALLS.zero()


def _embedded(
    basis: Sequence[ComplexBall], values: Sequence[Any], unit: ComplexBall
) -> list[ComplexBall]:
    """Enclose the numbers with these coordinates in a basis that starts with 1, times ``unit``."""
    ring, width = unit.parent(), len(basis)
    if width == 1:
        return [ring(value) * unit for value in values]
    basis, balls = [b * unit for b in basis], list(map(ring, values))
    return [
        sum(map(mul, basis, balls[i : i + width]), ring.zero()) for i in range(0, len(balls), width)
    ]


def _binomial(sums: list[ComplexBall], count: int) -> list[ComplexBall]:
    """Divide the sums that are weighted by n(n-1)...(n-i+1) by i!."""
    logs = len(sums) // count
    return [x / ZZ(k // logs).factorial() if k >= 2 * logs else x for k, x in enumerate(sums)]


class FixedPoint(Kernel):
    """One term at a time, in integers that count units of at most 2^-bits.

    The first terms, of the indices ``exact``, are whole numbers of units.
    """

    def __init__(
        self,
        system: IntegerSystem,
        windows: Sequence[Sequence[Pair]],
        count: int,
        bits: int,
        exact: range,
    ) -> None:
        self._system, self._count, self._bits = system, count, bits
        self._states, self._scales, self.rounded_from = [], [], exact.stop
        divisors = abs(ZZ.prod(map(system.leading, map(ZZ, exact))))
        for window in windows:
            integers, denominator = system.coordinates(window)
            factor = divisors << max(bits + 1 - (denominator * divisors).nbits(), 0)
            self._states.append([x * factor for x in integers])
            self._scales.append(denominator * factor)
        self._sums = [[ZZ.zero()] * (count * len(system.rows)) for _ in windows]

    def advance(self, first: int, stop: int) -> None:
        rows, zero = self._system.rows, ZZ.zero()
        width, size = len(rows), len(rows[0])
        is_packed = len(self._states) > 2 and size * len(self._states) >= _PACKED_PRODUCTS
        for start in range(first, stop, _BATCH):
            indices = list(map(ZZ, range(start, min(start + _BATCH, stop))))
            divisors = list(map(self._system.leading, indices))
            tables = _tables(rows, indices)
            weights = [list(map(weight, indices)) for weight in _weights(self._count)[1:]]
            if not (is_packed and self._run_packed(divisors, tables, max(map(abs, indices)))):
                self._run(divisors, tables)
            for terms, sums in zip(self._states, self._sums, strict=True):
                for k in range(width):
                    new = terms[size + k :: width]
                    sums[k] += sum(new, zero)
                    for i, weight in enumerate(weights, 1):
                        sums[i * width + k] += sum(map(mul, weight, new), zero)
                del terms[:-size]

    def _run(self, divisors: list[Any], tables: list[Any]) -> None:
        size, zero = len(self._states[0]), ZZ.zero()
        for terms in self._states:
            append = terms.append
            if len(tables) == 1:
                for row, divisor in zip(tables[0], divisors, strict=True):
                    append(sum(map(mul, row, terms[-size:]), zero) // divisor)
            else:
                for divisor, *block in zip(divisors, *tables, strict=True):
                    window = terms[-size:]
                    for row in block:
                        append(sum(map(mul, row, window), zero) // divisor)

    def _run_packed(self, divisors: list[Any], tables: list[Any], last: Any) -> bool:
        """Find the same terms with one product for all solutions, as digits of one integer.

        If a term outgrows its digit, nothing is changed and the result is ``False``.
        """
        states, size, zero = self._states, len(self._states[0]), ZZ.zero()
        room = max(x.nbits() for terms in states for x in terms) + _SPARE_BITS
        digit = room + self._ceiling(last).nbits() + 1
        base, shifts = ZZ.one() << digit, range(0, digit * len(states), digit)
        half, mask = base >> 1, base - 1
        bias = sum(half << shift for shift in shifts)
        packed = [sum(map(lshift, column, shifts), zero) for column in zip(*states, strict=True)]
        found = []
        for divisor, *block in zip(divisors, *tables, strict=True):
            window = packed[-size:]
            for row in block:
                total = sum(map(mul, row, window), bias)
                new = [((total >> shift & mask) - half) // divisor for shift in shifts]
                packed.append(sum(map(lshift, new, shifts), zero))
                found.append(new)
        if max(map(abs, chain.from_iterable(found))).nbits() > room:
            return False
        for terms, column in zip(states, zip(*found, strict=True), strict=True):
            terms += column
        return True

    @cached_property
    def _ceiling(self) -> Any:
        """A polynomial that bounds the sum of the moduli in any row, up to each index."""
        entries = (p for row in self._system.rows for p in row)
        return INTEGRAL.sum(INTEGRAL(list(map(abs, p.list()))) for p in entries)

    def _enclosed(self, columns: list[list[Any]], least: int) -> list[list[ComplexBall]]:
        ring = complexes(max(least, *(x.nbits() + 32 for column in columns for x in column)))
        return [
            _embedded(self._system.basis(ring), column, ~ring(scale))
            for column, scale in zip(columns, self._scales, strict=True)
        ]

    def windows(self) -> list[list[ComplexBall]]:
        if self._system.is_plain:
            ring = complexes(64)
            pairs = zip(self._states, self._scales, strict=True)
            return [[ring(sum(map(abs, state))) / ring(scale)] for state, scale in pairs]
        return self._enclosed(self._states, 64)

    def moments(self) -> list[list[ComplexBall]]:
        return [_binomial(sums, self._count) for sums in self._enclosed(self._sums, self._bits)]

    def defect(self) -> RealBall:
        return BALLS(sum(map(abs, self._system.basis(complexes(64))))) >> self._bits


def _tables(rows: list[list[Any]], indices: list[Any]) -> list[list[tuple[Any, ...]]]:
    """Return each row at each index. A polynomial that comes twice is evaluated once."""
    known: dict[Any, list[Any]] = {}

    def values(polynomial: Any) -> Any:
        if polynomial.degree() < 1:
            return [polynomial[0]] * len(indices)
        if len(rows) == 1:
            return map(polynomial, indices)
        if polynomial not in known:
            other = known.get(-polynomial)
            known[polynomial] = list(map(neg, other) if other else map(polynomial, indices))
        return known[polynomial]

    return [list(zip(*map(values, row), strict=True)) for row in rows]


class Splitting(Kernel):
    """Exact products of steps, applied to balls whose precision falls with the terms.

    Each product is about as long as that precision.
    """

    def __init__(
        self,
        system: IntegerSystem,
        windows: Sequence[Sequence[Pair]],
        count: int,
        bits: int,
        expected: int,
    ) -> None:
        self._system, self._count, self._ring = system, count, complexes(bits)
        self._blocks = Blocks(
            system.rows, system.leading, _weights(count), expected, system.is_complex
        )
        columns, denominators = zip(*map(system.coordinates, windows), strict=True)
        rows = list(map(list, zip(*columns, strict=True)))
        rows = gaussian_rows(rows) if system.is_complex else rows
        self._denominators = list(map(self._ring, denominators))
        enclose = self._encloser(self._ring)
        #: For each solution: its window times ``_scale``, and its sums, times its denominator.
        self._states = [list(map(enclose, column)) for column in zip(*rows, strict=True)]
        self._sums = [[0] * (count * len(system.rows) >> system.is_complex) for _ in windows]
        self._scale = self._ring.base_ring().one()
        self._working, self._length = self._ring, 4 * self._blocks.span

    def _encloser(self, ring: ComplexBallField) -> Callable[[Any], Any]:
        return (lambda x: ring(*x.list())) if self._system.is_complex else ring.base_ring()

    def _apply(self, exact: Product) -> None:
        enclose, reals = self._encloser(self._working), self._working.base_ring()
        rows, weighted = ([list(map(enclose, row)) for row in part] for part in exact[:2])
        self._scale = reals(self._scale) * reals(exact.scale)
        inverse, whole = ~self._scale, self._ring
        whole = whole if self._system.is_complex else whole.base_ring()
        for state, sums in zip(self._states, self._sums, strict=True):
            for i, row in enumerate(weighted):
                sums[i] += whole(dot(row, state) * inverse)
            state[:] = [dot(row, state) for row in rows]

    def _lower_precision(self) -> None:
        """Drop the bits by which the terms have fallen, in a few stages."""
        pairs = zip(self._states, self._denominators, strict=True)
        size = max(log2(sum(x.above_abs() for x in state)) - log2(d) for state, d in pairs)
        bits, fallen = self._ring.precision(), max(log2(self._scale) - size, 0)
        stage = min(fallen * _STAGES // bits, _STAGES - 1)
        self._working = complexes(bits - stage * bits // _STAGES)

    def advance(self, first: int, stop: int) -> None:
        span = self._blocks.span
        while first < stop:
            end = min(first + self._length, stop)
            exact = self._blocks.product(first, end)
            self._apply(exact)
            if self._ring.precision() > _STAGED_BITS:
                self._lower_precision()
            last = exact.rows[-1]
            last = [x[0].numerator() for x in last] if self._system.is_complex else last
            size = max(x.nbits() for x in [exact.scale, *last])
            length = (end - first) * self._working.precision() // size
            self._length, first = span * max(length // span, 4), end

    def _enclosed(self, columns: list[list[Any]], unit: ComplexBall) -> list[list[ComplexBall]]:
        ring = unit.parent()
        basis = self._system.basis(ring)[:: 1 + self._system.is_complex]
        return [
            _embedded(basis, column, unit / ring(denominator))
            for column, denominator in zip(columns, self._denominators, strict=True)
        ]

    def windows(self) -> list[list[ComplexBall]]:
        ring = complexes(64) if self._system.is_plain else self._ring
        return self._enclosed(self._states, ~ring(self._scale))

    def moments(self) -> list[list[ComplexBall]]:
        return [_binomial(s, self._count) for s in self._enclosed(self._sums, self._ring.one())]


class Floating(Kernel):
    """One term at a time in balls, for a field of high degree or a point that is a ball.

    ``point(ring)`` encloses some t with |t| <= 1. The moments are the Taylor coefficients at t
    of the sum of the terms times t^n. The terms from ``rounded_from`` on, if that is given, are
    replaced by their centres, so that radii do not pile up.
    """

    def __init__(
        self,
        local: Local,
        step: Pair,
        windows: Sequence[Sequence[Pair]],
        count: int,
        bits: int,
        point: Callable[[ComplexBallField], ComplexBall],
        rounded_from: int | None = None,
    ) -> None:
        jets = self._jets = jet_ring(bits)
        ring, numbers = jets.base_ring(), local.numbers
        self._count, self._logs, self._point = count, local.logs, point(ring)
        self._size, length = local.order * local.logs, numbers.ball(step, ring)
        terms = [jets(term) * length**j for j, term in enumerate(local.enclosed(ring))]
        #: The Taylor coefficients of P_0, and of each step^j P_j, oldest term first.
        self._leading, *blocks = (taylor(term, local.logs) for term in terms)
        self._blocks = list(zip(*blocks[::-1], strict=True))
        self._terms = [[numbers.ball(x, ring) for x in window] for window in windows]
        self._first: int | None = None
        self._is_rounded, self.rounded_from = rounded_from is not None, rounded_from or 0
        self._defect = BALLS.zero()

    def advance(self, first: int, stop: int) -> None:
        ring, logs, size = self._jets.base_ring(), self._logs, self._size
        zero = ring.zero()
        self._first = first if self._first is None else self._first
        for n in range(first, stop):
            index = ring(n)
            leading = [polynomial(index) for polynomial in self._leading]
            rows = [[polynomial(index) for polynomial in block] for block in self._blocks]
            for terms in self._terms:
                window, new = [terms[k - size :: logs] for k in range(logs)], [zero] * logs
                for k in reversed(range(logs)):
                    total = sum(map(mul, leading[1:], new[k + 1 :]), zero)
                    for row, earlier in zip(rows, window[k:], strict=False):
                        total = sum(map(mul, row, earlier), total)
                    new[k] = -total / leading[0]
                if self._is_rounded and n >= self.rounded_from:
                    for term in new:
                        self._defect = self._defect.max(BALLS((term - term.squash()).above_abs()))
                    new = [term.squash() for term in new]
                terms += new

    def defect(self) -> RealBall:
        return self._defect

    def windows(self) -> list[list[ComplexBall]]:
        return [terms[-self._size :] for terms in self._terms]

    def moments(self) -> list[list[ComplexBall]]:
        jets, count, logs, result = self._jets, self._count, self._logs, []
        power = jets([self._point, 1])._power_trunc(self._first, count)
        for terms in self._terms:
            series = [jets(terms[self._size + k :: logs]) for k in range(logs)]
            shifted = [
                taylor_shift(p, self._point, count)._mul_trunc_(power, count) for p in series
            ]
            result.append(
                [x for row in zip(*(padded(p, count) for p in shifted), strict=True) for x in row]
            )
        return result
