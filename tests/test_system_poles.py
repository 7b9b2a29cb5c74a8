"""A system is undefined where one of its sums meets a pole, however late that is."""

import pytest

from sage_precbounds import InputError, find_recurrence

SYSTEM = "a(n) = {} + b(n-1), b(n) = a(n-1), a(0) = 1, b(0) = 1"


@pytest.mark.parametrize(
    ("total", "index"),
    [
        ("sum((k-50)/(k-50)*a(k), k=0..n-20)", 70),
        ("sum(sum((j-50)/(j-50)*a(j), j=0..k-10), k=0..n-10)", 70),
    ],
)
def test_a_sum_that_lags_meets_its_pole(total, index):
    with pytest.raises(InputError, match=f"undefined at n = {index}"):
        find_recurrence(SYSTEM.format(total))


def test_a_pole_below_the_sum_is_not_met():
    found, plain = (
        str(find_recurrence(SYSTEM.format(f"sum({weight}a(k), k=0..n-3)"))).splitlines()[:2]
        for weight in ("(k+5)/(k+5)*", "")
    )
    assert found == plain
