"""Apparent singularities of differential equations."""

import random

import pytest
from checks import check_same
from reference import Z, coefficients, initial_values, load, n, z

from sage_precbounds._sage import QQ, SR, QQbar, RealBallField, binomial, factorial
from sage_precbounds.equations.differential import DifferentialEquation
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.formal.newton import extreme_growth
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.numbers.fields import common_field
from sage_precbounds.reduction.apparent import series_recurrence, without_apparent_singularities

(ERF,) = (case for case in load("truncation_orders") if case["function"].startswith("erf((1+z)"))


def problem_of(polynomials, ini=None, **options):
    return read_problem(DifferentialEquation(polynomials), ini, **options)


def removed(polynomials, ini, count=150, **options):
    problem = problem_of(polynomials, ini, **options)
    old = solve(problem)
    new = without_apparent_singularities(problem, old)
    if new is not None:
        check_same(old, new, count)
    return new


def growth(recurrence):
    extreme = extreme_growth(recurrence)
    return extreme.kappa, extreme.alpha


def of_derivative(polynomials):
    """The equation of y', which has apparent singularities at the roots of the first polynomial."""
    first, *others = (p + 0 * z for p in polynomials)
    return [
        first * (lower + p.derivative()) - first.derivative() * p
        for lower, p in zip([first, *others], [*others, 0 * z], strict=True)
    ]


def of_multiple(polynomials, factor, power=1):
    """The equation of factor^power * y."""
    order, result = len(polynomials) - 1, [0] * len(polynomials)
    # The i-th derivative of factor^(-power) is tops[i] / factor^(power + i).
    tops = [factor**0]
    for i in range(order):
        tops.append(tops[i].derivative() * factor - (power + i) * factor.derivative() * tops[i])
    for j, polynomial in enumerate(polynomials):
        for i in range(j + 1):
            result[j - i] += binomial(j, i) * polynomial * tops[i] * factor ** (order - i)
    return result


def random_equation(generator):
    """An equation whose one singularity, at 1, is a true one."""
    order = generator.randint(1, 3)
    lower = [Z([generator.randint(1, 9) for _ in range(3)]) for _ in range(order)]
    lower[-1] += QQ(1) / 3
    return [*lower, 1 - z]


def near_factor(generator):
    """A polynomial with a root in the open unit disk."""
    inner = [generator.randint(-4, 4) for _ in range(generator.randint(0, 2))]
    return Z([1, *inner, generator.choice([-7, -3, 2, 5])])


def test_erf_row():
    new = removed(coefficients(ERF), initial_values(ERF), 1000)
    assert growth(new.recurrence) == (0, QQbar(2).sqrt())
    assert series_recurrence(problem_of(coefficients(ERF))) == new.recurrence
    wide = RealBallField(53)(1).add_error(3)
    assert removed(coefficients(ERF), [wide, wide]).recurrence == new.recurrence


def test_other_rows_are_left_alone():
    for case in load("truncation_orders"):
        if case["function"] != ERF["function"]:
            assert removed(coefficients(case), initial_values(case)) is None


def test_a_recurrence_is_left_alone():
    problem = read_problem(Recurrence([2, -3, 1]), [1, 1])
    assert without_apparent_singularities(problem, solve(problem)) is None
    assert series_recurrence(problem) is problem.recurrence


@pytest.mark.parametrize("seed", range(30))
def test_planted(seed):
    generator = random.Random(seed)
    polynomials = random_equation(generator)
    if seed % 3 != 0:
        polynomials[0] = near_factor(generator) / 101
        polynomials = of_derivative(polynomials)
    if seed % 3 != 1:
        polynomials = of_multiple(polynomials, near_factor(generator), generator.randint(1, 4))
    ini = [SR.pi() ** k for k in range(len(polynomials) - 1)]
    assert growth(problem_of(polynomials).recurrence)[1] > 1
    new = removed(polynomials, ini, 60)
    assert growth(new.recurrence) == (0, 1)
    assert growth(series_recurrence(problem_of(polynomials))) == (0, 1)


@pytest.mark.parametrize("seed", range(15))
def test_integer_exponents_with_a_logarithm(seed):
    generator = random.Random(seed)
    factor, gap = 1 - generator.randint(2, 9) * z, generator.randint(0, 6)
    # The exponents at the root of the factor are 0 and gap + 1.
    polynomials = [Z(generator.randint(1, 10**6)), -gap * factor.derivative(), factor]
    assert removed(polynomials, [1, SR.pi()]) is None
    problem = problem_of(polynomials)
    assert series_recurrence(problem) is problem.recurrence


@pytest.mark.parametrize("gap", [1, 2, 40, 200])
def test_an_entire_function_with_a_large_exponent(gap):
    new = removed(of_multiple([-1, 1], 1 - z, gap), [1])
    assert growth(new.recurrence) == (-1, 1)
    expected = sum(QQ(-1) ** k * binomial(gap, k) / factorial(600 - k) for k in range(gap + 1))
    assert new[600] == expected


def test_a_large_exponent_at_irrational_points():
    new = removed(of_multiple([1, 0, 1], 1 + z + 3 * z**2, 20), [SR.pi(), 1])
    assert growth(new.recurrence) == (-1, 1)


def test_past_the_limits_nothing_changes():
    assert removed(of_multiple([-1, 1], 1 - z, 10**9), [1]) is None
    assert removed(of_multiple([-z, 0, 0, 1], 1 - z, 450), [1, 1, 1]) is None
    # The coefficients of (1 - z) exp(10^9 z) vanish at the index 10^9.
    assert removed(of_multiple([-(10**9), 1], 1 - z), [1]) is None


def test_several_in_a_row_and_one_beyond():
    factor = (1 - 5 * z) * (1 + 3 * z + 9 * z**2) * (7 - z)
    new = removed(of_multiple([1, 3 * (2 - z)], factor), [SR.pi()])
    assert growth(new.recurrence) == (0, QQ(1) / 2)
    assert removed(of_multiple([1, 3 * (2 - z)], 7 - z), [SR.pi()]) is None


def test_sharing_a_modulus_with_a_true_singularity():
    new = removed(of_multiple([1, 3 * (1 - z)], (1 + z) * (1 + z**2)), [SR.pi()])
    assert [root.number for root in extreme_growth(new.recurrence).roots] == [1]


def test_a_pole_is_not_apparent():
    assert removed(of_multiple([1, 0, 1], 1 - 2 * z, -3), [1, 0]) is None


@pytest.mark.parametrize("number", [QQbar.gen(), QQbar(2).sqrt(), QQbar(2) ** (QQ(1) / 3)])
def test_number_fields(number):
    _, (a,) = common_field([number])
    polynomials = of_derivative([1 + a * z + 5 * z**2, a + z, 1 - z / a])
    for ini in ([SR.pi(), 1], [QQbar(3).sqrt(), 1]):
        assert growth(removed(polynomials, ini, 30).recurrence) == (0, 1 / abs(number))
    assert growth(series_recurrence(problem_of(polynomials))) == (0, 1 / abs(number))


def test_conjugates_differ_over_a_number_field():
    _, (a,) = common_field([QQbar(2).sqrt()])
    # The apparent singularity is 1 - sqrt(2), and the true one is 1 + sqrt(2).
    new = removed(of_multiple([1, 3 * (1 + a - z)], 1 - a - z), [1], 30)
    assert growth(new.recurrence) == (0, QQbar(2).sqrt() - 1)


def test_a_polynomial_right_side():
    polynomials = of_multiple([-1, 1], 1 - 2 * z)
    terms = [QQ(1 - 2 * k) / factorial(k) for k in range(7)]
    # Changing the first terms of (1 - 2z) exp(z) leaves it entire.
    new = removed(polynomials, [9, 9, 9, *terms[3:]], valid_from=4)
    assert new.recurrence == Recurrence([-2 * n - 1, (n + 1) * (2 * n - 1)])
    assert removed(polynomials, terms[3:], offset=3, valid_from=4).recurrence == new.recurrence
    # Changing a later one gives a logarithm.
    assert removed(polynomials, [*terms[:4], 1], valid_from=4) is None
    assert growth(series_recurrence(problem_of(polynomials, valid_from=4))) == (0, 2)


def test_without_values():
    assert series_recurrence(problem_of([5, 1 - z])) is None
    # The origin is singular, and only one solution is a power series.
    bessel = of_multiple([z, 1, z], 1 - 3 * z)
    assert growth(series_recurrence(problem_of(bessel))) == (-1, 1)


@pytest.mark.parametrize(("name", "ini"), [("dop4", [1]), ("dop5", [1, 0]), ("dop6", [1, 0])])
def test_face_centred_cubic_lattices(name, ini):
    polynomials = list(getattr(pytest.importorskip("ore_algebra.examples.fcc"), name))
    new = removed(polynomials, ini, 300)
    assert (new is None) == (name == "dop4")
    assert growth((new or solve(problem_of(polynomials, ini))).recurrence) == (0, 1)
    assert growth(series_recurrence(problem_of(polynomials))) == (0, 1)
