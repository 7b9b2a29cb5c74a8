"""A proved two-sided expansion, as plain data."""

from __future__ import annotations

from dataclasses import dataclass

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, Rational, RealBallField, lcm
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

    @property
    def is_defined_at_zero(self) -> bool:
        """Whether every power of n is a natural number, with no logarithm."""
        powers = [(self.exponent - p, k) for p, k, _ in self.series]
        return all(not k and power in ZZ and ZZ(power) >= 0 for power, k in powers)

    def solution(self, n: int, bits: int) -> ComplexBall:
        """Enclose the part without its constant, to about ``bits`` bits, where it is defined."""
        return self.solutions(range(n, n + 1), bits)[0]

    def solutions(self, indices: range, bits: int) -> list[ComplexBall]:
        """Return :meth:`solution` at consecutive indices."""
        precision = bits + index_ball(indices.stop).parent().precision() - 64
        reals, ring = RealBallField(precision), ComplexBallField(precision)["x"]

        def ball(number: Exact) -> ComplexBall:
            return self.field.ball(number, precision)

        ramification = int(lcm([p.denominator() for p, _, _ in self.series]))
        rows: list[dict[int, ComplexBall]] = [{} for _ in range(1 + max(t[1] for t in self.series))]
        for p, k, a in self.series:
            rows[k][int(p * ramification)] = ball(a)
        polynomials = [ring(row) for row in reversed(rows)]
        root = ball(self.root)
        exponent = QQ(self.exponent) if self.exponent in QQ else ball(self.exponent)
        stretched = [(e, ball(c)) for e, c in self.stretched]
        geometric, values = root**indices.start, []
        factorial = reals(indices.start + 1).gamma() if self.kappa else reals.one()
        for n in indices:
            if n == 0:
                constant = (ball(a) for p, _, a in self.series if p == self.exponent)
                values.append(sum(constant, ball(0)))
            else:
                index = ring.base_ring()(n)
                x, series = index ** QQ((-1, ramification)), ring.base_ring().zero()
                for row in polynomials:
                    series = (series if series.is_zero() else series * index.log()) + row(x)
                if stretched:
                    series *= sum((c * index**e for e, c in stretched), ball(0)).exp()
                values.append(geometric * factorial**self.kappa * index**exponent * series)
            # Powers of a complex ball are taken afresh, as its box would grow at each turn.
            geometric = geometric * root if root.imag().is_zero() else root ** (n + 1)
            factorial *= n + 1 if self.kappa else 1
        return values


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
