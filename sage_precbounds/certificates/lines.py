"""One sequence under a proved homogeneous recurrence, and the other recurrences that it obeys."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from .._sage import QQ, Polynomial, gcd
from ..definitions.dependence import first_dependence
from ..equations.initial import last_singular_index
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..errors import LimitExceeded, NotProved
from ..limits import current_limits
from ..numbers.fields import RATIONALS
from ..reduction.smaller import smaller_equation
from .certificate import Addend, Lemma
from .deduction import Inductive, cite, deduced, holds, induct, known_form, stated
from .forms import RING, Atom, TermForm, cleared, moved, parts_of
from .rewriting import Rewriter, too_large
from .syntax import Sign
from .theory import Theory

#: The most that the order of a recurrence, times the degree of the equations behind it, may be.
_LARGEST = 2500


def _quotient(dividend: Sequence[Any], divisor: Sequence[Any]) -> list[Any]:
    """Return the operator Q with Q * divisor = dividend. There must be one."""
    rest, order = list(dividend), len(divisor) - 1
    quotient = [RING.zero()] * (len(rest) - order)
    for j in reversed(range(len(quotient))):
        if rest[j + order]:
            shifted = [moved(p, 1, j) for p in divisor]
            quotient[j] = rest[j + order] / shifted[-1]
            for k, p in enumerate(shifted):
                rest[j + k] -= quotient[j] * p
    assert not any(rest)
    return quotient


class TermLine:
    """The sequence x(n) = ``atom``, with ``sum(coefficients[k] * x(n + k * step)) = 0``.

    That sum is ``equation``. The coefficients are polynomials with no common factor.
    """

    def __init__(self, theory: Theory, lemma: Lemma, step: int = 1) -> None:
        self.theory, self.lemma, self.step = theory, lemma, step
        self.atom, last = min(lemma.form.atoms), max(lemma.form.atoms)
        order = (last.shift - self.atom.shift) // (step * last.stride)
        weights = [lemma.form.get((self.term(k),), RING.zero()) for k in range(order + 1)]
        common = gcd(weights) * weights[-1].leading_coefficient().sign()
        self.coefficients, scale = cleared(weight // common for weight in weights)
        self.equation = cite(lemma, lemma.scale * scale / common)
        self.order = order

    @classmethod
    def of_form(cls, theory: Theory, atom: Atom, form: TermForm, first: list[Addend]) -> TermLine:
        """Find the recurrence of an atom, given that ``atom - form`` is the sum of ``first``."""
        lemmas: list[Lemma] = []

        def columns() -> Iterator[TermForm]:
            for j, lemma in enumerate(Rewriter(theory, form.atoms).shifts(atom, form, first)):
                if j * lemma.form.length > 4 * _LARGEST:
                    raise too_large()
                lemmas.append(lemma)
                yield TermForm.of(1, atom.moved(1, j)) - known_form(cite(lemma))

        relation = first_dependence(columns(), RING)
        assert relation
        total = TermForm.total(((atom.moved(1, j),), c) for j, c in enumerate(relation))
        return cls(theory, deduced(total, list(map(cite, lemmas, relation))))

    def term(self, k: int) -> Atom:
        """Return x(n + k * step)."""
        return self.atom.moved(1, k * self.step)

    def form(self, operator: Sequence[Any]) -> TermForm:
        """Return ``sum(operator[k] * x(n + k * step))``."""
        return TermForm.total(((self.term(k),), c) for k, c in enumerate(operator))

    def addend(self, weight: Any, shift: int = 0) -> Addend:
        """Return a multiple of the equation at ``n + shift``."""
        return self.equation.moved(1, shift).scaled(weight)

    @cached_property
    def start(self) -> int:
        """The first n from which the equation holds, and gives its last term."""
        if not self.order:
            return self.lemma.low
        return last_singular_index(self.recurrence, self.lemma.low) + 1

    @cached_property
    def recurrence(self) -> Recurrence:
        """The recurrence in the variable n / step."""
        return Recurrence.over(RATIONALS, [moved(p, self.step, 0) for p in self.coefficients])

    def value(self, n: int) -> Any:
        """Return x(n)."""
        if (value := self.theory.term(self.atom.sequence, self.atom.at(n))) is None:
            raise NotProved("the claim has a term that is not determined")
        return value

    @property
    def stop(self) -> int:
        """The n past which the limit lets no term be computed."""
        return current_limits().certificate_terms // self.atom.stride

    def vanishing(self, operator: Sequence[Any] = (RING.one(),)) -> Lemma | None:
        """Return the lemma that a right factor of the recurrence gives 0, if it does.

        See Lemma "Smaller recurrences".
        """
        *earlier, last = _quotient(self.coefficients, operator)
        top, depth = len(operator) - 1, len(earlier)
        lemma = stated(Sign.ZERO, self.form(operator).moved(1, -top))
        first = min(self.start, self.stop) + top
        if not holds(
            self.theory, Sign.ZERO, lemma.form, range(first + depth, first + 2 * depth + 1)
        ):
            return None
        addends = [cite(lemma, -q / last, j + top) for j, q in enumerate(earlier)]
        step = Inductive(lemma, depth + top, [*addends, self.addend(~last)])
        induct(self.theory, [step], self.stop)
        return lemma

    def smaller(self) -> TermLine | None:
        """Return the same sequence under a recurrence of lower order, if one is found."""
        if self.order < 2 or self.start > self.stop:
            return None
        head = tuple(self.value(self.start + k) for k in range(self.order))
        sequence = ExplicitSequence(
            self.recurrence, RATIONALS, self.start, self.start, (), (head,), Names()
        )
        try:
            found = smaller_equation(sequence)
        except LimitExceeded:
            return None
        lemma = found and self.vanishing([RING(p.list()) for p in found.recurrence.coefficients])
        return TermLine(self.theory, lemma) if lemma else None

    def stepping(self, period: int) -> TermLine:
        """Return the same sequence under a recurrence in x(n), x(n + period), ..."""
        *others, last = self.coefficients
        if period * self.order**2 * (self.recurrence.degree + 1) > 8 * _LARGEST:
            raise too_large()

        def columns() -> Iterator[list[Any]]:
            column = [RING.one()] + [RING.zero()] * (self.order - 1)
            while True:
                yield column
                for _ in range(period):
                    *column, top = [RING.zero(), *(moved(c, 1, 1) for c in column)]
                    column = [c - top / last * p for c, p in zip(column, others, strict=True)]
                if self.order * max(parts_of(c)[1].degree() for c in column) > _LARGEST // 4:
                    raise too_large()

        relation = first_dependence(columns(), RING)
        assert relation
        operator: list[Polynomial] = [RING.zero()] * (period * (len(relation) - 1) + 1)
        operator[::period] = relation
        addends = [self.addend(q, j) for j, q in enumerate(_quotient(operator, self.coefficients))]
        return TermLine(self.theory, deduced(self.form(operator), addends), period)

    def distance(self, atom: Atom) -> int:
        """Return the k for which an atom is x(n + k)."""
        return (atom.shift - self.atom.shift) // atom.stride

    def section(self, residue: int) -> TermLine:
        """Return the sequence x(step * n + residue)."""
        form = self.form(self.coefficients).moved(self.step, residue)
        return TermLine(self.theory, deduced(form, [self.equation.moved(self.step, residue)]))

    def in_n(self, function: Any) -> Any:
        """Write a function of n / step as one of n."""
        return moved(function, QQ((1, self.step)), 0)
