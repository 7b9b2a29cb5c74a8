"""Recurrences as people type them: each gives its terms, or an error that names the cause."""

import re

import pytest
from reference import load
from solving import first_terms

from sage_precbounds._sage import QQ, QQbar
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import InputError
from sage_precbounds.inputs.reading import read_problem

TYPED = load("typed")
FIBONACCI = [0, 1, 1, 2, 3, 5, 8]
CATALAN = [1, 1, 2, 5, 14, 42, 132]
INVOLUTIONS = [1, 1, 2, 4, 10, 26, 76]
MOTZKIN = [1, 1, 2, 4, 9, 21, 51]


def terms(text, count=7, **options):
    return first_terms(text, count=count, **options)


@pytest.mark.parametrize("case", [case for case in TYPED if "terms" in case], ids=str)
def test_reference_lines_give_their_terms(case):
    assert read_problem(case["text"]).offset == case["offset"]
    assert terms(case["text"], 8) == [QQ(term) for term in case["terms"]]


@pytest.mark.parametrize("case", [case for case in TYPED if "error" in case], ids=str)
def test_reference_lines_give_their_errors(case):
    with pytest.raises(InputError) as caught:
        terms(case["text"])
    assert all(word in str(caught.value) for word in re.findall(r"[\w()]+", case["error"])[:2])


SPELLINGS = {
    tuple(FIBONACCI): [
        "F(n) = F(n-1) + F(n-2) with F(0) = 0 and F(1) = 1.",
        "a(n) = n for n < 2, otherwise a(n) = a(n-1) + a(n-2).",
        "a(n) = n if n <= 1; a(n) = a(n-1) + a(n-2) if n > 1",
        "a(n) = a(n-1) + a(n-2), n >= 2; a(n) = n, n < 2",
        "For n < 2, a(n) = n; for n >= 2, a(n) = a(n-1) + a(n-2).",
        "a(n) = n for n = 0, 1; thereafter a(n) = a(n-1) + a(n-2)",
        "a(n) = n for n=0..1, a(n+1) = a(n) + a(n-1)",
        "a(n) = n for 0 <= n < 2; a(n) = a(n-1) + a(n-2)",
        "a(0)=0, a(1)=1; for n>1 a(n)=a(n-1)+a(n-2).",
        "If n < 2 then a(n) = n else a(n) = a(n-1) + a(n-2)",
        "a(0) = 0, a(1) = 1, a(n) = a(n-1) + a(n-2) + n - n - Al Name, Jan 01 2000",
        "a(0)=0, a(1)=1; for n>1, a(n)=a(n-1)+a(n-2).",
        "a(n) = a(n-1) + a(n-2) (n >= 2), a(0) = 0, a(1) = 1",
        "a(n) = a(n-1) + a(n-2), n = 2, 3, 4, ..., a(0) = 0, a(1) = 1",
        "a(n) = a(n-1) + a(n-2) with a(0) = 0, a(1) = 1 for all n > 1",
        "a(n) = a(n-1) + a(n-2), with initial conditions a(0) = 0, a(1) = 1",
        "{f(n+2) = f(n+1) + f(n), f(0) = 0, f(1) = 1}",
        "{f[n] == f[n - 1] + f[n - 2], f[0] == 0, f[1] == 1}",
        "my_fib(i) := my_fib(i-1) + my_fib(i-2), my_fib(0) := 0, my_fib(1) := 1",
        "Fₙ = Fₙ₋₁ + Fₙ₋₂, F₀ = 0, F₁ = 1",
        "φ_{k+1} = φ_k + φ_{k−1}, φ_0 = 0, φ_1 = 1",
        "a(ν) = a(ν-1) + a(ν-2), a(0) = 0, a(1) = 1",
        r"\gamma_{n+2} = \gamma_{n+1} + \gamma_n, \gamma_0 = 0, \gamma_1 = 1",
        "gamma(n) = gamma(n-1) + gamma(n-2), gamma(0) = 0, gamma(1) = 1",
        "I_n = I_(n-1) + I_(n-2), I_0 = 0, I_1 = 1",
        "D(n) = D(n-1) + D(n-2), D(0) = 0, D(1) = 1",
        "a(n) = a(n-1)\n  + a(n-2)\na(0) = 0\na(1) = 1",
        "a(0) = 0\na(1) = 1\n-a(n) + a(n-1) +\n a(n-2) = 0",
        "a(n) = a(n-1) + a(n-2), a(0) = 0, a(5) = 5",
        "Let a(0) = 0 and a(1) = 1. Then a(n) = a(n-1) - -a(n-2).",
        "%F A000045 a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1. [Corrected by _A. B._, May 1 2020]",
    ],
    tuple(CATALAN): [
        "D-finite with recurrence: (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0, a(0)=1. "
        "- _R. J. Name_, Nov 30 2012",
        "D-finite with recurrence (n+1)*a(n) = (4*n-2)*a(n-1), a(0)=1. "
        "- Jean-Luc O'Name, Nov 30 2012",
        "Conjecture: (n+1)*a(n) = (4*n-2)*a(n-1), a(0)=1. [From _Some Name_, Jan 05 2009]",
        "Conjecture D-finite with recurrence: (n+1)a(n) = (4n-2)a(n-1), a(0)=1. [Euler]",
        "Recurrence (for n>0): (n+1)a(n) = (4n-2)a(n-1), a(0)=1 (from the g.f.)",
        "Recurrence (of order 1): (n+1)a(n) = (4n-2)a(n-1), a(0)=1. "
        "- _A. B._ and _C. D._, Jul 4 2001",
        "From _A. Name_, Jan 01 2020: (Start)\na(0) = 1.\n(n+1)a(n) = (4n-2)a(n-1). (End)",
        "a(0)=1, a(n) = a(n-1)*(4*n-2)/(n+1). - Al Name (al(AT)example.org), Mar 03 2004",
        r"$C_{n+1} = \frac{2(2n+1)}{n+2} C_n, \quad C_0 = 1$",
        r"\[ C_{n} = \dfrac{4n-2}{n+1}\,C_{n-1} \qquad (n \geq 1), \quad C_0 = 1. \]",
        r"\begin{align} c_0 &= 1, \\ \left(n+2\right) c_{n+1} &= 4n \cdot c_n \\ &+ 2c_n"
        r"\end{align}",
        r"c_n = \frac{4n-2}{n+1} c_{n-1} \text{ for all } n \ge 1, \text{ with } c_0 = 1",
        r"\frac12 (n+1) c_n = (2n-1) c_{n-1}, c_0 = 1",
        r"c_{n+1} = \frac{4n+2}{n+2} c_n, \forall n \in \mathbb{N}, c_0 = 1, c_1 = 1, \dots",
        "½(n+1)c(n) = (2n-1)c(n-1), c(0)=1. - _Émile Name_, Mar 12 2013, after _Al Name_",
        "c(n) = (4n-2)/(n+1) c(n-1), c(0) = 1",
        "c(n) = [4 - 6/(n+1)] × c(n–1), c(0) = 1",
        "nc(n) + c(n) = 4nc(n-1) - 2c(n-1), c(0) = 1",
        "C(n) = C(2n, n)/(n+1), C(0) = 1",
        r"c_n = {2n \choose n} - \binom{2n}{n+1}",
    ],
    tuple(INVOLUTIONS): [
        "a(n)=1 for n<2, a(n)=a(n-1)+(n-1)*a(n-2)",
        "a_{n+1} = a_n + na_{n-1}, a_0 = a_1 = 1",
        "a(n) = 0 for n < 0, a(0) = 1, a(n) = a(n-1) + (n-1)*a(n-2)",
        "1 = a(0) = a(1), a(n)/n! = (a(n-1) + (n-1) a(n-2))/n!",
        "a(n) = a(n-1) + binomial(n-1, 1)*a(n-2), a(0) = a(1) = 1",
        "a(n) = a(n-1) + (n-1)!/(n-2)!*a(n-2), a(0) = a(1) = 1",
    ],
    tuple(MOTZKIN): ["(n+2)a(n) = (2n+1)a(n-1) + 3(n-1)a(n-2) for n >= 1, a(0) = 1"],
    (1, 0, 0, 0, 0, 0, 0): ["a(n) = 0 for n > 0, a(0) = 1", "n*a(n) = 0, a(0) = 1"],
    (1, 3, 6, 12, 24, 48, 96): ["a(0) = 1, a(1) = 3, thereafter a(n) = 2a(n-1)"],
    (1, 2, 4, 5, 10, 20, 40): ["a(n) = 2(n-3)/(n-3)*a(n-1), a(0) = 1, a(3) = 5"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, list(key)) for key, texts in SPELLINGS.items() for text in texts]
)
def test_spellings(text, expected):
    assert terms(text) == expected


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("a(n) = a(n-1) + 1/2n", "ambiguous division", "/2n"),
        ("a(n+1) = a(n)/2(n+1)", "ambiguous division", "/2(n+1)"),
        ("a(n) = a(n-1) + 2^3n", "ambiguous exponent", "2^3n"),
        ("a(n) = a(n-1) + (-1)^n(n+1)", "ambiguous exponent", "(-1)^n(n+1)"),
        ("a(n) = a(n-1) + 2^n!", "ambiguous factorial", "2^n!"),
        ("a_n = a_n-1 + 2", "ambiguous subscript", "a_n-1"),
        ("a_2n = a_n", "ambiguous subscript", None),
        ("a(n) = a(n-1) + [n/2]", "integer part", "[n/2]"),
        ("a(n) = a(n-1) + n[n>3]", "expected an operator", ">"),
        ("a(n) = a(n-1) + a(n-2) (2)", "numbers the equation", None),
        ("a(n) = (n+1)2 a(n-1)", "operator is missing", None),
        ("a(n) = 1 000 a(n-1)", "operator is missing", "1 000"),
        ("a(n) = 2.a(n-1)", "ambiguous dot", "."),
        ("a(n) = a(n-1), a(0) = 1,000", "no = sign", "000"),
        ("a(n) = a(n-1), a(0) = 0.33...", "not guessed", "..."),
        ("a(n) = a(n-1) + (-8)^(1/3)", "ambiguous", "(-8)^(1/3)"),
        ("a(n) = a(n-2). (Only when it is large)", "could change the meaning", None),
        ("(3) a(n) = a(n-1) + 1", "numbers the equation", None),
        ("For even n: a(n) = a(n-2)", "parity", "even"),
        ("For large n: a(n) = a(n-2)", "label could change", None),
        ("a(n) = a(n-1) if n is prime", "condition is not understood", None),
        ("a(n) = a(n-1) for n < 9", "has an end", "n"),
        ("a(n) = a(n-1) for n = 2, 4, ...", "consecutive", "4"),
        ("a(n) = a(n-1), n > 2, n > 5", "ambiguous what this range", "n"),
        ("a(n) = a(n-1) for k > 2", "k is not the index n", "k"),
        ("a(n) = a(n-1) n >= 2", "write a comma", None),
        ("a(n) <= 2a(n-1)", "inequality", None),
        ("a(n) ~ 4^n", "not an equality", "~"),
        ("a(n) = Product_{k=0..n-1} a(k)", "not linear", "Product_{k=0..n-1} a(k)"),
        ("a(n) = a(floor(n/2))", "not n plus an integer", "a(floor(n/2))"),
        ("T(n,k) = T(n-1,k)", "several arguments", "T(n,k)"),
        ("a(n) = a(n-1)*a(n-2)", "not linear", "a(n-1)*a(n-2)"),
        ("a(n) = 1/a(n-1)", "not linear", None),
        ("a(n) = sqrt(a(n-1))", "not linear", "sqrt(a(n-1))"),
        ("a(n) = a(a(n-1))", "index is not", "a(a(n-1))"),
        ("a(2n) = a(n)", "index is not", "a(2n)"),
        ("a(n) = a(n-1) + a(0)", "index is not", "a(0)"),
        ("a(n) = a + 1", "no index", "a"),
        ("a(n) = a(n-1) + n^n", "not rational in n", "n^n"),
        ("a(n) = sqrt(n)*a(n-1)", "not rational in n", "sqrt(n)"),
        ("a(n) = a(n-1) + 1/(2^n+1)", "not rational in n", None),
        ("a(n) = a(n-1) + n!!", "not rational in n", "n!!"),
        ("a(n) = a(n-1) + (5-n)!", "negative number", "(5-n)!"),
        ("a(n) = pi*a(n-1)", "algebraic", "pi"),
        ("a(n) = a(n-1)/(n-n)", "division by zero", None),
        ("a(n) = a(n-1), a(0) = 1/0", "no finite value", "/0"),
        ("a(n) = a(n) + 1", "cancels out", None),
        ("a(n) = a(n-1) = a(n-2)", "more than two sides", "a(n-2)"),
        ("a(n) = a(n-1); a(n) = a(n-2)", "second equation", "a(n)"),
        ("a(0) = 1, a(1) = 2", "no term such as|only initial values", None),
        ("a(n) = a(n-1), a(1) = 2*a(0)", "an initial value is", None),
        ("a(n) = a(n-1), a(1/2) = 2", "expected an integer", "1/2"),
        ("a(n) = a(n-1), a(0) = x", "unknown parameter x", "x"),
        ("a(n) = (n+1*a(n-1)", "never closed", "("),
        ("a(n) = n+1)*a(n-1)", "matches no opening", ")"),
        ("a(n) = a(n-1) +", "expected a number", None),
        ("a(n) = a(n-1) ? 2", "no meaning", "?"),
    ],
)
def test_refusals_point_at_the_place(text, cause, place):
    with pytest.raises(InputError, match=cause) as caught:
        read_problem(text)
    if place:
        *_, line, marks = str(caught.value).split("\n")
        assert line[marks.index("^") : len(marks)] == place


def test_errors_give_the_line_of_a_long_text():
    with pytest.raises(InputError, match="line 3, column 8"):
        read_problem("a(0) = 1\r\n\r\na(n) = k*a(n-1)\r\n")


def test_offset_and_ini():
    text = "a(n) = n*a(n-1)"
    assert read_problem(text).values is None
    assert terms(text, 3, ini=[1]) == [1, 1, 2]
    assert terms(text, 3, ini=[1], offset=3) == [1, 4, 20]
    assert terms(text, 3, ini={3: 1}) == [1, 4, 20]
    assert terms(text, 3, ini={"a(3)": "1/2"}) == [QQ(1) / 2, 2, 10]
    assert terms(text + ", a(-3) = 1", 4) == [1, -2, 2, 0]
    assert terms(text + ", a(2) = 2", 3, ini=[1]) == [1, 1, 2]
    with pytest.raises(InputError, match=r"a\(0\) is given twice"):
        terms(text + ", a(0) = 2", ini=[1])
    with pytest.raises(InputError, match="pass offset=0"):
        terms(text + ", a(0) = 2", offset=1)


def test_a_rule_for_all_small_indices_reaches_back():
    problem = read_problem("a(n) = 1 for n <= 0, a(n) = a(n-1) + a(n-3)")
    assert solve(problem)[0:5] == [1, 2, 3, 4, 6]
    assert read_problem("a(n) = 0 for n < 0, a(0) = 1, a(n) = a(n-1) + a(n-3)").offset == 0


def test_valid_from_is_in_the_index_of_the_text():
    text = "a(n) = 2a(n-1), a(0) = 1, a(1) = 3"
    with pytest.raises(InputError, match="valid_from=2"):
        terms(text)
    assert terms(text, 3, valid_from=2) == [1, 3, 6]


def test_algebraic_constants():
    assert terms("a(n) = (1+I)*a(n-1), a(0) = 1", 5)[4] == -4
    root = QQbar(2).sqrt()
    assert terms("a(n) = √2 a(n-1) + 1, a(0) = 0", 3) == [0, 1, root + 1]


def test_reading_shows_the_equation_with_its_range():
    problem = read_problem("Recurrence: b_{k} = 2k b_{k-1} − (−1)^k, k > 3")
    assert problem.reading == "b(k) = 2*k*b(k-1) - (-1)^k for k >= 4"
    assert (problem.names.sequence, problem.names.index, problem.lag) == ("b", "k", 1)
