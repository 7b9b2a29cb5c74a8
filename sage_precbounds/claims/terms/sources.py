"""The sequences that a formula speaks of: their terms, and their modes."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

from ..._sage import QQ, ComplexBall
from ...equations.initial import solve
from ...equations.problem import Problem
from ...equations.sequence import ExplicitSequence, PRecursiveSequence
from ...equations.unrolling import Ball
from ...errors import LimitExceeded, NotProved
from ...exact.constants import proved_constant
from ...expansions.engine import Expander
from ...expansions.statement import Part, Statement
from ...formulas.building import unknown
from ...formulas.tree import Node
from ...formulas.values import value_of
from ...levinson.search.connection import Connection
from ...numbers.balls import BALLS
from ...numbers.fields import Exact, Field, height
from ...progress import report
from ...recessive.sequence import RecessiveSequence
from ...solution import Solution
from ..work import Budget
from .constants import constant_formula, value_formula
from .expressions import ONE, Formula, fields_of
from .modes import Closeness, Description, described
from .residues import PartialFractions

#: Exact terms are kept up to this far past the known ones.
_NEAR = 4096
#: Past this order, an expansion is charged by the size of its recurrence.
_FREE_ORDER = 8


class Source:
    """A sequence. ``spelling`` writes its term of a given index.

    If ``is_padded``, the terms before its offset are 0. ``known``, if given, describes the
    sequence from a start to an order, with exact constants. Its expansions pass over ``passes``
    ranks that seem absent: that never settles a sign for ever, but it proves long ranges.
    ``problem``, if given, may have a smaller recurrence than ``sequence``.
    """

    def __init__(
        self,
        sequence: PRecursiveSequence,
        spelling: Callable[[Node], Node] | None = None,
        *,
        is_padded: bool = False,
        known: Callable[[int, int], Description] | None = None,
        passes: int = 1,
        solution: Solution | None = None,
        problem: Problem | None = None,
        is_real: bool = False,
    ) -> None:
        self.sequence, self.offset = sequence, sequence.offset
        self.spelling = spelling or partial(unknown, sequence.names.sequence)
        self.is_padded, self._solution = is_padded, solution
        self.assumption = solution.assumption if solution else None
        #: The same sequence, if its terms are exact combinations of ``constants``.
        self.explicit = sequence if isinstance(sequence, ExplicitSequence) else None
        #: For each (stride, residue), that subsequence as a formula, and from where.
        self.sections: dict[tuple[int, int], tuple[Formula, int]] = {}
        self._known, self._passes, self._problem, self._is_real = known, passes, problem, is_real
        self._exact: dict[int, list[Exact]] = {}
        self._balls: dict[int, list[Ball]] = {}
        self._descriptions: dict[Closeness, Description] = {}
        self._statement = cache(self._expanded)
        self._failure: NotProved | None = None
        self._may_be_exact = True
        #: Whether an expansion has begun with constants that cannot be told from 0.
        self.seems_slower = False

    @classmethod
    def solving(
        cls, problem: Problem, recessive: bool = False, assume: bool = False, **options: Any
    ) -> Source:
        """Return the solution of a problem, under the smallest recurrence that is found."""
        if not recessive and not assume and problem.homogeneous.reduced().degree == 0:
            return cls(solve(problem), **options)
        solution = Solution(problem, recessive, assume_cancellation=assume)
        return cls(solution.sequence, solution=solution, **options)

    @classmethod
    def as_given(cls, problem: Problem, spelling: Callable[[Node], Node] | None = None) -> Source:
        """Return the solution of a problem, whose recurrence only ``reduced`` tries to lower."""
        is_small = problem.homogeneous.reduced().degree == 0
        source = cls(solve(problem), spelling, problem=None if is_small else problem)
        return source if source.is_real else source.reduced

    def check_exponent(self) -> None:
        """Raise ``LimitExceeded`` if its expansion failed for the size of a parameter."""
        source = self.__dict__.get("reduced", self)
        if source._failure and source._solution:
            source._solution.check_exponent()

    @cached_property
    def reduced(self) -> Source:
        """The same terms, ready to be expanded."""
        if self._problem is None:
            return self
        report("looking for a smaller recurrence")
        return Source.solving(self._problem, spelling=self.spelling, is_real=self.is_real)

    @cached_property
    def _expander(self) -> Expander:
        return self._solution.expander if self._solution else Expander(Connection(self.sequence))

    @cached_property
    def constants(self) -> list[Formula]:
        """The constant that multiplies each column of an explicit sequence."""
        return [ONE, *map(constant_formula, self.explicit.constants)] if self.explicit else []

    @cached_property
    def given(self) -> dict[int, Formula]:
        """The terms that are known exactly, of a sequence that is not explicit."""
        if isinstance(sequence := self.sequence, RecessiveSequence):
            return {sequence.index: value_formula(sequence.value)}
        return {}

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
        return self._is_real or self.is_rational or self.sequence.has_real_terms()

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

    def height(self, index: int) -> int:
        """Estimate the size in bits of an exact term."""
        return self._heights[0] + max(index - self.offset, 0) * self._heights[1]

    @cached_property
    def _heights(self) -> tuple[int, int]:
        recurrence, first = (
            self.sequence.recurrence,
            self.explicit.columns[0] if self.explicit else (),
        )
        step = max(height(c) for p in recurrence.coefficients for c in p.coefficients())
        return max(map(height, first), default=0), step + 4 * recurrence.degree

    def cost(self, stop: int) -> float:
        """Estimate the work for :meth:`balls`. Past order 1, the precision grows with n."""
        order, count = self.sequence.recurrence.order, min(max(stop - self.offset, 0), 10**30)
        return count * (1 + order * count / 50000 if order > 1 else 1) * (order + 3) / 4

    def balls(self, stop: int, bits: int) -> list[Ball]:
        """Enclose at least the terms from the offset to ``stop - 1``, by real balls if real."""
        known = self._balls.get(bits, [])
        if stop > self.offset + len(known):
            # A long table costs the square of its length, so it grows by less.
            length = min(2 * len(known), _NEAR + 4 * len(known) // 3)
            known = self.sequence.balls(max(stop, self.offset + length), bits)
            self._balls[bits] = known = [ball.real() for ball in known] if self.is_real else known
        return known

    def describe(self, effort: Closeness) -> Description:
        """Return modes and remainders that hold from the start of an effort on, or from later."""
        if effort not in self._descriptions:
            self._descriptions[effort] = self._described(effort)
        return self._descriptions[effort]

    @property
    def hidden_roots(self) -> list[ComplexBall]:
        """The leading roots that some description so far has had no room for."""
        return [root for found in self._descriptions.values() for root in found.hidden]

    def _described(self, effort: Closeness) -> Description:
        order, bits, start, room, is_exact = effort
        plain = self.describe(effort._replace(is_exact=False)) if is_exact else None
        if plain and (self._known or self.closed_forms or self.sequence.ends_in_zeros):
            return plain
        start = max(start, self.sequence.anchor)
        if self._known:
            return self._known(start, order)
        if self.sequence.ends_in_zeros:
            return Description(start, [])
        if self.explicit and self.closed_forms:
            sizes = [1, *(BALLS(c.ball(64).above_abs()) for c in self.explicit.constants)]
            pairs = zip(self.closed_forms, sizes, strict=True)
            parts = [form.describe(start, bits, room, size) for form, size in pairs]
            modes = [mode for part in parts for mode in part.modes]
            remainders = [r for part in parts for r in part.remainders]
            return Description(start, modes, remainders, [r for part in parts for r in part.hidden])
        statement = self._statement(start, order, bits)
        self.seems_slower |= bool(statement.vanishing)
        exact = self._exact_constants(statement) if is_exact else {}
        return plain if plain and not exact else described(statement, bits, room, exact)

    def _exact_constants(self, statement: Statement) -> dict[Part, Formula]:
        """Return the constants of the leading parts that are proved in closed form."""
        exact: dict[Part, Formula] = {}
        if self._may_be_exact and not statement.vanishing and not self.assumption:
            report("looking for the constant in closed form")
            parts = [part for part in statement.parts if part.constant.is_nonzero()]
            for part in (p for p in parts if not p.leading.compare(statement.parts[0].leading)):
                if (constant := proved_constant(self.sequence, part)) is not None:
                    exact[part] = value_formula(value_of(constant))
            self._may_be_exact = bool(exact)
        return exact

    def _expanded(self, start: int, order: int, bits: int) -> Statement:
        """Expand the sequence. A low order lists few circles: the later ones cost the most."""
        if self._failure:
            raise self._failure
        if order > _FREE_ORDER or (self._descriptions and self._expander.connection.is_late):
            recurrence = self.sequence.recurrence
            work = (recurrence.order * order) ** 2 * (recurrence.degree + 1)
            Budget(0.05, "a closer expansion").spend(work)
        try:
            return self._expander.expand(order, bits, start, max(order - 3, 1), self._passes)
        except (NotProved, LimitExceeded) as error:
            self._failure = NotProved(str(error))
            raise self._failure from None
