"""The exact structure of the formal solutions of a recurrence.

The method and its proof are in docs/proofs/growth.rst, under "Formal solutions".
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, cast

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, Rational
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from ..limits import current_limits
from ..numbers.comparison import Algebraic
from ..numbers.extension import Extension, adjoin, adjoin_chosen
from ..numbers.fields import Exact, Field
from ..numbers.polynomials import binomials, falling
from ..scales.scale import Scale
from .newton import Circle, lower_hull

#: How much exact work each unit of the limit ``sharp_terms`` pays for, along one branch.
_WORK_PER_TERM = 400


@dataclass(frozen=True, eq=False)
class Family:
    """Formal solutions ``scale(n) * n^-l * (log(n)^b + ...)``.

    ``levels`` maps each l, a multiple of ``1/ramification`` from 0 on, to the number of values
    of b. The dots are a series in n^(-1/ramification) with logarithms. The normalised recurrence
    lowers the exponent of any such series by at least ``depth``. ``include`` maps the field of
    the recurrence into that of the scale.
    """

    scale: Scale
    levels: dict[Rational, int]
    ramification: int
    depth: Rational
    include: Callable[[Exact], Exact]

    @property
    def field(self) -> Field:
        """The field of all its numbers."""
        return cast(Field, self.scale.field)

    @property
    def base(self) -> Algebraic:
        """The characteristic root, ready for exact comparison."""
        return self.scale.comparable(None)

    @cached_property
    def at(self) -> Callable[[Rational | int], Scale]:
        """The function that gives the scale at any rational level."""
        return cache(lambda level: self.scale.times_power(-level))


def deficits(recurrence: Recurrence, kappa: Rational) -> dict[int, Rational]:
    """Map each k with p_k != 0 to the distance of p_k below the edge of slope -kappa."""
    sizes = {k: p.degree() + kappa * k for k, p in enumerate(recurrence.coefficients) if p}
    top = max(sizes.values())
    return {k: top - size for k, size in sizes.items()}


def spread(ring: Any, coefficients: list[Any], step: int) -> Polynomial:
    """Return the polynomial in x^step with these coefficients."""
    spaced = [ring.base_ring().zero()] * (len(coefficients) * step)
    spaced[::step] = coefficients
    return ring(spaced)


@dataclass(frozen=True)
class Branch:
    """The recurrence ``sum(series[k] S^k)`` left once some exponential factors are divided out.

    The series are in x = n^(-1/ramification), exact as far as the next steps can see.
    ``work`` estimates what they have cost.
    """

    fields: list[Field]
    include: Callable[[Exact], Exact]
    kappa: Rational
    root: Exact
    stretched: dict[Rational, Exact]
    series: dict[int, Polynomial]
    ramification: int
    work: int = 0

    @classmethod
    def of_root(
        cls, recurrence: Recurrence, kappa: Rational, extension: Extension, reach: int
    ) -> Branch:
        """Divide the unknown by n!^kappa * root^n, and keep the series up to n^(-reach)."""
        below = deficits(recurrence, kappa)
        ramification = math.lcm(*(deficit.denominator() for deficit in below.values()))
        ring, rationals = (PolynomialRing(base, "x") for base in (extension.fields[0].ring, QQ))
        series, rising = {}, rationals.one()
        for k, polynomial in enumerate(recurrence.coefficients):
            rising = rising._mul_trunc_(rationals(binomials(kappa, reach + 1, k)), reach + 1)
            if polynomial and below[k] <= reach:
                first = ring([extension.include(c) for c in polynomial.list()[::-1][: reach + 1]])
                term = spread(ring, (first * ring(rising)).list(), ramification)
                term = (term << int(below[k] * ramification)).truncate(reach * ramification + 1)
                series[k] = term * extension.root**k
        fields, include, root = extension.fields, extension.include, extension.root
        return cls(fields, include, kappa, root, {}, series, ramification)

    def extended(self, extension: Extension) -> Branch:
        ring = PolynomialRing(extension.fields[0].ring, "x")
        include = extension.include
        return replace(
            self,
            fields=extension.fields,
            include=lambda element: include(self.include(element)),
            root=include(self.root),
            stretched={e: include(c) for e, c in self.stretched.items()},
            series={k: ring([include(c) for c in s.list()]) for k, s in self.series.items()},
        )

    def divided(self, power: Rational, weight: Exact, reach: int) -> Branch:
        """Divide the unknown by exp(weight * n^power), and keep the series up to n^(-reach)."""
        ramification = math.lcm(self.ramification, power.denominator())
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
            growth = enumerate(binomials(power, reach + 2, k))
            argument = {int((j - power) * ramification): weight * c for j, c in growth if j and c}
            finer = spread(old.parent(), old.list(), ramification // self.ramification)
            exponential = old.parent()(_exponential(argument, length))
            series[k] = finer.truncate(length)._mul_trunc_(exponential, length)
        stretched = {**self.stretched, power: weight}
        return replace(
            self, stretched=stretched, series=series, ramification=ramification, work=work
        )


def _exponential(argument: dict[int, Exact], length: int) -> list[Exact]:
    """Return the first coefficients of E = exp(f), from E' = f' E, for a sparse f with f(0) = 0."""
    result = [QQ.one()]
    for m in range(1, length):
        terms = (i * c * result[m - i] for i, c in argument.items() if i <= m)
        result.append(sum(terms, QQ.zero()) / m)
    return result


def _families(branch: Branch, count: int) -> Iterator[Family]:
    """Yield the families of the ``count`` solutions that continue a branch."""
    moments: list[Polynomial] = [
        sum(series * QQ((k**m, ZZ(m).factorial())) for k, series in branch.series.items())
        for m in range(count + 1)
    ]
    heights = {m: QQ((h.valuation(), branch.ramification)) for m, h in enumerate(moments) if h}
    leading = {m: moments[m][moments[m].valuation()] for m in heights}
    ring = moments[count].parent()

    depth = min(m + height for m, height in heights.items())
    regular = [m for m, height in heights.items() if m + height == depth]
    indicial = sum(leading[m] * falling(ring.gen(), m) for m in regular)
    yield from _regular_families(branch, indicial, depth)

    hull = lower_hull([(m, height) for m, height in heights.items() if m >= regular[-1]])
    for (left, high), (right, low) in zip(hull, hull[1:], strict=False):
        fall = (high - low) / (right - left)
        on_edge = [m for m in range(left, right + 1) if heights.get(m) == high - fall * (m - left)]
        for factor, multiplicity in _factors(ring({m - left: leading[m] for m in on_edge})):
            extension = adjoin(branch.fields, factor)
            height = low + fall * (right - multiplicity)
            deeper = branch.extended(extension).divided(
                1 - fall, extension.root / (1 - fall), int(height.ceil()) + multiplicity
            )
            yield from _families(deeper, multiplicity)


def _factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    if polynomial.degree() <= 1:
        return [(polynomial.monic(), 1)] * polynomial.degree()
    return [(factor.monic(), int(multiplicity)) for factor, multiplicity in polynomial.factor()]


def _regular_families(branch: Branch, indicial: Polynomial, depth: Rational) -> Iterator[Family]:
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
        larger, least = replace(branch, series={}).extended(extension), min(levels)
        numbers = branch.kappa, larger.root, tuple(larger.stretched.items()), extension.root - least
        moved = {level - least: levels[level] for level in sorted(levels)}
        for field in extension.fields:
            yield Family(Scale(field, *numbers), moved, branch.ramification, depth, larger.include)


def _multiplicity(circle: Circle, extension: Extension) -> int:
    """Return the multiplicity of the root of a circle that an extension adjoins."""
    if len({root.multiplicity for root in circle.roots}) == 1:
        return circle.roots[0].multiplicity
    root = Algebraic.of(extension.fields[0], extension.root)
    return next(other.multiplicity for other in circle.roots if other.equals(root))


def formal_families(recurrence: Recurrence, circle: Circle) -> list[Family]:
    """Return the families of all the formal solutions of a circle.

    EXAMPLES::

        sage: from sage_precbounds import Recurrence
        sage: from sage_precbounds.formal.families import formal_families
        sage: from sage_precbounds.formal.newton import extreme_growth
        sage: n = polygen(QQ, 'n')
        sage: involutions = Recurrence([-n - 1, -1, 1])
        sage: families = formal_families(involutions, extreme_growth(involutions))
        sage: sorted((f.scale.root, f.scale.stretched, f.scale.exponent) for f in families)
        [(-1, ((1/2, -1),), -1/4), (1, ((1/2, 1),), -1/4)]
    """
    families: list[Family] = []
    for extension in adjoin_chosen(recurrence.field, circle.edge.characteristic, circle.roots):
        count = _multiplicity(circle, extension)
        families += _families(Branch.of_root(recurrence, circle.kappa, extension, count), count)
    expected = sum(root.multiplicity for root in circle.roots)
    if sum(sum(family.levels.values()) for family in families) != expected:
        raise AssertionError("the formal solutions do not match the characteristic roots")
    return families
