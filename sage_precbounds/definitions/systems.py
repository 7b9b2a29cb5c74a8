"""Sequences that some equations define together (Lemma "Uncoupling" in generating.rst)."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from .._sage import QQ, ZZ, Polynomial, PolynomialRing
from ..equations.coefficients import over_common_denominator
from ..equations.recurrence import Recurrence
from ..errors import InputError
from ..formulas.building import ZERO, added, name, product, relation
from ..formulas.converting import factored, shifted
from ..formulas.tree import Node
from ..limits import check_limit
from ..numbers.fields import RATIONALS
from .convolutions import derive_convolutions
from .definition import Definition, Derived, ProofStep
from .dependence import first_dependence
from .finishing import GUARD
from .formulas.evaluation import Outside
from .formulas.trees import free_names, substituted
from .shapes import affine, factors, rational_function
from .tables import Table

#: The coefficient of each term of a sequence, by its name and its shift.
Row = dict[tuple[Hashable, int], Any]


class _NotLinear(Exception):
    """The equation is not linear with rational coefficients."""


@dataclass
class _Row:
    """A linear equation with polynomial coefficients, which holds from ``since`` on."""

    coefficients: Row
    since: int

    def at(self, shift: int) -> Row:
        return {
            (w, k + shift): p(p.parent().gen() + shift) for (w, k), p in self.coefficients.items()
        }


class SystemOfSequences:
    """The sequence of a definition of kind ``system``."""

    def __init__(self, definition: Definition, outside: Outside) -> None:
        self._definition, self._outside = definition, outside
        self._table = Table(definition, outside)
        self._index, self._ring = definition.names.index, PolynomialRing(QQ, "n")
        self._rows: list[_Row] = []
        self._added: list[ProofStep] = []

    def terms(self, start: int, stop: int) -> list[Any]:
        """Return some terms, solved for one by one."""
        return [self._table.term(self._definition.names.sequence, n) for n in range(start, stop)]

    def needs_values(self) -> bool:
        """Whether the equations leave one of the first terms open."""
        word, offset = self._definition.names.sequence, self._table.offset
        return any(self._table.missing(word, n) for n in range(offset, offset + GUARD))

    def derived(self) -> Derived:
        """Return a recurrence, without terms."""
        try:
            for difference, since in zip(self._table.differences, self._table.starts, strict=True):
                self._add(*self._linear(difference, since), since)
        except _NotLinear:
            derived = derive_convolutions(self._table, self._definition, self._outside)
        else:
            derived = self._uncoupled()
        self._table.meet_poles()
        return derived

    def _add(self, row: Row, rest: Node, since: int) -> None:
        """Add an equation, in which the part without unknowns becomes one more unknown."""
        if rest is not ZERO:
            names = self._definition.names
            formula = Definition(
                "formula", names, rest, offset=since, helpers=self._definition.helpers
            )
            derived = self._outside.derive(formula)
            if not derived.recurrence.field.is_rational:
                raise rest.error(
                    "no recurrence was found: a system must have rational coefficients"
                )
            own = enumerate(derived.recurrence.coefficients)
            self._rows.append(
                _Row(
                    {(rest, k): self._ring(p.list()) for k, p in own if p},
                    derived.valid_from,
                )
            )
            self._added.append(
                ProofStep("The sequence {} joins the unknowns, with its own recurrence.", (rest,))
            )
            row = row | {(rest, 0): self._ring.fraction_field().one()}
        if row := {key: entry for key, entry in row.items() if entry}:
            polynomials, denominator = over_common_denominator(list(row.values()))
            since = max([since, *(pole + 1 for pole in RATIONALS.integer_roots(denominator))])
            self._rows.append(_Row(dict(zip(row, polynomials, strict=True)), since))

    def _linear(self, node: Node, since: int) -> tuple[Row, Node]:
        """Split a tree into a linear form in the unknowns, and the rest."""
        field = self._ring.fraction_field()
        if not self._table.holds_member(node):
            return {}, ZERO if affine(node) in ({}, {"": 0}) else node
        if node.kind == "unknown":
            return {(node.value[0], self._shift(node.children[0])): field.one()}, ZERO
        if node.kind == "total":
            return self._partial_sum(node, since), ZERO
        if node.kind == "sum":
            rows, rests = zip(*(self._linear(child, since) for child in node.children), strict=True)
            return {k: sum(row.get(k, 0) for row in rows) for row in rows for k in row}, added(
                rests
            )
        every = list(factors(node))
        others = [factor for factor in every if not self._table.holds_member(factor)]
        weight = rational_function(product(others), {self._index: field.gen()}, field.one())
        if (
            node.kind not in ("product", "negative")
            or len(every) - len(others) > 1
            or weight is None
        ):
            raise _NotLinear
        row, rest = self._linear(next(f for f in every if f not in others), since)
        return {key: weight * entry for key, entry in row.items()}, product([*others, rest])

    def _shift(self, index: Node) -> int:
        form = affine(index) or {}
        if {*form} - {""} != {self._index} or form[self._index] != 1 or form.get("", 0) not in ZZ:
            raise _NotLinear
        check_limit("order", abs(int(form.get("", 0))), "the shift of an unknown")
        return int(form.get("", 0))

    def _partial_sum(self, node: Node, since: int) -> Row:
        """Let a sum from a fixed index to n + h be one more unknown."""
        summand, low, high = node.children
        first = affine(low)
        if self._index in free_names(summand) or first is None or {*first} - {""}:
            raise _NotLinear
        since = max(since + 1, int(QQ(first.get("", 0)).ceil()) - self._shift(high))
        row, rest = self._linear(substituted(summand, {node.value: high}), since)
        one = self._ring.fraction_field().one()
        self._add(row | {(node, 0): -one, (node, -1): one}, rest, since)
        self._added.append(
            ProofStep("The sum {} joins the unknowns, with its difference.", (node,))
        )
        return {(node, 0): one}

    def _uncoupled(self) -> Derived:
        """Combine shifts of the equations so that only the sequence in question is left."""
        target = self._definition.names.sequence
        kept: list[tuple[int, int, Row]] = []
        shifts = [[k for _, k in row.coefficients] for row in self._rows]
        reach = len(shifts) * (max(map(max, shifts), default=0) - min(map(min, shifts), default=0))
        for shift in range(reach + 1):
            check_limit(
                "derivation_work", len(kept) ** 3 // 30, "the work of uncoupling the system"
            )
            kept += [(j, shift, row.at(shift)) for j, row in enumerate(self._rows)]
            while weights := first_dependence(
                ({key: p for key, p in row.items() if key[0] != target} for *_, row in kept),
                self._ring,
            ):
                total: dict[int, Polynomial] = {}
                for weight, (*_, row) in zip(weights, kept, strict=False):
                    for (word, k), p in row.items():
                        total[k] = total.get(k, 0) + weight * p * int(word == target)
                if any(total.values()):
                    return self._result(
                        total, [(w, j, k) for w, (j, k, _) in zip(weights, kept, strict=False) if w]
                    )
                del kept[len(weights) - 1]
        raise InputError(f"the equations do not determine {target}; add one for each unknown")

    def _result(
        self, total: dict[int, Polynomial], used: list[tuple[Polynomial, int, int]]
    ) -> Derived:
        low, high = min(k for k in total if total[k]), max(total)
        n, offset = self._ring.gen(), self._table.offset
        polynomials = [self._ring(total.get(k, 0))(n - low) for k in range(low, high + 1)]
        since = max(offset, max(row.since for row in self._rows) + low)
        steps = list(self._added)
        for j, row in enumerate(self._rows):
            side = added(
                product([factored(p, name(self._index)), self._term(word, k)])
                for (word, k), p in row.coefficients.items()
            )
            statement = relation(self._term(f"E{j + 1}", 0), "=", side, "=", ZERO)
            steps.append(
                ProofStep("{} for {}.", (statement, relation(name(self._index), ">=", row.since)))
            )
        combined = added(
            product([factored(w, name(self._index)), self._term(f"E{j + 1}", k)])
            for w, j, k in used
        )
        steps.append(
            ProofStep("The other unknowns cancel in {}, which leaves a recurrence.", (combined,))
        )
        return Derived(Recurrence.over(RATIONALS, polynomials), since, offset, (), tuple(steps))

    def _term(self, word: Hashable, shift: int) -> Node:
        index = shifted(self._index, shift)
        if isinstance(word, Node):
            return substituted(word, {self._index: index})
        return Node("unknown", (word, 0), (index,))
