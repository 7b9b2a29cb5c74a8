"""The disk |z| <= r, and its place in the disk of convergence of a bound."""

from __future__ import annotations

from math import prod
from typing import Any

from .._sage import (
    AA,
    QQ,
    SR,
    AlgebraicNumber,
    Expression,
    Infinity,
    PolynomialRing,
    QQbar,
    Rational,
    RealBall,
    RealBallField,
    RealIntervalField,
    exp,
)
from ..errors import InputError
from ..formulas.values import value_of
from ..limits import check_limit
from ..numbers.balls import BALLS, algebraic_ball, upper
from ..numbers.comparison import Algebraic, compare_moduli
from ..numbers.expressions import factors_of
from ..numbers.lazy import field_degree, known_polynomial
from ..numbers.precision import SYMBOLIC_BITS, narrow, precisions
from ..numbers.radicals import radical
from ..numbers.values import SymbolicConstant, Value, gaussian
from ..upper.shapes.envelope import Envelope
from .points import exact_centre

#: The precision at which an exact tie is tested.
_TIE_BITS = 512
#: The largest degree of a point off the real axis whose modulus is compared exactly.
_TIE_DEGREE = 100


def convergence_radius(envelope: Envelope) -> Any:
    """Return the radius of the series of an envelope: ``Infinity``, or an element of ``QQbar``."""
    if not envelope.constant or envelope.kappa < 0:
        return Infinity
    if envelope.kappa > 0:
        return QQbar.zero()
    polynomial = known_polynomial(envelope.alpha)
    if polynomial is None:
        return ~QQbar(envelope.alpha)
    if polynomial.degree() == 1:
        return QQbar(-polynomial[1] / polynomial[0])
    # As a plain root, it prints as a radical and compares quickly.
    inverse, slope = polynomial.reverse(), polynomial.reverse().derivative()
    balls = (~algebraic_ball(envelope.alpha, bits).real() for bits in precisions(128))
    ball = next(ball for ball in balls if slope(ball).is_nonzero())
    return QQbar(AA.polynomial_root(inverse, RealIntervalField(ball.parent().precision())(ball)))


def radius_text(envelope: Envelope) -> str:
    """Write a finite radius of convergence, exactly if that is short."""
    radius = convergence_radius(envelope)
    exact = radical(radius)
    return f"about {algebraic_ball(radius, 40).real().mid()}" if exact is None else str(exact)


def _is_rotation(factor: Expression) -> bool:
    """Whether this is proved to be exp(I*t) for a real t. Sage's symbolic ``abs`` can be wrong."""
    if factor.operator() != exp:
        return False
    return bool(SymbolicConstant(factor.operands()[0]).ball(64).real().is_zero())


def _cancelled_bits(point: Value) -> int:
    """Return about how many bits an enclosure of a symbolic number loses, if it is not 0."""
    return narrow(point.ball, 48, 64, SYMBOLIC_BITS + 64).parent().precision() - 64


def _farthest(point: Value) -> Value:
    """Return a number that can be refined, whose modulus is at least that of the point."""
    if not point.is_refinable:
        x, y, dx, dy = exact_centre(point)
        return gaussian(abs(x) + dx, abs(y) + dy)
    if len(point.parts) == 1 and algebraic_ball(point.exact, 64).is_zero():
        weight, constant = point.parts[0]
        if isinstance(constant, SymbolicConstant):
            factors = factors_of(constant.expression)
            others = [factor for factor in factors if not _is_rotation(factor)]
            if len(others) < len(factors):
                return value_of(prod(others, start=SR.one())).scaled(weight)
    return point


def _inverse(number: Algebraic) -> Algebraic:
    return Algebraic(lambda bits: ~number.ball(bits), lambda: number.polynomial.reverse())


def _with_modulus_of(number: AlgebraicNumber | Rational) -> Algebraic:
    """Return a number of the same modulus, without having Sage compute a modulus exactly."""
    description: Any = getattr(number, "_descr", None)
    operation = getattr(description, "_op", None)
    if operation in ("abs", "~"):
        inner = _with_modulus_of(description._arg)
        return _inverse(inner) if operation == "~" else inner
    return Algebraic(
        lambda bits: algebraic_ball(number, bits),
        lambda: PolynomialRing(QQ, "x")(
            (known_polynomial(number) or QQbar(number).minpoly()).list()
        ),
    )


class Disk:
    """The closed disk of radius r = |point|, on which the series of an envelope may converge.

    It ``is_outside`` if it is larger than the disk of convergence. Whether the series
    converges on the circle is left to :class:`~sage_precbounds.series.terms.Terms`.
    """

    def __init__(self, envelope: Envelope, point: Value) -> None:
        self.envelope = envelope
        self.point = _farthest(point)
        self.is_zero = bool(self.point.ball(64).is_zero())
        self.on_circle, self.is_outside, self._given = False, False, point
        #: The bits that cancel in the point itself, or in alpha * r - 1.
        self.closeness = _cancelled_bits(self.point)
        self._log_ratios: dict[int, RealBall] = {}
        if envelope.constant and envelope.kappa > 0 and not self.is_zero:
            raise InputError(
                f"the bound on the coefficients has a factor n!^({envelope.kappa}), so its series "
                "diverges: the radius of convergence is 0, and a divergent series has no tail or "
                "sum; bound_sequence bounds the coefficients, and recessive=True selects the "
                "solution of slowest growth"
            )
        if not envelope.constant or self.is_zero:
            return
        if envelope.kappa < 0:
            hump = self.log_ratio(64) / (-envelope.kappa * BALLS(2).log())
            bits = max(0, min(hump.mid().floor(), 10**7))
            check_limit("start", 1 << int(bits), "the index of the largest term at this point")
            return
        side = self._side()
        self.on_circle, self.is_outside = side == 0, side > 0
        if side > 0 and not point.is_refinable and not self._ratio(point, 128 + self.closeness) > 1:
            raise InputError(
                f"the ball {point!r} straddles the circle of convergence of the bound, of radius "
                f"{radius_text(envelope)}; give a narrower ball"
            )

    def inside(self) -> Disk:
        """Return this disk, or refuse one that ``is_outside``."""
        if not self.is_outside:
            return self
        point = self._given
        shown = repr(point) if len(repr(point)) < 80 else f"near {point.ball(53).mid()}"
        raise InputError(
            f"the point {shown} is outside the disk of convergence of the bound, of radius "
            f"{radius_text(self.envelope)}; give a point of smaller modulus"
        )

    def _ratio(self, point: Value, precision: int) -> RealBall:
        alpha = algebraic_ball(self.envelope.alpha, precision).real()
        return alpha * point.ball(precision).abs()

    def _side(self) -> int:
        """Return the sign of alpha * r - 1."""
        point = self.point
        is_decidable = point.is_exact and (
            point.ball(64).imag().is_zero() or field_degree(point.exact) <= _TIE_DEGREE
        )
        for bits in precisions(64, None if is_decidable else 2 * SYMBOLIC_BITS):
            excess = self._ratio(self.point, bits) - 1
            if excess.is_nonzero() and excess.accuracy() > 8:
                self.closeness = max(self.closeness, bits - 64)
                return 1 if excess > 0 else -1
            if is_decidable and bits == _TIE_BITS:
                radius = _inverse(_with_modulus_of(self.envelope.alpha))
                if compare_moduli(_with_modulus_of(self.point.exact), radius) == 0:
                    return 0
        raise InputError(
            f"cannot decide whether {self.point!r} is inside the disk of convergence, "
            f"of radius {radius_text(self.envelope)}; give it as r*exp(I*t) or as an "
            f"algebraic number of degree at most {_TIE_DEGREE}, or give its modulus for a "
            "tail or an order"
        )

    def radius(self, precision: int) -> RealBall:
        """Return an exact ball that is at least r, and within about ``precision`` bits of it."""
        return upper(self.point.ball(precision + self.closeness).abs())

    def log_ratio(self, precision: int) -> RealBall:
        """Return an exact ball that is at least log(alpha * r), for r > 0: 0 on the circle."""
        if precision not in self._log_ratios:
            ring = RealBallField(precision)
            if self.on_circle:
                logarithm = ring.zero()
            else:
                logarithm = upper(self._ratio(self.point, precision + self.closeness)).log()
            self._log_ratios[precision] = upper(ring(logarithm))
        return self._log_ratios[precision]
