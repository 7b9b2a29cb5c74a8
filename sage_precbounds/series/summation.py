"""The generating series of a sequence: its sum where it converges, and its continuation.

A sum is the continuation along the radius, once the series is proved to converge: see
Theorem "Convergence" of docs/proofs/series.rst.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from .._sage import QQ, Infinity, RealBall, matrix
from ..continuation.operator import lower
from ..continuation.origin import Series
from ..continuation.setbacks import NoLimit, Obstacle, UnknownLimit
from ..continuation.values import Evaluation
from ..equations.initial import solve
from ..equations.problem import Names, Problem
from ..equations.sequence import FASTEST, ExplicitSequence, PRecursiveSequence
from ..equations.unrolling import Ball
from ..errors import InputError, NotProved
from ..formal.ranking import Ranking
from ..numbers.balls import BALLS, algebraic_ball
from ..numbers.precision import SYMBOLIC_BITS
from ..reduction.assumption import Assumption
from ..reduction.smaller import smaller_equation
from ..solution import Solution
from ..upper.shapes.envelope import Envelope
from ..upper.shapes.factors import Factor, Power, Stretched
from ..upper.shapes.proofs import SeriesProof
from .added import AddedSeries
from .disk import Disk, radius_text
from .partial_sums import limit, partial_sums
from .terms import Terms

#: Up to this many terms are added one by one, in preference to an expansion of their sums.
_FEW_TERMS = 5000
#: The ``patience`` of a goal, when terms are added one by one and when their sums are expanded.
_ADDING_PATIENCE, _EXPANDING_PATIENCE = 0.1, 0.01
_CONTINUE = "evaluate gives the analytic continuation of the series, where it has one"


#: What may hold a guess or an assumption.
Premises = tuple[Names | Assumption | None, ...]


class Bounds(NamedTuple):
    """A majorant of the series, and whether the terms are proved to grow as their rank allows."""

    majorant: Callable[[], SeriesProof]
    is_sharp: Callable[[], bool]


def _by_equation(sequence: ExplicitSequence, evaluation: Evaluation, is_sum: bool) -> Ball | None:
    """Return the value if the given equation leads to it, without a bound on the sequence."""
    series = Series(sequence)
    if not (series.sequence.ends_in_zeros or series.is_regular):
        return None
    with suppress(Obstacle, UnknownLimit, NotProved):
        if not is_sum or series.sequence.ends_in_zeros or series.holds(evaluation.path[-1]):
            return evaluation.of_series(series)
        return GrowingSeries(series.sequence, evaluation).summed()
    return None


def series_value(
    problem: Problem,
    evaluation: Evaluation,
    is_sum: bool,
    recessive: bool = False,
    assume_cancellation: bool = False,
    algorithm: str | None = None,
) -> tuple[Ball, Premises]:
    """Return the sum of the series of a problem, or its continuation, and what it rests on."""
    is_plain = not (recessive or assume_cancellation) and algorithm in (None, "sharp", "cauchy")
    if is_plain and problem.offset >= 0:
        sequence = solve(problem)
        if (value := _by_equation(sequence, evaluation, is_sum)) is not None:
            return value, (sequence.names,)
    solution = Solution(problem, recessive, algorithm, assume_cancellation=assume_cancellation)
    offset = solution.sequence.offset
    if offset < 0:
        solution.bound_series()  # raises: a power series has no such terms
    bounds = Bounds(solution.bound_series, lambda: solution.bound_terms(offset).is_sharp)
    series = GrowingSeries(solution.sequence, evaluation, bounds)
    value = series.summed() if is_sum else series.continued()
    return value, (problem.names, solution.sequence.names, solution.assumption)


class GrowingSeries:
    """The series of a sequence that is known to grow no faster than its rank."""

    def __init__(
        self, sequence: PRecursiveSequence, evaluation: Evaluation, bounds: Bounds | None = None
    ) -> None:
        self.sequence, self.evaluation, self.bounds = sequence, evaluation, bounds
        self.series, self.z = Series(sequence), evaluation.path[-1]
        self._ranking = Ranking(sequence.recurrence, sequence.rank)

    @cached_property
    def _circle(self) -> Envelope:
        """n!^kappa * alpha^n, which the terms exceed by a subexponential factor at most."""
        circle = self._ranking.circle
        return Envelope(1, QQ.one(), circle.kappa, circle.alpha)

    @cached_property
    def _disk(self) -> Disk:
        return Disk(self._circle, self.z.value)

    def _terms(self) -> Terms:
        """On the circle, return the order of the terms, up to a power of log n."""
        disk, ranking = self._disk, self._ranking
        if not self.z.is_refinable:
            raise InputError(
                f"the ball {self.z} touches the circle of convergence; give an exact point"
            )
        factors: list[Factor] = [Stretched(power, weight) for power, weight in ranking.stretched]
        if (exponent := ranking.power_factor()) is not None:
            factors.append(Power(QQ.zero(), exponent))
        envelope = Envelope(1, QQ.one(), QQ.zero(), self._circle.alpha, tuple(factors))
        return Terms(envelope, disk, self.evaluation.derivative)

    @property
    def _radius(self) -> RealBall:
        """An exact ball that is at most the radius of convergence, for kappa <= 0."""
        if self._circle.kappa < 0:
            return BALLS(Infinity)
        return lower(~algebraic_ball(self._circle.alpha, 96).real())

    @cached_property
    def _added(self) -> AddedSeries:
        if self.bounds is None:
            raise NotProved("the tails of the series are not bounded")
        return AddedSeries(self.sequence, self.bounds.majorant().covers, self._radius)

    def _by_partial_sums(self) -> Ball:
        j = self.evaluation.derivative
        sums = partial_sums(self.series, self.z, j)

        def jets(count: int, bits: int) -> tuple[list[Any], Any]:
            total = limit(sums, bits)
            ring = total.parent()
            return [ring.one()], matrix(ring, count, 1, [0] * j + [total / ring(j + 1).gamma()])

        return self.evaluation.with_patience(_EXPANDING_PATIENCE).direct(jets, self.series)

    def _smaller(self) -> ExplicitSequence | None:
        """Return the sequence under a recurrence of lower order, which has fewer singularities."""
        if isinstance(self.sequence, ExplicitSequence) and self.sequence.rank == FASTEST:
            return smaller_equation(self.sequence)
        return None

    def _value(self, is_summable: bool, may_converge: bool) -> Ball:
        """Continue the series. Where the equation bars the radius, go back to the terms."""
        series, z = self.series, self.z
        evaluation = replace(self.evaluation, has_limit=self.evaluation.has_limit or is_summable)
        adding = evaluation.with_patience(_ADDING_PATIENCE)
        try:
            if series.is_regular:
                return evaluation.of_series(series, self._radius, is_enclosed=may_converge)
            return adding.of_series(self._added, self._radius)
        except (Obstacle, UnknownLimit) as error:
            if self.bounds is None:
                raise
            failure: Exception = error
        if (smaller := self._smaller()) is not None:
            return GrowingSeries(smaller, evaluation, self.bounds)._value(is_summable, may_converge)
        if not may_converge:
            raise failure
        is_quick = False
        with suppress(InputError):
            length = self._added.length(z, evaluation.derivative, adding.goal.first_bits)
            is_quick = length <= _FEW_TERMS
        if not is_quick and z.algebraic is not None and self.sequence.rank == FASTEST:
            with suppress(NotProved):
                return self._by_partial_sums()
        if is_summable:
            return adding.direct(lambda *a: self._added.jets(z, 0, *a), series)
        raise failure

    def continued(self) -> Ball:
        """Return the value at the end of the path."""
        if self.sequence.ends_in_zeros:
            return self.evaluation.of_series(self.series)
        if self._circle.kappa > 0:
            first = self.evaluation.path[0]
            raise InputError(
                f"the vertex {first} is an irregular singular point of the equation, and the "
                "series there is not known to converge; give values at another point, or select "
                "the solution of slowest growth with recessive=True"
            )
        is_summable = False
        if len(self.evaluation.path) == 2 and self.evaluation.heading is None:
            with suppress(InputError, NotProved):
                disk = self._disk
                is_summable = (
                    self._terms().is_summable_on_circle if disk.on_circle else not disk.is_outside
                )
        return self._value(is_summable, is_summable)

    @property
    def _name(self) -> str:
        j = self.evaluation.derivative
        return f"derivative {j} of the series" if j else "the series"

    def _refusal(self, reason: str) -> Exception:
        """Return the error for terms whose order is too large: they may be smaller than that."""
        what, sequence = self._name, self.sequence
        is_term = isinstance(sequence, ExplicitSequence) and sequence.recurrence.order == 1
        if (is_term and sequence.head(64)[-1].is_nonzero()) or (
            self.bounds is not None and self.bounds.is_sharp()
        ):
            return NoLimit(f"{what} diverges: {reason}")
        message = f"{what} diverges, unless its terms grow less than is proved: {reason}"
        return Obstacle(message) if self.bounds is None else InputError(message)

    def summed(self) -> Ball:
        """Return the sum, or say why there is none (Theorem "Convergence")."""
        if self.sequence.ends_in_zeros:
            return self.evaluation.of_series(self.series)
        if self.z.is_zero:
            return self.evaluation.direct(lambda *a: self.series.jets(self.z, 0, *a), self.series)
        if self._circle.kappa > 0:
            if self.z.ball(SYMBOLIC_BITS).contains_zero():
                raise InputError(f"cannot tell {self.z} from 0, and the radius may be 0")
            raise self._refusal(
                f"its coefficients have a factor n!^({self._circle.kappa}), and a divergent series "
                "has no sum; evaluate continues a solution from another point than 0, and "
                "recessive=True selects the solution of slowest growth"
            )
        if self._disk.is_outside:
            raise self._refusal(
                f"the point {self.z} is outside the disk of convergence, of radius "
                f"{radius_text(self._circle)}; {_CONTINUE}"
            )
        terms = self._terms() if self._disk.on_circle else None
        if terms is None or terms.is_summable_on_circle:
            return self._value(True, True)
        where = f"at {self.z}, on the circle of convergence"
        if terms.stay_large:
            raise self._refusal(f"its terms do not tend to 0 {where}; {_CONTINUE}")
        with suppress(Obstacle, UnknownLimit):
            try:
                if terms.tend_to_zero:
                    return self._value(False, True)
            except NoLimit:
                raise NoLimit(f"{self._name} diverges {where}; {_CONTINUE}") from None
        raise NotProved(
            f"cannot tell whether {self._name} converges or diverges {where}; if it nearly "
            "converges, more digits may show that it does not"
        )
