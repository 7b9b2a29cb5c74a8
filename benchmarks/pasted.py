"""How many formula lines of the OEIS are read, and whether any is misread.

A line is read when it is accepted with all its listed terms. It is then given again without the
last three, which it must predict; if it gives others, it is misread. The folder of ``lines.json``
is the first argument, or else ``PRECBOUNDS_OEIS``. ``--sample=10`` takes every tenth line.
"""

import json
import os
import re
import sys
from collections import Counter
from pathlib import Path

from sage_precbounds._sage import QQ
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import PrecBoundsError
from sage_precbounds.inputs.reading import read_problem

HIDDEN = 3


def outcome(line):
    """Return what happens to a line, and the cause if it is refused."""
    terms, offset = [QQ(term) for term in line["terms"]], line["offset"]
    try:
        sequence = solve(read_problem(line["text"], terms, offset))
    except PrecBoundsError as error:
        return "refused", re.sub(r"-?\d[\d/]*", "#", re.split(r"[;,:]| \(at", str(error))[0])
    is_late = any("is taken from" in note for note in sequence.names.notes)
    try:
        sequence, kind = solve(read_problem(line["text"], terms[:-HIDDEN], offset)), "predicted"
    except PrecBoundsError:
        kind = "checked"  # the line needs those terms, to confirm its start or as initial values
    if sequence[offset : offset + len(terms)] != terms:
        return "misread", line["id"]
    return "read", kind + ", from a late start" * is_late


def main(folder=None, sample=1):
    folder = folder or os.environ.get("PRECBOUNDS_OEIS")
    if not folder:
        print("skipped: set PRECBOUNDS_OEIS to the folder of lines.json")
        return
    lines = json.loads((Path(folder) / "lines.json").read_text("utf-8"))[::sample]
    counts = Counter(map(outcome, lines))
    for kind in ("read", "misread", "refused"):
        details = [(count, cause) for (own, cause), count in counts.items() if own == kind]
        total = sum(count for count, _ in details)
        print(f"{kind}: {total} of {len(lines)} ({total / len(lines):.1%})")
        for count, cause in sorted(details, reverse=True):
            print(f"{count:8}  {cause}")


if __name__ == "__main__":
    steps = [int(word.partition("=")[2]) for word in sys.argv[1:] if word.startswith("--sample=")]
    main(next((word for word in sys.argv[1:] if word[:2] != "--"), None), *steps)
