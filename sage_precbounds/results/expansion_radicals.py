"""The elements of a number field as sums of radicals, where the field is made of radicals.

A *radical* is a number with a rational power: a positive real root times a root of unity. Such
numbers are closed under products, and their real and imaginary parts are explicit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .._sage import QQ, ZZ, Integer, Rational, matrix, vector
from ..numbers.fields import Exact, Field

_TRIAL_DIVISORS = 10**4
#: The squares of cos(pi * q), for the q in [0, 1/2] at which they are rational.
_SQUARED_COSINES = {
    QQ(q): QQ(square)
    for q, square in {"0": "1", "1/6": "3/4", "1/4": "1/2", "1/3": "1/4", "1/2": "0"}.items()
}


class Surd(NamedTuple):
    """The product of the ``base^exponent`` of ``roots``, times cos(pi * ``angle``)."""

    roots: tuple[tuple[Integer, Rational], ...] = ()
    angle: Rational = QQ.zero()


#: A real number, as the rational weight of each of some surds.
Combination: TypeAlias = dict[Surd, Rational]


class Radical(NamedTuple):
    """The product of the ``base^exponent`` of ``roots``, times exp(I * pi * ``angle``)."""

    roots: tuple[tuple[Rational, Rational], ...] = ()
    angle: Rational = QQ.zero()

    def times(self, other: Radical) -> Radical:
        """Return the product."""
        return Radical(self.roots + other.roots, self.angle + other.angle)

    def modulus(self) -> Combination:
        """Return the absolute value."""
        return Radical(self.roots).real()

    def real(self) -> Combination:
        """Return the real part."""
        angle = abs(self.angle - 2 * (self.angle / 2).round())
        sign, angle = (-1, 1 - angle) if 2 * angle > 1 else (1, angle)
        roots = self.roots
        if angle in _SQUARED_COSINES:
            if not _SQUARED_COSINES[angle]:
                return {}
            roots, angle = (*roots, (_SQUARED_COSINES[angle], QQ((1, 2)))), QQ.zero()
        weight, reduced = _reduced(roots)
        return {Surd(reduced, angle): sign * weight}

    def imag(self) -> Combination:
        """Return the imaginary part."""
        return Radical(self.roots, self.angle - QQ((1, 2))).real()


def _reduced(
    roots: Iterable[tuple[Rational, Rational]],
) -> tuple[Rational, tuple[tuple[Integer, Rational], ...]]:
    """Take the rational part out of a product of roots, and leave one base for each exponent."""
    exponents: Counter[Integer] = Counter()
    for base, exponent in roots:
        for integer, sign in ((base.numerator(), 1), (base.denominator(), -1)):
            for factor, count in integer.factor(limit=_TRIAL_DIVISORS):
                least, times = factor.perfect_power()
                exponents[least] += sign * count * times * exponent
    weight, bases = QQ.one(), {}  # type: Rational, dict[Rational, Integer]
    for factor, exponent in exponents.items():
        whole = QQ(exponent).floor()
        weight *= QQ(factor) ** whole
        if exponent != whole:
            bases[exponent - whole] = bases.get(exponent - whole, ZZ.one()) * factor
    return weight, tuple(sorted((base, exponent) for exponent, base in bases.items()))


def as_radical(field: Field, element: Exact) -> Radical | None:
    """Return a nonzero element as a radical, if one of its first powers is rational."""
    ball = field.ball(element, 96)
    angle = ball.arg() if ball.real() > 0 else (-ball).arg() + ball.real().parent().pi()
    turns, degree = angle / angle.parent().pi(), int(field.ring.degree())
    for k in range(1, 6 * degree + 1):
        # A rational k-th power makes k * turns an integer, which its narrow ball then names.
        nearest = (k * turns).mid().round()
        if (k * turns - nearest).contains_zero() and element**k in QQ:
            return Radical(((abs(QQ(element**k)), QQ((1, k))),), QQ((nearest, k)))
    return None


class RadicalBasis:
    """A basis, made of radicals, of the subfield that the radicals among ``candidates`` span."""

    def __init__(self, field: Field, candidates: Sequence[Exact]) -> None:
        self._field = field
        self._elements, self._radicals = [field.ring.one()], [Radical()]
        self._rows = matrix(QQ, [self._vector(field.ring.one())])
        for candidate in candidates:
            if self._coordinates(candidate) is None:
                centred = candidate - candidate.trace() / field.ring.degree()
                # 1 + sqrt(2) is a sum of radicals, and a root of unity is one as it is.
                for element in (centred, candidate):
                    radical = as_radical(field, element)
                    if radical is not None:
                        self._adjoin(element, radical)
                        break
        self._parts = [(radical.real(), radical.imag()) for radical in self._radicals]

    def _vector(self, element: Exact) -> list[Rational]:
        return [QQ(element)] if self._field.is_rational else self._field.ring(element).list()

    def _coordinates(self, element: Exact) -> Sequence[Rational] | None:
        if element in QQ:
            return [QQ(element)]
        try:
            return self._rows.solve_left(vector(QQ, self._vector(element)))
        except ValueError:
            return None

    def _adjoin(self, element: Exact, radical: Radical) -> None:
        layer = list(zip(self._elements, self._radicals, strict=True))
        while True:
            layer = [(x * element, r.times(radical)) for x, r in layer]
            if self._coordinates(layer[0][0]) is not None:
                return
            self._elements += [x for x, _ in layer]
            self._radicals += [r for _, r in layer]
            self._rows = matrix(QQ, [self._vector(x) for x in self._elements])

    def parts(self, element: Exact) -> tuple[Combination, Combination] | None:
        """Return the real and imaginary parts of an element, if it lies in the subfield."""
        coordinates = self._coordinates(element)
        if coordinates is None:
            return None
        real: Counter[Surd] = Counter()
        imaginary: Counter[Surd] = Counter()
        for coordinate, sides in zip(coordinates, self._parts, strict=False):
            for found, side in zip((real, imaginary), sides, strict=True):
                found.update({surd: coordinate * weight for surd, weight in side.items()})
        # Cosines are not independent, so their sum can hide a single one.
        has_cosines = any(weight and surd.angle for surd, weight in real.items())
        if has_cosines and (radical := as_radical(self._field, element)):
            return radical.real(), radical.imag()
        return {s: w for s, w in real.items() if w}, {s: w for s, w in imaginary.items() if w}
