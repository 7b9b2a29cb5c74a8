"""Numbers of every kind."""

from decimal import Decimal
from fractions import Fraction

import pytest

from sage_precbounds._sage import (
    QQ,
    SR,
    ComplexBallField,
    Infinity,
    QQbar,
    RealBallField,
    RealField,
    RealIntervalField,
    exp,
    symbolic_constants,
    trigonometric,
)
from sage_precbounds.errors import InputError, InputTypeError, PrecBoundsError
from sage_precbounds.inputs.values import read_value, read_values

BALLS = RealBallField(200)
PI = SR(symbolic_constants.pi)
TENTH = QQ(Fraction(0.1).as_integer_ratio())


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("1e-1000", QQ(10) ** -1000),
        ("1E+3", 1000),
        ("10^-1000000", QQ(10) ** -(10**6)),
        ("-.5", QQ(-1) / 2),
        ("010.", 10),
        (" 1/3\n", QQ(1) / 3),
        ("0.1", QQ(1) / 10),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("4+4*I", 4 + 4 * QQbar.gen()),
        ("4+4i", 4 + 4 * QQbar.gen()),
        ("sqrt(2)", QQbar(2).sqrt()),
        ("sqrt(10^200 + 1)", QQbar(10**200 + 1).sqrt()),
        ("2cos(pi/5)", (1 + QQbar(5).sqrt()) / 2),
        ("5!/binomial(5, 2)", 12),
        (0.1, TENTH),
        (0.1j, TENTH * QQbar.gen()),
        (RealField(53)(0.1), TENTH),
        (SR(0.1), TENTH),
        (SR(0.1) * SR(2).sqrt(), TENTH * QQbar(2).sqrt()),
        (Decimal("0.1"), QQ(1) / 10),
        (Fraction(1, 3), QQ(1) / 3),
        (exp(SR(-1).sqrt() * PI / 7), QQbar.zeta(14)),
    ],
    ids=lambda item: type(item).__name__,
)
def test_exact_values(given, expected):
    value = read_value(given)
    assert value.is_exact and value.exact == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("pi/4", BALLS.pi() / 4),
        ("zeta(3)", BALLS(3).zeta()),
        ("1-exp(-1)", 1 - BALLS(-1).exp()),
        ("-2*e^(-1)/sqrt(pi)", -2 * BALLS(-1).exp() / BALLS.pi().sqrt()),
        ("1/(3^(2/3)*gamma(2/3))", ComplexBallField(200)(0).airy_ai()),
        ("airy_ai_prime(1)", ComplexBallField(200)(1).airy_ai_prime()),
        ("erf(-1)", BALLS(-1).erf()),
        ("ln(2)", BALLS(2).log()),
        (SR(0.1) * PI, TENTH * BALLS.pi()),
        (trigonometric.sin(PI + SR(0.1)), -BALLS(TENTH).sin()),
        (exp(PI), BALLS.pi().exp()),
        ((1 + SR(2).sqrt()) ** 10**9, (1 + BALLS(2).sqrt()) ** 10**9),
        (SR(2) ** (QQ(1) / 10**6), BALLS(2) ** (QQ(1) / 10**6)),
    ],
    ids=lambda item: type(item).__name__,
)
def test_constants_are_enclosed_to_any_precision(given, expected):
    value = read_value(given)
    assert value.is_refinable and not value.is_exact
    assert value.ball(400).overlaps(ComplexBallField(200)(expected))
    assert value.ball(400).accuracy() > 300


def test_balls_and_intervals_stay_sets():
    for given in (RealIntervalField(53)(1, 2), BALLS(1.5).add_error(0.5)):
        value = read_value(given)
        assert not value.is_refinable
        assert all(value.ball(100).contains_exact(QQ(end)) for end in (1, 2))
    product = read_value(SR(BALLS(1.5).add_error(0.5)) * PI)
    assert not product.is_refinable and product.ball(100).contains_exact(QQ(6))


def test_values_of_other_libraries():
    sympy, numpy = pytest.importorskip("sympy"), pytest.importorskip("numpy")
    assert read_value(sympy.Rational(1, 3)).exact == QQ(1) / 3
    assert read_value(sympy.Float(0.1)).exact == TENTH
    assert (
        read_value(sympy.Float(0.1) * sympy.pi)
        .ball(300)
        .overlaps(read_value(SR(0.1) * PI).ball(300))
    )
    assert read_value(sympy.sqrt(2) + sympy.I).exact == QQbar(2).sqrt() + QQbar.gen()
    assert read_value(pytest.importorskip("mpmath").mpf(0.1)).exact == TENTH
    assert read_value(numpy.float32(0.5)).exact == QQ(1) / 2
    assert [value.exact for value in read_values(numpy.array([3, 4]), 0).values()] == [3, 4]


@pytest.mark.parametrize(
    "given",
    [
        *["", "x", "1/0", "log(0)", "zeta(1)", "1/2pi", "foo(3)", "1,5", "inf", "1 = 1"],
        *["1/((1 + sqrt(2))^2 - 3 - 2sqrt(2))", "1½"],
        *[float("nan"), float("inf"), Decimal("NaN"), RealField(53)("inf"), BALLS("inf")],
        *[SR.var("x"), SR(1) == PI, None, [1], Decimal("1e999999999999")],
    ],
    ids=repr,
)
def test_refusals(given):
    with pytest.raises(PrecBoundsError):
        read_value(given)


def test_text_is_never_evaluated():
    with pytest.raises(InputError):
        read_value("__import__('math').pi")


def test_ini_is_a_list_or_a_dictionary():
    assert list(read_values((5, 6), 3)) == [3, 4]
    for given in (1, "12", {1, 2}, {0.5: 1}):
        with pytest.raises(InputTypeError):
            read_values(given, 0)


def test_infinity_is_not_a_value():
    for infinite in (Infinity, -Infinity, SR(Infinity)):
        with pytest.raises(InputError):
            read_value(infinite)
