"""The exceptions of the package."""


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
