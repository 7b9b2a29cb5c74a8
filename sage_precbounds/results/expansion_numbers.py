"""The exact numbers of one part of an expansion, written with radicals or through a named root."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from .._sage import QQ, SR, Integer, Polynomial, Rational, lcm, symbolic_constants, trigonometric
from ..expansions.statement import Part
from ..numbers.comparison import Algebraic
from ..numbers.fields import RATIONALS, Exact, Field
from .decimals import DecimalBall, significant, write_ball
from .expansion_formulas import Written, atom, call, number, power, product, quotient, total
from .expansion_radicals import Combination, Radical, RadicalBasis, Surd, as_radical

_PI = atom("pi", r"\pi", symbolic_constants.pi)
_I = atom("I", "i", SR(-1).sqrt())
_ONE = number(1)
_HALF = QQ((1, 2))


class Ratio(NamedTuple):
    """An exact number, with its integer denominator apart so that it can join a power of n."""

    top: Written
    bottom: Integer | int = 1

    def times(self, above: Written = _ONE, below: Written = _ONE) -> Written:
        """Write the number times ``above / below``."""
        return quotient(product([self.top, above]), product([number(self.bottom), below]))


def _ratio(terms: Sequence[tuple[Rational, Written]]) -> Ratio:
    """Write a sum of rational multiples over one denominator, with a positive term first."""
    kept = [(weight, formula) for weight, formula in terms if weight]
    bottom = lcm([QQ(weight).denominator() for weight, _ in kept])
    sign = -1 if all(weight < 0 for weight, _ in kept) else 1
    if len(kept) == 2 and kept[0][0] < 0 < kept[1][0]:
        kept.reverse()
    top = total(product([number(sign * bottom * weight), formula]) for weight, formula in kept)
    return Ratio(top if sign > 0 else -top, bottom)


def _surd(surd: Surd) -> Written:
    factors = [power(number(base), exponent) for base, exponent in surd.roots]
    if surd.angle:
        factors.append(call("cos", _ratio([(surd.angle, _PI)]).times()))
    return product(factors)


def _terms(combination: Combination, unit: Written = _ONE) -> list[tuple[Rational, Written]]:
    return [(weight, product([_surd(surd), unit])) for surd, weight in sorted(combination.items())]


def is_real(field: Field, element: Exact) -> bool:
    """Decide whether an element of a field is real."""
    if element in QQ or field.is_real:
        return True
    exact = Algebraic.of(field, element)
    return exact.equals(exact.conjugate())


def shape_numbers(part: Part) -> list[Exact]:
    """Return the exact numbers in front of the series of a part."""
    return [part.root, *(c for _, c in part.stretched), part.exponent]


class NamedRoot(NamedTuple):
    """An element of a field, under a name."""

    name: Written
    field: Field
    element: Exact

    def _box(self, polynomial: Polynomial) -> list[DecimalBall]:
        """Return a box with no other root: on it, the derivative stays in a box without 0."""
        digits = 10
        while True:
            bits = 4 * digits + 64
            ball = self.field.ball(self.element, bits)
            # The box as written is within this one.
            wide = ball.add_error((ball.abs() / 10 ** (digits - 3)).upper())
            if RATIONALS.ball_polynomial(polynomial.derivative(), bits)(wide).is_nonzero():
                if is_real(*self[1:]):
                    return significant(ball.real(), digits)
                # A part may be 0 or a short decimal: its radius must not show the past precisions.
                return significant(ball.add_error((ball.abs() >> 4 * digits).upper()), digits)
            digits *= 2

    def definition(self, latex: bool) -> str:
        """Say which root of which polynomial the name stands for."""
        minimal = self.element.minpoly()
        minimal *= minimal.denominator()
        x = atom("x", "x", 0)
        terms = [product([number(c), power(x, k)]) for k, c in enumerate(minimal.list())]
        name, polynomial = self.name.write(latex), total(reversed(terms)).write(latex)
        box = write_ball(self._box(minimal), latex)
        if latex:
            return rf"{name} \text{{ is the root of }} {polynomial} \text{{ in }} {box}"
        return f"{name} is the root of {polynomial} in {box}"


class NumberWriter:
    """Writes the numbers of a part. ``naming`` gives a name to an element of its field."""

    def __init__(self, part: Part, naming: Callable[[Field, Exact], Written]) -> None:
        self._field, self._naming = part.field, naming
        shape = shape_numbers(part)
        is_left = part.field.ball(part.root, 64).real() < 0
        #: Whether the root is real and negative.
        self.alternates = is_left and is_real(part.field, part.root)
        self._root = shape[0] = -part.root if self.alternates else part.root
        self._all = [*shape, *(a for _, _, a in part.series)]
        candidates = [*self._all[: len(shape) + 2], part.field.ring.gen()]
        self._candidates = [x for x in candidates if x not in QQ]
        self._basis = RadicalBasis(part.field, self._candidates)

    @cached_property
    def _named(self) -> tuple[Written, Callable[[Exact], list[Rational]]]:
        """A name for the first candidate on whose powers all the other numbers can be written."""
        others = [x for x in self._all if self._basis.parts(x) is None]
        for candidate in self._candidates:
            coordinates = self._field.ring(candidate).coordinates_in_terms_of_powers()
            try:
                for element in others:
                    coordinates(self._field.ring(element))
            except ArithmeticError:
                continue
            return self._naming(self._field, candidate), coordinates
        raise AssertionError("the generator of a field must span it")

    def _polynomial(self, element: Exact) -> Ratio:
        name, coordinates = self._named
        weights = list(enumerate(coordinates(self._field.ring(element))))
        return _ratio([(weight, power(name, k)) for k, weight in reversed(weights)])

    def whole(self, element: Exact) -> Ratio:
        """Write a real or complex number."""
        parts = self._basis.parts(element)
        if parts is None:
            return self._polynomial(element)
        return _ratio(_terms(parts[0]) + _terms(parts[1], _I))

    def real(self, element: Exact) -> Ratio:
        """Write the real part of a number."""
        return self._side(element, 0)

    def imag(self, element: Exact) -> Ratio:
        """Write the imaginary part of a number."""
        return self._side(element, 1)

    def _side(self, element: Exact, side: int) -> Ratio:
        parts = self._basis.parts(element)
        if parts is not None:
            return _ratio(_terms(parts[side]))
        if self._field.is_real:
            return Ratio(number(0)) if side else self._polynomial(element)
        top, bottom = self._polynomial(element)
        exact = self._field.algebraic(element * (-bottom if top.opposite else bottom))
        written = call(("real", "imag")[side], top.opposite or top)
        written = written.standing_for(exact.imag if side else exact.real)
        return Ratio(-written if top.opposite else written, bottom)

    def base(self) -> Written:
        """Write the root, without its sign if it :attr:`alternates`."""
        return self.whole(self._root).times()

    def modulus(self) -> Written:
        """Write the modulus of the root."""
        field, root = self._field, self._root
        if is_real(field, root):
            return self.base()
        radical = as_radical(field, root)
        if radical is None and root.minpoly().degree() == 2:
            radical = Radical(((root.minpoly()[0], _HALF),))
        if radical is not None:
            return _ratio(_terms(radical.modulus())).times()
        return call("abs", self.base()).standing_for(field.algebraic(root).abs)

    def argument(self) -> Ratio:
        """Write the argument of a root in the upper half-plane; 0 for a real root."""
        field, root = self._field, self._root
        if is_real(field, root):
            return Ratio(number(0))
        radical = as_radical(field, root)
        if radical is not None:
            return _ratio([(radical.angle, _PI)])
        if root.minpoly().degree() == 2:
            norm, middle, _ = root.minpoly().list()
            inverse = _terms(Radical(((norm, -_HALF),)).modulus())
            return Ratio(call("arccos", _ratio([(-middle / 2 * w, f) for w, f in inverse]).times()))
        exact = field.algebraic(root)
        return Ratio(
            call("arg", self.base()).standing_for(
                lambda: trigonometric.arccos(SR(exact.real() / exact.abs()), hold=True)
            )
        )
