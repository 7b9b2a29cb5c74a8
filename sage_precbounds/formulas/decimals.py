"""Numbers and balls in decimals. A ball as written always contains the one given."""

from __future__ import annotations

from typing import NamedTuple

from .._sage import QQ, ZZ, ComplexBall, Integer, Rational, RealBall, RealBallField
from ..numbers.balls import BALLS, round_up, upper

#: Past this decimal exponent, a number is scaled in balls rather than turned into a rational.
_HUGE = 1000


class DecimalBall(NamedTuple):
    """A midpoint and a radius, such as ``1.25e-7`` and ``3e-22``, both to be read exactly."""

    midpoint: str
    radius: str

    def write(self, latex: bool = False) -> str:
        """Write ``[midpoint +/- radius]``, or the midpoint alone if it is exact."""
        midpoint, radius = map(_typeset, self) if latex else self
        if radius == "0":
            return midpoint
        sign = r"\pm" if latex else "+/-"
        return f"[{sign} {radius}]" if midpoint == "0" else f"[{midpoint} {sign} {radius}]"


def _typeset(decimal: str) -> str:
    digits, _, exponent = decimal.partition("e")
    return rf"{digits} \cdot 10^{{{exponent}}}" if exponent else digits


def as_decimal(number: Rational) -> tuple[str, int] | None:
    """Return ``(digits, e)`` with ``number = digits * 10^e >= 0``, unless the digits never end."""
    places = max(number.denominator().valuation(2), number.denominator().valuation(5))
    scaled = number * 10**places
    if scaled.denominator() != 1:
        return None
    digits = str(scaled)
    significant = digits.rstrip("0") or "0"
    exponent = int(len(digits) - 1 - places)
    if exponent < -4 or len(digits) - len(significant) > 5:
        return f"{significant[0]}.{significant[1:]}".rstrip("."), exponent
    digits = digits.rjust(places + 1, "0")
    return (f"{digits[:-places]}.{digits[-places:]}" if places else digits), 0


def scientific(number: Rational) -> str:
    """Write a terminating decimal exactly, in the form 1.5e-20 if it has many zeros."""
    digits, exponent = as_decimal(number) or (str(number), 0)
    return f"{digits}e{exponent}" if exponent else digits


def magnitude(ball: RealBall | ComplexBall) -> int:
    """Return about the exponent of the first digit of the largest modulus in a nonzero ball."""
    size = ball.above_abs()
    ring = RealBallField(128 + 2 * size.log().mid().floor().nbits())
    return int((ring(size).log() / ring(10).log() + QQ((1, 2**40))).mid().floor())


def _point(integer: Integer, unit: int, positional: bool) -> str:
    """Write ``integer * 10^unit`` with all the digits of ``integer``."""
    sign, digits = "-" * int(integer < 0), str(abs(integer))
    exponent = len(digits) - 1 + unit
    if not integer and not positional:
        return "0"
    if unit > 0 or (exponent < -4 and not positional):
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{exponent}"
    digits = digits.rjust(1 - unit, "0")
    return f"{sign}{digits[:unit]}.{digits[unit:]}" if unit else sign + digits


def _radius(ball: RealBall, figures: int) -> str:
    is_huge = abs(magnitude(ball)) > _HUGE
    return above(ball, figures) if is_huge else scientific(round_up(ball, figures))


def rounded(ball: RealBall, unit: int, figures: int = 2, positional: bool = False) -> DecimalBall:
    """Round the midpoint to a multiple of ``10^unit``, and the radius up to some ``figures``.

    With ``positional``, a small midpoint keeps its leading zeros.
    """
    if ball.mid() and abs(magnitude(ball.squash())) > _HUGE:
        step = RealBallField(ball.parent().precision() + 2 * unit.bit_length() + 64)(10) ** unit
        integer = ZZ((step.parent()(ball) / step).mid().round())
        shift = step.parent()(ball.squash()) - integer * step
    else:
        midpoint = ball.mid().exact_rational()
        integer = ZZ((midpoint / QQ(10) ** unit).round()) if midpoint else ZZ.zero()
        shift = midpoint - integer * QQ(10) ** unit if integer else midpoint
    radius = BALLS(ball.rad_as_ball()) + BALLS(shift).abs()
    if not radius.is_zero():
        return DecimalBall(_point(integer, unit, positional), _radius(radius, figures))
    if not integer:
        return DecimalBall("0", "0")
    while unit < 0 and integer % 10 == 0:
        integer, unit = integer // 10, unit + 1
    return DecimalBall(_point(integer, unit, positional), "0")


def components(ball: RealBall | ComplexBall) -> list[RealBall]:
    """Return a real ball alone, and a complex one as its real and imaginary parts."""
    return [ball] if isinstance(ball, RealBall) else [ball.real(), ball.imag()]


def significant(ball: RealBall | ComplexBall, digits: int, figures: int = 1) -> list[DecimalBall]:
    """Round the :func:`components` to ``digits`` digits of the modulus, or to those it has.

    EXAMPLES::

        sage: from sage_precbounds.formulas.decimals import significant, write_ball
        sage: write_ball(significant(RealBallField(99)(pi)^(-1/2), 15))
        '[0.564189583547756 +/- 3e-16]'
        sage: write_ball(significant(CBF(10^30, RBF(10^28).add_error(10^27)), 4))
        '1.000e30 + [1.0e28 +/- 1.01e27]*I'
    """
    written = []
    for part in components(ball):
        if part.is_zero():
            written.append(DecimalBall("0", "0"))
            continue
        unit, radius = magnitude(ball) + 1 - digits, part.rad_as_ball()
        known = unit - 2 if radius.is_zero() else magnitude(radius)
        if part.contains_zero():
            written.append(DecimalBall("0", _radius(part.above_abs(), 2)))
        elif known < unit - 1:
            written.append(rounded(part, unit, figures))
        else:
            written.append(rounded(part, max(unit, known - 1), figures=3))
    return written


def write_ball(parts: list[DecimalBall], latex: bool = False) -> str:
    """Write a real ball, or a complex one from its two parts."""
    parts = parts[:1] if parts[-1] == ("0", "0") else parts
    text = " + ".join(part.write(latex) for part in parts).replace("+ -", "- ")
    return text if len(parts) == 1 else text + (r"\, i" if latex else "*I")


def _outward(end: RealBall, sign: int, figures: int) -> str:
    """Round a positive exact ball up, or down for ``sign = -1``."""
    exponent = magnitude(end)
    if -4 <= exponent < 6:
        return scientific(sign * round_up(sign * end, figures))
    ring = RealBallField(128 + 2 * exponent.bit_length())
    digits = sign * round_up(BALLS(sign * ring(end) / ring(10) ** exponent), figures)
    return f"{scientific(digits)}e{exponent}"


def above(ball: RealBall, figures: int = 6) -> str:
    """Write a decimal of a few figures that is at least every point of a ball, however huge."""
    top = upper(ball)
    return "0" if top.is_zero() else _outward(top, 1, figures)


def below(ball: RealBall, figures: int = 6) -> str:
    """Write a decimal that is at most every number in a ball that is not negative."""
    bottom = -upper(-ball)
    return _outward(bottom, -1, figures) if bottom > 0 else "0"
