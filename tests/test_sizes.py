"""Huge numbers in a call: a sample of the campaign, and the cases in which it found a fault."""

import pytest
from trial_sizes import CASES, outcome

from sage_precbounds import LimitExceeded, sequence_limit

FOUND = {
    ("bound_sequence: a(n) = floor(n/H)", "3000"): "refused",
    ("bound_sequence: a(n) = fibonacci(H*n)", "10^5"): "refused",
    ("asymptotic_expansion: a(n) = a(n-1) + a(n-2), a(0) = exp(H), a(1) = 1", "10^1000"): "refused",
    ("asymptotic_expansion: a(n) = (n+H)*a(n-1), a(0) = 1", "10^9"): "refused",
    ("closed_form: a(n) = (n+H)*a(n-1), a(0) = 1", "10^-30"): "answered",
    ("closed_form: a(n) = 2*a(n-1), a(H) = 1", "10^9"): "refused",
    ("slice", "10^9"): "refused",
}


@pytest.mark.parametrize("case", FOUND, ids=" at ".join)
def test_a_size_that_was_once_missed(case):
    assert outcome(*case, seconds=120) == FOUND[case]


def test_a_huge_exponent_is_a_limit_in_a_limit():
    with pytest.raises(LimitExceeded, match="exponent of n"):
        sequence_limit("a(n) = (n+10^9)*a(n-1), a(0) = 1", None, "a(n+1)/a(n)/n")


def test_a_billion_in_many_positions():
    chosen = [case for case in CASES if case[1] == "10^9"][:25]
    said = {case: outcome(*case, seconds=120) for case in chosen}
    assert set(said.values()) == {"answered", "refused"}, said
