"""The problem that a written recurrence states."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from math import inf

from ...equations.initial import started_late
from ...equations.problem import Names, Problem, first_index
from ...numbers.values import Value
from ..forms.reader import FormReader
from ..text.document import Document
from ..text.statements import Statements
from ..values import check_indices
from .equation import Equation
from .given import Given, Rule
from .sums import SumEquation


def recurrence_problem(
    statements: Statements,
    document: Document,
    given: Given,
    offset: int | None,
    valid_from: int | None,
) -> Problem:
    """Build the problem. An ``offset`` of ``None`` is taken from the values."""
    variable, tree = document.variable, statements.difference
    equation: Equation | SumEquation
    if any(node.kind == "total" for node in tree.walk()):
        equation = SumEquation(tree, variable)
    else:
        reader = FormReader(tree, variable, False, transcendental=True)
        equation = Equation(tree, reader, reader.read(tree))
    order = equation.high - equation.low
    rules = [Rule(relation, variable) for relation in statements.rules]
    known = dict(given.values)
    starts = [int(rule.low) for rule in rules if rule.low > -inf]
    endless = [rule for rule in rules if rule.low == -inf]
    written = statements.equation.range
    if offset is None and not (known or rules or order) and written and written.low is not None:
        offset = max(written.low + equation.low, 0)  # a formula starts with its range
    if offset is None:
        offset = min([*known, *starts, *[0] * bool(endless)], default=0)
    for rule in rules:
        rule.fill(known, offset if rule in endless else int(rule.low))

    bounds = [
        n + equation.low for n in (valid_from, written.low if written else None) if n is not None
    ]
    if not written and (endless or document.otherwise):
        bounds.append(next(index for index in count(offset) if index not in known) - order)
    if not written and rules:
        bounds.append(max(rule.high for rule in rules) + 1 - order)
    first = max(bounds, default=None)
    is_stated = first is not None
    is_plain = isinstance(equation, Equation) and all(s is not None for s, _ in equation.form.terms)
    if not is_plain or (first is not None and first < offset):
        check_indices(offset, first, *known)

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

    names = Names(
        statements.unknown, variable, "x" if "z" in (variable, statements.unknown) else "z"
    )
    if isinstance(equation, SumEquation):
        stated = None if first is None else first - equation.low
        problem, start = equation.problem(names, known, offset, stated)
    else:
        exempt = []
        if document.otherwise and not written and first is not None:
            exempt = [index for index in given.stated if index >= first + order]
        recurrence, forcing = equation.homogenized(offset, exempt)
        if first is None or not is_covered:
            first = first_index(recurrence, offset, first)
        values = known if known or rules else None
        problem = Problem(recurrence, values, offset, first, names, -equation.low, forcing)
        problem = problem if is_stated else started_late(problem)
        start = problem.valid_from - equation.low
    reading = f"{document.written or statements.equation} for {variable} >= {start}"
    relation = None if document.written else statements.sides
    return replace(problem, reading=reading, relation=relation)
