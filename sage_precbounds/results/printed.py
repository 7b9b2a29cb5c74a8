"""How every result prints and typesets itself: as a few lines, each of them a tree."""

from __future__ import annotations

from collections.abc import Iterable

from ..formulas.latex import display
from ..formulas.tree import Node


def for_a_paper(lines: Iterable[Node]) -> str:
    """Typeset lines, but for the note on skipped text, which is no part of the mathematics."""
    return display(
        line
        for line in lines
        if not (line.kind == "words" and line.value[0].startswith("skipped:"))
    )


class Printed:
    """A result. List it before Sage's class among the bases."""

    def _lines(self) -> list[Node]:
        """Return the statement, and then the remarks on it."""
        raise NotImplementedError

    def _repr_(self) -> str:
        return "\n".join(map(str, self._lines()))

    def _latex_(self) -> str:
        return for_a_paper(self._lines())

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {display(self._lines())}$"
