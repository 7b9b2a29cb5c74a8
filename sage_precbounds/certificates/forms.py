"""Polynomials in the terms of sequences, with coefficients that depend on n."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational, gcd, lcm

RING = PolynomialRing(QQ, "n")
N = RING.gen()


class Atom(NamedTuple):
    """The term of index ``stride * n + shift`` of the sequence of that number."""

    sequence: int
    stride: int
    shift: int

    def moved(self, stride: int, shift: int) -> Atom:
        """Replace n by ``stride * n + shift``."""
        return Atom(self.sequence, self.stride * stride, self.at(shift))

    def at(self, n: int) -> int:
        """Return the index at n."""
        return self.stride * n + self.shift


#: A product of atoms, in increasing order.
Monomial: TypeAlias = tuple[Atom, ...]
#: Gives the term of a sequence at an index, or ``None`` if it is not known.
Lookup: TypeAlias = Callable[[int, int], Rational | None]


def moved(function: Any, stride: Any, shift: int) -> Any:
    """Replace n by ``stride * n + shift`` in a polynomial or a rational function."""
    if stride == 1 and not shift:
        return function
    if not isinstance(function, Polynomial):
        top, bottom = function.numerator(), function.denominator()
        return moved(top, stride, shift) / moved(bottom, stride, shift)
    ring = function.parent()
    return ring(function(ring([shift, stride]))) if function.degree() > 0 else function


def parts_of(function: Any) -> tuple[Polynomial, Polynomial]:
    """Return the numerator and the monic denominator of a polynomial or a rational function."""
    if isinstance(function, Polynomial):
        return function, function.parent().one()
    top, bottom = function.numerator(), function.denominator()
    inverse = ~bottom.leading_coefficient()
    return top * inverse, bottom * inverse


def cleared(functions: Iterable[Any]) -> tuple[list[Polynomial], Polynomial]:
    """Return some functions times a polynomial that makes them integral, and that polynomial.

    Its leading coefficient is positive, and the integers have no common factor.
    """
    pairs = [parts_of(function) for function in functions]
    scale = RING.one()
    for bottom in {bottom for _, bottom in pairs}:
        scale = scale.lcm(bottom)
    tops = [top * (scale // bottom) for top, bottom in pairs]
    factor = QQ(lcm([top.denominator() for top in tops]))
    factor /= gcd([(top * factor).numerator().content() for top in tops]) or 1
    return [top * factor for top in tops], scale * factor


class TermForm(dict[Monomial, Any]):
    """A sum of monomials, each times a nonzero polynomial or rational function of n."""

    @classmethod
    def of(cls, weight: Any, *atoms: Atom) -> TermForm:
        """Return one product."""
        return cls.total([(tuple(sorted(atoms)), weight * RING.one())])

    @classmethod
    def total(cls, items: Iterable[tuple[Monomial, Any]]) -> TermForm:
        """Return the sum of some monomials, each with its coefficient."""
        result = cls()
        for monomial, weight in items:
            result[monomial] = result[monomial] + weight if monomial in result else weight
            if not result[monomial]:
                del result[monomial]
        return result

    def __add__(self, other: TermForm) -> TermForm:
        return TermForm.total([*self.items(), *other.items()])

    def __sub__(self, other: TermForm) -> TermForm:
        return self + other * -1

    def __mul__(self, other: Any) -> TermForm:
        if not isinstance(other, TermForm):
            return TermForm.total((m, p * other) for m, p in self.items())
        return TermForm.total(
            (tuple(sorted(m + k)), p * q) for m, p in self.items() for k, q in other.items()
        )

    @property
    def atoms(self) -> set[Atom]:
        """The terms that occur."""
        return {atom for monomial in self for atom in monomial}

    @property
    def length(self) -> int:
        """The number of integers in its coefficients, which are polynomials."""
        return sum(int(p.degree()) + 1 for p in self.values())

    def moved(self, stride: int, shift: int) -> TermForm:
        """Replace n by ``stride * n + shift``."""
        return TermForm.total(
            (tuple(sorted(atom.moved(stride, shift) for atom in m)), moved(p, stride, shift))
            for m, p in self.items()
        )

    def cleared(self) -> tuple[TermForm, Polynomial]:
        """Return the multiple with coprime integral coefficients, and the multiplier."""
        weights, scale = cleared(self.values())
        return TermForm(zip(self, weights, strict=True)), scale

    def value(self, term: Lookup, n: int) -> Rational | None:
        """Return the value at n, or ``None`` if a term is not known."""
        total, point = QQ.zero(), ZZ(n)
        for monomial, weight in self.items():
            product = weight(point)
            for atom in monomial:
                if (known := term(atom.sequence, max(atom.at(n), 0))) is None:
                    return None
                product *= known
            total += product
        return total
