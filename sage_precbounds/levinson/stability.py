"""The gain of a recurrence whose coefficients vary inside balls (Lemma "Gain")."""

from __future__ import annotations

from functools import reduce

import numpy

from .._sage import ComplexBall, PolynomialRing, RealBall
from ..errors import NotProved
from ..numbers.balls import BALLS
from .frame import Frame
from .nodes import Nodes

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
    rounded = [complex(float(c.real().mid()), float(c.imag().mid())) for c in centres]
    guess, first = _approximate_inverse(rounded, floats, longest)
    radii = [c - centre for c, centre in zip(coefficients, centres, strict=True)]
    spread = weighted_norm(radii, 0, strides)
    if sum(map(abs, guess)) * float(spread.mid()) > 1:
        raise NotProved(_FAILURE)
    complexes = ring.base_ring()
    inverse = [complexes(term.real, term.imag) for term in guess]
    size = weighted_norm(inverse, first, strides)
    lowest = min(first, 0)
    defect = (ring.one() << -lowest) - (ring(inverse) * ring(centres) << first - lowest)
    margin = 1 - weighted_norm(defect.list(), lowest, strides)
    margin -= size * spread
    if not margin > 0:
        raise NotProved(_FAILURE)
    return size / margin


def near_gain(frame: Frame, strides: tuple[RealBall, RealBall]) -> RealBall:
    """Return a gain for the recurrence of the defect, by partial fractions (Lemma "Near gain").

    This costs no more when a root is very near the circle, and it sees how slowly the
    coefficients move such a root.
    """
    domain, circle = frame.domain, frame.basis.ranking.circle
    if circle.edge.right < frame.shifts.range[-1] or not circle.others:
        raise NotProved(_FAILURE)
    coefficients, counts = frame.complement(True), [root.multiplicity for root in circle.others]
    roots = [domain.complexes(r.ball(domain.precision)) / frame.shifts.alpha for r in circle.others]
    # The slower edges of the Newton polygon give roots at 0.
    roots, counts = [*roots, 0 * roots[0]], [*counts, len(coefficients) - 1 - sum(counts)]
    share = 3 * sum(count > 1 for count in counts) + 1
    nodes = Nodes(
        [root for root, count in zip(roots, counts, strict=True) for _ in range(count)],
        lambda root: abs(float((abs(root) - 1).mid())) / share,
    )
    size, margin = BALLS.zero(), 1 - domain.supremum(coefficients[-1] - 1)
    for node, weight in zip(nodes.points, nodes.weights, strict=True):
        distance = 1 / strides[0] - abs(node) if abs(node) < 1 else abs(node) - strides[1]
        if not distance > 0:
            raise NotProved(_FAILURE)
        value = reduce(lambda total, a: total * node + a, coefficients[::-1])
        size += weight.above_abs() / distance
        margin -= domain.supremum(value) * weight.above_abs() / distance
    if not margin > 0:
        raise NotProved(_FAILURE)
    return size / margin
