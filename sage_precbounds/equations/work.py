"""A meter for the work of a search. A unit is about one product of two short balls."""

from __future__ import annotations

from contextvars import ContextVar
from types import TracebackType

_meters: ContextVar[tuple[Meter, ...]] = ContextVar("sage_precbounds_meters", default=())


class _Exhausted(BaseException):
    """Leaves the block of a meter, past every search that would try again."""


class Meter:
    """A ``with`` block that is left, with no error, before its work passes ``units``.

    Meters may be nested, and one may be entered again. What was computed and kept stays sound.

    EXAMPLES::

        sage: from sage_precbounds.equations.work import Meter, charge
        sage: with Meter(10) as meter:
        ....:     charge(7); print("once")
        ....:     charge(7); print("twice")
        once
        sage: meter.is_exhausted, meter.units
        (True, 3)
    """

    def __init__(self, units: float) -> None:
        self.units, self.is_exhausted = units, False

    def __enter__(self) -> Meter:
        self._token, self.is_exhausted = _meters.set((*_meters.get(), self)), False
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, _: TracebackType | None
    ) -> bool:
        _meters.reset(self._token)
        self.is_exhausted = isinstance(error, _Exhausted) and error.args[0] is self
        return self.is_exhausted


def charge(units: float) -> None:
    """Announce work that is about to be done. Outside a meter, this does nothing."""
    meters = _meters.get()
    for meter in reversed(meters):
        if units > meter.units:
            raise _Exhausted(meter)
    for meter in meters:
        meter.units -= units
