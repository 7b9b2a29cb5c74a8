"""What a bound on a sequence, a majorant series and an expansion have in common."""

from __future__ import annotations

from typing import Any, SupportsIndex

from .._sage import SageObject
from ..equations.recurrence import Recurrence
from ..equations.sequence import PRecursiveSequence
from ..formulas.building import name, unknown, words
from ..formulas.tree import Node
from ..inputs.values import read_integer
from ..limits import check_limit
from ..reduction.assumption import Assumption
from ..upper.shapes.proofs import SequenceProof, SeriesProof
from .printed import Printed
from .remarks import about_input, assumption_text, unproved


class Inequality(Printed, SageObject):
    """A proved inequality about a sequence, which prints above some remarks."""

    _proof: SequenceProof | SeriesProof
    _sequence: PRecursiveSequence
    _assumption: Assumption | None

    @property
    def assumption(self) -> str | None:
        """The guess, or the cancellation, that is taken on trust; ``None`` if all is proved."""
        return assumption_text(self._sequence.names, self._assumption)

    @property
    def sequence(self) -> PRecursiveSequence:
        """The terms: ``sequence[n]`` is exact for exact input, and else a ball."""
        return self._sequence

    @property
    def equation(self) -> Recurrence:
        """The recurrence that the proof used. The sequence satisfies it for large n."""
        return self._sequence.recurrence

    @property
    def algorithm(self) -> str:
        """The algorithm that proved the bound, ``"sharp"`` or ``"cauchy"``."""
        return self._proof.algorithm

    def _read_index(self, n: SupportsIndex) -> int:
        index = read_integer(n, f"the index {self._sequence.names.index}")
        check_limit("coefficient_bits", index.bit_length(), "the size in bits of the index")
        return index

    def _titled(self, options: dict[str, Any]) -> dict[str, Any]:
        """Give a picture a title that says what is taken on trust, unless it has one."""
        if self.assumption is None:
            return options
        is_guess = self._sequence.names.guess
        return {
            "title": "for a guessed recurrence" if is_guess else "assuming a cancellation"
        } | options

    def _term(self, index: str) -> Node:
        return unknown(self._sequence.names.sequence, name(index))

    def _above(self, statement: list[Node], remarks: list[Node]) -> list[Node]:
        """Add which solution this is, where the values do not say, and what it rests on."""
        names, which = self._sequence.names, getattr(self._sequence, "statement", None)
        grounds = [words(which)] if which else []
        grounds += unproved(names, self._assumption)
        return [*statement, *grounds, *remarks, *about_input(names)]
