"""What value: sums, and analytic continuation."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, SupportsIndex

from .._sage import AlgebraicNumber, ComplexBall, RealBall
from ..continuation import matrices
from ..continuation.accuracy import Goal
from ..continuation.arithmetic import Pair
from ..continuation.frobenius import SingularPoint, origin
from ..continuation.initial import (
    around,
    from_monomials,
    from_ordinary_point,
    homogeneous,
    other_reading,
)
from ..continuation.operator import Operator
from ..continuation.origin import general_operator
from ..continuation.setbacks import Obstacle, UnknownLimit, reported
from ..continuation.values import Evaluation
from ..continuation.vertex import ORIGIN, Vertex
from ..equations.problem import Posed
from ..equations.unrolling import Ball
from ..errors import InputError, warn
from ..inputs.paths import has_monomials, is_path, read_monomials, read_path
from ..inputs.reading import read_differential, read_problem
from ..inputs.values import read_integer, read_value
from ..results.remarks import warn_of
from ..series.summation import Premises, series_value
from ..series.tails import check_derivative
from ..series.tolerance import read_goal

__all__ = ["evaluate", "monodromy_matrices", "sum_series", "transition_matrix"]


def _goal(eps: Any, digits: SupportsIndex | None = None) -> Goal:
    count = None if digits is None else read_integer(digits, "digits")
    return read_goal(None if eps is None else read_value(eps), count)


def _radius(eps: Any) -> Goal:
    return read_goal(read_value(eps), None)


def _evaluation(
    path: list[Vertex], heading: Pair | None, derivative: SupportsIndex, goal: Goal
) -> Evaluation:
    order = read_integer(derivative, "derivative")
    check_derivative(order)
    return Evaluation(path, order, goal, heading)


def sum_series(
    equation: Any,
    ini: Any,
    z: Any,
    eps: Any = None,
    *,
    digits: SupportsIndex | None = None,
    derivative: SupportsIndex = 0,
    algorithm: str | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> RealBall | ComplexBall:
    """Return a ball that contains ``sum(u(n) z^n)``, or a derivative, if that series converges.

    INPUT:

    - ``eps`` -- the largest radius of the ball
    - ``digits`` -- instead of ``eps``, a number of significant digits (default: 15)

    The other arguments are those of :func:`truncation_order`.

    EXAMPLES::

        sage: from sage_precbounds import sum_series
        sage: value = sum_series("y' = y", [1], -100, 10^-60)
        sage: value.rad() <= 10^-60, value.overlaps(RealBallField(300)(-100).exp())
        (True, True)
        sage: 4 * sum_series("(2n+3)*u(n+1) = (2n+1)*u(n), u(0) = 1", None, -1, digits=20)
        [3.141592653589793238462... +/- ...]
    """
    evaluation = _evaluation([ORIGIN, Vertex(read_value(z))], None, derivative, _goal(eps, digits))
    problem = read_problem(equation, ini, offset, valid_from, as_function=True)
    with reported():
        value, premises = series_value(
            problem, evaluation, True, recessive, assume_cancellation, algorithm
        )
    warn_of(*premises)
    return value


def _posed_path(posed: Posed | None, z: Any) -> tuple[list[Vertex], Pair | None]:
    """Return the vertices, from the point at which the values are given, and the last heading."""
    start = ORIGIN if posed is None or posed.point is None else Vertex(posed.point)
    path, heading = read_path(z if is_path(z) else [z])
    if not (is_path(z) and path):
        return [start, *path], heading
    is_named = posed is None or posed.point is not None
    return [start, *path] if is_named and not start.is_same(path[0]) else path, heading


def _warn_of_list(posed: Posed, point: SingularPoint, vertex: Vertex, ini: Any) -> None:
    if not is_path(ini) or posed.sides.right:
        return
    if monomials := other_reading(posed, point, vertex):
        warn(
            f"a list of initial values holds Taylor coefficients, also at the singular point "
            f"{vertex}; ore_algebra reads it as coordinates in the local basis, "
            f"{', '.join(monomials)}, which is another solution. For that one, give a dictionary "
            f'such as {{"{monomials[0]}": 1}}; for this one, a dictionary such as {{0: 1}} is clear'
        )


def _from_monomials(posed: Posed | None, ini: Any, evaluation: Evaluation) -> Ball:
    if posed is None or posed.sides.right or posed.values:
        raise InputError(
            "local monomials need a differential equation with no right side and no other values"
        )
    return from_monomials(posed, read_monomials(ini, evaluation.path[0]), evaluation)


def _away_from_zero(
    posed: Posed, ini: Any, evaluation: Evaluation, recessive: bool, assume: bool
) -> tuple[Ball, Premises]:
    """Evaluate a solution whose Taylor coefficients are given at another point than 0."""
    operator, first = Operator(posed.sides.left), evaluation.path[0]
    point = operator.singular_at(first)
    if point is None:
        if recessive:
            raise InputError(
                f"recessive=True selects a series at 0 or at a singular point, and {first} is an "
                "ordinary one; give all the values there, or start the path at 0"
            )
        return from_ordinary_point(posed, evaluation), (posed.names,)
    _warn_of_list(posed, point, first, ini)
    problem, path = around(posed, point, evaluation.path)
    try:
        return series_value(problem, replace(evaluation, path=path), False, recessive, assume)
    except Obstacle:
        evaluation.route(operator, is_open=(True, False))  # raises in the user's own coordinates
        raise


def evaluate(
    equation: Any,
    ini: Any,
    z: Any,
    eps: Any = None,
    *,
    digits: SupportsIndex | None = None,
    derivative: SupportsIndex = 0,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> RealBall | ComplexBall:
    """Return a ball that contains the value of a solution, continued along a path.

    INPUT:

    - ``equation`` -- a differential equation, or a recurrence, which stands for its series
    - ``ini`` -- Taylor coefficients at the first vertex; or a dictionary from the monomials of
      the local basis there to their coefficients, such as ``{"log(x)": 1}``; or ``None`` when
      the equation carries its values, which may stand at any one point
    - ``z`` -- a point, reached along a segment, or a list of vertices. The last one may be
      singular, or ``Infinity``, ``-Infinity`` or ``I*Infinity``: the value is then a limit
    - ``eps`` -- the largest radius of the ball
    - ``digits`` -- instead of ``eps``, a number of significant digits (default: 15)
    - ``derivative`` -- which derivative to evaluate (default: 0)
    - ``offset``, ``valid_from``, ``recessive``, ``assume_cancellation`` -- as for
      :func:`bound_sequence`

    EXAMPLES::

        sage: from sage_precbounds import evaluate
        sage: arctan = "(1 + z^2)*y'' + 2*z*y' = 0, y(0) = 0, y'(0) = 1"
        sage: evaluate(arctan, None, 2, digits=20)
        [1.10714871779409050301... +/- ...]
        sage: evaluate(arctan, None, [0, 1 + I, 2*I, -1 + I, 0]).real()
        [3.14159265358979... +/- ...]
        sage: evaluate("x*y' = 1, y(1) = 0", None, 10)
        [2.30258509299404... +/- ...]
        sage: evaluate(arctan, None, -Infinity)
        [-1.57079632679489... +/- ...]
        sage: evaluate("x*y'' + y' = 0", {"log(x)": 1}, 10)
        [2.30258509299404... +/- ...]
    """
    is_local = has_monomials(ini)
    posed = read_differential(equation, None if is_local else ini)
    given = _evaluation(*_posed_path(posed, z), derivative, _goal(eps, digits))
    first, options = given.path[0], (recessive, assume_cancellation)
    is_at_zero = not is_local and (posed is None or first.is_zero)
    if (offset or valid_from is not None) and not is_at_zero:
        raise InputError(
            f"offset and valid_from describe a series at 0, and the values stand at {first}; "
            "shift the variable, or start the path at 0"
        )
    if recessive and is_local:
        raise InputError("local monomials select a solution already; drop recessive=True")

    def compute(evaluation: Evaluation) -> tuple[Ball, Premises]:
        if is_at_zero:
            if posed is not None and (root := origin(posed.sides.left)).multiplicity:
                _warn_of_list(posed, SingularPoint(posed.sides.left, root), first, ini)
            problem = read_problem(equation, ini, offset, valid_from, as_function=True)
            return series_value(problem, evaluation, False, *options)
        if is_local:
            return _from_monomials(posed, ini, evaluation), ()
        assert posed is not None
        return _away_from_zero(posed, ini, evaluation, *options)

    with reported():
        try:
            value, premises = compute(given)
        except UnknownLimit as doubt:
            if not assume_cancellation:
                raise
            value, premises = compute(replace(given, has_limit=True))
            warn(
                "assumed, not proved: the part of the solution that has no limit at the last "
                "vertex is taken as exactly zero; its coefficients are proved to be below "
                f"1e{doubt.exponent}"
            )
    warn_of(*premises)
    return value


def _operator(equation: Any) -> Operator:
    posed = read_differential(equation)
    if posed is None:
        problem = read_problem(equation, as_function=True)
        warn_of(problem.names)
        return general_operator(problem)
    return Operator(homogeneous(posed.sides) if posed.right else posed.equation)


def transition_matrix(equation: Any, path: Any, eps: Any = 1e-16) -> Any:
    """Return the matrix that continues every solution along a path, with radii at most ``eps``.

    It takes the coordinates of a solution in the local basis at the first vertex to those at
    the last. At an ordinary point they are its first Taylor coefficients. The manual's page on
    continuation gives the basis at a regular singular point.

    EXAMPLES::

        sage: from sage_precbounds import transition_matrix
        sage: m = transition_matrix("(1 + z^2)*y'' + 2*z*y' = 0", [0, 1])
        sage: m[0, 1], m[1, 1]
        ([0.78539816339744... +/- ...], [0.50000000000000... +/- ...])
    """
    vertices, heading = read_path(path)
    if not vertices:
        raise InputError("a path starts at a finite vertex; give one before the infinite one")
    with reported():
        return matrices.transition(_operator(equation), vertices, heading, _radius(eps))


def monodromy_matrices(
    equation: Any, base: Any, eps: Any = 1e-16
) -> list[tuple[AlgebraicNumber, Any]]:
    """Return each singular point with the transition matrix of a loop around it, from ``base``.

    The loops are counterclockwise. Taken in the order given, they make one loop around all the
    singular points, whose matrix is the product from the last matrix to the first.

    EXAMPLES::

        sage: from sage_precbounds import monodromy_matrices
        sage: loops = monodromy_matrices("(1 + z^2)*y'' + 2*z*y' = 0", 0)
        sage: [(point, m[0, 1].real()) for point, m in loops]
        [(-1*I, [-3.14159265358979... +/- ...]), (1*I, [3.14159265358979... +/- ...])]
    """
    with reported():
        return matrices.monodromy(_operator(equation), Vertex(read_value(base)), _radius(eps))
