"""The point at infinity, where the local variable is t = 1/z.

See Lemma "Inversion" of docs/proofs/continuation.rst.
"""

from __future__ import annotations

from typing import Any

from .._sage import RealBall, matrix
from ..equations.differential import DifferentialEquation
from .arithmetic import Pair, jet_ring, padded
from .frobenius import SingularPoint, origin


def _inverted(equation: DifferentialEquation) -> DifferentialEquation:
    """Return the equation of ``y(1/t)``. The derivative in z is ``-t^2`` times that in t."""
    t, degree = equation.variable, equation.degree
    result, power = [0 * t] * (equation.order + 1), [t**0]
    for coefficient in equation.coefficients:
        for k, factor in enumerate(power):
            result[k] += coefficient.reverse(degree) * factor
        pairs = zip([*power, 0 * t], [0 * t, *power], strict=True)
        power = [-(t**2) * (factor.derivative() + before) for factor, before in pairs]
    common = min(p.valuation() for p in result if p)
    return DifferentialEquation.over(equation.field, [p >> common for p in result])


class PointAtInfinity(SingularPoint):
    """The point t = 0, singular or not. Its distances and angles are those of the t-plane."""

    def __init__(self, equation: DifferentialEquation) -> None:
        inverted = _inverted(equation)
        super().__init__(inverted, origin(inverted))

    def matrix(
        self, distances: list[RealBall], end: Pair, angle: RealBall, count: int, bits: int
    ) -> Any:
        """Enclose the Taylor coefficients in z of the basis, at the point z = ``end``."""
        jets = jet_ring(bits)
        ring = jets.base_ring()
        change = jets([ring(*end), 1]).inverse_series_trunc(count) >> 1 << 1
        power, columns = jets.one(), []
        for _ in range(count):
            columns.append(padded(power, count))
            power = power._mul_trunc_(change, count)
        in_t = super().matrix(distances, end.inverse(), angle, count, bits)
        return matrix(ring, columns).transpose() * in_t

    def _harmless(self, derivative: int) -> range:
        return range(-derivative, -derivative + 1)
