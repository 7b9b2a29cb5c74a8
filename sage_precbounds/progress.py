"""Progress reports from long computations, silent unless someone listens."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_REDRAW_SECONDS = 0.1

_listener: ContextVar[Callable[[str], None] | None] = ContextVar(
    "sage_precbounds_progress", default=None
)


def report(step: str) -> None:
    """Tell the listener, if any, which step is starting."""
    listener = _listener.get()
    if listener is not None:
        listener(step)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the reports made inside a ``with`` block to ``listener``."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def _shell() -> Any:
    """Return the IPython of a notebook or of Sage's terminal, if one is running."""
    module = sys.modules.get("IPython")
    return module and module.get_ipython()


def _in_terminal(line: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r\x1b[K{line[:width]}", end="", file=sys.stderr, flush=True)


def _in_notebook() -> Callable[[str], None]:
    """Return a function that keeps its last line in one output of the current cell."""
    handles: list[Any] = []

    def draw(line: str) -> None:
        data = {"text/plain": line} if line else {}
        if handles:
            handles[0].update(data, raw=True)
        else:
            display = sys.modules["IPython"].display.display
            handles.append(display(data, raw=True, display_id=True))

    return draw


def is_wanted() -> bool:
    """Whether a person waits at a prompt, and nobody listens yet."""
    return _listener.get() is None and bool(_shell())


@contextmanager
def shown(delay: float) -> Iterator[None]:
    """Keep the current step on one line, after ``delay`` seconds, and erase it at the end."""
    if hasattr(_shell(), "kernel"):
        draw = _in_notebook()
    elif sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        draw = _in_terminal
    else:
        yield
        return
    due, drawn = time.monotonic() + delay, ""

    def show(step: str) -> None:
        nonlocal due, drawn
        kind = "".join(filter(str.isalpha, step))
        if time.monotonic() >= due or drawn not in ("", kind):
            due, drawn = time.monotonic() + _REDRAW_SECONDS, kind
            draw(f"{step} ...")

    try:
        with listening(show):
            yield
    finally:
        if drawn:
            draw("")
