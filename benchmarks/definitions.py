"""Definitions of the OEIS: from text to an expansion, as claims, and guessed back.

PRECBOUNDS_OEIS names the folder of ``definitions.json`` and ``recurrences.json``. Options:
``--sample K`` keeps one case in K, from the ``--first``; ``--kind`` keeps one kind; ``--part``
picks ``expansions``, ``claims`` or ``guesses``, or else ``recurrences`` without their expansions.
A case is given up after ``--patience`` bounds, where a *bound* is the time of the default bound of
the Apery numbers.
"""

import argparse
import json
import os
import signal
import sys
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from sage_precbounds import (
    PrecBoundsError,
    asymptotic_expansion,
    bound_sequence,
    find_recurrence,
    guess_recurrence,
    prove_inequality,
)
from sage_precbounds._sage import QQ, pari

from .cancellation import polynomials, true_terms
from .measure import fastest, timed

APERY = "n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"
MODULUS = 2**61 - 1


class GivenUp(BaseException):
    pass


@contextmanager
def patience(seconds):
    def give_up(*_):
        raise GivenUp

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def attempt(seconds, function, *arguments, **options):
    """Return the time and the result of a call, or ``None`` and why there is none."""
    try:
        with patience(seconds):
            return timed(function, *arguments, **options)
    except GivenUp:
        return None, "given up"
    except PrecBoundsError as error:
        return None, f"{type(error).__name__}: {str(error).splitlines()[0][:100]}"


def is_read_right(sequence, case):
    offset, (far, residue) = case["offset"], case["far"]
    listed = sequence[offset : offset + len(case["terms"])]
    return list(map(str, listed)) == case["terms"] and sequence[far] % MODULUS == residue


def expansion_of(case):
    expansion = asymptotic_expansion(case["text"], offset=case["offset"])
    repr(expansion)
    return expansion


def derivation_of(case):
    return find_recurrence(case["text"], offset=case["offset"])


def answers(function, cases, bound, seconds):
    times, counts, misread = defaultdict(list), defaultdict(int), 0
    for case in cases:
        spent, result = attempt(seconds, function, case)
        for kind in (case["kind"], "all"):
            counts[kind] += 1
            times[kind] += [] if spent is None else [spent / bound]
        if spent is None:
            print(case["id"], result, case["text"], sep=" | ", flush=True)
        elif not is_read_right(result.sequence, case):
            misread += 1
            print(case["id"], "MISREAD", case["text"], sep=" | ", flush=True)
        elif spent > 100 * bound:
            print(case["id"], f"{spent / bound:.0f} bounds", case["text"], sep=" | ", flush=True)
    print(f"{'kind':32} answered  median  slowest (bounds)")
    for kind, count in sorted(counts.items(), key=lambda item: item[1]):
        ordered = sorted(times[kind]) + [float("inf")] * (count - len(times[kind]))
        slowest = max(times[kind], default=0)
        print(f"{kind:32} {len(times[kind]):4}/{count:<4} {median(ordered):6.1f} {slowest:7.0f}")
    print("misread:", misread)


def listed_claim(listed):
    terms = [f"({p})*a(n+{k})" for k, p in enumerate(listed["recurrence"])]
    right = f" + ({listed['plus']})" if listed.get("plus") else ""
    return f"{' + '.join(terms)}{right} = 0 for n >= {listed['valid_from']}"


def claims(cases, recurrences, seconds):
    """A case counts if its listed recurrence is about the same terms, from the same index."""
    outcomes = defaultdict(int)
    for case in cases:
        listed = recurrences[case["id"]]
        first = listed["offset"]
        own = dict(enumerate(case["terms"], case["offset"]))
        shared = [(own[n], u) for n, u in enumerate(true_terms(listed, 8), first) if n in own]
        if first < case["offset"] or any(QQ(mine) != theirs for mine, theirs in shared):
            outcomes["other terms"] += 1
            continue
        spent, result = attempt(
            seconds,
            prove_inequality,
            case["text"],
            None,
            listed_claim(listed),
            offset=case["offset"],
        )
        outcome = "undecided" if spent is None else "true" if result else "false"
        outcomes[outcome] += 1
        if outcome != "true":
            print(case["id"], outcome, str(result).splitlines()[0], sep=" | ", flush=True)
    print("listed recurrences as claims:", dict(outcomes))


def guesses(cases, seconds):
    """Give twice as many terms as the recurrence has coefficients, and compare 100 more."""
    found = wrong = 0
    for case in cases:
        coefficients, plus = polynomials(case)
        degree = max(p.degree() for p in coefficients)
        late = case["valid_from"] - case["offset"]
        count = 2 * (len(coefficients) * (degree + 1) + plus.degree() + 1) + late
        terms, offset = true_terms(case, count + 100), case["offset"]
        spent, result = attempt(seconds, guess_recurrence, terms[:count], offset=offset)
        if spent is None:
            print(case["id"], count, result, sep=" | ", flush=True)
        elif result.sequence[offset : offset + len(terms)] == terms:
            found += 1
        else:
            wrong += 1
            print(case["id"], count, "another sequence", sep=" | ", flush=True)
    print(f"guessed back: {found} of {len(cases)}; another sequence: {wrong}")
    primes, counts = [QQ(p) for p in pari.primes(200)], [*range(1, 61), 100, 200]
    guessed = [k for k in counts if attempt(seconds, guess_recurrence, primes[:k])[0] is not None]
    print(f"guesses for the primes, from 1 to 60, 100 and 200 terms: {len(guessed)}")


def main(arguments=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--kind")
    parser.add_argument("--part", choices=["recurrences", "expansions", "claims", "guesses"])
    parser.add_argument("--patience", type=int, default=1000)
    options = parser.parse_args(arguments)
    if "PRECBOUNDS_OEIS" not in os.environ:
        print("skipped: set PRECBOUNDS_OEIS")
        return
    folder, kept = Path(os.environ["PRECBOUNDS_OEIS"]), slice(options.first, None, options.sample)
    cases = json.loads((folder / "definitions.json").read_text())
    cases = [case for case in cases if options.kind in (None, case["kind"])]
    listed = json.loads((folder / "recurrences.json").read_text())
    recurrences = {case["id"]: case for case in listed}
    bound = fastest(lambda: repr(bound_sequence(APERY)))
    find_recurrence("G.f.: 1/sqrt(1-4*x)")
    print(f"a bound takes {1000 * bound:.0f} ms")
    seconds = options.patience * bound
    if options.part == "recurrences":
        answers(derivation_of, cases[kept], bound, seconds)
    if options.part in (None, "expansions"):
        answers(expansion_of, cases[kept], bound, seconds)
    if options.part in (None, "claims"):
        claims([case for case in cases if case["id"] in recurrences][kept], recurrences, seconds)
    if options.part in (None, "guesses"):
        guesses(listed[kept], seconds)


if __name__ == "__main__":
    main(sys.argv[1:])
