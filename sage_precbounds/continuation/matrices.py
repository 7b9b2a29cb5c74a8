"""Transition matrices along a path, and the monodromy around each singular point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cmp_to_key
from itertools import takewhile
from typing import Any

from .._sage import QQ, ComplexBall, RealBall, matrix
from ..numbers.balls import BALLS
from ..numbers.precision import narrow, sign
from ..numbers.values import Value
from .accuracy import Goal, narrowed
from .arithmetic import Pair, complexes
from .frobenius import SingularPoint
from .operator import Operator
from .route import Route, inverse, plan
from .vertex import Vertex, direction, short_point

#: Directions that agree to this many bits are taken for one.
_TIE_BITS = 2048


def _narrow_matrices(
    compute: Callable[[int], list[Any]], path: Sequence[Vertex], guard: int, goal: Goal
) -> list[Any]:
    """Return the square matrices ``compute(bits)``, at a precision that meets the goal."""
    is_wide = not all(vertex.is_refinable for vertex in path)
    blame = (lambda bits, tolerance: "the path") if is_wide else None
    found: list[Any] = []

    def entries(bits: int) -> list[ComplexBall]:
        found[:] = compute(bits)
        return [entry for square in found for entry in square.list()]

    narrowed(entries, goal, guard, blame)
    return found


def transition(operator: Operator, path: Sequence[Vertex], heading: Pair | None, goal: Goal) -> Any:
    """Enclose the matrix that takes coordinates at the first vertex to those at the last."""
    order = operator.order
    if order == 0:
        return matrix(BALLS, 0, 0)
    route = plan(operator, path, heading=heading)
    guard = 8 + len(route.moves) // 2
    (result,) = _narrow_matrices(lambda bits: [route.apply(None, order, bits)], path, guard, goal)
    route.warn_of_turns("matrix")
    if route.is_real and all(end is None or end.is_apparent for end in (route.first, route.last)):
        return matrix(result.base_ring().base_ring(), order, [x.real() for x in result.list()])
    return result


def _turn(base: Vertex, first: Vertex, second: Vertex) -> int:
    """Compare the directions of two points from the base. Return 0 if they seem to be one."""
    angles = [direction(base, vertex, is_needed=False) for vertex in (first, second)]
    if abs(angles[0] - angles[1]) > 1:
        return 1 if angles[0] > angles[1] else -1

    def side(bits: int) -> RealBall:
        centre = base.ball(bits)
        return ((first.ball(bits) - centre) / (second.ball(bits) - centre)).imag()

    return sign(side, last=_TIE_BITS) or 0


def _is_nearer(base: Vertex, first: Vertex, second: Vertex) -> bool:
    centre = base.ball(_TIE_BITS)
    return bool(abs(first.ball(_TIE_BITS) - centre) < abs(second.ball(_TIE_BITS) - centre))


def _circuit(operator: Operator, point: SingularPoint, start: Pair) -> Route:
    """Plan a counterclockwise square around a singular point, from a point well inside its disk."""
    arm = narrow(lambda bits: complexes(bits)(*start) - point.root.ball(bits), 16)
    centre = short_point(point.root.ball(arm.parent().precision()), BALLS(abs(arm)) >> 4)
    corners = [start]
    for _ in range(4):
        corners.append(centre.plus(corners[-1].minus(centre).times(Pair(QQ(0), QQ(1)))))
    return plan(operator, list(map(Vertex.at, corners)))


def monodromy(operator: Operator, base: Vertex, goal: Goal) -> list[tuple[Any, Any]]:
    """Return each singular point with the matrix of its loop (Lemma "Loops")."""
    order, own = operator.order, operator.singular_at(base)
    plan(operator, [base])  # refuses an irregular base
    hub = base if base.is_refinable or base.point else base.centre()
    vertices = {p: Vertex(Value(p.root.number)) for p in operator.singular if p is not own}

    def compare(a: SingularPoint, b: SingularPoint) -> int:
        ends = vertices[a], vertices[b]
        return _turn(hub, *ends) or (1 if _is_nearer(hub, *ends) else -1)

    points = sorted(vertices, key=cmp_to_key(compare)) + ([own] if own else [])
    ways, circuits = dict[SingularPoint, Route](), dict[SingularPoint, Route]()

    def way_to(point: SingularPoint) -> Route:
        def is_on_ray(other: SingularPoint, segment: int = 0) -> bool:
            return _turn(hub, vertices[other], vertices[point]) == 0

        later = (p for p in points[points.index(point) + 1 :] if p is not own)
        stops = [vertices[p] for p in takewhile(is_on_ray, later) if p.is_regular][::-1]
        return plan(
            operator,
            [base, hub, *stops, vertices[point]],
            is_straight=True,
            is_open=(False, not point.is_regular),
            is_oriented=False,
            may_pass=is_on_ray,
        )

    for point in (point for point in vertices if order and not point.is_apparent):
        way = ways[point] = way_to(point)
        if not point.is_regular:
            assert way.ends is not None
            circuits[point] = _circuit(operator, point, way.ends[1])

    def loop(point: SingularPoint, bits: int) -> Any:
        if order == 0 or point.is_apparent:
            return matrix(complexes(64), order, order, 1)
        if point is own:
            return point.monodromy(bits)
        there = ways[point].apply(None, order, bits)
        around = circuits.get(point)
        turn = point.monodromy(bits) if around is None else around.apply(None, order, bits)
        return inverse(there) * turn * there

    # At one precision, the loops share most of their steps.
    lengths = [len(route.moves) for route in (*ways.values(), *circuits.values())]
    guard = 8 + order * min(max(lengths, default=0), 24)
    loops = _narrow_matrices(lambda bits: [loop(p, bits) for p in points], [base], guard, goal)
    return [(point.root.number, square) for point, square in zip(points, loops, strict=True)]
