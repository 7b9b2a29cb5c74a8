"""What the searches of one question share: budgets, and the record of what is taken on trust."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..equations.work import charge
from ..errors import NotProved
from ..formulas.tree import Node
from ..limits import current_limits
from ..reduction.assumption import Assumption
from .terms.expressions import Formula

#: What a unit of a budget counts on a meter.
_METER_UNITS = 4


class OverBudget(NotProved):
    """The work was refused for its cost alone. Users get a plain ``NotProved`` that quotes it."""


class TooEarly(Exception):
    """A bound does not hold from the chosen index. It may hold from a later one."""


class Budget:
    """``share`` times the limit ``claim_terms``, in units of about one short term.

    Work is counted, not timed, so that an answer does not depend on the machine.
    """

    def __init__(self, share: float, what: str) -> None:
        self.left = share * current_limits().claim_terms
        self.what = what

    def spend(self, units: float) -> None:
        """Pay for work that is about to be done, or refuse it."""
        if units > self.left:
            raise OverBudget(f"{self.what} would pass the limit claim_terms")
        charge(_METER_UNITS * units)
        self.left -= units


class SeemingZero(NamedTuple):
    """The coefficient of ``shape`` is taken as 0, and is proved to be below ``10^exponent``."""

    shape: Node
    exponent: int


@dataclass
class Trust:
    """Leave to take numerical zeros for 0, and all that were so taken, each with its formula."""

    index: str
    taken: list[tuple[Formula, Assumption | SeemingZero]] = field(default_factory=list)
