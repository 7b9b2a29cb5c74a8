"""The exceptions and the warnings of the package."""

import sys
import warnings


class PrecBoundsError(Exception):
    """Base class of every error that the package raises on purpose."""


class InputError(PrecBoundsError, ValueError):
    """An argument has the right type but cannot be used."""


class InputTypeError(PrecBoundsError, TypeError):
    """An argument is of a kind that the package does not take."""


class LimitExceeded(InputError):
    """The input is past one of the :mod:`~sage_precbounds.limits`."""


class NotProved(PrecBoundsError, ValueError):
    """A proof did not go through within its budget. The claim may still be true."""


class WrongThread(PrecBoundsError, RuntimeError):
    """A call came from a thread in which Sage would crash."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "sage_precbounds runs only in the main thread, as Sage's PARI crashes in any other; "
            "use processes, such as those of concurrent.futures.ProcessPoolExecutor"
        )


def warn(message: str) -> None:
    """Issue a warning at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
