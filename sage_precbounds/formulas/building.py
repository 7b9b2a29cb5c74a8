"""Trees built from numbers and other trees, in the order given.

Sage would reorder and regroup a formula. These only drop a term 0 or a factor 1, and bring the
signs of a product to its front.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import gcd
from typing import Any

from .._sage import QQ, ComplexBall, Rational, RealBall
from .decimals import as_decimal, significant
from .tree import Node

#: Up to this denominator, a base or an exponent is written as a fraction.
_PLAIN_DENOMINATOR = 64


def number(rational: Rational | int) -> Node:
    """Return a rational, written as a fraction."""
    rational = QQ(rational)
    return negative(number(-rational)) if rational < 0 else Node("number", rational)


ZERO, ONE, INFINITY = number(0), number(1), Node("infinity")


def decimal(rational: Rational, prefer_fraction: bool = False) -> Node:
    """Return a rational, written as the decimal that it equals if that is about as short."""
    if rational < 0:
        return negative(decimal(-rational, prefer_fraction))
    written, bottom = as_decimal(rational), rational.denominator()
    is_plain = prefer_fraction and bottom <= _PLAIN_DENOMINATOR
    if written is None or (bottom > 1 and (is_plain or len(written[0]) > len(str(rational)) + 2)):
        return number(rational)
    digits = rational / QQ(10) ** written[1]
    mantissa = Node("decimal" if "." in written[0] else "number", digits)
    return product([mantissa, power(number(10), written[1])])


def ball(enclosure: RealBall | ComplexBall, digits: int) -> Node:
    """Return a ball of at most so many digits, around a given one."""
    return Node("ball", tuple(significant(enclosure, digits)))


def name(word: str) -> Node:
    """Return a variable."""
    return Node("name", word)


def symbol(text: str, latex: str) -> Node:
    """Return a sign such as ``...``. Its LaTeX must not quote the user."""
    return Node("symbol", (text, latex))


def alias(written: Node, value: Callable[[], Any]) -> Node:
    """Return what is written in one way, and stands in Sage for ``value()``."""
    return Node("alias", value, (written,))


def unknown(word: str, *argument: Node, order: int = 0) -> Node:
    """Return a term of a sequence, or a derivative of a function."""
    return Node("unknown", (word, order), argument)


def call(function: str, *arguments: Node) -> Node:
    """Apply a function. ``modulus`` is ``abs``, between bars in plain text too."""
    return Node("call", function, arguments)


def is_number(node: Node, rational: Rational | int) -> bool:
    """Whether a tree is just that rational, which is not negative."""
    return node.kind == "number" and node.value.parent() is QQ and node.value == rational


def opposite(node: Node) -> Node | None:
    """Return x for a tree ``-x``."""
    return node.children[0] if node.kind == "negative" else None


def negative(node: Node) -> Node:
    """Change the sign of a tree."""
    return node if is_number(node, 0) else opposite(node) or Node("negative", None, (node,))


def added(terms: Iterable[Node]) -> Node:
    """Add some trees."""
    kept: list[Node] = []
    for term in terms:
        kept += term.children if term.kind == "sum" else () if is_number(term, 0) else (term,)
    return Node("sum", None, tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def product(factors: Iterable[Node], spaced: bool = False) -> Node:
    """Multiply some trees. The main factors of a statement are ``spaced``."""
    given = list(factors)
    if any(is_number(factor, 0) for factor in given):
        return ZERO
    kept = tuple(f for f in (opposite(factor) or factor for factor in given) if not is_number(f, 1))
    result = Node("product", spaced or None, kept) if len(kept) > 1 else kept[0] if kept else ONE
    return negative(result) if sum(f.kind == "negative" for f in given) % 2 else result


def inverse(node: Node) -> Node:
    """Return 1 over a tree, as it stands."""
    return Node("inverse", None, (node,))


def quotient(top: Node, bottom: Node) -> Node:
    """Divide one tree by another."""
    if is_number(bottom, 1) or is_number(top, 0):
        return top
    if positive := opposite(top):
        return negative(quotient(positive, bottom))
    integers = [
        side.value for side in (top, bottom) if side.kind == "number" and str(side).isdigit()
    ]
    if len(integers) == 2 and gcd(*map(int, integers)) == 1:
        return number(integers[0] / integers[1])
    return Node("product", None, (top, inverse(bottom)))


def power(base: Node, exponent: Node | Rational | int) -> Node:
    """Raise a tree to a power, on the principal branch."""
    above = exponent if isinstance(exponent, Node) else number(exponent)
    if is_number(above, 0) or is_number(base, 1):
        return ONE
    if is_number(above, QQ((1, 2))) and (base.kind, base.value) != ("call", "factorial"):
        return call("sqrt", base)
    return base if is_number(above, 1) else Node("power", None, (base, above))


def summation(index: str, summand: Node, low: Node, high: Node = INFINITY) -> Node:
    """Return the sum of ``summand`` for ``index`` from ``low`` to ``high``."""
    return Node("total", index, (summand, low, high))


def relation(*parts: Any) -> Node:
    """Return a chain such as ``relation(a, "<", b, "<=", c)``. A side may be a rational.

    The signs are ``=``, ``!=``, ``<``, ``<=``, ``>``, ``>=``, ``<<``, ``~``, ``->`` and ``in``.
    """
    sides = tuple(side if isinstance(side, Node) else number(side) for side in parts[::2])
    return Node("relation", parts[1::2], sides)


def words(text: str, *formulas: Node) -> Node:
    """Return a line of text, in which each ``{}`` stands for the next formula.

    Between formulas, two spaces are one in plain text and a wide gap in LaTeX. Without formulas
    the text is taken as it is, so it may quote the user.
    """
    pieces = text.replace("  ", "\t").split("{}") if formulas else [text]
    if len(pieces) != len(formulas) + 1:
        raise ValueError(f"{text!r} does not have {len(formulas)} places for formulas")
    return Node("words", tuple(pieces), formulas)


def listed(items: Iterable[Node], gap: str = ", ") -> Node:
    """Return some formulas in a row."""
    formulas = list(items)
    return words(gap.join(["{}"] * len(formulas)), *formulas)


def for_all(statement: Node, index: str, start: int) -> Node:
    """Add the range ``for all n >= start`` to a statement."""
    return words("{}  for all {}", statement, relation(name(index), ">=", start))
