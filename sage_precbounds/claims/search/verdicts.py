"""The search for the least counterexample of a claim, and for the index from which it holds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ...equations.work import Meter, charge
from ...errors import InputError, LimitExceeded, NotProved
from ...limits import check_limit, current_limits
from ...progress import report
from ..checks.verdicts import Claim, Condition, Evidence, Sweep
from ..identities.scalars import HugeNumber
from ..statement import Later
from ..terms import expressions
from ..terms.expressions import Formula
from ..work import Budget, OverBudget, Trust
from .efforts import EFFORT_WORK, EFFORTS
from .reasons import explain, write
from .signs import SignSearch

#: So many first indices are tried before any recurrence or expansion is sought.
_GLANCE = 32
#: Below this index, terms are cheaper than short blocks.
_NEAR = 1024
#: After this many blocks, the terms are used if they are within the budget.
_PATIENCE = 300
#: What the search pays for a block, and for a far index that no block settles.
_BLOCK_COST, _ALONE_COST = 100, 10000
#: At most this many first indices are skipped because the claim means nothing there.
_MOST_SKIPPED = 1000
#: The least work for sweeps, over ``claim_terms``.
_SWEEP_WORK = 2
#: The efforts, and their work, while a claim that fails again and again is not known to recover.
_FEW_EFFORTS, _LITTLE_WORK = 2, 2


class Outcome(NamedTuple):
    """What is proved on the range from ``first``; ``reason`` says how, line by line."""

    first: int
    counterexample: int | None
    start: int | None
    later: Later | None
    reason: tuple[str, ...]


class _Prover:
    """Chooses the efforts, the blocks and the terms that are handed to the checks."""

    def __init__(
        self, conditions: Sequence[Condition], first: int, trust: Trust | None, meter: Meter
    ) -> None:
        involved = dict.fromkeys(f for condition in conditions for f in condition.formulas)
        self.first, self.efforts, self._meter = first, len(EFFORTS), meter
        #: Work for efforts that is granted once the claim is known to hold for large n.
        self.held = 0.0
        self._sweeping = Meter(_SWEEP_WORK * current_limits().claim_terms)
        self.signs = {formula: SignSearch(formula, first, trust) for formula in involved}
        self.exact_work = Budget(2, "the exact terms")
        self.evidence = Evidence(conditions, self.signs, self.exact_work)

    def _advance(
        self, conditions: Sequence[Condition], settled: bool, last: int | None = None
    ) -> bool:
        """Make one more effort on the formulas of some conditions, if ``settled`` on all."""
        chosen = dict.fromkeys(self.signs[f] for c in conditions for f in c.formulas)
        if self._meter.is_exhausted:
            return False
        with self._meter:
            moved = [
                signs.advance(len(EFFORTS) if settled else self.efforts, last)
                for signs in chosen
                if settled or not (signs.is_settled or signs.oscillates)
            ]
            return any(moved)
        return True

    def close_identities(self) -> None:
        """Try the recurrence of each difference that is claimed to be 0."""
        with Meter(self._meter.units / 2) as half:
            for condition in self.evidence.conditions:
                if condition.relation == "=":
                    self.signs[condition.numerator].close(0.5)
        self._meter.units = self._meter.units / 2 + half.units

    def settle(self) -> Later:
        """Find out what happens for large n."""
        while True:
            truths = {c: self.evidence.eventually(c) for c in self.evidence.conditions}
            if any(all(t == {False} for t in own) for own in truths.values()):
                return Later("fails")
            if any({False} in own for own in truths.values()):
                return Later("recurs")
            unknown = [c for c, own in truths.items() if any(False in t for t in own)]
            if not unknown:
                if self.held:
                    self._meter = Meter(self._meter.units + self.held)
                return Later("holds", self._threshold())
            if not self._advance(unknown, settled=False):
                return Later("unknown")

    def _threshold(self) -> int | None:
        """Return an index from which the claim holds for ever, if one is found."""
        while True:
            n, step = max(self.first, 32), 1
            while n <= current_limits().start:
                if self.evidence.holds(n, None):
                    return n
                n, step = n << (1 + step // 8), step + 1
            if not self._advance(self.evidence.conditions, settled=True):
                return None

    def is_affordable(self, stop: int, share: float) -> bool:
        """Whether the terms below ``stop`` cost at most a share of the budget."""
        cost = max(point.cost(stop) for point in self.evidence.points.values())
        return cost <= share * current_limits().claim_terms

    def leave_to_sweeps(self, share: float) -> None:
        """Pass on a share of the work that is left for efforts."""
        units = share * self._meter.units
        self._meter.units -= units
        self._sweeping.units += units

    def _scan_within(self, sweep: Sweep, share: float, terms: float) -> None:
        """Like ``_scan``, on a share of the work that is left for sweeps."""
        with self._sweeping, Meter(share * self._sweeping.units):
            return self._scan(sweep, terms)
        raise OverBudget("the search would pass the limit claim_terms")

    def _scan(self, sweep: Sweep, terms: float) -> None:
        """Finish a sweep by blocks that grow while they hold, and by a share of ``claim_terms``."""
        width, tired = max(32, abs(sweep.n) // 2), 0
        self.exact_work.left = max(self.exact_work.left, current_limits().claim_terms)
        while not sweep.is_over:
            low, high = sweep.span(width)
            width, tired = high - low + 1, tired + 1
            charge(_BLOCK_COST)
            if sweep.by_block(self.evidence, width):
                width *= 2
                continue
            is_near = high <= _NEAR and width <= max(64, low)
            if not is_near and width > 1 and (tired < _PATIENCE or width > sweep.n // 4):
                width = max(width // 4, 1)
                continue
            if not is_near:
                low, high = sweep.span(max(abs(sweep.n) // 4, 64))
            if is_near or self.is_affordable(high, terms):
                if high > _NEAR:
                    report(f"checking the terms up to index {high}")
                sweep.by_terms(self.evidence, high - low + 1)
                width, tired = 2 * (high - low + 1), _PATIENCE
            elif width > 1:
                width = max(width // 4, 1)
            else:
                charge(_ALONE_COST)
                sweep.by_one(self.evidence)

    def finish(self, sweep: Sweep, is_blind: bool = False) -> None:
        """Like ``_scan``. Closer expansions are tried before many terms are computed."""
        while not is_blind:
            with suppress(NotProved):
                return self._scan_within(sweep, 1 / 8, 0.02)
            if not self._advance(self.evidence.conditions, True, max(sweep.n, sweep.end)):
                break
        if not is_blind:  # no effort is left to use the rest
            self.leave_to_sweeps(1)
        return self._scan_within(sweep, *((1 / 2, 0.1) if is_blind else (1, 1)))

    def obstacle(self, index: str) -> str:
        """Say why nothing is known for large n."""
        for formula, signs in self.signs.items():
            if not signs.is_settled:
                text = write(formula, index)
                is_cut = self._meter.is_exhausted
                cause = (
                    "its expansion would pass the limit claim_terms" if is_cut else signs.obstacle
                )
                return f"the sign of {text} for large {index} is unknown: {cause}"
        return "its leading term decides only past the limit start"

    def refuse_undefined(self, n: int, index: str) -> None:
        """Raise an error if the claim fails at n for want of a meaning."""
        divisors = {d for condition in self.evidence.conditions for d in condition.divisors}
        for formula in self.signs:
            if formula not in divisors and expressions.is_total(formula):
                continue
            try:
                sign = self.evidence.sign(formula, n)
            except NotProved:
                continue
            if sign is None or (not sign and formula in divisors):
                raise InputError(
                    f"the claim is undefined at {index} = {n}: a denominator is 0 "
                    "there, or a root or a logarithm has no real value; give a range without it"
                )


def _first_index(claim: Claim) -> int:
    """Return the low end of the range: the user's, or the first n at which the claim is defined."""
    whole = Formula("sum", None, tuple(condition.difference for condition in claim.conditions))
    least = expressions.first_index(whole)
    if claim.low is not None:
        if least is not None and claim.low < least:
            raise InputError(
                f"the claim needs a term before the first one at {claim.index} = {claim.low}; "
                f"start its range at {least} or later"
            )
        return claim.low
    least = least or 0
    if not expressions.is_total(whole):
        evidence = _Prover(claim.conditions, least, None, Meter(0)).evidence
        for n in range(least, least + _MOST_SKIPPED):
            try:
                if evidence.truth(partial(evidence.sign, n=n)) is not None:
                    return n
            except NotProved:
                return n
    return least


def _glance(prover: _Prover, upward: Sweep) -> bool:
    """Try the first indices. Return whether the claim fails at one of the last few of them."""
    last = min(upward.n + _GLANCE - 1, upward.end)
    late = Sweep(last, max(last - _GLANCE // 4, upward.n), -1)
    if prover.is_affordable(last, 0.02):
        with suppress(NotProved):
            upward.by_terms(prover.evidence, _GLANCE)
            if upward.has_failed:
                late.by_terms(prover.evidence, _GLANCE)
    return late.has_failed


def _ready(claim: Claim, upward: Sweep, trust: Trust | None) -> _Prover:
    """Glance at the terms, and try an identity, before smaller recurrences are sought."""
    first, index = upward.n, claim.index
    meter = Meter(EFFORT_WORK * current_limits().claim_terms)
    given = _Prover(claim.conditions, first, trust, meter)
    keeps_failing = _glance(given, upward)
    if upward.has_failed:
        given.refuse_undefined(upward.n, index)
    if claim.high is not None and claim.high <= _NEAR:
        return given
    if not keeps_failing and all(condition.relation == "=" for condition in claim.conditions):
        given.close_identities()
        divisors = (divisor for condition in claim.conditions for divisor in condition.divisors)
        are_zero = all(given.signs[c.numerator].eventually() == {0} for c in claim.conditions)
        if are_zero and not any(map(expressions.sources_of, divisors)):
            return given
    held = max(meter.units - _LITTLE_WORK * current_limits().claim_terms, 0) * keeps_failing
    meter.units -= held
    prover = given
    with meter:
        smaller = [
            Condition(expressions.reduced(c.difference), c.relation) for c in claim.conditions
        ]
        prover = _Prover(smaller, first, trust, meter)
    if keeps_failing:
        prover.efforts, prover.held = _FEW_EFFORTS, held
    else:
        prover.close_identities()
    return prover


def prove(claim: Claim, trust: Trust | None = None) -> Outcome:
    """Decide a claim, or raise ``NotProved`` (Theorem "Verdicts")."""
    first, index, high = _first_index(claim), claim.index, claim.high
    check_limit("singular_index", -first, "the distance of the first index below 0")
    if high is not None and high < first:
        raise InputError(f"the range of the claim is empty: its terms exist from {index} = {first}")
    upward = Sweep(first, current_limits().start if high is None else high, 1)
    prover = _ready(claim, upward, trust)
    later = Later("unknown") if high is not None and high <= _NEAR else prover.settle()
    prover.leave_to_sweeps(1 / 2)
    ends = [end for end in (high, later.since and later.since - 1) if end is not None]
    end = min(ends, default=None)
    upward.end = upward.end if end is None else end
    try:
        prover.finish(upward, later.kind == "unknown" and high is None)
        if not upward.has_failed and end is None:
            raise NotProved("the search ends at the limit start")
    except NotProved as error:
        kind = LimitExceeded if isinstance(error, HugeNumber) and upward.n == first else NotProved
        raise kind(_undecided(prover, index, upward.n, later, error)) from None
    failure = upward.n if upward.has_failed else None
    if failure is not None and end is not None and failure > end:
        raise NotProved(f"the claim fails at {index} = {failure}, against what was assumed")
    reason, sweeps = [], [upward]
    if later.kind != "unknown" and (high is None or end != high):
        reason += [line for s in prover.signs.values() for line in explain(s, index, later.since)]
    elif high is None:
        reason.append(prover.obstacle(index))
    start = first if failure is None else None
    if failure is not None:
        prover.refuse_undefined(failure, index)
    if failure is not None and end is not None:
        sweeps.append(downward := Sweep(end, failure + 1, -1))
        try:
            prover.finish(downward)
            start = None if downward.n == high else downward.n + 1
            later = Later("ends")
        except NotProved as error:
            reason.append(f"it is undecided at {index} = {downward.n}: {error}")
            later = Later("unknown") if downward.n == high else Later("holds", downward.n + 1)
    reason += _checked(sweeps, f"{first} <= {index}", failure if start is None else end, first)
    return Outcome(first, failure, start, later if start is None else None, tuple(reason))


def _checked(sweeps: list[Sweep], since: str, last: int | None, first: int) -> list[str]:
    if last is None or last < first:
        return []
    terms, blocks = sum(s.terms for s in sweeps), sum(s.blocks for s in sweeps)
    how = "checked term by term"
    if blocks:
        how = f"{terms} indices {how}, and {blocks} block{'s' * (blocks > 1)} by the expansion"
    return [f"{since} <= {last}: {how}"]


def _undecided(prover: _Prover, index: str, n: int, later: Later, cause: NotProved) -> str:
    first, last = prover.first, re.sub("^1(0{9,})$", lambda m: f"10^{len(m[1])}", str(n - 1))
    text = f"the claim holds for {first} <= {index} <= {last}, and is undecided at the next index"
    if n == first:
        text = f"the claim is undecided at {index} = {first}"
    if later.since is not None:
        beyond = f"It holds for all {index} >= {later.since}"
    elif later.kind in ("fails", "recurs"):
        beyond = f"It is proved to fail for some larger {index}"
    else:
        beyond = "Further on, " + prover.obstacle(index)
    sources = (source for formula in prover.signs for source in expressions.sources_of(formula))
    if isinstance(cause, OverBudget):
        beyond += ". A larger budget, `with raised_limits(claim_terms=...)`, checks further"
    elif any(not source.sequence.is_refinable for source in sources):
        beyond += ". The answer may depend on the values inside the balls: give narrower ones"
    return f"{text}: {cause}. {beyond}"
