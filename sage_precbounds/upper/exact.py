"""The true constant of a sequence whose terms follow their shape exactly, such as n! or 1/(n + 1).

The lemma named here is in docs/proofs/shapes.rst.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import prod
from typing import Any

from .._sage import QQ, ZZ, PolynomialRing, QQbar, Rational, RealBall, RealIntervalField
from ..equations.sequence import ExplicitSequence, PRecursiveSequence
from ..numbers.balls import algebraic_ball, round_up
from ..numbers.comparison import Algebraic, compare_moduli
from ..numbers.fields import Exact
from ..numbers.lazy import known_rational
from .shapes.envelope import Envelope
from .shapes.factors import Power
from .shapes.proofs import SequenceProof

_BITS = 256
#: The periods tried go up to the order of the recurrence, and at least up to this one.
_PERIODS = 6
#: No index, and no exponent of n or of n!, is larger than this in the exact computations.
_LAST_INDEX, _LARGEST_EXPONENT = 2000, 100
#: A constant or a shift that is longer than this is not worth printing.
_LARGEST_HEIGHT = 10**24
#: How far past the anchor the repetition may start, and the most digits of a power of its ratio.
_LEAD, _LONGEST_POWER = 50, 10**5


@dataclass(frozen=True)
class _Quotients:
    """The numbers w(n) = u(n) / (n!^kappa * (n + shift)^exponent), for n + shift > 0."""

    sequence: ExplicitSequence
    kappa: int
    exponent: int = 0
    shift: Rational = QQ.one()

    def __call__(self, n: int) -> Exact:
        term = self.sequence.exact_terms(0, n + 1)[-1]
        return term / (QQ(ZZ(n).factorial()) ** self.kappa * (n + self.shift) ** self.exponent)

    def repeat(self, first: int, period: int, ratio: Exact) -> bool:
        """Prove w(n + period) = ratio * w(n) for all n >= first (Lemma "Exact shapes").

        ``first`` is at least the anchor of the sequence.
        """
        recurrence = self.sequence.recurrence
        # The lemma needs all these indices but the last, which is only a quick way to fail.
        if any(
            self(n + period) != ratio * self(n) for n in range(first, first + recurrence.order + 1)
        ):
            return False
        values = [self(n) for n in range(first, first + period + recurrence.order)]
        ring = PolynomialRing(self.sequence.field.ring, "n")
        n = ring.fraction_field().gen()
        weights = [
            ring(p.list())
            * prod((n + i for i in range(1, k + 1)), start=n**0) ** self.kappa
            * (n + k + self.shift) ** self.exponent
            for k, p in enumerate(recurrence.coefficients)
        ]
        return not any(
            sum(weight * value for weight, value in zip(weights, values[residue:], strict=False))
            for residue in range(period)
        )


def _short_rational(ball: RealBall) -> Rational | None:
    """Guess a short rational in a narrow ball."""
    if not ball.is_finite():
        return None
    guess = RealIntervalField(_BITS)(ball).simplest_rational()
    return guess if guess.height() <= _LARGEST_HEIGHT else None


def _guess_shift(
    plain: _Quotients, exponent: int, n: int, period: int, alpha: RealBall
) -> Rational | None:
    """Solve |u(n + period) / u(n)| = the same quotient of the shape, for its shift."""
    quotient = plain.sequence.field.ball(plain(n + period) / plain(n), _BITS).abs()
    return _short_rational(period / ((quotient / alpha**period).log() / exponent).expm1() - n)


@dataclass(frozen=True)
class _Pattern:
    """From the start on, w(n)^period / ratio^n takes only the values ``powers``."""

    quotients: _Quotients
    period: int
    powers: list[Exact]

    def extreme(self, sign: int) -> Rational:
        """Bound |w(n)| / |ratio|^(n / period) from above if ``sign`` is 1, from below if -1.

        The bound is attained, unless the extreme value is no short rational. Zeros are left out.
        """
        field, period = self.quotients.sequence.field, self.period
        powers = [Algebraic.of(field, power) for power in self.powers if power]
        sizes = [sign * (power.ball(_BITS).abs().log() / period).exp() for power in powers]
        top = sizes[0].max(*sizes[1:])
        for guess in (_short_rational(top), round_up(top - (top.abs() >> _BITS // 2))):
            if not guess:
                continue
            bound = Algebraic.of(field, guess**period)
            if all(sign * compare_moduli(power, bound) <= 0 for power in powers):
                return abs(guess)
        return abs(round_up(top))


def _exponent(envelope: Envelope) -> int | None:
    """Return the exponent of n, if the shape has small integer exponents and no other factor."""
    exponent: Rational | None = QQ.zero()
    if envelope.factors:
        factor, *others = envelope.factors
        is_power = isinstance(factor, Power) and not others
        exponent = known_rational(factor.weight) if is_power else None  # type: ignore[attr-defined]
    powers = (exponent, envelope.kappa)
    is_small = all(e is not None and e in ZZ and abs(e) <= _LARGEST_EXPONENT for e in powers)
    return int(ZZ(exponent)) if is_small else None


def _pattern(sequence: PRecursiveSequence, envelope: Envelope, may_vanish: bool) -> _Pattern | None:
    """Prove that the terms over a shape like that of the envelope repeat, if they do.

    With ``may_vanish``, the shape can be 0 at the start, as n * 2^n is, if the term is too.
    """
    if not isinstance(sequence, ExplicitSequence) or any(map(any, sequence.columns[1:])):
        return None
    if sequence.ends_in_zeros:
        return None
    exponent, order, start = _exponent(envelope), sequence.recurrence.order, envelope.start
    first = max(sequence.anchor, min(start + 1, sequence.anchor + _LEAD), 0)
    if exponent is None or max(first, first - sequence.offset) + order > _LAST_INDEX:
        return None
    plain = _Quotients(sequence, int(envelope.kappa))
    alpha = algebraic_ball(envelope.alpha, _BITS).real()
    n = next(n for n in range(first, first + order) if plain(n))
    for period in range(1, 2 if order == 1 else max(order, _PERIODS) + 1):
        if not plain(n + period):
            continue
        shift = _guess_shift(plain, exponent, n, period, alpha) if exponent else QQ.one()
        if shift is None:
            continue
        lowest = min(start, first)
        if may_vanish and exponent > 0 and lowest == start == -shift and not plain(start):
            lowest += 1
        if min(lowest, first) + shift <= 0:
            continue
        quotients = replace(plain, exponent=exponent, shift=shift)
        ratio = quotients(n + period) / quotients(n)
        if len(str(ratio)) * (first + period) > _LONGEST_POWER:
            break
        if quotients.repeat(first, period, ratio):
            powers = [quotients(k) ** period / ratio**k for k in range(lowest, first + period)]
            return _Pattern(quotients, period, powers)
    return None


def _improved(sequence: PRecursiveSequence, envelope: Envelope, may_vanish: bool) -> Envelope:
    pattern = _pattern(sequence, envelope, may_vanish)
    if pattern is None or (constant := pattern.extreme(1)) > envelope.constant:
        return envelope
    shift, exponent = pattern.quotients.shift, pattern.quotients.exponent
    factors = (Power(shift, QQbar(exponent)),) if exponent else ()
    return replace(envelope, constant=constant, factors=factors)


def with_true_constant(sequence: PRecursiveSequence, proof: Any) -> Any:
    """Give a proof of either kind its true constant and shift, if the terms follow its shape.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: from sage_precbounds.upper.exact import with_true_constant
        sage: b = bound_sequence("u(n) = n*u(n-1), u(0) = 1/3")
        sage: with_true_constant(b.sequence, b._proof).envelope.constant
        1/3
    """
    if isinstance(proof, SequenceProof):
        return replace(proof, envelope=_improved(sequence, proof.envelope, may_vanish=True))
    if proof.closed_form is not None:
        return proof
    envelope = _improved(sequence, proof.cover.envelope, may_vanish=False)
    return replace(proof, cover=replace(proof.cover, envelope=envelope))


def true_lower_constant(sequence: PRecursiveSequence, proof: SequenceProof) -> Rational | None:
    """Return the best B > 0 with |u(n)| >= B times the shape of a bound, if the terms follow it.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: from sage_precbounds.upper.exact import true_lower_constant
        sage: b = bound_sequence("u(n) = n*(n-1)*u(n-2), u(0) = 1/3, u(1) = 2")
        sage: true_lower_constant(b.sequence, b._proof)
        1/3
    """
    envelope = proof.envelope
    pattern = _pattern(sequence, envelope, may_vanish=False) if proof.is_sharp else None
    if pattern is None or not all(pattern.powers):
        return None
    shifts = [factor.shift for factor in envelope.factors if isinstance(factor, Power)]
    return pattern.extreme(-1) if set(shifts) <= {pattern.quotients.shift} else None
