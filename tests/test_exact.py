"""Closed forms, and constants that are proved or guessed."""

import pickle
from collections import Counter
from itertools import product
from math import comb

import pytest
import trial_exact
from reference import SEQUENCES, coefficients, initial_values

from sage_precbounds import (
    LimitExceeded,
    NotProved,
    Recurrence,
    asymptotic_expansion,
    closed_form,
    find_recurrence,
    guess_recurrence,
    prove_inequality,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, RealBallField, latex
from sage_precbounds.exact.gammas import gamma_product
from sage_precbounds.exact.local import shift_classes
from sage_precbounds.exact.numbers import root_expression
from sage_precbounds.inputs.values import read_value
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.numbers.roots import roots
from sage_precbounds.numbers.symbolic import enclose

BALLS, N = ComplexBallField(1200), QQ["n"].gen()
MOTZKIN = "(n+2)*m(n) = (2n+1)*m(n-1) + (3n-3)*m(n-2), m(0) = m(1) = 1"
APERY = "n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"
FRANEL = "n^2*a(n) = (7n^2-7n+2)*a(n-1) + 8(n-1)^2*a(n-2), a(0) = 1, a(1) = 2"
FORMS = {
    "(n+2)*c(n+1) = (4n+2)*c(n), c(0) = 1": "c(n) = (2*n)!/(n!*(n + 1)!) for all n >= 0",
    "a(n) = a(n-2) + a(n-3), a(0)=3, a(1)=0, a(2)=2": "a(n) = RootSum(r^3 - r - 1, r^n) for all",
    "a(n) = n*a(n-1) + 1 - n, a(0) = 2": "a(n) = n! + 1 for all n >= 0",
    "a(n) = a(n-1) + n*n!, a(0) = 1": "a(n) = (n + 1)! for all n >= 0",
    "a(n) = n*a(n-2), a(0) = a(1) = 1": "a(2*k) = 2^k*k! for all k >= 0\na(2*k+1) = (2*k + 1)!/",
    "a(n) = (5-n)*a(n-1), a(0) = 1": "a(n) = 0 for all n >= 5",
    "a(n) = 2*a(n-1) for n >= 3, a(0) = 7, a(1) = 2, a(2) = 4": "a(n) = 2^n for all n >= 1",
    "a(n) = sqrt(2)*n*a(n-1), a(0) = 1": "a(n) = sqrt(2)^n*n! for all n >= 0",
    "a(n) = (n-100)*a(n-1), a(100) = 1": "a(n) = (n - 100)! for all n >= 100",
    "a(n) = (2n-1)*a(n-1) - ((n-1)^2+1)*a(n-2), a(0) = a(1) = 1": "pochhammer(1 + I, n)/2",
    "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = pi": "pi*sqrt(5)/5*((1 + sqrt(5))/2)^n",
    "a(n) = n*a(n-3), a(0) = 1, a(1) = 2, a(2) = sqrt(3)": "a(3*k) = 3^k*k! for all k >= 0",
    "a(n) = 1/(n^2+1) + 1/(2n-41)": "a(n) = (n^2 + 2*n - 40)/((2*n - 41)*(n^2 + 1)) for all n >= 0",
    "a(n) = n!/(n + sqrt(2))": "a(n) = n!/(n + sqrt(2)) for all n >= 0",
    "a(n) = (n+99)/(n+100)*a(n-1), a(-99) = 1": "a(n) = 1/(n + 100) for all n >= -99",
    "a(n) = (n^2+1)^2/(n^2+6n+10)*a(n-1), a(0) = 1": "pochhammer(",
    "a(n) = a(n-2) + a(n-3) + 2^n, a(-2) = 1, a(-1) = 0, a(0) = 0": "for all n >= -2",
}


def agrees(expression, text):
    value = enclose(expression, 1200)
    return value.accuracy() > 1000 and value.overlaps(read_value(text).ball(1200))


@pytest.mark.parametrize("equation", FORMS)
def test_a_closed_form_is_the_sequence(equation):
    form = closed_form(equation)
    assert FORMS[equation] in repr(form) and form.assumption is None
    for n in [*range(form.start, form.start + 4), form.start + 61]:
        value = enclose(form.formula().subs({SR.symbol("n"): n}), 1200)
        assert value.rad() < 1e-30 and value.overlaps(BALLS(form.sequence[n]))
    again = pickle.loads(pickle.dumps(form))
    assert (repr(again), latex(again)) == (repr(form), latex(form))
    assert str(again.formula()) == str(form.formula())


@pytest.mark.parametrize(
    "equation",
    [
        *(MOTZKIN, APERY, FRANEL),
        "a(n) = n*a(n-1) + (-1)^n, a(0) = 1",
        "a(n) = a(n-1) + 1/n, a(0) = 0",
        "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1",
        "a(n) = (n^3+n+1)*a(n-1) + (n^4+2)*a(n-2), a(0) = a(1) = 1",
        "(n+2)*a(n) = (2n+1)*a(n-1) + (3n-3)*a(n-2), a(0) = a(1) = pi",
    ],
)
def test_there_is_no_closed_form(equation):
    assert closed_form(equation) is None


def test_a_hidden_relation_between_values_is_not_ruled_out():
    """With these values the sequence is n!, but only because sin(1)^2 + cos(1)^2 = 1."""
    with pytest.raises(NotProved, match="relations between the initial values"):
        closed_form("a(n) = (n-1)*(a(n-1) + a(n-2))", [1, "sin(1)^2 + cos(1)^2"])


def test_a_far_start_builds_no_huge_power():
    far = "a(n) = a(n-1) + a(n-2)", [1, 1]
    assert asymptotic_expansion(*far, offset=10**9).exact_constant() is None
    with pytest.raises(LimitExceeded, match="so far out"):
        closed_form(*far, offset=10**9)
    with pytest.raises((LimitExceeded, NotProved), match="so far a start"):
        prove_inequality(*far, "a(n+1) < 2*a(n)", offset=10**9)


def test_the_formula_of_a_guess_warns():
    form = closed_form(guess_recurrence([2**n for n in range(12)]))
    with pytest.warns(UserWarning, match="guessed"):
        assert str(form.formula()) == "2^n"


def test_random_sums_of_terms():
    counts = sum((Counter(trial_exact.trial(seed)) for seed in range(30)), Counter())
    assert counts["found"] >= 18 and counts["none"] >= 4 and not counts["undecided"]
    assert counts["constants"] >= 0.85 * counts["one leader"] > 8


def test_growths_are_narrowed_to_those_that_occur():
    """The solutions are 1 and n!/(n^2 + 1); the factors of degree 2 and 3 are apparent."""
    first, second = N**0, 1 / (N**2 + 1)
    rows = [[first] * 3, [second, (N + 1) * second(N + 1), (N + 1) * (N + 2) * second(N + 2)]]
    minors = [rows[1][(k + 2) % 3] - rows[1][(k + 1) % 3] for k in range(3)]
    operator = Recurrence(minors).coefficients
    classes = [c.narrowed(operator) for c in shift_classes(operator)]
    assert {c.factor.degree(): list(c.growths) for c in classes} == {1: [0, 1], 2: [0], 3: [0]}


PROVED = {
    MOTZKIN: "3*sqrt(3)/(2*sqrt(pi))",
    "a(n) = n*a(n-1) + (-1)^n, a(0) = 1": "exp(-1)",
    "a(n) = (n-1)*a(n-1) + (n-1)*(n-2)/2*a(n-3), a(0)=1, a(1)=0, a(2)=0": "exp(-3/4)/sqrt(pi)",
    "(1-z)^2*(2-z)^2*y' = (2*(1-z)*(2-z)^2 + (1-z)^2)*y, y(0) = 1": "exp(1/2)",
    "(1-2*z)*(1+z^2)*y' = (2*(1+z^2) + 1-2*z)*y, y(0) = 1": "exp(arctan(1/2))",
    "(1-z)*y' = sqrt(4)*y/6, y(0) = 5": "5/gamma(1/3)",
    "(n+1)*a(n) = 2*a(n-1) + 4*(n-1)*a(n-2), a(0) = a(1) = 1": "sqrt(2/pi)",
    "a(n) = a(n-1) + (n-1)*(n-2)*a(n-2), a(0) = a(1) = a(2) = 1": "sqrt(2/pi)",
    "a(n) = binomial(5n,n) + binomial(3n,n-1)": "sqrt(5/(8*pi))",
    "a(n) = (3n+1)*a(n-1)/(n+2), a(0) = pi": "6*pi/gamma(1/3)",
    "a(n) = (n^2+1)*a(n-1), a(0) = 1": "sinh(pi)/pi",
    "a(n) = a(n-1) + binomial(2n,n), a(0) = 1": "4/(3*sqrt(pi))",
    "a(n) = a(n-1) + binomial(3n,n)/(2n+1), a(0) = 1": "27/23*sqrt(3/pi)/4",
    "a(n) = 4*a(n-1) - 4*a(n-2), a(3) = 0, a(4) = 1": "1/16",
    "a(n) = Product_{k=1..n} (k^2+1) + Product_{k=1..n} 1/(k^2+1)": "sinh(pi)/pi",
    "a(n) = Sum_{k=0..n} k!*2^k": "1",
    "a(n) = Sum_{k=0..n} binomial(2k,k)^2": "16/(15*pi)",
    "a(n) = Sum_{k=0..n} fibonacci(n-k)*binomial(2k,k)^2": "16/(239*pi)",
    "a(n) = Sum_{k=0..n} 16^(n-k)*k^2*binomial(2k,k)^2": "1/(2*pi)",
    "a(n) = floor(n/2)!*floor((n+1)/2)!": "sqrt(pi/2)",
    "A(x) = 1 + x*A(x) + x^2*A(x)^2": "3*sqrt(3)/(2*sqrt(pi))",
    "G.f.: pi/sqrt(1-6x+x^2) + 1/(1-x)": "sqrt(pi*(4 + 3*sqrt(2))/8)",
}


@pytest.mark.parametrize("equation", PROVED)
def test_a_proved_constant(equation):
    expansion = asymptotic_expansion(equation, digits=3)
    assert agrees(expansion.exact_constant(), PROVED[equation])


def test_a_double_exponent_does_not_hide_a_curve():
    terms = [n**2 * sum(comb(n, k) * comb(3 * k, k) for k in range(n + 1)) for n in range(8)]
    recurrence = find_recurrence("a(n) = n^2*Sum_{k=0..n} binomial(n,k)*binomial(3k,k)").recurrence
    assert not recurrence.coefficients[-1].is_squarefree()
    expansion = asymptotic_expansion(recurrence, terms, order=1)
    assert agrees(expansion.exact_constant(), "sqrt(31/pi)/6")


@pytest.mark.parametrize("case", [c for c in SEQUENCES if "constant" in c], ids=lambda c: c["name"])
def test_a_known_constant_is_proved_or_guessed(case):
    expansion = asymptotic_expansion(Recurrence(coefficients(case)), initial_values(case))
    assert agrees(expansion.guess_constant(), case["constant"])


def test_a_guess_is_not_printed_and_a_near_miss_is_refused():
    expansion = asymptotic_expansion(FRANEL)
    assert agrees(expansion.guess_constant(), "2/(pi*sqrt(3))")
    assert expansion.exact_constant() is None and "pi" not in repr(expansion)
    # This constant agrees with the last one to more digits than the first search reads.
    scale = "(1 + exp(-200))"
    near = asymptotic_expansion(FRANEL.partition(", ")[0], [scale, f"2*{scale}"])
    assert near.guess_constant() is None
    wide = asymptotic_expansion("a(n) = 2*a(n-1)", [RealBallField(20)(1, 1e-3)])
    assert wide.exact_constant() is None and wide.guess_constant() is None


def test_gamma_products_keep_their_value():
    reals = RealBallField(200)
    arguments = [QQ(x) for x in ("1/6", "1/4", "1/3", "1/2", "2/3", "7/4", "-1/6")]
    for counts in list(product((-1, 0, 1), repeat=len(arguments)))[::23]:
        pairs = list(zip(arguments, counts, strict=True))
        expected = reals.prod(reals(x).gamma() ** k for x, k in pairs)
        assert enclose(gamma_product(pairs), 200).real().overlaps(expected), pairs
    assert "gamma" not in str(gamma_product([(QQ((j, 12)), 1) for j in (1, 5, 7, 11)]))


@pytest.mark.parametrize(
    "polynomial", [N**4 - 10 * N**2 + 1, 64 * N**8 - 48 * N**4 + 1, (N - 1) ** 3 + 2, N**3 - N - 1]
)
def test_radicals_keep_their_value(polynomial):
    for root in roots(RATIONALS, polynomial):
        written = root_expression(root)
        assert enclose(written, 200).overlaps(root.ball(200))
        assert ("?" in str(written)) == (not root.is_real or polynomial == N**3 - N - 1)
