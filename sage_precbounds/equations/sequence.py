"""One solution of a recurrence, with its terms."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import count
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, Polynomial, RealBallField, vector
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.balls import real_if_possible
from ..numbers.fields import Exact, Field
from ..numbers.precision import narrow
from ..numbers.scalars import integer_value
from ..numbers.values import Constant
from .jumping import Jump, Walk
from .problem import Names
from .recurrence import Recurrence
from .splitting import transition
from .unrolling import Ball, unroll

#: Terms this close to the known ones are unrolled and kept; farther ones are not kept.
_NEAR = 256
#: Long exact terms count for the limit ``terms`` as one term for each so many bits.
_BITS_PER_TERM = 512

#: A weight, and enclosures of the terms of a solution: one term of a linear combination.
Component: TypeAlias = tuple[Ball | int, list[Ball]]


class Rank(NamedTuple):
    """A size of formal solutions, counted from the fastest.

    ``circle`` counts the distinct n!^kappa * alpha^n. Within one, ``tier`` counts the distinct
    sizes exp(sum(c n^e)) * n^beta, whatever their logarithms. ``SLOWEST`` is the last of both,
    without a logarithm.
    """

    circle: int
    tier: int


FASTEST, SLOWEST = Rank(0, 0), Rank(-1, -1)


def superposed(components: Sequence[Component]) -> list[Ball]:
    """Return the sum of some components, each times its weight."""
    scaled = [[weight * term for term in terms] for weight, terms in components]
    return [sum(column[1:], column[0]) for column in zip(*scaled, strict=True)]


class PRecursiveSequence(ABC):
    """The terms u(offset), u(offset + 1), ... of one solution of a recurrence.

    ``recurrence`` holds at every ``n >= anchor``, where neither its first nor its last
    coefficient vanishes. The *head* is the terms of index below ``anchor + order``.
    """

    recurrence: Recurrence
    offset: int
    anchor: int
    names: Names
    #: The sequence is O of the formal solutions of this rank: the faster ones are absent from it.
    rank: Rank = FASTEST
    #: A proved equation of the series, as in a :class:`Problem`.
    curve: Polynomial | None = None

    @property
    def statement(self) -> str:
        """Words that say which solution this is, where its first terms do not."""
        return ""

    @property
    def head_stop(self) -> int:
        """The first index that the recurrence gives from the head."""
        return self.anchor + self.recurrence.order

    @property
    @abstractmethod
    def ends_in_zeros(self) -> bool:
        """Whether the terms from ``anchor`` on are proved to be zero."""

    @property
    @abstractmethod
    def is_refinable(self) -> bool:
        """Whether the enclosures shrink to points: no value was given as a ball."""

    def head(self, precision: int) -> list[ComplexBall]:
        """Enclose the head, from index ``offset``, working with ``precision`` bits."""
        return [ComplexBallField(precision)(ball) for ball in self.balls(self.head_stop, precision)]

    def has_real_terms(self) -> bool:
        """Whether the recurrence and the head show that every term is real."""
        return self.recurrence.field.is_real and all(b.imag().is_zero() for b in self.head(64))

    @abstractmethod
    def components(self, stop: int, bits: int) -> list[Component]:
        """Write the terms from ``offset`` to ``stop - 1`` as a sum of multiples of solutions.

        The weights may be wide. The terms of each solution have radii about ``bits`` bits
        below their neighbours, so that linear forms in them lose nothing to the wide weights.
        """

    def window(self, first: int, bits: int) -> list[Component]:
        """Return :meth:`components` for the ``order`` terms from ``first`` on, past the anchor."""
        components = self.components(first + self.recurrence.order, bits)
        return [(weight, terms[first - self.offset :]) for weight, terms in components]

    def balls(self, stop: int, bits: int = 40) -> list[Ball]:
        """Enclose the terms from ``offset`` to ``stop - 1``, in real or complex balls.

        Where the input allows, radii are about ``bits`` bits below the neighbouring terms.
        """
        return superposed(self.components(stop, bits))

    @abstractmethod
    def _term(self, index: int) -> Any:
        """Return the term of a valid index."""

    def _terms(self, indices: range) -> list[Any]:
        return [self[n] for n in indices]

    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        """Return the term of that index, exact for algebraic input and else a ball."""
        if isinstance(index, slice):
            if index.stop is None:
                raise InputError("the sequence is infinite; give the slice an end")
            first = self.offset if index.start is None else index.start
            if None in (integer_value(x) for x in (first, index.stop, index.step or 1)):
                raise InputTypeError(f"the ends and the step of a slice are integers, not {index}")
            check_limit("terms", max(first, index.stop) - self.offset, "the number of terms")
            return self._terms(range(first, index.stop, index.step or 1))
        n = integer_value(index)
        if n is None:
            raise InputTypeError(f"an index is an integer, not {index!r}")
        if n < self.offset:
            raise InputError(
                f"there is no term {self.names.term(n)}: the sequence starts at {self.offset}"
            )
        return self._term(n)

    def __iter__(self) -> Iterator[Any]:
        return map(self._term, count(self.offset))

    def __repr__(self) -> str:
        terms = ", ".join(str(term) for term in self[: self.offset + 6])
        mark = f"\nguessed, not proved: {self.names.guess}" if self.names.guess else ""
        return f"{self.names.term(self.offset)}, ... = {terms}, ...{mark}"


def displayed(ball: Ball) -> Ball:
    """Round a term for the user, to a real ball where it is real."""
    if ball.imag().is_zero():
        return RealBallField(128)(ball.real())
    return ComplexBallField(128)(ball)


def _check_size(bits: int) -> None:
    what = f"the size of the exact terms, in units of {_BITS_PER_TERM} bits,"
    check_limit("terms", bits // _BITS_PER_TERM, what)


def _bits(numbers: Iterable[Exact]) -> int:
    """Return about the size of the longest of some numbers."""
    return max((sum(int(QQ(c).height().nbits()) for c in x.list()) for x in numbers), default=0)


class ExplicitSequence(PRecursiveSequence):
    """The sequence ``columns[0] + sum(constants[j] * columns[j + 1])``.

    Each column is the head of an exact solution, over ``field``. The recurrence is over the
    rationals or over ``field``.
    """

    def __init__(
        self,
        recurrence: Recurrence,
        field: Field,
        offset: int,
        anchor: int,
        constants: tuple[Constant, ...],
        columns: tuple[tuple[Exact, ...], ...],
        names: Names,
        curve: Polynomial | None = None,
        rank: Rank = FASTEST,
    ) -> None:
        self.curve, self.rank = curve, rank
        self.recurrence = recurrence
        self.field = field
        self.offset = offset
        self.anchor = anchor
        self.constants = constants
        self.columns = columns
        self.names = names
        self._known = [list(column) for column in columns]

    def restated(self, recurrence: Recurrence, anchor: int, rank: Rank) -> ExplicitSequence:
        """Return the same terms, which the caller has proved to have that recurrence and rank."""
        stop = anchor + recurrence.order
        heads = tuple(tuple(self.exact_terms(j, stop)) for j in range(len(self.columns)))
        field, offset, constants, names = self.field, self.offset, self.constants, self.names
        return ExplicitSequence(
            recurrence, field, offset, anchor, constants, heads, names, self.curve, rank
        )

    def with_rank(self, rank: Rank) -> ExplicitSequence:
        """Return the same sequence, stated to be of that rank."""
        return self.restated(self.recurrence, self.anchor, rank)

    def column(self, j: int) -> ExplicitSequence:
        """Return one column as a sequence of its own, stated to be of the same rank."""
        curve, head = None if self.constants else self.curve, (self.columns[j],)
        recurrence, field, names = self.recurrence, self.field, self.names
        return ExplicitSequence(
            recurrence, field, self.offset, self.anchor, (), head, names, curve, self.rank
        )

    @property
    def ends_in_zeros(self) -> bool:
        return not any(any(column[self.anchor - self.offset :]) for column in self.columns)

    @property
    def is_refinable(self) -> bool:
        return all(
            constant.is_refinable or not any(column)
            for constant, column in zip(self.constants, self.columns[1:], strict=True)
        )

    def exact_terms(self, column: int, stop: int) -> list[Exact]:
        """Return the terms of one column, from ``offset`` to ``stop - 1``."""
        self._extend(column, stop)
        return self._known[column][: max(stop - self.offset, 0)]

    def _extend(self, column: int, stop: int) -> None:
        terms = self._known[column]
        order = self.recurrence.order
        *others, leading = self.recurrence.coefficients
        for n in range(self.offset + len(terms) - order, stop - order):
            if n % 16 == 15:
                # The terms to come are taken to be no shorter than the last two.
                _check_size((stop - self.offset - len(terms) // 2) * _bits(terms[-2:]))
            total = sum(p(ZZ(n)) * terms[n + k - self.offset] for k, p in enumerate(others))
            terms.append(-self.field.ring(total) / leading(ZZ(n)))

    def _far_bits(self, index: int) -> int:
        """Estimate the size of an entry of the product of the steps up to an index."""
        step = _bits(c for p in self.recurrence.coefficients for c in p.list())
        return (index - self.anchor) * (step + self.recurrence.degree * int(index).bit_length())

    def _terms(self, indices: range) -> list[Any]:
        if indices and not self.ends_in_zeros:
            first, last = sorted((indices[0], indices[-1]))
            if abs(indices.step) < _NEAR and first < self.offset + len(self._known[0]) + _NEAR:
                for j, column in enumerate(self.columns):
                    if any(column[self.anchor - self.offset :]):
                        self._extend(j, last + 1)
            else:
                _check_size(len(indices) * self._far_bits(last))
        return super()._terms(indices)

    def _exact_term(self, column: int, index: int) -> Exact:
        terms, order = self._known[column], self.recurrence.order
        known = self.offset + len(terms)
        if index >= known and not any(terms[len(terms) - order :]):
            return self.field.ring.zero()
        if index < known + _NEAR:
            self._extend(column, index + 1)
            return terms[index - self.offset]
        check_limit("terms", index - self.offset, "the number of terms")
        _check_size(4 * (order**2 + 1) * self._far_bits(index))
        product, scale = transition(self.recurrence, known - order, index - order + 1)
        return product.row(order - 1) * vector(terms[-order:]) / scale

    def _term(self, index: int) -> Any:
        exact = [self._exact_term(j, index) for j in range(len(self.columns))]
        if not self.constants:
            if exact[0] in QQ:
                return ZZ(exact[0]) if exact[0] in ZZ else QQ(exact[0])
            return self.field.algebraic(exact[0])
        # Constants such as zeta(3) can cancel against the exact parts, up to their size.
        last = 1024 + 4 * _bits(exact) if self.is_refinable else 0
        columns, every = [[x] for x in exact], range(len(exact))
        return displayed(narrow(lambda b: self._combined(columns, every, b)[0], 100, 192, last))

    def _combined(self, columns: Any, chosen: Any, precision: int) -> list[ComplexBall]:
        """Enclose the sum of the ``chosen`` columns, each times its constant."""
        total = [ComplexBallField(precision).zero()] * len(columns[0])
        for j in chosen:
            if any(columns[j]):
                weight = self.constants[j - 1].ball(precision) if j else 1
                total = [
                    ball + weight * self.field.ball(term, precision)
                    for ball, term in zip(total, columns[j], strict=True)
                ]
        return total

    def head(self, precision: int) -> list[ComplexBall]:
        return self._combined(self.columns, range(len(self.columns)), precision)

    def _split(self, bits: int, terms: Callable[[Any, list[int]], list[Ball]]) -> list[Component]:
        """Keep the wide constants apart. ``terms`` follows the sum of some chosen columns."""
        wide = [j for j, constant in enumerate(self.constants, 1) if not constant.is_refinable]
        narrow = [j for j in range(len(self.columns)) if j not in wide]
        components: list[Component] = [(1, terms(self.columns, narrow))]
        for j in wide:
            if any(self.columns[j]):
                weight = self.constants[j - 1].ball(bits + 128)
                components.append((real_if_possible(weight), terms([self.columns[j]], [0])))
        return components

    def components(self, stop: int, bits: int) -> list[Component]:
        check_limit("terms", stop - self.offset, "the number of terms")
        return self._split(bits, partial(self._unrolled, stop=stop, bits=bits))

    @cached_property
    def _walk(self) -> Walk | None:
        if self.constants or not self.field.is_rational or self.recurrence.order < 3:
            return None
        return Walk(self.recurrence, self.anchor, self.columns[0][self.anchor - self.offset :])

    def window(self, first: int, bits: int) -> list[Component]:
        check_limit("terms", first - self.offset, "the number of terms")
        if self._walk and (found := self._walk.terms(first, bits)):
            return [(1, found)]
        jump = Jump(self.recurrence, self.anchor, first)

        def terms(columns: Any, chosen: list[int]) -> list[Ball]:
            states = [column[self.anchor - self.offset :] for column in columns]
            return jump.terms(partial(self._combined, states, chosen), bits)

        return self._split(bits, terms)

    def _unrolled(self, columns: Any, chosen: list[int], stop: int, bits: int) -> list[Ball]:
        split = self.anchor - self.offset
        terms = self._combined([column[:split] for column in columns], chosen, bits + 128)
        states = [column[split:] for column in columns]
        if any(any(states[j]) for j in chosen):
            steps = range(self.anchor, stop - self.recurrence.order)
            terms += unroll(self.recurrence, partial(self._combined, states, chosen), steps, bits)
        else:
            terms += [RealBallField(bits + 32).zero()] * (stop - self.anchor)
        return terms[: max(stop - self.offset, 0)]
