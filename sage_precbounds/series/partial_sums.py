"""The sum of a series at an irregular singular point: the limit of its partial sums.

See Lemma "Partial sums" of docs/proofs/series.rst.
"""

from __future__ import annotations

from functools import lru_cache

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, PolynomialRing
from ..continuation.arithmetic import complexes
from ..continuation.origin import Series
from ..continuation.setbacks import NoLimit
from ..continuation.vertex import Vertex
from ..equations.initial import last_singular_index
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..errors import NotProved
from ..expansions.engine import expand
from ..numbers.fields import common_field
from ..numbers.polynomials import falling, over_larger_field
from ..numbers.values import Constant, Value
from ..upper.shapes.envelope import Envelope
from .disk import Disk
from .terms import Terms


class _PartialSum(Constant):
    """A derivative of the terms of index below ``stop``, at a point."""

    def __init__(self, series: Series, z: Vertex, derivative: int, stop: int) -> None:
        self._series, self._z, self._derivative, self._stop = series, z, derivative, stop
        self.is_refinable = series.sequence.is_refinable
        self._balls = lru_cache(maxsize=8)(self._enclose)

    def _enclose(self, precision: int) -> ComplexBall:
        j = self._derivative
        weights, jets = self._series.finite_jets(self._z, range(self._stop), j + 1, precision + 64)
        return sum(w * jets[j, k] for k, w in enumerate(weights)) * ZZ(j).factorial()

    def ball(self, precision: int) -> ComplexBall:
        return ComplexBallField(precision)(self._balls(precision))


def partial_sums(series: Series, z: Vertex, derivative: int) -> ExplicitSequence:
    """Return the sums of the terms of index below n, for late n, at a nonzero algebraic point."""
    sequence, own = series.sequence, series.sequence.recurrence.field
    field, (point, generator) = common_field(
        [z.value.exact, 1 if own.is_rational else own.generator]
    )
    ring, order = PolynomialRing(field.ring, "n"), sequence.recurrence.order
    n, terms = ring.gen(), []
    for k, p in enumerate(sequence.recurrence.coefficients):
        moved = ring(p.list()) if own.is_rational else over_larger_field(p, ring, generator)
        others = ring.prod(falling(n + i, derivative) for i in range(order + 1) if i != k)
        terms.append(moved * others / point**k)
    differences = [a - b for a, b in zip([0, *terms], [*terms, 0], strict=True)]
    recurrence = Recurrence.over(field, differences).reduced()
    first = last_singular_index(recurrence, max(sequence.anchor, derivative)) + 1
    constants = tuple(_PartialSum(series, z, derivative, first + i) for i in range(order + 1))
    columns = tuple(
        tuple(field.ring(int(i == j)) for i in range(order + 1)) for j in range(-1, order + 1)
    )
    return ExplicitSequence(recurrence, field, first, first, constants, columns, sequence.names)


def _vanishes(error: Envelope) -> bool:
    """Whether an envelope is proved to tend to 0."""
    if not error.constant or error.stop is not None or error.kappa < 0:
        return True
    disk = Disk(error, Value(QQ(1)))
    return Terms(error, disk, 0).tend_to_zero if disk.on_circle else not disk.is_outside


def limit(sums: ExplicitSequence, bits: int) -> ComplexBall:
    """Enclose the limit of some partial sums, or prove that they have none."""
    statement, total, lasting = expand(sums, 1, bits), complexes(bits).zero(), []
    for part in statement.parts:
        scale = part.scale
        is_plain = scale.root == 1 and not (scale.kappa or scale.stretched or scale.exponent)
        if is_plain and not part.series[0][1]:
            total += part.constant
        elif scale.growth() >= 0 and not part.constant.is_zero():
            lasting.append(part)
    is_complete = all(map(_vanishes, statement.errors))
    if is_complete and any(part.constant.is_nonzero() for part in lasting):
        raise NoLimit("the partial sums have no limit")
    if lasting or not is_complete:
        raise NotProved("the expansion of the partial sums does not show whether they converge")
    return total
