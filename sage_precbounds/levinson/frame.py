"""The Casorati matrix of the truncated solutions, and the bounds that follow from it."""

from __future__ import annotations

from functools import cached_property, reduce
from operator import add, sub

from .._sage import ComplexBall, Polynomial, RealBall, matrix, vector
from ..errors import NotProved
from ..formal.families import Family
from .gauge import CutSeries
from .shifts import Shifts
from .taylor import TaylorModel


class Frame:
    """Coordinates c(n) in which the truncated members carry the terms, for n >= N.

    ``rows[k][j]`` is member j at n + k, over its own leading factor at n. Each bound is
    relative to the coefficient of the recurrence at the right end of the edge.
    """

    def __init__(self, shifts: Shifts, series: CutSeries) -> None:
        self.shifts = shifts
        self.basis = shifts.basis
        self.domain = shifts.domain
        self.series = series
        members = self.basis.members
        self.size = len(members)
        ratios = shifts.ratios | {f: shifts.gauged(f, gauge) for f, gauge in series.gauges.items()}
        self.rows = [
            [shifts.shifted(m, series.reduced[m], k, ratios[m.family][k]) for m in members]
            for k in shifts.range
        ]
        spare = shifts.terms - self.basis.steps(self.basis.loss + 4)
        #: The order of the models of the pivots.
        self._order = min(max(spare, self.basis.steps(4)), self.basis.steps(10))
        self._end = shifts.coefficients[self.basis.ranking.circle.edge.right]
        #: The residual of member j is at most ``residuals[j] * (N/n)^(terms/ramification)``.
        self.residuals = [self._residual(j) for j in range(self.size)]
        differences, operator = self._differences()
        upper, column = self._eliminate(differences)
        #: A unit defect moves c_j by at most ``responses[j] * (n/N)^loss``.
        self.responses = self._back_substitute(upper)
        #: The beta_i of the proof, from i = size - 1 on.
        self._last_column = _undo(operator, column)

    def gauge_of(self, family: Family) -> Polynomial:
        """Return the gauge of a family, which is 0 unless the parameters are large."""
        return self.series.gauges.get(family, self.domain.ring.zero())

    def _residual(self, j: int) -> RealBall:
        """Bound the recurrence applied to member j (Lemma "Coefficients")."""
        member, basis, domain = self.basis.members[j], self.basis, self.domain
        family = member.family
        valuation = self.shifts.lengths[family] + basis.steps(family.depth) - member.level
        image = reduce(add, (q * self.rows[k][j] for k, q in self.shifts.coefficients.items()))
        size = domain.supremum(image.over_power(valuation).polynomial)
        return size * domain.edge.real() ** valuation / domain.infimum(self._end.polynomial)

    def _differences(self) -> tuple[list[list[TaylorModel]], list[ComplexBall]]:
        """Combine each row with those before it, so that the members of one root cancel.

        Shortening the models afterwards then loses little (Lemma "Differences"). Also return the
        coefficients of the operator that gave the last rows.
        """
        rows, operator = list(self.rows), self.domain.ring.one()
        for k, member in enumerate(self.basis.members[:-1] if self.basis.loss else [], 1):
            root = self.shifts.ratios[member.family][1].polynomial[0].squash()
            rows[k:] = [
                [entry - above.scaled(root) for entry, above in zip(row, earlier, strict=True)]
                for row, earlier in zip(rows[k:], rows[k - 1 :], strict=False)
            ]
            operator *= self.domain.ring([-root, 1])
        return rows, operator.list()

    def _eliminate(
        self, rows: list[list[TaylorModel]]
    ) -> tuple[list[list[TaylorModel]], list[TaylorModel]]:
        """Factor the rows as L U (Lemma "Elimination"). Return U, and the last column of L.

        Both start at the diagonal, and entry (k, j) of U is divided by x^valuations[k][j].
        """
        order = self.basis.steps(self.basis.loss) + self._order
        # At step k, this is what is left of the rows and columns from k on.
        block = [[entry.lowered(order) for entry in row] for row in rows]
        upper, lower = [], []
        for k in range(self.size):
            top, *others = block
            inverse, gained = top[0].inverse(), self.basis.separations[k][k + 1 :]
            upper.append(top)
            lower.append([row[0] * inverse for row in others])
            block = [
                [
                    (entry - multiplier * above).over_power(power)
                    for entry, above, power in zip(row[1:], top[1:], gained, strict=True)
                ]
                for row, multiplier in zip(others, lower[k], strict=True)
            ]
        return upper, [self.shifts.one, *lower[-1]]

    def _back_substitute(self, upper: list[list[TaylorModel]]) -> list[RealBall]:
        """Return Z, which bounds the last column of the inverse of U."""
        domain = self.domain
        responses: list[RealBall] = []
        for k in reversed(range(self.size)):
            scales = [domain.edge.real() ** power for power in self.basis.valuations[k][k:]]
            known = sum(
                domain.supremum(entry.polynomial) * scale * response
                for entry, scale, response in zip(upper[k][1:], scales[1:], responses, strict=True)
            )
            pivot = domain.infimum(upper[k][0].polynomial) * scales[0]
            responses.insert(0, (known if responses else 1) / pivot)
        return responses

    def complement(self, is_fine: bool = False) -> list[Polynomial]:
        """Return polynomials that enclose the coefficients of the recurrence of the defect at x.

        See Lemma "Defect". Their radii are O(1/n^2), or far less with ``is_fine``.
        """
        domain, size = self.domain, self.size
        rest = self.shifts.range[-1] - size
        if rest == 0:
            return [domain.ring.one()]
        order = self._order + self.basis.steps(2)
        column = self._last_column
        if self.basis.omitted:
            order = self.basis.ramification + 12
            column = [beta.lowered(order) for beta in column]
        inverse = self._end.lowered(order).inverse()
        relative = {k: (q.lowered(order) * inverse) for k, q in self.shifts.coefficients.items()}
        if is_fine:
            later = [
                [beta.shifted(m + 1).polynomial for beta in column[: rest - m + 1]]
                for m in range(rest + 1)
            ]
        else:
            # x(n + m + 1) = x(n) * shrink for some point of this ball, whenever m <= rest.
            shrink = domain.shrinking(rest + 1)
            rough = [
                domain.ring([c * shrink**i for i, c in enumerate(beta.polynomial.list())])
                for beta in column
            ]
            later = [rough] * (rest + 1)
        return [
            sum(q.polynomial * betas[k - size - m] for k, q in relative.items() if k >= m + size)
            for m, betas in enumerate(later)
        ]

    @cached_property
    def fine_complement(self) -> list[Polynomial]:
        """The :meth:`complement` with the smaller radii."""
        return self.complement(True)

    def logarithm_matrix(self) -> list[list[ComplexBall]]:
        """Return the nilpotent matrix J of the derivative with respect to log n, scaled at N."""
        members, edge, zero = self.basis.members, self.domain.edge, self.domain.complexes.zero()

        def entry(i: int, j: int) -> ComplexBall:
            low, high = members[i], members[j]
            if i >= j or low.family is not high.family:
                return zero
            coefficient = self.series.solved[high][low.logs + 1][low.level]
            return coefficient * edge ** (low.level - high.level)

        return [[entry(i, j) for j in range(self.size)] for i in range(self.size)]

    def coordinates(
        self, n: int, terms: list[ComplexBall]
    ) -> tuple[list[ComplexBall], ComplexBall | None]:
        """Return c(n) and, if ``terms`` go far enough, the defect at n.

        ``terms`` are the normalised terms from index n >= N on.
        """
        domain, size = self.domain, self.size
        point = domain.point(n)
        values = [[entry.polynomial(point) for entry in row] for row in self.rows[: size + 1]]
        coordinates = solve_balls(values[:size], terms[:size])
        if len(terms) <= size:
            return coordinates, None
        carried = sum(a * b for a, b in zip(values[size], coordinates, strict=True))
        return coordinates, terms[size] - carried


def _undo(operator: list[ComplexBall], images: list[TaylorModel]) -> list[TaylorModel]:
    """Return the sequence, zero before its start, that a monic operator maps to ``images``."""
    found: list[TaylorModel] = []
    for image in images:
        earlier = zip(reversed(operator[:-1]), reversed(found), strict=False)
        found.append(reduce(sub, (entry.scaled(c) for c, entry in earlier), image))
    return found


def solve_balls(rows: list[list[ComplexBall]], right: list[ComplexBall]) -> list[ComplexBall]:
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
