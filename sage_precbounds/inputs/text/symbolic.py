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
from .algebra import fresh_name, names_in, number, renamed, written_out
from .binding import whole_end
from .constants import ARITY, function_name, plain
from .document import Document, Relation
from .functions import call, standard_name
from .ranges import read_range
from .roles import USUAL_VARIABLES

_SAGE_SIGNS = {"eq": "=", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}
_KINDS = {
    **dict.fromkeys(["add_vararg", "Add"], "sum"),
    **dict.fromkeys(["mul_vararg", "Mul"], "product"),
    **dict.fromkeys(["pow", "Pow"], "power"),
    **dict.fromkeys(["tuple", "Tuple", "TupleArg"], "list"),
}
_BINDING = {
    **dict.fromkeys(["Function_sum", "Sum"], "total"),
    **dict.fromkeys(["Function_prod", "Product"], "multiplied"),
    **dict.fromkeys(["Function_limit", "Limit"], "limit"),
}


def is_symbolic(item: Any) -> bool:
    """Whether this is a Sage or a SymPy expression."""
    return isinstance(item, Expression) or is_sympy(item)


def _operation(name: str, children: list[Node]) -> Node:
    kind = _KINDS.get(name)
    if kind == "power" and str(children[1]) == "-1":
        return Node("inverse", None, (children[0],))
    if kind:
        return Node(kind, None, tuple(children))
    function = function_name(name)
    if not standard_name(name) or (function and ARITY[function] != len(children)):
        raise InputError(
            f"the function {name} is not supported in an equation; use rational functions, "
            "powers such as 2^n, factorials and binomials"
        )
    return call(name, children, None)


def _binding(kind: str, index: str, body: Node, *ends: Node) -> Node:
    """Return a sum, a product or a limit. An index that is in use inside it gets another name."""
    inner = {part.value for part in body.walk() if part.kind == "bound"}
    name = fresh_name(index, names_in(body)) if index in inner else index
    body = renamed(body, {index: Node("bound", name)})
    if kind == "limit":
        if ends[0].kind != "infinity":
            raise ends[0].error("only limits at infinity are supported")
        return Node(kind, name, (body,))
    low, high = (
        end if any(p.kind == "infinity" for p in end.walk()) else whole_end(end, sign, is_upper)
        for end, sign, is_upper in zip(ends, ("=", "<="), (False, True), strict=True)
    )
    return Node(kind, name, (body, low, high))


def _end(expression: Any, depth: int) -> Node:
    """Convert the end of a range, which may be infinite."""
    infinity = Node("infinity")
    ends = dict.fromkeys(["oo", "+Infinity"], infinity)
    ends |= dict.fromkeys(["-oo", "-Infinity"], Node("negative", None, (infinity,)))
    return ends.get(str(expression)) or to_tree(expression, depth)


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
    if kind := _BINDING.get(type(operator).__name__):
        body, index, *ends = expression.operands()
        return _binding(kind, str(index), *(_end(part, depth + 1) for part in (body, *ends)))
    children = [to_tree(operand, depth + 1) for operand in expression.operands()]
    if operator is tuple or str(operator) == "hypergeometric":
        return _operation("tuple" if operator is tuple else "hypergeometric", children)
    if str(operator) == "dilog" and not children[0].is_constant:  # Maple's is another function
        return call("polylog", [number(2), *children], None)
    if hasattr(operator, "parameter_set"):
        return _unknown(operator.function().name(), len(operator.parameter_set()), children)
    if type(operator).__name__ == "NewSymbolicFunction":
        return _unknown(operator.name(), 0, children)
    name = getattr(operator, "__name__", str(operator))
    is_kept = name in _KINDS and any(child.kind != "number" for child in children)
    if all(child.is_constant for child in children) and not is_kept:
        return Node("number", plain(expression))
    return _operation(name, children)


def _from_sympy(expression: Any, depth: int) -> Node:
    name = type(expression).__name__
    name = "legendre_P" if name == "legendre" else name  # in text, it may be the symbol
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
    if name in _BINDING:
        tree = to_tree(expression.args[0], depth + 1)
        for index, *ends in [expression.args[1:3]] if name == "Limit" else expression.limits:
            tree = _binding(_BINDING[name], str(index), tree, *(_end(e, depth + 1) for e in ends))
        return tree
    if name == "Integral" and expression.free_symbols:
        (variable, *ends), *others = expression.limits
        is_plain = expression.function.free_symbols <= {variable} and not others
        if not (is_plain and len(ends) == 2 and ends[0] == 0 and ends[1].is_Symbol):
            raise InputError("an integral must go from 0 to the variable: Integral(f, (t, 0, x))")
        body = to_tree(expression.function, depth + 1)
        return call("integral", [renamed(body, {str(variable): to_tree(ends[1])})], None)
    is_unknown = any(c.__name__ == "AppliedUndef" for c in type(expression).__mro__)
    is_constant = not expression.free_symbols and not is_unknown
    if is_constant and name == "atanh":  # its branch is not Sage's
        return Node("number", plain(from_sympy(expression)))
    if not (is_unknown or name in _KINDS or standard_name(name)) and expression.free_symbols:
        return _operation(name, [])  # refused by its own name, not by that of an argument
    children = [to_tree(argument, depth + 1) for argument in expression.args]
    if is_unknown:
        return _unknown(name, 0, children)
    is_read = name in (*_KINDS, "hyper") or ARITY.get(function_name(name)) == len(children)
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


def comparison(item: Any) -> tuple[list[Node], str]:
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
    comparisons = [comparison(item) for item in items]
    nodes = [node for sides, _ in comparisons for side in sides for node in side.walk()]
    unknowns = [node for node in nodes if node.kind == "unknown"]
    names = [node.value for term in unknowns for node in term.walk() if node.kind == "name"]
    variable = max(names, key=names[:100].count, default=USUAL_VARIABLES[0])
    relations, ranges = [], []
    for sides, sign in comparisons:
        if sign == "=":
            relations.append(Relation(tuple(map(written_out, sides))))
        elif any(side.has_unknown for side in sides):
            raise sides[0].error("an inequality in the unknown is not supported; give an equation")
        else:
            ranges.append(read_range(sides, [sign], variable))
    is_differential = any(node.value[1] for node in unknowns)
    return Document(tuple(relations), tuple(ranges), variable, is_differential)
