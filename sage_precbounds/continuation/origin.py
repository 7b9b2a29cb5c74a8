"""The generating series of a sequence: its values near 0, and its differential equation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from .._sage import QQ, ComplexBall, PolynomialRing, RealBall, gcd, matrix
from ..equations.differential import DifferentialEquation
from ..equations.problem import Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence, PRecursiveSequence
from ..limits import check_limit
from ..numbers.balls import BALLS, log_size
from ..numbers.roots import roots
from .arithmetic import Pair, Pairs, complexes, jet_ring, log2, padded, reach, taylor_shift
from .local import Local, real_ceilings
from .operator import Operator, lower
from .step import tail_jets
from .vertex import Vertex, short_point

#: Up to this many more terms are computed first, to get past the roots of the last coefficient.
_EXACT_TERMS = 64
#: Up to this many bits times the squared order of the equation, a long point is taken as a ball.
_BALL_BITS = 700
#: From this size of a root of a coefficient of the recurrence, steps are kept short.
_LARGE_PARAMETER = 500


def _backward(recurrence: Recurrence) -> list[Any]:
    """Return the P_j with ``sum(P_j(n) u(n - j)) = 0``, of which the first is monic."""
    ring = PolynomialRing(recurrence.field.ring, "n")
    back, scale = ring([-recurrence.order, 1]), ~recurrence.coefficients[-1].leading_coefficient()
    return [ring(p.list())(back) * scale for p in reversed(recurrence.coefficients)]


def _operator(recurrence: Recurrence, failures: Iterable[int]) -> Operator:
    """Return the equation of the series whose terms fail a recurrence only at some indices."""
    terms = _backward(recurrence)
    n = terms[0].parent().gen()
    factor = n.parent().prod(n - k for k in failures)
    coefficients: list[dict[int, Any]] = [
        {} for _ in range(recurrence.degree + factor.degree() + 1)
    ]
    for j, term in enumerate(terms):
        rest = (factor * term)(n + j)
        for i in range(rest.degree() + 1):
            rest, remainder = rest.quo_rem(n - i)
            if remainder:
                coefficients[i][i + j] = remainder[0]
    least = min(power for powers in coefficients for power in powers)
    ring = PolynomialRing(recurrence.field.ring, "z")
    polynomials = [ring({k - least: c for k, c in p.items()}) for p in coefficients]
    return Operator(DifferentialEquation.over(recurrence.field, polynomials))


def general_operator(problem: Problem) -> Operator:
    """Return an equation for the series of all the solutions of a recurrence."""
    recurrence, offset = problem.homogeneous, problem.offset
    first = max(problem.valid_from, problem.forcing.since if problem.forcing else offset, offset)
    common = gcd(list(recurrence.coefficients))
    first = max([first, *(n + 1 for n in recurrence.field.integer_roots(common))])
    indices = range(offset, first + recurrence.order)
    recurrence = recurrence.reduced()
    terms = _backward(recurrence)
    check_limit("order", len(indices), "the number of terms before the recurrence holds")
    return _operator(recurrence, [n for n in indices if any(p(n) for p in terms[: n - offset + 1])])


class Series:
    """The series ``sum(u(n) z^n)``, as a sum of ``weights`` times series with narrow terms."""

    def __init__(self, sequence: PRecursiveSequence) -> None:
        self.sequence, recurrence = sequence, sequence.recurrence
        self.numbers = Pairs(recurrence.field)
        self._columns: list[int] | None = None
        if isinstance(sequence, ExplicitSequence) and sequence.field.ring in (
            QQ,
            recurrence.field.ring,
        ):
            self._columns = [j for j, column in enumerate(sequence.columns) if any(column)] or [0]
        #: Whether 0 is at worst a regular singular point of the equation.
        self.is_regular = recurrence.coefficients[-1].degree() == recurrence.degree

    @cached_property
    def is_real(self) -> bool:
        """Whether every term is known to be real."""
        return self.sequence.has_real_terms()

    @cached_property
    def _terms(self) -> list[Any]:
        """The P_j with ``sum(P_j(n) u(n - j)) = 0`` past the head."""
        return _backward(self.sequence.recurrence)

    @cached_property
    def local(self) -> Local:
        """The recurrence of a series that ``is_regular``."""
        ring, degree = self.numbers.polynomials, self._terms[0].degree()
        leading, distances = ring([p[degree] for p in self._terms]), []
        for root in roots(self.numbers.field, leading) if leading.degree() else []:
            distances += [lower(abs(root.ball(64)))] * root.multiplicity
        terms = [Pair(p, ring.zero()) for p in self._terms]
        return Local(self.numbers, terms, real_ceilings(self.numbers, self._terms[0]), distances)

    def _failures(self, cut: int) -> list[int]:
        """Return the n at which the terms from ``cut`` on may not satisfy the recurrence."""
        sequence = self.sequence
        indices = range(cut, sequence.head_stop)
        if not isinstance(sequence, ExplicitSequence):
            return list(indices)
        tails = [column[cut - sequence.offset :] for column in sequence.columns if any(column)]

        def fails(n: int) -> bool:
            row = [p(n) for p in self._terms]
            return any(
                sum(c * x for c, x in zip(row, tail[n - cut :: -1], strict=False)) for tail in tails
            )

        return list(filter(fails, indices))

    @cached_property
    def _homogenised(self) -> tuple[int, list[int]]:
        cuts = dict.fromkeys([self.sequence.offset, self.sequence.anchor])
        return min(((cut, self._failures(cut)) for cut in cuts), key=lambda pair: len(pair[1]))

    @property
    def order(self) -> int:
        """The order of the :meth:`equation` that may have a cut."""
        return self.sequence.recurrence.degree + len(self._homogenised[1])

    def equation(self, may_cut: bool) -> tuple[int, Operator]:
        """Return an index, and an equation for the sum of the terms from there on.

        See Lemma "Equation of a series".
        """
        offset = self.sequence.offset
        cut, failures = self._homogenised if may_cut else (offset, self._failures(offset))
        return cut, _operator(self.sequence.recurrence, failures)

    def components(self, stop: int, bits: int) -> tuple[list[ComplexBall], list[list[ComplexBall]]]:
        """Return the weights, and enclose the terms of each series from the offset to ``stop``."""
        sequence, ring = self.sequence, complexes(bits)
        if self._columns is None:
            pairs = sequence.components(stop, ring.precision())
            return [ring(w) for w, _ in pairs], [list(map(ring, terms)) for _, terms in pairs]
        assert isinstance(sequence, ExplicitSequence)
        constants = [None, *sequence.constants]
        weights = [
            ring.one() if (c := constants[j]) is None else c.ball(ring.precision())
            for j in self._columns
        ]
        zero = QQ.zero()
        columns = [sequence.exact_terms(j, stop) for j in self._columns]
        return weights, [[self.numbers.ball(Pair(x, zero), ring) for x in c] for c in columns]

    def _polynomial(
        self, terms: Sequence[ComplexBall], first: int, z: ComplexBall, count: int
    ) -> Any:
        """Return the Taylor coefficients at z of some terms, from the index ``first`` on."""
        jets, first = jet_ring(z.parent().precision()), max(first, self.sequence.offset)
        shifted = taylor_shift(jets(list(terms[first - self.sequence.offset :])), z, count)
        return (
            shifted._mul_trunc_(jets([z, 1])._power_trunc(first, count), count)
            if first
            else shifted
        )

    def finite_jets(
        self, vertex: Vertex, indices: range, count: int, bits: int
    ) -> tuple[list[ComplexBall], Any]:
        """Return the weights, and the Taylor coefficients of the terms of some indices."""
        stop = max(indices.stop, self.sequence.offset)
        bits += stop - self.sequence.offset if not vertex.is_real else 0
        weights, columns = self.components(stop, bits)
        z = vertex.enclosure(complexes(bits))
        jets = [
            padded(self._polynomial(terms, indices.start, z, count), count) for terms in columns
        ]
        return weights, matrix(z.parent(), jets).transpose()

    def holds(self, vertex: Vertex) -> bool:
        """Whether a vertex is proved to lie inside the disk of convergence."""
        radius = self.local.radius
        return radius is None or bool(abs(vertex.enclosure(complexes(64))) < radius)

    def _stiff_gap(self, bits: int) -> RealBall | None:
        """For large parameters, return the part of the radius that is worth crossing by steps.

        A step of relative length g takes about g * parameter terms, and adding up the series
        that far from its circle takes about bits / g. For choices only.
        """
        size = 0.0
        for term in self._terms[:1] + self._terms[-1:]:
            balls = self.numbers.balls(Pair(term, 0 * term), complexes(64), term.degree() + 1)
            *others, top = map(log_size, balls)
            size = max([size, *((x - top) / k for k, x in enumerate(reversed(others), 1))])
        if size < math.log(max(_LARGE_PARAMETER, bits)):
            return None
        return BALLS((math.log(bits) - size) / 2).exp().squash() / 6

    def head_start(self, end: Vertex, bits: int) -> Vertex | None:
        """Return a short point of the disk, near an end on its circle, if steps are costly."""
        radius = self.local.radius if self.is_regular else None
        gap = None if radius is None else self._stiff_gap(max(bits, 64))
        if gap is None or radius is None:
            return None
        z = end.enclosure(complexes(64)).squash()
        if not abs(z) > radius / 2:
            return None
        near = z * z.parent()((radius * (1 - gap) / abs(z)).min(1 - gap / 64))
        start = Vertex.at(short_point(near, radius * gap / 8))
        return start if self.holds(start) else None

    def reaches(self, vertex: Vertex, bits: int) -> bool:
        """Whether to add up the series at the vertex itself, and not along a path."""
        z, radius = vertex.enclosure(complexes(64)), self.local.radius
        size = BALLS(abs(z))
        if not self.holds(vertex):
            return False
        scale = min(0, log2(radius)) if radius is not None else 0
        if vertex.is_zero or z.accuracy() < 2 or log2(size) - scale < -bits // 24:
            return True
        if not vertex.is_refinable:
            return False
        is_near = radius is None or size < radius / 2
        if not (is_near or size < radius * (1 - QQ((1, 2 + 3 * self.order)))):
            return False
        return vertex.is_short or bits <= _BALL_BITS or bits <= _BALL_BITS * self.order**2

    def jets(
        self, vertex: Vertex, cut: int, count: int, bits: int
    ) -> tuple[list[ComplexBall], Any]:
        """Return the weights, and Taylor coefficients of the terms from ``cut`` on, in the disk."""
        if vertex.is_zero:
            return self.finite_jets(vertex, range(cut, count), count, bits)
        sequence, local, ring = self.sequence, self.local, complexes(bits)
        field, order = self.numbers.field.ring, local.order
        first = max(local.ceilings, default=0) + 2
        first = max(sequence.head_stop, min(first, sequence.head_stop + _EXACT_TERMS), 1)
        check_limit("terms", first, "the index of the first term of the series")
        weights, columns = self.components(first, bits)
        if self._columns is None:
            exact = [[int(i == j) for i in range(order)] for j in range(order)]
        else:
            assert isinstance(sequence, ExplicitSequence)
            exact = [sequence.exact_terms(j, first)[-order:] for j in self._columns]
        windows = [[[Pair(field(x), field.zero())] for x in terms] for terms in exact]
        z = vertex.enclosure(ring)
        if vertex.is_short:
            assert vertex.point is not None
            tails = tail_jets(local, self.numbers.number(vertex.point), first, windows, count, bits)
        else:
            step = self.numbers.number(reach(vertex.enclosure(complexes(64))))
            tails = tail_jets(local, step, first, windows, count, bits, vertex.enclosure)
        sums = [tail for (tail,) in tails]
        if self._columns is None:
            sums = [
                sum(tail * x for tail, x in zip(sums, terms[-order:], strict=True))
                for terms in columns
            ]
        jets = [
            padded(self._polynomial(terms, cut, z, count) + tail, count)
            for terms, tail in zip(columns, sums, strict=True)
        ]
        return weights, matrix(ring, jets).transpose()
