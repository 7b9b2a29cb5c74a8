"""Sequences with constant coefficients, whose constants are exact (Lemma "Closed form")."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

from ..._sage import QQ, ZZ, Polynomial, PolynomialRing
from ...equations.sequence import ExplicitSequence
from ...numbers.balls import BALLS, is_finite, largest, log_size
from ...numbers.extension import adjoin_chosen
from ...numbers.fields import RATIONALS, Exact
from ...numbers.roots import Root, roots
from ..ring.shapes import guessed_period
from .expressions import Formula
from .modes import Description, Mode, ModeRemainder, affordable, rational_above, tied_root


def _polynomial_part(top: Polynomial, bottom: Polynomial, root: Any, count: int, first: int) -> Any:
    """Return the polynomial in n that multiplies root^n, for a root of multiplicity ``count``.

    That product is the residue of ``x^(n - first) * top/bottom`` at the root.
    """
    x = top.parent().gen()
    above, below = top(x + root), bottom(x + root)
    series: list[Any] = []
    for i in range(count):
        known = sum(series[j] * below[count + i - j] for j in range(i))
        series.append((above[i] - known) / below[count])
    result, binomial = x.parent().zero(), x.parent().one()
    for i in range(count):
        result += binomial * (series[count - 1 - i] * root ** (-first - i))
        binomial *= (x - (first + i)) * x.base_ring()(QQ((1, i + 1)))
    return result


class PartialFractions:
    """One column of a sequence, times ``constant``.

    From the anchor on, its terms are the coefficients of ``top/bottom`` at infinity.
    """

    def __init__(self, sequence: ExplicitSequence, column: int, constant: Formula) -> None:
        self.field, self.first, self.constant = sequence.field, sequence.anchor, constant
        ring = PolynomialRing(self.field.ring, "x")
        state = list(sequence.columns[column][sequence.anchor - sequence.offset :])
        bottom = ring([p[0] for p in sequence.recurrence.coefficients])
        top = (bottom * ring(state[::-1])) >> len(state)
        common = top.gcd(bottom)
        self.top, self.bottom, self._state = top // common, bottom // common, state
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
        polynomial = _polynomial_part(top, bottom, extension.root, root.multiplicity, self.first)
        series = tuple((QQ(-power), 0, c) for power, c in polynomial.dict().items())
        return Mode(self.constant, field, QQ.zero(), extension.root, (), field.ring.zero(), series)

    def _moduli(self, root: Root, bits: int) -> list[Any]:
        """Bound the coefficients of the polynomial of a root."""
        while True:
            top, bottom = (self.field.ball_polynomial(p, bits) for p in (self.top, self.bottom))
            balls = _polynomial_part(top, bottom, root.ball(bits), root.multiplicity, self.first)
            if all(map(is_finite, balls.list())) and balls[root.multiplicity - 1].accuracy() > 16:
                return [BALLS(ball.above_abs()) for ball in balls.list()]
            bits *= 2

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
        return Description(start, modes, remainders)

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


def common_period(forms: Sequence[PartialFractions]) -> int:
    """Guess a modulus along whose classes the largest roots do not oscillate."""
    periods = [
        guessed_period(root.isolated) or 1
        for form in forms
        for root in form.roots
        if root.isolated.abs().overlaps(form.roots[0].isolated.abs())
        and root.multiplicity == form.roots[0].multiplicity
    ]
    return math.lcm(*periods)
