"""What surrounds every public call: the check of its thread, its progress, its last errors."""

from __future__ import annotations

import functools
from collections.abc import Callable
from inspect import isfunction
from typing import Any, TypeVar, cast

from .. import progress
from .._sage import PariError, this_thread
from ..errors import LimitExceeded, PrecBoundsError, WrongThread

Function = TypeVar("Function", bound=Callable[..., Any])

#: Progress is shown once a call has taken this many seconds.
_PATIENCE = 2
_SPECIAL = {"__init__", "__call__", "__getitem__", "__iter__", "__eq__", "__repr__"}
_SPECIAL |= {"_repr_", "_latex_", "_repr_latex_", "_repr_html_"}


def _is_about_size(error: Exception) -> bool:
    """Whether an error of Python, PARI or FLINT says that something was too large."""
    if isinstance(error, MemoryError | OverflowError | RecursionError):
        return True
    words = ("overflow", "memory") if isinstance(error, PariError) else ("flint exception",)
    return any(word in str(error).lower() for word in words)


def guarded(function: Function) -> Function:
    """Return the same function, safe to call from anywhere.

    Sizes are worked out before objects are built. This only catches what such a count missed.
    """

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        state = this_thread.__dict__
        if "has_pari" not in state:
            raise WrongThread
        if state.get("is_inside"):
            return function(*arguments, **keywords)
        try:
            state["is_inside"] = True
            if not progress.is_wanted():
                return function(*arguments, **keywords)
            with progress.shown(_PATIENCE):
                return function(*arguments, **keywords)
        except PrecBoundsError as error:
            # A private subclass is a signal within the package; users get its public base.
            public = next(
                c for c in type(error).__mro__ if c.__module__ == LimitExceeded.__module__
            )
            if public is type(error):
                raise
            raise public(*error.args).with_traceback(error.__traceback__) from None
        except (MemoryError, OverflowError, RuntimeError) as error:
            if not _is_about_size(error):
                raise
            raise LimitExceeded(
                "the problem is too large: a number in it, or its nesting, is past what the "
                "memory holds; make it smaller"
            ) from error
        finally:
            state["is_inside"] = False

    return cast(Function, call)


def guard_class(cls: type) -> None:
    """Guard the public methods and properties of a class, and those of its bases."""
    for base in cls.__mro__:
        if not base.__module__.startswith("sage_precbounds."):
            continue
        for name, member in list(vars(base).items()):
            inner = member.fget if isinstance(member, property) else member
            is_public = not name.startswith("_") or name in _SPECIAL
            if is_public and isfunction(inner) and not hasattr(inner, "__wrapped__"):
                outer = guarded(inner)
                setattr(base, name, member.getter(outer) if inner is not member else outer)


def publish(namespace: dict[str, Any], names: list[str]) -> dict[str, Callable[..., Any]]:
    """Guard the public names of a module, and return its functions."""
    functions = {}
    for name in names:
        if isfunction(namespace[name]):
            functions[name] = namespace[name] = guarded(namespace[name])
            # A pickle of the function, as for another process, looks for it there.
            functions[name].__module__ = "sage_precbounds"
        else:
            guard_class(namespace[name])
    return functions
