"""Truncated formal solutions, and what the recurrence makes of them."""

from __future__ import annotations

from functools import reduce
from operator import add

from .._sage import QQ, ComplexBall, Polynomial
from ..errors import NotProved
from ..formal.families import Family, deficits
from ..numbers.balls import algebraic_ball
from .basis import Basis, Member
from .taylor import Domain, Model

#: Entry [b][l] is the coefficient of x^l * log(n/N)^b / b! in a solution.
Coefficients = list[list[ComplexBall]]


class Shifts:
    """Models of all that appears when n becomes n + k, for k up to the order of the recurrence.

    Each member is expanded to ``terms`` powers of x past the last level of its family.
    """

    def __init__(self, basis: Basis, domain: Domain, terms: int) -> None:
        self.basis = basis
        self.domain = domain
        self.lengths = {f: basis.steps(max(f.levels)) + terms for f in basis.families}
        self.order = max(length + basis.steps(f.depth) for f, length in self.lengths.items())
        self.alpha = algebraic_ball(basis.ranking.extreme.alpha, domain.precision)
        self.range = range(basis.ranking.recurrence.order + 1)
        self.one = Model(domain, domain.ring.one(), self.order)
        self.coefficients = self._normalised_coefficients()
        #: Entry [k][l] is x(n + k)^l.
        self.powers = [self._powers(k) for k in self.range]
        #: Entry [k][b] is log(1 + k/n)^b / b!.
        self.logarithms = [self._logarithms(k) for k in self.range]
        #: Entry [family][k] is e(n + k)/e(n), for the factor e that the family shares.
        self.ratios = {f: [self._ratio(f, k) for k in self.range] for f in basis.families}

    def _normalised_coefficients(self) -> dict[int, Model]:
        """Return the nonzero coefficients of the recurrence of u(n) / (n!^kappa alpha^n)."""
        recurrence, kappa = self.basis.ranking.recurrence, self.basis.ranking.extreme.kappa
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

    def _powers(self, k: int) -> list[Model]:
        step = self.domain.power(k, QQ((-1, self.basis.ramification)), self.order).times_power(1)
        powers = [self.one]
        for _ in range(1, max(self.lengths.values())):
            powers.append(powers[-1] * step)
        return powers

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
        domain, parts = self.domain, []
        for row, logarithm in zip(coefficients, self.logarithms[k], strict=False):
            total = domain.ring.zero()
            for coefficient, power in zip(row, self.powers[k], strict=False):
                if not coefficient.is_zero():
                    total += power.polynomial * coefficient
            parts.append(Model(domain, total, self.order) * logarithm)
        return (reduce(add, parts) * self.ratios[member.family][k]).over_power(member.level)


def solve_family(shifts: Shifts, family: Family) -> dict[Member, Coefficients]:
    """Enclose the first coefficients of each member of a family (Lemma "Coefficients").

    They do not depend on the domain of ``shifts``.
    """
    basis, ring = shifts.basis, shifts.domain.ring
    length, depth = shifts.lengths[family], basis.steps(family.depth)
    multiplicities = {basis.steps(level): count for level, count in family.levels.items()}
    slots, size = sum(multiplicities.values()), length + depth
    weights = [
        {
            k: coefficient.polynomial._mul_trunc_(
                shifts.ratios[family][k].polynomial, size
            )._mul_trunc_(shifts.logarithms[k][c].polynomial, size)
            for k, coefficient in shifts.coefficients.items()
        }
        for c in range(slots)
    ]
    members = [member for member in basis.members if member.family is family]
    zero = shifts.domain.complexes.zero()
    solved = {member: [[zero] * length for _ in range(slots)] for member in members}
    residuals = {member: [ring.zero()] * slots for member in members}

    for level in range(0, length, basis.ramification // family.ramification):
        units = [powers[level].polynomial >> level for powers in shifts.powers]
        # images[c] is what the recurrence makes of x^level, with c logarithms fewer.
        images: list[Polynomial] = [
            ring.sum(w._mul_trunc_(units[k], size - level) for k, w in row.items()) << level
            for row in weights
        ]
        leading = [image[level + depth] for image in images]
        free = multiplicities.get(level, 0)
        if free < slots and not leading[free].is_nonzero():
            raise NotProved("the precision is too low for the series")
        for member in members:
            column, residual = [zero] * slots, residuals[member]
            if level == member.level:
                column[member.logs] = zero + 1
            elif level > member.level:
                for b in reversed(range(slots - free)):
                    known = sum(column[b + c] * leading[c] for c in range(free + 1, slots - b))
                    column[b + free] = -(residual[b][level + depth] + known) / leading[free]
            for b, coefficient in enumerate(column):
                solved[member][b][level] = coefficient
                if not coefficient.is_zero():
                    for c in range(b + 1):
                        residual[b - c] += images[c] * coefficient
    return solved
