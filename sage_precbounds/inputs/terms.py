"""A bare list of terms, which defines no sequence until a recurrence is guessed."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from .._sage import QQ, Rational
from ..errors import InputError
from ..limits import check_limit
from .text.constants import LONG_NUMBERS, decimal

_TERM = re.compile(r"([-−+]?)(0|[1-9][0-9]*)(?:/([1-9][0-9]*))?")
#: What opens a line of an entry of the OEIS, or a comment in one of its files of terms.
_PREFIX = re.compile(r"%[S-X] A\d{6} |#.*")
_DOTS = ("...", "…", "\\ldots", "\\dots", "\\cdots")
_SHORTEST = 3


class ListedTerms(NamedTuple):
    """Consecutive terms. ``offset`` is the first index, if the text gives the indices."""

    values: list[Rational]
    offset: int | None = None


def _rows(text: str) -> list[list[str]]:
    """Return the words of each line, without brackets around all of them or dots after them."""
    lines = (line[m.end() :] if (m := _PREFIX.match(line)) else line for line in text.splitlines())
    text = "\n".join(lines).strip("\ufeff$ \t\n")
    if text[:1] + text.rstrip(".;")[-1:] in ("[]", "{}", "()"):
        text = text.rstrip(".;")[1:-1].rstrip()
    dots = next((dots for dots in _DOTS if text.endswith(dots)), ".")
    lines = (
        line.replace(",", " ").replace(";", " ") for line in text.removesuffix(dots).split("\n")
    )
    return [words for line in lines if (words := line.split())]


def _value(match: re.Match[str]) -> Rational:
    size = decimal(match[2], LONG_NUMBERS) / decimal(match[3] or "1", LONG_NUMBERS)
    return QQ(size if match[1] in ("", "+") else -size)


def read_terms(text: Any) -> ListedTerms | None:
    """Read text that is only a list of rationals, or two columns of indices and terms.

    Return ``None`` for anything else.

    EXAMPLES::

        sage: from sage_precbounds.inputs.terms import read_terms
        sage: read_terms("1, 1, 2, 5, -14/3, ...")
        ListedTerms(values=[1, 1, 2, 5, -14/3], offset=None)
        sage: read_terms("a(n) = 2*a(n-1)") is None
        True
    """
    if not isinstance(text, str):
        return None
    check_limit("text_length", len(text), "the length of the text")
    rows = _rows(text)
    matches = [match for row in rows for word in row if (match := _TERM.fullmatch(word))]
    if len(matches) < max(_SHORTEST, sum(map(len, rows))):
        return None
    after_commas = re.findall(r",([0-9]+)", text)
    if after_commas and ", " in text and all(len(digits) == 3 for digits in after_commas):
        raise InputError("ambiguous commas, which may part the thousands of a term; remove those")
    values = list(map(_value, matches))
    if "," in text or len(rows) < _SHORTEST or any(len(row) != 2 for row in rows):
        return ListedTerms(values)
    indices = values[::2]
    if indices != [indices[0].floor() + k for k in range(len(rows))]:
        raise InputError("the first of two columns must hold consecutive indices; correct it")
    return ListedTerms(values[1::2], int(indices[0]))
