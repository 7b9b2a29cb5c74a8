"""The least truncation order at one point, from the terms themselves."""

from __future__ import annotations

from .._sage import ComplexBall, ComplexBallField, RealBall, RealBallField
from ..equations.sequence import PRecursiveSequence
from ..errors import NotProved
from ..limits import check_limit, current_limits
from ..numbers.values import Value
from .partial_sums import weighted_powers
from .points import as_rational
from .summation import finite_sum
from .tails import Tails
from .telescoping import telescope
from .ties import exact_tail
from .tolerance import read_tolerance

#: The tails are enclosed within eps / 2^margin, for each margin in turn.
_MARGINS = (3, 6, 9, 12, 15, 18, 24, 64, 256)
#: Far terms are listed while they are at most this many past twice the certified order.
_NEAR = 2000


def _far_tail(
    sequence: PRecursiveSequence, tails: Tails, z: Value, least: int, error: RealBall, bits: int
) -> tuple[int, ComplexBall] | None:
    """Return an index from ``least`` on, and its tail to about ``error``, if limits allow."""
    ring = ComplexBallField(bits + 32)
    rest = ring(*[RealBallField(bits).zero().add_error(error)] * 2)
    stop = max(tails.order(error), least)
    if stop > 2 * least + _NEAR and (short := telescope(sequence, tails, z, least, error)):
        parts = short.parts(sequence, bits + 64)
        return short.first, sum((ring(weight) * ring(total) for weight, total in parts), rest)
    if stop > current_limits().terms:
        return None
    if stop <= 2 * least + _NEAR:
        return stop, rest
    before, after = (finite_sum(sequence, tails, z, count, error / 8) for count in (least, stop))
    return least, rest + ring(after - before)


def _scan(
    sequence: PRecursiveSequence, tails: Tails, z: Value, eps: Value, certified: int, margin: int
) -> tuple[int, int] | None:
    """Return a lower and an upper bound on the least order (Lemma "Least order")."""
    j, offset = tails.derivative, sequence.offset
    bits = 32 + margin + 2 * (2 * certified + _NEAR).bit_length()
    far = _far_tail(sequence, tails, z, certified, read_tolerance(eps) >> margin, bits)
    if far is None:
        return None
    stop, rest = far
    strands = sequence.strands(max(stop, offset), bits)
    sums = [rest.parent().zero()] * len(strands)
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
    limit = as_rational(eps)
    if margin < _MARGINS[-2] or limit is None:
        return None
    tail = exact_tail(sequence, z, derivative, n)
    return None if tail is None else bool(abs(tail) > limit)


def minimal_order(sequence: PRecursiveSequence, tails: Tails, z: Value, eps: Value) -> int:
    """Return the least N such that every tail at z from an index n >= N is within eps.

    A tail that cannot be told from eps, because of a tie or of wide inputs, counts as past it.
    """
    tolerance = read_tolerance(eps)
    lower, certified = 0, tails.order(tolerance)
    check_limit("terms", certified, "the number of terms that minimal=True has to compute")
    # Where each bit costs few terms, a wide margin at once saves a second pass.
    error = tolerance >> _MARGINS[-3]
    is_quick = tails.order(error) <= 2 * certified + _NEAR or telescope(
        sequence, tails, z, certified, error
    )
    for margin in _MARGINS[-3:] if is_quick else _MARGINS:
        if lower == certified:
            break
        found = _scan(sequence, tails, z, eps, certified, margin)
        if found is None:
            if margin > _MARGINS[-3]:
                break
            raise NotProved(
                f"the least order is between {lower} and {certified}, but the series converges "
                "too slowly here to decide it within the limit on terms; use minimal=False, "
                "or call inside `with raised_limits(terms=...)`"
            )
        lower, certified = found
        is_narrow = sequence.is_refinable and (z.is_refinable or as_rational(z) is not None)
        if margin >= _MARGINS[-3] and not is_narrow:
            break
    return certified
