"""The local basis at a singular point: series with algebraic exponents and logarithms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, cmp_to_key
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, RealBall, matrix
from ..equations.differential import DifferentialEquation
from ..limits import check_limit
from ..numbers.comparison import Algebraic, compare_real_parts
from ..numbers.extension import Extension, adjoin, adjoin_chosen
from ..numbers.fields import Exact
from ..numbers.precision import narrow, precisions, sign
from ..numbers.roots import Root
from .arithmetic import Pair, Pairs, complexes, jet_ring, padded, reach, taylor_shift
from .local import RATIONAL, EnclosedLocal, Local, raw_terms, taylor, term_count
from .step import is_worth_exact, tail_jets

#: Up to this index, exact terms are worth computing to get past the other exponents.
_EXACT_TERMS = 64


class FrobeniusFamily:
    """The solutions whose exponents are ``exponent + n``, for the keys n of ``levels``.

    ``levels[n]`` is the multiplicity of that exponent. ``monomials`` lists the (n, k) of the
    leading monomials z^(exponent + n) log(z)^k / k!, and ``heads`` the first terms of each.
    """

    def __init__(
        self,
        point: SingularPoint,
        numbers: Pairs,
        include: Callable[[Exact], Exact],
        exponent: Exact,
        levels: dict[int, int],
    ) -> None:
        self._point, self._include = point, include
        self.numbers, self.exponent, self.levels = numbers, exponent, levels
        check_limit("singular_index", max(levels), "the gap between two local exponents")
        self.monomials = [(n, k) for n, count in sorted(levels.items()) for k in range(count)]
        #: For each of the first P_j, its Taylor coefficients.
        self._series: list[list[Any]] = []
        self.heads: list[list[list[Exact]]] = [[] for _ in self.monomials]
        self.extend(max(levels) + 1)
        #: One more than the largest power of log, which no later term raises.
        self.logs = 1 + max(k for h in self.heads for term in h for k, x in enumerate(term) if x)

    def _terms(self, count: int) -> list[Any]:
        """Return the first P_j, or all of them if there are fewer than ``count``."""
        ring, size = self.numbers.polynomials, len(self.monomials) + max(self.levels.values())
        if len(self._series) < min(count, self._point.term_count):
            for term in self._point.terms(count)[len(self._series) :]:
                moved = ring(list(map(self._include, term.list())))(ring([self.exponent, 1]))
                self._series.append(taylor(moved, size))
        return [series[0] for series in self._series]

    def extend(self, stop: int) -> None:
        """Compute the exact terms below ``stop`` (Lemma "Local basis")."""
        self._terms(stop)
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
    def _ceilings(self) -> list[int]:
        """For each exponent, a natural number at least its real part less that of the family."""
        own, ring = self.ball(self.exponent, complexes(128)), complexes(128)
        members = [member for member in self._point.members if member.family is not self]
        gaps = [member.family.ball(member.exponent, ring) - own for member in members]
        ceilings = [max(int(gap.real().upper().ceil()), 0) for gap in gaps]
        return ceilings + [n for n, _ in self.monomials]

    @cached_property
    def _exact(self) -> Local:
        self.extend(min(max(self._ceilings) + 4, _EXACT_TERMS))
        terms = [Pair(p, 0 * p) for p in self._terms(self._point.term_count)]
        return Local(self.numbers, terms, self._ceilings, [], self.logs)

    @cached_property
    def _enclosed(self) -> Local:
        def enclose(ring: ComplexBallField) -> list[list[ComplexBall]]:
            return self._point.enclosed_terms(self.ball(self.exponent, ring))

        count = self._point.term_count
        return EnclosedLocal(
            self.numbers, [], self._ceilings, [], self.logs, count=count, enclose=enclose
        )

    def ball(self, element: Exact, ring: Any) -> ComplexBall:
        """Enclose an element of the field of the family."""
        return self.numbers.ball(Pair(element, QQ.zero()), ring)

    def jets(
        self, distances: list[RealBall], end: Pair, angle: RealBall, count: int, bits: int
    ) -> list[Any]:
        """Enclose ``count`` Taylor coefficients of each solution at the point ``end``.

        The logarithm of ``end - centre`` has its imaginary part within pi/2 of ``angle``.
        """
        numbers, jets, logs = self.numbers, jet_ring(bits), self.logs
        ring, zero = jets.base_ring(), numbers.field.ring.zero()

        def offset(ring: ComplexBallField) -> ComplexBall:
            root, size = self._point.root, ring.precision()
            return ring(narrow(lambda b: complexes(b)(*end) - root.ball(b), size, size + 64))

        if is_worth_exact(numbers.degree, bits):
            local, point = self._exact, None
            step = numbers.number(end).minus(Pair(self._include(self._point.centre), zero))
        else:
            local, point = self._enclosed, offset
            step = numbers.number(reach(offset(complexes(64))))
        first, before = len(self.heads[0]), [[zero] * logs] * local.order
        windows = [
            [[Pair(x, zero) for x in term[:logs]] for term in (before + head)[first:]]
            for head in self.heads
        ]
        local = replace(local, distances=distances)
        tails, z = tail_jets(local, step, first, windows, count, bits, point), offset(ring)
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
    return Root(QQ["x"].gen(), complexes(64).zero(), int(equation.coefficients[-1].valuation()))


class SingularPoint:
    """A root of the leading coefficient of an equation; of multiplicity 0, an ordinary point."""

    def __init__(
        self, equation: DifferentialEquation, root: Root, twin: SingularPoint | None = None
    ) -> None:
        """``twin`` is a conjugate of the point, under a map that fixes the equation."""
        self.root, self._equation, self._twin = root, equation, twin or self
        self._terms: list[Any] = []
        #: The last results of :meth:`matrix`. Two branches differ in the nearest integer angle.
        self._matrices: dict[tuple[Pair, int, int, int], Any] = {}
        self.term_count = term_count(equation.coefficients, root.multiplicity)

    @cached_property
    def _extension(self) -> Extension:
        vanishing = self._equation.coefficients[-1].parent()(self.root.polynomial.list())
        (extension,) = adjoin_chosen(self._equation.field, vanishing, [self.root])
        return extension

    @cached_property
    def numbers(self) -> Pairs:
        """A field that holds the point and the coefficients."""
        return Pairs(self._extension.fields[0])

    @property
    def centre(self) -> Exact:
        """The point, in that field."""
        return self.numbers.field.ring(self._extension.root)

    def moved(self, polynomial: Any, count: int | None = None) -> Any:
        """Return a polynomial around the point: all of it, or ``count`` coefficients."""
        ring, include = self.numbers.polynomials, self._extension.include
        if count is None or count > polynomial.degree() or self.numbers.degree == 1:
            return ring(list(map(include, polynomial.list())))(ring([self.centre, 1]))
        minimal, values = polynomial.parent()(self.root.polynomial.list()), []
        for derivative in taylor(polynomial, count):
            values.append(ring(list(map(include, (derivative % minimal).list())))(self.centre))
        return ring(values)

    @cached_property
    def is_regular(self) -> bool:
        """Whether Fuchs's criterion holds."""
        low = self.root.multiplicity - self._equation.order
        pairs = enumerate(self._equation.coefficients, low)
        return not any(self.moved(p, least).truncate(least) for least, p in pairs if least > 0)

    def terms(self, count: int) -> list[Any]:
        """Return the first P_j of a regular point, or all if there are fewer than ``count``."""
        count, valuation = min(count, self.term_count), self.root.multiplicity
        if len(self._terms) < count:
            count = self.term_count if self.numbers.degree == 1 else count
            moved = [self.moved(p, count + valuation) for p in self._equation.coefficients]
            self._terms = [term * self._scale for term in raw_terms(moved, valuation, count)]
        return self._terms

    @cached_property
    def _scale(self) -> Exact:
        """What makes P_0 monic. In a large field, PARI inverts much faster than Sage."""
        valuation, ring = self.root.multiplicity, self.numbers.field.ring
        leading = self.moved(self._equation.coefficients[-1], valuation + 1)[valuation]
        return ~leading if self.numbers.degree <= 4 else ring(1 / leading.__pari__())

    def enclosed_terms(self, exponent: ComplexBall) -> list[list[ComplexBall]]:
        """Enclose the coefficients of all the P_j(n + exponent)."""
        equation, valuation, ring = self._equation, self.root.multiplicity, exponent.parent()
        for bits in precisions(ring.precision() + 192):
            variable = jet_ring(bits)([self.root.ball(bits), 1])
            balls = (equation.field.ball_polynomial(p, bits) for p in equation.coefficients)
            moved = [variable.parent()(p)(variable) for p in balls]
            if moved[-1][valuation].accuracy() > ring.precision() + 32:
                break
        scale, jets = ~moved[-1][valuation], jet_ring(ring.precision())
        terms = raw_terms([jets(p * scale) for p in moved], valuation, self.term_count, exponent)
        return [padded(term, equation.order + 1) for term in terms]

    @cached_property
    def _rational_exponents(self) -> list[tuple[Any, int]] | None:
        indicial = self.terms(1)[0]
        if not all(c in QQ for c in indicial.list()):
            return None
        found = RATIONAL([QQ(c) for c in indicial.list()]).roots()
        return found if sum(count for _, count in found) == indicial.degree() else None

    @cached_property
    def families(self) -> list[FrobeniusFamily]:
        """The solutions at a regular point, grouped by their exponents modulo the integers."""
        numbers = self.numbers
        n, groups = numbers.polynomials.gen(), list[tuple[Any, dict[int, int]]]()
        if self._rational_exponents is None:
            factors = [(factor.monic(), count) for factor, count in self.terms(1)[0].factor()]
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
                exponent = field.ring(extension.root + least)
                families.append(FrobeniusFamily(self, own, extension.include, exponent, levels))
        return families

    @cached_property
    def is_single_valued(self) -> bool:
        """Whether every solution is meromorphic at the point."""
        if self._twin is not self:
            return self._twin.is_single_valued
        exponents = self._rational_exponents if self.is_regular else None
        if exponents is None or not all(e in ZZ and m == 1 for e, m in exponents):
            return False
        return all(family.logs == 1 for family in self.families)

    @cached_property
    def is_apparent(self) -> bool:
        """Whether every solution is analytic at the point."""
        if self._twin is not self:
            return self._twin.is_apparent
        exponents = self._rational_exponents if self.is_regular else None
        return exponents is not None and all(e >= 0 for e, _ in exponents) and self.is_single_valued

    @cached_property
    def members(self) -> list[FrobeniusSolution]:
        """The local basis, in no order."""
        return [FrobeniusSolution(f, i) for f in self.families for i in range(len(f.monomials))]

    @cached_property
    def basis(self) -> list[FrobeniusSolution]:
        """The local basis, by decreasing dominance at the point."""
        return sorted(self.members, key=cmp_to_key(_dominance))

    def matrix(
        self, distances: list[RealBall], end: Pair, angle: RealBall, count: int, bits: int
    ) -> Any:
        """Enclose the matrix whose columns are the Taylor coefficients of the basis at ``end``."""
        key = end, round(float(angle.mid())), count, bits
        if key not in self._matrices:
            self._matrices = {known: m for known, m in self._matrices.items() if known[3] == bits}
            jets = {f: f.jets(distances, end, angle, count, bits) for f in self.families}
            columns = [padded(jets[member.family][member.index], count) for member in self.basis]
            self._matrices[key] = matrix(complexes(bits), columns).transpose()
        return self._matrices[key]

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
        order = Algebraic.of(self.numbers.field, QQ(harmless[-1]))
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
