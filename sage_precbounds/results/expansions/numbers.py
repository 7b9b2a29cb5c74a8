"""The exact numbers of one part of an expansion, written with radicals or through a named root."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from ..._sage import QQ, SR, Integer, Rational, lcm, symbolic_constants, trigonometric
from ...expansions.statement import Part
from ...formulas.building import (
    ONE,
    ZERO,
    added,
    alias,
    call,
    negative,
    number,
    opposite,
    power,
    product,
    quotient,
)
from ...formulas.converting import IMAGINARY_UNIT
from ...formulas.roots import RootNames
from ...formulas.tree import Node
from ...numbers.comparison import Algebraic
from ...numbers.fields import Exact, Field
from ...numbers.radicals import Combination, Radical, RadicalBasis, Surd, as_radical

_PI = Node("number", SR(symbolic_constants.pi))
_HALF = QQ((1, 2))


class WrittenNumber(NamedTuple):
    """An exact number, with its integer denominator apart so that it can join a power of n."""

    top: Node
    bottom: Integer | int = 1

    def times(self, above: Node = ONE, below: Node = ONE) -> Node:
        """Write the number times ``above / below``."""
        return quotient(product([self.top, above]), product([number(self.bottom), below]))


def _ratio(terms: Sequence[tuple[Rational, Node]]) -> WrittenNumber:
    """Write a sum of rational multiples over one denominator, with a positive term first."""
    kept = [(weight, formula) for weight, formula in terms if weight]
    bottom = lcm([QQ(weight).denominator() for weight, _ in kept])
    sign = -1 if all(weight < 0 for weight, _ in kept) else 1
    if len(kept) == 2 and kept[0][0] < 0 < kept[1][0]:
        kept.reverse()
    top = added(product([number(sign * bottom * weight), formula]) for weight, formula in kept)
    return WrittenNumber(top if sign > 0 else negative(top), bottom)


def _surd(surd: Surd) -> Node:
    factors = [power(number(base), exponent) for base, exponent in surd.roots]
    if surd.angle:
        factors.append(call("cos", _ratio([(surd.angle, _PI)]).times()))
    return product(factors)


def _terms(combination: Combination, unit: Node = ONE) -> list[tuple[Rational, Node]]:
    return [(weight, product([_surd(surd), unit])) for surd, weight in sorted(combination.items())]


def is_real(field: Field, element: Exact) -> bool:
    """Decide whether an element of a field is real."""
    if element in QQ or field.is_real:
        return True
    exact = Algebraic.of(field, element)
    return exact.equals(exact.conjugate())


def shape_numbers(part: Part) -> list[Exact]:
    """Return the exact numbers in front of the series of a part."""
    return [part.scale.root, *(c for _, c in part.scale.stretched), part.scale.exponent]


class NumberWriter:
    """Writes the numbers of a part. Where radicals do not serve, ``roots`` names one."""

    def __init__(self, part: Part, roots: RootNames) -> None:
        self._field, self._roots = part.field, roots
        shape, root = shape_numbers(part), part.scale.root
        is_left = part.field.ball(root, 64).real() < 0
        #: Whether the root is real and negative.
        self.alternates = is_left and is_real(part.field, root)
        self._root = shape[0] = -root if self.alternates else root
        self._all = [*shape, *(a for _, _, a in part.series)]
        candidates = [*self._all[: len(shape) + 2], part.field.ring.gen()]
        self._candidates = [x for x in candidates if x not in QQ]
        self._basis = RadicalBasis(part.field, self._candidates)

    @cached_property
    def _named(self) -> tuple[Node, Callable[[Exact], list[Rational]]]:
        """A name for the first candidate on whose powers all the other numbers can be written."""
        others = [x for x in self._all if self._basis.parts(x) is None]
        for candidate in self._candidates:
            coordinates = self._field.ring(candidate).coordinates_in_terms_of_powers()
            try:
                for element in others:
                    coordinates(self._field.ring(element))
            except ArithmeticError:
                continue
            exact = self._field.algebraic(candidate)
            value = exact.real if self._field.is_real else partial(SR, exact)
            return self._roots.name(Algebraic.of(self._field, candidate), value), coordinates
        raise AssertionError("the generator of a field must span it")

    def _polynomial(self, element: Exact) -> WrittenNumber:
        name, coordinates = self._named
        weights = list(enumerate(coordinates(self._field.ring(element))))
        return _ratio([(weight, power(name, k)) for k, weight in reversed(weights)])

    def whole(self, element: Exact) -> WrittenNumber:
        """Write a real or complex number."""
        parts = self._basis.parts(element)
        if parts is None:
            return self._polynomial(element)
        return _ratio(_terms(parts[0]) + _terms(parts[1], IMAGINARY_UNIT))

    def real(self, element: Exact) -> WrittenNumber:
        """Write the real part of a number."""
        return self._side(element, 0)

    def imag(self, element: Exact) -> WrittenNumber:
        """Write the imaginary part of a number."""
        return self._side(element, 1)

    def _side(self, element: Exact, side: int) -> WrittenNumber:
        parts = self._basis.parts(element)
        if parts is not None:
            return _ratio(_terms(parts[side]))
        if self._field.is_real:
            return WrittenNumber(ZERO) if side else self._polynomial(element)
        top, bottom = self._polynomial(element)
        sign, positive = (-1, negative(top)) if opposite(top) else (1, top)
        exact = self._field.algebraic(element * sign * bottom)
        written = alias(call(("real", "imag")[side], positive), exact.imag if side else exact.real)
        return WrittenNumber(product([number(sign), written]), bottom)

    def base(self) -> Node:
        """Write the root, without its sign if it :attr:`alternates`."""
        return self.whole(self._root).times()

    def modulus(self) -> Node:
        """Write the modulus of the root."""
        field, root = self._field, self._root
        if is_real(field, root):
            return self.base()
        radical = as_radical(field, root)
        if radical is None and root.minpoly().degree() == 2:
            radical = Radical(((root.minpoly()[0], _HALF),))
        if radical is not None:
            return _ratio(_terms(radical.modulus())).times()
        return alias(call("abs", self.base()), field.algebraic(root).abs)

    def argument(self) -> WrittenNumber:
        """Write the argument of a root in the upper half-plane; 0 for a real root."""
        field, root = self._field, self._root
        if is_real(field, root):
            return WrittenNumber(ZERO)
        radical = as_radical(field, root)
        if radical is not None:
            return _ratio([(radical.angle, _PI)])
        if root.minpoly().degree() == 2:
            norm, middle, _ = root.minpoly().list()
            inverse = _terms(Radical(((norm, -_HALF),)).modulus())
            return WrittenNumber(
                call("arccos", _ratio([(-middle / 2 * w, f) for w, f in inverse]).times())
            )
        exact = field.algebraic(root)
        return WrittenNumber(
            alias(
                call("arg", self.base()),
                lambda: trigonometric.arccos(SR(exact.real() / exact.abs()), hold=True),
            )
        )
