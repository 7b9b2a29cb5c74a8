"""A formula for a constant, found by lattice reduction. Nothing here is a proof."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from .._sage import QQ, SR, ZZ, Expression, Integer, Rational, RealBall, exp, pari
from .._sage import symbolic_constants as named
from ..equations.sequence import ExplicitSequence, PRecursiveSequence
from ..errors import InputError, NotProved
from ..expansions.statement import Part
from ..numbers.fields import Exact
from ..numbers.polynomials import dot
from ..numbers.symbolic import apply, enclose
from ..progress import report
from .constants import narrower
from .gammas import gamma_product
from .numbers import element_expression, identified, root_expression

#: The digits that a search may use, and how many more must then agree.
_DIGITS, _CONFIRMING = (45, 150), 50
_LARGEST_PRIME, _MOST_PRIMES, _LARGEST_FIELD = 10**4, 10, 8
_PI = SR(named.pi)


def _bits(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


class _Guesser:
    """Proposes formulas for a real ``constant`` from its first ``bits`` bits alone."""

    def __init__(
        self, sequence: PRecursiveSequence, part: Part, constant: RealBall, bits: int
    ) -> None:
        self.sequence, self.scale, self.field, self.bits = sequence, part.scale, part.field, bits
        self.reals = constant.parent()
        self.constant = constant

    def value(self, expression: Expression) -> RealBall:
        return self.reals(enclose(expression, self.reals.precision()).real())

    def relation(self, balls: Sequence[RealBall]) -> list[Rational] | None:
        """Write the first ball as a combination of the others, with a third of the bits left."""
        largest = max(ball.mid().abs() for ball in balls)
        scaled = [(ball.mid() / largest * 2**self.bits).round() for ball in balls]
        size = len(balls)
        lattice = [int(i == j) for i in range(size) for j in range(size)] + scaled
        weights = list(map(ZZ, pari.matrix(size + 1, size, lattice).qflll()[0]))
        if not weights[0] or 3 * size * max(w.nbits() for w in weights) > 2 * self.bits:
            return None
        return [-w / weights[0] for w in weights[1:]]

    def basis(self) -> list[Exact]:
        """Return a basis of the field of the leading term, if that is real and small."""
        ring = self.field.ring
        degree = ring.degree() if self.field.is_real and ring.degree() <= _LARGEST_FIELD else 1
        return [ring.gen() ** j for j in range(degree)]

    def basis_values(self) -> list[RealBall]:
        return [self.field.ball(b, self.reals.precision()).real() for b in self.basis()]

    def primes(self) -> list[Integer]:
        """Choose the primes that a formula is likely to hold."""
        numbers = [
            QQ(x.norm()) for x in (self.scale.root, self.scale.root - 1, self.scale.root + 1)
        ]
        if isinstance(self.sequence, ExplicitSequence):
            numbers += [QQ(x.norm()) for x in self.sequence.columns[0][-2:]]
        parts = (side for x in numbers if x for side in (x.numerator(), x.denominator()))
        found = {p for side in parts for p, _ in side.factor(limit=_LARGEST_PRIME)}
        return sorted(map(ZZ, {2, 3, 5, 7} | found))[:_MOST_PRIMES]

    def products(self) -> Iterator[Expression]:
        """Yield products of powers of primes, pi and gamma values, times exp of an algebraic."""
        primes = self.primes()
        for arguments in ([], [QQ((1, 3)), QQ((1, 4))], [QQ((1, 5)), QQ((2, 5)), QQ((1, 8))]):
            bases = [_PI, *(apply("gamma", x) for x in arguments)]
            logs = [self.value(SR(base)).log() for base in (*primes, *bases)]
            found = self.relation([abs(self.constant).log(), *logs, *self.basis_values()])
            if found is None or any(
                abs(e) > 1000 or e.denominator() > 1000 for e in found[: len(logs)]
            ):
                continue
            inner = sum(w * b for w, b in zip(found[len(logs) :], self.basis(), strict=True))
            formula = gamma_product([], zip(map(QQ, primes), found, strict=False))
            for base, exponent in zip(bases, found[len(primes) :], strict=False):
                formula *= base**exponent
            yield formula * exp(element_expression(self.field, inner)) * self.constant.mid().sign()

    def factors(self) -> Iterator[Expression]:
        """Yield the transcendental factors that are usual for the shape of the leading term."""
        kappa, exponent = self.scale.kappa, self.scale.exponent
        stirling = kappa / 2 - QQ((kappa.floor(), 2))
        for half in (0, -1, -2, -3, -4, 1, 2, -5, -6):
            yield _PI ** (QQ((half, 2)) - stirling)
        if exponent in QQ and QQ(exponent).denominator() > 2:
            yield gamma_product([(QQ(exponent) + 1, -1)])
        yield from (exp(SR(e)) * _PI ** QQ((h, 2)) for e in (1, -1) for h in (0, -1))

    def multiples(self) -> Iterator[Expression]:
        """Yield algebraic multiples of those factors."""
        x, basis = QQ["x"].gen(), self.basis_values()
        for factor in self.factors():
            rest = self.constant / self.value(factor)
            for k, degree in ((1, 0), (2, 0), (4, 0), (12, 0), (2, 2), (4, 2), (2, 3), (2, 4)):
                powers = [rest ** (k * j) for j in range(degree)]
                found = self.relation([rest ** (k * max(degree, 1)), *(powers or basis)])
                if found is None or not any(found):
                    continue
                if degree:
                    minimal = x**degree - x.parent()(found)
                else:
                    element = dot(found, self.basis())
                    minimal = x.parent()(element.minpoly().list())
                ball = self.field.ball(1, self.reals.precision()) * rest
                with suppress(NotProved):
                    if root := identified([minimal(x**k)], ball, _no_narrower):
                        yield root_expression(root) * factor

    def sums(self) -> Iterator[Expression]:
        """Yield rational combinations of the usual constants."""
        e, one = exp(SR(1)), SR.one()
        logs = [apply("log", p) for p in (2, 3)]
        for terms in (
            [one, e, 1 / e, e**2, e**-2, exp(one / 2), exp(-one / 2)],
            [one, _PI, _PI**2, _PI * SR(3).sqrt(), 1 / _PI, *logs, apply("zeta", 3)],
            [one, SR(named.euler_gamma), SR(named.catalan), apply("sin", 1), apply("cos", 1)],
        ):
            if found := self.relation([self.constant, *map(self.value, terms)]):
                yield SR.sum(w * term for w, term in zip(found, terms, strict=True))


def _no_narrower(bits: int) -> RealBall:
    raise NotProved("two roots are too close")


def guessed_constant(sequence: PRecursiveSequence, part: Part) -> Expression | None:
    """Return a formula that agrees with the constant to 50 more digits than it took to find."""
    # Beside exp(sqrt(n)) and its kin, digits are dear, and the known constants are short products.
    for digits in _DIGITS[: 1 if part.scale.stretched else None] if sequence.is_refinable else ():
        report(f"guessing a formula from {digits} digits")
        needed = _bits(digits + _CONFIRMING)
        try:
            ball = narrower(sequence, part, needed + 16)
        except (NotProved, InputError):
            return None
        if ball.accuracy() < needed or not ball.imag().contains_zero():
            return None
        guesser = _Guesser(sequence, part, ball.real(), _bits(digits))
        ways: tuple[Callable[[], Iterator[Expression]], ...]
        ways = guesser.products, guesser.multiples, guesser.sums
        for formula in (formula for way in ways for formula in way()):
            value = enclose(formula, 2 * needed)
            if value.accuracy() >= needed and value.overlaps(ball):
                return formula
    return None
