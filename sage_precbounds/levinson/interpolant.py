"""Approximate solutions base^t * p(t), for a polynomial p = sum(a[i] * binomial(t, i)).

See Lemma "Newton series" in docs/proofs/late.rst.
"""

from __future__ import annotations

from math import comb
from operator import mul

from .._sage import ZZ, ComplexBall, Polynomial, RealBall, matrix
from ..errors import NotProved


class Interpolants:
    """``count`` approximate solutions of ``sum(coefficients[k](t) * u(t + k)) = 0``, near t = 0.

    ``basis`` lists the a[i] of each, up to ``degree``. They are exact numbers that no proof trusts.
    """

    def __init__(
        self, coefficients: list[Polynomial], base: ComplexBall, count: int, degree: int
    ) -> None:
        self.base, self.degree = base, degree
        self._order = len(coefficients) - 1
        self._lower = max(int(q.degree()) for q in coefficients)
        diagonals, ring = self._diagonals(coefficients), base.parent()
        powers = range(max(0, *(q.degree() for q in diagonals)) + 1)
        points = matrix(ZZ, [[i**e for e in powers] for i in range(degree + self._lower + 1)])
        values = (
            matrix(ring, points) * matrix(ring, [[q[e] for q in diagonals] for e in powers])
        ).list()
        #: The recurrence turns a[i] into the products of row i by a[i - lower], a[i - lower + 1]...
        self._rows = [values[i : i + len(diagonals)] for i in range(0, len(values), len(diagonals))]
        self.basis = self._solve(count)

    def _diagonals(self, coefficients: list[Polynomial]) -> list[Polynomial]:
        ring = coefficients[0].parent()
        t, scaled = ring.gen(), [q * self.base**k for k, q in enumerate(coefficients)]
        diagonals = [ring.zero()] * (self._lower + self._order + 1)
        for j in range(self._order + 1):
            difference = ring.sum(q * comb(k, j) for k, q in enumerate(scaled) if k >= j)
            binomial = ring.one()
            for e in range(self._lower + 1):
                diagonals[self._lower + j - e] += binomial * difference
                difference = (difference - difference(t - 1)).truncate(self._lower - e)
                binomial *= (t - e) * ~ring.base_ring()(e + 1)
        return diagonals

    def _solve(self, count: int) -> list[list[ComplexBall]]:
        """Cancel all the rows but the last few, by elimination from the highest degree down."""
        width, complexes = self._lower + count, self.base.parent()
        # a[i] is the product of rules[i] by the ``width`` coefficients before it.
        rules: dict[int, list[ComplexBall]] = {}
        for i in range(self.degree - count, -1, -1):
            row = self._rows[i][: self.degree - i + self._lower + 1]
            while len(row) > width + 1:
                factor = row.pop()
                rule = rules[i - self._lower + len(row)]
                row[-width:] = [a + factor * b for a, b in zip(row[-width:], rule, strict=True)]
            pivot = -~row.pop().squash()
            if not pivot.is_nonzero():
                raise NotProved("no polynomial follows the terms")
            rules[i + count] = [(entry * pivot).squash() for entry in row]
        basis = []
        for j in range(count):
            series = [complexes(int(i == self._lower + j)) for i in range(width)]
            for i in range(count, self.degree + 1):
                series.append(sum(map(mul, rules[i], series[-width:]), complexes.zero()).squash())
            basis.append(series[self._lower :])
        return basis

    def window(self, series: list[ComplexBall], table: list[ComplexBall]) -> list[ComplexBall]:
        """Enclose base^k * p(t + k) for k < order, from a ``table`` of binomial(t, i)."""
        zero = self.base.parent().zero()
        differences = [sum(map(mul, series[j:], table), zero) for j in range(self._order)]
        values = []
        for k in range(self._order):
            values.append(differences[0] * self.base**k)
            differences = [a + b for a, b in zip(differences, differences[1:], strict=False)]
        return values

    def residual(self, series: list[ComplexBall], peaks: list[RealBall]) -> RealBall:
        """Bound what the recurrence makes of base^t * p(t), over base^t.

        ``peaks[i]`` bounds |binomial(t, i)|, for each row i.
        """
        zero, size = self.base.parent().zero(), self._lower + self._order + 1
        padded = [zero] * self._lower + series
        return sum(
            sum(map(mul, row, padded[i : i + size]), zero).above_abs() * peaks[i]
            for i, row in enumerate(self._rows)
        )
