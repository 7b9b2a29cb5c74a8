"""One attempt to cover a path by disks. Floats choose the points, and balls check each disk.

Short rational points stand for those of the path: see Lemma "Chain of disks".
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .._sage import ComplexBall, RealBall
from ..limits import check_limit
from ..numbers.balls import BALLS
from .arithmetic import Pair, complexes, height, log2
from .frobenius import SingularPoint
from .operator import Burst, Departure, Operator, Step, lower
from .setbacks import Imprecise, Obstacle
from .vertex import Vertex, point_text, root_text, short_point

#: The usual step and the longest one, as parts of the radius of convergence.
_USUAL, _LONGEST = BALLS(1) / 2, BALLS(5) / 8
#: The backward steps to try, as parts of the radius at their start, and the longest, at their end.
_LEAPS, _LONGEST_LEAP = (BALLS(1), BALLS(3) / 4), BALLS(17) / 32
#: Within this part of its radius, and of 1, a regular singular point is passed in two moves.
_VERY_NEAR = BALLS(1) >> 12

Move = Step | Departure | Burst


def _turn(ratio: ComplexBall) -> RealBall:
    """Enclose the change of the argument along a segment, given the ratio of its ends."""
    if not (ratio.accuracy() > 4 and (ratio.real() > 0 or ratio.imag().is_nonzero())):
        raise Imprecise
    return ratio.arg()


def _clearance(start: ComplexBall, end: ComplexBall) -> RealBall:
    """Enclose a number that is at most the distance from 0 to a segment."""
    along, cross = end - start, (start.conjugate() * end).imag()
    if (start.conjugate() * along).real() >= 0:
        return abs(start)
    if (end.conjugate() * along).real() <= 0:
        return abs(end)
    return abs(cross) / abs(along)


class Planner:
    """One attempt at a route, with balls of one precision."""

    def __init__(
        self,
        operator: Operator,
        bits: int,
        is_final: bool,
        may_pass: Callable[[SingularPoint, int], bool],
    ) -> None:
        self.operator, self.ring = operator, complexes(bits)
        self.bits, self.is_final, self.may_pass = self.ring.precision(), is_final, may_pass
        self.moves: list[tuple[Move, bool]] = []
        self.points: list[Pair] = []
        #: A point of the path itself, in the disk of the last of ``points``.
        self.here, self.distances = self.ring.zero(), list[RealBall]()

    def radius(self, ball: ComplexBall, but: SingularPoint | None = None) -> RealBall | None:
        """Bound from below the distance from a ball to the singular points, if there are any."""
        radius = min(self.operator.distances(ball, but), default=None)
        if radius is not None and not radius > BALLS(abs(ball)) >> self.bits - 24:
            raise Imprecise
        return radius

    def within(self, ball: ComplexBall, centre: ComplexBall, radius: RealBall | None) -> None:
        """Check that a ball lies in a disk."""
        if radius is not None and not abs(ball - centre) < radius:
            raise Imprecise

    def stand(self, point: Pair, here: ComplexBall) -> None:
        """Let a rational point stand for a point of the path."""
        centre = self.ring(*point)
        self.points.append(point)
        self.here, self.distances = here, self.operator.distances(centre)
        radius = min(self.distances, default=None)
        if radius is not None and not radius > BALLS(abs(centre)) >> self.bits - 24:
            raise Imprecise
        self.within(here, centre, radius)
        check_limit("path_steps", len(self.points), "the number of steps along this path")

    def landing(self, ball: ComplexBall, vertex: Vertex | None, is_end: bool) -> Pair:
        """Choose the rational point for a corner of the path."""
        radius = self.radius(ball.squash())
        scale = BALLS(1) if radius is None else radius.min(BALLS(1)) if is_end else radius
        point = short_point(ball, scale >> (8 if is_end else 4))
        own = vertex.point if vertex else None
        return own if own and height(own) <= height(point) + (48 if is_end else 6) else point

    def _ahead(self, start: ComplexBall, target: ComplexBall, distance: RealBall) -> RealBall:
        """Return the part of a segment that ends about ``distance`` past the last point."""
        length = (target - start).squash()
        part = (self.ring(*self.points[-1]) - start.squash()) / length
        part = (part + self.ring(distance) / abs(length)).real()
        if not (part > 0 and part.accuracy() > 4):
            raise Imprecise
        return part.squash().min(part.parent().one())

    def _leap(self, start: ComplexBall, target: ComplexBall, radius: RealBall) -> bool:
        """Try a longer step than usual: one taken backward, from a point with a larger disk."""
        point, centre = self.points[-1], self.ring(*self.points[-1])
        for length in _LEAPS:
            part = self._ahead(start, target, radius * length)
            here = start * (1 - part) + target * part
            later = short_point(here, radius >> 4)
            ball = self.ring(*later)
            distances = self.operator.distances(ball)
            reach = min(distances)
            if not (part < 1 and abs(centre - ball) < reach * _LONGEST_LEAP):
                continue
            if abs(self.here - ball) < reach and abs(here - ball) < reach:
                self.moves.append((Step(self.operator, later, point, distances), True))
                self.stand(later, here)
                return True
        return False

    def _shortcut(self, start: ComplexBall, target: ComplexBall, landing: Pair) -> bool:
        """Try to go through the local basis of a very near singular point (Lemma "Shortcut")."""
        point, ball = self.points[-1], self.ring(*self.points[-1])
        singular = min(
            self.operator.singular, key=lambda p: abs(p.root.ball(self.bits) - ball).mid()
        )
        centre = self.ring(singular.root.ball(self.bits))
        distances = self.operator.distances(centre, singular)
        radius = min([BALLS(1), *distances])
        if not (abs(ball - centre) < radius * _VERY_NEAR and singular.is_regular):
            return False
        here, later = target, landing
        if not abs(target - centre) < radius / 2:
            part = self._ahead(start, target, radius * 7 / 16)
            here = start * (1 - part) + target * part
            later = short_point(here, radius >> 4)
        for end in (self.here, here, self.ring(*later)):
            self.within(end, centre, radius * 3 / 4)
        angle = (self.here - centre).squash().arg()
        turn = _turn((here - centre) / (self.here - centre))
        self.moves.append((Departure(singular, point, distances, angle), True))
        self.moves.append((Departure(singular, later, distances, angle + turn), False))
        self.stand(later, here)
        return True

    def far(self, angle: RealBall) -> Departure:
        """Return the move from infinity to where the route stands, near this argument of 1/z."""
        operator, size = self.operator, abs(self.here)
        gap = abs(self.ring(*self.points[-1]) - self.here)
        if not (size > 2 * operator.extent and 4 * gap < size):
            raise Imprecise
        return Departure(operator.infinity, self.points[-1], operator.inverse_distances, angle)

    def _far_shortcut(self, start: ComplexBall, target: ComplexBall, landing: Pair) -> bool:
        """Try to cross many scales through the local basis at infinity (Lemma "Far shortcut")."""
        extent, before = self.operator.extent, self.here
        largest = max(log2(before), log2(target))
        if largest < log2(extent / _VERY_NEAR) or not abs(before) > 3 * extent:
            return False
        here, later = target, landing
        if not _clearance(before, target) > 3 * extent:
            if log2(before) < log2(extent / _VERY_NEAR):
                return False
            length = (target - start).squash()
            foot = (-start.squash() / length).real().squash().min(1)
            part = (foot - self.ring(8 * extent).real() / abs(length)).squash().max(0)
            here = start * (1 - part) + target * part
            later = short_point(here, extent)
            if not abs(here) < 16 * extent:
                raise Imprecise
        clearance = _clearance(before, here)
        if largest < log2(clearance / _VERY_NEAR) or not self.operator.infinity.is_regular:
            return False
        if not clearance > 2 * extent:
            raise Imprecise
        angle = -before.squash().arg()
        self.moves.append((self.far(angle), True))
        self.stand(later, here)
        self.moves.append((self.far(angle - _turn(here / before)), False))
        return True

    def walk(self, target: ComplexBall, landing: Pair) -> None:
        """Follow the segment from ``here`` to a point of the path, and stand at its landing."""
        start, goal, before = self.here, self.ring(*landing), None
        while True:
            point, distances = self.points[-1], self.distances
            centre, radius = self.ring(*point), min(distances, default=None)
            here, later = target, landing
            if radius is not None and not (
                abs(goal - centre) < radius * _LONGEST and abs(target - centre) < radius
            ):
                if point == landing:
                    raise Imprecise
                if radius < _VERY_NEAR and self._shortcut(start, target, landing):
                    continue
                if self._far_shortcut(start, target, landing):
                    if self.here is target:
                        return
                    continue
                is_leaving, before = before is None or radius > before, radius
                # The first step goes forward: a series that is given there can take its place.
                if is_leaving and self.moves and self._leap(start, target, radius):
                    continue
                part = self._ahead(start, target, radius * _USUAL)
                here = start * (1 - part) + target * part
                later = short_point(here, radius >> 4)
                self.within(here, centre, radius)
                self.within(self.ring(*later), centre, radius * 3 / 4)
                if later == point:
                    raise Imprecise
            if later != point:
                self.moves.append((Step(self.operator, point, later, distances), False))
            self.stand(later, here)
            if here is target:
                return

    def beside(
        self, singular: SingularPoint, toward: ComplexBall, vertex: Vertex | None
    ) -> tuple[ComplexBall, Pair, list[RealBall]]:
        """Return a point of the segment that leaves a singular point, and its landing."""
        centre = self.ring(singular.root.ball(self.bits))
        radius, length = self.radius(centre, singular), BALLS(abs(toward - centre))
        if not length > BALLS(abs(centre)) >> self.bits - 24:
            raise Imprecise
        if radius is None or length < radius * 17 / 32:
            here, point = toward, self.landing(toward, vertex, False)
        else:
            part = self.ring((radius * 7 / 16 / length).squash())
            here = centre * (1 - part) + toward * part
            point = short_point(here, radius >> 4)
        self.within(here, centre, radius)
        self.within(self.ring(*point), centre, radius and radius * 3 / 4)
        return here, point, self.operator.distances(centre, singular)

    def corners(
        self, ends: Sequence[Vertex], skipped: Sequence[SingularPoint | None], segment: int
    ) -> list[ComplexBall]:
        """Return the corners that take a segment around the harmless singular points on it."""
        start, end = (
            self.ring(point.root.ball(self.bits)) if point else vertex.ball(self.bits)
            for vertex, point in zip(ends, skipped, strict=True)
        )
        detours = []
        for point in self.operator.singular:
            centre = self.ring(point.root.ball(self.bits))
            if point in skipped or abs(centre - start) > abs(end - start):
                continue
            place = (centre - start) / (end - start)
            if place.imag().is_nonzero() or place.real() < 0 or place.real() > 1:
                continue
            room = place.real().min(1 - place.real())
            if (radius := self.radius(centre, point)) is not None:
                room = room.min(radius / abs(end - start))
            if not (room > 0 and room > 16 * (place - place.real().squash()).above_abs()):
                raise Imprecise
            middle, room = self.ring(place.real().squash()), self.ring(lower(room) * 3 / 8)
            if self.may_pass(point, segment) or point.is_apparent:
                detours.append([middle - room, middle - room * self.ring(0, 1), middle + room])
            elif self.is_final or place.imag().is_zero():
                raise Obstacle(_crossing(ends, point, centre, (end - start) * room))
            else:
                raise Imprecise
        detours.sort(key=lambda detour: detour[0].real().mid())
        return [start * (1 - t) + end * t for detour in detours for t in detour] + [end]


def _crossing(
    ends: Sequence[Vertex], point: SingularPoint, centre: ComplexBall, along: ComplexBall
) -> str:
    start, end = ends
    left, right = (
        point_text(short_point(centre + along * along.parent()(0, sign), BALLS(abs(along)) / 2))
        for sign in (1, -1)
    )
    verb = "passes" if start.is_refinable and end.is_refinable else "may pass"
    return (
        f"the segment from {start} to {end} {verb} through the singular point "
        f"{root_text(point.root)}; take the path [{start}, {left}, {end}] on its left, "
        f"or [{start}, {right}, {end}] on its right"
    )
