"""Sets of integer points that are cut out by linear inequalities.

Variable 0 is the index of the sequence, and the others are summed over. See "Cells" in
docs/proofs/sums.rst.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd, inf, lcm
from typing import Any, NamedTuple, TypeAlias

from ...errors import LimitExceeded

#: The most variables at once: the index, those of the sums, and one for each floor.
WIDTH = 8
#: A strip this narrow is taken line by line.
_THIN = 64

Slopes: TypeAlias = tuple[Any, ...]
#: Maps coprime integer slopes s to the c of the inequality ``s.x + c >= 0``.
Walls: TypeAlias = dict[Slopes, int]

FLAT: Slopes = (0,) * WIDTH


class Linear(NamedTuple):
    """The function ``slopes.x + constant``, with rational or integer coefficients."""

    slopes: Slopes = FLAT
    constant: Any = 0

    def plus(self, other: Any, times: Any = 1) -> Linear:
        """Add a multiple of a number, or of another linear function."""
        if not isinstance(other, Linear):
            return Linear(self.slopes, self.constant + times * other)
        slopes = tuple([a + times * b for a, b in zip(self.slopes, other.slopes, strict=True)])
        return Linear(slopes, self.constant + times * other.constant)

    def times(self, number: Any) -> Linear:
        """Multiply by a number."""
        return Linear(tuple([number * a for a in self.slopes]), number * self.constant)

    def at(self, images: Images) -> Linear:
        """Put a linear function in the place of some variables."""
        slopes, constant = list(self.slopes), self.constant
        for variable, image in images.items():
            if slope := self.slopes[variable]:
                slopes = [a + slope * b for a, b in zip(slopes, image.slopes, strict=True)]
                slopes[variable] -= slope
                constant += slope * image.constant
        return Linear(tuple(slopes), constant)

    @property
    def is_constant(self) -> bool:
        """Whether no variable occurs."""
        return self.slopes == FLAT

    @property
    def is_integral(self) -> bool:
        """Whether the constant is an integer, as the slopes are taken to be."""
        return not self.fraction

    @property
    def fraction(self) -> Any:
        """The fractional part of the constant."""
        return 0 if type(self.constant) is int else self.constant - self.constant.floor()


Images: TypeAlias = dict[int, Linear]
VARIABLES = [Linear(tuple(int(i == j) for j in range(WIDTH))) for i in range(WIDTH)]
INDEX = VARIABLES[0]


def denominator_of(numbers: Sequence[Any]) -> int:
    """Return the least common denominator of some integers and rationals."""
    return lcm(*(1 if type(x) is int else int(x.denominator()) for x in numbers))


def opposite_slopes(slopes: Slopes) -> Slopes:
    """Change the sign of each slope."""
    return tuple([-a for a in slopes])


def _add_wall(walls: Walls, slopes: Slopes, constant: int) -> bool:
    """Add an inequality with integer coefficients, and say whether it may hold."""
    common = gcd(*slopes)
    if not common:
        return constant >= 0
    if common > 1:
        slopes, constant = tuple([a // common for a in slopes]), constant // common
    walls[slopes] = min(constant, walls.get(slopes, constant))
    return True


def _projected(walls: Walls | None, variables: Sequence[int]) -> Walls | None:
    """Return inequalities without some variables, which all the points meet (Fourier-Motzkin)."""
    for variable in variables:
        if walls is None:
            break
        lower = [(s, c) for s, c in walls.items() if s[variable] > 0]
        upper = [(s, c) for s, c in walls.items() if s[variable] < 0]
        if len(lower) * len(upper) > 10**4:
            raise LimitExceeded("the range of the sum has too many sides; split the sum")
        walls = {s: c for s, c in walls.items() if not s[variable]}
        for s, c in lower:
            for t, d in upper:
                a, b = -t[variable], s[variable]
                slopes = tuple([a * x + b * y for x, y in zip(s, t, strict=True)])
                if not _add_wall(walls, slopes, a * c + b * d):
                    return None
    return walls


class Cell(NamedTuple):
    """The integer points within ``walls``; no wall is ever dropped, even if it is redundant.

    ``names`` has the variables that are summed over. Variable 0 is the m of the index
    ``modulus*m + residue``, and one wall bounds it from below. ``opened`` counts the sums that
    were taken apart to get here.
    """

    walls: Walls
    names: dict[int, str]
    modulus: int = 1
    residue: int = 0
    opened: int = 0

    @property
    def first(self) -> int:
        """The bound on variable 0."""
        return -self.walls[INDEX.slopes]

    def cut(self, *forms: Linear) -> Cell | None:
        """Return the part where no form is negative, or ``None`` if that is plainly empty."""
        walls = dict(self.walls)
        for slopes, constant in forms:
            scale = denominator_of([*slopes, constant])
            if not _add_wall(walls, tuple([int(scale * a) for a in slopes]), int(scale * constant)):
                return None
        return self._replace(walls=walls)

    def extended(self, name: str) -> tuple[Cell, Linear]:
        """Return the cell with one more variable, not yet bounded, and that variable."""
        free = next((i for i in range(1, WIDTH) if i not in self.names), None)
        if free is None:
            raise LimitExceeded(
                f"the formula has more than {WIDTH - 1} sums and floors within each other; "
                "define a part of it as a sequence of its own"
            )
        return self._replace(names={**self.names, free: name}), VARIABLES[free]

    def moved(self, variable: int, step: int) -> Cell:
        """Return the points x for which x + step lies in the cell, along one variable."""
        return self._replace(walls={s: c + s[variable] * step for s, c in self.walls.items()})

    def last(self) -> float:
        """Return a bound on variable 0 from above; it is below ``first`` if there is no point."""
        walls = _projected(self.walls, list(self.names))
        last = -inf if walls is None else walls.get(opposite_slopes(INDEX.slopes), inf)
        return -inf if walls is None or last < -walls[INDEX.slopes] else last

    def least(self, form: Linear) -> int | None:
        """Return a lower bound of a form with integer coefficients, if one is found."""
        walls = {(*s, 0): c for s, c in self.walls.items()}
        walls[(*opposite_slopes(form.slopes), 1)] = -form.constant
        left = _projected(walls, [*self.names, 0])
        return 0 if left is None else -left[key] if (key := (*FLAT, 1)) in left else None

    def is_finite(self) -> bool:
        """Whether each value of variable 0 is shown to have finitely many points."""
        walls: Walls | None = self.walls
        for variable in self.names:
            if walls is not None and len({s[variable] > 0 for s in walls if s[variable]}) < 2:
                return False
            walls = _projected(walls, [variable])
        return True

    def point(self, tries: int = 2000) -> Images | None:
        """Search for a point, with the least variable 0 first."""
        order, stages = [0, *self.names], [self.walls]
        for variable in order[:0:-1]:
            stages.insert(0, _projected(stages[0], [variable]) or {INDEX.slopes: 0})
        pending: list[Images] = [{}]
        while pending and (tries := tries - 1):
            if len(point := pending.pop()) == len(order):
                return point
            variable = order[len(point)]
            forms = (Linear(s, c).at(point) for s, c in stages[len(point)].items())
            lines = [(form.slopes[variable], form.constant) for form in forms]
            lows = [-(c // a) for a, c in lines if a > 0]
            highs = [c // -a for a, c in lines if a < 0]
            low = max(lows, default=min(highs, default=0) - 7)
            values = range(low, min([low + (7 if point else 200), *highs]) + 1)
            pending += [{**point, variable: Linear(FLAT, value)} for value in reversed(values)]
        return None

    def section(self, form: Linear) -> tuple[Cell, Images] | None:
        """Return the points where a form with a summed variable is 0, with a variable less.

        The images map the new points onto those, one to one (Lemma "Sections").
        """
        images: Images = {}

        def substitute(variable: int, image: Linear) -> Linear:
            images.update({i: old.at({variable: image}) for i, old in images.items()})
            images.setdefault(variable, image)
            return form.at({variable: image})

        while len(summed := [i for i in self.names if form.slopes[i]]) > 1:
            small, large, *_ = sorted(summed, key=lambda i: abs(form.slopes[i]))
            quotient = form.slopes[large] // form.slopes[small]
            form = substitute(small, VARIABLES[small].plus(VARIABLES[large], -quotient))
        (variable,) = summed
        slope = form.slopes[variable]
        common = gcd(slope, form.slopes[0])
        if form.constant % common:
            return None
        step = abs(slope) // common
        start = -(form.constant // common) * pow(form.slopes[0] // common, -1, step) % step
        if step > 1:
            form = substitute(0, INDEX.times(step).plus(start))
        rest = form.plus(VARIABLES[variable], -slope)
        substitute(
            variable, Linear(tuple(-a // slope for a in rest.slopes), -rest.constant // slope)
        )
        names = {i: name for i, name in self.names.items() if i != variable}
        empty = Cell({}, names, self.modulus * step, self.modulus * start + self.residue)
        cell = empty.cut(*(Linear(s, c).at(images) for s, c in self.walls.items()))
        return cell and (cell, images)

    def strip(self) -> tuple[Slopes, range] | None:
        """Return slopes with a summed variable that take only a few values, and those values."""
        strips = [
            (s, range(-c, self.walls[other] + 1))
            for s, c in self.walls.items()
            if any(s[1:]) and self.walls.get(other := opposite_slopes(s), inf) + c < _THIN
        ]
        return min(strips, key=lambda strip: len(strip[1]), default=None)

    def layers(self, inner: Cell) -> Iterator[tuple[Cell, Slopes, range]]:
        """Split the points that are not in a cell whose walls are parallel to some of these.

        Each layer is the part of a cell where ``slopes.x`` is in a range.
        """
        walls = self.walls
        for slopes, constant in inner.walls.items():
            if constant < walls[slopes]:
                yield self._replace(walls=walls), slopes, range(-walls[slopes], -constant)
                walls = {**walls, slopes: constant}

    def meet(self, other: Cell) -> Cell:
        """Return the intersection with a cell that has the same variables."""
        walls = {s: min(c, self.walls.get(s, c)) for s, c in other.walls.items()}
        return self._replace(walls={**self.walls, **walls})
