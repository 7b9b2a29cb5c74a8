"""The order of the formal solutions by size, and the leaders of one rank."""

from __future__ import annotations

from functools import cache, cached_property, partial
from itertools import islice
from typing import TypeAlias

from .._sage import QQ, AlgebraicNumber, Rational
from ..equations.recurrence import Recurrence
from ..equations.sequence import FASTEST, SLOWEST, Rank
from ..numbers.comparison import is_imaginary
from ..numbers.roots import maximal, real_part
from ..scales.levels import LINEAR
from ..scales.scale import CLOSURE, Scale
from .families import Family, formal_families
from .newton import Circle, circles

#: A family and one of its levels.
Size: TypeAlias = tuple[Family, Rational]


class Ranking:
    """The formal solutions on the circle of ``rank``. The *leaders* are those of its tier."""

    def __init__(self, recurrence: Recurrence, rank: Rank = FASTEST) -> None:
        self.recurrence, self.rank = recurrence, rank
        #: :meth:`Scale.parting` for two scales of the circle, whose roots are known to tie.
        self._parting = cache(partial(Scale.parting, below=LINEAR))

    @cached_property
    def circle(self) -> Circle:
        """The circle."""
        every = circles(self.recurrence, self.rank != SLOWEST)
        return next(islice(every, max(self.rank.circle, 0), None))

    @cached_property
    def families(self) -> list[Family]:
        """Every family of the circle."""
        return formal_families(self.recurrence, self.circle)

    @cached_property
    def powers(self) -> list[Rational]:
        """The powers of n in the exponentials, decreasing, and then 0 for the logarithm of n."""
        found = {e for family in self.families for e, _ in family.scale.stretched}
        return [*sorted(found, reverse=True), QQ.zero()]

    def compare_sizes(self, a: Size, b: Size, direction: int = 1) -> int:
        """Return 1, 0 or -1 as the first size is above, like or below the second."""
        if a[0] is b[0]:
            return direction * int(QQ(b[1] - a[1]).sign())
        return direction * self._parting(a[0].at(a[1]), b[0].at(b[1]))[1]

    @cached_property
    def _tiers(self) -> tuple[dict[Family, Rational], list[Size]]:
        """The level of the leaders in each family that has some, and the sizes after them."""
        direction = -1 if self.rank == SLOWEST else 1

        def guess(size: Size) -> list[float]:
            balls = (size[0].at(size[1]).comparable(e).ball(64) for e in self.powers)
            return [-direction * round(float(ball.real().mid()), 10) for ball in balls]

        left = [(family, level) for family in self.families for level in family.levels]
        if len(left) > 1:
            # The likely winner goes first, so that no tie among the losers is ever settled.
            left.sort(key=guess)
        for _ in range(max(self.rank.tier, 0) + 1):
            tier = maximal(left, partial(self.compare_sizes, direction=direction))
            left = [size for size in left if size not in tier]
        return dict(tier), left

    @property
    def leaders(self) -> dict[Family, Rational]:
        """The families that hold a leader, each with its level."""
        return self._tiers[0]

    @cached_property
    def _simplest(self) -> Size:
        return min(self.leaders.items(), key=lambda size: size[0].field.ring.degree())

    @property
    def leader(self) -> Scale:
        """The scale of one of the leaders, without its logarithms."""
        return self._simplest[0].at(self._simplest[1])

    def compare(self, family: Family, level: Rational, order: Rational | int = 0) -> int:
        """Return 1, 0 or -1 as a size is above, like or below the leaders' times n^(-order)."""
        leader, top = (family, self.leaders[family]) if family in self.leaders else self._simplest
        return self.compare_sizes((family, level), (leader, top + order))

    def parting(self, family: Family) -> Rational:
        """Return the highest power of n at which a family's exponential leaves the leaders' size.

        It is 0 if their sizes differ by a power of n at most.
        """
        level = None if family in self.leaders else self._parting(family.scale, self.leader)[0]
        return QQ(level[0] if level else 0)

    @property
    def next_circle(self) -> Rank | None:
        """The first rank of the next slower circle, if there is one."""
        if self.rank == SLOWEST:
            return None
        later = next(islice(circles(self.recurrence), self.rank.circle + 1, None), None)
        return None if later is None else Rank(self.rank.circle + 1, 0)

    @property
    def next_rank(self) -> Rank | None:
        """The next slower rank, if there is one."""
        if self.rank != SLOWEST and self._tiers[1]:
            return Rank(self.rank.circle, self.rank.tier + 1)
        return self.next_circle

    @property
    def is_last_solution(self) -> bool:
        """Whether this rank and the slower ones hold just one solution, up to a factor."""
        return self.next_rank is None and len(self.leaders) == 1 and not self.log_power

    @cached_property
    def stretched(self) -> tuple[tuple[Rational, AlgebraicNumber], ...]:
        """The pairs (e, c) of the factor exp(sum(c n^e)) in the modulus of the leaders."""
        family = self._simplest[0]
        return tuple(
            (power, real_part(family.field, weight))
            for power, weight in family.scale.stretched
            if not is_imaginary(family.scale.comparable(power))
        )

    def power_factor(self, order: Rational | int = 0) -> AlgebraicNumber | None:
        """Return the exponent of n in the leaders' modulus times n^(-order), unless it is 0."""
        family, level = self._simplest
        scale = family.at(level + order)
        is_zero = is_imaginary(scale.comparable(QQ.zero()))
        return None if is_zero else real_part(family.field, scale.exponent)

    @cached_property
    def exponent(self) -> AlgebraicNumber:
        """The exponent of n in the modulus of the leaders."""
        return real_part(self._simplest[0].field, self.leader.exponent)

    @property
    def log_power(self) -> int:
        """The largest power of log n in a solution of this rank."""
        if self.rank == SLOWEST:
            return 0
        return max(family.levels[level] for family, level in self.leaders.items()) - 1

    @cached_property
    def modulus(self) -> Scale:
        """The modulus of the largest leaders, with real numbers."""
        circle = self.circle
        return Scale(
            CLOSURE, circle.kappa, circle.alpha, self.stretched, self.exponent, self.log_power
        )
