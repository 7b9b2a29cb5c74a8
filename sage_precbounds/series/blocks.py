"""The sum of the terms of an envelope, cut into blocks that each have a simple bound.

Logarithms can be too large for floats and their differences matter, so they are kept as
*levels*: integers that count units of 2^-40, rounded up. Floats only choose where to cut.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from .._sage import RealBall, RealBallField
from ..errors import NotProved
from ..numbers.balls import BALLS, upper
from .terms import Terms

_PLACES = 40
#: The share of the sum that the blocks may be estimated to waste.
_WASTE = 0.005
_MOST_BLOCKS = 600
#: How many times the bits of an index may grow by half in search of decreasing terms.
_MOST_LEAPS = 26


def level(logarithm: RealBall) -> int:
    """Return a level that is at least every point of a ball."""
    return int((upper(logarithm) << _PLACES).upper().ceil())


def _exponential(height: int) -> RealBall:
    return upper(BALLS((RealBallField(64 + height.bit_length())(height) >> _PLACES).exp()))


def _nats(height: int) -> float:
    """Return a difference of levels as a float, cut off where only its sign matters."""
    return max(min(height, 700 << _PLACES), -700 << _PLACES) / 2**_PLACES


@dataclass(frozen=True)
class _Model:
    """A simple function that is at least t(k)/t(first) on a block.

    ``total`` is the level of a bound on its sum. ``cut`` is an index inside the block near
    the bulk of that sum, and ``rise`` the level of the function there.
    """

    total: int
    cut: int
    rise: int


def _middle(first: int, stop: int) -> int:
    # A slope is often exact for one step, so the index after the first says nothing of the waste.
    return (first + stop + 1) // 2 if stop < 16 * (first + 1) else math.isqrt((first + 1) * stop)


def _geometric(terms: Terms, first: int, stop: int | None) -> _Model | None:
    """Bound a block by a geometric progression (Lemma "Geometric blocks")."""
    slope = terms.slope(first, None if stop is None else stop - 1)
    if stop is None:
        if not slope < 0:
            return None
        total = -(-slope.expm1()).log()
    elif slope.is_zero():
        total = BALLS(stop - first).log()
    else:
        slope = terms.ring(stop)(slope)
        fall = -slope.abs()
        total = ((fall * (stop - first)).expm1() / fall.expm1()).log()
        total += slope.max(0) * (stop - first - 1)
    cuts = [] if stop is None else [_middle(first, stop)]
    if slope < 0:
        cuts.append(first + max(int((-3 / (2 * slope)).mid().ceil()), 2))
    return _Model(level(total), min(cuts), level(slope * (min(cuts) - first)))


def _power(terms: Terms, first: int, stop: int | None) -> _Model | None:
    """Bound a block by a power of the index (Lemma "Power blocks")."""
    elasticity = terms.elasticity(first)
    if elasticity is None:
        return None
    ring = elasticity.parent()
    rate = upper(elasticity + 1)
    if stop is None:
        if not rate < 0:
            return None
        integral, reach = -1 / rate, ring(first + 3000).log()
    else:
        span = (ring(stop - first) / first).log1p()
        integral, reach = span if rate.is_zero() else (rate * span).expm1() / rate, span / 2
    if rate < 0:
        reach = reach.min(-3 / (2 * rate))
    cut = first + max(int((first * reach.expm1()).mid().floor()), 1)
    total = (first * integral).log1p()
    # The comparison with an integral wastes half a term, which counts as a rise.
    rise = elasticity * (ring(cut - first) / first).log1p() + (-total).exp() / 2
    return _Model(level(total), cut, level(rise))


class _Block:
    """The indices from ``first`` to ``stop - 1``; ``start`` is the level of the first term.

    ``total`` is the level of a bound on their sum, if there is one, and ``waste`` estimates
    the share of that bound which cutting at ``cut`` and elsewhere would save.
    """

    def __init__(self, terms: Terms, first: int, stop: int | None, start: int) -> None:
        self.first, self.stop, self.start = first, stop, start
        self.total: int | None = start
        self.cut, self.at_cut, self.waste = first, start, 0.0
        if stop == first + 1:
            return
        models = [_power(terms, first, stop)]
        # Far on the circle, slopes are costly and no better than a power.
        if not (models[0] and terms.disk.on_circle and first >> 64):
            models.append(_geometric(terms, first, stop))
        best = min(filter(None, models), key=lambda model: model.total, default=None)
        self.cut = best.cut if best else (first + 2) << (1 + first.bit_length() // 2)
        self.at_cut = level(terms.log(self.cut))
        if best is None:
            self.total = None
            return
        self.total = start + best.total
        # The terms after the first are the only ones that can be overestimated.
        excess = max(_nats(start + best.rise - self.at_cut), 0.0)
        self.waste = math.expm1(-excess) * math.expm1(-max(_nats(best.total), 0.0))

    def halves(self, terms: Terms) -> list[_Block]:
        return [
            _Block(terms, self.first, self.cut, self.start),
            _Block(terms, self.cut, self.stop, self.at_cut),
        ]


def _finite_blocks(terms: Terms, first: int, start: int) -> list[_Block]:
    blocks = [_Block(terms, first, None, start)]
    while blocks[-1].total is None:
        if len(blocks) > _MOST_LEAPS:
            raise NotProved(
                "the terms of the bound begin to decrease too late for their sum to be bounded; "
                "give a point of smaller modulus"
            )
        blocks[-1:] = blocks[-1].halves(terms)
    return blocks


def envelope_tail(terms: Terms, first: int, goal: RealBall | None = None) -> RealBall | None:
    """Return an exact ball that is at least the sum of t(k) over k >= first >= terms.first.

    The blocks that waste most are cut until the bound is within about a percent of the sum.
    With a positive ``goal``, cutting ends as soon as the goal is met, and the result is
    ``None`` if the first term is already past it.
    """
    start = level(terms.log(first))
    aim = None if goal is None else level(goal.log())
    if aim is not None and start > aim:
        return None
    blocks = _finite_blocks(terms, first, start)
    while True:
        totals = [block.total for block in blocks if block.total is not None]
        if len(totals) < len(blocks):
            raise NotProved("a factor of the bound has slopes that do not decrease")
        top = max(totals)
        weights = [math.exp(_nats(total - top)) for total in totals]
        wastes = [weight * block.waste for weight, block in zip(weights, blocks, strict=True)]
        is_met = aim is not None and math.log(sum(weights)) + 1e-6 < _nats(aim - top)
        if is_met or sum(wastes) <= _WASTE * sum(weights) or len(blocks) >= _MOST_BLOCKS:
            break
        threshold = max(wastes) / 2
        blocks = [
            piece
            for waste, block in zip(wastes, blocks, strict=True)
            for piece in (block.halves(terms) if waste > threshold else [block])
        ]
    shares = sum(_exponential(max(total - top, -64 << _PLACES)) for total in totals)
    return upper(shares * _exponential(top))
