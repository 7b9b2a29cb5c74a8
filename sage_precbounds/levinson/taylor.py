"""Taylor models in x = n^(-1/ramification), valid for all real n >= N (Lemma "Taylor models")."""

from __future__ import annotations

from functools import reduce
from typing import Any

from .._sage import (
    QQ,
    ComplexBall,
    ComplexBallField,
    Polynomial,
    PolynomialRing,
    Rational,
    RealBall,
    RealBallField,
)
from ..errors import NotProved
from ..formal.families import spread
from ..formal.series import shifted_class
from ..numbers.balls import BALLS, largest
from ..numbers.polynomials import binomials

_PIECES = 8


class Domain:
    """The indices n >= ``first``, where x runs over (0, ``edge``], and the models on them."""

    def __init__(self, first: int, ramification: int, precision: int) -> None:
        self.first = first
        self.ramification = ramification
        self.precision = precision
        self.reals = RealBallField(precision)
        self.complexes = ComplexBallField(precision)
        self.ring = PolynomialRing(self.complexes, "x")
        self.edge = self.point(first)
        cuts = [self.edge * i / _PIECES for i in range(_PIECES + 1)]
        self.whole = cuts[0].union(self.edge)
        self.pieces = [a.union(b) for a, b in zip(cuts, cuts[1:], strict=False)]

    def point(self, n: int) -> ComplexBall:
        """Enclose the x of an index."""
        return self.complexes((-self.reals(n).log() / self.ramification).exp())

    def shrinking(self, k: int) -> ComplexBall:
        """Enclose x(n + i) / x(n), for all n and 0 <= i <= k."""
        return self.complexes.one().union(self.point(self.first + k) / self.edge)

    def values(self, polynomial: Polynomial) -> ComplexBall:
        """Enclose all the values of a polynomial with ball coefficients."""
        return reduce(lambda a, b: a.union(b), map(polynomial, self.pieces))

    def supremum(self, polynomial: Polynomial) -> RealBall:
        """Bound the modulus of a polynomial with ball coefficients from above."""
        return largest(polynomial(piece).above_abs() for piece in self.pieces)

    def infimum(self, polynomial: Polynomial) -> RealBall:
        """Bound the modulus of a polynomial from below, by a positive number."""
        bounds = [polynomial(piece).below_abs() for piece in self.pieces]
        if not all(bound > 0 for bound in bounds):
            raise NotProved("a divisor may vanish")
        return reduce(lambda a, b: a.min(b), bounds)

    def model(self, polynomial: Polynomial, order: int) -> TaylorModel:
        """Return a model of a polynomial: the terms from x^order on go into the remainder."""
        if polynomial.degree() > order:
            remainder = self.ring((polynomial >> order)(self.whole))
            polynomial = polynomial.truncate(order) + (remainder << order)
        return TaylorModel(self, polynomial, order)

    def in_inverse_index(self, coefficients: list[Any], order: int) -> TaylorModel:
        """Return a model of a polynomial in 1/n."""
        return self.model(spread(self.ring, coefficients, self.ramification), order)

    def shifted(self, coefficients: list[ComplexBall], k: int, order: int) -> TaylorModel:
        """Return a model of f(n + k), for a polynomial f in x of degree below ``order``."""
        if k == 0:
            return TaylorModel(self, self.ring(coefficients), order)
        period = self.ramification
        result = [self.complexes.zero()] * (order + period)
        for i in range(period):
            block, power = coefficients[i::period], QQ((i, period))
            if all(a.is_zero() for a in block):
                continue
            last = -((i - order) // period)
            terms = shifted_class(block, power, k, last + 1)
            # The sum of the moduli of what each coefficient adds to the last term.
            size = BALLS.zero()
            for j in range(last):
                size += BALLS(block[j].above_abs()) if j < len(block) else 0
                size *= (power + j) * k / (last - j)
            slack = -(-(power + last) * BALLS(QQ((k, self.first))).log1p()).expm1()
            terms[-1] = terms[-1].add_error((size * slack).above_abs().upper())
            result[i::period] = terms
        return self.model(self.ring(result), order)

    def power(self, k: int, exponent: ComplexBall | Rational, order: int) -> TaylorModel:
        """Return a model of (1 + k/n)^exponent, for k >= 0."""
        exponent = self.complexes(exponent)
        terms = -(-order // self.ramification)
        coefficients = binomials(exponent, terms + 1, k)
        logarithm = self.reals.zero().union(self.reals(QQ((k, self.first))).log1p())
        coefficients[-1] *= ((exponent - terms) * logarithm).exp()
        return self.in_inverse_index(coefficients, order)

    def logarithm(self, k: int, order: int) -> TaylorModel:
        """Return a model of log(1 + k/n), for k >= 0."""
        terms = -(-order // self.ramification)
        coefficients = [self.complexes(-(QQ(-k) ** j) / j if j else 0) for j in range(terms + 1)]
        coefficients[-1] *= self.reals.one().union(
            self.reals(QQ((self.first, self.first + k)) ** terms)
        )
        return self.in_inverse_index(coefficients, order)


class TaylorModel:
    """A function f_0 + ... + f_(order-1) x^(order-1) + r(x) x^order on a domain.

    The coefficients of ``polynomial`` enclose the constants f_i and, last, every value of r.
    """

    __slots__ = ("domain", "order", "polynomial")

    def __init__(self, domain: Domain, polynomial: Polynomial, order: int) -> None:
        self.domain = domain
        self.polynomial = polynomial
        self.order = order

    def __add__(self, other: TaylorModel) -> TaylorModel:
        return self.domain.model(self.polynomial + other.polynomial, min(self.order, other.order))

    def __sub__(self, other: TaylorModel) -> TaylorModel:
        return self.domain.model(self.polynomial - other.polynomial, min(self.order, other.order))

    def __mul__(self, other: TaylorModel) -> TaylorModel:
        return self.domain.model(self.polynomial * other.polynomial, min(self.order, other.order))

    def scaled(self, factor: ComplexBall) -> TaylorModel:
        """Multiply by a constant."""
        return TaylorModel(self.domain, self.polynomial * factor, self.order)

    def lowered(self, order: int) -> TaylorModel:
        """Return a model of the same function, of at most that order."""
        return self.domain.model(self.polynomial, min(order, self.order))

    def shifted(self, k: int) -> TaylorModel:
        """Return a model of f(n + k), for k >= 0 and a positive order."""
        domain, order = self.domain, self.order
        constants = domain.shifted([self.polynomial[i] for i in range(order)], k, order)
        remainder = domain.ring(self.polynomial[order] * domain.shrinking(k) ** order) << order
        return TaylorModel(domain, constants.polynomial + remainder, order)

    def times_power(self, power: int) -> TaylorModel:
        """Multiply by x^power, keeping the order."""
        return self.domain.model(self.polynomial << power, self.order)

    def over_power(self, power: int) -> TaylorModel:
        """Divide by x^power. The caller has proved that the first ``power`` constants are zero."""
        if power > self.order:
            raise AssertionError("the model is too short")
        if not all(self.polynomial[i].contains_zero() for i in range(power)):
            raise AssertionError("a coefficient that must vanish does not")
        return TaylorModel(self.domain, self.polynomial >> power, self.order - power)

    def inverse(self) -> TaylorModel:
        """Return 1/f = g + (1 - f g)/f, where g is the truncated series of 1/f."""
        domain, order = self.domain, self.order
        domain.infimum(self.polynomial)
        if order == 0:
            raise AssertionError("the model is too short")
        series = self.polynomial.truncate(order).inverse_series_trunc(order)
        defect = -((self.polynomial * series) >> order)
        remainders = (defect(piece) / self.polynomial(piece) for piece in domain.pieces)
        remainder = reduce(lambda a, b: a.union(b), remainders)
        return TaylorModel(domain, series + (domain.ring(remainder) << order), order)

    def exp(self) -> TaylorModel:
        """Return exp(f), for a function with f_0 = 0 and a model of positive order."""
        domain, order = self.domain, self.order
        low = self.over_power(1).polynomial.truncate(order - 1) << 1
        series = low._exp_series(order)
        # The error h = exp(low) - series has h(0) = 0 and h' = low' h + low' series - series'.
        source = domain.values((low.derivative() * series) >> order - 1)
        values = domain.values(low)
        error = source * (values - values).exp() / order
        rest = self.polynomial[order]
        last = rest * (rest * domain.whole**order).union(domain.complexes.zero()).exp()
        error += last * domain.values(series + (domain.ring(error) << order))
        return TaylorModel(domain, series + (domain.ring(error) << order), order)
