"""What is known of the sign of one formula for large n, class by class."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import product
from typing import Self

from ..identities.closure import closed
from ..terms import expressions
from ..terms.expressions import Formula
from ..work import Budget, Trust
from .leading import ANY, ClassExpansion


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


def _by_quotient(formula: Formula, first: int) -> frozenset[int]:
    """Return the signs from ``first`` on of a term of order 1 (Lemma "Evident signs")."""
    if formula.kind != "term" or not formula.value[0].is_rational:
        return ANY
    source, stride, shift = formula.value
    sequence = source.explicit
    if sequence.recurrence.order != 1 or stride * first + shift < sequence.anchor:
        return ANY
    below, above = sequence.recurrence.coefficients
    quotient = (-below * above)(sequence.recurrence.variable + sequence.anchor)
    if quotient[0] <= 0 or min(quotient.list()) < 0:
        return ANY
    return frozenset({int(sequence.columns[0][sequence.anchor - sequence.offset].sign())})


class SignedClass:
    """The class ``n = modulus * t + residue``, with an expansion in n, a sequence in t, or both."""

    def __init__(self, modulus: int, residue: int, expansion: ClassExpansion | None = None) -> None:
        self.modulus, self.residue, self.expansion = modulus, residue, expansion
        self.closure: Signs | None = None

    @property
    def is_settled(self) -> bool:
        """Whether the sign for large n is known, on each of some subclasses."""
        own = self.expansion is not None and self.expansion.sign is not None
        return own or (self.closure is not None and self.closure.is_settled)

    @property
    def oscillates(self) -> bool:
        """Whether no further effort can settle the piece."""
        return any(part is not None and part.oscillates for part in (self.expansion, self.closure))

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
    ``parent`` on a class is real if that one is. The classes of ``pieces`` cover all indices.
    """

    def __init__(self, formula: Formula, first: int, parent: Signs | None = None) -> None:
        self.formula, self.first = formula, first
        self.is_real: bool = parent.is_real if parent else expressions.is_real(formula)
        self.pieces = [SignedClass(1, 0)]
        #: For some classes (modulus, residue), the signs of a formula in t that equals this one.
        self.closures: dict[tuple[int, int], Self] = {}
        #: Why there is no expansion, while there is none.
        self.failure = "it was not expanded"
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

    def use_expansions(self, found: list[ClassExpansion]) -> None:
        """Take as the pieces an expansion of the formula, on classes that cover all indices."""
        pieces = [SignedClass(own.modulus, own.residue, own) for own in found]
        for piece in pieces:
            self.use_closure(piece)
        if all(piece.is_settled for piece in pieces) or not self.is_settled:
            self.pieces = pieces

    def split(self, finer: Callable[[SignedClass], int]) -> None:
        """Split each piece into the classes of a multiple of its modulus."""
        self.pieces = [
            piece if modulus == piece.modulus else SignedClass(modulus, own, piece.expansion)
            for piece, modulus in zip(self.pieces, map(finer, self.pieces), strict=True)
            for own in range(piece.residue, modulus, piece.modulus)
        ]

    def add_closure(
        self: Self, modulus: int, residue: int, budget: Budget, trust: Trust | None
    ) -> None:
        """Give the formula on a class a sequence of its own, or raise ``NotProved``."""
        formula, since = closed(expressions.on_class(self.formula, modulus, residue), budget, trust)
        since = max(since, -((residue - self.first) // modulus))
        self.closures[modulus, residue] = type(self)(formula, since, parent=self)

    def use_closure(self, piece: SignedClass) -> None:
        """Let a piece take signs from the closure of its class, if there is one."""
        piece.closure = self.closures.get((piece.modulus, piece.residue))

    def use_quotient(self) -> None:
        """Learn what the recurrence alone shows of a formula that is one term."""
        self._evident &= _by_quotient(self.formula, self.first)

    @property
    def period(self) -> int:
        """A modulus whose classes lie each in one piece."""
        return math.lcm(*(p.modulus * (p.closure.period if p.closure else 1) for p in self.pieces))

    @property
    def obstacle(self) -> str:
        """Why the sign is not settled."""
        piece = next(piece for piece in self.pieces if not piece.is_settled)
        if piece.closure is not None and (piece.closure.oscillates or not piece.expansion):
            return piece.closure.obstacle
        return piece.expansion.obstacle if piece.expansion else self.failure

    def eventually(self, modulus: int = 1, residue: int = 0) -> frozenset[int]:
        """Return the signs that large indices of a class may have."""
        result: set[int] = set()
        for piece in self.pieces:
            if piece.meets(modulus, residue):
                if piece.expansion and piece.expansion.sign is not None:
                    result.add(piece.expansion.sign)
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
            if piece.expansion and len(signs) > 1:
                end = None if high is None else step * high + own
                signs &= piece.expansion.signs(step * low + own, end)
            result |= signs
            if len(result) == 3:
                break
        return self._evident & result
