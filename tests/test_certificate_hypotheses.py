"""A recurrence with poles or exceptions is a hypothesis as it was typed."""

from functools import cache
from math import factorial

import pytest
from lean_statements import assert_reads_back, is_true, theorem
from leaning import own_part

from sage_precbounds import NotProved, bound_sequence, prove_inequality
from sage_precbounds._sage import QQ


def unrolled(values, step, first=0):
    """Return the sequence with some values, and otherwise ``step(n, a)``, moved to start at 0."""
    a = cache(lambda n: QQ(values[n] if n in values else step(QQ(n), lambda k: a(int(k)))))
    return lambda n: a(n + first)


#: The input, a claim or None for the bound, the terms, and the recurrence that Lean must be given.
CASES = {
    "a pole": (
        "a(n) = a(n-1)/(n-3), a(0) = 1, a(3) = 1",
        "positive",
        unrolled({0: 1, 3: 1}, lambda n, a: a(n - 1) / (n - 3)),
        "1 ≤ n → n ≠ 3 → u n = u (n-1) / (n - 3)",
    ),
    "a pole on the right": (
        "a(n) = a(n-1) + 1/(n-3), a(0) = 1, a(3) = 5",
        "a(n) > -1",
        unrolled({0: 1, 3: 5}, lambda n, a: a(n - 1) + 1 / (n - 3)),
        "1 ≤ n → n ≠ 3 → u n = u (n-1) + 1 / (n - 3)",
    ),
    "a pole that cancels": (
        "a(n) = (n^2-9)/(n-3)*a(n-1), a(0) = 1, a(3) = 7",
        None,
        unrolled({0: 1, 3: 7}, lambda n, a: (n + 3) * a(n - 1)),
        "1 ≤ n → n ≠ 3 → u n = (n^2 - 9) / (n - 3) * u (n-1)",
    ),
    "a pole at the start": (
        "a(n+1) = a(n)/n, a(0) = 1, a(1) = 1",
        "positive",
        unrolled({0: 1, 1: 1}, lambda n, a: a(n - 1) / (n - 1)),
        "1 ≤ n → u (n+1) = u n / n",
    ),
    "a divisor with two signs": (
        "a(n+1) = a(n)/((2*n-3)*(n-4)), a(0) = 1, a(5) = 2",
        "a(n) > -1",
        unrolled({0: 1, 5: 2}, lambda n, a: a(n - 1) / (2 * n - 5) / (n - 5)),
        "n ≠ 4 → u (n+1) = u n / ((2*n - 3) * (n - 4))",
    ),
    "exceptions": (
        "a(0) = 1, a(5) = 5, a(6) = 3, a(9) = 1, otherwise a(n) = 2*a(n-1) + n!",
        "increasing",
        unrolled({0: 1, 5: 5, 6: 3, 9: 1}, lambda n, a: 2 * a(n - 1) + factorial(int(n))),
        "1 ≤ n → n ≠ 5 → n ≠ 6 → n ≠ 9 → u n = 2 * u (n-1) + factorial n",
    ),
    "an exception of order 2": (
        "a(0) = 1, a(1) = 1, a(50) = 5, otherwise a(n) = a(n-1) + a(n-2)",
        "positive",
        unrolled({0: 1, 1: 1, 50: 5}, lambda n, a: a(n - 1) + a(n - 2)),
        "2 ≤ n → n ≠ 50 → u n = u (n-1) + u (n-2)",
    ),
    "an exception and a singular index": (
        "a(0) = 1, a(2) = 0, a(3) = 4, a(6) = 1, otherwise (n-3)*a(n) = n*a(n-1)",
        "a(n) >= 0",
        unrolled({0: 1, 2: 0, 3: 4, 6: 1}, lambda n, a: n * a(n - 1) / (n - 3)),
        "1 ≤ n → n ≠ 2 → n ≠ 3 → n ≠ 6 → (n - 3) * u n = n * u (n-1)",
    ),
    "a pole, from -3": (
        "a(n) = a(n-1)/n, a(-3) = 1, a(0) = 1",
        "a(n) > -1",
        unrolled({-3: 1, 0: 1}, lambda n, a: a(n - 1) / n, -3),
        "n ≠ 2 → u (n+1) = u n / (n - 2)",
    ),
    "a sum over a factorial": (
        "a(n) = a(n-1) + (n + 2^n)/n!, a(0) = 1",
        "a(n) > 9",
        unrolled({0: 1}, lambda n, a: a(n - 1) + (n + 2**n) / factorial(int(n))),
        "1 ≤ n → u n = u (n-1) + (n + 2^n) * (1 / factorial n)",
    ),
}


@cache
def written(name):
    equation, claim = CASES[name][:2]
    return (prove_inequality(equation, None, claim) if claim else bound_sequence(equation)).lean()


@pytest.mark.parametrize("name", CASES)
def test_the_recurrence_is_the_typed_one(name):
    _, _, terms, recurrence = CASES[name]
    assert theorem(written(name))[0]["rec"] == "∀ n : Nat, " + recurrence
    assert "were derived" not in own_part(written(name))
    assert "forces" not in own_part(written(name))
    assert_reads_back(written(name), {"u": terms})


@pytest.mark.parametrize("name", CASES)
def test_no_term_is_left_free(name):
    hypotheses, terms = theorem(written(name))[0].values(), CASES[name][2]
    for k in range(12):
        names = {"u": lambda n, k=k: terms(n) + (n == k)}
        assert not all(is_true(own, names, 14) for own in hypotheses)


def test_a_pole_inside_a_named_quotient_is_said_to_be_unchecked():
    equation = "a(n) = a(n-1) + 1/((n-3)*2^n), a(0) = a(3) = 1"
    assert "were derived" in own_part(prove_inequality(equation, None, "positive").lean())


def test_the_derived_recurrence_is_the_last_resort():
    equation = (
        "a(-2)=1, a(-1)=4, a(2)=2, a(6)=5, otherwise a(n) = (n+5)/(n-2)^2*a(n-1) + a(n-2) + 1"
    )
    assert "were derived" in own_part(prove_inequality(equation, None, "a(n) > -1000").lean())


def test_values_that_contradict_the_recurrence_give_no_file():
    verdict = prove_inequality(
        "a(n) = a(n-1)/(n-3), a(0) = 1, a(1) = -1/2, a(3) = 1", None, "a(n) < 9"
    )
    (premise,) = verdict._theorem.premises
    values = dict(premise.values)
    object.__setattr__(premise, "values", tuple((values | {1: values[0]}).items()))
    with pytest.raises(NotProved, match="exceptions"):
        verdict.lean()
