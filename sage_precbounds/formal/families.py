"""The exact structure of the formal solutions of a recurrence.

The method and its proof are in docs/proofs/growth.rst, under "Formal solutions".
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational, lcm
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from ..limits import current_limits
from ..numbers.comparison import Algebraic
from ..numbers.extension import Extension, adjoin, adjoin_chosen
from ..numbers.fields import Exact, Field
from ..numbers.polynomials import falling
from .newton import Extreme, upper_hull

#: How much exact work each unit of the limit ``sharp_terms`` pays for, along one branch.
_WORK_PER_TERM = 400


@dataclass(frozen=True, eq=False)
class Family:
    """Formal solutions n!^kappa root^n exp(sum(c n^e)) n^(exponent - l) (log(n)^b + ...).

    ``stretched`` maps each e to its c. ``levels`` maps each l, a multiple of
    ``1/ramification`` from 0 on, to the number of values of b. The dots are a series in
    n^(-1/ramification) with logarithms. The normalised recurrence lowers the exponent of
    any such series by at least ``depth``.
    """

    field: Field
    root: Exact
    stretched: dict[Rational, Exact]
    exponent: Exact
    levels: dict[Rational, int]
    ramification: int
    depth: Rational

    @cached_property
    def base(self) -> Algebraic:
        """The characteristic root, ready for exact comparison."""
        return Algebraic.of(self.field, self.root)

    def weight(self, power: Rational, level: Rational | int = 0) -> Exact:
        """Return the coefficient of n^power in the exponential; for power 0, that of log n."""
        return self.stretched.get(power, QQ.zero()) if power else self.exponent - level

    def comparable(self, power: Rational, level: Rational | int = 0) -> Algebraic:
        """Return :meth:`weight`, ready for exact comparison."""
        return Algebraic.of(self.field, self.weight(power, level))


def deficits(recurrence: Recurrence, kappa: Rational) -> dict[int, Rational]:
    """Map each k with p_k != 0 to the distance of p_k below the edge of slope -kappa."""
    sizes = {k: p.degree() + kappa * k for k, p in enumerate(recurrence.coefficients) if p}
    top = max(sizes.values())
    return {k: top - size for k, size in sizes.items()}


def _binomial_series(k: int, exponent: Rational, terms: int) -> Polynomial:
    """Return the first terms of (1 + k x)^exponent."""
    coefficients = [QQ.one()]
    for j in range(1, terms):
        coefficients.append(coefficients[-1] * k * (exponent - j + 1) / j)
    return PolynomialRing(QQ, "x")(coefficients)


@dataclass(frozen=True)
class _Branch:
    """The recurrence ``sum(series[k] S^k)`` left once some exponential factors are divided out.

    The series are in x = n^(-1/ramification), exact as far as the next steps can see.
    ``work`` estimates what they have cost.
    """

    fields: list[Field]
    root: Exact
    stretched: dict[Rational, Exact]
    series: dict[int, Polynomial]
    ramification: int
    work: int = 0

    def extended(self, extension: Extension) -> _Branch:
        ring = PolynomialRing(extension.fields[0].ring, "x")
        include = extension.include
        return replace(
            self,
            fields=extension.fields,
            root=include(self.root),
            stretched={e: include(c) for e, c in self.stretched.items()},
            series={k: ring([include(c) for c in s.list()]) for k, s in self.series.items()},
        )

    def divided(self, power: Rational, weight: Exact, reach: int) -> _Branch:
        """Divide the unknown by exp(weight * n^power), and keep the series up to n^(-reach)."""
        ramification = int(lcm(self.ramification, power.denominator()))
        length = reach * ramification + 1
        degree = self.fields[0].ring.degree()
        work = self.work + len(self.series) * length**2 * (degree + 4)
        if work > _WORK_PER_TERM * current_limits().sharp_terms:
            raise NotProved(
                "the formal solutions are too ramified to work out; to go further, call inside "
                "`with raised_limits(sharp_terms=...)`"
            )
        series = {}
        for k, old in self.series.items():
            growth = _binomial_series(k, power, reach + 2).dict()
            argument = {int((j - power) * ramification): weight * c for j, c in growth.items() if j}
            spread = old.parent()(
                {i * ramification // self.ramification: c for i, c in old.dict().items()}
            )
            exponential = old.parent()(_exponential(argument, length))
            series[k] = spread.truncate(length)._mul_trunc_(exponential, length)
        stretched = {**self.stretched, power: weight}
        return _Branch(self.fields, self.root, stretched, series, ramification, work)


def _exponential(argument: dict[int, Exact], length: int) -> list[Exact]:
    """Return the first coefficients of E = exp(f), from E' = f' E, for a sparse f with f(0) = 0."""
    result = [QQ.one()]
    for m in range(1, length):
        terms = (i * c * result[m - i] for i, c in argument.items() if i <= m)
        result.append(sum(terms, QQ.zero()) / m)
    return result


def _families(branch: _Branch, count: int) -> Iterator[Family]:
    """Yield the families of the ``count`` solutions that continue a branch."""
    moments: list[Polynomial] = [
        sum(series * QQ((k**m, ZZ(m).factorial())) for k, series in branch.series.items())
        for m in range(count + 1)
    ]
    heights = {m: -QQ((h.valuation(), branch.ramification)) for m, h in enumerate(moments) if h}
    leading = {m: moments[m][moments[m].valuation()] for m in heights}
    ring = moments[count].parent()

    depth = min(m - height for m, height in heights.items())
    regular = [m for m, height in heights.items() if m - height == depth]
    indicial = sum(leading[m] * falling(ring.gen(), m) for m in regular)
    yield from _regular_families(branch, indicial, depth)

    hull = upper_hull([(m, height) for m, height in heights.items() if m >= regular[-1]])
    for (left, low), (right, high) in zip(hull, hull[1:], strict=False):
        slope = (high - low) / (right - left)
        on_edge = [m for m in range(left, right + 1) if heights.get(m) == low + slope * (m - left)]
        for factor, multiplicity in _factors(ring({m - left: leading[m] for m in on_edge})):
            extension = adjoin(branch.fields, factor)
            height = -high + slope * (right - multiplicity)
            deeper = branch.extended(extension).divided(
                1 - slope, extension.root / (1 - slope), int(height.ceil()) + multiplicity
            )
            yield from _families(deeper, multiplicity)


def _factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    if polynomial.degree() <= 1:
        return [(polynomial.monic(), 1)] * polynomial.degree()
    return [(factor.monic(), int(multiplicity)) for factor, multiplicity in polynomial.factor()]


def _regular_families(branch: _Branch, indicial: Polynomial, depth: Rational) -> Iterator[Family]:
    """Group the exponents that differ by multiples of 1/ramification."""
    groups: list[tuple[Polynomial, dict[Rational, int]]] = []
    for factor, multiplicity in _factors(indicial):
        degree, variable = factor.degree(), factor.parent().gen()
        for first, levels in groups:
            gap = (factor[degree - 1] - first[degree - 1]) / degree
            if gap * branch.ramification in ZZ and first(variable + gap) == factor:
                levels[QQ(gap)] = multiplicity
                break
        else:
            groups.append((factor, {QQ.zero(): multiplicity}))
    for first, levels in groups:
        extension = adjoin(branch.fields, first)
        include, least = extension.include, min(levels)
        for field in extension.fields:
            yield Family(
                field,
                include(branch.root),
                {e: include(c) for e, c in branch.stretched.items()},
                extension.root - least,
                {level - least: levels[level] for level in sorted(levels)},
                branch.ramification,
                depth,
            )


def formal_families(recurrence: Recurrence, extreme: Extreme) -> list[Family]:
    """Return the families of all the formal solutions with the kappa and alpha of ``extreme``.

    EXAMPLES::

        sage: from sage_precbounds import Recurrence
        sage: from sage_precbounds.formal.families import formal_families
        sage: from sage_precbounds.formal.newton import extreme_growth
        sage: n = polygen(QQ, 'n')
        sage: involutions = Recurrence([-n - 1, -1, 1])
        sage: families = formal_families(involutions, extreme_growth(involutions))
        sage: sorted((f.root, f.stretched, f.exponent) for f in families)
        [(-1, {1/2: -1}, -1/4), (1, {1/2: 1}, -1/4)]
    """
    below = deficits(recurrence, extreme.kappa)
    ramification = int(lcm([deficit.denominator() for deficit in below.values()]))
    characteristic = extreme.edge.characteristic
    families: list[Family] = []
    for extension in adjoin_chosen(recurrence.field, characteristic, extreme.roots):
        root = Algebraic.of(extension.fields[0], extension.root)
        reach = next(other.multiplicity for other in extreme.roots if other.equals(root))
        ring = PolynomialRing(extension.fields[0].ring, "x")
        series, rising = {}, _binomial_series(0, extreme.kappa, 1)
        for k, polynomial in enumerate(recurrence.coefficients):
            rising = rising._mul_trunc_(_binomial_series(k, extreme.kappa, reach + 1), reach + 1)
            if polynomial and below[k] <= reach:
                first = ring([extension.include(c) for c in polynomial.list()[::-1][: reach + 1]])
                term = (first * ring(rising))(ring.gen() ** ramification)
                term = (term << int(below[k] * ramification)).truncate(reach * ramification + 1)
                series[k] = term * extension.root**k
        branch = _Branch(extension.fields, extension.root, {}, series, ramification)
        families += _families(branch, reach)
    expected = sum(root.multiplicity for root in extreme.roots)
    if sum(sum(family.levels.values()) for family in families) != expected:
        raise AssertionError("the formal solutions do not match the characteristic roots")
    return families
