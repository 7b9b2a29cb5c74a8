"""A number that is defined by a sum, a product, a continued fraction or a limit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..._sage import QQ, PolynomialRing
from ...definitions.definition import Definition
from ...errors import InputError, InputTypeError
from ...formulas.converting import formula
from ...formulas.tree import Node, within_stack
from ...limits import check_limit
from ..dialects.readings import in_any_dialect
from ..text.algebra import fresh_name, names_in, number, product, renamed
from ..text.constants import Evaluator
from ..text.symbolic import is_symbolic, to_tree
from .building import Builder
from .statements import Stated
from .symbolic import tidied
from .text import parse_clauses, read_statements

#: A pattern must hold for this many terms more than those that fix it.
_CONFIRMATIONS = 2
_DOTS = "..."


class Number(NamedTuple):
    """A ``tree`` with no free name, and the ``helpers`` that it calls.

    ``reading`` is the text as it was understood, and ``notes`` say what was skipped or supplied.
    """

    tree: Node
    helpers: Mapping[str, Definition]
    reading: str
    notes: tuple[str, ...] = ()


def _has_dots(node: Node) -> bool:
    return _DOTS in names_in(node)


def _level(node: Node) -> tuple[list[Node], Node | None, Node | None] | None:
    """Split ``b + a/rest`` into the terms of b, a and the rest.

    For ``b + ...`` and ``b - ...``, a is 1 or -1 and there is no rest.
    """
    *terms, last = node.children if node.kind == "sum" else [node]
    sign = [number(-1)] * (last.kind == "negative")
    last = last.children[0] if sign else last
    *factors, divisor = last.children if last.kind == "product" else [last]
    if any(map(_has_dots, [*terms, *factors])):
        return None
    if last.kind == "name":
        return terms, product(*sign), None
    if divisor.kind != "inverse":
        return None
    return terms, product(*sign, *factors), divisor.children[0]


def _rational(nodes: Sequence[Node]) -> Any:
    total = QQ.zero()
    for node in nodes:
        if not node.is_constant or (value := Evaluator()(node)).parent() is not QQ:
            raise node.error("dots continue only a pattern of rationals; use ContinuedFractionK")
        total += value
    return total


def _pattern(values: Sequence[Any], first: int) -> Any:
    """Return the polynomial that gives ``values[k - 1]`` from ``first`` on, if it is confirmed."""
    points = list(enumerate(values, 1))[first - 1 :]
    fitted = PolynomialRing(QQ, "k").lagrange_polynomial(points)
    return fitted if max(fitted.degree(), 0) + 1 + _CONFIRMATIONS <= len(points) else None


def _continued(node: Node, notes: list[str]) -> Node | None:
    """Read ``b0 + a1/(b1 + a2/(b2 + ...))``, or return ``None`` for a tree of another shape."""
    levels, rest = [], node
    while found := _level(rest):
        levels.append(found)
        if found[2] is None:
            break
        rest = found[2]
    if not found or len(levels) < 2:
        return None
    *whole, (terms, sign, _) = levels
    numerators = [_rational([a]) for _, a, _ in whole if a]
    denominators = [_rational(b) for b, _, _ in levels[1:][: len(whole) - (not terms)]]
    for first in (1, 2):  # the first level may stand outside the pattern
        top, bottom = _pattern(numerators, first), _pattern(denominators, first)
        if top is not None and bottom is not None:
            break
    else:
        raise node.error(
            "the dots are not guessed: numerators and denominators must follow polynomials that "
            "two more terms confirm; write more terms, or use ContinuedFractionK"
        )
    if terms and sign and top(len(numerators) + 1) * _rational([sign]) <= 0:
        raise node.error("the sign before the dots breaks the pattern; use ContinuedFractionK")
    index = fresh_name("k", names_in(node))
    a, b = (renamed(formula(p), {"k": Node("bound", index)}) for p in (top, bottom))
    notes.append(
        f"the dots are read as the numerators {a} and the denominators {b}, from {index} = {first}"
    )
    tail = Node("continued", index, (a, b, number(first), Node("infinity")), node.place)
    if first == 2:
        below = Node("sum", None, (number(denominators[0]), tail))
        tail = product(number(numerators[0]), Node("inverse", None, (below,)))
    return Node("sum", None, (*levels[0][0], tail), node.place) if levels[0][0] else tail


def _without_dots(node: Node, notes: list[str]) -> Node:
    if not _has_dots(node):
        return node
    if found := _continued(node, notes):
        return found
    if node.kind == "name":
        raise node.error(
            "dots are read in a continued fraction only; write a series as Sum_{k>=1} 1/k^2"
        )
    children = tuple(_without_dots(child, notes) for child in node.children)
    return Node(node.kind, node.value, children, node.place)


def _parsed(text: str, notes: tuple[str, ...]) -> Number:
    clauses, stated = parse_clauses(text, is_number=True)
    stated.notes[:0] = notes
    read_statements(clauses, stated)
    if stated.label or not stated.statements:
        raise InputError("this is not a number; write an expression such as Sum_{k>=1} 1/k^2")
    first = stated.statements[0]
    left, right = first.sides
    if left.kind != "unknown" or names_in(left) != {""} or not first.is_explicit:
        raise left.error("this is not a number; write the expression first, then its helpers")
    stated.subject = left.value[0]
    stated.statements[0] = replace(first, sides=(left, _without_dots(right, stated.notes)))
    return _number(stated)


def _number(stated: Stated) -> Number:
    builder = Builder(stated)
    tree = builder.own[stated.subject].sides[1]
    used = builder.reached(stated.subject)
    if unused := [s for name, s in builder.own.items() if name not in (stated.subject, *used)]:
        raise unused[0].sides[0].error("this is defined, but is not used; remove it")
    helpers = {name: builder.definition(name) for name in used}
    reading = ", where ".join(filter(None, [str(tree), ", ".join(map(str, builder.reading(used)))]))
    return Number(tree, helpers, reading, tuple(stated.notes))


def read_number(expression: Any) -> Number:
    """Read a constant, as text or as an expression of Sage or SymPy.

    EXAMPLES::

        sage: from sage_precbounds.inputs.definitions.numbers import read_number
        sage: read_number("2 + 3/(4 + 5/(6 + 7/(8 + 9/(10 + ...))))").reading
        '2 + continued_fraction(2*k + 1, 2*k + 2, k >= 1)'
    """
    with within_stack():
        if isinstance(expression, str):
            check_limit("text_length", len(expression), "the length of the text")
            return in_any_dialect(expression, _parsed)
        if not is_symbolic(expression):
            raise InputTypeError(
                f"{expression!r:.200} is not an expression; give text such as "
                "'Sum_{k>=1} 1/k^2', or a Sage or SymPy expression"
            )
        stated, tree = Stated(), tidied(to_tree(expression))
        stated.name(tree, "", names_in(tree))
        return _number(stated)
