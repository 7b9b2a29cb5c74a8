"""Crossing a long stretch of indices in blocks, each about as long as all that lies before it.

On a block the terms follow a few exponentials times polynomials. See Theorem "Blocks" in
docs/proofs/late.rst.
"""

from __future__ import annotations

import math
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from .._sage import (
    ZZ,
    ComplexBall,
    ComplexBallField,
    Polynomial,
    PolynomialRing,
    RealBall,
    matrix,
    vector,
)
from ..equations.sequence import Component
from ..errors import NotProved
from ..formal.ranking import Ranking
from ..numbers.balls import BALLS, algebraic_ball, largest, log_size
from ..numbers.polynomials import binomials, dot
from ..progress import report
from .interpolant import Interpolants
from .nodes import Nodes

TOO_FAST = "the solutions vary too fast to be followed in blocks"


class Span(NamedTuple):
    """``size`` encloses |u(n)| / (n!^kappa alpha^n) for first <= n < stop."""

    first: int
    stop: int
    size: RealBall


class State(NamedTuple):
    """Normalised terms, and a bound on the images of their errors by the cofactors of the nodes."""

    terms: list[ComplexBall]
    error: RealBall


class BlockMode(NamedTuple):
    """The solutions near the nodes of ``group`` follow base^t times polynomials of a degree."""

    group: list[int]
    base: ComplexBall
    degree: int


def normalised_coefficients(ranking: Ranking, precision: int) -> list[Polynomial]:
    """Return the coefficients of the recurrence of u(n) / (n!^kappa alpha^n), for a whole kappa."""
    recurrence, kappa = ranking.recurrence, ZZ(ranking.circle.kappa)
    ring = PolynomialRing(ComplexBallField(precision), "x")
    alpha, coefficients = algebraic_ball(ranking.circle.alpha, precision), []
    for k, polynomial in enumerate(recurrence.coefficients):
        shifts = range(1, k + 1) if kappa > 0 else range(k + 1, recurrence.order + 1)
        own = ring([recurrence.field.ball(c, precision) for c in polynomial.list()]) * alpha**k
        coefficients.append(math.prod((ring([j, 1]) ** abs(kappa) for j in shifts), start=own))
    return coefficients


class Block:
    """The steps from the window at ``first`` to that at ``stop``, in t = n - centre."""

    def __init__(
        self, coefficients: list[Polynomial], first: int, stop: int, nodes: Nodes, cuts: int
    ) -> None:
        """Bound the coefficients on that many parts. Any nodes, one for each order, are valid."""
        self.first, self.stop, self.centre = first, stop, (first + stop) // 2
        self.half, self.nodes = stop - self.centre, nodes
        self.complexes = complexes = coefficients[0].base_ring()
        moved = coefficients[0].parent()([self.centre, 1])
        self.coefficients = [polynomial(moved) for polynomial in coefficients]
        ends = [complexes(self.half) * (2 * i - cuts) / cuts for i in range(cuts + 1)]
        parts = [a.union(b) for a, b in pairwise(ends)]
        leading = [self.coefficients[-1](part).below_abs() for part in parts]
        if not all(bound > 0 for bound in leading):
            raise NotProved("the last coefficient may vanish")
        self._leading = reduce(RealBall.min, leading)
        images = [
            reduce(lambda total, q: total * node + q, self.coefficients[::-1]) * weight
            for node, weight in zip(nodes.points, nodes.weights, strict=True)
        ]
        excess = largest(
            sum(image(part).above_abs() for image in images) / bound
            for part, bound in zip(parts, leading, strict=True)
        )
        self.top = reduce(RealBall.max, (abs(node) for node in nodes.points))
        #: One step multiplies the bound on the errors by at most this.
        self._rate = self.top + self.top.parent()(excess)
        #: The bits by which the errors may outgrow the solutions.
        self.loss = float((excess / self.top).mid()) * (stop - first) / math.log(2)

    def cross(
        self, states: list[State], weights: list[ComplexBall], modes: list[BlockMode], spans: int
    ) -> tuple[list[State], list[Span]]:
        """Return the states at ``stop``, and bound the sum of the solutions with these weights."""
        complexes, length = self.complexes, self.stop - self.first
        fits = [Interpolants(self.coefficients, base, len(g), degree) for g, base, degree in modes]
        count = max(fit.degree for fit in fits) + max(q.degree() for q in self.coefficients) + 1
        near, far = (binomials(complexes(n - self.centre), count) for n in (self.first, self.stop))
        peaks = [ball.above_abs() for ball in binomials(complexes(-self.half), count)]
        cofactors = matrix(complexes, self.nodes.cofactors)
        # This matrix turns a window into the combination of the interpolants that fits it.
        fitting = cofactors.matrix_from_rows([j for mode in modes for j in mode.group])
        columns = [fit.window(series, near) for fit in fits for series in fit.basis]
        square = (fitting * matrix(complexes, columns).transpose()).apply_map(ComplexBall.squash)
        try:
            fitting = ~square * fitting
        except ZeroDivisionError:
            raise NotProved(TOO_FAST) from None
        rate = self._rate.max(*(abs(fit.base) for fit in fits))
        later, totals = [], [[complexes.zero()] * (fit.degree + 1) for fit in fits]
        worst = BALLS.zero()
        for state, weight in zip(states, weights, strict=True):
            mismatch = vector(complexes, state.terms)
            amounts = iter((fitting * mismatch).list())
            ends, residual = mismatch * 0, BALLS.zero()
            for fit, total in zip(fits, totals, strict=True):
                own = [next(amounts).squash() for _ in fit.basis]
                series = [dot(own, a).squash() for a in zip(*fit.basis, strict=True)]
                mismatch -= vector(complexes, fit.window(series, near))
                ends += vector(complexes, fit.window(series, far)) * fit.base**length
                residual += fit.residual(series, peaks)
                total[:] = [old + weight * new for old, new in zip(total, series, strict=True)]
            error = state.error + largest(image.above_abs() for image in cofactors * mismatch)
            error += residual * length / (self._leading * rate)
            later.append(State(ends.list(), error * rate**length))
            worst += weight.above_abs() * error * (rate**length).max(1)
        return later, self._spans(fits, totals, peaks, worst * self.nodes.spread(0), spans)

    def _polynomial(self, series: list[ComplexBall], peaks: list[RealBall]) -> Polynomial:
        """Enclose a Newton series on the block, by a short polynomial in t."""
        ring = PolynomialRing(ComplexBallField(192), "x")
        sizes = [BALLS(a.above_abs() * peak) for a, peak in zip(series, peaks, strict=False)]
        tail, negligible = BALLS.zero(), sizes[0] >> 30
        while len(sizes) > 1 and tail + sizes[-1] < negligible:
            tail += sizes.pop()
        polynomial, complexes = ring.zero(), ring.base_ring()
        for i in reversed(range(len(sizes))):
            polynomial = polynomial * ring([-i, 1]) * ~complexes(i + 1) + complexes(series[i])
        return polynomial + complexes(0).add_error(1) * tail

    def _spans(
        self,
        fits: list[Interpolants],
        totals: list[list[ComplexBall]],
        peaks: list[RealBall],
        error: RealBall,
        count: int,
    ) -> list[Span]:
        """Enclose the modulus of the sum of the modes, plus an error (Lemma "Spans")."""
        polynomials = [self._polynomial(series, peaks) for series in totals]
        ring, length = polynomials[0].parent(), self.stop - self.first
        cuts = sorted({self.first + length * i // count for i in range(count + 1)})
        spans, either = [], BALLS(0).add_error(1)
        for first, stop in pairwise(cuts):
            middle, sizes = (first + stop) // 2, []
            for fit, polynomial in zip(fits, polynomials, strict=True):
                value, *rest = polynomial(ring([middle - self.centre, stop - middle])).list() or [0]
                size = BALLS(abs(value)) + either * BALLS(sum(c.above_abs() for c in rest))
                ends = [BALLS(abs(fit.base) ** (n - self.first)) for n in (first, stop)]
                sizes.append(size * ends[0].union(ends[1]))
            sizes.sort(key=log_size)
            others = sum((size.above_abs() for size in sizes[:-1]), BALLS(error))
            spans.append(Span(first, stop, abs(sizes[-1] + either * others)))
        return spans


def cross(
    ranking: Ranking, given: list[Component], blocks: dict[Block, list[BlockMode]], count: int
) -> tuple[list[Span], list[Component]]:
    """Carry a window through consecutive blocks, each with any modes (Theorem "Blocks").

    Return bounds on the terms on the way, in ``count`` spans for each block, and the last window.
    """
    earliest, latest = next(iter(blocks)), next(reversed(blocks))
    complexes, order = earliest.complexes, ranking.recurrence.order

    def scaled(terms: list[ComplexBall], first: int, sign: int) -> list[ComplexBall]:
        """Multiply a window by n!^kappa alpha^n, or divide it."""
        scales = ranking.circle.scale.values(
            range(first, first + len(terms)), complexes.precision()
        )
        return [complexes(term) * scale**sign for term, scale in zip(terms, scales, strict=True)]

    weights = [weight for weight, _ in given]
    states = [State(scaled(terms, earliest.first, -1), BALLS.zero()) for _, terms in given]
    nodes, spans = earliest.nodes, []
    for block, modes in blocks.items():
        report(f"reaching n = {latest.stop}: at {block.first}")
        change, nodes = nodes.change(block.nodes), block.nodes
        states = [State(state.terms, state.error * change) for state in states]
        states, found = block.cross(states, list(map(complexes, weights)), modes, count)
        spans += found
    disks = [complexes(0).add_error(1) * complexes(nodes.spread(k)) for k in range(order)]
    window = []
    for weight, (terms, error) in zip(weights, states, strict=True):
        balls = [term + disk * complexes(error) for term, disk in zip(terms, disks, strict=True)]
        window.append((weight, scaled(balls, latest.stop, 1)))
    return spans, window
