"""Choosing the index N and the length of the series. Nothing here is part of a proof."""

from __future__ import annotations

import math
from collections.abc import Iterator

from .._sage import QQ, Rational
from ..equations.sequence import SLOWEST
from ..errors import NotProved
from ..formal.ranking import Ranking
from ..formal.series import Coefficients
from ..limits import current_limits
from ..numbers.balls import log_size
from ..progress import report
from .basis import Basis, Member
from .frame import Frame
from .shifts import Shifts
from .taylor import Domain
from .theorem import System

_FIRST_DISTANCE = 128
_FIRST_EXTRA = 4
_TOO_LONG = "the asymptotic series are too long to compute"
#: How many products of coefficients each unit of the limit ``sharp_terms`` pays for.
_WORK_PER_TERM = 150
#: The bits that each power of 1/n should gain, where series and terms cost about the same.
_BITS_PER_POWER = 9


def _share(order: int, size: int, length: int, precision: int) -> float:
    """Estimate the share of the budget that one attempt takes, with ``size`` series."""
    work = (order + 1) * size * (min(length, 48) + size) * length * (1 + precision // 512)
    return work / (_WORK_PER_TERM * current_limits().sharp_terms)


def _out_of_budget(ranking: Ranking, reason: str) -> NotProved:
    remedy = "call inside `with raised_limits(sharp_terms=...)`"
    if ranking.rank == SLOWEST:
        return NotProved(f"the slowest solution is out of budget: {reason}; {remedy}")
    return NotProved(
        f'no sharp bound within the budget: {reason}. Use the default algorithm or "cauchy", '
        f"or {remedy}"
    )


class Search:
    """Builds systems for one ranking, keeping the series between attempts."""

    def __init__(self, ranking: Ranking, anchor: int) -> None:
        size = sum(root.multiplicity for root in ranking.circle.roots)
        shortest = (2 + _FIRST_EXTRA) * int(ranking.circle.kappa.denominator())
        if _share(ranking.recurrence.order, size, shortest, 0) > 1:
            raise _out_of_budget(ranking, _TOO_LONG)
        self.basis = Basis(ranking)
        self.origin = max(anchor, 0)
        self._solved: dict[tuple[int, int], dict[Member, Coefficients]] = {}

    def _shifts(self, first: int, sizes: tuple[int, int]) -> Shifts:
        """Return the models from N = ``first``, and make sure that the series are solved."""
        basis, (terms, precision) = self.basis, sizes
        report(f"expanding the solutions from n = {first}, to {terms} terms")
        shifts = Shifts(basis, Domain(first, basis.ramification, precision), terms)
        if sizes not in self._solved:
            self._solved[sizes] = {m: c for f in basis.families for m, c in shifts.solve(f).items()}
        return shifts

    def system(self, first: int, extra: int, bits: int = 0, order: Rational | int = 0) -> System:
        """Try N = ``first``, with ``extra`` more powers of 1/n than the proof needs."""
        sizes = self._sizes(extra, bits, order)
        return System(Frame(self._shifts(first, sizes), self._solved[sizes]), order)

    def _sizes(self, extra: int, bits: int, order: Rational | int) -> tuple[int, int]:
        """Return the length of the series past the last level, and the precision."""
        basis = self.basis
        # The Casorati determinant is about this power of 1/N.
        cancellation = sum(map(sum, basis.separations)) // basis.ramification
        powers = cancellation + min(extra, 24) + math.ceil(order)
        precision = 128 + bits + 16 * powers + 4 * len(basis.members)
        precision += (2 + powers) * max(self.origin.bit_length() - 16, 0)
        length = basis.decay(order) + max(basis.slack, extra)
        return int(QQ(length * basis.ramification).ceil()), precision

    def cost(self, extra: int, bits: int = 0, order: Rational | int = 0) -> float:
        """Estimate the share of the budget that one attempt takes."""
        basis, (terms, precision) = self.basis, self._sizes(extra, bits, order)
        length = terms + max(basis.steps(max(f.levels) + f.depth) for f in basis.families)
        return _share(basis.ranking.recurrence.order, len(basis.members), length, precision)

    def _onset(self, sizes: tuple[int, int], bits: float = 0, lost: float = 0) -> float:
        """Estimate the n from which the last terms of the series, times n^lost, are 2^(-bits)."""
        ramification, onset = self.basis.ramification, 0.0
        for member, rows in self._solved.get(sizes, {}).items():
            for level in range(len(rows[0]) - ramification, len(rows[0])):
                power = (level - member.level) / ramification
                size = max(log_size(row[level]) for row in rows)
                onset = max(onset, (size + bits * math.log(2)) / max(power - lost, 1))
        return math.exp(min(onset, 100))

    def systems(
        self, order: Rational | int = 0, extra: int = _FIRST_EXTRA, bits: int = 0
    ) -> Iterator[System]:
        """Yield systems for growing N, until the budget ends. Raise if there was none."""
        # The terms below N cost about order * N^2, as their precision grows with N.
        share = min(1.0, math.sqrt(8 / self.basis.ranking.recurrence.order))
        budget = int(current_limits().sharp_terms * share)
        distance, failures = min(max(_FIRST_DISTANCE, int(4 * order)), budget), 0
        reason, found, spent = _TOO_LONG, False, 0.0
        while (spent := spent + self.cost(extra, bits, order)) <= 1 + order:
            sizes = self._sizes(extra, bits, order)
            try:
                system = self.system(self.origin + distance, extra, bits, order)
            except NotProved as error:
                reason, failures = f"at n = {self.origin + distance}, {error}", failures + 1
                extra += 2 if failures <= 3 else 0
            else:
                found = True
                yield system
            if distance >= budget:
                break
            distance = min(max(3 * distance, int(self._onset(sizes)) - self.origin), budget)
        if not found:
            raise _out_of_budget(self.basis.ranking, reason)

    def precise(self, least: int, bits: int, order: int, is_short: bool) -> System:
        """Return a system from N >= ``least`` whose drifts should be ``bits`` bits down.

        With ``is_short``, the series are expected to end, or not to matter.
        """
        basis, circle = self.basis, self.basis.ranking.circle
        alpha = log_size(circle.roots[0].ball(128))
        gaps = [alpha - log_size(root.ball(128)) for root in circle.others]
        gap = min((gap for gap in gaps if gap > 0), default=4)
        lost = float(basis.loss) + 1
        first = max(least, self.origin + int((bits + 16 * lost) * math.log(2) / min(gap, 4)))
        first = min(first, self.origin + current_limits().terms // 2)
        if is_short:
            return self.system(first, _FIRST_EXTRA, bits, order)
        extra = math.ceil(bits / max(_BITS_PER_POWER, math.log2(first) - 5)) + 2
        sizes = self._sizes(extra, bits, order)
        # Even where the coefficients are small, those of the shifted series are not.
        spread = 2 * basis.ranking.recurrence.order * 2 ** (bits / extra)
        self._shifts(first, sizes)
        first = max(first, int(min(self._onset(sizes, bits, lost), 1e18)), int(spread))
        return self.system(
            min(first, self.origin + current_limits().terms // 2), extra, bits, order
        )
