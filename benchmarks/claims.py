"""Verdicts on the sequences of the OEIS: how many, and how quickly.

The folder of the data is in the environment variable PRECBOUNDS_OEIS. Arguments, if any, are a
stride through each file, then "positive", "recurrences" or "definitions" to run only that one, and
then claims. A definition is asked whether it satisfies the recurrence that is listed for it.
"""

import json
import os
import sys
from pathlib import Path
from statistics import median

from benchmarks.measure import fastest, timed
from sage_precbounds import InputError, NotProved, bound_sequence, prove_inequality

APERY = "n^3*a(n) = (34*n^3 - 51*n^2 + 27*n - 5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"
LISTED = "listed"
CLAIMS = {
    "positive": ["positive"],
    "recurrences": ["positive", "increasing", "log-convex"],
    "definitions": [LISTED],
}


def verdict(entry, claim):
    """Return the verdict on one sequence. If there is none, print why, and return None."""
    terms = [f"({p})*a(n+{k})" for k, p in enumerate(entry["recurrence"])]
    equation = " + ".join([*terms, f"({entry.get('plus', 0)})"]) + " = 0"
    where = {key: entry[key] for key in ("offset", "valid_from") if key in entry}
    try:
        if claim != LISTED:
            return prove_inequality(equation, entry["ini"], claim, **where)
        listed = f"{equation} for n >= {entry['valid_from']}"
        found = prove_inequality(entry["text"], None, listed, offset=entry["offset"])
        if not found:
            print(f"  false: {entry['id']}: {found}", flush=True)
        return found
    except (NotProved, InputError) as error:
        print(f"  undecided: {entry['id']} {claim}: {error}", flush=True)
        return None


def ask(entries, claims, unit):
    """Print one line for each claim, with times in seconds and in multiples of ``unit``."""
    for claim in claims:
        runs = [(*timed(verdict, entry, claim), entry["id"]) for entry in entries]
        found = [result for _, result, _ in runs if result is not None]
        middle, (slowest, _, name) = median(run[0] for run in runs), max(runs, key=lambda r: r[0])
        slow = sum(run[0] > 1 for run in runs)
        print(
            f"{claim:11} {len(found)} of {len(runs)} decided, {sum(map(bool, found))} true; "
            f"median {middle:.3f} s = {middle / unit:.2f} bounds; {slow} above 1 s; "
            f"slowest {slowest:.1f} s = {slowest / unit:.0f} bounds ({name})",
            flush=True,
        )


def main(stride=1, file=None, *claims):
    folder = os.environ.get("PRECBOUNDS_OEIS")
    if not folder:
        print("claims: skipped, as PRECBOUNDS_OEIS does not name the folder of the OEIS data")
        return
    unit = fastest(bound_sequence, APERY)
    print(f"one default bound of the Apery numbers: {unit:.3f} s")

    def load(name):
        return json.loads((Path(folder) / f"{name}.json").read_text("utf-8"))

    for name in [file] if file else CLAIMS:
        entries = load(name)
        if name == "definitions":
            listed = {entry["id"]: entry for entry in load("recurrences")}
            entries = [listed[entry["id"]] | entry for entry in entries if entry["id"] in listed]
        print(f"{name}.json")
        ask(entries[:: int(stride)], claims or CLAIMS[name], unit)


if __name__ == "__main__":
    main(*sys.argv[1:])
