"""Exact growth: ties between roots, and the printed form."""

import pytest
from reference import N, n

from sage_precbounds import DifferentialEquation, Recurrence, asymptotic_growth, raised_limits
from sage_precbounds._sage import AA, QQ, QQbar, RealBallField, latex
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.numbers.roots import extreme_roots, roots

TINY = QQ(10) ** -80


@pytest.mark.parametrize(
    ("polynomial", "multiplicities"),
    [
        (n**8 + 5 * n**6 + n + 1, [1, 1]),
        (n**12 - 2, [1] * 12),
        ((n**2 + n + 1) * (n**2 + 1) * (3 * n**2 - 2 * n + 3) ** 2, [1, 1, 1, 1, 2, 2]),
        ((n**2 - 2 * n + 5) * (n**2 - 5) ** 3, [1, 1, 3, 3]),
        ((n**2 - 2 * n + 5 + TINY) * (n**2 - 5) ** 3, [1, 1]),
        ((n**2 - 2 * n + 5 - TINY) * (n**2 - 5) ** 3, [3, 3]),
        ((n - 1) ** 2 - 2 * TINY**4, [1]),
        ((n**3 - n - 1)(-(n**2)) * (n**3 - n - 1)(n**2), [1, 1, 1, 1]),
    ],
)
def test_dominant_roots_with_ties_and_near_ties(polynomial, multiplicities):
    tied = extreme_roots(roots(RATIONALS, polynomial))
    assert sorted(root.multiplicity for root in tied) == multiplicities
    reals = RealBallField(2000)
    alpha = reals(asymptotic_growth(Recurrence(polynomial.list())).alpha.real())
    moduli = [reals(abs(root).real()) for root in polynomial.roots(QQbar, multiplicities=False)]
    assert sum(alpha.overlaps(modulus) for modulus in moduli) == len(multiplicities)
    assert not any(modulus > alpha for modulus in moduli)


def test_exponents_that_are_not_rational():
    growth = asymptotic_growth(Recurrence([(n + 1) ** 2, -2 * n**2 - 9 * n - 1, n**2 + 7 * n + 2]))
    assert growth.exponent == AA(2).sqrt() - 2
    assert repr(growth) == "n^(sqrt(2) - 2)"


def test_printed_forms():
    involutions = asymptotic_growth(Recurrence([-n - 1, -1, 1]))
    assert repr(involutions) == "n!^(1/2) * exp(sqrt(n)) * n^(-1/4)"
    assert "n!^{1/2}" in latex(involutions)
    assert repr(asymptotic_growth(Recurrence([n + 1, -2 * n - 3, n + 2]))) == "log(n)"
    assert repr(asymptotic_growth(Recurrence([-1, 1]))) == "1"


def test_sequences_that_end_in_zeros_have_alpha_zero():
    assert tuple(asymptotic_growth(Recurrence([n - 3, n + 1]), [1])) == (0, 0)
    assert tuple(asymptotic_growth(Recurrence([-1, -1, 1]), [0, 0])) == (0, 0)
    assert tuple(asymptotic_growth(Recurrence([0, n - 3]))) == (0, 0)
    assert tuple(asymptotic_growth(DifferentialEquation([0, 0, N.one()]))) == (0, 0)


def test_the_details_are_computed_only_when_asked_for():
    growth = asymptotic_growth(Recurrence([-n - 1, -1, 1]))
    assert tuple(growth) == (QQ((1, 2)), 1)
    assert "families" not in vars(growth._ranking)


def test_many_roots_of_one_modulus_with_large_coefficients():
    top, bottom = 10**40 + 1, 3 * 10**39 + 7
    alpha = asymptotic_growth(Recurrence((bottom * n**42 + top).list())).alpha
    assert alpha.minpoly() == (bottom * n**42 - top).monic().change_variable_name("x")


def test_details_that_are_out_of_budget_do_not_hide_kappa_and_alpha():
    growth = asymptotic_growth(Recurrence([-1] * 6 + [2 * n + 12]))
    with raised_limits(sharp_terms=1):
        assert repr(growth).endswith("^n * exp(o(n))")
    assert len(growth.stretched) == 5
