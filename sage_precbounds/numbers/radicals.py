"""Algebraic numbers written for people: radicals where they are short, else decimals.

A *radical* is a number with a rational power: a positive real root times a root of unity. Such
numbers are closed under products, and their real and imaginary parts are explicit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod
from typing import NamedTuple, TypeAlias

from .._sage import QQ, SR, ZZ, AlgebraicNumber, Expression, Integer, Rational, gcd, matrix, vector
from .balls import algebraic_ball, round_up
from .fields import Exact, Field
from .lazy import known_polynomial

_DIGITS = 10
_LONGEST = 40
_TRIAL_DIVISORS = 10**4

#: A positive rational and its exponent, which is not an integer.
RootFactor = tuple[Rational, Rational]


def _exponents(radicals: Iterable[RootFactor]) -> dict[Rational, Rational]:
    """Write a product as one of powers of integers: primes, as far as they are quickly found."""
    exponents: dict[Rational, Rational] = {}
    for base, exponent in radicals:
        for side, sign in ((base.numerator(), 1), (base.denominator(), -1)):
            for factor, count in side.factor(limit=_TRIAL_DIVISORS):
                root, power = factor.perfect_power()
                exponents[QQ(root)] = exponents.get(QQ(root), 0) + sign * count * power * exponent
    return exponents


def _merged(exponents: dict[Rational, Rational]) -> list[list[RootFactor]]:
    """Return ways to write a product: by equal exponents, and as one power if that is short."""
    if not exponents:
        return [[]]
    sizes = sorted({abs(e) for e in exponents.values()})
    groups = [[{p: e for p, e in exponents.items() if abs(e) == size} for size in sizes]]
    if sizes[-1] / reduce(gcd, sizes) <= 64:
        groups.insert(0, [exponents])
    ways = []
    for parts in groups:
        steps = [reduce(gcd, map(abs, part.values())) for part in parts]
        bases = [
            QQ.prod(p ** ZZ(e / g) for p, e in part.items())
            for part, g in zip(parts, steps, strict=True)
        ]
        ways.append(
            [(~b, -g) if b.numerator() == 1 else (b, g) for b, g in zip(bases, steps, strict=True)]
        )
    return ways


def tidy(constant: Rational, radicals: Iterable[RootFactor]) -> tuple[Rational, list[RootFactor]]:
    """Rewrite a nonzero rational times some radicals as a person would.

    A square root is that of an integer. For other roots, the shortest form wins.

    EXAMPLES::

        sage: from sage_precbounds.numbers.radicals import tidy
        sage: tidy(QQ(4), [(1/2, 1/2)]), tidy(QQ(7), [(1/46656, 1/7)])
        ((2, [(2, 1/2)]), (7, [(6, -6/7)]))
    """
    exponents = _exponents(radicals)
    for base in list(exponents):
        if exponents[base] in ZZ:
            constant *= base ** ZZ(exponents.pop(base))
    # The powers of each base leave the constant, and then all or their integer parts go back.
    for base in exponents:
        count = constant.numerator().valuation(ZZ(base)) - constant.denominator().valuation(
            ZZ(base)
        )
        exponents[base] += count
        constant /= base**count
    outside = constant * prod(base ** e.floor() for base, e in exponents.items())
    forms = [(outside, way) for way in _merged({p: e - e.floor() for p, e in exponents.items()})]
    if any(e.denominator() > 2 for e in exponents.values()):
        forms = [(constant, way) for way in _merged(exponents)] + forms

    def length(form: tuple[Rational, list[RootFactor]]) -> int:
        """A fraction under a root needs brackets, and a minus sign is free."""
        size = 0 if abs(form[0]) == 1 else len(str(abs(form[0]))) + 1
        return size + sum(len(f"{b}^({abs(e)})*") + 2 * (b not in ZZ) for b, e in form[1])

    return min(forms, key=length)


def radical(number: AlgebraicNumber) -> Expression | None:
    """Return a short exact expression for a real algebraic number, if there is one.

    EXAMPLES::

        sage: from sage_precbounds.numbers.radicals import radical
        sage: x = polygen(QQ)
        sage: [radical(p.roots(AA)[-1][0]) for p in (x^2 - 34*x + 1, x^3 - 3, x^3 - x - 1)]
        [12*sqrt(2) + 17, 3^(1/3), None]
    """
    polynomial = known_polynomial(number)
    if polynomial is None:
        return None
    degree = polynomial.degree()
    centre = -polynomial[degree - 1] / degree
    if degree == 1:
        return SR(centre)
    centred = polynomial(polynomial.parent().gen() + centre)
    if centred.number_of_terms() != 2 or max(c.height() for c in centred.list()) > 10**_LONGEST:
        return None
    # The real roots are centre +- |c|^(1/degree), and none is the centre.
    multiple, radicals = tidy(QQ.one(), [(abs(centred[0]), QQ((1, degree)))])
    root = prod((SR(base) ** exponent for base, exponent in radicals), start=SR(multiple))
    above = algebraic_ball(number - centre, 64).real() > 0
    expression = centre + root if above else centre - root
    return expression if len(str(expression)) <= _LONGEST else None


def readable_above(number: AlgebraicNumber) -> Expression:
    """Return a real algebraic number as a radical, or else a decimal just above it."""
    exact = radical(number)
    if exact is not None:
        return exact
    return SR(round_up(algebraic_ball(number, 96).real(), _DIGITS))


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

    roots: tuple[RootFactor, ...] = ()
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
    roots: Iterable[RootFactor],
) -> tuple[Rational, tuple[tuple[Integer, Rational], ...]]:
    """Take the rational part out of a product of roots, and leave one base for each exponent."""
    weight, bases = QQ.one(), {}  # type: Rational, dict[Rational, Integer]
    for factor, exponent in _exponents(roots).items():
        whole = QQ(exponent).floor()
        weight *= QQ(factor) ** whole
        if exponent != whole:
            bases[exponent - whole] = bases.get(exponent - whole, ZZ.one()) * ZZ(factor)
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
