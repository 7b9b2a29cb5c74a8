"""Choosing the index N and the length of the series. Nothing here is part of a proof."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..errors import NotProved
from ..limits import current_limits
from ..numbers.balls import log_size
from ..progress import report
from .basis import Basis, Member
from .frame import Frame
from .levinson import System
from .series import Coefficients, Shifts, solve_family
from .taylor import Domain

_FIRST_DISTANCE = 128
#: The most powers of x in a series, and the most products of coefficients in one attempt.
_LONGEST_SERIES = 1024
_MOST_WORK = 2 * 10**9


class Search:
    """Builds systems for one basis, keeping the series between attempts."""

    def __init__(self, basis: Basis, anchor: int) -> None:
        self.basis = basis
        self.origin = max(anchor, 0)
        self._solved: dict[tuple[int, int], dict[Member, Coefficients]] = {}

    def system(self, first: int, extra: int, bits: int = 0) -> System:
        """Try N = ``first``, with ``extra`` more powers of 1/n than the proof needs."""
        basis = self.basis
        terms = basis.steps(basis.decay + basis.slack + extra)
        self._check_size(terms)
        # The Casorati determinant is about this power of 1/N.
        cancellation = sum(map(sum, basis.separations)) // basis.ramification
        precision = 128 + bits + 16 * (cancellation + extra) + 4 * len(basis.members)
        precision += (2 + cancellation + extra) * max(self.origin.bit_length() - 16, 0)
        report(f"expanding the solutions from n = {first}")
        shifts = Shifts(basis, Domain(first, basis.ramification, precision), terms)
        if (terms, precision) not in self._solved:
            solved = {m: c for f in basis.families for m, c in solve_family(shifts, f).items()}
            self._solved[terms, precision] = solved
        return System(Frame(shifts, self._solved[terms, precision]))

    def _check_size(self, terms: int) -> None:
        basis = self.basis
        length = terms + max(basis.steps(max(f.levels) + f.depth) for f in basis.families)
        size = len(basis.members)
        work = (basis.ranking.recurrence.order + 1) * size * (length + size) * length * 32
        scale = current_limits().sharp_terms / 2**16
        if length > _LONGEST_SERIES * scale or work > _MOST_WORK * scale:
            raise NotProved(f"the asymptotic series would need {length} terms each")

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
        budget = current_limits().sharp_terms
        distance, extra, failures = min(_FIRST_DISTANCE, budget), 4, 0
        reason: NotProved | None = None
        found = False
        while True:
            try:
                system = self.system(self.origin + distance, extra)
            except NotProved as error:
                reason, failures = error, failures + 1
            else:
                found = True
                yield system
            if distance >= budget:
                break
            onset = math.exp(min(self._onset(), 100))
            distance = min(max(3 * distance, int(onset) - self.origin), budget)
            extra = 4 + 2 * min(failures, 3)
        if not found:
            raise NotProved(
                f"no sharp bound: up to n = {self.origin + budget}, {reason}. Use the default "
                'algorithm or "cauchy", or call inside `with raised_limits(sharp_terms=...)`'
            )
