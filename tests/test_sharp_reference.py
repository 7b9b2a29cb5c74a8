"""The sharp method on the reference sequences: shapes, soundness and tightness."""

from functools import cache
from statistics import median

import pytest
from checks import assert_formula_holds, assert_holds, overshoot, sampled
from reference import SEQUENCES, coefficients, exact_terms, initial_values, integer_terms

from sage_precbounds import Recurrence, asymptotic_growth, bound_sequence
from sage_precbounds._sage import QQ, PolynomialRing, QQbar

CASES = {case["name"]: case for case in SEQUENCES}
each_case = pytest.mark.parametrize("name", CASES)


@cache
def terms(name):
    return exact_terms(coefficients(CASES[name]), initial_values(CASES[name]), 2000)


@cache
def bound(name, start=None):
    case = CASES[name]
    return bound_sequence(Recurrence(coefficients(case)), initial_values(case), start=start)


@each_case
def test_growth_is_the_listed_one(name):
    case = CASES[name]
    for ini in (None, initial_values(case)):
        growth = asymptotic_growth(Recurrence(coefficients(case)), ini)
        kappa, alpha = growth
        assert kappa == QQ(case["kappa"]) and kappa.parent() is QQ
        assert alpha.parent() is QQbar
        assert alpha.minpoly() == PolynomialRing(QQ, "x")(case["alpha_minpoly"])
        assert float(alpha) == pytest.approx(case["alpha"], rel=1e-14)
        assert [(e, float(c)) for e, c in growth.stretched] == [
            (QQ(e), pytest.approx(c, rel=1e-14)) for e, c in case["stretched"]
        ]
        assert growth.exponent == QQ(case["exponent"])
        assert growth.log_power == case["log_power"]


@each_case
def test_bound_is_sharp_and_holds_for_20000_terms(name):
    case, b = CASES[name], bound(name)
    assert (b.algorithm, b.is_sharp, b.start) == ("sharp", True, 0)
    assert (b.kappa, float(b.alpha)) == (QQ(case["kappa"]), pytest.approx(case["alpha"]))
    far = integer_terms(coefficients(case), initial_values(case), 20000)
    assert_holds(b, far, [*range(1000), *sampled(1000, 20000)])
    assert_holds(bound(name, 1000), far, sampled(1000, 20000))
    assert_formula_holds(b, far, [*range(12), 128, 129, 1000, 1001, 19999])


@each_case
def test_overshoot(name):
    assert overshoot(bound(name), terms(name)) <= 2.8
    late = overshoot(bound(name, 1000), terms(name))
    assert late <= (2.5 if name == "complex-exponents" else 1.02)


def test_median_overshoot():
    assert median(overshoot(bound(name), terms(name)) for name in CASES) <= 1.02


def test_catalan_numbers_read_well():
    assert repr(bound("catalan")) == "|u(n)| <= 0.565 * 4^n * (n + 0.68)^(-3/2) for all n >= 0"


@each_case
def test_far_start_needs_no_terms(name):
    far, b = 10**30, bound(name)
    ratio = bound(name, far)(far) / b(far)
    assert 0.3 < float(ratio) < 1.02 and ratio.accuracy() > 40
