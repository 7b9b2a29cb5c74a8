"""What a tree looks like: its terms, its factors, and whether it is linear in its variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from .._sage import QQ, ZZ, Rational
from ..errors import InputError
from ..formulas.building import added, power, product
from ..formulas.tree import Node
from ..limits import check_limit
from ..numbers.fields import RATIONALS
from .formulas.trees import free_names

#: The coefficient of each variable. The constant term is under the empty name.
Affine = dict[str, Rational]


def signed_terms(node: Node, sign: int = 1) -> Iterator[tuple[int, Node]]:
    """Yield the terms of a sum, each with its sign."""
    if node.kind in ("sum", "negative"):
        for child in node.children:
            yield from signed_terms(child, sign if node.kind == "sum" else -sign)
    else:
        yield sign, node


def factors(node: Node) -> Iterator[Node]:
    """Yield the factors of a product. Those of its denominator come as inverses."""
    if node.kind == "negative":
        yield Node("number", -QQ.one(), (), node.place)
    if node.kind in ("product", "negative"):
        for child in node.children:
            yield from factors(child)
    elif node.kind == "inverse":
        for factor in factors(node.children[0]):
            is_twice = factor.kind == "inverse"
            yield factor.children[0] if is_twice else Node("inverse", None, (factor,), node.place)
    else:
        yield node


def affine(node: Node) -> Affine | None:
    """Return the nonzero coefficients of a tree that is plainly of degree at most 1 over QQ."""
    if node.kind in ("name", "bound"):
        return {node.value: QQ.one()}
    if node.kind == "number":
        return {"": QQ(node.value)} if node.value.parent().is_subring(QQ) else None
    if node.kind not in ("sum", "negative", "product", "inverse", "power"):
        return None
    forms = [form for child in node.children if (form := affine(child)) is not None]
    varying = [form for form in forms if {*form} - {""}]
    if len(forms) < len(node.children):
        return None
    if node.kind == "sum":
        form = {name: QQ.sum(f.get(name, 0) for f in forms) for f in forms for name in f}
    elif node.kind in ("inverse", "power"):
        base, exponent = forms[0].get(""), forms[1].get("", 0) if forms[1:] else -1
        if varying or not base or exponent not in ZZ:
            return None
        bits = (base.height().nbits() - 1) * abs(int(exponent))
        check_limit("coefficient_bits", bits, "the size in bits of a number")
        form = {"": base ** ZZ(exponent)}
    elif len(varying) > 1:
        return None
    else:
        scale = QQ.prod(f.get("", 0) for f in forms if f not in varying)
        scale = -scale if node.kind == "negative" else scale
        form = {name: scale * c for name, c in (varying[0] if varying else {"": 1}).items()}
    return {name: c for name, c in form.items() if c}


def as_power(factor: Node, index: str) -> tuple[Node, Rational, Rational] | None:
    """Write a factor as ``base^(slope*index + shift)``, with a base that is free of the index."""
    if index not in free_names(factor):
        return factor, QQ.zero(), QQ.one()
    if factor.kind == "inverse":
        inner = as_power(factor.children[0], index)
        return inner and (inner[0], -inner[1], -inner[2])
    if factor.kind != "power" or index in free_names(factor.children[0]):
        return None
    form = affine(factor.children[1])
    if form is None or {*form} - {"", index}:
        return None
    return factor.children[0], form.get(index, QQ.zero()), form.get("", QQ.zero())


def rational_function(node: Node, variables: dict[str, Any], one: Any) -> Any:
    """Evaluate a tree that is a rational function over QQ, in the field of ``one``, else None."""
    if node.kind in ("name", "bound"):
        return variables.get(node.value)
    if (form := affine(node)) is not None and not {*form} - {""}:
        return one * form.get("", 0)
    if node.kind not in ("sum", "negative", "product", "inverse", "power"):
        return None
    first, *others = operands = [rational_function(c, variables, one) for c in node.children]
    if any(operand is None for operand in operands):
        return None
    exponent = affine(node.children[1]) if node.kind == "power" else {"": QQ(-1)}
    if node.kind in ("inverse", "power"):
        if exponent is None or {*exponent} - {""} or (k := QQ(exponent.get("", 0))) not in ZZ:
            return None
        if k < 0 and not first:
            raise node.error("this divides by zero")
        degree = max(first.numerator().degree(), first.denominator().degree(), 1)
        check_limit("degree", int(abs(k)) * degree, "the degree of a power")
        return first ** int(k)
    for other in others:
        first = first + other if node.kind == "sum" else first * other
    return -first if node.kind == "negative" else first


def added_products(terms: Iterable[tuple[Node, Node, int]]) -> Node:
    """Return the sum of some ``coefficient * base^exponent``."""
    return added(product([coefficient, power(base, k)]) for coefficient, base, k in terms)


def written_poles(tree: Node) -> Iterator[int]:
    """Yield the integer roots of each rational divisor, in each variable with the others at 0."""
    field = QQ["n"].fraction_field()
    for node in tree.walk():
        exponent = affine(node.children[1]) if node.kind == "power" else None
        if node.kind == "inverse" or (exponent and exponent.get("", 0) < 0):
            names = free_names(node.children[0])
            for name in names:
                at = {other: field.gen() * int(other == name) for other in names}
                with suppress(InputError):  # as for n/k at k = 0; k is met in its own turn
                    if divisor := rational_function(node.children[0], at, field.one()):
                        yield from RATIONALS.integer_roots(divisor.numerator())
