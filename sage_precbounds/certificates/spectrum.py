"""The fastest characteristic roots of a recurrence, in floating point. They only guide a search."""

from __future__ import annotations

from math import floor, lcm, log2
from typing import Any

from .._sage import QQ, ComplexField, Polynomial, Rational, RealField, pari
from ..equations.recurrence import Recurrence
from ..formal.newton import edges

_BITS = 192
REALS, _COMPLEXES = RealField(_BITS), ComplexField(_BITS)
_TIE = REALS(2) ** -100
#: The largest order of a root of unity that is looked for.
_LONGEST_PERIOD = 420


def rounded(number: Any, bits: int) -> Rational:
    """Return a number to at least that many significant bits.

    The denominator is a power of 3, as Lean's kernel is slow on multiples of 2^64.
    """
    number = REALS(number)
    if not number:
        return QQ.zero()
    _, mantissa, exponent = number.sign_mantissa_exponent()
    unit = QQ(3) ** floor((exponent + mantissa.nbits() - bits) / log2(3))
    return (number / unit).round() * unit


class Spectrum:
    """The solutions with the largest quotients u(n+1)/u(n), which are about ``root * n^kappa``.

    ``characteristic`` is monic, and has a root 0 for each solution of lower ``kappa``.
    ``leaders`` has each root of largest modulus, its minimal polynomial and its multiplicity.
    """

    def __init__(self, recurrence: Recurrence) -> None:
        edge = edges(recurrence)[-1]
        self.kappa = edge.kappa
        zeros = recurrence.order - edge.characteristic.degree()
        self.characteristic: Polynomial = edge.characteristic.monic() << zeros
        roots = [
            (_COMPLEXES(root), factor.monic(), int(multiplicity))
            for factor, multiplicity in edge.characteristic.factor()
            for root in pari(factor).polroots(precision=_BITS)
        ]
        self.modulus = max(abs(root) for root, _, _ in roots)
        self.leaders = [item for item in roots if abs(item[0]) > self.modulus * (1 - _TIE)]

    @property
    def period(self) -> int | None:
        """The least step that makes the leaders positive and ``kappa`` whole, if there is one."""
        period = int(self.kappa.denominator())
        for root, _, _ in self.leaders:
            turn = root.argument() / (2 * REALS.pi())
            near = QQ(turn.nearby_rational(max_denominator=_LONGEST_PERIOD))
            if abs(turn - near) > _TIE:
                return None
            period = lcm(period, int(near.denominator()))
        return period
