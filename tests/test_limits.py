"""Limits: the reference ones, slow convergence, exact values, and proofs that there is none."""

import pickle
import random

import pytest
from reference import load
from test_claims import (
    CATALAN,
    CHEBYSHEV,
    FIBONACCI,
    FRANEL,
    HARMONIC,
    INVOLUTIONS,
    LEGENDRE,
    MOTZKIN,
)
from trial_claims import limit_trial

from sage_precbounds import InputError, LimitExceeded, NotProved, sequence_limit
from sage_precbounds._sage import QQ, SR, ComplexBallField, Infinity, QQbar, RealBallField, latex

BALLS = RealBallField(1200)
VALUES = {
    "log(2)": BALLS(2).log(),
    "exp(-2)/2": BALLS(-2).exp() / 2,
    "(1+sqrt(5))/2": (1 + BALLS(5).sqrt()) / 2,
    "euler_gamma": BALLS.euler_constant(),
    "zeta(3)": BALLS(3).zeta(),
    "4/pi": 4 / BALLS.pi(),
    "0": BALLS.zero(),
}


def assert_is(limit, value, digits):
    assert BALLS(limit).overlaps(value)
    assert BALLS(limit).rad_as_ball() <= value.above_abs() / BALLS(10) ** digits


@pytest.mark.parametrize("digits", [15, 200])
@pytest.mark.parametrize("case", load("limits"), ids=lambda case: case["name"])
def test_reference_limits(case, digits):
    def limit():
        options = {"digits": digits, "others": case.get("others")}
        return sequence_limit(case["equation"], None, case["expression"], **options)

    if case["limit"] is None:
        with pytest.raises(InputError, match="there is no limit"):
            limit()
    elif case["limit"] == "+Infinity":
        assert limit() == Infinity
    else:
        assert_is(limit(), VALUES[case["limit"]], digits)


@pytest.mark.parametrize(
    ("equation", "expression", "value"),
    [
        (HARMONIC, "(pi*a(n) + 1)/(log(n) + 2)", BALLS.pi()),
        (HARMONIC, "a(2*n) - a(n)", BALLS(2).log()),
        (CATALAN, "a(n)*n^(3/2)/4^n", BALLS.pi().rsqrt()),
        (FIBONACCI, "log(a(n))/n", VALUES["(1+sqrt(5))/2"].log()),
        (FIBONACCI, "n!^(1/n)/n", BALLS(-1).exp()),
        (LEGENDRE, "n*(a(n+1)^2 - a(n)*a(n+2))", 4 * BALLS(2).sqrt() / 3 / BALLS.pi()),
    ],
)
def test_slow_convergence(equation, expression, value):
    limit = sequence_limit(equation, None, expression, digits=60)
    assert_is(limit, value, 60)
    assert limit.exact is None


@pytest.mark.parametrize("seed", range(10))
def test_hypergeometric_sums(seed):
    assert limit_trial(random.Random(seed))["limits"]


@pytest.mark.parametrize(
    ("equation", "expression", "exact"),
    [
        (FIBONACCI, "a(n+1)/a(n)", (1 + QQbar(5).sqrt()) / 2),
        (FIBONACCI, "a(n)^(1/n)", (1 + QQbar(5).sqrt()) / 2),
        (MOTZKIN, "n*(3 - a(n+1)/a(n))", QQ((9, 2))),
        (INVOLUTIONS, "a(n+1)/a(n) - sqrt(n)", QQ((1, 2))),
        (HARMONIC, "1/a(n)", 0),
        (CHEBYSHEV, "a(n+1)^2 - a(n)*a(n+2)", QQ((8, 9))),
        ("a(n) = a(n-1) + 1/(n*(n+1)), a(0) = 0", None, 1),
        ("a(n) = a(n-1) + n^2/2^n, a(0) = 0", None, 6),
        ("a(n+1) = (1 + I)*a(n) + 1, a(0) = 1", "a(n+1)/a(n)", 1 + QQbar.gen()),
        ("a(n+1) = (1 + I)*a(n) + 1, a(0) = 1", "|a(n+1)/a(n)|", QQbar(2).sqrt()),
    ],
)
def test_algebraic_limits_say_which_number_they_are(equation, expression, exact):
    limit = sequence_limit(equation, None, expression)
    assert limit.exact == exact
    assert ComplexBallField(53)(limit).overlaps(ComplexBallField(53)(QQbar(exact)))


@pytest.mark.parametrize(
    ("equation", "expression"),
    [
        (HARMONIC, "1/2 + (a(n) - log(n))/10^200"),
        ("a(n) = a(n-1) + 1/(n^3 + 2), a(0) = 0", "1/2 + a(n)/10^200"),
    ],
)
def test_a_limit_close_to_a_rational_is_not_taken_for_it(equation, expression):
    limit = sequence_limit(equation, None, expression)
    assert limit.exact is None and limit.contains_exact(QQ((1, 2)))


def test_infinite_limits():
    assert sequence_limit(HARMONIC) == Infinity
    assert sequence_limit(HARMONIC, None, "a(n)/(1/n - 1)") == -Infinity


@pytest.mark.parametrize(
    ("equation", "expression"),
    [
        (FIBONACCI, "(-1)^n*a(n)"),
        (FIBONACCI, "a(n+1)*a(n-1) - a(n)^2"),
        (FIBONACCI, "1 + (-1)^n/10^50"),
        (CHEBYSHEV, "1 + a(n)/10^50"),
        (CHEBYSHEV, "n*a(n)"),
        (LEGENDRE, "a(n+1)/a(n)"),
        ("n^2*a(n+2) = (2*n^2 - n)*a(n+1) - (n^2 - n + 1)*a(n), a(1) = 1, a(2) = 0", None),
    ],
)
def test_no_limit(equation, expression):
    with pytest.raises(InputError, match="there is no limit"):
        sequence_limit(equation, None, expression)


def test_a_denominator_that_keeps_vanishing():
    with pytest.raises(InputError, match="undefined for infinitely many n"):
        sequence_limit(FIBONACCI, None, "1/(1 + (-1)^n)")
    with pytest.raises(NotProved, match="may vanish"):
        sequence_limit(FIBONACCI, None, "1/(1/(1 + (-1)^n))/n")


def test_out_of_reach():
    with pytest.raises(NotProved, match="may be 0"):
        sequence_limit(FRANEL, None, "n*(a(n)*pi*sqrt(3)*n/8^n - 2)")
    with pytest.raises(NotProved, match="for the denominator, its leading terms oscillate"):
        sequence_limit(CHEBYSHEV, None, "1/(n*a(n))")


def test_a_limit_holds_for_every_value_in_the_balls():
    ini = [0, RealBallField(53)(1).add_error(0.25)]
    limit = sequence_limit("2*a(n) = a(n-1) + a(n-2)", ini)
    assert limit.contains_exact(QQ((1, 2))) and limit.contains_exact(QQ((5, 6)))
    assert limit.rad() < 0.17 and limit.exact is None


def test_refusals():
    with pytest.raises(InputError, match="at least 1"):
        sequence_limit(HARMONIC, digits=0)
    with pytest.raises(LimitExceeded, match="expansion_digits"):
        sequence_limit(HARMONIC, digits=10**9)
    with pytest.raises(InputError, match="no range"):
        sequence_limit(HARMONIC, None, "a(n) for n >= 1")
    with pytest.raises(InputError, match="names the main sequence"):
        sequence_limit(HARMONIC, others={"a": CATALAN})


def test_sage_and_sympy_expressions():
    from sage.symbolic.function_factory import function

    sympy = pytest.importorskip("sympy")
    for a, k in ((function("a"), SR.var("n")), (sympy.Function("a"), sympy.Symbol("n"))):
        assert sequence_limit(MOTZKIN, None, a(k + 1) / a(k)).exact == 3


def test_a_limit_prints_typesets_and_pickles():
    limit = sequence_limit(FIBONACCI, None, "a(n+1)/a(n)", digits=5)
    for shown in (limit, pickle.loads(pickle.dumps(limit))):
        assert repr(shown).startswith("[1.61803") and repr(shown).endswith("= 1/2*sqrt(5) + 1/2")
        assert r"\pm" in latex(shown) and r"\sqrt{5}" in latex(shown)
        assert shown.exact == limit.exact and repr(shown) == repr(limit)
    assert "sqrt" not in repr(limit + 1)


def test_all_the_work_on_a_limit_is_capped(monkeypatch):
    monkeypatch.setattr("sage_precbounds.claims.search.limits.EFFORT_WORK", 1e-4)
    with pytest.raises(NotProved, match="the search would pass the limit claim_terms"):
        sequence_limit(MOTZKIN, None, "a(n+1)/a(n)")
