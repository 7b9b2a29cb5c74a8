"""The gain of a recurrence whose coefficients vary inside balls (Lemma "Gain")."""

from __future__ import annotations

import numpy

from .._sage import ComplexBall, PolynomialRing, RealBall
from ..errors import NotProved

_FAILURE = "the solutions of other circles do not stand apart yet"


def weighted_norm(
    coefficients: list[ComplexBall], first: int, strides: tuple[RealBall, RealBall]
) -> RealBall:
    """Bound the norm of the sum of ``coefficients[i] * X^(first + i)``, for the shift X.

    ``strides`` bound the norms of the inverse of X, and of X.
    """
    total = strides[0].parent().zero()
    for power, coefficient in enumerate(coefficients, first):
        total += coefficient.above_abs() * strides[power > 0] ** abs(power)
    return total


def _approximate_inverse(
    coefficients: list[complex], strides: tuple[float, float], longest: int
) -> tuple[list[complex], int]:
    """Guess, in floating point, the Laurent series of the inverse on the unit circle.

    Return its coefficients as far as they matter, and the power of the first.
    """
    size = 2 ** max(6, (4 * len(coefficients)).bit_length())
    norm = sum(map(abs, coefficients))
    with numpy.errstate(all="ignore"):
        while size <= 16 * longest and norm < 1e100:
            series = numpy.fft.fftshift(numpy.fft.ifft(1 / numpy.fft.fft(coefficients, size)))
            powers, sizes = numpy.arange(-size // 2, size // 2), abs(series)
            weights = numpy.where(powers > 0, strides[1], strides[0]) ** abs(powers)
            matters = (sizes > 1e-14 * sizes.max()) & (sizes * weights * norm > 1e-3)
            kept = numpy.flatnonzero(matters)
            if len(kept) and size // 8 <= kept[0] and kept[-1] <= 7 * size // 8:
                return series[kept[0] : kept[-1] + 1].tolist(), int(powers[kept[0]])
            size *= 4
    raise NotProved(_FAILURE)


def gain(
    coefficients: list[ComplexBall], strides: tuple[RealBall, RealBall], longest: int
) -> RealBall:
    """Return G such that ``sum(a_i(n) v(n + i)) = f(n)`` on all integers gives |v| <= G |f|.

    Each a_i(n) lies in ``coefficients[i]``, and the norms are weighted suprema in which the shift
    has the ``strides`` of :func:`weighted_norm`. The inverse series of the midpoints, found to
    about ``longest`` terms, must have a norm that the radii cannot overturn.
    """
    ring = PolynomialRing(coefficients[0].parent(), "x")
    centres = [coefficient.squash() for coefficient in coefficients]
    floats = (float(strides[0].mid()), float(strides[1].mid()))
    guess, first = _approximate_inverse([complex(c.mid()) for c in centres], floats, longest)
    inverse = [ring.base_ring()(term.real, term.imag) for term in guess]
    size = weighted_norm(inverse, first, strides)
    radii = [c - centre for c, centre in zip(coefficients, centres, strict=True)]
    lowest = min(first, 0)
    defect = (ring.one() << -lowest) - (ring(inverse) * ring(centres) << first - lowest)
    margin = 1 - weighted_norm(defect.list(), lowest, strides)
    margin -= size * weighted_norm(radii, 0, strides)
    if not margin > 0:
        raise NotProved(_FAILURE)
    return size / margin
