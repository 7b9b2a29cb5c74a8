"""A tree in Sage's symbolic ring."""

from __future__ import annotations

import operator
from typing import Any

from .._sage import SR, Expression, Infinity, log, sage_functions, symbolic_sum
from ..errors import InputError
from ..numbers.symbolic import power
from .tree import Node

_SIGNS = {
    **{"=": operator.eq, "!=": operator.ne, "<": operator.lt},
    **{"<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
_FUNCTIONS = {
    "log": log,
    "abs": abs,
    "modulus": abs,
    "sqrt": lambda x: x ** (SR.one() / 2),
    "pochhammer": lambda x, k: sage_functions.gamma(x + k) / sage_functions.gamma(x),
}


def symbolic(node: Node) -> Expression:
    """Return the expression that a tree stands for. Its sums are held, and its powers principal.

    EXAMPLES::

        sage: from sage_precbounds.formulas.building import call, name, number, power, quotient
        sage: from sage_precbounds.formulas.symbolic import symbolic
        sage: symbolic(quotient(power(number(4), name("n")), call("factorial", name("n"))))
        4^n/factorial(n)
    """
    kind, value = node.kind, node.value
    if kind in ("number", "decimal", "alias", "infinity"):
        return SR(value() if kind == "alias" else Infinity if kind == "infinity" else value)
    if kind in ("name", "bound"):
        return SR.symbol(value)
    parts: list[Any] = [
        list(map(symbolic, child.children)) if child.kind == "list" else symbolic(child)
        for child in node.children
    ]
    if kind in ("sum", "product"):
        return SR.sum(parts) if kind == "sum" else SR.prod(parts)
    if kind in ("negative", "inverse"):
        return -parts[0] if kind == "negative" else ~parts[0]
    if node.is_constant and (kind == "power" or (kind, value) == ("call", "sqrt")):
        return power(parts[0], parts[1] if kind == "power" else SR.one() / 2)
    if kind == "power":
        return parts[0] ** parts[1]
    if kind == "total":
        return symbolic_sum(parts[0], SR.symbol(value), *parts[1:], hold=True)
    if kind == "relation" and len(value) == 1 and value[0] in _SIGNS:
        return _SIGNS[value[0]](*parts)
    function = kind == "call" and (_FUNCTIONS.get(value) or getattr(sage_functions, value, None))
    if not function:
        raise InputError(f"{node} has no form as a symbolic expression")
    return SR(function(*parts))
