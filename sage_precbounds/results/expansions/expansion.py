"""A proved asymptotic expansion, as users see it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import EllipsisType
from typing import Any, SupportsIndex

from ..._sage import (
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    Expression,
    Integer,
    Rational,
    RealBall,
)
from ...equations.sequence import PRecursiveSequence
from ...errors import InputError, LimitExceeded, NotProved
from ...exact.constants import proved_constant
from ...exact.guessing import guessed_constant
from ...expansions.statement import Part, Statement
from ...formulas.building import listed, words
from ...formulas.tree import Node
from ...numbers.balls import BALLS, real_if_possible
from ...reduction.assumption import Assumption
from ..inequality import Inequality
from ..plots import plot_error
from ..remarks import warn_of
from ..storage import record, register
from .layout import Layout


def working_bits(digits: int) -> int:
    """Return the accuracy that a constant needs to be printed with ``digits`` digits."""
    return math.ceil(digits * math.log2(10)) + 12


@dataclass(frozen=True, eq=False)
class Term:
    """One term of an :class:`AsymptoticExpansion`:

    ``coefficient * n!^kappa * root^n * exp(sum(c * n^e)) * n^exponent * log(n)^log_power``,

    over the pairs (e, c) of ``stretched``. The ball ``coefficient`` is a connection constant
    times ``ratio``. All the rest is exact, in ``QQ`` where it is rational and else in ``QQbar``.
    """

    coefficient: RealBall | ComplexBall
    ratio: Rational | AlgebraicNumber
    kappa: Rational
    root: Rational | AlgebraicNumber
    stretched: tuple[tuple[Rational, Rational | AlgebraicNumber], ...]
    exponent: Rational | AlgebraicNumber
    log_power: Integer


class AsymptoticExpansion(Inequality):
    """The terms of an expansion of u(n), and a bound on its error for all ``n >= start``.

    :func:`~sage_precbounds.asymptotic_expansion` returns one. It is true as printed: for some
    constants inside the balls shown, and with every other number read exactly.
    """

    def __init__(
        self,
        statement: Statement,
        sequence: PRecursiveSequence,
        digits: int,
        assumption: Assumption | None = None,
        exact: Expression | None | EllipsisType = ...,
    ) -> None:
        """``exact`` is the constant in closed form. By default it waits until it is needed."""
        self._statement = statement
        self._sequence = sequence
        self._digits = digits
        self._assumption = assumption
        if exact is not ...:
            self._exact = exact

    def _closed(self, find: Callable[[PRecursiveSequence, Part], Any]) -> Expression | None:
        leader = self._layout.leader
        if leader is None or self._statement.vanishing:
            return None
        try:
            return find(self._sequence, leader.part)
        except (NotProved, LimitExceeded):
            return None

    @cached_property
    def _exact(self) -> Expression | None:
        return self._closed(proved_constant)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self._statement, self._sequence.names, self._digits)

    @cached_property
    def _bits(self) -> int:
        """A precision at which rounding adds little to the radii of the constants."""
        return max(working_bits(self._digits) + 16, 64)

    @property
    def start(self) -> Integer:
        """The first index at which the statement is proved."""
        return ZZ(self._statement.start)

    @property
    def constant(self) -> RealBall | ComplexBall:
        """The ball C with ``u(n) ~ C * n!^kappa * root^n * ...``, the shape of ``terms[0]``.

        Where no one term is proved to lead, an error says why.
        """
        statement, leader = self._statement, self._layout.leader
        if not statement.parts:
            raise InputError("no term leads: the sequence ends in zeros")
        if leader is not None and not statement.vanishing:
            return leader.constants[0][1]
        doubtful = [part for part in statement.parts if part.constant.contains_zero()]
        if statement.vanishing or (doubtful and not self._layout.summands[0].oscillates):
            raise NotProved(
                "no term is proved to lead, as a constant cannot be told from 0; "
                "`terms` has every coefficient"
            )
        raise InputError(
            "no one term leads: several have the same size; `terms` has every coefficient"
        )

    def exact_constant(self) -> Expression | None:
        """Return :attr:`constant` in closed form, proved; ``None`` if no proof is found.

        If the expansion has an :attr:`assumption`, so has the constant, and a warning says so.

        EXAMPLES::

            sage: from sage_precbounds import asymptotic_expansion
            sage: catalan = asymptotic_expansion("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1")
            sage: catalan.exact_constant()
            1/sqrt(pi)
        """
        return self._with_warning(self._exact)

    def guess_constant(self) -> Expression | None:
        """Return :meth:`exact_constant`, or else a formula that is NOT proved, or else ``None``.

        A guess agrees with the ball to at least 50 digits more than it took to find. It is
        never printed.

        EXAMPLES::

            sage: from sage_precbounds import asymptotic_expansion
            sage: franel = "n^2*f(n) = (7*n^2 - 7*n + 2)*f(n-1) + 8*(n - 1)^2*f(n-2)"
            sage: expansion = asymptotic_expansion(franel, [1, 2])
            sage: expansion.exact_constant(), expansion.guess_constant()
            (None, 2/3*sqrt(3)/pi)
        """
        exact = self._exact
        return self._with_warning(self._closed(guessed_constant) if exact is None else exact)

    def _with_warning(self, constant: Expression | None) -> Expression | None:
        """A bare expression cannot show what the expansion takes on trust."""
        if constant is not None:
            warn_of(self._sequence.names, self._assumption)
        return constant

    @property
    def terms(self) -> list[Term]:
        """Every term: the series of each connection constant in turn, the largest first.

        A cosine counts as two conjugate series.
        """
        terms = []
        for part in self._statement.parts:
            exact, scale = part.field.number, part.scale
            stretched = tuple((e, exact(c)) for e, c in scale.stretched)
            for p, k, a in part.series:
                ball = real_if_possible(part.constant * part.field.ball(a, self._bits))
                shape = scale.kappa, exact(scale.root), stretched, exact(scale.exponent - p), ZZ(k)
                terms.append(Term(ball, exact(a), *shape))
        return terms

    def __call__(self, n: SupportsIndex) -> RealBall | ComplexBall:
        """Return a ball that contains u(n), for an integer ``n >= start``, without unrolling."""
        name, index, statement = self._sequence.names.index, self._read_index(n), self._statement
        if index < statement.start:
            raise InputError(
                f"the expansion is proved for {name} >= {self.start}, not at {name} = {index}"
                + (f"; ask for one with start={index}" if index > 0 else "")
            )
        # The logarithm of a far term needs more bits than the term.
        ring = ComplexBallField(self._bits + 64 * (index.bit_length() // 32))
        value = ring.sum(
            ring(part.constant) * ring(part.solution(index, self._bits)) for part in statement.parts
        )
        error = BALLS.sum(envelope.value(index) for envelope in statement.errors)
        if statement.is_real:
            return value.real().add_error(error)
        return ring(value.real().add_error(error), value.imag().add_error(error))

    def formula(self) -> Expression:
        """Return the sum of the terms, as a symbolic expression with balls for its constants."""
        return self._layout.sum()

    def error_formula(self) -> Expression:
        """Return an exact expression that is at least ``|u(n) - formula()|`` for ``n >= start``."""
        return self._layout.error()

    def plot(self, stop: SupportsIndex | None = None, **options: Any) -> Any:
        """Draw the true error and its bound on a logarithmic scale, above their ratio.

        The arguments are those of :meth:`SequenceBound.plot`.
        """
        options = self._titled(options)
        return plot_error(self._statement, self._sequence, self._bits, stop, **options)

    def _equivalent(self, constant: Expression) -> list[Node]:
        return Layout(self._statement, self._sequence.names, self._digits).equivalent(constant)

    def _lines(self) -> list[Node]:
        remarks = []
        if names := [s.constants[0][0] for s in self._layout.summands if s.vanishes]:
            remarks.append(words("{} cannot be told from 0, and may be exactly 0", listed(names)))
        stops = [error.stop for error in self._statement.errors]
        if len(stops) == 1 and stops[0] is not None:
            remarks.append(words(f"the sum is exact from index {stops[0]} on"))
        return self._above(self._layout.lines(self._exact), remarks)


_KINDS = {
    "expansion term": record(
        Term, "coefficient", "ratio", "kappa", "root", "stretched", "exponent", "log_power"
    ),
    "expansion": record(
        AsymptoticExpansion, "_statement", "_sequence", "_digits", "_assumption", "_exact"
    ),
}
register(_KINDS, (AsymptoticExpansion, Term))
