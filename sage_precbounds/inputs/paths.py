"""Paths, which may end at infinity, and initial values that are given by local monomials."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

from .._sage import QQ, Element, Expression, Vector
from ..continuation.arithmetic import Pair
from ..continuation.initial import LocalTerm
from ..continuation.vertex import Vertex
from ..errors import InputError, InputTypeError
from ..formulas.tree import Node, within_stack
from ..limits import check_limit
from ..numbers.scalars import integer_value
from ..numbers.values import Value
from .text.clauses import parse_function
from .text.symbolic import is_symbolic, to_tree
from .values import read_value, tree_value

_INFINITY = re.compile(r"([+-]?)(I\*)?\+?(?:Infinity|infinity|inf|oo|∞)(\*I)?")


def _heading(vertex: Any) -> Pair | None:
    """Return the direction of an infinite vertex: 1, -1, I or -I."""
    is_infinite = vertex.is_infinity() if isinstance(vertex, Expression) else False
    is_infinite |= "Infinity" in type(vertex).__name__ or type(vertex).__name__ == "Mul"
    is_infinite |= isinstance(vertex, float) and math.isinf(vertex)
    if not (is_infinite or isinstance(vertex, str)):
        return None
    text = re.sub(r"[ ()]", "", str(vertex))
    found = _INFINITY.fullmatch(text)
    if isinstance(vertex, Element) and text == "Infinity":
        raise InputError("an unsigned infinity has no direction; give Infinity or -Infinity")
    if found is None or (found[2] and found[3]):
        return None
    sign = QQ(-1 if found[1] == "-" else 1)
    return Pair(QQ.zero(), sign) if found[2] or found[3] else Pair(sign, QQ.zero())


def is_path(item: Any) -> bool:
    """Whether this is a list of vertices, and not one point."""
    return isinstance(item, list | tuple | Vector) or getattr(item, "ndim", None) == 1


def read_path(path: Any) -> tuple[list[Vertex], Pair | None]:
    """Return the finite vertices, and the direction of the last one if that is infinite."""
    if not is_path(path) or not len(path):
        raise InputError(f"a path is a list of at least one vertex, not {path!r:.200}")
    check_limit("path_steps", len(path), "the number of vertices of this path")
    *others, last = path
    if any(map(_heading, others)):
        raise InputError("only the last vertex of a path may be infinite")
    heading = _heading(last)
    return [Vertex(read_value(vertex)) for vertex in (others if heading else path)], heading


def has_monomials(ini: Any) -> bool:
    """Whether ``ini`` is a dictionary of monomials, and not one of indices."""
    return isinstance(ini, Mapping) and any(
        isinstance(key, str) or (is_symbolic(key) and integer_value(key) is None) for key in ini
    )


def _constant(kind: str, *operands: Node) -> Node:
    return Node(kind, None, operands)


_ONE = Node("number", QQ.one())


class _Monomial:
    """A product of a number, of powers of x - centre and of its logarithm, taken apart."""

    def __init__(self, tree: Node) -> None:
        self.numbers, self.exponents = [_ONE], [Node("number", QQ.zero())]
        self.centres: list[Value] = []
        self.log_power = 0
        self._take(tree, 1)

    def _take(self, node: Node, count: int) -> None:
        """Multiply by an integer power of a factor."""
        times, (first, *others) = Node("number", QQ(count)), node.children or (node,)
        if node.is_constant:
            self.numbers.append(_constant("power", node, times))
        elif node.kind == "product":
            for child in node.children:
                self._take(child, count)
        elif node.kind == "inverse":
            self._take(first, -count)
        elif node.kind == "call" and node.value == "log" and not others:
            self._base(first)
            self.log_power += count
        elif node.kind == "call" and node.value == "sqrt":
            self._power(first, Node("number", QQ((count, 2))))
        elif node.kind == "power" and others[0].is_constant:
            exponent = tree_value(others[0])
            whole = integer_value(exponent.exact) if exponent.is_exact else None
            if whole is None:
                self._power(first, _constant("product", others[0], times))
            else:
                self._take(first, count * whole)
        else:
            self._power(node, times)

    def _power(self, base: Node, exponent: Node) -> None:
        self._base(base)
        self.exponents.append(exponent)

    def _base(self, node: Node) -> None:
        terms = node.children if node.kind == "sum" else (node,)
        if [term.kind for term in terms if not term.is_constant] != ["name"]:
            raise node.error("a local monomial is a power of x - a, times one of log(x - a)")
        shift = _constant("sum", Node("number", QQ.zero()), *(t for t in terms if t.is_constant))
        self.centres.append(tree_value(_constant("negative", shift)))


def _local_term(key: Any, value: Any, first: Vertex) -> LocalTerm:
    if isinstance(key, str):
        tree = parse_function(key)
    elif is_symbolic(key):
        tree = to_tree(key)
    elif integer_value(key) == 1:
        tree = _ONE
    else:
        raise InputTypeError(f"{key!r} is not a local monomial, as the other keys of ini are")
    if len({node.value for node in tree.walk() if node.kind == "name"}) > 1:
        raise tree.error("a local monomial has one variable")
    monomial = _Monomial(tree)
    if not all(Vertex(centre).is_same(first) for centre in monomial.centres):
        raise tree.error(f"this monomial is not centred at the first vertex, {first}")
    factor = tree_value(_constant("product", *monomial.numbers))
    if not (factor.is_exact and factor.exact in QQ and factor.exact):
        raise tree.error("the factor of a local monomial must be rational; move it to the value")
    exponent = Vertex(tree_value(_constant("sum", *monomial.exponents))).algebraic
    coefficient = read_value(value).scaled(QQ(factor.exact))
    return LocalTerm(str(key), exponent, monomial.log_power, coefficient)


def read_monomials(ini: Mapping[Any, Any], first: Vertex) -> list[LocalTerm]:
    """Read a dictionary from monomials at a vertex to their coefficients."""
    with within_stack():
        return [_local_term(key, value, first) for key, value in ini.items()]
