"""The sequences that a claim may name: given by equations, by expressions, or by its own sums."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial

from ...claims.statement import Premise
from ...claims.terms.sources import Source
from ...definitions.definition import Definition
from ...definitions.derive import definition_problem
from ...definitions.formulas.trees import free_names
from ...equations.problem import Names, Problem
from ...errors import InputError, LimitExceeded, NotProved
from ...formulas import building
from ...formulas.converting import recurrence_side
from ...formulas.tree import Node
from ...limits import check_limit, current_limits
from ...numbers.values import Value
from ...progress import report
from ..text.algebra import affine, difference, fresh_name, renamed, substituted
from .translation import is_translated

#: A sum that is undefined at the first indices may start at one of these.
_OFFSETS = (None, 1, 2, 3)
_ROUNDINGS = ("floor", "ceil", "round", "mod", "quotient")


class Sequences:
    """The solutions of ``problems``, by name. Each of ``main`` names the one of the question.

    ``abbreviations`` has, for the name of each expression in them, its tree and its index.
    ``helpers`` are what a sum may name beside them.
    """

    def __init__(
        self,
        problems: Mapping[str, Problem],
        main: Iterable[str] = (),
        recessive: bool = False,
        assume: bool = False,
        helpers: Mapping[str, Definition] | None = None,
    ) -> None:
        self._derived: dict[str, Problem] = {}
        self._problems = ChainMap(self._derived, problems)  # type: ignore[arg-type]
        self.main, self._recessive, self._assume = tuple(main), recessive, assume
        self._helpers = helpers or {}
        self.abbreviations: dict[str, tuple[Node, str]] = {}
        self._expanded: dict[str, Node | None] = {}
        self._sums: dict[str, str] = {}
        #: The tree and the index of each sum that has become a sequence, by its new name.
        self.sums: dict[str, tuple[Node, str]] = {}
        #: The sequences that were asked for.
        self.sources: dict[str, Source] = {}

    @property
    def names(self) -> list[str]:
        """The names of all the sequences, the main one first."""
        return list(dict.fromkeys([*self.main, *self._problems, *self.abbreviations]))

    def source(self, name: str) -> Source:
        """Return the terms of the solution of a problem."""
        if name in self.main[1:]:
            self.sources[name] = self.source(self.main[0])
        elif name not in self.sources:
            problem, spelling = self._problems[name], partial(building.unknown, name)
            is_recessive = self._recessive and name in self.main
            self.sources[name] = (
                Source.solving(problem, is_recessive, self._assume, spelling=spelling)
                if is_recessive or self._assume
                else Source.as_given(problem, spelling)
            )
        return self.sources[name]

    def premises(self, trees: Iterable[Node]) -> tuple[Premise, ...]:
        """Return what is given of each sequence that some expanded trees name."""
        return tuple(
            Premise.of(self._problems[name], name, self._recessive and name in self.main)
            for name in _named(trees)
        )

    def abbreviate(self, name: str, tree: Node, index: str) -> str:
        """Give an expression a name like ``name``, and return that."""
        name = fresh_name(name, [*self.names, index])
        self.abbreviations[name] = tree, index
        return name

    def _body(self, node: Node) -> Node:
        """Return the expanded tree of the abbreviation that a term names."""
        name = node.value[0]
        if name not in self._expanded:
            self._expanded[name] = None
            self._expanded[name] = body = self.expanded(*self.abbreviations[name])
            length = 20 * sum(1 for _ in body.walk())
            check_limit("text_length", length, f"the length of {name}, written out,")
        if (found := self._expanded[name]) is None:
            raise node.error(f"{name} is defined by an expression in itself; give a recurrence")
        return found

    def _unabbreviated(self, node: Node) -> Node:
        if not node.has_unknown:
            return node
        children = tuple(map(self._unabbreviated, node.children))
        name, derivative = node.value if node.kind == "unknown" else ("", 0)
        if name in self.abbreviations and len(children) == 1 and not derivative:
            return substituted(self._body(node), {self.abbreviations[name][1]: children[0]})
        return Node(node.kind, node.value, children, node.place)

    def expanded(self, tree: Node, index: str) -> Node:
        """Write out the abbreviations and the short sums; make any other sum a sequence."""
        return self._without_sums(self._unabbreviated(tree), index)

    def _without_sums(self, node: Node, index: str) -> Node:
        if node.is_constant or not node.children:
            return node
        if node.kind in ("total", "multiplied") and (short := _written_out(node)):
            return self._without_sums(short, index)
        is_sum = node.kind in ("total", "multiplied", "coefficient")
        is_helper = node.kind == "unknown" and node.value[0] in self._helpers
        if (is_sum or is_helper) and free_names(node) <= {index}:
            return self._derive(node, index)
        if _may_have_recurrence(node, index):
            try:
                return self._derive(node, index)
            except LimitExceeded:
                raise
            except (InputError, NotProved):
                pass  # its parts may still be read, and else get their own message
        if is_sum:
            raise node.error(
                f"unknown parameter {min(free_names(node) - {index})}; give it a value"
            )
        children = tuple(self._without_sums(child, index) for child in node.children)
        return Node(node.kind, node.value, children, node.place)

    def _derive(self, node: Node, index: str) -> Node:
        """Return a term of a new sequence that is equal to a formula."""
        if (text := str(node)) not in self._sums:
            report(f"deriving a recurrence of {text[:60]}")
            name = fresh_name("s", [*self.names, *self._helpers, index])
            known = (own for own in _named([node]) if own not in self._helpers)
            helpers = {**self._helpers, **{own: self._definition(own, node) for own in known}}
            names = Names(name, index, definition=f"{name}({index}) = {text}")
            formula = partial(Definition, "formula", names, node, helpers=helpers)
            self._derived[name] = _earliest([formula(offset=offset) for offset in _OFFSETS])
            self._sums[text], self.sums[name] = name, (node, index)
        return Node("unknown", (self._sums[text], 0), (building.name(index),), node.place)

    def _definition(self, name: str, place: Node) -> Definition:
        """Return a sequence as a sum takes it: a recurrence with its first terms."""
        if name not in self._problems:
            raise place.error(f"there is no sequence {name}, only {', '.join(self.names)}")
        sequence = self.source(name).explicit
        if sequence is None or sequence.constants:
            raise place.error(f"a sum over the terms of {name} needs them to be algebraic numbers")
        terms = (Value(sequence.field.number(term)) for term in sequence.columns[0])
        return Definition(
            "system",
            Names(name),
            equations=(
                (recurrence_side(sequence.recurrence.coefficients, name, "n"), building.ZERO),
            ),
            offset=sequence.offset,
            valid_from=sequence.anchor,
            values={name: dict(enumerate(terms, sequence.offset))},
        )


def _named(trees: Iterable[Node]) -> list[str]:
    nodes = (node for tree in trees for node in tree.walk())
    return list(dict.fromkeys(node.value[0] for node in nodes if node.kind == "unknown"))


def _earliest(definitions: list[Definition]) -> Problem:
    """Return the problem of the first definition whose terms are all defined."""
    try:
        return definition_problem(definitions[0])
    except LimitExceeded:
        raise
    except InputError:
        for definition in definitions[1:]:
            with suppress(InputError):
                return definition_problem(definition)
        raise


def _written_out(node: Node) -> Node | None:
    """Return a sum or a product of a few terms without its index."""
    body, low, high = node.children
    gap = affine(difference(high, low))
    if gap is None or any(gap) or (last := gap.get("", 0)) not in range(current_limits().order):
        return None
    first = affine(low)
    if first is None or any(c.denominator() > 1 for c in first.values()):
        return None
    indices = (building.added([low, building.number(j)]) for j in range(last + 1))
    terms = tuple(substituted(renamed(body, {node.value: k}), {}) for k in indices)
    return Node("sum" if node.kind == "total" else "product", None, terms, node.place)


def _may_have_recurrence(node: Node, index: str) -> bool:
    """Whether only a derivation could read a node, such as ``fibonacci(n)`` or ``2^floor(n/2)``."""
    if node.kind not in ("call", "power", "unknown") or free_names(node) != {index}:
        return False
    inner = node.children[-1:] if node.kind == "power" else node.children
    calls = (part.value for child in inner for part in child.walk() if part.kind == "call")
    if any(function in _ROUNDINGS for function in calls):
        return True
    return node.kind == "call" and not is_translated(node)
