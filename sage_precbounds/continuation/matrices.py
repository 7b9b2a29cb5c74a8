"""Transition matrices along a path, and the monodromy around each singular point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cmp_to_key
from typing import Any

from .._sage import QQ, RealBall, matrix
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


def _narrow_matrix(
    compute: Callable[[int], Any], path: Sequence[Vertex], routes: Sequence[Route], goal: Goal
) -> Any:
    is_wide = not all(vertex.is_refinable for vertex in path)
    guard = 8 + sum(len(route.moves) for route in routes) // 2
    blame = (lambda bits, tolerance: "the path") if is_wide else None
    entries = narrowed(lambda bits: compute(bits).list(), goal, guard, blame)
    return matrix(entries[0].parent(), routes[0].order, list(entries))


def transition(operator: Operator, path: Sequence[Vertex], heading: Pair | None, goal: Goal) -> Any:
    """Enclose the matrix that takes coordinates at the first vertex to those at the last."""
    order = operator.order
    if order == 0:
        return matrix(BALLS, 0, 0)
    route = plan(operator, path, heading=heading)
    result = _narrow_matrix(lambda bits: route.apply(None, order, bits), path, [route], goal)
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
    stay = plan(operator, [base])
    hub = base if base.is_refinable or base.point else base.centre()
    vertices = {p: Vertex(Value(p.root.number)) for p in operator.singular if p is not own}

    def compare(a: SingularPoint, b: SingularPoint) -> int:
        ends = vertices[a], vertices[b]
        return _turn(hub, *ends) or (1 if _is_nearer(hub, *ends) else -1)

    def loop(point: SingularPoint) -> Any:
        if order == 0 or point.is_apparent:
            return matrix(complexes(64), order, order, 1)
        if point is own:
            return _narrow_matrix(point.monodromy, [base], [stay], goal)
        way = plan(
            operator,
            [base, vertices[point]] if hub is base else [base, hub, vertices[point]],
            is_open=(False, not point.is_regular),
            is_oriented=False,
            may_pass=lambda other, _: _turn(hub, vertices[other], vertices[point]) == 0,
        )
        assert way.ends is not None
        around = None if point.is_regular else _circuit(operator, point, way.ends[1])

        def compute(bits: int) -> Any:
            there = way.apply(None, order, bits)
            turn = point.monodromy(bits) if around is None else around.apply(None, order, bits)
            return inverse(there) * turn * there

        return _narrow_matrix(compute, [base], [way, around or way], goal)

    points = sorted(vertices, key=cmp_to_key(compare)) + ([own] if own else [])
    return [(point.root.number, loop(point)) for point in points]
