"""The exact value of each function of a formula at numbers.

A number is an ``int``, a rational, an element of ``QQbar`` or a :class:`Transcendental`. The
conventions are those of docs/proofs/sums.rst, "Conventions".
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb, factorial, prod
from typing import Any, TypeAlias

from ..._sage import QQ, ZZ, AlgebraicNumber, Integer, QQbar, Rational
from ...errors import InputError
from ...limits import check_limit
from ...numbers.balls import algebraic_ball
from .transcendental import Transcendental, gamma_symbol, over_pi

Number: TypeAlias = Any

HALF = QQ((1, 2))
AMBIGUOUS = (
    "conventions differ on binomial(a, b) for integers b <= a < 0, "
    "so write it in another way or start at a later index"
)
#: A term may be this many times longer than a coefficient.
_LONG_TERMS = 10
#: Below this argument no size is worth working out.
_SMALL = 512


class UndefinedTerm(InputError):
    """A part of a formula has no value."""


class AmbiguousTerm(UndefinedTerm):
    """A part of a formula has two values, which only a factor 0 makes up for."""


def plain(x: Number) -> Number:
    """Return a number in the first of the four types that holds it."""
    if type(x) is Rational:
        return int(x) if x.is_integer() else x
    if type(x) is Integer:
        return int(x)
    if isinstance(x, AlgebraicNumber):
        x.exactify()
        return plain(QQ(x)) if x in QQ else x
    return x


def is_rational(x: Number) -> bool:
    """Whether a plain number is rational."""
    return type(x) is int or type(x) is Rational


def check_size(bits: Any) -> None:
    """Refuse to build a number of so many bits, if that is too many."""
    what = f"the size of a term, in units of {_LONG_TERMS} bits,"
    check_limit("coefficient_bits", int(bits) // _LONG_TERMS, what)


def bits_of(x: Number) -> int:
    """Return about the number of bits that each factor x adds to a product."""
    if isinstance(x, Transcendental):
        return max(bits_of(plain(weight)) for weight in x.weights.values()) + 1
    if is_rational(x):
        return int((QQ(x).height() - 1).nbits())
    return max(bits_of(c) for c in x.minpoly().list()) + 1


def _integer(x: Number, what: str) -> int:
    if type(x) is not int:
        raise UndefinedTerm(f"{what} needs an integer")
    return x


def _rational(x: Number) -> Rational:
    if not is_rational(x):
        raise InputError(
            "no recurrence was found: an argument of a function, or an exponent, is irrational"
        )
    return QQ(x)


def reciprocal(x: Number) -> Number:
    """Return 1/x."""
    if not x:
        raise UndefinedTerm("it divides by zero")
    if isinstance(x, Transcendental):
        return power(x, -1)
    return plain(~(ZZ(x) if type(x) is int else x))


def power(base: Number, exponent: Number) -> Number:
    """Return the principal value of a power, with 0^0 = 1."""
    if isinstance(base, Transcendental):
        if len(base.weights) > 1 and type(exponent) is int and exponent >= 0:
            check_limit("order", exponent, "the power of a sum of constants")
            return prod([base] * exponent)
        weight, constants = base.monomial(_rational(exponent))
        return constants * power(plain(weight), exponent)
    if type(exponent) is not int:
        above = _rational(exponent)
        check_limit("degree", above.denominator() ** 2, "the squared degree of the number field")
        root = QQbar(base)
        algebraic_ball(root, 64)  # Sage needs the interval that it keeps to be clear of 0
        return power(plain(root ** (~above.denominator())), int(above.numerator()))
    if exponent < 0:
        return power(reciprocal(base), -exponent)
    if exponent > 1 and not (type(base) is int and exponent * base.bit_length() < _SMALL**2):
        if base in (0, 1, -1):
            return base if exponent % 2 else base * base
        check_size(exponent * bits_of(base))
    return base**exponent if type(base) is int else plain(base**exponent)


def _rising(x: Number, count: int) -> Number:
    if count > _SMALL or count * bits_of(x) > _SMALL**2:
        check_size(count * (bits_of(x) + count.bit_length()))
    if not is_rational(x):
        return plain(prod(x + i for i in range(count)))
    top, step = QQ(x).numerator(), QQ(x).denominator()
    return plain(ZZ.prod([top + i * step for i in range(count)]) / step**count)


def gamma(x: Number) -> Number:
    """Return the gamma function at a rational."""
    if type(x) is not int:
        whole = int(_rational(x).floor())
        return gamma_symbol(x - whole) * pochhammer(x - whole, whole)
    if x <= 0:
        raise UndefinedTerm("it needs the factorial of a negative integer")
    if x < _SMALL:
        return factorial(x - 1)
    check_size(x * x.bit_length())
    return int(ZZ(x - 1).factorial())


def reciprocal_gamma(x: Number) -> Number:
    """Return 1/gamma(x), which is 0 at the poles of gamma."""
    return 0 if type(x) is int and x <= 0 else reciprocal(gamma(x))


def pochhammer(x: Number, count: Number) -> Number:
    """Return x (x+1) ... (x+count-1), or the quotient of gamma values that extends it."""
    if type(count) is not int:
        return plain(gamma(plain(x + count)) * reciprocal_gamma(x))
    if type(x) is int and x <= 0 < x + count:
        return 0
    return _rising(x, count) if count >= 0 else reciprocal(_rising(plain(x + count), -count))


def binomial(top: Number, bottom: Number) -> Number:
    """Return the binomial coefficient."""
    if type(bottom) is not int:
        rest = reciprocal_gamma(plain(top - bottom + 1))
        return plain(gamma(plain(top + 1)) * reciprocal_gamma(bottom + 1) * rest)
    if bottom < 0:
        if type(top) is int and bottom <= top < 0:
            raise AmbiguousTerm(AMBIGUOUS)
        return 0
    if type(top) is not int:
        return plain(_rising(top - bottom + 1, bottom) * reciprocal_gamma(bottom + 1))
    if top < 0:
        return (-1) ** (bottom % 2) * binomial(bottom - top - 1, bottom)
    if top < _SMALL or bottom > top:
        return comb(top, bottom)
    bottom = min(bottom, top - bottom)
    check_size(min(top, bottom * top.bit_length()))
    return int(ZZ(top).binomial(bottom))


def _double_factorial(x: Number) -> Number:
    half, is_odd = divmod(_integer(x, "a double factorial"), 2)
    rest = pochhammer(HALF, half + 1) if is_odd else gamma(half + 1)
    return plain(power(2, half + is_odd) * rest)


def _fibonacci(x: Number) -> int:
    check_size(abs(_integer(x, "a Fibonacci or Lucas number")))
    return int(ZZ(ZZ(x).__pari__().fibonacci()))


def _natural(x: Number, what: str) -> int:
    if type(x) is not int or x < 0:
        raise UndefinedTerm(f"{what} needs an integer that is not negative")
    check_limit("derivation_work", x, f"the index of {what}")
    check_size(x * x.bit_length())
    return x


def _harmonic(x: Number) -> Number:
    return plain(QQ.sum(QQ((1, j)) for j in range(1, _natural(x, "a harmonic number") + 1)))


def _three_terms(first: Callable[..., Number], step: Callable[..., Number]) -> Callable[..., Any]:
    """Return the polynomials with p(0) = 1, p(1) = first and p(m+1) = step(m, p(m), p(m-1))."""

    def value(degree: Number, *arguments: Number) -> Number:
        check_size(_natural(degree, "an orthogonal polynomial") * max(map(bits_of, arguments)))
        before, last = 1, first(*arguments)
        for m in range(1, degree):
            before, last = last, plain(step(ZZ(m), last, before, *arguments))
        return plain(last) if degree else 1

    return value


def _jacobi(degree: Number, a: Number, b: Number, x: Number) -> Number:
    """Its recurrence may divide by zero, so this is the explicit sum."""
    total = 0
    for s in range(_natural(degree, "an orthogonal polynomial") + 1):
        weight = binomial(plain(degree + a), degree - s) * binomial(plain(degree + b), s)
        total = plain(total + weight * power(plain(x - 1), s) * power(plain(x + 1), degree - s))
    return plain(total * power(HALF, degree))


def hypergeometric(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> Number:
    """Return a series that ends, just before the first factor 0 that an upper parameter gives."""
    lengths = [-a for a in upper if type(a) is int and a <= 0]
    if not lengths:
        raise UndefinedTerm("the hypergeometric series does not terminate")
    total = term = 1
    check_size(min(lengths) * sum(map(bits_of, [*upper, *lower, z])))
    for j in range(_natural(min(lengths), "a hypergeometric sum")):
        bottom = plain(prod((b + j for b in lower), start=j + 1))
        term = plain(term * z * prod(a + j for a in upper) * reciprocal(bottom))
        total = plain(total + term)
    return total


def _circular(is_sine: bool) -> Callable[[Number], Number]:
    def value(x: Number) -> Number:
        if not is_rational(turns := plain(over_pi(x))):
            raise InputError("no recurrence was found: an angle is not a rational multiple of pi")
        root = power(-1, plain(turns - HALF * is_sine))
        return plain((root + reciprocal(root)) * HALF)

    return value


def _remainder(x: Number, modulus: Number) -> Number:
    if not _rational(modulus) > 0:
        raise UndefinedTerm("a modulus must be positive")
    return plain(x - modulus * (_rational(x) / modulus).floor())


_laguerre = _three_terms(
    lambda a, x: 1 + a - x, lambda m, p, q, a, x: ((2 * m + 1 + a - x) * p - (m + a) * q) / (m + 1)
)
_gegenbauer = _three_terms(
    lambda a, x: 2 * a * x,
    lambda m, p, q, a, x: (2 * (m + a) * x * p - (m + 2 * a - 1) * q) / (m + 1),
)

FUNCTIONS: dict[str, Callable[..., Number]] = {
    "binomial": binomial,
    "factorial": lambda x: gamma(x + 1),
    "double_factorial": _double_factorial,
    "gamma": gamma,
    "pochhammer": pochhammer,
    "floor": lambda x: x if type(x) is int else int(_rational(x).floor()),
    "ceil": lambda x: int(_rational(x).ceil()),
    "mod": _remainder,
    "min": lambda *xs: plain(min(map(_rational, xs))),
    "max": lambda *xs: plain(max(map(_rational, xs))),
    "abs": lambda x: plain(abs(_rational(x))),
    "sqrt": lambda x: power(x, HALF),
    "sin": _circular(True),
    "cos": _circular(False),
    "fibonacci": _fibonacci,
    "lucas": lambda x: _fibonacci(x - 1) + _fibonacci(x + 1),
    "harmonic_number": _harmonic,
    "catalan_number": lambda x: binomial(2 * _natural(x, "a Catalan number"), x) // (x + 1),
    "legendre_P": lambda m, x: _gegenbauer(m, HALF, x),
    "chebyshev_T": _three_terms(lambda x: x, lambda m, p, q, x: 2 * x * p - q),
    "chebyshev_U": lambda m, x: _gegenbauer(m, 1, x),
    "hermite": _three_terms(lambda x: 2 * x, lambda m, p, q, x: 2 * x * p - 2 * m * q),
    "laguerre": lambda m, x: _laguerre(m, 0, x),
    "gen_laguerre": _laguerre,
    "gegenbauer": _gegenbauer,
    "jacobi_P": _jacobi,
}
