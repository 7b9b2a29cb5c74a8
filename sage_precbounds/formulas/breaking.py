"""The one place where long LaTeX is broken into lines that fit the page of an article.

The writer leaves a mark wherever a line may end. Marks have levels, and a lower one is a better
place: between two clauses rather than inside a sum, and outside brackets rather than inside.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

#: In points. The text of LaTeX's ``article`` is 345 wide, of which an array takes 10.
LINE = 325
_FIRST, _LEVELS, _STEP = 0xE000, 64, 4
#: A line must end at the first of these marks. The second stands between two pieces of text.
ROW, WORD, CLAUSE, SIGN, TERM, FACTOR = (chr(_FIRST + level) for level in range(6))
DIGIT = chr(_FIRST + _LEVELS)
_MARK = re.compile(f"([{ROW}-{DIGIT}])")
_DEEPER = {_FIRST + level: _FIRST + min(level + _STEP, _LEVELS) for level in range(2, _LEVELS)}
_INDENT = r"\qquad {}"

_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\[a-zA-Z]+|\\.|\S")
_WIDTHS = {
    **dict.fromkeys(["+", "-", r"\pm"], 12.3),
    **dict.fromkeys(["=", "<", ">", r"\le", r"\ge", r"\ne", r"\sim", r"\in"], 13.4),
    **dict.fromkeys([r"\ll", r"\to", r"\sum", r"\prod"], 16.2),
    **dict.fromkeys([r"\mathrm", r"\mathit", r"\operatorname", r"\,", r"\left", r"\right"], 1.7),
    **dict.fromkeys([r"\Bigl", r"\Bigr", *".!|'"], 2.9),
    **dict.fromkeys([*"()[],", "i"], 4.5),
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys([r"\cdot", "w"], 7.4),
    **dict.fromkeys([r"\quad", r"\sqrt", r"\infty", "m"], 10.0),
    r"\qquad": 20.0,
}
_LETTERS = {**dict.fromkeys(" .,:;'!iljf", 3.4), **dict.fromkeys("mw+=", 8.4), "M": 9.2, "W": 10.3}
_OPERATOR = re.compile(r"\\(exp|log|lim|arg|(arc)?(sin|cos|tan)h?)")
_SCRIPT = 0.8


def unbroken(latex: str) -> str:
    """Remove the marks."""
    return _MARK.sub("", latex.replace(f"}}{WORD}\\text{{", ""))


def inside_brackets(latex: str) -> str:
    """Make each mark a worse place for the end of a line."""
    return latex.translate(_DEEPER)


def _letters(words: str) -> float:
    """Return about the width of some upright text."""
    return sum(_LETTERS.get(c, 7.8 if c.isupper() else 5.1) for c in words)


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return sum(_item(inner, tokens) for inner in iter(tokens.__next__, "}"))
    if token in ("^", "_"):
        return _SCRIPT * _item(next(tokens), tokens)
    if token in (r"\frac", r"\binom"):
        inner = max(_item(next(tokens), tokens), _item(next(tokens), tokens))
        return inner + (2.4 if token == r"\frac" else 15)
    if token.startswith(r"\text"):
        return _letters(token[6:-1])
    if _OPERATOR.fullmatch(token):
        return _letters(token[1:]) + 2
    return _WIDTHS.get(token, 8.4 if token.lstrip("\\")[:1].isupper() else 6.0)


def width(latex: str) -> float:
    """Return about the width of a formula in points, at a size of 10."""
    tokens = iter(_TOKEN.findall(unbroken(latex)))
    return sum(_item(token, tokens) for token in tokens)


def broken(latex: str, room: float = LINE) -> list[str]:
    """Cut marked LaTeX into lines, each at the best mark in its last two thirds."""
    parts = _MARK.split(latex)
    pieces, marks = parts[::2], [*parts[1::2], ROW]
    widths = list(map(width, pieces))
    lines: list[str] = []
    start = 0
    while start < len(pieces):
        indent = (r"\quad " if marks[start - 1] == WORD else _INDENT) if start else ""
        end, used = start, width(indent) + widths[start]
        best, is_early = start, 3 * used < room
        while marks[end] != ROW and used + widths[end + 1] <= room:
            end += 1
            used += widths[end]
            if is_early or marks[end] <= marks[best]:
                best, is_early = end, 3 * used < room
        line = unbroken("".join(parts[2 * start : 2 * best + 1])).strip()
        line = re.sub(r"^\\,", r"\\cdot ", line.removeprefix(r"\quad "))
        lines.append(indent + " " * (indent == _INDENT and line.startswith("\\")) + line)
        start = best + 1
    return lines
