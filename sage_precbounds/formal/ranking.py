"""The order of the formal solutions by size, and the leaders of one rank."""

from __future__ import annotations

import math
from functools import cached_property, partial
from itertools import islice
from typing import TypeAlias

from .._sage import QQ, AlgebraicNumber, Rational
from ..equations.recurrence import Recurrence
from ..equations.sequence import FASTEST, SLOWEST, Rank
from ..numbers.balls import log_size
from ..numbers.comparison import compare_real_parts, is_imaginary
from ..numbers.roots import maximal, real_part
from ..scales.scale import CLOSURE, Scale
from .families import Family, formal_families
from .newton import Circle, circles

#: The size exp(Re(sum(c n^e))) * n^(Re(exponent) - level), of a family and any rational level.
Size: TypeAlias = tuple[Family, Rational]


class Ranking:
    """The formal solutions on the circle of ``rank``. The *leaders* are those of its tier."""

    def __init__(self, recurrence: Recurrence, rank: Rank = FASTEST) -> None:
        self.recurrence, self.rank = recurrence, rank
        self._partings: dict[tuple[Family, Family], tuple[Rational, int]] = {}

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
        return [*sorted({e for f in self.families for e in f.stretched}, reverse=True), QQ.zero()]

    def _parting(self, a: Family, b: Family) -> tuple[Rational, int]:
        """Return the highest power at which two exponentials differ in size, and the sign."""
        if (a, b) not in self._partings:
            signs = (
                (e, compare_real_parts(a.comparable(e), b.comparable(e)))
                for e in self.powers[:-1]
                if a is not b
            )
            self._partings[a, b] = next((pair for pair in signs if pair[1]), (QQ.zero(), 0))
        return self._partings[a, b]

    def compare_sizes(self, a: Size, b: Size, direction: int = 1) -> int:
        """Return 1, 0 or -1 as the first size is above, like or below the second."""
        if a[0] is b[0]:
            return direction * int(QQ(b[1] - a[1]).sign())
        exponents = (family.comparable(QQ.zero(), level) for family, level in (a, b))
        return direction * (self._parting(a[0], b[0])[1] or compare_real_parts(*exponents))

    @cached_property
    def _tiers(self) -> tuple[dict[Family, Rational], list[Size]]:
        """The level of the leaders in each family that has some, and the sizes after them."""
        direction = -1 if self.rank == SLOWEST else 1

        def guess(size: Size) -> list[float]:
            balls = (size[0].comparable(e, size[1]).ball(64) for e in self.powers)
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

    def compare(self, family: Family, level: Rational, order: Rational | int = 0) -> int:
        """Return 1, 0 or -1 as a size is above, like or below the leaders' times n^(-order)."""
        leader, top = (family, self.leaders[family]) if family in self.leaders else self._simplest
        return self.compare_sizes((family, level), (leader, top + order))

    def parting(self, family: Family) -> Rational:
        """Return the highest power of n at which a family's exponential leaves the leaders' size.

        It is 0 if their sizes differ by a power of n at most.
        """
        return QQ.zero() if family in self.leaders else self._parting(family, self._simplest[0])[0]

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
            for power, weight in family.stretched.items()
            if not is_imaginary(family.comparable(power))
        )

    def power_factor(self, order: Rational | int = 0) -> AlgebraicNumber | None:
        """Return the exponent of n in the leaders' modulus times n^(-order), unless it is 0."""
        family, level = self._simplest
        if is_imaginary(family.comparable(QQ.zero(), level + order)):
            return None
        return real_part(family.field, family.weight(QQ.zero(), level + order))

    @cached_property
    def exponent(self) -> AlgebraicNumber:
        """The exponent of n in the modulus of the leaders."""
        family, level = self._simplest
        return real_part(family.field, family.weight(QQ.zero(), level))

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

    @cached_property
    def _floats(self) -> tuple[float, dict[float, float]]:
        """The logarithm of alpha, and the real part of the leaders' weight at each power."""
        family, level = self._simplest
        weights = {e: family.comparable(e, level).ball(64).real().mid() for e in self.powers}
        return log_size(self.circle.roots[0].ball(64)), {
            float(e): float(c) for e, c in weights.items()
        }

    def log_size(self, n: int) -> float:
        """Estimate the logarithm of the leaders' modulus at n > 0. For choices, not proofs."""
        log_alpha, weights = self._floats
        size = float(self.circle.kappa) * math.lgamma(n + 1) + n * log_alpha
        return size + sum(c * (n**e if e else math.log(n)) for e, c in weights.items())
