"""The generators that each operation brings, and the equations of a generating function.

The derivatives and rules are the table "Generators" of docs/proofs/generating.rst.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from ..._sage import QQ, ZZ, Polynomial, QQbar, pari
from ...equations.differential import DifferentialEquation
from ...errors import InputError
from ...formulas.values import value_of
from ...limits import check_limit
from ...numbers.fields import RATIONALS
from ..series_equation import series_sides
from .branches import CURVES, irreducible_factors, normalised, to_pari
from .expansion import SeriesExpander
from .pieces import Piece, X, combination, constant
from .tower import Generator, Quotient, Tower, exponents, rational

_MINUS = rational(-1)


def _refusal(piece: Piece, cause: str) -> InputError:
    return piece.error(
        f"no recurrence was found: this {cause}, and such a series is in general not P-recursive"
    )


class Functions(Tower):
    """A tower in which pieces are written as they come. Each must have been expanded before."""

    def __init__(self, expander: SeriesExpander) -> None:
        super().__init__()
        self.expander = expander
        self._known: dict[Piece, Quotient] = {}

    def element(self, piece: Piece) -> Quotient:
        """Return a piece as a polynomial in the generators."""
        if piece not in self._known:
            self._known[piece] = getattr(self, f"_{piece.kind}")(piece)
        return self._known[piece]

    def sides(self, piece: Piece) -> tuple[DifferentialEquation, Polynomial]:
        """Return L and r with ``L(piece) = r``, of the least order in this ring."""

        def elements() -> Iterator[Quotient]:
            yield rational(1)
            element = self.element(piece)
            while True:
                yield element
                element = self.derivative(element)

        right, *left = self.dependence(elements())
        equation = DifferentialEquation.over(RATIONALS, left)
        return equation, -right * (equation.coefficients[-1].lc() / left[-1].lc())

    def curve(self, element: Quotient, piece: Piece) -> Polynomial:
        """Return the minimal polynomial of an algebraic element, whose series is that of piece."""

        def powers() -> Iterator[Quotient]:
            power = rational(1)
            while True:
                yield power
                power = self.times(power, element)

        self.basis(element)
        x, y = pari("'x"), pari("'y")
        factors = irreducible_factors(to_pari(CURVES(self.dependence(powers())), x, y), x, y)
        # One factor is 0 at the series, and no other is.
        for order in (8 << k for k in count()):
            if len(factors) == 1:
                break
            factors = [
                f for f in factors if not self.expander.is_seen(combination(f, piece), order)
            ]
        return normalised(factors[0])

    def is_zero(self, piece: Piece) -> bool:
        """Whether an algebraic series is exactly 0."""
        if self.expander.is_seen(piece, 16):
            return False
        element = self.element(piece)
        if not element.terms:
            return True
        cofactor, rest = self._cofactor(element)
        if not rest and self.expander.is_seen(self.piece(cofactor), 32):
            return True
        return not self.curve(element, piece)[0]

    def _cofactor(self, element: Quotient) -> tuple[Quotient, Polynomial]:
        """Return u, not formally 0, and a polynomial r with ``u * element = r``."""
        basis = [Quotient({m: rational(1).denominator}) for m in self.basis(element)]
        multiples = (self.times(element, m) for m in basis)
        relation = self.dependence(q for some in (multiples, [_MINUS]) for q in some)
        terms = (self.times(rational(c), m) for c, m in zip(relation, basis, strict=False))
        return self.add(terms), relation[-1] * (len(relation) > len(basis))

    def _inverse(self, piece: Piece) -> Quotient:
        """Invert an algebraic series that is not 0."""
        element = self.element(piece)
        if {*element.terms} == {0}:
            return Quotient({0: element.denominator}, element.terms[0])
        cofactor, rest = self._cofactor(element)
        if not rest:
            first, *others = self.curve(element, piece)
            cofactor, rest = self.element(combination(others, piece)), -first
        if not rest:
            raise piece.error("this divides by zero")
        return self.times(cofactor, self._inverse(combination(rest.list(), X)))

    def _slope(self, argument: Piece, piece: Piece, function: str) -> Quotient:
        """Return the derivative of an argument, which must be algebraic."""
        slope = self.derivative(self.element(argument))
        used = (self.generators[i] for i in self.involved(slope.terms))
        if {g.piece.kind for g in used if not g.is_algebraic} == {"number"}:
            raise piece.error(
                "no recurrence was found: its coefficients would hold a constant that is not "
                "known to be algebraic"
            )
        if not self.is_algebraic(slope):
            raise _refusal(piece, f"is {function} of a function whose derivative is not algebraic")
        return slope

    def _inner(self, piece: Piece) -> Quotient:
        """Return the derivative of the last argument, which must be algebraic itself."""
        if not self.is_algebraic(inner := self.element(piece.children[-1])):
            raise _refusal(piece, "is a composition with a series that is not algebraic")
        return self.derivative(inner)

    def _logarithmic(self, base: Piece, piece: Piece, cause: str) -> Quotient:
        """Return base'/base, for an algebraic series times exponential generators."""
        element = self.element(base)
        own = set(map(self.transcendental, element.terms))
        common = own.pop() if own else 0
        if own or not all(self.generators[i].is_exponential for i, _ in exponents(common)):
            raise _refusal(piece, f"{cause} a series that is neither algebraic nor an exponential")

        def stripped(whole: Quotient) -> dict[int, Polynomial]:
            return {m - common: p for m, p in whole.terms.items()}

        slope = self.derivative(element)
        inverse = self._inverse(self.piece(Quotient(stripped(element))) if common else base)
        scale = Quotient({0: element.denominator}) if common else rational(1)
        return self.times(Quotient(stripped(slope), slope.denominator), inverse, scale)

    def _exponential(self, piece: Piece, slope: Quotient) -> Quotient:
        element = self.adjoin(generator := Generator(piece, False, True))
        generator.derivative = self.times(slope, element)
        return element

    def _algebraic(self, piece: Piece, coefficients: list[Piece]) -> tuple[Generator, Quotient]:
        """Adjoin a root of the polynomial with those algebraic coefficients."""
        *others, leading = map(self.element, coefficients)
        scale = self.times(self._inverse(coefficients[-1]), _MINUS)
        element = self.adjoin(generator := Generator(piece, True))
        terms = (self.times(c, self.power(element, k)) for k, c in enumerate(others) if c.terms)
        generator.rule, generator.degree = self.times(self.add(terms), scale), len(others)
        self._known[piece] = self.add([element])
        return generator, self._known[piece]

    def _number(self, piece: Piece) -> Quotient:
        if piece.rational is not None:
            return rational(piece.rational)
        value = value_of(piece.value)
        if not value.is_exact:
            return self.adjoin(Generator(piece, False, True))
        return self._algebraic(piece, list(map(constant, QQbar(value.exact).minpoly())))[1]

    def _variable(self, piece: Piece) -> Quotient:
        return rational(CURVES.base_ring().gen())

    def _sum(self, piece: Piece) -> Quotient:
        return self.add(map(self.element, piece.children))

    def _product(self, piece: Piece) -> Quotient:
        return self.times(rational(1), *map(self.element, piece.children))

    def _power(self, piece: Piece) -> Quotient:
        base, exponent = piece.children
        element, above = self.element(base), exponent.rational
        if above in ZZ and above >= 0:
            return self.power(element, int(above))
        if not element.terms and above is not None and above > 0:
            return element
        if above is None or not self.is_algebraic(element):
            cause = "divides by" if above in ZZ else "is a power of"
            slope = self.times(self._logarithmic(base, piece, cause), self.element(exponent))
            if not self.is_algebraic(slope):
                raise _refusal(piece, "has an exponent that is not algebraic")
            return self._exponential(piece, slope)
        if above in ZZ:
            return self.power(
                self._inverse(base) if above == -1 else self.element(base**-1), -int(above)
            )
        p, q = int(above.numerator()), int(above.denominator())
        if p != 1:
            root = self.element(base ** QQ((1, q)))
            return self.times(self.power(root, p % q), self.element(base ** (p // q)))
        slope = self.times(self._logarithmic(base, piece, ""), rational(above))
        root = self.adjoin(generator := Generator(piece, True, degree=q, rule=element))
        generator.derivative = self.times(slope, root)
        return root

    def _exp(self, piece: Piece) -> Quotient:
        return self._exponential(piece, self._slope(piece.children[0], piece, "an exponential"))

    def _sin(self, piece: Piece) -> Quotient:
        argument = piece.children[0]
        slope = self._slope(argument, piece, "a sine or cosine")
        first, second = (Generator(Piece(kind, None, argument), False) for kind in ("sin", "cos"))
        sine, cosine = self.adjoin(first), self.adjoin(second)
        first.derivative = self.times(slope, cosine)
        second.derivative = self.times(slope, sine, _MINUS)
        second.rule, second.degree = self.add([rational(1), self.times(sine, sine, _MINUS)]), 2
        self._known.update({first.piece: sine, second.piece: cosine})
        return self._known[piece]

    _cos = _sin

    def _log(self, piece: Piece) -> Quotient:
        slope = self._logarithmic(piece.children[0], piece, "is the logarithm of")
        return self.adjoin(Generator(piece, False, derivative=slope))

    def _primitive(self, piece: Piece) -> Quotient:
        body, argument = piece.children
        slope = self.times(self._inner(piece), self.element(body.at(argument)))
        return self.adjoin(Generator(piece, False, derivative=slope))

    def _derivative(self, piece: Piece) -> Quotient:
        body, argument = piece.children
        slope = self.derivative(self.element(body.at(argument)))
        if argument == X:
            return slope
        self._inner(piece)
        return self.times(slope, self._inverse(Piece("derivative", None, argument, X)))

    def _series(self, piece: Piece) -> Quotient:
        """Adjoin the first derivatives of a series, at the argument."""
        argument, slope = piece.children[0], self._inner(piece)
        equation, right = series_sides(piece.value)
        *others, leading = (combination(p.list(), argument) for p in equation.coefficients)
        check_limit("derivation_work", len(others) ** 3, "the work on the equation of this series")
        scale = self._inverse(leading)
        generators = [Generator(piece, False) for _ in others]
        chain = list(map(self.adjoin, generators))
        terms = [self.times(self.element(p), g, _MINUS) for p, g in zip(others, chain, strict=True)]
        chain.append(
            self.times(self.add([self.element(combination(right.list(), argument)), *terms]), scale)
        )
        for generator, following in zip(generators, chain[1:], strict=True):
            generator.derivative = self.times(following, slope)
        return chain[0]

    def _branch(self, piece: Piece) -> Quotient:
        return self._on_curve(piece, piece.value.curve)

    def _reversion(self, piece: Piece) -> Quotient:
        body = piece.children[0]
        if not self.is_algebraic(element := self.element(body)):
            raise _refusal(piece, "is the reversion of a series that is not algebraic")
        curve = self.curve(element, body)
        degree = max(row.degree() for row in curve)
        return self._on_curve(piece, CURVES([[row[i] for row in curve] for i in range(degree + 1)]))

    def _on_curve(self, piece: Piece, curve: Polynomial) -> Quotient:
        """Adjoin a series w with ``curve(z, w) = 0``, for the last argument z."""
        slope, z = self._inner(piece), piece.children[-1]

        def rows(polynomial: Polynomial) -> list[Piece]:
            return [combination(row.list(), z) for row in polynomial]

        generator, element = self._algebraic(piece, rows(curve))
        along_z = combination(rows(CURVES([row.derivative() for row in curve])), piece)
        inverse = self._inverse(combination(rows(curve.derivative()), piece))
        generator.derivative = self.times(self.element(along_z), inverse, slope, _MINUS)
        return element
