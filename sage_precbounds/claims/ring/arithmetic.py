"""Expansions with errors, and their sums and products (Lemma "Arithmetic")."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeAlias

from ..._sage import QQ, Rational, RealBall
from ...numbers.balls import BALLS, upper
from ...numbers.fields import Exact
from ..identities.scalars import Monomial, Numbers, Scalar
from ..work import Budget, TooEarly
from .shapes import RingScale, Scales, Shape

#: The coefficient of each n^p * log(n)^k, by (p, k).
Series: TypeAlias = dict[tuple[Rational, Rational], Exact]
Terms: TypeAlias = dict[tuple[RingScale, Monomial], Series]

_ZERO = QQ.zero()


class Error(NamedTuple):
    """A function whose modulus is at most ``constant`` times that of ``shape``."""

    shape: Shape
    constant: RealBall

    def times(self, other: Error) -> Error:
        """Bound the product of two such functions."""
        first, second = self.shape, other.shape
        scale = first.scale.field.product(first.scale, second.scale)
        shape = Shape(scale, first.power + second.power, first.log_power + second.log_power)
        return Error(shape, self.constant * other.constant)


class Ring:
    """The expansions that hold for n >= ``start`` >= 3. Series are cut after about n^-order."""

    def __init__(self, numbers: Numbers, start: int, order: int, bits: int, budget: Budget) -> None:
        self.numbers = numbers
        self.scales = Scales(numbers)
        self.start = start
        self.order = order
        self.bits = bits
        self.budget = budget
        self.peak = cache(self._peak)

    def _peak(self, p: Rational, k: Rational) -> RealBall:
        """Bound n^p * log(n)^k on n >= start, for (p, k) <= (0, 0).

        As a function of log n, it increases up to -k/p, if that is positive, and then decreases.
        """
        log = BALLS(self.start).log()
        if k > 0:
            log = log.max(BALLS(-k / p))
        return (p * log + k * log.log()).exp()

    def modulus(self, monomial: Monomial, c: Exact) -> RealBall:
        """Bound the modulus of a coefficient."""
        ball = self.numbers.ball(c, 64) * self.numbers.monomial_ball(monomial, self.bits)
        return BALLS(ball.above_abs())

    def merged(self, errors: Iterable[Error]) -> list[Error]:
        """Bound the errors of each scale by one."""
        by_scale: dict[RingScale, list[Error]] = {}
        for error in errors:
            by_scale.setdefault(error.shape.scale, []).append(error)
        result = []
        for scale, group in by_scale.items():
            p, k = max(error.shape[1:] for error in group)
            bounds = (c * self.peak(shape.power - p, shape.log_power - k) for shape, c in group)
            result.append(Error(Shape(scale, p, k), upper(sum(bounds, BALLS.zero()))))
        return result

    def expansion(self, terms: Terms, errors: Iterable[Error] = ()) -> Expansion:
        """Return an expansion, in which each error has taken in the smaller terms of its scale."""
        errors = list(errors)
        tops: dict[RingScale, tuple[Rational, Rational]] = {}
        for shape, _ in errors:
            tops[shape.scale] = max(shape[1:], tops.get(shape.scale, shape[1:]))
        kept: Terms = {}
        for (scale, monomial), series in terms.items():
            top, left = tops.get(scale), {}
            for size, c in series.items():
                if c and top is not None and size < top:
                    errors.append(Error(Shape(scale, *size), self.modulus(monomial, c)))
                elif c:
                    left[size] = c
            if left:
                kept[scale, monomial] = left
        return Expansion(self, kept, self.merged(errors))

    def shape(self, power: Any = 0, log_power: Any = 0) -> Shape:
        """Return ``n^power * log(n)^log_power``."""
        return Shape(self.scales.one, QQ(power), QQ(log_power))

    def single(self, coefficient: Scalar | Exact, shape: Shape | None = None) -> Expansion:
        """Return a number times a shape, by default 1."""
        if not isinstance(coefficient, Scalar):
            coefficient = self.numbers.scalar(coefficient)
        scale, p, k = shape or self.shape()
        return Expansion(self, {(scale, m): {(p, k): c} for m, c in coefficient.terms.items()}, [])

    def total(self, parts: Iterable[Expansion]) -> Expansion:
        """Return a sum."""
        terms: Terms = {}
        errors = []
        for part in parts:
            errors += part.errors
            for key, series in part.terms.items():
                target = terms.setdefault(key, {})
                for size, c in series.items():
                    target[size] = target[size] + c if size in target else c
        return self.expansion(terms, errors)


class Expansion:
    """A function that is the sum of ``terms`` and of ``errors``, for n >= ``ring.start``."""

    def __init__(self, ring: Ring, terms: Terms, errors: list[Error]) -> None:
        self.ring = ring
        self.terms = terms
        self.errors = errors

    @property
    def is_zero(self) -> bool:
        """Whether there is neither a term nor an error."""
        return not self.terms and not self.errors

    def _each(self) -> Iterator[tuple[Shape, Monomial, Exact]]:
        for (scale, monomial), series in self.terms.items():
            for size, c in series.items():
                yield Shape(scale, *size), monomial, c

    @cached_property
    def coefficients(self) -> dict[Shape, Scalar]:
        """The coefficient of each shape."""
        found: dict[Shape, dict[Monomial, Exact]] = {}
        for shape, monomial, c in self._each():
            found.setdefault(shape, {})[monomial] = c
        return {shape: Scalar(self.ring.numbers, terms) for shape, terms in found.items()}

    @cached_property
    def majorant(self) -> list[Error]:
        """Bounds whose sum is at least the modulus of the function."""
        ring = self.ring
        bounds = [Error(shape, ring.modulus(monomial, c)) for shape, monomial, c in self._each()]
        return ring.merged(bounds + self.errors)

    def __add__(self, other: Expansion) -> Expansion:
        return self.ring.total([self, other])

    def __sub__(self, other: Expansion) -> Expansion:
        return self + other * self.ring.single(-1)

    def __mul__(self, other: Expansion) -> Expansion:
        """With errors E and F, the product of the terms is off by at most E*|other| + |self|*F."""
        ring = self.ring
        sizes = [sum(map(len, side.terms.values())) + len(side.errors) for side in (self, other)]
        ring.budget.spend(sizes[0] * sizes[1] * (1 + ring.numbers.field.ring.degree() ** 2 / 16))
        terms: Terms = {}
        for (first, mine), left in self.terms.items():
            for (second, theirs), right in other.terms.items():
                factor, monomial = ring.numbers.times(mine, theirs)
                target = terms.setdefault((ring.scales.product(first, second), monomial), {})
                for (p, k), a in left.items():
                    a *= factor
                    for (q, j), b in right.items():
                        size = (p + q, k + j)
                        target[size] = target[size] + a * b if size in target else a * b
        errors = [error.times(bound) for error in self.errors for bound in other.majorant]
        errors += [error.times(bound) for error in other.errors for bound in self.majorant]
        return ring.expansion(terms, errors)

    def __pow__(self, exponent: int) -> Expansion:
        """Return a natural power."""
        if exponent <= 1:
            return self if exponent else self.ring.single(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def supremum(self) -> RealBall:
        """Bound the modulus on n >= start, if no shape grows."""
        ring, result = self.ring, BALLS.zero()
        bits = 64 + 2 * ring.start.bit_length()
        for shape, constant in self.majorant:
            if shape.scale is ring.scales.one and shape[1:] <= (_ZERO, _ZERO):
                result += constant * ring.peak(*shape[1:])
            elif shape.decreases_from(ring.start, bits):
                result += constant * shape.modulus(ring.start, bits)
            else:
                raise TooEarly("a small term does not decrease yet")
        return upper(result)
