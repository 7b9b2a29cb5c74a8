"""Points in exact arithmetic, where that is cheap."""

from __future__ import annotations

from typing import Any, NamedTuple

from .._sage import QQ, PolynomialRing, Rational
from ..equations.recurrence import Recurrence
from ..equations.splitting import integral_coefficients
from ..limits import check_limit
from ..numbers.balls import log_size
from ..numbers.fields import Exact, Field, common_field
from ..numbers.lazy import field_degree, is_lazy
from ..numbers.polynomials import over_larger_field
from ..numbers.values import Value

#: The largest degree of a number field that is built to hold a point.
_LARGEST_DEGREE = 24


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


class ExactPoint(NamedTuple):
    """A point ``z`` and the coefficients of a recurrence, over one field."""

    field: Field
    coefficients: list[Any]
    z: Exact


def exact_point(recurrence: Recurrence, point: Value) -> ExactPoint | None:
    """Put a point in one field with a recurrence, unless that field is large or does not exist."""
    own, coefficients = recurrence.field, integral_coefficients(recurrence)
    if is_rational(point):
        return ExactPoint(own, coefficients, QQ(point.exact))
    if not point.is_exact or field_degree(point.exact) * own.ring.degree() > _LARGEST_DEGREE:
        return None
    field, (z, generator) = common_field([point.exact, 1 if own.is_rational else own.generator])
    if not own.is_rational:
        ring = PolynomialRing(field.ring, "n")
        coefficients = [over_larger_field(p, ring, generator) for p in coefficients]
    return ExactPoint(field, coefficients, z)
