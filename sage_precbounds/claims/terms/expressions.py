"""Expressions in n and in the terms of sequences, as immutable trees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from ..._sage import QQ, ZZ
from ...numbers.fields import RATIONALS, Exact, Field


class Formula(NamedTuple):
    """One operation. Equal trees are equal formulas.

    ============== ====================== ==================================================
    ``kind``       ``value``              Meaning
    ============== ====================== ==================================================
    number         field, element         an algebraic number
    constant       a ``Constant``         any other number
    index                                 n
    geometric      field, c               c^n, for c other than 0
    term           source, stride, shift  u(stride * n + shift), with stride >= 0
    sum, product                          of the children
    power          an integer             of the child
    raise                                 the first child, at least 0, to the power of the
                                          second; any base if that power is an integer
    exp, log, abs                         of the child
    ============== ====================== ==================================================
    """

    kind: str
    value: Any = None
    children: tuple[Formula, ...] = ()


def number(element: Exact, field: Field = RATIONALS) -> Formula:
    """Return an algebraic number."""
    return Formula("number", (RATIONALS, QQ(element)) if element in QQ else (field, element))


ZERO, ONE, INDEX = number(0), number(1), Formula("index")


def rational(formula: Formula) -> Any:
    """Return the rational that a formula visibly is, else ``None``."""
    return formula.value[1] if formula.kind == "number" and formula.value[0].is_rational else None


def _gathered(kind: str, parts: Iterable[Formula], neutral: Formula) -> Formula:
    flat = [c for part in parts for c in (part.children if part.kind == kind else [part])]
    constant, others = rational(neutral), []
    for part in flat:
        if (value := rational(part)) is None:
            others.append(part)
        else:
            constant = constant + value if kind == "sum" else constant * value
    if constant != rational(neutral) or not others:
        others.insert(0, number(constant))
    return others[0] if len(others) == 1 else Formula(kind, None, tuple(others))


def total(*terms: Formula) -> Formula:
    """Return a sum."""
    return _gathered("sum", terms, ZERO)


def product(*factors: Formula) -> Formula:
    """Return a product. A factor 0 keeps the others, which may be undefined."""
    return _gathered("product", factors, ONE)


def difference(left: Formula, right: Formula) -> Formula:
    """Return ``left - right``."""
    return total(left, product(number(-1), right))


def power(base: Formula, exponent: int) -> Formula:
    """Return an integer power."""
    if exponent == 1:
        return base
    if base.kind == "number" and base.value[1]:
        return number(base.value[1] ** exponent, base.value[0])
    return Formula("power", int(exponent), (base,))


def term(source: Any, stride: int, shift: int) -> Formula:
    """Return ``u(stride * n + shift)``."""
    return Formula("term", (source, int(stride), int(shift)))


def walk(formula: Formula) -> Iterator[Formula]:
    """Yield a formula and all those inside it."""
    pending = [formula]
    while pending:
        node = pending.pop()
        yield node
        pending += node.children


def sources_of(formula: Formula) -> list[Any]:
    """List the sequences in a formula."""
    return list(dict.fromkeys(node.value[0] for node in walk(formula) if node.kind == "term"))


def fields_of(formula: Formula) -> list[Field]:
    """List the fields of the numbers and of the sequences in a formula."""
    fields = [node.value[0] for node in walk(formula) if node.kind in ("number", "geometric")]
    for source in sources_of(formula):
        fields += source.fields
    return fields


def is_real(formula: Formula) -> bool:
    """Whether all that a formula is made of is known to be real."""
    if formula.kind in ("number", "geometric", "term"):
        return bool(formula.value[0].is_real)
    if formula.kind == "constant":
        return bool(formula.value.ball(64).imag().is_zero())
    return formula.kind == "abs" or all(map(is_real, formula.children))


def varies(leaf: Formula) -> bool:
    """Whether a leaf depends on n."""
    return leaf.kind in ("index", "geometric") or (leaf.kind == "term" and leaf.value[1] > 0)


def is_total(formula: Formula) -> bool:
    """Whether each operation of a formula is defined on all numbers."""
    return not any(
        node.kind in ("log", "raise") or (node.kind == "power" and node.value < 0)
        for node in walk(formula)
    )


def rebuilt(formula: Formula, leaf: Callable[[Formula], Formula]) -> Formula:
    """Apply ``leaf`` to the leaves of a formula."""
    if not formula.children:
        return leaf(formula)
    return formula._replace(children=tuple(rebuilt(child, leaf) for child in formula.children))


def reduced(formula: Formula) -> Formula:
    """Put each sequence under the smallest recurrence that is found."""

    def leaf(node: Formula) -> Formula:
        return term(node.value[0].reduced, *node.value[1:]) if node.kind == "term" else node

    return rebuilt(formula, leaf)


def on_class(formula: Formula, modulus: int, residue: int) -> Formula:
    """Replace n by ``modulus * n + residue``."""

    def leaf(node: Formula) -> Formula:
        if node.kind == "index":
            return total(product(number(modulus), INDEX), number(residue))
        if node.kind == "geometric":
            field, base = node.value
            step = Formula("geometric", (field, base**modulus))
            return product(number(base**residue, field), step)
        if node.kind == "term":
            source, stride, shift = node.value
            return term(source, stride * modulus, stride * residue + shift)
        return node

    return rebuilt(formula, leaf)


class Fraction(NamedTuple):
    """A formula as ``numerator / prod(divisor^exponent)``, with no division outside a function.

    The formula is defined exactly where all of these are, and no divisor is 0. A divisor that
    has moved to the numerator stays, with the exponent 0.
    """

    numerator: Formula
    divisors: dict[Formula, int]

    @property
    def denominator(self) -> Formula:
        """The product of the powers of the divisors."""
        return _powers(self.divisors)


def _powers(exponents: dict[Formula, int]) -> Formula:
    return product(*(power(base, exponent) for base, exponent in exponents.items() if exponent))


def _factors(formula: Formula, exponent: int) -> Iterator[tuple[Formula, int]]:
    if formula.kind == "product":
        for child in formula.children:
            yield from _factors(child, exponent)
    elif formula.kind == "power" and formula.value:
        yield from _factors(formula.children[0], exponent * formula.value)
    else:
        yield formula, exponent


def fraction(formula: Formula) -> Fraction:
    """Clear the denominators of a formula (Lemma "Signs of a fraction")."""
    if formula.kind not in ("sum", "product", "power"):
        return Fraction(formula, {})
    parts = [fraction(child) for child in formula.children]
    divisors: Counter[Formula] = Counter()
    for part in parts:
        for divisor, exponent in part.divisors.items():
            old = divisors[divisor]
            divisors[divisor] = max(old, exponent) if formula.kind == "sum" else old + exponent
    if formula.kind == "product":
        return Fraction(product(*(part.numerator for part in parts)), dict(divisors))
    if formula.kind == "sum":
        terms = (
            product(top, _powers({d: e - own.get(d, 0) for d, e in divisors.items()}))
            for top, own in parts
        )
        return Fraction(total(*terms), dict(divisors))
    top, exponent = parts[0].numerator, formula.value
    if exponent >= 0:
        return Fraction(power(top, exponent), {d: e * exponent for d, e in divisors.items()})
    factors = [_powers({d: -e * exponent for d, e in divisors.items()})]
    lower = dict.fromkeys(divisors, 0)
    for base, count in _factors(top, -exponent):
        if base.kind == "number" and base.value[1]:
            factors.append(power(base, -count))
        else:
            lower[base] = lower.get(base, 0) + count
    return Fraction(product(*factors), lower)


def first_index(formula: Formula) -> int | None:
    """Return the least n at which all the terms of a formula exist, if there is a least."""
    terms = [node.value for node in walk(formula) if node.kind == "term"]
    return max(
        (
            int(((source.offset - shift) / ZZ(stride)).ceil())
            for source, stride, shift in terms
            if stride and not source.is_padded
        ),
        default=None,
    )
