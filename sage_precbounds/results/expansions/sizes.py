"""An error bound, divided exactly by the size of a part."""

from __future__ import annotations

from dataclasses import replace

from ..._sage import QQ, QQbar, Rational, RealIntervalField
from ...errors import NotProved
from ...expansions.statement import Part
from ...numbers.balls import algebraic_ball
from ...numbers.comparison import Algebraic, compare_real_parts
from ...numbers.fields import Exact
from ...scales.levels import LOG
from ...upper.shapes.envelope import Envelope
from ...upper.shapes.factors import Power, Stretched


def relative(error: Envelope, part: Part, exponent: Exact) -> tuple[Envelope, Rational] | None:
    """Divide an error bound by ``|n!^kappa * root^n * exp(sum(c * n^e)) * n^exponent|``.

    The numbers are those of the part. The quotient is an envelope, which keeps the constant and
    the logarithms, times the rational power of n that comes with it. Return ``None`` unless
    that is proved.
    """
    try:
        if error.scale is None or (error.scale.parting(part.scale)[0] or LOG) > LOG:
            return None
    except NotProved:
        return None
    plain = next((f for f in error.factors if isinstance(f, Power) and not f.shift), None)
    weight = 0 if plain is None else plain.weight
    gap = algebraic_ball(QQbar(weight), 128).real() - part.field.ball(exponent, 128).real()
    guess = RealIntervalField(128)(gap.add_error(gap.parent()(2) ** -80)).simplest_rational()
    exact = Algebraic.known(weight)
    if exact is None or compare_real_parts(exact, Algebraic.of(part.field, exponent + guess)):
        return None
    rest = [f for f in error.factors if f is not plain and not isinstance(f, Stretched)]
    return replace(error, kappa=QQ.zero(), alpha=QQbar.one(), factors=tuple(rest)), guess
