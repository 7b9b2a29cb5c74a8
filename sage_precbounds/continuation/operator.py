"""A differential equation with its singular points, and the steps that its solutions take."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._sage import ComplexBall, RealBall, matrix
from ..equations.differential import DifferentialEquation
from ..numbers.balls import BALLS, upper
from ..numbers.roots import roots
from .arithmetic import Pair, Pairs, complexes, height, jet_ring, log2, padded, rounded
from .frobenius import SingularPoint
from .infinity import PointAtInfinity
from .local import Local, series_terms
from .step import Enclosure, tail_jets
from .vertex import Vertex

#: A step to a long number is taken in balls once it needs about this few terms.
_FEW_TERMS = 24


def lower(ball: RealBall) -> RealBall:
    """Return an exact ball of 64 bits that is at most every point of ``ball``."""
    return -upper(-BALLS(ball))


class Operator:
    """A homogeneous equation. Its ``singular`` points are the roots of its last coefficient."""

    def __init__(self, equation: DifferentialEquation) -> None:
        self.equation, self.order = equation, equation.order
        self.numbers = Pairs(equation.field)
        self._coefficients = [self.numbers.polynomials(p.list()) for p in equation.coefficients]
        leading = equation.coefficients[-1]
        found = roots(equation.field, leading) if leading.degree() else []
        self.singular, twins = list[SingularPoint](), dict[Any, SingularPoint]()
        for root in found:
            self.singular.append(SingularPoint(equation, root, twins.get(root.polynomial)))
            if equation.field.is_rational:
                twins.setdefault(root.polynomial, self.singular[-1])
        self._matrices: dict[tuple[Pair, Pair, int, int], Any] = {}

    @cached_property
    def infinity(self) -> PointAtInfinity:
        """The point at infinity."""
        return PointAtInfinity(self.equation)

    @cached_property
    def inverse_distances(self) -> list[RealBall]:
        """Bound from below the moduli of the singular points in the variable 1/z, but 0."""
        sizes = [(abs(p.root.ball(64)), p.root.multiplicity) for p in self.singular]
        return [lower(~size) for size, count in sizes if not size.is_zero() for _ in range(count)]

    @cached_property
    def extent(self) -> RealBall:
        """A positive exact ball that is at least the modulus of every singular point."""
        return upper(~min(self.inverse_distances, default=BALLS(1)))

    def singular_at(self, vertex: Vertex) -> SingularPoint | None:
        """Return the singular point that a vertex is, if any."""
        return next((point for point in self.singular if vertex.is_root(point.root)), None)

    def distances(self, centre: ComplexBall, but: SingularPoint | None = None) -> list[RealBall]:
        """Bound from below the distances to the singular points, each as often as it is a root."""
        bits, found = centre.parent().precision(), []
        for point in self.singular:
            if point is not but:
                found += [lower(abs(point.root.ball(bits) - centre))] * point.root.multiplicity
        return found

    def local(self, centre: Pair, distances: list[RealBall]) -> Local:
        """Return the recurrence of the Taylor coefficients at an ordinary point."""
        ring, (re, im) = self.numbers.polynomials, self.numbers.number(centre)
        zero, variable = ring.zero(), ring([re, 1])

        def shifted(polynomial: Any) -> Pair:
            if not im:
                return Pair(polynomial(variable), zero)
            real = imaginary = zero
            for c in reversed(polynomial.list()):
                real, imaginary = (
                    real * variable - imaginary * im + c,
                    imaginary * variable + real * im,
                )
            return Pair(real, imaginary)

        terms = series_terms(list(map(shifted, self._coefficients)))
        return Local(self.numbers, terms, list(range(self.order)), distances)

    def taylor_matrix(
        self, local: Local, step: Pair, count: int, bits: int, point: Enclosure | None = None
    ) -> Any:
        """Enclose ``count`` Taylor coefficients of the basis of an ordinary point, a step away.

        With ``point``, whose modulus is at most that of ``step``, they are taken that far away.
        """
        field, order, jets = self.numbers.field.ring, self.order, jet_ring(bits)
        zero, one = Pair(field.zero(), field.zero()), Pair(field.one(), field.zero())
        indices = range(order - local.order, order)
        windows = [[[one if n == j else zero] for n in indices] for j in range(order)]
        ring, step = jets.base_ring(), self.numbers.number(step)
        tails = tail_jets(local, step, order, windows, count, bits, point)
        variable = jets([point(ring) if point else self.numbers.ball(step, ring), 1])
        power, columns = jets.one(), []
        for (tail,) in tails:
            columns.append(padded(power + tail, count))
            power = power._mul_trunc_(variable, count)
        return matrix(ring, count, order, [x for row in zip(*columns, strict=True) for x in row])

    def step_matrix(self, move: Step, count: int, bits: int) -> Any:
        """Return the matrix of a step, which the loops of one monodromy group often share."""
        key = move.start, move.end, count, bits
        mirrored = move.start.conjugate(), move.end.conjugate(), count, bits
        if any(known[3] != bits for known in list(self._matrices)[:1]):
            self._matrices.clear()
        if key not in self._matrices:
            if mirrored in self._matrices and self.equation.field.is_real:
                return self._matrices[mirrored].apply_map(lambda x: x.conjugate())
            local = self.local(move.start, move.distances)
            self._matrices[key] = self.taylor_matrix(local, move.end.minus(move.start), count, bits)
        return self._matrices[key]


@dataclass(frozen=True, eq=False)
class Step:
    """From an ordinary point to another in its disk of convergence."""

    operator: Operator
    start: Pair
    end: Pair
    distances: list[RealBall]

    def matrix(self, count: int, bits: int) -> Any:
        """Enclose ``count`` Taylor coefficients of the basis at the end."""
        return self.operator.step_matrix(self, count, bits)


@dataclass(frozen=True, eq=False)
class Departure:
    """From a regular singular point to an ordinary one in its disk, in the direction ``angle``."""

    start: SingularPoint
    end: Pair
    distances: list[RealBall]
    angle: RealBall

    def matrix(self, count: int, bits: int) -> Any:
        """Enclose ``count`` Taylor coefficients of the local basis at the end."""
        return self.start.matrix(self.distances, self.end, self.angle, count, bits)


@dataclass(frozen=True, eq=False)
class Burst:
    """From an ordinary point to a long number or a ball in its disk, by ever longer points.

    See Lemma "Bit burst". ``precision`` is enough to see that the end lies in the disk.
    """

    operator: Operator
    start: Pair
    end: Vertex
    distances: list[RealBall]
    precision: int

    @cached_property
    def _scale(self) -> int:
        """About the binary logarithm of the radius, or 0 if that is more."""
        return min([0, *map(log2, self.distances)])

    def matrix(self, count: int, bits: int) -> Any:
        """Enclose ``count`` Taylor coefficients of the basis at the end."""
        operator, centre, distances, end = self.operator, self.start, self.distances, self.end
        product, gained, factors = None, 0, []

        def offset(ring: Any) -> ComplexBall:
            wide = complexes(ring.precision() + self.precision)
            return ring(end.enclosure(wide) - wide(*centre))

        ring = complexes(bits + self.precision)
        target = end.enclosure(ring)
        while gained < max(12, bits // _FEW_TERMS):
            gained = min(3 * gained + 10, max(12, bits // _FEW_TERMS))
            later = rounded(target, self._scale - gained)
            if end.point is not None and height(end.point) <= height(later) + gained + 32:
                later = end.point
            step = BALLS(abs(ring(*later.minus(centre))))
            if distances and not step + abs(target - ring(*later)) < min(distances):
                break
            if later != centre:
                last = count if later == end.point else operator.order
                factors.append(Step(operator, centre, later, distances).matrix(last, bits))
                centre, distances = later, [lower(d - step) for d in distances]
            if centre == end.point:
                break
        if centre != end.point or not factors:
            reach = upper(BALLS(abs(target - ring(*centre)))).max(
                BALLS(1) >> 4 * bits - self._scale
            )
            step = Pair(upper(reach).mid().exact_rational(), centre.im - centre.im)
            local = operator.local(centre, distances)
            factors.append(operator.taylor_matrix(local, step, count, bits, offset))
        for factor in factors:
            product = factor if product is None else factor * product
        return product
