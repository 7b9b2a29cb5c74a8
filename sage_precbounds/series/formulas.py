"""Readable expressions for the series of a cover and for its tails, rounded the safe way."""

from __future__ import annotations

from dataclasses import replace
from math import prod

from .._sage import (
    QQ,
    SR,
    ZZ,
    Expression,
    Infinity,
    PolynomialRing,
    QQbar,
    Rational,
    RealBall,
    exp,
    log,
    polylog,
    symbolic_sum,
)
from ..numbers.balls import BALLS, algebraic_ball, round_up
from ..numbers.polynomials import falling
from ..numbers.radicals import radical, readable_above
from ..upper.shapes.envelope import Cover, Envelope
from ..upper.shapes.factors import Power
from .disk import Disk
from .points import is_rational
from .search import first_index
from .tails import Tails
from .terms import Terms

#: The most terms that a closed form may subtract, or hold in a numerator.
_FEW = 8
_LONGEST = 40


def head_polynomial(cover: Cover, z: Expression) -> Expression:
    """Return the polynomial part of a cover, with its coefficients rounded up."""
    return sum((round_up(bound, 4) * z**k for k, bound in enumerate(cover.head)), SR.zero())


def _power_series(shift: Rational, power: int, start: int, x: Expression) -> Expression | None:
    """Return the sum of (n + shift)^power x^n over n >= start (Lemma "Closed forms")."""
    if power >= 0:
        ring = PolynomialRing(QQ, "x")
        terms = ring([(start + k + shift) ** power for k in range(power + 1)])
        numerator = (terms * (1 - ring.gen()) ** (power + 1)).truncate(power + 1)
        return x**start * SR(numerator(x)) / (1 - x) ** (power + 1)
    if shift not in ZZ or start + shift > _FEW:
        return None
    whole = -log(1 - x) if power == -1 else polylog(-power, x)
    return (whole - sum(QQ(m) ** power * x**m for m in range(1, start + ZZ(shift)))) / x**shift


def closed_series(envelope: Envelope, z: Expression) -> Expression | None:
    """Return a closed form whose coefficients are at least those of an envelope, if it has one."""
    if not envelope.constant:
        return SR.zero()
    x, start, factors = readable_above(envelope.alpha) * z, envelope.start, envelope.factors
    series = None
    if envelope.kappa == -1 and not factors and start <= _FEW:
        series = exp(x) - sum(x**k / ZZ(k).factorial() for k in range(start))
    elif envelope.kappa == 0 and not factors:
        series = _power_series(QQ.one(), 0, start, x)
    elif envelope.kappa == 0 and len(factors) == 1 and isinstance(factors[0], Power):
        power = readable_above(factors[0].weight)
        if power.is_numeric() and radical(factors[0].weight) is not None:
            exponent = QQ(power)
            if exponent in ZZ and exponent <= _FEW:
                series = _power_series(factors[0].shift, int(exponent), start, x)
    return None if series is None else envelope.constant * series


def series_formula(cover: Cover, z: Expression, n: Expression) -> Expression:
    """Return a series in z whose coefficients are at least those of a cover."""
    envelope = cover.envelope
    rest = closed_series(envelope, z)
    if rest is None:
        rest = symbolic_sum(envelope.formula(n) * z**n, n, envelope.start, Infinity, hold=True)
    return head_polynomial(cover, z) + rest


def _readable_ratio(disk: Disk) -> Expression:
    """Return alpha * r if it is short, else a decimal above it, on the same side of 1."""
    if disk.on_circle:
        return SR.one()
    alpha = radical(disk.envelope.alpha)
    if alpha is not None and is_rational(disk.point):
        ratio = alpha * abs(disk.point.exact)
        if len(str(ratio)) <= _LONGEST:
            return ratio
    logarithm = disk.log_ratio(128)
    if disk.envelope.kappa == 0 and 2 * logarithm > -1:
        return SR(1 + round_up(logarithm.expm1(), 6))
    return SR(round_up(logarithm.exp(), 6))


def _power_multiple(terms: Terms) -> tuple[int, Rational]:
    """Return n0 and c with tail(n) <= (1 + c n) t(n) for n >= n0 (Lemma "Power blocks")."""
    limit = terms.limit_elasticity
    goal = BALLS(-2) if limit is None else (limit - 1) / 2

    def elasticity(n: int) -> RealBall:
        found = terms.elasticity(n)
        return BALLS.zero() if found is None else found

    first = first_index(lambda n: bool(elasticity(n) <= goal), terms.first)
    return first, round_up(-1 / (elasticity(first) + 1))


def _geometric_multiple(terms: Terms) -> tuple[int, RealBall]:
    """Return n0 and C with tail(n) <= C t(n) for n >= n0 (Lemma "Geometric blocks")."""
    # For an entire series, this is about twice the index of the largest term.
    goal = max(terms.envelope.kappa, -1) * BALLS(2).log()
    if terms.envelope.kappa == 0:
        goal = (terms.disk.log_ratio(128).expm1() / 2).log1p()
    first = first_index(lambda n: bool(terms.slope(n, None) <= goal), terms.first)
    return first, -1 / terms.slope(first, None).expm1()


def tail_formula(tails: Tails, cover: Cover, n: Expression) -> tuple[Expression, int]:
    """Return an expression that bounds the tail from n on, and the first n for which it does."""
    terms, disk, j = tails.terms, tails.disk, tails.derivative
    if terms is None:
        return SR.zero(), j + 1 if disk.is_zero else len(cover.head)
    envelope = terms.envelope
    constant, phi = BALLS(envelope.constant), falling(n, j)
    ratio = _readable_ratio(disk)
    if j:
        constant *= (algebraic_ball(envelope.alpha, 64).real() / BALLS(ratio)) ** j
    if terms.is_summable_on_circle and 1000 * disk.log_ratio(128) > -1:
        first, multiple = _power_multiple(terms)
        constant, phi = constant * multiple, phi * (n + round_up(1 / BALLS(multiple)))
    else:
        first, total = _geometric_multiple(terms)
        constant *= total
    shape = replace(envelope, start=first, constant=round_up(constant), alpha=QQbar.one())
    return prod([shape.formula(n), phi, ratio**n]), first
