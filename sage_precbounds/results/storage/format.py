"""Pickles that open in every later release, under SageMath and passagemath alike.

A pickle names :func:`restore` and holds plain data; it names no class of this package or of
Sage. The path of that function, and every tag and key that is registered, are therefore frozen:
to change what one means, raise ``VERSION`` and keep reading the old one. See docs/storage.rst.
"""

from __future__ import annotations

import copyreg
import dataclasses
import sys
from collections.abc import Callable
from typing import Any

from ...errors import InputError, InputTypeError
from ...limits import Limits, raised_limits

#: Each version adds keys, such as ``assumption`` and ``guess``, that an older reader would drop.
VERSION = 3


@dataclasses.dataclass(frozen=True)
class Kind:
    """How the objects of one class become data, and come back."""

    type: type
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


_KINDS: dict[str, Kind] = {}


def record(cls: type, *keys: str, **attributes: str) -> Kind:
    """A class whose constructor takes ``keys``, each kept in an attribute, by default its own.

    A key such as ``_proof`` is stored as ``proof``. Keys may be added at the end: data that lack
    them get the defaults of the constructor.
    """
    stored = {key.lstrip("_"): attributes.get(key, key) for key in keys}
    return Kind(
        cls,
        lambda item: {key: encode(getattr(item, own)) for key, own in stored.items()},
        lambda data: cls(*(decode(data[key]) for key in stored if key in data)),
    )


def register(kinds: dict[str, Kind], pickled: tuple[type, ...] = ()) -> None:
    """Give each kind its tag, and let ``pickle`` store the classes that users hold."""
    _KINDS.update(kinds)
    for cls in pickled:
        copyreg.pickle(cls, reduce)


def encode(item: Any) -> Any:
    """Return ``None``, a bool, an int or a string as it is, and anything else as [tag, data]."""
    if item is None or isinstance(item, int | str):
        return item
    for tag, kind in _KINDS.items():
        if isinstance(item, kind.type):
            return [tag, kind.write(item)]
    raise InputTypeError(f"a {type(item).__name__} has no stored form")


def _too_new(what: str) -> InputError:
    return InputError(
        f"this result was stored by a newer sage_precbounds ({what}); upgrade to open it"
    )


def decode(tree: Any) -> Any:
    if not isinstance(tree, list):
        return tree
    tag, data = tree
    if tag not in _KINDS:
        raise _too_new(f"it holds a part of unknown kind {tag!r}")
    return _KINDS[tag].read(data)


def restore(version: int, tree: Any) -> Any:
    """Rebuild a stored result. It is not proved again, so open only files that you trust."""
    if version > VERSION:
        raise _too_new(f"format {version}, and this one reads up to {VERSION}")
    # The result may have been made under raised limits.
    with raised_limits(**{limit.name: sys.maxsize for limit in dataclasses.fields(Limits)}):
        return decode(tree)


restore.__module__ = "sage_precbounds.bounds.storage"


def reduce(item: Any) -> tuple[Callable[[int, Any], Any], tuple[int, Any]]:
    """Return what ``pickle`` stores for a result, an equation or a sequence.

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: b = bound_sequence("u(n) = u(n-1) + u(n-2)", [1, sqrt(2)])
        sage: again = loads(dumps(b))
        sage: repr(again) == repr(b), again.sequence[9] == b.sequence[9]
        (True, True)
    """
    return restore, (VERSION, encode(item))
