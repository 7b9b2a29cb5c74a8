"""The truth of a claim at one index, on a block, or for all large n (Theorem "Verdicts")."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from ..identities.pointwise import Pointwise
from ..terms import expressions
from ..terms.expressions import Formula
from ..work import Budget
from .signs import Signs

#: The signs of ``left - right`` that each relation allows.
RELATIONS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "=": {0}, "!=": {-1, 1}}

_MOST_CLASSES = 5040


class Condition:
    """``difference relation 0``, from the signs of a numerator and of some divisors."""

    def __init__(self, difference: Formula, relation: str) -> None:
        self.difference, self.relation = difference, relation
        self.numerator, self.divisors = expressions.fraction(difference)
        self.formulas = [self.numerator, *self.divisors]

    def truths(self, signs: Callable[[Formula], frozenset[int]]) -> set[bool]:
        """Return the truth values that it may have (Lemma "Signs of a fraction")."""
        possible, truths = set(signs(self.numerator)), set()
        for divisor, exponent in self.divisors.items():
            own = signs(divisor)
            truths |= {False} if 0 in own else set()
            possible = {a * b**exponent for a in possible for b in own if b}
        return truths | {sign in RELATIONS[self.relation] for sign in possible}

    def at(self, sign: Callable[[Formula], int | None]) -> bool | None:
        """Return its truth at one index, or ``None`` if it is undefined there."""
        signs = {formula: sign(formula) for formula in self.formulas}
        if None in signs.values() or any(signs[divisor] == 0 for divisor in self.divisors):
            return None
        return self.truths(lambda formula: frozenset({signs[formula] or 0})) == {True}


@dataclass(frozen=True)
class Claim:
    """All the conditions hold from ``low`` to ``high``. ``None`` leaves that end open."""

    conditions: tuple[Condition, ...]
    low: int | None
    high: int | None
    index: str


class Evidence:
    """Some conditions, with the ``signs`` that are known of their formulas, and their terms."""

    def __init__(
        self, conditions: Sequence[Condition], signs: Mapping[Formula, Signs], budget: Budget
    ) -> None:
        self.conditions, self.signs = conditions, signs
        self.points = {formula: Pointwise(formula, budget) for formula in signs}

    def sign(self, formula: Formula, n: int) -> int | None:
        """Return one sign, from the expansion if that tells, and else from the exact terms."""
        known, *others = self.signs[formula].on(n, n)
        return self.points[formula].exact(n) if others else known

    def truth(self, sign: Callable[[Formula], int | None]) -> bool | None:
        """Return the truth of the claim under some signs, or ``None`` if it is undefined."""
        truths = [condition.at(sign) for condition in self.conditions]
        return None if None in truths else all(truths)

    def _classes(self, condition: Condition) -> Iterator[tuple[int, int]]:
        modulus = math.lcm(*(self.signs[formula].period for formula in condition.formulas))
        modulus = modulus if modulus <= _MOST_CLASSES else 1
        return ((modulus, residue) for residue in range(modulus))

    def eventually(self, condition: Condition) -> list[set[bool]]:
        """List the truth values that a condition may have for large n, class by class."""

        def signs(own: tuple[int, int], formula: Formula) -> frozenset[int]:
            return self.signs[formula].eventually(*own)

        return [condition.truths(partial(signs, own)) for own in self._classes(condition)]

    def truths(self, condition: Condition, first: int, last: int | None) -> set[bool]:
        """Return the truth values that a condition may have on a block, or from ``first`` on."""

        def signs(own: tuple[int, int], formula: Formula) -> frozenset[int]:
            return self.signs[formula].on(first, last, *own)

        truths = condition.truths(partial(signs, (1, 0)))
        if len(truths) == 1 or not condition.divisors or first == last:
            return truths
        classes = self._classes(condition)
        return {truth for own in classes for truth in condition.truths(partial(signs, own))}

    def holds(self, first: int, last: int | None) -> bool:
        """Whether the signs prove the claim from ``first`` to ``last``, or for ever."""
        return all(False not in self.truths(c, first, last) for c in self.conditions)


class Sweep:
    """The claim holds at each index that ``n`` has passed, on its way by ``step`` to ``end``.

    If ``has_failed``, it is false or undefined at ``n``. Only these methods move ``n``.
    """

    def __init__(self, n: int, end: int, step: int) -> None:
        self.n, self.end, self.step = n, end, step
        self.has_failed = False
        self.terms = self.blocks = 0

    @property
    def is_over(self) -> bool:
        """Whether it has found a failure, or has passed its end."""
        return self.has_failed or (self.end - self.n) * self.step < 0

    def span(self, width: int) -> tuple[int, int]:
        """Return the least and the greatest of the next ``width`` indices, up to the end."""
        other = self.n + self.step * min(width - 1, abs(self.end - self.n))
        return min(self.n, other), max(self.n, other)

    def by_block(self, evidence: Evidence, width: int) -> bool:
        """Pass a block if the expansions prove it. Return whether they decide it."""
        low, high = self.span(width)
        if evidence.holds(low, high):
            self.n += self.step * (high - low + 1)
            self.blocks += 1
            return True
        if low == high:
            self.has_failed = any(
                evidence.truths(c, low, low) == {False} for c in evidence.conditions
            )
        return self.has_failed

    def by_terms(self, evidence: Evidence, width: int) -> None:
        """Pass some indices one by one. ``NotProved`` leaves ``n`` at the undecided one."""
        low, high = self.span(width)
        indices = range(low, high + 1)
        functions = [point.signs(indices) for point in evidence.points.values()]

        @cache
        def truth(*signs: int | None) -> bool | None:
            return evidence.truth(dict(zip(evidence.points, signs, strict=True)).__getitem__)

        while self.n in indices and not self.has_failed:
            self._pass(truth(*(sign(self.n) for sign in functions)))

    def by_one(self, evidence: Evidence) -> None:
        """Pass one far index, with no table of terms."""
        self._pass(evidence.truth(lambda formula: evidence.sign(formula, self.n)))

    def _pass(self, truth: bool | None) -> None:
        self.terms += 1
        self.has_failed = not truth
        self.n += self.step if truth else 0
