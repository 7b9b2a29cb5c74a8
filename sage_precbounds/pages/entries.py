"""What a page holds, as plain data."""

from __future__ import annotations

from dataclasses import dataclass

#: The marks of an entry. They are stored in pickles, so their words are frozen.
PROVED, DISPROVED, NOT_PROVED = "proved", "disproved", "not proved"
GIVEN, ILLUSTRATION, REFUSED = "as read", "illustration", "refused"
CONDITIONAL = "conditional"


@dataclass(frozen=True)
class Entry:
    """One statement or picture, or the reason why there is none.

    ``text`` and ``latex`` say the same, and ``sage`` is the code that gives it. ``notes`` are
    plain text. ``table`` holds rows of cells in LaTeX, of which the first row is the header.
    """

    title: str
    status: str
    text: str = ""
    latex: str = ""
    sage: str = ""
    notes: tuple[str, ...] = ()
    table: tuple[tuple[str, ...], ...] = ()
    svg: str = ""


@dataclass(frozen=True)
class Section:
    """The entries under one heading."""

    heading: str
    entries: tuple[Entry, ...]
