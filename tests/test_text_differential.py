"""Typed differential equations, whose initial values are derivatives."""

import random

import pytest
from reference import Z, z

from sage_precbounds._sage import QQ, factorial
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import InputError
from sage_precbounds.inputs.rational import is_rational_function, read_rational_function
from sage_precbounds.inputs.reading import read_problem

SINE = [0, 1, 0, QQ(-1) / 6, 0, QQ(1) / 120]


def series(text, count=6, **options):
    return solve(read_problem(text, **options))[:count]


@pytest.mark.parametrize(
    "text",
    [
        "y'' + y = 0, y(0) = 0, y'(0) = 1",
        "f''(t) = -f(t); f(0) = 0; f'(0) = 1; f'''(0) = -1",
        "y″ + y = 0, y(0) = 0, y′(0) = 1",
        "y^(4) = y, y(0) = y''(0) = 0, y'(0) = 1, y^(3)(0) = -1",
        "y^{(4)}(x) = y(x), y(0) = y^{(2)}(0) = 0, y^{\\prime}(0) = 1, y⁽³⁾(0) = -1",
        "diff(y(x), x, 2) + y(x) = 0, y(0) = 0, y'(0) = 1",
        "diff(y(x), x, x) + y(x) = 0, y(0) = 0, y'(0) = 1",
        "Derivative(y(s), (s, 2)) + y(s) = 0, y(0) = 0, y'(0) = 1",
        "{diff(diff(y(x), x), x) + y(x) = 0, y(0) = 0, D(y)(0) = 1, (D@@2)(y)(0) = 0}",
        "diff(y(x), x$2) = -y(x), y(0) = 0, D(y)(0) = 1",
        "D^2 y + y = 0, y(0) = 0, Dy(0) = 1",
        "d^2y/dx^2 + y = 0, y(0) = 0, y'(0) = 1",
        "d²w/dr² + w = 0, w(0) = 0, w'(0) = 1",
        r"\frac{d^2 y}{dx^2} + y = 0, \quad y(0) = 0, \; y'(0) = 1",
        "y''[x] + y[x] == 0, y[0] == 0, y'[0] == 1",
        "xy'' + xy = 0, y(0) = 0, y'(0) = 1",
        "x^2(1-x)y'' = x^2(x-1)y, y(0) = 0, y'(0) = 1",
        "u'' + u = 0, u(0) = 0, u'(0) = 1",
        "I'' + I = 0, I(0) = 0, I'(0) = 1",
    ],
)
def test_spellings(text):
    assert series(text) == SINE


def test_singular_points():
    sine_integral = series("z*y''' + 2*y'' + z*y' = 0, y(0)=0, y'(0)=1")
    assert sine_integral == [0, 1, 0, QQ(-1) / 18, 0, QQ(1) / 600]
    assert series("y'' + y'/x + y = 0, y(0) = 1", 5) == [1, 0, QQ(-1) / 4, 0, QQ(1) / 64]
    assert series("x^2 y' + y = x", 5) == [0, 1, -1, 2, -6]
    assert series("(1 - z - z^2) y(z) + 0*y' = z", 7) == [0, 1, 1, 2, 3, 5, 8]


def test_ini_holds_taylor_coefficients_and_text_holds_derivatives():
    assert series("y''' = 0", 3, ini=[0, 0, 1]) == [0, 0, 1]
    assert series("y''' = 0, y(0) = y'(0) = 0, y''(0) = 1", 3) == [0, 0, QQ(1) / 2]
    assert series("y''' = 0", 3, ini={"y(0)": 0, "y'(0)": 0, "y''(0)": 1}) == [0, 0, QQ(1) / 2]


@pytest.mark.parametrize("seed", range(25))
def test_random_rational_right_sides(seed):
    generator = random.Random(seed)

    def polynomial():
        return Z([generator.randint(1, 5), *(generator.randint(-4, 4) for _ in range(2))])

    left = [polynomial() * generator.choice([1, -2]) for _ in range(generator.randint(2, 4))]
    top, bottom = polynomial() * z ** generator.randint(0, 5), polynomial()
    values = [generator.randint(-3, 3) for _ in left[1:]]
    text = " + ".join(f"({p})*y" + "'" * j for j, p in enumerate(left)) + f" = ({top})/({bottom})"
    text += "".join(", y" + "'" * j + f"(0) = {value}" for j, value in enumerate(values))
    problem = read_problem(text)
    y = Z(solve(problem)[:40])
    assert [y[j] * factorial(j) for j in range(len(values))] == values
    residual = bottom * sum(p * y.derivative(j) for j, p in enumerate(left)) - top
    assert residual.valuation() >= 35
    homogeneous = problem.differential.coefficients
    assert sum(p * y.derivative(j) for j, p in enumerate(homogeneous)).valuation() >= 35


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y'' = y, y(0) = 1", r"^y'\(0\) is missing"),
        (
            "y' = y, y(0) = 1, y'''(0) = 2",
            r"y'''\(0\) = 2 contradicts the equation, which gives 1;",
        ),
        ("y' = y, y(1) = 1", "taken at 0"),
        ("y' = y^2, y(0) = 1", "not linear"),
        ("y' = k*y, y(0) = 1", "unknown parameter k"),
        ("y' = x*t*y", "unknown parameter t"),
        ("y' = y(1-x)", "argument of y is not x"),
        ("y' = exp(x), y(0) = 1", "not rational in x"),
        ("y' = 2^x*y", "not rational in x"),
        ("y' = w'", "two unknown functions"),
        ("y' = 1/x, y(0) = 0", "contradict"),
        ("x^2*y + x^3*y' = 1", "no power series"),
        ("y' = y for x > 0", "no range"),
        ("diff(x^2, x) = y'", "only an expression in the unknown"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        series(text)


def test_messages_speak_of_coefficients_beside_ini():
    with pytest.raises(InputError, match=r"^u\(1\) is missing.*Taylor"):
        series("y'' = y", ini=[1])
    assert read_problem("u' = u").names.sequence == "c"


def test_rational_functions():
    for item in ("1/(1 - z(1+z))", 1 / (1 - z - z**2)):
        assert is_rational_function(item)
        assert read_rational_function(item) == 1 / (1 - z - z**2)
    assert not is_rational_function("y' = y")
    with pytest.raises(InputError, match="not rational in z"):
        read_rational_function("exp(z)")
