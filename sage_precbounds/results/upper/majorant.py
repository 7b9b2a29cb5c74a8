"""A proved majorant series, as users see it."""

from __future__ import annotations

from typing import Any, SupportsIndex

from ..._sage import SR, ZZ, Expression, Infinity, Integer, RealBall
from ...equations.problem import Names
from ...equations.sequence import PRecursiveSequence
from ...errors import InputError
from ...formulas.building import added, name, number, power, product, relation, summation, words
from ...formulas.converting import from_expression
from ...formulas.tree import Node
from ...inputs.values import read_integer, read_value
from ...numbers.balls import BALLS, upper
from ...numbers.radicals import radical
from ...reduction.assumption import Assumption
from ...series.disk import convergence_radius, radius_text
from ...series.formulas import (
    closed_series,
    head_polynomial,
    series_formula,
    tail_formula,
)
from ...series.tails import Tails, cover_coefficient
from ...upper.shapes.proofs import SeriesProof
from ..inequality import Inequality
from ..plots import plot_tails
from ..storage import record, register
from .envelopes import about_series_roundings, envelope_formula


class Majorant(Inequality):
    """A series v that is proved to satisfy ``|u(n)| <= v[n]`` for all ``n >= 0``.

    :func:`~sage_precbounds.majorant` returns one. It prints as ``sum(u(n)*z^n) << v(z)``, which
    is valid as printed: each decimal in it is exact.

    EXAMPLES::

        sage: from sage_precbounds import majorant
        sage: m = majorant("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1")
        sage: m.radius, m.sequence[10] < m[10]
        (1/4, True)
    """

    _proof: SeriesProof

    def __init__(
        self, proof: SeriesProof, sequence: PRecursiveSequence, assumption: Assumption | None = None
    ) -> None:
        self._proof = proof
        self._sequence = sequence
        self._assumption = assumption

    @property
    def names(self) -> Names:
        """The names of the sequence, of its index and of the variable of the series."""
        return self._sequence.names

    @property
    def radius(self) -> Any:
        """The radius of convergence of v: ``+Infinity``, or a real element of ``QQbar``."""
        return convergence_radius(self._proof.cover.envelope)

    def _index(self, n: SupportsIndex) -> int:
        index = self._read_index(n)
        if index < 0:
            raise InputError(f"a power series starts at index 0, so there is no index {index}")
        return index

    def __getitem__(self, n: SupportsIndex) -> RealBall:
        """Return a real ball that contains the coefficient of ``z^n`` in v.

        A term can equal its bound, so compare terms with the upper end of the ball.
        """
        index, closed = self._index(n), self._proof.closed_form
        return closed.coefficient(index) if closed else cover_coefficient(self._proof.cover, index)

    def __call__(self, r: Any) -> RealBall:
        """Return a real ball, all of whose points are at least ``v(|r|)``.

        So it bounds the modulus of the series of u on the disk of radius ``|r|``.

        EXAMPLES::

            sage: from sage_precbounds import majorant
            sage: m = majorant("y' = y, y(0) = 1")
            sage: RBF(exp(3)) < m(3) < RBF(1.1*exp(3))
            True
        """
        tails, closed = Tails([self._proof.cover], read_value(r), 0), self._proof.closed_form
        if closed is not None and not tails.disk.on_circle:
            value = closed.value(tails.disk.radius(128))
            if value is not None and value.is_finite():
                return BALLS(upper(value))
        return tails.bound(0)

    def _symbols(self) -> tuple[Expression, Expression]:
        """Return the variable and the index, which the user may have given the same name."""
        variable, index = self.names.variable, self.names.index
        return SR.symbol(variable), SR.symbol(index if index != variable else index + "1")

    def formula(self) -> Expression:
        """Return v(z) as a symbolic expression: a closed form, or else one with a held sum.

        Its constants are exact. One that has no short form is rounded the safe way, so the
        expression is itself a majorant series.

        EXAMPLES::

            sage: from sage_precbounds import majorant
            sage: majorant("u(n) = 2*u(n-1), u(0) = 3", algorithm="cauchy").formula()
            -3/(2*z - 1)
        """
        z, n = self._symbols()
        closed = self._proof.closed_form
        return closed.formula(z) if closed else series_formula(self._proof.cover, z, n)

    def _tails(self, r: Any, derivative: SupportsIndex) -> Tails:
        return Tails(self._proof.covers, read_value(r), read_integer(derivative, "derivative"))

    def tail(self, n: SupportsIndex, r: Any, derivative: SupportsIndex = 0) -> RealBall:
        """Bound the terms from index ``n`` on, or a derivative of their sum, on a disk.

        INPUT:

        - ``n`` -- the index of the first term of the tail

        - ``r`` -- the radius of the disk, or a complex point of its circle: an exact number, a
          symbolic constant, a float or a ball. It may equal the radius of convergence if the
          bound is summable there

        - ``derivative`` -- how many times the tail is differentiated (default: 0)

        OUTPUT: a real ball, at least ``|(d/dz)^derivative sum(u(k) z^k, k >= n)|`` for all
        ``|z| <= |r|``

        EXAMPLES::

            sage: from sage_precbounds import majorant
            sage: m = majorant("y' = y, y(0) = 1")
            sage: m.tail(291, 100) < 10^-10 < m.tail(290, 100)
            True
        """
        index = self._index(n)
        return self._tails(r, derivative).bound(index)

    def tail_formula(self, r: Any, derivative: SupportsIndex = 0) -> tuple[Expression, Integer]:
        """Return a bound on the tails as an expression in n, and the first n at which it holds.

        The arguments are those of :meth:`tail`, which is tighter. The constants are short,
        exact, and rounded the safe way.

        EXAMPLES::

            sage: from sage_precbounds import majorant
            sage: bound, first = majorant("y' = y, y(0) = 1").tail_formula(1)
            sage: tail = exp(1) - sum(1/factorial(k) for k in range(10))
            sage: first <= 10, RBF(tail) < RBF(bound(n=10)) < RBF(2*tail)
            (True, True)
        """
        index = SR.symbol(self.names.index)
        bound, first = tail_formula(self._tails(r, derivative), self._proof.cover, index)
        return bound, ZZ(first)

    def plot(self, r: Any = None, stop: SupportsIndex | None = None, **options: Any) -> Any:
        """Draw the bound on the tails on a logarithmic scale, beside the true tails.

        INPUT:

        - ``r`` -- the radius of the disk, as for :meth:`tail`

        - ``stop`` -- the index at which the picture ends (default: where the tails are small)

        - ``options`` -- options of Sage's ``show``, such as ``figsize`` or ``title``

        OUTPUT: a Sage graphics object, with the methods ``show`` and ``save``
        """
        return plot_tails(self, r, stop, **self._titled(options))

    def _sum(self, term: Node, start: int) -> Node:
        z, n = map(str, self._symbols())
        return summation(n, product([term, power(name(z), name(n))], spaced=True), number(start))

    def _series(self) -> Node:
        cover, (z, n) = self._proof.cover, self._symbols()
        if self._proof.closed_form or closed_series(cover.envelope, z) is not None:
            return from_expression(self.formula(), series=True)
        rest = self._sum(envelope_formula(cover.envelope, str(n)), cover.envelope.start)
        return added([from_expression(head_polynomial(cover, z), series=True), rest])

    def _lines(self) -> list[Node]:
        radius, index = self.radius, str(self._symbols()[1])
        text = "coefficient by coefficient, in modulus; the radius of convergence is "
        if radius is Infinity:
            meaning = words(text + "infinite")
        elif (exact := radical(radius)) is not None and not exact.is_numeric():
            meaning = words(text + "{}", from_expression(exact))
        else:
            meaning = words(text + radius_text(self._proof.cover.envelope))
        statement = relation(self._sum(self._term(index), 0), "<<", self._series())
        return self._above([statement], [meaning, *about_series_roundings(self._proof, index)])


register({"majorant": record(Majorant, "_proof", "sequence", "_assumption")}, (Majorant,))
