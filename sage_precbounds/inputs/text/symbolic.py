"""Sage and SymPy relations, converted to the trees that text gives."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..._sage import SR, Expression, RealField
from ...errors import InputError
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.foreign import from_sympy, is_sympy
from ...numbers.scalars import binary_rational
from .algebra import total
from .constants import ARITY, function_name, plain
from .document import Document, Relation
from .ranges import read_range
from .roles import USUAL_VARIABLES

_SAGE_SIGNS = {"eq": "=", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}
_KINDS = {
    **dict.fromkeys(["add_vararg", "Add"], "sum"),
    **dict.fromkeys(["mul_vararg", "Mul"], "product"),
    **dict.fromkeys(["pow", "Pow"], "power"),
}


def is_symbolic(item: Any) -> bool:
    """Whether this is a Sage or a SymPy expression."""
    return isinstance(item, Expression) or is_sympy(item)


def _operation(name: str, children: list[Node]) -> Node:
    kind, function = _KINDS.get(name), function_name(name)
    if kind == "power" and children[0].kind == "unknown" and str(children[1]) == "-1":
        return Node("inverse", None, (children[0],))
    if kind:
        return Node(kind, None, tuple(children))
    if ARITY.get(function) != len(children):
        raise InputError(
            f"the function {name} is not supported in an equation; use rational functions, "
            "powers such as 2^n, factorials and binomials"
        )
    return Node("call", function, tuple(children))


def _unknown(name: str, order: int, arguments: list[Node]) -> Node:
    if len(arguments) != 1:
        raise InputError(
            f"{name} has {len(arguments)} arguments; only an unknown with one is supported"
        )
    return Node("unknown", (name, order), tuple(arguments))


def _from_sage(expression: Expression, depth: int) -> Node:
    if expression.is_symbol():
        return Node("name", str(expression))
    operator = expression.operator()
    children = [to_tree(operand, depth + 1) for operand in expression.operands()]
    if hasattr(operator, "parameter_set"):
        return _unknown(operator.function().name(), len(operator.parameter_set()), children)
    if type(operator).__name__ == "NewSymbolicFunction":
        return _unknown(operator.name(), 0, children)
    if all(child.is_constant for child in children):
        return Node("number", plain(expression))
    if type(operator).__name__ == "Function_sum" and expression.variables():
        return total(str(children[1]), children[0], children[2], children[3], None)
    return _operation(getattr(operator, "__name__", str(operator)), children)


def _from_sympy(expression: Any, depth: int) -> Node:
    name = type(expression).__name__
    if expression.is_Symbol and name != "Indexed":
        return Node("name", str(expression))
    if name == "Indexed":
        return _unknown(
            str(expression.base), 0, [to_tree(i, depth + 1) for i in expression.indices]
        )
    if name in ("Derivative", "Subs"):
        inner = to_tree(expression.expr, depth + 1)
        variables = {str(variable) for variable in expression.variables}
        if inner.kind != "unknown" or variables != {str(inner.children[0])}:
            raise InputError(f"{expression} is not a derivative of the unknown; call .doit() first")
        function, order = inner.value
        if name == "Subs":
            return _unknown(function, order, [to_tree(p, depth + 1) for p in expression.point])
        return _unknown(function, order + int(expression.derivative_count), list(inner.children))
    if name == "Sum" and len(expression.limits) == 1 and expression.free_symbols:
        (index, *ends), body = expression.limits[0], to_tree(expression.function, depth + 1)
        low, high = (to_tree(end, depth + 1) for end in ends)
        return total(str(index), body, low, high, None)
    is_unknown = any(c.__name__ == "AppliedUndef" for c in type(expression).__mro__)
    is_constant = not expression.free_symbols and not is_unknown
    if is_constant and name in ("hyper", "atanh"):  # tuples; a branch that is not Sage's
        return Node("number", plain(from_sympy(expression)))
    if not (is_unknown or name in _KINDS or function_name(name)) and expression.free_symbols:
        return _operation(name, [])  # refused by its own name, not by that of an argument
    children = [to_tree(argument, depth + 1) for argument in expression.args]
    if is_unknown:
        return _unknown(name, 0, children)
    is_read = name in _KINDS or ARITY.get(function_name(name)) == len(children)
    if is_read or not all(child.is_constant for child in children):
        return _operation(name, children)
    return Node("number", plain(_sympy_constant(expression)))


def _sympy_constant(expression: Any) -> Expression:
    """A float stays one, so that an equation refuses it."""
    if expression.is_Float:
        return SR(RealField(max(int(expression._mpf_[3]), 53))(binary_rational(expression._mpf_)))
    return from_sympy(expression)


def to_tree(expression: Any, depth: int = 0) -> Node:
    """Convert a Sage or SymPy expression."""
    check_limit("nesting", depth // 2, "the nesting of the expression")
    return (_from_sage if isinstance(expression, Expression) else _from_sympy)(expression, depth)


def _comparison(item: Any) -> tuple[list[Node], str]:
    """Return the sides and the sign of a relation. An expression alone is equal to 0."""
    if isinstance(item, Expression) and item.is_relational():
        sides, sign = item.operands(), _SAGE_SIGNS.get(item.operator().__name__, "!=")
    elif is_sympy(item) and item.is_Relational:
        sides, sign = item.args, item.rel_op.replace("==", "=")
    else:
        sides, sign = [item, SR.zero()], "="
    return [to_tree(side) for side in sides], sign


def states_equation(item: Any) -> bool:
    """Whether a symbolic expression is a relation, or holds an unknown function."""
    if item.is_relational() if isinstance(item, Expression) else item.is_Relational:
        return True
    return to_tree(item).has_unknown


def symbolic_document(items: Iterable[Any]) -> Document:
    """Convert some relations: an equation, and perhaps initial values and a range."""
    comparisons = [_comparison(item) for item in items]
    nodes = [node for sides, _ in comparisons for side in sides for node in side.walk()]
    unknowns = [node for node in nodes if node.kind == "unknown"]
    names = [node.value for term in unknowns for node in term.walk() if node.kind == "name"]
    variable = max(names, key=names[:100].count, default=USUAL_VARIABLES[0])
    relations, ranges = [], []
    for sides, sign in comparisons:
        if sign == "=":
            relations.append(Relation(tuple(sides)))
        elif any(side.has_unknown for side in sides):
            raise sides[0].error("an inequality in the unknown is not supported; give an equation")
        else:
            ranges.append(read_range(sides, [sign], variable))
    is_differential = any(node.value[1] for node in unknowns)
    return Document(tuple(relations), tuple(ranges), variable, is_differential)
