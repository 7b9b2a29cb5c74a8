"""The expansions of one sequence from growing N, and its connection coefficients."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from ..._sage import ComplexBall, Rational
from ...equations.sequence import PRecursiveSequence
from ...errors import NotProved
from ...formal.ranking import Ranking
from ...limits import current_limits
from ...numbers.balls import log_size
from ..theorem import Approximation, System, enclose
from .reaching import DIRECT, Reach, by_terms, far_window, has_blocks, reach
from .systems import FIRST_EXTRA, Search, out_of_budget

_ATTEMPTS = 4
#: What makes a first expansion costly: its share of the budget for series, or its distance.
_COSTLY_SHARE, _COSTLY_TERMS = 0.03, 2000
#: What it takes of the limit ``sharp_terms`` to compute one bit more than was asked for.
_TERMS_PER_BIT = 16
_LOG_2 = math.log(2)


def _bits_for(system: System, bits: int) -> int:
    """Return the accuracy of the terms that leaves about ``bits`` bits in the coordinates."""
    basis = system.basis
    lost = int(basis.loss + system.order + 1) * system.domain.first.bit_length()
    return bits + lost + max(int(log_size(system.gain) / _LOG_2) - 8, 0) + 2 * len(basis.members)


def natural_size(sequence: PRecursiveSequence, ranking: Ranking) -> float:
    """Estimate the logarithm of the constants that the first terms suggest."""
    first = max(sequence.anchor, 1)
    terms = sequence.balls(first + sequence.recurrence.order)[first - sequence.offset :]
    nonzero = ((n, t) for n, t in enumerate(terms, first) if not t.is_zero())
    return max((log_size(t) - ranking.leader.log_size(n) for n, t in nonzero), default=0.0)


def _shortfall(expansion: Approximation, positions: list[int], bits: float, floor: float) -> float:
    """Return the bits that the constants lack. The radii of wide initial values do not count."""
    weights = [w if isinstance(w, int) else w.squash() for w in expansion.weights]
    narrow = Approximation(expansion.system, weights, expansion.measured, expansion.slack, 0)
    lacking = -math.inf
    for ball in (narrow.constants[j] for j in positions):
        allowed = max(floor, log_size(ball) - bits * _LOG_2) if ball.is_nonzero() else floor
        if not ball.is_exact():
            lacking = max(lacking, (log_size(ball - ball.squash()) - allowed) / _LOG_2)
    return lacking


class Connection:
    """Ties a sequence to the formal solutions of its rank. The engines share their work here.

    No N is below ``anchor``, which is by default that of the sequence.
    """

    def __init__(
        self, sequence: PRecursiveSequence, ranking: Ranking | None = None, anchor: int = 0
    ) -> None:
        self.sequence, self._anchor = sequence, max(sequence.anchor, anchor)
        self.ranking = ranking or Ranking(sequence.recurrence, sequence.rank)

    @cached_property
    def search(self) -> Search:
        """The systems of the rank."""
        return Search(self.ranking, self._anchor)

    @cached_property
    def size(self) -> float:
        """The :func:`natural_size` of the sequence."""
        return natural_size(self.sequence, self.ranking)

    def _is_beyond(self, distance: int) -> bool:
        """Whether no system works from an N within that distance of the anchor."""
        with suppress(NotProved):
            return not next(self.search.systems(is_far=has_blocks(self.ranking), within=distance))
        return True

    @property
    def is_late(self) -> bool:
        """Whether the first system that works is past the terms that are cheap to compute."""
        return self._is_beyond(DIRECT)

    @property
    def is_costly(self) -> bool:
        """Whether the first expansion costs more than the search for a smaller equation."""
        with suppress(NotProved):
            return self.search.cost(FIRST_EXTRA) > _COSTLY_SHARE or self._is_beyond(_COSTLY_TERMS)
        return True

    def by_terms(
        self, systems: Iterator[System], bits: int = 48
    ) -> Iterator[tuple[Approximation, Reach]]:
        """Yield an expansion for each system, with all the terms up to its N."""
        for system in systems:
            reached = by_terms(self.sequence, system.domain.first, _bits_for(system, bits))
            with suppress(NotProved):
                yield enclose(system, reached.window), reached

    def expansions(
        self, order: Rational | int = 0, extra: int = FIRST_EXTRA
    ) -> Iterator[tuple[Approximation, Reach]]:
        """Yield expansions from growing N, which may be far past the terms that are computed."""
        search, ranking, is_found = self.search, self.ranking, False
        for system in search.systems(order, extra, is_far=has_blocks(ranking)):
            first = system.domain.first
            try:
                reached = reach(self.sequence, ranking, first, _bits_for(system, 48))
                expansion = enclose(system, reached.window)
            except NotProved as error:
                if first - search.origin > current_limits().sharp_terms:
                    obstacle = out_of_budget(ranking, f"the series need n = {first}, and {error}")
                    break
            else:
                is_found = True
                yield expansion, reached
        else:
            return
        if not is_found:
            # A worse system may still be within reach of the terms.
            try:
                yield from self.by_terms(search.systems(order, extra))
            except NotProved:
                raise obstacle from None

    def refined(
        self,
        expansion: Approximation,
        positions: list[int],
        bits: float,
        floor: float,
        is_short: bool = False,
    ) -> Approximation:
        """Return an expansion, maybe from a far index, with accurate constants at some positions.

        Each should have ``bits`` bits, or a radius below exp(floor); it is wider where the limits
        do not allow that. Those members are at most a power of n below the leaders.
        """
        basis, search = expansion.system.basis, self.search
        order = 0
        while any(basis.compare(basis.members[j], order) < 0 for j in positions):
            order += 1
        lacking, target, least = _shortfall(expansion, positions, bits, floor), 0.0, 0
        if lacking <= 0:
            return expansion
        asked = max(bits, (self.size - floor) / _LOG_2)
        for _ in range(_ATTEMPTS):
            step = lacking
            if lacking > asked + current_limits().sharp_terms / _TERMS_PER_BIT:
                # Large parameters put the constants so far above the floor that it is out of reach.
                # One attempt may still tell them from 0, and that is all they need.
                if least:
                    break
                step, is_short = asked, False
            if not target:
                size = max(map(log_size, expansion.constants))
                target = min(bits, max(size - floor, 0) / _LOG_2)
            target = max(target, step) + 16 if not least else target + step + 16
            least = max(2 * least - search.origin, expansion.system.domain.first)
            try:
                system = search.precise(least, int(target), order, is_short)
                least = system.domain.first
                accuracy = _bits_for(system, int(target))
                later = enclose(system, far_window(self.sequence, self.ranking, least, accuracy))
            except NotProved:
                if least - search.origin > current_limits().terms // 4:
                    break  # No later N can be reached either.
                least, target = 4 * least - 3 * search.origin, target - step
                continue
            left = _shortfall(later, positions, bits, floor)
            if left > lacking - 1 and not is_short:
                break
            if is_short:
                target, is_short = target - max(min(left, lacking), 0), left < lacking / 2
            if left < lacking:
                expansion, lacking = later, left
            if lacking <= 0:
                break
        return expansion

    def leading_coefficients(self, bits: int) -> list[ComplexBall]:
        """Enclose the coefficients of a sequence on the leaders of its rank.

        There is one for each family and power k of log n, on the solution that is asymptotic to
        its scale times log(n)^k. They have about ``bits`` bits, relative to the first terms where
        they cannot be told from zero. If all are zero, the sequence has the next rank (Corollary
        "Basis").
        """
        basis, members = self.search.basis, self.search.basis.members
        expansion, _ = next(self.expansions(), (None, None))
        if expansion is None:
            raise NotProved("the terms are too inaccurate for an expansion")
        positions = [j for j, m in enumerate(members) if basis.leads(m) and not basis.absent[j]]
        is_short = not expansion.is_nonzero and len(positions) == len(members)
        expansion = self.refined(expansion, positions, bits, self.size - bits * _LOG_2, is_short)
        return [expansion.constants[j] / math.factorial(members[j].logs) for j in positions]
