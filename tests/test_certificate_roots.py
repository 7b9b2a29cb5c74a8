"""Claims with roots, absolute values and gamma functions get theorems that imply them."""

from functools import cache

import pytest
from certificate_cases import CATALAN, FIBONACCI, MOTZKIN, catalan, fibonacci, motzkin
from lean_statements import assert_reads_back, theorem

from sage_precbounds import NotProved, prove_inequality

SIGNED = "(n+2)*a(n+1) = -(4*n+2)*a(n), a(0) = 1"
TERMS = {
    CATALAN: catalan,
    FIBONACCI: fibonacci,
    MOTZKIN: motzkin,
    SIGNED: lambda n: (-1) ** n * catalan(n),
}

#: Each claim, with its sequence and the conclusion of its theorem.
CASES = {
    "a(n) < 3/5*4^n/n^(3/2) for n >= 1": (
        CATALAN,
        "∀ n : Nat, 1 ≤ n → (u n)^2 < 3^2 / 5^2 * (4^n)^2 / n^3",
    ),
    "a(n) > 3^n/(n+2)^(3/2)": (MOTZKIN, "∀ n : Nat, (u n)^2 > (3^n)^2 / (n + 2)^3 ∧ u n ≥ 0"),
    "a(n) < 3^(n/2)": (FIBONACCI, "∀ n : Nat, (u n)^2 < 3^n"),
    "a(n) > n^(4/3)": (
        FIBONACCI,
        "(u 0)^3 ≤ 0^4 ∧ ∀ n : Nat, 8 ≤ n → (u n)^3 > n^4 ∧ u n ≥ 0",
    ),
    "a(n) > sqrt(n-2) for n >= 2": (
        CATALAN,
        "∀ n : Nat, 2 ≤ n → (u n)^2 > n - 2 ∧ u n ≥ 0 ∧ (n - 2 : Rat) ≥ 0",
    ),
    "a(n) < 4^n/sqrt(n+1)": (
        SIGNED,
        "((u 0)^2 ≥ 1 / (0 + 1) ∧ u 0 ≥ 0) ∧ ∀ n : Nat, 1 ≤ n → (u n)^2 < (4^n)^2 / (n + 1)",
    ),
    "|a(n)| > 2^n": (SIGNED, "(u 0)^2 ≤ 1 ∧ ∀ n : Nat, 5 ≤ n → (u n)^2 > (2^n)^2"),
    "|a(n+1)| >= |a(n)|": (SIGNED, "∀ n : Nat, (u (n+1))^2 ≥ (u n)^2"),
    "|a(n)| <= 4^n": (SIGNED, "∀ n : Nat, -4^n ≤ u n ∧ u n ≤ 4^n"),
    "a(n) = 4^n*gamma(n+1/2)/(sqrt(pi)*gamma(n+2))": (
        CATALAN,
        "∀ n : Nat, u n = 4^n * pochhammer (1/2) n / factorial (n+1)",
    ),
    "a(n) > gamma(n-1/2)/gamma(n+3/2)": (
        CATALAN,
        "¬ (u 1 > 1 / (1/2 * (3/2))) ∧ ∀ n : Nat, 2 ≤ n → "
        "u n > pochhammer (1/2) n / (n - 1/2) / pochhammer (1/2) (n+1)",
    ),
}


@cache
def written(claim):
    return prove_inequality(CASES[claim][0], None, claim).lean()


@pytest.mark.parametrize("claim", CASES)
def test_the_conclusion(claim):
    equation, conclusion = CASES[claim]
    assert theorem(written(claim))[1] == conclusion
    assert_reads_back(written(claim), {"u": TERMS[equation]})


def test_a_negative_larger_side_is_not_squared_away():
    with pytest.raises(NotProved, match="raised to a power"):
        prove_inequality(SIGNED, None, "|a(n)| > n - 3").lean()


def test_gamma_functions_that_do_not_cancel_are_refused():
    with pytest.raises(NotProved, match="gamma at a fraction"):
        prove_inequality(CATALAN, None, "a(n) <= 9*4^n*gamma(n+1/2)/gamma(1/3)").lean()
