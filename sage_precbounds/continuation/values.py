"""The value of one solution, or of a derivative, at the end of a path."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._sage import ZZ, ComplexBall, RealBall
from ..equations.unrolling import Ball
from ..errors import InputError, NotProved
from ..numbers.polynomials import dot
from .accuracy import Goal, narrowed, spread
from .arithmetic import complexes, log2
from .operator import Step
from .origin import Series
from .route import Route, plan
from .vertex import Vertex, root_text

#: At a precision: some weights, and a matrix with a column for each.
Columns = Callable[[int], tuple[list[ComplexBall], Any]]


class NoLimit(InputError):
    """The solution is proved to have no finite limit at the end of the path."""


class UnknownLimit(NotProved):
    """The parts of the solution that have no limit at the end cannot be told from zero."""

    #: A power of ten that their coefficients are proved to be below.
    size = ""


@dataclass
class Evaluation:
    """A derivative of a solution at the end of a path, to a goal."""

    path: Sequence[Vertex]
    derivative: int
    goal: Goal
    #: Whether it is already known to have a limit there.
    has_limit: bool = False
    #: The path as the user gave it, if it has been moved since.
    given_path: Sequence[Vertex] = ()
    _doubt: UnknownLimit | None = None

    def with_patience(self, patience: float) -> Evaluation:
        """Return the same question for a slow method, which gives up sooner on a value near 0."""
        return replace(self, goal=replace(self.goal, patience=patience))

    def _taylor(self, jets: Any) -> list[ComplexBall]:
        """Return the derivative of each column, given its Taylor coefficients."""
        factor = ZZ(self.derivative).factorial()
        return [jets[self.derivative, j] * factor for j in range(jets.ncols())]

    def _limit(self, route: Route, weights: list[ComplexBall], state: Any, bits: int) -> list[Any]:
        """Return the limit of each column as if it had one, and check that their sum has one."""
        assert route.last is not None
        value, obstacles = route.last.limit_forms(self.derivative, bits)
        columns = [[state[i, j] for i in range(state.nrows())] for j in range(state.ncols())]
        sizes = [
            dot(weights, [dot(form, column) for column in columns], complexes(64).zero())
            for form in (() if self.has_limit else obstacles)
        ]
        what = (
            f"derivative {self.derivative} of the solution" if self.derivative else "the solution"
        )
        point = self.given_path[-1] if self.given_path else root_text(route.last.root)
        where = f"at the singular point {point}"
        if any(size.is_nonzero() for size in sizes):
            raise NoLimit(
                f"{what} has no finite limit {where}; transition_matrix gives its coordinates "
                "in the local basis there"
            )
        self._doubt = None
        if not all(size.is_zero() for size in sizes):
            self._doubt = UnknownLimit(
                f"cannot tell whether {what} has a limit {where}: the part of it that has none "
                "cannot be told from zero; more digits may show it, and assume_cancellation=True "
                "takes it for zero"
            )
            self._doubt.size = f"1e{math.ceil((max(map(log2, sizes)) + 1) * math.log10(2))}"
        return [dot(value, column, complexes(64).zero()) for column in columns]

    def _finish(
        self, columns: Callable[[int], tuple[Any, Any]], is_real: bool, is_narrow: bool, guard: int
    ) -> Ball:
        """Add up weights times values, given both at each precision."""

        def compute(bits: int) -> list[ComplexBall]:
            total = dot(*columns(bits), complexes(64).zero())
            return [total.parent()(total.real()) if is_real else total]

        def blame(bits: int, tolerance: RealBall) -> str:
            point = "the point" if len(self.path) <= 2 else "the path"
            if is_narrow or all(vertex.is_refinable for vertex in self.path):
                return point if is_narrow else "the initial values"
            if bits:
                weights, values = columns(bits)
                if spread(dot([w.squash() for w in weights], values)) < tolerance / 2:
                    return "the initial values"
                if spread(dot(weights, [x.squash() for x in values])) < tolerance / 2:
                    return point
            return f"the initial values and {point}"

        is_wide = not (is_narrow and all(vertex.is_refinable for vertex in self.path))
        self._doubt = None
        (result,) = narrowed(compute, self.goal, guard, blame if is_wide else None)
        if self._doubt is not None:
            # A part that is merely small shows at a higher precision.
            compute(2 * result.parent().precision() + 256)
        if self._doubt is not None:
            raise self._doubt
        return result.real() if is_real else result

    def along(self, route: Route, start: Columns, is_real: bool, is_narrow: bool) -> Ball:
        """Carry a solution along a route, from its coordinates or Taylor coefficients."""

        def columns(bits: int) -> tuple[Any, Any]:
            weights, state = start(bits)
            state = route.apply(state, self.derivative + 1, bits)
            if route.last is None:
                return weights, self._taylor(state)
            return weights, self._limit(route, weights, state, bits)

        return self._finish(columns, is_real and route.is_real, is_narrow, len(route.moves))

    def direct(self, jets: Callable[[int, int], tuple[Any, Any]], series: Series) -> Ball:
        """Use a function that gives the weights and the Taylor coefficients at the end."""

        def columns(bits: int) -> tuple[Any, Any]:
            weights, state = jets(self.derivative + 1, bits)
            return weights, self._taylor(state)

        is_real = series.is_real and self.path[-1].is_real
        return self._finish(columns, is_real, series.sequence.is_refinable, 0)

    def of_series(
        self, series: Series, radius: RealBall | None = None, is_enclosed: bool = False
    ) -> Ball:
        """Continue a series from 0. It is known to converge for ``|z| < radius``, if given.

        ``is_enclosed`` says that the path is known to lie in the closed disk of convergence.
        """
        sequence, path, end = series.sequence, list(self.path), self.path[-1]
        if sequence.ends_in_zeros:
            return self.direct(
                lambda *a: series.finite_jets(end, range(sequence.anchor), *a), series
            )
        while len(path) > 2 and series.holds(path[1]) and series.holds(path[2]):
            del path[1]
        if len(path) <= 2 and series.reaches(end, self.goal.bits):
            return self.direct(lambda *a: series.jets(end, 0, *a), series)
        operator, count = series.operator, self.derivative + 1

        def may_pass(point: Any, segment: int) -> bool:
            return radius is not None and segment == 0 and bool(abs(point.root.ball(256)) < radius)

        first = None
        if len(path) <= 2 and (is_enclosed or series.holds(end)):
            first = series.head_start(end, self.goal.bits)
        if first is not None:
            route = plan(operator, [first, end], is_oriented=False, may_pass=may_pass)
        else:
            route = plan(
                operator, path, is_open=(True, False), is_oriented=False, may_pass=may_pass
            )
            assert route.ends is not None
            first = Vertex.at(route.ends[0])
            if route.first is None and route.moves and isinstance(move := route.moves[0][0], Step):
                first, route = Vertex.at(move.end), replace(route, moves=route.moves[1:])

        def columns(bits: int) -> tuple[Any, Any]:
            rows = operator.order if route.moves else count
            weights, state = series.jets(first, series.cut, rows, bits)
            state = route.apply(state, count, bits)
            is_ordinary = route.last is None
            values = (
                self._taylor(state) if is_ordinary else self._limit(route, weights, state, bits)
            )
            if series.cut > sequence.offset:
                _, early = series.finite_jets(end, range(series.cut), count, bits)
                for j, value in enumerate(self._taylor(early)):
                    values[j] += value
            return weights, values

        is_real = series.is_real and route.is_real
        return self._finish(columns, is_real, sequence.is_refinable, len(route.moves))
