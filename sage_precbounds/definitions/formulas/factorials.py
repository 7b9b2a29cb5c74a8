"""The pieces of factorials, binomials and their kin (Lemma "Cases")."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from ...formulas.tree import Node
from . import arithmetic, named
from .cases import Cases, FormulaScope, below, plainly_linear
from .cells import FLAT, Cell, Linear
from .terms import ProperTerm
from .writing import Piece

_NEGATIVE = "it needs the factorial of a negative integer"


def gamma(
    cases: Cases, x: Linear, exponent: int, cell: Cell, node: Node, scope: FormulaScope
) -> list[Piece]:
    """Return the pieces of gamma(x), or of its reciprocal."""
    if not x.is_integral:
        return [Piece(cell, [ProperTerm().with_gammas([(x, exponent)])])]
    poles = cases.parts(cell, below(x, 1))
    if exponent > 0:
        cases.forbid(poles, node, scope, _NEGATIVE)
    parts = cases.parts(cell, x.plus(-1))
    pieces = [Piece(part, [ProperTerm().with_gammas([(x, exponent)])]) for part in parts]
    return pieces + [Piece(part, []) for part in poles if exponent < 0]


def _gammas(
    cases: Cases, sides: list[tuple[Linear, int]], cell: Cell, node: Node, scope: FormulaScope
) -> list[Piece]:
    factors = [partial(gamma, cases, x, e, node=node, scope=scope) for x, e in sides]
    return cases.product(factors, cell)


def rising(
    cases: Cases, x: Linear, length: Linear, cell: Cell, node: Node, scope: FormulaScope
) -> list[Piece]:
    """Return the pieces of the Pochhammer symbol."""
    y = x.plus(length)
    if not (x.is_integral and length.is_integral):
        return _gammas(cases, [(y, 1), (x, -1)], cell, node, scope)
    if length.is_constant and 0 <= length.constant <= 32 and not x.is_constant:
        forms = ((x.plus(j), (0, 1), 1) for j in range(length.constant))
        return [Piece(cell, [ProperTerm().with_factors(forms)])]
    cases.forbid(cases.parts(cell, x.plus(-1), below(y, 1)), node, scope, "it divides by zero")
    mirrored = [(x.times(-1).plus(1), 1), (y.times(-1).plus(1), -1)]
    return [
        *(
            Piece(c, [ProperTerm().with_gammas([(y, 1), (x, -1)])])
            for c in cases.parts(cell, x.plus(-1), y.plus(-1))
        ),
        *(Piece(c, []) for c in cases.parts(cell, below(x, 1), y.plus(-1))),
        *(
            Piece(c, [ProperTerm().with_gammas(mirrored).with_power(-1, length)])
            for c in cases.parts(cell, below(x, 1), below(y, 1))
        ),
    ]


def _pairs(
    cases: Cases, node: Node, cell: Cell, scope: FormulaScope
) -> Iterator[tuple[Cell, Linear, Linear]]:
    for first, x in cases.integral(node.children[0], cell, scope):
        for second, y in cases.integral(node.children[1], first, scope):
            yield second, x, y


def _is_short_product(cases: Cases, node: Node, scope: FormulaScope) -> bool:
    """Whether a binomial or a Pochhammer symbol is a short product, of a nonlinear argument."""
    length = cases.constant(node.children[1], scope)
    is_linear = plainly_linear(node.children[0], scope) is not None
    return type(length) is int and 0 <= length <= 100 and not is_linear


def _short_product(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> list[Piece]:
    top, length = node.children[0], cases.constant(node.children[1], scope)
    factors = [Node("power", None, (top, named.plus(0)))]
    for j in range(length):
        is_rising = node.value == "pochhammer"
        factors += [named.plus(top, j)] if is_rising else [named.plus(top, -j), named.over(j + 1)]
    return cases.pieces(named.times(*factors), cell, scope._replace(opens=False))


def _pochhammer(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterable[Piece]:
    if _is_short_product(cases, node, scope):
        return _short_product(cases, node, cell, scope)
    pairs = _pairs(cases, node, cell, scope)
    return [piece for part, x, y in pairs for piece in rising(cases, x, y, part, node, scope)]


def _binomial(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    if _is_short_product(cases, node, scope):
        yield from _short_product(cases, node, cell, scope)
        return
    for part, top, bottom in _pairs(cases, node, cell, scope):
        rest = top.plus(bottom, -1).plus(1)
        if not bottom.is_integral:
            sides = [(top.plus(1), 1), (bottom.plus(1), -1), (rest, -1)]
            yield from _gammas(cases, sides, part, node, scope)
            continue
        for natural in cases.parts(part, bottom):
            weight = [ProperTerm().with_gammas([(bottom.plus(1), -1)])]
            for new, terms in rising(cases, rest, bottom, natural, node, scope):
                yield Piece(new, cases.times(terms, weight))
        for negative in cases.parts(part, below(bottom)):
            if not top.is_integral:
                yield Piece(negative, [])
                continue
            zeros = cases.parts(negative, top) + cases.parts(negative, below(rest, 1))
            yield from (Piece(zero, []) for zero in zeros)
            for both in cases.parts(negative, below(top), rest.plus(-1)):
                mark = named.known_by([-1, 1], lambda m: None, lambda m: node)
                cases.ambiguous[mark] = node, scope
                yield Piece(both, [ProperTerm(atoms=((mark, Linear()),))])


def _double_factorial(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    for whole, x in cases.integer(node.children[0], cell, scope):
        for part, half in cases.residues(x.times(arithmetic.HALF), whole):
            # With x = 2h this is 2^h h!; with x = 2h - 1, it is 2^h gamma(h + 1/2)/gamma(1/2).
            weight = ProperTerm().with_power(2, half.plus(half.fraction))
            if half.fraction:
                weight = weight.with_gammas([(Linear(FLAT, half.fraction), -1)])
            for new, terms in gamma(cases, half.plus(1), 1, part, node, scope):
                yield Piece(new, cases.times(terms, [weight]))


def _catalan(cases: Cases, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
    for whole, x in cases.integer(node.children[0], cell, scope):
        cases.forbid(cases.parts(whole, below(x)), node, scope, "its index is negative")
        gammas = [(x.times(2).plus(1), 1), (x.plus(1), -1), (x.plus(2), -1)]
        yield from (Piece(c, [ProperTerm().with_gammas(gammas)]) for c in cases.parts(whole, x))


def factorial(
    cases: Cases, node: Node, cell: Cell, scope: FormulaScope, exponent: int
) -> list[Piece]:
    """Return the pieces of a factorial or a gamma value, or of its reciprocal."""
    shift = int(node.value == "factorial")
    return [
        piece
        for part, x in cases.integral(node.children[0], cell, scope)
        for piece in gamma(cases, x.plus(shift), exponent, part, node, scope)
    ]


RULES = {
    "binomial": _binomial,
    "pochhammer": _pochhammer,
    "double_factorial": _double_factorial,
    "catalan_number": _catalan,
}
