"""Expansions as users get them, against terms and constants that are found without the package."""

import pickle
import re

import pytest
from readback import Printed
from reference import REALS, SEQUENCES, coefficients, initial_values, integer_terms, load
from trial_expansions import COMPLEXES, assert_contains, trial
from trial_late import laguerre

from sage_precbounds import (
    InputError,
    InputTypeError,
    LimitExceeded,
    NotProved,
    Recurrence,
    asymptotic_expansion,
    raised_limits,
)
from sage_precbounds._sage import QQ, SR, ZZ, QQbar, RealBall, RealBallField, latex

CATALAN = "c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1"
CONSTANTS = load("constants")
BY_NAME = {case["name"]: case for case in SEQUENCES}


def expanded(case, **options):
    return asymptotic_expansion(Recurrence(coefficients(case)), initial_values(case), **options)


@pytest.mark.parametrize("position", range(len(SEQUENCES)), ids=list(BY_NAME))
def test_reference_sequences(position):
    """Three orders take turns. The benchmark has every order on every sequence."""
    case = SEQUENCES[position]
    terms = integer_terms(coefficients(case), initial_values(case), 1500)
    e = expanded(case, order=(3, 10, 1)[position % 3])
    assert e.start <= 40
    assert_contains(e, terms, [*range(e.start, e.start + 12), 99, 100, 101, 1498, 1499])
    first = e.terms[0]
    shape = first.kappa, QQbar(first.exponent).real(), first.log_power
    assert shape == (QQ(case["kappa"]), QQ(case["exponent"]), case["log_power"])
    assert float(abs(first.root)) == pytest.approx(case["alpha"])
    assert e(10**30).accuracy() > 35 and isinstance(e(10**30), RealBall)
    assert "I" not in repr(e)


@pytest.mark.parametrize("name", ["apery", "harmonic", "involutions", "sets-of-lists"])
def test_constants_to_200_digits(name):
    e = expanded(BY_NAME[name], digits=200)
    true = RealBallField(800)(SR(CONSTANTS[name]))
    assert e.constant.overlaps(true) and e.constant.accuracy() >= 665
    assert max(map(len, re.findall(r"\[0?\.?([\d.]+) ", repr(e)))) >= 200


@pytest.mark.parametrize("name", ["motzkin", "legendre-at-1/3", "involutions"])
def test_the_error_bound_is_tight(name):
    case = BY_NAME[name]
    e, terms = (
        expanded(case, start=1000, digits=30),
        integer_terms(coefficients(case), initial_values(case), 1040),
    )
    ratios = [abs(terms[n] - e(n).squash()) / REALS(e(n).rad_as_ball()) for n in range(1000, 1040)]
    assert 0.6 < max(float(ratio) for ratio in ratios) <= 1


def test_catalan_prints_as_in_a_paper():
    e = asymptotic_expansion(CATALAN, start=1)
    assert repr(e) == (
        "c(n) = C * 4^n * n^(-3/2) * (1 - 9/(8*n) + 145/(128*n^2) + E(n)), "
        "C = [0.564189583547756 +/- 3e-16] = 1/sqrt(pi)\n|E(n)| <= 1.13 * n^(-3) for all n >= 1"
    )
    assert e._repr_latex_().count(r"\begin{array}") == 1 and r"\le 1.13" in latex(e)
    again = pickle.loads(pickle.dumps(e))
    assert repr(again) == repr(e) and again(77).identical(e(77)) and again.sequence[9] == 4862
    assert b"AsymptoticExpansion" not in pickle.dumps(e)


def test_the_term_of_index_10_to_the_30():
    ring, n = RealBallField(400), 10**30
    true = (ring(2 * n + 1).log_gamma() - ring(n + 1).log_gamma() - ring(n + 2).log_gamma()).exp()
    value = asymptotic_expansion(CATALAN, digits=60)(n)
    assert value.overlaps(true) and value.accuracy() > 199


@pytest.mark.parametrize(
    ("text", "term", "shown"),
    [
        ("a(n) = 2*a(n-1) + 1, a(0) = 0", lambda n: 2**n - 1, "C1 * 2^n\n     + C2 for all n >= 0"),
        ("a(n) = a(n-1) + n, a(0) = 0", lambda n: n * (n + 1) // 2, "n^2"),
        (
            "a(n+1) = (5 - n)/(n + 1)*a(n), a(0) = 1",
            lambda n: ZZ(5).binomial(n),
            "= 0 for all n >= 6",
        ),
        ("a(n) = I*a(n-1), a(0) = 2", lambda n: 2 * QQbar.gen() ** n, "C * I^n"),
        ("a(n) = -a(n-2), a(0) = 1, a(1) = 0", lambda n: [1, 0, -1, 0][n % 4], "cos(pi*n/2 + phi)"),
    ],
)
def test_expansions_that_end_are_exact(text, term, shown):
    e = asymptotic_expansion(text)
    assert shown in repr(e) and "E(n)" not in repr(e) and e.error_formula().is_trivial_zero()
    assert_contains(e, {n: term(n) for n in range(40)}, range(e.start, 40))


def test_roots_without_radicals_are_named():
    e = asymptotic_expansion("p(n) = p(n-2) + p(n-3), p(0) = 3, p(1) = 0, p(2) = 2")
    assert "w is the root of x^3 - x - 1 in [1.324717957 +/- 3e-10]" in repr(e)
    terms = [3, 0, 2]
    while len(terms) < 90:
        terms.append(terms[-2] + terms[-3])
    assert_contains(e, terms, range(e.start, 90))
    assert Printed(repr(e))(10**30).overlaps(COMPLEXES(e(10**30))) and e.constant.overlaps(REALS(1))


def test_a_vanishing_part_keeps_its_tiny_ball():
    """n! * (e - sum(1/k!, k <= n)) is about 1/n, though its recurrence allows n!."""
    e = asymptotic_expansion("a(n) = n*a(n-1) - 1", [SR(1).exp() - 1])
    assert (
        "cannot be told from 0" in repr(e) and e.terms[0].coefficient.above_abs() < QQ(10) ** -100
    )
    ring = RealBallField(2000)
    terms = [ring(1).exp() - 1]
    for n in range(1, 150):
        terms.append(n * terms[-1] - 1)
    assert_contains(e, terms, range(e.start, 150))
    assert e(40).accuracy() > 10
    with pytest.raises(NotProved, match="told from 0"):
        e.constant  # noqa: B018


def test_other_kinds_of_input():
    bessel = asymptotic_expansion("j(n+1) = 2*n*j(n) - j(n-1), j(0) = 1", recessive=True)
    values = {n: COMPLEXES(1).bessel_J(n) / COMPLEXES(1).bessel_J(0) for n in range(60)}
    assert_contains(bessel, values, range(bessel.start, 60))
    assert "slowest growth" in repr(bessel)
    series = asymptotic_expansion("(1 - 4*z)*y' = 2*y, y(0) = 1")
    assert series.constant.overlaps(REALS.pi().rsqrt())
    wide = asymptotic_expansion("a(k) = (k + 1/2)*a(k-1)", [REALS(1).add_error(0.25)], offset=3)
    for corner in (QQ((3, 4)), QQ((5, 4))):
        terms = {k: corner * (REALS(k + 1.5).gamma() / REALS(4.5).gamma()) for k in range(3, 50)}
        assert_contains(wide, terms, range(wide.start, 50))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"order": 0}, InputError, "order must be at least 1"),
        ({"digits": -3}, InputError, "digits must be at least 1"),
        ({"order": 2.5}, InputTypeError, "order must be an integer"),
        ({"order": 10**9}, LimitExceeded, "expansion_order"),
        ({"digits": 10**40}, LimitExceeded, "expansion_digits"),
        ({"start": -1}, InputError, "at least 0"),
        ({"start": 0}, InputError, "least start is 1"),
        ({"start": 10**200}, LimitExceeded, "start"),
    ],
)
def test_bad_requests(options, error, message):
    with pytest.raises(error, match=message):
        asymptotic_expansion(CATALAN, **options)


def test_limits_can_be_changed():
    with raised_limits(expansion_order=2), pytest.raises(LimitExceeded):
        asymptotic_expansion(CATALAN)


def test_plots():
    for text in (CATALAN, "a(n) = 2*a(n-1), a(0) = 1"):
        picture = asymptotic_expansion(text).plot(60, figsize=(5, 4))
        ratios = [y for item in picture[1] for _, y in item]
        assert max(ratios) <= 1 and (len(ratios) > 50) == (text == CATALAN)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 7, 208])
def test_seeded_trials(seed):
    assert trial(seed)["expanded"]


def test_an_expansion_starts_late_where_its_index_is_reached_in_blocks():
    polynomials, values, term, _ = laguerre(QQ(10) ** -4)
    e = asymptotic_expansion(Recurrence(polynomials), values)
    assert 10**4 < e.start < 10**7
    for index in (e.start, e.start + 1, 3 * e.start, 10**8):
        assert e(index).overlaps(term(index))
    assert e(10**8).rad() < 1e-12
    with pytest.raises(NotProved, match="there is one from start="):
        asymptotic_expansion(Recurrence(polynomials), values, start=10)
