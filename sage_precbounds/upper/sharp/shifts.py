"""Choosing the shifts in (n + c_0)^beta * log(n + c_1)^k, in floating point. No proof is here."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy

from ..._sage import QQ, Rational, RealBall
from ...levinson.profile import Offsets
from ...numbers.balls import BALLS, log_size
from ..shapes.envelope import Envelope
from .fitting import NO_OFFSETS, Fitting, offsets_of

#: The bound is made smallest, in geometric mean, this far past its start.
_HORIZONS = (1e2, 1e3, 1e4, 1e5)
#: Indices beyond the floats count as this one.
_FARTHEST = 1e300
#: What a shift must gain, per character, to be worth printing.
_COST_OF_A_DIGIT = 2e-5
#: Values of log(n/N) at which the expansion is sampled.
_SAMPLES = (0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 40, 100, 600)
#: The values of start + shift that are tried for a two-sided bound.
_BASES = tuple(QQ(tenths) / 10 for tenths in (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100))
#: The first terms, on which a shift acts the most.
_TERMS = 200
#: The logarithm of what the quotient of the two constants must gain.
_WORTHWHILE = 0.7

_SIZES = [(m, -2) for m in range(1, 10)] + [(m, e) for e in range(-2, 4) for m in range(10, 100)]


def tight_envelope(fitting: Fitting, start: int, digits: int = 3) -> Envelope:
    """Return a bound for all n >= start, with the shifts that make it small at large n."""
    early = fitting.early(start)
    return fitting.envelope(start, early, _offsets(fitting, start, early), digits)


def balanced(fitting: Fitting, envelope: Envelope) -> Envelope:
    """Return ``envelope``, or another bound whose shape stays much nearer to the first terms."""
    start, early = envelope.start, fitting.early(envelope.start)
    first = {n: size for n, size in early.items() if n < start + _TERMS}
    if fitting.power is None or not first or not all(size > 0 for size in first.values()):
        return envelope
    old, log_shift = offsets_of(envelope)

    def spread(shift: Rational) -> float:
        sizes = [log_size(ratio) for ratio in fitting.ratios(first, (shift, log_shift)).values()]
        return max(sizes) - min(sizes)

    shift = min((base - start for base in _BASES), key=spread)
    if spread(shift) > spread(old) - _WORTHWHILE:
        return envelope
    return fitting.envelope(start, early, (shift, log_shift))


def _offsets(fitting: Fitting, start: int, early: dict[int, RealBall]) -> Offsets:
    """Choose the shifts from samples of the first terms and of the expansion."""
    profile, exponent = fitting.profile, float(fitting.exponent.mid())
    if fitting.power is None and not profile.log_power:
        return NO_OFFSETS
    # Of the terms at about the same distance from the start, the largest speaks for all.
    peaks: dict[int, tuple[float, int, float]] = {}
    for n, ball in early.items():
        if not ball.is_zero():
            bucket, size = int(24 * math.log(1 + n - start)), log_size(ball)
            entry = (size - exponent * math.log(n + 1), n, size)
            peaks[bucket] = max(peaks.get(bucket, entry), entry)
    indices = [float(n) for _, n, _ in peaks.values()]
    sizes = [size for _, _, size in peaks.values()]
    for sample in _SAMPLES:
        distance = profile.distance(start) + BALLS(sample)
        log_n = min(float((distance + profile.log_first).mid()), 690)
        ratio = profile.bound(distance, distance, NO_OFFSETS) / fitting.scale
        indices.append(max(math.exp(log_n), min(start, _FARTHEST)))
        sizes.append(log_size(ratio) + exponent * log_n + profile.log_power * math.log(log_n))
    power, logarithm = _best_shifts(start, indices, sizes, exponent, profile.log_power)
    return QQ.zero() if fitting.power is None else power, logarithm


@lru_cache(maxsize=32)
def _candidates(
    floor: int,
) -> tuple[list[tuple[float, int, int, int]], numpy.ndarray, numpy.ndarray]:
    """List, in increasing order, the short decimals base + m * 10^e that are above ``floor``.

    Also return their values, and what their lengths cost.
    """
    found = [(0.0, 0, 0, 0)]
    found += [(s * m * 10 ** (e + 2) / 100, 0, s * m, e) for m, e in _SIZES for s in (1, -1)]
    if abs(floor) < 10**12:
        found += [(floor + m / 10**-e, floor, m, e) for m, e in _SIZES if e < 0 and floor]
    found = sorted(entry for entry in found if entry[0] > floor)
    values = numpy.array([entry[0] for entry in found])
    return found, values, _COST_OF_A_DIGIT * _length(values)


def _best_shifts(
    start: int, indices: list[float], sizes: list[float], exponent: float, log_power: int
) -> tuple[Rational, Rational]:
    """Return c_0 > -start and c_1 > 1 - start that make the bound small at large n.

    ``sizes`` are the logarithms of the terms at ``indices``, over all the other factors.
    """
    horizons = [min(start, _FARTHEST) + distance for distance in _HORIZONS]
    n = numpy.minimum(numpy.array([*indices, *horizons], dtype=float), _FARTHEST)
    logs = numpy.array(sizes)
    options, values, lengths = zip(_candidates(-start), _candidates(1 - start), strict=True)
    # Without a factor, any valid shift will do.
    used = (exponent != 0, log_power != 0)
    best = [int(numpy.abs(v).argmin()) for v in values]
    for width, step in ((10**4, 32), (32, 6), (6, 1)):
        tried = []
        for centre, value, needed in zip(best, values, used, strict=True):
            nearby = range(max(centre - width, 0), min(centre + width + 1, len(value)), step)
            tried.append(numpy.array([centre, *nearby] if needed else [centre]))
        first, second = (value[t][:, None] for value, t in zip(values, tried, strict=True))
        shape = exponent * numpy.log(n + first)[:, None, :]
        shape = shape + log_power * numpy.log(numpy.log(n + second))[None, :, :]
        cost = (logs - shape[:, :, : len(logs)]).max(axis=2) + shape[:, :, len(logs) :].mean(axis=2)
        cost += lengths[0][tried[0]][:, None] + lengths[1][tried[1]]
        i, j = numpy.unravel_index(cost.argmin(), cost.shape)
        best = [int(tried[0][i]), int(tried[1][j])]
    chosen = [entries[position] for entries, position in zip(options, best, strict=True)]
    power_shift, log_shift = (base + m * QQ(10) ** e for _, base, m, e in chosen)
    return power_shift, log_shift


def _length(shifts: numpy.ndarray) -> numpy.ndarray:
    """Count roughly the characters of each shift."""
    decimals = sum(abs(shifts - shifts.round(places)) > 1e-9 for places in (0, 1))
    return (shifts != 0) + decimals + numpy.log10(1 + abs(shifts))
