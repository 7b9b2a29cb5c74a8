"""What a definition states, before its kind is known."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from ...errors import InputError
from ...formulas.tree import Node
from ...limits import check_limit, current_limits
from ..text.algebra import fresh_name, names_in, renamed
from ..text.document import Range

#: The usual variables of a series. Only the first two make an unlabelled formula a function.
SERIES_VARIABLES = ("x", "z", "t", "q", "w", "y", "s")


class NoDefinition(InputError):
    """The input is no definition. It may be a linear recurrence or a differential equation."""


def terms_in(node: Node) -> Iterator[Node]:
    """Yield the terms of all the unknowns in a tree."""
    return (part for part in node.walk() if part.kind == "unknown")


@dataclass(frozen=True)
class Equality:
    """Two equal ``sides`` in one ``variable``, on a ``range`` if they have one.

    They may be equal for one ``parity`` only. ``shown`` is what was written, if it differs.
    """

    sides: tuple[Node, Node]
    variable: str
    range: Range | None = None
    parity: int | None = None
    shown: Node | None = None

    @property
    def terms(self) -> list[Node]:
        """The terms of all the unknowns, from left to right."""
        return [term for side in self.sides for term in terms_in(side)]

    @property
    def is_explicit(self) -> bool:
        """Whether the left side is one term, whose name the right side does not use."""
        left, right = self.sides
        return left.kind == "unknown" and all(t.value != left.value for t in terms_in(right))


@dataclass
class Stated:
    """All that the user wrote.

    ``subject`` is the name that the question is about, and ``label`` is ``ordinary`` or
    ``exponential`` if it is said to be a generating function. ``is_bare`` says that it was an
    expression with no name. ``values`` pair a term such as ``a(0)`` with a constant. ``ranges``
    stand alone. ``otherwise`` says that the statements hold only past the values.
    """

    subject: str = ""
    label: str = ""
    #: The name of the coefficients of the subject, if it is a series.
    sequence: str = ""
    is_bare: bool = False
    statements: list[Equality] = field(default_factory=list)
    values: list[tuple[Node, Node]] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    otherwise: bool = False
    notes: list[str] = field(default_factory=list)
    #: The names, such as m in ``m = floor(n/2)``, that stand for an expression.
    abbreviations: set[str] = field(default_factory=set)

    def add(self, sides: list[Node], variable: str) -> None:
        """Record equal sides, as values or as a statement."""
        *terms, last = sides
        is_fixed = all(t.kind == "unknown" and t.children[0].is_constant for t in terms)
        if is_fixed and last.is_constant:
            self.values += [(term, last) for term in terms]
        elif len(sides) > 2:
            raise sides[2].error(
                "this equation has more than two sides; keep two, or put a comma between formulas"
            )
        else:
            is_reversed = last.kind == "unknown" and not sides[0].has_unknown
            pair = (last, sides[0]) if is_reversed else (sides[0], last)
            self.statements.append(Equality(pair, variable))

    def name(self, expression: Node, variable: str, taken: Collection[str]) -> None:
        """Record an expression that has no name, as the subject."""
        name = "A" if self.label or variable in SERIES_VARIABLES[:2] else "a"
        self.subject, self.is_bare = fresh_name(name, {*taken, *names_in(expression)}), True
        term = Node("unknown", (self.subject, 0), (Node("name", variable),))
        self.statements.append(Equality((term, expression), variable))

    def expand(self, left: Node, right: Node) -> None:
        """Put ``right`` in the place of each use of ``left``, such as ``T(n, k)``."""
        self.values = [(term, _expanded(value, left, right)) for term, value in self.values]
        self.statements = [
            replace(s, sides=(first, _expanded(s.sides[1], left, right)))
            for s in self.statements
            if s.sides[0] is not left
            for first in [_expanded(s.sides[0], left, right)]
        ]


def _expanded(node: Node, left: Node, right: Node) -> Node:
    if not node.has_unknown:
        return node
    children = tuple(_expanded(child, left, right) for child in node.children)
    if node.kind == "unknown" and node.value == left.value:
        if len(children) != len(left.children):
            raise node.error(f"{left.value[0]} takes {len(left.children)} argument(s)")
        result = renamed(right, {p.value: c for p, c in zip(left.children, children, strict=True)})
    else:
        result = Node(node.kind, node.value, children, node.place)
    size = sum(1 for _ in islice(result.walk(), current_limits().text_length // 100 + 1))
    check_limit("text_length", 100 * size, "the size of the text with its names replaced")
    return result
