"""Enclosures of the first terms of a series, added up at a point."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from math import isqrt
from operator import mul
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, Integer, PolynomialRing
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence, PRecursiveSequence
from ..equations.splitting import Product, Steps, integral_coefficients, split
from ..equations.unrolling import Ball
from ..limits import check_limit
from ..numbers.fields import Field
from ..numbers.polynomials import falling
from ..numbers.values import Value
from ..progress import report
from .points import exact_point, is_rational

#: Up to this precision, a ball for an irrational point is as quick as its number field.
_FIELD_BITS = 2048
#: How much slower a step is when it is not over the integers.
_IRRATIONAL_COST = 16
#: The most powers of a ball that are kept, for rectangular splitting.
_MOST_POWERS = 256
_INTEGRAL = PolynomialRing(ZZ, "n")


def check_work(sequence: PRecursiveSequence, point: Value, count: int) -> None:
    """Refuse a sum of too many terms. A term that is slow to add counts as several."""
    check_limit("terms", count, "the number of terms needed at this point for this eps")
    recurrence = sequence.recurrence
    cost = max(recurrence.order, 1) * max(recurrence.degree // 4, 1)
    if not (is_rational(point) and recurrence.field.is_rational):
        cost *= _IRRATIONAL_COST
    what = (
        f"the work for {count} terms, each of which counts as {cost} with this equation and point,"
    )
    check_limit("terms", (count - sequence.head_stop) * cost, what)


def _over_one_field(
    recurrence: Recurrence, point: Value, precision: int
) -> tuple[Field, list[Any], Any, Any]:
    """Return a field, the coefficients over it, and y and an integer d with ``point = y/d``.

    y is a ball unless the point is exact and short, so that exact products stay small.
    """
    field, coefficients = recurrence.field, integral_coefficients(recurrence)
    z: Any = None
    if is_rational(point) or precision > _FIELD_BITS:
        field, coefficients, z = exact_point(recurrence, point) or (field, coefficients, None)
    if z is None or _bits(z) > 64 + precision // 16:
        return field, coefficients, point.ball(precision), ZZ.one()
    denominator = z.denominator()
    numerator = ZZ(z * denominator) if z in QQ else z * denominator
    return field, coefficients, None if numerator == 1 else numerator, denominator


def _bits(number: Any) -> int:
    """Estimate the size of an integer, a rational or an element of a number field."""
    return max(int(QQ(part).height().nbits()) for part in number.list()) if number else 1


def _linear_form(
    recurrence: Recurrence, point: Value, derivative: int, indices: range, precision: int
) -> list[ComplexBall]:
    """Enclose the c(i) with sum(k(k-1)...(k-j+1) u(k) z^(k-a)) = sum(c(i) u(a+i)), k in a..b.

    Products are exact until they are longer than the precision, and balls from there on.
    """
    ring = ComplexBallField(precision)
    field, coefficients, numerator, denominator = _over_one_field(recurrence, point, precision)
    weight = falling(_INTEGRAL.gen(), derivative)
    steps = Steps(coefficients, weight, numerator, denominator, len(indices))

    def ball(number: Any) -> ComplexBall:
        is_plain = isinstance(number, Integer | ComplexBall)
        return ring(number) if is_plain else field.ball(number, precision)

    step_bits = max(_bits(p(indices.stop)) for p in coefficients) + _bits(denominator)
    length, multiply = precision // step_bits, steps.product
    if isinstance(numerator, ComplexBall):
        length, multiply = min(isqrt(len(indices)), _MOST_POWERS), steps.rectangle
    span = steps.span * max(length // steps.span, 1)

    def leaf(first: int, stop: int) -> Product:
        if (first - indices.start) // span % max(len(indices) // span // 20, 8) == 7:
            report(f"summing {len(indices)} terms with {precision} bits: at term {first}")
        return multiply(first, stop).map(ball)

    base = None if numerator is None else ball(numerator)
    power = cache(lambda length: None if base is None else base**length)
    product = split(leaf, power, span, indices.start, indices.stop)
    return [entry / product.scale for entry in product.sums]


def weighted_powers(z: Ball, derivative: int, indices: range) -> Iterator[Ball]:
    """Yield k(k-1)...(k-j+1) z^(k-j) for indices k >= j, going up or down.

    A running product would widen complex balls exponentially, so it starts afresh often.
    """
    block = 32
    small = [z**i for i in range(min(block, max(indices.start, indices.stop) + 1))]
    large = lru_cache(maxsize=1)(lambda count: z ** (block * count))
    for k in indices:
        count, rest = divmod(k - derivative, block)
        yield large(count) * small[rest] * falling(k, derivative)


def partial_sums(
    sequence: PRecursiveSequence, point: Value, derivative: int, count: int, precision: int
) -> list[tuple[Ball | int, ComplexBall]]:
    """Enclose the j-th derivative of the terms of index below ``count``, at a point.

    The sum is that of the products of the pairs returned: a weight, which is as wide as the
    initial values, and a sum that narrows as the precision grows.
    """
    order, offset = sequence.recurrence.order, sequence.offset
    z = point.ball(precision)
    # A slowest solution is enclosed backward; run forward, it would lose all its digits.
    is_split = isinstance(sequence, ExplicitSequence) and not sequence.ends_in_zeros
    middle = min(max(sequence.anchor, 0), count) if is_split else count
    if z.contains_zero():
        middle = count
    form: list[ComplexBall] = []
    if middle < count:
        form = _linear_form(sequence.recurrence, point, derivative, range(middle, count), precision)
        form = [entry * z ** (middle - derivative) for entry in form]
    indices = range(max(offset, derivative), middle)
    powers = list(weighted_powers(z, derivative, indices))
    sums = []
    for weight, terms in sequence.strands(max(middle + order * bool(form), offset), precision):
        early = map(mul, powers, terms[indices.start - offset :])
        late = map(mul, form, terms[middle - offset :])
        sums.append((weight, sum(late, sum(early, z.parent().zero()))))
    return sums
