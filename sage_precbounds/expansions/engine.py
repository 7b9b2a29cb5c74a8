"""From a sequence to its expansion, rank after rank. See docs/proofs/expansions.rst."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import takewhile
from typing import Any, cast

from .._sage import QQ, ComplexBall, QQbar, Rational, RealBall
from ..equations.sequence import FASTEST, ExplicitSequence, PRecursiveSequence, superposed
from ..equations.unrolling import Ball
from ..equations.work import Meter
from ..errors import InputError, NotProved
from ..levinson.search.connection import Connection
from ..limits import current_limits
from ..numbers.balls import largest, log_size, round_up
from ..reduction.smaller import smaller_equation
from ..upper.shapes.envelope import Envelope
from .circle import CircleAnalysis
from .constants import Constants
from .ending import WholeConstants, whole_solutions
from .error import ErrorBound
from .listing import Listing, to_order
from .remainder import Remainder
from .statement import Part, Statement

#: Leaders are passed over once their constants are this many bits below the first terms.
_VANISHING_BITS = 512
#: A circle this near the next one is costly to take out, so a smaller equation is sought first.
_CLOSE = 0.05
#: The units of work on slower circles that each unit of the limit ``sharp_terms`` pays for.
_WORK_PER_TERM = 50
_LOG_2 = math.log(2)


class _NotAbsentError(Exception):
    """Leaders that were passed over have been seen after all, at a higher precision."""


def _before(stop: int, start: int, terms: list[Ball]) -> tuple[Envelope, ...]:
    """Return the errors of a sum that is exact from ``stop`` on, given those before."""
    size = largest(term.above_abs() for term in terms)
    if size.is_zero():
        return ()
    return (Envelope(start, round_up(size, 6), QQ.zero(), QQbar.one(), (), stop),)


class _Builder:
    """Takes the parts of a sequence out one rank at a time, and bounds what is left."""

    def __init__(
        self,
        root: Expander,
        order: Rational | int,
        bits: int,
        start: int | None,
        circles: int | None,
        passes: float,
    ) -> None:
        self.root, self.order, self.bits, self.start = root, order, bits, start
        self.is_real = root.sequence.has_real_terms()
        self.parts: list[Part] = []
        #: For each rank that was passed over, the bound on its error and its largest constant.
        self.departures: list[tuple[ErrorBound, RealBall]] = []
        self.lowest = max(root.sequence.offset, 0)
        self.log_lead: Callable[[int], float] | None = None
        self.most_circles = order if circles is None else circles
        self.most_passes = passes
        #: How many circles were listed in full, from the leading one on.
        self.circles = 0

    def _list(self, listing: Listing, constants: dict[int, ComplexBall]) -> None:
        parts = listing.parts(constants, self.is_real)
        self.parts = self.parts + parts
        self.lowest = max(self.lowest, listing.first_index)
        if self.start is not None and self.start < self.lowest:
            raise InputError(
                f"the terms of the expansion are not defined at n = {self.start}; "
                f"the least start is {self.lowest}"
            )
        leading = next((part for part in parts if part.constant.is_nonzero()), None)
        if self.log_lead is None and leading is not None:
            size, scale = log_size(leading.constant), leading.leading
            self.log_lead = lambda n: size + scale.log_size(n)

    def statement(self, start: int, errors: tuple[Envelope, ...]) -> Statement:
        vanishing = len(list(takewhile(lambda part: part.constant.contains_zero(), self.parts)))
        tiny = tuple(bound.envelope(start, size) for bound, size in self.departures)
        if vanishing == len(self.parts) and not tiny:
            vanishing = 0
        return Statement(start, tuple(self.parts), tiny + errors, vanishing, self.is_real)

    def take_whole(self, node: Expander, listing: Listing) -> Expander | Statement:
        """List solutions whose series end. If no circle is left, the sum is exact."""
        analysis, sequence = node.circle, node.sequence
        constants = node.whole = node.whole or WholeConstants(analysis, listing)
        found = constants(analysis.connection.size - (self.bits + 32) * _LOG_2)
        if not any(ball.is_nonzero() for ball in found.balls.values()):
            found = constants(analysis.connection.size - (_VANISHING_BITS + self.bits) * _LOG_2)
        sizes = [log_size(ball) for ball in found.balls.values() if ball.is_nonzero()]
        found = constants(min([analysis.connection.size, *sizes]) - (self.bits + 8) * _LOG_2)
        self._list(listing, found.balls)
        self.circles += self.log_lead is not None
        if (rank := analysis.ranking.next_circle) is not None:
            return node.after(None, Remainder(sequence, rank, listing, constants))
        stop = max(sequence.anchor, self.lowest)
        start = stop if self.start is None else self.start
        early = [
            (w, t[start - sequence.offset :]) for w, t in sequence.components(stop, self.bits + 64)
        ]
        terms = superposed(found.subtracted(early, listing, range(start, stop), self.bits))
        return self.statement(start, _before(stop, start, terms))

    def pass_over(self, node: Expander) -> Expander | None:
        """List the leaders with their tiny constants, if they seem absent and a rank is left."""
        analysis, sequence, order = node.circle, node.sequence, self.order
        expansion, _ = analysis.first(order)
        if not sequence.is_refinable or any(
            expansion.coordinates[j].is_nonzero() for j in analysis.leaders
        ):
            return None
        listing = to_order(analysis.series, analysis.leaders, order, [])
        alone = len(analysis.leaders) == len(analysis.present)

        def constants(floor: float) -> Constants:
            found = analysis.constants(listing, order, 8, floor, vanish=alone)
            if any(ball.is_nonzero() for ball in found.balls.values()):
                raise _NotAbsentError
            return found

        balls = constants(analysis.connection.size - (_VANISHING_BITS + self.bits) * _LOG_2).balls
        rank = analysis.ranking.next_rank
        if rank is None:
            return None
        self._list(listing, balls)
        bound = analysis.departure(listing, order)
        size = largest(ball.above_abs() for ball in balls.values())
        self.departures = [*self.departures, (bound, size)]
        departure = bound.envelope(expansion.system.domain.first)
        return node.after(order, Remainder(sequence, rank, listing, constants, departure))

    def finish(self, analysis: CircleAnalysis, order: Rational | int) -> Statement:
        """List the terms of the last rank to an order, and bound the rest."""
        listing, constants, bound = analysis.expanded(order, self.bits, self.start)
        if self.log_lead is None and all(constants[j].is_zero() for j in analysis.leaders):
            # No listed term would have the shape of the error: see Lemma "Leader" in writing.rst.
            raise NotProved("no expansion: the fastest part is zero, and the next is out of reach")
        self._list(listing, constants)
        start = self.start
        if start is None:
            start = bound.first_below(self.lowest, self.log_lead or (lambda n: math.inf))
        return self.statement(start, (bound.envelope(start),))

    def seems_reducible(self, left: Expander | Statement) -> bool:
        """Whether something after the leading part seems to be zero."""
        rest = left.sequence if isinstance(left, Expander) else None
        return bool(self.circles) and (
            any(part.constant.contains_zero() for part in self.parts)
            or (isinstance(rest, Remainder) and rest.seems_zero)
        )

    def run(self, node: Expander) -> Statement:
        """Expand what is left. Where the next rank is out of reach, stop at this one."""
        if self.circles >= self.most_circles:
            return self.finish(node.circle, 0)
        deeper, series = copy.copy(self), node.circle.series
        with suppress(NotProved, _NotAbsentError):
            left: Expander | Statement | None = None
            if listing := whole_solutions(series, self.order):
                root, is_close = self.root, node.circle.search.gap < _CLOSE
                is_close = is_close and node.sequence.recurrence.degree > 0
                if not (root.may_reduce and is_close and root.smaller):
                    left = deeper.take_whole(node, listing)
                if root.may_reduce and (not left or deeper.seems_reducible(left)) and root.smaller:
                    most = self.most_circles, self.most_passes
                    return root.smaller.expand(self.order, self.bits, self.start, *most)
            elif self.log_lead is None and len(self.departures) < self.most_passes:
                left = deeper.pass_over(node)
            if isinstance(left, Statement):
                return left
            if left is not None:
                # Past the leading part, a further circle is worth only so much work.
                work = _WORK_PER_TERM * current_limits().sharp_terms * (1 + self.bits / 300)
                work *= max(self.order / 3, 1) ** 2 * 0.75**self.circles
                with Meter(work if deeper.log_lead else math.inf):
                    return deeper.run(left)
        return self.finish(node.circle, self.order)


class Expander:
    """The expansions of one sequence. It keeps the work that they share, on each rank."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.sequence = connection, connection.sequence
        self.may_reduce = isinstance(self.sequence, ExplicitSequence) and (
            self.sequence.rank == FASTEST
        )
        #: The constants on its circle, once their series are seen to end.
        self.whole: WholeConstants | None = None
        self._after: dict[Rational | int | None, Expander] = {}

    @cached_property
    def circle(self) -> CircleAnalysis:
        """The work on the rank of the sequence."""
        return CircleAnalysis(self.connection)

    @cached_property
    def smaller(self) -> Expander | None:
        """The same for a smaller equation, if the sequence ``may_reduce`` and one is found."""
        found = smaller_equation(cast(ExplicitSequence, self.sequence))
        return None if found is None else Expander(Connection(found))

    def after(self, order: Rational | int | None, remainder: Remainder) -> Expander:
        """Return the same for what is left by the leaders to an order, or by the whole circle."""
        return self._after.setdefault(order, Expander(remainder.connection))

    def expand(
        self,
        order: Rational | int,
        bits: int,
        start: int | None = None,
        circles: int | None = None,
        passes: float = math.inf,
    ) -> Statement:
        """Expand the sequence with an error of its leading shape times n^(-order), or less.

        The constants get about ``bits`` bits. Where the series end, up to ``circles`` circles are
        listed, by default ``order``. Up to ``passes`` ranks that seem absent are passed over; each
        needs the constants of those before it to far more digits. This is Theorem "Expansion" with
        Lemma "Remainders".
        """
        sequence, builder = self.sequence, _Builder(self, order, bits, start, circles, passes)
        if start is not None and start < builder.lowest:
            raise InputError(
                f"an expansion cannot start at {start}; the least start is {builder.lowest}"
            )
        if sequence.ends_in_zeros:
            terms = sequence.balls(max(sequence.anchor, builder.lowest))
            nonzero = (n for n, term in enumerate(terms, sequence.offset) if not term.is_zero())
            stop = max(nonzero, default=-1) + 1
            start = max(stop, builder.lowest) if start is None else start
            return builder.statement(start, _before(stop, start, terms[start - sequence.offset :]))
        return builder.run(self)


def expand(sequence: PRecursiveSequence, *arguments: Any, **options: Any) -> Statement:
    """Return :meth:`Expander.expand` for a sequence that is expanded only once.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: from sage_precbounds.expansions.engine import expand
        sage: catalan = bound_sequence("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1").sequence
        sage: (part,) = expand(catalan, 3, 53).parts
        sage: part.scale.root, part.scale.exponent, part.series
        (4, -3/2, ((0, 0, 1), (1, 0, -9/8), (2, 0, 145/128)))
    """
    return Expander(Connection(sequence)).expand(*arguments, **options)
