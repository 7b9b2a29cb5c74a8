"""The sequences that a formula speaks of: their terms, and their modes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from ..._sage import QQ
from ...equations.initial import solve
from ...equations.problem import Problem
from ...equations.sequence import ExplicitSequence, PRecursiveSequence
from ...equations.unrolling import Ball
from ...errors import LimitExceeded, NotProved
from ...expansions.engine import expand
from ...expansions.statement import Statement
from ...levinson.connection import search_of
from ...numbers.balls import BALLS
from ...numbers.fields import Exact, Field
from ...numbers.values import Value
from ...reduction.assumption import Assumption
from ...solution import Solution
from ..identities.scalars import height
from ..work import Budget
from .constants import constant_formula, value_formula
from .expressions import ONE, Formula, fields_of, number, product, total
from .gammas import leading_factor
from .modes import Description, described
from .residues import PartialFractions

#: Exact terms are kept up to this far past the known ones.
_NEAR = 4096
#: Past this order, an expansion is charged by the size of its recurrence.
_FREE_ORDER = 8


class Source:
    """A sequence. ``spelling`` writes a term, with ``{}`` for its index.

    If ``is_padded``, the terms before its offset are 0. ``known``, if given, describes the
    sequence from a start to an order, with exact constants.
    """

    assumption: Assumption | None = None
    #: Whether it is a function such as ``binomial``, whose constant is written with gamma values.
    is_special = False
    #: How many ranks that seem absent its expansions pass over. That never settles a sign for
    #: ever, but it proves long ranges.
    passes = 1

    def __init__(
        self,
        sequence: PRecursiveSequence,
        spelling: str,
        is_padded: bool = False,
        known: Callable[[int, int], Description] | None = None,
    ) -> None:
        self.sequence = sequence
        self.offset = sequence.offset
        self.spelling = spelling
        self.is_padded = is_padded
        #: The same sequence, if its terms are exact combinations of ``constants``.
        self.explicit = sequence if isinstance(sequence, ExplicitSequence) else None
        #: For each (stride, residue), that subsequence as a formula, and from where.
        self.sections: dict[tuple[int, int], tuple[Formula, int]] = {}
        self._known = known
        self._exact: dict[int, list[Exact]] = {}
        self._balls: dict[int, list[Ball]] = {}
        self._descriptions: dict[tuple[int, ...], Description] = {}
        self._statement = cache(self._expanded)
        self._failure: NotProved | None = None

    @classmethod
    def solving(cls, problem: Problem, recessive: bool = False, assume: bool = False) -> Source:
        """Return the solution of a problem. A closed form needs no smaller recurrence."""
        spelling = problem.names.sequence + "({})"
        if not recessive and not assume and problem.homogeneous.reduced().degree == 0:
            return cls(solve(problem), spelling)
        solution = Solution(problem, recessive, assume_cancellation=assume)
        source = cls(solution.sequence, spelling)
        source.assumption = solution.assumption
        return source

    @cached_property
    def constants(self) -> list[Formula]:
        """The constant that multiplies each column of an explicit sequence."""
        return [ONE, *map(constant_formula, self.explicit.constants)] if self.explicit else []

    @cached_property
    def given(self) -> dict[int, Formula]:
        """The terms that are known exactly, of a sequence that is not explicit."""
        sequence: Any = self.sequence
        is_given = isinstance(getattr(sequence, "value", None), Value)
        return {sequence.index: value_formula(sequence.value)} if is_given else {}

    @cached_property
    def fields(self) -> list[Field]:
        """The fields of the exact terms."""
        formulas = [*self.constants, *self.given.values()]
        own = [self.explicit.field] if self.explicit else []
        return own + [field for formula in formulas for field in fields_of(formula)]

    @cached_property
    def is_rational(self) -> bool:
        """Whether the terms are given as rationals."""
        return bool(self.explicit and self.explicit.field.is_rational and len(self.constants) == 1)

    @cached_property
    def is_real(self) -> bool:
        """Whether the terms are known to be real."""
        return self.is_rational or (
            self.sequence.recurrence.field.is_real
            and all(ball.imag().is_zero() for ball in self.sequence.head(64))
        )

    @cached_property
    def closed_forms(self) -> list[PartialFractions]:
        """The closed form of each column, if the coefficients are constant."""
        if not self.explicit or self.sequence.recurrence.degree or self.assumption:
            return []
        return [PartialFractions(self.explicit, j, c) for j, c in enumerate(self.constants)]

    def exact(self, column: int, index: int, budget: Budget) -> Exact:
        """Return a term of a column of an explicit sequence."""
        sequence = self.explicit
        assert sequence is not None
        if index < self.offset or (index >= sequence.anchor and sequence.ends_in_zeros):
            return sequence.field.ring.zero()
        known = self._exact.setdefault(column, list(sequence.columns[column]))
        if index > self.offset + len(known) + _NEAR and self.closed_forms:
            form = self.closed_forms[column]
            budget.spend(form.cost(index) * sequence.recurrence.order**2 / 256)
            return form.term(index)
        budget.spend(4 * sequence.recurrence.order * max(index - self.offset - len(known), 0))
        while index >= self.offset + len(known):
            count = min(index + 1 - self.offset - len(known), 256)
            bits = max(map(height, known[-2:]))
            is_whole = all(QQ(c).denominator() == 1 for c in known[-1].list())
            weight = bits / 1024 if is_whole else (bits / 512) ** 1.4
            budget.spend(count * sequence.recurrence.order * weight)
            known[:] = sequence.exact_terms(column, self.offset + len(known) + count)
        return known[index - self.offset]

    def cost(self, stop: int) -> float:
        """Estimate the work for :meth:`balls`. Past order 1, the precision grows with n."""
        order, count = self.sequence.recurrence.order, min(max(stop - self.offset, 0), 10**30)
        return count * (1 + order * count / 50000 if order > 1 else 1) * (order + 3) / 4

    def balls(self, stop: int, bits: int) -> list[Ball]:
        """Enclose at least the terms from the offset to ``stop - 1``, by real balls if real."""
        known = self._balls.get(bits, [])
        if stop > self.offset + len(known):
            known = self.sequence.balls(max(stop, self.offset + 2 * len(known)), bits)
            self._balls[bits] = known = [ball.real() for ball in known] if self.is_real else known
        return known

    def describe(self, start: int, order: int, bits: int, room: int) -> Description:
        """Return modes and remainders that hold from ``start`` on, or from a later index."""
        key = (start, order, bits, room)
        if key not in self._descriptions:
            self._descriptions[key] = self._described(max(start, self.sequence.anchor), *key[1:])
        return self._descriptions[key]

    def _described(self, start: int, order: int, bits: int, room: int) -> Description:
        if self._known:
            return self._known(start, order)
        if self.sequence.ends_in_zeros:
            return Description(start, [])
        if self.explicit and self.closed_forms:
            sizes = [1, *(BALLS(c.ball(64).above_abs()) for c in self.explicit.constants)]
            pairs = zip(self.closed_forms, sizes, strict=True)
            parts = [form.describe(start, bits, room, size) for form, size in pairs]
            modes = [mode for part in parts for mode in part.modes]
            return Description(start, modes, [r for part in parts for r in part.remainders])
        found = described(self._statement(start, order, bits), bits, room)
        if self._constant is None:
            return found
        return found._replace(modes=[replace(m, constant=self._constant) for m in found.modes])

    @cached_property
    def _constant(self) -> Formula | None:
        """The one connection constant of a sequence of order 1, if it is known exactly."""
        own = self.explicit
        if own is None:
            return None
        factor = leading_factor(own.recurrence, own.anchor, self.is_special)
        if factor is None:
            return None
        values = (number(column[own.anchor - own.offset], own.field) for column in own.columns)
        return product(factor, total(*map(product, values, self.constants)))

    def _expanded(self, start: int, order: int, bits: int) -> Statement:
        """Expand the sequence. A low order lists few circles: the later ones cost the most."""
        if self._failure:
            raise self._failure
        if order > _FREE_ORDER or (self._descriptions and search_of(self.sequence).is_late):
            recurrence = self.sequence.recurrence
            work = (recurrence.order * order) ** 2 * (recurrence.degree + 1)
            Budget(0.05, "a closer expansion").spend(work)
        try:
            return expand(self.sequence, order, bits, start, max(order - 3, 1), self.passes)
        except (NotProved, LimitExceeded) as error:
            self._failure = NotProved(str(error))
            raise self._failure from None
