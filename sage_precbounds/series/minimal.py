"""The least truncation order at one point, from the terms themselves.

A bound gives a *safe* order, from which every tail is within eps. The tails below it are then
enclosed, from the last one down: see Lemma "Least order" of docs/proofs/series.rst.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from .._sage import ZZ, ComplexBall, ComplexBallField, RealBall, RealBallField
from ..continuation.accuracy import Goal
from ..continuation.arithmetic import log2
from ..continuation.origin import Series
from ..continuation.values import Evaluation
from ..continuation.vertex import Vertex
from ..equations.sequence import PRecursiveSequence
from ..equations.unrolling import Ball
from ..errors import InputError, NotProved
from ..limits import check_limit, current_limits
from ..numbers.polynomials import falling
from ..numbers.values import Value
from ..upper.shapes.proofs import SeriesProof
from .cancelling import PointTails
from .disk import Disk
from .points import as_rational
from .summation import Bounds, GrowingSeries
from .tails import Tails, check_derivative
from .terms import Terms
from .ties import exact_tail
from .tolerance import read_tolerance

#: The tails are enclosed within eps / 2^margin: first, and again while one is too close to eps.
_FIRST_MARGIN, _LATER_MARGINS = 24, (64, 256)
#: Terms past the safe order are listed if they are at most that many and this many more.
_NEAR = 2000
#: With balls for inputs, so many times more are listed.
_FAR_FACTOR = 64


class _Range(NamedTuple):
    """The least order is at least ``low``, and ``safe`` is a valid order."""

    low: int
    safe: int


def _weighted_powers(z: Ball, derivative: int, indices: range) -> Iterator[Ball]:
    """Yield k(k-1)...(k-j+1) z^(k-j) for indices k >= j, going up or down.

    A running product would widen complex balls exponentially, so it starts afresh often.
    """
    block = 32
    small = [z**i for i in range(min(block, max(indices.start, indices.stop) + 1))]
    large = lru_cache(maxsize=1)(lambda count: z ** (block * count))
    for k in indices:
        count, rest = divmod(k - derivative, block)
        yield large(count) * small[rest] * falling(k, derivative)


class _Search:
    """The tails of a derivative of a series at one point, against eps."""

    def __init__(
        self,
        sequence: PRecursiveSequence,
        proof: SeriesProof,
        z: Value,
        eps: Value,
        derivative: int,
    ) -> None:
        self.sequence, self.proof, self.z, self.eps = sequence, proof, z, eps
        self.derivative, self.tolerance = derivative, read_tolerance(eps)
        self.first = max(sequence.offset, derivative)
        self.is_narrow = sequence.is_refinable and (z.is_refinable or as_rational(z) is not None)
        check_derivative(derivative)
        disk, self.tails = Disk(proof.cover.envelope, z), None
        self.terms = [
            Terms(cover.envelope, disk, derivative)
            for cover in proof.covers
            if cover.envelope.constant and not disk.is_zero
        ]
        if not disk.on_circle or any(terms.is_summable_on_circle for terms in self.terms):
            self.tails = Tails(proof.covers, z, derivative)

    def safe_order(self) -> int:
        """Return the best order that the bounds give, on the disk or at the point."""
        order = self.tails.order(self.tolerance) if self.tails else None
        series = Series(self.sequence)
        if (order is None or order > _NEAR) and series.is_regular and self.terms:
            order = PointTails(series, self.terms[-1], self.z).order(self.tolerance, order)
        if order is None:
            raise self.terms[0].divergence()
        return order

    def _whole_minus_head(self, stop: int, error: RealBall) -> ComplexBall:
        """Enclose the tail from ``stop`` as the sum of the series, less the terms before it."""
        evaluation = Evaluation([Vertex(Value()), Vertex(self.z)], self.derivative, Goal(error))
        bounds = Bounds(lambda: self.proof, lambda: False)
        whole = GrowingSeries(self.sequence, evaluation, bounds).summed()
        bits = max(log2(whole), 0) - log2(error) + 2 * stop.bit_length() + 32
        while True:
            indices = range(self.first, stop)
            powers = _weighted_powers(self.z.ball(bits), self.derivative, indices)
            terms = self.sequence.balls(stop, bits)[self.first - self.sequence.offset :]
            tail = ComplexBallField(bits)(whole) - sum(map(mul, powers, terms))
            if not self.is_narrow or (tail - tail.squash()).above_abs() < 4 * error:
                return tail
            bits *= 2

    def _far_tail(self, safe: int, margin: int, ring: ComplexBallField) -> tuple[int, Ball]:
        """Return an index from ``safe`` on, and its tail to within about eps / 2^margin."""
        error, most = self.tolerance >> margin, 2 * safe + _NEAR
        if self.tails is None or self.tails.order(error) > most:
            with suppress(InputError, NotProved):
                return safe, ring(self._whole_minus_head(safe, error))
            most = min(_FAR_FACTOR * most, current_limits().terms)
        while self.tails is not None and error < self.tolerance:
            stop = max(self.tails.order(error), safe)
            if stop <= most:
                return stop, ring(*[RealBallField(ring.precision()).zero().add_error(error)] * 2)
            error <<= 3
        raise NotProved(
            f"the least order is between 0 and {safe}, but the series converges too slowly here "
            "to decide it within the limit on terms; use minimal=False, give exact values, or "
            "call inside `with raised_limits(terms=...)`"
        )

    def _exact_excess(self, n: int) -> int | None:
        """Return the sign of |tail from n| - eps, for the series whose tails are known exactly."""
        limit = as_rational(self.eps)
        tail = None if limit is None else exact_tail(self.sequence, self.z, self.derivative, n)
        return None if tail is None else int(ZZ((abs(tail) - limit).sign()))

    def scan(self, safe: int, margin: int) -> _Range:
        """Go down from a safe order, to the first tail that is proved to be past eps."""
        offset, bits = self.sequence.offset, 64 + margin + 2 * (2 * safe + _NEAR).bit_length()
        stop, rest = self._far_tail(safe, margin, ComplexBallField(bits))
        strands = self.sequence.strands(max(stop, offset), bits - 32)
        sums = [rest.parent().zero()] * len(strands)
        limit, undecided = self.eps.ball(bits).real(), []
        indices = range(stop - 1, self.first - 1, -1)
        powers = _weighted_powers(self.z.ball(bits), self.derivative, indices)
        for k, power in zip(indices, powers, strict=True):
            sums = [
                s + power * terms[k - offset] for s, (_, terms) in zip(sums, strands, strict=True)
            ]
            if k >= safe:
                continue
            size = sum((w * s for s, (w, _) in zip(sums, strands, strict=True)), rest).abs()
            if size <= limit:
                continue
            excess = (
                1 if size > limit else self._exact_excess(k) if margin > _FIRST_MARGIN else None
            )
            if excess is None:
                undecided.append(k)
            elif excess > 0:
                return _Range(k + 1, max([k, *undecided]) + 1)
        return _Range(0, max(undecided, default=-1) + 1)


def minimal_order(
    sequence: PRecursiveSequence, proof: SeriesProof, z: Value, eps: Value, derivative: int
) -> int:
    """Return the least N such that every tail at z from an index n >= N is within eps.

    A tail that cannot be told from eps, because of a tie or of wide inputs, counts as past it.
    """
    search = _Search(sequence, proof, z, eps, derivative)
    safe = search.safe_order()
    check_limit("terms", safe, "the number of terms that minimal=True has to compute")
    found = search.scan(safe, _FIRST_MARGIN) if safe else _Range(0, 0)
    for margin in _LATER_MARGINS if search.is_narrow else ():
        if found.low < found.safe:
            with suppress(NotProved):
                found = search.scan(found.safe, margin)
    return found.safe
