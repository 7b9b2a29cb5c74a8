"""What a bound on a sequence and a majorant series have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import SupportsIndex

from .._sage import SageObject
from ..equations.recurrence import Recurrence
from ..equations.sequence import PRecursiveSequence
from ..inputs.values import read_integer
from ..limits import check_limit
from ..reduction.assumption import Assumption
from ..upper.shapes.proofs import SequenceProof, SeriesProof
from .remarks import assumption_text, typeset


class Inequality(SageObject, ABC):
    """A proved inequality about a sequence, which prints above some remarks."""

    _proof: SequenceProof | SeriesProof
    _sequence: PRecursiveSequence
    _assumption: Assumption | None

    @property
    def assumption(self) -> str | None:
        """What ``assume_cancellation=True`` took on trust, or ``None`` if all is proved."""
        return assumption_text(self._assumption)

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

    @abstractmethod
    def _inequality(self, latex: bool) -> str:
        """Write the inequality."""

    @abstractmethod
    def _remarks(self, latex: bool) -> list[str]:
        """Return the remarks on the bound."""

    def _lines_below(self, latex: bool) -> list[str]:
        """Say which solution this is, where the values alone do not, and then the remarks."""
        statement = getattr(self._sequence, "statement", None)
        return ([statement] if statement else []) + self._remarks(latex)

    def _repr_(self) -> str:
        return "\n".join([self._inequality(latex=False), *self._lines_below(latex=False)])

    def _latex_(self) -> str:
        return typeset(self._inequality(latex=True), self._lines_below(latex=True))

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"
