"""The shapes of the terms of an expansion, and their exact comparison."""

from __future__ import annotations

from functools import cache, cached_property
from typing import Any, NamedTuple

from ..._sage import QQ, ZZ, ComplexBall, Rational, RealBall, RealBallField, RealIntervalField
from ...errors import NotProved
from ...numbers.comparison import Algebraic, is_imaginary
from ...numbers.fields import Exact, height
from ...numbers.roots import maximal
from ...scales.levels import FACTORIAL, LINEAR, LOG, LOG_LOG, Level, level_function, level_slope
from ...scales.scale import Scale
from ..identities.scalars import Numbers, Scalar, check_size

_LARGEST_PERIOD = 5040


class RingScale(Scale):
    """A scale whose weights are scalars, and whose exponent has no rational part.

    Equal ones are one object, made by their group ``field``.
    """

    field: Scales

    @cached_property
    def weights(self) -> dict[Rational, Scalar]:
        """The c of each n^e in the exponential; for e = 0, the exponent of n."""
        return dict(self.stretched) | ({QQ.zero(): self.exponent} if self.exponent else {})

    def _is_imaginary(self, level: Level) -> bool:
        """Whether the real part of the coefficient of a level is proved to be zero."""
        if not self.logarithm(64)[level].real().contains_zero():
            return False
        weight, root = self.weights.get(level[0]), self.root
        if weight and (weight.element is None or not is_imaginary(self.comparable(level[0]))):
            return False
        if level != LINEAR or root in (1, -1):
            return True
        return self.comparable(None).conjugate().equals(self.field.comparable(1 / root))

    @cached_property
    def _levels(self) -> list[Level]:
        return [level for level in self.logarithm(64) if not self._is_imaginary(level)]

    def moduli(self, bits: int) -> dict[Level, RealBall]:
        """Like ``logarithm``, for the modulus, and without the levels that are proved absent."""
        logarithm = self.logarithm(bits)
        return {level: logarithm[level].real() for level in self._levels if level in logarithm}

    def _is_real(self, element: Exact) -> bool:
        numbers = self.field.numbers
        if numbers.field.is_rational or element in QQ:
            return True
        imaginary = numbers.ball(element, 64).imag()
        if imaginary.is_zero() or imaginary.is_nonzero():
            return bool(imaginary.is_zero())
        number = Algebraic.of(numbers.field, element)
        return number.equals(number.conjugate())

    @cached_property
    def is_turning(self) -> bool:
        """Whether the argument is proved to have the mean 0 on every class (Lemma "Means")."""
        numbers, root = self.field.numbers, self.root
        if any(e >= 1 and not c.ball(64).imag().is_zero() for e, c in self.weights.items()):
            return False
        if any(c.ball(256).imag().is_nonzero() for c in self.weights.values()):
            return True
        # root/conj(root) has a degree of at most d^2, and so an order of at most 2*d^4.
        degree = 1 if root in QQ else root.minpoly().degree()
        most = 2 * degree**4
        ball = numbers.ball(root, 256)
        turn = ball.arg() / ball.real().parent().pi()
        return not ball.imag().contains_zero() and (
            RealIntervalField(256)(turn).simplest_rational().denominator() > most
        )

    @cached_property
    def period(self) -> int | None:
        """The least m found for which the argument of the scale depends only on n modulo m."""
        numbers = self.field.numbers
        for weight in self.weights.values():
            is_real = weight.element is not None and self._is_real(weight.element)
            if not is_real and not weight.ball(64).imag().is_zero():
                return None
        period = 1 if self.root == 1 else guessed_period(numbers.ball(self.root, 64))
        if period is None or not self._is_real(self.root**period):
            return None
        return period if numbers.ball(self.root**period, 64).real() > 0 else None


def guessed_period(root: ComplexBall) -> int | None:
    """Guess the least m for which the m-th power of a number is positive. This proves nothing."""
    turn = float(root.mid().arg()) / 6.283185307179586
    near = RealBallField(53)(turn).mid().nearby_rational(max_denominator=_LARGEST_PERIOD)
    return int(near.denominator()) if abs(turn - float(near)) < 1e-13 else None


class Shape(NamedTuple):
    """``scale * n^power * log(n)^log_power``."""

    scale: RingScale
    power: Rational
    log_power: Rational

    def over(self, other: Shape) -> Shape:
        """Return the quotient of two shapes."""
        scale = self.scale.field.quotient(self.scale, other.scale)
        return Shape(scale, self.power - other.power, self.log_power - other.log_power)

    def moduli(self, bits: int) -> dict[Level, RealBall]:
        """Enclose the coefficient of each level in the logarithm of the modulus."""
        result: dict[Level, RealBall] = self.scale.moduli(bits)
        ring = RealBallField(bits)
        if self.power:
            result[LOG] = result.get(LOG, ring.zero()) + ring(self.power)
            if result[LOG].contains_zero() and self._is_balanced():
                del result[LOG]
        if self.log_power:
            result[LOG_LOG] = ring(self.log_power)
        return result

    def _is_balanced(self) -> bool:
        element = self.scale.weights[QQ.zero()].element
        field = self.scale.field.numbers.field
        return element is not None and is_imaginary(Algebraic.of(field, element + self.power))

    def growth(self) -> int:
        """Return 1, 0 or -1 as the modulus tends to infinity, is 1, or tends to 0."""
        for bits in (64, 512, 4096):
            moduli = self.moduli(bits)
            if not moduli:
                return 0
            if (first := moduli[max(moduli)]).is_nonzero():
                return 1 if first > 0 else -1
        raise NotProved("two rates of growth cannot be told apart")

    def modulus(self, n: int, bits: int) -> RealBall:
        """Enclose the modulus at n >= 3."""
        index = RealBallField(bits)(n)
        levels = self.moduli(bits).items()
        return sum((c * level_function(level, index) for level, c in levels), 0 * index).exp()

    def decreases_from(self, n: int, bits: int) -> bool:
        """Whether the modulus is proved not to increase on [n, oo), n >= 3 (Lemma "Decay")."""
        moduli, index = self.moduli(bits), RealBallField(bits)(n)
        if not moduli:
            return True
        top = max(moduli)
        if FACTORIAL in moduli and top > FACTORIAL and not index.log() * (top[0] - 1) >= 1:
            return False
        slope = moduli[top] * level_slope(top, index)
        for level, c in moduli.items():
            if level != top and not c <= 0:
                slope += c.above_abs() * level_slope(level, index)
        return bool(slope < 0)


class Scales:
    """The group of the scales over some numbers."""

    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers
        self._known: dict[Any, RingScale] = {}
        self.one = self.shape(0, 1, {}).scale
        self.product = cache(lambda first, second: self._member(first * second))
        self.quotient = cache(lambda first, second: self._member(first / second))

    def ball(self, number: Scalar | Exact, precision: int, /) -> ComplexBall:
        """Enclose a weight or a root."""
        is_weight = isinstance(number, Scalar)
        return number.ball(precision) if is_weight else self.numbers.ball(number, precision)

    def comparable(self, number: Scalar | Exact, /) -> Algebraic | None:
        """Return a weight or a root ready for exact comparison, if it lies in the field."""
        element = number.element if isinstance(number, Scalar) else number
        return None if element is None else Algebraic.of(self.numbers.field, element)

    def _member(self, scale: Scale) -> RingScale:
        weights = {**dict(scale.stretched), QQ.zero(): scale.exponent}
        return self.shape(scale.kappa, scale.root, weights).scale

    def shape(self, kappa: Any, root: Exact, weights: dict[Rational, Scalar]) -> Shape:
        """Return the shape of some data, with the rational part of its power of n set apart."""
        numbers, weights, power = self.numbers, dict(weights), QQ.zero()
        root = numbers.field.ring(root)
        check_size(height(root))
        if 0 in weights:
            power = QQ(weights[0].terms.get((), power).list()[0])
            weights[0] -= numbers.scalar(power)
        if 1 in weights:
            rate = weights[1]
            for monomial, c in rate.terms.items():
                if rate.logarithm_of(monomial) is not None and c in ZZ:
                    part = Scalar(numbers, {monomial: c})
                    if (base := part.exp().element) is not None:
                        root, weights[1] = root * base, weights[1] - part
        weights = {QQ(e): c for e, c in weights.items() if c.terms}
        key = (QQ(kappa), root, frozenset(weights.items()))
        if key not in self._known:
            exponent = weights.pop(QQ.zero(), numbers.scalar(0))
            stretched = tuple((e, weights[e]) for e in sorted(weights, reverse=True))
            self._known[key] = RingScale(self, QQ(kappa), root, stretched, exponent)
        return Shape(self._known[key], power, QQ.zero())


def largest_shapes(shapes: list[Shape]) -> list[Shape]:
    """Return the shapes whose moduli tie for the fastest growth."""
    tops: dict[RingScale, Shape] = {}
    for shape in shapes:
        if shape.scale not in tops or shape[1:] > tops[shape.scale][1:]:
            tops[shape.scale] = shape
    return maximal(list(tops.values()), lambda a, b: a.over(b).growth())
