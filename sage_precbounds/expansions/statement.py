"""A proved two-sided expansion, as plain data."""

from __future__ import annotations

from dataclasses import dataclass

from .._sage import ComplexBall, ComplexBallField, Rational
from ..numbers.fields import Exact, Field
from ..upper.shapes.envelope import Envelope, index_ball


@dataclass(frozen=True, eq=False)
class Part:
    """A connection constant times the first terms of one formal solution:

    ``constant * n!^kappa * root^n * exp(sum(c * n^e)) * n^exponent * sum(a * n^-p * log(n)^k)``,

    over the pairs (e, c) of ``stretched`` and the triples (p, k, a) of ``series``. The numbers
    ``root``, c, ``exponent`` and a lie in ``field``; e and p are rational. The series goes by
    increasing p, then decreasing k; it starts with p = 0 and a = 1, and no a is zero.
    """

    constant: ComplexBall
    field: Field
    kappa: Rational
    root: Exact
    stretched: tuple[tuple[Rational, Exact], ...]
    exponent: Exact
    series: tuple[tuple[Rational, int, Exact], ...]

    def solution(self, n: int, bits: int) -> ComplexBall:
        """Enclose the part without its constant, to about ``bits`` bits.

        At n = 0, every power of n must be a natural number, with no logarithm.
        """
        precision = bits + index_ball(n).parent().precision()
        index = ComplexBallField(precision)(n)

        def ball(number: Exact) -> ComplexBall:
            return self.field.ball(number, precision)

        if n == 0:
            return sum((ball(a) for p, _, a in self.series if p == self.exponent), index)
        log = index.log()
        power = ball(self.exponent) * log + self.kappa * (index + 1).log_gamma()
        power += sum(ball(c) * (e * log).exp() for e, c in self.stretched)
        series = sum(ball(a) * (-p * log).exp() * log**k for p, k, a in self.series)
        return ball(self.root) ** n * power.exp() * series


@dataclass(frozen=True, eq=False)
class Statement:
    """For some constants inside the balls of ``parts``, and all n >= ``start``,

    ``|u(n) - sum(part(n))| <= sum(error.value(n))``.

    Parts go by decreasing size. The first ``vanishing`` of them have constants that cannot be
    told from zero, as where the fastest solutions cancel. Without ``errors`` the sum is exact.
    Otherwise the last one belongs to the other parts, and any before it to the vanishing ones.

    If ``is_real``, the recurrence and the terms are real. Each part then has a real constant
    and real numbers, or is followed by its exact conjugate.
    """

    start: int
    parts: tuple[Part, ...]
    errors: tuple[Envelope, ...]
    vanishing: int = 0
    is_real: bool = False
