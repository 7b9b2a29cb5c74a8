"""The sum of a series, or of a derivative, in a ball of a given radius."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._sage import ZZ, ComplexBall, ComplexBallField, RealBall, RealBallField
from ..equations.sequence import PRecursiveSequence
from ..equations.unrolling import Ball
from ..errors import InputError, NotProved
from ..limits import check_limit
from ..numbers.balls import BALLS, is_finite, log_size, upper
from ..numbers.values import Value, gaussian
from ..upper.shapes.envelope import Cover
from ..upper.shapes.proofs import SeriesProof
from .partial_sums import check_work, partial_sums
from .points import exact_centre
from .tails import Tails
from .telescoping import Telescoped, telescope
from .tolerance import read_tolerance

_MOST_PRECISIONS, _MOST_ATTEMPTS = 10, 4
#: The most derivatives at the centre of a ball that are summed to bound the change across it.
_MOST_DERIVATIVES = 64
#: Up to this many terms, a sum on the circle adds them all.
_FEW_TERMS = 2000


def _spread(ball: ComplexBall) -> RealBall:
    """Return an exact ball that is at least the sum of the radii of the two parts."""
    return upper(BALLS(ball.real().rad_as_ball() + ball.imag().rad_as_ball()))


def _bits_between(large: RealBall, small: RealBall) -> int:
    return math.ceil(min(max(log_size(large / small) / math.log(2), 0), 1e300))


def finite_sum(
    sequence: PRecursiveSequence,
    tails: Tails,
    point: Value,
    count: int,
    noise: RealBall,
    tail: Telescoped | None = None,
) -> ComplexBall:
    """Enclose the terms below ``count`` at a point, adding less than ``noise`` to the radius.

    Only wide initial values or a wide point can make the radius larger. A ``tail`` from
    ``count`` on is added, without its remainder.
    """
    check_work(sequence, point, count)
    guard = 32 + (2 + sequence.recurrence.order) * count.bit_length()
    precision = guard + _bits_between(tails.bound(0), noise)
    for _ in range(_MOST_PRECISIONS):
        check_limit("terms", precision // 32, "the precision in words of 32 bits")
        ring = ComplexBallField(precision)
        pairs = partial_sums(sequence, point, tails.derivative, count, precision)
        pairs += tail.parts(sequence, precision) if tail else []
        parts = [(ring(weight), total) for weight, total in pairs]
        result = sum((weight * total for weight, total in parts), ring.zero())
        if not is_finite(result):
            precision *= 2
            continue
        narrow = result
        if not sequence.is_refinable:
            narrow = sum((weight.squash() * total for weight, total in parts), ring.zero())
        if _spread(narrow) <= noise or not point.is_refinable:
            return result
        # With every digit lost, the radius overstates the bits that are missing.
        missing = _bits_between(_spread(narrow), noise)
        precision += guard + min(max(missing, precision // 4), 8 * precision)
    raise NotProved(
        f"the terms cannot be enclosed narrowly enough, even with {precision} bits; "
        "ask for a larger eps"
    )


class _Sums:
    """Enclosures of a series and of its derivatives at one point."""

    def __init__(self, sequence: PRecursiveSequence, covers: Sequence[Cover], point: Value) -> None:
        self.sequence, self.covers, self.point = sequence, covers, point
        head = sequence.head(64) + [point.ball(64)]
        self.is_real = sequence.recurrence.field.is_real and all(b.imag().is_zero() for b in head)

    def widened(self, ball: ComplexBall, error: RealBall) -> ComplexBall:
        """Add an error of modulus at most ``error``, which is real if the series is."""
        ring = ball.parent()
        margin = RealBallField(ring.precision()).zero().add_error(error)
        return ring(ball.real() + margin) if self.is_real else ball + ring(margin, margin)

    def _at(self, centre: Value, derivative: int, error: RealBall) -> ComplexBall:
        """Enclose a derivative at a narrow point, within ``error`` beyond the initial values."""
        tails = Tails(self.covers, centre, derivative)
        goal = error * 63 / (64 if self.is_real else 128)
        count = tails.order(goal)
        short = telescope(self.sequence, tails, centre, 0, goal) if count > _FEW_TERMS else None
        if short and short.first < count:
            total = finite_sum(self.sequence, tails, centre, short.first, error / 128, short)
            return self.widened(total, short.remainder)
        total = finite_sum(self.sequence, tails, centre, count, error / 128)
        # The search stops refining at its goal, so its goal can be the better bound.
        return self.widened(total, tails.bound(count).min(goal))

    def enclosure(self, derivative: int, error: RealBall) -> ComplexBall:
        """Enclose a derivative, with a radius of ``error`` beyond what wide inputs force.

        Across a ball, Taylor's formula keeps the cancellation between the terms (Lemma "Balls").
        """
        if self.point.is_refinable:
            return self._at(self.point, derivative, error)
        x, y, dx, dy = exact_centre(self.point)
        centre, width = gaussian(x, y), upper(BALLS(dx**2 + dy**2).sqrt())
        if width.is_zero():
            return self._at(centre, derivative, error)
        change, share, best = BALLS.zero(), error / 4, None
        for m in range(1, _MOST_DERIVATIVES + 1):
            scale = width**m / ZZ(m).factorial()
            rest = scale * Tails(self.covers, self.point, derivative + m).bound(0)
            if best is not None and not change + rest < best:
                break
            best = upper(change + rest)
            if rest <= error / 4 or rest <= change / 16:
                break
            share /= 2
            change += scale * BALLS(self._at(centre, derivative + m, share / scale).above_abs())
        return self.widened(self._at(centre, derivative, error / 4), best)


def sum_series(
    sequence: PRecursiveSequence, proof: SeriesProof, z: Value, eps: Value, derivative: int
) -> Ball:
    """Enclose a derivative of the series at z, in a ball of radius at most eps.

    The ball is real when the equation, the initial values and the point are.
    """
    tolerance = read_tolerance(eps) * 1023 / 1024
    disk = Tails(proof.covers, z, derivative).disk
    if disk.on_circle and not z.is_refinable and not z.ball(64 + disk.closeness).is_exact():
        raise InputError(f"the ball {z!r} touches the circle of convergence; give an exact point")
    sums = _Sums(sequence, proof.covers, z)
    error = tolerance if sequence.is_refinable and z.is_refinable else tolerance / 2
    for _ in range(_MOST_ATTEMPTS):
        result = sums.enclosure(derivative, error)
        spread = _spread(result)
        if spread <= tolerance:
            return result.real() if sums.is_real else result
        if spread > tolerance + error:
            break
        error /= 8
    causes = ["the initial values"] * (not sequence.is_refinable) + ["the point"] * (
        not z.is_refinable
    )
    raise InputError(
        f"the balls given for {' and '.join(causes)} are too wide for this eps: they leave a "
        f"radius of about {spread.mid().n(digits=2)} in the sum; give narrower balls or exact "
        "values, or ask for a larger eps"
    )
