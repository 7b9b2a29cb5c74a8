"""Values that balls cannot check, sizes that would fill the memory, and growths that are bounds."""

import pytest
from reference import n

from sage_precbounds import (
    InputError,
    LimitExceeded,
    Recurrence,
    asymptotic_expansion,
    asymptotic_growth,
    bound_sequence,
    prove_inequality,
    truncation_order,
)
from sage_precbounds._sage import QQ, ComplexBallField, RealBallField
from sage_precbounds.equations.initial import solve
from sage_precbounds.expansions.engine import Expander
from sage_precbounds.expansions.listing import to_order
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.levinson.search.connection import Connection

REALS = RealBallField(200)
APERY = "n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2)"
HIDDEN_ZERO = "1-cos(1)^2-sin(1)^2"


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (f"exp(-400)+{HIDDEN_ZERO}", "values contradict the equation at n = 2"),
        (f"exp(-4000)+{HIDDEN_ZERO}", "may contradict.*not proved to be 0.*valid_from=3"),
        (HIDDEN_ZERO, "may contradict"),
    ],
)
def test_a_condition_at_a_singular_index_is_proved_or_refused(value, message):
    with pytest.raises(InputError, match=message):
        prove_inequality(f"(n-2)*a(n)=a(n-1), a(1)={value}, a(2)=1", None, "positive")


def test_a_condition_on_balls_is_a_shown_assumption():
    equation, values = Recurrence([-1, n]), {0: REALS(0).add_error(1), 1: 1}
    assert "assumed, not proved: the balls" in repr(bound_sequence(equation, values))
    with pytest.warns(UserWarning, match="the balls given hold values"):
        truncation_order(equation, values, 1, 10)
    assert "assumed" not in repr(bound_sequence(equation, {0: 0, 1: 1}))


def test_a_further_value_that_balls_cannot_check_is_named():
    assert "not used: a(1)" in repr(asymptotic_growth("a(n) = a(n-1)", [1, f"1+{HIDDEN_ZERO}"]))
    assert "not used" not in repr(asymptotic_growth("a(n) = 2*a(n-1)", ["pi", "2*pi"]))
    with pytest.raises(InputError, match="contradicts"):
        asymptotic_growth("a(n) = a(n-1)", [1, f"1+exp(-400)+{HIDDEN_ZERO}"])


@pytest.mark.parametrize(
    ("equation", "values", "is_bound"),
    [
        (APERY, ["zeta(3)", "5*zeta(3)-6"], True),
        ("a(n) = 2*a(n-1)", [REALS(0).add_error(1)], True),
        ("a(n) = 2*a(n-1)", [HIDDEN_ZERO], True),
        (APERY, [1, 5], False),
        (APERY, None, False),
        ("a(n) = 2*a(n-1)", ["pi"], False),
        ("a(n) = 3*a(n-1) - 2*a(n-2)", [1, 1 + QQ(10) ** -60], False),
    ],
)
def test_a_growth_says_when_it_is_only_an_upper_bound(equation, values, is_bound):
    assert ("only an upper bound" in repr(asymptotic_growth(equation, values))) == is_bound


@pytest.mark.parametrize(
    "equation",
    [
        "a(n)=(n+10^9)*a(n-1), a(0)=1",
        "(n+10^400)*a(n)=a(n-1), a(0)=1",
        "(n+1)*a(n)=(2n+10^9)*a(n-1)-(n+10^9-1)*a(n-2), a(0)=1, a(1)=2",
    ],
)
def test_a_huge_exponent_builds_no_polynomial(equation):
    with pytest.raises(LimitExceeded, match="the exponent of n"):
        asymptotic_expansion(equation)


def test_terms_that_would_fill_the_memory_are_refused():
    fibonacci = solve(read_problem("a(n) = a(n-1) + a(n-2)", [0, 1]))
    steep = solve(read_problem("a(n) = 10^100000*n*a(n-1)", [1]))
    for sequence, index in [
        (fibonacci, slice(0, 10**6)),
        (fibonacci, slice(10**6, 0, -1)),
        (fibonacci, slice(0, 10**7, 1000)),
        (steep, slice(0, 10**4)),
        (steep, 10**6),
    ]:
        with pytest.raises(LimitExceeded, match="size of the exact terms"):
            sequence[index]
    assert fibonacci[0:3000][-1] == fibonacci[2999] and fibonacci[5:0:-2] == [5, 2, 1]


def test_conjugate_parts_get_the_mean_of_their_constants():
    """Constants that depend on N need not be conjugate; the real part of their sum is a sum."""
    circle = Expander(Connection(solve(read_problem("a(n) = -a(n-2)", [1, 0])))).circle
    listing, complexes = to_order(circle.series, circle.present, 1, []), ComplexBallField(53)
    given = {0: complexes(1, 2), 1: complexes(3, 4)}
    for index in range(1, 5):
        whole = sum(c * listing.units[j].solution(index, 53) for j, c in given.items())
        parts = listing.parts(given, True)
        assert sum(p.constant * p.solution(index, 53) for p in parts).overlaps(
            complexes(whole.real())
        )


def test_a_formula_with_a_pole_is_asked_for_its_range():
    with pytest.raises(InputError, match="undefined at n = 0; add a range such as 'for n >= 1'"):
        bound_sequence("a(n) = 1/n")


def test_an_index_past_a_machine_word_is_no_fault():
    far = 10**30
    sequence = solve(read_problem("a(n) = (n+1)*a(n-1)", [1, far + 2], far))
    assert sequence[far + 2] == (far + 2) * (far + 3)
    with pytest.raises(InputError, match="contradicts"):
        bound_sequence("a(n) = (n+1)*a(n-1)", [1, far + 2, 5], offset=far)
    assert bound_sequence("a(n) = a(n-1) + a(n-2)", [0, 1]).is_sharp
