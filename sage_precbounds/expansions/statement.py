"""A proved two-sided expansion, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, Rational, lcm
from ..numbers.fields import Exact, Field
from ..scales.scale import Scale
from ..upper.shapes.envelope import Envelope, index_ball


@dataclass(frozen=True, eq=False)
class Part:
    """A connection constant times the first terms of one formal solution:

    ``constant * scale(n) * sum(a * n^-p * log(n)^k)``, over the triples (p, k, a) of ``series``.

    The scale has no logarithm, and the a lie in its field. The series goes by increasing rational
    p, then decreasing k; it starts with p = 0 and a = 1, and no a is zero.
    """

    constant: ComplexBall
    scale: Scale
    series: tuple[tuple[Rational, int, Exact], ...]

    @property
    def field(self) -> Field:
        """The field of all its numbers."""
        return cast(Field, self.scale.field)

    @property
    def leading(self) -> Scale:
        """The first term, without the constant."""
        return self.scale.times_power(0, self.series[0][1])

    @property
    def is_defined_at_zero(self) -> bool:
        """Whether every power of n is a natural number, with no logarithm."""
        powers = [(self.scale.exponent - p, k) for p, k, _ in self.series]
        return all(not k and power in ZZ and ZZ(power) >= 0 for power, k in powers)

    def solution(self, n: int, bits: int) -> ComplexBall:
        """Enclose the part without its constant, to about ``bits`` bits, where it is defined."""
        return self.solutions(range(n, n + 1), bits)[0]

    def solutions(self, indices: range, bits: int) -> list[ComplexBall]:
        """Return :meth:`solution` at consecutive indices."""
        precision = bits + index_ball(indices.stop).parent().precision() - 64
        complexes = ComplexBallField(precision)
        terms = [(p, k, self.field.ball(a, precision)) for p, k, a in self.series]
        ramification = int(lcm([p.denominator() for p, _, _ in terms]))
        rows: list[dict[int, ComplexBall]] = [{} for _ in range(1 + max(k for _, k, _ in terms))]
        for p, k, a in terms:
            rows[k][int(p * ramification)] = a
        polynomials, values = [complexes["x"](row) for row in reversed(rows)], []
        if 0 in indices:
            values.append(sum((a for p, _, a in terms if p == self.scale.exponent), complexes(0)))
            indices = indices[1:]
        scales = self.scale.values(indices, precision)
        if len(terms) == 1 and not terms[0][1]:
            return values + scales
        for n, scale in zip(indices, scales, strict=True):
            index = complexes(n)
            x, series = index ** QQ((-1, ramification)), complexes.zero()
            for row in polynomials:
                series = (series if series.is_zero() else series * index.log()) + row(x)
            values.append(scale * series)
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
