"""Why one way to a value ended. A caller may try another way, or report it to the user."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError, NotProved


class Imprecise(ArithmeticError):
    """The working precision is too low to go on."""


class Obstacle(Exception):
    """A singular point of the equation bars the path, though the solution may not feel it."""


class NoLimit(Exception):
    """The solution is proved to have no finite limit at the end of the path."""


class UnknownLimit(Exception):
    """The parts of the solution that have no limit at the end cannot be told from zero.

    Their coefficients are proved to be below ``10^exponent``.
    """

    def __init__(self, message: str, exponent: int) -> None:
        super().__init__(message)
        self.exponent = exponent


@contextmanager
def reported(but: type[Exception] | tuple[()] = ()) -> Iterator[None]:
    """Turn a setback that no other way has overcome into an error of the package."""
    try:
        yield
    except but:
        raise
    except (Obstacle, NoLimit) as setback:
        raise InputError(str(setback)) from None
    except UnknownLimit as setback:
        raise NotProved(str(setback)) from None
