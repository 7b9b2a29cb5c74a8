"""The statements of a text, sorted into the definition of its subject and those of its helpers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ...definitions.definition import Definition
from ...equations.problem import Names
from ...errors import InputError, InputTypeError
from ...formulas.building import relation, words
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.values import Value
from ..relations.given import Rule, record
from ..text.algebra import affine, fresh_name, from_affine, names_in, renamed
from ..text.clauses import parse_expression
from ..text.document import Relation
from ..text.ranges import read_index
from ..text.roles import Roles
from ..text.symbolic import is_symbolic, to_tree
from ..values import check_indices, read_value, read_values, tree_value
from .kinds import has_shift, is_counted, is_series
from .statements import SERIES_VARIABLES, Equality, Stated

_ADVICE = {
    "H": "harmonic(n)",
    "F": "Fibonacci(n)",
    "L": "Lucas(n)",
    "C": "Catalan(n)",
    "P": "LegendreP(n, x)",
}


def _shift(term: Node, variable: str) -> int | None:
    """Return c for a term at ``variable + c``."""
    line = affine(term.children[0]) or {}
    constant = line.get("", 0)
    is_shift = line.keys() - {""} == {variable} and line[variable] == 1
    return int(constant) if is_shift and constant == int(constant) else None


def _moved(statement: Equality, variable: str, shift: int) -> tuple[Node, Node]:
    """Return the sides, with ``variable + shift`` in the place of their own variable."""
    if (variable, shift) == (statement.variable, 0):
        return statement.sides
    images = {statement.variable: from_affine({variable: 1, "": shift})}
    left, right = (_collected(renamed(side, images)) for side in statement.sides)
    return left, right


def _collected(node: Node) -> Node:
    """Write ``n - 1 + 1`` as ``n``."""
    if node.is_constant or not node.children:
        return node
    is_free = node.kind == "sum" and not any(part.kind == "bound" for part in node.walk())
    line = affine(node) if is_free else None
    if line is not None:
        return from_affine(line, node.place)
    return Node(node.kind, node.value, tuple(map(_collected, node.children)), node.place)


def _shown(statement: Equality) -> Node:
    """Return a statement with its range, as a formula."""
    equality, found = relation(statement.sides[0], "=", statement.sides[1]), statement.range
    if not found:
        return equality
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


class Builder:
    """Gives each name its one statement, its values and its range, and builds definitions."""

    def __init__(self, stated: Stated, offset: int | None = None) -> None:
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

    def _is_closed(self, name: str) -> bool:
        """Whether a name is given by a formula, which needs none of its own terms."""
        statement = self.own[name]
        left = statement.sides[0]
        if not statement.is_explicit or left.value[0] != name or name in self.reached(name):
            return False
        return _shift(left, statement.variable) is not None

    def _is_series(self, name: str) -> bool:
        statement = self.own[name]
        if name == self.stated.subject and self.stated.label:
            return True
        if is_series(statement, name):
            return True
        is_bare = self.stated.is_bare or name in self.stated.abbreviations
        is_bare = is_bare and name == self.stated.subject and not statement.range
        if is_bare and statement.variable in SERIES_VARIABLES[:2] and not is_counted(statement):
            raise statement.sides[1].error(
                f"ambiguous formula in {statement.variable}; write G.f.: before it if it is a "
                f"generating function, or a({statement.variable}) = if it is the general term"
            )
        return False

    def definition(self, name: str) -> Definition:
        """Return the definition of a name, with those that it needs as its helpers."""
        statement = self.own[name]
        is_function = self._is_series(name)
        members = [name]
        if not self._is_closed(name):
            members += [
                other
                for other in self.reached(name)
                if other != name
                and (
                    name in self.reached(other)
                    or not (is_function or self._is_closed(other) or self._is_series(other))
                )
            ]
        used = {t.value[0] for member in members for t in self.own[member].terms}
        helpers = {n: self.definition(n) for n in self.own if n in used and n not in members}
        taken = {*self.own, *(n for s in self.own.values() for t in s.sides for n in names_in(t))}
        if is_function:
            found = self._series(members, taken)
        else:
            variable = fresh_name("z" if "x" in taken else "x", taken)
            names = Names(name, statement.variable, variable)
            found = self._formula(names) if self._is_closed(name) else self._system(names, members)
        check_indices(found.offset, found.valid_from, *self.values.get(name, ()))
        return replace(found, helpers=helpers)

    def _offset(self, name: str, starts: list[int]) -> int | None:
        if name == self.stated.subject and self.offset is not None:
            return self.offset
        return min([*self.values.get(name, ()), *starts], default=None)

    def _formula(self, names: Names) -> Definition:
        name = names.sequence
        statement = self.own[name]
        shift = _shift(statement.sides[0], names.index) or 0
        start = self.past.get(name)
        if statement.range and statement.range.low is not None:
            start = statement.range.low + shift
        elif start is None and shift > 0:
            start = shift
        return Definition(
            "formula",
            names,
            _moved(statement, names.index, -shift)[1],
            offset=self._offset(name, [] if start is None else [start]),
            valid_from=start,
            values={name: self.values[name]} if name in self.values else {},
        )

    def _start(self, name: str) -> int | None:
        """Return the first value of its variable at which the equation of a name holds."""
        statement = self.own[name]
        if statement.range:
            return statement.range.low
        if name not in self.past or not (self.stated.otherwise or name in self.has_rules):
            return None
        shifts = (_shift(t, statement.variable) for t in statement.terms if t.value[0] == name)
        return self.past[name] - max((s for s in shifts if s is not None), default=0)

    def _system(self, names: Names, members: list[str]) -> Definition:
        starts = [self._start(name) for name in members]
        known = [start for start in starts if start is not None]
        if known and None in starts:
            last = max(members, key=list(self.own).index)
            if known[1:] or not self.own[last].range:
                raise InputError(
                    "it is ambiguous where the equations without a range hold; give each its "
                    "range, or one range after all of them"
                )
            starts = [known[0] for _ in members]
        equations = tuple(
            _moved(self.own[name], names.index, (start or 0) - (starts[0] or 0))
            for name, start in zip(members, starts, strict=True)
        )
        return Definition(
            "system",
            names,
            equations=equations,
            offset=self._offset(names.sequence, []),
            valid_from=starts[0],
            values={name: self.values[name] for name in members if name in self.values},
        )

    def _series(self, members: list[str], taken: set[str]) -> Definition:
        name, stated = members[0], self.stated
        statement = self.own[name]
        for member in members:
            own = self.own[member]
            if own.range:
                raise own.range.node.error(
                    f"ambiguous range, as this formula in {own.variable} is a function; remove it, "
                    f"or write n for {own.variable} if it is a sequence"
                )
            if has_shift(own, member):
                raise own.sides[1].error("a generating function takes no shift of its variable")
        for term, _ in stated.values:
            if term.value[0] in members and read_index(term.children[0]):
                raise term.error("the value of a series is given at 0; pass further terms as ini")
        names = Names(fresh_name("a", taken), "k" if "n" in taken else "n", statement.variable)
        names = replace(names, index=fresh_name(names.index, taken))
        is_main = name == stated.subject
        if is_main and stated.sequence not in ("", *taken):
            names = replace(names, sequence=stated.sequence)
        values = {member: self.values[member] for member in members if member in self.values}
        found = Definition(
            "series",
            names,
            is_exponential=is_main and stated.label == "exponential",
            offset=self.offset if is_main else None,
            values=values | ({names.sequence: values[name]} if name in values else {}),
        )
        if self._is_closed(name):
            return replace(found, expression=statement.sides[1])
        equations = tuple(_moved(self.own[member], names.variable, 0) for member in members)
        first = next(t for side in equations[0] for t in side.walk() if t.kind == "unknown")
        if first.value[0] != name:
            equations = (equations[0][::-1], *equations[1:])
            first = next(t for side in equations[0] for t in side.walk() if t.kind == "unknown")
        if first.value[0] != name:
            raise first.error(f"write {name} first in its equation")
        return replace(found, kind="equation", equations=equations)

    def reading(self, names: Iterable[str]) -> list[Node]:
        """Return the statements of some names, and the values, as they were understood."""
        return [_shown(self.own[name]) for name in names] + self.written

    def definitions(self) -> dict[str, Definition]:
        """Return the definitions of the subject, first, and of the other sequences."""
        subject, notes = self.stated.subject, list(self.stated.notes)
        if self.own.keys() - {subject, *self.reached(subject)}:
            notes.append(f"the question is about {subject}, the first name")
        own = self.own[subject]
        if subject in self.past and self._is_closed(subject) and not own.range:
            start = f"{own.variable} = {self.past[subject]}"
            notes += [f"the formula is taken from {start} on"] * (not self._is_series(subject))
        others = [name for name in self.own if name != subject and not self._is_series(name)]
        label = "E.g.f.: " if self.stated.label == "exponential" else "G.f.: "
        parts = self.reading(sorted(self.own, key=lambda name: name != subject))
        reading = words(label * self._is_series(subject) + ",  ".join(["{}"] * len(parts)), *parts)
        found = {}
        for definition in map(self.definition, [subject, *others]):
            names = replace(
                definition.names, notes=tuple(notes), definition=str(reading), reading=reading
            )
            found[names.sequence] = replace(definition, names=names, reading=reading)
        return found
