"""Values along paths, against reference values and FLINT's functions."""

import pytest
from reference import REALS, coefficients, initial_values, load, n, z
from series_cases import APERY, CATALAN, CUBE, EXPONENTIAL, GEOMETRIC, SQUARES, TEN
from trial_continuation import COMPLEXES, UNIT, gauss, trial

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    LimitExceeded,
    NotProved,
    Recurrence,
    evaluate,
    raised_limits,
)
from sage_precbounds._sage import QQ, SR, ComplexBall, ComplexBallField, QQbar, RealBall
from sage_precbounds.continuation import kernels, step

ARCTAN = DifferentialEquation([0, 2 * z, z**2 + 1]), [0, 1]
EPS = TEN**-40


def check(value, truth, eps=EPS):
    assert value.rad() <= eps and COMPLEXES(value).overlaps(COMPLEXES(truth))


@pytest.mark.parametrize("case", load("continuation"), ids=lambda case: case["name"])
def test_reference_values(case):
    equation = DifferentialEquation(coefficients(case))
    value = evaluate(equation, initial_values(case), case["path"], digits=82)
    reals = COMPLEXES.base_ring()
    truth = COMPLEXES(reals(case["real"]), reals(case["imaginary"]))
    assert abs(COMPLEXES(value) - truth) < abs(truth) * TEN**-80


@pytest.mark.parametrize("seed", range(12))
def test_seeded_trials(seed):
    assert trial(seed)


@pytest.mark.parametrize("seed", range(12, 18))
def test_seeded_trials_by_binary_splitting(seed, monkeypatch):
    monkeypatch.setattr(step, "_SPLITTING_BITS", 0)
    monkeypatch.setattr(kernels, "_STAGED_BITS", 0)
    assert trial(seed)


@pytest.mark.parametrize("point", [QQ(3), SR.pi(), QQbar(2).sqrt() + UNIT, 2.7], ids=str)
def test_many_digits_at_every_kind_of_point(point):
    value = evaluate(*ARCTAN, point, digits=3000)
    truth = ComplexBallField(11000)(point).arctan()
    assert value.accuracy() > 9965 and truth.overlaps(truth.parent()(value))


@pytest.mark.parametrize("factor", [QQbar(2).sqrt(), QQbar(2) ** QQ((1, 3)) * UNIT], ids=str)
def test_many_digits_over_a_number_field(factor):
    value = evaluate(DifferentialEquation([-factor, 1]), [1], 1 + UNIT / 2, digits=5000)
    ring = ComplexBallField(17000)
    assert value.accuracy() > 16609 and ring(value).overlaps(ring(factor * (1 + UNIT / 2)).exp())


@pytest.mark.parametrize("point", [QQ(1), SR.pi(), QQbar(2).sqrt(), UNIT + 2], ids=str)
def test_values_at_any_ordinary_point(point):
    ball = COMPLEXES(point)
    value = evaluate("y'' = -y", [0, 1], [point, 5], EPS)
    check(value, (5 - ball).sin())
    assert isinstance(value, RealBall if ball.imag().is_zero() else ComplexBall)
    check(evaluate("y'' = -y", [0, 1], [point], EPS, derivative=3), -1)


@pytest.mark.parametrize("end", [2, 3, 4, 8, 9, 16, 1000])
def test_high_derivatives_far_from_a_singular_point(end):
    check(evaluate("x*y' = 1", [0], [1, end], EPS, derivative=4), -6 / QQ(end) ** 4)


def test_text_gives_values_at_its_own_point():
    text = "x*y'' + y' = 0, y(1) = 0, y'(1) = 1"
    check(evaluate(text, None, 7, EPS), COMPLEXES(7).log())
    for path in ([1, UNIT, -1], [UNIT, -1]):
        check(evaluate(text, None, path, EPS), COMPLEXES(-1).log())
    check(evaluate("y' = y, y(pi) = 1", None, [SR.pi(), 0], EPS), (-COMPLEXES.pi()).exp())
    with pytest.raises(InputError, match=r"y'\(1\) is missing"):
        evaluate("y'' = y, y(1) = 0", None, 2)
    with pytest.raises(InputError, match=r"y'\(1\) = 2 contradicts"):
        evaluate("y' = y, y(1) = 1, y'(1) = 2", None, 2)


def test_right_sides():
    e = COMPLEXES(1).exp()
    check(evaluate("y' = y + x, y(0) = 0", None, 3, EPS), e**3 - 4)
    check(evaluate("y' = y + x, y(1) = 0", None, -2, EPS), 2 / e**3 + 1)
    check(evaluate("y' = y + (x - 1)^2, y(1) = 0", None, 3, EPS, derivative=1), 2 * e**2 - 6)
    check(evaluate("y' = 1/(1 + x^2), y(0) = 0", None, 9, EPS), COMPLEXES(9).arctan())
    # (exp(x - 1) - 1)/(x - 1), from its singular point.
    check(evaluate("(x - 1)*y' + (2 - x)*y = 1", [], [1, 4], EPS), (e**3 - 1) / 3)


def test_right_sides_with_transcendental_constants():
    pi, e = COMPLEXES.pi(), COMPLEXES(1).exp()
    check(evaluate("y' = pi, y(1) = 0", None, 2, EPS), pi)
    check(evaluate("x*y' = pi, y(1) = 0", None, 2, EPS), pi * COMPLEXES(2).log())
    check(evaluate("y' = y + pi*x + 1, y(1) = 0", None, 2, EPS), (2 * pi + 1) * e - 3 * pi - 1)
    check(evaluate("(x - 1)*y' + y = pi*x + 1", [], [1, 2], EPS), 3 * pi / 2 + 1)
    for text, values in [
        ("(x-1)*y' + y = pi", [5]),
        ("y' = pi", [0, 5]),
        ("y' = y + pi*x", [0, 5]),
    ]:
        with pytest.raises(InputError, match="contradict"):
            evaluate(text, values, [1, 2])
    with pytest.raises(InputError, match="needs rational coefficients"):
        evaluate("(x^2 - 2)*y' + y = pi*x", [], [QQbar(2).sqrt(), 2])


def test_a_root_of_the_right_side_is_not_a_singular_point():
    root = REALS(2).sqrt()
    check(evaluate("y' = x^2 - 2, y(1) = 0", None, root, TEN**-9), (5 - 4 * root) / 3, TEN**-9)


@pytest.mark.parametrize("option", [{"valid_from": 0}, {"offset": 1}, {"recessive": True}], ids=str)
def test_an_option_never_moves_the_values_to_zero(option):
    with pytest.raises(InputError, match="start the path at 0"):
        evaluate("y' = y", [1], [1, 2], **option)


@pytest.mark.parametrize("path", [[1 + TEN**-30, 1], [SR.pi(), QQ((201, 64))]], ids=str)
def test_a_derivative_at_the_point_that_stands_for_the_start(path):
    check(evaluate("y' = y", [1], path, EPS, derivative=2), COMPLEXES(path[1] - path[0]).exp())


@pytest.mark.parametrize("side", [1, -1])
def test_the_steps_next_to_a_regular_singular_point_are_few(side):
    parameters, near = [QQ((1, 3)), QQ((1, 2)), QQ((7, 5))], TEN**-200
    equation = gauss(*parameters)
    with raised_limits(path_steps=40):
        for end in (1 - near, 1 + near * (3 + side * UNIT), 2 + side * near * UNIT):
            truth = COMPLEXES(end).hypergeometric(parameters[:2], parameters[2:])
            check(evaluate(equation, [1], end, EPS), truth)
        # From next to the point, once around it, and away.
        loop = [near * x for x in (1, side * UNIT, -1, -side * UNIT)]
        truth = COMPLEXES(5 / near).log() + COMPLEXES(0, 2 * side) * COMPLEXES.pi()
        check(evaluate("x*y' = 1", [0], [*loop, 5], EPS), truth)


def test_a_series_at_another_singular_point():
    # Legendre's function of degree 1/2, which is analytic at 1.
    equation = DifferentialEquation([QQ((3, 4)), -2 * z, 1 - z**2])
    truth = COMPLEXES(-2).hypergeometric([QQ((-1, 2)), QQ((3, 2))], [1])
    check(evaluate(equation, [1], [1, 5], EPS), truth)
    shifted = DifferentialEquation([2 * z, z**2 + 1]), DifferentialEquation([-2 * z, z**2 + 1])
    check(evaluate(shifted[1], [0, 2 * UNIT], [UNIT, 3], EPS), 10)
    with pytest.raises(InputError, match="contradicts"):
        evaluate(shifted[0], [1], [UNIT, 3])


def test_a_recurrence_stands_for_its_series():
    check(evaluate(*CATALAN, -2, EPS), QQ((1, 2)))
    check(evaluate(*CATALAN, [0, UNIT, 1], EPS), (1 + COMPLEXES(-3).sqrt()) / 2)
    check(evaluate(*GEOMETRIC, [0, UNIT, 3], EPS, offset=5), QQ((-243, 2)))
    late = "u(n) = u(n-1) for n >= 4, u(0) = 7, u(1) = 0, u(2) = 5, u(3) = 1"
    check(evaluate(late, None, -3, EPS, derivative=1), -30 + QQ((81, 16)))
    assert evaluate(*CUBE, [0, UNIT, 5]) == 216
    # The way back through 0 stays on the first sheet.
    check(evaluate(*SQUARES, [0, QQ((1, 2)), QQ((-1, 2)), -4], EPS), COMPLEXES(-4).polylog(2) / -4)


def test_a_slowest_solution_passes_the_singular_point_of_the_others():
    inside = evaluate(APERY, [1], [0, 30], EPS, recessive=True)
    check(evaluate(APERY, [1], [0, 10, 20 + UNIT, 30], EPS, recessive=True), inside)


def test_apparent_singularities_are_crossed():
    # The solutions are exp(z) and z + 1; the equation is singular at 0.
    equation = DifferentialEquation([1, -z - 1, z])
    for path in ([-1, 2], [-1, 0, 2]):
        value = evaluate(equation, [1, 1], path, EPS)
        check(value, COMPLEXES(3).exp())
        assert isinstance(value, RealBall)
    check(evaluate(equation, [1, 1], [-1, 0], EPS, derivative=4), COMPLEXES(1).exp())


def test_a_true_singularity_bars_a_segment_and_both_ways_around_it_work():
    with pytest.raises(InputError, match="passes through the singular point I;") as error:
        evaluate(*ARCTAN, 2 * UNIT)
    offered = [text.split("]")[0].split(", ") for text in str(error.value).split("[")[1:]]
    left, right = (evaluate(*ARCTAN, path, EPS) for path in offered)
    check(right - left, COMPLEXES.pi(), 2 * EPS)
    with pytest.raises(InputError, match=r"singular point 1 \+ I;"):
        evaluate("((z-1)^2 + 1)*y' = y", [1], 3 + 3 * UNIT)


def test_a_logarithm_is_not_an_apparent_singularity():
    # The exponents at 0 are 0 and 1, and one solution has a logarithm.
    with pytest.raises(InputError, match="passes through the singular point 0"):
        evaluate("z*y'' = y", [1, 0], [-1, 1])


def test_a_turn_at_a_singular_point_leaves_the_reals():
    check(evaluate("2*z*y' = y", [1], [1, 0, -4], EPS), 2 * UNIT)


def test_a_large_parameter_does_not_change_the_path():
    # The solution is a power of 1 - z, and the path goes once around 1.
    power = QQ((1801, 3))
    value = evaluate(DifferentialEquation([power, 1 - z]), [1], [0, 1 - UNIT, 2, 1 + UNIT, -1], 1)
    check(value, COMPLEXES(2) ** power * COMPLEXES(2 * power).exppii(), 1)


def test_a_segment_may_pass_very_close():
    near = TEN**-25
    for side in (1, -1):
        value = evaluate("x*y' = 1", [0], [1, -1 + side * near * UNIT], TEN**-30)
        check(value, COMPLEXES(-1, side * near).log(), TEN**-30)


def test_irregular_vertices_are_refused_by_name():
    with pytest.raises(InputError, match="vertex 1 is an irregular singular point"):
        evaluate("(1 - z)^2*y' = y", [1], 1)
    with pytest.raises(InputError, match="vertex 0 is an irregular singular point"):
        evaluate(Recurrence([-n - 1, 1]), [1], -1)
    with pytest.raises(InputError, match="vertex 1 is an irregular singular point"):
        evaluate("(x - 1)^2*y' + y = x - 1", [0], [1, 2])


def test_limits_at_a_singular_point():
    a, b, c = QQ((1, 3)), QQ((1, 4)), QQ((5, 2))
    gamma = [COMPLEXES(x).gamma() for x in (c + 1, c - a - b - 1, c - a, c - b)]
    truth = gamma[0] * gamma[1] / gamma[2] / gamma[3] * a * b / c
    check(evaluate(gauss(a, b, c), [1], 1, EPS, derivative=1), truth)
    with pytest.raises(InputError, match="derivative 2 of the solution has no finite limit"):
        evaluate(gauss(a, b, c), [1], 1, derivative=2)
    with pytest.raises(InputError, match="no finite limit at the singular point I"):
        evaluate(*ARCTAN, UNIT)
    # The first member of the basis at 1 starts with 1, and has a logarithm further on.
    with pytest.raises(InputError, match="no finite limit"):
        evaluate(gauss(a, b, a + b + 1), [1], 1, derivative=1)


def test_a_limit_that_needs_a_cancellation():
    # The solution is 1 + z^2; the other one has a logarithm at 0.
    arguments = DifferentialEquation([-4 * z, 1 + z**2, z + z**3]), [2, 2], [1, 0], EPS
    with pytest.raises(NotProved, match="assume_cancellation=True"):
        evaluate(*arguments)
    with pytest.warns(UserWarning, match="assumed, not proved"):
        check(evaluate(*arguments, assume_cancellation=True), 1)


def test_balls_are_enclosed_whole_or_blamed():
    wide = REALS(3).add_error(TEN**-6)
    value = evaluate(*ARCTAN, wide, TEN**-7 * 11 / 10)
    start = evaluate("y' = y", [1], [wide, 4], TEN**-5)
    for end in (3 - TEN**-6, 3 + TEN**-6):
        assert value.overlaps(REALS(end).arctan()) and start.overlaps(REALS(4 - end).exp())
    narrow = REALS(1).add_error(TEN**-30)
    with pytest.raises(InputError, match="for the point are too wide"):
        evaluate(ARCTAN[0], [0, narrow], wide, TEN**-8)
    with pytest.raises(InputError, match="for the initial values are too wide for 9 digits"):
        evaluate(ARCTAN[0], [0, wide], narrow, digits=9)
    with pytest.raises(InputError, match="too wide: it touches the singular point 1"):
        evaluate(*SQUARES, [0, UNIT, narrow])
    # A vertex on the way may be wide at no cost.
    check(evaluate(*ARCTAN, [0, wide, 5], EPS), COMPLEXES(5).arctan())


def test_digits_are_relative():
    for x in (-2000, 2000):
        value = evaluate(*EXPONENTIAL, x, digits=20)
        assert value.accuracy() >= 66 and value.overlaps(REALS(x).exp())
    with raised_limits(expansion_digits=100):
        zero = evaluate("y'' = -y", [0, 1], SR.pi(), digits=20)
    assert zero.contains_zero() and zero.rad() < TEN**-100


def test_bad_arguments():
    with pytest.raises(InputError, match="not both"):
        evaluate(*ARCTAN, 1, EPS, digits=3)
    with pytest.raises(InputError, match="at least 1"):
        evaluate(*ARCTAN, 1, digits=0)
    with pytest.raises(InputError, match="at least one vertex"):
        evaluate(*ARCTAN, [])
    with raised_limits(path_steps=10), pytest.raises(LimitExceeded, match="path_steps"):
        evaluate("(1 + z^2)*y' = z^2*y", [1], 10**9)
