"""The solution of slowest growth, enclosed by a backward recurrence."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, TypeAlias

from .._sage import ComplexBall, ComplexBallField
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..equations.sequence import SLOWEST, Component, PRecursiveSequence, displayed
from ..equations.unrolling import Ball, is_accurate, unroll
from ..errors import InputError, NotProved
from ..formal.ranking import Ranking
from ..levinson.search.connection import Connection
from ..levinson.theorem import Approximation, System, construct
from ..limits import check_limit, current_limits
from ..numbers.balls import log_size, real_if_possible
from ..numbers.values import Value

_TERM_BITS = 110
_MOST_EXTRA_TERMS = 256
#: Past this distance, longer series cost less than running the recurrence again.
_COSTLY_TERMS = 1000
_LENGTHENINGS = 3


def slowest(recurrence: Recurrence) -> Ranking:
    """Rank the slowest solutions of a reduced recurrence, which must be the multiples of one."""
    if recurrence.order == 0:
        raise InputError(
            "every solution ends in zeros, so none is the slowest; drop recessive=True"
        )
    ranking = Ranking(recurrence, SLOWEST)
    if len(ranking.leaders) > 1:
        raise InputError(
            f"the equation has no single slowest solution: {len(ranking.leaders)} independent "
            "ones share the slowest growth; drop recessive=True and give all the initial values"
        )
    return ranking


class _Anchored:
    """The slowest solution, asymptotic to the leader of a system: any of its terms past N."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.first = system.domain.first
        (self._position,) = system.basis.top
        unit = [system.domain.complexes(int(j == self._position)) for j in range(system.frame.size)]
        self.expansion = construct(system, unit)

    def term(self, n: int) -> ComplexBall:
        """Enclose the term of index n >= N (Theorem "Existence")."""
        system = self.system
        member = system.basis.members[self._position]
        series = system.frame.rows[0][self._position].polynomial(system.domain.point(n))
        leading = system.factor(member, n) / system.factor(member, self.first)
        return leading * system.normaliser(n) * series.add_error(self.expansion.error.upper())


#: The solution past N, its nonzero term at the index of the value, and those below N over that one.
_Run: TypeAlias = tuple[_Anchored, ComplexBall, list[Ball]]


class RecessiveSequence(PRecursiveSequence):
    """The slowest solution of ``recurrence`` whose term of index ``index`` is ``value``.

    The recurrence is reduced, and holds for n >= offset, where its first coefficient has no root.
    """

    rank = SLOWEST

    def __init__(
        self, recurrence: Recurrence, offset: int, index: int, value: Value, names: Names
    ) -> None:
        self.recurrence = recurrence
        self.offset = offset
        self.index = index
        self.value = value
        self.names = names
        leading_roots = recurrence.field.integer_roots(recurrence.coefficients[-1])
        self.anchor = max([offset, *(root + 1 for root in leading_roots)])
        self.connection = Connection(self, slowest(recurrence), index)
        self._search = self.connection.search

    @property
    def statement(self) -> str:
        """Which solution this is."""
        return (
            f"{self.names.sequence} is the solution of slowest growth "
            f"with {self.names.term(self.index)} = {self.value!r}"
        )

    @property
    def ends_in_zeros(self) -> bool:
        return self._usual_weight.is_zero()

    @property
    def is_refinable(self) -> bool:
        return self.value.is_refinable

    @cached_property
    def _earliest(self) -> int:
        return next(self._search.systems()).domain.first

    def _run(self, stop: int, bits: int) -> _Run | None:
        """Search for a run from N >= ``stop``, of about ``bits`` bits if the budget allows."""
        origin = self._search.origin
        distance, extra = max(self._earliest, stop) - origin, 12
        budget = max(current_limits().sharp_terms, 2 * distance)
        result, lengthenings = None, _LENGTHENINGS
        while distance <= budget:
            while extra > 4 and self._search.cost(extra, min(bits, 32 * extra)) > 1:
                extra //= 2
            try:
                system = self._search.system(origin + distance, extra, min(bits, 32 * extra))
            except NotProved:
                extra = max(extra // 4, 2)
            else:
                anchored = _Anchored(system)
                if lengthenings and self._should_lengthen(anchored, extra, bits):
                    extra, lengthenings = 2 * extra, lengthenings - 1
                    continue
                pivot, ratios = self._ratios(anchored, bits)
                if pivot.is_nonzero():
                    result = anchored, pivot, ratios
                    end = max(stop, self.head_stop) - self.offset
                    if is_accurate(ratios[end - self.recurrence.order : end], bits):
                        break
                elif distance > 8 * (self._earliest - origin):
                    break
            distance, extra = 2 * distance, min(2 * extra, _MOST_EXTRA_TERMS, 12 + bits // 4)
        return result

    def _scaled(self, run: _Run | None) -> _Run:
        if run is None:
            raise InputError(
                f"the slowest solution may vanish at index {self.index}, so "
                f"{self.names.term(self.index)} cannot scale it; give the value at another index"
            )
        return run

    def _should_lengthen(self, anchored: _Anchored, extra: int, bits: int) -> bool:
        """Whether series twice as long should give the bits that these lack."""
        found = -log_size(anchored.expansion.error) / math.log(2)
        is_far = anchored.first - self._search.origin > _COSTLY_TERMS
        return is_far and found < bits < 8 * found and self._search.cost(2 * extra, bits) < 1

    def _ratios(self, anchored: _Anchored, bits: int) -> tuple[ComplexBall, list[Ball]]:
        """Run the recurrence down from N, on a basis (Lemma "Backward recurrence")."""
        order, first = self.recurrence.order, anchored.first
        complexes = ComplexBallField(bits + 64)
        state = [complexes(anchored.term(first + i)) for i in reversed(range(order))]
        steps = range(first - 1, self.offset - 1, -1)

        def column(i: int) -> list[Ball]:
            def unit(precision: int) -> list[ComplexBall]:
                return [ComplexBallField(precision)(int(i == j)) for j in range(order)]

            return unroll(self.recurrence, unit, steps, bits + 32)[::-1]

        rows = list(zip(*map(column, range(order)), strict=True))
        given = rows[self.index - self.offset]
        pivot = sum(t * m for t, m in zip(state, given, strict=True))
        centres = [t.squash() for t in state]
        centre: ComplexBall = sum(t * m for t, m in zip(centres, given, strict=True))
        ratios = []
        for row in rows:
            guess = (sum(t * m for t, m in zip(centres, row, strict=True)) / centre).squash()
            errors = (t * (m - guess * g) for t, m, g in zip(state, row, given, strict=True))
            ratio = guess + sum(errors) / pivot
            ratios.append(ratio.real() if self.recurrence.field.is_real else ratio)
        ratios[self.index - self.offset] = ratios[0].parent().one()
        return pivot, ratios

    @cached_property
    def _usual(self) -> _Run | None:
        return self._run(self._earliest, _TERM_BITS)

    @property
    def can_scale(self) -> bool:
        """Whether the slowest solutions are proved not to vanish at ``index``."""
        return self._usual is not None

    @cached_property
    def _usual_weight(self) -> Ball:
        return self._weight(192)

    def _weight(self, precision: int) -> Ball:
        return real_if_possible(self.value.ball(precision))

    def components(self, stop: int, bits: int) -> list[Component]:
        check_limit("terms", stop - self.offset, "the number of terms")
        if bits > _TERM_BITS:
            ratios = self._scaled(self._run(stop, bits))[2][: max(stop - self.offset, 0)]
        else:
            ratios = [self._ratio(n) for n in range(self.offset, stop)]
        return [(self._weight(bits + 64), ratios)]

    def _ratio(self, index: int) -> Ball:
        anchored, pivot, ratios = self._scaled(self._usual)
        if index < anchored.first:
            return ratios[index - self.offset]
        ratio = anchored.term(index) / pivot
        return ratio.real() if self.recurrence.field.is_real else ratio

    def _term(self, index: int) -> Any:
        check_limit("start", index, "the index")
        return displayed(self._usual_weight * self._ratio(index))

    def expansion(self) -> tuple[Approximation, list[Component]]:
        """Return the expansion of this solution past N, and its terms below N."""
        anchored, pivot, ratios = self._scaled(self._usual)
        weight = self._usual_weight
        return construct(
            anchored.system, [c * weight / pivot for c in anchored.expansion.coordinates]
        ), [(weight, ratios)]
