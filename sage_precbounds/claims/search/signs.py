"""The search for the sign of one formula: closer expansions, exact constants, and closure."""

from __future__ import annotations

import math
from contextlib import suppress

from ...errors import NotProved
from ...progress import report
from ..checks.leading import ClassExpansion, can_split, on_classes
from ..checks.signs import SignedClass, Signs
from ..ring.shapes import guessed_period
from ..terms import expressions
from ..terms.expressions import Formula
from ..terms.modes import Closeness
from ..work import Budget, OverBudget, Trust
from .efforts import EFFORTS, expansions, record, trusting, up_to

#: The share of the budget that closure gets after each effort.
_CLOSURE_SHARES = (0.05, 0, 2, 0)
_DEEPEST = 2


class SignSearch(Signs):
    """Signs that :meth:`advance` makes better known. With ``trust``, they may rest on it."""

    def __init__(
        self,
        formula: Formula,
        first: int,
        trust: Trust | None = None,
        parent: SignSearch | None = None,
    ) -> None:
        super().__init__(formula, first, parent)
        self._trust: Trust | None = parent._trust if parent else trust
        self._depth: int = parent._depth + 1 if parent else 0
        self._level, self._is_costly, self._is_exact = 0, False, False

    def _on_classes(self, effort: Closeness, zero_bits: int | None = None) -> list[ClassExpansion]:
        (expansion,) = expansions([self.formula], effort)
        return list(on_classes(expansion, self.is_real, zero_bits))

    def _with_best_constants(self, effort: Closeness) -> list[ClassExpansion]:
        """Expand the formula. Closed forms of constants are sought only where balls leave doubt."""
        if self._is_exact:
            return self._on_classes(effort._replace(is_exact=True))
        found, failure = [], None
        try:
            found = self._on_classes(effort)
        except OverBudget:
            raise
        except NotProved as error:
            failure = error
        if failure or any(own.sign is None and own.doubtful for own in found):
            with suppress(NotProved):
                found, self._is_exact = self._on_classes(effort._replace(is_exact=True)), True
        if failure and not found:
            raise failure
        return found

    def _expand(self, effort: Closeness) -> None:
        report(f"expanding an expression to order {effort.order}")
        try:
            self.use_expansions(self._with_best_constants(effort))
        except NotProved as error:
            self.failure, self._is_costly = str(error), isinstance(error, OverBudget)
            self.use_quotient()

    def _assume(self, effort: Closeness, trust: Trust) -> None:
        """Take as 0 the leading coefficients that are numerically 0, if that settles the sign."""
        unsettled = [p.expansion for p in self.pieces if p.expansion and not p.is_settled]
        if any(expansion.doubtful for expansion in unsettled):
            with suppress(NotProved):
                effort = effort._replace(is_exact=self._is_exact)
                found = self._on_classes(*trusting(effort, self.formula, unsettled))
                if all(expansion.sign is not None for expansion in found):
                    self.use_expansions(found)
                    record(trust, self.formula, found)

    def _finer(self, piece: SignedClass) -> int:
        """Choose a modulus for roots of unity whose fields were too large for the expansion."""
        roots = (r for s in expressions.sources_of(self.formula) for r in s.hidden_roots)
        finer = math.lcm(piece.modulus, *(guessed_period(root) or 1 for root in roots))
        is_open = not (piece.is_settled or piece.closure)
        return finer if is_open and can_split(piece.modulus, finer) else piece.modulus

    def close(self, share: float, split: bool = False, trust: Trust | None = None) -> None:
        """Replace the formula, on each class that is not settled, by a sequence of its own."""
        budget = Budget(share, "the recurrence of the expression")
        if split:
            self.split(self._finer)
        for piece in self.pieces:
            key = (piece.modulus, piece.residue)
            is_new = piece.modulus > 1 or (not self._depth and self.formula.kind != "term")
            if piece.is_settled or piece.oscillates or piece.closure or not is_new:
                continue
            if piece.expansion and piece.expansion.keeps_turning:
                continue
            if key not in self.closures:
                try:
                    self.add_closure(*key, budget, trust)
                except NotProved:
                    return
                self.closures[key].advance()
            self.use_closure(piece)

    def advance(self, efforts: int = len(EFFORTS), last: int | None = None) -> bool:
        """Make the next of so many efforts. Return whether one was left.

        With ``last``, it is only to decide indices up to that one. A closure is worth no more
        effort where the expansion alone has the sign.
        """
        closures = [
            self.closures[piece.modulus, piece.residue]
            for piece in self.pieces
            if piece.closure and (piece.closure.is_settled or not piece.is_settled)
        ]
        wanted = [c for c in closures if self.is_settled or not c.is_settled]
        moved = [closure.advance(efforts, last) for closure in wanted]
        if self._level >= efforts:
            return any(moved)
        level, self._level = self._level, self._level + 1
        is_open = len(closures) < len(self.pieces) or not all(c.is_settled for c in closures)
        if is_open and not self._is_costly:
            effort = EFFORTS[level]
            self._expand(up_to(effort, self.formula, last) if last and self.is_settled else effort)
            if self._trust and not self.is_settled:
                self._assume(EFFORTS[level], self._trust)
        sources = expressions.sources_of(self.formula)
        # A part that seems absent from a sequence would come back in the closure.
        is_futile = level > 0 and any(source.seems_slower for source in sources)
        if _CLOSURE_SHARES[level] and self._depth < _DEEPEST and not (self.is_settled or is_futile):
            split = level > 0 or not any(source.closed_forms for source in sources)
            self.close(_CLOSURE_SHARES[level], split, self._trust)
        return True
