"""Slow tails on the circle of convergence, as a few terms plus a far smaller remainder.

See Lemma "Telescoping" of docs/proofs/series.rst.
"""

from __future__ import annotations

from dataclasses import dataclass
from operator import mul
from typing import Any

from .._sage import ZZ, ComplexBall, PolynomialRing, RealBall
from ..equations.sequence import PRecursiveSequence
from ..equations.unrolling import Ball
from ..numbers.balls import BALLS, upper
from ..numbers.fields import Exact
from ..numbers.polynomials import falling
from ..numbers.values import Value
from .points import ExactPoint, exact_point
from .tails import Tails

#: The numbers of poles of the multiplier, and the indices of the tail, that are tried in turn.
_DEPTHS, _INDICES = (8, 32, 96, 256), (256, 2048, 16384)
#: The most that the poles, times the order of the recurrence and the degree of the field, come to.
_MOST_WORK = 512


@dataclass(frozen=True, eq=False)
class Telescoped:
    """The tail from ``first`` is within ``remainder`` of z^(first-j) sum(form[i] u(first+i))."""

    point: ExactPoint
    derivative: int
    first: int
    form: list[Exact]
    remainder: RealBall

    def parts(
        self, sequence: PRecursiveSequence, precision: int
    ) -> list[tuple[Ball | int, ComplexBall]]:
        """Enclose that sum, as :func:`~sage_precbounds.series.partial_sums.partial_sums` does."""
        field = self.point.field
        power = field.ball(self.point.z, precision) ** (self.first - self.derivative)
        form = [power * field.ball(entry, precision) for entry in self.form]
        return [
            (weight, sum(map(mul, form, terms[self.first - sequence.offset :])))
            for weight, terms in sequence.strands(self.first + len(form), precision)
        ]


def _multiplier(point: ExactPoint, derivative: int, depth: int) -> tuple[Any, Any]:
    """Return the polynomials F and N of the lemma, for K = ``depth``."""
    ring = PolynomialRing(point.field.ring, "n")
    k, order = ring.gen(), len(point.coefficients) - 1
    factors = [
        ring(p)(k - i) * falling(k - i, order - i) * falling(k + depth, i) / point.z**i
        for i, p in enumerate(point.coefficients)
    ]
    top = depth + derivative + 1 - max(int(p.degree()) for p in point.coefficients)
    images = []
    for _ in range(top + 1):
        images.append(sum(factors))
        factors = [factor * (k - i) for i, factor in enumerate(factors)]
    multiplier, rest = ring.zero(), falling(k, derivative) * falling(k + depth, depth + order)
    for power, image in reversed(list(enumerate(images))):
        if image and image.degree() == rest.degree():
            ratio = rest.leading_coefficient() / image.leading_coefficient()
            multiplier, rest = multiplier + ratio * k**power, rest - ratio * image
    return multiplier, rest


def _form(point: ExactPoint, derivative: int, multiplier: Any, depth: int, first: int) -> list[Any]:
    """Return the weights of the terms from ``first`` on that do not telescope."""
    form = []
    for shift in range(len(point.coefficients) - 1):
        weight = falling(ZZ(first + shift), derivative) * point.z**shift
        for i, polynomial in enumerate(point.coefficients[: shift + 1]):
            n = ZZ(first + shift - i)
            weight -= (
                multiplier(n) / falling(n + depth, depth) * polynomial(n) * point.z ** (shift - i)
            )
        form.append(weight)
    return form


def telescope(
    sequence: PRecursiveSequence, tails: Tails, z: Value, least: int, error: RealBall
) -> Telescoped | None:
    """Telescope a tail on the circle from some index past ``least``, to within ``error``."""
    point = exact_point(sequence.recurrence, z) if tails.disk.on_circle else None
    if point is None:
        return None
    j, order = tails.derivative, sequence.recurrence.order
    for depth in _DEPTHS:
        if depth > _DEPTHS[0] and depth * order * point.field.ring.degree() > _MOST_WORK:
            break
        multiplier, rest = _multiplier(point, j, depth)
        degree = j + depth + order
        if rest.degree() > degree:
            continue
        sizes = [BALLS(point.field.ball(entry, 64).abs()) for entry in rest.list()]
        for first in sorted({max(least, sequence.head_stop + j + far) for far in _INDICES}):
            k = BALLS(first + order)
            size = sum((size * k**power for power, size in enumerate(sizes)), BALLS.zero())
            remainder = upper(size / (k - max(order, j)) ** degree * tails.bound(first + order))
            if remainder <= error:
                form = _form(point, j, multiplier, depth, first)
                return Telescoped(point, j, first, form, remainder)
    return None
