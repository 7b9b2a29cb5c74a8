"""The power series that some algebraic equations mean.

Every solution is a branch of a curve that elimination gives, and each branch that is taken is
proved to be a solution. Iteration and given values only choose among the solutions.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from ..._sage import QQ
from ...errors import InputError, LimitExceeded
from ...formulas.building import added, name, number
from ...formulas.building import power as raised
from ...formulas.building import product as multiplied
from ...formulas.converting import formula
from ...limits import check_limit
from .algebra import Functions
from .branches import CurveBranch, heads
from .elimination import Elimination
from .germs import Germ, X, combination

#: The first terms of each unknown.
Starts = list[list[Any]]

_FIRST_TERMS, _MOST_TERMS = 3, 200
#: What iteration reaches if its first step has no meaning.
_UNDEFINED: Starts = []


class Solver:
    """Solves ``equations``, which are pairs of sides, for as many ``unknowns``."""

    def __init__(
        self, functions: Functions, equations: Sequence[tuple[Germ, Germ]], unknowns: list[Germ]
    ) -> None:
        self._functions, self._expander = functions, functions.expander
        self._equations, self._unknowns = equations, unknowns
        self._differences = [left - right for left, right in equations]
        self._elimination = Elimination(functions, self._differences, unknowns)
        self._curves = [self._elimination.curves(k) for k in range(len(unknowns))]

    def branches(self, k: int) -> list[Germ]:
        """Return the candidates for the k-th unknown, over the numbers that were met so far."""
        field = self._expander.scalars.field
        return [
            Germ("branch", CurveBranch(curve, tuple(map(field.number, head))), X)
            for curve in self._curves[k]
            for head in filter(None, heads(curve, field.ring))
        ]

    def first_terms(self, germ: Germ, count: int) -> list[Any]:
        """Return the first coefficients of an algebraic series."""
        return [value.exact for value in self._expander.values(germ, 0, count)]

    def solution(self, given: Sequence[Mapping[int, Any]], variable: str) -> tuple[Germ, str]:
        """Return the first unknown, and a note on how it was chosen if there was a choice.

        ``given`` has some algebraic coefficients of each unknown.
        """
        # The field of the coefficients must hold the given ones.
        self.first_terms(combination((c for some in given for c in some.values()), X), 1)
        start, count = 0, _FIRST_TERMS
        if (reached := self._iterated(start, count)) == _UNDEFINED:
            reached = self._iterated(start := 1, count)
        choices = [
            [b for b in self.branches(k) if self._has_terms(b, some)]
            for k, some in enumerate(given)
        ]
        size = QQ.prod(map(len, choices))
        check_limit("order", int(size), "the number of possible solutions")
        solutions = [chosen for chosen in product(*choices) if self._is_solution(chosen)]
        while len({s[0] for s in solutions}) > 1 and reached and count <= _MOST_TERMS:
            near = [s for s in solutions if [self.first_terms(b, count) for b in s] == reached]
            if len({s[0] for s in near}) == 1:
                note = "iteration from 0 divides by zero, so the solution that it reaches from 1 is"
                return near[0][0], f"{note} taken: {self._shown(near[0][0], variable)}" * start
            solutions, count = near or solutions, 2 * count
            reached = self._iterated(start, count) if near else None
        found = list(dict.fromkeys(s[0] for s in solutions))
        if len(found) != 1:
            raise self._failure(found, any(given), variable)
        if any(given) or reached or not self._has_conjugates():
            return found[0], ""
        note = "the solution with rational terms is taken, and there may be others"
        return found[0], f"{note}: {self._shown(found[0], variable)}"

    def _has_terms(self, branch: Germ, some: Mapping[int, Any]) -> bool:
        terms = self.first_terms(branch, max(some, default=-1) + 1)
        return all(terms[k] == term for k, term in some.items())

    def _has_conjugates(self) -> bool:
        """Whether a curve may have power series with other numbers than those that were met."""
        field = self._expander.scalars.field.ring
        return any(None in heads(curve, field) for curve in self._curves[0])

    def _is_solution(self, chosen: Sequence[Germ]) -> bool:
        """Whether the equations have a meaning at some branches, and hold exactly."""
        images = dict(zip(self._unknowns, chosen, strict=True))
        residuals = [difference.substituted(images) for difference in self._differences]
        try:
            if any(self._expander.is_seen(residual, 4) for residual in residuals):
                return False
        except LimitExceeded:
            raise
        except InputError:
            return False
        return self._elimination.is_exact or all(map(self._functions.is_zero, residuals))

    def _iterated(self, start: int, count: int) -> Starts | None:
        """Return the terms at which iteration settles, if it gains terms steadily."""
        maps = {left: right for sides in self._equations for left, right in (sides[::-1], sides)}
        if not all(unknown in maps for unknown in self._unknowns):
            return None
        state: Starts = [[QQ(start), *[QQ.zero()] * (count - 1)] for _ in self._unknowns]
        for step in range(len(state) * (count + 1) + 1):
            pairs = zip(self._unknowns, state, strict=True)
            images = {unknown: combination(terms, X) for unknown, terms in pairs}
            try:
                new = [self.first_terms(maps[u].substituted(images), count) for u in self._unknowns]
            except InputError:
                return None if step else _UNDEFINED
            settled = step // len(state)
            if new == state:
                return state
            if any(a[:settled] != b[:settled] for a, b in zip(new, state, strict=True)):
                return None
            state = new
        return None

    def _shown(self, branch: Germ, variable: str) -> str:
        count = max(len(branch.value.head), _FIRST_TERMS)
        terms = enumerate(self.first_terms(branch, count))
        start = added(multiplied([formula(c), raised(name(variable), number(k))]) for k, c in terms)
        return f"{start} + ..."

    def _failure(self, found: list[Germ], has_values: bool, variable: str) -> InputError:
        advice = "give its first terms as ini"
        if found:
            listed = "; ".join(self._shown(branch, variable) for branch in found[:4])
            return InputError(
                f"the equation has several power series solutions ({listed}), and iteration from "
                f"0 picks none; to choose one, {advice}"
            )
        if has_values:
            return InputError("the equation has no power series solution with the given values")
        if self._has_conjugates():
            return InputError(
                "the equation has no power series solution with rational terms, and may have "
                f"several with algebraic ones; to choose one, {advice}"
            )
        return InputError("the equation has no power series solution")
