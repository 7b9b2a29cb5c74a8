"""Limits of expressions, of partial products and of the convergents of a fraction."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache

from .._sage import QQ, SR
from ..claims.checks.limits import Limit
from ..claims.search.limits import limit_of
from ..claims.terms.expressions import is_real
from ..definitions.definition import Definition
from ..definitions.derive import definition_problem
from ..definitions.formulas.trees import free_names, substituted
from ..equations.problem import Names, Problem
from ..errors import InputError, NotProved
from ..formulas.building import (
    ZERO,
    added,
    inverse,
    name,
    number,
    product,
    unknown,
)
from ..formulas.tree import Node
from ..inputs.claims.reading import Reader
from ..inputs.claims.sequences import Sequences
from ..inputs.text.algebra import fresh_name, names_in
from ..limits import check_limit
from ..numbers.values import Value
from .known import GUESSING_BITS, KnownNumber, NumberScope, diverges, of_value


def _limit_of(
    scope: NumberScope, tree: Node, index: str, problems: Mapping[str, Problem]
) -> Callable[[int], Limit]:
    """Return a function from a precision to the limit of a tree."""
    formula = Reader(Sequences(problems, helpers=scope.helpers), index).formula(tree)

    def at(bits: int) -> Limit:
        check_limit("expansion_digits", int(bits / 3.4), "the number of digits")
        found = limit_of(formula, bits, index)
        if found.ball is None or not is_real(formula):
            return found
        return found._replace(ball=found.ball.parent()(found.ball.real()))

    return cache(at)


def limit(
    scope: NumberScope, node: Node, tree: Node, problems: Mapping[str, Problem] | None = None
) -> KnownNumber:
    """Return the limit of a tree in its one free name, which is the value of ``node``."""
    (index,) = free_names(tree) or {node.value}
    at = _limit_of(scope, tree, index, problems or {})
    try:
        first = at(GUESSING_BITS - 64)
    except InputError as error:
        if str(error).startswith(("there is no limit", "the expression is undefined for")):
            raise diverges(node, f": {error}") from None
        raise
    if first.ball is None:
        raise diverges(node, f" to {'+' if first.infinity > 0 else '-'}Infinity")
    if first.exact is not None:
        return of_value(Value(first.exact))
    accuracy = first.ball.accuracy()
    return KnownNumber(
        lambda bits: (first if bits <= accuracy else at(bits)).ball, None, first.formula
    )


def is_past_harmonic(scope: NumberScope, term: Node, index: str) -> bool:
    """Whether n times the term is proved to have a nonzero limit, or an infinite one."""
    with suppress(InputError, NotProved):
        found = _limit_of(scope, product([name(index), term]), index, {})(53)
        return found.ball is None or bool(found.ball.is_nonzero())
    return False


def partial(scope: NumberScope, node: Node) -> Node:
    """Return the partial sums or products of a node, as a tree in a new name."""
    body, low, _ = node.children
    index = name(fresh_name("n", [node.value, *names_in(node), *scope.helpers]))
    return Node(node.kind, node.value, (body, low, added([index, low])), node.place)


def infinite_product(scope: NumberScope, node: Node) -> KnownNumber:
    """Return the limit of the partial products."""
    known = limit(scope, node, partial(scope, node))
    if known.exact is not None and known.exact == 0:
        scope.notes.append("a factor of the product is 0, or else it diverges to 0")
    return known


def finite_fraction(scope: NumberScope, node: Node) -> KnownNumber:
    """Return a finite continued fraction, from its last term up."""
    top, bottom, low, high = node.children
    indices, tail = range(scope.end(low), scope.end(high) + 1), ZERO
    check_limit("singular_index", indices.stop - indices.start, "the depth of the fraction")
    for k in reversed(indices):
        a, b = (substituted(side, {node.value: number(k)}) for side in (top, bottom))
        value = scope.value(Node("product", None, (a, inverse(added([b, tail]))), node.place))
        if not value.is_exact:
            raise node.error("a finite continued fraction needs algebraic terms; write it out")
        tail = Node("number", value.exact if value.exact in QQ else SR(value.exact))
    return of_value(scope.value(tail))


def infinite_fraction(scope: NumberScope, node: Node) -> KnownNumber:
    """Return the limit of the convergents (Lemma "Convergents")."""
    n, low = name(node.value), scope.end(node.children[2])
    # Near 0 the index keeps its meaning, so that an error names the term at fault.
    first = low if abs(low) < 100 else 2
    k = added([n, number(low - first)])
    a, b = (substituted(side, {node.value: k}) for side in node.children[:2])
    problems = {}
    for word, values in (("P", (1, 0)), ("Q", (0, 1))):
        own = fresh_name(word, scope.helpers)
        new, last, before = (unknown(own, added([n, number(-i)])) for i in range(3))
        equation = new, added([product([b, last]), product([a, before])])
        given = {own: {i: Value(QQ(value)) for i, value in enumerate(values, first - 2)}}
        problems[own] = definition_problem(
            Definition(
                "system",
                Names(own, n.value),
                equations=(equation,),
                offset=first - 2,
                valid_from=first,
                values=given,
                helpers=scope.helpers,
            )
        )
    top, bottom = (unknown(own, n) for own in problems)
    return limit(scope, node, product([top, inverse(bottom)]), problems)
