"""Statements, in the syntax that the checker reads: ``Expr`` and ``Statement`` in Lean."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Any, NamedTuple

from .._sage import QQ, Polynomial
from ..errors import NotProved
from .forms import Atom, N, TermForm

#: The most products of integers in one product of two forms.
_LARGEST_PRODUCT = 20000


class Sign(Enum):
    """What is known of a number. The values are the names in Lean."""

    ZERO, POSITIVE, NONNEGATIVE = "zero", "positive", "nonnegative"
    NONZERO, UNKNOWN = "nonzero", "unknown"

    def allows(self, number: Any) -> bool:
        """Whether a number has this sign. ``None``, for one that is not known, has no sign."""
        if number is None:
            return False
        allowed = {"zero": (0,), "positive": (1,), "nonnegative": (0, 1), "nonzero": (-1, 1)}
        return number.sign() in allowed.get(self.value, ())


def _times(total: TermForm, *factors: TermForm) -> TermForm:
    for factor in factors:
        if total.length * factor.length > _LARGEST_PRODUCT:
            raise NotProved("the claim is too large once it is multiplied out")
        total *= factor
    return total


class Syntax(NamedTuple):
    """One operation. ``value`` is the natural number, the atom or the exponent, if it has one.

    The kinds are number, n, term, neg, pow, add, sub, mul and div.
    """

    kind: str
    value: Any = None
    operands: tuple[Syntax, ...] = ()

    def walk(self) -> Iterator[Syntax]:
        """Yield this operation and all below it."""
        yield self
        for operand in self.operands:
            yield from operand.walk()

    def fraction(self) -> tuple[TermForm, TermForm]:
        """Return the numerator and the denominator that ``Expr.fraction`` gives."""
        top = bottom = TermForm.of(1)
        if self.kind == "term":
            return TermForm.of(1, self.value), bottom
        if not self.operands:
            return TermForm.of(N if self.kind == "n" else self.value), bottom
        a, b = self.operands[0].fraction()
        if self.kind == "neg":
            return a * -1, b
        if self.kind == "pow":
            for _ in range(self.value):
                top, bottom = _times(top, a), _times(bottom, b)
            return top, bottom
        c, d = self.operands[1].fraction()
        if self.kind == "div":
            return _times(a, d, d), _times(c, b, d)
        if self.kind == "mul":
            return _times(a, c), _times(b, d)
        return _times(a, d) + _times(c, b) * (1 if self.kind == "add" else -1), _times(b, d)


INDEX = Syntax("n")


def operation(kind: str, *operands: Syntax) -> Syntax:
    """Return a negative, a sum, a difference, a product or a quotient."""
    return Syntax(kind, None, operands)


def term(sequence: int, stride: int, shift: int) -> Syntax:
    """Return a term of a sequence."""
    return Syntax("term", Atom(sequence, int(stride), int(shift)))


def number(value: Any) -> Syntax:
    """Return a rational number."""
    value = QQ(value)
    top = Syntax("number", abs(value.numerator()))
    top = operation("neg", top) if value < 0 else top
    return top if value.denominator() == 1 else operation("div", top, number(value.denominator()))


ONE = number(1)


def power(base: Syntax, exponent: int) -> Syntax:
    """Return a power, for an exponent that is not negative."""
    return base if exponent == 1 else Syntax("pow", int(exponent), (base,))


def product(factors: Iterable[Syntax], divisors: Iterable[Syntax] = ()) -> Syntax:
    """Return a product, divided by another. Factors 1 are left out."""
    first, *others = [factor for factor in factors if factor != ONE] or [ONE]
    for factor in others:
        first = operation("mul", first, factor)
    divisors = [divisor for divisor in divisors if divisor != ONE]
    return operation("div", first, product(divisors)) if divisors else first


def signed_sum(terms: Iterable[tuple[bool, Syntax]]) -> Syntax:
    """Return a sum, of which each term comes after whether it is subtracted."""
    (is_negative, total), *others = list(terms) or [(False, number(0))]
    total = negative(total) if is_negative else total
    for is_negative, other in others:
        total = operation("sub" if is_negative else "add", total, other)
    return total


def negative(syntax: Syntax) -> Syntax:
    """Return the negative, with the sign on the first factor of a product."""
    if syntax.kind in ("mul", "div"):
        return operation(syntax.kind, negative(syntax.operands[0]), syntax.operands[1])
    return operation("neg", syntax)


def polynomial(p: Polynomial, variable: Syntax = INDEX) -> Syntax:
    """Return a polynomial, by decreasing powers."""
    return signed_sum(
        (c < 0, product([number(abs(c)), power(variable, k) if k else ONE]))
        for k, c in reversed(list(enumerate(p.list())))
        if c
    )


def spelled(form: TermForm) -> Syntax:
    """Return a form with polynomial coefficients, from its last terms to its first."""
    terms = []
    for monomial, p in sorted(form.items(), reverse=True):
        is_negative = p.leading_coefficient() < 0
        atoms = [power(term(*atom), monomial.count(atom)) for atom in dict.fromkeys(monomial)]
        terms.append((is_negative, product([polynomial(-p if is_negative else p), *atoms])))
    return signed_sum(terms)


OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_SIGNS = {">": Sign.POSITIVE, ">=": Sign.NONNEGATIVE, "=": Sign.ZERO, "!=": Sign.NONZERO}


class Assertion(NamedTuple):
    """``left relation right`` is true, or is false, for each n from ``low`` to ``high``."""

    left: Syntax
    relation: str
    right: Syntax
    low: int = 0
    high: int | None = None
    is_true: bool = True

    def walk(self) -> Iterator[Syntax]:
        """Yield the operations of both sides."""
        yield from self.left.walk()
        yield from self.right.walk()

    @property
    def has_index(self) -> bool:
        """Whether n occurs."""
        return any(s.kind == "n" or (s.kind == "term" and s.value.stride) for s in self.walk())

    def signed(self) -> tuple[Sign, TermForm, TermForm]:
        """Return the sign that it gives to a difference, and the two parts of that fraction."""
        relation = self.relation if self.is_true else OPPOSITES[self.relation]
        sides = (self.right, self.left) if "<" in relation else (self.left, self.right)
        return _SIGNS[relation.replace("<", ">")], *operation("sub", *sides).fraction()
