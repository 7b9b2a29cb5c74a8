"""Functions of the package as methods of ore_algebra's operators, whichever is imported first."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MODULE = "ore_algebra.ore_operator"

Functions = Mapping[str, Callable[..., Any]]


def _attach(module: ModuleType | None, functions: Functions) -> None:
    """A function on a class is a method: the operator becomes its first argument."""
    with suppress(AttributeError, TypeError):
        for name, function in functions.items():
            setattr(module.OreOperator, name, function)  # type: ignore[union-attr]


class _Loader:
    """Loads a module as ``loader`` does, then adds the methods."""

    def __init__(self, loader: Any, functions: Functions) -> None:
        self.loader = loader
        self.functions = functions

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self.loader
        if module.__spec__:
            module.__spec__.loader = self.loader
        self.loader.exec_module(module)
        _attach(module, self.functions)


class _Finder:
    """Watches for the import of the one module that defines ``OreOperator``."""

    def __init__(self, functions: Functions) -> None:
        self.functions = functions

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != _MODULE:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec:
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = _Loader(spec.loader, self.functions)  # type: ignore[assignment]
                return spec
        return None


def install(functions: Functions) -> None:
    """Add functions to ``OreOperator``: now if ore_algebra is loaded, else when it loads.

    This never imports ore_algebra, so it does no harm where that is absent or broken.
    """
    _attach(sys.modules.get(_MODULE), functions)
    for finder in sys.meta_path:
        if isinstance(finder, _Finder):
            finder.functions = {**finder.functions, **functions}
            return
    sys.meta_path.insert(0, _Finder(dict(functions)))
