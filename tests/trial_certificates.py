"""One seeded trial of certificates: a second opinion on verdicts, from a method that shares little.

A certificate for what the engine refutes is an alarm. Each file is read back against independent
terms. Where Lean is installed, it checks one file of every eighth seed.
"""

import random
import tempfile
from collections import Counter
from dataclasses import replace

from lean_statements import assert_reads_back
from leaning import LEAN, is_clean, run
from reference import exact_terms
from trouble import TROUBLE

from sage_precbounds import (
    InputError,
    NotProved,
    Recurrence,
    bound_sequence,
    prove_inequality,
    raised_limits,
)
from sage_precbounds.certificates.files import verdict_file

COUNT = 50
CLAIMS = [
    *("a(n) > 0", "a(n) < 0", "(-1)^n*a(n) >= 0", "a(n) != 0", "a(n+1) > a(n)", "a(n+2) <= a(n)"),
    *("a(n) < 10*2^n", "a(n)^2 > n", "a(n) < n!", "a(n)*a(n+2) >= a(n+1)^2", "a(2*n) > a(2*n+1)"),
]


def false_versions(theorem):
    """Yield theorems that the engine has refuted."""
    if theorem.counterexample is not None:
        yield replace(theorem, counterexample=None, start=theorem.counterexample)
        if theorem.start is not None:
            yield replace(theorem, counterexample=None, start=theorem.start - 1)


def refused(error):
    """The search must never offer what the mirror of the checker rejects."""
    assert "bug" not in str(error), error


def trial(seed, use_lean=True):
    generator = random.Random(seed)
    polynomials, values = generator.choice(TROUBLE)(generator)
    equation, terms = Recurrence(polynomials), []

    def term(n):
        if n >= len(terms):  # a range may start late
            terms[:] = exact_terms(polynomials, values, n + 2 * COUNT + 3)
        return terms[n]

    counts, texts = Counter(written=0), []
    for claim in [*generator.sample(CLAIMS, 3), None]:
        try:
            with raised_limits(claim_terms=5000, sharp_terms=4096):
                result = (
                    prove_inequality(equation, values, claim)
                    if claim
                    else bound_sequence(equation, values)
                )
        except (NotProved, InputError):
            counts["undecided"] += 1
            continue
        for false in false_versions(result._theorem) if claim else ():
            counts["refuted"] += 1
            try:
                verdict_file(false)
            except NotProved as error:
                refused(error)
                continue
            raise AssertionError(f"{claim} is certified from {false.start} on, but: {result}")
        try:
            texts.append(result.lean())
        except NotProved as error:
            refused(error)
            counts["uncertified"] += 1
            continue
        counts["written"] += 1
        if "(r : K)" not in texts[-1]:
            assert_reads_back(texts[-1], {"u": term}, COUNT)
    if use_lean and LEAN and texts and seed % 8 == 0:
        with tempfile.TemporaryDirectory() as folder:
            status, output = run(generator.choice(texts), folder)
        assert status == 0, output
        assert is_clean(output), output
        counts["checked"] += 1
    return counts
