"""The gain of a recurrence whose coefficients vary inside balls (Lemma "Gain")."""

from __future__ import annotations

from operator import mul

from .._sage import ComplexBall, PolynomialRing, RealBall
from ..errors import NotProved


def norm(coefficients: list[ComplexBall]) -> RealBall:
    """Bound the sum of the moduli of some coefficients."""
    return sum(coefficient.above_abs() for coefficient in coefficients)


def _approximate_inverse(coefficients: list[complex], longest: int) -> list[complex]:
    """Guess, in floating point, the inverse series up to where it has died out."""
    first, *others = coefficients
    size = sum(map(abs, coefficients))
    if not (first and size < 1e100):
        raise NotProved("the other solutions do not fall behind yet")
    series, recent = [1 / first], [1 / first]
    while others and sum(map(abs, recent)) * size > 1e-2:
        series.append(-sum(map(mul, others, recent)) / first)
        recent = [series[-1], *recent[: len(others) - 1]]
        if len(series) > longest or not abs(series[-1]) < 1e30:
            raise NotProved("the other solutions do not fall behind yet")
    return series


def gain(coefficients: list[ComplexBall], longest: int) -> RealBall:
    """Return G such that ``sum(c_i(n) v(n - i)) = f(n)`` gives sup |v| <= G sup |f|.

    Each c_i(n) lies in ``coefficients[i]``. The inverse series of the midpoints, found to
    at most ``longest`` terms, must have a norm that the radii cannot overturn.
    """
    ring = PolynomialRing(coefficients[0].parent(), "x")
    centres = [coefficient.squash() for coefficient in coefficients]
    guess = _approximate_inverse([complex(centre.mid()) for centre in centres], longest)
    inverse = [ring.base_ring()(term.real, term.imag) for term in guess]
    size = norm(inverse)
    spread = norm([c - centre for c, centre in zip(coefficients, centres, strict=True)])
    margin = 1 - norm((1 - ring(inverse) * ring(centres)).list()) - size * spread
    if not margin > 0:
        raise NotProved("the other solutions do not fall behind yet")
    return size / margin
