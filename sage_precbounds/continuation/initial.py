"""A solution that is given by Taylor coefficients at a point other than 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, PolynomialRing, matrix
from ..equations.differential import DifferentialEquation, without_right_side
from ..equations.problem import (
    Forcing,
    Names,
    Posed,
    Problem,
    Sides,
    derivative_name,
    series_problem,
)
from ..equations.unrolling import Ball
from ..errors import InputError
from ..numbers.fields import Field
from ..numbers.polynomials import falling
from ..numbers.values import Value
from .arithmetic import complexes, jet_ring, padded, taylor_shift
from .frobenius import SingularPoint
from .operator import Operator
from .route import plan
from .values import Evaluation
from .vertex import Vertex

_CHECK_BITS = 512


def homogeneous(sides: Sides, path: Sequence[Vertex] = ()) -> DifferentialEquation:
    """Return an equation without a right side that the solutions of another one satisfy.

    A vertex of ``path`` that is an ordinary point of the left side is one of the result. See
    Lemma "Polynomial right sides".
    """
    field, left = sides.left.field, list(sides.left.coefficients)
    ring = left[0].parent()
    rights = [ring(p.list()) for _, p in sides.right]
    if len(rights) == 1:
        right, values = rights[0], field.ball_polynomial(rights[0], 64)
        if all(values(vertex.ball(64)).is_nonzero() for vertex in path):
            return DifferentialEquation.over(field, without_right_side(left, right))
    for _ in range(max((p.degree() + 1 for p in rights), default=0)):
        left = without_right_side(left, ring.one())
    return DifferentialEquation.over(field, left)


def _taylor_columns(sides: Sides, vertex: Vertex, count: int, bits: int) -> Any:
    """Enclose Taylor coefficients at an ordinary point.

    The columns are the basis, and then a solution for each polynomial of the right side.
    """
    equation, jets = sides.left, jet_ring(bits)
    ring, order = jets.base_ring(), equation.order
    columns = [[ring(int(i == j)) for i in range(order)] for j in range(order + len(sides.right))]
    if count > order:
        z = vertex.enclosure(ring)

        def shifted(polynomial: Any) -> list[ComplexBall]:
            balls = jets(equation.field.ball_polynomial(polynomial, ring.precision()))
            return padded(taylor_shift(balls, z, count), count)

        left = list(map(shifted, equation.coefficients))
        rights = [[ring.zero()] * count] * order + [shifted(p) for _, p in sides.right]
        for right, terms in zip(rights, columns, strict=True):
            for n in range(count - order):
                total = right[n]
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
    sides, first, values = posed.sides, evaluation.path[0], posed.values
    order, names = sides.left.order, _names(posed, first)
    if min(values, default=0) < 0:
        raise InputError("a power series has no term of negative index")
    missing = [names.initial_value(k) for k in range(order) if k not in values]
    if missing:
        verb, pronoun = ("is", "it") if len(missing) == 1 else ("are", "them")
        raise InputError(
            f"{', '.join(missing)} {verb} missing: the equation leaves {pronoun} free; "
            f"give {pronoun} with the initial values"
        )

    constants = [values[k] for k in range(order)] + [constant for constant, _ in sides.right]

    def start(count: int, bits: int) -> tuple[list[ComplexBall], Any]:
        weights = [constant.ball(complexes(bits).precision()) for constant in constants]
        return weights, _taylor_columns(sides, first, count, bits)

    if max(values, default=-1) >= order:
        weights, columns = start(max(values) + 1, _CHECK_BITS)
        for k, value in values.items():
            found = sum((w * columns[k, j] for j, w in enumerate(weights)), complexes(64).zero())
            if not found.overlaps(value.ball(_CHECK_BITS)):
                raise InputError(
                    f"{names.initial_value(k)} contradicts the equation and the values before it; "
                    "correct it, or leave it out (a list holds Taylor coefficients)"
                )
    operator = Operator(homogeneous(sides, evaluation.path))
    if operator.order == 0:
        return complexes(64).zero().real()
    route = plan(operator, evaluation.path, is_oriented=False)
    rows = operator.order if route.moves else evaluation.derivative + 1
    is_real = all(constant.ball(64).imag().is_zero() for constant in constants)
    is_narrow = all(constant.is_refinable for constant in constants)
    return evaluation.along(route, lambda bits: start(rows, bits), is_real, is_narrow)


def _combination(field: Field, terms: Sequence[tuple[Value, Any]], vertex: Vertex) -> Any:
    """Add up constants times elements of a field, as ``Forcing`` wants it."""
    exact = sum((constant.exact * field.number(x) for constant, x in terms), QQ.zero())
    multiples = [(constant, x) for constant, x in terms if x and not constant.is_exact]
    if not all(x in QQ for _, x in multiples):
        raise InputError(
            f"a transcendental constant in the right side needs rational coefficients at the "
            f"singular first vertex {vertex}; shift the variable so that this vertex is 0"
        )
    parts = tuple(part for constant, x in multiples for part in constant.scaled(QQ(x)).parts)
    return Value(exact, parts) if parts else exact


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
    if posed.sides.right:
        # The recurrence was scaled on the way, and the right side has to follow.
        lag, last = equation.lag, problem.recurrence.coefficients[-1]
        step = problem.recurrence.order - lag
        source = max(j for j, p in enumerate(left) if j >= step and p[j - step])
        scale = last.leading_coefficient() / left[source][source - step]
        rights = [
            (constant, scale * ring([include(c) for c in p.list()])(ring([centre, 1])))
            for constant, p in posed.sides.right
        ]
        if any(p[k] for _, p in rights for k in range(problem.valid_from + lag)):
            raise InputError(f"no power series at {path[0]} solves this equation")

        def value(n: int) -> Any:
            terms = [(constant, p[n + lag]) for constant, p in rights if n + lag >= 0]
            return _combination(field, terms, path[0])

        since = max(int(p.degree()) for _, p in rights) + 1 - lag
        forcing = Forcing(value, problem.recurrence, since)
        problem = replace(problem, forcing=forcing, differential=None)
    shift = field.number(centre)
    others = (Value(vertex.value.exact - shift, vertex.value.parts) for vertex in path[1:])
    return problem, [Vertex(Value(QQ.zero())), *map(Vertex, others)]
