"""Claims on derived sequences, tight claims, and what a verdict says that it rests on."""

import pickle
import warnings
from pathlib import Path

import pytest
from reference import load
from test_claims import CATALAN, CHEBYSHEV, FIBONACCI, FRANEL, HARMONIC, MOTZKIN, answer, reader_for

from sage_precbounds import (
    InputError,
    LimitExceeded,
    NotProved,
    guess_recurrence,
    prove_inequality,
    raised_limits,
    sequence_limit,
)
from sage_precbounds._sage import QQ, RealBallField, latex
from sage_precbounds.claims.checks.leading import ANY
from sage_precbounds.claims.checks.signs import Signs

PELL = "a(n+1) = a(n) + 2*b(n), b(n+1) = a(n) + b(n), a(0) = 1, b(0) = 0"
TIGHT = "a(n) < 2*8^n/(pi*sqrt(3)*n)"


@pytest.mark.parametrize("case", load("derived_claims"), ids=lambda case: case["name"])
def test_reference_claims(case):
    is_assumed = case.get("assume", False)
    options = {"others": case.get("others"), "assume_cancellation": is_assumed}
    verdict = prove_inequality(case["equation"], None, case["claim"], **options)
    assert (verdict.counterexample, verdict.start) == (case["counterexample"], case["start"])
    assert (verdict.assumption is not None) == is_assumed


@pytest.mark.parametrize(
    ("equation", "claim", "expected"),
    [
        (None, "2^n > n^2", (2, 5)),
        (None, "k! > 3^k", (0, 7)),
        (FIBONACCI, r"\log|a_n - 1/2| < n/2", (None, 0)),
        (None, r"\binom{2n}{n} > 4^n/\sqrt{\pi(n+\frac13)}", (None, 0)),
        (None, "Sum_{k=0..n} binomial(n,k)^2 = binomial(2n,n)", (None, 0)),
        (None, "Sum_{k=1..n} 1/k^2 < 3/2", (7, None)),
        (None, "Product_{k=1..n} (2k - 1) = (2n)!/(2^n*n!)", (None, 0)),
        (None, "harmonic(n) - log(n) is decreasing", (None, 1)),
        (None, "Sum_{k=0..n} binomial(n,k)^3 is log-convex", (None, 0)),
        (FIBONACCI, "Sum_{k=0..n} a(k) = a(n+2) - 1", (None, 0)),
        (FIBONACCI, "Sum_{k=0..n} binomial(n,k)*a(k) = a(2n)", (None, 0)),
        (FIBONACCI, "Sum_{k=0..2} a(n+k) = 2*a(n+2)", (None, 0)),
        (FIBONACCI, "a(n) = fibonacci(n)", (None, 0)),
        (FIBONACCI, "a(n) >= 2^floor(n/2)", (0, 5)),
        (FIBONACCI, "a(n)/2^n is positive and decreasing", (0, 3)),
        (CATALAN, "3-log-convex", (None, 0)),
        (PELL, "a(n)^2 - 2*b(n)^2 = (-1)^n", (None, 0)),
        (PELL, "b is increasing", (None, 0)),
        ("G.f.: 1/sqrt(1-4x)", "a(n) = binomial(2n,n)", (None, 0)),
        ("a(n) = Sum_{k=0..n} binomial(n,k)^3", FRANEL.split(",")[0], (None, 2)),
    ],
)
def test_derived_sequences(equation, claim, expected):
    assert answer(equation, claim) == expected


def test_other_sequences():
    others = {"d": "c(n)/a(n)", "c": "c(k) = a(k+1) - a(k)", "e": "e(n) = binomial(2n,n)"}
    assert answer(CATALAN, "d(n) < 3 and e(n) = (n+1)*a(n)", others=others) == (None, 0)
    assert answer(None, "f(n) < g(n)", others={"f": FIBONACCI, "g": CATALAN}) == (1, 2)
    assert sequence_limit(CATALAN, None, "d(n)", others=others).exact == 3
    with pytest.raises(InputError, match="in itself"):
        answer(CATALAN, "b(n) > 0", others={"b": "c(n+1)", "c": "2*b(n)"})


@pytest.mark.parametrize(
    ("equation", "claim", "expected"),
    [
        (MOTZKIN, "a(n) < 3^(n+3/2)/(2*sqrt(pi*n^3))", (None, 1)),
        (MOTZKIN, "a(n) < sqrt(27/(4*pi))*3^n/n^(3/2)", (None, 1)),
        (MOTZKIN, "a(n) > sqrt(27/(4*pi*n^3))*3^n*(1 - 39/(16*n))", (None, 1)),
        (None, "binomial(3n,n) < (27/4)^n*sqrt(pi/n)/(gamma(1/3)*gamma(2/3))", (None, 1)),
        (None, "binomial(3n,n) < sqrt(3/(4*pi*n))*(27/4)^n", (None, 1)),
    ],
)
def test_tight_claims(equation, claim, expected):
    assert answer(equation, claim) == expected


def test_limits_in_closed_form():
    limit = sequence_limit(MOTZKIN, None, "a(n)*n^(3/2)/3^n", digits=1000)
    balls = RealBallField(4000)
    assert balls(limit).overlaps((27 / (4 * balls.pi())).sqrt()) and limit.accuracy() > 3300
    assert limit.exact is None and balls(limit.formula).overlaps(balls(limit))
    assert repr(pickle.loads(pickle.dumps(limit))) == repr(limit) and "pi" in repr(limit)
    assert sequence_limit(CATALAN, None, "n*(a(n)*sqrt(pi*n^3)/4^n - 1)").exact == QQ((-9, 8))
    assert sequence_limit(None, None, "(1 + 1/n)^n").formula is not None


def test_an_assumed_zero_is_shown_everywhere():
    verdict = prove_inequality(FRANEL, None, TIGHT, assume_cancellation=True)
    for shown in (verdict, pickle.loads(pickle.dumps(verdict))):
        texts = (
            shown.assumption,
            shown.reason,
            repr(shown),
            latex(shown),
            *shown._theorem.assumptions,
        )
        assert shown and all("assumed, not proved" in text for text in texts)
    with pytest.warns(UserWarning, match="assumed, not proved"):
        limit = sequence_limit(
            FRANEL, None, "n*(a(n)*pi*sqrt(3)*n/8^n - 2)", assume_cancellation=True
        )
    assert limit.contains_exact(QQ((-2, 3))) and limit.assumption


@pytest.mark.parametrize("margin", ["10^-200", "exp(-500)"])
def test_a_typed_margin_is_not_assumed_away(margin):
    """The claim fails, but only near n = 1/margin."""
    claim = TIGHT.replace("< 2*", f"< (2 - {margin})*")
    with raised_limits(start=10**6), pytest.raises(NotProved):
        prove_inequality(FRANEL, None, claim, assume_cancellation=True)


def test_nothing_is_assumed_without_need():
    verdict = prove_inequality(CATALAN, None, "a(n) < 4^n/sqrt(pi*n^3)", assume_cancellation=True)
    assert verdict and verdict.assumption is None


def test_a_guess_stays_one():
    guess = guess_recurrence(
        [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786, 208012, 742900]
    )
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        limit = sequence_limit(guess, None, "a(n+1)/a(n)")
    other = prove_inequality(FIBONACCI, None, "a(n) <= g(n)", others={"g": guess})
    assert limit.exact == 4 and any("guessed" in str(warning.message) for warning in raised)
    for result in (limit, other, prove_inequality(guess, None, "positive")):
        stored = pickle.loads(pickle.dumps(result))
        assert all(
            "guessed, not proved" in s for s in (stored.assumption, repr(stored), latex(stored))
        )


@pytest.mark.parametrize(
    ("equation", "claim", "words"),
    [
        (FIBONACCI, "a(n) < 5", "false at n = 5; false for all large n"),
        (FIBONACCI, "log-convex", "false at n = 0; false for infinitely many n"),
        (CHEBYSHEV, "positive", "false at n = 2; nothing is proved about larger n"),
        (FIBONACCI, "a(n) < 5 for n <= 9", "false at n = 5; false at the end of the range, n = 9"),
        (FIBONACCI, "a(n) < 5 for n <= 5", "false at n = 5"),
        (HARMONIC, "a(n) > 1000", "false at n = 0; true for all large n"),
    ],
)
def test_words_on_later_indices(equation, claim, words):
    verdict = prove_inequality(equation, None, claim)
    assert repr(verdict) == repr(pickle.loads(pickle.dumps(verdict))) == words


def test_a_verdict_keeps_its_statement():
    verdict = prove_inequality(HARMONIC, None, "b(n) > 0", others={"b": "a(n+1) - a(n)"})
    theorem = pickle.loads(pickle.dumps(verdict))._theorem
    (comparison,), (premise,) = theorem.comparisons, theorem.premises
    assert [str(part) for part in comparison] == ["a(n+1) - a(n)", ">", "0"]
    assert premise.has_right_side and list(map(str, premise.relation)) == ["a(n)", "a(n-1) + 1/n"]
    assert all(
        part in latex(verdict) for part in (r"\frac{1}{n}", "a(0) = 0", "b(n) > 0", "b(n) =")
    )


def test_a_verdict_of_an_earlier_release_has_no_statement():
    stored = Path(__file__).parent / "data" / "stored" / "v2" / "verdict.pickle"
    verdict = pickle.loads(stored.read_bytes())
    assert verdict.claim == "u(n) > n^2 for n >= 0" and "false at" in latex(verdict)
    with pytest.raises(NotProved, match="without its statement"):
        verdict.lean()


@pytest.mark.parametrize("bars", [("|", "|"), (r"\left|", r"\right|"), (r"\lvert ", r"\rvert")])
def test_nested_bars(bars):
    text = "{0}2{0}a(n){1} - 3{1}".format(*bars)
    assert answer("a(n) = 2*a(n-1), a(0) = -1", f"{text} < 1") == (0, None)
    assert sequence_limit("a(n) = a(n-1), a(0) = -1", None, text).exact == 1


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("|2|a(n)|-3| < 1", "ambiguous bars"),
        ("|a(n)|n|a(n+1)| > 1", "ambiguous bars"),
        ("|a(n) > 1", "do not pair up"),
        ("a(n+1)/2a(n) < 1", "ambiguous division"),
        ("log 2 a(n) < n", "ambiguous"),
        ("log|a(n)|/|n| < 1", "ambiguous argument"),
        ("a(n) > pi(n)", "ambiguous name"),
        (r"a(n) > \gamma(n+1)", "ambiguous"),
        ("a(n) >= 2[n > 1]", "ambiguous condition"),
        ("a(n) >= 2(n > 1)", "ambiguous condition"),
        ("2^n > a(n) and increasing", "ambiguous subject"),
        ("a(n) > 0 if a is increasing", "only condition"),
        ("a(n) > 0, n is positive", "no sequence n"),
        ("a(n) > 1 or a(n) < 2", 'cannot say "or"'),
        (r"a_n > 1 \lor a_n < 2", 'cannot say "or"'),
        ("a(n) > 1 || a(n) < 2", 'cannot say "or"'),
        ("a(n) is not positive", "not a claim"),
        ("Sum_{k=0..m} a(k) > a(n)", "unknown parameter m"),
    ],
)
def test_refusals(claim, message):
    with pytest.raises(InputError, match=message):
        answer(FIBONACCI, claim)


def test_huge_numbers():
    factorial = "a(n) = n*a(n-1), a(0) = 1"
    assert answer(factorial, "a(n+3000) = a(n)") == (0, None)
    assert answer(None, "binomial(2*n, n+3000) = 0") == (3000, None)
    assert answer(factorial, "a(n) < (10^5000)^n for n <= 100") == (0, 1)
    limit = sequence_limit(MOTZKIN, None, "exp(10^9) + 1/n")
    assert limit.log().contains_exact(10**9) and limit.accuracy() > 49
    assert sequence_limit(None, None, "(1 + 10^9/n)^n").overlaps(limit)
    with pytest.raises(LimitExceeded):
        sequence_limit(None, None, "2^(10^9 + 1/n)")
    for claim in (
        "((a(n)+1)^500)^500 > 1",
        "a(n) < (10^9*n)!",
        "a(n) < (n+10^9)!",
        "99-log-convex",
    ):
        with pytest.raises(LimitExceeded):
            answer(factorial, claim)


def test_a_sign_that_needs_no_expansion():
    huge = "a(n) = (n + 10^9)*a(n-1), a(0) = 1"
    assert answer(huge, "positive") == answer(huge, "increasing") == (None, 0)
    for quotient, signs in (("n + 1", {-1}), ("n - 101/2", ANY), ("n^2 - 40*n + 399 + 1/2", ANY)):
        known = Signs(reader_for(f"a(n+1) = ({quotient})*a(n), a(0) = -1").formula("a(n)"), 0)
        known.use_quotient()
        assert known.on(0, None) == signs


def test_users_get_no_private_error():
    with raised_limits(claim_terms=1):
        for ask in (prove_inequality, sequence_limit):
            with pytest.raises(NotProved) as caught:
                ask(MOTZKIN, None, "a(n)^2 > 2^n" if ask is prove_inequality else "a(n)^2/9^n")
            assert caught.type is NotProved
