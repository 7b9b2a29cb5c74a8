"""The statements and the values of a text, each given to the name that it defines."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ...errors import InputError, InputTypeError
from ...formulas.building import relation, words
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.values import Value
from ..relations.given import Rule, record
from ..text.clauses import parse_expression
from ..text.document import Relation
from ..text.ranges import read_index
from ..text.roles import Roles
from ..text.symbolic import is_symbolic, to_tree
from ..values import read_value, read_values, tree_value
from .classes import join_classes
from .statements import SERIES_VARIABLES, Equality, Stated

_ADVICE = {
    "H": "harmonic(n)",
    "F": "Fibonacci(n)",
    "L": "Lucas(n)",
    "C": "Catalan(n)",
    "P": "LegendreP(n, x)",
}


def _shown(statement: Equality) -> Node:
    """Return a statement with its range, as a formula."""
    equality, found = relation(statement.sides[0], "=", statement.sides[1]), statement.range
    if statement.shown or not found:
        return statement.shown or equality
    index = Node("name", statement.variable)
    if found.high is None:
        return words("{}  for {}", equality, relation(index, ">=", found.low))
    low = () if found.low is None else (found.low, "<=")
    return words("{}  for {}", equality, relation(*low, index, "<=", found.high))


def expand_abbreviations(stated: Stated) -> None:
    """Replace the names of series, of constants, and of formulas in several variables."""
    check_limit("order", len(stated.statements), "the number of equations")
    for _ in range(len(stated.statements)):
        heads = [s.sides[0].value for s in stated.statements if s.sides[0].kind == "unknown"]
        heads += [term.value for term, _ in stated.values]
        for statement in stated.statements:
            left, right = statement.sides
            if not statement.is_explicit or statement.range or heads.count(left.value) > 1:
                continue
            name, parameters = left.value[0], [p.value for p in left.children if p.kind == "name"]
            is_short = name in stated.abbreviations or statement.variable in SERIES_VARIABLES
            is_plain = len({*parameters}) == len(left.children)
            if name != stated.subject and is_plain and (is_short or parameters[1:]):
                _check_parameters(right, parameters)
                if sum(t.value == left.value for s in stated.statements for t in s.terms) < 2:
                    raise left.error(f"{name} is defined, but is not used; remove it")
                stated.expand(left, right)
                break
        else:
            break


def _check_parameters(tree: Node, variables: list[str]) -> None:
    for node in tree.walk():
        if node.kind == "name" and node.value not in variables:
            raise node.error(f"unknown parameter {node.value}; substitute a number for it")


class Owners:
    """``own`` has the one statement of each name, with its range, and ``values`` its terms."""

    def __init__(self, stated: Stated, offset: int | None = None) -> None:
        join_classes(stated)
        expand_abbreviations(stated)
        self.stated, self.offset = stated, offset
        self.values: dict[str, dict[int, Value]] = {}
        self.own: dict[str, Equality] = {}
        #: The first index past the values that the text itself gives.
        self.past: dict[str, int] = {}
        self.has_rules: set[str] = set()
        #: The values and the rules, as they were understood.
        self.written = [relation(term, "=", value) for term, value in stated.values]
        for term, constant in stated.values:
            self._record(term, tree_value(constant))
        for statement in self._ranged():
            self._assign(statement)
        for name, values in self.values.items():
            self.past[name] = next(k for k in count(min(values, default=0)) if k not in values)
        terms = [term for term, _ in stated.values]
        for term in [t for statement in self.own.values() for t in statement.terms] + terms:
            name = term.value[0]
            if name not in self.own:
                usual = f"; if it is {_ADVICE[name]}, write that" if name in _ADVICE else ""
                raise term.error(
                    f"{name} is neither a known function nor defined in the text; add its "
                    f"definition, or write * before the bracket of a product{usual}"
                )
        if stated.subject not in self.own:
            raise InputError("there is no equation for the sequence; add one")

    def _record(self, term: Node, value: Value) -> None:
        if len(term.children) != 1:
            raise term.error("only sequences with one index are supported")
        values = self.values.setdefault(term.value[0], {})
        record(values, read_index(term.children[0]), value, str(term))

    def _ranged(self) -> list[Equality]:
        """Give each range that stands alone to the statements that it can belong to."""
        statements, ranges = list(self.stated.statements), self.stated.ranges
        free = [j for j, statement in enumerate(statements) if not statement.range]
        if len(ranges) == 1 and ranges[0].high is None:
            variable = ranges[0].node.value
            same = [j for j in free if statements[j].variable == variable]
            recursive = [j for j in same if not statements[j].is_explicit]
            # It may hold for each equation of a system, but not for a helper's formula too.
            free = same if recursive == same else same[:2]
            ranges = ranges * len(free) if same and recursive == same else ranges
        if ranges and len(ranges) != len(free):
            raise ranges[-1].node.error(
                "it is ambiguous what this range applies to; give each formula at most one range, "
                "right after it, as in 'for n >= 2'"
            )
        for j, found in zip(free, ranges, strict=False):
            statements[j] = replace(statements[j], range=found)
        return statements

    def _assign(self, statement: Equality) -> None:
        left, right = statement.sides
        for side in statement.sides:
            _check_parameters(side, [p.value for p in left.children[1:]] + [statement.variable])
        for term in statement.terms:
            if len(term.children) != 1:
                raise term.error(
                    f"{term.value[0]} has several arguments; only sequences with one index are "
                    "supported, and formulas in several variables that do not call themselves"
                )
        if statement.range and statement.range.high is not None:
            if left.kind != "unknown" or right.has_unknown:
                raise statement.range.node.error(
                    "this range has an end, and a definition must hold for all large "
                    f"{statement.variable}; give only its start"
                )
            rule = Rule(Relation(statement.sides, statement.range), statement.variable)
            start = min(self.offset or 0, 0) if statement.range.low is None else int(rule.low)
            rule.fill(self.values.setdefault(rule.name, {}), start)
            self.has_rules.add(rule.name)
            self.written.append(_shown(statement))
            return
        terms = [left] if left.kind == "unknown" else statement.terms
        names = [t.value[0] for t in [*terms, *statement.terms] if t.value[0] not in self.own]
        if not names or all(term.children[0].is_constant for term in statement.terms):
            raise left.error("this is a second equation for the same unknown; keep only one")
        self.own[names[0]] = statement

    def give(self, ini: Any) -> None:
        """Add the values of ``ini``: terms of the subject, or of any name under keys like b(0)."""
        if isinstance(ini, Mapping):
            roles, rest = Roles(sequences=frozenset(self.own)), {}
            for key, value in ini.items():
                term = parse_expression(key, roles) if isinstance(key, str) else None
                term = to_tree(key) if is_symbolic(key) else term
                if term is None or term.is_constant:
                    rest[key] = value
                elif term.kind != "unknown" or term.value[0] not in self.own:
                    raise InputTypeError(f"a key of ini is an index or a term, not {key!r}")
                else:
                    self._record(term, read_value(value))
            ini = rest
        subject = self.stated.subject
        for index, value in ({} if ini is None else read_values(ini, self.offset or 0)).items():
            record(self.values.setdefault(subject, {}), index, value, f"{subject}({index})")

    def reached(self, name: str) -> list[str]:
        """Return the names that one depends on, itself included if it does."""
        found: list[str] = []
        for source in [name], found:
            for other in source:
                statement = self.own[other]
                terms = statement.terms[statement.is_explicit :]
                found += [n for n in dict.fromkeys(t.value[0] for t in terms) if n not in found]
        return found

    def reading(self, names: Iterable[str]) -> list[Node]:
        """Return the statements of some names, and the values, as they were understood."""
        return [_shown(self.own[name]) for name in names] + self.written
