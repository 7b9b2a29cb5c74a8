"""Oversized input is refused before the work starts, by the name of its limit."""

import pytest
from reference import n

from sage_precbounds._sage import SR
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.errors import LimitExceeded
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.inputs.values import read_value
from sage_precbounds.limits import raised_limits

OVERSIZED = {
    "text_length": [" " * 10**6 + "1"],
    "nesting": [
        "(" * 10**4 + "1" + ")" * 10**4,
        "1^" * 10**4 + "1",
        "sqrt(" * 500 + "1" + ")" * 500,
    ],
    "degree": [
        "n^(10^9)",
        "n^-1000",
        "(n^400)^400",
        "n*" * 10**4 + "1",
        "binomial(n, 10^9)",
        "(10^9*n)!",
        "(n + 10^9)!",
        "(n!)^(10^9)",
        "2^(1/1000)",
        "+".join(f"sqrt({p})" for p in (2, 3, 5, 7, 11, 13, 17, 19)),
    ],
    "coefficient_bits": [
        "10^10^10",
        "(10^9)!",
        "1e1000000000",
        "binomial(10^9, 10^8)",
        "(n + 10^10000)^400",
        "2^(10^12*n)",
        "(2^n)^(10^12)",
        "(1 + sqrt(2))^(10^9)",
        "gamma(10^9)",
        "zeta(10^9)",
        "exp(10^12*log(2))",
    ],
    "order": ["a(n+10^9)", "(1 + 2^n + 3^n + 5^n)^100"],
    "singular_index": ["(n - 10^12)*a(n+1)", "1/(n - 10^12)", "binomial(10^9, n)"],
}


@pytest.mark.parametrize(
    ("limit", "term"),
    [pytest.param(k, term, id=term[:30]) for k, terms in OVERSIZED.items() for term in terms],
)
def test_oversized_text(limit, term):
    with pytest.raises(LimitExceeded, match=f"limit {limit} = "):
        solve(read_problem(f"a(n) = a(n-1) + {term}, a(0) = 1"))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a(n) = a(n-1) for n > 10^12, a(0) = 1", "singular_index"),
        ("a(n) = a(n-1), a(0) = a(10^12) = 1", "singular_index"),
        ("n*a(n) = a(n-1), a(-10^12) = 1", "singular_index"),
        ("a(n) = 1 for n < 10^12, a(n) = a(n-1)", "singular_index"),
        ("y^(1000000000) = y", "order"),
        ("y' = x^400*y", "order"),
    ],
)
def test_oversized_ranges(text, limit):
    with pytest.raises(LimitExceeded, match=f"limit {limit} = "):
        solve(read_problem(text))


def test_oversized_objects():
    with pytest.raises(LimitExceeded, match="singular_index"):
        solve(read_problem(Recurrence([1, n - 10**12]), [1]))
    with pytest.raises(LimitExceeded, match="degree"):
        Recurrence([SR.var("n") ** 10**9, 1])
    with pytest.raises(LimitExceeded, match="coefficient_bits"):
        read_value("1e-10000000000")


def test_long_flat_text_is_no_deep_recursion():
    for term in ("+".join(["1"] * 10**4), "-" * 10**4 + "10000", "(" * 99 + "10000" + ")" * 99):
        assert solve(read_problem(f"a(n) = a(n-1) + {term}, a(0) = 1"))[1] == 10001
    assert solve(read_problem("a(0) = 1, a(n) = " + " + ".join(["a(n-1)"] * 2000)))[1] == 2000


def test_limits_can_be_raised():
    text = "a(n) = a(n-1) + " + "(1+" * 120 + "n" + ")" * 120 + ", a(0) = 0"
    with raised_limits(nesting=10**6):
        assert solve(read_problem(text))[1] == 121
        with pytest.raises(LimitExceeded, match="stack"):
            read_problem("a(n) = " + "(" * 10**4 + "1" + ")" * 10**4)
