"""Guesses at the inverse of the recurrence of the defect."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy

from ..._sage import ComplexBall, ComplexBallField, Polynomial, PolynomialRing, RealBall
from ...errors import NotProved
from ..frame import Frame
from ..moving import Paths
from ..nodes import Nodes
from ..stability import Dichotomy, Inverse, Laurent

#: The terms of an inverse series that is tried before the nodes, and of one that is tried last.
_SHORT, _LONG = 256, 2**15


def inverse_series(
    balls: list[ComplexBall], strides: tuple[RealBall, RealBall], longest: int
) -> Iterator[Laurent]:
    """Yield the series of the inverse on the unit circle, if it is short and may beat the radii."""
    coefficients = [complex(float(c.real().mid()), float(c.imag().mid())) for c in balls]
    size, norm = 2 ** max(6, (4 * len(balls)).bit_length()), sum(map(abs, coefficients))
    down, up = (float(stride.mid()) for stride in strides)
    radius = sum(float(ball.rad()) for ball in balls) / 3
    while size <= 16 * longest and norm < 1e100:
        with numpy.errstate(all="ignore"):
            series = numpy.fft.fftshift(numpy.fft.ifft(1 / numpy.fft.fft(coefficients, size)))
            powers, sizes = numpy.arange(-size // 2, size // 2), abs(series)
            weights = numpy.where(powers > 0, up, down) ** abs(powers)
            matters = (sizes > 1e-14 * sizes.max()) & (sizes * weights * norm > 1e-3)
        kept = numpy.flatnonzero(matters)
        if len(kept) and size // 8 <= kept[0] and kept[-1] <= 7 * size // 8:
            if sizes.sum() * radius < 1:
                yield Laurent(series[kept[0] : kept[-1] + 1].tolist(), int(powers[kept[0]]))
            return
        size *= 4


def other_roots(frame: Frame) -> Iterator[Nodes]:
    """Yield nodes near the roots of the other circles, if no edge of the polygon is faster."""
    domain, circle = frame.domain, frame.basis.ranking.circle
    if circle.edge.right < frame.shifts.range[-1] or not circle.others:
        return
    roots = [domain.complexes(r.ball(domain.precision)) / frame.shifts.alpha for r in circle.others]
    counts = [root.multiplicity for root in circle.others]
    # The slower edges give roots at 0.
    roots, counts = [*roots, 0 * roots[0]], [*counts, circle.edge.right - frame.size - sum(counts)]
    share = 3 * sum(count > 1 for count in counts) + 1
    every = [root for root, count in zip(roots, counts, strict=True) for _ in range(count)]
    points = [complex(root.mid()) for root in every]

    def inside(root: ComplexBall) -> float:
        return abs(float((abs(root) - 1).mid())) / share

    def apart(root: ComplexBall) -> float:
        gaps = (abs(complex(root.mid()) - point) for point in points)
        return min([inside(root), *(gap / 3 for gap in gaps if gap > 1e-14)])

    # Distinct roots are nodes of their own at first. Then those that are close form a cluster.
    for radius in (apart, inside) if any(apart(r) < inside(r) / 8 for r in every) else (apart,):
        with suppress(NotProved):
            yield Nodes(every, radius)


def root_paths(frame: Frame) -> Paths:
    """Follow the root of each omitted family by Newton's method, as a series in x."""
    ring, length, paths = (
        PolynomialRing(ComplexBallField(128), "x"),
        frame.basis.ramification + 10,
        [],
    )

    def exact(series: Polynomial) -> Polynomial:
        return ring([c.squash() for c in series.list()[:length]])

    coefficients = [exact(a) for a in frame.fine_complement]
    for family in frame.basis.omitted:
        root = exact(ring(family.base.ball(128) / frame.shifts.alpha))
        for _ in range(length.bit_length()):
            value = slope = ring.zero()
            for a in reversed(coefficients):
                value, slope = (
                    value._mul_trunc_(root, length) + a,
                    slope._mul_trunc_(root, length) + value,
                )
            root = exact(root - value * slope.inverse_series_trunc(length))
        paths.append(frame.domain.ring((exact(root._log_series(length)) >> 1).list()))
    return Paths(paths)


def inverses(dichotomy: Dichotomy, gap: float) -> Iterator[Inverse]:
    """Yield guesses, the cheapest first. The series falls no faster than exp(-``gap`` * i)."""
    balls, strides = dichotomy.coefficients, dichotomy.strides
    if dichotomy.frame.basis.omitted:
        yield root_paths(dichotomy.frame)
        return
    if len(balls) == 1:
        yield Laurent([1], 0)
    longest = min(8 * dichotomy.frame.domain.first, _LONG)
    yield from inverse_series(balls, strides, min(longest, _SHORT))
    yield from other_roots(dichotomy.frame)
    if gap * longest > 0.25:
        yield from inverse_series(balls, strides, longest)
