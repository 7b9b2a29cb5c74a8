"""Messages that name an argument of a Sage function, in the words of what a page offers."""

from __future__ import annotations

import re

SWITCHES = {
    "recessive": "Take the solution of slowest growth",
    "assume_cancellation": "Assume a cancellation: a part that is numerically zero is zero",
}
_BOXES = {"recessive": "“slowest growth”", "assume_cancellation": "“Assume a cancellation”"}
_REPLACEMENTS = [
    *((rf"\bdrop {key}=True", f"untick {box}") for key, box in _BOXES.items()),
    *((rf"(?:\bpass |(?<=, or )){key}=True", f"tick {box}") for key, box in _BOXES.items()),
    *((rf"\b{key}=True", f"the box {box}") for key, box in _BOXES.items()),
    (r"(?:pass )?valid_from=(-?\d+)", r"add a range such as “for n >= \1”"),
    (r" \(valid_from=[^)]*\)", ""),
    (r"pass offset=(-?\d+)", r"start the sequence at index \1"),
    (r"\b(at|from) (?:offset|start)=(-?\d+)", r"\1 index \2"),
    (r"\bstart=(\d+) gives", r"starting at index \1 gives"),
    (r"(?:call )?inside `with raised_limits\([^`]*`", "use Sage, where limits can be raised"),
    (r"[;,] [^;,]*\bothers=\{[^}]*\}", "; define every sequence in the box at the top"),
]


def on_the_page(message: str) -> str:
    """Reword a message. Its indented lines quote the user, and stay as they are.

    EXAMPLES::

        sage: from sage_precbounds.web.wording import on_the_page
        sage: on_the_page("correct it, or pass valid_from=3 if the recurrence holds only later")
        'correct it, or add a range such as “for n >= 3” if the recurrence holds only later'
    """
    own, indent, quoted = message.partition("\n    ")
    for pattern, replacement in _REPLACEMENTS:
        own = re.sub(pattern, replacement, own)
    return own + indent + quoted
