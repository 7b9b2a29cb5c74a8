"""A generating function as a polynomial in a few generators, over the rational functions of x.

Each generator is a series with a known derivative. An algebraic one also has a rule for one of
its powers. Every rule is true of the series, so every identity that follows is true of them: the
ring need not be a field. See "The ring of generators" in docs/proofs/generating.rst.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from ..._sage import ZZ, Polynomial, PolynomialRing
from ...limits import check_limit
from ..closure import Effort
from ..dependence import first_dependence
from .factoring import CURVES
from .germs import Germ, X, combination

_INTEGRAL = PolynomialRing(ZZ, "x")
#: A monomial is an integer, with this many bits for the exponent of each generator.
_BITS = 32


class Quotient(NamedTuple):
    """The sum of the ``terms[monomial] * monomial``, over ``denominator``."""

    terms: dict[int, Polynomial]
    denominator: Polynomial = _INTEGRAL.one()


@dataclass
class Generator:
    """The series of ``germ``. Its power ``degree`` is ``rule``, if the degree is not 0.

    The derivative of an *exponential* one is itself times an algebraic series.
    """

    germ: Germ
    is_algebraic: bool
    is_exponential: bool = False
    degree: int = 0
    rule: Quotient = Quotient({})
    derivative: Quotient = Quotient({})


def exponents(monomial: int) -> Iterator[tuple[int, int]]:
    """Yield the number of each generator in a monomial, with its exponent."""
    for i in range(-(-monomial.bit_length() // _BITS)):
        if exponent := _exponent(monomial, i):
            yield i, exponent


def _exponent(monomial: int, i: int) -> int:
    return (monomial >> _BITS * i) & (2**_BITS - 1)


def rational(function: Any) -> Quotient:
    """Return a rational number, or a polynomial over the rationals."""
    polynomial = CURVES.base_ring()(function)
    top, bottom = _INTEGRAL(polynomial.numerator()), _INTEGRAL(polynomial.denominator())
    return Quotient({0: top} if top else {}, bottom)


class Tower:
    """The arithmetic of quotients, with a count of its work."""

    def __init__(self) -> None:
        self.generators: list[Generator] = []
        self.effort = Effort("the work of finding the equation of the series")

    def adjoin(self, generator: Generator) -> Quotient:
        """Add a generator, whose rule holds only itself and earlier ones, and return it."""
        self.generators.append(generator)
        return Quotient({1 << _BITS * (len(self.generators) - 1): _INTEGRAL.one()})

    def involved(self, monomials: Iterable[int]) -> list[int]:
        """Return the numbers of the generators in some monomials, and in the rules of those."""
        found = {i for monomial in monomials for i, _ in exponents(monomial)}
        for i in reversed(range(len(self.generators))):
            if i in found:
                found.update(j for m in self.generators[i].rule.terms for j, _ in exponents(m))
        return sorted(found)

    def is_algebraic(self, element: Quotient) -> bool:
        """Whether only algebraic generators are in an element."""
        return all(self.generators[i].is_algebraic for i in self.involved(element.terms))

    def transcendental(self, monomial: int) -> int:
        """Return a monomial without its algebraic generators."""
        pairs = exponents(monomial)
        return sum(k << _BITS * i for i, k in pairs if not self.generators[i].is_algebraic)

    def basis(self, element: Quotient) -> list[int]:
        """Return the monomials that span the ring of the generators of an algebraic element."""
        numbers = self.involved(element.terms)
        size = ZZ.prod(self.generators[i].degree for i in numbers)
        check_limit("derivation_work", size**3, "the work on an algebraic series")
        ranges = [[k << _BITS * i for k in range(self.generators[i].degree)] for i in numbers]
        return [sum(choice) for choice in product(*ranges)]

    def germ(self, element: Quotient) -> Germ:
        """Return the numerator of an element, as a germ."""
        terms = [
            Germ("product", None, combination(p.list(), X), *self._powers(monomial))
            for monomial, p in element.terms.items()
        ]
        return Germ("sum", None, *terms)

    def _powers(self, monomial: int) -> list[Germ]:
        return [self.generators[i].germ ** k for i, k in exponents(monomial)]

    def _products(self, left: dict[int, Any], right: dict[int, Any]) -> dict[int, Polynomial]:
        sizes = [_size(side.values()) for side in (left, right)]
        self.effort.spend(len(left) * len(right) * (0.2 + sum(sizes) / 3000))
        terms: dict[int, Polynomial] = {}
        for (m, p), (n, q) in product(left.items(), right.items()):
            terms[m + n] = terms[m + n] + p * q if m + n in terms else p * q
        return terms

    def _normal(self, terms: dict[int, Polynomial], denominator: Polynomial) -> Quotient:
        """Apply the rules, from the last generator down, and cancel the common factor."""
        for i, generator in reversed(list(enumerate(self.generators))):
            while generator.degree and terms:
                top = max(_exponent(m, i) for m in terms)
                if top < generator.degree:
                    break
                step, (rule, bottom) = generator.degree << _BITS * i, generator.rule
                high = {m - step: terms.pop(m) for m in list(terms) if _exponent(m, i) == top}
                if not bottom.is_one():
                    terms, denominator = self._products(terms, {0: bottom}), denominator * bottom
                for m, p in self._products(high, rule).items():
                    terms[m] = terms[m] + p if m in terms else p
        terms, common = {m: p for m, p in terms.items() if p}, denominator
        for p in terms.values():
            if not common.is_unit():
                common = common.gcd(p)
        if common.is_one():
            return Quotient(terms, denominator)
        return Quotient({m: p // common for m, p in terms.items()}, denominator // common)

    def add(self, elements: Iterable[Quotient]) -> Quotient:
        """Return a sum."""
        return self._normal(*self._joined(list(elements)))

    def _joined(self, elements: list[Quotient]) -> Quotient:
        denominator = _INTEGRAL.one()
        terms: dict[int, Polynomial] = {}
        for element in elements:
            denominator *= element.denominator // denominator.gcd(element.denominator)
        for element in elements:
            scale = {0: denominator // element.denominator}
            for m, p in self._products(element.terms, scale).items():
                terms[m] = terms[m] + p if m in terms else p
        return Quotient(terms, denominator)

    def times(self, first: Quotient, *others: Quotient) -> Quotient:
        """Return a product."""
        for other in others:
            terms = self._products(first.terms, other.terms)
            first = self._normal(terms, first.denominator * other.denominator)
        return first

    def power(self, base: Quotient, exponent: int) -> Quotient:
        """Return a natural power."""
        degrees = [k for m in base.terms for _, k in exponents(m)]
        degrees += [p.degree() for p in (base.denominator, *base.terms.values())]
        check_limit("degree", max(degrees) * exponent, "the degree of the generating function")
        result = rational(1)
        for bit in f"{exponent:b}":
            result = self.times(result, result, *[base] * int(bit))
        return result

    def derivative(self, element: Quotient) -> Quotient:
        """Return the derivative with respect to x."""
        terms, bottom = element
        common = bottom.gcd(bottom.derivative())
        simple, slope = bottom // common, bottom.derivative() // common
        parts = [
            Quotient({m: p.derivative() * simple - p * slope for m, p in terms.items()}, simple)
        ]
        for i, generator in enumerate(self.generators):
            unit = 1 << _BITS * i
            if partial := {m - unit: p * k for m, p in terms.items() if (k := _exponent(m, i))}:
                products = self._products(partial, generator.derivative.terms)
                parts.append(Quotient(products, generator.derivative.denominator))
        total = self._joined(parts)
        return self._normal(total.terms, total.denominator * bottom)

    def dependence(self, elements: Iterable[Quotient]) -> list[Polynomial]:
        """Return the first linear relation among some elements, without a common factor."""
        denominators: list[Polynomial] = []
        monomials: set[int] = set()

        def vectors() -> Iterator[dict[int, Polynomial]]:
            for element in elements:
                denominators.append(element.denominator)
                monomials.update(element.terms)
                self.effort.spend(len(denominators) * len(monomials))
                yield element.terms

        ring = CURVES.base_ring()
        relation = first_dependence(vectors(), ring) or []
        relation = [c * ring(d) for c, d in zip(relation, denominators, strict=False)]
        common = ring.zero()
        for entry in relation:
            common = common if common.is_one() else common.gcd(entry)
        return [entry // common for entry in relation]


def _size(polynomials: Iterable[Polynomial]) -> int:
    """Estimate the bits of the longest of some polynomials."""
    longest = max(polynomials, key=lambda p: p.degree(), default=_INTEGRAL.zero())
    degree = int(longest.degree())
    return (
        (degree + 1) * (32 + max(longest[k].nbits() for k in (0, degree // 2, degree)))
        if longest
        else 0
    )
