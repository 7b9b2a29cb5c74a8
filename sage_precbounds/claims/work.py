"""Budgets, counted in work so that an answer does not depend on the machine."""

from __future__ import annotations

from ..errors import NotProved
from ..limits import current_limits


class OverBudget(NotProved):
    """The work was refused for its cost alone."""


class Budget:
    """``share`` times the limit ``claim_terms``, in units of about one short term."""

    def __init__(self, share: float, what: str) -> None:
        self.left = share * current_limits().claim_terms
        self.what = what

    def spend(self, units: float) -> None:
        """Pay for work that is about to be done, or refuse it."""
        if units > self.left:
            raise OverBudget(f"{self.what} would pass the limit claim_terms")
        self.left -= units


class TooEarly(NotProved):
    """A bound does not hold from the chosen index. It may hold from a later one."""
