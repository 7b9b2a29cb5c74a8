"""The least truncation order at one point, from the terms themselves."""

from __future__ import annotations

from .._sage import QQ, ComplexBall, ComplexBallField, RealBall, RealBallField
from ..equations.sequence import PRecursiveSequence
from ..errors import NotProved
from ..limits import check_limit, current_limits
from ..numbers.values import Value
from .disk import read_tolerance
from .partial_sums import is_rational, weighted_powers
from .summation import finite_sum
from .tails import Tails
from .ties import exact_tail

#: The tails are enclosed within eps / 2^margin, for each margin in turn.
_MARGINS = (3, 6, 9, 12, 15, 18, 24, 64, 256)
#: Far terms are listed while they are at most this many past twice the certified order.
_NEAR = 2000


def _far_sums(
    sequence: PRecursiveSequence, tails: Tails, z: Value, indices: range, noise: RealBall
) -> ComplexBall:
    """Enclose the sum of the terms of these indices, without listing them."""
    before, after = (
        finite_sum(sequence, tails, z, count, noise) for count in (indices.start, indices.stop)
    )
    return after - before


def _scan(
    sequence: PRecursiveSequence, tails: Tails, z: Value, eps: Value, certified: int, margin: int
) -> tuple[int, int]:
    """Return a lower and an upper bound on the least order (Lemma "Least order")."""
    j, offset = tails.derivative, sequence.offset
    error = read_tolerance(eps) >> margin
    stop = max(tails.order(error), certified)
    bits = 32 + margin + 2 * stop.bit_length()
    ring = ComplexBallField(bits + 32)
    rest = ring(*[RealBallField(bits).zero().add_error(error)] * 2)
    if stop > 2 * certified + _NEAR:
        rest += ring(_far_sums(sequence, tails, z, range(certified, stop), error / 8))
        stop = certified
    strands = sequence.strands(max(stop, offset), bits)
    sums = [ring.zero()] * len(strands)
    limit, safe = eps.ball(bits + 32).real(), None
    indices = range(stop - 1, max(offset, j) - 1, -1)
    for k, power in zip(indices, weighted_powers(z.ball(bits + 32), j, indices), strict=True):
        sums = [s + power * terms[k - offset] for s, (_, terms) in zip(sums, strands, strict=True)]
        if k >= certified:
            continue
        size = sum((w * s for s, (w, _) in zip(sums, strands, strict=True)), rest).abs()
        if size <= limit:
            continue
        exceeds = True if size > limit else _exceeds_exactly(sequence, z, eps, j, k, margin)
        if exceeds:
            return k + 1, safe or k + 1
        if exceeds is None:
            safe = safe or k + 1
    return 0, safe or 0


def _exceeds_exactly(
    sequence: PRecursiveSequence, z: Value, eps: Value, derivative: int, n: int, margin: int
) -> bool | None:
    """Whether the tail from n is past eps, for the series whose tails are known exactly."""
    if margin < _MARGINS[-2] or not is_rational(eps):
        return None
    tail = exact_tail(sequence, z, derivative, n)
    return None if tail is None else bool(abs(tail) > QQ(eps.exact))


def minimal_order(sequence: PRecursiveSequence, tails: Tails, z: Value, eps: Value) -> int:
    """Return the least N such that every tail at z from an index n >= N is within eps.

    A tail that cannot be told from eps, because of a tie or of wide inputs, counts as past it.
    """
    tolerance = read_tolerance(eps)
    lower, certified = 0, tails.order(tolerance)
    check_limit("terms", certified, "the number of terms that minimal=True has to compute")
    # Where each bit costs few terms, a wide margin at once saves a second pass.
    is_quick = tails.order(tolerance >> _MARGINS[-3]) <= 2 * certified + _NEAR
    for margin in _MARGINS[-3:] if is_quick else _MARGINS:
        if lower == certified:
            break
        if not tails.are_within(current_limits().terms, tolerance >> margin):
            if margin > _MARGINS[-3]:
                break
            raise NotProved(
                f"the least order is between {lower} and {certified}, but the series converges "
                "too slowly here to decide it within the limit on terms; use minimal=False, "
                "or call inside `with raised_limits(terms=...)`"
            )
        lower, certified = _scan(sequence, tails, z, eps, certified, margin)
        if margin >= _MARGINS[-3] and not (z.is_refinable and sequence.is_refinable):
            break
    return certified
