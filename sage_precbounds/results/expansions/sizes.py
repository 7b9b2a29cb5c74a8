"""An error bound, divided exactly by the size of a part."""

from __future__ import annotations

from dataclasses import replace

from ..._sage import QQ, AlgebraicNumber, QQbar, Rational, RealIntervalField
from ...expansions.statement import Part
from ...numbers.balls import algebraic_ball
from ...numbers.comparison import Algebraic, compare_moduli, compare_real_parts
from ...numbers.fields import Exact
from ...upper.shapes.envelope import Envelope
from ...upper.shapes.factors import Power, Stretched


def _is_real_part(number: AlgebraicNumber | int, of: Algebraic) -> bool:
    exact = Algebraic.known(number)
    return exact is not None and compare_real_parts(exact, of) == 0


def relative(error: Envelope, part: Part, exponent: Exact) -> tuple[Envelope, Rational] | None:
    """Divide an error bound by ``|n!^kappa * root^n * exp(sum(c * n^e)) * n^exponent|``.

    The numbers are those of the part. The quotient is an envelope, which keeps the constant and
    the logarithms, times the rational power of n that comes with it. Return ``None`` unless
    that is proved.
    """
    alpha, scale = Algebraic.known(error.alpha), part.scale
    if error.stop is not None or not error.constant or error.kappa != scale.kappa or alpha is None:
        return None
    if compare_moduli(alpha, scale.comparable(None)):
        return None
    stretched = {f.power: f for f in error.factors if isinstance(f, Stretched)}
    for power in {*stretched, *dict(scale.stretched)}:
        weight = stretched[power].weight if power in stretched else 0
        if not _is_real_part(weight, scale.comparable(power)):
            return None
    plain = next((f for f in error.factors if isinstance(f, Power) and not f.shift), None)
    weight = 0 if plain is None else plain.weight
    gap = algebraic_ball(QQbar(weight), 128).real() - part.field.ball(exponent, 128).real()
    guess = RealIntervalField(128)(gap.add_error(gap.parent()(2) ** -80)).simplest_rational()
    if not _is_real_part(weight, Algebraic.of(part.field, exponent + guess)):
        return None
    rest = [f for f in error.factors if f is not plain and f not in stretched.values()]
    return replace(error, kappa=QQ.zero(), alpha=QQbar.one(), factors=tuple(rest)), guess
