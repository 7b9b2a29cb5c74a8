"""A solution that is given by Taylor coefficients at any point, or by its local monomials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .._sage import QQ, ZZ, ComplexBall, PolynomialRing, matrix
from ..equations.differential import DifferentialEquation, without_right_side
from ..equations.initial import solve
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
from ..errors import InputError, warn
from ..limits import check_limit
from ..numbers.comparison import Algebraic
from ..numbers.fields import RATIONALS, Field
from ..numbers.polynomials import dot
from ..numbers.precision import SYMBOLIC_BITS, sign
from ..numbers.roots import Root, roots
from ..numbers.values import Value
from .arithmetic import complexes
from .frobenius import FrobeniusSolution, SingularPoint
from .operator import Operator
from .taylor import extended
from .values import Evaluation
from .vertex import ORIGIN, Vertex


class LocalTerm(NamedTuple):
    """``coefficient`` times the monomial ``name``: a power, times one of the logarithm."""

    name: str
    exponent: Algebraic | None
    log_power: int
    coefficient: Value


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


@dataclass(frozen=True)
class _NamesAt(Names):
    """Names for the values at another point than 0."""

    point: str = "0"

    def initial_value(self, index: int) -> str:
        name = f"{derivative_name(self.function or 'y', index)}({self.point})"
        return name if self.function or index < 2 else f"{name}/{index}!"


def _names(posed: Posed, vertex: Vertex) -> _NamesAt:
    return _NamesAt(**vars(posed.names), point=str(vertex))


def _as_point(operator: Operator, vertex: Vertex) -> SingularPoint | None:
    """Return an algebraic vertex with its local basis, whether it is singular or not."""
    number, singular = vertex.algebraic, operator.singular_at(vertex)
    if singular or number is None:
        return singular
    root = next(root for root in roots(RATIONALS, number.polynomial) if root.equals(number))
    return SingularPoint(operator.equation, Root(root.polynomial, root.isolated, 0))


def _start(posed: Posed, first: Vertex, count: int, bits: int) -> tuple[list[ComplexBall], Any]:
    """Return weights, and Taylor coefficients of the basis and of a solution per right side."""
    sides, ring, order = posed.sides, complexes(bits), posed.sides.left.order
    constants = [posed.values[k] for k in range(order)] + [c for c, _ in sides.right]
    basis = matrix(ring, order, len(constants), lambda i, j: int(i == j))
    columns = extended(sides.left, first, basis, count, [p for _, p in sides.right])
    return [constant.ball(ring.precision()) for constant in constants], columns


def _check_later_values(posed: Posed, first: Vertex) -> None:
    """Refuse values that contradict the first ones. At an algebraic point, the check is exact."""
    check_limit("singular_index", max(posed.values), "the order of the last given derivative")
    if all(constant.is_exact for constant, _ in posed.sides.right) and (
        point := _as_point(Operator(posed.sides.left), first)
    ):
        for note in solve(around(posed, point, [first])[0]).names.notes:
            if note not in posed.names.notes:
                warn(note)
        return
    for k in (k for k in posed.values if k >= posed.sides.left.order):

        def excess(bits: int, k: int = k) -> Any:
            weights, columns = _start(posed, first, k + 1, bits)
            return abs(dot(weights, columns.row(k)) - posed.values[k].ball(bits))

        name, found = _names(posed, first).initial_value(k), sign(excess, last=SYMBOLIC_BITS)
        if found:
            raise InputError(
                f"{name} contradicts the equation and the values before it; "
                "correct it, or leave it out (a list holds Taylor coefficients)"
            )
        if found is None:
            warn(f"assumed, not proved: {name} follows from the equation; its value is not used")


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
    if len(values) > order:
        _check_later_values(posed, first)
    operator = Operator(homogeneous(sides, evaluation.path))
    if operator.order == 0:
        return complexes(64).zero().real()
    constants = [values[k] for k in range(order)] + [constant for constant, _ in sides.right]
    return evaluation.along(
        evaluation.route(operator),
        lambda bits: _start(posed, first, operator.order, bits),
        all(constant.ball(64).imag().is_zero() for constant in constants),
        all(constant.is_refinable for constant in constants),
    )


def monomial_text(member: FrobeniusSolution, variable: str, vertex: Vertex) -> str:
    """Write the leading monomial of a member of the local basis at a vertex."""
    shift = str(vertex) if " " not in str(vertex) else f"({vertex})"
    inner = variable if vertex.is_zero else f"{variable} - {shift}".replace("- -", "+ ")
    base, k = inner if vertex.is_zero else f"({inner})", member.log_power
    exponent = member.family.numbers.field.number(member.exponent)
    power = {"0": [], "1": [base]}.get(str(exponent), [f"{base}^({exponent})"])
    logarithm = f"log({inner})" + f"^{k}/{ZZ(k).factorial()}" * (k > 1)
    return "*".join(power + [logarithm] * (k > 0)) or "1"


def _is_real_at_start(member: FrobeniusSolution, evaluation: Evaluation) -> bool:
    """Whether a member is real on the first segment of a real path, for a real equation."""
    family, (first, *others) = member.family, evaluation.path
    if member.exponent in ZZ and family.logs == 1:
        return True
    if others:
        is_rightward = bool((others[0].ball(256) - first.ball(256)).real() > 0)
    else:
        is_rightward = evaluation.heading is None or evaluation.heading.re > 0
    return is_rightward and family.numbers.field.is_real


def from_monomials(posed: Posed, terms: Sequence[LocalTerm], evaluation: Evaluation) -> Ball:
    """Evaluate the solution that has these terms among the monomials of the local basis."""
    operator, first = Operator(posed.sides.left), evaluation.path[0]
    route, point = evaluation.route(operator), _as_point(operator, first)
    if point is None:
        raise InputError(
            f"local monomials need an algebraic first vertex, not {first}; give a list"
        )
    basis, coordinates = point.basis, dict[int, Value]()
    for name, exponent, k, coefficient in terms:
        places = [
            i
            for i, member in enumerate(basis)
            if exponent and member.log_power == k and member.comparable.equals(exponent)
        ]
        if not places:
            listed = ", ".join(monomial_text(m, posed.names.variable, first) for m in basis)
            raise InputError(f"{name} is not among the local monomials at {first}: {listed}")
        if places[0] in coordinates:
            raise InputError(f"ini has the monomial {name} twice; give it once")
        coordinates[places[0]] = coefficient.scaled(ZZ(k).factorial())
    values = [coordinates.get(i, Value()) for i in range(len(basis))]
    is_real = all(
        value.ball(64).imag().is_zero() and _is_real_at_start(basis[i], evaluation)
        for i, value in coordinates.items()
    )
    return evaluation.along(
        route,
        lambda bits: ([value.ball(complexes(bits).precision()) for value in values], None),
        is_real,
        all(value.is_refinable for value in values),
    )


def other_reading(posed: Posed, point: SingularPoint, vertex: Vertex) -> list[str]:
    """Return the local monomials, if the values are another solution as coordinates in them."""
    values = posed.values
    if sorted(values) != list(range(posed.sides.left.order)) or not point.is_regular:
        return []
    for i, member in enumerate(point.basis):
        n = member.natural_exponent
        own = Value() if n is None else values.get(n)
        if n != i and (own is None or not (own.ball(64) - values[i].ball(64)).is_zero()):
            return [monomial_text(m, posed.names.variable, vertex) for m in point.basis]
    return []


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
    """Move the first vertex to 0. Return the problem of the series there, and the path."""
    field, centre = point.numbers.field, point.centre
    ring = PolynomialRing(field.ring, "z")
    left = [ring(point.moved(p).list()) for p in posed.sides.left.coefficients]
    equation = DifferentialEquation.over(field, left)
    problem = series_problem(equation, posed.values, 0, None)
    problem = replace(problem, names=_names(posed, path[0]))
    if posed.sides.right:
        # The recurrence was scaled on the way, and the right side has to follow.
        lag, last = equation.lag, problem.recurrence.coefficients[-1]
        step = problem.recurrence.order - lag
        source = max(j for j, p in enumerate(left) if j >= step and p[j - step])
        scale = last.leading_coefficient() / left[source][source - step]
        own = posed.sides.left.coefficients[-1].parent()
        rights = [
            (constant, scale * ring(point.moved(own(p.list())).list()))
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
    others = [Vertex(Value(v.value.exact - shift, v.value.parts), str(v)) for v in path[1:]]
    return problem, [Vertex(ORIGIN.value, str(path[0])), *others]
