"""The local basis at a singular point: series with algebraic exponents and logarithms."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, cmp_to_key
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, PolynomialRing, RealBall, matrix
from ..equations.differential import DifferentialEquation
from ..limits import check_limit
from ..numbers.comparison import Algebraic, compare_real_parts
from ..numbers.extension import adjoin, adjoin_chosen
from ..numbers.fields import Exact
from ..numbers.precision import sign
from ..numbers.roots import Root
from .arithmetic import Pair, Pairs, complexes, jet_ring, padded, taylor_shift
from .local import RATIONAL, Local, real_ceilings, series_terms, taylor
from .step import tail_jets

#: Up to this index, exact terms are worth computing to get past the other exponents.
_EXACT_TERMS = 64


class FrobeniusFamily:
    """The solutions whose exponents are ``exponent + n``, for the keys n of ``levels``.

    ``levels[n]`` is the multiplicity of that exponent. ``monomials`` lists the (n, k) of the
    leading monomials z^(exponent + n) log(z)^k / k!, and ``heads`` the first terms of each.
    """

    def __init__(
        self,
        numbers: Pairs,
        terms: list[Any],
        centre: Exact,
        exponent: Exact,
        levels: dict[int, int],
    ) -> None:
        self.numbers, self.centre, self.exponent, self.levels = numbers, centre, exponent, levels
        check_limit("singular_index", max(levels), "the gap between two local exponents")
        self.monomials = [(n, k) for n, count in sorted(levels.items()) for k in range(count)]
        self._terms = [p(numbers.polynomials([exponent, 1])) for p in terms]
        self._series = [taylor(p, len(self.monomials) + max(levels.values())) for p in self._terms]
        self.heads: list[list[list[Exact]]] = [[] for _ in self.monomials]
        self.extend(max(levels) + 1)
        #: One more than the largest power of log, which no later term raises.
        self.logs = 1 + max(k for h in self.heads for term in h for k, x in enumerate(term) if x)

    def extend(self, stop: int) -> None:
        """Compute the exact terms below ``stop`` (Lemma "Local basis")."""
        size, ring = len(self.monomials), self.numbers.field.ring
        for n in range(len(self.heads[0]), stop):
            values = [[p(ring(n)) for p in series] for series in self._series[: n + 1]]
            free = self.levels.get(n, 0)
            for monomial, head in zip(self.monomials, self.heads, strict=True):
                term = [ring(int((n, k) == monomial)) for k in range(size)]
                for k in reversed(range(size - free)):
                    total = sum(values[0][m - k] * term[m] for m in range(k + free + 1, size))
                    for row, earlier in zip(values[1:], reversed(head), strict=False):
                        total += sum(row[m - k] * earlier[m] for m in range(k, size) if earlier[m])
                    term[k + free] = -ring(total) / values[0][free]
                head.append(term)

    @cached_property
    def _local(self) -> Local:
        zero = self.numbers.polynomials.zero()
        ceilings = real_ceilings(self.numbers, self._terms[0])
        self.extend(min(max(ceilings) + 4, _EXACT_TERMS))
        return Local(self.numbers, [Pair(p, zero) for p in self._terms], ceilings, [], self.logs)

    def ball(self, element: Exact, ring: Any) -> ComplexBall:
        """Enclose an element of the field of the family."""
        return self.numbers.ball(Pair(element, QQ.zero()), ring)

    def jets(
        self, distances: list[RealBall], end: Pair, angle: RealBall, count: int, bits: int
    ) -> list[Any]:
        """Enclose ``count`` Taylor coefficients of each solution at the point ``end``.

        The logarithm of ``end - centre`` has its imaginary part within pi/2 of ``angle``.
        """
        local, jets = replace(self._local, distances=distances), jet_ring(bits)
        ring, zero, logs = jets.base_ring(), self.numbers.field.ring.zero(), self.logs
        step = self.numbers.number(end).minus(Pair(self.centre, zero))
        first, before = len(self.heads[0]), [[zero] * logs] * local.order
        windows = [
            [[Pair(x, zero) for x in term[:logs]] for term in (before + head)[first:]]
            for head in self.heads
        ]
        tails = tail_jets(local, step, first, windows, count, bits)
        z = self.numbers.ball(step, ring)
        logarithm = jets([1, ~z])._log_series(count) + _logarithm(z, angle)
        factors = [(logarithm * self.ball(self.exponent, ring))._exp_series(count)]
        for k in range(1, logs):
            factors.append(factors[-1]._mul_trunc_(logarithm, count) * ~ring(k))
        result = []
        for head, tail in zip(self.heads, tails, strict=True):
            total = jets.zero()
            for k, factor in enumerate(factors):
                start = taylor_shift(jets([self.ball(term[k], ring) for term in head]), z, count)
                total += (start + tail[k])._mul_trunc_(factor, count)
            result.append(total)
        return result


def _logarithm(z: ComplexBall, angle: RealBall) -> ComplexBall:
    """Enclose the logarithm of z whose imaginary part is within pi/2 of ``angle``."""
    ring = z.parent()
    near = (-z if z.real().mid() < 0 else z).log()
    flips = int(z.real().mid() < 0)
    turns = ((float(angle.mid()) - float(near.imag().mid())) / float(ring.pi().real()) - flips) / 2
    return near + ring(0, 2 * round(turns) + flips) * ring.pi()


@dataclass(frozen=True, eq=False)
class FrobeniusSolution:
    """The solution of a family whose leading monomial is the ``index``-th one."""

    family: FrobeniusFamily
    index: int

    @property
    def log_power(self) -> int:
        """The power of log in the leading monomial."""
        return self.family.monomials[self.index][1]

    @property
    def exponent(self) -> Exact:
        """The exponent of the leading monomial."""
        return self.family.exponent + self.family.monomials[self.index][0]

    @property
    def natural_exponent(self) -> int | None:
        """The n for which the leading monomial is z^n, if there is one."""
        is_natural = self.exponent in ZZ and ZZ(self.exponent) >= 0 and not self.log_power
        return int(ZZ(self.exponent)) if is_natural else None

    @cached_property
    def comparable(self) -> Algebraic:
        """The exponent, ready for exact comparison."""
        return Algebraic.of(self.family.numbers.field, self.exponent)


def _dominance(a: FrobeniusSolution, b: FrobeniusSolution) -> int:
    """Order by real part, then by decreasing power of log, then by decreasing |Im|, then by Im."""
    if a.exponent in QQ and b.exponent in QQ:
        return int((QQ(a.exponent) - QQ(b.exponent)).sign()) or b.log_power - a.log_power
    x, y = a.comparable, b.comparable
    if order := compare_real_parts(x, y) or b.log_power - a.log_power:
        return order
    is_conjugate = x.equals(y.conjugate())

    def difference(bits: int) -> RealBall:
        left, right = x.ball(bits).imag(), y.ball(bits).imag()
        return left - right if is_conjugate else abs(right) - abs(left)

    return sign(difference) or 0


def origin(equation: DifferentialEquation) -> Root:
    """Return 0 as a root of the leading coefficient, perhaps of multiplicity 0."""
    return Root(RATIONAL.gen(), complexes(64).zero(), int(equation.coefficients[-1].valuation()))


class SingularPoint:
    """A root of the leading coefficient of an equation; of multiplicity 0, an ordinary point."""

    def __init__(self, equation: DifferentialEquation, root: Root) -> None:
        self.root, self._equation = root, equation

    @cached_property
    def shifted(self) -> tuple[Pairs, Exact, list[Any], Any]:
        """A field, the point in it, the coefficients around the point, and the inclusion."""
        field, coefficients = self._equation.field, self._equation.coefficients
        vanishing = coefficients[-1].parent()(self.root.polynomial.list())
        (extension,) = adjoin_chosen(field, vanishing, [self.root])
        numbers = Pairs(extension.fields[0])
        ring, include = numbers.polynomials, extension.include
        variable = ring([extension.root, 1])
        moved = [ring([include(c) for c in p.list()])(variable) for p in coefficients]
        return numbers, numbers.field.ring(extension.root), moved, include

    @cached_property
    def is_regular(self) -> bool:
        """Whether Fuchs's criterion holds."""
        moved = self.shifted[2]
        low = self.root.multiplicity - len(moved) + 1
        return all(not p or p.valuation() >= low + i for i, p in enumerate(moved))

    @cached_property
    def _terms(self) -> list[Any]:
        numbers, _, moved, _ = self.shifted
        pairs = [Pair(p, numbers.polynomials.zero()) for p in moved]
        return [term.re for term in series_terms(numbers, pairs, self.root.multiplicity)]

    @cached_property
    def _rational_exponents(self) -> list[tuple[Any, int]] | None:
        indicial = self._terms[0]
        if not all(c in QQ for c in indicial.list()):
            return None
        found = RATIONAL([QQ(c) for c in indicial.list()]).roots()
        return found if sum(count for _, count in found) == indicial.degree() else None

    @cached_property
    def families(self) -> list[FrobeniusFamily]:
        """The solutions at a regular point, grouped by their exponents modulo the integers."""
        numbers, centre, _, _ = self.shifted
        n, groups = numbers.polynomials.gen(), list[tuple[Any, dict[int, int]]]()
        if self._rational_exponents is None:
            factors = [(factor.monic(), count) for factor, count in self._terms[0].factor()]
        else:
            factors = [(n - exponent, count) for exponent, count in self._rational_exponents]
        for factor, count in factors:
            top = factor.degree() - 1
            for known, levels in groups:
                gap = (known[top] - factor[top]) / factor.degree()
                if gap in ZZ and known(n - gap) == factor:
                    levels[int(ZZ(gap))] = int(count)
                    break
            else:
                groups.append((factor, {0: int(count)}))
        families = []
        for factor, levels in groups:
            extension, least = adjoin([numbers.field], factor), min(levels)
            levels = {level - least: count for level, count in levels.items()}
            for field in extension.fields:
                own = numbers if field is numbers.field else Pairs(field)
                ring = PolynomialRing(field.ring, "n")
                terms = [ring([extension.include(c) for c in p.list()]) for p in self._terms]
                exponent = field.ring(extension.root + least)
                families.append(
                    FrobeniusFamily(own, terms, extension.include(centre), exponent, levels)
                )
        return families

    @cached_property
    def is_single_valued(self) -> bool:
        """Whether every solution is meromorphic at the point."""
        exponents = self._rational_exponents if self.is_regular else None
        if exponents is None or not all(e in ZZ and m == 1 for e, m in exponents):
            return False
        return all(family.logs == 1 for family in self.families)

    @cached_property
    def is_apparent(self) -> bool:
        """Whether every solution is analytic at the point."""
        exponents = self._rational_exponents if self.is_regular else None
        return exponents is not None and all(e >= 0 for e, _ in exponents) and self.is_single_valued

    @cached_property
    def basis(self) -> list[FrobeniusSolution]:
        """The local basis, by decreasing dominance at the point."""
        members = [FrobeniusSolution(f, i) for f in self.families for i in range(len(f.monomials))]
        return sorted(members, key=cmp_to_key(_dominance))

    def matrix(
        self, distances: list[RealBall], end: Pair, angle: RealBall, count: int, bits: int
    ) -> Any:
        """Enclose the matrix whose columns are the Taylor coefficients of the basis at ``end``."""
        jets = {f: f.jets(distances, end, angle, count, bits) for f in self.families}
        columns = [padded(jets[member.family][member.index], count) for member in self.basis]
        return matrix(complexes(bits), columns).transpose()

    def monodromy(self, bits: int) -> Any:
        """Enclose what a counterclockwise turn does to coordinates (Lemma "Local basis")."""
        ring = complexes(bits)
        turn = ring(0, 2) * ring.pi()

        def entry(row: FrobeniusSolution, column: FrobeniusSolution) -> ComplexBall:
            family = row.family
            if column.family is not family:
                return ring.zero()
            n, k = family.monomials[row.index]
            later = enumerate(family.heads[column.index][n][k:])
            total = sum(family.ball(x, ring) * turn**m / ZZ(m).factorial() for m, x in later)
            return total * (2 * family.ball(family.exponent, ring)).exppii()

        return matrix(ring, [[entry(row, column) for column in self.basis] for row in self.basis])

    def _harmless(self, derivative: int) -> range:
        """Return the exponents, up to the one that gives the limit, of powers that allow one."""
        return range(derivative + 1)

    def limit_forms(self, derivative: int, bits: int) -> tuple[list[Any], list[list[Any]]]:
        """Return linear forms in the coordinates of a solution (Lemma "Limits").

        A derivative has a limit at the point exactly when all the forms of the second list
        vanish. The first form is then that limit.
        """
        ring, size = complexes(bits), len(self.basis)
        harmless = self._harmless(derivative)
        order = Algebraic.of(self.shifted[0].field, QQ(harmless[-1]))
        obstacles, smooth = [], {}
        for place, member in enumerate(self.basis):
            if compare_real_parts(member.comparable, order) > 0:
                break
            if (
                member.exponent in ZZ
                and int(ZZ(member.exponent)) in harmless
                and not member.log_power
            ):
                smooth[place] = member
            else:
                obstacles.append([ring(int(i == place)) for i in range(size)])
        if not smooth:
            return [ring.zero()] * size, obstacles
        family = next(iter(smooth.values())).family
        last = harmless[-1] - int(ZZ(family.exponent))
        family.extend(last + 1)

        def form(n: int, k: int) -> list[Any]:
            terms = {i: family.heads[member.index][n][k] for i, member in smooth.items()}
            return [family.ball(terms.get(i, QQ.zero()), ring) for i in range(size)]

        logarithmic = (form(n, k) for n in range(last + 1) for k in range(1, family.logs))
        obstacles += [row for row in logarithmic if not all(x.is_zero() for x in row)]
        return [x * ZZ(derivative).factorial() for x in form(last, 0)], obstacles
