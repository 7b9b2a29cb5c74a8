"""Polynomials, over a number field, in symbols that are known by enclosures (Lemma "Scalars").

A symbol is a connection constant, a ball of the user, or a number such as pi, log(2) or 3^(1/2).
A scalar without terms is zero. One with terms may be zero too, and only a ball proves it is not.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache
from math import prod
from typing import Any, TypeAlias

from ..._sage import (
    QQ,
    SR,
    ZZ,
    ComplexBall,
    ComplexBallField,
    Expression,
    QQbar,
    Rational,
    RealBall,
    vector,
)
from ...errors import NotProved
from ...limits import current_limits
from ...numbers.balls import algebraic_ball
from ...numbers.compositum import LARGEST_DEGREE, Compositum
from ...numbers.fields import Exact, Field, height
from ...numbers.radicals import radical
from ...numbers.symbolic import apply, power
from ...numbers.values import Constant, SymbolicConstant

#: The numbers of some symbols, increasing, each with a nonzero exponent. Only a symbol that is
#: positive, or has a positive real part, has an exponent that is not an integer.
Monomial: TypeAlias = tuple[tuple[int, Rational], ...]

_TRIAL_DIVISION = 1000
_EXPONENT_BITS = 768
_MOST_PRODUCTS = 10**5
#: A multiplicative relation is looked for among so many numbers, with exponents up to so much.
_MOST_FACTORS, _LARGEST_RELATION = 8, 100


class HugeNumber(NotProved):
    """An exact number is too long to be built. Users get it under a public class."""


@dataclass(frozen=True)
class _Symbol:
    """``key`` is ("integer", m), ("scalar", s), ("log", s), ("exp", s), ("abs", s), or a name."""

    key: tuple[Any, ...]
    ball: Callable[[int], ComplexBall]


class Numbers:
    """A number field that holds the given ones, and the symbols met so far."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self._compositum = Compositum(fields)
        self.field = self._compositum.field
        self.lift = self._compositum.lift
        self.symbols: list[_Symbol] = []
        self._positions: dict[Hashable, int] = {}
        #: The symbols that are positive elements of the field.
        self._elements: dict[int, Exact] = {}
        self._constants: list[Constant] = []
        self.times = cache(self._times)
        self.monomial_ball = cache(self._monomial_ball)
        self._powers = cache(self._generator_powers)

    def _generator_powers(self, bits: int) -> list[ComplexBall]:
        generator = algebraic_ball(self.field.generator, bits)
        return [generator**i for i in range(self.field.ring.degree())]

    def ball(self, element: Exact, bits: int) -> ComplexBall:
        """Enclose an element of the field, to about ``bits`` bits relative to its modulus."""
        if self.field.is_rational:
            return ComplexBallField(bits)(element)
        pairs = zip(element.list(), self._powers(bits + 64), strict=True)
        ball = ComplexBallField(bits)(sum(power * c for c, power in pairs if c))
        return ball if ball.accuracy() >= bits - 4 else self.field.ball(element, bits)

    def _monomial_ball(self, monomial: Monomial, bits: int) -> ComplexBall:
        result = ComplexBallField(bits).one()
        for position, exponent in monomial:
            ball = self.symbols[position].ball(bits)
            result *= ball ** ZZ(exponent) if exponent in ZZ else (ball.log() * exponent).exp()
        return result

    def reduced(self, exponents: dict[int, Rational]) -> tuple[Rational, Monomial]:
        """Write a product of powers of symbols as a rational times a monomial."""
        factor, kept = QQ.one(), []
        for position, exponent in sorted(exponents.items()):
            kind, *data = self.symbols[position].key
            if exponent.height().nbits() > _EXPONENT_BITS:
                raise HugeNumber("an exponent is too large")
            if kind == "integer":
                check_size(data[0].nbits() * abs(exponent))
                factor *= data[0] ** exponent.floor()
                exponent -= exponent.floor()
            if exponent:
                kept.append((position, exponent))
        return factor, tuple(kept)

    def _times(self, first: Monomial, second: Monomial) -> tuple[Rational, Monomial]:
        exponents = dict(first)
        for position, exponent in second:
            exponents[position] = exponents.get(position, 0) + exponent
        return self.reduced(exponents)

    def position(self, key: tuple[Any, ...], ball: Callable[[int], ComplexBall]) -> int:
        """Return the number of the symbol called ``key``, which ``ball`` encloses."""
        if key not in self._positions:
            self._positions[key] = len(self.symbols)
            self.symbols.append(_Symbol(key, cache(ball)))
        return self._positions[key]

    def symbol(
        self, key: tuple[Any, ...], ball: Callable[[int], ComplexBall], exponent: Any = 1
    ) -> Scalar:
        """Return a power of a symbol."""
        factor, monomial = self.reduced({self.position(key, ball): QQ(exponent)})
        return Scalar(self, {monomial: self.field.ring(factor)})

    def constant(self, constant: Constant) -> Scalar:
        """Return a constant. Two share a symbol only if they are known to be one number."""
        if (same := next(filter(constant.same_as, self._constants), None)) is None:
            self._constants.append(same := constant)
        return self.symbol(("constant", same), same.ball)

    def symbolic(self, position: int) -> Expression | None:
        """Return a symbol in closed form, if it has one."""
        kind, inner, *_ = self.symbols[position].key
        if kind == "constant":
            return inner.expression if isinstance(inner, SymbolicConstant) else None
        if kind not in ("scalar", "log", "exp", "abs"):
            return SR(inner) if kind == "integer" else None
        argument = self.symbolic(inner) if kind == "log" else inner.symbolic()
        return argument if argument is None or kind == "scalar" else apply(kind, argument)

    def scalar(self, element: Exact) -> Scalar:
        """Return an element of the field."""
        return Scalar(self, {(): self.field.ring(element)} if element else {})

    def factors(self, element: Exact) -> dict[int, Rational]:
        """Write a positive element as a product of powers of symbols, known ones if possible."""
        if element in QQ:
            return self._integers(QQ(element))
        whole, known = self.scalar(element), self._elements
        if 0 < len(known) <= _MOST_FACTORS:
            logs = [self.ball(x, 256).real().log().mid() for x in (element, *known.values())]
            own, *others = relation = [ZZ(k) for k in vector(logs).__pari__().lindep()]
            if own and max(map(abs, relation)) <= _LARGEST_RELATION:
                pairs = list(zip(known, others, strict=True))
                if element**own * prod(known[p] ** k for p, k in pairs) == 1:
                    return {p: -k / own for p, k in pairs if k}
        position = self.position(("scalar", whole), whole.ball)
        self._elements[position] = element
        return {position: QQ.one()}

    def _integers(self, number: Rational) -> dict[int, Rational]:
        """Write a positive rational as a product of powers of symbols, primes if they are small."""
        exponents = {}
        for part, sign in ((number.numerator(), 1), (number.denominator(), -1)):
            for factor, count in part.factor(limit=_TRIAL_DIVISION):
                base, more = factor.perfect_power()
                position = self.position(("integer", base), _enclosing(base))
                exponents[position] = QQ(sign * count * more)
                self._elements[position] = self.field.ring(base)
        return exponents


def _enclosing(integer: Any) -> Callable[[int], ComplexBall]:
    return lambda bits: ComplexBallField(bits)(integer)


def check_size(bits: Any) -> None:
    """Refuse to build an exact number of so many bits."""
    if bits > 16 * current_limits().coefficient_bits:
        raise HugeNumber("an exact power would pass the limit coefficient_bits")


def closed_number(field: Field, element: Exact) -> Expression:
    """Return an element of a field as a symbolic number, in radicals if they are short."""
    if element in QQ:
        return SR(QQ(element))
    number = field.algebraic(element)
    if not field.is_real or field.ring.degree() > 4:
        return SR(number)
    number.exactify()
    return SR(number) if (exact := radical(number)) is None else exact


class Scalar:
    """The sum of the monomials of ``terms``, each times its nonzero coefficient."""

    __slots__ = ("numbers", "terms")

    def __init__(self, numbers: Numbers, terms: dict[Monomial, Exact]) -> None:
        self.numbers = numbers
        self.terms = terms

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scalar) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __add__(self, other: Scalar) -> Scalar:
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + c
        return Scalar(self.numbers, {monomial: c for monomial, c in terms.items() if c})

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> Scalar:
        return self.scaled(-1)

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __mul__(self, other: Scalar) -> Scalar:
        if len(self.terms) * len(other.terms) > _MOST_PRODUCTS:
            raise NotProved("a polynomial in the constants has too many terms")
        terms: dict[Monomial, Exact] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                factor, monomial = self.numbers.times(first, second)
                terms[monomial] = terms.get(monomial, 0) + a * b * factor
        return Scalar(self.numbers, {monomial: c for monomial, c in terms.items() if c})

    def scaled(self, factor: Exact) -> Scalar:
        """Return the product by an element of the field."""
        return Scalar(self.numbers, {m: c * factor for m, c in self.terms.items() if factor})

    @property
    def element(self) -> Exact | None:
        """The element of the field that this is, if it holds no symbol."""
        return None if any(self.terms) else self.terms.get((), self.numbers.field.ring.zero())

    def ball(self, bits: int) -> ComplexBall:
        """Enclose the number, working with ``bits`` bits."""
        numbers, result = self.numbers, ComplexBallField(bits).zero()
        for monomial, c in self.terms.items():
            result += numbers.ball(c, bits) * numbers.monomial_ball(monomial, bits)
        return result

    @property
    def height(self) -> int:
        """Estimate the size in bits of its largest coefficient."""
        return max(map(height, self.terms.values()), default=0)

    def summands(self, bits: int) -> list[RealBall]:
        """Enclose the modulus of each term."""
        return [Scalar(self.numbers, {m: c}).ball(bits).abs() for m, c in self.terms.items()]

    def _degree(self) -> int | None:
        """Bound the degree of the number over the field, if all its symbols are radicals."""
        roots: dict[int, Any] = {}
        for position, exponent in (pair for monomial in self.terms for pair in monomial):
            roots[position] = exponent.denominator().lcm(roots.get(position, 1))
        degrees = []
        for position, root in roots.items():
            kind, *data = self.numbers.symbols[position].key
            inner = data[0]._degree() if kind == "scalar" else 1 if kind == "integer" else None
            if inner is None:
                return None
            degrees.append(inner * int(root))
        return prod(degrees)

    def algebraic(self) -> Any:
        """Return the number in ``QQ`` or ``QQbar``, if its form shows a small degree."""
        field, degree = self.numbers.field, self._degree()
        if self.element is not None:
            return field.number(self.element)
        if degree is None or degree * field.ring.degree() > LARGEST_DEGREE:
            return None
        result = QQbar.zero()
        for monomial, c in self.terms.items():
            summand = field.algebraic(c)
            for position, exponent in monomial:
                kind, base = self.numbers.symbols[position].key
                summand *= QQbar(base if kind == "integer" else base.algebraic()) ** exponent
            result += summand
        return result

    def is_zero(self) -> bool:
        """Whether the number is proved to be zero: the radicals at each other monomial cancel."""
        if len(self.terms) <= 1:
            return not self.terms
        numbers = self.numbers
        groups: dict[Monomial, dict[Monomial, Exact]] = {}
        for monomial, c in self.terms.items():
            radicals = tuple(p for p in monomial if Scalar(numbers, {(p,): c})._degree())
            groups.setdefault(tuple(p for p in monomial if p not in radicals), {})[radicals] = c
        parts = [Scalar(numbers, terms) for terms in groups.values()]
        if any(len(part.terms) == 1 or part.ball(256).is_nonzero() for part in parts):
            return False
        return all((number := part.algebraic()) is not None and number.is_zero() for part in parts)

    def symbolic(self) -> Expression | None:
        """Return the number in closed form, unless it holds a symbol known only by a ball."""
        numbers, result = self.numbers, SR.zero()
        for monomial, c in self.terms.items():
            summand = closed_number(numbers.field, c)
            for position, exponent in monomial:
                if (base := numbers.symbolic(position)) is None:
                    return None
                summand *= power(base, exponent)
            result += summand
        return result

    def _positive_factors(self) -> dict[int, Rational]:
        """Write a positive number as a product of powers of positive symbols."""
        numbers = self.numbers
        (monomial, c), *others = self.terms.items()
        balls = [numbers.symbols[position].ball(64) for position, _ in monomial]
        if others or not all(ball.imag().is_zero() and ball.real() > 0 for ball in balls):
            return {numbers.position(("scalar", self), self.ball): QQ.one()}
        exponents = numbers.factors(c)
        for position, exponent in monomial:
            exponents[position] = exponents.get(position, 0) + exponent
        return exponents

    def power(self, exponent: Any) -> Scalar:
        """Return a rational power.

        The number must be known to be nonzero for a negative power, and positive for a root.
        """
        numbers, exponent = self.numbers, QQ(exponent)
        if exponent not in ZZ:
            exponents, c = self._positive_factors(), numbers.field.ring.one()
        elif len(self.terms) == 1:
            ((monomial, c),) = self.terms.items()
            check_size((height(c) - 1) * abs(exponent))
            exponents, c = dict(monomial), c ** ZZ(exponent)
        elif exponent < 0:
            return numbers.symbol(("scalar", self), self.ball, exponent)
        elif exponent <= 1:
            return self if exponent else numbers.scalar(1)
        else:
            half = self.power(ZZ(exponent) // 2)
            return half * half * self.power(ZZ(exponent) % 2)
        factor, monomial = numbers.reduced({s: e * exponent for s, e in exponents.items()})
        return Scalar(numbers, {monomial: c * factor})

    def log(self) -> Scalar:
        """Return the logarithm of a number that is known to be positive."""
        numbers, result = self.numbers, self.numbers.scalar(0)
        for position, exponent in self._positive_factors().items():
            symbol = numbers.symbols[position]
            if symbol.key[0] == "exp" and symbol.key[1].ball(64).imag().is_zero():
                logarithm = symbol.key[1]
            else:
                logarithm = numbers.symbol(("log", position), _composed("log", symbol.ball))
            result += logarithm.scaled(exponent)
        return result

    def modulus(self) -> Scalar:
        """Return the modulus. It is exact for an element of an imaginary quadratic field."""
        numbers, element = self.numbers, self.element
        if element is not None and element in QQ:
            return numbers.scalar(abs(QQ(element)))
        if element is not None and numbers.field.ring.degree() == 2 and not numbers.field.is_real:
            return numbers.scalar(element.norm()).power(QQ((1, 2)))
        return numbers.symbol(
            ("abs", self), lambda bits: ComplexBallField(bits)(self.ball(bits).abs())
        )

    def logarithm_of(self, monomial: Monomial) -> int | None:
        """Return the number of the symbol whose logarithm a monomial is, if there is one."""
        if len(monomial) == 1 and monomial[0][1] == 1:
            kind, *data = self.numbers.symbols[monomial[0][0]].key
            return data[0] if kind == "log" else None
        return None

    def exp(self) -> Scalar:
        """Return the exponential."""
        numbers, result = self.numbers, self.numbers.scalar(1)
        for monomial, c in self.terms.items():
            argument, base = Scalar(numbers, {monomial: c}), self.logarithm_of(monomial)
            if c in QQ and base is not None:
                symbol = numbers.symbols[base]
                if symbol.key[0] == "scalar" and c in ZZ:
                    result *= symbol.key[1].power(QQ(c))
                else:
                    result *= numbers.symbol(symbol.key, symbol.ball, c)
                continue
            exponent = QQ.one()
            if c in QQ and numbers.monomial_ball(monomial, 64).imag().is_zero():
                argument, exponent = argument.scaled(1 / c), QQ(c)
            result *= numbers.symbol(("exp", argument), _composed("exp", argument.ball), exponent)
        return result


def _composed(function: str, ball: Callable[[int], ComplexBall]) -> Callable[[int], ComplexBall]:
    return lambda bits: getattr(ball(bits), function)()
