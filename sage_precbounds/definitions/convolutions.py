"""Convolution recurrences, as algebraic equations (Lemma "Convolutions" in generating.rst)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from .._sage import QQ, ZZ
from ..equations.initial import solve
from ..equations.problem import Names
from ..errors import InputError
from ..formulas.building import ZERO, product
from ..formulas.tree import Node
from ..limits import check_limit
from ..reduction.algebraic import algebraic_series
from .definition import Definition, Derived, ProofStep
from .finishing import derived_problem
from .formulas.evaluation import Outside
from .formulas.trees import free_names, substituted
from .functions.algebra import Functions
from .functions.branches import CurveBranch, heads
from .functions.expansion import SeriesExpander
from .functions.factoring import CURVES, irreducible_factors
from .functions.generating import function_name, of_germ, without_first_terms
from .functions.germs import Germ, X, combination, constant
from .functions.solving import Solver
from .shapes import affine, factors, rational_function, signed_terms
from .tables import Table


def derive_convolutions(table: Table, definition: Definition, outside: Outside) -> Derived:
    """Return a recurrence, without terms, for the first sequence of a system."""
    names, reader = definition.names, _Series(table, definition, outside)
    if min(table.firsts.values()) < 0:
        raise InputError("a sequence with convolutions must start at an index that is at least 0")
    if not all(value.exact in QQ for some in definition.values.values() for value in some.values()):
        raise InputError("no recurrence was found: with convolutions, the values must be rational")
    pairs = zip(table.differences, table.starts, strict=True)
    equations = [(reader.of(tree, names.index, start), constant(0)) for tree, start in pairs]
    words = list(dict.fromkeys([names.sequence, *table.firsts]))
    functions, offset = Functions(SeriesExpander()), table.firsts[names.sequence]
    solver = Solver(functions, equations, [Germ("unknown", word) for word in words])
    germ = _with_terms(
        solver.branches(0),
        functions.expander,
        0,
        lambda n: table.term(words[0], n) if n >= offset else 0,
    )
    derived = of_germ(functions, germ, table.offset, function_name(definition), names)
    derived = without_first_terms(derived, functions.expander.values(germ, 0, table.offset))
    opening = ProofStep("A convolution is a coefficient in a product of generating series.")
    closing = ProofStep("Comparing coefficients gives a recurrence.")
    return replace(derived, steps=(opening, *derived.steps, closing))


def _with_terms(
    branches: list[Germ], expander: SeriesExpander, start: int, term: Callable[[int], Any]
) -> Germ:
    """Return the branch with some terms from ``start`` on, which is known to be in the list."""
    stop = start + 1
    while len(branches) > 1:
        terms = list(map(term, range(start, stop := 2 * stop)))
        branches = [b for b in branches if expander.coefficients(b, start, stop, True) == terms]
    return branches[0]


def _refusal(node: Node) -> InputError:
    return node.error(
        "no recurrence was found: the equations are not linear with rational coefficients, and "
        "this is no convolution with constant ones; such a sequence is seldom P-recursive"
    )


def _all_factors(node: Node) -> Iterator[Node]:
    """Yield the factors of a product, and those that do not depend on the index of a sum in it."""
    for factor in factors(node):
        if factor.kind != "total":
            yield factor
            continue
        every = list(_all_factors(factor.children[0]))
        inside = [inner for inner in every if factor.value in free_names(inner)]
        yield from (inner for inner in every if inner not in inside)
        yield Node("total", factor.value, (product(inside), *factor.children[1:]), factor.place)


def _in_difference(node: Node, n: str, k: str) -> bool:
    """Whether a tree depends on n and k only through n - k."""
    if (form := affine(node)) is not None:
        return form.get(n, 0) + form.get(k, 0) == 0
    return all(_in_difference(c, n, k) for c in node.children)


class _Series:
    """The generating series of trees, in terms of those of the members of a system."""

    def __init__(self, table: Table, definition: Definition, outside: Outside) -> None:
        self._table, self._definition, self._outside = table, definition, outside

    def _head(self, node: Node, index: str, start: int, stop: int) -> Germ:
        check_limit("degree", max(abs(start), abs(stop)), "an index in a convolution")
        values = [self._table.value(node, {index: n}) for n in range(start, stop)]
        return combination(values, X) * X**start

    def _shift(self, node: Node, index: str, whole: Node) -> int:
        """Return h for a tree ``index + h``, or for a tree h if the index is empty."""
        form = affine(node)
        shift = form.pop("", 0) if form is not None else None
        if form != ({index: 1} if index else {}) or shift not in ZZ:
            raise _refusal(whole)
        return int(shift or 0)

    def of(self, node: Node, index: str, start: int) -> Germ:
        """Return the sum of the ``node(n) * x^n`` for n from ``start`` on."""
        if not self._table.holds_member(node):
            return self._known(node, index, start)
        if node.kind in ("sum", "negative"):
            terms = (self.of(term, index, start) * sign for sign, term in signed_terms(node))
            return Germ("sum", None, *terms)
        if node.kind == "unknown":
            word, shift = node.value[0], self._shift(node.children[0], index, node)
            first = self._table.firsts[word] - shift
            self._table.value(node, {index: start})
            return Germ("unknown", word) * X**-shift - self._head(node, index, first, start)
        if node.kind == "total":
            return self._convolution(node, index, start)
        every = list(factors(node))
        varying = [factor for factor in every if free_names(factor)]
        if node.kind != "product" or len(varying) != 1:
            raise _refusal(node)
        weight = self._table.value(product(f for f in every if f not in varying), {})
        if weight not in QQ:
            raise _refusal(node)
        return self.of(varying[0], index, start) * weight

    def _convolution(self, node: Node, n: str, start: int) -> Germ:
        k, (summand, low, high) = node.value, node.children
        first, reach, terms = self._shift(low, "", node), self._shift(high, n, node), []
        for sign, term in signed_terms(summand):
            every = list(_all_factors(term))
            late = [factor for factor in every if n in free_names(factor)]
            if k == n or not all(_in_difference(factor, n, k) for factor in late):
                raise _refusal(node)
            left = self.of(product(f for f in every if f not in late), k, first)
            terms.append(left * self.of(substituted(product(late), {k: ZERO}), n, -reach) * sign)
        return Germ("sum", None, *terms) - self._head(node, n, first - reach, start)

    def _known(self, node: Node, index: str, start: int) -> Germ:
        """Return the series of a sequence that holds no member, which must be algebraic."""
        field, x = QQ["n"].fraction_field(), QQ["x"].gen()
        function: Any = rational_function(node, {index: field.gen()}, field.one())
        if function is not None and function.denominator().degree() == 0:
            denominator, since = (1 - x) ** (function.numerator().degree() + 1), start
        else:
            names, helpers = replace(self._definition.names, index=index), self._definition.helpers
            derived = self._outside.derive(
                Definition("formula", names, node, offset=start, helpers=helpers)
            )
            if not derived.recurrence.field.is_rational or not all(t in QQ for t in derived.terms):
                raise _refusal(node)
            if derived.recurrence.degree:
                return self._algebraic(node, index, derived)
            denominator = x.parent()([p[0] for p in reversed(derived.recurrence.coefficients)])
            since = derived.valid_from
        stop = since + denominator.degree()
        values = [self._table.value(node, {index: n}) for n in range(start, stop)]
        top = (x.parent()(values) * denominator).truncate(stop - start)
        return combination(top.list(), X) * X**start * combination(denominator.list(), X) ** -1

    def _algebraic(self, node: Node, index: str, derived: Derived) -> Germ:
        """Prove an equation for a series, which has the terms of the sequence from its start."""
        sequence, expander = solve(derived_problem(derived, Names())), SeriesExpander()
        if sequence.ends_in_zeros:
            return self._head(node, index, derived.offset, sequence.anchor)
        if (found := algebraic_series(sequence)) is None or found.kappa:
            raise _refusal(node)
        branches = [
            Germ("branch", CurveBranch(curve, head), X)
            for curve in irreducible_factors(CURVES([row.list() for row in found.curve]))
            for head in filter(None, heads(curve, QQ))
        ]
        first, skipped = found.first, max(derived.offset - found.first, 0)
        germ = _with_terms(branches, expander, skipped, lambda k: QQ(sequence[first + k]))
        early = combination(expander.coefficients(germ, 0, skipped, True), X)
        return self._head(node, index, derived.offset, first) + (germ - early) * X**first
