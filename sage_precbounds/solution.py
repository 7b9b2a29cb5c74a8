"""The solution of a problem under its smallest known equation, and the choice of an engine.

The way of one sharp bound: ``solve`` turns a ``Problem`` into a sequence. Its ``Connection`` looks
for an N at which the hypotheses of the theorem hold, a ``System``. With the terms at N, ``enclose``
gives an ``Approximation`` of all later terms, whose modulus a ``Profile`` bounds. A ``Fitting``
adds the terms below N, and gives the ``Envelope`` that a ``SequenceBound`` prints.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from ._sage import RealBall
from .equations.initial import solve
from .equations.problem import Problem
from .equations.sequence import ExplicitSequence, PRecursiveSequence
from .equations.unrolling import Ball
from .errors import InputError, NotProved
from .expansions.engine import Expander
from .levinson.search.connection import Connection
from .limits import check_limit
from .recessive.selection import recessive_solution
from .recessive.sequence import RecessiveSequence
from .reduction.apparent import without_apparent_singularities
from .reduction.assumption import Assumption, assumed_descent
from .reduction.cancellation import proved_descent
from .reduction.smaller import smaller_equation, with_fewer_dominant_roots
from .upper import finite
from .upper.cauchy import engine as cauchy
from .upper.exact import with_true_constant
from .upper.shapes.proofs import SequenceProof, SeriesProof
from .upper.sharp.engine import SharpAnalysis
from .upper.sharp.shifts import balanced

Proof = TypeVar("Proof", SequenceProof, SeriesProof)


class Solution:
    """The sequence that a problem selects, ready to be bounded by an algorithm."""

    sequence: PRecursiveSequence
    #: What ``assume_cancellation`` took on trust. Every result must say so.
    assumption: Assumption | None = None

    def __init__(
        self,
        problem: Problem,
        recessive: bool,
        algorithm: str | None = None,
        reduce: bool = True,
        assume_cancellation: bool = False,
        order: int = 0,
    ) -> None:
        """With ``reduce=False``, the recurrence is known to have no spurious growth.

        ``order`` is that of the expansion that will be asked for, if any.
        """
        if algorithm is not None and algorithm not in ("sharp", "cauchy"):
            raise InputError(f'algorithm must be "sharp", "cauchy" or None, not {algorithm!r}')
        self._algorithm, self._order = algorithm, order
        #: The analyses of the same sequence before each reduction, in case a later one fails.
        self._earlier: list[SharpAnalysis] = []
        if recessive:
            self._take(recessive_solution(problem).connection)
            return
        sequence = solve(problem)
        sequence = without_apparent_singularities(problem, sequence) or sequence
        self._take(Connection(sequence))
        if not reduce or sequence.ends_in_zeros or sequence.recurrence.order == 1:
            return
        if algorithm == "cauchy":
            self._take(Connection(with_fewer_dominant_roots(sequence) or sequence))
        elif self.connection.is_costly or not self._has_dominant_part():
            self._slow_down(sequence, assume_cancellation)
        if self.assumption and not sequence.is_refinable:
            self._run_backward(problem)

    def _take(self, connection: Connection) -> None:
        self.connection, self.sequence = connection, connection.sequence
        self._sharp, self.expander = SharpAnalysis(connection), Expander(connection)

    def _has_dominant_part(self) -> bool:
        """A far N is reached only once, if an expansion is what will be asked for."""
        if self._order and self.connection.is_late:
            with suppress(NotProved):
                return self.expander.circle.first(self._order)[0].is_nonzero
        return self._sharp.has_dominant_part

    @property
    def has_true_growth(self) -> bool:
        """Whether it is proved that the terms are not o() of the formal solutions of their rank."""
        sequence = self.sequence
        if sequence.ends_in_zeros:
            return True
        if sequence.recurrence.order == 1 or isinstance(sequence, RecessiveSequence):
            # All the solutions of the rank are multiples of one.
            state = sequence.head(256)[sequence.anchor - sequence.offset :]
            return any(term.is_nonzero() for term in state)
        with suppress(NotProved):
            return self._sharp.has_dominant_part or self._sharp.is_sharp
        return False

    def _slow_down(self, sequence: ExplicitSequence, assume_cancellation: bool) -> None:
        """Shed absent solutions: by a smaller equation, by a proof, and then on trust."""
        self._earlier = [self._sharp]
        if smaller := smaller_equation(sequence):
            self._take(Connection(sequence := smaller))
        if sequence.recurrence.order == 1 or self._has_dominant_part():
            return
        if smaller:
            self._earlier.insert(0, self._sharp)
        for slower in proved_descent(sequence):
            self._take(Connection(slower))
            if self._has_dominant_part():
                return
        if assume_cancellation:
            connection, self.assumption = assumed_descent(self.connection)
            if self.assumption:
                self._take(connection)

    def _run_backward(self, problem: Problem) -> None:
        """Take the slowest solution as such: the radii of its values would swamp it otherwise."""
        recurrence = self.sequence.recurrence
        if self.connection.ranking.is_last_solution:
            with suppress(InputError, NotProved):
                if (slowest := recessive_solution(problem)).recurrence == recurrence:
                    self._take(slowest.connection)

    def check_exponent(self) -> None:
        """Say if a failure is a matter of size: no series starts before about the exponent of n."""
        with suppress(NotProved):
            exponent = self.connection.ranking.leader.comparable(0).ball(64).above_abs()
            check_limit("sharp_terms", exponent.upper().floor(), "the exponent of n")

    def bound_terms(self, start: int) -> SequenceProof:
        """Bound the terms from ``start`` on."""
        if self.sequence.ends_in_zeros:
            return finite.bound_terms(self.sequence, start, self._algorithm or "sharp")
        return self._prove(
            lambda sharp: sharp.bound_terms(start),
            lambda: cauchy.bound_terms(self.sequence, start),
        )

    def bound_both_sides(self, start: int) -> tuple[SequenceProof, RealBall]:
        """Return a bound from ``start`` on, and B > 0 with |u(n)| >= B times its shape."""
        if self.sequence.ends_in_zeros:
            raise InputError("there is no positive lower bound: the sequence ends in zeros")
        if self._algorithm == "cauchy":
            raise InputError('a lower bound needs the sharp method; drop algorithm="cauchy"')
        proof = self._sharp.bound_terms(start)
        proof = replace(proof, envelope=balanced(self._sharp.fitting, proof.envelope))
        proof = with_true_constant(self.sequence, proof)
        return proof, self._sharp.lower_constant(proof.envelope)

    def last_terms(self, count: int) -> dict[int, Ball]:
        """Return the last terms that the sharp method has checked one by one."""
        fitting = self._sharp.fitting
        indices = range(fitting.offset, fitting.offset + len(fitting.terms))
        return dict(zip(indices[-count:], fitting.terms[-count:], strict=True))

    def bound_series(self) -> SeriesProof:
        """Find a majorant of the series."""
        if self.sequence.offset < 0:
            raise InputError(
                "a power series has no term of negative index, and the sequence starts at "
                f"{self.sequence.offset}; start it at 0 or later"
            )
        check_limit("terms", self.sequence.offset, "the index of the first term of the series")
        if self.sequence.ends_in_zeros:
            return finite.bound_series(self.sequence, self._algorithm or "sharp")
        return self._prove(SharpAnalysis.bound_series, lambda: cauchy.bound_series(self.sequence))

    def _prove(self, sharp: Callable[[SharpAnalysis], Proof], other: Callable[[], Proof]) -> Proof:
        if self._algorithm == "cauchy":
            return with_true_constant(self.sequence, other())
        for analysis in dict.fromkeys([self._sharp, *self._earlier]):
            try:
                return with_true_constant(self.sequence, sharp(analysis))
            except NotProved as error:
                failure = error
        if self._algorithm == "sharp":
            raise failure
        return with_true_constant(self.sequence, other())
