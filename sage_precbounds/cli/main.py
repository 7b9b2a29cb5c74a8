"""The entry point: progress, messages and the exit status."""

from __future__ import annotations

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from ..errors import NotProved, PrecBoundsError
from ..limits import raised_limits
from ..progress import report, shown
from .arguments import in_flags, parse
from .source import read_equation

_NO_RESULT, _BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 1, 2, 130, 141


def _say(kind: str, message: object) -> None:
    print(f"precbounds: {kind}: {in_flags(str(message))}", file=sys.stderr)


def _serve(arguments: Namespace) -> None:
    from ..web.server import serve  # loads Sage

    given = {name: getattr(arguments, name) for name in ("port", "seconds", "megabytes")}
    chosen = {name: value for name, value in given.items() if value is not None}
    serve(**chosen, open_browser=not arguments.no_browser)


def _run(words: Sequence[str]) -> None:
    arguments = parse(words)
    with raised_limits(**dict(arguments.limit)):
        if arguments.command == "serve":
            _serve(arguments)
            return
        is_alone = getattr(arguments, "is_alone", False)
        equation, notes = (None, []) if is_alone else read_equation(arguments)
        with shown(delay=0):
            report("loading Sage")
            from .commands import answer  # loads Sage, which the help and usage errors never need

            output = answer(equation, arguments)
    for note in notes:
        _say("note", note)
    print(output)


def main(words: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            _run(sys.argv[1:] if words is None else words)
        finally:
            sys.stdout.flush()
    except (NotProved, ImportError) as error:
        _say("error", error)
        return _NO_RESULT
    except PrecBoundsError as error:
        _say("error", error)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes the output once more when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    return 0
