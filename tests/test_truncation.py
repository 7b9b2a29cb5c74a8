"""Truncation orders, certified and least."""

import random

import pytest
from reference import REALS, coefficients, initial_values, load, n, number, random_recurrence
from series_cases import (
    APERY,
    CATALAN,
    CUBE,
    EXPONENTIAL,
    FIBONACCI,
    GEOMETRIC,
    HALF,
    SQUARES,
    STRETCHED,
    TEN,
    inner_radius,
    suffix_sums,
    weighted_terms,
)

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    LimitExceeded,
    NotProved,
    Recurrence,
    majorant,
    raised_limits,
    truncation_order,
)
from sage_precbounds._sage import QQ, SR, ZZ, ComplexBallField, QQbar, exp
from sage_precbounds.continuation.origin import Series
from sage_precbounds.inputs.values import read_value
from sage_precbounds.series import truncation
from sage_precbounds.series.cancelling import PointTails
from sage_precbounds.series.disk import Disk
from sage_precbounds.series.tails import Tails
from sage_precbounds.series.terms import Terms

TABLE = load("truncation_orders")


@pytest.mark.parametrize("case", TABLE, ids=lambda case: f"{case['function']}@{case['point']}")
def test_the_table_of_the_paper(case):
    bound = majorant(DifferentialEquation(coefficients(case)), initial_values(case))
    for i, digits in enumerate(case["digits"]):
        point, eps = read_value(number(case["point"])), read_value(TEN**-digits)
        arguments = bound.sequence, bound._proof, point, eps, 0
        order = truncation.truncation_order(*arguments, False)
        assert case["majorant_limit"][i] <= order <= case["published"][i]
        if not case["function"].startswith("Ai(1/"):
            assert order <= 1.02 * case["majorant_limit"][i] + (5 if digits > 10 else 30)
        # The benchmark computes the few longer ones.
        if order < 5000:
            assert truncation.truncation_order(*arguments, True) == case["minimal"][i]


@pytest.mark.parametrize("seed", range(10))
def test_random_equations(seed):
    generator = random.Random(100 + seed)
    while True:
        polynomials, values = random_recurrence(generator, order=3, degree=2)
        if polynomials[-1].degree() == max(p.degree() for p in polynomials):
            break
    equation, j, eps = Recurrence(polynomials), seed % 3, TEN ** -generator.randint(1, 40)
    point = inner_radius(majorant(equation, values), generator)
    point *= generator.choice([1, -1, (3 + 4 * QQbar.gen()) / 5])
    terms = weighted_terms(polynomials, values, 800, point, j)
    least = max((k + 1 for k, s in enumerate(suffix_sums(terms)) if s.abs() > eps), default=0)
    assert truncation_order(equation, values, point, eps, derivative=j, minimal=True) == least
    order = truncation_order(equation, values, point, eps, derivative=j)
    assert sum(term.abs() for term in terms[order:]) <= eps


def test_exact_ties():
    assert truncation_order(*GEOMETRIC, HALF, HALF**10, minimal=True) == 11
    assert truncation_order(*GEOMETRIC, HALF, HALF**10 - TEN**-200, minimal=True) == 12
    assert truncation_order(*GEOMETRIC, QQ((1, 3)), QQ((1, 162)), minimal=True) == 5
    assert truncation_order(*GEOMETRIC, HALF, QQ((6, 8)), derivative=1, minimal=True) == 5
    assert truncation_order(*FIBONACCI, HALF, QQ((13, 16)), minimal=True) == 5
    orders = [truncation_order(*CUBE, QQ((1, 3)), QQ(k) / 27, minimal=True) for k in (1, 9, 10, 64)]
    assert orders == [3, 3, 2, 0]


def test_a_tie_that_is_not_decided_is_rounded_up():
    # The tail from 10 on of the series of 1/(1 - z)^2 at 1/2 is 24/1024.
    squared = Recurrence([-n - 2, n + 1])
    assert truncation_order(squared, [1], HALF, QQ(24) / 1024, minimal=True) in (10, 11)


def test_a_ball_gets_the_order_of_its_worst_point():
    point = REALS(3).add_error(HALF)
    worst = truncation_order(*EXPONENTIAL, QQ((7, 2)), TEN**-30, minimal=True)
    assert worst <= truncation_order(*EXPONENTIAL, point, TEN**-30, minimal=True) <= worst + 1


def test_the_centre():
    assert truncation_order(*EXPONENTIAL, 0, HALF) == 1
    assert truncation_order(*EXPONENTIAL, 0, HALF, derivative=3, minimal=True) == 4
    assert truncation_order(*EXPONENTIAL, 0, 2, minimal=True) == 0


def test_on_the_circle():
    assert 10**10 <= truncation_order(*SQUARES, 1, TEN**-10) < 1.01 * 10**10
    assert 10**1000 <= truncation_order(*SQUARES, -1, TEN**-1000) < 101 * 10**998
    # The tail is about 2/sqrt(pi n).
    assert 1.273 * 10**20 < truncation_order(*CATALAN, QQ((1, 4)), TEN**-10) < 1.3 * 10**20
    assert truncation_order(*SQUARES, 1, TEN**-2, minimal=True) == 100
    with raised_limits(terms=200), pytest.raises(NotProved, match="least order is between"):
        truncation_order(SQUARES[0], [REALS(1).add_error(TEN**-3)], 1, TEN**-2, minimal=True)


def test_a_blunt_bound_does_not_blame_the_series():
    # The terms decay like n^-499, and the Cauchy bound grows.
    with pytest.raises(InputError, match=r"the series itself may have one.*sharp_terms"):
        truncation_order(Recurrence([-n - 1, n + 500]), [1], 1, HALF, algorithm="cauchy")


def test_least_orders_on_the_circle():
    least = truncation_order(*CATALAN, QQ((1, 4)), TEN**-2, minimal=True)
    before, at = (2 * ZZ(2 * k).binomial(k) / ZZ(4) ** k for k in (least - 1, least))
    assert at <= TEN**-2 < before
    # The alternating tail from n is just above half its first term, 1/(n + 1)^2.
    assert truncation_order(*SQUARES, -1, TEN**-4, minimal=True) == 71


def test_rotating_terms_are_not_scanned_from_the_order_of_the_disk():
    with raised_limits(terms=5000):
        assert truncation_order(*SQUARES, -1, TEN**-6, minimal=True) == 707
    # The tail of Leibniz's series from n is just below 1/(4n).
    leibniz = Recurrence([-2 * n - 1, 2 * n + 3]), [1]
    assert truncation_order(*leibniz, -1, TEN**-3, minimal=True) == 250


@pytest.mark.parametrize(("point", "j"), [(-1, 0), (QQbar.zeta(24), 0), (QQbar.gen(), 1)])
def test_tails_at_a_point_are_bounded_tightly(point, j):
    bound, z = majorant(*SQUARES), read_value(point)
    cover = bound._proof.covers[-1].envelope
    tails = PointTails(Series(bound.sequence), Terms(cover, Disk(cover, z), j), z)
    ball = ComplexBallField(128)(point)
    whole = -((1 - ball).log() + ball.polylog(2)) / ball**2 if j else ball.polylog(2) / ball
    terms = weighted_terms(SQUARES[0].coefficients, [1], 900, point, j)
    for first in (300, 900):
        tail = abs(whole - sum(terms[:first]))
        assert tail < tails.bound(first) < 4 * tail


@pytest.mark.parametrize("kind", [QQbar, REALS])
def test_a_tie_between_rationals_of_another_type(kind):
    assert truncation_order(*GEOMETRIC, kind(HALF), HALF**10, minimal=True) == 11
    assert truncation_order(*GEOMETRIC, HALF, kind(HALF**10), minimal=True) == 11


def test_a_symbolic_point_that_cancels():
    # The point is 0.7737...
    point = exp(SR(100)) - 26881171418161354484126255515800135873611118
    assert truncation_order(*EXPONENTIAL, point, TEN**-20) == 20


def test_an_undecided_tail_counts_as_too_large():
    # The tail from 11 on is u(0)/1024, which is past eps for half of this ball.
    wide = REALS(1).add_error(TEN**-3)
    assert truncation_order(GEOMETRIC[0], [wide], HALF, HALF**10, minimal=True) == 12
    assert truncation_order(*GEOMETRIC, HALF, wide * HALF**10) == 12
    assert truncation_order(*GEOMETRIC, HALF, REALS(1).add_error(QQ((4, 5))) / 1024) == 14


def test_very_near_the_circle():
    near = 1 - TEN**-30
    assert 92.1034 * 10**30 < truncation_order(*GEOMETRIC, near, TEN**-10) < 92.104 * 10**30
    assert 3.99 * 10**60 < truncation_order(*STRETCHED, near, TEN**-10) < 4.01 * 10**60
    with pytest.raises(LimitExceeded, match="limit terms"):
        truncation_order(*GEOMETRIC, near, TEN**-10, minimal=True)


def test_the_number_of_trials_is_logarithmic(monkeypatch):
    trials, within = [], Tails.are_within
    monkeypatch.setattr(Tails, "are_within", lambda *a: trials.append(a) or within(*a))
    assert truncation_order(*GEOMETRIC, HALF, TEN ** -(10**6)) == 3321930
    assert len(trials) < 40


def test_a_slowest_solution():
    order = truncation_order(APERY, [1], 30, TEN**-30, recessive=True)
    assert 0 <= order - truncation_order(APERY, [1], 30, TEN**-30, recessive=True, minimal=True) < 3


@pytest.mark.parametrize("eps", [0, -1, 1e-1000, REALS(0).add_error(1)])
def test_eps_must_be_positive(eps):
    with pytest.raises(InputError, match="Python float such as 1e-1000 is 0"):
        truncation_order(*EXPONENTIAL, 1, eps)


def test_eps_must_be_real():
    with pytest.raises(InputError, match="positive real"):
        truncation_order(*EXPONENTIAL, 1, 1 + 1j)
