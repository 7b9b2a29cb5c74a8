"""Real algebraic numbers written for people: radicals where they are short, else decimals."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from math import prod

from .._sage import QQ, SR, ZZ, AlgebraicNumber, Expression, Rational, gcd
from .balls import algebraic_ball, round_up
from .lazy import known_polynomial

_DIGITS = 10
_LONGEST = 40
_TRIAL_DIVISORS = 10**4

#: A positive rational and its exponent, which is not an integer.
Radical = tuple[Rational, Rational]


def _exponents(radicals: Iterable[Radical]) -> dict[Rational, Rational]:
    """Write a product as one of powers of integers: primes, as far as they are quickly found."""
    exponents: dict[Rational, Rational] = {}
    for base, exponent in radicals:
        for side, sign in ((base.numerator(), 1), (base.denominator(), -1)):
            for factor, count in side.factor(limit=_TRIAL_DIVISORS):
                root, power = factor.perfect_power()
                exponents[QQ(root)] = exponents.get(QQ(root), 0) + sign * count * power * exponent
    return exponents


def _merged(exponents: dict[Rational, Rational]) -> list[list[Radical]]:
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


def tidy(constant: Rational, radicals: Iterable[Radical]) -> tuple[Rational, list[Radical]]:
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

    def length(form: tuple[Rational, list[Radical]]) -> int:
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
