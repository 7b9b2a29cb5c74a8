"""Spellings with a tempting wrong reading, and those of other systems."""

import pytest
from reference import z
from solving import first_terms

from sage_precbounds import Recurrence, bound_sequence
from sage_precbounds._sage import QQ, SR, QQbar, factorial
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import InputError, LimitExceeded
from sage_precbounds.inputs.rational import rational_problem
from sage_precbounds.inputs.reading import read_problem


def terms(equation, ini=None):
    return " ".join(map(str, first_terms(equation, ini)))


READINGS = {
    "0 1 1 2 3 5": [
        "a[0] = 0; a[1] = 1; a[n_] := a[n] = a[n - 1] + a[n - 2]",
        "{u(n+2)-u(n+1)-u(n), u(0)=0, u(1)=1}",
        r"F_n = \begin{cases} 0 & n = 0 \\ 1 & n = 1 \\ F_{n-1} + F_{n-2} & n > 1 \end{cases}",
        r"F(n) = \begin{cases} n, & \text{if } n = 0, 1, \\"
        r" F(n-1) + F(n-2), & \text{otherwise.} \end{cases}",
        "a(n) = 0 if n = 0, 1 if n = 1, a(n-1) + a(n-2) otherwise",
        r"$\begin{cases} a_0 &= 0 \\ a_1 &= 1 \\ a_{n+2} &= a_{n+1} + a_n & n \ge 0 \end{cases}$",
        "a(n) = n if n < 2 else a(n-1) + a(n-2)",
        "a(n) = n for n = 0, 1 otherwise a(n) = a(n-1) + a(n-2)",
        "Solve a(n) = a(n-1) + a(n-2) such that a(0) = 0 && a(1) = 1",
        "a(n) = a(n-1) + a(n-2), base cases: a(0) = 0, a(1) = 1",
        "0 = a(n) + a(n+1) - a(n+2) for all n in Z, a(0)=0, a(1)=1.",
        "a(n)＝a(n－1)＋a(n－2)，a(0)＝0，a(1)＝1",
    ],
    "1 1 2 5 14 42": [
        "C_{n+1}/C_n = 2(2n+1)/(n+2), C_0 = 1",
        r"4n - 2 = (n+1) a(n)/a(n-1), a(0) = 1",
        r"\frac{C_{n+1}}{C_n} = {4n+2 \over n+2}, C_0 = 1",
        "a(n) = [(4n-2)/(n+1)] a(n-1), a(0) = 1",
        "G.f. A(x) satisfies x*(1-4*x)*A'(x) + (1-2*x)*A(x) = 1",
    ],
    "1 1 1 1 2 3": ["a(0) = a(1) = ... = a(3) = 1, a(n) = a(n-1) + a(n-4)"],
    "1 2 4 5 10 20": ["a(0) = 1, a(3) = 5, otherwise a(n) = 2a(n-1)"],
    "0 1 2 5 6 7": ["a(0) = 0, a(3) = 5, otherwise a(n) = a(n-1) + 1"],
    "1 1 1/2 1/6 1/24 1/120": [
        "(D(y))(x) = y(x), y(0) = 1",
        "(dy/dx)(x) = y(x), (D(y))(0) = 1",
        "y(x)' = y(x), y(0) = 1",
        "(x*y)' = (1 + x)*y, y(0) = 1",
        "d/dx (x*y + x) = (1 + x)*y + 1, y(0) = 1",
        "diff(x*y(x), x) = (1 + x)*y(x), y(0) = 1",
        "(y/(1-x))'' = y/(1-x) + 2y/(1-x)^2 + 2y/(1-x)^3, y(0) = 1, y'(0) = 1",
    ],
    "0 1 0 -1/6 0 1/120": [
        r"\frac{\mathrm{d}^2y}{\mathrm{d}x^2} + y = 0, y(0)=0, y'(0)=1",
        r"\frac{d^2}{dx^2}y + y = 0, y(0)=0, y'(0)=1",
        "(d^2 y)/(dx^2) + y = 0, y(0)=0, y'(0)=1",
        r"\ddot{x} + x = 0, x(0)=0, \dot x(0)=1",
    ],
    "1 0 -1/4 0 1/64 0": [
        "(xy')' + xy = 0, y(0)=1",
        r"\frac{1}{r}\frac{d}{dr}\left[r\frac{dw}{dr}\right] + w = 0, w(0)=1",
        "diff(x*diff(y(x),x),x) + x*y(x) = 0, y(0)=1",
    ],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, expected) for expected in READINGS for text in READINGS[expected]]
)
def test_readings(text, expected):
    assert terms(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"a(n) = a(n-1) + {term}, a(0) = 1", "integer part")
            for term in (
                *("[n/2 + 1]", "[-n/2]", "[0.5*n]", "[n*sqrt(2)]", "[2^n/n]", "n*[(3/2)^n]"),
                *("[3*a(n-1)/2]", "[a(n-1)/n]"),
            )
        ),
        (r"a(n) = a(n-1) + \{n/2\}, a(0) = 1", "fractional part"),
        (r"a(n) = 2\frac{1}{2}a(n-1), a(0) = 1", "mixed number"),
        ("a(0)=1, a(1)=1, ..., a(3)=1, a(n) = a(n-1) + a(n-3)", "not guessed"),
        ("a(3) = ... = a(0) = 1, a(n) = a(n-4)", "must increase"),
        ("a(0) = 1, a(2) = 5, otherwise a(n) = a(n-1) + a(n-2)", r"a\(1\) is missing"),
        ("a(n) = a(n-1) + (1-2n)!!, a(0)=1, a(1)=2, a(2)=3, a(3)=5", "negative number"),
        ("a(n+1)/a(n) = a(n)/a(n-1), a(0) = 1, a(1) = 2", "not linear"),
        (r"a_n = 1 + \begin{cases} 1 & n=0 \\ a_{n-1} & n>0 \end{cases}", "whole right side"),
        ("1/a(n) a(n-1) = 2, a(0) = 1", "ambiguous division"),
        ("a(n) = a(n-1) for n > 0, 3", "no = sign"),
        ("(x*y')'(x) = y, y(0) = 1", "ambiguous bracket"),
        ("d/dx y x = y, y(0) = 0", "ambiguous operand"),
        ("d^200/dx^200 (y/(1 - x - x^2)) = y", "past the limit"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        terms(text)


def test_a_closed_form_brings_no_poles_of_its_own():
    sequence = solve(read_problem("a(n) = a(n-1) + 1/(2n+5)!, a(-3) = 0"))
    for n in range(-2, 9):
        assert sequence[n] - sequence[n - 1] == 1 / factorial(2 * n + 5)
    with pytest.raises(InputError, match="contradicts"):
        terms("a(n) = a(n-1) + 1/(2n+5)!, a(-3) = 0, a(-2) = 7, a(-1) = 7")


def test_a_hidden_division_by_zero_in_a_coefficient():
    n = SR.var("n")
    with pytest.raises(InputError, match="divides by zero"):
        Recurrence([1 / ((n + 1) ** 2 - n**2 - 2 * n - 1), 1])


def test_a_tiny_exact_contradiction():
    with pytest.raises(InputError, match="contradicts"):
        terms("a(n) = a(n-1)", [1, 1 + (QQbar(2).sqrt() - 1) ** 600])


def test_sympy_quotients_and_sums():
    sympy = pytest.importorskip("sympy")
    n, k = sympy.symbols("n k")
    a = sympy.Function("a")
    assert terms(sympy.Eq(a(n + 1) / a(n), (4 * n + 2) / (n + 2)), [1]) == "1 1 2 5 14 42"
    assert terms(sympy.Eq(a(n), 1 + sympy.Sum(a(k), (k, 0, n - 1))), [1]) == "1 2 4 8 16 32"
    assert terms(sympy.Eq(a(n), a(n - 1) + sympy.Product(k, (k, 1, n))), [1]) == "1 2 4 10 34 154"


def test_rational_problem_over_a_number_field():
    root = QQbar(2).sqrt()
    assert solve(rational_problem("n/(1 - sqrt(2)*n)"))[1:9] == [root**k for k in range(8)]
    assert solve(rational_problem(QQ(3)))[:2] == [3, 0]


def test_rational_problem_refusals():
    with pytest.raises(InputError, match=r"pole at 0.*x\^2"):
        rational_problem("1/(x^2 - x^3)")
    with pytest.raises(LimitExceeded, match="order"):
        rational_problem(1 / (1 - z**300))


def test_a_bound_covers_an_exceptional_value():
    bound = bound_sequence("a(0) = 1, a(40) = 10^30, otherwise a(n) = 2a(n-1)")
    assert all(bound(n) >= 10**30 * 2 ** (n - 40) for n in range(40, 200))
