"""Results on the sequences of the OEIS that Lean checks: how many, and at what cost.

The folder of the data is in the environment variable PRECBOUNDS_OEIS. Arguments, if any, are a
stride through each file, and then the rows to run. The row "research" is ``claims.json``.
Lean checks every file against a checker that is compiled once. It also checks the middle one
and the longest of each row alone, as a user would.
"""

import json
import os
import resource
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measure import fresh, timed
from sage_precbounds import NotProved, bound_sequence, prove_inequality
from sage_precbounds._sage import QQ
from sage_precbounds.certificates.bounds import printed_base
from sage_precbounds.upper.shapes.factors import Power
from tests.leaning import ABSENT, LEAN, compile_checker, complaints, is_clean, run

ROWS = ("positive.json", "positive", "increasing", "log-convex", "bound", "radical", "research")
RESEARCH = Path(__file__).parents[1] / "tests" / "data" / "claims.json"


def result(row, entry):
    """Return the result that a row is about, or None if the entry is not in its scope."""
    if row == "research":
        return prove_inequality(entry["equation"], None, entry["claim"], others=entry.get("others"))
    terms = [f"({p})*a(n+{k})" for k, p in enumerate(entry["recurrence"])]
    equation = " + ".join([*terms, f"({entry.get('plus', 0)})"]) + " = 0"
    where = {key: entry[key] for key in ("offset", "valid_from") if key in entry}
    if row in ("bound", "radical"):
        bound = bound_sequence(equation, entry["ini"], **where)
        if not all(isinstance(f, Power) and f.weight in QQ for f in bound._proof.envelope.factors):
            return None
        if row == "bound":
            return bound if bound.alpha in QQ else None
        return bound if bound.alpha and printed_base(bound.alpha).degree > 1 else None
    if row == "log-convex" and len(terms) > 3:
        return None
    verdict = prove_inequality(equation, entry["ini"], row.removesuffix(".json"), **where)
    return None if verdict.start is None else verdict


def alone(text):
    """Return the processor seconds and the megabytes that Lean takes on a whole file."""
    with tempfile.TemporaryDirectory() as folder:
        status, output = run(text, folder)
    assert status == 0, output
    assert is_clean(output), output
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure(row, entries, folder):
    """Print the misses of one row, and its figures."""
    asked, texts, seconds = 0, {}, []
    for entry in entries:
        name, found = entry.get("id") or entry["name"], None
        try:
            if (found := result(row, entry)) is not None:
                asked += 1
                time, texts[name] = timed(found.lean)
                seconds.append(time)
        except NotProved as error:
            print(f"  {'undecided' if found is None else 'no file'}: {name}: {error}", flush=True)
    if not texts:
        return
    outcomes = dict(zip(texts, complaints(list(texts.values()), folder), strict=True))
    for name, complaint in outcomes.items():
        if complaint:
            print(f"  REJECTED: {name}: {complaint[:500]}")
    by_length = sorted(texts.values(), key=len)
    middle, longest = (fresh(alone, by_length[k]) for k in (len(texts) // 2, -1))
    print(
        f"{row:14} {list(outcomes.values()).count('')} of {asked} checked, {len(texts)} written; "
        f"search: median {median(seconds):.2f} s, slowest {max(seconds):.1f} s; "
        "Lean: middle file {:.1f} s and {:.0f} MB, longest {:.1f} s and {:.0f} MB".format(
            *middle, *longest
        ),
        flush=True,
    )


def main(stride=10, *rows):
    data = os.environ.get("PRECBOUNDS_OEIS")
    if not data or not LEAN:
        print("certificates: skipped, as", ABSENT if data else "PRECBOUNDS_OEIS is not set")
        return
    with tempfile.TemporaryDirectory() as folder:
        compile_checker(folder)
        for row in rows or ROWS:
            path = Path(data) / (row if row.endswith(".json") else "recurrences.json")
            entries = json.loads((RESEARCH if row == "research" else path).read_text("utf-8"))
            measure(row, entries if row == "research" else entries[:: int(stride)], folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
