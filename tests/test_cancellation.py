"""Sequences that lack the fastest solutions of their least recurrence."""

import pickle

import pytest
from checks import assert_holds, overshoot, sampled
from reference import REALS, exact_terms, n, z
from solving import sequence_of
from trial_cancellation import trial

from sage_precbounds import (
    DifferentialEquation,
    Recurrence,
    asymptotic_growth,
    bound_sequence,
    majorant,
    sum_series,
    truncation_order,
)
from sage_precbounds._sage import QQ, SR, RealBallField, latex
from sage_precbounds.formal.ranking import Ranking
from sage_precbounds.reduction import algebraic
from sage_precbounds.reduction.algebraic import AlgebraicSeries, algebraic_series
from sage_precbounds.reduction.puiseux import coefficient_gap
from sage_precbounds.upper.sharp import engine

TINY = QQ(10) ** -100
#: A035610, walks on the 4-regular tree, and the equation of their series.
WALKS, WALKS_CURVE = [192 * n + 96, -28 * n - 38, n + 2], [-3 * z**0, 2 * z**0, 1 - 16 * z]
#: A200850, which lies between two other solutions, and whose series is not algebraic.
MIDDLE = [-2 * n * (n + 1) * (n + 2) ** 2, -4 * n**2 - 14 * n - 12, n**2 + 5 * n + 4, 2]
APERY = Recurrence([(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3])
KNOWN = {
    "A035610": (WALKS, [1, 4], 12),
    "A081696": ([4 * n + 6, 15 * n + 21, -8 * n - 18, n + 3], [1, 1, 3], 4),
    "A126087": ([24 * n + 24, -8 * n - 8, -3 * n - 12, n + 4], [1, 1, 3], SR(8).sqrt()),
    "A180254": ([144 * n**2 + 144 * n + 32, -54 * n - 57, 5], [1, 1], QQ((24, 5))),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_sequences_get_their_own_growth_and_lose_it_when_changed(name):
    polynomials, ini, alpha = KNOWN[name]
    bound = bound_sequence(Recurrence(polynomials), ini)
    terms = exact_terms(polynomials, ini, 1000)
    assert bound.is_sharp and bound.alpha == alpha and bound.assumption is None
    assert_holds(bound, terms, sampled(0, 1000))
    assert overshoot(bound, terms, 500) < 5
    for assume in (False, True):
        changed = [*ini[:-1], ini[-1] + TINY]
        bound = bound_sequence(Recurrence(polynomials), changed, assume_cancellation=assume)
        assert bound.alpha == asymptotic_growth(Recurrence(polynomials)).alpha > alpha
        assert bound.is_sharp and bound.assumption is None


@pytest.mark.parametrize("seed", range(10))
def test_trials(seed):
    assert trial(seed)["proved sharp"]


def test_growth_majorants_and_sums_gain():
    walks = Recurrence(WALKS), [1, 4]
    growth = asymptotic_growth(*walks)
    assert repr(growth) == repr(pickle.loads(pickle.dumps(growth))) == "12^n * n^(-3/2)"
    assert majorant(*walks).radius == QQ((1, 12))
    assert sum_series(*walks, QQ((2, 27)), 1e-30).contains_exact(QQ((9, 5)))


@pytest.mark.parametrize("unit", ["pi", "1 + sqrt(2)"])
def test_any_multiple_cancels_but_one_changed_column_does_not(unit):
    unit = SR(unit)
    assert bound_sequence(Recurrence(WALKS), [unit, 4 * unit]).alpha == 12
    assert bound_sequence(Recurrence(WALKS), [1, 4 + unit * TINY]).alpha == 16
    assert bound_sequence(Recurrence(WALKS), [1 + unit, 4 + unit * (4 + TINY)]).alpha == 16


def test_complex_coefficients_right_sides_and_late_starts():
    twisted = "(n+2)*u(n+2) = (1+I)*(28*n+38)*u(n+1) - 2*I*(192*n+96)*u(n), u(0)=1, u(1)=4+4*I"
    assert bound_sequence(twisted).alpha ** 2 == 288
    plus_one = "(n+2)*u(n+2) = (28*n+38)*u(n+1) - (192*n+96)*u(n) + 165*n + 60"
    assert bound_sequence(plus_one, [2, 5]).alpha == 12
    terms = exact_terms(WALKS, [1, 4], 502)
    assert bound_sequence(Recurrence(WALKS), terms[500:], offset=500).alpha == 12


def test_a_sequence_that_leaves_the_curve_late_is_not_taken_for_it():
    polynomials = [(n - 98) * p for p in WALKS]
    given = {0: 1, 1: 4, 100: exact_terms(WALKS, [1, 4], 101)[100] + 1}
    series = algebraic_series(sequence_of(polynomials, given))
    assert series is None or max(p.degree() for p in series.curve) > 100
    assert bound_sequence(Recurrence(polynomials), given).alpha == 16


def test_a_wrong_guess_is_refused(monkeypatch):
    monkeypatch.setattr(algebraic, "guess_curves", lambda *_: [WALKS_CURVE])
    assert algebraic_series(sequence_of(WALKS, [1, 4])).curve == WALKS_CURVE
    assert algebraic_series(sequence_of(WALKS, [1, 5])) is None
    same_start = [WALKS[0] + n * (n - 1) * (n - 2), *WALKS[1:]]
    same_start = [p + n * (n - 1) * (n - 2) for p in same_start]
    assert algebraic_series(sequence_of(same_start, [1, 4])) is None


@pytest.mark.parametrize("c", [QQ((1, 2)), QQ((1, 2)) + TINY])
def test_a_cancellation_within_one_circle(c):
    """sqrt(1 - z) * (sqrt(1 - 3*z/4) - c) loses its term in sqrt(1 - z) at c = 1/2."""
    a = 1 / (2 - 2 * z)
    b = a - 3 / (8 - 6 * z)
    equation = DifferentialEquation([a.derivative() + a * b, a + b, 1])
    growth = asymptotic_growth(equation, [1 - c, c / 2 - QQ((7, 8))])
    assert (growth.alpha, growth.exponent) == (1, QQ((-5 if c == QQ((1, 2)) else -3, 2)))


@pytest.mark.parametrize("first", [0, 9, -9])
@pytest.mark.parametrize("twice", [-7, -1, 1, 3, 13])
def test_the_gap_is_just_below_the_coefficient_of_a_branch(twice, first):
    """The branches are 1 + z + z^2 +- TINY * (1 - 5*z)^(twice/2)."""
    t, regular, power = 1 - 5 * z, 1 + z + z**2, QQ((twice, 2))
    pole = t ** max(-twice, 0)
    curve = [pole * regular**2 - TINY**2 * t ** max(twice, 0), -2 * pole * regular, pole]
    ((family, level),) = Ranking(Recurrence([-5 * (n - power), n + 1])).leaders.items()
    gap = coefficient_gap(AlgebraicSeries(curve, first, 0), QQ.zero(), family, level)
    coefficient = abs(TINY / REALS(-power).gamma() / QQ(5) ** first)
    assert coefficient / 3 < gap < coefficient


def test_an_unproved_cancellation_is_named_and_can_be_assumed():
    given = Recurrence(MIDDLE), [1, 1, 1]
    blunt = bound_sequence(*given)
    assert blunt.kappa == 2 and not blunt.is_sharp and blunt.assumption is None
    for text in (repr(blunt), repr(pickle.loads(pickle.dumps(blunt)))):
        assert "seem to grow like n! * sqrt(2)^n * n^(-3/2)" in text
        assert "assume_cancellation=True" in text and "recessive" not in text
    calls = (bound_sequence, majorant, asymptotic_growth)
    results = [call(*given, assume_cancellation=True) for call in calls]
    assert (results[0].kappa, results[0].is_sharp, results[2].kappa) == (1, True, 1)
    assert_holds(results[0], exact_terms(MIDDLE, [1, 1, 1], 1000), sampled(0, 1000))
    for result in results:
        assert "n!^2 * (1/2)^n * n^(-1) is zero" in result.assumption
        assert int(result.assumption.split("10^(")[1].rstrip(")")) < -100
        for shown in (result, pickle.loads(pickle.dumps(result))):
            assert result.assumption in repr(shown) and "assumed, not proved" in latex(shown)


@pytest.mark.parametrize("value", [SR("zeta(3)"), RealBallField(200)(3).zeta()], ids=str)
def test_apery_s_remainder_on_trust(value):
    ini = [-value, 6 - 5 * value]
    bound = bound_sequence(APERY, ini, assume_cancellation=True)
    assert bound.alpha < 1 and bound.constant < 1 and bound.assumption
    with pytest.warns(UserWarning, match="assumed, not proved"):
        assert truncation_order(APERY, ini, 3, 1e-20, assume_cancellation=True) < 25


def test_nothing_is_assumed_against_the_digits():
    zeta, wide = SR("zeta(3)"), REALS(0).add_error(1)
    for ini in ([-zeta, 6 - 5 * zeta + QQ(10) ** -700], [wide, wide]):
        bound = bound_sequence(APERY, ini, assume_cancellation=True)
        assert bound.alpha > 33 and bound.assumption is None


def test_the_cauchy_method_runs_no_sharp_analysis(monkeypatch):
    monkeypatch.setattr(engine.SharpAnalysis, "_expansions", lambda _: map(pytest.fail, ["ran"]))
    assert bound_sequence(Recurrence([2, -3, 1]), [1, 1], algorithm="cauchy").alpha == 1
    assert bound_sequence(Recurrence(WALKS), [1, 4], algorithm="cauchy").alpha == 16


def test_an_assumption_keeps_a_logarithm_that_it_does_not_name():
    """The solutions are 1, the harmonic numbers, and one like 2^n / n."""
    recurrence = Recurrence([-2 * n - 2, 5 * n + 8, -4 * n - 9, n + 3])
    values = [RealBallField(80)(1).add_error(1e-12)] * 3
    assert asymptotic_growth(recurrence, values, assume_cancellation=True).log_power == 1
    bound = bound_sequence(recurrence, values, assume_cancellation=True)
    index = QQ(2) ** 10**5
    assert "log" in repr(bound) and bound(index) > 1 + QQ(10) ** -13 * REALS(index).log()
