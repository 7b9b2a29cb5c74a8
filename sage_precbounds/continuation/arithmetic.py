"""Exact numbers for one step: a number field with i adjoined, and its enclosures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from operator import mul
from typing import Any, NamedTuple

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, PolynomialRing, RealBall
from ..numbers.balls import BALLS, algebraic_ball, upper
from ..numbers.fields import Exact, Field


class Pair(NamedTuple):
    """``re + i*im``, for two numbers or two polynomials. A point is a pair of rationals."""

    re: Any
    im: Any

    def plus(self, other: Pair) -> Pair:
        """Return the sum."""
        return Pair(self.re + other.re, self.im + other.im)

    def minus(self, other: Pair) -> Pair:
        """Return the difference."""
        return Pair(self.re - other.re, self.im - other.im)

    def times(self, other: Pair) -> Pair:
        """Return the product."""
        (a, b), (c, d) = self, other
        return Pair(a * c - b * d, a * d + b * c) if d else Pair(a * c, b * c)

    def inverse(self) -> Pair:
        """Return the inverse of a nonzero number."""
        norm = self.re**2 + self.im**2
        return Pair(self.re / norm, -self.im / norm)

    def conjugate(self) -> Pair:
        """Return the mirror image of a point."""
        return Pair(self.re, -self.im)

    def map(self, function: Callable[[Any], Any]) -> Pair:
        """Apply a function to both parts."""
        return Pair(function(self.re), function(self.im))

    @property
    def is_zero(self) -> bool:
        """Whether both parts are zero."""
        return not (self.re or self.im)


@lru_cache(maxsize=64)
def _jets(precision: int) -> Any:
    # Sage forgets a parent that nothing holds, and takes a millisecond to make it again.
    return PolynomialRing(ComplexBallField(precision), "x")


def jet_ring(bits: int) -> Any:
    """Return the polynomials over complex balls of at least ``bits`` bits, from a short list."""
    unit = max(64, 1 << max(int(bits).bit_length() - 6, 0))
    return _jets(-(-int(bits) // unit) * unit)


def complexes(bits: int) -> ComplexBallField:
    """Return the base ring of :func:`jet_ring`."""
    return jet_ring(bits).base_ring()


def log2(size: RealBall | ComplexBall) -> int:
    """Estimate the binary logarithm of the largest modulus in a ball. For choices only."""
    top = size.above_abs()
    if not top.is_finite():
        return 1 << 62
    mantissa, exponent = top.mid().sign_mantissa_exponent()[1:] if _fits(top) else (0, 0)
    if mantissa:
        return int(exponent + ZZ(mantissa).nbits())
    return 1 << 62 if top > top.parent().one() else -(1 << 62)


def _fits(ball: RealBall) -> bool:
    """Whether the exponent of a positive ball is in the range of Sage's floats."""
    one = ball.parent().one()
    return bool(ball >> 2**29 < one < ball << 2**29)


def rounded(ball: ComplexBall, exponent: int) -> Pair:
    """Return a nearest point to the centre of a ball, among the multiples of 2^exponent."""

    def part(real: RealBall) -> Any:
        scaled = real.squash() >> exponent
        return QQ(ZZ.zero() if log2(scaled) < 0 else scaled.mid().round()) << exponent

    return Pair(part(ball.real()), part(ball.imag()))


def reach(ball: ComplexBall) -> Pair:
    """Return a positive rational that is at least every modulus in a ball, and close to it."""
    return Pair(upper(BALLS(abs(ball))).mid().exact_rational(), QQ.zero())


def height(point: Pair) -> int:
    """Return the size in bits of a point."""
    return max(int(part.height().nbits()) for part in point)


class Pairs:
    """Pairs over a field. If the field holds i, every second part is zero: pairs form a field."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.degree = int(field.ring.degree())
        self.polynomials = PolynomialRing(field.ring, "n")
        self._powers: dict[int, list[ComplexBall]] = {}

    @cached_property
    def _unit(self) -> Exact | None:
        if self.degree % 2 or self.field.is_real:
            return None
        candidates = self.polynomials([1, 0, 1]).roots(multiplicities=False)
        return next((x for x in candidates if self.field.ball(x, 64).imag() > 0), None)

    def number(self, point: Pair) -> Pair:
        """Return a point as a pair over the field."""
        if self.field.is_rational:
            return point
        re, im = point.map(self.field.ring)
        if im and self._unit is not None:
            return Pair(re + self._unit * im, im - im)
        return Pair(re, im)

    def powers(self, ring: ComplexBallField) -> list[ComplexBall]:
        """Enclose the powers of the generator that form a basis of the field."""
        bits = ring.precision()
        if bits not in self._powers:
            generator = algebraic_ball(self.field.generator, bits) if self.degree > 1 else ring(1)
            self._powers[bits] = [generator**k for k in range(self.degree)]
        return self._powers[bits]

    def ball(self, number: Pair, ring: ComplexBallField) -> ComplexBall:
        """Enclose a pair of elements of the field."""
        if self.field.is_rational:
            return ring(number.re, number.im)
        re, im = (self._element(part, ring) for part in number)
        return re + ring(0, 1) * im

    def _element(self, element: Exact, ring: ComplexBallField) -> ComplexBall:
        if not element:
            return ring.zero()
        wide = complexes(ring.precision() + 64)
        coordinates = map(wide, self.field.ring(element).list())
        ball = sum(map(mul, self.powers(wide), coordinates), wide.zero())
        if ball.accuracy() < ring.precision() - 8:
            return self.field.ball(element, ring.precision())
        return ring(ball)

    def balls(self, polynomial: Pair, ring: ComplexBallField, count: int) -> list[ComplexBall]:
        """Enclose the first ``count`` coefficients of a pair of polynomials."""
        re, im = polynomial
        if self.field.is_rational and not im:
            return [ring(re[k]) for k in range(count)]
        return [self.ball(Pair(re[k], im[k]), ring) for k in range(count)]


def taylor_shift(polynomial: Any, point: ComplexBall, count: int) -> Any:
    """Return the first ``count`` Taylor coefficients of a ball polynomial at a point."""
    jets = polynomial.parent()
    if count > 1 and polynomial.degree() < 4 * count:
        return polynomial.compose_trunc(jets([point, 1]), count)
    # FLINT would shift the whole polynomial.
    values = [polynomial(point)]
    for k in range(1, count):
        polynomial = polynomial.derivative()
        values.append(polynomial(point) / ZZ(k).factorial())
    return jets(values)


def padded(polynomial: Any, count: int) -> list[ComplexBall]:
    """Return the first ``count`` coefficients of a ball polynomial."""
    known: Sequence[ComplexBall] = polynomial.list()[:count]
    return [*known, *[polynomial.base_ring().zero()] * (count - len(known))]
