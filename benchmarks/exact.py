"""Exact answers: how many constants are proved or guessed, and how many closed forms are found.

PRECBOUNDS_OEIS names the folder of the OEIS data. Arguments, if any, are a stride through the
definitions, and then some of "proved", "known", "closed" and "cost".
"""

import json
import os
import sys
from collections import Counter
from pathlib import Path
from statistics import median

from benchmarks.definitions import GivenUp, patience
from benchmarks.measure import timed
from sage_precbounds import InputError, NotProved, asymptotic_expansion, closed_form
from sage_precbounds._sage import QQ, SR, ComplexBallField
from sage_precbounds.numbers.symbolic import enclose
from tests.reference import SEQUENCES

ALGEBRAIC = ("closed form", "rational function", "algebraic equation", "reversion")
#: A guess, or its check at 300 digits, is given up after this processor time.
_SECONDS = 12


def load(name):
    return json.loads((Path(os.environ["PRECBOUNDS_OEIS"]) / f"{name}.json").read_text("utf-8"))


def listed(entry):
    """Return the arguments for a recurrence of the data."""
    terms = [f"({p})*a(n+{k})" for k, p in enumerate(entry["recurrence"])]
    equation = " + ".join([*terms, f"({entry.get('plus', 0)})"]) + " = 0"
    where = {key: entry[key] for key in ("offset", "valid_from") if key in entry}
    return {"equation": equation, "ini": entry["ini"], **where}


def has_one_leader(expansion):
    try:
        return expansion.constant is not None
    except (InputError, NotProved):
        return False


def proved(stride):
    counts, times = Counter(), []
    for entry in [e for e in load("definitions") if e["kind"] in ALGEBRAIC][::stride]:
        try:
            expansion = asymptotic_expansion(entry["text"], offset=entry["offset"], digits=30)
        except (InputError, NotProved):
            counts["no expansion"] += 1
            continue
        if not has_one_leader(expansion):
            counts["no one leading term"] += 1
            continue
        seconds, constant = timed(expansion.exact_constant)
        times.append((seconds, entry["id"]))
        is_inside = constant is not None and enclose(constant, 400) in ComplexBallField(400)(
            expansion.constant
        ).add_error(QQ(2) ** -300)
        outcome = "proved" if is_inside else "missed" if constant is None else "OUTSIDE ITS BALL"
        counts[outcome] += 1
        if not is_inside:
            print(f"  {outcome}: {entry['id']} {entry['text']}", flush=True)
    print(f"{dict(counts)}; median {median(t for t, _ in times):.3f} s, slowest {max(times)}")


def known(_):
    by_id = {entry["id"]: entry for entry in load("recurrences")}
    for name, cases in {
        "sequences.json": [case for case in SEQUENCES if "constant" in case],
        "asymptotics.json": [by_id[entry["id"]] for entry in load("asymptotics")],
    }.items():
        counts = Counter()
        for case in cases:
            expansion = asymptotic_expansion(**listed(case))
            try:
                with patience(_SECONDS):
                    constant = expansion.guess_constant()
            except GivenUp:
                constant = None
            if constant is None:
                counts["none"] += 1
                print(f"  none: {case.get('id') or case['name']}", flush=True)
                continue
            try:
                with patience(_SECONDS):
                    ball = asymptotic_expansion(**listed(case), order=1, digits=300).constant
            except GivenUp:
                counts["guessed, 300 digits given up"] += 1
                continue
            is_right = enclose(constant, 1200).overlaps(ComplexBallField(1200)(ball))
            kind = "guessed" if expansion.exact_constant() is None else "proved"
            counts[kind if is_right else "WRONG"] += 1
        print(f"{name}: {dict(counts)} of {len(cases)}")


def closed(stride):
    by_id, counts, times = {entry["id"]: entry for entry in load("recurrences")}, Counter(), []
    names = [e["id"] for e in load("definitions") if e["kind"] in ALGEBRAIC[:2]]
    for name in [name for name in names if name in by_id][::stride]:
        try:
            seconds, form = timed(closed_form, **listed(by_id[name]))
        except NotProved:
            seconds, form = 0, None
        outcome = "missed"
        if form is not None:
            n = form.start + 25
            value = enclose(form.formula().subs({SR.symbol("n"): n}), 2000)
            outcome = "found" if value.overlaps(value.parent()(form.sequence[n])) else "WRONG"
        counts[outcome] += 1
        times.append((seconds, name))
        if outcome != "found":
            print(f"  {outcome}: {name}", flush=True)
    print(f"{dict(counts)}; median {median(t for t, _ in times):.3f} s, slowest {max(times)}")


def cost(stride):
    """Compare the search for a proved constant, where it fails, with the expansion itself."""
    ratios = []
    for entry in load("recurrences")[:: 20 * stride]:
        seconds, expansion = timed(asymptotic_expansion, **listed(entry))
        more, constant = timed(expansion.exact_constant)
        if constant is None:
            ratios.append((more / seconds, entry["id"]))
    middle = median(ratio for ratio, _ in ratios)
    print(f"{len(ratios)} without one: median share {middle:.2f}, largest {sorted(ratios)[-3:]}")


def main(stride=1, *parts):
    if not os.environ.get("PRECBOUNDS_OEIS"):
        print("exact: skipped, as PRECBOUNDS_OEIS does not name the folder of the OEIS data")
        return
    for part in (proved, known, closed, cost):
        if not parts or part.__name__ in parts:
            print(f"{part.__name__}:", flush=True)
            part(int(stride))


if __name__ == "__main__":
    main(*sys.argv[1:])
