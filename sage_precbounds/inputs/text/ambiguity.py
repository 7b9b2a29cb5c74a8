"""The spellings that have a second reading, and are refused."""

from __future__ import annotations

import re

from ..._sage import ZZ
from ...formulas.tree import Node
from .tokens import Token

_NUMBERING = re.compile(r"\([0-9.]+\)|\[[0-9.]+\]")
_ADDITIVE = ("+", "-", "=", "end")


def is_numbering(node: Node) -> bool:
    """Whether this is a number alone in brackets, as equations and references are numbered."""
    place = node.place
    return bool(place and _NUMBERING.fullmatch(place.text, place.start, place.end))


def is_group(node: Node) -> bool:
    """Whether a node was written in brackets of its own."""
    if not node.place or not node.children or not (first := node.children[0].place):
        return False
    last = node.children[-1].place
    return node.place.start < first.start and bool(last and last.end < node.place.end)


def product_doubt(left: Node, before: Token, start: Token, right: Node, glued: bool) -> str:
    """Say why two factors with no sign between them may not be a plain product, if so."""
    is_run = before.kind == "number" and left.kind != "power"
    if start.kind == "number" and (is_run or right.kind != "power"):
        return "an operator is missing before this number; write *, ^ or a comma"
    if before.kind == "number" and start.kind == "frac" and _is_plain_fraction(right):
        return "ambiguous mixed number; write it with + or *"
    if right.has_unknown and not (left.kind == "inverse" and left.has_unknown):
        return ""
    if left.kind == "inverse":
        return "ambiguous division; write x/(y*z) or x/y*z, not x/yz"
    while left.kind == "negative":
        left = left.children[0]
    touches_exponent = left.kind == "power" and glued and before.kind in ("number", "name")
    if touches_exponent and (start.kind == "name" or left.children[0].is_constant):
        return "ambiguous exponent; write x^(y*z) or x^y*z, not x^yz"
    return ""


def _is_plain_fraction(node: Node) -> bool:
    return all(part.kind in ("product", "inverse", "number") for part in node.walk())


def _factors(node: Node) -> list[Node]:
    """Return the factors of all the terms of a sum."""
    if node.kind in ("sum", "negative", "product"):
        return [factor for child in node.children for factor in _factors(child)]
    return [node]


def may_be_rounded(inner: Node, before: str, after: str) -> bool:
    """Whether ``[inner]``, between tokens of these kinds, may mean an integer part.

    It may if a constant in it is not an integer, or if it holds any fraction and the brackets
    group nothing.
    """
    is_idle = before in _ADDITIVE and after in _ADDITIVE and (before, inner.kind) != ("-", "sum")
    for factor in _factors(inner):
        is_exponential = factor.kind == "power" and not factor.children[1].is_constant
        if factor.is_constant or is_exponential or is_idle:
            for part in factor.walk():
                if part.kind == "inverse" or (part.kind == "call" and part.value == "sqrt"):
                    return True
                if part.kind == "number" and part.value not in ZZ:
                    return True
    return False
