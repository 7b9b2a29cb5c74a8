"""The sums of the series solutions of one recurrence at one point, with their derivatives."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from .._sage import ComplexBall, ComplexBallField, RealBall
from ..limits import check_limit, current_limits
from ..numbers.balls import BALLS, upper
from ..progress import report
from .arithmetic import Pair, complexes, jet_ring, log2
from .bound import StepBound
from .kernels import FixedPoint, Floating, Kernel, Splitting
from .local import IntegerSystem, Local

#: Encloses a point in a given field of balls.
Enclosure = Callable[[ComplexBallField], ComplexBall]

#: A field of degree d is handled exactly if d <= 4, or from this many bits times d^2.
_EXACT_BITS = 400
#: Binary splitting starts at about this many bits, times the size of a state per solution.
_SPLITTING_BITS = 1500
#: Up to this many guard bits cost less than the search for a way to do without them.
_CHEAP_GUARD = 400
#: From this order on, a recurrence with long integers is run in balls.
_LONG_RECURRENCE = 24
#: Progress is reported from this many terms times bits on.
_LONG = 10**9


def is_worth_exact(degree: int, bits: int) -> bool:
    """Whether to compute in a number field of that degree, and not in balls."""
    return degree <= 4 or bits > _EXACT_BITS * degree**2


def _bits(exponent: RealBall | None) -> float:
    return math.inf if exponent is None or log2(exponent) > 60 else 1.45 * float(exponent.mid())


class _Run:
    """The terms from index ``first`` on, given their windows, until the rest is below 2^-bits."""

    def __init__(
        self, local: Local, step: Pair, first: int, windows: list[list[Pair]], count: int, bits: int
    ) -> None:
        self.local, self.step, self.first, self.windows = local, step, first, windows
        self.count, length = count, BALLS(abs(local.numbers.ball(step, complexes(64))))
        self.bound = StepBound(local, upper(length))
        #: About the bits that each late term gains.
        self.decay = 0.0
        if local.radius is not None:
            self.decay = float((local.radius / length).log().mid()) / math.log(2)
        limit = first + current_limits().terms
        #: About the bits by which the terms rise before they fall.
        self.growth = max(_bits(self.bound.exponent(4 * limit)), 1.45 * self.bound.hump)
        needed = max(min(self.growth, 1e30), *local.ceilings, 0) - first
        check_limit("terms", int(needed), "the number of terms needed at this point")
        # A short step is multiplied out by its derivatives.
        shortness = min(0, *(log2(d) for d in local.distances), 0) - log2(length)
        rate = max(self.decay, shortness, 0.25) if self.decay or shortness > 2 else 5
        self.bits = bits + (count - 1) * max(shortness, 0)
        self.expected = int(self.bits / rate + 2 * self.growth) + 1
        self.bits += count * (first + self.expected + 32).bit_length()

    def _exact_start(self, cost: Callable[[int], int]) -> tuple[range, float]:
        """Choose the terms that are not rounded, and the guard bits that the later ones need.

        An early rounding error has a large gain, but the first terms ``cost`` bits if left whole.
        """

        def guard(length: int) -> float:
            gain = self.bound.gain(self.first + length)
            return math.inf if gain is None else log2(gain)

        length, least, trial = 0, guard(0), 4
        while least > _CHEAP_GUARD and trial < self.expected:
            excess = cost(trial)
            if excess >= least:
                break
            if (needed := max(guard(trial), excess)) < least:
                length, least = trial, needed
            trial *= 2
        return range(self.first, self.first + length), least

    def _rounding_bits(self, exact: range, guard: float) -> int:
        """The noise in the last terms is gained twice: as it arises, and in the truncation."""
        late = self.bound.truncation(max(exact.stop, self.first + self.expected // 2))
        assert late is not None
        return int(guard) + max(log2(late), 0) + self.expected.bit_length() + 16

    def exact_kernel(self, extra: int) -> Kernel | None:
        """Choose between fixed-point terms and binary splitting, unless balls are faster."""
        is_complex = any(number.im for window in self.windows for number in window)
        system = IntegerSystem(self.local, self.step, is_complex)
        size = len(system.rows[0])
        exact, guard = self._exact_start(
            lambda length: length * system.leading(self.first + length).nbits() - self.bits
        )
        crossing = _SPLITTING_BITS * size**2 / (len(system.rows) * len(self.windows))
        crossing /= 2 if system.is_complex else 1
        is_few = self.expected < 16 * size and guard <= 2 * self.bits + 4000
        if is_few or self.bits + guard < crossing:
            longest = guard + system.leading(self.first).nbits()
            if self.local.order >= _LONG_RECURRENCE and longest > 4 * self.bits:
                return None
            precision = self.bits + self._rounding_bits(exact, guard) + extra
            return FixedPoint(system, self.windows, self.count, precision, exact)
        precision = self.bits + 64 + int(self.growth) + extra
        return Splitting(system, self.windows, self.count, precision, self.expected)

    def kernel(self, point: Enclosure | None, extra: int) -> Kernel:
        """Return a kernel that works with ``extra`` more bits than seem necessary."""
        is_exact = point is None and is_worth_exact(self.local.numbers.degree, self.bits)
        if is_exact and (kernel := self.exact_kernel(extra)):
            return kernel
        # Radii grow by about this many bits a term, unless the terms are rounded to points.
        loss = max(self.local.order.bit_length() // 2, 1)
        whole, guard = self._exact_start(lambda length: loss * length)
        lost, rounded_from = loss * self.expected, None
        if guard + loss * len(whole) < lost - 64:
            lost, rounded_from = self._rounding_bits(whole, guard) + loss * len(whole), whole.stop
        precision = self.bits + 64 + int(self.growth) + lost + extra
        point = point or (lambda ring: ring.one())
        given = self.local, self.step, self.windows, self.count
        return Floating(*given, precision, point, rounded_from)

    def finish(self, kernel: Kernel) -> tuple[int, list[RealBall]] | None:
        """Run a kernel. Return where it stopped, and the truncation error of each solution.

        Return ``None`` if the terms drown in their rounding errors before they are small enough.
        """
        n, length, before = self.first, min(self.expected, 32), None
        while True:
            check_limit("terms", n + length - self.first, "the number of terms needed here")
            if length * self.bits > _LONG:
                report(f"summing with {self.bits} bits: at term {n}")
            kernel.advance(n, n + length)
            n += length
            windows, factor = kernel.windows(), self.bound.truncation(n)
            sizes = [BALLS(sum(ball.above_abs() for ball in window)) for window in windows]
            size = max(map(log2, sizes))
            missing = math.inf if factor is None else size + log2(factor) + self.bits
            if factor is not None and (missing <= 0 or all(s.is_zero() for s in sizes)):
                return n, [factor * s for s in sizes]
            noise = log2(kernel.defect()) + n.bit_length() + 2
            for ball in (ball for window in windows for ball in window if ball.accuracy() < 4):
                noise = max(noise, log2(ball))
            slack = self.growth + self.bits + 64
            if factor is not None and log2(factor) < slack and noise + 4 >= size > -slack:
                return None
            rate = max(self.decay, 0.0 if before is None else (before - size) / length)
            most = 3 * (n - self.first) + 32
            before, length = size, int(min(missing / rate + 2, most)) if rate > 0 else most // 3


def tail_jets(
    local: Local,
    step: Pair,
    first: int,
    windows: Sequence[Sequence[Sequence[Pair]]],
    count: int,
    bits: int,
    point: Enclosure | None = None,
) -> list[list[Any]]:
    """Enclose ``count`` Taylor coefficients of ``sum(Y(n) z^n for n >= first)`` at ``step``.

    Each window lists the ``order`` terms Y(n) before ``first``. The result has a polynomial for
    each window and power of log, with about ``bits`` bits after the first term of the window.
    With ``point``, whose modulus is at most that of ``step``, the sums are taken there.
    The radii are those of Lemma "Error of a step".
    """
    jets, logs = jet_ring(bits), local.logs
    ring = jets.base_ring()
    result = [[jets.zero()] * logs for _ in windows]
    used, scaled, bases = [], [], []
    for index, window in enumerate(windows):
        zeros = next((i for i, term in enumerate(window) if not all(x.is_zero for x in term)), None)
        if zeros is not None:
            power = step.times(step.inverse())
            numbers = [x for term in window[:zeros] for x in term]
            for term in window[zeros:]:
                numbers += [x.times(power) for x in term]
                power = power.times(step)
            used.append(index)
            scaled.append(numbers)
            bases.append(first - local.order + zeros)
    if not used:
        return result

    def relative(field: ComplexBallField) -> ComplexBall:
        assert point is not None
        return point(field) / local.numbers.ball(step, field)

    run, extra = _Run(local, step, first, scaled, count, bits), 0
    while (end := run.finish(kernel := run.kernel(point and relative, extra))) is None:
        extra = 2 * extra + run.bits + 64
        check_limit("terms", extra // 32, "the precision in words of 32 bits")
    stop, errors = end
    rounding = kernel.defect()
    if not rounding.is_zero():
        gain = run.bound.gain(kernel.rounded_from)
        assert gain is not None
        rounding *= gain * max(stop - kernel.rounded_from, 0)
    length = local.numbers.ball(step, ring)
    inverse = ~length
    for index, base, moments, error in zip(used, bases, kernel.moments(), errors, strict=True):
        unit, rows = length**base, []
        for i, radius in enumerate(
            run.bound.jet_errors(error + rounding, stop + local.order, count)
        ):
            margin = ring.base_ring()(0).add_error(radius)
            margin = ring(margin, margin)
            rows.append([(ring(x) + margin) * unit for x in moments[i * logs : (i + 1) * logs]])
            unit *= inverse
        result[index] = [jets(list(column)) for column in zip(*rows, strict=True)]
    return result
