"""What a bound on a sequence and a majorant series have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import SupportsIndex

from .._sage import SageObject
from ..equations.sequence import PRecursiveSequence
from ..inputs.values import read_integer
from ..limits import check_limit
from .remarks import typeset


class Inequality(SageObject, ABC):
    """A proved inequality about a sequence, which prints above some remarks."""

    _sequence: PRecursiveSequence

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
