"""What a text states: its relations and their ranges."""

from __future__ import annotations

from dataclasses import dataclass

from ...formulas.tree import Node


@dataclass(frozen=True)
class Range:
    """The integers from ``low`` to ``high``; ``None`` is no bound. ``node`` is where it stands."""

    low: int | None
    high: int | None
    node: Node


@dataclass(frozen=True)
class Relation:
    """Two or more equal ``sides``, on a ``range`` if one was written right after them."""

    sides: tuple[Node, ...]
    range: Range | None = None

    def __str__(self) -> str:
        return " = ".join(map(str, self.sides))


@dataclass(frozen=True)
class Document:
    """All that the user wrote.

    ``ranges`` are those that stand alone. ``otherwise`` says that the equation holds only past
    the given values. ``notes`` say what was skipped or supplied, and ``written`` is the equation
    before its operators were applied, if it had any. ``skipped`` are the words that were skipped.
    """

    relations: tuple[Relation, ...]
    ranges: tuple[Range, ...]
    variable: str
    is_differential: bool
    otherwise: bool = False
    notes: tuple[str, ...] = ()
    written: str = ""
    skipped: tuple[str, ...] = ()
