"""The generators that each operation brings, and the equations of a generating function.

The derivatives and rules are the table "Generators" of docs/proofs/generating.rst.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from ..._sage import QQ, ZZ, Polynomial, QQbar
from ...equations.differential import DifferentialEquation
from ...equations.initial import solve
from ...equations.problem import Names
from ...errors import InputError
from ...formulas.values import value_of
from ...limits import check_limit
from ...numbers.fields import RATIONALS
from ..finishing import derived_problem
from ..series_equation import series_sides
from .expansion import SeriesExpander
from .factoring import CURVES, irreducible_factors, swapped
from .germs import Germ, X, combination, constant
from .tower import Generator, Quotient, Tower, exponents, rational

_MINUS = rational(-1)


def _refusal(germ: Germ, cause: str) -> InputError:
    return germ.error(
        f"no recurrence was found: this {cause}, and such a series is in general not P-recursive"
    )


class Functions(Tower):
    """A tower in which germs are written as they come. Each must have been expanded before."""

    def __init__(self, expander: SeriesExpander) -> None:
        super().__init__()
        self.expander = expander
        self._known: dict[Germ, Quotient] = {}

    def element(self, germ: Germ) -> Quotient:
        """Return a germ as a polynomial in the generators."""
        if germ not in self._known:
            self._known[germ] = getattr(self, f"_{germ.kind}")(germ)
        return self._known[germ]

    def sides(self, germ: Germ) -> tuple[DifferentialEquation, Polynomial]:
        """Return L and r with ``L(germ) = r``, of the least order in this ring."""

        def elements() -> Iterator[Quotient]:
            yield rational(1)
            element = self.element(germ)
            while True:
                yield element
                element = self.derivative(element)

        right, *left = self.dependence(elements())
        equation = DifferentialEquation.over(RATIONALS, left)
        return equation, -right * (equation.coefficients[-1].lc() / left[-1].lc())

    def curve(self, element: Quotient, germ: Germ) -> Polynomial:
        """Return the minimal polynomial of an algebraic element, whose series is that of germ."""

        def powers() -> Iterator[Quotient]:
            power = rational(1)
            while True:
                yield power
                power = self.times(power, element)

        self.basis(element)
        factors = irreducible_factors(CURVES(self.dependence(powers())))
        # One factor is 0 at the series, and no other is.
        for order in (8 << k for k in count()):
            if len(factors) == 1:
                break
            factors = [f for f in factors if not self.expander.is_seen(combination(f, germ), order)]
        return factors[0]

    def is_zero(self, germ: Germ) -> bool:
        """Whether an algebraic series is exactly 0."""
        if self.expander.is_seen(germ, 16):
            return False
        element = self.element(germ)
        if not element.terms:
            return True
        cofactor, rest = self._cofactor(element)
        if not rest and self.expander.is_seen(self.germ(cofactor), 32):
            return True
        return not self.curve(element, germ)[0]

    def _cofactor(self, element: Quotient) -> tuple[Quotient, Polynomial]:
        """Return u, not formally 0, and a polynomial r with ``u * element = r``."""
        basis = [Quotient({m: rational(1).denominator}) for m in self.basis(element)]
        multiples = (self.times(element, m) for m in basis)
        relation = self.dependence(q for some in (multiples, [_MINUS]) for q in some)
        terms = (self.times(rational(c), m) for c, m in zip(relation, basis, strict=False))
        return self.add(terms), relation[-1] * (len(relation) > len(basis))

    def _inverse(self, germ: Germ) -> Quotient:
        """Invert an algebraic series that is not 0."""
        element = self.element(germ)
        if {*element.terms} == {0}:
            return Quotient({0: element.denominator}, element.terms[0])
        cofactor, rest = self._cofactor(element)
        if not rest:
            first, *others = self.curve(element, germ)
            cofactor, rest = self.element(combination(others, germ)), -first
        if not rest:
            raise germ.error("this divides by zero")
        return self.times(cofactor, self._inverse(combination(rest.list(), X)))

    def _slope(self, argument: Germ, germ: Germ, function: str) -> Quotient:
        """Return the derivative of an argument, which must be algebraic."""
        slope = self.derivative(self.element(argument))
        used = (self.generators[i] for i in self.involved(slope.terms))
        if {g.germ.kind for g in used if not g.is_algebraic} == {"number"}:
            raise germ.error(
                "no recurrence was found: its coefficients would hold a constant that is not "
                "known to be algebraic"
            )
        if not self.is_algebraic(slope):
            raise _refusal(germ, f"is {function} of a function whose derivative is not algebraic")
        return slope

    def _inner(self, argument: Germ, germ: Germ) -> Quotient:
        """Return the derivative of an argument, which must be algebraic itself."""
        if not self.is_algebraic(inner := self.element(argument)):
            raise _refusal(germ, "is a composition with a series that is not algebraic")
        return self.derivative(inner)

    def _logarithmic(self, base: Germ, germ: Germ, cause: str) -> Quotient:
        """Return base'/base, for an algebraic series times exponential generators."""
        element = self.element(base)
        own = set(map(self.transcendental, element.terms))
        common = own.pop() if own else 0
        if own or not all(self.generators[i].is_exponential for i, _ in exponents(common)):
            raise _refusal(germ, f"{cause} a series that is neither algebraic nor an exponential")

        def stripped(whole: Quotient) -> dict[int, Polynomial]:
            return {m - common: p for m, p in whole.terms.items()}

        slope = self.derivative(element)
        inverse = self._inverse(self.germ(Quotient(stripped(element))) if common else base)
        scale = Quotient({0: element.denominator}) if common else rational(1)
        return self.times(Quotient(stripped(slope), slope.denominator), inverse, scale)

    def _exponential(self, germ: Germ, slope: Quotient) -> Quotient:
        element = self.adjoin(generator := Generator(germ, False, True))
        generator.derivative = self.times(slope, element)
        return element

    def _algebraic(self, germ: Germ, coefficients: list[Germ]) -> tuple[Generator, Quotient]:
        """Adjoin a root of the polynomial with those algebraic coefficients."""
        *others, leading = map(self.element, coefficients)
        scale = self.times(self._inverse(coefficients[-1]), _MINUS)
        element = self.adjoin(generator := Generator(germ, True))
        terms = (self.times(c, self.power(element, k)) for k, c in enumerate(others) if c.terms)
        generator.rule, generator.degree = self.times(self.add(terms), scale), len(others)
        self._known[germ] = self.add([element])
        return generator, self._known[germ]

    def _number(self, germ: Germ) -> Quotient:
        if germ.rational is not None:
            return rational(germ.rational)
        value = value_of(germ.value)
        if not value.is_exact:
            return self.adjoin(Generator(germ, False, True))
        return self._algebraic(germ, list(map(constant, QQbar(value.exact).minpoly())))[1]

    def _variable(self, germ: Germ) -> Quotient:
        return rational(CURVES.base_ring().gen())

    def _sum(self, germ: Germ) -> Quotient:
        return self.add(map(self.element, germ.children))

    def _product(self, germ: Germ) -> Quotient:
        return self.times(rational(1), *map(self.element, germ.children))

    def _power(self, germ: Germ) -> Quotient:
        base, exponent = germ.children
        element, above = self.element(base), exponent.rational
        if above in ZZ and above >= 0:
            return self.power(element, int(above))
        if not element.terms and above is not None and above > 0:
            return element
        if above is None or not self.is_algebraic(element):
            cause = "divides by" if above in ZZ else "is a power of"
            slope = self.times(self._logarithmic(base, germ, cause), self.element(exponent))
            if not self.is_algebraic(slope):
                raise _refusal(germ, "has an exponent that is not algebraic")
            return self._exponential(germ, slope)
        if above in ZZ:
            return self.power(
                self._inverse(base) if above == -1 else self.element(base**-1), -int(above)
            )
        p, q = int(above.numerator()), int(above.denominator())
        if p != 1:
            root = self.element(base ** QQ((1, q)))
            return self.times(self.power(root, p % q), self.element(base ** (p // q)))
        slope = self.times(self._logarithmic(base, germ, ""), rational(above))
        root = self.adjoin(generator := Generator(germ, True, degree=q, rule=element))
        generator.derivative = self.times(slope, root)
        return root

    def _exp(self, germ: Germ) -> Quotient:
        return self._exponential(germ, self._slope(germ.children[0], germ, "an exponential"))

    def _sin(self, germ: Germ) -> Quotient:
        argument = germ.children[0]
        slope = self._slope(argument, germ, "a sine or cosine")
        first, second = (Generator(Germ(kind, None, argument), False) for kind in ("sin", "cos"))
        sine, cosine = self.adjoin(first), self.adjoin(second)
        first.derivative = self.times(slope, cosine)
        second.derivative = self.times(slope, sine, _MINUS)
        second.rule, second.degree = self.add([rational(1), self.times(sine, sine, _MINUS)]), 2
        self._known.update({first.germ: sine, second.germ: cosine})
        return self._known[germ]

    _cos = _sin

    def _log(self, germ: Germ) -> Quotient:
        slope = self._logarithmic(germ.children[0], germ, "is the logarithm of")
        return self.adjoin(Generator(germ, False, derivative=slope))

    def _primitive(self, germ: Germ) -> Quotient:
        body, argument = germ.children
        slope = self.times(self._inner(argument, germ), self.element(body.at(argument)))
        return self.adjoin(Generator(germ, False, derivative=slope))

    def _derivative(self, germ: Germ) -> Quotient:
        body, argument = germ.children
        slope = self.derivative(self.element(body.at(argument)))
        if argument == X:
            return slope
        self._inner(argument, germ)
        return self.times(slope, self._inverse(Germ("derivative", None, argument, X)))

    def _series(self, germ: Germ) -> Quotient:
        """Adjoin the first derivatives of a series, at the argument."""
        slope = self._inner(argument := germ.children[0], germ)
        left, (right,) = series_sides(solve(derived_problem(germ.value, Names())))
        *others, leading = (combination(p.list(), argument) for p in left)
        check_limit("derivation_work", len(others) ** 3, "the work on the equation of this series")
        scale = self._inverse(leading)
        generators = [Generator(germ, False) for _ in others]
        chain = list(map(self.adjoin, generators))
        terms = [self.times(self.element(p), g, _MINUS) for p, g in zip(others, chain, strict=True)]
        chain.append(
            self.times(self.add([self.element(combination(right.list(), argument)), *terms]), scale)
        )
        for generator, following in zip(generators, chain[1:], strict=True):
            generator.derivative = self.times(following, slope)
        return chain[0]

    def _branch(self, germ: Germ) -> Quotient:
        return self.on_curve(germ, germ.value.curve, germ.children[0])

    def _reversion(self, germ: Germ) -> Quotient:
        body = germ.children[0]
        if not self.is_algebraic(element := self.element(body)):
            raise _refusal(germ, "is the reversion of a series that is not algebraic")
        return self.on_curve(germ, swapped(self.curve(element, body)), germ.children[1])

    def on_curve(self, germ: Germ, curve: Polynomial, z: Germ) -> Quotient:
        """Adjoin a germ w with ``curve(z, w) = 0``, for an irreducible curve."""
        slope = self._inner(z, germ)

        def rows(polynomial: Polynomial) -> list[Germ]:
            return [combination(row.list(), z) for row in polynomial]

        generator, element = self._algebraic(germ, rows(curve))
        along_z = combination(rows(CURVES([row.derivative() for row in curve])), germ)
        inverse = self._inverse(combination(rows(curve.derivative()), germ))
        generator.derivative = self.times(self.element(along_z), inverse, slope, _MINUS)
        return element
