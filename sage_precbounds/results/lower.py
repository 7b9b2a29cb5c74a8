"""The printed form of a lower bound, in which every rounding goes down."""

from __future__ import annotations

from dataclasses import replace

from .._sage import QQ, AlgebraicNumber, QQbar, Rational
from ..numbers.balls import BALLS, algebraic_ball, round_up
from ..numbers.radicals import radical
from ..upper.shapes.envelope import Envelope
from ..upper.shapes.factors import FINEST_EXPONENT, Factor, Power, Stretched

_DIGITS = 10


def _below(number: AlgebraicNumber) -> AlgebraicNumber:
    """Return a real number itself if it prints exactly, and else a decimal just below it."""
    if radical(number) is not None:
        return number
    return QQbar(-round_up(-algebraic_ball(number, 96).real(), _DIGITS))


def _exponent_below(number: AlgebraicNumber) -> AlgebraicNumber:
    exact = radical(_below(number))
    assert exact is not None
    if not exact.is_numeric() or QQ(exact).denominator() <= FINEST_EXPONENT:
        return _below(number)
    return QQbar((QQ(exact) * FINEST_EXPONENT).floor() / FINEST_EXPONENT)


def printed_lower(envelope: Envelope, constant: Rational) -> Envelope:
    """Return an envelope that prints exactly and is at most ``constant`` times that shape.

    The shape increases with alpha and with each weight, except where n + shift < 1. There a
    lowered exponent gains at most what it does at the start (Lemma "Rounding down").
    """
    factors: list[Factor] = []
    for factor in envelope.factors:
        if isinstance(factor, Stretched):
            factor = Stretched(factor.power, _below(factor.weight))
        elif isinstance(factor, Power):
            weight, least = _exponent_below(factor.weight), envelope.start + factor.shift
            if weight is not factor.weight and least < 1:
                drop = BALLS(algebraic_ball(factor.weight, 96).real() - QQ(weight))
                constant = -round_up(-constant * (drop * BALLS(least).log()).exp())
            factor = Power(factor.shift, weight)
        factors.append(factor)
    alpha = _below(envelope.alpha)
    return replace(envelope, constant=constant, alpha=alpha, factors=tuple(factors))
