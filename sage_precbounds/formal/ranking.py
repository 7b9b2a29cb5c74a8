"""Which of the formal solutions that share kappa and alpha grow fastest, or slowest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from .._sage import QQ, AlgebraicNumber, Rational
from ..equations.recurrence import Recurrence
from ..numbers.comparison import compare_real_parts, is_imaginary
from ..numbers.roots import maximal, real_part
from .families import Family, formal_families
from .newton import Extreme


@dataclass(frozen=True, eq=False)
class Ranking:
    """The formal solutions with the kappa and alpha of ``extreme``, and the leaders among them.

    The leaders are the fastest if ``fastest``, and else the slowest. Logarithms are ignored.
    """

    recurrence: Recurrence
    extreme: Extreme
    fastest: bool

    @cached_property
    def families(self) -> list[Family]:
        """Every family."""
        return formal_families(self.recurrence, self.extreme)

    @cached_property
    def powers(self) -> list[Rational]:
        """The powers of n in the exponentials, decreasing, and then 0 for the logarithm of n."""
        return [*sorted({e for f in self.families for e in f.stretched}, reverse=True), QQ.zero()]

    def level(self, family: Family) -> Rational:
        """Return the level of the fastest, or slowest, solutions of a family."""
        return min(family.levels) if self.fastest else max(family.levels)

    @cached_property
    def rounds(self) -> list[list[Family]]:
        """For each of ``powers``, the families that still tie for the lead after it."""
        sign = 1 if self.fastest else -1
        rounds, left = [], self.families
        for power in self.powers:
            entries = [(f, f.comparable(power, self.level(f))) for f in left]
            entries.sort(key=lambda entry: -sign * entry[1].ball(64).real().mid())
            left = [
                f for f, _ in maximal(entries, lambda a, b: sign * compare_real_parts(a[1], b[1]))
            ]
            rounds.append(left)
        return rounds

    @property
    def leaders(self) -> list[Family]:
        """The families that hold a leader, at their :meth:`level`."""
        return self.rounds[-1]

    @cached_property
    def _simplest(self) -> Family:
        return min(self.leaders, key=lambda family: family.field.ring.degree())

    @cached_property
    def stretched(self) -> tuple[tuple[Rational, AlgebraicNumber], ...]:
        """The pairs (e, c) of the factor exp(sum(c n^e)) in the modulus of the leaders."""
        family = self._simplest
        return tuple(
            (power, real_part(family.field, weight))
            for power, weight in family.stretched.items()
            if not is_imaginary(family.comparable(power))
        )

    @cached_property
    def exponent(self) -> AlgebraicNumber:
        """The exponent of n in the modulus of the leaders."""
        family = self._simplest
        return real_part(family.field, family.weight(QQ.zero(), self.level(family)))

    @property
    def log_power(self) -> int:
        """The largest power of log n in a fastest solution, or the smallest in a slowest one."""
        return max(f.levels[self.level(f)] for f in self.leaders) - 1 if self.fastest else 0

    @cached_property
    def has_power(self) -> bool:
        """Whether ``exponent`` is not zero."""
        return not is_imaginary(self._simplest.comparable(QQ.zero(), self.level(self._simplest)))
