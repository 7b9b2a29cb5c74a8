"""Sequences with constant coefficients, whose constants are exact (Lemma "Residues")."""

from __future__ import annotations

import math
from functools import cache, cached_property
from typing import Any

from ..._sage import QQ, ZZ, PolynomialRing
from ...equations.sequence import ExplicitSequence
from ...exact.rational import fraction_at_infinity, polynomial_part
from ...numbers.balls import BALLS, is_finite, largest, log_size
from ...numbers.extension import adjoin_chosen
from ...numbers.fields import RATIONALS, Exact
from ...numbers.precision import refine
from ...numbers.roots import Root, roots
from ...scales.scale import Scale
from .expressions import Formula
from .modes import Description, Mode, ModeRemainder, affordable, rational_above, tied_root


class PartialFractions:
    """One column of a sequence, times ``constant``.

    From the anchor on, its terms are the coefficients of ``top/bottom`` at infinity.
    """

    def __init__(self, sequence: ExplicitSequence, column: int, constant: Formula) -> None:
        self.field, self.first, self.constant = sequence.field, sequence.anchor, constant
        self.top, self.bottom = fraction_at_infinity(sequence, column)
        self._state = sequence.columns[column][sequence.anchor - sequence.offset :]
        self._mode = cache(self._exact_mode)

    @cached_property
    def roots(self) -> list[Root]:
        """The roots that occur, by about decreasing size of their terms."""

        def size(root: Root) -> tuple[Any, ...]:
            ball = root.isolated
            return round(log_size(ball), 11), root.multiplicity, root.is_real, ball.real().mid()

        return sorted(roots(self.field, self.bottom), key=size, reverse=True) if self.top else []

    def _exact_mode(self, root: Root) -> Mode:
        (extension,) = adjoin_chosen(self.field, self.bottom, [root])
        field = extension.fields[0]
        ring = PolynomialRing(field.ring, "x")
        top, bottom = (ring([extension.include(c) for c in p]) for p in (self.top, self.bottom))
        polynomial = polynomial_part(top, bottom, extension.root, root.multiplicity, self.first)
        series = tuple((QQ(-power), 0, c) for power, c in polynomial.dict().items())
        return Mode(self.constant, Scale(field, root=extension.root), series)

    def _moduli(self, root: Root, bits: int) -> list[Any]:
        """Bound the coefficients of the polynomial of a root."""

        def attempt(bits: int) -> list[Any] | None:
            top, bottom = (self.field.ball_polynomial(p, bits) for p in (self.top, self.bottom))
            balls = polynomial_part(top, bottom, root.ball(bits), root.multiplicity, self.first)
            if all(map(is_finite, balls.list())) and balls[root.multiplicity - 1].accuracy() > 16:
                return [BALLS(ball.above_abs()) for ball in balls.list()]
            return None

        return refine(attempt, bits)

    def describe(self, start: int, bits: int, room: int, size: Any) -> Description:
        """Keep the first roots exactly, and bound the others. ``size`` bounds the constant."""
        start = max(start, self.first)
        kept = affordable(self.roots, lambda root: root.polynomial.degree(), room)
        modes = [self._mode(root) for root in kept]
        ties = {root: tied_root(root, modes) for root in self.roots if root not in kept}
        alpha = rational_above(largest(r.ball(bits).abs() for r, tie in ties.items() if not tie))
        remainders = []
        for root, tie in ties.items():
            factor = size if tie else size * BALLS((root.ball(bits).abs() / alpha) ** start)
            remainders += [
                ModeRemainder(
                    c * factor, QQ.zero(), tie or (RATIONALS, alpha), (), ((0, QQ(power)),)
                )
                for power, c in enumerate(self._moduli(root, bits))
            ]
        first = self.roots[0] if self.roots else None
        hidden = [
            root.isolated
            for root in ties
            if first
            and root.multiplicity == first.multiplicity
            and root.isolated.abs().overlaps(first.isolated.abs())
        ]
        return Description(start, modes, remainders, hidden)

    def cost(self, index: int) -> float:
        """Estimate the bits of a term."""
        leading = self.bottom.monic().denominator() if self.field.is_rational else 2**16
        rate = max([0, *(log_size(root.isolated) for root in self.roots[:1])]) + math.log(leading)
        return 2 * (rate if rate > 1e-15 else 0) * min(index, 10**300) + 64 * index.bit_length()

    def term(self, index: int) -> Exact:
        """Return a term from the anchor on, by repeated squaring."""
        x, rest = self.bottom.parent().gen(), self.bottom.parent().one()
        for digit in ZZ(index - self.first).binary():
            rest = (rest * rest * (x if digit == "1" else 1)) % self.bottom
        terms = (c * term for c, term in zip(rest.list(), self._state, strict=False))
        return sum(terms, self.field.ring.zero())
