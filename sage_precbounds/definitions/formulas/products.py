"""The pieces of a product of a rational function (Lemma "Cases")."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import prod

from ..._sage import QQ
from ...formulas.building import number
from ...formulas.converting import formula
from ...formulas.tree import Node
from . import arithmetic, named
from .arithmetic import Number
from .cases import ONE, Cases, FormulaScope, below
from .cells import Cell, Linear
from .evaluation import no_recurrence
from .factorials import rising
from .terms import UNIVARIATE, KnownSequence, ProperTerm, split
from .trees import infinite_side, substituted
from .writing import Piece


def multiplied(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    """Yield the pieces of a product."""
    scope = scope._replace(opens=False)
    if any(map(infinite_side, node.children[1:])):
        raise no_recurrence(node, "this product has infinitely many factors")
    for first, low in cases.integer(node.children[1], cell, scope):
        for second, high in cases.integer(node.children[2], first, scope):
            length = high.plus(low, -1).plus(1)
            yield from (Piece(empty, ONE) for empty in cases.parts(second, below(length, 1)))
            for part in cases.parts(second, length.plus(-1)):
                yield from _product_over(cases, node, low, length, part, scope)


def _product_over(
    cases: Cases, node: Node, low: Linear, length: Linear, cell: Cell, scope: FormulaScope
) -> list[Piece]:
    """Return the product of a rational function over a range that is not empty."""
    wider, k = cell.extended(node.value)
    inside, variable = k.plus(low, -1), k.slopes.index(1)
    whole = wider.cut(inside, length.plus(inside, -1).plus(-1))
    assert whole is not None
    pieces = cases.single(node.children[0], whole, scope.with_form(node.value, k))
    refusal = no_recurrence(node, "a product of what is not rational is seldom P-recursive")
    if len(pieces) != 1 or pieces[0].cell.names != whole.names or len(pieces[0].terms) > 1:
        raise refusal
    if not pieces[0].terms:
        return [Piece(cell, [])]
    term = pieces[0].terms[0]
    if not term.is_rational or (parts := split(term)) is None:
        raise refusal
    factors: list[Callable[[Cell], list[Piece]]] = []
    constant = parts.scale
    for (slopes, q), exponent in parts.factors.items():
        if not slopes[variable] or (len(q) > 2 and slopes != k.slopes):
            raise no_recurrence(node, "this product grows like n^n, or has no closed form")
        if len(q) > 2:
            factors += _irreducible_product(cases, q, exponent, low, length, node, scope)
            continue
        slope = QQ(q[1] * slopes[variable])
        start = Linear(slopes).times(q[1]).plus(q[0]).at({variable: low}).times(~slope)
        constant *= slope**exponent

        def factor(part: Cell, start: Linear = start, exponent: int = exponent) -> list[Piece]:
            pieces = [
                piece
                for new, x in cases.residues(start, part)
                for piece in rising(cases, x, length, new, node, scope)
            ]
            if exponent < 0:
                pieces = [new for old in pieces for new in cases.reciprocal(old, node, scope)]
            return [Piece(c, [t.power(abs(exponent)) for t in terms]) for c, terms in pieces]

        factors.append(factor)
    geometric = [ProperTerm().with_power(constant, length)]
    return cases.product([lambda part: [Piece(part, geometric)], *factors], cell)


def _irreducible_product(
    cases: Cases,
    q: Sequence[int],
    exponent: int,
    low: Linear,
    length: Linear,
    node: Node,
    scope: FormulaScope,
) -> list[Callable[[Cell], list[Piece]]]:
    """The product is u(high)/u(low - 1), if u(0) = 1 and u(m) = q(m)^exponent u(m-1)."""
    polynomial, j = UNIVARIATE(q), named.fresh("j", [])

    def sides(power: int) -> Sequence[KnownSequence]:
        factor = Node("power", None, (substituted(formula(polynomial), {"n": j}), number(power)))

        def value(m: int) -> Number:
            cases.effort.spend(abs(m) + m * m * len(q) / 1000)
            whole = prod(int(polynomial(i + 1)) for i in range(min(m, 0), max(m, 0)))
            return arithmetic.power(whole, power if m > 0 else -power)

        def written(m: Node) -> Node:
            i = named.fresh("i", [m])
            body = substituted(factor if power != 1 else factor.children[0], {j.value: i})
            return Node("multiplied", i.value, (body, number(1), m))

        step = polynomial(UNIVARIATE.gen() + 1)
        ends = [-(step ** max(power, 0)), step ** max(-power, 0)]
        return cases.shared(factor, scope, lambda: named.both_ways(ends, value, written))

    return [
        lambda part: cases.occurrence(
            sides(exponent), low.plus(length).plus(-1), part, node, scope
        ),
        lambda part: cases.occurrence(sides(-exponent), low.plus(-1), part, node, scope),
    ]
