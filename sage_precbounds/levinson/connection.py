"""The expansions of a sequence, and its connection coefficients at any precision."""

from __future__ import annotations

import math
from collections.abc import Iterator

from .._sage import ComplexBall, Rational
from ..equations.sequence import PRecursiveSequence, Strand
from ..errors import NotProved
from ..formal.families import Family
from ..formal.ranking import Ranking
from ..limits import current_limits
from ..numbers.balls import log_size
from ..numbers.polynomials import dot
from .reaching import Reach, by_terms, far_window, has_blocks, reach
from .search import FIRST_EXTRA, Search, out_of_budget
from .theorem import Approximation, System, enclose

_ATTEMPTS = 4
#: What it takes of the limit ``sharp_terms`` to compute one bit more than was asked for.
_TERMS_PER_BIT = 16
_LOG_2 = math.log(2)


def search_of(sequence: PRecursiveSequence) -> Search:
    """Return the search for the rank of a sequence, which all its analyses share."""
    key = (Search, sequence.rank)
    if key not in sequence.analyses:
        ranking = Ranking(sequence.recurrence, sequence.rank)
        sequence.analyses[key] = Search(ranking, sequence.anchor)
    return sequence.analyses[key]


def _bits_for(system: System, bits: int) -> int:
    """Return the accuracy of the terms that leaves about ``bits`` bits in the coordinates."""
    basis = system.basis
    lost = int(basis.loss + system.order + 1) * system.domain.first.bit_length()
    return bits + lost + max(int(log_size(system.gain) / _LOG_2) - 8, 0) + 2 * len(basis.members)


def expansions_of(
    sequence: PRecursiveSequence, systems: Iterator[System], bits: int = 48
) -> Iterator[tuple[Approximation, list[Strand]]]:
    """Yield an expansion of the sequence for each system, with its terms up to that N."""
    for system in systems:
        strands, _, window = by_terms(sequence, system.domain.first, _bits_for(system, bits))
        try:
            yield enclose(system, window), strands
        except NotProved:
            continue


def far_expansions(
    sequence: PRecursiveSequence, order: Rational | int = 0, extra: int = FIRST_EXTRA
) -> Iterator[tuple[Approximation, Reach]]:
    """Yield expansions from growing N, which may be far past the terms that are computed."""
    search, is_found = search_of(sequence), False
    ranking = search.basis.ranking
    for system in search.systems(order, extra, is_far=has_blocks(ranking)):
        first = system.domain.first
        try:
            reached = reach(sequence, ranking, first, _bits_for(system, 48))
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
            for expansion, strands in expansions_of(sequence, search.systems(order, extra)):
                yield expansion, Reach(strands, [], [])
        except NotProved:
            raise obstacle from None


def _move_origin(system: System, vector: list[ComplexBall], sign: int) -> list[ComplexBall]:
    """Multiply by exp(sign * log(N) * J)."""
    total, term, logarithm = vector, vector, system.domain.reals(system.domain.first).log()
    for b in range(1, max(sum(family.levels.values()) for family in system.basis.families)):
        term = [dot(row, term) * logarithm * sign / b for row in system.logarithms]
        total = [old + new for old, new in zip(total, term, strict=True)]
    return total


def _factors(system: System) -> list[ComplexBall]:
    return [system.factor(member, system.domain.first) for member in system.basis.members]


def constants(system: System, coordinates: list[ComplexBall]) -> list[ComplexBall]:
    """Pass from the members scaled at N to those that do not depend on N (Lemma "Constants")."""
    moved = _move_origin(system, coordinates, -1)
    return [c / factor for c, factor in zip(moved, _factors(system), strict=True)]


def coordinates(system: System, given: list[ComplexBall]) -> list[ComplexBall]:
    """Undo :func:`constants`."""
    scaled = [c * factor for c, factor in zip(given, _factors(system), strict=True)]
    return _move_origin(system, scaled, 1)


def natural_size(sequence: PRecursiveSequence, ranking: Ranking) -> float:
    """Estimate the logarithm of the constants that the first terms suggest."""
    first = max(sequence.anchor, 1)
    terms = sequence.balls(first + sequence.recurrence.order)[first - sequence.offset :]
    sizes = (
        log_size(t) - ranking.log_size(n) for n, t in enumerate(terms, first) if not t.is_zero()
    )
    return max(sizes, default=0.0)


def _shortfall(expansion: Approximation, positions: list[int], bits: float, floor: float) -> float:
    """Return the bits that the constants lack. The radii of wide initial values do not count."""
    weights = [w if isinstance(w, int) else w.squash() for w in expansion.weights]
    narrow = Approximation(expansion.system, weights, expansion.measured, expansion.slack, 0)
    found = constants(expansion.system, narrow.coordinates)
    lacking = -math.inf
    for ball in (found[j] for j in positions):
        allowed = max(floor, log_size(ball) - bits * _LOG_2) if ball.is_nonzero() else floor
        if not ball.is_exact():
            lacking = max(lacking, (log_size(ball - ball.squash()) - allowed) / _LOG_2)
    return lacking


def refined(
    sequence: PRecursiveSequence,
    expansion: Approximation,
    positions: list[int],
    bits: float,
    floor: float,
    is_short: bool = False,
) -> Approximation:
    """Return an expansion, maybe from a far index, with accurate constants at some positions.

    Each should have ``bits`` bits, or a radius below exp(floor); it is wider where the limits
    do not allow that. The members at ``positions`` are at most a power of n below the leaders.
    """
    basis, search = expansion.system.basis, search_of(sequence)
    order = 0
    while any(basis.compare(basis.members[j], order) < 0 for j in positions):
        order += 1
    lacking, target, least = _shortfall(expansion, positions, bits, floor), 0.0, 0
    if lacking <= 0:
        return expansion
    asked = max(bits, (natural_size(sequence, basis.ranking) - floor) / _LOG_2)
    for _ in range(_ATTEMPTS):
        step = lacking
        if lacking > asked + current_limits().sharp_terms / _TERMS_PER_BIT:
            # Large parameters put the constants far above the floor, which is then out of reach.
            # One attempt may still tell them from 0, and that is all they need.
            if least:
                break
            step, is_short = asked, False
        if not target:
            size = max(log_size(c) for c in constants(expansion.system, expansion.coordinates))
            target = min(bits, max(size - floor, 0) / _LOG_2)
        target = max(target, step) + 16 if not least else target + step + 16
        least = max(2 * least - search.origin, expansion.system.domain.first)
        try:
            system = search.precise(least, int(target), order, is_short)
            least = system.domain.first
            window = far_window(sequence, basis.ranking, least, _bits_for(system, int(target)))
            later = enclose(system, window)
        except NotProved:
            if least - search.origin > current_limits().terms // 4:
                break  # No later N can be reached either.
            least, target = 4 * least - 3 * search.origin, target - step
            continue
        left = _shortfall(later, positions, bits, floor)
        if left > lacking - 1 and not is_short:
            break
        if is_short:
            target, is_short = target - max(min(left, lacking), 0), False
        if left < lacking:
            expansion, lacking = later, left
        if lacking <= 0:
            break
    return expansion


def leading_coefficients(
    sequence: PRecursiveSequence, bits: int
) -> list[tuple[Family, ComplexBall]]:
    """Enclose the coefficients of a sequence on the leaders of its rank.

    There is one for each family and power k of log n, on the solution that is asymptotic to
    n!^kappa root^n exp(...) n^exponent log(n)^k. They have about ``bits`` bits, relative to the
    first terms where they cannot be told from zero. If all are zero, the sequence has the next
    rank (Corollary "Basis").
    """
    basis = search_of(sequence).basis
    expansion, _ = next(far_expansions(sequence), (None, None))
    if expansion is None:
        raise NotProved("the terms are too inaccurate for an expansion")
    positions = [j for j, m in enumerate(basis.members) if basis.leads(m) and not basis.absent[j]]
    floor = natural_size(sequence, basis.ranking) - bits * _LOG_2
    is_short = not expansion.is_nonzero and len(positions) == len(basis.members)
    expansion = refined(sequence, expansion, positions, bits, floor, is_short)
    found = constants(expansion.system, expansion.coordinates)
    members = basis.members
    return [(members[j].family, found[j] / math.factorial(members[j].logs)) for j in positions]
