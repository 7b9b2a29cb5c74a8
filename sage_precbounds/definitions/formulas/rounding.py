"""The pieces of floors, remainders, minima and maxima (Lemma "Cases")."""

from __future__ import annotations

from collections.abc import Iterator

from ..._sage import QQ
from ...formulas.tree import Node
from . import named
from .arithmetic import is_rational
from .cases import Cases, FormulaScope, below, form_terms
from .cells import Cell, denominator_of
from .evaluation import no_recurrence
from .terms import Multivariate, linear_form, multivariate, polynomial_term
from .writing import Piece


def _floors(cases: Cases, x: Multivariate, cell: Cell) -> list[tuple[Cell, Multivariate]]:
    if (form := linear_form(x)) is None:
        return [(part, whole) for part, whole, _ in cases.fractional(x, cell)]
    part, whole = cases.floor(form, cell)
    return [(part, multivariate(whole))]


def _rounded(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    sign = 1 if node.value == "floor" else -1
    for part, x in cases.polynomials(node.children[0], cell, scope):
        for new, whole in _floors(cases, x * sign, part):
            yield Piece(new, polynomial_term(whole * sign))


def _remainder(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    modulus = cases.constant(node.children[1], scope)
    if not is_rational(modulus) or modulus <= 0:
        raise no_recurrence(node, "a modulus must be a positive constant")
    for part, x in cases.polynomials(node.children[0], cell, scope):
        for new, whole in _floors(cases, x / QQ(modulus), part):
            yield Piece(new, polynomial_term(x - whole * modulus))


def _extreme(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    first, second = (*node.children, named.times(-1, node.children[0]))[:2]
    for whole, x in cases.linear(first, cell, scope):
        for part, y in cases.linear(second, whole, scope):
            gap = x.plus(y, -1).times(-1 if node.value == "min" else 1)
            gap = gap.times(denominator_of([*gap.slopes, gap.constant]))
            yield from (Piece(c, form_terms(x)) for c in cases.parts(part, gap))
            yield from (Piece(c, form_terms(y)) for c in cases.parts(part, below(gap)))


RULES = {
    "mod": _remainder,
    **dict.fromkeys(["floor", "ceil"], _rounded),
    **dict.fromkeys(["min", "max", "abs"], _extreme),
}
