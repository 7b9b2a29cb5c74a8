"""A question as the user put it: an equation, some values, and the names to answer in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..numbers.values import Value
from .differential import DifferentialEquation
from .recurrence import Recurrence


@dataclass(frozen=True)
class Names:
    """The user's names for the sequence, its index, and the variable of its series."""

    sequence: str = "u"
    index: str = "n"
    variable: str = "z"

    def term(self, index: object) -> str:
        """Write one term, such as ``u(3)``."""
        return f"{self.sequence}({index})"


@dataclass(frozen=True)
class Forcing:
    """The right side f of an inhomogeneous recurrence ``sum(p_k(n) u(n+k)) = f(n)``.

    ``value(n)`` is f(n) in ``QQ`` or ``QQbar``, on the scale of the stored coefficients of
    the recurrence, or ``None`` where f is undefined. For ``n >= since``, f is defined and
    every solution satisfies the homogeneous recurrence ``multiple``.
    """

    value: Callable[[int], Any]
    multiple: Recurrence
    since: int


@dataclass(frozen=True)
class Problem:
    """``recurrence`` holds for ``n >= valid_from``, and terms of index below ``offset`` are 0.

    ``values`` is ``None`` when the user gave none. The user's own n is ``n + lag``.
    ``differential`` is a differential equation of the series, when the user gave one, and
    ``reading`` is the user's equation as it was understood, when it came as a relation.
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

    @property
    def homogeneous(self) -> Recurrence:
        """A homogeneous recurrence that the solution satisfies for large n."""
        return self.forcing.multiple if self.forcing else self.recurrence
