"""The vertices of a path: rational, algebraic or symbolic numbers, or balls."""

from __future__ import annotations

from functools import cached_property

from .._sage import QQ, ComplexBall, ComplexBallField, PolynomialRing, QQbar, RealBall
from ..errors import InputError
from ..limits import check_limit
from ..numbers.comparison import Algebraic
from ..numbers.lazy import field_degree, is_lazy, known_polynomial, simplify_parts
from ..numbers.precision import SYMBOLIC_BITS, narrow, precisions, sign
from ..numbers.roots import Root
from ..numbers.values import Value, gaussian
from .arithmetic import Pair, complexes, height, log2, rounded
from .setbacks import Obstacle

#: The largest degree of a number whose minimal polynomial is looked for.
_TIE_DEGREE = 100
_SHORT_BITS = 96


class Vertex:
    """A number of a path. ``point`` is its pair of rationals, if it plainly has one."""

    def __init__(self, value: Value, name: str = "") -> None:
        self.value, self._name = value, name
        self._balls: dict[int, ComplexBall] = {}
        #: The precision with which the balls in the number were given.
        self._given = max(
            (c.enclosure.parent().precision() for _, c in value.parts if hasattr(c, "enclosure")),
            default=0,
        )
        self.point = self._as_point()
        if self.point is not None and not value.is_exact:
            self.value = gaussian(*self.point)

    @classmethod
    def at(cls, point: Pair) -> Vertex:
        """Return the vertex of a pair of rationals."""
        vertex = cls(Value())
        vertex.value, vertex.point = gaussian(*point), point
        return vertex

    def _as_point(self) -> Pair | None:
        exact = self.value.exact
        if not self.value.is_exact:
            ball = self.value.ball(self._given + 64)
            parts = [part for part in (ball.real(), ball.imag()) if not part.is_zero()]
            for part in parts:
                check_limit("coefficient_bits", abs(log2(part)) // 8, "the size of the point")
            if not ball.is_exact():
                return None
            return Pair(ball.real(), ball.imag()).map(lambda part: part.mid().exact_rational())
        if not is_lazy(exact):
            return Pair(QQ(exact), QQ.zero())
        if field_degree(exact) > 4 and known_polynomial(exact) is None:
            simplify_parts(exact)
        if field_degree(exact) > 4:
            return None
        minimal = QQbar(exact).minpoly()
        if minimal.degree() == 1:
            return Pair(-minimal[0], QQ.zero())
        if minimal.degree() > 2 or not (-minimal.discriminant()).is_square():
            return None
        side = sign(lambda bits: self.value.ball(bits).imag())
        return Pair(-minimal[1] / 2, side * (-minimal.discriminant()).sqrt() / 2)

    @property
    def is_refinable(self) -> bool:
        """Whether enclosures shrink to a point as the precision grows."""
        return self.value.is_refinable

    @property
    def is_zero(self) -> bool:
        """Whether the number is plainly 0."""
        return self.point is not None and self.point.is_zero

    @property
    def is_nonzero(self) -> bool:
        """Whether the number is plainly not 0."""
        return bool(self.ball(64).is_nonzero())

    @property
    def is_short(self) -> bool:
        """Whether a step to the vertex is best taken in exact arithmetic."""
        return self.point is not None and height(self.point) <= _SHORT_BITS

    @cached_property
    def is_real(self) -> bool:
        """Whether the number is known to be real."""
        return bool(self.ball(64).imag().is_zero())

    def ball(self, bits: int) -> ComplexBall:
        """Enclose the number, working with at least ``bits`` bits."""
        ring = complexes(bits)
        if self.point is not None:
            return ring(*self.point)
        if ring.precision() not in self._balls:
            self._balls[ring.precision()] = self.value.ball(ring.precision())
        return self._balls[ring.precision()]

    def centre(self) -> Vertex:
        """Return the centre of a vertex that is a ball."""
        ball = self.ball(self._given + 64)
        return Vertex.at(Pair(ball.real(), ball.imag()).map(lambda x: x.mid().exact_rational()))

    def enclosure(self, ring: ComplexBallField) -> ComplexBall:
        """Enclose the number in a field, making up for the bits that cancel inside it."""
        bits = ring.precision()
        return ring(narrow(self.ball, bits - 16, bits, bits + self.depth))

    @property
    def depth(self) -> int:
        """The bits past which the number is not worth refining."""
        size = 4 * height(self.point) if self.point else 0
        return size + (SYMBOLIC_BITS if self.is_refinable else self._given)

    @cached_property
    def algebraic(self) -> Algebraic | None:
        """The number, ready for exact comparison, unless it is not algebraic of small degree."""
        ring, exact = PolynomialRing(QQ, "x"), self.value.exact
        if self.point is not None:
            re, im = self.point
            return Algebraic(self.ball, lambda: ring([re**2 + im**2, -2 * re, 1]))
        if not self.value.is_exact or (
            field_degree(exact) > _TIE_DEGREE and known_polynomial(exact) is None
        ):
            return None
        return Algebraic(
            self.ball, lambda: ring((known_polynomial(exact) or QQbar(exact).minpoly()).list())
        )

    def is_same(self, other: Vertex) -> bool:
        """Whether two vertices are proved to be one number."""
        if self is other or (self.point is not None and other.point is not None):
            return self.point == other.point
        if self.algebraic is None or other.algebraic is None:
            return False
        return self.algebraic.equals(other.algebraic)

    def is_root(self, root: Root) -> bool:
        """Decide whether the vertex is a singular point."""
        for bits in precisions(64, 64 + self.depth):
            if not self.ball(bits).overlaps(root.ball(bits)):
                return False
            if self.algebraic is not None and (bits > 64 or self.point is not None):
                return self.algebraic.equals(root)
        if self.is_refinable:
            raise Obstacle(
                f"cannot decide whether {self} is the singular point {root_text(root)}; "
                "give it as an algebraic number"
            )
        raise Obstacle(
            f"the ball {self} is too wide: it touches the singular point {root_text(root)}; "
            "give a narrower ball, or the singular point exactly"
        )

    def __str__(self) -> str:
        if self._name:
            return self._name
        if self.point is not None and height(self.point) < 128:
            return point_text(self.point)
        text = repr(self.value) if self.point is None else ""
        return text if 0 < len(text) < 80 else f"near {ComplexBallField(53)(self.ball(64)).mid()}"


ORIGIN = Vertex(Value())


def infinity_text(heading: Pair) -> str:
    """Write the end of a ray."""
    return f"{point_text(heading)}*Infinity".replace("1*", "")


def point_text(point: Pair) -> str:
    """Write a pair of rationals as a complex number."""
    re, im = point
    imaginary = {1: "I", -1: "-I"}.get(im, f"{im}*I")
    text = f"{re} + {imaginary}".replace("+ -", "- ") if re else imaginary
    return text if im else str(re)


def root_text(root: Root) -> str:
    """Write a singular point, exactly if its parts are rational."""
    if root.polynomial.degree() > 2:
        return f"{root.number}"
    return str(Vertex(Value(root.number)))


def direction(start: Vertex, end: Vertex, is_needed: bool = True) -> RealBall:
    """Enclose the argument of ``end - start`` in (-pi, pi], for two distinct numbers.

    Unless the answer ``is_needed``, a direction that cannot be told from pi is taken for it.
    """
    for bits in precisions(64, 64 + max(start.depth, end.depth)):
        difference = end.ball(bits) - start.ball(bits)
        is_left = difference.real() < 0
        if difference.real() > 0 or difference.imag().is_nonzero():
            if difference.accuracy() > 8 or not (start.is_refinable and end.is_refinable):
                return difference.arg()
        elif is_left and (difference.imag().is_zero() or (bits > 64 and _is_level(start, end))):
            return difference.real().parent().pi()
    if is_left and not is_needed:
        return difference.real().parent().pi()
    raise InputError(
        f"cannot decide on which side of the branch cut of {start} the point {end} lies; "
        "give it exactly, or add a vertex off the cut"
    )


def _is_level(start: Vertex, end: Vertex) -> bool:
    """Whether two numbers are proved to have the same imaginary part."""
    values = start.value, end.value
    if any(not c.ball(64).imag().is_zero() for value in values for _, c in value.parts):
        return False
    if any(is_lazy(v.exact) and field_degree(v.exact) > _TIE_DEGREE for v in values):
        return False
    return bool(QQbar(values[0].exact).imag() == QQbar(values[1].exact).imag())


def short_point(ball: ComplexBall, tolerance: RealBall) -> Pair:
    """Return a short pair of rationals within about ``tolerance`` of the centre of a ball."""
    return rounded(ball, log2(tolerance) - 1)
