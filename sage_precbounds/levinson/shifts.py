"""Taylor models of the recurrence, and of the truncated solutions at n + k."""

from __future__ import annotations

from functools import reduce
from operator import add

from .._sage import ComplexBall
from ..formal.families import Family, deficits
from ..formal.series import Coefficients, solve_family
from ..numbers.balls import algebraic_ball
from .basis import Basis, Member
from .taylor import Domain, Model


class Shifts:
    """Models of all that appears when n becomes n + k, for k up to the order of the recurrence.

    Each member is expanded to ``terms`` powers of x past the last level of its family.
    """

    def __init__(self, basis: Basis, domain: Domain, terms: int) -> None:
        self.basis = basis
        self.domain = domain
        self.terms = terms
        self.lengths = {f: basis.steps(max(f.levels)) + terms for f in basis.families}
        self.order = max(length + basis.steps(f.depth) for f, length in self.lengths.items())
        self.alpha = algebraic_ball(basis.ranking.circle.alpha, domain.precision)
        self.range = range(basis.ranking.recurrence.order + 1)
        self.one = Model(domain, domain.ring.one(), self.order)
        self.coefficients = self._normalised_coefficients()
        #: Entry [k][b] is log(1 + k/n)^b / b!.
        self.logarithms = [self._logarithms(k) for k in self.range]
        #: Entry [family][k] is e(n + k)/e(n), for the factor e that the family shares.
        self.ratios = {f: [self._ratio(f, k) for k in self.range] for f in basis.families}

    def _normalised_coefficients(self) -> dict[int, Model]:
        """Return the nonzero coefficients of the recurrence of u(n) / (n!^kappa alpha^n)."""
        recurrence, kappa = self.basis.ranking.recurrence, self.basis.ranking.circle.kappa
        domain, below = self.domain, deficits(recurrence, kappa)
        coefficients, rising = {}, self.one
        for k, polynomial in enumerate(recurrence.coefficients):
            if kappa and k:
                rising *= domain.power(k, kappa, self.order)
            if polynomial:
                balls = [recurrence.field.ball(c, domain.precision) for c in polynomial.list()]
                model = domain.in_inverse_index(balls[::-1], self.order) * rising
                coefficients[k] = model.times_power(self.basis.steps(below[k])).scaled(
                    self.alpha**k
                )
        return coefficients

    def _logarithms(self, k: int) -> list[Model]:
        powers = [self.one]
        for b in range(1, max(sum(family.levels.values()) for family in self.basis.families)):
            product = powers[-1] * self.domain.logarithm(k, self.order)
            powers.append(product.scaled(self.domain.complexes.one() / b))
        return powers

    def _ratio(self, family: Family, k: int) -> Model:
        if k == 0:
            return self.one
        domain, steps = self.domain, self.basis.steps

        def ball(element: object) -> ComplexBall:
            return family.field.ball(element, domain.precision)

        ratio = domain.power(k, ball(family.exponent), self.order)
        increments = []
        for power, weight in family.stretched.items():
            growth = domain.power(k, power, self.order + steps(power))
            increment = Model(domain, growth.polynomial - 1, growth.order).over_power(steps(power))
            increments.append(increment.scaled(ball(weight)))
        if increments:
            ratio *= reduce(add, increments).exp()
        return ratio.scaled((ball(family.root) / self.alpha) ** k)

    def shifted(self, member: Member, coefficients: Coefficients, k: int) -> Model:
        """Return y(n + k) / (e(n) x^level) for a truncated member y, with log(n/N) set to 0."""
        first, *others = (self.domain.shifted(row, k, self.order) for row in coefficients)
        total = sum((a * b for a, b in zip(others, self.logarithms[k][1:], strict=False)), first)
        return (total * self.ratios[member.family][k]).over_power(member.level)

    def solve(self, family: Family) -> dict[Member, Coefficients]:
        """Enclose the first coefficients of each member of a family. They do not depend on N."""
        length = self.lengths[family]
        size = length + self.basis.steps(family.depth)
        plain = {
            k: q.polynomial._mul_trunc_(self.ratios[family][k].polynomial, size)
            for k, q in self.coefficients.items()
        }
        weights = [plain] + [
            {k: w._mul_trunc_(self.logarithms[k][c].polynomial, size) for k, w in plain.items()}
            for c in range(1, sum(family.levels.values()))
        ]
        solved = solve_family(family, self.basis.ramification, weights, length)
        return {m: solved[m.level, m.logs] for m in self.basis.members if m.family is family}
