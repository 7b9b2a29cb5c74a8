"""Soundness, tightness, reach and speed of ``asymptotic_expansion``.

Name some parts to run only those. ``--sample K`` keeps one index, or one recurrence, in K.
PRECBOUNDS_OEIS names the folder of ``recurrences.json`` and ``asymptotics.json``.
"""

import argparse
import json
import os
import sys
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.cancellation import polynomials, true_terms
from benchmarks.measure import fastest, peak_megabytes, timed
from benchmarks.peer import peer_seconds, peer_state
from sage_precbounds import (
    NotProved,
    Recurrence,
    asymptotic_expansion,
    bound_sequence,
    sequence_limit,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, RealBallField
from tests.readback import Printed
from tests.reference import SEQUENCES, coefficients, initial_values, load

REALS, COMPLEXES = RealBallField(400), ComplexBallField(400)
BY_NAME = {case["name"]: case for case in SEQUENCES}


def expanded(case, **options):
    return asymptotic_expansion(Recurrence(coefficients(case)), initial_values(case), **options)


def narrow_terms(case, count):
    """Unroll in balls, with enough bits for all that the recurrence loses."""
    ring, (*others, leading) = RealBallField(3 * count + 500), coefficients(case)
    terms = [ring(value) for value in initial_values(case)]
    for n in range(len(terms) - len(others), count - len(others)):
        terms.append(-sum(p(n) * terms[n + k] for k, p in enumerate(others)) / leading(n))
    assert terms[-1].accuracy() > 400 or terms[-2].accuracy() > 400
    return [REALS(term) for term in terms]


def misses(e, terms, indices, offset=0):
    """Count the indices at which the object, or its text read back, excludes the term."""
    printed = Printed(repr(e), 400)
    return sum(
        not all(
            COMPLEXES(ball).overlaps(COMPLEXES(terms[n - offset])) for ball in (e(n), printed(n))
        )
        for n in indices
    )


def containment(sample):
    """Order 10 gets 60 digits, so that the radius of a constant hides no fault of the error."""
    checked = wrong = 0
    for case in SEQUENCES:
        terms = narrow_terms(case, 20001)
        for order, digits in ((1, 15), (3, 15), (10, 60)):
            e = expanded(case, order=order, digits=digits)
            indices = [*range(e.start, e.start + 30), *range(20000, e.start + 29, -sample)]
            found = misses(e, terms, indices)
            checked, wrong = checked + len(indices), wrong + found
            if found:
                print(f"FALSE: {case['name']} at order {order}, {found} times", flush=True)
    print(f"{wrong} of {checked} terms outside e(n) or the printed statement (target 0)")


def tightness(sample):
    """The least ratio of ``error_formula`` to the true error, for 1000 <= n < 4000."""
    ratios = {}
    for case in SEQUENCES:
        e, terms = expanded(case, start=1000, digits=30), narrow_terms(case, 4000)
        bound = e.error_formula()
        if bound.is_trivial_zero():
            continue
        parts = e._statement.parts
        indices = sorted({*range(1000, 1012), *range(1000, 4000, sample), *range(3988, 4000)})
        shares = []
        for n in indices:
            error = abs(terms[n] - sum(p.constant * p.solution(n, 200) for p in parts))
            if error.accuracy() > 10:
                shares.append(float(error / REALS(bound.subs(n=n))))
        if shares:
            ratios[case["name"]] = 1 / max(shares)
            print(f"{case['name']:26}{1 / max(shares):8.3f}", flush=True)
        else:
            print(f"{case['name']:26} its error is below the radius of its constant", flush=True)
    print(f"median {median(ratios.values()):.3f} (target 1.5), ", end="")
    print(f"largest {max(ratios.values()):.3f} (target 10), on {len(ratios)} sequences")


def constants(_):
    met, times = 0, []
    for name, text in load("constants").items():
        seconds, e = timed(expanded, BY_NAME[name], digits=200)
        is_met = e.constant.accuracy() >= 665 and e.constant.overlaps(RealBallField(800)(SR(text)))
        met, times = met + is_met, [*times, seconds]
        if not is_met:
            print(f"NOT MET: {name}")
    print(f"{met} of {len(times)} constants met to 200 digits, in {max(times):.2f} s at most")


def oeis(name):
    folder = os.environ.get("PRECBOUNDS_OEIS")
    if not folder:
        print(f"skipped: set PRECBOUNDS_OEIS to the folder of {name}.json")
        return []
    return json.loads((Path(folder) / f"{name}.json").read_text("utf-8"))


def solved(function, case, **options):
    terms, plus = polynomials(case)
    equation = Recurrence(terms)
    if plus:
        parts = [f"({p})*a(n+{k})" for k, p in enumerate(terms)]
        equation = " + ".join([*parts, f"({plus})"]) + " = 0"
    ini = [QQ(text) for text in case["ini"]]
    return function(equation, ini, offset=case["offset"], valid_from=case["valid_from"], **options)


def published(sample):
    """An equivalent is met if the logarithms at n = 10^30 are within 10^-5."""
    cases, met, missed = {case["id"]: case for case in oeis("recurrences")}, 0, []
    for entry in oeis("asymptotics")[::sample] if cases else ():
        case = cases[entry["id"]]
        try:
            value = solved(asymptotic_expansion, case)(10**30)
            gap = abs(REALS(abs(value)).log() - REALS(entry["log_at_1e30"]))
        except NotProved:
            gap = REALS(1)
        if gap < QQ(10) ** -5:
            met += 1
        else:
            missed.append(f"{case['id']} ({case.get('trouble', 'NO TROUBLE MARKED')})")
    if cases:
        print(f"{met} of {met + len(missed)} published equivalents met; not met:", *missed)


def coverage(sample):
    """Each expansion is printed, read back, and checked on terms up to 400 past its start."""
    marked, times = {"FALSE": [], "ONLY A SHARP BOUND": [], "no sharp bound either": []}, {}
    for case in oeis("recurrences")[::sample]:
        try:
            times[case["id"]], e = timed(solved, asymptotic_expansion, case)
        except NotProved:
            is_sharp = solved(bound_sequence, case).is_sharp
            marked["ONLY A SHARP BOUND" if is_sharp else "no sharp bound either"].append(case["id"])
            continue
        if e.start > 1000:
            marked.setdefault("starts past 1000, not checked", []).append(case["id"])
            continue
        terms = true_terms(case, e.start - case["offset"] + 400)
        indices = [e.start + k for k in (*range(12), 50, 51, 397, 398, 399)]
        if misses(e, terms, indices, case["offset"]):
            marked["FALSE"].append(case["id"])
    if times:
        slowest = sorted(times, key=times.get, reverse=True)[:5]
        print(f"{len(times)} expansions; median {1000 * median(times.values()):.0f} ms; slowest")
        print(", ".join(f"{name} {times[name]:.1f} s" for name in slowest))
        for mark, names in marked.items():
            print(f"{mark}: {len(names)}", *names[:30])


def speed(sample):
    """The default expansion, printed, against ``bound_coefficients(order=3)``."""
    compiled, ratios = peer_state(), []
    for case in SEQUENCES[::sample] if compiled is not None else ():
        seconds = peer_seconds(case, order=3)
        if seconds is not None:
            ours = fastest(lambda case=case: repr(expanded(case)))
            ratios.append(seconds / ours)
            print(
                f"{case['name']:26}{1000 * ours:7.0f} ms{1000 * seconds:8.0f} ms{ratios[-1]:6.0f}"
            )
    if ratios:
        target = 20 if compiled else 40
        print(f"geometric mean {geometric_mean(ratios):.0f} (target {target}), on {len(ratios)}")


def digits(_):
    """1,000 digits of a constant, over the time of the peer on Apery's at ``prec=3400``."""
    compiled = peer_state()
    if compiled is None:
        return
    peer = peer_seconds(BY_NAME["apery"], order=3, prec=3400)
    print(f"the peer takes {peer:.1f} s; the target is a ratio of {3 if compiled else 2} at most")
    for name in ("apery", "involutions", "sets-of-lists", "permutations-of-order-3"):
        seconds, e = timed(expanded, BY_NAME[name], digits=1000)
        true = RealBallField(3500)(SR(load("constants")[name]))
        assert e.constant.accuracy() > 3322 and e.constant.overlaps(true)
        print(f"{name:26}{seconds:7.2f} s{seconds / peer:7.2f}", flush=True)


APERY = "n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"
MOTZKIN = "(n+2)*a(n) = (2n+1)*a(n-1) + 3*(n-1)*a(n-2), a(0) = a(1) = 1"
#: Recurrences with close or many roots. The last two are the slowest that are known.
HARD = "A114806 A375317 A373621 A190589 A054392 A098615 A373539 A386721"


def tail(_):
    """The costliest expansions, printed, in units of the default bound of the Apery numbers."""
    unit = fastest(lambda: repr(bound_sequence(APERY)))
    calls = {
        "Motzkin, 10,000 digits": partial(asymptotic_expansion, MOTZKIN, digits=10**4),
        "Apery, 10,000 digits": partial(asymptotic_expansion, APERY, digits=10**4),
        "h(n) - log(n), 10,000 digits": partial(
            sequence_limit, "h(n) = h(n-1) + 1/n", [0], "h(n) - log(n)", digits=10**4
        ),
        "a(n-1) + n*a(n-20)": partial(asymptotic_expansion, "a(n) = a(n-1) + n*a(n-20)", [1] * 20),
    }
    cases = {case["id"]: case for case in oeis("recurrences")}
    calls |= {a: partial(solved, asymptotic_expansion, cases[a]) for a in HARD.split() if cases}
    print(f"a bound takes {1000 * unit:.1f} ms; the target is 500 bounds and 400 MB")
    for name, call in calls.items():
        seconds, _ = timed(lambda call=call: repr(call()))
        print(f"{name:30}{seconds / unit:7.0f} bounds{peak_megabytes():7.0f} MB so far", flush=True)


PARTS = {
    f.__name__: f
    for f in (containment, tightness, constants, published, coverage, speed, digits, tail)
}


def main(arguments=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--sample", type=int, default=1)
    options = parser.parse_args(arguments)
    for name in options.parts or PARTS:
        print(f"-- {name}", flush=True)
        PARTS[name](options.sample)


if __name__ == "__main__":
    main(sys.argv[1:])
