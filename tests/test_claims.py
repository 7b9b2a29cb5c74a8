"""Verdicts: the reference claims, planted failures, exact cancellations, and what is refused."""

import pickle
import random
from collections import Counter

import pytest
import trial_claims
from reference import exact_terms, load, n

from sage_precbounds import (
    InputError,
    LimitExceeded,
    NotProved,
    Recurrence,
    Verdict,
    prove_inequality,
    raised_limits,
)
from sage_precbounds._sage import QQ, SR, ZZ, RealBallField, latex
from sage_precbounds.claims.identities.closure import vanishes
from sage_precbounds.claims.search.signs import SignSearch
from sage_precbounds.claims.terms.modes import Closeness
from sage_precbounds.claims.terms.sources import Source
from sage_precbounds.inputs.claims.arguments import reader_of
from sage_precbounds.inputs.reading import read_problem

FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
CATALAN = "a(n) = (4*n - 2)/(n + 1)*a(n-1), a(0) = 1"
FACTORIAL = "a(n) = n*a(n-1), a(0) = 1"
HARMONIC = "a(n) = a(n-1) + 1/n, a(0) = 0"
MOTZKIN = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2), a(0) = a(1) = 1"
LEGENDRE = "(n+1)*a(n+1) = (2*n+1)/3*a(n) - n*a(n-1), a(0) = 1, a(1) = 1/3"
CHEBYSHEV = "a(n) = 2/3*a(n-1) - a(n-2), a(0) = 1, a(1) = 1/3"
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"
#: The number of partitions into at most three parts: the integer nearest to (n + 3)^2/12.
PARTITIONS = (
    "a(n) = a(n-1) + a(n-2) - a(n-4) - a(n-5) + a(n-6), "
    "a(0) = a(1) = 1, a(2) = 2, a(3) = 3, a(4) = 4, a(5) = 5"
)
FRANEL = "n^2*a(n) = (7n^2 - 7n + 2)*a(n-1) + 8*(n-1)^2*a(n-2), a(0) = 1, a(1) = 2"
SPIRAL = "a(n+1) = (3 + 4*I)/5*a(n), a(0) = 1"
MARGIN = QQ(10) ** -50
BALLS = RealBallField(600)


def reader_for(equation):
    return reader_of(equation, None, None, 0, None, False, False)


def answer(equation, claim, ini=None, **options):
    verdict = prove_inequality(equation, ini, claim, **options)
    assert bool(verdict) == verdict.holds == (verdict.counterexample is None)
    return verdict.counterexample, verdict.start


@pytest.mark.parametrize("case", load("claims"), ids=lambda case: case["name"])
def test_reference_claims(case):
    found = answer(case["equation"], case["claim"], others=case.get("others"))
    assert found == (case["counterexample"], case["start"])


@pytest.mark.parametrize(
    ("equation", "claim", "expected"),
    [
        (FIBONACCI, "a(n) > n^2", (0, 13)),
        (FIBONACCI, "a(n) != n^2 for n >= 2", (12, 13)),
        (FIBONACCI, "a(n) > 5 for 3 <= n <= 10^30", (3, 6)),
        (FIBONACCI, "a(n) < 100 for n <= 11", (None, 0)),
        (FIBONACCI, "a(n) < 100 for n <= 12", (12, None)),
        (FIBONACCI, "a(n) > 0 for n >= 10^50", (None, 10**50)),
        (FIBONACCI, "a(200*n) > a(199*n)", (0, 1)),
        (FIBONACCI, "a(n)^(1/n) < (1 + sqrt(5))/2 for n >= 1", (None, 1)),
        (FIBONACCI, "|a(n) - ((1 + sqrt(5))/2)^n/sqrt(5)| < 1/4", (0, 2)),
        (FIBONACCI, "|a(n) - 3| < 3 for 1 <= n <= 6", (6, None)),
        (FIBONACCI, "|a(n) - 5| < 4 for n <= 6", (0, 3)),
        (FIBONACCI, "sqrt(2*n)*sqrt(a(n)) < 2^n", (None, 0)),
        (FIBONACCI, "log(2*n) + log(a(n)) < n", (None, 1)),
        (FIBONACCI, "a(n) < (1 + 1/n)^(n^2)", (None, 1)),
        (FIBONACCI, "a(n)^2 - 100*a(n) >= 0", (1, 12)),
        (FIBONACCI, "(a(n) - 8)^2 > 0", (6, 7)),
        (FIBONACCI, "(a(n) - 102334155)^2 > 0", (40, 41)),
        (CATALAN, "a(n)^(1/n) < a(n+1)^(1/(n+1))", (None, 1)),
        (CATALAN, "n! > sqrt(2*pi*n)*(n/e)^n", (None, 0)),
        (HARMONIC, "euler_gamma < a(n) - log(n) < euler_gamma + 1/(2*n)", (None, 1)),
        (INVOLUTIONS, "sqrt(n) < a(n+1)/a(n) <= sqrt(n) + 1", (None, 0)),
        (LEGENDRE, "|a(n)| < 1/sqrt(n)", (None, 1)),
        (HARMONIC, "a(n) - log(n) > a(n+1) - log(n+1)", (None, 1)),
        (FACTORIAL, "sqrt(2*pi*n)*(n/e)^n < a(n)", (None, 0)),
        (FACTORIAL, "binomial(2*n, n) < 4^n/sqrt(pi*n)", (None, 1)),
        (FACTORIAL, "(2*n)! > sqrt(4*pi*n)*(2*n/e)^(2*n)", (None, 0)),
        (FACTORIAL, "gamma(n + 1)/gamma(n + 1/2) > sqrt(n)", (None, 0)),
        (FIBONACCI, "(-1)^(sqrt(2*n^2)/sqrt(2)) < 2 for n <= 9", (None, 0)),
        (FIBONACCI, "Claim: a(n) >= 0", (None, 0)),
        (FIBONACCI, "for n > 3: a(n) > 2", (None, 4)),
        (FACTORIAL, "n!==a(n)", (None, 0)),
        (FIBONACCI, "a(n) > 0\na(n) < 5", (0, None)),
        (FIBONACCI, "a(n+1) >= a(n)\r\n\r\na(n) >= 0", (None, 0)),
        (FIBONACCI, "a(n+2) = a(n)\n + a(n+1)", (None, 0)),
        (FIBONACCI, r"a_{n+1} > a_n \qquad n \geq 2", (None, 2)),
        (FIBONACCI, r"0 < 2a (n) < \sqrt 5 \cdot 2^n", (0, 1)),
        (FIBONACCI, "a(n) >= 0 for all n", (None, 0)),
        (FIBONACCI, "a_n is nonnegative.", (None, 0)),
        (FIBONACCI, "increasing (k >= 2)", (None, 2)),
        (FIBONACCI, "a_i < 2^i", (None, 0)),
        ("a(n) = I*a(n-1), a(0) = 1", "a(1) = i", (None, 0)),
        (FACTORIAL, "a(n+1)!=24", (3, 4)),
        (FACTORIAL, "n^3 < a(0) for -10^4 <= n <= 0", (None, -(10**4))),
    ],
)
def test_expressions_and_ranges(equation, claim, expected):
    assert answer(equation, claim) == expected


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("positive", (0, 1)),
        ("nonnegative", (None, 0)),
        ("increasing", (1, 2)),
        ("weakly increasing", (None, 0)),
        ("decreasing", (0, None)),
        ("convex", (0, 1)),
        ("strictly convex", (0, 3)),
        ("log-convex", (0, None)),
        ("log-concave", (1, None)),
        ("a is increasing for n >= 2", (None, 2)),
    ],
)
def test_words(word, expected):
    assert answer(FIBONACCI, word) == expected


@pytest.mark.parametrize(
    ("equation", "claim", "expected"),
    [
        (FIBONACCI, "a(n+1)*a(n-1) - a(n)^2 = (-1)^n", (None, 1)),
        (FIBONACCI, "a(n)*a(n+2) < a(n+1)^2 + 1", (1, None)),
        (FIBONACCI, "a(2*n) = a(n)*(2*a(n+1) - a(n))", (None, 0)),
        (CATALAN, "a(n) = binomial(2*n, n)/(n + 1)", (None, 0)),
        (CATALAN, "a(n) <= (2*n)!/(n!*(n+1)!)", (None, 0)),
        (CATALAN, "a(n) = 4^n*gamma(n + 1/2)/sqrt(pi)/(n+1)!", (None, 0)),
        (CATALAN.replace("= 1", "= pi"), "a(n) = pi*binomial(2*n, n)/(n + 1)", (None, 0)),
        (CATALAN, "a(n) = binomial(2*n, n)/(n + 1) + binomial(n, 70)", (70, None)),
        (FIBONACCI, "2^n + (-2)^n > a(n)", (1, None)),
        (FIBONACCI, "2^n + (-2)^n + a(n) > 0", (None, 0)),
        (CHEBYSHEV, "a(n+1)^2 - a(n)*a(n+2) = 8/9", (None, 0)),
        (LEGENDRE, "a(n+1)^2 - a(n)*a(n+2) > 1/(2*n + 4)", (None, 0)),
        (PARTITIONS, "-1/3 <= a(n) - (n+3)^2/12 <= 1/4", (None, 0)),
        (PARTITIONS, "a(n) - (n+3)^2/12 < 1/4", (0, None)),
        (PARTITIONS, "a(6*n) = 3*n^2 + 3*n + 1", (None, 0)),
        (PARTITIONS, "a(n) <= a(n+1) and a(n) < a(n+2)", (None, 0)),
        ("a(n+2) = -(n+1)*a(n), a(0) = 0, a(1) = 1", "a(n)*a(n+1) = 0", (None, 0)),
        ("a(n+2) = (n+1)*a(n), a(0) = 0, a(1) = 1", "positive", (0, None)),
    ],
)
def test_exact_cancellation(equation, claim, expected):
    assert answer(equation, claim) == expected


def test_a_casoratian():
    apery = "n^3*a(n) = (34*n^3 - 51*n^2 + 27*n - 5)*a(n-1) - (n-1)^3*a(n-2)"
    casoratian, others = "b(n)*a(n-1) - b(n-1)*a(n)", {"b": (apery, [0, 6])}
    assert answer(apery, f"{casoratian} = 6/n^3", [1, 5], others=others) == (None, 1)
    assert answer(apery, f"{casoratian} > 1/n^2", [1, 5], others=others) == (6, None)


@pytest.mark.parametrize("seed", range(12))
def test_a_failure_planted_at_a_late_index(seed):
    """The quotient of the terms increases, and passes the bound at a known index."""
    generator = random.Random(seed)
    root, shift = generator.randint(1, 9), QQ((generator.randint(1, 20), generator.randint(1, 4)))
    quotient = root * (n + shift) / (n + shift + generator.randint(1, 5))
    late = generator.randrange(10**3, 10 ** generator.choice([4, 9, 18]))
    equation = Recurrence([-quotient.numerator(), quotient.denominator()])
    margin = [-1, 0, 1][seed % 3] * MARGIN
    bound = quotient(late) + margin
    assert answer(equation, f"a(n+1)/a(n) < {bound}", [1]) == (late + (margin > 0), None)
    assert answer(equation, f"a(n+1) >= {bound}*a(n)", [1]) == (0, late + (margin > 0))


@pytest.mark.parametrize("seed", range(6))
def test_a_failure_planted_at_one_index(seed):
    """Only a(late) is negative, by 10^-50 of its factor."""
    generator = random.Random(seed)
    late = generator.randrange(50, 10 ** generator.choice([3, 6, 12]))
    equation = generator.choice([CATALAN, MOTZKIN, INVOLUTIONS])
    assert answer(equation, f"((n - {late})^2 - {MARGIN})*a(n) > 0") == (late, late + 1)
    assert answer(equation, f"((n - {late})^2 + {MARGIN})*a(n) > 0") == (None, 0)


@pytest.mark.parametrize("seed", range(6))
def test_a_negative_part_of_size_ten_to_the_minus_fifty(seed):
    """The sequence is p^n/(n + 1) - 10^-50 * q^n, with q > p."""
    generator = random.Random(seed)
    p = QQ(generator.randint(2, 9))
    q = p + QQ((1, generator.randint(1, 3)))
    gap = [q * (n + k + 1) - p * (n + k) for k in range(3)]
    polynomials = [p * q * (n + 1) * gap[2], 0, (n + 3) * gap[1]]
    polynomials[1] = -(polynomials[0] + q**2 * polynomials[2]) / q
    ini = [1 - MARGIN, p / 2 - MARGIN * q]
    late = next(k for k in range(10**4) if p**k / (k + 1) <= MARGIN * q**k)
    assert exact_terms(polynomials, ini, 6)[5] == p**5 / 6 - MARGIN * q**5
    assert answer(Recurrence(polynomials), "positive", ini) == (late, None)


@pytest.mark.parametrize("index", [7, 300, 3000])
def test_a_margin_at_one_term(index):
    """Motzkin's quotients increase. The bound is one of them, within 10^-50."""
    terms = exact_terms([-3 * n - 3, -2 * n - 5, n + 4], [1, 1], index + 2)
    bound = (terms[-1] / terms[-2] / MARGIN).floor() * MARGIN
    assert answer(MOTZKIN, f"a(n+1) <= {bound}*a(n)") == (index, None)
    assert answer(MOTZKIN, f"a(n+1) <= {bound + MARGIN}*a(n)") == (index + 1, None)


def test_a_margin_in_the_constant():
    def scaled(k):
        k = BALLS(k)
        log = (2 * k + 1).log_gamma() - (k + 1).log_gamma() - (k + 2).log_gamma()
        return (log - k * BALLS(4).log() + 3 * k.log() / 2).exp()

    below = (BALLS.pi().rsqrt() / MARGIN).mid().floor() * MARGIN
    assert answer(CATALAN, f"a(n) < {below + MARGIN}*4^n/n^(3/2)") == (None, 1)
    assert answer(CATALAN, "a(n) < (1 + 10^-100)*4^n/sqrt(pi*n^3)") == (None, 1)
    late, start = answer(CATALAN, f"a(n) < {below}*4^n/n^(3/2)")
    assert start is None and late > 10**49 and scaled(late - 1) < below < scaled(late)


def test_the_first_harmonic_number_above_one_hundred():
    late, _ = answer(HARMONIC, "a(n) < 100")
    assert BALLS(late).psi() + BALLS.euler_constant() < 100
    assert BALLS(late + 1).psi() + BALLS.euler_constant() > 100


def test_an_oscillation_that_wins_late():
    terms = exact_terms([1, QQ((-2, 3)), 1], [1, QQ((1, 3))], 3000)
    late = next(k for k, term in enumerate(terms) if term <= QQ((-99999, 100000)))
    assert late > 100
    assert answer(CHEBYSHEV, "a(n) > -99999/100000") == (late, None)
    assert answer(CHEBYSHEV, f"a(n) > -1 - {MARGIN}") == (None, 0)


def test_random_claims():
    """A trial checks any verdict that it gets. Most must get one, and of both kinds."""
    counts = Counter(key for seed in range(14) for key in trial_claims.kind_trial(seed))
    assert counts["claims true"] >= 1 and counts["claims false"] >= 5, counts
    assert counts["claims undecided"] <= 2, counts


@pytest.mark.parametrize("seed", [0, 5, 8, 13])
def test_random_tight_claims(seed):
    assert trial_claims.tight_trial(random.Random(seed))


def test_a_far_tie_is_not_taken_for_an_identity():
    """The recurrence of the terms is not valid at n = 0, and a(n) - n is not 0 far away."""
    reader = reader_for("a(n+1) = 2*a(n) for n >= 1, a(0) = 5, a(1) = 1")
    formula = reader.formula("a(n+1) - 2*a(n)")
    assert vanishes(formula, 10**9) and not vanishes(formula, 0)
    assert not vanishes(reader.formula("a(n) - n"), 10**9)


def test_leading_terms_that_touch_zero_get_no_closure():
    """cos(n*t)^2 comes as close to 0 as one likes, and its own recurrence would say no more."""
    reader = reader_for(LEGENDRE)
    signs = SignSearch(reader.formula("a(n)*a(n) - 1/n^2"), 1)
    assert signs.advance() and not signs.is_settled and not signs.oscillates
    assert [piece.closure for piece in signs.pieces] == [None]


def test_a_close_expansion_is_charged():
    with raised_limits(claim_terms=1000), pytest.raises(NotProved, match="closer expansion"):
        Source.solving(read_problem(MOTZKIN)).describe(Closeness(16, 512, 256, 1))


def test_denominators():
    assert answer(FIBONACCI, "a(n+1)/a(n) < 2") == (2, 3)
    assert answer(FIBONACCI, "1/(a(n) - 4) < 1") == (5, 6)
    assert answer(FIBONACCI, "1/(a(n) - 4)^2 > 0") == (None, 0)
    assert answer(FIBONACCI, "1/(a(n) - 5) > 0") == (0, 6)
    for claim in ("1/(a(n) - 5) < 1", "1/(1/(a(n) - 5)) < 100", "sqrt(4 - a(n)) >= 0"):
        with pytest.raises(InputError, match="undefined at n = 5"):
            answer(FIBONACCI, claim)
    with pytest.raises(InputError, match="undefined at n = 1000000:"):
        answer(CATALAN, "a(n)/(n - 10^6)^2 > 0")


def test_complex_sequences():
    assert answer(SPIRAL, "a(n) != 0") == (None, 0)
    assert answer(SPIRAL, "|a(n)| <= 1") == (None, 0)
    assert answer(SPIRAL, "|2^n*a(n) + 1| > 100") == (0, 7)
    assert answer("a(n+1) = I*a(n), a(0) = 1", "a(n+2) = -a(n)") == (None, 0)
    assert answer("a(n+1) = I*a(n), a(0) = 1", "a(n) != -1") == (2, None)
    with pytest.raises(InputError, match="not known to be real"):
        answer(SPIRAL, "positive")


def test_a_verdict_holds_for_every_value_in_the_balls():
    def ini(middle, radius):
        return [1, RealBallField(53)(middle).add_error(radius)]

    equation = "a(n) = a(n-1) + a(n-2)"
    assert answer(equation, "positive", ini(1, 0.5)) == (None, 0)
    assert answer(equation, "a(n) > 100", ini(1, 0.01)) == (0, 11)
    assert answer(equation, "a(n+2) = a(n+1) + a(n)", ini(1, 0.5)) == (None, 0)
    with pytest.raises(NotProved, match="0 <= n <= 9, .* narrower"):
        answer(equation, "a(n) < 100", ini(1, 0.5))


def test_a_recessive_solution():
    bessel = "a(n+1) = 2*n*a(n) - a(n-1)"
    verdict = prove_inequality(bessel, {0: 1}, "0 < a(n+1) < a(n)", recessive=True)
    assert verdict and "slowest growth" in repr(verdict)


@pytest.mark.parametrize(
    ("equation", "claim", "message"),
    [
        (FRANEL, "a(n) < 2*8^n/(pi*sqrt(3)*n)", r"1 <= n <= 10\^100, .* may be 0"),
        (HARMONIC, "a(n) < 1000", "proved to fail for some larger n"),
        (LEGENDRE, "a(n) != 0", "holds for 0 <= n <= .* oscillate.*claim_terms"),
        (FIBONACCI, "a(n) < 2^(2^n)", "not among the functions"),
        (FIBONACCI, "exp(a(n)) > n", "exponent is too large"),
        (FIBONACCI, "a(n) < exp(exp(exp(n)))", "told from 0. Further"),
    ],
)
def test_out_of_reach(equation, claim, message):
    with raised_limits(claim_terms=10**5 * 3), pytest.raises(NotProved, match=message) as caught:
        answer(equation, claim)
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("", "empty"),
        ("a(n) + 1", "not a claim"),
        ("b(n) > 0", "no sequence b"),
        ("a(n) > x", "unknown parameter x"),
        ("a(n^2) > 0", "an index must be"),
        ("a(n-1) > 0 for n >= 0", "start its range at 1"),
        ("a(n+1) > 0 if a(n) > 0", "only condition"),
        ("a(n) > sin(n)", "constants only"),
        ("0 != a(n) != 1", "ambiguous"),
        ("nonnegative(a(n) - 5)", "not a claim"),
        ("increasing(1/a(n))", "not a claim"),
        ("a(n+1) > a(n)  n >= 2", "one chain or two"),
        ("a(n) >= 0\n-a(n) < 5", "one chain or two"),
        ("a(n) >= 0 for n <= 10; a(n) < 100 for n >= 3", "one range"),
        ("a(n) >= 0 for n <= 10; a(n) < 100", "one range"),
        ("a(2) is positive", "not a claim"),
        ("n is positive", "no sequence n"),
        ("a(3) > x", "unknown parameter x"),
        ("a(n+1) > 5 if n >= 2 && a(n) > 5", "only condition"),
        ("if n >= 2, a(n) > 5 then a(n+1) > 5", "only condition"),
        ("10 - n > 3: a(n) < 9", "only condition"),
        ("(-2)^(n/sqrt(2)) < 9 for n >= 0", "undefined at n = 1"),
        ("a(n)/n!=1", "may be a factorial"),
        ("(2*n)!=a(n)", "may be a factorial"),
    ],
)
def test_refusals(claim, message):
    with pytest.raises(InputError, match=message):
        answer(FIBONACCI, claim)


@pytest.mark.parametrize("name", ["gamma", "n"])
def test_another_sequence_cannot_take_a_name_that_has_a_meaning(name):
    with pytest.raises(InputError, match="choose another name"):
        answer(FIBONACCI, f"{name}(n) >= 1", others={name: FIBONACCI})


def test_a_range_far_below_zero_is_refused():
    with pytest.raises(LimitExceeded, match="below 0"):
        answer(FACTORIAL, "n^3 < a(0) for -10^30 <= n <= 0")


def test_sage_relations():
    from sage.symbolic.function_factory import function

    a, k = function("a"), SR.var("n")
    assert answer(MOTZKIN, a(k) * a(k + 2) > a(k + 1) ** 2) == (1, 2)
    assert answer(FIBONACCI, [a(k) != k**2, k >= 2]) == (12, 13)
    assert answer(CATALAN, a(k) == (2 * k).binomial(k) / (k + 1)) == (None, 0)
    with pytest.raises(TypeError, match="evaluated to True or False"):
        answer(FIBONACCI, True)


def test_sympy_relations():
    sympy = pytest.importorskip("sympy")
    a, k = sympy.Function("a"), sympy.Symbol("n")
    assert answer(MOTZKIN, a(k) * a(k + 2) > a(k + 1) ** 2) == (1, 2)
    assert answer(FIBONACCI, sympy.And(sympy.Ne(a(k), k**2), k >= 2)) == (12, 13)
    assert answer(CATALAN, sympy.Eq(a(k), sympy.binomial(2 * k, k) / (k + 1))) == (None, 0)


def test_a_verdict_prints_typesets_and_pickles():
    verdict = prove_inequality(MOTZKIN, None, "a(n)*a(n+2) > a(n+1)^2")
    for shown in (verdict, pickle.loads(pickle.dumps(verdict))):
        assert isinstance(shown, Verdict) and shown.counterexample.parent() is ZZ
        assert repr(shown) == "false at n = 1; true for all n >= 2"
        for part in (r"a(n)\,a(n + 2) > a(n + 1)^{2}", "a(0) = 1", "false at } n = 1", r"n \ge 2"):
            assert part in latex(shown)
        assert shown.claim == "a(n)*a(n+2) > a(n+1)^2 for n >= 0"
        assert "leading term" in shown.reason and "9^n * n^(-5)" in shown.reason
        assert "term by term" in shown.reason
