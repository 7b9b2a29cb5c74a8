"""A printed bound, raised to the power that clears its roots."""

from __future__ import annotations

from math import lcm, prod
from typing import Any, NamedTuple

from .._sage import QQ, AlgebraicNumber, Polynomial, Rational
from ..numbers.balls import algebraic_ball
from ..numbers.lazy import known_polynomial
from ..numbers.radicals import radical, readable_above
from ..upper.shapes.envelope import Envelope
from ..upper.shapes.factors import Power
from . import syntax
from .forms import N
from .syntax import ONE, Assertion, Syntax, number, product, term
from .transcribing import Transcriber, unsupported

#: The largest power to which a bound or a claim is raised.
LARGEST_ROOT = 24


class Radicand(NamedTuple):
    """The real number ``centre + multiple * r``, where r > 0 and ``r^degree = radicand``."""

    centre: Rational
    multiple: Rational
    degree: int
    radicand: Rational

    @classmethod
    def of(cls, minimal: Polynomial, is_above: bool = True) -> Radicand | None:
        """Return the real root of a polynomial above its centre or below, if it is of that form."""
        minimal, degree = minimal.monic(), int(minimal.degree())
        centre = -minimal[degree - 1] / degree
        centred = minimal(minimal.parent().gen() + centre)
        if centred.number_of_terms() != 2:
            return None
        size = abs(centred[0])
        multiple, radicand = 1 / size.denominator(), size * size.denominator() ** degree
        for prime, count in radicand.numerator().factor(limit=10**4):
            multiple *= prime ** (count // degree)
        return cls(centre, multiple if is_above else -multiple, degree, size / multiple**degree)


def _printed(value: Any) -> Rational:
    try:
        return QQ(value)
    except (TypeError, ValueError):
        raise unsupported("a bound with an irrational exponent") from None


def _powers(envelope: Envelope) -> list[tuple[Rational, Rational]]:
    """Return the shift and the exponent of each power of n + shift, as printed."""
    powers = [factor for factor in envelope.factors if isinstance(factor, Power)]
    if len(powers) < len(envelope.factors):
        raise unsupported("a bound with a logarithm or an exponential of a root of n")
    return [(factor.shift, _printed(factor.printed_weight())) for factor in powers]


def printed_base(alpha: AlgebraicNumber) -> Radicand:
    """Return the base of the exponential factor as it is printed."""
    minimal = known_polynomial(alpha)
    if minimal is None or minimal.degree() == 1 or radical(alpha) is None:
        return Radicand(_printed(readable_above(alpha)), QQ.zero(), 1, QQ.one())
    minimal = minimal.monic()
    centre = -minimal[minimal.degree() - 1] / minimal.degree()
    found = Radicand.of(minimal, bool(algebraic_ball(alpha - centre, 64).real() > 0))
    assert found
    return found


class BoundReader:
    """States the bounds of a sequence. An irrational base needs a theory that has its root."""

    def __init__(self, transcriber: Transcriber, sequence: int) -> None:
        self.transcriber = transcriber
        self.term = term(sequence, 1, -transcriber.origins[sequence])

    def _exponential(self, base: Radicand, exponent: int) -> Syntax:
        """Return the n-th power of the base, to the power ``exponent``."""
        transcriber, (centre, multiple, degree, radicand) = self.transcriber, base
        if not centre:
            own = multiple**exponent * radicand ** (exponent // degree)
            return ONE if own == 1 else term(transcriber.powers(number(own)), 1, 0)
        if not multiple:
            return ONE if centre == 1 else term(transcriber.powers(number(centre)), exponent, 0)
        root = transcriber.theory.root
        assert root
        scale = lcm(int(centre.denominator()), int(multiple.denominator()))
        part = product([number(abs(multiple * scale)), term(*root.atom)])
        written = syntax.signed_sum(
            [(centre < 0, number(abs(centre * scale))), (multiple < 0, part)]
        )
        powers = transcriber.powers(product([written], [number(scale)]), is_rational=False)
        value = centre + multiple * root.field.gen()
        root.enclose(powers, value, lambda end: transcriber.powers(number(end)))
        return term(powers, exponent, 0)

    def _raised(self, envelope: Envelope, exponent: int) -> Syntax:
        """Return a power of the printed formula."""
        factors = [(syntax.polynomial(N + shift), own) for shift, own in _powers(envelope)]
        if envelope.kappa:
            factors.insert(0, (term(self.transcriber.factorials(), 1, 0), envelope.kappa))
        above, below = (
            [syntax.power(base, side * own * exponent) for base, own in factors if side * own > 0]
            for side in (1, -1)
        )
        losses = (f.loss(envelope.start) for f in envelope.factors if isinstance(f, Power))
        constant = number(envelope.constant * prod(losses))
        constant = ONE if constant == ONE else syntax.power(constant, exponent)
        exponential = self._exponential(printed_base(envelope.alpha), exponent)
        return product([constant, exponential, *above], below)

    def assertions(self, upper: Envelope, lower: Envelope | None) -> tuple[list[Assertion], int]:
        """Return what a bound says up to its ``stop``, and the power to which it was raised."""
        x, start = self.term, int(upper.start)
        if upper.vanishes_at(start):
            return [Assertion(x, "=", number(0), start)], 1
        exponent = 2 if lower else 1
        for envelope in (upper, lower) if lower else (upper,):
            base = printed_base(envelope.alpha)
            exponents = [envelope.kappa, *(own for _, own in _powers(envelope))]
            exponent = lcm(exponent, 1 if base.centre else base.degree)
            exponent = lcm(exponent, *(int(own.denominator()) for own in exponents))
        if exponent > LARGEST_ROOT:
            raise unsupported(f"a bound with roots of order above {LARGEST_ROOT}")
        bound, own = self._raised(upper, exponent), syntax.power(x, exponent)
        sides = [(own, bound)]
        if lower:
            sides.insert(0, (self._raised(lower, exponent), own))
        elif exponent % 2:
            sides.insert(0, (syntax.operation("neg", bound), own))
        return [Assertion(small, "<=", large, start) for small, large in sides], exponent
