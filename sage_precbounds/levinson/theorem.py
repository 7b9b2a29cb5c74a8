"""An effective Levinson theorem: past N, a solution stays close to its truncated expansion.

The proofs are in docs/proofs/levinson.rst, which has a table from its symbols to these names.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .._sage import ComplexBall, Rational, RealBall
from ..equations.sequence import Component
from ..errors import NotProved
from ..numbers.balls import BALLS, largest, log_size, upper
from ..numbers.polynomials import dot
from .basis import Member
from .stability import Dichotomy, Inverse
from .weights import Weight, leading_weight, relative_weight


class TooShort(NotProved):
    """The residuals are too large, by about ``bits`` bits. The searches catch this."""

    def __init__(self, bits: float) -> None:
        super().__init__("the series are not accurate enough yet")
        self.bits = bits if math.isfinite(bits) else 0.0


class System:
    """What the theorem needs of the equation on n >= N, for errors like w(n) * (N/n)^order.

    Building it checks the hypothesis, and raises :class:`NotProved` if N is too small.
    """

    def __init__(self, dichotomy: Dichotomy, inverse: Inverse) -> None:
        frame, order = dichotomy.frame, dichotomy.order
        basis, domain = frame.basis, frame.domain
        self.frame, self.basis, self.domain, self.order = frame, basis, domain, order
        if frame.shifts.terms < basis.least_terms(order):
            raise AssertionError("the series are too short")
        self.gain, self._norm = dichotomy.gain(inverse)
        self.strides = dichotomy.strides
        #: The modulus of the leading factor of the leaders, without its gauge.
        self.weight = leading_weight(basis.ranking, domain)
        #: The weight w(n) of the errors is ``weight`` times |exp(gauge)|, scaled to be 1 at N.
        self.gauge = dichotomy.gauge
        #: The matrix J of the derivative with respect to log n.
        self.logarithms = frame.logarithm_matrix()

        # The coordinates are followed to the weight W(n) = w(n) * (N/n)^fine.
        fine = order + basis.slack
        #: For each member, whether it is at least as large as W, so that its coordinate converges.
        self.settled = [basis.compare(member, fine) >= 0 for member in basis.members]
        humps = [
            (ratio.inverse() if is_settled else ratio).rise()
            for member, is_settled in zip(basis.members, self.settled, strict=True)
            for ratio in [self._relative(member, fine)]
        ]
        #: Bounds on each member that is not absent, over w(n).
        self._peaks = [
            BALLS.zero() if is_absent else self._relative(member, 0).rise()
            for member, is_absent in zip(basis.members, basis.absent, strict=True)
        ]
        fall = BALLS.zero().max(-dichotomy.weight(fine).steps())
        last = (1 / BALLS(domain.first)).log1p()
        total = (upper(fall) + (basis.loss + basis.slack) * last).exp() * (1 + domain.first)
        responses = self._with_logarithms(frame.responses, on_the_left=True)
        #: A defect of norm 1 makes coordinate j drift by at most ``sensitivities[j]``.
        self.sensitivities = [h * z * total for h, z in zip(humps, responses, strict=True)]
        self._residuals = self._with_logarithms(frame.residuals)
        feedback = [(1 + p) * s for p, s in zip(self._peaks, self.sensitivities, strict=True)]
        self._margin = 1 - self.gain * dot(self._residuals, feedback)
        if not self._margin > 0:
            raise TooShort(log_size(1 - self._margin) / math.log(2))

    def _relative(self, member: Member, order: Rational | int) -> Weight:
        level = self.basis.level(member)
        weight = relative_weight(self.basis.ranking, self.domain, member.family, level, order)
        gauge = self.frame.gauge_of(member.family)
        if gauge is self.gauge:
            return weight
        return weight.times(gauge - self.gauge, self.basis.ramification)

    def _with_logarithms(self, sizes: list[RealBall], on_the_left: bool = False) -> list[RealBall]:
        """Multiply by the sum of all the powers of |J|, which is strictly upper triangular."""
        result = list(sizes)
        if self.basis.slack:
            moduli = [[entry.above_abs() for entry in row] for row in self.logarithms]
            lines = list(enumerate(moduli if on_the_left else map(list, zip(*moduli, strict=True))))
            for j, line in reversed(lines) if on_the_left else lines:
                result[j] += dot(line, result)
        return result

    def drifts(self, coordinates: list[ComplexBall], initial: RealBall | int) -> list[RealBall]:
        """Bound how far each coordinate moves (Theorems "Existence" and "Enclosure").

        ``initial`` bounds the first defects, each over its weight.
        """
        sizes = [p * c.above_abs() for p, c in zip(self._peaks, coordinates, strict=True)]
        defect = self.gain * (self._norm * initial + dot(self._residuals, sizes)) / self._margin
        return [upper(sensitivity * defect) for sensitivity in self.sensitivities]

    @cached_property
    def heights(self) -> list[RealBall]:
        """Bounds on each truncated member, over its leading factor times (n/N)^slack."""
        sizes = [self.domain.supremum(entry.polynomial) for entry in self.frame.rows[0]]
        return self._with_logarithms(sizes)

    def normaliser(self, n: int) -> RealBall:
        """Enclose n!^kappa * alpha^n."""
        return self.basis.ranking.circle.scale.value(n, self.domain.precision).real()

    def factor(self, member: Member, n: int) -> ComplexBall:
        """Enclose the leading factor of a member at n, over n!^kappa * alpha^n, with no scaling."""
        scale = replace(member.family.at(self.basis.level(member)), kappa=0)
        power = self.frame.gauge_of(member.family)(self.domain.point(n))
        return scale.value(n, self.domain.precision) / self.frame.shifts.alpha**n * power.exp()

    def _move_origin(self, vector: list[ComplexBall], sign: int) -> list[ComplexBall]:
        """Multiply by exp(sign * log(N) * J)."""
        total, term, logarithm = vector, vector, self.domain.reals(self.domain.first).log()
        for b in range(1, max(sum(family.levels.values()) for family in self.basis.families)):
            term = [dot(row, term) * logarithm * sign / b for row in self.logarithms]
            total = [old + new for old, new in zip(total, term, strict=True)]
        return total

    @cached_property
    def _factors(self) -> list[ComplexBall]:
        return [self.factor(member, self.domain.first) for member in self.basis.members]

    def constants(self, coordinates: list[ComplexBall]) -> list[ComplexBall]:
        """Pass from the members scaled at N to those that are free of N (Lemma "Constants")."""
        moved = self._move_origin(coordinates, -1)
        return [c / factor for c, factor in zip(moved, self._factors, strict=True)]

    def coordinates(self, constants: list[ComplexBall]) -> list[ComplexBall]:
        """Undo :meth:`constants`."""
        return self._move_origin([c * f for c, f in zip(constants, self._factors, strict=True)], 1)


@dataclass(frozen=True, eq=False)
class Approximation:
    """u(n) / (n!^kappa alpha^n) is within an error of ``sum(coordinates[j] * y_j(n))``, n >= N.

    The members y_j are scaled at N, and the error is at most ``error * w(n) * (N/n)^order``.
    Each coordinate is a number in ``slack[j]``, plus ``measured[i][j]`` times the weight of each
    component i.
    """

    system: System
    weights: list[Any]
    measured: list[list[ComplexBall]]
    slack: list[ComplexBall]
    error: RealBall

    @cached_property
    def coordinates(self) -> list[ComplexBall]:
        """Enclosures of the coordinates."""
        columns = zip(self.slack, *self.measured, strict=True)
        return [slack + dot(self.weights, column) for slack, *column in columns]

    @cached_property
    def constants(self) -> list[ComplexBall]:
        """Enclosures of the coefficients on the members that do not depend on N."""
        return self.system.constants(self.coordinates)

    @property
    def is_nonzero(self) -> bool:
        """Whether a leader with the most logarithms is proved present (Theorem "Sharpness")."""
        return any(self.coordinates[j].is_nonzero() for j in self.system.basis.top)

    @property
    def is_narrow(self) -> bool:
        """Whether the weights of the components have a few digits."""
        return all(isinstance(weight, int) or weight.accuracy() > 20 for weight in self.weights)

    def is_accurate(self, parts: int) -> bool:
        """Whether the error is less than one in that many parts of the leaders.

        What wide initial values add to the radii is not counted.
        """
        top = self.system.basis.top
        noise = sum(
            (row[j] - row[j].squash()).above_abs() * abs(weight)
            for weight, row in zip(self.weights, self.measured, strict=True)
            for j in top
        )
        size = largest(self.coordinates[j].above_abs() for j in top)
        return bool(parts * (self.error + noise) < size)


def enclose(system: System, window: list[Component]) -> Approximation:
    """Expand the solution of the system's rank whose terms from N on are given.

    This is Theorem "Enclosure".
    """
    frame, basis, domain = system.frame, system.basis, system.domain
    first, order, zero = domain.first, basis.ranking.recurrence.order, domain.complexes.zero()
    scales = basis.ranking.circle.scale.values(range(first, first + order), domain.precision)
    weights, measured = [weight for weight, _ in window], []
    defects = [zero] * (order - frame.size)
    for weight, terms in window:
        state = [domain.complexes(term) / scale for term, scale in zip(terms, scales, strict=True)]
        for m in range(max(len(defects), 1)):
            found, defect = frame.coordinates(first + m, state[m:])
            if m == 0:
                measured.append(
                    [zero if a else c for c, a in zip(found, basis.absent, strict=True)]
                )
            if defect is not None:
                defects[m] += weight * defect
    initial = largest(d.above_abs() * system.strides[0] ** m for m, d in enumerate(defects))
    drifts = system.drifts([dot(weights, list(c)) for c in zip(*measured, strict=True)], initial)
    slack = [
        zero.add_error(drift.upper()) if is_settled and not is_absent else zero
        for drift, is_settled, is_absent in zip(drifts, system.settled, basis.absent, strict=True)
    ]
    return Approximation(system, weights, measured, slack, dot(system.heights, drifts))


def construct(system: System, coordinates: list[ComplexBall]) -> Approximation:
    """Expand a solution with given coordinates, none on an absent member (Theorem "Existence")."""
    slack = [system.domain.complexes.zero()] * len(coordinates)
    error = dot(system.heights, system.drifts(coordinates, 0))
    return Approximation(system, [1], [coordinates], slack, error)
