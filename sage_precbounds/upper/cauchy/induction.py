"""The parameters T, K and A of a majorant, chosen and then proved by induction.

The lemmas named here are in docs/proofs/cauchy.rst.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import accumulate

from ..._sage import QQ, ComplexBall, Polynomial, Rational, RealBall
from ...equations.sequence import PRecursiveSequence
from ...formal.newton import Circle
from ...numbers.balls import BALLS, largest, log_size, round_up
from ...progress import report
from ..shapes.envelope import Envelope, index_ball
from ..shapes.factors import Power
from ..shapes.models import Model
from .differential import Operator
from .leading import floor_by_coefficients
from .normalisation import Normalised, weight_base
from .poles import Denominator, pole_coefficient
from .terms import Terms, factorial_power

#: The terms that are computed as a rule, and at most, beyond the head of the sequence.
_USUAL_TERMS, _MOST_TERMS = 512, 4096
#: The most products that computing more terms than usual may take.
_MOST_PRODUCTS = 10**5
#: The fewest terms that are computed in each residue class.
_CLASS_TERMS = 128
#: Past this anchor, indices are counted from the anchor, where the recurrence starts to hold.
_LATE = 32
#: The same for constant coefficients, which gain nothing from it but speed.
_LATE_CONSTANT = 1024
#: Of several proved bounds, the smallest one this far from the start is kept.
HORIZON = 2000
_WEAKEST = QQ((1, 10))
_MARGINS = tuple(QQ((percent, 100)) for percent in (100, 102, 108, 125, 200))


@dataclass(frozen=True)
class Estimate:
    """|u(n)| <= constant * n!^kappa * alpha^n * V_floor(n/q) for n >= cut, V being ``model``.

    For n >= base, it also holds with n - base for the last n.
    """

    cut: int
    constant: RealBall
    model: Model


class Induction:
    """Bounds for one sequence. Each residue class modulo q has its own differential equation."""

    def __init__(
        self, sequence: PRecursiveSequence, growth: Circle, normalised: Normalised
    ) -> None:
        field = sequence.recurrence.field
        self.growth, self.step = growth, int(growth.kappa.denominator())
        anchor = max(sequence.anchor, 0)
        self.base = (
            anchor if anchor > (_LATE if sequence.recurrence.degree else _LATE_CONSTANT) else 0
        )
        self.firsts = range(self.base, self.base + self.step)
        order = len(normalised.coefficients) - 1
        self.valid = order - (self.base - anchor) // self.step
        equations = [self._backward(normalised, first) for first in self.firsts]
        usual = max(_USUAL_TERMS // self.step, _CLASS_TERMS, 4 * self.valid)
        self.cutoff = self._choose_cutoff(sequence, equations[-1][0], usual)
        report("majorising the coefficients of the equation")
        self.terms = Terms(sequence, growth, self.base + self.step * self.cutoff)
        scale = self.terms.alpha**self.step
        denominator = Denominator(field, normalised.roots, scale)
        self.operators = [Operator(field, e, denominator, scale, self.cutoff) for e in equations]
        self.classes = [self._class_terms(first) for first in self.firsts]
        self.irregularity = max(operator.irregularity for operator in self.operators)
        self._candidates = self._prove_models(denominator.largest_order)

    def _choose_cutoff(self, sequence: PRecursiveSequence, leading: Polynomial, usual: int) -> int:
        """Go past the roots of the leading coefficient, as far as the budget allows."""
        chosen, recurrence = usual, sequence.recurrence
        most = min(_MOST_TERMS, _MOST_PRODUCTS // recurrence.order) // self.step
        for cutoff in (usual << i for i in range(4) if usual << i <= most):
            floor = floor_by_coefficients(recurrence.field, leading, cutoff)
            if floor > BALLS.one() / 2:
                return cutoff
            if floor > 0:
                chosen = cutoff
        return chosen

    def _backward(self, normalised: Normalised, first: int) -> list[Polynomial]:
        """Return the B_i with ``sum(B_i(x - i) w(first + q (x - i))) = 0`` and B_0 monic."""
        coefficients = normalised.coefficients
        x = coefficients[0].parent().gen()
        shifted = [p(first + self.step * (x - j)) for j, p in enumerate(coefficients)][::-1]
        unit = 1 / shifted[0].leading_coefficient()
        return [p * unit for p in shifted]

    def _class_terms(self, first: int) -> tuple[list[ComplexBall], list[RealBall]]:
        """Enclose u(n) / (g(n) alpha^n), and g(n), at n = first + q x, with g(first) = 1."""
        kappa, terms = self.growth.kappa, self.terms
        shift, power = weight_base(kappa), kappa.numerator()
        ring, scale = terms.alpha.parent(), terms.alpha**self.step
        weight, exponential = ring.one(), terms.alpha**first
        values, weights = [], []
        for n in range(first, first + self.step * self.cutoff, self.step):
            values.append(terms[n] / (weight * exponential))
            weights.append(weight)
            exponential *= scale
            if power:
                weight *= ring(n + shift) ** power
        return values, weights

    def _load(self, strength: Rational) -> RealBall:
        model = Model(self.irregularity, strength)
        return largest(operator.load(model) for operator in self.operators)

    def _least_strength(self, floor: Rational) -> Rational:
        """Search for a small K >= floor with a load below 1. Loads tend to 0 as K grows."""

        def strength(logarithm: float) -> Rational:
            return round_up(floor * BALLS(logarithm).exp())

        limit = BALLS(255) / 256
        if self._load(floor) < limit:
            return floor
        low, high = 0.0, 1.0
        while not self._load(strength(high)) < limit:
            low, high = high, 2 * high
        while high - low > 0.004:
            middle = (low + high) / 2
            low, high = (low, middle) if self._load(strength(middle)) < limit else (middle, high)
        return strength(high)

    def _prove_models(self, pole: int) -> list[tuple[Model, RealBall, list[list[RealBall]]]]:
        """List models with a load below 1, each with (1 - load) V_cutoff and its peaks.

        ``peaks[c][x]`` is the largest quotient by V of the known terms of class c from x on.
        """
        is_monotone = self.base or (self.step > 1 and not self.irregularity)
        floor = QQ.one() if is_monotone else _WEAKEST
        if pole - self.operators[0].order > self.irregularity:
            floor = QQ(pole - self.operators[0].order)
        least = self._least_strength(floor)
        strengths = {round_up(BALLS(least * margin) * (1 - BALLS(2) ** -40)) for margin in _MARGINS}
        strengths |= {least, QQ(least.ceil()), QQ((2 * least).ceil()) / 2}
        sizes = [[BALLS(value.abs()) for value in values] for values, _ in self.classes]
        result = []
        for strength in sorted(strengths if self.operators[0].order else {least}):
            slack = 1 - self._load(strength)
            if strength >= floor and slack > 0:
                model = Model(self.irregularity, strength)
                *known, last = model.coefficients(self.cutoff + 1)
                quotients = [[a / b for a, b in zip(row, known, strict=True)] for row in sizes]
                peaks = [list(accumulate(row[::-1], RealBall.max))[::-1] for row in quotients]
                result.append((model, slack * last, peaks))
        return result

    def _weight_ceiling(self, first: int, weights: list[RealBall], skipped: int) -> RealBall:
        """Bound g(n) / n!^kappa for n = first + q x and x >= skipped (Lemma "Weights")."""
        kappa, step = self.growth.kappa, self.step
        x = skipped if kappa <= 0 else self.cutoff - 1
        n = first + step * x
        result = BALLS(weights[x]) / factorial_power(n, kappa)
        if kappa <= 0:
            return result
        drift = kappa.numerator() * QQ(step**2 - 1) / 24 * (1 + QQ(n + 1) / step) / (n + 1) ** 2
        return result * BALLS(drift).exp()

    def estimate(self, cut: int, horizon: int) -> Estimate:
        """Return the bound for n >= cut that is best at ``horizon`` (Theorem "Majorant")."""
        parts = []
        for first, operator, (values, weights) in zip(
            self.firsts, self.operators, self.classes, strict=True
        ):
            skipped = min(max(-((first - cut) // self.step), 0), self.cutoff // 4)
            forcing = operator.forcing(values, skipped, self.valid)
            total = forcing.inner_peak(self.cutoff - skipped)
            for m, size in forcing.dominant.items():
                total += size * pole_coefficient(m, self.cutoff)
            total /= operator.floor * BALLS(self.cutoff) ** operator.order
            parts.append((skipped, total, self._weight_ceiling(first, weights, skipped)))
        early = self.terms.peak(cut, self.base)
        estimates = []
        for model, room, peaks in self._candidates:
            constants = (
                row[skipped].max(total / room) * ceiling
                for row, (skipped, total, ceiling) in zip(peaks, parts, strict=True)
            )
            estimates.append(Estimate(cut, largest(constants).max(early), model))
        return min(estimates, key=lambda estimate: self.score(estimate, horizon))

    def score(self, estimate: Estimate, horizon: int) -> RealBall:
        """Estimate the logarithm of A * phi(horizon), as a floating-point number."""
        scale, factors = estimate.model.envelope(self.step)
        logarithm = sum((factor.log(index_ball(horizon)) for factor in factors), BALLS.zero())
        return logarithm.mid() + log_size(scale * estimate.constant)

    def envelope(self, estimate: Estimate, start: int) -> Envelope:
        """Write an estimate in closed form, for n >= start >= estimate.cut."""
        scale, factors = estimate.model.envelope(self.step)
        if start >= self.base:
            factors = tuple(
                replace(f, shift=f.shift - self.base) if isinstance(f, Power) else f
                for f in factors
            )
        constant = round_up(scale * estimate.constant)
        return Envelope(start, constant, self.growth.kappa, self.growth.alpha, factors)
