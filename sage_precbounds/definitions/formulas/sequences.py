"""The pieces of sums, products and terms of other sequences, and the recurrence of a tree."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..._sage import ZZ, Rational
from ...formulas.building import name as name_node
from ...formulas.building import number, unknown
from ...formulas.tree import Node
from ..closure import Annihilator
from ..definition import Derived
from . import factorials, named, rounding
from .arithmetic import Number, UndefinedTerm, is_rational, plain
from .cases import Cases, FormulaScope, below, plainly_linear
from .cells import INDEX, Cell, Linear, denominator_of
from .evaluation import FormulaValues, no_recurrence
from .products import multiplied
from .terms import KnownSequence
from .transcendental import over_pi
from .trees import free_names, infinite_side, substituted
from .wedges import Summation
from .writing import Piece

#: A range of so many constant indices is written out.
_WRITTEN_OUT = 64
_RULES: dict[Any, Any] = {**factorials.RULES, **rounding.RULES}
_PLAIN = ("factorial", "gamma", *_RULES)


def _key(node: Node) -> Hashable:
    """Return what is equal for two trees only if they are written alike."""
    is_plain = node.kind != "number" or isinstance(node.value, Rational)
    return node.kind, node.value if is_plain else id(node.value), tuple(map(_key, node.children))


def _lowered(found: Annihilator, value: Callable[[int], Number], least: int) -> Annihilator:
    """Check a recurrence on the terms before its start, as far down as it holds."""
    since, coefficients = found.since, found.recurrence.coefficients
    with suppress(UndefinedTerm):
        while since > least:
            row = [p(ZZ(since - 1)) for p in coefficients]
            terms = [value(since - 1 + k) for k in range(len(row))]
            if not (row[0] and row[-1]) or sum(x * p for p, x in zip(row, terms, strict=True)):
                break
            since -= 1
    return Annihilator(found.recurrence, since)


class Unfolding(Cases):
    """The rules for the rest of a formula. ``known`` keeps the sequences met, by their trees."""

    def __init__(self, summation: Summation, known: dict[Hashable, Any]) -> None:
        super().__init__(summation)
        self._known = known

    def annihilator(
        self, node: Node, index: str, evaluation: FormulaValues, name: str
    ) -> Annihilator:
        """Return the annihilator of a tree in one index, which the proof calls ``name``."""
        summation = self.summation
        cell = Cell({INDEX.slopes: -summation.since}, {})
        pieces = self.pieces(node, cell, FormulaScope({index: INDEX}, evaluation, opens=True))
        self.check_unambiguous(pieces)
        found, closed = summation.annihilator(pieces)
        summation.proof.concluded(name, closed, summation.since, found)
        return found

    def shared(
        self, node: Node, scope: FormulaScope, make: Callable[[], Sequence[KnownSequence]]
    ) -> Any:
        key = _key(node), scope.evaluation
        if key not in self._known:
            self._known[key] = make(), node  # the tree is kept, as its key holds addresses
        return self._known[key][0]

    def has_sum(self, node: Node) -> bool:
        return any(
            part.kind in ("total", "multiplied", "unknown", "coefficient")
            or (part.kind == "call" and part.value not in _PLAIN)
            or (part.kind == "number" and not isinstance(part.value, Rational))
            for part in node.walk()
        )

    def named_part(
        self, node: Node, cell: Cell, scope: FormulaScope, inverted: bool
    ) -> list[Piece]:
        function = node.value if node.kind == "call" else None
        if function in ("factorial", "gamma"):
            return factorials.factorial(self, node, cell, scope, -1 if inverted else 1)
        if function in _RULES:
            return list(_RULES[function](self, node, cell, scope))
        if node.kind in ("total", "multiplied") and (written := self._written_out(node, scope)):
            return self.pieces(written, cell, scope._replace(opens=False))
        if node.kind == "total":
            return self._total(node, cell, scope)
        if node.kind == "multiplied":
            return list(multiplied(self, node, cell, scope))
        if node.kind == "unknown":
            return list(self._helper(node, cell, scope))
        if node.kind == "coefficient":
            return self._coefficient(node, cell, scope)
        if function == "hypergeometric":
            return self._alone(node, cell, scope) or list(self._hypergeometric(node, cell, scope))
        if function in ("sin", "cos"):
            return list(self._wave(node, cell, scope))
        if function not in (*named.POLYNOMIALS, "fibonacci", "lucas", "harmonic_number"):
            what = function or "this"
            raise no_recurrence(node, f"{what} is not among the P-recursive parts of a formula")
        result = []
        for whole, x in self.integer(node.children[0], cell, scope):
            if function not in ("fibonacci", "lucas"):
                self.forbid(self.parts(whole, below(x)), node, scope, "its index is negative")
            for part in [whole] if function in ("fibonacci", "lucas") else self.parts(whole, x):
                if function in named.POLYNOMIALS:
                    degree = named.fresh("_degree", [node])
                    inside = scope._replace(forms={**scope.forms, degree.value: x})
                    whole_call = Node("call", function, (degree, *node.children[1:]), node.place)
                    result += self._alone(whole_call, part, inside) or self.pieces(
                        named.polynomial_sum(node, degree), part, inside
                    )
                else:
                    result += self.occurrence(named.numbers_named(function), x, part, node, scope)
        return result

    # Sums

    def _written_out(self, node: Node, scope: FormulaScope) -> Node | None:
        """Return a sum or a product over a few constant indices, term by term."""
        if any(map(infinite_side, node.children[1:])):
            return None
        low, high = (self.constant(end, scope) for end in node.children[1:])
        if type(low) is not int or type(high) is not int or high - low >= _WRITTEN_OUT:
            return None
        body, index = node.children[0], node.value
        parts = [substituted(body, {index: named.plus(k)}) for k in range(low, high + 1)]
        return named.plus(0, *parts) if node.kind == "total" else named.times(1, *parts)

    def _total(self, node: Node, cell: Cell, scope: FormulaScope) -> list[Piece]:
        if pieces := self._alone(node, cell, scope):
            return pieces
        body, *ends = node.children
        if body.kind == "product" and len(free_names(node)) > 1:
            inside = [factor for factor in body.children if node.value in free_names(factor)]
            outside = [factor for factor in body.children if factor not in inside]
            rest = Node("total", node.value, (named.times(1, *inside), *ends), node.place)
            if len(free_names(rest)) <= 1:
                # A factor that is taken out may be undefined where the range is empty.
                with suppress(UndefinedTerm):
                    return self.pieces(named.times(*outside, rest), cell, scope)
        return self._opened(node, cell, scope)

    def _opened(self, node: Node, cell: Cell, scope: FormulaScope) -> list[Piece]:
        """Make the index of a sum one more variable of the cell."""
        result = [Piece(cell, [])]
        for part, k in self._range(node, cell._replace(opened=cell.opened + 1), scope):
            pieces = self.pieces(node.children[0], part, scope.with_form(node.value, k))
            result += [piece for piece in pieces if piece.terms]
        return result

    def _range(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[tuple[Cell, Linear]]:
        wider, k = cell.extended(node.value)
        for part in self._reaching(node.children[1], -1, k.times(-1), wider, scope):
            yield from ((new, k) for new in self._reaching(node.children[2], 1, k, part, scope))

    def _reaching(
        self, end: Node, sign: int, x: Linear, cell: Cell, scope: FormulaScope
    ) -> list[Cell]:
        """Return the cells on which ``sign*end >= x``, for a form with integer coefficients.

        A floor needs no variable of its own here, so that the index is not split into classes.
        """
        function = end.value if end.kind == "call" else None
        if side := infinite_side(end):
            return [cell] * (side == sign)
        if end.kind == "negative":
            return self._reaching(end.children[0], -sign, x, cell, scope)
        if end.kind == "sum":
            rest, moved = [], x
            for child in end.children:
                form = plainly_linear(child, scope)
                if form is not None and denominator_of([*form.slopes, form.constant]) == 1:
                    moved = moved.plus(form, -sign)
                else:
                    rest.append(child)
            if len(rest) == 1:
                return self._reaching(rest[0], sign, moved, cell, scope)
        if function in (("floor", "min") if sign > 0 else ("ceil", "max")):
            cells = [cell]
            for child in end.children:
                cells = [new for old in cells for new in self._reaching(child, sign, x, old, scope)]
            return cells
        is_rounded, result = function in ("floor", "ceil"), []
        for part, form in self.linear(end.children[0] if is_rounded else end, cell, scope):
            gap = form.times(sign).plus(x, -1)
            step = denominator_of([*gap.slopes, gap.constant])
            result += self.parts(part, gap.times(step).plus((step - 1) * is_rounded))
        return result

    def _one_variable(
        self, node: Node, cell: Cell, scope: FormulaScope
    ) -> tuple[Node, Linear, int] | None:
        """Return a tree with one variable in the index, with the form and a bound of that one."""
        names = [*free_names(node)]
        if len(names) != 1 or names[0] not in scope.forms:
            return None
        form, index = scope.forms[names[0]], self.summation.proof.index
        least = cell.least(form) if form.is_integral else None
        tree = substituted(node, {names[0]: name_node(index)})
        return None if least is None else (tree, form, least)

    def _alone(self, node: Node, cell: Cell, scope: FormulaScope) -> list[Piece]:
        """Return the pieces of a sum in one variable, derived on its own; else no piece."""
        if scope.opens or not (found := self._one_variable(node, cell, scope)):
            return []
        (tree, form, least), proof = found, self.summation.proof

        def value(m: int) -> Number:
            return scope.evaluation.function(tree)({proof.index: m})

        def derived() -> list[KnownSequence]:
            name = proof.defined(tree)
            inner = Unfolding(Summation(least, self.effort, proof), self._known)
            try:
                found = inner.annihilator(tree, proof.index, scope.evaluation, name)
            except UndefinedTerm:  # perhaps not where it is needed; taking it apart will tell
                return []
            return [KnownSequence(_lowered(found, value, least), value, lambda m: unknown(name, m))]

        return self.occurrence(self.shared(tree, scope, derived), form, cell, node, scope)

    def _hypergeometric(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
        """The series ends with the greatest upper parameter among the integers up to 0."""
        upper, *others = node.children
        letters = [named.fresh(f"_a{i}", [node]) for i in range(len(upper.children))]
        tree = Node("call", node.value, (Node("list", None, tuple(letters)), *others), node.place)
        cases: list[tuple[Cell, list[Linear], int | None]] = [(cell, [], None)]
        for i, parameter in enumerate(upper.children):
            old, cases = cases, []
            for before, forms, last in old:
                for part, a in self.integral(parameter, before, scope):
                    choices = [([a.plus(-1)], last), ([below(a, 1)], i)]
                    if last is not None:
                        gap = a.plus(forms[last], -1)
                        choices[1:] = [([below(a, 1), gap], i), ([below(gap)], last)]
                    for walls, end in choices if a.is_integral else [([], last)]:
                        cases += [(new, [*forms, a], end) for new in self.parts(part, *walls)]
        for part, forms, last in cases:
            if last is None:
                self.forbid([part], node, scope, "the hypergeometric series does not terminate")
                continue
            values = {letter.value: form for letter, form in zip(letters, forms, strict=True)}
            inside = FormulaScope({**scope.forms, **values}, scope.evaluation)
            yield from self._opened(named.hypergeometric_sum(tree, letters[last]), part, inside)

    # Other sequences

    def _helper(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
        helper = scope.evaluation.helper(node)
        definition, first = helper.definition, helper.first_index(None)
        is_inlined = definition.kind == "formula"
        start = definition.valid_from if is_inlined else None

        def derived() -> list[KnownSequence]:
            found = helper.derived or scope.evaluation.others().derive(definition)
            return [self._adopted(found, node, helper.term, node.value[0])]

        for whole, x in self.integer(node.children[0], cell, scope):
            if first is not None:
                cause = f"{node.value[0]} starts at the index {first}"
                self.forbid(self.parts(whole, below(x, first)), node, scope, cause)
            for part in [whole] if first is None else self.parts(whole, x.plus(-first)):
                if not is_inlined:
                    sides = self.shared(Node("unknown", node.value), scope, derived)
                    yield from self.occurrence(sides, x, part, node, scope)
                    continue
                if start is not None:
                    yield from self.head(helper.term, x, start, part, node, scope)
                inside = FormulaScope({definition.names.index: x}, helper, scope.opens)
                assert definition.expression is not None
                for tail in [part] if start is None else self.parts(part, x.plus(-start)):
                    yield from self.pieces(definition.expression, tail, inside)

    def _adopted(
        self, found: Derived, node: Node, value: Callable[[int], Number], name: str
    ) -> KnownSequence:
        """Return a sequence that another kind of definition gives."""
        if not found.recurrence.field.is_rational:
            raise no_recurrence(node, "the recurrence of this sequence has irrational coefficients")
        annihilator = Annihilator.of(found.recurrence, max(found.valid_from, found.offset))
        self.summation.proof.adopted(name, found)
        return KnownSequence(annihilator, value, lambda m: unknown(name, m))

    def _coefficient(self, node: Node, cell: Cell, scope: FormulaScope) -> list[Piece]:
        if not (found := self._one_variable(node, cell, scope)):
            raise no_recurrence(node, "a coefficient may depend on one index only")
        (tree, form, least), proof, evaluation = found, self.summation.proof, scope.evaluation

        def value(m: int) -> Number:
            return evaluation.function(tree)({proof.index: m})

        def derived() -> list[KnownSequence]:
            name, whole = proof.defined(tree), evaluation.definition
            names = replace(whole.names, sequence=name, index=proof.index)
            own = replace(whole, names=names, expression=tree, offset=least, values={})
            found = evaluation.others().derive_coefficient(tree, replace(own, valid_from=None))
            return [self._adopted(found, node, value, name)]

        return self.occurrence(self.shared(tree, scope, derived), form, cell, node, scope)

    def _wave(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[Piece]:
        def in_turns(part: Node) -> Node | None:
            if part.kind == "number":
                turns = plain(over_pi(self.constant(part, scope)))
                return number(turns) if turns and is_rational(turns) else None
            if part.kind not in ("sum", "negative", "product"):
                return None
            images = [in_turns(child) for child in part.children]
            if sum(map(bool, images)) != (1 if part.kind == "product" else len(images)):
                return None
            pairs = zip(images, part.children, strict=True)
            return Node(part.kind, None, tuple(new or old for new, old in pairs), part.place)

        if (turns := in_turns(node.children[0])) is None:
            raise no_recurrence(node, "its argument must be pi times a linear function")
        for part, x in self.linear(turns, cell, scope):
            step = denominator_of(x.slopes)
            self.effort.spend(step**2)
            key = Node("call", node.value, (number(step), number(x.constant)))
            sides = self.shared(key, scope, partial(named.waves, node.value, step, x.constant))
            whole = Linear(tuple(plain(a * step) for a in x.slopes))
            yield from self.occurrence(sides, whole, part, node, scope)
