"""What value: sums, and analytic continuation."""

from __future__ import annotations

from typing import Any, SupportsIndex

from .._sage import ComplexBall, RealBall
from ..inputs.reading import read_problem
from ..inputs.values import read_integer, read_value
from ..series import summation
from ..solution import Solution

__all__ = ["sum_series"]


def sum_series(
    equation: Any,
    ini: Any,
    z: Any,
    eps: Any,
    *,
    derivative: SupportsIndex = 0,
    algorithm: str | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
) -> RealBall | ComplexBall:
    """Return a ball of radius at most ``eps`` that contains ``sum(u(n) z^n)``, or a derivative.

    The arguments are those of :func:`truncation_order`.

    EXAMPLES::

        sage: from sage_precbounds import sum_series
        sage: value = sum_series("y' = y", [1], -100, 10^-60)
        sage: value.rad() <= 10^-60, value.overlaps(RealBallField(300)(-100).exp())
        (True, True)
    """
    point, error, order = read_value(z), read_value(eps), read_integer(derivative, "derivative")
    solution = Solution(read_problem(equation, ini, offset, valid_from), recessive, algorithm)
    proof = solution.bound_series()
    return summation.sum_series(solution.sequence, proof, point, error, order)
