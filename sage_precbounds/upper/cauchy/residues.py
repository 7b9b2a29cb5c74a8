"""One residue class of the indices, with its normalised terms and its differential equation.

The lemmas named here are in docs/proofs/cauchy.rst. Within a class, the index n = first + q x
has the *position* x.
"""

from __future__ import annotations

from itertools import accumulate

from ..._sage import QQ, ComplexBall, Polynomial, Rational, RealBall
from ...numbers.balls import BALLS
from .differential import ThetaOperator
from .normalisation import Normalised, weight_base
from .poles import pole_coefficient
from .terms import FirstTerms, factorial_power


def backward_equation(normalised: Normalised, first: int, step: int) -> list[Polynomial]:
    """Return the B_i with ``sum(B_i(x - i) w(first + step (x - i))) = 0`` and B_0 monic."""
    coefficients = normalised.coefficients
    x = coefficients[0].parent().gen()
    shifted = [p(first + step * (x - j)) for j, p in enumerate(coefficients)][::-1]
    unit = 1 / shifted[0].leading_coefficient()
    return [p * unit for p in shifted]


class ResidueClass:
    """The terms y_x = u(n) / (g(n) alpha^n) at n = first + q x, with q the denominator of kappa.

    They are computed below the position ``operator.cutoff``, and follow ``operator`` from the
    position ``valid`` on. The weight g is 1 at ``first``.
    """

    def __init__(
        self, first: int, kappa: Rational, terms: FirstTerms, operator: ThetaOperator, valid: int
    ) -> None:
        self.first, self.kappa, self.operator, self.valid = first, kappa, operator, valid
        self.step, self.cutoff = int(kappa.denominator()), operator.cutoff
        #: y_x and g(n), by position.
        self.values: list[ComplexBall] = []
        self.weights: list[RealBall] = []
        ring, scale = terms.alpha.parent(), terms.alpha**self.step
        weight, exponential, shift = ring.one(), terms.alpha**first, weight_base(kappa)
        for n in map(self.index, range(self.cutoff)):
            self.values.append(terms[n] / (weight * exponential))
            self.weights.append(weight)
            exponential *= scale
            if kappa:
                weight *= ring(n + shift) ** kappa.numerator()
        self._sizes = [BALLS(value.abs()) for value in self.values]

    def index(self, position: int) -> int:
        """Return the n at a position."""
        return self.first + self.step * position

    def cut_position(self, cut: int) -> int:
        """Return a position P such that every index n >= cut of the class is at P or later.

        It stays well below the cut-off, as Lemma "Forcing" needs.
        """
        position = -((self.first - cut) // self.step)
        return min(max(position, 0), self.cutoff // 4)

    def peaks(self, model_coefficients: list[RealBall]) -> list[RealBall]:
        """List, for each position P, the maximum of |y_x| / V_x over P <= x < cutoff."""
        quotients = [size / v for size, v in zip(self._sizes, model_coefficients, strict=True)]
        return list(accumulate(quotients[::-1], RealBall.max))[::-1]

    def forcing(self, position: int) -> RealBall:
        """Bound G / (c N^r) of Lemma "Forcing", for the cut P = ``position``."""
        operator = self.operator
        fractions = operator.forcing(self.values, position, self.valid)
        total = fractions.inner_peak(self.cutoff - position)
        for order, size in fractions.dominant.items():
            total += size * pole_coefficient(order, self.cutoff)
        return total / (operator.floor * BALLS(self.cutoff) ** operator.order)

    def weight_ceiling(self, position: int) -> RealBall:
        """Bound g(n) / n!^kappa from a position on (Lemma "Weights")."""
        kappa, step = self.kappa, self.step
        # The quotient falls if kappa <= 0. Else it rises, but little past the cut-off.
        largest_at = position if kappa <= 0 else self.cutoff - 1
        n = self.index(largest_at)
        result = BALLS(self.weights[largest_at]) / factorial_power(n, kappa)
        if kappa <= 0:
            return result
        drift = kappa.numerator() * QQ(step**2 - 1) / 24 * (1 + QQ(n + 1) / step) / (n + 1) ** 2
        return result * BALLS(drift).exp()
