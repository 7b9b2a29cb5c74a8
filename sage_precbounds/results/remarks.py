"""The lines that go under every result: what it takes on trust, and how its input was read."""

from __future__ import annotations

from ..equations.problem import Names
from ..equations.sequence import Rank
from ..errors import warn
from ..formal.ranking import Ranking
from ..formulas.building import number, power, words
from ..formulas.tree import Node
from ..reduction.assumption import Assumption
from .sizes import size

#: The lines on what is not proved begin with these words.
GUESSED, ASSUMED = "guessed, not proved: ", "assumed, not proved: "


def _about(assumption: Assumption) -> list[Node]:
    """Say which parts of the sequence were taken as zero, and how small they are proved to be."""
    return [
        words(
            ASSUMED + "the part that grows like {} is zero; "
            f"its coefficient is {'then ' * bool(position)}proved to be below {{}}",
            size(Ranking(assumption.recurrence, Rank(circle, tier)), assumption.index),
            power(number(10), exponent),
        )
        for position, (circle, tier, exponent) in enumerate(assumption.dropped)
    ]


def unproved(*grounds: Names | Assumption | None) -> list[Node]:
    """Return a line for each guess or assumption in some names, and for each cancellation."""
    names = [item for item in grounds if isinstance(item, Names)]
    texts = [GUESSED + own.guess for own in names if own.guess]
    texts += [note for own in names for note in own.notes if note.startswith(ASSUMED)]
    assumed = [line for item in grounds if isinstance(item, Assumption) for line in _about(item)]
    return [*map(words, dict.fromkeys(texts)), *assumed]


def assumption_text(*grounds: Names | Assumption | None) -> str | None:
    """Return what a result gives as its attribute ``assumption``."""
    return "\n".join(map(str, unproved(*grounds))) or None


def warn_of(*grounds: Names | Assumption | None) -> None:
    """Issue the lines as warnings, for a public function whose result is a plain number."""
    for line in unproved(*grounds):
        warn(str(line))


def about_input(*names: Names) -> list[Node]:
    """Say how the definitions of some sequences were read, and give the notes on them."""
    read = {own.definition: own for own in names if own.definition}
    trees = (own.reading or words(text) for text, own in read.items())
    notes = [note for own in names for note in own.notes if not note.startswith(ASSUMED)]
    return [*(words("read as: {}", tree) for tree in trees), *map(words, dict.fromkeys(notes))]
