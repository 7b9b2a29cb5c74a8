"""The lines that go under a printed inequality, and their layout in LaTeX."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from itertools import groupby

from ..equations.sequence import Rank
from ..formal.ranking import Ranking
from ..reduction.assumption import Assumption
from .sizes import write_size

_SPECIAL = re.compile(r"[\\^_<>|{}#$%&~]")
_ESCAPES = {"^": "{}^{\\wedge}", "\\": "\\backslash ", "~": "\\sim ", "<": "<", ">": ">", "|": "|"}


def in_math(formula: str, latex: bool) -> str:
    """Mark a formula inside a remark."""
    return f"${formula}$" if latex else formula


def about_assumption(assumption: Assumption | None, latex: bool) -> list[str]:
    """Say which parts of the sequence were taken as zero, and how small they are proved to be."""
    if assumption is None:
        return []
    lines: list[str] = []
    for circle, tier, exponent in assumption.dropped:
        ranking = Ranking(assumption.recurrence, Rank(circle, tier))
        size = in_math(write_size(ranking, assumption.index, latex), latex)
        below = in_math(f"10^{{{exponent}}}" if latex else f"10^({exponent})", latex)
        lines.append(
            f"assumed, not proved: the part that grows like {size} is zero; "
            f"its coefficient is {'then ' * bool(lines)}proved to be below {below}"
        )
    return lines


def assumption_text(assumption: Assumption | None) -> str | None:
    """Return what a result gives as its attribute ``assumption``."""
    return "\n".join(about_assumption(assumption, latex=False)) or None


def warn_of(assumption: Assumption | None) -> None:
    """Issue the remark as a warning, for a public function whose result is a plain number."""
    for line in about_assumption(assumption, latex=False):
        warnings.warn(line, stacklevel=3)


def _words(text: str) -> str:
    """Typeset plain text. MathJax takes no escapes inside text, so such words go outside it."""
    pieces = []
    for special, run in groupby(re.split("( )", text), lambda word: bool(_SPECIAL.search(word))):
        words = "".join(run)
        escaped = _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], "\\" + match[0]), words)
        pieces.append(rf"\mathrm{{{escaped}}}" if special else rf"\text{{{words}}}")
    return "".join(pieces)


def _sentence(text: str) -> str:
    return "".join(
        part if i % 2 else _words(part) for i, part in enumerate(text.split("$")) if part
    )


def typeset(formula: str, remarks: Sequence[str]) -> str:
    """Return LaTeX, for math mode, of a formula above lines of text with ``$math$`` in them."""
    if not remarks:
        return formula
    lines = " \\\\\n".join([formula, *map(_sentence, remarks)])
    return f"\\begin{{array}}{{l}}\n{lines}\n\\end{{array}}"
