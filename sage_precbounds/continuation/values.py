"""The value of one solution, or of a derivative, at the end of a path."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .._sage import ZZ, ComplexBall, RealBall
from ..equations.unrolling import Ball
from ..numbers.polynomials import dot
from .accuracy import Goal, narrowed, spread
from .arithmetic import Pair, complexes, log2
from .operator import Operator, Step
from .origin import Series
from .route import Route, plan
from .setbacks import NoLimit, UnknownLimit
from .taylor import extended
from .vertex import ORIGIN, Vertex, infinity_text

#: At a precision: some weights, and a matrix with a column for each.
Columns = Callable[[int], tuple[list[ComplexBall], Any]]

#: This many derivatives past the order of the equation are summed; more come from the equation.
_SUMMED_DERIVATIVES = 8


class Ending(NamedTuple):
    """A solution is the sum of some others times ``weights``; these end with ``values``.

    At a singular end, that sum is the limit if all the ``obstacles`` are 0. Else there is none.
    """

    weights: list[ComplexBall]
    values: list[ComplexBall]
    obstacles: Sequence[ComplexBall] = ()


def _total(weights: Sequence[ComplexBall], values: Sequence[ComplexBall]) -> ComplexBall:
    return dot(weights, values, complexes(64).zero())


@dataclass(frozen=True)
class Evaluation:
    """A derivative of a solution at the end of a path, to a goal."""

    path: Sequence[Vertex]
    derivative: int
    goal: Goal
    #: The direction in which the path goes on to infinity, if it does.
    heading: Pair | None = None
    #: Whether it is already known to have a limit at the end.
    has_limit: bool = False

    def with_patience(self, patience: float) -> Evaluation:
        """Return the same question for a slow method, which gives up sooner on a value near 0."""
        return replace(self, goal=replace(self.goal, patience=patience))

    def route(self, operator: Operator, **options: Any) -> Route:
        """Plan the path."""
        return plan(operator, self.path, heading=self.heading, is_oriented=False, **options)

    def _taylor(self, jets: Any) -> list[ComplexBall]:
        """Return the derivative of each column, given its Taylor coefficients."""
        factor = ZZ(self.derivative).factorial()
        return [jets[self.derivative, j] * factor for j in range(jets.ncols())]

    def _rows(self, order: int) -> int:
        """Choose how many Taylor coefficients to sum at an ordinary end."""
        is_high = self.derivative > order + _SUMMED_DERIVATIVES and self.path[-1].is_refinable
        return order if is_high and order else self.derivative + 1

    def _ordinary(self, operator: Operator, weights: list[ComplexBall], jets: Any) -> Ending:
        if jets.nrows() <= self.derivative:
            jets = extended(operator.equation, self.path[-1], jets, self.derivative + 1)
        return Ending(weights, self._taylor(jets))

    def _ending(self, route: Route, weights: list[ComplexBall], state: Any, bits: int) -> Ending:
        """Carry some solutions along a route."""
        state = route.apply(state, self._rows(route.operator.order), bits)
        if route.last is None:
            return self._ordinary(route.operator, weights, state)
        value, obstacles = route.last.limit_forms(self.derivative, bits)
        columns = [[state[i, j] for i in range(state.nrows())] for j in range(state.ncols())]
        sizes = [_total(weights, [dot(form, column) for column in columns]) for form in obstacles]
        return Ending(weights, [_total(value, column) for column in columns], sizes)

    @property
    def _limit_words(self) -> tuple[str, str]:
        j, heading = self.derivative, self.heading
        where = infinity_text(heading) if heading else f"the singular point {self.path[-1]}"
        return f"derivative {j} of the solution" if j else "the solution", f"at {where}"

    def _open_obstacles(self, ending: Ending) -> list[ComplexBall]:
        """Return the obstacles that may not be 0. One that is not disproves the limit."""
        sizes = [] if self.has_limit else [x for x in ending.obstacles if not x.is_zero()]
        if any(size.is_nonzero() for size in sizes):
            what, where = self._limit_words
            raise NoLimit(
                f"{what} has no finite limit {where}; transition_matrix gives its coordinates "
                "in the local basis there"
            )
        return sizes

    def _blame(self, ending: Ending | None, is_narrow: bool, tolerance: RealBall) -> str:
        """Name the inputs that are too wide."""
        point = "the point" if len(self.path) <= 2 else "the path"
        if is_narrow or all(vertex.is_refinable for vertex in self.path):
            return point if is_narrow else "the initial values"
        if ending is not None:
            weights, values, _ = ending
            if spread(dot([w.squash() for w in weights], values)) < tolerance / 2:
                return "the initial values"
            if spread(dot(weights, [x.squash() for x in values])) < tolerance / 2:
                return point
        return f"the initial values and {point}"

    def _finish(
        self, end: Callable[[int], Ending], is_real: bool, is_narrow: bool, route: Route | None
    ) -> Ball:
        """Return the value, given the ending at each precision, if it is proved to exist."""
        endings: dict[int, Ending] = {}

        def compute(bits: int) -> list[ComplexBall]:
            endings[bits] = ending = end(bits)
            self._open_obstacles(ending)
            total = _total(ending.weights, ending.values)
            return [total.parent()(total.real()) if is_real else total]

        def blame(bits: int, tolerance: RealBall) -> str:
            return self._blame(endings.get(bits), is_narrow, tolerance)

        is_wide = not (is_narrow and all(vertex.is_refinable for vertex in self.path))
        guard = len(route.moves) if route else 0
        (result,) = narrowed(compute, self.goal, guard, blame if is_wide else None)
        bits = max(endings)
        # A part that is merely small shows at a higher precision.
        if self._open_obstacles(endings[bits]) and (
            sizes := self._open_obstacles(end(2 * bits + 256))
        ):
            what, where = self._limit_words
            raise UnknownLimit(
                f"cannot tell whether {what} has a limit {where}: the part of it that has none "
                "cannot be told from zero; more digits may show it, and assume_cancellation=True "
                "takes it for zero",
                math.ceil((max(map(log2, sizes)) + 1) * math.log10(2)),
            )
        if route:
            route.warn_of_turns("value")
        return result.real() if is_real else result

    def along(self, route: Route, start: Columns, is_real: bool, is_narrow: bool) -> Ball:
        """Carry a solution along a route, from its coordinates at the first vertex."""
        return self._finish(
            lambda bits: self._ending(route, *start(bits), bits),
            is_real and route.is_real,
            is_narrow,
            route,
        )

    def direct(self, jets: Callable[[int, int], tuple[Any, Any]], series: Series) -> Ball:
        """Use a function that gives the weights and the Taylor coefficients at the end."""

        def end(bits: int) -> Ending:
            weights, state = jets(self.derivative + 1, bits)
            return Ending(weights, self._taylor(state))

        is_real = series.is_real and self.path[-1].is_real
        return self._finish(end, is_real, series.sequence.is_refinable, None)

    def _of_polynomial(self, series: Series) -> Ball:
        indices, j = range(series.sequence.anchor), self.derivative
        if self.heading is None:
            return self.direct(lambda *a: series.finite_jets(self.path[-1], indices, *a), series)

        def end(bits: int) -> Ending:
            weights, terms = series.finite_jets(ORIGIN, indices, max(j + 1, indices.stop), bits)
            higher = [_total(weights, row) for row in terms.rows()[j + 1 :]]
            return Ending(weights, self._taylor(terms), higher)

        return self._finish(end, series.is_real, series.sequence.is_refinable, None)

    def of_series(
        self, series: Series, radius: RealBall | None = None, is_enclosed: bool = False
    ) -> Ball:
        """Continue a series from 0. It is known to converge for ``|z| < radius``, if given.

        ``is_enclosed`` says that the path is known to lie in the closed disk of convergence.
        """
        sequence, path, end = series.sequence, list(self.path), self.path[-1]
        if sequence.ends_in_zeros:
            return self._of_polynomial(series)
        while len(path) > 2 and series.holds(path[1]) and series.holds(path[2]):
            del path[1]
        is_segment, count = len(path) <= 2 and self.heading is None, self.derivative + 1
        is_reached = is_segment and series.reaches(end, self.goal.bits)
        is_high = is_reached and self._rows(1) < count and self._rows(series.order) < count
        if is_reached and not (is_high and end.is_nonzero and series.is_regular):
            return self.direct(lambda *a: series.jets(end, 0, *a), series)
        # A polynomial that is set aside has no limit at infinity.
        cut, operator = series.equation(may_cut=self.heading is None)

        def may_pass(point: Any, segment: int) -> bool:
            return radius is not None and segment == 0 and bool(abs(point.root.ball(256)) < radius)

        first = end if is_reached else None
        if first is None and is_segment and (is_enclosed or series.holds(end)):
            first = series.head_start(end, self.goal.bits)
        if first is not None:
            route = replace(self, path=[first, end]).route(operator, may_pass=may_pass)
        else:
            route = replace(self, path=path).route(
                operator, is_open=(True, False), may_pass=may_pass
            )
            assert route.ends is not None
            first = Vertex.at(route.ends[0])
            if route.first is None and route.moves and isinstance(move := route.moves[0][0], Step):
                first, route = Vertex.at(move.end), replace(route, moves=route.moves[1:])

        def ending(bits: int) -> Ending:
            rows = operator.order if route.moves else self._rows(operator.order)
            found = self._ending(route, *series.jets(first, cut, rows, bits), bits)
            if cut > sequence.offset:
                _, early = series.finite_jets(end, range(cut), count, bits)
                for j, value in enumerate(self._taylor(early)):
                    found.values[j] += value
            return found

        return self._finish(ending, series.is_real and route.is_real, sequence.is_refinable, route)
