"""Recurrences of lower order for one solution."""

import random

import pytest
from checks import check_same
from generators import product
from reference import (
    N,
    coefficients,
    exact_terms,
    initial_values,
    load,
    n,
    random_recurrence,
)
from solving import sequence_of

from sage_precbounds import bound_sequence
from sage_precbounds._sage import QQ, SR, PolynomialRing, QQbar, RealBallField, binomial, factorial
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.formal.newton import extreme_growth
from sage_precbounds.limits import raised_limits
from sage_precbounds.numbers.fields import RATIONALS, common_field
from sage_precbounds.reduction.factors import right_gcd, under_factor
from sage_precbounds.reduction.residues import prime_residues
from sage_precbounds.reduction.smaller import smaller_equation

EXACT = [case for case in load("special_solutions") if not case["recessive"]]
PRIME = next(prime_residues(RATIONALS)).modulus


def reduced(polynomials, ini, count=300, **options):
    old = sequence_of(polynomials, ini, **options)
    new = smaller_equation(old)
    check_same(old, new, count)
    return new


@pytest.mark.parametrize("case", EXACT, ids=lambda case: case["name"])
def test_special_solutions(case):
    new = reduced(coefficients(case), initial_values(case))
    growth = extreme_growth(new.recurrence)
    assert (growth.kappa, growth.alpha) == (QQ(case["kappa"]), QQ(case["alpha"]))
    assert new[:1000] == exact_terms(coefficients(case), initial_values(case), 1000)


@pytest.mark.parametrize("step", [QQ(10) ** -60, PRIME, PRIME**9, 1 / PRIME], ids=range(4))
@pytest.mark.parametrize("case", EXACT, ids=lambda case: case["name"])
def test_a_moved_value_is_not_special(case, step):
    *others, last = initial_values(case)
    assert smaller_equation(sequence_of(coefficients(case), [*others, last + step])) is None


@pytest.mark.parametrize("seed", range(40))
def test_hidden_in_a_left_multiple(seed):
    generator = random.Random(seed)
    right, values = random_recurrence(generator, order=3, degree=3)
    left, _ = random_recurrence(generator, order=3, degree=2)
    if seed % 2:
        left[-1] *= n - generator.randint(0, 40)
        left[0] *= n - generator.randint(0, 40)
    terms = exact_terms(right, values, 900)
    old = sequence_of(product(left, right), terms[:50])
    new = smaller_equation(old)
    if old.ends_in_zeros:
        assert new is None
        return
    check_same(old, new, 10)
    assert new.exact_terms(0, 900) == terms
    hidden = Recurrence(right).reduced()
    assert new.recurrence == hidden or new.recurrence.order < hidden.order


@pytest.mark.parametrize("seed", range(20))
def test_generic_solutions_are_left_alone(seed):
    generator = random.Random(seed)
    polynomials, values = random_recurrence(generator)
    values = [QQ(generator.randint(1, 10**9)) for _ in values]
    assert smaller_equation(sequence_of(polynomials, values)) is None


@pytest.mark.parametrize("seed", range(8))
def test_hidden_over_a_number_field(seed):
    generator = random.Random(seed)
    x = PolynomialRing(QQ, "x").gen()
    root = [x**2 + 1, x**2 - 3, x**3 - 2, x**5 - x - 1][seed % 4].roots(QQbar)[-1][0]
    _, (a,) = common_field([root])
    right, values = random_recurrence(generator, order=2, degree=2)
    right[0] += a * (n + 3)
    left = [n + 5 * a, 2 * n + 1]
    new = reduced(product(left, right), exact_terms(right, values, len(right)), 40)
    assert new.recurrence == Recurrence(right).reduced()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_factor_of_fibonacci_over_the_field_of_the_values(sign):
    ratio = (1 + sign * QQbar(5).sqrt()) / 2
    new = reduced([-1, -1, 1], [1, ratio])
    assert new.recurrence == Recurrence([-ratio, 1])
    assert extreme_growth(new.recurrence).alpha == abs(ratio)
    assert smaller_equation(sequence_of([-1, -1, 1], [1, ratio + QQ(10) ** -60])) is None


def test_a_rational_factor_stays_rational():
    root = QQbar(2).sqrt()
    new = reduced([2, -3, 1], [root, root])
    assert new.recurrence.field.is_rational and new[50] == root


def test_constants():
    pi, e = SR.pi(), SR(1).exp()
    assert reduced([2, -3, 1], [pi, pi]).recurrence == Recurrence([-1, 1])
    cubic = product([-5, 1], [2, -3, 1])
    assert reduced(cubic, [pi + e, pi + 2 * e, pi + 4 * e]).recurrence == Recurrence([2, -3, 1])
    # Each column has a recurrence of order 1, but not the same one.
    assert smaller_equation(sequence_of([2, -3, 1], [pi + 1, pi + 2])) is None


def test_equal_balls_are_not_equal_numbers():
    ball = RealBallField(200)(1).add_error(QQ(10) ** -50)
    assert smaller_equation(sequence_of([2, -3, 1], [ball, ball])) is None
    assert smaller_equation(sequence_of([2, -3, 1], [1, ball])) is None


def test_a_ball_before_the_recurrence_holds():
    ball = RealBallField(53)(1).add_error(0.25)
    new = reduced(
        product([-3, 0, 1], [-1, 0, 1]), {0: 0, 1: 1, 2: 0, 3: 1, -1: ball}, offset=-1, valid_from=0
    )
    assert new.recurrence == Recurrence([-1, 0, 1]) and new.anchor == 0


def test_departure_at_a_late_singular_index():
    polynomials = [(n - 700) * c for c in (2, -3, 1)]
    assert smaller_equation(sequence_of(polynomials, {0: 1, 1: 1, 702: 3})) is None
    assert reduced(polynomials, {0: 1, 1: 1, 702: 1}).anchor == 0
    # This one leaves the constants for the powers of 2.
    new = reduced(polynomials, {0: 1, 1: 1, 702: 2})
    assert new.recurrence == Recurrence([-2, 1]) and new.anchor == 701


def test_a_factor_with_a_late_singular_index():
    def linear(root):
        return sequence_of([1, -2, 1], [-root, 1 - root])

    assert reduced([1, -2, 1], [-3000, -2999]).anchor == 3001
    assert smaller_equation(linear(10**12)) is None
    assert smaller_equation(linear(12000)) is None
    with raised_limits(singular_index=20000):
        assert smaller_equation(linear(12000)).anchor == 12001
    # The factor of order 2 has no such index.
    new = reduced(product([-3, 1], [1, -2, 1]), [k - 10**12 for k in range(3)])
    assert new.recurrence == Recurrence([1, -2, 1])


def test_a_factor_of_much_higher_degree():
    # A Charlier polynomial in n, of degree 60, under a recurrence of degree 1.
    def charlier(m):
        return sum(binomial(60, k) * binomial(m, k) * factorial(k) for k in range(61))

    new = reduced([-n - 1, n - 60, 1], [charlier(0), charlier(1)])
    assert (new.recurrence.order, new.recurrence.degree) == (1, 60)
    assert new[500] == charlier(500)


def test_large_coefficients():
    right = [N([7**2000, 3**3000]), N([5**2500, 1]), N([11**1500 + 1, 2])]
    new = reduced(product([n + 2, 1], right), exact_terms(right, [QQ(1), QQ(2)], 3), 10)
    assert new.recurrence == Recurrence(right)


def test_mostly_zero_terms():
    right = [-n - 1, *[0] * 6, 1]
    assert smaller_equation(sequence_of(right, [1, *[0] * 6])) is None
    new = reduced(product([-2, 1], right), [1, *[0] * 6, 1])
    assert new.recurrence == Recurrence(right)


def test_far_offset():
    new = reduced(product([-n, 1], [-1, 1]), [3, 3], offset=10**18)
    assert new.recurrence == Recurrence([-1, 1]) and new.anchor == 10**18


def test_a_wrong_guess_is_refused():
    sequence = sequence_of(product([-3, 1], [2, -3, 1]), [1, 1, 3])
    # It divides the recurrence and holds at the first index, but not at the second.
    assert under_factor(sequence, [N(-1), N(1)]) is None
    # It holds at the first two indices, but does not divide the recurrence.
    assert under_factor(sequence, [-2 * n - 1, N(1)]) is None
    assert under_factor(sequence, [N(1)]) is None


def test_right_gcd():
    common = [n + 1, -(n**2), n + 7]
    first, second = product([n, 3, n - 2], common), product([n**2 + 1, n], common)
    assert right_gcd(first, second) == common


def test_a_smaller_equation_with_huge_coefficients_does_not_blunt_the_bound():
    """The sequence is 1.25e-101 * n^2 plus a smaller part; its least equation has 100 digits."""
    text = "(n+1)*u(n+3) + (n-1)*u(n+2) = (n+5)*u(n+1) + (n+3)*u(n)"
    bound = bound_sequence(text, [1, -1, "1 + 10^-100"])
    assert bound.is_sharp and bound.sequence[500] < bound(500)
    assert QQ(10) ** 299 < bound(10**200) < QQ(10) ** 400


def test_a_smaller_equation_is_found_before_a_far_index_is_reached(monkeypatch):
    """The Catalan numbers, beside a solution that is faster by one part in a million."""
    monkeypatch.setattr("sage_precbounds.levinson.search.reaching.cross", None)
    polynomials = product([-4 - QQ(10) ** -6, 1], [-4 * n - 2, n + 2])
    bound = bound_sequence(Recurrence(polynomials), [1, 1])
    assert bound.is_sharp and bound.alpha == 4 and bound.sequence.recurrence.order == 1
