"""What a verdict or a limit rests on: guesses, assumptions, and the reading of its input."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..claims.search.reasons import formula_tree
from ..claims.terms.sources import Source
from ..claims.work import SeemingZero, Trust
from ..formulas.building import name, number, power, words
from ..formulas.tree import Node
from ..reduction.assumption import Assumption
from .remarks import ASSUMED, about_input, unproved
from .storage import record, register

#: A longer expression is not quoted in an assumption.
_LONGEST = 120


@dataclass(frozen=True)
class Grounds:
    """The lines on what is not proved, and the notes."""

    unproved: tuple[Node, ...] = ()
    notes: tuple[Node, ...] = ()

    @property
    def assumption(self) -> str | None:
        """What a result gives as its attribute of that name."""
        return "\n".join(map(str, self.unproved)) or None


def _about(subject: Node, taken: Assumption | SeemingZero) -> list[Node]:
    """Say which part of an expression was taken as zero."""
    subject = subject if len(str(subject)) <= _LONGEST else name("...")
    if isinstance(taken, Assumption):
        parts = [line.children for line in unproved(taken)]
    else:
        parts = [(taken.shape, power(number(10), taken.exponent))]
    line = "in {}, the part that grows like {} is zero; its coefficient is proved to be below {}"
    return [words(ASSUMED + line, subject, *part) for part in parts]


def grounds_of(
    sources: Iterable[Source], read: Iterable[Source], notes: Sequence[str], trust: Trust | None
) -> Grounds:
    """Gather what is unproved of ``sources`` or was taken on trust, and how some were ``read``."""
    sources = list(dict.fromkeys(sources))
    doubts = unproved(*(s.sequence.names for s in sources), *(s.assumption for s in sources))
    names = [source.sequence.names for source in read]
    for formula, taken in trust.taken if trust else ():
        doubts += _about(formula_tree(formula, trust.index), taken)  # type: ignore[union-attr]
    statements = filter(None, (source.sequence.statement for source in sources))
    remarks = [*map(words, statements), *about_input(*names), *map(words, dict.fromkeys(notes))]
    return Grounds(tuple({str(line): line for line in doubts}.values()), tuple(remarks))


def released_grounds(notes: Iterable[str], assumptions: Iterable[Assumption]) -> Grounds:
    """Return the grounds of a result that was stored in format 2."""
    return Grounds(tuple(unproved(*assumptions)), tuple(map(words, notes)))


register({"grounds": record(Grounds, "unproved", "notes")})
