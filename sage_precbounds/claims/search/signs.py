"""What is known of the sign of one formula for large n, and the search for more."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

from ...errors import NotProved
from ...progress import report
from ..checks.leading import ANY, ClassExpansion, can_split, profiles
from ..identities.closure import closed
from ..ring.expanding import EFFORTS, Effort, expansions
from ..terms import expressions
from ..terms.expressions import Formula
from ..terms.residues import common_period
from ..work import Budget, OverBudget

#: The share of the budget that closure gets after each effort.
_CLOSURE_SHARES = (0.05, 0, 2, 0)
_DEEPEST = 2


def _evident(formula: Formula) -> frozenset[int]:
    """Return the signs that a real formula may have, from its form (Lemma "Evident signs")."""
    kind, value, children = formula
    if (number := expressions.rational(formula)) is not None:
        return frozenset({int(number.sign())})
    if kind == "exp" or (kind == "geometric" and value[0].ball(value[1], 64).real() > 0):
        return frozenset({1})
    if kind == "abs" or (kind == "power" and value and value % 2 == 0):
        return frozenset({0, 1})
    if kind not in ("sum", "product"):
        return ANY
    result, *others = map(_evident, children)
    for other in others:
        pairs = list(product(result, other))
        if kind == "product":
            result = frozenset(a * b for a, b in pairs)
        else:
            result = (
                ANY if any(a * b < 0 for a, b in pairs) else frozenset(a or b for a, b in pairs)
            )
    return result


class Piece:
    """The class ``n = modulus * t + residue``, with a profile in n or a sequence in t, or both."""

    def __init__(self, modulus: int, residue: int, profile: ClassExpansion | None = None) -> None:
        self.modulus, self.residue, self.profile = modulus, residue, profile
        self.closure: Signs | None = None

    @property
    def is_settled(self) -> bool:
        """Whether the sign for large n is known, on each of some subclasses."""
        own = self.profile is not None and self.profile.sign is not None
        return own or (self.closure is not None and self.closure.is_settled)

    @property
    def needs_closure(self) -> bool:
        """Whether its closure is worth more effort: it is not if the profile alone has the sign."""
        return not self.is_settled or bool(self.closure and self.closure.is_settled)

    @property
    def oscillates(self) -> bool:
        """Whether no further effort can settle the piece."""
        return any(part is not None and part.oscillates for part in (self.profile, self.closure))

    def meets(self, modulus: int, residue: int) -> bool:
        """Whether the piece has indices in another class."""
        return (residue - self.residue) % math.gcd(modulus, self.modulus) == 0

    def inner(self, modulus: int, residue: int) -> tuple[int, int]:
        """Return the class of t that lies in a class of n which the piece meets."""
        common = math.gcd(modulus, self.modulus)
        inverse = pow(self.modulus // common, -1, modulus // common)
        return modulus // common, (residue - self.residue) // common * inverse % (modulus // common)


class Signs:
    """The signs of a formula, as a :class:`ClassExpansion` defines them, from ``first`` on.

    Where a set of signs is not all three, the formula is defined. A formula that equals its
    ``parent`` on a class is real if that one is.
    """

    def __init__(self, formula: Formula, first: int, parent: Signs | None = None) -> None:
        self.formula, self.first = formula, first
        self._depth: int = parent._depth + 1 if parent else 0
        self.is_real: bool = parent.is_real if parent else expressions.is_real(formula)
        self.pieces = [Piece(1, 0)]
        self._failure = "it was not expanded"
        self._level, self._is_costly = 0, False
        self._closures: dict[tuple[int, int], Signs] = {}
        is_plain = expressions.is_total(formula) and self.is_real and expressions.is_real(formula)
        self._evident = _evident(formula) if is_plain else ANY

    @property
    def is_settled(self) -> bool:
        """Whether the sign for large n is known, on each of some classes."""
        return all(piece.is_settled for piece in self.pieces)

    @property
    def oscillates(self) -> bool:
        """Whether no further effort can settle the sign."""
        return any(piece.oscillates for piece in self.pieces if not piece.is_settled)

    @property
    def period(self) -> int:
        """A modulus whose classes lie each in one piece."""
        return math.lcm(*(p.modulus * (p.closure.period if p.closure else 1) for p in self.pieces))

    @property
    def obstacle(self) -> str:
        """Why the sign is not settled."""
        piece = next(piece for piece in self.pieces if not piece.is_settled)
        if piece.closure is not None and (piece.closure.oscillates or not piece.profile):
            return piece.closure.obstacle
        return piece.profile.obstacle if piece.profile else self._failure

    def eventually(self, modulus: int = 1, residue: int = 0) -> frozenset[int]:
        """Return the signs that large indices of a class may have."""
        result: set[int] = set()
        for piece in self.pieces:
            if piece.meets(modulus, residue):
                if piece.profile and piece.profile.sign is not None:
                    result.add(piece.profile.sign)
                else:
                    inner = piece.inner(modulus, residue)
                    result |= piece.closure.eventually(*inner) if piece.closure else ANY
        return self._evident & result

    def on(
        self, first: int, last: int | None, modulus: int = 1, residue: int = 0
    ) -> frozenset[int]:
        """Return the signs that a class may have from ``first`` to ``last``, or for ever."""
        result: set[int] = set()
        if first < self.first:
            return ANY
        for piece in self.pieces:
            step, own = piece.modulus, piece.residue
            low, high = -((own - first) // step), None if last is None else (last - own) // step
            if not piece.meets(modulus, residue) or (high is not None and high < low):
                continue
            signs = ANY
            if piece.closure:
                signs = piece.closure.on(low, high, *piece.inner(modulus, residue))
            if piece.profile and len(signs) > 1:
                end = None if high is None else step * high + own
                signs &= piece.profile.signs(step * low + own, end)
            result |= signs
            if len(result) == 3:
                break
        return self._evident & result

    def _expand(self, effort: Effort) -> None:
        report(f"expanding an expression to order {effort.order}")
        try:
            (expansion,) = expansions([self.formula], effort)
            pieces = [Piece(p.modulus, p.residue, p) for p in profiles(expansion, self.is_real)]
        except NotProved as error:
            self._failure, self._is_costly = str(error), isinstance(error, OverBudget)
            return
        for piece in pieces:
            piece.closure = self._closures.get((piece.modulus, piece.residue))
        if all(piece.is_settled for piece in pieces) or not self.is_settled:
            self.pieces = pieces

    def _split(self, piece: Piece) -> Iterator[Piece]:
        """Split a class along roots of unity whose fields were too large for the expansion."""
        forms = [f for source in expressions.sources_of(self.formula) for f in source.closed_forms]
        finer = math.lcm(piece.modulus, common_period(forms))
        if piece.is_settled or piece.closure or not can_split(piece.modulus, finer):
            yield piece
            return
        for own in range(piece.residue, finer, piece.modulus):
            yield Piece(finer, own, piece.profile)

    def close(self, share: float, split: bool = False) -> None:
        """Replace the formula, on each class that is not settled, by a sequence of its own."""
        budget = Budget(share, "the recurrence of the expression")
        if split:
            self.pieces = [finer for piece in self.pieces for finer in self._split(piece)]
        for piece in self.pieces:
            key = (piece.modulus, piece.residue)
            is_new = piece.modulus > 1 or (not self._depth and self.formula.kind != "term")
            if piece.is_settled or piece.oscillates or piece.closure or not is_new:
                continue
            if piece.profile and piece.profile.keeps_turning:
                continue
            if key not in self._closures:
                try:
                    formula, since = closed(expressions.on_class(self.formula, *key), budget)
                except NotProved:
                    return
                since = max(since, -((piece.residue - self.first) // piece.modulus))
                self._closures[key] = Signs(formula, since, self)
                self._closures[key].advance()
            piece.closure = self._closures[key]

    def advance(self) -> bool:
        """Make the next effort. Return whether one was left."""
        closures = [piece.closure for piece in self.pieces if piece.closure and piece.needs_closure]
        wanted = [c for c in closures if self.is_settled or not c.is_settled]
        moved = [closure.advance() for closure in wanted]
        if self._level == len(EFFORTS):
            return any(moved)
        level, self._level = self._level, self._level + 1
        is_open = len(closures) < len(self.pieces) or not all(c.is_settled for c in closures)
        if is_open and not self._is_costly:
            self._expand(EFFORTS[level])
        if _CLOSURE_SHARES[level] and self._depth < _DEEPEST and not self.is_settled:
            self.close(_CLOSURE_SHARES[level], split=level > 0)
        return True
