"""A tree as plain text, with every operation spelled out."""

from __future__ import annotations

import re

from .._sage import QQ
from ..equations.problem import derivative_name
from .decimals import DecimalBall, scientific, write_ball
from .tree import Node

#: How tightly a formula holds together.
RELATION, SUM, PRODUCT, POWER, ATOM = range(5)
_STRENGTHS = {
    **dict.fromkeys(["relation", "words"], RELATION),
    **dict.fromkeys(["sum", "negative"], SUM),
    **dict.fromkeys(["product", "inverse"], PRODUCT),
    "power": POWER,
}
_OPERATORS = {"total": "sum", "multiplied": "product", "continued": "continued_fraction"}


def strength(node: Node) -> int:
    """Say how tightly a tree holds together, once written."""
    if node.kind == "alias":
        return strength(node.children[0])
    if node.kind == "ball":
        return ATOM if text(node)[0] == "[" and text(node)[-1] == "]" else SUM
    if node.kind != "number":
        return _STRENGTHS.get(node.kind, ATOM)
    if node.value.parent() is QQ:
        return SUM if node.value < 0 else ATOM if node.value.denominator() == 1 else PRODUCT
    return ATOM if re.fullmatch(r"\w+", str(node.value)) else SUM


def is_factorial(node: Node) -> bool:
    """Whether a tree is written with a last ``!``."""
    return node.kind == "call" and node.value == "factorial"


def text(node: Node, needed: int = RELATION) -> str:
    """Write a tree, in brackets if it holds together less tightly than ``needed``.

    EXAMPLES::

        sage: from sage_precbounds.formulas.building import added, name, number, power, quotient
        sage: from sage_precbounds.formulas.text import text
        sage: text(added([number(1), quotient(number(-9), power(name("n"), 3/2))]))
        '1 - 9/n^(3/2)'
    """
    written = _written(node)
    return f"({written})" if needed and strength(node) < needed else written


def _closed(node: Node) -> str:
    """Write an exponent, or what comes before ``!``."""
    return f"({text(node)})" if is_factorial(node) else text(node, ATOM)


def _sum(node: Node) -> str:
    gap = " " if node.value is None else "\n" + " " * node.value
    first, *rest = (
        text(c, PRODUCT if c.kind == "sum" and gap == " " else SUM) for c in node.children
    )
    return first + "".join(f"{gap}- {t[1:]}" if t[0] == "-" else f"{gap}+ {t}" for t in rest)


def _product(factors: tuple[Node, ...], times: str) -> str:
    written = ""
    for factor in factors:
        if factor.kind == "inverse":
            written = f"{written or 1}/{text(factor.children[0], POWER)}"
        else:
            # The brackets that the user typed around a product are kept.
            written += times * bool(written) + text(factor, POWER if factor.place else PRODUCT)
    return written


def _written(node: Node) -> str:
    kind, value, children = node.kind, node.value, node.children
    if kind in ("number", "name", "bound"):
        return str(value)
    if kind == "sum":
        return _sum(node)
    if kind == "negative":
        return "-" + text(children[0], PRODUCT)
    if kind in ("product", "inverse"):
        return _product(children if kind == "product" else (node,), " * " if value else "*")
    if kind == "power":
        return f"{text(children[0], ATOM)}^{_closed(children[1])}"
    if is_factorial(node):
        return _closed(children[0]) + "!"
    if kind == "symbol":
        return str(value[0])
    if kind == "decimal":
        return scientific(value)
    if kind == "ball":
        return write_ball([DecimalBall(*part) for part in value])
    if kind == "coefficient":
        exponents = zip(value, children[1:], strict=True)
        monomial = "*".join(f"{variable}^{_closed(e)}" for variable, e in exponents)
        return f"([{monomial}] {text(children[0], PRODUCT)})"
    parts = list(map(text, children))
    if kind == "words":
        pieces = zip(value, [*parts, ""], strict=True)
        return "".join(words.replace("\t", " ") + part for words, part in pieces)
    if kind == "relation":
        return parts[0] + "".join(f" {s} {part}" for s, part in zip(value, parts[1:], strict=True))
    if kind in _OPERATORS:
        *body, low, high = parts
        ends = f"{value} >= {low}" if children[-1].kind == "infinity" else f"{value}, {low}, {high}"
        return f"{_OPERATORS[kind]}({', '.join(body)}, {ends})"
    listed = ", ".join(parts)
    if kind == "unknown":
        return derivative_name(*value) + f"({listed.replace(' ', '')})" * bool(listed)
    if kind == "derivative":
        return derivative_name(f"({listed})", value)
    if kind == "call":
        return f"|{listed}|" if value == "modulus" else f"{value}({listed})"
    return {
        "alias": listed,
        "infinity": "oo",
        "limit": f"limit({listed}, {value}, oo)",
        "list": f"[{listed}]",
    }[kind]
