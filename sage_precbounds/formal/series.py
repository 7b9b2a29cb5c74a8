"""The coefficients of the formal solutions, exact or in balls.

See Lemma "Coefficients" in docs/proofs/levinson.rst.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import accumulate
from operator import mul
from typing import Any, TypeAlias

from .._sage import QQ, ZZ, Polynomial, Rational
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from ..numbers.extension import Extension
from ..numbers.polynomials import binomials
from .families import Branch, Family, spread

#: Entry [b][l] is the coefficient of x^l * log(n)^b / b! in a solution.
Coefficients: TypeAlias = list[list[Any]]

#: This many levels are solved one by one; more are halved.
_LEAF = 20


def shifted_class(coefficients: list[Any], power: Rational, k: int, terms: int) -> list[Any]:
    """Return the first coefficients of the sum of a_i t^i (1 + k t)^(-i-power), for power >= 0.

    This is one product of series (Lemma "Taylor models", item 5).
    """
    ring = coefficients[0].parent()
    if not power:
        rest = coefficients[1:] or [ring.zero()]
        return [coefficients[0], *shifted_class(rest, QQ.one(), k, terms - 1)][:terms]
    rising = _rising(ring, power, terms)
    exponential = _exponential(ring, k, terms)
    scaled = exponential.parent()([a / r for a, r in zip(coefficients, rising, strict=False)])
    product = scaled._mul_trunc_(exponential, terms)
    return [product[m] * rising[m] for m in range(terms)]


@lru_cache(maxsize=64)
def _rising(ring: Any, power: Rational, terms: int) -> tuple[Any, ...]:
    """Return the first rising factorials of ``power``."""
    return tuple(accumulate((power + m for m in range(terms - 1)), mul, initial=ring.one()))


@lru_cache(maxsize=256)
def _exponential(ring: Any, k: int, terms: int) -> Polynomial:
    """Return the series of exp(-k t)."""
    steps = accumulate(range(1, terms), lambda term, m: term * -k / m, initial=ring.one())
    return ring["x"](list(steps))


class _Solver:
    """Solves the triangular equations for all the members of a family, by halving."""

    def __init__(
        self, family: Family, ramification: int, weights: list[dict[int, Polynomial]], length: int
    ) -> None:
        self.ramification, self.weights = ramification, weights
        self.step = ramification // family.ramification
        self.depth = int(family.depth * ramification)
        self.free = {int(level * ramification): count for level, count in family.levels.items()}
        self.slots = len(weights)
        self.ring = next(iter(weights[0].values())).parent()
        self.zero = self.ring.base_ring().zero()
        self.solved = {
            (level, logs): [[self.zero] * length for _ in range(self.slots)]
            for level, count in self.free.items()
            for logs in range(count)
        }

    def _binomial(self, k: int, level: int, size: int) -> Polynomial:
        """Return (1 + k/n)^(-level/ramification) to x^size."""
        exponent = self.ring.base_ring()(QQ((-level, self.ramification)))
        terms = binomials(exponent, -(-size // self.ramification), k)
        return spread(self.ring, terms, self.ramification)

    def _shifted(self, block: list[Any], first: int, k: int, size: int) -> Polynomial:
        """Return the sum of block[i] * x(n + k)^(first + i), over x^first, to x^size."""
        if k == 0:
            return self.ring(block)
        period, result = self.ramification, [self.zero] * size
        for i in range(min(period, len(block))):
            if not all(a.is_zero() for a in block[i::period]):
                power, terms = QQ((first + i, period)), len(result[i::period])
                result[i::period] = shifted_class(block[i::period], power, k, terms)
        return self.ring(result)

    def solve(self, first: int, stop: int, images: dict[Any, list[Polynomial]]) -> None:
        """Find the levels from ``first`` to ``stop - 1``.

        ``images[member][b]`` is what the recurrence makes of the levels before them, at
        log(n)^b / b!, over x^(first + depth).
        """
        if stop - first <= _LEAF * self.step:
            self._solve_each(first, stop, images)
            return
        middle = first + (stop - first) // (2 * self.step) * self.step
        self.solve(first, middle, {m: list(rows) for m, rows in images.items()})
        size = stop - first + self.depth
        for member, rows in images.items():
            for b, row in enumerate(self.solved[member]):
                for k in self.weights[0]:
                    shifted = self._shifted(row[first:middle], first, k, size)
                    for c in range(b + 1):
                        weight = self.weights[c][k].truncate(size)
                        rows[b - c] += weight._mul_trunc_(shifted, size) >> self.depth
            rows[:] = [row >> middle - first for row in rows]
        self.solve(middle, stop, images)

    def _solve_each(self, first: int, stop: int, images: dict[Any, list[Polynomial]]) -> None:
        size, slots = stop - first + self.depth, self.slots
        steps = {k: self._binomial(k, self.step, size) for k in self.weights[0] if k}
        # moved[c][k] is weights[c][k] times x(n + k)^level / x^level.
        moved = [{k: weight.truncate(size) for k, weight in row.items()} for row in self.weights]
        factors = {k: self._binomial(k, first, size) for k in steps if first}
        for level in range(first, stop, self.step):
            left = size - (level - first)
            for row in moved:
                row.update({k: row[k]._mul_trunc_(factor, left) for k, factor in factors.items()})
            factors = steps
            # units[c] is what the recurrence makes of x^level, with c logarithms fewer.
            units = [self.ring.sum(row.values()) >> self.depth for row in moved]
            leading = [unit[0] for unit in units]
            free = self.free.get(level, 0)
            if free < slots and not leading[free] != 0:  # noqa: SIM202 -- a ball may be neither
                raise NotProved("the precision is too low for the series")
            for (own, logs), rows in images.items():
                column = [self.zero] * slots
                if level == own:
                    column[logs] = self.zero + 1
                elif level > own:
                    for b in reversed(range(slots - free)):
                        known = sum(column[b + c] * leading[c] for c in range(free + 1, slots - b))
                        column[b + free] = -(rows[b][level - first] + known) / leading[free]
                for b, coefficient in enumerate(column):
                    if not coefficient.is_zero():
                        self.solved[own, logs][b][level] = coefficient
                        for c in range(b + 1):
                            rows[b - c] += (units[c] * coefficient) << level - first


def solve_family(
    family: Family, ramification: int, weights: list[dict[int, Polynomial]], length: int
) -> dict[tuple[int, int], Coefficients]:
    """Return the coefficients below x^length of each member, by its level and its logarithms.

    Here x is n^(-1/ramification). ``weights[c][k]`` is the coefficient of the shift k in the
    normalised recurrence of the family, times log(1 + k/n)^c / c!, to x^(length + depth).
    """
    solver = _Solver(family, ramification, weights, length)
    solver.solve(0, length, {m: [solver.ring.zero()] * solver.slots for m in solver.solved})
    return solver.solved


def exact_series(
    recurrence: Recurrence, family: Family, length: int
) -> dict[tuple[int, int], Coefficients]:
    """Return :func:`solve_family` over the field of the family, in its own ramification."""
    ramification, scale = family.ramification, family.scale
    size = length + int(family.depth * ramification)
    reach = -(-size // ramification)
    extension = Extension([family.field], family.include, scale.root)
    branch = Branch.of_root(recurrence, scale.kappa, extension, reach)
    for power, weight in scale.stretched:
        branch = branch.divided(power, weight, reach)
    weights: list[dict[int, Polynomial]] = [{} for _ in range(sum(family.levels.values()))]
    for k, series in branch.series.items():
        ring = series.parent()
        growth = binomials(ring.base_ring()(scale.exponent), reach, k)
        logarithm = [-(ZZ(-k) ** j) / j if j else 0 for j in range(reach)]
        factor = spread(ring, growth, ramification)
        for c, row in enumerate(weights, 1):
            row[k] = series = series._mul_trunc_(factor, size)
            factor = spread(ring, [a / ZZ(c) for a in logarithm], ramification)
    return solve_family(family, ramification, weights, length)
