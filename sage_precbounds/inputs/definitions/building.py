"""The statements of a text, sorted into the definition of its subject and those of its helpers."""

from __future__ import annotations

from dataclasses import replace

from ...definitions.definition import Definition
from ...equations.problem import Names
from ...errors import InputError
from ...formulas.building import words
from ...formulas.tree import Node
from ..text.algebra import affine, fresh_name, from_affine, names_in, substituted
from ..text.ranges import read_index
from ..values import check_indices
from .kinds import has_shift, is_counted, is_series
from .owners import Owners
from .statements import SERIES_VARIABLES, Equality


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
    left, right = (substituted(side, images) for side in statement.sides)
    return left, right


class Builder(Owners):
    """Builds the definition of each name."""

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
