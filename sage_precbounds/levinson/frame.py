"""The Casorati matrix of the truncated solutions, and the bounds that follow from it."""

from __future__ import annotations

from functools import reduce
from operator import add

from .._sage import ComplexBall, RealBall, matrix, vector
from ..errors import NotProved
from ..formal.series import Coefficients
from .basis import Member
from .shifts import Shifts
from .taylor import Model


class Frame:
    """Coordinates d(n) in which the truncated members carry the terms, for n >= N.

    ``rows[k][j]`` is member j at n + k, over its own leading factor at n. Each bound is
    relative to the coefficient of the recurrence at the right end of the edge.
    """

    def __init__(self, shifts: Shifts, solved: dict[Member, Coefficients]) -> None:
        self.shifts = shifts
        self.basis = shifts.basis
        self.domain = shifts.domain
        self.solved = solved
        members = self.basis.members
        self.size = len(members)
        self.rows = [[shifts.shifted(m, solved[m], k) for m in members] for k in shifts.range]
        self._end = shifts.coefficients[self.basis.ranking.circle.edge.right]
        #: The residual of member j is at most ``residuals[j] * (N/n)^(terms/ramification)``.
        self.residuals = [self._residual(j) for j in range(self.size)]
        #: A unit defect moves d_j by at most ``responses[j] * (n/N)^loss``.
        self.responses, self._last_column = self._eliminate()

    def _residual(self, j: int) -> RealBall:
        """Bound the recurrence applied to member j (Lemma "Coefficients")."""
        member, basis, domain = self.basis.members[j], self.basis, self.domain
        family = member.family
        valuation = self.shifts.lengths[family] + basis.steps(family.depth) - member.level
        image = reduce(add, (q * self.rows[k][j] for k, q in self.shifts.coefficients.items()))
        size = domain.supremum(image.over_power(valuation).polynomial)
        return size * domain.edge.real() ** valuation / domain.infimum(self._end.polynomial)

    def _eliminate(self) -> tuple[list[RealBall], list[Model]]:
        """Factor the rows as L U (Lemma "Elimination").

        Return bounds on the last column of the inverse of U, and the last column of L.
        """
        basis, domain, size = self.basis, self.domain, self.size
        order = basis.steps(basis.loss + 4)
        # At step k, this is what is left of the rows and columns from k on. Each column j
        # has been divided by x^valuations[k][j].
        block = [[entry.lowered(order) for entry in row] for row in self.rows]
        upper, lower = [], []
        for k in range(size):
            top, *others = block
            inverse, gained = top[0].inverse(), basis.separations[k][k + 1 :]
            upper.append(top)
            lower.append([self.shifts.one, *(row[0] * inverse for row in others)])
            block = [
                [
                    (entry - multiplier * above).over_power(power)
                    for entry, above, power in zip(row[1:], top[1:], gained, strict=True)
                ]
                for row, multiplier in zip(others, lower[k][1:], strict=True)
            ]
        responses: list[RealBall] = []
        for k in reversed(range(size)):
            scales = [domain.edge.real() ** power for power in basis.valuations[k][k:]]
            known = sum(
                domain.supremum(entry.polynomial) * scale * response
                for entry, scale, response in zip(upper[k][1:], scales[1:], responses, strict=True)
            )
            pivot = domain.infimum(upper[k][0].polynomial) * scales[0]
            responses.insert(0, (known if responses else 1) / pivot)
        return responses, lower[-1]

    def complement(self) -> list[ComplexBall]:
        """Enclose, over all n >= N, the coefficients of the recurrence of the defect.

        See Lemma "Defect".
        """
        domain, size = self.domain, self.size
        rest = self.shifts.range[-1] - size
        if rest == 0:
            return [domain.complexes.one()]
        order = 6 * self.basis.ramification
        inverse = self._end.lowered(order).inverse()
        relative = {k: (q.lowered(order) * inverse) for k, q in self.shifts.coefficients.items()}
        # x(n + m + 1) = x(n) * shrink for some point of this ball, whenever m <= rest.
        shrink = domain.complexes.one().union(domain.point(domain.first + rest + 1) / domain.edge)
        later = [
            domain.ring([c * shrink**i for i, c in enumerate(entry.polynomial.list())])
            for entry in self._last_column
        ]
        return [
            domain.values(
                sum(
                    q.polynomial * later[k - size - m] for k, q in relative.items() if k >= m + size
                )
            )
            for m in range(rest + 1)
        ]

    def logarithm_matrix(self) -> list[list[ComplexBall]]:
        """Return the nilpotent matrix J of the derivative with respect to log n, scaled at N."""
        members, edge, zero = self.basis.members, self.domain.edge, self.domain.complexes.zero()

        def entry(i: int, j: int) -> ComplexBall:
            low, high = members[i], members[j]
            if i >= j or low.family is not high.family:
                return zero
            return self.solved[high][low.logs + 1][low.level] * edge ** (low.level - high.level)

        return [[entry(i, j) for j in range(self.size)] for i in range(self.size)]

    def coordinates(
        self, n: int, terms: list[ComplexBall]
    ) -> tuple[list[ComplexBall], ComplexBall | None]:
        """Return d(n) and, if ``terms`` go far enough, the defect at n.

        ``terms`` are the normalised terms from index n >= N on.
        """
        domain, size = self.domain, self.size
        point = domain.point(n)
        values = [[entry.polynomial(point) for entry in row] for row in self.rows[: size + 1]]
        coordinates = _solve(values[:size], terms[:size])
        if len(terms) <= size:
            return coordinates, None
        carried = sum(a * b for a, b in zip(values[size], coordinates, strict=True))
        return coordinates, terms[size] - carried


def _solve(rows: list[list[ComplexBall]], right: list[ComplexBall]) -> list[ComplexBall]:
    """Solve a system that may be nearly singular, after multiplying it by a guessed inverse."""
    ring = rows[0][0].parent()
    if len(rows) == 1 and rows[0][0].is_nonzero():
        return [right[0] / rows[0][0]]
    given = matrix(ring, rows)
    try:
        guess = (~given.apply_map(ComplexBall.squash)).apply_map(ComplexBall.squash)
        return (~(guess * given) * (guess * vector(ring, right))).list()
    except (ZeroDivisionError, ValueError):
        raise NotProved("the Casorati matrix may be singular") from None
