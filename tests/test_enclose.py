"""Infinite sums and products, continued fractions, hypergeometric values and limits."""

import json
import pickle
import random
from pathlib import Path

import pytest

from sage_precbounds import InputError, LimitExceeded, NotProved, enclose
from sage_precbounds._sage import QQ, ZZ, ComplexBallField, QQbar, RealBallField, latex

CASES = json.loads((Path(__file__).parent / "data" / "numbers.json").read_text("utf-8"))
C = ComplexBallField(400)
PI, ONE, UNIT = C.pi(), C(1), C(0, 1)


def agrees(ball, reference, digits):
    return C(ball).overlaps(C(reference)) and ball.accuracy() >= 3.32 * digits


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["text"][:40])
def test_the_reference_numbers(case):
    value = RealBallField(400)(case["value"])
    ball = enclose(case["text"], digits=45)
    assert agrees(ball, value.add_error(abs(value) / 10**49), 45)
    assert isinstance(ball.parent(), RealBallField)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Sum_{n>=1} 1/n^(3/2)", C(1.5).zeta()),
        ("Sum_{n>=2} (2*n+1)^(-20)", (1 - ONE / 2**20) * C(20).zeta() - 1 - ONE / 3**20),
        ("Sum_{n>=1} (-1)^n/n", -C(2).log()),
        ("Sum_{n>=2} (-1)^n/n^30", 1 - (1 - ONE / 2**29) * C(30).zeta()),
        ("Sum_{n>=1} 1/(n^2+10^12)", PI / (PI * 10**6).tanh() / (2 * 10**6) - ONE / (2 * 10**12)),
        ("Sum_{n>=10^9} 1/(n*(n+1))", ONE / 10**9),
        ("Sum_{n>=1} (-1)^(n+1)/(2*n-5)^3", PI**3 / 32 + 1 - ONE / 27),
        ("Sum_{n>=1} (pi/n^2 + 1/2^n)", PI**3 / 6 + 1),
        ("Sum_{n>=1} sin(n)/n", (PI - 1) / 2),
        ("Sum_{n>=0} cos(2*n+1)/n!", (UNIT + (2 * UNIT).exp()).exp().real()),
        ("Sum_{n>=0} -3*pi^(n+1)/n!", -3 * PI * PI.exp()),
        ("Sum_{n>=1} n/exp(pi*n)", PI.exp() / (PI.exp() - 1) ** 2),
        ("Sum_{n>=0} I^n/(n!*2^(n/2))", (UNIT / C(2).sqrt()).exp()),
        ("Sum_{n>=-2} 1/(n+2)!", ONE.exp()),
        ("Sum_{n>=0} (-150)^n/n!", C(-150).exp()),
        ("Sum[1/(n^2+1), {n, -Infinity, Infinity}]", PI / PI.tanh()),
        ("Sum[1/(n^2+1), {n, -Infinity, -1}]", (PI / PI.tanh() - 1) / 2),
        ("sqrt(6*Sum_{n>=1} 1/n^2)", PI),
        ("Product_{n>=1} (1 + 1/n^2)", PI.sinh() / PI),
        ("ContinuedFractionK[(2n-1)^2, 2, {n, 1, Infinity}]", 4 / PI - 1),
        ("ContinuedFractionK[1, n, {n, 3, Infinity}]", C(2).bessel_I(3) / C(2).bessel_I(2)),
        ("ContinuedFractionK[1, n, {n, 0, Infinity}]", C(2).bessel_I(0) / C(2).bessel_I(1)),
        ("hypergeom([1, 1], [2], 2)", -UNIT * PI / 2),
        ("hypergeom([1, 1, 1], [2, 2], -3)", -C(-3).polylog(2) / 3),
        ("hypergeom([pi], [], 1/2)", 2**PI),
        ("hypergeom([-2], [-4], pi)", 1 + PI / 2 + PI**2 / 12),
        ("Limit[(1+1/n)^n, n -> Infinity]", ONE.exp()),
    ],
)
def test_other_numbers(text, value):
    assert agrees(enclose(text, digits=60), value, 60)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("Sum_{n>=1} n/((n+2)*(n+4)*(n+8))", QQ((4, 35))),
        ("Sum_{n>=0} (n-1)/2^n", 0),
        ("Sum_{n>=1} 3*binomial(4, n)/2^n", QQ((195, 16))),
        ("Product_{n>=2} (n^3 - 1)/(n^3 + 1)", QQ((2, 3))),
        ("hypergeom([-2], [-4], 5/2)", QQ((133, 48))),
        ("hypergeom([-2], [-2], 1)", QQ((5, 2))),
        ("hypergeom([1, 1], [3], 1)", 2),
        ("1+1/(1+1/(1+1/(1+1/(1+...))))", (1 + QQbar(5).sqrt()) / 2),
        ("ContinuedFractionK[1, n, {n, 1, 3}]", QQ((7, 10))),
        ("Sum_{n>=0} (1/2^n + 1/(10^60*n!))", None),
    ],
)
def test_exact_values_are_proved(text, exact):
    found = enclose(text).exact
    assert found is None if exact is None else found == exact


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sum_{n>=1} 1/n", "diverges"),
        ("Sum_{n>=1} 1/sqrt(n)", "diverges"),
        ("Sum_{n>=1} 1/n^(1/2)", "diverges"),
        ("Sum_{n>=1} (-1)^n*n/(n+1)", "diverges"),
        ("Sum_{n>=1} (n-3)/(n^2*(n-3))", "undefined at n = 3"),
        ("Sum_{n>=0} (-1)^n", "diverges"),
        ("Sum_{n>=0} n!/10^n", "diverges"),
        ("Sum_{n>=0} pi^n/3^n", "diverges"),
        ("Sum_{n>=1} 1/(n-3)^2", "undefined at n = 3"),
        ("Sum_{n>=1} 1/(n*(n-300))", "undefined at n = 300"),
        ("Product_{n>=1} (1 + 1/n)", "diverges"),
        ("Product_{n>=1} (-1 - 1/n^2)", "diverges"),
        ("ContinuedFractionK[-1, 1, {n, 1, Infinity}]", "diverges"),
        ("ContinuedFractionK[1, 1/(n-9), {n, 1, Infinity}]", "undefined at n = 9"),
        ("Sum_{n>=0} 1/(2^n/n)", "undefined at n = 0"),
        ("hypergeom([1, 1], [-2], 1/2)", "pole"),
        ("hypergeom([-3], [-2], 1/2)", "pole"),
        ("hypergeom([1, 1], [2], 1)", "diverges"),
        ("hypergeom([pi, 1], [2], 1)", "diverges"),
        ("hypergeom([1, 1], [], 1/2)", "diverges"),
        ("Limit[(-1)^n, n -> Infinity]", "diverges"),
        ("Sum_{n>=1} log(n)/n^2", "no recurrence"),
        ("Sum_{n>=1} (-1)^n/sqrt(n)", "no recurrence"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        enclose(text)


def test_nothing_is_concluded_from_one_exponential():
    with pytest.raises(NotProved, match="cannot tell"):
        enclose("Sum_{n>=1} sin(2*pi*n)/n")


@pytest.mark.parametrize(
    "text",
    [
        "hypergeom([-10^9], [1], 1)",
        "Sum_{n>=0} (10^9)^n/n!",
        "Sum_{n>=1} 1/n^(2 + 10^30*I)",
        "ContinuedFractionK[1, n, {n, 1, 10^9}]",
    ],
)
def test_a_huge_number_meets_a_limit(text):
    with pytest.raises(LimitExceeded):
        enclose(text)


def test_the_ball_shows_its_reading_and_its_branch():
    ball = enclose("2 + 3/(4 + 5/(6 + 7/(8 + 9/(10 + ...))))")
    assert "2*k + 1" in repr(ball) and "dots" in latex(ball)
    assert repr(pickle.loads(pickle.dumps(ball))) == repr(ball)
    assert "from below" in repr(enclose("hypergeom([1, 1], [2], 2)"))
    assert "diverges to 0" in repr(enclose("Product_{n>=2} (1 - 1/n)"))


def test_expressions_of_sympy():
    sympy = pytest.importorskip("sympy")
    n = sympy.Symbol("n")
    assert agrees(enclose(sympy.Sum(1 / sympy.factorial(n), (n, 0, sympy.oo))), ONE.exp(), 15)
    assert agrees(enclose(sympy.hyper([1, 1], [2], -1)), C(2).log(), 15)


@pytest.mark.parametrize("seed", range(4))
def test_random_gauss_values_agree_three_ways(seed):
    generator = random.Random(seed)
    a, b, c = (QQ((generator.choice([1, 2, 4, 8]), q)) for q in (3, 5, 7))
    z = QQ((generator.choice([-9, -5, 4, 9]), 10))
    term = f"pochhammer({a}, n)*pochhammer({b}, n)/(pochhammer({c}, n)*n!)*({z})^n"
    expected = C(z).hypergeometric([a, b], [c])
    assert agrees(enclose(f"Sum_{{n>=0}} {term}", digits=30), expected, 30)
    far = ZZ(generator.choice([-20, -3]))
    padded = f"hypergeom([{a}, {b}, 5/2], [{c}, 5/2], {far})"
    assert agrees(enclose(padded, digits=30), C(far).hypergeometric([a, b], [c]), 30)


@pytest.mark.parametrize(
    "text",
    ["(1/((Sum_{n>=1} 1/n^2) - pi^2/6))^0", "hypergeom([1 - log(4)/log(2), 1], [-3], 1/2)"],
)
def test_a_doubtful_pole_is_neither_hidden_nor_claimed(text):
    with pytest.raises(NotProved, match="cannot"):
        enclose(text)
