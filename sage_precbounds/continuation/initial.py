"""A solution that is given by Taylor coefficients at a point other than 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, PolynomialRing, matrix
from ..equations.differential import DifferentialEquation
from ..equations.problem import Forcing, Names, Posed, Problem, derivative_name, series_problem
from ..equations.unrolling import Ball
from ..errors import InputError
from ..numbers.polynomials import falling
from ..numbers.values import Value
from .arithmetic import complexes, jet_ring, padded, taylor_shift
from .frobenius import SingularPoint
from .operator import Operator
from .route import plan
from .values import Evaluation
from .vertex import Vertex

_CHECK_BITS = 512


def homogeneous(posed: Posed, vertex: Vertex | None = None) -> DifferentialEquation:
    """Return an equation without a right side that the solutions of a problem satisfy.

    If ``vertex`` is an ordinary point of the left side, it is one of the result. See Lemma
    "Polynomial right sides".
    """
    field, left, right = posed.equation.field, list(posed.equation.coefficients), posed.right
    zero = left[0].parent().zero()
    right = zero + zero.parent()(right.list())
    is_safe = vertex is None or field.ball_polynomial(right, 64)(vertex.ball(64)).is_nonzero()
    while right:
        derived = [p.derivative() + q for p, q in zip([*left, zero], [zero, *left], strict=True)]
        if is_safe:
            pairs = zip(derived, [*left, zero], strict=True)
            return DifferentialEquation.over(
                field, [right * p - right.derivative() * q for p, q in pairs]
            )
        left, right = derived, right.derivative()
    return DifferentialEquation.over(field, left)


def _taylor_columns(posed: Posed, vertex: Vertex, count: int, bits: int) -> Any:
    """Enclose Taylor coefficients at an ordinary point: of the basis, then of one solution."""
    equation, jets = posed.equation, jet_ring(bits)
    ring, order = jets.base_ring(), equation.order
    columns = [[ring(int(i == j)) for i in range(order)] for j in range(order + bool(posed.right))]
    if count > order:
        z = vertex.enclosure(ring)
        *left, right = (
            padded(
                taylor_shift(jets(equation.field.ball_polynomial(p, ring.precision())), z, count),
                count,
            )
            for p in (*equation.coefficients, posed.right)
        )
        for j, terms in enumerate(columns):
            for n in range(count - order):
                total = right[n] if j == order else ring.zero()
                for i, p in enumerate(left):
                    for m in range(n + (i < order)):
                        total -= p[n - m] * terms[m + i] * falling(ZZ(m + i), i)
                terms.append(total / (left[-1][0] * falling(ZZ(n + order), order)))
    return matrix(ring, count, len(columns), [c[i] for i in range(count) for c in columns])


@dataclass(frozen=True)
class _NamesAt(Names):
    """Names for the values at another point than 0."""

    point: str = "0"

    def initial_value(self, index: int) -> str:
        name = f"{derivative_name(self.function or 'y', index)}({self.point})"
        return name if self.function or index < 2 else f"{name}/{index}!"


def _names(posed: Posed, vertex: Vertex) -> _NamesAt:
    return _NamesAt(**vars(posed.names), point=str(vertex))


def from_ordinary_point(posed: Posed, evaluation: Evaluation) -> Ball:
    """Evaluate the solution with the given Taylor coefficients at the first vertex."""
    order, first, values = posed.equation.order, evaluation.path[0], posed.values
    names = _names(posed, first)
    if min(values, default=0) < 0:
        raise InputError("a power series has no term of negative index")
    missing = [names.initial_value(k) for k in range(order) if k not in values]
    if missing:
        verb, pronoun = ("is", "it") if len(missing) == 1 else ("are", "them")
        raise InputError(
            f"{', '.join(missing)} {verb} missing: the equation leaves {pronoun} free; "
            f"give {pronoun} with the initial values"
        )

    def start(count: int, bits: int) -> tuple[list[ComplexBall], Any]:
        ring = complexes(bits)
        weights = [values[k].ball(ring.precision()) for k in range(order)]
        return weights + [ring.one()] * bool(posed.right), _taylor_columns(
            posed, first, count, bits
        )

    if max(values, default=-1) >= order:
        weights, columns = start(max(values) + 1, _CHECK_BITS)
        for k, value in values.items():
            found = sum((w * columns[k, j] for j, w in enumerate(weights)), complexes(64).zero())
            if not found.overlaps(value.ball(_CHECK_BITS)):
                raise InputError(
                    f"{names.initial_value(k)} contradicts the equation and the values before it; "
                    "correct it, or leave it out (a list holds Taylor coefficients)"
                )
    operator = Operator(homogeneous(posed, first))
    if operator.order == 0:
        return complexes(64).zero().real()
    route = plan(operator, evaluation.path, is_oriented=False)
    rows = operator.order if route.moves else evaluation.derivative + 1
    is_real = all(values[k].ball(64).imag().is_zero() for k in range(order))
    is_narrow = all(values[k].is_refinable for k in range(order))
    return evaluation.along(route, lambda bits: start(rows, bits), is_real, is_narrow)


def around(
    posed: Posed, point: SingularPoint, path: Sequence[Vertex]
) -> tuple[Problem, list[Vertex]]:
    """Move a singular first vertex to 0. Return the problem of the series there, and the path."""
    numbers, centre, moved, include = point.shifted
    field, ring = numbers.field, PolynomialRing(numbers.field.ring, "z")
    left = [ring(p.list()) for p in moved]
    equation = DifferentialEquation.over(field, left)
    problem = series_problem(equation, posed.values, 0, None)
    problem = replace(problem, names=_names(posed, path[0]))
    if posed.right:
        # The recurrence was scaled on the way, and the right side has to follow.
        lag, last = equation.lag, problem.recurrence.coefficients[-1]
        step = problem.recurrence.order - lag
        source = max(j for j, p in enumerate(left) if j >= step and p[j - step])
        right = ring([include(c) for c in posed.right.list()])(ring([centre, 1]))
        right *= last.leading_coefficient() / left[source][source - step]
        if any(right[k] for k in range(problem.valid_from + lag)):
            raise InputError(f"no power series at {path[0]} solves this equation")

        def value(n: int) -> object:
            return field.number(right[n + lag] if n + lag >= 0 else 0)

        forcing = Forcing(value, problem.recurrence, int(right.degree()) + 1 - lag)
        problem = replace(problem, forcing=forcing, differential=None)
    shift = field.number(centre)
    others = (Value(vertex.value.exact - shift, vertex.value.parts) for vertex in path[1:])
    return problem, [Vertex(Value(QQ.zero())), *map(Vertex, others)]
