"""Expanding a sequence on the circle of its rank: which terms to list, and from which N."""

from __future__ import annotations

import math
from dataclasses import replace

from .._sage import ComplexBall, Rational
from ..equations.sequence import superposed
from ..errors import NotProved
from ..formal.families import Family
from ..levinson.profile import Profile
from ..levinson.search.connection import Connection
from ..levinson.search.reaching import Reach
from ..levinson.theorem import Approximation, construct
from ..levinson.weights import relative_weight
from ..limits import current_limits
from ..numbers.balls import BALLS, log_size
from ..upper.sharp.fitting import NO_OFFSETS
from .constants import Constants
from .error import ErrorBound, omitted
from .listing import ExactSeries, Listing, to_order
from .transfer import transferred_constants

#: The theorem is applied to this many orders more, so that explicit terms make up the error.
_SPARE_ORDER = 2
_EXTRA_TERMS = 6
#: How far past its anchor a sequence is followed for the sake of a smaller error.
_PATIENCE = 3000
#: A smaller solution is listed if it would double the error past this index.
_LATE = 100
#: From this many bits, constants come from the generating series, and are compared with rough ones.
_MANY_BITS, _ROUGH_BITS = 2000, 64
_LOG_2 = math.log(2)


class CircleAnalysis:
    """The work on one sequence, and one rank of it, that its expansions share."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.sequence = connection, connection.sequence
        self.search = connection.search
        self.basis = self.search.basis
        self.ranking = self.basis.ranking
        self.series = ExactSeries(self.basis)
        self.present = [j for j, is_absent in enumerate(self.basis.absent) if not is_absent]
        self.leaders = [j for j in self.present if self.basis.leads(self.basis.members[j])]
        self._first: dict[Rational | int, tuple[Approximation, Reach]] = {}
        self._precise: dict[tuple[int, ...], Approximation] = {}

    def first(self, order: Rational | int) -> tuple[Approximation, Reach]:
        """Return the expansion for an order from the first N that the theorem accepts."""
        if order not in self._first:
            try:
                found = next(self.connection.expansions(order + _SPARE_ORDER, _EXTRA_TERMS), None)
            except NotProved:
                # Each order delays N, if another family is smaller by less than an exponential.
                found = next(self.connection.expansions(order, _EXTRA_TERMS), None)
            if found is None:
                raise NotProved("no expansion: the terms are too inaccurate")
            self._first[order] = found
        return self._first[order]

    def constants(
        self,
        listing: Listing,
        order: Rational | int,
        bits: float,
        floor: float,
        vanish: bool = False,
    ) -> Constants:
        """Enclose the constants of members that are at most n^order below the leaders.

        Each gets about ``bits`` bits, or a radius of exp(floor). ``vanish`` says that all the
        constants of the circle seem to be zero.
        """
        positions = tuple(sorted(listing.units))
        seed = self._precise.get(positions) or self.first(order)[0]
        precise = self.connection.refined(seed, list(positions), bits, floor, vanish)
        self._precise[positions] = precise
        return Constants.of(precise, listing)

    def departure(self, listing: Listing, order: Rational | int) -> ErrorBound:
        """Bound, past N, how far solutions are from the listed parts, for constants up to 1."""
        system = self.first(order)[0].system
        disk, members = system.domain.complexes(0).add_error(1), self.basis.members
        given = [
            disk * math.factorial(m.logs) * int(j in listing.units) for j, m in enumerate(members)
        ]
        unit = construct(system, system.coordinates(given))
        return ErrorBound(unit, omitted(unit, listing, order), [], system.domain.first)

    def _stands_out(
        self, expansion: Approximation, family: Family, order: Rational | int, start: int
    ) -> float:
        """Estimate the logarithm of the peak of a smaller family, as a profile would see it."""
        system, peak = expansion.system, -math.inf
        nearest = math.log(max(start, _LATE)) - math.log(system.domain.first)
        distances = [BALLS(nearest + 1.25**i - 1) for i in range(26)]
        for j in self.present:
            if self.basis.members[j].family is family:
                level = self.series.level(j)
                weight = relative_weight(self.ranking, system.domain, family, level, order)
                rise = max(float(weight.log(distance).mid()) for distance in distances)
                peak = max(peak, log_size(expansion.coordinates[j]) + rise)
        return peak

    def _listing(
        self, expansion: Approximation, order: Rational | int, start: int
    ) -> tuple[Listing, Profile]:
        families = dict.fromkeys(self.basis.members[j].family for j in self.present)
        smaller = [family for family in families if order and self.ranking.parting(family)]
        if smaller:
            others = [j for j in self.present if self.basis.members[j].family not in smaller]
            listing = to_order(self.series, others, order, [])
            kept = [c * int(j in others) for j, c in enumerate(expansion.coordinates)]
            alone = Approximation(
                expansion.system, [1], [kept], [0 * c for c in kept], BALLS.zero()
            )
            profile = omitted(alone, listing, order)
            distance = profile.distance(start)
            usual = log_size(profile.bound(distance, distance, NO_OFFSETS)) + _LOG_2
            large = [f for f in smaller if self._stands_out(expansion, f, order, start) > usual]
            # Lemma "Real part" needs conjugates to be listed together, whatever the floats say.
            are_conjugate = self.basis.are_conjugate_families
            smaller = [f for f in smaller if f in large or any(are_conjugate(f, g) for g in large)]
        listing = to_order(self.series, self.present, order, smaller)
        return listing, omitted(expansion, listing, order)

    def _is_good(self, expansion: Approximation, profile: Profile, start: int) -> bool:
        """Whether a larger N would hardly lower the bound on the error."""
        distance = profile.distance(start)
        spare = expansion.system.order - profile.order
        error = log_size(expansion.error) - float(spare) * float(distance.mid())
        lead = max(log_size(expansion.coordinates[j]) for j in self.leaders)
        if error + float(profile.order * profile.log_first.mid()) < lead - 16:
            return True
        return error + 3 < log_size(profile.bound(distance, distance, NO_OFFSETS))

    def _precise_constants(
        self, listing: Listing, order: Rational | int, bits: int
    ) -> dict[int, ComplexBall]:
        """Enclose the constants that do not depend on N, to ``bits`` bits of the largest."""
        members = self.basis.members
        units = {
            j: u for j, u in listing.units.items() if not self.ranking.parting(members[j].family)
        }
        if not units:
            return {}
        fixed = Listing(self.series, units, {})
        best = self._precise.get(tuple(sorted(units))) or self.first(order)[0]
        sizes = [log_size(c) for c in Constants.of(best, fixed).balls.values() if c.is_nonzero()]
        floor = max(sizes, default=self.connection.size) - (bits + 8) * _LOG_2
        if bits > _MANY_BITS and len(self.ranking.powers) == 1:
            rough = self._precise_constants(listing, order, _ROUGH_BITS)
            parts = {j: replace(units[j], constant=ball) for j, ball in rough.items()}
            if found := transferred_constants(self.sequence, self.ranking, parts, floor):
                return found
        return self.constants(fixed, order, bits, floor).balls

    def _hidden(
        self, expansion: Approximation, precise: dict[int, ComplexBall]
    ) -> tuple[bool, int]:
        """Say whether other solutions hide the leaders at N, and the bits that this costs.

        A larger N leaves slower circles behind. Members of the same circle need longer series.
        """
        lead = [
            log_size(precise[j]) for j in self.leaders if j in precise and precise[j].is_nonzero()
        ]
        if not lead:
            return False, 0
        known = expansion.constants
        is_hidden = max(log_size(known[j]) for j in self.leaders) > max(lead) + 1
        best = self._precise[tuple(sorted(precise))]
        excess = max(map(log_size, best.constants)) - max(lead)
        return is_hidden, int(excess / _LOG_2) + 16 if is_hidden else 0

    def expanded(
        self, order: Rational | int, bits: int, start: int | None
    ) -> tuple[Listing, dict[int, ComplexBall], ErrorBound]:
        """Return the terms to list, their constants, and the bound on the rest from ``start``."""
        sequence, lowest = self.sequence, start or 0
        expansion, (components, spans, _) = self.first(order)
        listing, profile = self._listing(expansion, order, lowest)
        precise = self._precise_constants(listing, order, bits)
        if spans:
            # N was reached in blocks, so the terms below it are not at hand.
            if start is None or start >= profile.first:
                balls = {**Constants.of(expansion, listing).balls, **precise}
                return listing, balls, ErrorBound(expansion, profile, [], profile.first)
            if profile.first - self.search.origin > current_limits().sharp_terms:
                raise NotProved(
                    f"no expansion from n = {start}, as the asymptotics set in late; "
                    f"there is one from start={profile.first}"
                )
            components = sequence.components(profile.first, expansion.system.domain.precision - 64)
        elif (order or expansion.is_nonzero) and not self._is_good(expansion, profile, lowest):
            is_hidden, more = self._hidden(expansion, precise)
            usual = max(_PATIENCE, 8 * (profile.first - self.search.origin))
            patience = math.inf if is_hidden else usual
            systems = self.search.systems(
                expansion.system.order, _EXTRA_TERMS + 2 + more // 7, more
            )
            for expansion, reached in self.connection.by_terms(systems, 48 + more):
                components = reached.components
                listing, profile = self._listing(expansion, order, lowest)
                if (
                    self._is_good(expansion, profile, lowest)
                    or profile.first - self.search.origin >= patience
                ):
                    break
        found = Constants.of(expansion, listing)
        offset = min(max(sequence.offset, listing.first_index, lowest), profile.first)
        early = [
            (w, terms[offset - sequence.offset : profile.first - sequence.offset])
            for w, terms in components
        ]
        indices = range(offset, profile.first)
        terms = superposed(
            found.subtracted(early, listing, indices, expansion.system.domain.precision - 64)
        )
        return (
            listing,
            {**found.balls, **precise},
            ErrorBound(expansion, profile, terms, offset),
        )
