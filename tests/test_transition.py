"""Transition and monodromy matrices, against closed forms and against ore_algebra."""

import random
import warnings

import pytest
from reference import Z, z
from series_cases import CATALAN, TEN
from trial_continuation import COMPLEXES, UNIT, fraction, gauss, is_near, random_equation

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    monodromy_matrices,
    transition_matrix,
)
from sage_precbounds._sage import QQ, SR, QQbar, RealBall, RealBallField, matrix

EPS = TEN**-30
TURN = 2 * COMPLEXES.pi() * COMPLEXES(0, 1)


def check(found, rows):
    assert all(entry.rad() <= EPS for entry in found.list())
    assert is_near(found, matrix(COMPLEXES, rows))


def test_real_data_give_a_real_matrix():
    found = transition_matrix("y'' = -y", [0, SR.pi() / 2], EPS)
    assert isinstance(found.base_ring(), RealBallField)
    check(found, [[0, 1], [-1, 0]])
    check(transition_matrix("z*y'' + y' = 0", [0], EPS), [[1, 0], [0, 1]])


@pytest.mark.parametrize("end", [QQ(2), QQ(-2), -2 + UNIT / 10**30, -2 - UNIT / 10**30, -SR.pi()])
def test_the_branch_at_a_singular_point_is_principal(end):
    ball = COMPLEXES(end)
    check(transition_matrix("z*y'' + y' = 0", [0, end], EPS), [[ball.log(), 1], [1 / ball, 0]])


def test_the_cut_of_an_algebraic_point():
    root = (z**2 + z + 1).roots(QQbar, multiplicities=False)[1]
    equation = DifferentialEquation([-2 * z - 1, 2 * (z**2 + z + 1)])
    end, gap = COMPLEXES(root - 1), COMPLEXES(root - root.conjugate())
    check(
        transition_matrix(equation, [root, root - 1], EPS),
        [[COMPLEXES(0, 1) * (1 - 1 / gap).sqrt()]],
    )
    assert end.imag() > 0


def test_algebraic_exponents_go_by_dominance():
    # The solutions are z^-sqrt(2), z^-I, z^I, 1 and z^sqrt(2).
    theta = z * (z**2 - 2) * (z**2 + 1)
    stirling = [sum(c * _stirling(k, i) for k, c in enumerate(theta)) * z**i for i in range(6)]
    found = transition_matrix(DifferentialEquation(stirling), [0, 3], EPS)
    root, unit = COMPLEXES(2).sqrt(), COMPLEXES(0, 1)
    check(found[:1], [[COMPLEXES(3) ** e for e in (-root, -unit, unit, 0, root)]])


def _stirling(k, i):
    return int(k == i) if not (k and i) else i * _stirling(k - 1, i) + _stirling(k - 1, i - 1)


def test_a_singular_point_of_high_degree():
    # The solution is a cube root of the polynomial.
    polynomial = z**7 - z - 1
    (root,) = [x for x in polynomial.roots(QQbar, multiplicities=False) if x.imag() == 0]
    equation = DifferentialEquation([-polynomial.derivative(), 3 * polynomial])
    truth = (polynomial(2) / polynomial.derivative()(COMPLEXES(root))) ** QQ((1, 3))
    check(transition_matrix(equation, [root, 2], EPS), [[truth]])


def test_an_equation_over_a_number_field():
    root = QQbar(2).sqrt()
    for factor in (root, UNIT, root + UNIT):
        equation = DifferentialEquation([-factor, z - factor])
        start, end = COMPLEXES(-factor), COMPLEXES(-3 - UNIT - factor)
        power = COMPLEXES(factor)
        check(transition_matrix(equation, [0, -3 - UNIT], EPS), [[(end / start) ** power]])
        check(transition_matrix(equation, [factor, -3 - UNIT], EPS), [[end**power]])


def test_monodromy_of_logarithms_and_roots():
    ((point, loop),) = monodromy_matrices("z*y'' + y' = 0", QQ((1, 2)), EPS)
    assert point == 0
    check(loop, [[1, TURN / 2], [0, 1]])
    check(monodromy_matrices("z*y'' + y' = 0", 0, EPS)[0][1], [[1, 0], [TURN, 1]])
    check(monodromy_matrices("3*z*y' = y", SR.pi(), EPS)[0][1], [[(TURN / 3).exp()]])
    assert monodromy_matrices("y' = y", 0) == []
    assert [point for point, _ in monodromy_matrices(CATALAN[0], -1)] == [QQ((1, 4)), 0]


def test_monodromy_at_an_irregular_point():
    # The solution is z^(1/3) exp(-1/z).
    ((_, loop),) = monodromy_matrices("3*z^2*y' = (z + 3)*y", 2, EPS)
    check(loop, [[(TURN / 3).exp()]])
    with pytest.raises(InputError, match="irregular"):
        monodromy_matrices("z^2*y' = y", 0)


@pytest.mark.parametrize("base", [0, 1, QQ((1, 2)), 3, -2, UNIT])
def test_the_product_of_the_loops_has_the_exponents_at_infinity(base):
    a, b = QQ((1, 3)), QQ((1, 5))
    (_, first), (_, second) = monodromy_matrices(gauss(a, b, QQ((1, 2))), base, EPS)
    assert COMPLEXES((second * first).trace()).overlaps((-TURN * a).exp() + (-TURN * b).exp())


@pytest.mark.parametrize(
    "height", [SR.pi() / 10**4, TEN**-30, RealBallField(99)(1) / 3000], ids=str
)
def test_loops_are_seen_from_the_base_itself(height):
    equation = DifferentialEquation([1, z**2 - QQ((1, 3)), z * (z - 1) * (z - 2)])
    base = height * (COMPLEXES(0, 1) if isinstance(height, RealBall) else SR("I")) + QQ((1, 2))
    loops = monodromy_matrices(equation, base, TEN**-5)
    assert [point for point, _ in loops] == [0, 1, 2]
    above = [base, 1 + UNIT, 2 - UNIT / 2, 3, 2 + UNIT / 2, 1 + UNIT, base]
    assert is_near(loops[2][1], transition_matrix(equation, above, TEN**-5).change_ring(COMPLEXES))


@pytest.mark.parametrize("power", [1, 2], ids=["past a regular point", "past an irregular one"])
def test_the_loops_from_a_singular_base_make_one_loop(power):
    equation = DifferentialEquation([z, z**2 + 1, 2 * z * (z - 1) ** power * (z + 1) * (z - 2)])
    product = matrix(COMPLEXES, 2, 2, 1)
    for _, loop in monodromy_matrices(equation, 0, EPS):
        product = loop * product
    path = [0, -2 - UNIT, 3 - UNIT, 3 + UNIT, -2 + UNIT, -2 - UNIT, 0]
    assert is_near(product, transition_matrix(equation, path, EPS).change_ring(COMPLEXES))


@pytest.fixture
def algebra():
    ore_algebra = pytest.importorskip("ore_algebra")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield ore_algebra.OreAlgebra(Z, "Dz")


def agree(operator, path, eps=TEN**-12):
    theirs = operator.numerical_transition_matrix(path, eps)
    assert is_near(operator.transition_matrix(path, eps), theirs.change_ring(COMPLEXES))
    assert all(entry.rad() < 1e-3 for entry in theirs.list())


@pytest.mark.parametrize("seed", range(4))
def test_random_equations_agree_with_ore_algebra(algebra, seed):
    generator = random.Random(seed)
    polynomials = random_equation(generator, 3, 1)
    # Regular at 0 and at 1, with exponents at 0 that are often algebraic.
    polynomials = [p * z**i for i, p in enumerate([*polynomials[:-1], z - 1])]
    agree(algebra(polynomials), [0, 1, fraction(generator, 1) + UNIT][:: generator.choice([1, -1])])


def test_the_examples_of_ore_algebra(algebra):
    from ore_algebra.examples import fcc, polya, ssw

    agree(fcc.dop4, [0, 1])
    agree(polya.dop[3], [0, QQ((1, 6))])
    agree(ssw.dop[1, 0, 0], [0, QQ((1, 4))])
