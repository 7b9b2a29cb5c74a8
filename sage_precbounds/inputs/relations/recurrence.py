"""The problem that a written recurrence states."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from math import inf
from typing import Any

from ..._sage import Polynomial
from ...equations.algebraic import exact_number
from ...equations.coefficients import over_common_denominator, silenced
from ...equations.problem import Forcing, Names, Problem, first_index
from ...equations.recurrence import Recurrence
from ...limits import check_limit
from ...numbers.values import Value
from ..text.constants import LONG_NUMBERS, Evaluator, Undefined
from ..text.hypergeometric import Kernel, annihilator, compose
from ..text.linear import FormReader
from ..text.ranges import read_index
from ..text.statements import Statements
from ..text.tree import Document, Node, Relation
from ..values import read_value
from .given import record


class _Equation:
    """A written recurrence, with its lowest shift ``low`` and its highest ``high``."""

    def __init__(self, tree: Node, variable: str) -> None:
        self.tree = tree
        self.reader = reader = FormReader(tree, variable, False)
        self.form = reader.read(tree)
        self.kernel = self._common_kernel()
        factors = {slot: f for (slot, _), f in self.form.terms.items() if slot is not None}
        self.low, self.high = min(reader.slots), max(factors)
        check_limit("order", self.high - self.low, "the order of the equation")
        check_limit("singular_index", abs(self.low), "the shift of the index")
        zero = reader.n.parent().zero()
        self.polynomials, self.denominator = over_common_denominator(
            [factors.get(slot, zero) for slot in range(self.low, self.high + 1)]
        )

    def _common_kernel(self) -> Kernel:
        """Return the factor, such as ``1/n!``, that all the coefficients share."""
        kernels = {kernel for slot, kernel in self.form.terms if slot is not None}
        if not kernels:
            raise self.tree.error(
                "the unknown cancels out, so the equation is zero or false; correct it"
            )
        if len(kernels) == 1:
            return kernels.pop()
        reader = self.reader
        culprit = next(
            factor
            for node in self.tree.walk()
            if node.kind == "product" and node.has_unknown
            for factor in node.children
            if not factor.has_unknown and reader.rational(reader.read(factor)) is None
        )
        raise culprit.error(
            f"this coefficient is not rational in {reader.variable}; only polynomials and their "
            "quotients may multiply the unknown"
        )

    def _shifted(self, polynomials: list[Polynomial]) -> Recurrence:
        shift = polynomials[0].parent().gen() - self.low
        return Recurrence.over(self.reader.field, [p(shift) for p in polynomials])

    def homogenized(self, offset: int, exempt: list[int]) -> tuple[Recurrence, Forcing | None]:
        """Return the left side and the right side, in the index of the lowest term.

        They do not apply to the terms whose indices are ``exempt``.
        See Lemma "Left multiple" in ``inhomogeneous.rst``.
        """
        reader, start = self.reader, offset - self.high
        early = range(start, int(max(reader.coefficients_since, start)))
        check_limit("degree", early.stop - start, "the number of undefined coefficients")
        skipped = [*reader.poles, *(index - self.high for index in exempt)]
        poles = sorted({*early, *(n for n in skipped if n >= start)})
        polynomials = silenced(self.polynomials, poles)
        recurrence = self._shifted(polynomials)
        terms = {
            kernel * self.kernel.inverse(): factor * self.denominator
            for (slot, kernel), factor in self.form.terms.items()
            if slot is None
        }
        if not terms and self.form.since <= reader.coefficients_since:
            return recurrence, None
        multiple = compose(annihilator(terms, reader.n), self.polynomials)
        scale = recurrence.coefficients[-1].leading_coefficient()
        scale *= polynomials[-1] // self.polynomials[-1] * self.denominator
        scale /= polynomials[-1].leading_coefficient()
        since = max(self.form.since, start, *(pole + 1 for pole in poles))
        right = _RightSide(self, scale, frozenset(poles))
        return recurrence, Forcing(right, self._shifted(multiple), int(since) + self.low)


@dataclass(frozen=True)
class _RightSide:
    """Evaluates the terms without the unknown as they are written, not in their closed form."""

    equation: _Equation
    scale: Polynomial
    poles: frozenset[int]

    def __call__(self, index: int) -> Any:
        equation, reader = self.equation, self.equation.reader
        n = index - equation.low
        if n in self.poles:
            return None
        try:
            value = Evaluator({reader.variable: n}, LONG_NUMBERS)(equation.tree)
        except Undefined:
            return None
        weight = reader.field.number(self.scale(n) / equation.kernel(n))
        return -weight * exact_number(value)


class _Rule:
    """A formula for some first terms, such as ``a(n) = n for n < 3``."""

    def __init__(self, relation: Relation, variable: str) -> None:
        term, self.formula = relation.sides
        reader = FormReader(term, variable, False)
        reader.read(term)
        self.variable, self.name, self.shift = variable, term.value[0], reader.slots.pop()
        found = relation.range
        assert found and found.high is not None
        self.low = -inf if found.low is None else found.low + self.shift
        self.high = found.high + self.shift

    def fill(self, values: dict[int, Value], start: int) -> None:
        """Record the terms of the rule from the index ``start`` on."""
        start = int(max(start, self.low))
        check_limit("singular_index", self.high - start, "the number of terms that a formula gives")
        for index in range(start, self.high + 1):
            number = Evaluator({self.variable: index - self.shift})(self.formula)
            record(values, index, read_value(number), f"{self.name}({index})")


def recurrence_problem(
    statements: Statements,
    document: Document,
    values: dict[int, Value] | None,
    offset: int | None,
    valid_from: int | None,
) -> Problem:
    """Build the problem. An ``offset`` of ``None`` is taken from the values."""
    variable = document.variable
    equation = _Equation(statements.difference, variable)
    order = equation.high - equation.low
    rules = [_Rule(relation, variable) for relation in statements.rules]
    known = dict(values or {})
    starts = [int(rule.low) for rule in rules if rule.low > -inf]
    endless = [rule for rule in rules if rule.low == -inf]
    if offset is None:
        offset = min([*known, *starts, *[0] * bool(endless)], default=0)
    for rule in rules:
        rule.fill(known, offset if rule in endless else int(rule.low))

    written = statements.equation.range
    bounds = [
        n + equation.low for n in (valid_from, written.low if written else None) if n is not None
    ]
    if not written and (endless or document.otherwise):
        bounds.append(next(index for index in count(offset) if index not in known) - order)
    if not written and rules:
        bounds.append(max(rule.high for rule in rules) + 1 - order)
    first = max(bounds, default=None)

    # A rule for all small indices also gives the terms that the recurrence needs before offset.
    earlier: dict[int, Value] = {}
    if first is not None and first < offset:
        for rule in endless:
            rule.fill(earlier, first)
        earlier = {index: value for index, value in earlier.items() if index < offset}
    is_covered = first is not None and len(earlier) == offset - first
    if earlier and first is not None:
        are_zero = all(value.is_exact and not value.exact for value in earlier.values())
        if not (is_covered and are_zero and first + order >= offset):
            known, offset = known | earlier, first

    exempt = []
    if document.otherwise and not written and first is not None:
        stated = [read_index(term.children[0]) for term, _ in statements.values]
        exempt = [index for index in stated if index >= first + order]
    recurrence, forcing = equation.homogenized(offset, exempt)
    if first is None or not is_covered:
        first = first_index(recurrence, offset, first)
    names = Names(
        statements.unknown, variable, "x" if "z" in (variable, statements.unknown) else "z"
    )
    return Problem(
        recurrence,
        known if rules else values,
        offset,
        first,
        names,
        -equation.low,
        forcing,
        reading=f"{statements.equation} for {variable} >= {first - equation.low}",
    )
