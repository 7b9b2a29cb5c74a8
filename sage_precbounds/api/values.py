"""What value: sums, and analytic continuation."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, SupportsIndex

from .._sage import AlgebraicNumber, ComplexBall, RealBall
from ..continuation import matrices
from ..continuation.accuracy import Goal
from ..continuation.initial import around, from_ordinary_point, homogeneous
from ..continuation.operator import Operator
from ..continuation.origin import general_operator
from ..continuation.route import plan
from ..continuation.values import Evaluation, UnknownLimit
from ..continuation.vertex import Obstacle, Vertex
from ..equations.problem import Posed, Problem
from ..errors import InputError
from ..inputs.reading import read_differential, read_problem
from ..inputs.values import read_integer, read_value
from ..numbers.values import Value
from ..results.remarks import warn_of
from ..series.summation import Bounds, GrowingSeries, by_equation
from ..series.tails import check_derivative
from ..series.tolerance import read_goal
from ..solution import Solution

__all__ = ["evaluate", "monodromy_matrices", "sum_series", "transition_matrix"]


def _goal(eps: Any, digits: SupportsIndex | None = None) -> Goal:
    count = None if digits is None else read_integer(digits, "digits")
    return read_goal(None if eps is None else read_value(eps), count)


def _radius(eps: Any) -> Goal:
    return read_goal(read_value(eps), None)


def _vertices(path: Any) -> list[Vertex]:
    if not isinstance(path, list | tuple) or not path:
        raise InputError(f"a path is a list of at least one vertex, not {path!r:.200}")
    return [Vertex(read_value(vertex)) for vertex in path]


def _evaluation(path: list[Vertex], derivative: SupportsIndex, goal: Goal) -> Evaluation:
    order = read_integer(derivative, "derivative")
    check_derivative(order)
    return Evaluation(path, order, goal)


def _series(solution: Solution, evaluation: Evaluation) -> GrowingSeries:
    offset = solution.sequence.offset
    if offset < 0:
        solution.bound_series()  # raises: a power series has no such terms
    bounds = Bounds(solution.bound_series, lambda: solution.bound_terms(offset).is_sharp)
    return GrowingSeries(solution.sequence, evaluation, bounds)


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
    evaluation = _evaluation(_vertices([0, z]), derivative, _goal(eps, digits))
    problem = read_problem(equation, ini, offset, valid_from)
    is_plain = not (recessive or assume_cancellation) and algorithm in (None, "sharp", "cauchy")
    if is_plain and (value := by_equation(problem, evaluation, is_sum=True)) is not None:
        return value
    solution = Solution(problem, recessive, algorithm, assume_cancellation=assume_cancellation)
    value = _series(solution, evaluation).summed()
    warn_of(solution.assumption)
    return value


def _posed_path(posed: Posed | None, z: Any) -> list[Vertex]:
    """Return the vertices, from the point at which the values are given."""
    start = Vertex(Value() if posed is None or posed.point is None else posed.point)
    if not isinstance(z, list | tuple):
        return [start, Vertex(read_value(z))]
    path = _vertices(z)
    is_named = posed is None or posed.point is not None
    return [start, *path] if is_named and not start.is_same(path[0]) else path


def _name_obstacle(posed: Posed, path: Sequence[Vertex]) -> None:
    """Raise the error of a path that was moved to start at 0, in the user's own coordinates."""
    try:
        plan(Operator(posed.sides.left), path, is_open=(True, False), is_oriented=False)
    except Obstacle as error:
        raise error from None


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
    - ``ini`` -- Taylor coefficients at the first vertex, or ``None`` when the equation carries
      its values, which may stand at any one point
    - ``z`` -- a point, reached along a segment, or a list of vertices. At a singular last
      vertex, the value is the limit along the path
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
    """
    posed = read_differential(equation, ini)
    evaluation = _evaluation(_posed_path(posed, z), derivative, _goal(eps, digits))
    path = evaluation.path
    problem: Problem | None = None
    if posed is None or path[0].is_zero:
        problem = read_problem(equation, ini, offset, valid_from)
    elif offset or valid_from is not None:
        raise InputError(
            f"offset and valid_from describe a series at 0, and the values stand at {path[0]}; "
            "shift the variable, or start the path at 0"
        )
    elif point := Operator(posed.sides.left).singular_at(path[0]):
        problem, evaluation.path = around(posed, point, path)
        evaluation.given_path = path
    elif recessive:
        raise InputError(
            f"recessive=True selects a series at 0 or at a singular point, and {path[0]} is an "
            "ordinary one; give all the values there, or start the path at 0"
        )
    is_plain = problem is not None and not (recessive or assume_cancellation)
    if problem and is_plain and (value := by_equation(problem, evaluation, False)) is not None:
        return value
    solution = None
    if problem is not None:
        solution = Solution(problem, recessive, assume_cancellation=assume_cancellation)

    def compute() -> RealBall | ComplexBall:
        if solution is None:
            assert posed is not None
            return from_ordinary_point(posed, evaluation)
        return _series(solution, evaluation).continued()

    try:
        value = compute()
    except Obstacle:
        if posed and evaluation.given_path:
            _name_obstacle(posed, path)
        raise
    except UnknownLimit as doubt:
        if not assume_cancellation:
            raise
        evaluation.has_limit = True
        value = compute()
        warnings.warn(
            "assumed, not proved: the part of the solution that has no limit at the last vertex "
            f"is taken as exactly zero; its coefficients are proved to be below {doubt.size}",
            stacklevel=2,
        )
    warn_of(solution.assumption if solution else None)
    return value


def _operator(equation: Any) -> Operator:
    posed = read_differential(equation)
    if posed is None:
        return general_operator(read_problem(equation))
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
    return matrices.transition(_operator(equation), _vertices(path), _radius(eps))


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
    return matrices.monodromy(_operator(equation), Vertex(read_value(base)), _radius(eps))
