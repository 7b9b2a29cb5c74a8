"""The sharp method on seeded random recurrences, generic and structured."""

import random

import pytest
from checks import assert_formula_holds, assert_holds, overshoot, sampled
from generators import STRUCTURED
from reference import N, exact_terms, integer_terms, n, random_recurrence

from sage_precbounds import Recurrence, asymptotic_growth, bound_sequence
from sage_precbounds._sage import QQ, ComplexBallField, NumberField, QQbar, RealBallField, matrix


def check(polynomials, values, count=2000):
    b = bound_sequence(Recurrence(polynomials), values)
    terms = integer_terms(polynomials, values, count)
    assert_holds(b, terms, sampled(0, count))
    assert_formula_holds(b, terms, [0, 1, 2, 3, 130, count - 1])
    return b


def test_100_random_recurrences_are_sound_and_nearly_all_sharp():
    bounds = [check(*random_recurrence(random.Random(seed))) for seed in range(100)]
    assert sum(b.is_sharp and b.algorithm == "sharp" for b in bounds) >= 98


@pytest.mark.parametrize("generator", STRUCTURED)
def test_multiple_roots_and_logarithms(generator):
    cases = [generator(random.Random(seed)) for seed in range(25)]
    assert sum(check(*case).is_sharp for case in cases) >= 24


def test_the_generators_reach_every_kind_of_shape():
    shapes = [
        asymptotic_growth(Recurrence(generator(random.Random(seed))[0]))
        for generator in STRUCTURED
        for seed in range(25)
    ]
    assert {0, 1, 2} <= {shape.log_power for shape in shapes}
    assert {QQ((1, 2)), QQ((2, 3))} <= {e for shape in shapes for e, _ in shape.stretched}
    assert any(shape.exponent not in QQ for shape in shapes)


def test_a_late_start_is_nearly_attained():
    ratios = []
    for seed in range(300, 330):
        polynomials, values = random_recurrence(random.Random(seed), order=3, degree=2)
        b = bound_sequence(Recurrence(polynomials), values, start=1000)
        terms = integer_terms(polynomials, values, 2000)
        assert_holds(b, terms, sampled(1000, 2000))
        ratios.append(overshoot(b, terms) if b.is_sharp else 1)
    assert sorted(ratios)[-5] < 1.1


@pytest.mark.parametrize("seed", range(12))
def test_singular_indices(seed):
    generator = random.Random(seed)
    polynomials, values = random_recurrence(generator, order=3, degree=2)
    last, first = generator.randint(0, 200), generator.randint(0, 200)
    polynomials = [p * (n - last) for p in polynomials]
    polynomials[0] *= n - first
    given = {**dict(enumerate(values)), last + len(values): QQ(10) ** generator.randint(-9, 9)}
    b = bound_sequence(Recurrence(polynomials), given)
    assert_holds(b, exact_terms(polynomials, given, 900))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("square", [-1, 2])
def test_number_field_coefficients(seed, square):
    field = NumberField(N([-square, 0, 1]), "r", embedding=-QQbar(square).sqrt())
    generator = random.Random(seed)
    polynomials, values = random_recurrence(generator, order=3, degree=2, size=4)
    polynomials = [p.change_ring(field) for p in polynomials]
    polynomials[0] += field.gen() * n ** generator.randint(0, 2)
    values[0] += field.gen()
    b = bound_sequence(Recurrence(polynomials), values, algorithm="sharp")
    assert b.is_sharp
    assert_holds(b, [QQbar(term) for term in exact_terms(polynomials, values, 600)])


def test_a_double_root_over_a_number_field():
    root = QQbar(2).sqrt()
    growth = asymptotic_growth(Recurrence([2 * n + 1, -2 * root * (n + 1), n + 3]))
    assert (growth.alpha, growth.stretched, growth.exponent) == (root, [], -1)


@pytest.mark.parametrize("seed", range(9))
def test_ball_values_cover_every_corner_and_lose_little(seed):
    polynomials, values = STRUCTURED[seed % 3](random.Random(seed))
    balls = [RealBallField(53)(value).add_error(0.25) for value in values]
    b = bound_sequence(Recurrence(polynomials), balls, start=500)
    columns = [
        integer_terms(polynomials, [int(i == j) for j in range(len(values))], 1000)
        for i in range(len(values))
    ]
    worst = [
        abs(sum(v * term for v, term in zip(values, row, strict=True))) + sum(map(abs, row)) / 4
        for row in zip(*columns, strict=True)
    ]
    assert_holds(b, worst)
    assert b.algorithm == "sharp" and overshoot(b, worst, 500) < 3


@pytest.mark.parametrize(
    "characteristic",
    [(n**6 - 1) ** 2, (n**4 - 1) ** 3, (n - 1) * (n**2 - 1) * (n**5 - 1) * (n**10 - 1)],
)
def test_many_multiple_roots_on_the_circle(characteristic):
    values = [QQ(k * k % 7) for k in range(characteristic.degree())]
    b = check([N(c) for c in characteristic], values)
    assert b.algorithm == "sharp" and b.is_sharp


def test_a_root_just_inside_several_double_roots_is_not_overlooked():
    characteristic = ((n - 1) * (n**2 + n + 1) * (n**2 + n / 2 + 1)) ** 2
    characteristic *= n - 1 + QQ(10) ** -24
    values = [*range(10), 10 + QQ(10) ** -16]
    b = bound_sequence(Recurrence(characteristic.list()), values)
    companion = [[int(j == i + 1) for j in range(11)] for i in range(10)]
    step = matrix(ComplexBallField(4000), [*companion, (-characteristic).list()[:-1]])
    for index in (10**18, 10**30):
        assert abs(sum(a * v for a, v in zip((step**index)[0], values, strict=True))) < b(index)
