"""A proved bound on the terms of a sequence, as users see it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, SupportsIndex

from ..._sage import SR, ZZ, AlgebraicNumber, Expression, Integer, Rational, RealBall
from ...certificates.files import bound_file
from ...claims.statement import Premise
from ...equations.sequence import PRecursiveSequence
from ...errors import InputError
from ...formulas.building import call, for_all, relation, words
from ...formulas.tree import Node
from ...numbers.balls import BALLS
from ...reduction.assumption import Assumption
from ...upper.shapes.envelope import Envelope
from ...upper.shapes.proofs import SequenceProof
from ..inequality import Inequality
from ..plots import plot_bound
from ..storage import record, register
from .advice import Advice, about_bluntness, about_start
from .envelopes import about_roundings, envelope_formula, printed_lower


class SequenceBound(Inequality):
    """The proved inequality ``|u(n)| <= A * n!^kappa * alpha^n * phi(n)`` for ``n >= start``.

    :func:`~sage_precbounds.bound_sequence` returns one. It prints as that inequality, which is
    valid as printed: each decimal in it is exact.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: b = bound_sequence("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1")
        sage: b.kappa, b.alpha, b.start
        (0, 4, 0)
        sage: b.sequence[10], b.sequence[10] < b(10)
        (16796, True)
    """

    _proof: SequenceProof

    def __init__(
        self,
        proof: SequenceProof,
        sequence: PRecursiveSequence,
        assumption: Assumption | None = None,
        lower: Rational | None = None,
        advice: Advice | Callable[[], Advice] = Advice,
        premise: Premise | None = None,
    ) -> None:
        """``lower`` is the constant of a lower bound. ``advice`` may wait until it is shown.

        ``premise`` is the user's own problem, which a certificate takes as its hypotheses.
        """
        self._proof = proof
        self._sequence = sequence
        self._assumption = assumption
        self._lower = lower
        self._pending = advice
        self._premise = premise

    @property
    def _advice(self) -> Advice:
        if not isinstance(self._pending, Advice):
            self._pending = self._pending()
        return self._pending

    @property
    def is_sharp(self) -> bool:
        """Whether it is proved that ``|u(n)|`` over the bound does not tend to 0."""
        return self._proof.is_sharp

    @property
    def start(self) -> Integer:
        """The first index at which the bound is proved."""
        return ZZ(self._proof.envelope.start)

    @property
    def kappa(self) -> Rational:
        """The power of ``n!``, a rational."""
        return self._proof.envelope.kappa

    @property
    def alpha(self) -> AlgebraicNumber:
        """The base of the exponential factor, a real element of ``QQbar``."""
        return self._proof.envelope.alpha

    @property
    def constant(self) -> RealBall:
        """The constant ``A``, as a real ball."""
        return BALLS(self._proof.envelope.constant)

    @property
    def lower_constant(self) -> RealBall | None:
        """The constant of the lower bound, as a real ball; ``None`` without ``two_sided=True``."""
        return None if self._lower is None else BALLS(self._lower)

    def _index(self, n: SupportsIndex) -> int:
        name = self._sequence.names.index
        index = self._read_index(n)
        if index < self.start:
            possible = index >= max(self._sequence.offset, 0)
            raise InputError(
                f"the bound is proved for {name} >= {self.start}, not at {name} = {index}"
                + (f"; ask for one with start={index}" if possible else "")
            )
        return index

    def __call__(self, n: SupportsIndex) -> RealBall:
        """Return a real ball that contains the bound at an integer ``n >= start``.

        A term can equal its bound, so compare terms with the upper end of the ball.

        EXAMPLES::

            sage: from sage_precbounds import bound_sequence
            sage: b = bound_sequence("u(n) = 2*u(n-1), u(0) = 1")
            sage: b.sequence[50] <= b(50).upper(), b(10^30).accuracy() > 50
            (True, True)
        """
        return self._proof.envelope.value(self._index(n))

    def lower(self, n: SupportsIndex) -> RealBall:
        """Return a real ball that contains the lower bound on ``|u(n)|``, for ``n >= start``.

        EXAMPLES::

            sage: from sage_precbounds import bound_sequence
            sage: b = bound_sequence("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1", two_sided=True)
            sage: b.lower(100) < b.sequence[100] < b(100) < 11/10 * b.lower(100)
            True
        """
        if self._lower is None:
            raise InputError("this bound has no lower side; ask for one with two_sided=True")
        return replace(self._proof.envelope, constant=self._lower).value(self._index(n))

    def phi(self, n: SupportsIndex) -> RealBall:
        """Return a real ball that contains the subexponential factor at an integer ``n``."""
        return self._proof.envelope.phi(self._index(n))

    def formula(self) -> Expression:
        """Return the printed bound as a symbolic expression in the index.

        Its constants are exact. One that has no short form is rounded the safe way, so the
        expression is itself a bound for ``n >= start``.

        EXAMPLES::

            sage: from sage_precbounds import bound_sequence
            sage: bound = bound_sequence("a(k) = k*a(k-1), a(0) = 1").formula()
            sage: k, = bound.variables(); k
            k
            sage: RBF(bound.subs({k: 20})).upper() >= factorial(20)
            True
        """
        return self._proof.envelope.formula(SR.symbol(self._sequence.names.index))

    def lean(self) -> str:
        """Return a file by which Lean 4 checks the printed inequality.

        Where there is no certificate, :class:`NotProved` says why, and the bound stands as before.

        EXAMPLES::

            sage: from sage_precbounds import bound_sequence
            sage: file = bound_sequence("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1").lean()
            sage: file.splitlines()[-1]
            '#print axioms claim'
        """
        return bound_file(self._premise, self._proof.envelope, self._printed_lower())

    def _printed_lower(self) -> Envelope | None:
        return None if self._lower is None else printed_lower(self._proof.envelope, self._lower)

    def plot(self, stop: SupportsIndex | None = None, **options: Any) -> Any:
        """Draw the terms and the bound on a logarithmic scale, above their ratio.

        INPUT:

        - ``stop`` -- the index at which the picture ends (default: 100 past ``start``)

        - ``options`` -- options of Sage's ``show``, such as ``figsize`` or ``title``

        OUTPUT: a Sage graphics object, with the methods ``show`` and ``save``

        EXAMPLES::

            sage: from sage_precbounds import bound_sequence
            sage: bound_sequence("u(n) = n*u(n-1) + u(n-2)", [1, 1]).plot(300)
            Graphics Array of size 2 x 1
        """
        options = self._titled(options)
        return plot_bound(self._proof.envelope, self._sequence, stop, self._lower, **options)

    def _inequality(self) -> Node:
        envelope, index = self._proof.envelope, self._sequence.names.index
        term = self._term(index)
        if envelope.vanishes_at(envelope.start):
            return for_all(relation(term, "=", 0), index, envelope.start)
        sides = [call("modulus", term), "<=", envelope_formula(envelope, index)]
        if lower := self._printed_lower():
            sides[:0] = envelope_formula(lower, index), "<="
        bounded = for_all(relation(*sides), index, envelope.start)
        if envelope.stop is None:
            return bounded
        return words("{},  and {}", bounded, for_all(relation(term, "=", 0), index, envelope.stop))

    def _lines(self) -> list[Node]:
        proof, index, remarks = self._proof, self._sequence.names.index, []
        if proof.envelope.constant and proof.envelope.stop is None:
            remarks += about_roundings(proof.envelope, index)
            remarks += about_bluntness(self._advice, proof, self._sequence)
            remarks += about_start(self._advice, index)
        return self._above([self._inequality()], remarks)


_KINDS = {
    "advice": record(Advice, "later", "seeming"),
    "sequence bound": record(
        SequenceBound, "_proof", "sequence", "_assumption", "_lower", "_advice", "_premise"
    ),
}
register(_KINDS, (SequenceBound,))
