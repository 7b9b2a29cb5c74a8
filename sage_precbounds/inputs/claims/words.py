"""The words that stand for claims, such as "positive" and "2-log-convex"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...formulas import building
from ...formulas.tree import Node, Place
from ..text.algebra import difference

#: What each word compares, how, and whether that is strict unless said otherwise.
_WORDS = {
    "positive": ("sign", ">", True),
    "negative": ("sign", "<", True),
    "nonnegative": ("sign", ">", False),
    "nonpositive": ("sign", "<", False),
    "increasing": ("step", ">", True),
    "decreasing": ("step", "<", True),
    "nondecreasing": ("step", ">", False),
    "nonincreasing": ("step", "<", False),
    "convex": ("mean", ">", False),
    "concave": ("mean", "<", False),
    "logconvex": ("product", ">", False),
    "logconcave": ("product", "<", False),
}
_GAP = r"[-\u2010-\u2015_\s]*"
_WORD = re.compile(
    rf"(?P<adverb>(?:strictly|weakly)\s+)?(?:(?P<count>[1-9][0-9]{{0,20}}){_GAP}(?=log))?"
    rf"(?P<word>(?:(?:non|log){_GAP})?[a-z]+)",
    re.IGNORECASE,
)


class Word(NamedTuple):
    """A property of ``subject``, by default the main sequence, and of ``depth - 1`` iterates."""

    subject: Node | None
    compared: str
    sign: str
    depth: int

    def sides(self, terms: Sequence[Node]) -> tuple[Node, Node]:
        """Return what the word compares, from three consecutive terms."""
        first, second, third = terms
        if self.compared in ("sign", "step"):
            return (first, building.ZERO) if self.compared == "sign" else (second, first)
        if self.compared == "mean":
            return Node("sum", None, (first, third)), building.product([building.number(2), second])
        return Node("product", None, (first, third)), building.power(second, 2)

    def iterate(self, terms: Sequence[Node]) -> Node:
        """Return the next sequence of which the word speaks: the margin of this one."""
        return difference(*self.sides(terms)[:: 1 if self.sign[0] == ">" else -1])


def read_word(place: Place) -> Word | None:
    """Return the word that stands alone at a place, if one does."""
    match = _WORD.fullmatch(place.text, place.start, place.end)
    word = re.sub(_GAP, "", match["word"].lower()) if match else ""
    if not match or word not in _WORDS:
        return None
    compared, sign, is_strict = _WORDS[word]
    if match["adverb"] and word.startswith("non"):
        raise place.error(f"'{match[0]}' is ambiguous; drop the adverb")
    is_strict = match["adverb"].lower().startswith("s") if match["adverb"] else is_strict
    return Word(None, compared, sign + "=" * (not is_strict), int(match["count"] or 1))
