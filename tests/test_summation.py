"""Certified sums, against FLINT's functions and against terms added one by one."""

import random

import pytest
from reference import (
    REALS,
    coefficients,
    exact_terms,
    initial_values,
    load,
    n,
    number,
    random_recurrence,
)
from series_cases import (
    APERY,
    CATALAN,
    CHUDNOVSKY,
    CUBE,
    EXPONENTIAL,
    FACTORIAL,
    FIBONACCI,
    GEOMETRIC,
    HALF,
    SQUARES,
    STRETCHED,
    TEN,
    inner_radius,
    weighted_terms,
)

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    LimitExceeded,
    Recurrence,
    majorant,
    raised_limits,
    sum_series,
    truncation_order,
)
from sage_precbounds._sage import (
    QQ,
    SR,
    ComplexBall,
    ComplexBallField,
    QQbar,
    RealBall,
    RealBallField,
    vector,
)
from sage_precbounds.equations.splitting import transition

COMPLEXES = ComplexBallField(4000)
UNIT = QQbar.gen()
HARMONIC = Recurrence([-n, n + 1]), [1]
FLINT = {
    "1/(1-z)^2": lambda z: 1 / (1 - z) ** 2,
    "cos(z)/(1-z)": lambda z: z.cos() / (1 - z),
    "cos(z)/(1-z^2)": lambda z: z.cos() / (1 - z**2),
    "cos(z)/(1-z)^2": lambda z: z.cos() / (1 - z) ** 2,
    "(z+1)^2*cos(z)/(z^3+z+1)^2": lambda z: (z + 1) ** 2 * z.cos() / (z**3 + z + 1) ** 2,
    "arccot(z)/((z^2-1)*(z^2+5))": lambda z: (1 / z).arctan() / ((z**2 - 1) * (z**2 + 5)),
    "arctan(z)": lambda z: z.arctan(),
    "cos(z/(1-z))": lambda z: (z / (1 - z)).cos(),
    "sin(z/(1-z))": lambda z: (z / (1 - z)).sin(),
    "exp(z/(1-z)^2)": lambda z: (z / (1 - z) ** 2).exp(),
    "exp(z/(1-z^2))": lambda z: (z / (1 - z**2)).exp(),
    "erf((1+z)/(2*z^2-1))": lambda z: ((1 + z) / (2 * z**2 - 1)).erf(),
    "exp(1/(1-z))/(1-z)": lambda z: (1 / (1 - z)).exp() / (1 - z),
    "Bi(1/(1-z))": lambda z: (1 / (1 - z)).airy_bi(),
    "Ai(1/(1-z))": lambda z: (1 / (1 - z)).airy_ai(),
    "Ai(z)": lambda z: z.airy_ai(),
    "Bi(z)": lambda z: z.airy_bi(),
    "Si(z)": lambda z: z.Si(),
    "cos(z)": lambda z: z.cos(),
    "sin(z)": lambda z: z.sin(),
    "exp(z)": lambda z: z.exp(),
    "erf(z)^2": lambda z: z.erf() ** 2,
    "erf(z)": lambda z: z.erf(),
}
TABLE = [case for case in load("truncation_orders") if case["function"] in FLINT]


def check(result, truth, eps):
    """The result is as narrow as asked, and holds a far narrower enclosure of the truth."""
    assert result.rad() <= eps
    assert truth.rad() * 2**20 <= eps
    assert ComplexBallField(result.parent().precision())(result).overlaps(truth)


@pytest.mark.parametrize("case", TABLE, ids=lambda case: f"{case['function']}@{case['point']}")
def test_a_thousand_digits_agree_with_flint(case):
    point, eps = number(case["point"]), TEN**-1000
    result = sum_series(DifferentialEquation(coefficients(case)), initial_values(case), point, eps)
    check(result, FLINT[case["function"]](COMPLEXES(point)), eps)
    assert isinstance(result, ComplexBall if "I" in case["point"] else RealBall)


@pytest.mark.parametrize("seed", range(12))
def test_random_equations(seed):
    generator = random.Random(200 + seed)
    while True:
        polynomials, values = random_recurrence(generator, order=3, degree=2)
        if polynomials[-1].degree() == max(p.degree() for p in polynomials):
            break
    equation, j, eps = Recurrence(polynomials), seed % 3, TEN ** -generator.choice([0, 2, 30, 150])
    point = inner_radius(majorant(equation, values), generator)
    point *= generator.choice([1, -1, (3 + 4 * UNIT) / 5, -UNIT])
    truth = sum(weighted_terms(polynomials, values, 1500, point, j, 1000))
    check(sum_series(equation, values, point, eps, derivative=j), truth, eps)


@pytest.mark.parametrize("digits", [20, 1000])
@pytest.mark.parametrize(
    "point",
    [QQbar(2).sqrt(), 3 * QQbar.zeta(5), SR("pi"), SR("pi*I + 1/3"), 0.1, -2.5 + 0.1j, TEN**-400],
    ids=str,
)
def test_every_kind_of_point(point, digits):
    eps, ball = TEN**-digits, COMPLEXES(point if not isinstance(point, complex) else point.real)
    ball += COMPLEXES(0, point.imag) if isinstance(point, complex) else 0
    check(sum_series(*EXPONENTIAL, point, eps, derivative=2), ball.exp(), eps)
    rotated = Recurrence([-UNIT, n + 1])
    check(sum_series(rotated, [1], point, eps), (ball * COMPLEXES(0, 1)).exp(), eps)


def test_a_real_first_term_does_not_make_a_sum_real():
    result = sum_series(Recurrence([-UNIT, n + 1]), [1], QQ((1, 100)), TEN**-1)
    assert result.overlaps((COMPLEXES(0, 1) / 100).exp())


def test_the_chudnovsky_sum():
    reals, eps = RealBallField(70000), TEN**-20000
    result = sum_series(*CHUDNOVSKY, 1, eps)
    assert result.rad() <= eps and result.overlaps(reals(640320**3).sqrt() / (12 * reals.pi()))


def test_polynomials_offsets_and_the_centre():
    assert sum_series(*CUBE, 3, TEN**-50) == 64
    assert sum_series(*CUBE, 3, TEN**-50, derivative=2) == 24
    assert sum_series(*CUBE, 3, TEN**-50, derivative=4) == 0
    assert sum_series(*CATALAN, 0, TEN**-50, derivative=3) == 30
    assert sum_series(GEOMETRIC[0], [0], 7, TEN**-50) == 0
    check(sum_series(*GEOMETRIC, HALF, TEN**-50, offset=5), COMPLEXES(HALF**4), TEN**-50)
    derived = sum_series(*GEOMETRIC, HALF, TEN**-50, offset=2, derivative=3)
    check(derived, COMPLEXES(96), TEN**-50)


def test_a_ball_point_keeps_the_cancellation():
    point = REALS(-100).add_error(TEN**-12)
    result = sum_series(*EXPONENTIAL, point, TEN**-54)
    assert result.rad() <= TEN**-54
    assert all(result.overlaps(REALS(-100 + sign * TEN**-12).exp()) for sign in (-1, 1))


def test_wide_inputs_are_enclosed_whole():
    wide = REALS(1).add_error(TEN**-3)
    scaled = sum_series(EXPONENTIAL[0], [wide], 1, QQ((3, 1000)))
    moved = sum_series(*EXPONENTIAL, wide, QQ((4, 1000)))
    for end in (1 - TEN**-3, 1 + TEN**-3):
        assert scaled.overlaps(end * REALS(1).exp()) and moved.overlaps(REALS(end).exp())
    box = sum_series(*EXPONENTIAL, COMPLEXES(wide, wide), TEN**-1)
    assert box.overlaps((COMPLEXES(1, 1) * (1 + TEN**-3)).exp())
    with pytest.raises(InputError, match="for the initial values are too wide"):
        sum_series(EXPONENTIAL[0], [wide], 1, QQ((2, 1000)))
    with pytest.raises(InputError, match="for the point are too wide"):
        sum_series(*EXPONENTIAL, wide, QQ((2, 1000)))


def test_a_ball_wider_than_its_distance_to_the_circle():
    result = sum_series(*GEOMETRIC, REALS(QQ((9, 10))).add_error(QQ((3, 50))), 40)
    assert result.overlaps(REALS(25)) and result.overlaps(REALS(25) / 4)


def test_a_slowest_solution():
    # The remainders b(n) - zeta(3) a(n) of Apery, scaled to start at 1.
    a, b = (exact_terms(APERY.coefficients, values, 150) for values in ([1, 5], [0, 6]))
    zeta = COMPLEXES(3).zeta()
    truth = sum((x - y / zeta) * 10**k for k, (x, y) in enumerate(zip(a, b, strict=True)))
    check(sum_series(APERY, [1], 10, TEN**-60, recessive=True), truth, TEN**-60)


def test_on_the_circle():
    eps = TEN**-4
    check(sum_series(*SQUARES, 1, eps), COMPLEXES(2).zeta(), eps)
    check(sum_series(*SQUARES, UNIT, eps), COMPLEXES(0, 1).polylog(2) / COMPLEXES(0, 1), eps)
    check(sum_series(*CATALAN, QQ((1, 4)), TEN**-2), COMPLEXES(2), TEN**-2)


@pytest.mark.parametrize(
    ("point", "digits"), [(QQ(1), 10), (QQ(1), 100), (QQ(-1), 40), (UNIT, 30), (QQbar.zeta(7), 10)]
)
def test_many_digits_on_the_circle(point, digits):
    eps, ball = TEN**-digits, ComplexBallField(500)(point)
    second, third = (ball.parent()(s).zeta() if point == 1 else ball.polylog(s) for s in (2, 3))
    check(sum_series(*SQUARES, point, eps), second / ball, eps)
    cubes = Recurrence([-(n**3), (n + 1) ** 3])
    check(sum_series(cubes, [1], point, eps, offset=1, derivative=1), second / ball, eps)
    # The terms (1 + 2*(-1)^n)/n^3, by a recurrence of order 2.
    mixed = Recurrence([-(n**3), 0, (n + 2) ** 3]), [-1, QQ((3, 8))]
    opposite = ball.parent()(3).zeta() if point == -1 else (-ball).polylog(3)
    check(sum_series(*mixed, point, eps, offset=1), third + 2 * opposite, eps)


@pytest.mark.parametrize("case", load("sums"), ids=lambda case: case["name"])
def test_reference_sums(case):
    value, reals = sum_series(case["equation"], None, case["z"], digits=82), COMPLEXES.base_ring()
    truth = COMPLEXES(reals(case["real"]), reals(case["imaginary"]))
    assert value.accuracy() >= 272 and abs(COMPLEXES(value) - truth) < abs(truth) * TEN**-80


@pytest.mark.parametrize(("power", "digits"), [(3, 1000), (11, 40)])
def test_values_of_zeta(power, digits):
    value = sum_series(Recurrence([-(n**power), (n + 1) ** power]), [1], 1, offset=1, digits=digits)
    check(value, COMPLEXES(power).zeta(), TEN**-digits)


@pytest.mark.parametrize("point", [QQ(-1), UNIT, QQ((999, 1000)), SR("exp(I*pi/3)")], ids=str)
def test_a_large_parameter(point):
    # The terms are 1/(n + 3000), whose series is that of a logarithm without its first terms.
    ball, eps = COMPLEXES(point), TEN**-30
    head = COMPLEXES["z"]([0, *(~QQ(k) for k in range(1, 3000))])(ball)
    value = sum_series(Recurrence([-n - 3000, n + 3001]), [QQ((1, 3000))], point, eps)
    check(value, (-(1 - ball).log() - head) / ball**3000, eps)


@pytest.mark.parametrize("point", [QQ(-1), SR("exp(I)"), SR("exp(I/10^9)"), 1 - TEN**-50], ids=str)
def test_conditional_convergence(point):
    check(sum_series(*HARMONIC, point, TEN**-60, offset=1), -(1 - COMPLEXES(point)).log(), TEN**-60)


def test_conditional_convergence_at_a_singular_point_of_the_equation():
    # The terms are (-1)^(n + 1)/n, by a recurrence that 1/n satisfies too.
    value = sum_series(Recurrence([-n, 0, n + 2]), [1, -HALF], 1, TEN**-40, offset=1)
    check(value, COMPLEXES(2).log(), TEN**-40)


def test_a_sum_at_an_irregular_singular_point():
    # The series is 1 + exp(-z/(1 - z)), whose terms oscillate and decay like n^(-3/4).
    value = sum_series("(1 - z)^2*y' = 1 - y, y(0) = 2", None, 1, TEN**-10)
    check(value, COMPLEXES(1), TEN**-10)


@pytest.mark.parametrize(
    ("series", "point", "reason"),
    [
        (HARMONIC, 1, "at 1, on the circle"),
        (HARMONIC, -2, "outside the disk"),
        (GEOMETRIC, -1, "do not tend to 0"),
        (STRETCHED, -1, "do not tend to 0"),
        # The terms tend to 0 like n^(I - 1), and the partial sums circle for ever.
        ((Recurrence([-n - UNIT, n + 1]), [1]), 1, "at 1, on the circle"),
    ],
)
def test_a_divergent_series_says_so(series, point, reason):
    with pytest.raises(InputError, match=f"the series diverges[: ].*{reason}.*; evaluate gives"):
        sum_series(*series, point, offset=int(series is HARMONIC))


def test_a_divergent_derivative_is_named():
    with pytest.raises(InputError, match=r"^derivative 1 of the series diverges"):
        sum_series(*SQUARES, 1, derivative=1)


def test_every_series_converges_at_zero():
    assert sum_series(*FACTORIAL, 0) == 1 and sum_series(*FACTORIAL, 0, derivative=3) == 36
    assert [truncation_order(*FACTORIAL, 0, HALF, minimal=m) for m in (False, True)] == [1, 1]


def test_a_budget_is_not_called_a_divergence():
    with raised_limits(terms=100), pytest.raises(LimitExceeded, match="limit terms") as error:
        sum_series(*SQUARES, 1, digits=200)
    assert "summable" not in str(error.value) and "diverge" not in str(error.value)


def test_a_multiple_root():
    # The terms H(n)/(n + 1)^4 add up to 2*zeta(5) - zeta(2)*zeta(3).
    equation = Recurrence([(n + 1) ** 5, -(2 * n + 3) * (n + 2) ** 4, (n + 2) * (n + 3) ** 4])
    truth = 2 * COMPLEXES(5).zeta() - COMPLEXES(2).zeta() * COMPLEXES(3).zeta()
    check(sum_series(equation, [0, QQ((1, 16))], 1, TEN**-11), truth, TEN**-11)


@pytest.mark.parametrize(
    "point", [QQbar.zeta(257), sum(QQbar(p).sqrt() for p in (2, 3, 5, 7, 11, 13, 17))]
)
def test_an_algebraic_point_of_high_degree(point):
    check(sum_series(*EXPONENTIAL, point, TEN**-900), COMPLEXES(point).exp(), TEN**-900)


def test_a_symbolic_point_that_cancels():
    point = SR("exp(1000)*(log(6) - log(2) - log(3)) + 1")
    check(sum_series(*EXPONENTIAL, point, TEN**-20), COMPLEXES(1).exp(), TEN**-20)


def test_an_eps_past_the_range_of_floats():
    assert sum_series(*EXPONENTIAL, 1, REALS(2) ** 10**400).overlaps(REALS(1).exp())


def test_too_many_terms_are_refused():
    with pytest.raises(LimitExceeded, match="limit terms"):
        sum_series(*STRETCHED, 1 - TEN**-30, TEN**-10)
    with pytest.raises(LimitExceeded, match="limit terms"):
        sum_series(*EXPONENTIAL, TEN**9, TEN**-10)
    with raised_limits(terms=2000), pytest.raises(LimitExceeded):
        sum_series(*GEOMETRIC, HALF, TEN**-1000)


def test_points_where_there_is_no_sum():
    with pytest.raises(InputError, match=r"outside .* radius 1/2\*sqrt\(5\) - 1/2"):
        sum_series(*FIBONACCI, 1, HALF)
    with pytest.raises(InputError, match="divergent"):
        sum_series(*FACTORIAL, TEN**-3, HALF)


@pytest.mark.parametrize("stop", [1, 17, 1200])
def test_transition_matches_unrolling(stop):
    polynomials = [n + 3, -2 * n**2 + 1, 0, 3 * n**2 + 2]
    terms = exact_terms(polynomials, [QQ(1), QQ(-2), QQ(5)], stop + 3)
    product, scale = transition(Recurrence(polynomials), 0, stop)
    assert product * vector(terms[:3]) == scale * vector(terms[stop:])
