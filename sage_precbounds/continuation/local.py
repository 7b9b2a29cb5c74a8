"""The recurrence of the series solutions at a point, and the system that runs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, PolynomialRing, RealBall, lcm
from ..numbers.roots import roots
from .arithmetic import Pair, Pairs

RATIONAL = PolynomialRing(QQ, "n")
INTEGRAL = PolynomialRing(ZZ, "n")


@dataclass(frozen=True, eq=False)
class Local:
    """The recurrence ``sum(terms[j](n + S) Y(n - j)) = 0`` of docs/proofs/continuation.rst.

    Y(n) lists the ``logs`` coefficients of z^n log(z)^k / k!, and S lowers k. ``terms[0]`` is
    monic, has no second part, and has the largest degree. Each of its roots has a real part at
    most its own entry of ``ceilings``, which are natural numbers. Each root of the polynomial
    of the leading coefficients has a modulus at least its own entry of ``distances``.
    """

    numbers: Pairs
    terms: list[Pair]
    ceilings: list[int]
    distances: list[RealBall]
    logs: int = 1

    @property
    def order(self) -> int:
        """The number of terms that give the next one."""
        return len(self.terms) - 1

    def enclosed(self, ring: ComplexBallField) -> list[list[ComplexBall]]:
        """Enclose the coefficients of each of the ``terms``, up to the degree of the first."""
        return [self.numbers.balls(term, ring, len(self.ceilings) + 1) for term in self.terms]

    @cached_property
    def radius(self) -> RealBall | None:
        """An exact ball within which the series converge, or ``None`` if they are entire."""
        return min(self.distances, default=None)

    @cached_property
    def solved(self) -> tuple[Any, list[list[Pair]]]:
        """q over QQ, and B with ``q(n) Y(n) = sum(B[j - 1][m](n) S^m Y(n - j))``.

        q is not zero where ``terms[0]`` is not.
        """
        first, ring, logs = self.terms[0].re, self.numbers.polynomials, self.logs
        norm = first if self.numbers.degree == 1 else RATIONAL(self.numbers.field.norm(first))
        terms = self.terms[1:]
        if self.numbers.degree > 1:
            cofactor = ring(norm) // first
            terms = [term.map(lambda p: p * cofactor) for term in terms]
        if logs == 1:
            return norm, [[Pair(-term.re, -term.im)] for term in terms]
        divisor, inverse = taylor(norm, logs), [norm ** (logs - 1)]
        for m in range(1, logs):
            inverse.append(-sum(divisor[i] * inverse[m - i] for i in range(1, m + 1)) // norm)

        def quotient(polynomial: Any) -> list[Any]:
            series = taylor(polynomial, logs)
            return [
                -sum(series[i] * ring(inverse[m - i]) for i in range(m + 1)) for m in range(logs)
            ]

        return norm**logs, [list(map(Pair, quotient(t.re), quotient(t.im))) for t in terms]

    def scaled(self, step: Pair) -> list[list[Pair]]:
        """Return the B of :attr:`solved` for the terms ``Y(n) * step^n``, oldest term first."""
        power, blocks = step, []
        for block in self.solved[1]:
            blocks.append([entry.times(power) for entry in block])
            power = power.times(step)
        return blocks[::-1]


@dataclass(frozen=True, eq=False, kw_only=True)
class EnclosedLocal(Local):
    """A recurrence over a large field, whose ``count`` terms are known only by ``enclose``."""

    count: int
    enclose: Callable[[ComplexBallField], list[list[ComplexBall]]]

    @property
    def order(self) -> int:
        return self.count - 1

    def enclosed(self, ring: ComplexBallField) -> list[list[ComplexBall]]:
        return self.enclose(ring)


def taylor(polynomial: Any, count: int) -> list[Any]:
    """Return the first coefficients of p(n + S) as a polynomial in S."""
    series = [polynomial]
    for m in range(1, count):
        series.append(series[-1].derivative() / m)
    return series


def real_ceilings(numbers: Pairs, polynomial: Any) -> list[int]:
    """Return, for each root with its multiplicity, a natural number at least its real part."""
    found: list[int] = []
    for root in roots(numbers.field, polynomial) if polynomial.degree() > 0 else []:
        found += [max(int(root.isolated.real().upper().ceil()), 0)] * root.multiplicity
    return found


def term_count(coefficients: Sequence[Any], valuation: int) -> int:
    """Return the number of ``terms`` of an equation whose last coefficient has that valuation."""
    low = valuation - len(coefficients) + 1
    return max((int(p.degree()) - i - low + 1 for i, p in enumerate(coefficients) if p), default=0)


def raw_terms(coefficients: Sequence[Any], valuation: int, count: int, exponent: Any = 0) -> Any:
    """Return the first P_j(n + exponent) of ``sum(coefficients[i](z) * y^(i))``, not made monic.

    The point 0 is regular, and ``valuation`` is that of the last coefficient.
    """
    ring, order = coefficients[0].parent(), len(coefficients) - 1
    factors, low = [ring([exponent - k, 1]) for k in range(count + order)], valuation - order

    def term(j: int) -> Any:
        result = ring.zero()
        for i in range(order, -1, -1):
            result *= factors[j + i]
            if 0 <= j + i + low <= coefficients[i].degree():
                result += coefficients[i][j + i + low]
        return result

    return list(map(term, range(count)))


def series_terms(coefficients: Sequence[Pair]) -> list[Pair]:
    """Return the ``terms`` of ``sum(coefficients[i](z) * y^(i)) = 0`` at an ordinary point 0."""
    scale = coefficients[-1].map(lambda p: p[0]).inverse()
    real, imaginary = zip(*(pair.times(scale) for pair in coefficients), strict=True)
    count = max(term_count(real, 0), term_count(imaginary, 0))
    second = raw_terms(imaginary, 0, count) if any(imaginary) else [imaginary[0]] * count
    return list(map(Pair, raw_terms(real, 0, count), second))


class IntegerSystem:
    """``leading(n) * X(n) = rows(n) * (X(n - order), ..., X(n - 1))``, over the integers.

    X(n) lists the rational coordinates of ``Y(n) * step^n``: ``width`` for each power of log.
    If the system ``is_complex``, each one is followed by its imaginary part.
    """

    def __init__(self, local: Local, step: Pair, is_complex: bool) -> None:
        numbers, logs, blocks = local.numbers, local.logs, local.scaled(step)
        self._numbers = numbers
        self.is_complex = is_complex or any(entry.im for block in blocks for entry in block)
        self.width = numbers.degree * (2 if self.is_complex else 1)
        #: Whether the coordinates are the real and imaginary parts.
        self.is_plain = numbers.degree == 1
        zeros = [[RATIONAL.zero()] * self.width] * self.width
        rows: list[list[Any]] = [[] for _ in range(logs * self.width)]
        for block in blocks:
            images = [self._images(entry) for entry in block]
            for k in range(logs):
                for column in (c for image in [zeros] * k + images[: logs - k] for c in image):
                    for i, polynomial in enumerate(column, k * self.width):
                        rows[i].append(polynomial)
        leading = local.solved[0]
        if leading.degree() > local.terms[0].re.degree():
            common = leading
            for polynomial in (p for row in rows for p in row):
                common = common.gcd(polynomial)
            leading, rows = leading // common, [[p // common for p in row] for row in rows]
        scale = lcm([leading.denominator(), *(p.denominator() for row in rows for p in row)])
        self.leading = (leading * scale).numerator()
        self.rows = [[(p * scale).numerator() for p in row] for row in rows]

    def _images(self, entry: Pair) -> list[list[Any]]:
        """Return the coordinates of the products of a polynomial by each element of the basis."""
        field = self._numbers.field
        if field.is_rational:
            parts = [([entry.re], [entry.im])]
        else:
            powers = (field.ring.gen() ** k for k in range(self._numbers.degree))
            products = [(entry.re * power, entry.im * power) for power in powers]
            parts = [(field.rational_parts(re), field.rational_parts(im)) for re, im in products]
        if not self.is_complex:
            return [re for re, _ in parts]
        pairs = [pair for re, im in parts for pair in ((re, im), ([-p for p in im], re))]
        return [_in_turn(pair) for pair in pairs]

    def coordinates(self, window: Sequence[Pair]) -> tuple[list[Any], Any]:
        """Return the coordinates of some numbers, as integers and their common denominator."""
        ring, rationals = self._numbers.field.ring, []
        for number in window:
            parts = number[: 2 if self.is_complex else 1]
            rationals += _in_turn([QQ(x)] if ring is QQ else ring(x).list() for x in parts)
        denominator = lcm([x.denominator() for x in rationals])
        return [(x * denominator).numerator() for x in rationals], denominator

    def basis(self, ring: Any) -> list[Any]:
        """Enclose the ``width`` numbers that the coordinates multiply."""
        powers = self._numbers.powers(ring)
        return _in_turn([powers, [ring(0, 1) * x for x in powers]]) if self.is_complex else powers


def _in_turn(lists: Iterable[Sequence[Any]]) -> list[Any]:
    return [x for entries in zip(*lists, strict=True) for x in entries]
