"""Formulas and shapes as trees, and the reasons for a sign in words."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ..._sage import QQ, ComplexBall
from ...formulas import building
from ...formulas.building import added, call, name, number, power, product
from ...formulas.converting import formula as tree_of
from ...formulas.tree import Node
from ...numbers.balls import round_up
from ...numbers.values import SymbolicConstant
from ..checks.leading import ClassExpansion
from ..checks.signs import Signs
from ..identities.scalars import Scalar, closed_number
from ..ring.shapes import Shape
from ..terms import expressions
from ..terms.expressions import Formula

_MOST_LINES = 6
_LONGEST, _LONGEST_NUMBER = 300, 40


def _linear(stride: int, shift: int, index: str) -> Node:
    return added([product([number(stride), name(index)]), number(shift)])


def _ball(ball: ComplexBall) -> Node:
    return building.ball(ball.real() if ball.imag().contains_zero() else ball, 7)


def _scalar(scalar: Scalar) -> Node:
    """Write a number exactly if that is short, and else as a ball."""
    exact = scalar.symbolic() if len(scalar.terms) <= 2 else None
    is_short = exact is not None and len(text := str(exact)) < _LONGEST_NUMBER and "?" not in text
    return tree_of(exact) if is_short else _ball(scalar.ball(64))


def formula_tree(formula: Formula, index: str) -> Node:
    """Return a formula as a tree that can be written."""
    kind, value, children = formula
    parts = list(map(partial(formula_tree, index=index), children))
    if kind in ("number", "geometric"):
        base = number(value[1]) if value[0].is_rational else tree_of(closed_number(*value))
        return base if kind == "number" else power(base, name(index))
    if kind == "constant":
        is_symbolic = isinstance(value, SymbolicConstant)
        return tree_of(value.expression) if is_symbolic else _ball(value.ball(64))
    if kind == "index":
        return name(index)
    if kind == "term":
        return value[0].spelling(_linear(value[1], value[2], index))
    if kind in ("sum", "product"):
        return product(parts) if kind == "product" else added(sorted(parts, key=_is_constant))
    if kind in ("power", "raise"):
        return power(parts[0], value if kind == "power" else parts[1])
    return call(kind, *parts)


def _is_constant(node: Node) -> bool:
    return node.is_constant


def write(formula: Formula, index: str) -> str:
    """Write a formula, cut short if it is long."""
    text = str(formula_tree(formula, index))
    return text if len(text) <= _LONGEST else text[:_LONGEST] + " ..."


def _factors(shape: Shape, index: str, is_modulus: bool) -> Iterator[Node]:
    scale, numbers, n = shape.scale, shape.scale.field.numbers, name(index)
    yield power(call("factorial", n), scale.kappa)
    root = _scalar(numbers.scalar(scale.root))
    if is_modulus:
        root = building.opposite(root) or call("abs", root)
    yield power(root, n)
    yield from (call("exp", product([_scalar(c), power(n, e)])) for e, c in scale.stretched)
    yield power(n, _scalar(scale.exponent + numbers.scalar(shape.power)))
    yield power(call("log", n), shape.log_power)


def shape_tree(shape: Shape, index: str) -> Node:
    """Return a shape as a tree."""
    return product(_factors(shape, index, False), spaced=True)


def _about_leader(expansion: ClassExpansion, index: str, first: int | None) -> str:
    if expansion.leader is None:
        return f"is 0 for {index} >= {expansion.start}"
    shape, coefficient, is_steady = expansion.terms[expansion.leader]
    is_modulus = is_steady and shape.scale.period != 1
    if is_modulus and shape.scale.period != 2:
        constant = _ball(expansion.ball(expansion.leader, 64))
    else:
        constant = _scalar(coefficient.scaled((-1) ** (expansion.residue * is_modulus)))
    term = product([constant, *_factors(shape, index, is_modulus)], spaced=True)
    text = f"has the leading term {term}"
    loss = None if first is None else expansion.loss(first)
    if loss is None or not loss < 1:
        return text
    if len(expansion.terms) == 1 and not expansion.errors:
        return f"is {term} for {index} >= {first}"
    if loss.is_zero():
        return text + f", and no term of the other sign for {index} >= {first}"
    share = max(round_up(loss.max(QQ((1, 1000))), 2), QQ((1, 1000)))
    taken = f"at most {float(share):g}" if share < 1 else "less than all"
    return text + f"; for {index} >= {first}, the other terms and the error cancel {taken} of it"


def _lines(signs: Signs, index: str, first: int | None) -> Iterator[str]:
    for piece in signs.pieces:
        modulus, residue, closure = piece.modulus, piece.residue, piece.closure
        inner = index if modulus == 1 else "k" if index != "k" else "j"
        where = f"for {index} = {_linear(modulus, residue, inner)} " if modulus > 1 else ""
        if closure and closure.is_settled:
            if closure.formula == expressions.ZERO:
                yield f"{where}is 0 from {inner} = {closure.first} on, by its own recurrence"
                continue
            own = ""
            if closure.formula.kind == "term":
                order = closure.formula.value[0].sequence.recurrence.order
                own = f"has its own recurrence, of order {order}, and "
            later = None if first is None else -((residue - first) // modulus)
            yield from (where + own + line for line in _lines(closure, inner, later))
        elif piece.expansion and piece.expansion.sign is not None:
            yield where + _about_leader(piece.expansion, index, first)


def explain(signs: Signs, index: str, first: int | None) -> list[str]:
    """Say what settles the sign of a formula for large n; from ``first`` on, if that is given."""
    if not signs.formula.children and signs.formula.kind != "term":
        return []
    text, lines = write(signs.formula, index), list(_lines(signs, index, first))
    if not lines and len(signs.eventually()) < 3:
        return [f"the sign of {text} is evident from its form"]
    more = len(lines) - _MOST_LINES
    shown = [f"{text} {line}" for line in lines[:_MOST_LINES]]
    return shown + [f"and so on, in {more} more residue classes"] * (more > 0)
