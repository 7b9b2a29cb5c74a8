"""How a hypergeometric solution can pass the singular indices (Lemma "Local types")."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from .._sage import Polynomial
from .terms import trace

#: The solutions are not followed across more singular indices than this.
_WIDEST = 200


@dataclass(frozen=True)
class ShiftClass:
    """The roots of ``factor(n - h)``, for integers h, among the singular indices.

    ``zeros[h]`` is their multiplicity in p_0(n), and ``poles[h]`` that in p_s(n - s + 1). The
    *growth* of a hypergeometric term is the number of zeros, less that of poles, that its ratio
    has at the shifts of one root. For a solution it lies between ``least`` and ``most``.
    """

    factor: Polynomial
    zeros: Counter[int]
    poles: Counter[int]
    least: int
    most: int

    @property
    def growths(self) -> range:
        """The growths that are possible."""
        return range(self.least, self.most + 1)

    def gammas(self, growth: int) -> list[tuple[Polynomial, int]]:
        """Return the factors of the ratio of the term that divides all solutions of a growth."""
        n, found, valuation = self.factor.parent().gen(), [], 0
        forward, backward = 0, growth - self.zeros.total()
        for h in sorted({*self.zeros, *self.poles}):
            forward, backward = forward - self.poles[h], backward + self.zeros[h]
            if step := max(forward, backward) - valuation:
                found.append((self.factor(n - h), step))
                valuation += step
        return found

    def narrowed(self, operator: Sequence[Polynomial]) -> ShiftClass:
        """Follow all the solutions across the class, forward and backward (Lemma "Growths")."""
        shifts, order = sorted({*self.zeros, *self.poles}), len(operator) - 1
        if self.least == self.most or shifts[-1] - shifts[0] > _WIDEST:
            return self
        n, count = self.factor.parent().gen(), self.zeros.total() + self.poles.total()
        steps = range(shifts[0] - order + 1, shifts[-1] + 1)
        forward = _valuation([[p(n + h) for p in operator] for h in steps], self.factor, count)
        backward = [[p(n + h) for p in reversed(operator)] for h in reversed(steps)]
        most = self.most - _valuation(backward, self.factor, count)
        return replace(self, least=self.least + forward, most=most)

    def split(self, move: Callable[[Polynomial], Polynomial]) -> list[ShiftClass]:
        """Return the classes into which it falls over a larger field."""
        return [replace(self, factor=q.monic()) for q, _ in move(self.factor).factor()]


def _valuation(steps: list[list[Polynomial]], factor: Polynomial, most: int) -> int:
    """Return how often ``factor``, up to ``most`` times, divides a product of companion matrices.

    Each step lists the coefficients of the recurrence; its matrix is multiplied by the last one.
    """
    modulus, order, ring = factor**most, len(steps[0]) - 1, factor.parent()
    rows = [[ring(int(i == j)) for j in range(order)] for i in range(order)]
    for step in steps:
        *others, last = (p % modulus for p in step)
        new = [-sum(p * row[j] for p, row in zip(others, rows, strict=True)) for j in range(order)]
        rows = [[last * entry % modulus for entry in row] for row in rows[1:]]
        rows.append([entry % modulus for entry in new])
    return min((int(e.valuation(factor)) for row in rows for e in row if e), default=most)


def shift_classes(operator: Sequence[Polynomial]) -> list[ShiftClass]:
    """Group the roots of the two end coefficients by their differences."""
    n, order = operator[0].parent().gen(), len(operator) - 1
    size = n.base_ring().degree()
    found: dict[Polynomial, tuple[Counter[int], Counter[int]]] = {}
    for side, end in enumerate((operator[0], operator[-1](n - order + 1))):
        for factor, count in end.factor() if end.degree() else ():
            q, degree = factor.monic(), factor.degree()
            h = -int((trace(q[degree - 1]) / (degree * size)).floor())
            found.setdefault(q(n + h), (Counter(), Counter()))[side][h] += int(count)
    classes = [ShiftClass(q, z, p, -p.total(), z.total()) for q, (z, p) in found.items()]
    if order > 1:
        return classes
    return [replace(c, least=c.least + c.most, most=c.least + c.most) for c in classes]
