"""A sequence as a sum of explicit modes, plus remainders of a known size."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar, cast

from ..._sage import QQ, AlgebraicNumber, ComplexBall, Rational, RealBall
from ...errors import NotProved
from ...expansions.statement import Part, Statement
from ...numbers.balls import BALLS, algebraic_ball, upper
from ...numbers.comparison import Algebraic, compare_moduli, compare_real_parts
from ...numbers.fields import RATIONALS, Exact, Field
from ...numbers.lazy import known_polynomial
from ...scales.scale import Scale
from ...upper.shapes.envelope import Envelope
from ...upper.shapes.factors import Logarithm, Power, Stretched
from .expressions import Formula

Item = TypeVar("Item")
#: An element of a field, with that field.
Embedded: TypeAlias = tuple[Field, Exact]

#: Past this degree, two moduli that balls cannot separate are not compared exactly.
_TIE_DEGREE = 12


@dataclass(frozen=True, eq=False)
class Mode:
    """As a :class:`Part`, with any series, and a constant that may be a formula."""

    constant: ComplexBall | Formula
    scale: Scale
    series: tuple[tuple[Rational, int, Exact], ...]

    @property
    def field(self) -> Field:
        """The field of its scale and of its series."""
        return cast(Field, self.scale.field)


class ModeRemainder(NamedTuple):
    """At most ``constant * |n!^kappa * root^n * exp(sum(c * n^e))|``, times some factors.

    Each of ``powers`` is a pair (h, p) for (n + h)^p, and each of ``logs`` for log(n + h)^p.
    """

    constant: RealBall
    kappa: Rational
    root: Embedded
    stretched: tuple[tuple[Rational, Embedded], ...] = ()
    powers: tuple[tuple[Rational, Rational], ...] = ()
    logs: tuple[tuple[Rational, int], ...] = ()


class Closeness(NamedTuple):
    """How closely a formula is expanded. ``room`` caps the product of the degrees of its modes.

    If ``is_exact``, connection constants are put in closed form where that is proved.
    """

    order: int
    bits: int
    start: int
    room: int
    is_exact: bool = False


class Description(NamedTuple):
    """For n >= ``start``, the sequence is the sum of the modes and of the remainders.

    ``hidden`` encloses the roots of the leading parts that are only bounded, as remainders.
    """

    start: int
    modes: Sequence[Mode]
    remainders: Sequence[ModeRemainder] = ()
    hidden: Sequence[ComplexBall] = ()


def affordable(items: Sequence[Item], degree: Callable[[Item], int], room: int) -> list[Item]:
    """Keep the first item, the rational ones, and others while their degrees multiply to less."""
    kept, used = [], 1
    for position, item in enumerate(items):
        used *= degree(item)
        if not position or degree(item) == 1 or used <= room:
            kept.append(item)
    return kept


def _have_one_modulus(a: Algebraic, b: Algebraic) -> bool:
    """Whether two nonzero numbers are proved, at a small cost, to have the same modulus."""
    if not a.ball(64).abs().overlaps(b.ball(64).abs()):
        return False
    if all(x.polynomial.monic().is_cyclotomic() for x in (a, b)):
        return True
    if any(a.equals(other) for other in (b, -b, b.conjugate(), -b.conjugate())):
        return True
    degree = max(x.polynomial.degree() for x in (a, b)) // math.gcd(a.symmetry, b.symmetry)
    return degree <= _TIE_DEGREE and compare_moduli(a, b) == 0


def tied_root(root: Algebraic, modes: Sequence[Mode]) -> Embedded | None:
    """Return the root of a mode that has the same modulus, if one is found."""
    for mode in modes:
        if _have_one_modulus(mode.scale.comparable(None), root):
            return mode.field, mode.scale.root
    return None


def rational_above(ball: RealBall) -> Rational:
    """Return a rational that is at least every point of a ball."""
    return upper(ball).mid().exact_rational()


def _at_least(number: AlgebraicNumber, bits: int) -> Rational:
    """Return a real algebraic number if it is rational, and else a rational just above."""
    polynomial = known_polynomial(number)
    if polynomial is not None and polynomial.degree() == 1:
        return QQ(-polynomial[0] / polynomial[1])
    return rational_above(algebraic_ball(number, bits).real())


def _weight(e: Rational, weight: Algebraic | None, modes: Sequence[Mode]) -> Embedded | None:
    """Return a coefficient of n^e in a mode that has the same real part as ``weight``."""
    for mode in modes:
        c = dict(mode.scale.stretched).get(e)
        if weight and c and not compare_real_parts(Algebraic.of(mode.field, c), weight):
            return mode.field, c
    return None


def _from_envelope(envelope: Envelope, modes: Sequence[Mode], bits: int) -> ModeRemainder:
    """Replace each number by that of a mode if it has the same effect, else round it up."""
    alpha = Algebraic.known(envelope.alpha)
    root = (alpha and tied_root(alpha, modes)) or (RATIONALS, _at_least(envelope.alpha, bits))
    stretched, powers, logs = [], [], []
    for factor in envelope.factors:
        if isinstance(factor, Stretched):
            tied = _weight(factor.power, Algebraic.known(factor.weight), modes)
            stretched.append((factor.power, tied or (RATIONALS, _at_least(factor.weight, bits))))
        elif isinstance(factor, Power):
            powers.append((factor.shift, _at_least(factor.weight, 24)))
        elif isinstance(factor, Logarithm):
            logs.append((factor.shift, factor.weight))
        else:
            raise NotProved("the error of an expansion has an unexpected shape")
    constant = BALLS(envelope.constant)
    return ModeRemainder(
        constant, envelope.kappa, root, tuple(stretched), tuple(powers), tuple(logs)
    )


def _from_part(part: Part, modes: Sequence[Mode], bits: int) -> list[ModeRemainder]:
    """Bound each term of a part that is not kept."""
    field = part.field

    def above(element: Exact, bits: int) -> Rational:
        return QQ(element) if element in QQ else rational_above(field.ball(element, bits).real())

    root = tied_root(Algebraic.of(field, part.scale.root), modes)
    root = root or (RATIONALS, rational_above(field.ball(part.scale.root, bits).abs()))
    stretched = tuple(
        (e, _weight(e, Algebraic.of(field, c), modes) or (RATIONALS, above(c, bits)))
        for e, c in part.scale.stretched
    )
    return [
        ModeRemainder(
            BALLS((part.constant * field.ball(a, 64)).above_abs()),
            part.scale.kappa,
            root,
            stretched,
            ((QQ.zero(), above(part.scale.exponent, 24) - p),),
            ((QQ.zero(), k),),
        )
        for p, k, a in part.series
    ]


def described(
    statement: Statement, bits: int, room: int, exact: Mapping[Part, Formula]
) -> Description:
    """Turn an expansion into modes, as many as have small fields (Lemma "Larger remainders").

    ``exact`` has the constants of some parts, proved.
    """
    parts = [part for part in statement.parts if not part.constant.is_zero()]
    kept = affordable(parts, lambda part: part.field.ring.degree(), room)
    modes = [Mode(exact.get(part, part.constant), part.scale, part.series) for part in kept]
    errors = [error for error in statement.errors if error.constant and error.stop is None]
    remainders = [_from_envelope(error, modes, bits) for error in errors]
    remainders += [r for part in parts if part not in kept for r in _from_part(part, modes, bits)]
    starts = [error.stop or 0 for error in statement.errors]
    starts += [int((1 - h).ceil()) for remainder in remainders for h, _ in remainder.powers]
    left = (p for p in parts if p not in kept and not p.leading.compare(parts[0].leading))
    hidden = [part.field.ball(part.scale.root, 64) for part in left]
    return Description(max([statement.start, *starts]), modes, remainders, hidden)
