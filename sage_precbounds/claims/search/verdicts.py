"""The least counterexample of a claim, and the least index from which it holds for ever."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError, NotProved
from ...limits import check_limit, current_limits
from ...progress import report
from ..identities.pointwise import Pointwise
from ..terms import expressions
from ..terms.expressions import Formula
from ..work import Budget, OverBudget
from .reasons import explain, write
from .signs import Signs

#: The signs of ``left - right`` that each relation allows.
RELATIONS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "=": {0}, "!=": {-1, 1}}

#: Below this index, terms are cheaper than short blocks.
_NEAR = 1024
#: After this many blocks, the terms are used if they are within the budget.
_PATIENCE = 300
#: What the search pays for a block, and for a far index that no block settles.
_BLOCK_COST, _ALONE_COST = 100, 5000
#: At most this many first indices are skipped because the claim means nothing there.
_MOST_SKIPPED = 1000
_MOST_CLASSES = 5040


@dataclass(frozen=True)
class Claim:
    """All the comparisons hold from ``low`` to ``high``. ``None`` leaves that end open."""

    conditions: tuple[Condition, ...]
    low: int | None
    high: int | None
    index: str


class Outcome(NamedTuple):
    """What is proved on the range from ``first``; ``reason`` says how, line by line."""

    first: int
    counterexample: int | None
    start: int | None
    reason: list[str]


class Condition:
    """One comparison, from the signs of a numerator and of some divisors."""

    def __init__(self, left: Formula, relation: str, right: Formula) -> None:
        self.numerator, self.divisors = expressions.fraction(expressions.difference(left, right))
        self.relation = relation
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


class _Stuck(NotProved):
    """The claim is not decided at the index ``n``."""

    def __init__(self, n: int, cause: NotProved) -> None:
        super().__init__(str(cause))
        self.n, self.is_costly = n, isinstance(cause, OverBudget)


class _Prover:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.conditions = list(claim.conditions)
        involved = dict.fromkeys(f for condition in self.conditions for f in condition.formulas)
        self.exact_work = Budget(2, "the exact terms")
        self.block_work = Budget(0, "the search")
        self.points = {formula: Pointwise(formula, self.exact_work) for formula in involved}
        self.first = self._first_index()
        check_limit("singular_index", -self.first, "the distance of the first index below 0")
        self.signs = {formula: Signs(formula, self.first) for formula in involved}
        self.by_terms = self.by_blocks = 0

    def _first_index(self) -> int:
        claim, whole = self.claim, Formula("sum", None, tuple(self.points))
        least = expressions.first_index(whole)
        if claim.low is not None:
            if least is not None and claim.low < least:
                raise InputError(
                    f"the claim needs a term before the first one at {claim.index} = {claim.low}; "
                    f"start its range at {least} or later"
                )
            return claim.low
        least = 0 if least is None else least
        if expressions.is_total(whole) and len(self.points) == 1:
            return least
        for n in range(least, least + _MOST_SKIPPED):
            try:
                if self._truth(lambda formula, n=n: self.points[formula].exact(n)) is not None:
                    return n
            except NotProved:
                return n
        return least

    def _truth(self, sign: Callable[..., int | None]) -> bool | None:
        truths = [condition.at(sign) for condition in self.conditions]
        return None if None in truths else all(truths)

    def _classes(self, condition: Condition) -> Iterator[tuple[int, int]]:
        modulus = math.lcm(*(self.signs[formula].period for formula in condition.formulas))
        modulus = modulus if modulus <= _MOST_CLASSES else 1
        return ((modulus, residue) for residue in range(modulus))

    def _eventually(self, condition: Condition) -> list[set[bool]]:
        """List the truth values that a condition may have for large n, class by class."""
        return [
            condition.truths(lambda formula, own=own: self.signs[formula].eventually(*own))  # type: ignore[misc]
            for own in self._classes(condition)
        ]

    def _truths(self, condition: Condition, first: int, last: int | None) -> set[bool]:
        truths = condition.truths(lambda formula: self.signs[formula].on(first, last))
        if len(truths) == 1 or not condition.divisors or first == last:
            return truths
        truths = set()
        for own in self._classes(condition):
            truths |= condition.truths(lambda f, own=own: self.signs[f].on(first, last, *own))  # type: ignore[misc]
        return truths

    def _holds(self, first: int, last: int | None) -> bool:
        return all(False not in self._truths(c, first, last) for c in self.conditions)

    def _advance(self, conditions: list[Condition], settled: bool) -> bool:
        """Make one more effort on the formulas of some conditions, if ``settled`` on all."""
        chosen = dict.fromkeys(self.signs[f] for c in conditions for f in c.formulas)
        moved = [
            signs.advance()
            for signs in chosen
            if settled or not (signs.is_settled or signs.oscillates)
        ]
        return any(moved)

    def settle(self) -> bool | None:
        """Return whether the claim holds for all large n, or ``None`` if that is not found."""
        for condition in self.conditions:
            if condition.relation == "=":
                self.signs[condition.numerator].close(0.5)
        while True:
            truths = {condition: self._eventually(condition) for condition in self.conditions}
            if any({False} in own for own in truths.values()):
                return False
            unknown = [c for c, own in truths.items() if any(False in t for t in own)]
            if not unknown:
                return True
            if not self._advance(unknown, settled=False):
                return None

    def threshold(self) -> int | None:
        """Return an index from which the claim holds for ever, if one is found."""
        while True:
            n, step = max(self.first, 32), 1
            while n <= current_limits().start:
                if self._holds(n, None):
                    return n
                n, step = n << (1 + step // 8), step + 1
            if not self._advance(self.conditions, settled=True):
                return None

    def _affordable(self, stop: int, share: float) -> bool:
        cost = max(point.cost(stop) for point in self.points.values())
        return cost <= share * current_limits().claim_terms

    def _by_terms(self, low: int, high: int, step: int) -> int | None:
        """Return the first failure in the direction of ``step``, from the terms."""
        indices = range(low, high + 1)
        if high > _NEAR:
            report(f"checking the terms up to index {high}")
        n = indices[::step][0]
        try:
            signs = {formula: point.signs(indices) for formula, point in self.points.items()}
            for n in indices[::step]:
                self.by_terms += 1
                if not self._truth(lambda formula, n=n: signs[formula](n)):
                    return n
        except NotProved as error:
            raise _Stuck(n, error) from None
        return None

    def _scan(self, n: int, end: int, step: int, share: float) -> int | None:
        """Return the first failure from n to ``end``, by blocks that grow while they hold."""
        width, tired = max(32, abs(n) // 2), 0
        while (end - n) * step >= 0:
            width = min(width, abs(end - n) + 1)
            low, high = sorted((n, n + step * (width - 1)))
            tired += 1
            try:
                self.block_work.spend(_BLOCK_COST)
            except NotProved as error:
                raise _Stuck(n, error) from None
            if self._holds(low, high):
                self.by_blocks += 1
                n, width = n + step * width, 2 * width
                continue
            if width == 1 and any(self._truths(c, n, n) == {False} for c in self.conditions):
                return n
            is_near = high <= _NEAR and width <= max(64, low)
            if not is_near and width > 1 and (tired < _PATIENCE or width > n // 4):
                width = max(width // 4, 1)
                continue
            if not is_near:
                chunk = min(max(abs(n) // 4, 64), abs(end - n) + 1)
                low, high = sorted((n, n + step * (chunk - 1)))
            if is_near or self._affordable(high, share):
                failure, tired = self._by_terms(low, high, step), _PATIENCE
                n, width = n + step * (high - low + 1), 2 * (high - low + 1)
            elif width > 1:
                failure, width = None, max(width // 4, 1)
            else:
                failure, n = self._alone(n), n + step
            if failure is not None:
                return failure
        return None

    def _sign(self, formula: Formula, n: int) -> int | None:
        """Return one sign, from the expansion if that tells, and else from the exact terms."""
        known, *others = self.signs[formula].on(n, n)
        return self.points[formula].exact(n) if others else known

    def _alone(self, n: int) -> int | None:
        """Decide one far index exactly; return it if the claim fails there."""
        try:
            self.block_work.spend(_ALONE_COST)
            self.by_terms += 1
            return None if self._truth(lambda formula: self._sign(formula, n)) else n
        except NotProved as error:
            raise _Stuck(n, error) from None

    def search(self, n: int, end: int, step: int, is_blind: bool = False) -> int | None:
        """Like ``_scan``. Closer expansions are tried before many terms are computed."""
        while not is_blind:
            self._refill(0.25)
            try:
                return self._scan(n, end, step, 0.02)
            except _Stuck as stuck:
                n = stuck.n
                if not self._advance(self.conditions, settled=True):
                    break
        self._refill(0.4 if is_blind else 1)
        return self._scan(n, end, step, 0.1 if is_blind else 1)

    def _refill(self, share: float) -> None:
        self.block_work = Budget(share, "the search")
        self.exact_work.left = max(self.exact_work.left, current_limits().claim_terms)

    def obstacle(self) -> str:
        """Say why nothing is known for large n."""
        for formula, signs in self.signs.items():
            if not signs.is_settled:
                text = write(formula, self.claim.index)
                return (
                    f"the sign of {text} for large {self.claim.index} is unknown: {signs.obstacle}"
                )
        return "its leading term decides only past the limit start"

    def refuse_undefined(self, n: int) -> None:
        """Raise an error if the claim fails at n for want of a meaning."""
        divisors = {divisor for condition in self.conditions for divisor in condition.divisors}
        for formula in self.signs:
            if formula not in divisors and expressions.is_total(formula):
                continue
            try:
                sign = self._sign(formula, n)
            except NotProved:
                continue
            if sign is None or (not sign and formula in divisors):
                raise InputError(
                    f"the claim is undefined at {self.claim.index} = {n}: a denominator is 0 "
                    "there, or a root or a logarithm has no real value; give a range without it"
                )


def prove(claim: Claim) -> Outcome:
    """Decide a claim, or raise ``NotProved`` (Theorem "Verdicts")."""
    prover, index, high = _Prover(claim), claim.index, claim.high
    first, reason = prover.first, []
    if high is not None and high < first:
        raise InputError(f"the range of the claim is empty: its terms exist from {index} = {first}")
    eventually = None if high is not None and high <= _NEAR else prover.settle()
    threshold = prover.threshold() if eventually else None
    end = None if threshold is None else threshold - 1
    end = min((bound for bound in (end, high) if bound is not None), default=None)
    is_blind = eventually is None and high is None
    try:
        limit = current_limits().start
        failure = prover.search(first, limit if end is None else end, 1, is_blind)
        if failure is None and end is None:
            raise _Stuck(limit + 1, NotProved("the search ends at the limit start"))
    except _Stuck as stuck:
        raise NotProved(_undecided(prover, stuck, eventually, threshold)) from None
    if failure is not None:
        prover.refuse_undefined(failure)
    if eventually is not None and (high is None or end != high):
        reason += [
            line for signs in prover.signs.values() for line in explain(signs, index, threshold)
        ]
    elif high is None:
        reason.append(prover.obstacle())
    start: int | None = first if failure is None else None
    if failure is not None and end is not None:
        try:
            last = prover.search(end, failure + 1, -1)
            start = (failure if last is None else last) + 1
            start = None if high is not None and start > high else start
        except _Stuck as stuck:
            reason.append(f"it holds for {index} > {stuck.n}, but is undecided there: {stuck}")
    reason.append(_checked(prover, failure if start is None else end))
    return Outcome(first, failure, start, [line for line in reason if line])


def _checked(prover: _Prover, last: int | None) -> str:
    if last is None or last < prover.first:
        return ""
    text = f"{prover.first} <= {prover.claim.index} <= {last}: "
    if prover.by_blocks:
        blocks = "1 block" if prover.by_blocks == 1 else f"{prover.by_blocks} blocks"
        return (
            text + f"{prover.by_terms} indices checked term by term, and {blocks} by the expansion"
        )
    return text + "checked term by term"


def _undecided(
    prover: _Prover, stuck: _Stuck, eventually: bool | None, threshold: int | None
) -> str:
    index, first = prover.claim.index, prover.first
    last = re.sub("^1(0{9,})$", lambda match: f"10^{len(match[1])}", str(stuck.n - 1))
    text = f"the claim holds for {first} <= {index} <= {last}, and is undecided at the next index"
    if stuck.n == first:
        text = f"the claim is undecided at {index} = {first}"
    if threshold is not None:
        beyond = f"It holds for all {index} >= {threshold}"
    elif eventually is False:
        beyond = f"It is proved to fail for some larger {index}"
    else:
        beyond = "Further on, " + prover.obstacle()
    if stuck.is_costly:
        beyond += ". A larger budget, `with raised_limits(claim_terms=...)`, checks further"
    elif any(not s.sequence.is_refinable for f in prover.points for s in expressions.sources_of(f)):
        beyond += ". The answer may depend on the values inside the balls: give narrower ones"
    return f"{text}: {stuck}. {beyond}"
