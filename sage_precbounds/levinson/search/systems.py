"""Choosing the index N, the length of the series and the precision of a system."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

from ..._sage import QQ, ComplexBall, Rational
from ...equations.sequence import FASTEST, SLOWEST
from ...equations.work import charge
from ...errors import NotProved
from ...formal.families import Family
from ...formal.ranking import Ranking
from ...limits import current_limits
from ...numbers.balls import log_size
from ...progress import report
from ..basis import Basis
from ..frame import Frame
from ..gauge import CutSeries, gauged
from ..shifts import Shifts
from ..stability import NO_DICHOTOMY, Dichotomy
from ..taylor import Domain
from ..theorem import System, TooShort, construct
from .inverses import inverses
from .reaching import DIRECT, has_blocks

_FIRST_DISTANCE = 128
FIRST_EXTRA = 4
_TOO_LONG = "the asymptotic series are too long to compute"
#: How many products of coefficients each unit of the limit ``sharp_terms`` pays for.
_WORK_PER_TERM = 150
#: The bits that each power of 1/n should gain, where series and terms cost about the same.
_BITS_PER_POWER = 9
#: N is far enough for the solutions of slower circles to lose a factor e this many times.
_FADING = 12
#: From here on, a system must look accurate before the terms are computed for it.
_COSTLY = 1000
#: What it takes of the limit ``sharp_terms`` to double an N that is reached in blocks.
_TERMS_PER_DOUBLING = 1000
#: The last terms of a series should be this many bits down for the theorem to apply.
_SAFETY = 24
#: The units of work in what each unit of the limit ``sharp_terms`` pays for.
_UNITS_PER_TERM = 400
#: With this many series times their ramification, a circle is not expanded in full.
_MANY_TERMS = 100
#: A gauge has at most this degree, plus two powers of 1/n.
_GAUGE = 16
_ROOT_BITS = 128
_LOG_2 = math.log(2)


def _check_accuracy(system: System) -> None:
    """Refuse a system that would not give a few digits of a leading solution."""
    basis, complexes = system.basis, system.domain.complexes
    unit = construct(system, [complexes(int(j in basis.top)) for j in range(system.frame.size)])
    if (lacking := log_size(unit.error) / _LOG_2 + 9) > 0:
        raise TooShort(lacking)


def _share(order: int, size: int, length: int, precision: int) -> float:
    """Estimate the share of the budget that one attempt takes, with ``size`` series."""
    work = (order + 1) * size * (min(length, 48) + size) * length * (1 + precision // 512)
    return work / (_WORK_PER_TERM * current_limits().sharp_terms)


def out_of_budget(ranking: Ranking, reason: str) -> NotProved:
    """Return the error for a search that ends for this reason."""
    remedy = "call inside `with raised_limits(sharp_terms=...)`"
    if ranking.rank == SLOWEST:
        return NotProved(f"the slowest solution is out of budget: {reason}; {remedy}")
    return NotProved(f"the asymptotics are out of budget: {reason}; {remedy}")


def _late_gap(ranking: Ranking, family: Family) -> float:
    """Estimate the rate at which a family of the circle falls behind the leaders, at a usual N."""
    lead = [ranking.leader.log_size(n) - family.scale.log_size(n) for n in (DIRECT, 2 * DIRECT)]
    return (lead[1] - lead[0]) / DIRECT


def _omitted(ranking: Ranking) -> list[Family]:
    """Choose to expand only the leaders, if all the other families fall behind them at once."""
    others = [family for family in ranking.families if family not in ranking.leaders]
    top = 1 - QQ((1, math.lcm(*(family.ramification for family in ranking.families))))
    least = 6 * len(others) / current_limits().sharp_terms
    falls = (ranking.parting(f) == top and _late_gap(ranking, f) > least for f in others)
    return others if top and all(falls) else []


class Search:
    """Builds systems for one ranking, keeping the series between attempts."""

    def __init__(self, ranking: Ranking, anchor: int) -> None:
        circle, order = ranking.circle, ranking.recurrence.order
        size, period = sum(root.multiplicity for root in circle.roots), circle.kappa.denominator()
        may_omit = size == len(circle.roots) == order and size * period >= _MANY_TERMS
        omitted = _omitted(ranking) if may_omit and ranking.rank == FASTEST else []
        if _share(order, size - len(omitted), (2 + FIRST_EXTRA) * int(period), 0) > 1:
            raise out_of_budget(ranking, _TOO_LONG)
        self.basis = Basis(ranking, omitted)
        self.origin = max(anchor, 0)
        self._plain: dict[tuple[int, int], CutSeries] = {}
        self._gauged: dict[tuple[int, int], CutSeries] = {}
        self._tried: dict[tuple[Rational | int, ...], System | NotProved] = {}
        #: The bits that the last system lost to its gain.
        self._lost = 0.0

    @cached_property
    def _ratios(self) -> list[ComplexBall]:
        """The other roots of the edge over the first of the circle, those of the circle first."""
        circle = self.basis.ranking.circle
        first, *others = circle.roots + circle.others
        rough = [(other, other.isolated / first.isolated) for other in others]
        return [
            ratio
            if (abs(ratio) - 1).accuracy() > 8 or other in circle.roots
            else other.ball(_ROOT_BITS) / first.ball(_ROOT_BITS)
            for other, ratio in rough
        ]

    @cached_property
    def gap(self) -> float:
        """The rate at which the solutions of the nearest slower circle fade, up to 4."""
        outside = self._ratios[len(self.basis.ranking.circle.roots) - 1 :]
        logarithms = (abs(ratio).log() for ratio in outside)
        gaps = [
            2.0**-_ROOT_BITS if gap.contains_zero() else -float(gap.mid()) for gap in logarithms
        ]
        gaps += [_late_gap(self.basis.ranking, family) for family in self.basis.omitted]
        return min([4, *(gap for gap in gaps if gap > 0)])

    def _fading(self, drop: float) -> int:
        """Estimate the steps in which the slower circles fall by a factor exp(``drop``)."""
        ranking, steps = self.basis.ranking, int(drop / self.gap)
        if ranking.next_circle and self.gap == 4:
            own, slower = ranking.circle, Ranking(ranking.recurrence, ranking.next_circle).circle
            kappa = float(own.kappa - slower.kappa)
            rate = log_size(own.roots[0].ball(64)) - log_size(slower.roots[0].ball(64))
            while kappa * math.lgamma(steps + 1) + rate * steps < drop and steps < DIRECT:
                steps += steps // 8 + 1
        return steps

    def _shifts(self, first: int, sizes: tuple[int, int]) -> Shifts:
        """Return the models from N = ``first``, and make sure that the series are solved."""
        basis, (terms, precision) = self.basis, sizes
        report(f"expanding the solutions from n = {first}, to {terms} terms")
        charge(_UNITS_PER_TERM * current_limits().sharp_terms * self._share(sizes))
        shifts = Shifts(basis, Domain(first, basis.ramification, precision), terms)
        if sizes not in self._plain:
            solved = {m: c for f in basis.families for m, c in shifts.solve(f).items()}
            self._plain[sizes] = CutSeries(solved, solved)
        return shifts

    def _series(self, first: int, sizes: tuple[int, int]) -> CutSeries:
        """Return the series, with gauges if their first terms are large at N."""
        plain, ramification = self._plain[sizes], self.basis.ramification
        step, solved = math.log(first) / ramification, plain.solved.items()
        are_small = all(
            log_size(coefficient) < i * step - 1
            for member, rows in solved
            if not member.logs
            for i, coefficient in enumerate(rows[0][member.level + 1 :][: ramification + 1], 1)
        )
        if are_small:
            return plain
        if sizes not in self._gauged:
            self._gauged[sizes] = gauged(plain.solved, ramification, _GAUGE + 2 * ramification)
        return self._gauged[sizes]

    def _system(self, shifts: Shifts, sizes: tuple[int, int], order: Rational | int) -> System:
        dichotomy = Dichotomy(Frame(shifts, self._series(shifts.domain.first, sizes)), order)
        failure = NotProved(NO_DICHOTOMY)
        for inverse in inverses(dichotomy, self.gap):
            try:
                system = System(dichotomy, inverse)
            except NotProved as error:
                if (failure := error).args != (NO_DICHOTOMY,):
                    break
            else:
                self._lost = max(log_size(system.gain) / _LOG_2 - 8, 0)
                return system
        raise failure

    def system(self, first: int, extra: int, bits: int = 0, order: Rational | int = 0) -> System:
        """Try N = ``first``, with ``extra`` more powers of 1/n than the proof needs."""
        if (key := (first, extra, bits, order)) not in self._tried:
            sizes = self._sizes(extra, bits, order, first)
            try:
                self._tried[key] = self._system(self._shifts(first, sizes), sizes, order)
            except NotProved as failure:
                self._tried[key] = failure
        if isinstance(found := self._tried[key], NotProved):
            raise found
        return found

    def _sizes(self, extra: int, bits: int, order: Rational | int, first: int) -> tuple[int, int]:
        """Return the length of the series past the last level, and the precision."""
        basis = self.basis
        # The Casorati determinant is about this power of 1/N.
        cancellation = sum(map(sum, basis.separations)) // basis.ramification
        powers = cancellation + min(extra, 24) + math.ceil(order)
        precision = 128 + bits + 16 * powers + 4 * len(basis.members)
        width = max(self.origin.bit_length(), first.bit_length() // 8 * 8, 16)
        precision += (2 + powers) * (width - 16)
        return basis.least_terms(order) + basis.steps(max(extra - basis.slack, 0)), precision

    def cost(self, extra: int, bits: int = 0, order: Rational | int = 0) -> float:
        """Estimate the share of the budget that one attempt takes."""
        return self._share(self._sizes(extra, bits, order, self.origin))

    def _share(self, sizes: tuple[int, int]) -> float:
        basis, (terms, precision) = self.basis, sizes
        length = terms + max(basis.steps(max(f.levels) + f.depth) for f in basis.families)
        return _share(basis.ranking.recurrence.order, len(basis.members), length, precision)

    def _onset(
        self, first: int, sizes: tuple[int, int], bits: float = 0, lost: float = 0, cut: int = 0
    ) -> float:
        """Estimate the n from which the last terms of the series, times n^lost, are 2^(-bits).

        The series are first shortened by ``cut`` powers of 1/n.
        """
        ramification, onset = self.basis.ramification, 0.0
        if sizes not in self._plain:
            return 1.0
        for member, rows in self._series(first, sizes).reduced.items():
            stop = len(rows[0]) - cut * ramification
            for level in range(stop - ramification, stop):
                power = (level - member.level) / ramification
                size = max(log_size(row[level]) for row in rows)
                onset = max(onset, (size + bits * _LOG_2) / max(power - lost, 1))
        return math.exp(min(onset, 100))

    def _best_cut(
        self, first: int, sizes: tuple[int, int], extra: int, bits: int
    ) -> tuple[int, float]:
        """Return how many of the ``extra`` powers only delay the series, and their onset then."""
        onsets = [self._onset(first, sizes, cut=cut) for cut in range(extra + 2)]
        length = sizes[0] / self.basis.ramification
        needs = [
            max(onsets[cut : cut + 2]) * 2 ** min((_SAFETY + bits) / (length - cut), 100)
            for cut in range(extra + 1)
        ]
        return needs.index(min(needs)), min(needs)

    def _distances(self, order: Rational | int, is_far: bool) -> tuple[int, int]:
        """Return the first and the last N - origin to try."""
        limit, fading = current_limits().sharp_terms, max(_FADING, 4 * len(self.basis.omitted))
        # The terms below N cost about order * N^2, as their precision grows with N.
        last = int(limit * min(1.0, math.sqrt(8 / self.basis.ranking.recurrence.order)))
        if is_far:
            last = max(last, 2 ** min(limit // _TERMS_PER_DOUBLING, 120))
            if 3 * fading > DIRECT * self.gap:
                fading += int(_FADING - 4 * math.log(self.gap))
        return min(max(_FIRST_DISTANCE, int(4 * order), int(fading / self.gap)), last), last

    def systems(
        self,
        order: Rational | int = 0,
        extra: int = FIRST_EXTRA,
        bits: int = 0,
        is_far: bool = False,
        within: float = math.inf,
    ) -> Iterator[System]:
        """Yield systems for growing N, until the budget ends. Raise if there was none.

        With ``is_far``, N may be too large for the terms below it to be computed one by one.
        The search is left before N is farther than ``within``.
        """
        distance, last = self._distances(order, is_far)
        reason, found, spent, failures, diverges = _TOO_LONG, False, 0.0, 0, False
        while distance <= within and (spent := spent + self.cost(extra, bits, order)) <= 1 + order:
            first, growth = self.origin + distance, 3.0
            sizes = self._sizes(extra, bits, order, first)
            try:
                system = self.system(first, extra, bits, order)
                if _COSTLY < distance < last:
                    _check_accuracy(system)
            except NotProved as error:
                reason, failures = f"at n = {first}, {error}", failures + 1
                lacking = error.bits if isinstance(error, TooShort) else 0
                onset = self._onset(first, sizes)
                cut, needed = self._best_cut(first, sizes, extra, bits)
                more, diverges = 2 if failures <= 3 else 0, diverges or (cut > 0 and needed > first)
                if lacking:
                    gained = max(math.log2(first / onset) + 1, 2)
                    more = min(math.ceil((lacking + 8) / gained), extra + 4)
                    growth = 2 if more * gained > lacking else 3
                if self.basis.omitted and not lacking:
                    more = 0  # Longer series do not part the roots.
                if diverges:
                    more, onset = -cut, needed / 2
                elif spent + 2 * self.cost(extra + more, bits, order) > 1 + order:
                    more = 0
                if more <= 0:
                    growth = max(3, 2 ** min(lacking / (extra + 2), 30))
                extra += more
            else:
                found = True
                yield system
                onset = self._onset(first, sizes)
            if distance >= last:
                break
            distance = min(max(int(growth * distance), int(2 * onset) - self.origin), last)
        if not found:
            raise out_of_budget(self.basis.ranking, reason)

    def precise(self, least: int, bits: int, order: int, is_short: bool) -> System:
        """Return a system from N >= ``least`` whose drifts should be ``bits`` bits down.

        With ``is_short``, the series are expected to end, or not to matter.
        """
        basis, bits = self.basis, bits + int(self._lost)
        farthest = self.origin + current_limits().terms // 2
        if has_blocks(basis.ranking) and least - self.origin > current_limits().sharp_terms:
            farthest = max(farthest, 2**12 * least)
        lost = float(basis.loss) + 1
        fading = self._fading((bits + 16 * lost) * _LOG_2)
        if is_short:
            return self.system(min(least + fading, farthest), FIRST_EXTRA, bits, order)
        first = max(least, self.origin + fading)
        # More series make each power dearer. Multiple roots make each bit need a far larger N.
        gain = _BITS_PER_POWER
        if not basis.loss and bits > 500:
            gain += min(round(1.3 * math.log2(basis.ramification * len(basis.members))), 5)
        extra = math.ceil(bits / max(gain, math.log2(first) - 5)) + 2
        # The coefficient of n^-p is about p! / distance^p. Where it is less, shifts make it large.
        distance = min([6, *(float(abs(r.squash().log()).mid()) for r in self._ratios)])
        size = basis.ranking.recurrence.order

        def index(extra: int) -> int:
            spread = max(0.7 * extra / max(distance, 1e-30), 2 * size)
            return min(max(first, int(spread * 2 ** (bits / extra))), farthest)

        def price(extra: int) -> float:
            series = _UNITS_PER_TERM * current_limits().sharp_terms * self.cost(extra, bits, order)
            return 3 * size * index(extra) + series

        # A root near the circle asks for a far N, unless the series are longer than usual.
        while index(extra) > 4 * _COSTLY and price(3 * extra // 2) < 0.9 * price(extra):
            extra = 3 * extra // 2
        first = index(extra)
        sizes = self._sizes(extra, bits, order, first)
        shifts = self._shifts(first, sizes)
        onset = self._onset(first, sizes, bits, lost)
        # Large parameters make the coefficients large. Longer series then cost less than terms.
        while onset > max(4 * first, _COSTLY, 4 * sizes[0] ** 2):
            if self.cost(extra := 2 * extra, bits, order) > 1:
                break
            longer = self._sizes(extra, bits, order, first)
            models = self._shifts(first, longer)
            if not (sooner := self._onset(first, longer, bits, lost)) < onset / 2:
                break
            sizes, shifts, onset = longer, models, sooner
        if onset > first:
            shifts = self._shifts(int(min(onset, farthest)), sizes)
        return self._system(shifts, sizes, order)
