"""An envelope as it is printed, and remarks on the numbers that this rounds.

A rounded constant costs a fixed factor. A rounded base or exponent costs a factor that grows
without bound, so the reader is told of each.
"""

from __future__ import annotations

from dataclasses import replace

from ..._sage import QQ, SR, AlgebraicNumber, Expression, QQbar, Rational
from ...formulas.building import ZERO, name, words
from ...formulas.converting import Raised, chain, from_expression, from_polynomial, split
from ...formulas.tree import Node
from ...numbers.balls import BALLS, algebraic_ball, round_up
from ...numbers.lazy import known_polynomial
from ...numbers.radicals import radical, readable_above
from ...numbers.symbolic import head
from ...upper.shapes.envelope import Envelope
from ...upper.shapes.factors import FINEST_EXPONENT, Factor, Power, Stretched
from ...upper.shapes.models import ModelSeries
from ...upper.shapes.proofs import SeriesProof

_DIGITS = 10
_LONGEST_POLYNOMIAL = 120


def printed_powers(envelope: Envelope, index: str) -> tuple[Rational, list[Raised]]:
    """Return ``envelope.formula``, but for its cut at ``stop``, as a constant and some powers."""
    n = SR.symbol(index)
    constant, phi = envelope.constant, []
    for factor in envelope.factors:
        # Sage turns (n + 0.7)^(1/2) into a multiple of sqrt(10*n + 7), but leaves sqrt(n).
        shift = factor.shift if isinstance(factor, Power) else 0
        multiple, parts = split(factor.formula(n - shift, envelope.start))
        constant *= multiple
        phi += [(base.subs({n: n + shift}), power) for base, power in parts]
    phi.sort(key=lambda power: {"exp": 0, "log": 2}.get(head(power[0]), 1))
    return constant, [
        (n.factorial(), SR(envelope.kappa)),
        (readable_above(envelope.alpha), n),
        *phi,
    ]


def envelope_formula(envelope: Envelope, index: str) -> Node:
    """Return the tree of :func:`printed_powers`."""
    return chain(*printed_powers(envelope, index)) if envelope.constant else ZERO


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


def _description(number: AlgebraicNumber) -> tuple[str, list[Node]]:
    """Say which real algebraic number this is: a radical, or a root of some polynomial."""
    exact, polynomial = radical(number), known_polynomial(number)
    if exact is not None:
        return "{}", [from_expression(exact)]
    if polynomial is None:
        return "an algebraic number whose polynomial was not computed", []
    integral = polynomial * polynomial.denominator()
    if len(str(integral)) > _LONGEST_POLYNOMIAL:
        return f"a root of an irreducible polynomial of degree {polynomial.degree()}", []
    return "a root of {}", [from_polynomial(integral)]


def _about(number: AlgebraicNumber, printed: Expression, what: str, *of: Node) -> list[Node]:
    exact = radical(number)
    if exact is not None and (not exact.is_numeric() or QQ(exact) == QQ(printed)):
        return []
    which, formulas = _description(number)
    text = f"{{}} is rounded up from the exact {what}, {which}"
    return [words(text, from_expression(printed), *of, *formulas)]


def _about_alpha(alpha: AlgebraicNumber) -> list[Node]:
    return _about(alpha, readable_above(alpha), "{}", name("alpha"))


def about_roundings(envelope: Envelope, index: str) -> list[Node]:
    """Return one line for each number of the shape that its formula rounds.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: from sage_precbounds.results.upper.envelopes import about_roundings
        sage: b = bound_sequence("u(n+1) = (n + 1 - 10^-13)/(n + 1)*u(n), u(0) = 1")
        sage: print(*about_roundings(b._proof.envelope, "n"))
        0 is rounded up from the exact exponent of n, -10^(-13)
    """
    if not envelope.constant:
        return []
    n, remarks = SR.symbol(index), _about_alpha(envelope.alpha)
    for factor in envelope.factors:
        if isinstance(factor, Stretched):
            what = "coefficient of {}", from_expression(n**factor.power)
        elif isinstance(factor, Power):
            what = "exponent of {}", name(index)
        else:
            continue
        remarks += _about(factor.weight, factor.printed_weight(), *what)
    return remarks


def about_series_roundings(proof: SeriesProof, index: str) -> list[Node]:
    """Return one line for each number of a majorant series that its formula rounds."""
    series = proof.closed_form
    if not isinstance(series, ModelSeries):
        return about_roundings(proof.cover.envelope, index)
    remarks, exact, printed = _about_alpha(series.alpha), series.model, series.printed_model()
    if printed.irregularity != exact.irregularity:
        text = "the exponential stands for a pole of order {}, which is smaller"
        return [*remarks, words(text, from_expression(exact.strength))]
    return remarks + _about(QQbar(exact.strength), SR(printed.strength), "order of the pole")
