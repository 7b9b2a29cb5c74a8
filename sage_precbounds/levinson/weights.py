"""The size w(n) of the leading solutions, and how fast the other members fall behind it."""

from __future__ import annotations

from dataclasses import dataclass

from .._sage import QQ, Rational, RealBall
from ..errors import NotProved
from .basis import Basis, Member
from .taylor import Domain


@dataclass(frozen=True)
class Weight:
    """The function exp(sum(c * n^e)) of n >= N, scaled to be 1 at N; n^0 stands for log n."""

    domain: Domain
    terms: dict[Rational, RealBall]

    def log(self, distance: RealBall) -> RealBall:
        """Enclose the logarithm at n = N * exp(distance)."""
        first = self.domain.reals(self.domain.first).log()
        return sum(
            c * (first * e).exp() * (distance * e).expm1() if e else c * distance
            for e, c in self.terms.items()
        )

    def _derivative(self, power: Rational) -> RealBall:
        """Enclose n^(1 - power) times the derivative of the logarithm, over all n >= N."""
        domain = self.domain
        terms = {
            int((power - e) * domain.ramification): c * (e or 1) for e, c in self.terms.items()
        }
        return domain.values(domain.ring([terms.get(i, 0) for i in range(max(terms) + 1)])).real()

    def steps(self) -> RealBall:
        """Enclose log w(n + 1) - log w(n), over all n >= N."""
        return self._derivative(QQ.one())

    def rate(self) -> RealBall:
        """Return g > 0 such that w(n) * n^(-g) does not decrease for n >= N (Lemma "Gaps")."""
        power = max(self.terms)
        least = self._derivative(power)
        if not least > 0:
            raise NotProved("the leading solutions are not ahead yet")
        return least.below_abs() * (self.domain.reals(self.domain.first).log() * power).exp()


def _size(basis: Basis, domain: Domain, member: Member) -> dict[Rational, RealBall]:
    family, level = member.family, QQ((member.level, basis.ramification))
    return {
        power: family.field.ball(family.weight(power, level), domain.precision).real()
        for power in basis.ranking.powers
    }


def leading_weight(basis: Basis, domain: Domain) -> Weight:
    """Return the modulus w of the leading factor of the leaders."""
    return Weight(domain, _size(basis, domain, next(filter(basis.leads, basis.members))))


def gap(basis: Basis, leading: Weight, member: Member) -> Weight:
    """Return the ratio, larger over smaller, of w and the size of a member that does not lead."""
    ranking = basis.ranking
    size, sign = _size(basis, leading.domain, member), 1 if ranking.fastest else -1
    # The terms on which the family ties with the leaders cancel exactly.
    return Weight(
        leading.domain,
        {
            power: sign * (leading.terms[power] - size[power])
            for power, tied in zip(ranking.powers, ranking.rounds, strict=True)
            if not power or member.family not in tied
        },
    )
