"""Choosing the index N and the length of the series. Nothing here is part of a proof."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..errors import NotProved
from ..formal.ranking import Ranking
from ..limits import current_limits
from ..numbers.balls import log_size
from ..progress import report
from .basis import Basis, Member
from .frame import Frame
from .series import Coefficients, Shifts, solve_family
from .taylor import Domain
from .theorem import System

_FIRST_DISTANCE = 128
_FIRST_EXTRA = 4
_TOO_LONG = "the asymptotic series are too long to compute"
#: How many products of coefficients each unit of the limit ``sharp_terms`` pays for.
_WORK_PER_TERM = 150


def _share(order: int, size: int, length: int, precision: int) -> float:
    """Estimate the share of the budget that one attempt takes, with ``size`` series."""
    work = (order + 1) * size * (length + size) * length * (1 + precision // 512)
    return work / (_WORK_PER_TERM * current_limits().sharp_terms)


def _out_of_budget(ranking: Ranking, reason: str) -> NotProved:
    remedy = "call inside `with raised_limits(sharp_terms=...)`"
    if not ranking.fastest:
        return NotProved(f"the slowest solution is out of budget: {reason}; {remedy}")
    return NotProved(
        f'no sharp bound within the budget: {reason}. Use the default algorithm or "cauchy", '
        f"or {remedy}"
    )


class Search:
    """Builds systems for one ranking, keeping the series between attempts."""

    def __init__(self, ranking: Ranking, anchor: int) -> None:
        size = sum(root.multiplicity for root in ranking.extreme.roots)
        shortest = (2 + _FIRST_EXTRA) * int(ranking.extreme.kappa.denominator())
        if _share(ranking.recurrence.order, size, shortest, 0) > 1:
            raise _out_of_budget(ranking, _TOO_LONG)
        self.basis = Basis(ranking)
        self.origin = max(anchor, 0)
        self._solved: dict[tuple[int, int], dict[Member, Coefficients]] = {}

    def system(self, first: int, extra: int, bits: int = 0) -> System:
        """Try N = ``first``, with ``extra`` more powers of 1/n than the proof needs."""
        basis = self.basis
        terms, precision = self._sizes(extra, bits)
        report(f"expanding the solutions from n = {first}")
        shifts = Shifts(basis, Domain(first, basis.ramification, precision), terms)
        if (terms, precision) not in self._solved:
            solved = {m: c for f in basis.families for m, c in solve_family(shifts, f).items()}
            self._solved[terms, precision] = solved
        return System(Frame(shifts, self._solved[terms, precision]))

    def _sizes(self, extra: int, bits: int) -> tuple[int, int]:
        """Return the length of the series past the last level, and the precision."""
        basis = self.basis
        # The Casorati determinant is about this power of 1/N.
        cancellation = sum(map(sum, basis.separations)) // basis.ramification
        precision = 128 + bits + 16 * (cancellation + extra) + 4 * len(basis.members)
        precision += (2 + cancellation + extra) * max(self.origin.bit_length() - 16, 0)
        return basis.steps(basis.decay + basis.slack + extra), precision

    def cost(self, extra: int, bits: int = 0) -> float:
        """Estimate the share of the budget that one attempt takes."""
        basis, (terms, precision) = self.basis, self._sizes(extra, bits)
        length = terms + max(basis.steps(max(f.levels) + f.depth) for f in basis.families)
        return _share(basis.ranking.recurrence.order, len(basis.members), length, precision)

    def _onset(self) -> float:
        """Estimate the logarithm of the n from which the last terms of the series are small."""
        ramification, onset = self.basis.ramification, 0.0
        for solved in self._solved.values():
            for member, rows in solved.items():
                for row in rows:
                    for level in range(len(row) - ramification, len(row)):
                        steps = level - member.level
                        onset = max(onset, log_size(row[level]) * ramification / steps)
        return onset

    def systems(self) -> Iterator[System]:
        """Yield systems for growing N, until the budget ends. Raise if there was none."""
        # The terms below N cost about order * N^2, as their precision grows with N.
        share = min(1.0, math.sqrt(8 / self.basis.ranking.recurrence.order))
        budget = int(current_limits().sharp_terms * share)
        distance, extra, failures = min(_FIRST_DISTANCE, budget), _FIRST_EXTRA, 0
        reason, found, spent = _TOO_LONG, False, 0.0
        while (spent := spent + self.cost(extra)) <= 1:
            try:
                system = self.system(self.origin + distance, extra)
            except NotProved as error:
                reason, failures = f"at n = {self.origin + distance}, {error}", failures + 1
            else:
                found = True
                yield system
            if distance >= budget:
                break
            onset = math.exp(min(self._onset(), 100))
            distance = min(max(3 * distance, int(onset) - self.origin), budget)
            extra = _FIRST_EXTRA + 2 * min(failures, 3)
        if not found:
            raise _out_of_budget(self.basis.ranking, reason)
