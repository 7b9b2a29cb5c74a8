"""Limits on the size of a problem, and the way to raise them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from typing import SupportsIndex

from .errors import InputError, LimitExceeded


@dataclass(frozen=True)
class Limits:
    """The largest sizes accepted. The manual's page on limits says what each one counts."""

    order: int = 200
    degree: int = 500
    coefficient_bits: int = 10**6
    constant_digits: int = 10**7
    text_length: int = 10**6
    nesting: int = 100
    singular_index: int = 10**4
    start: int = 10**100
    terms: int = 10**7
    sharp_terms: int = 2**16
    expansion_order: int = 200
    expansion_digits: int = 10**4
    claim_terms: int = 10**6
    path_steps: int = 10**4
    derivation_work: int = 10**6
    certificate_terms: int = 2000


_DEFAULT = Limits()
_current: ContextVar[Limits] = ContextVar("sage_precbounds_limits")


def current_limits() -> Limits:
    """Return the limits in force."""
    return _current.get(_DEFAULT)


@contextmanager
def raised_limits(**changes: SupportsIndex) -> Iterator[Limits]:
    """Change some limits inside a ``with`` block.

    EXAMPLES::

        sage: from sage_precbounds import raised_limits
        sage: with raised_limits(order=500) as limits:
        ....:     print(limits.order)
        500
    """
    known = [field.name for field in fields(Limits)]
    for name, value in changes.items():
        if name not in known:
            raise InputError(f"there is no limit called {name}; the limits are {', '.join(known)}")
        if not hasattr(value, "__index__") or int(value) < 1:
            raise InputError(f"the limit {name} must be a positive integer, not {value}")
    token = _current.set(replace(current_limits(), **{k: int(v) for k, v in changes.items()}))
    try:
        yield current_limits()
    finally:
        _current.reset(token)


def _short(size: int) -> str:
    if size < 10**15:
        return str(size)
    return f"about 10^{round((size.bit_length() - 0.5) * 0.30103)}"


def check_limit(name: str, size: SupportsIndex, what: str) -> None:
    """Refuse ``size`` if it is past the limit ``name``; ``what`` says what has that size."""
    limit = getattr(current_limits(), name)
    if int(size) > limit:
        raise LimitExceeded(
            f"{what} is {_short(int(size))}, past the limit {name} = {_short(limit)}; "
            f"to go further, call inside `with raised_limits({name}=...)`"
        )
