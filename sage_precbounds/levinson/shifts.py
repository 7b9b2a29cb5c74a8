"""Taylor models of the recurrence, and of the truncated solutions at n + k."""

from __future__ import annotations

from functools import partial, reduce
from operator import add

from .._sage import Polynomial, Rational
from ..formal.families import Family, deficits
from ..formal.series import Coefficients, solve_family
from ..numbers.balls import algebraic_ball
from .basis import Basis, Member
from .taylor import Domain, TaylorModel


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
        self.one = TaylorModel(domain, domain.ring.one(), self.order)
        self.coefficients = self._normalised_coefficients()
        #: Entry [k][b] is log(1 + k/n)^b / b!.
        self.logarithms = [self._logarithms(k) for k in self.range]
        self._growths: dict[tuple[int, Rational], TaylorModel] = {}
        #: Entry [family][k] is e(n + k)/e(n), for the factor e that the family shares.
        self.ratios = {family: self._ratios(family) for family in basis.families}

    def _normalised_coefficients(self) -> dict[int, TaylorModel]:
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

    def _logarithms(self, k: int) -> list[TaylorModel]:
        powers = [self.one]
        for b in range(1, max(sum(family.levels.values()) for family in self.basis.families)):
            product = powers[-1] * self.domain.logarithm(k, self.order)
            powers.append(product.scaled(self.domain.complexes.one() / b))
        return powers

    def _growth(self, k: int, power: Rational) -> TaylorModel:
        """Return (n + k)^power - n^power, for a power below 1."""
        if (k, power) not in self._growths:
            steps = self.basis.steps(power)
            ratio = self.domain.power(k, power, self.order + steps)
            excess = TaylorModel(self.domain, ratio.polynomial - 1, ratio.order)
            self._growths[k, power] = excess.over_power(steps)
        return self._growths[k, power]

    def _ratios(self, family: Family) -> list[TaylorModel]:
        domain, scale = self.domain, family.scale
        ball = partial(family.field.ball, precision=domain.precision)
        root, exponent = ball(scale.root), ball(scale.exponent)
        terms = [(e, ball(c)) for e, c in scale.stretched]
        ratios = [self.one]
        for k in self.range[1:]:
            ratio = domain.power(k, exponent, self.order)
            if terms:
                ratio *= reduce(add, (self._growth(k, e).scaled(c) for e, c in terms)).exp()
            ratios.append(ratio.scaled((root / self.alpha) ** k))
        return ratios

    def gauged(self, family: Family, gauge: Polynomial) -> list[TaylorModel]:
        """Return the ``ratios`` of a family whose factor e is multiplied by exp(gauge)."""
        own, *later = (self.domain.shifted(gauge.list(), k, self.order) for k in self.range)
        steps = zip(self.ratios[family][1:], later, strict=True)
        return [self.one, *(ratio * (shifted - own).exp() for ratio, shifted in steps)]

    def shifted(
        self, member: Member, coefficients: Coefficients, k: int, ratio: TaylorModel
    ) -> TaylorModel:
        """Return y(n + k) / (e(n) x^level) for a truncated member y, with log(n/N) set to 0.

        ``ratio`` is e(n + k) / e(n).
        """
        first, *others = (self.domain.shifted(row, k, self.order) for row in coefficients)
        total = sum((a * b for a, b in zip(others, self.logarithms[k][1:], strict=False)), first)
        return (total * ratio if k else total).over_power(member.level)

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
