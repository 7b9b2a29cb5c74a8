"""What a printed bound shows: true constants, radicals, and a remark for each rounding."""

import random

import pytest
from reference import N, n

from sage_precbounds import Recurrence, bound_sequence, majorant
from sage_precbounds._sage import AA, QQ, ZZ, QQbar, RealBallField
from sage_precbounds.formulas.converting import from_expression
from sage_precbounds.numbers.balls import algebraic_ball
from sage_precbounds.numbers.radicals import radical, tidy
from sage_precbounds.results.upper.envelopes import about_roundings, about_series_roundings
from sage_precbounds.upper.exact import true_lower_constant
from sage_precbounds.upper.shapes.envelope import Cover, Envelope
from sage_precbounds.upper.shapes.factors import Power, Stretched
from sage_precbounds.upper.shapes.models import Model, ModelSeries
from sage_precbounds.upper.shapes.proofs import SeriesProof

REALS = RealBallField(300)


def shape(bound):
    return repr(bound).split(" <= ")[1].split(" for all")[0]


def assert_valid(bound, count=60):
    for k in range(bound.start, bound.start + count):
        assert not algebraic_ball(bound.sequence[k], 300).abs() > bound(k)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("u(n) = n*u(n-1), u(0) = 1", "n!"),
        ("u(n) = (n+1)*u(n-1), u(0) = -1", "n! * (n + 1)"),
        ("u(n+1) = n*u(n), u(1) = 1", "n! * n^(-1)"),
        ("u(n) = u(n-1)/n, u(0) = 1/3", "1/3 * n!^(-1)"),
        ("u(n) = n*u(n-1), u(0) = 3*10^-50", "3*10^(-50) * n!"),
        ("u(n) = -3*u(n-1), u(0) = 123456", "123456 * 3^n"),
        ("u(n) = 3*u(n-1) - 2*u(n-2), u(0) = 1, u(1) = 2", "2^n"),
        ("u(n) = 4*u(n-1) - 4*u(n-2), u(0) = 0, u(1) = 2", "2^n * n"),
        ("u(n) = 3*u(n-1) - 3*u(n-2) + u(n-3), u(0) = 1, u(1) = 16, u(2) = 49", "9 * (n + 1/3)^2"),
        ("(2*n + 3)*u(n+1) = -(2*n + 1)*u(n), u(0) = 1", "0.5 * (n + 0.5)^(-1)"),
        ("(n+1)*(n+2)*u(n+2) = -u(n), u(0) = 0, u(1) = 1", "n!^(-1)"),
        ("u(n+2) = u(n+1) - u(n), u(0) = 1, u(1) = 3", "3"),
        ("u(n) = (1 + I)*u(n-1), u(0) = 3 + 4*I", "5 * sqrt(2)^n"),
        ("u(n+2) = 2*u(n), u(0) = 7, u(1) = 1", "7 * sqrt(2)^n"),
        ("u(n) = n*u(n-1) for n >= 3, u(0) = 5, u(1) = 0, u(2) = 2", "5 * n!"),
    ],
)
def test_true_constants(equation, expected):
    bound = bound_sequence(equation)
    assert shape(bound) == expected and bound.is_sharp
    assert_valid(bound)


def test_a_term_that_equals_its_bound_compares_as_equal():
    bound = bound_sequence("u(n) = n*u(n-1), u(0) = 1")
    assert bound(100) == ZZ(100).factorial() and bound.formula().subs(n=5) == 120
    assert shape(bound_sequence("u(n) = n*u(n-1), u(0) = 1", start=10**30)) == "n!"
    bound = bound_sequence("u(n) = 2*u(n-1) - u(n-2), u(0) = 0, u(1) = 1")
    assert [bound(0), bound.phi(0), bound(7)] == [0, 0, 7]


def test_the_true_constant_of_a_series():
    assert "<< exp(z)\n" in repr(majorant("y' = y, y(0) = 1"))


def test_terms_that_only_begin_like_their_shape():
    """The terms are 1 up to n = 12, and then rise."""
    bump, floor = N.prod(n - k for k in range(12)), n**14 + 10**6
    bound = bound_sequence(Recurrence([-floor - bump, floor]), [1])
    assert bound.sequence[:13] == [1] * 13 and bound.sequence[14] > 1
    assert_valid(bound, 300)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("u(n) = n*u(n-1), u(0) = 1", 1),
        ("u(n) = n*u(n-1), u(0) = 1 - 10^-100", QQ((999, 1000))),
        ("(n+1)*u(n) = -n*u(n-1), u(0) = 2/3", QQ((2, 3))),
        ("u(n+2) = 2*u(n), u(0) = 7, u(1) = 1", QQ((707, 1000))),
        ("u(n+2) = -u(n), u(0) = 0, u(1) = 1", None),
        ("u(n) = 3*u(n-1) - 2*u(n-2), u(0) = 2, u(1) = 3", None),
    ],
)
def test_true_lower_constants(equation, expected):
    bound = bound_sequence(equation)
    assert true_lower_constant(bound.sequence, bound._proof) == expected


def test_a_constant_just_above_a_short_one():
    bound = bound_sequence("u(n) = n*u(n-1), u(0) = 1 + 10^-100")
    assert bound._proof.envelope.constant >= 1 + QQ(10) ** -100


@pytest.mark.parametrize("seed", range(12))
def test_random_exact_shapes(seed):
    draw = random.Random(seed)
    kappa, power, shift = (
        draw.randint(-2, 2),
        draw.choice([-2, -1, 1, 3]),
        QQ((draw.randint(1, 9), 4)),
    )
    ratio, first = QQ((draw.choice([-7, 2, 3]), draw.randint(1, 5))), QQ((draw.randint(1, 99), 7))
    step = ratio * (n + 1) ** kappa * ((n + 1 + shift) / (n + shift)) ** power
    envelope = bound_sequence(Recurrence([-step, 1]), [first * shift**power])._proof.envelope
    assert (envelope.constant, envelope.factors[0].shift) == (first, shift)


@pytest.mark.parametrize(
    ("polynomial", "expected"),
    [
        (6**6 * n**7 - 7**7, "7*6^(-6/7)"),
        (4 * n**3 - 27, "3*2^(-2/3)"),
        (108 * n**5 - 3125, "5*108^(-1/5)"),
        (2 * n**2 - 1, "sqrt(2)/2"),
        (3 * n**2 - 4, "2*sqrt(3)/3"),
        (n**3 - 16, "2^(4/3)"),
        (2 * n**3 - 3, "(3/2)^(1/3)"),
        (n**4 - 12, "12^(1/4)"),
        (n**2 - 34 * n + 1, "17 + 12*sqrt(2)"),
        ((4 * n + 19) ** 2 - 8, "(2*sqrt(2) - 19)/4"),
        ((n - 1) ** 3 - 2, "1 + 2^(1/3)"),
    ],
    ids=str,
)
def test_radicals_as_a_person_writes_them(polynomial, expected):
    root = polynomial.roots(AA, multiplicities=False)[-1]
    assert str(from_expression(radical(root))) == expected
    assert REALS(radical(root)).overlaps(REALS(root))


@pytest.mark.parametrize("seed", range(30))
def test_tidying_keeps_the_value(seed):
    draw = random.Random(seed)

    def rational():
        return QQ.prod(QQ(p) ** draw.randint(-4, 4) for p in (2, 3, 10, 10007 * 10009, 10007))

    def value(constant, radicals):
        return constant * REALS.prod(REALS(base) ** REALS(power) for base, power in radicals)

    constant = draw.choice([1, -1]) * rational()
    radicals = [
        (rational(), QQ((draw.randint(-9, 9), draw.randint(2, 7)))) for _ in range(seed % 3 + 1)
    ]
    assert value(*tidy(constant, radicals)).overlaps(value(constant, radicals))


def remarks(bound):
    return [line for line in repr(bound).splitlines() if "rounded" in line]


def test_a_remark_for_each_rounding():
    plastic = QQbar((n**3 - n - 1).roots(AA)[0][0])
    factors = (Stretched(QQ((1, 2)), plastic), Power(QQ(1), -plastic))
    envelope = Envelope(0, QQ(1), QQ(0), plastic, factors)
    assert list(map(str, about_roundings(envelope, "k")))[:2] == [
        "1.324717958 is rounded up from the exact alpha, a root of x^3 - x - 1",
        "1.324717958 is rounded up from the exact coefficient of sqrt(k), a root of x^3 - x - 1",
    ]
    assert about_roundings(envelope, "k")[2]._latex_().startswith(r"-1.324717957 \text{ is round")
    tiny = bound_sequence("u(n+1) = (n+1-10^-13)/(n+1)*u(n), u(0) = 1")
    assert remarks(tiny) == ["0 is rounded up from the exact exponent of n, -10^(-13)"]
    (line,) = remarks(bound_sequence(Recurrence([3, 1, *[0] * 8, 1]), [1] * 10))
    assert line.startswith("1.151776647 is rounded up from the exact alpha")
    assert not remarks(bound_sequence("u(n) = u(n-1) + (n-1)*u(n-2)", [1, 1]))


def test_a_rational_modulus_of_a_root_of_high_degree_is_not_rounded():
    for scale in (1, 2):
        recurrence = Recurrence([scale ** (10 - k) for k in range(11)])
        bound = bound_sequence(recurrence, [scale**k for k in range(10)])
        assert bound.alpha == scale and not remarks(bound) and "1.0000" not in shape(bound)
    nearly = Recurrence([1 + QQ(10) ** -90, *[1] * 10])
    assert remarks(bound_sequence(nearly, [1] * 10, algorithm="cauchy"))


def test_a_remark_for_a_rounded_pole():
    def lines(strength):
        series = ModelSeries((), QQ(1), QQbar(2), Model(0, strength))
        cover = Cover((), Envelope(0, QQ(1), QQ(0), QQbar(2)))
        return list(map(str, about_series_roundings(SeriesProof("cauchy", cover, (), series), "n")))

    assert lines(QQ((3, 2))) == [] and "pole of order 10^6" in lines(QQ(10**6))[0]
    assert lines(QQ((6, 5))) == ["1.201 is rounded up from the exact order of the pole, 1.2"]


def test_irrational_values_under_a_rational_recurrence():
    assert shape(bound_sequence("u(n) = n*u(n-1), u(0) = sqrt(2)")) == "1.42 * n!"
    assert shape(bound_sequence("u(n) = 2*u(n-1), u(0) = I")) == "2^n"
    assert (majorant("y'' = -y", [1, QQbar.gen()])[9] * ZZ(9).factorial()).contains_exact(1)
