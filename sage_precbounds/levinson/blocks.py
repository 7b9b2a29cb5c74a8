"""Crossing a long stretch of indices in blocks, each about as long as all that lies before it.

On a block the terms follow a few exponentials times polynomials. See Theorem "Blocks" in
docs/proofs/late.rst.
"""

from __future__ import annotations

import math
from functools import reduce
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
from ..numbers.balls import BALLS, algebraic_ball, clusters, largest, log_size
from ..numbers.polynomials import binomials, dot
from ..progress import report
from .interpolant import Interpolants
from .nodes import Nodes

TOO_FAST = "the solutions vary too fast to be followed in blocks"
#: A block is cut in this many parts to bound the coefficients, and to bound the terms.
_CUTS, _SPANS = 8, 32
#: So many bits may be lost even where the roots do not move.
_SMALL_LOSS = 2
_LOG_2 = math.log(2)


class Span(NamedTuple):
    """``size`` encloses |u(n)| / (n!^kappa alpha^n) for first <= n < stop."""

    first: int
    stop: int
    size: RealBall


class State(NamedTuple):
    """Normalised terms, and a bound on the images of their errors by the cofactors of the nodes."""

    terms: list[ComplexBall]
    error: RealBall


class _Mode(NamedTuple):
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


def guessed_roots(coefficients: list[ComplexBall], bits: int) -> list[ComplexBall]:
    """Guess the roots of a polynomial, from that many bits of its coefficients."""
    short = [ComplexBallField(bits)(c).mid() for c in coefficients]
    floats = short[0].parent()
    found = PolynomialRing(floats, "x")(short).__pari__().polroots(precision=bits)
    return [coefficients[0].parent()(floats(root)) for root in found]


class Block:
    """The steps from the window at ``first`` to that at ``stop``, in t = n - centre."""

    def __init__(self, coefficients: list[Polynomial], first: int, stop: int, cluster: int) -> None:
        """``cluster`` is the largest number of roots that may be as near as 1/n to each other."""
        self.first, self.stop, self.centre = first, stop, (first + stop) // 2
        self.half = stop - self.centre
        self.complexes = complexes = coefficients[0].base_ring()
        moved = coefficients[0].parent()([self.centre, 1])
        self.coefficients = [polynomial(moved) for polynomial in coefficients]
        cuts = [complexes(self.half) * (2 * i - _CUTS) / _CUTS for i in range(_CUTS + 1)]
        parts = [a.union(b) for a, b in zip(cuts, cuts[1:], strict=False)]
        leading = [self.coefficients[-1](part).below_abs() for part in parts]
        if not all(bound > 0 for bound in leading):
            raise NotProved("the last coefficient may vanish")
        self._leading = reduce(RealBall.min, leading)

        bits = 40 + cluster * stop.bit_length()
        frozen = guessed_roots([q[0] for q in self.coefficients], bits)
        self.nodes = nodes = Nodes(frozen, lambda _: 0.5 / self.centre)
        images = [
            reduce(lambda total, q: total * node + q, self.coefficients[::-1]) * weight
            for node, weight in zip(nodes.points, nodes.weights, strict=True)
        ]
        excess = largest(
            sum(image(part).above_abs() for image in images) / bound
            for part, bound in zip(parts, leading, strict=True)
        )
        self._top = reduce(RealBall.max, (abs(node) for node in nodes.points))
        #: One step multiplies the bound on the errors by at most this.
        self._rate = self._top + self._top.parent()(excess)
        #: The bits by which the errors may outgrow the solutions.
        self.loss = float((excess / self._top).mid()) * (stop - first) / _LOG_2

    def _modes(self, bits: int) -> list[_Mode]:
        """Group the nodes that polynomials cannot tell apart. Drop those that have died out."""
        points, reach = self.nodes.points, 0.75 * bits / self.first
        top, modes = float(self._top.mid()), []
        for group in clusters(points, lambda _: reach * top):
            own = [points[j] for j in group]
            most = reduce(RealBall.max, map(abs, own))
            if float((1 - most / self._top).mid()) < reach:
                alive = [point for point in own if not (most - abs(point)) * self.half > 4 * most]
                base = (sum(alive[1:], alive[0]) / len(alive)).squash()
                turns = max(float(abs(point / base - 1).mid()) for point in alive) * self.half
                degree = int(self._degree(bits) + 2 * turns) + 4 * len(group)
                modes.append(_Mode(group, base, degree))
        return modes

    def _degree(self, bits: int) -> float:
        """Estimate the degree for a solution like n^power, by Cauchy's bound on a few disks."""
        share = self.half / self.centre
        power = max(self.loss - _SMALL_LOSS, 0) / (2 * share**2)
        radii = (share + (0.9 - share) / 1.5**i for i in range(6))
        return min((bits - power * (r + math.log1p(-r))) / math.log2(r / share) for r in radii)

    def work(self, bits: int) -> int:
        """Estimate the products of balls that :meth:`cross` takes."""
        order, lower = len(self.coefficients) - 1, max(q.degree() for q in self.coefficients)
        return sum(
            (degree + order) * (order + lower) * (lower + len(group) + 4)
            for group, _, degree in self._modes(bits)
        )

    def cross(
        self, states: list[State], weights: list[ComplexBall], bits: int
    ) -> tuple[list[State], list[Span]]:
        """Return the states at ``stop``, and bound the sum of the solutions with these weights."""
        modes, complexes, length = self._modes(bits), self.complexes, self.stop - self.first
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
        return later, self._spans(fits, totals, peaks, worst * self.nodes.spread(0))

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
    ) -> list[Span]:
        """Enclose the modulus of the sum of the modes, plus an error (Lemma "Spans")."""
        polynomials = [self._polynomial(series, peaks) for series in totals]
        ring, length = polynomials[0].parent(), self.stop - self.first
        cuts = sorted({self.first + length * i // _SPANS for i in range(_SPANS + 1)})
        spans, either = [], BALLS(0).add_error(1)
        for first, stop in zip(cuts, cuts[1:], strict=False):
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
    ranking: Ranking, given: list[Component], blocks: list[Block], targets: list[int]
) -> tuple[list[Span], list[Component]]:
    """Carry a window through consecutive blocks, each to its target of bits (Theorem "Blocks").

    Return bounds on the terms on the way, and the last window.
    """
    complexes, order = blocks[0].complexes, ranking.recurrence.order

    def scaled(terms: list[ComplexBall], first: int, sign: int) -> list[ComplexBall]:
        """Multiply a window by n!^kappa alpha^n, or divide it."""
        scales = ranking.circle.scale.values(
            range(first, first + len(terms)), complexes.precision()
        )
        return [complexes(term) * scale**sign for term, scale in zip(terms, scales, strict=True)]

    weights = [weight for weight, _ in given]
    states = [State(scaled(terms, blocks[0].first, -1), BALLS.zero()) for _, terms in given]
    nodes, spans = blocks[0].nodes, []
    for block, target in zip(blocks, targets, strict=True):
        report(f"reaching n = {blocks[-1].stop}: at {block.first}")
        change, nodes = nodes.change(block.nodes), block.nodes
        states = [State(state.terms, state.error * change) for state in states]
        states, found = block.cross(states, [complexes(weight) for weight in weights], target)
        spans += found
    disks = [complexes(0).add_error(1) * complexes(nodes.spread(k)) for k in range(order)]
    window = []
    for weight, (terms, error) in zip(weights, states, strict=True):
        balls = [term + disk * complexes(error) for term, disk in zip(terms, disks, strict=True)]
        window.append((weight, scaled(balls, blocks[-1].stop, 1)))
    return spans, window
