"""The least truncation order at one point, from the terms themselves.

A bound gives a *safe* order, from which every tail is within eps. The tails below it are then
enclosed, from the last one down. In Lemma "Least order" of docs/proofs/series.rst, N is ``safe``,
M is ``stop``, delta is ``error``, and [a + 1, b] is a ``_Range``.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from .._sage import ComplexBall, ComplexBallField, Rational, RealBall, RealBallField
from ..continuation.accuracy import Goal
from ..continuation.arithmetic import log2
from ..continuation.origin import Series
from ..continuation.setbacks import reported
from ..continuation.values import Evaluation
from ..continuation.vertex import ORIGIN, Vertex
from ..equations.sequence import PRecursiveSequence
from ..equations.unrolling import Ball
from ..errors import InputError, NotProved
from ..limits import check_limit, current_limits
from ..numbers.polynomials import falling
from ..numbers.precision import precisions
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
#: This many terms cost less than a better bound, or than the sum of the whole series.
_FEW_TERMS = 2000
#: Where that sum fails, this many times more terms are listed.
_FALLBACK_FACTOR = 64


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


class _OrderSearch:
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
        #: Whether more precision gives narrower tails.
        self.is_narrow = sequence.is_refinable and (z.is_refinable or as_rational(z) is not None)
        check_derivative(derivative)
        disk = Disk(proof.cover.envelope, z).inside()
        self.terms = [
            Terms(cover.envelope, disk, derivative)
            for cover in proof.covers
            if cover.envelope.constant and not disk.is_zero
        ]
        is_summable = not disk.on_circle or any(t.is_summable_on_circle for t in self.terms)
        #: The bounds on the whole disk, which a series that converges conditionally lacks.
        self.tails = Tails(proof.covers, z, derivative) if is_summable else None

    def safe_order(self) -> int:
        """Return the best order that the bounds give, on the disk or at the point."""
        order = self.tails.order(self.tolerance) if self.tails else None
        series = Series(self.sequence)
        if (order is None or order > _FEW_TERMS) and series.is_regular and self.terms:
            order = PointTails(series, self.terms[-1], self.z).order(self.tolerance, order)
        if order is None:
            raise self.terms[0].divergence()
        return order

    def _whole_minus_head(self, stop: int, error: RealBall) -> ComplexBall:
        """Enclose the tail from ``stop`` as the sum of the series, less the terms before it."""
        evaluation = Evaluation([ORIGIN, Vertex(self.z)], self.derivative, Goal(error))
        bounds = Bounds(lambda: self.proof, lambda: False)
        with reported():
            whole = GrowingSeries(self.sequence, evaluation, bounds).summed()
        for bits in precisions(
            max(max(log2(whole), 0) - log2(error), 0) + 2 * stop.bit_length() + 32
        ):
            indices = range(self.first, stop)
            powers = _weighted_powers(self.z.ball(bits), self.derivative, indices)
            terms = self.sequence.balls(stop, bits)[self.first - self.sequence.offset :]
            tail = ComplexBallField(bits)(whole) - sum(map(mul, powers, terms))
            if not self.is_narrow or (tail - tail.squash()).above_abs() < 4 * error:
                break
        return tail

    def _far_tail(self, safe: int, error: RealBall, ring: ComplexBallField) -> tuple[int, Ball]:
        """Return an index from ``safe`` on, and enclose its tail, within ``error`` if possible."""
        most = 2 * safe + _FEW_TERMS
        if self.tails is None or self.tails.order(error) > most:
            with suppress(InputError, NotProved):
                return safe, ring(self._whole_minus_head(safe, error))
            most = min(_FALLBACK_FACTOR * most, current_limits().terms)
        # Go to where the bound is below the error; if that is too far, accept a larger error.
        while self.tails is not None and error < self.tolerance:
            stop = max(self.tails.order(error), safe)
            if stop <= most:
                part = RealBallField(ring.precision()).zero().add_error(error)
                return stop, ring(part, part)
            error *= 8
        raise NotProved(
            f"the least order is between 0 and {safe}, but the series converges too slowly here "
            "to decide it within the limit on terms; use minimal=False, give exact values, or "
            "call inside `with raised_limits(terms=...)`"
        )

    def _sizes(self, safe: int, error: RealBall, bits: int) -> Iterator[tuple[int, RealBall]]:
        """Yield each index below ``safe``, going down, with the modulus of its tail.

        Each component is added up apart, so that the radius of its weight counts once.
        """
        offset = self.sequence.offset
        stop, far = self._far_tail(safe, error, ComplexBallField(bits))
        components = self.sequence.components(max(stop, offset), bits)
        weights, sums = (
            [weight for weight, _ in components],
            [far.parent().zero()] * len(components),
        )
        indices = range(stop - 1, self.first - 1, -1)
        powers = _weighted_powers(self.z.ball(bits), self.derivative, indices)
        for n, power in zip(indices, powers, strict=True):
            for i, (_, terms) in enumerate(components):
                sums[i] += power * terms[n - offset]
            if n < safe:
                yield n, sum(map(mul, weights, sums), far).abs()

    def _exact_comparison(self, n: int) -> tuple[Rational, Rational] | None:
        """Return the modulus of the tail from n, and eps, if both are known as rationals."""
        eps = as_rational(self.eps)
        tail = None if eps is None else exact_tail(self.sequence, self.z, self.derivative, n)
        return None if tail is None else (abs(tail), eps)

    def scan(self, safe: int, margin: int) -> _Range:
        """Go down from a safe order, to the first tail that is proved to be past eps."""
        # Twice the length of the number of terms pays for the rounding errors of their sum.
        bits = 64 + margin + 2 * (2 * safe + _FEW_TERMS).bit_length()
        eps_ball, least_safe = self.eps.ball(bits).real(), 0
        for n, ball in self._sizes(safe, self.tolerance >> margin, bits):
            size, eps = ball, eps_ball
            if margin > _FIRST_MARGIN and size.overlaps(eps):
                size, eps = self._exact_comparison(n) or (size, eps)
            if not size <= eps:
                least_safe = max(least_safe, n + 1)
            if size > eps:
                return _Range(n + 1, least_safe)
        return _Range(0, least_safe)


def minimal_order(
    sequence: PRecursiveSequence, proof: SeriesProof, z: Value, eps: Value, derivative: int
) -> int:
    """Return the least N such that every tail at z from an index n >= N is within eps.

    A tail that cannot be told from eps, because of a tie or of wide inputs, counts as past it.
    """
    search = _OrderSearch(sequence, proof, z, eps, derivative)
    safe = search.safe_order()
    check_limit("terms", safe, "the number of terms that minimal=True has to compute")
    found = search.scan(safe, _FIRST_MARGIN) if safe else _Range(0, 0)
    for margin in _LATER_MARGINS if search.is_narrow else ():
        if found.low < found.safe:
            with suppress(NotProved):
                found = search.scan(found.safe, margin)
    return found.safe
