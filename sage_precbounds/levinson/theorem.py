"""An effective Levinson theorem: past N, a solution stays close to its truncated expansion."""

from __future__ import annotations

from dataclasses import dataclass

from .._sage import ComplexBall, RealBall
from ..equations.sequence import Strand
from ..errors import NotProved
from ..numbers.balls import largest
from .frame import Frame
from .stability import gain, norm
from .weights import gap, leading_weight


class System:
    """What the theorem needs of the equation on n >= N, whatever the solution.

    Building it raises :class:`NotProved` if N is too small.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        basis, domain = frame.basis, frame.domain
        self.basis, self.domain = basis, domain
        self.weight = leading_weight(basis, domain)
        self.gaps = {m: gap(basis, self.weight, m) for m in basis.members if not basis.leads(m)}
        self.rates = {member: ratio.rate() for member, ratio in self.gaps.items()}
        self._logarithms = [
            [entry.above_abs() for entry in row] for row in frame.logarithm_matrix()
        ]

        steps, last = self.weight.steps(), (1 / domain.reals(domain.first)).log1p()
        fall, rise = (-steps).max(0).above_abs(), steps.max(0).above_abs()
        #: Bounds the sum over k >= N of ((k+1)/N)^(loss+slack) (N/k)^decay w(k)/w(k+1).
        self.reach = (fall + (basis.loss + basis.slack) * last).exp() * (1 + domain.first)
        complement = frame.complement()
        if basis.ranking.fastest:
            complement.reverse()
            #: Bounds the ratio of the weight of the defect at one index to that at the next.
            self.stride = (fall + basis.decay * last).exp()
        else:
            self.stride = rise.exp()
        self.complement = [c * self.stride**i for i, c in enumerate(complement)]
        self.gain = gain(self.complement, 8 * min(domain.first, 2**12))
        self._delay = self.stride ** (len(complement) - 1) if basis.ranking.fastest else 1
        self._margin = 1 - self.gain * self.reach * self._forcing(frame.responses)
        if not self._margin > 0:
            raise NotProved("the series are not accurate enough yet")

    def logarithmic_parts(self, sizes: list[RealBall]) -> list[list[RealBall]]:
        """Return the nonzero vectors |J|^b * sizes, for b = 0, 1, ..."""
        parts = [sizes]
        while self.basis.slack:
            image: list[RealBall] = [
                sum(a * b for a, b in zip(row, parts[-1], strict=True)) for row in self._logarithms
            ]
            if all(entry.is_zero() for entry in image):
                break
            parts.append(image)
        return parts

    def _forcing(self, sizes: list[RealBall]) -> RealBall:
        """Bound what coordinates of these sizes feed into the recurrence of the defect."""
        return self._delay * sum(
            residual * size
            for part in self.logarithmic_parts(sizes)
            for residual, size in zip(self.frame.residuals, part, strict=True)
        )

    def drifts(self, coordinates: list[ComplexBall], initial: RealBall) -> list[RealBall]:
        """Bound the total drift of each coordinate (Theorems "Forward" and "Backward").

        ``initial`` bounds the first defects, each over its weight.
        """
        sizes = [coordinate.above_abs() for coordinate in coordinates]
        defect = self.gain * (norm(self.complement) * initial + self._forcing(sizes)) / self._margin
        return [response * defect * self.reach for response in self.frame.responses]


@dataclass(frozen=True, eq=False)
class Expansion:
    """u(n) / (n!^kappa alpha^n) is within an error of ``sum(coordinates[j] * y_j(n))``, n >= N.

    The members y_j are scaled at N, and the error is at most
    ``w(n) * sum(errors[b] * log(n/N)^b / b!)``. ``is_nonzero`` says that a leader with the
    most logarithms is proved to be present. ``strands`` hold the terms below N.
    ``noise`` is the part of the leaders' radii that wide initial values do not explain.
    """

    system: System
    coordinates: list[ComplexBall]
    errors: list[RealBall]
    is_nonzero: bool
    strands: list[Strand]
    noise: RealBall | int = 0

    def is_accurate(self, parts: int) -> bool:
        """Whether the error is less than one in that many parts of the leaders."""
        size = largest(self.coordinates[j].above_abs() for j in top_positions(self.system))
        return bool(parts * (sum(self.errors) + self.noise) < size)

    @property
    def looks_recessive(self) -> bool:
        """Whether the leaders are lost in the error, or in the radii of narrow initial values."""
        weights = [weight for weight, _ in self.strands if not isinstance(weight, int)]
        narrow = all(weight.accuracy() > 20 for weight in weights)
        return narrow and self.system.basis.ranking.fastest and not self.is_nonzero


def top_positions(system: System) -> list[int]:
    """Return the positions of the leaders with the most logarithms."""
    basis = system.basis
    logs = basis.ranking.log_power
    return [
        j for j, member in enumerate(basis.members) if basis.leads(member) and member.logs == logs
    ]


def normaliser(system: System, n: int) -> RealBall:
    """Enclose n!^kappa * alpha^n."""
    reals, kappa = system.domain.reals, system.basis.ranking.extreme.kappa
    return (kappa * reals(n + 1).log_gamma() + n * system.frame.shifts.alpha.real().log()).exp()


def _heights(system: System) -> list[RealBall]:
    return [system.domain.supremum(entry.polynomial) for entry in system.frame.rows[0]]


def forward(system: System, strands: list[Strand], offset: int) -> Expansion:
    """Expand the solution whose terms below N + order are given (Theorem "Forward")."""
    frame, basis, domain = system.frame, system.basis, system.domain
    first, order = domain.first, basis.ranking.recurrence.order
    scales = [normaliser(system, first + i) for i in range(order)]
    coordinates = [domain.complexes.zero()] * frame.size
    defects = [domain.complexes.zero()] * (order - frame.size)
    top, noise = top_positions(system), domain.reals.zero()
    for weight, terms in strands:
        state = [domain.complexes(terms[first - offset + i]) / scales[i] for i in range(order)]
        for m in range(max(len(defects), 1)):
            found, defect = frame.coordinates(first + m, state[m:])
            if m == 0:
                coordinates = [c + weight * d for c, d in zip(coordinates, found, strict=True)]
                noise += sum((found[j] - found[j].squash()).above_abs() for j in top) * abs(weight)
            if defect is not None:
                defects[m] += weight * defect
    initial = largest(defect.above_abs() * system.stride**m for m, defect in enumerate(defects))
    drifts = system.drifts(coordinates, initial)

    errors = [domain.reals.zero()] * (basis.ranking.log_power + 1)
    heights = _heights(system)
    for b, part in enumerate(system.logarithmic_parts(drifts)):
        for member, height, drift in zip(basis.members, heights, part, strict=True):
            if not basis.leads(member):
                errors[0] += height * drift / system.rates[member] ** b
            elif not drift.is_zero():
                errors[b] += height * drift
    is_nonzero = any(coordinates[j].abs() > drifts[j] for j in top)
    return Expansion(system, coordinates, errors, is_nonzero, strands, noise)


def backward(system: System) -> tuple[list[ComplexBall], RealBall]:
    """Return the coordinates and the error of the slowest solution (Theorem "Backward").

    That solution is asymptotic to the one leader, scaled at N.
    """
    (position,) = top_positions(system)
    coordinates = [system.domain.complexes(int(j == position)) for j in range(system.frame.size)]
    drifts = system.drifts(coordinates, system.domain.reals.zero())
    heights = _heights(system)
    error = sum(
        height * drift
        for part in system.logarithmic_parts(drifts)
        for height, drift in zip(heights, part, strict=True)
    )
    return coordinates, error
