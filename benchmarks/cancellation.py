"""Soundness, sharpness and time of the default bound on the recurrences of the OEIS.

PRECBOUNDS_OEIS names the folder of ``recurrences.json``. PRECBOUNDS_BASELINE, if set, names
another checkout, which is timed on the same cases in turn with this one. A case is timed from
the call to the printed text. Options: ``--sample K`` keeps one case in K; ``--trouble`` keeps
those so marked; ``--twist`` multiplies each sequence by (-2)^n; ``--shift K`` drops K terms.
"""

import argparse
import json
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

# The package is imported inside functions, so that the baseline's process finds its own.

#: Terms are checked up to this far past the first, and the overshoot is taken on the last 40.
COUNT = 1040


def polynomials(case):
    from sage_precbounds._sage import QQ, PolynomialRing

    ring = PolynomialRing(QQ, "n")
    return [ring(text) for text in case["recurrence"]], ring(case.get("plus") or 0)


def true_terms(case, count=COUNT):
    """The terms from the offset on, in exact arithmetic and without the package."""
    from sage_precbounds._sage import QQ

    (*others, leading), plus = polynomials(case)
    terms, order = [QQ(text) for text in case["ini"]], len(others)
    while len(terms) < count:
        n = case["offset"] + len(terms) - order
        total = sum(p(n) * term for p, term in zip(others, terms[-order:], strict=False))
        terms.append(-(total + plus(n)) / leading(n))
    return terms


def varied(case, twist, shift):
    """The case of u(n + shift), times (-2)^n if ``twist``. One with a right side is not twisted."""
    (coefficients, plus), offset = polynomials(case), case["offset"]
    n, base = plus.parent().gen(), -2 if twist and not plus else 1
    terms = true_terms(case, len(case["ini"]) + shift)[shift:]
    order = len(coefficients) - 1
    return {
        **case,
        "recurrence": [str(p(n + shift) * base ** (order - k)) for k, p in enumerate(coefficients)],
        "plus": str(plus(n + shift)) if plus else "",
        "ini": [str(term * base**k) for k, term in enumerate(terms)],
        "valid_from": max(case["valid_from"] - shift, offset),
    }


def timed_bound(case):
    from sage_precbounds import Recurrence, bound_sequence
    from sage_precbounds._sage import QQ

    coefficients, plus = polynomials(case)
    equation = Recurrence(coefficients)
    if plus:
        parts = [f"({p})*a(n+{k})" for k, p in enumerate(coefficients)]
        equation = " + ".join([*parts, f"({plus})"]) + " = 0"
    ini, start = [QQ(text) for text in case["ini"]], time.process_time()
    bound = bound_sequence(equation, ini, offset=case["offset"], valid_from=case["valid_from"])
    text = repr(bound)
    return time.process_time() - start, bound, text


def baseline(case):
    seconds, bound, text = timed_bound(case)
    return seconds, not bound.is_sharp and " = 0 " not in text


def measure(case):
    """Return the time, and the names of the counts that the case belongs to."""
    from sage_precbounds._sage import RealBallField

    seconds, bound, text = timed_bound(case)
    terms, offset, reals = true_terms(case), case["offset"], RealBallField(128)
    stop = offset + len(terms)
    indices = [*range(bound.start, bound.start + 200), *range(offset + 200, stop, 13)]
    marks = []
    if any(abs(reals(terms[n - offset])) > bound(n) for n in [*indices, *range(stop - 40, stop)]):
        marks.append("false")
    if bound.sequence.ends_in_zeros:
        return seconds, marks
    if not bound.is_sharp:
        return seconds, [*marks, "not sharp"]
    if "the first terms set the constant" in text:
        marks.append("names a later start")
    if all(bound(n) > 5 * abs(reals(terms[n - offset])) for n in range(stop - 40, stop)):
        marks.append("5 times too large, " + ("with a start" if marks else "without a start"))
    return seconds, marks


def _use(checkout):
    sys.path.insert(0, checkout)


def summarise(name, times, cases):
    middle, worst = median(times), max(times)
    print(
        f"{name}: median {1000 * middle:.1f} ms, total {sum(times):.0f} s, slowest {worst:.2f} s "
        f"({cases[times.index(worst)]['id']}, {worst / middle:.0f} times the median)"
    )


def main(arguments=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=1)
    parser.add_argument("--trouble", nargs="*")
    parser.add_argument("--twist", action="store_true")
    parser.add_argument("--shift", type=int, default=0)
    options = parser.parse_args(arguments)
    folder, checkout = os.environ.get("PRECBOUNDS_OEIS"), os.environ.get("PRECBOUNDS_BASELINE")
    if not folder:
        print("skipped: set PRECBOUNDS_OEIS to the folder of recurrences.json")
        return
    cases = json.loads((Path(folder) / "recurrences.json").read_text("utf-8"))
    if options.trouble is not None:
        cases = [c for c in cases if c.get("trouble") in (options.trouble or [c.get("trouble", 1)])]
    cases = cases[:: options.sample]
    if options.twist or options.shift:
        cases = [varied(case, options.twist, options.shift) for case in cases]
    times, before, marked = [], [], {"false": [], "not sharp": []}
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, _use, (checkout,)) as other:
        for case in cases:
            if checkout:
                before.append(other.submit(baseline, case).result())
            seconds, marks = measure(case)
            times.append(seconds)
            for mark in marks:
                marked.setdefault(mark, []).append(case["id"])
    print(f"{len(cases)} recurrences")
    for mark, names in marked.items():
        print(f"{mark}: {len(names)}", *names[:30])
    summarise("this tree", times, cases)
    if before:
        summarise("baseline", [seconds for seconds, _ in before], cases)
        print(f"baseline, not sharp: {sum(blunt for _, blunt in before)}")
        print(f"ratio of the medians: {median(times) / median(s for s, _ in before):.2f}")


if __name__ == "__main__":
    main(sys.argv[1:])
