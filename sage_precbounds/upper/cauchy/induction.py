"""The parameters T, K and A of a majorant, chosen and then proved by induction.

The lemmas named here are in docs/proofs/cauchy.rst, which has a table of these names. ``base``,
``cut``, ``start`` and ``horizon`` are indices n of the sequence. ``cutoff`` and ``valid`` are
positions x in a residue class, whose indices are n = first + step * x.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..._sage import QQ, Polynomial, Rational, RealBall
from ...equations.sequence import PRecursiveSequence
from ...formal.newton import Circle
from ...numbers.balls import BALLS, largest, log_size, round_up
from ...progress import report
from ..shapes.envelope import Envelope, index_ball
from ..shapes.factors import Power
from ..shapes.models import Model
from .differential import ThetaOperator
from .leading import floor_by_coefficients
from .normalisation import Normalised
from .poles import Denominator
from .residues import ResidueClass, backward_equation
from .terms import FirstTerms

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
#: The smallest K that is tried, and the multiples of the least one that works.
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


@dataclass(frozen=True)
class _Candidate:
    """A model V whose load is below 1, so that the induction closes for a large enough A."""

    model: Model
    #: (1 - load) * V_cutoff: what the induction leaves for the forcing term, per unit of A.
    room: RealBall
    #: For each residue class, its :meth:`ResidueClass.peaks`.
    peaks: list[list[RealBall]]


class Induction:
    """Bounds for one sequence. Each residue class modulo q has its own differential equation."""

    def __init__(
        self, sequence: PRecursiveSequence, growth: Circle, normalised: Normalised
    ) -> None:
        field, anchor = sequence.recurrence.field, max(sequence.anchor, 0)
        self.growth, self.step = growth, int(growth.kappa.denominator())
        is_late = anchor > (_LATE if sequence.recurrence.degree else _LATE_CONSTANT)
        #: The first index of the first residue class.
        self.base = anchor if is_late else 0
        firsts = range(self.base, self.base + self.step)
        equations = [backward_equation(normalised, first, self.step) for first in firsts]
        # From this position on, the equation of each class gives its terms.
        valid = len(normalised.coefficients) - 1 - (self.base - anchor) // self.step
        usual = max(_USUAL_TERMS // self.step, _CLASS_TERMS, 4 * valid)
        #: Terms are computed below this position, and bounded by induction from it on.
        self.cutoff = self._choose_cutoff(sequence, equations[-1][0], usual)
        report("majorising the coefficients of the equation")
        self.terms = FirstTerms(sequence, growth, self.base + self.step * self.cutoff)
        scale = self.terms.alpha**self.step
        denominator = Denominator(field, normalised.roots, scale)
        operators = [ThetaOperator(field, e, denominator, scale, self.cutoff) for e in equations]
        self.classes = [
            ResidueClass(first, growth.kappa, self.terms, operator, valid)
            for first, operator in zip(firsts, operators, strict=True)
        ]
        self.irregularity = max(operator.irregularity for operator in operators)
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

    def _load(self, strength: Rational) -> RealBall:
        model = Model(self.irregularity, strength)
        return largest(residue.operator.load(model) for residue in self.classes)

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

    def _strength_floor(self, excess: int) -> Rational:
        """Return the least K allowed, if the forcing has poles of order up to r + ``excess``."""
        if excess > self.irregularity:
            return QQ(excess)  # Lemma "Forcing"
        # A base is dropped, and floor(n / q) replaced by n / q, only where V does not decrease.
        must_increase = self.base or (self.step > 1 and not self.irregularity)
        return QQ.one() if must_increase else _WEAKEST

    def _prove_models(self, pole_order: int) -> list[_Candidate]:
        """List a few models with a load below 1: a larger K can give a much smaller A."""
        order = self.classes[0].operator.order
        floor = self._strength_floor(pole_order - order)
        least = self._least_strength(floor)
        strengths = {round_up(BALLS(least * margin) * (1 - BALLS(2) ** -40)) for margin in _MARGINS}
        strengths |= {least, QQ(least.ceil()), QQ((2 * least).ceil()) / 2}
        candidates = []
        for strength in sorted(strengths if order else {least}):
            slack = 1 - self._load(strength)
            if strength >= floor and slack > 0:
                model = Model(self.irregularity, strength)
                *below_cutoff, at_cutoff = model.coefficients(self.cutoff + 1)
                peaks = [residue.peaks(below_cutoff) for residue in self.classes]
                candidates.append(_Candidate(model, slack * at_cutoff, peaks))
        return candidates

    def estimate(self, cut: int, horizon: int) -> Estimate:
        """Return the bound for n >= cut that is best at ``horizon`` (Theorem "Majorant").

        In each class, A must cover the computed terms, and leave room for the forcing term.
        """
        constants: list[list[RealBall]] = [[] for _ in self._candidates]
        for number, residue in enumerate(self.classes):
            position = residue.cut_position(cut)
            forcing, ceiling = residue.forcing(position), residue.weight_ceiling(position)
            for candidate, found in zip(self._candidates, constants, strict=True):
                peak = candidate.peaks[number][position]
                found.append(peak.max(forcing / candidate.room) * ceiling)
        before_base = self.terms.peak(cut, self.base)
        estimates = (
            Estimate(cut, largest(found).max(before_base), candidate.model)
            for candidate, found in zip(self._candidates, constants, strict=True)
        )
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
