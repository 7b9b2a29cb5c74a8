"""Source code as text: its brackets, its calls, and what a language has to provide."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from ...errors import InputError
from .remarks import quoted

NAME = r"[^\W\d]\w*"
#: The sign of an assignment, and not of a comparison.
ASSIGNMENT = r":=|(?<![=<>!:])=(?!=)"
LOOPS = "only recursive definitions are read, not loops or local variables; write the recurrence"
ROUNDING = "a division that rounds is not supported; write / if it is exact"


@dataclass(frozen=True)
class Language:
    """A text in which ``mark`` occurs may be a program of this language.

    ``statements`` cuts it, once its ``comment`` is gone, and writes each function as
    ``a(n) = if(condition, value, value)``. Lists are numbered from ``first``.
    """

    name: str
    mark: str
    comment: str
    statements: Callable[[str], list[str]]
    first: int = 1


def refusal(cause: str, code: str) -> InputError:
    """Return the error that shows some code after its ``cause``."""
    return InputError(f"{cause} (in {quoted(code)})")


def closing(code: str, start: int) -> int:
    """Return the position of the bracket that closes the one at ``start``."""
    depth = 0
    for match in re.compile(r"[(\[{]|([)\]}])").finditer(code, start):
        depth += -1 if match[1] else 1
        if not depth:
            return match.start()
    raise refusal("a bracket is never closed; balance the brackets", code[start:])


def split(code: str, sign: str, keep: bool = False) -> list[str]:
    """Cut at a pattern, outside brackets. With ``keep``, every other part is the sign."""
    parts, start, depth = [], 0, 0
    for match in re.finditer(rf"(?P<opening>[(\[{{])|(?P<closing>[)\]}}])|{sign}", code):
        depth += bool(match["opening"]) - bool(match["closing"])
        if not depth and not match["closing"]:
            parts += [code[start : match.start()].strip(), *[match[0]] * keep]
            start = match.end()
    return [*parts, code[start:].strip()]


def unbracketed(code: str, brackets: str = "(") -> str:
    """Remove the brackets of these kinds that hold all of some code."""
    code = code.strip()
    while code and code[0] in brackets and closing(code, 0) == len(code) - 1:
        code = code[1:-1].strip()
    return code


def call(code: str) -> tuple[str, list[str], str]:
    """Return the function with which some code starts, its arguments, and the rest."""
    match = re.match(rf"\s*({NAME})\s*[(\[]", code)
    if not match:
        return "", [], code
    end = closing(code, match.end() - 1)
    return match[1], split(code[match.end() : end], ","), code[end + 1 :].strip()


def renamed(code: str, images: dict[str, str]) -> str:
    """Replace whole names."""
    return re.sub(rf"(?<![^\W\d]){NAME}", lambda name: images.get(name[0], name[0]), code)


def lines(code: str, sign: str) -> list[str]:
    """Cut at a pattern, and at the line breaks that follow a complete statement."""
    code = re.sub(r"(?<=[-+*/^=,&|<>])[ \t]*\n|\n(?=[ \t]*[+*/^=])", " ", code)
    return [" ".join(part.split()) for part in split(code, rf"{sign}|\n") if part]
