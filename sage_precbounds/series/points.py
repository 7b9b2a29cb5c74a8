"""Points in exact arithmetic, where that is cheap."""

from __future__ import annotations

from .._sage import QQ, Rational
from ..limits import check_limit
from ..numbers.balls import log_size
from ..numbers.lazy import field_degree, is_lazy
from ..numbers.values import Value


def is_rational(point: Value) -> bool:
    """Whether a number is given as a rational."""
    return point.is_exact and not is_lazy(point.exact)


def as_rational(number: Value) -> Rational | None:
    """Return a number that is plainly rational, also in ``QQbar`` or as a ball of radius 0."""
    if number.is_exact:
        is_plain = is_rational(number) or field_degree(number.exact) == 1
        return QQ(number.exact) if is_plain else None
    ball = number.ball(4096)
    if not (ball.is_exact() and ball.imag().is_zero()):
        return None
    size = ball.real().abs()
    return ball.real().mid().exact_rational() if size >> 2**16 < 1 < size << 2**16 else None


def exact_centre(point: Value) -> tuple[Rational, Rational, Rational, Rational]:
    """Return x, y, dx, dy such that the parts of a ball are within dx of x and dy of y."""
    bits = [c.enclosure.parent().precision() for _, c in point.parts if hasattr(c, "enclosure")]
    ball = point.ball(max([64, *bits]) + 64)
    parts = [ball.real().squash(), ball.imag().squash()]
    parts += [ball.real().rad_as_ball(), ball.imag().rad_as_ball()]
    for part in parts:
        if not part.is_zero():
            check_limit("coefficient_bits", int(abs(log_size(part))) // 8, "the size of the point")
    x, y, dx, dy = (part.mid().exact_rational() for part in parts)
    return x, y, dx, dy
