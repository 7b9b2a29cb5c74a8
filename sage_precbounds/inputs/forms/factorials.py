"""Factorials and binomials of ``a*n + b``, as forms that hold from some n on."""

from __future__ import annotations

from math import inf
from typing import Any

from ..._sage import QQ, ZZ, Rational
from ...formulas.tree import Node
from ..text.constants import Evaluator
from .arithmetic import Form, scalar, times
from .hypergeometric import RisingProduct, gamma_quotient

#: The integer a and the rational b of ``a*n + b``.
Line = tuple[Rational, Rational]

_NEGATIVE = "this needs the factorial of a negative number for large indices; correct it"


def _is_natural(line: Line) -> bool:
    """Whether the line is at least 0 for large n."""
    return line >= (0, 0)


def _settled(line: Line) -> float:
    """Return the n from which the line stays at least 0, or stays negative."""
    slope, constant = line
    if slope < 0:
        return int((-constant / slope).floor()) + 1
    return int((-constant / slope).ceil()) if slope else -inf


class Factorials:
    """The forms for the call ``node``. See Lemma "Factorials" in ``inhomogeneous.rst``."""

    def __init__(self, n: Any, node: Node) -> None:
        self.n = n
        self.node = node

    def _gamma(self, slope: Rational, constant: Rational, is_inverse: bool = False) -> Form:
        """Return ``gamma(slope*n + constant)``, up to a factor that depends on ``constant % 1``."""
        if constant in ZZ and not _is_natural((slope, constant - 1)):
            raise self.node.error(_NEGATIVE)
        if slope < 0:
            # By the reflection formula, for a constant that is not an integer.
            zero = QQ.zero()
            return times(
                self._power(-1, slope, zero),
                self._gamma(zero, constant, is_inverse),
                self._gamma(zero, 1 - constant, is_inverse),
                self._gamma(-slope, 1 - constant, not is_inverse),
            )
        if not slope and constant in ZZ:
            call = Node("call", "factorial", (Node("number", constant - 1),))
            kernel, factor, since = None, Evaluator()(call), -inf
        else:
            kernel, factor = gamma_quotient(int(slope), constant, self.n)
            since = max(_settled((slope, constant - 1)) if constant in ZZ else 0, 0)
        if is_inverse:
            return scalar(self.n, 1 / factor, kernel and kernel.inverse(), since)
        return scalar(self.n, factor, kernel, since)

    def _power(self, base: int, slope: Rational, constant: Rational) -> Form:
        evaluate = Evaluator()
        ratio, value = (evaluate.power(self.node, QQ(base), e) for e in (slope, constant))
        return scalar(self.n, value, RisingProduct(self.n.parent().base_ring()(ratio)))

    def factorial(self, slope: Rational, constant: Rational) -> Form:
        """Return ``(slope*n + constant)!``, for an integer ``constant``."""
        return self._gamma(slope, constant + 1)

    def double_factorial(self, slope: Rational, constant: Rational) -> Form:
        """Return ``(slope*n + constant)!!``, for an even slope."""
        if not _is_natural((slope, constant + 1)):
            raise self.node.error(_NEGATIVE)
        slope, half = slope / 2, QQ((constant / 2).ceil())
        # With m = slope*n + half, (2m)!! = 2^m m! and (2m - 1)!! = 2^m gamma(m + 1/2) / gamma(1/2).
        form = times(self._power(2, slope, half), self._gamma(slope, constant / 2 + 1))
        return Form(form.terms, max(form.since, _settled((slope, half))))

    def binomial(self, top: Line, bottom: Line) -> Form:
        """Return the binomial coefficient, for a bottom of integer values."""
        rest = (top[0] - bottom[0], top[1] - bottom[1])
        is_integer = top[1] in ZZ
        since = max(_settled(line) for line in ([top, bottom, rest] if is_integer else [bottom]))
        if not _is_natural(bottom):
            if is_integer and not _is_natural(top):
                raise self.node.error(
                    "conventions differ on a binomial of two negative integers; rewrite it"
                )
            return Form({}, since)
        if is_integer and not _is_natural(top):
            reflected = (-rest[0], -rest[1] - 1)
            form = times(self._power(-1, *bottom), self._quotient(reflected, bottom))
        elif is_integer and not _is_natural(rest):
            return Form({}, since)
        else:
            form = self._quotient(top, bottom)
        return Form(form.terms, max(form.since, since))

    def _quotient(self, top: Line, bottom: Line) -> Form:
        return times(
            self._gamma(top[0], top[1] + 1),
            self._gamma(bottom[0], bottom[1] + 1, True),
            self._gamma(top[0] - bottom[0], top[1] - bottom[1] + 1, True),
        )
