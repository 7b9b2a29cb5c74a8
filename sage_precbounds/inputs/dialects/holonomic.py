"""The objects of ``sympy.holonomic``, as relations. SymPy itself is never imported."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...formulas.tree import Node
from ...limits import check_limit
from ..text.algebra import from_affine, number, product
from ..text.document import Document, Relation
from ..text.ranges import read_index
from ..text.symbolic import to_tree

_CLASSES = ("HolonomicFunction", "HolonomicSequence", "DifferentialOperator", "RecurrenceOperator")


def _class(item: Any) -> str:
    ancestors = (c for c in type(item).__mro__ if c.__module__.startswith("sympy.holonomic"))
    return next((c.__name__ for c in ancestors if c.__name__ in _CLASSES), "")


def is_holonomic(item: Any) -> bool:
    """Whether this is a holonomic function or sequence of SymPy, or one of their operators."""
    return bool(_class(item))


def _derivatives(function: Any, tree: Any) -> list[Node]:
    """Return the values of a function and of its derivatives at its point."""
    if not isinstance(function.y0, Mapping):
        return list(map(tree, function.y0 or []))
    exponents = list(map(tree, function.y0))
    if len(exponents) != 1 or not str(exponents[0]).isdigit():
        raise InputError(
            f"the values {function.y0} are not those of one power series: it needs a single "
            "exponent, which is a natural number"
        )
    (coefficients,), lowest = function.y0.values(), read_index(exponents[0])
    check_limit("singular_index", lowest, "the order of a derivative")
    return [number(0)] * lowest + [
        product(Node("call", "factorial", (number(k),)), tree(c))
        for k, c in enumerate(coefficients, lowest)
    ]


def holonomic_document(item: Any) -> Document:
    """Return the equation of such an object, with the values that it holds."""
    kind = _class(item)
    operator = getattr(item, "annihilator", getattr(item, "recurrence", item))
    base, is_differential = operator.parent.base, _class(operator) == "DifferentialOperator"
    if len(base.gens) != 1:
        raise InputError(f"the coefficients contain several variables, {base.gens}; keep one")
    symbol = base.gens[0]
    variable = str(symbol)
    if kind == "HolonomicFunction" and item.x != symbol:
        raise InputError(f"the function is of {item.x}, but its operator acts on {variable}")
    name = "f" if variable in ("y", "u") else "y" if is_differential else "u"

    def tree(value: Any) -> Node:
        return to_tree(symbol * 0 + value)  # the sum makes a SymPy number of a Python one

    def term(k: int) -> Node:
        if is_differential:
            return Node("unknown", (name, k))
        return Node("unknown", (name, 0), (from_affine({variable: 1, "": k}),))

    terms = [product(tree(base.to_sympy(p)), term(k)) for k, p in enumerate(operator.listofpoly)]
    relations = [Relation((Node("sum", None, tuple(terms)), number(0)))]
    if kind == "HolonomicFunction":
        for k, value in enumerate(_derivatives(item, tree)):
            relations.append(Relation((Node("unknown", (name, k), (tree(item.x0),)), value)))
    elif kind == "HolonomicSequence":
        for k, value in enumerate(item.u0):
            relations.append(Relation((Node("unknown", (name, 0), (number(k),)), tree(value))))
    return Document(tuple(relations), (), variable, is_differential)
