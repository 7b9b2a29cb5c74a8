"""Solutions that grow more slowly than their recurrence allows."""

import pickle
import random

import pytest
from checks import assert_holds, overshoot
from generators import product
from reference import coefficients, exact_terms, initial_values, load, n, random_recurrence

from sage_precbounds import (
    InputError,
    Recurrence,
    asymptotic_growth,
    bound_sequence,
    sum_series,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, QQbar, RealBallField

CASES = {case["name"]: case for case in load("special_solutions")}
EXACT = [name for name, case in CASES.items() if not case["recessive"]]
APERY = Recurrence(coefficients(CASES["apery remainder"]))
FINE = RealBallField(45000)


def true_terms(name):
    """2,000 terms; for a recessive case, from two values known in closed form."""
    case = CASES[name]
    values = initial_values(case)
    if name == "apery remainder":
        values = [-FINE(3).zeta(), 6 - 5 * FINE(3).zeta()]
    elif name == "derangements minus n!/e":
        values = [1 - FINE(-1).exp(), -FINE(-1).exp()]
    elif case["recessive"]:
        one = ComplexBallField(45000).one()
        values = [FINE(1), (one.bessel_J(1) / one.bessel_J(0)).real()]
    return exact_terms(coefficients(case), values, 2000)


@pytest.mark.parametrize("name", CASES)
def test_each_special_solution_gets_its_own_growth(name):
    case, terms = CASES[name], true_terms(name)
    arguments = Recurrence(coefficients(case)), initial_values(case)
    b = bound_sequence(*arguments, recessive=case["recessive"])
    for kappa, alpha in (
        (b.kappa, b.alpha),
        asymptotic_growth(*arguments, recessive=case["recessive"]),
    ):
        assert (kappa, float(alpha)) == (QQ(case["kappa"]), pytest.approx(case["alpha"]))
    assert b.is_sharp and overshoot(b, terms) < 1.5
    assert_holds(b, terms)
    if case["recessive"]:
        assert "slowest growth" in repr(b)
        assert b.sequence[1].overlaps(RealBallField(128)(case["second_term"]).add_error(1e-30))
        for index in (0, 1, 2, 50, 143, 144, 145, 700, 1999):
            assert b.sequence[index].overlaps(RealBallField(200)(terms[index]))
            assert b.sequence[index].accuracy() > 60
    else:
        assert b.equation.order < len(case["recurrence"]) - 1


def test_the_remainder_of_apery_has_an_exact_alpha():
    assert asymptotic_growth(APERY, recessive=True).alpha == 17 - 12 * QQbar(2).sqrt()


@pytest.mark.parametrize("name", EXACT)
def test_a_tiny_change_brings_the_dominant_growth_back(name):
    case = CASES[name]
    polynomials, values = coefficients(case), initial_values(case)
    values[-1] += QQ(10) ** -60
    b = bound_sequence(Recurrence(polynomials), values)
    assert (b.kappa, b.alpha) == tuple(asymptotic_growth(Recurrence(polynomials)))
    assert b.is_sharp
    assert_holds(b, exact_terms(polynomials, values, 1200))


def test_a_dominant_part_that_is_only_numerically_zero_stays_in_the_bound():
    zeta = SR("zeta(3)")
    ball = RealBallField(200)(zeta)
    for value in (zeta, ball):
        b = bound_sequence(APERY, [-value, 6 - 5 * value])
        assert b.alpha > 33 and not b.is_sharp and "recessive=True" in repr(b)
    wide = RealBallField(53)(0).add_error(1)
    b = bound_sequence(APERY, [wide, wide])
    assert b.alpha > 33 and "not proved sharp" in repr(b) and "recessive" not in repr(b)


@pytest.mark.parametrize("seed", range(12))
def test_a_planted_slowest_solution_is_found(seed):
    generator = random.Random(seed)
    slow = [-(n + generator.randint(1, 5)), (n + generator.randint(1, 5)) * (n + 1) ** 3]
    fast, _ = random_recurrence(generator, order=3, degree=2, size=4)
    fast[0] = (n + 1) ** generator.randint(1, 2) * generator.randint(1, 4)
    b = bound_sequence(Recurrence(product(fast, slow)), [3], recessive=True)
    terms = exact_terms(slow, [QQ(3)], 700)
    assert (b.kappa, b.alpha, b.is_sharp) == (-3, 1, True)
    assert_holds(b, terms)
    assert all(b.sequence[index].contains_exact(terms[index]) for index in (0, 1, 5, 100, 699))


@pytest.mark.parametrize(
    ("other", "slow"),
    [
        ([-(n + 1), n + 2], [-1, 1]),  # 1 beside log(n)
        ([-(n + 1), n + 2], [-(n + 1), n + 3]),  # a power of n apart
        ([n + 1, n + 1], [-(n + 1), n + 3]),  # opposite roots
    ],
)
def test_a_slowest_solution_that_shares_its_modulus(other, slow):
    b = bound_sequence(Recurrence(product(other, slow)), {2: 5}, recessive=True)
    terms = exact_terms(slow, [QQ(1)], 1000)
    terms = [5 * term / terms[2] for term in terms]
    assert_holds(b, terms)
    assert overshoot(b, terms, 500) < 1.1
    assert all(b.sequence[index].contains_exact(terms[index]) for index in (0, 2, 100, 999))


def test_sum_of_a_recessive_series():
    # J_0 + 2 J_2 + 2 J_4 + ... = 1
    bessel, eps = Recurrence([1, -2 * n - 2, 1]), QQ(10) ** -300
    even = sum(sum_series(bessel, [1], z, eps, recessive=True) for z in (1, -1))
    assert (even - 1).overlaps(1 / ComplexBallField(1100)(1).bessel_J(0).real())
    assert even.rad() <= 2 * eps


def test_a_right_side_fixes_the_scale():
    text = "d(n) = n*d(n-1) + (-1)^n"
    for ini in ([SR("1 - exp(-1)")], None):
        b = bound_sequence(text, ini, recessive=True)
        assert b.kappa == 0 and b.sequence[1].overlaps(-RealBallField(200)(-1).exp())
    with pytest.raises(InputError, match="right side fixes its scale"):
        bound_sequence(text, [1], recessive=True)
    with pytest.raises(InputError, match="no single slowest"):
        bound_sequence("u(n+1) = u(n)/2 + 1", [1], recessive=True)


def test_a_right_side_gives_the_scale_to_any_precision():
    text, eps = "u(n) = 1 - n*u(n-1)", QQ(10) ** -200
    sequence = pickle.loads(pickle.dumps(bound_sequence(text, recessive=True).sequence))
    assert sequence.head(900)[0].accuracy() > 800
    total = sum_series(text, None, 0, eps, recessive=True)
    assert total.rad() <= eps and total.overlaps(1 - RealBallField(900)(-1).exp())


def test_the_slowest_solution_with_a_right_side_may_start_at_zero():
    b = bound_sequence("u(n+1) - 3*u(n) = 2*n - 1", recessive=True)
    assert all(b.sequence[k].contains_exact(-k) for k in range(5))
    with pytest.raises(InputError, match="hypergeometric term from the first index on"):
        bound_sequence("u(n+1) - 3*u(n) = n - 4", recessive=True)


def test_the_slowest_growth_is_that_of_a_solution_with_the_right_side():
    assert asymptotic_growth("u(n+1) - 3*u(n) = 2^n", recessive=True).alpha == 2
    with pytest.raises(InputError, match="no single slowest"):
        asymptotic_growth("u(n+1) - u(n) = 3^n", recessive=True)


def test_a_value_close_to_the_slowest_solution_is_not_claimed_for_it():
    b = bound_sequence("u(n+1) = 2*u(n) + 1", [QQ(10) ** -90 - 1], recessive=True)
    assert b.sequence[0].contains_exact(-1) and "999" not in repr(b)


def test_a_condition_on_the_first_terms_is_not_taken_on_trust():
    equation = "(1 - z)*(2 - z)*y' = (1 - z/3)*y"
    with pytest.raises(InputError, match="valid_from=1"):
        bound_sequence(equation, [1], recessive=True)
    assert bound_sequence(equation, [1], recessive=True, valid_from=1).alpha == QQ((1, 2))


@pytest.mark.parametrize("offset", [10**8, 10**30])
def test_a_large_offset_costs_nothing(offset):
    b = bound_sequence(Recurrence([n + 1, -2 * n - 3, n + 2]), [1], offset=offset, recessive=True)
    assert 1 <= b(offset + 5) < QQ((11, 10))
    assert bound_sequence(Recurrence([-2, 1]), [0], offset=offset)(offset).is_zero()


@pytest.mark.parametrize(
    ("equation", "ini", "message"),
    [
        (APERY, [1, 5], r"u\(1\) = 5 contradicts"),
        (APERY, [], r"u\(0\) is missing"),
        (Recurrence([1, 0, 1]), [1], "no single slowest"),
        (Recurrence([n + 1, -2 * n - 2, n + 2]), [1], "no single slowest"),
        (Recurrence([n - 2, -3 * n, n + 1]), [1], "offset=3"),
        (Recurrence(product([-3, 1], [-1, 2])), {0: 1, 1: 1}, "contradicts"),
        (Recurrence([n + 2, -3 * n - 3, 2 * n + 1]), {-1: 1}, "offset=-1"),
    ],
)
def test_refusals(equation, ini, message):
    with pytest.raises(InputError, match=message):
        bound_sequence(equation, ini, recessive=True)
