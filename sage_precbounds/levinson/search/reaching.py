"""The terms of a sequence up to the N of a system: one by one at first, then in blocks."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from ..._sage import ZZ, ComplexBall, ComplexBallField, PolynomialRing, RealBall
from ...equations.sequence import Component, PRecursiveSequence
from ...equations.unrolling import is_accurate
from ...equations.work import charge
from ...errors import NotProved
from ...formal.ranking import Ranking
from ...limits import current_limits
from ...numbers.balls import clusters, log_size
from ...numbers.polynomials import squarefree
from ..blocks import TOO_FAST, Block, BlockMode, Span, cross, normalised_coefficients
from ..nodes import Nodes

#: More terms than this are bounded in blocks where possible.
DIRECT = 12000
#: Blocks start here or later, where the solutions of most circles have died out.
_FIRST_BLOCK = 2048
#: How many products of balls each unit of the limit ``sharp_terms`` pays for.
_WORK_PER_TERM = 100
#: The bits that a block is expected to lose, and those that all of them may lose.
_USUAL_LOSS, _MOST_LOSS = 16, 1500
#: A block is halved until the bound on its errors outgrows the roots by fewer bits than this.
_BLOCK_LOSS = 24
#: So many bits may be lost even where the roots do not move.
_SMALL_LOSS = 2
#: A block is cut in this many parts to bound the coefficients, and to bound the terms.
_CUTS, _SPANS = 8, 32
_LOG_2 = math.log(2)


class Reach(NamedTuple):
    """The first terms of a sequence, ``spans`` from there to N, and the ``window`` at N."""

    components: list[Component]
    spans: list[Span]
    window: list[Component]


def has_blocks(ranking: Ranking) -> bool:
    """Whether blocks can follow the solutions of a ranking: no faster circle may swamp them."""
    return ranking.rank.circle == 0 and ranking.circle.kappa in ZZ


def by_terms(sequence: PRecursiveSequence, stop: int, bits: int) -> Reach:
    """Reach an index one term at a time."""
    components = sequence.components(stop + sequence.recurrence.order, bits)
    return Reach(components, [], [(w, terms[stop - sequence.offset :]) for w, terms in components])


def _guessed_roots(coefficients: list[ComplexBall], bits: int) -> list[ComplexBall]:
    """Guess the roots of a polynomial, from that many bits of its coefficients."""
    short = [ComplexBallField(bits)(c).mid() for c in coefficients]
    floats = short[0].parent()
    found = PolynomialRing(floats, "x")(short).__pari__().polroots(precision=bits)
    return [coefficients[0].parent()(floats(root)) for root in found]


def modes_of(block: Block, bits: int) -> list[BlockMode]:
    """Group the nodes that polynomials cannot tell apart. Drop those that have died out."""
    points, reach, half = block.nodes.points, 0.75 * bits / block.first, block.half
    # The degree for a solution like n^power, by Cauchy's bound on a few disks.
    share = half / block.centre
    power = max(block.loss - _SMALL_LOSS, 0) / (2 * share**2)
    radii = (share + (0.9 - share) / 1.5**i for i in range(6))
    degree = min((bits - power * (r + math.log1p(-r))) / math.log2(r / share) for r in radii)
    top, modes = float(block.top.mid()), []
    for group in clusters(points, lambda _: reach * top):
        own = [points[j] for j in group]
        most = reduce(RealBall.max, map(abs, own))
        if float((1 - most / block.top).mid()) < reach:
            alive = [point for point in own if not (most - abs(point)) * half > 4 * most]
            base = (sum(alive[1:], alive[0]) / len(alive)).squash()
            turns = max(float(abs(point / base - 1).mid()) for point in alive) * half
            modes.append(BlockMode(group, base, int(degree + 2 * turns) + 4 * len(group)))
    return modes


def plan(ranking: Ranking, steps: range, precision: int, work: int) -> list[Block]:
    """Cover some steps by blocks, as far as about ``work`` products of balls can cross them."""
    coefficients, cluster = normalised_coefficients(ranking, precision), _largest_cluster(ranking)
    first, stop, length, blocks = steps.start, steps.stop, steps.start, []
    for _ in range(min(work // (200 * len(coefficients) ** 2), work // 30000)):
        end, block = stop if 4 * (stop - first) < 5 * length else first + length, None
        centre = (first + end) // 2
        frozen = [q(q.base_ring()(centre)) for q in coefficients]
        with suppress(NotProved):
            if frozen[-1].is_nonzero():
                roots = _guessed_roots(frozen, 40 + cluster * end.bit_length())
                nodes = Nodes(roots, lambda _: 0.5 / centre)  # noqa: B023
                block = Block(coefficients, first, end, nodes, _CUTS)
        if block is not None and block.loss <= _BLOCK_LOSS:
            blocks.append(block)
            if end == stop:
                return blocks
            first, length = end, min(end, length * (3 if 4 * block.loss < _BLOCK_LOSS else 2))
        elif (length := length // 2) < first // 32:
            break
    raise NotProved(TOO_FAST)


def _largest_cluster(ranking: Ranking) -> int:
    """Return the largest number of characteristic roots that are within 1% of each other."""
    roots = [*ranking.circle.roots, *ranking.circle.others]
    points = [ComplexBallField(64)(r.isolated) for r in roots for _ in range(r.multiplicity)]
    return max(map(len, clusters(points, lambda point: float(abs(point).mid()) / 100)))


def _first_block(sequence: PRecursiveSequence) -> int:
    """Choose where blocks start: well past the roots of the last coefficient that lie ahead."""
    field, leading = sequence.recurrence.field, sequence.recurrence.coefficients[-1]
    roots = _guessed_roots([field.ball(c, 128) for c in squarefree(leading).list()], 128)
    ahead = (log_size(root) for root in roots if 2 * root.real() > abs(root.imag()))
    origin, radius = max(sequence.anchor, 0), math.exp(min(max(ahead, default=0), 100))
    if 4 * radius > origin + current_limits().sharp_terms:
        raise NotProved(f"the last coefficient has a root near n = {radius:.2g}")
    return max(origin + _FIRST_BLOCK, 2 * origin, int(4 * radius))


def by_blocks(
    sequence: PRecursiveSequence,
    ranking: Ranking,
    stop: int,
    bits: int,
    least: int = 0,
    most: float = math.inf,
) -> Reach:
    """Reach an index in blocks from ``least`` or later.

    About ``bits`` bits are kept, relative to the terms at the first block carried at the fastest
    rate. The blocks may take at ``most`` so many products of balls.
    """
    first, cluster = max(_first_block(sequence), least), _largest_cluster(ranking)
    limit = current_limits().sharp_terms
    needed = bits + int(_USUAL_LOSS * max(math.log2(stop / first), 0))
    while (first := max(first, 8 * needed)) < min(stop, sequence.anchor + limit):
        precision = 2 * needed + (cluster + 2) * stop.bit_length() + 128
        blocks = plan(ranking, range(first, stop), precision, _WORK_PER_TERM * limit)
        # A block must be accurate to what it and the later ones lose.
        targets: list[int] = []
        lost = 0.0
        for block, later in reversed(list(pairwise([*blocks, blocks[-1]]))):
            lost += block.loss + 3 + log_size(block.nodes.change(later.nodes)) / _LOG_2
            targets.insert(0, bits + 16 + int(lost))
        modes = dict(zip(blocks, map(modes_of, blocks, targets), strict=True))
        order, lower = ranking.recurrence.order, max(q.degree() for q in blocks[0].coefficients)
        work = sum(
            (degree + order) * (order + lower) * (lower + len(group) + 4)
            for own in modes.values()
            for group, _, degree in own
        )
        if lost > _MOST_LOSS or work > min(_WORK_PER_TERM * limit, most):
            break
        if targets[0] <= 1.2 * needed + 32:
            charge(work)
            early = by_terms(sequence, first, targets[0] + 64)
            return Reach(early.components, *cross(ranking, early.window, modes, _SPANS))
        needed = targets[0]
    raise NotProved(TOO_FAST)


def _is_accurate(reached: Reach, bits: int) -> bool:
    return all(is_accurate(terms, bits // 2) for _, terms in reached.window)


def _insist(sequence: PRecursiveSequence, ranking: Ranking, stop: int, bits: int) -> Reach:
    """Reach an index that only blocks can reach.

    A slower solution that is still large at the first block counts as an error, which swamps the
    terms. The blocks then start later.
    """
    reached = by_blocks(sequence, ranking, stop, bits)
    limit = current_limits().sharp_terms
    with suppress(NotProved):
        for distance in (limit // 4, limit - 1):
            if not _is_accurate(reached, bits):
                reached = by_blocks(sequence, ranking, stop, bits, sequence.anchor + distance)
    return reached


def reach(sequence: PRecursiveSequence, ranking: Ranking, stop: int, bits: int) -> Reach:
    """Reach an index, in blocks if it is far and they work."""
    distance = stop - max(sequence.anchor, 0)
    if distance > DIRECT and has_blocks(ranking):
        if distance > current_limits().sharp_terms:
            return _insist(sequence, ranking, stop, bits)
        # This is about what the terms would cost.
        most = distance * (20 + sum(map(bool, sequence.recurrence.coefficients)) * distance / 10**4)
        with suppress(NotProved):
            if _is_accurate(reached := by_blocks(sequence, ranking, stop, bits, 0, most), bits):
                return reached
    return by_terms(sequence, stop, bits)


def far_window(
    sequence: PRecursiveSequence, ranking: Ranking, stop: int, bits: int
) -> list[Component]:
    """Return the window at an index, by blocks or by binary splitting, whichever is quicker."""
    distance, order = stop - max(sequence.anchor, 0), sequence.recurrence.order
    is_sparse = sum(map(bool, sequence.recurrence.coefficients)) < order / 3
    if distance * max(order if is_sparse else order**2 // 2, 1) > current_limits().terms:
        if not has_blocks(ranking):
            raise NotProved("the index is out of reach")
        return _insist(sequence, ranking, stop, bits).window
    if distance * order > max(2**16, 8 * bits**2) and has_blocks(ranking):
        with suppress(NotProved):
            if _is_accurate(reached := by_blocks(sequence, ranking, stop, bits), bits):
                return reached.window
    return sequence.window(stop, bits)
