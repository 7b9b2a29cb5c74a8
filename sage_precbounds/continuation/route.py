"""From a polygonal path to a chain of steps, each well inside a disk of convergence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .._sage import QQ, matrix
from ..errors import NotProved, warn
from ..numbers.balls import BALLS
from ..numbers.precision import precisions
from ..numbers.values import Value, gaussian
from ..progress import report
from .arithmetic import Pair, complexes, log2
from .frobenius import SingularPoint
from .operator import Burst, Departure, Operator
from .planner import Move, Planner
from .setbacks import Imprecise, Obstacle
from .vertex import Vertex, direction, infinity_text, root_text


@dataclass(frozen=True, eq=False)
class Route:
    """The moves along a path, each with whether it is taken backward."""

    operator: Operator
    moves: list[tuple[Move, bool]]
    first: SingularPoint | None
    last: SingularPoint | None
    #: The first and last rational points, and whether a real solution stays real all along.
    ends: tuple[Pair, Pair] | None
    is_real: bool
    #: The inner vertices at which a branch was chosen, each with whether it is counterclockwise.
    turns: Sequence[tuple[Vertex, bool]] = ()

    @property
    def order(self) -> int:
        """The order of the equation."""
        return self.operator.order

    def warn_of_turns(self, result: str) -> None:
        """Say which branch was chosen at each inner singular vertex."""
        for vertex, is_counterclockwise in self.turns:
            warn(
                f"the path turns at the singular point {vertex}, so the {result} is that of one "
                f"branch: the one {'counter' * is_counterclockwise}clockwise around it, on which "
                "the argument stays in (-pi, pi]; to choose, put a vertex beside that point instead"
            )

    def apply(self, state: Any, count: int, bits: int) -> Any:
        """Carry some solutions along. ``None`` stands for the basis at the first vertex.

        At an ordinary last vertex the result has ``count`` Taylor coefficients.
        """
        factors, total = dict[int, Any](), len(self.moves)
        # A step that is past the limits is likely to be next to a singular point: it goes first.
        for index in sorted(range(total), key=lambda i: min(self.moves[i][0].distances, default=0)):
            if bits * total > 10**5:
                report(f"step {len(factors) + 1} of {total}, with {bits} bits")
            move, is_backward = self.moves[index]
            is_last = index == total - 1 and not is_backward
            factor = move.matrix(count if is_last else self.order, bits)
            factors[index] = inverse(factor) if is_backward else factor
        for _, factor in sorted(factors.items()):
            state = factor if state is None else factor * state
        return matrix(complexes(bits), self.order, self.order, 1) if state is None else state


def inverse(square: Any) -> Any:
    """Invert a matrix of balls, or ask for more precision."""
    try:
        return ~square
    except (ZeroDivisionError, ValueError):
        raise Imprecise from None


def _never(point: SingularPoint, segment: int) -> bool:
    return False


def _moves(
    planner: Planner,
    path: Sequence[Vertex],
    singular: Sequence[SingularPoint | None],
    is_open: tuple[bool, bool],
    is_oriented: bool,
    heading: Pair | None,
    is_straight: bool,
) -> None:
    operator, bits, angle = planner.operator, planner.bits, BALLS.zero()
    if singular[0] is None:
        ball = path[0].ball(bits)
        planner.stand(planner.landing(ball, path[0], True), ball)
        if planner.points[0] != path[0].point:
            burst = Burst(operator, planner.points[0], path[0], planner.distances, bits)
            planner.moves.append((burst, True))
    for i in range(len(path) - 1):
        (start, end), (leaving, reaching) = path[i : i + 2], singular[i : i + 2]
        is_last = i == len(path) - 2
        *corners, target = planner.corners((start, end), (leaving, reaching), i)
        if leaving is not None:
            toward, vertex = (corners[0], None) if corners else (target, end)
            if reaching is not None and not corners:
                toward, vertex = (leaving.root.ball(bits) + toward) / 2, None
            here, point, distances = planner.beside(leaving, toward, vertex)
            if i or not is_open[0]:
                angle = angle + BALLS.pi() if i and is_straight else direction(start, end)
                planner.moves.append((Departure(leaving, point, distances, angle), False))
            planner.stand(point, here)
        for corner in corners:
            planner.walk(corner, planner.landing(corner, None, False))
        if reaching is None:
            planner.walk(target, planner.landing(target, end, is_last))
            continue
        last = Vertex.at(planner.points[-1])
        here, point, distances = planner.beside(reaching, planner.here, last)
        planner.walk(here, point)
        if not (is_last and is_open[1]):
            angle = direction(end, start, is_oriented or not (is_last or is_straight))
            planner.moves.append((Departure(reaching, point, distances, angle), True))
    if heading is not None:
        planner.moves.append((planner.far(planner.ring(*heading.inverse()).arg()), True))
        return
    # Only a forward move gives the higher derivatives that the end may need.
    is_backward = bool(planner.moves) and planner.moves[-1][1]
    if singular[-1] is None and (is_backward or planner.points[-1] != path[-1].point):
        burst = Burst(operator, planner.points[-1], path[-1], planner.distances, bits)
        planner.moves.append((burst, False))


def _turns(
    path: Sequence[Vertex], singular: Sequence[SingularPoint | None]
) -> list[tuple[Vertex, bool]]:
    turns = []
    for before, vertex, after, point in zip(path, path[1:], path[2:], singular[1:], strict=False):
        if point is not None and not point.is_single_valued and not before.is_same(after):
            turns.append((vertex, bool(direction(vertex, after) > direction(vertex, before))))
    return turns


def _far_vertex(operator: Operator, last: Vertex, heading: Pair) -> Vertex:
    """Return a point of a ray, past which the ray keeps far from the singular points."""
    name = infinity_text(heading)
    if not operator.infinity.is_regular:
        raise Obstacle(
            f"infinity is an irregular singular point of the equation, so a path may not end at "
            f"{name}; give a finite last vertex"
        )
    size = max(log2(last.enclosure(complexes(64))), log2(operator.extent))
    shift = gaussian(*heading).scaled(QQ(8) << size)
    return Vertex(Value(last.value.exact + shift.exact, last.value.parts), name)


def plan(
    operator: Operator,
    path: Sequence[Vertex],
    *,
    heading: Pair | None = None,
    is_open: tuple[bool, bool] = (False, False),
    is_oriented: bool = True,
    is_straight: bool = False,
    may_pass: Callable[[SingularPoint, int], bool] = _never,
) -> Route:
    """Return the moves along a path, which goes on to infinity in the direction ``heading``.

    At an end that ``is_open`` and singular, the route stops at a rational point beside it.
    Unless the path ``is_oriented``, any branch will do at its last vertex. A segment passes an
    apparent singular point on its right, and so one for which ``may_pass(point, segment)``.
    A path that ``is_straight`` at its inner singular vertices passes those on its right too.
    """
    vertices, singular = list[Vertex](), list[SingularPoint | None]()
    if heading is not None:
        path = [*path, _far_vertex(operator, path[-1], heading)]
    for vertex in path:
        if vertices and vertex is vertices[-1]:
            continue
        point = operator.singular_at(vertex)
        if point is None or not singular or point is not singular[-1]:
            vertices.append(vertex)
            singular.append(point)
    for point in singular[is_open[0] : len(singular) - is_open[1]]:
        if point is not None and not point.is_regular:
            raise Obstacle(
                f"the vertex {root_text(point.root)} is an irregular singular point of the "
                "equation; a path may pass beside it, but not start, turn or end there"
            )
    is_real = operator.equation.field.is_real and all(vertex.is_real for vertex in path)
    if len(vertices) == 1:
        return Route(operator, [], singular[0], singular[0], None, is_real or bool(singular[0]))
    is_real &= all(point is None or point.is_apparent for point in singular[1:-1])
    last, most = singular[-1] if heading is None else operator.infinity, 64
    most += max(vertex.depth for vertex in vertices)
    for bits in precisions(64, most):
        planner = Planner(operator, bits, bits == most, may_pass)
        try:
            _moves(planner, vertices, singular, is_open, is_oriented, heading, is_straight)
        except Imprecise:
            continue
        ends = planner.points[0], planner.points[-1]
        turns = [] if is_straight else _turns(vertices, singular)
        return Route(operator, planner.moves, singular[0], last, ends, is_real, turns)
    wide = [str(vertex) for vertex in vertices if not vertex.is_refinable]
    if wide:
        raise Obstacle(
            f"the balls given for the path ({', '.join(wide)}) are too wide for its distance to "
            "the singular points; give narrower balls or exact values"
        )
    raise NotProved(
        f"the path cannot be told from a singular point with {most} bits; "
        "make that point a vertex, or keep farther from it"
    )
