"""A question as the user put it: an equation, some values, and the names to answer in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .._sage import ZZ, Polynomial
from ..errors import InputError
from ..numbers.values import Value
from .differential import DifferentialEquation
from .recurrence import Recurrence


def derivative_name(function: str, order: int) -> str:
    """Write a derivative, such as ``y''`` or ``y^(4)``."""
    return function + ("'" * order if order < 4 else f"^({order})")


@dataclass(frozen=True)
class Names:
    """The user's names for the sequence, its index, and the variable of its series.

    ``function`` names the series when its initial values are derivatives at 0, as in a typed
    differential equation, rather than terms of the sequence.

    ``notes`` are lines of plain text that say how the input was taken: what was skipped, or that
    the recurrence starts late. They go under every result. They quote the user, so they are
    never LaTeX or HTML.

    ``guess`` says how the recurrence was guessed, if it was. Every result shows it, and gives it
    in its ``assumption``. ``definition`` is the text, as read, from which it was derived.
    """

    sequence: str = "u"
    index: str = "n"
    variable: str = "z"
    function: str = ""
    notes: tuple[str, ...] = field(default=(), compare=False)
    guess: str = field(default="", compare=False)
    definition: str = field(default="", compare=False)
    #: The tree of ``definition``.
    reading: Any = field(default=None, compare=False)

    def term(self, index: object) -> str:
        """Write one term, such as ``u(3)``."""
        return f"{self.sequence}({index})"

    def initial_value(self, index: int) -> str:
        """Write what the user gives to fix one term: ``u(2)``, or ``y''(0)``."""
        return f"{derivative_name(self.function, index)}(0)" if self.function else self.term(index)


def series_names(variable: str) -> Names:
    """Return the default names for the coefficients of a series, which avoid its variable."""
    return Names("c" if variable == "u" else "u", "k" if variable == "n" else "n", variable)


@dataclass(frozen=True)
class Forcing:
    """The right side f of an inhomogeneous recurrence ``sum(p_k(n) u(n+k)) = f(n)``.

    ``value(n)`` is f(n), on the scale of the stored coefficients of the recurrence: in ``QQ``
    or ``QQbar``, a ``Value`` if it is not known to be algebraic, or ``None`` where f is undefined.
    For ``n >= since``, f is defined and every solution satisfies the homogeneous recurrence
    ``multiple``.
    """

    value: Callable[[int], Any]
    multiple: Recurrence
    since: int


@dataclass(frozen=True)
class Problem:
    """``recurrence`` holds for ``n >= valid_from``, and terms of index below ``offset`` are 0.

    ``values`` is ``None`` when the user gave none. The user's own n is ``n + lag``.
    ``differential`` is a differential equation of the series, when the user gave one, and
    ``reading`` is the user's equation as it was understood, when it came as a relation. ``curve``
    is a proved equation of the series: an irreducible polynomial in y over the polynomials in x.
    ``relation`` holds the two sides of the user's recurrence, as trees of ``formulas/``.
    """

    recurrence: Recurrence
    values: Mapping[int, Value] | None
    offset: int
    valid_from: int
    names: Names = Names()
    lag: int = 0
    forcing: Forcing | None = None
    differential: DifferentialEquation | None = None
    reading: str | None = None
    curve: Polynomial | None = None
    relation: tuple[Any, Any] | None = field(default=None, compare=False)

    @property
    def homogeneous(self) -> Recurrence:
        """A homogeneous recurrence that the solution satisfies for large n."""
        return self.forcing.multiple if self.forcing else self.recurrence

    def noted(self, *notes: str) -> Problem:
        """Return the problem with more lines in ``names.notes``."""
        return replace(self, names=replace(self.names, notes=(*self.names.notes, *notes)))


@dataclass(frozen=True)
class Sides:
    """The differential equation ``left(y) = sum(constant * polynomial)`` over ``right``."""

    left: DifferentialEquation
    right: tuple[tuple[Value, Polynomial], ...]


@dataclass(frozen=True)
class Posed:
    """The differential equation ``equation(y) = right``, with values at any one point.

    ``right`` is over the field of the equation, on the scale of its stored coefficients.
    ``values`` are Taylor coefficients at ``point``, which is ``None`` if the user named none.
    They are not checked.

    If the right side has a transcendental constant, ``equation`` is a homogeneous consequence,
    and only ``sides`` says which of its solutions are meant.
    """

    equation: DifferentialEquation
    right: Polynomial
    values: dict[int, Value]
    point: Value | None
    names: Names
    sides: Sides
    relation: tuple[Any, Any] | None = field(default=None, compare=False)


def first_index(recurrence: Recurrence, offset: int, valid_from: int | None) -> int:
    """Return the first n at which a recurrence holds and needs no term before ``offset``."""
    if valid_from is None:
        return offset
    first = max(valid_from, offset)
    while first > max(valid_from, offset - recurrence.order) and not any(
        polynomial(ZZ(first - 1)) for polynomial in recurrence.coefficients[: offset - first + 1]
    ):
        first -= 1
    return first


def series_problem(
    equation: DifferentialEquation,
    values: Mapping[int, Value] | None,
    offset: int,
    valid_from: int | None,
) -> Problem:
    """Return the problem of the Taylor coefficients of a solution.

    ``valid_from`` is the first power of the variable whose coefficient vanishes in the equation.
    """
    if offset < 0:
        raise InputError("a power series has no term of negative index; offset must be at least 0")
    recurrence = equation.recurrence()
    first = offset - recurrence.order
    if valid_from is not None:
        first = max(first, valid_from - equation.lag)
    names = series_names(str(equation.variable))
    return Problem(recurrence, values, offset, first, names, equation.lag, differential=equation)
