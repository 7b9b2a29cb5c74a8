"""What a page holds, as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..formulas.latex import display
from ..formulas.tree import Node
from ..results.printed import for_a_paper

#: The marks of an entry. They are stored in pickles, so their words are frozen.
PROVED, DISPROVED, NOT_PROVED = "proved", "disproved", "not proved"
GIVEN, ILLUSTRATION, REFUSED = "as read", "illustration", "refused"
CONDITIONAL, GUESSED = "conditional", "guessed"


@dataclass(frozen=True)
class Entry:
    """One statement or picture, or the reason why there is none.

    ``text`` and ``latex`` say the same, and ``sage`` is the code that gives it. ``notes`` are
    plain text. ``table`` holds rows of cells in LaTeX, of which the first row is the header.
    ``screen`` is the LaTeX with its lines left for a browser to break. ``lean`` is a file that
    proves the statement.
    """

    title: str
    status: str
    text: str = ""
    latex: str = ""
    sage: str = ""
    notes: tuple[str, ...] = ()
    table: tuple[tuple[str, ...], ...] = ()
    svg: str = ""
    screen: str = ""
    proof: Entry | None = None
    lean: str = ""
    #: These two stay in the process that made the entry: its trees, and what writes ``lean``.
    lines: tuple[Node, ...] = field(default=(), compare=False, repr=False)
    certify: Callable[[], str] | None = field(default=None, compare=False, repr=False)


def written(lines: Sequence[Node]) -> dict[str, Any]:
    """Return the fields of an entry that show some trees."""
    return {
        "text": "\n".join(map(str, lines)),
        "latex": for_a_paper(lines),
        "screen": display(lines, math.inf),
        "lines": tuple(lines),
    }


def stated(title: str, status: str, lines: Sequence[Node], sage: str = "", **more: Any) -> Entry:
    """Return the entry that shows some trees."""
    return Entry(title, status, sage=sage, **written(lines), **more)


@dataclass(frozen=True)
class PageSection:
    """The entries under one heading."""

    heading: str
    entries: tuple[Entry, ...]
