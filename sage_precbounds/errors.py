"""The exceptions of the package."""


class PrecBoundsError(Exception):
    """Base class of every error that the package raises on purpose."""

    def __init_subclass__(cls) -> None:
        """Show a private subclass, by which the package signals to itself, as its public base."""
        if cls.__module__ != __name__ and cls.__module__.startswith(f"{__package__}."):
            public = next(base for base in cls.__mro__ if globals().get(base.__name__) is base)
            cls.__name__ = cls.__qualname__ = public.__name__
            cls.__module__ = __name__
            cls.__reduce__ = lambda self: (public, self.args)  # type: ignore


class InputError(PrecBoundsError, ValueError):
    """An argument has the right type but cannot be used."""


class InputTypeError(PrecBoundsError, TypeError):
    """An argument is of a kind that the package does not take."""


class LimitExceeded(InputError):
    """The input is past one of the :mod:`~sage_precbounds.limits`."""


class NotProved(PrecBoundsError, ValueError):
    """A proof did not go through within its budget. The claim may still be true."""
