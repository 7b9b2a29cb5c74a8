"""The formal solutions that the proof expands, in the order that it needs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .._sage import QQ, Rational
from ..formal.families import Family
from ..formal.ranking import Ranking


@dataclass(frozen=True, eq=False)
class Member:
    """The solution of ``family`` that starts with x^level * log(n)^logs / logs!."""

    family: Family
    level: int
    logs: int


class Basis:
    """All the formal solutions of a ranking. Powers of 1/n are counted in x = n^(-1/ramification).

    Within a family, the derivative of a member with respect to log n is a combination of
    the members before it. Each member has the least valuation among those that are left
    once the members before it are eliminated (Lemma "Elimination").

    The ``omitted`` families are not expanded, but left in the defect (Lemma "Moving nodes").
    """

    def __init__(self, ranking: Ranking, omitted: Sequence[Family] = ()) -> None:
        self.ranking, self.omitted = ranking, omitted
        self.families = [family for family in ranking.families if family not in omitted]
        self.ramification = math.lcm(*(family.ramification for family in ranking.families))
        self._separations = {
            (a, b): self._separation(a, b) for a in self.families for b in self.families
        }
        self.members = self._ordered()
        #: 1 if a logarithm can appear: the power of n that the proof lets logarithms cost.
        self.slack = int(len(self.members) > len(self.families))

    def steps(self, power: Rational | int) -> int:
        """Return the power of x that is n^(-power)."""
        return int(power * self.ramification)

    def level(self, member: Member) -> Rational:
        """Return the level of a member, as a power of 1/n."""
        return QQ((member.level, self.ramification))

    def compare(self, member: Member, order: Rational | int = 0) -> int:
        """Return 1, 0 or -1 as a member is above, like or below the leaders times n^(-order)."""
        return self.ranking.compare(member.family, self.level(member), order)

    def leads(self, member: Member) -> bool:
        """Whether a member is one of the leaders, logarithms aside."""
        return self.ranking.leaders.get(member.family) == self.level(member)

    @cached_property
    def absent(self) -> list[bool]:
        """For each member, whether it is faster than any solution of the rank."""
        most = self.ranking.log_power
        return [m.logs > most if self.leads(m) else self.compare(m) > 0 for m in self.members]

    @cached_property
    def top(self) -> list[int]:
        """The positions of the leaders with the most logarithms."""
        most = self.ranking.log_power
        return [j for j, m in enumerate(self.members) if self.leads(m) and m.logs == most]

    def first_difference(self, a: Family, b: Family) -> Rational | None:
        """Return the highest power of n, 0 for log n, at which two exponents differ."""
        own, other = a.scale.comparable, b.scale.comparable
        return next((e for e in self.ranking.powers if not own(e).equals(other(e))), None)

    def are_conjugate_families(self, a: Family, b: Family) -> bool:
        """Whether the scales of two families are complex conjugates."""
        own, other = a.scale.comparable, b.scale.comparable
        return all(own(e).equals(other(e).conjugate()) for e in [None, *self.ranking.powers])

    def are_conjugate(self, a: Member, b: Member) -> bool:
        """Whether the leading terms of two members are complex conjugates."""
        is_alike = (a.level, a.logs) == (b.level, b.logs)
        return is_alike and self.are_conjugate_families(a.family, b.family)

    def _separation(self, a: Family, b: Family) -> int:
        if a is b:
            return self.ramification
        if not a.base.equals(b.base):
            return 0
        return self.steps(1 - (self.first_difference(a, b) or QQ.zero()))

    def _ordered(self) -> list[Member]:
        waiting = {
            family: [
                Member(family, self.steps(level), logs)
                for level in sorted(family.levels, reverse=True)
                for logs in range(family.levels[level])
            ]
            for family in self.families
        }
        valuations, members = dict.fromkeys(self.families, 0), []
        while any(waiting.values()):
            chosen = min((f for f in self.families if waiting[f]), key=valuations.__getitem__)
            members.append(waiting[chosen].pop(0))
            for family in self.families:
                valuations[family] += self._separations[chosen, family]
        return members

    @cached_property
    def separations(self) -> list[list[int]]:
        """Entry [i][j], for i < j: the valuation gained in member j by eliminating member i."""
        members = self.members
        return [
            [self._separations[a.family, b.family] if i < j else 0 for j, b in enumerate(members)]
            for i, a in enumerate(members)
        ]

    @cached_property
    def valuations(self) -> list[list[int]]:
        """Entry [k][j], for k <= j: the valuation of member j after k eliminations."""
        rows = [[0] * len(self.members)]
        for gained in self.separations[:-1]:
            rows.append([old + new for old, new in zip(rows[-1], gained, strict=True)])
        return rows

    @property
    def loss(self) -> Rational:
        """The power of n that bounds the last column of the inverse of the Casorati matrix."""
        return QQ((self.valuations[-1][-1], self.ramification))

    def decay(self, order: Rational | int) -> Rational:
        """Return the power of 1/n by which the defect stays below the leaders, for an order."""
        return order + self.loss + 2 * self.slack + 2

    def least_terms(self, order: Rational | int) -> int:
        """Return how many powers of x the series need past their last level, for an order."""
        length = QQ(self.decay(order) + self.slack) * self.ramification
        return int(length.ceil()) + bool(self.omitted)
