"""Later Taylor coefficients at an ordinary point, from the first ones and the equation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._sage import ZZ, ComplexBall, Polynomial, matrix
from ..equations.differential import DifferentialEquation
from ..numbers.polynomials import falling
from .arithmetic import jet_ring, taylor_shift
from .vertex import Vertex


def extended(
    equation: DifferentialEquation,
    vertex: Vertex,
    first: Any,
    count: int,
    rights: Sequence[Polynomial] = (),
) -> Any:
    """Enclose ``count`` Taylor coefficients of the solutions whose first ones are some columns.

    The last columns solve the equation with the right sides ``rights``, and the others with 0.
    """
    order = equation.order
    if count <= order:
        return first[:count, :]
    jets = jet_ring(first.base_ring().precision())
    ring = jets.base_ring()
    z = vertex.enclosure(ring)

    def shifted(polynomial: Polynomial) -> Any:
        balls = jets(equation.field.ball_polynomial(polynomial, ring.precision()))
        return taylor_shift(balls, z, min(count, max(polynomial.degree(), 0) + 1))

    left = list(map(shifted, equation.coefficients))
    sides = [jets.zero()] * (first.ncols() - len(rights)) + list(map(shifted, rights))
    columns: list[list[ComplexBall]] = [list(map(ring, column)) for column in first.columns()]
    for n in range(count - order):
        row = [
            (n - k + i, c * falling(ZZ(n - k + i), i))
            for i, p in enumerate(left)
            for k, c in enumerate(p.list()[: n + 1])
            if k or i < order
        ]
        divisor = left[-1][0] * falling(ZZ(n + order), order)
        for side, terms in zip(sides, columns, strict=True):
            terms.append((side[n] - sum(c * terms[m] for m, c in row)) / divisor)
    return matrix(ring, count, len(columns), [c[i] for i in range(count) for c in columns])
