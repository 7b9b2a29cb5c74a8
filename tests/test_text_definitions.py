"""Definitions and numbers as people write them: how each is read, or why it is refused."""

import random
from contextlib import suppress

import pytest

from sage_precbounds import InputError, InputTypeError, LimitExceeded, asymptotic_growth, majorant
from sage_precbounds._sage import QQ, SR, RealBallField
from sage_precbounds.equations.initial import solve
from sage_precbounds.inputs.definitions.numbers import read_number
from sage_precbounds.inputs.reading import read_definition, read_problem, read_problems
from sage_precbounds.inputs.terms import read_terms
from sage_precbounds.inputs.values import read_value

CATALAN, FIBONACCI = "1 1 2 5 14 42", "1 1 2 3 5 8"
CENTRAL, TRINOMIAL, FRANEL = "1 2 6 20 70 252", "1 1 3 7 19 51", "1 2 10 56 346 2252"
DERANGEMENTS, HARMONIC = "1 0 1 2 9 44", "0 1 3 11 50 274"

TERMS = {
    CATALAN: [
        "Catalan numbers: C(n) = binomial(2n,n)/(n+1) = (2n)!/(n!(n+1)!).",
        "G.f.: (1-sqrt(1-4*x))/(2*x) = 1 + x + 2*x^2 + 5*x^3 + ...",
        "G.f.: (1-q)/(2x), where q = sqrt(1-4x)",
        "Expansion of 1/(1-x*c(x)), where c(x) is the g.f. of A000108.",
        "G.f.: 1/(1 - x*g) where g = 1+x*g^2",
        "G.f. A(x) satisfies: x*A(x)^2 - A(x) + 1 = 0.",
        "B(z) = 1 + z B^2(z)",
        "y = 1 + xy^2",
        r"C(x) = \sum_{n=0}^\infty c_n x^n, C(x) = 1 + xC(x)^2",
        "Expansion of (1/x) * Series_Reversion( x - x^2 ).",
        "C_0 = 1, C_n = C_0 C_{n-1} + C_1 C_{n-2} + ... + C_{n-1} C_0",
        "a[0] = 1; a[n_] := a[n] = Sum[a[k] a[n-1-k], {k, 0, n-1}]",
        "a(n) = if(n<1, 1, sum(k=0, n-1, binomial(n,k)*binomial(n,k+1))/n)",
        "a(n) = C(n), where C(n) is the n-th Catalan number",
        "a(n) = 2F1(1-n, -n; 2; 1)",
        "c(0) = 1, c(n+1) = Sum_{i+j=n} c(i)*c(j)",
        "a(1) = 1, a(n) = Sum_{i+j=n, i,j>=1} a(i)*a(j)",
        "Catalan numbers C(n) = binomial(2n,n)/(n+1)",
        "seq(simplify(hypergeom([1-n, -n], [2], 1)), n=0..20);",
    ],
    CENTRAL: [
        "CoefficientList[Series[1/Sqrt[1-4x], {x,0,20}], x]",
        "my(x='x+O('x^30)); Vec(1/sqrt(1-4*x))",
        "[binomial(2*n,n) for n in range(20)]",
        "T[n_,k_] := Binomial[n,k]^2; a[n_] := Sum[T[n,k], {k,0,n}]; Table[a[n], {n,0,20}]",
        "Diagonal of the rational function R(x,y) = 1/(1 - x - y).",
        "a(n) is the constant term in the expansion of (x + 2 + 1/x)^n.",
        "a := n -> coeff(series(1/(1-x)^(n+1), x, n+1), x, n);",
        "Diagonal of 1/(1 - x - m*y), where m = 1",
        "Product_{k=1..n} (4k-2)/k",
    ],
    TRINOMIAL: [
        "Coefficient of x^n in expansion of (1+x+x^2)^n.",
        "a(n) = polcoeff((1+x+x^2 + x*O(x^n))^n, n)",
        r"\sum_{k=0}^{\lfloor n/2\rfloor} \binom{n}{2k}\binom{2k}{k}",
        "a(n) = Sum_{0 <= k < (n+1)/2} C(n,2k)*C(2k,k)",
        "a(n) = Sum_{k=n/2..n} C(n,k)*C(k,n-k)",
        "a(n) = Sum_{k=0..n, k even} C(n,k)*C(k,k/2)",
        "a(n) = Sum_{i+2j=n} n!/(i!*j!^2)",
        "Sum[Binomial[n,k] Binomial[k,k/2], {k, 0, n, 2}]",
        r"(PARI) a(n)=sum(k=0,n\2,binomial(n,2*k)*binomial(2*k,k)) \\ _A. Name_, Jan 01 2012",
    ],
    FRANEL: [
        "Franel numbers: Sum_{k=0..n} binomial(n,k)^3.",
        "a(n) = Sum_{k} C(n,k)^3",
        "a(n) = Sum_{k=0..n} (n choose k)^3",
        "sum of binomial(n,k)^3 for k from 0 to n",
        "sum binomial(n,k)^3, k=0 to n",
        "lambda n: sum(binomial(n,k)**3 for k in range(n+1))",
        "seq(add(binomial(n,k)^3, k=0..n), n=0..30);",
        "sum(binomial(n,k)^3 for k in (0..n))",
    ],
    DERANGEMENTS: [
        r"\sum_{n\ge0} d_n \frac{x^n}{n!} = \frac{e^{-x}}{1-x}",
        "Range[0,20]! CoefficientList[Series[Exp[-x]/(1-x), {x,0,20}], x]",
        "With[{m=20}, CoefficientList[Series[Exp[-x]/(1-x), {x,0,m}], x] Range[0,m]!]",
        "Vec(serlaplace(exp(-x + O(x^30))/(1-x)))",
        "a(n) = [x^n/n!] exp(-x)/(1-x)",
        "Subfactorial[n]",
        r"(PARI) my(x='x+O('x^30)); Vec(serlaplace(exp(-x)/(1-x))) \\ _A. Name_, Jan 01 2018",
    ],
    HARMONIC: [
        "a(n) = n!*H(n), where H(n) is the n-th harmonic number.",
        "h := n -> add(1/k, k=1..n): a := n -> n!*h(n): seq(a(n), n=0..20);",
        r"E.g.f.: \frac{1}{1-x} \int_0^x \frac{1}{1-t}\,dt",
    ],
    FIBONACCI: [
        "Empirical g.f.: 1/(1-x-x^2). - _A. Name_, Jan 01 2012",
        "f(z) = 1/(1 - z - z*z)",
        "a_{n+1} = a_n + b_n and b_{n+1} = a_n for n >= 0, with a_0 = 1, b_0 = 0",
        "a(n) = a(n-1) + b(n-1) for n >= 1, b(n+1) = a(n) for n >= 0, a(0) = 1, b(0) = 0",
        "rsolve({a(n+1)=a(n)+b(n), b(n+1)=a(n), a(0)=1, b(0)=0}, {a(n), b(n)})",
    ],
    # A polynomial, or a formula with no series of algebraic coefficients, is a sequence.
    "0 1 4 9 16 25": ["f(x) = x^2", "a(n) = Sum_{k=1..n} 2k - 1/k + 1/k - k/k"],
    "0 0 1/2 4/3 149/60 1657/420": [
        "a(n+1) = b(n) + Sum_{k=1..n} 1/(1 + n/k), b(n+1) = a(n+1), a(0) = b(0) = 0"
    ],
    "1 2 4 8 16 32": ["f(x) = 2^x", r"a_{n+1} = 2a_n for $n \in \mathbb{N}$, a_0=1"],
    "0 0 1 2 4 6": ["a(n) = a(n-1) + n\\2, a(0) = 0", "a(n) = m*(n - m), where m = floor(n/2)"],
    "1 2 24 720 40320 3628800": ["a[0] = 1; a[n_] := n a[n-1]; Table[a[2 n], {n, 0, 9}]"],
    "5 1 2 3 6 10": ["a(0) = 5, a(n) = binomial(n, floor(n/2))"],
    "0 0 0 1 3 6": ["a(n) = Sum_{i+j+k=n, i,j,k>0} 1", "a(n) = Sum_{i+j<=n-1, 1<=i,j} 1"],
    "0 1 1 4 4 9": [
        r"a_n = \sum_{\substack{k=0\\ k \text{ odd}}}^n k",
        "def a(n): return sum(k for k in range(1, n + 1, 2))",
    ],
    "0 1 5 14 30 55": [r"a_n = \sum_{i,j=1}^n \min(i, j, n)"],
    "0 0 1 4 10 20": ["a(n) = Sum_{1<=j<k<=n} k/1 - j", "a(n) = Sum_{j,k=1..n} |j - k|/2"],
    "1 0 2 0 6 0": [
        "a(n) = binomial(n, n/2) if n is even, otherwise 0",
        "a(n) = 0 for odd n, a(n) = n!/(n/2)!^2 for even n",
        "a(2n) = binomial(2n, n), a(2n+1) = 0",
    ],
    "1 1 1/2 1/4 1/3 1/9": ["a(2n-1) = 1/n, a(2n) = 1/n^2 for n >= 1"],
    "0 0 1 1 3 3": ["a(n) = Sum_{k=0..n/2} k"],
    "0 0 2 12 60 320": ["a(n) = n! * Sum_{k=0..n-2} 1/k!"],
}

REFUSALS = {
    "L.g.f.: A(x) = 1/(1-x)": "could change the meaning",
    "Dirichlet g.f.: A(s) = 1/(s+1)": "could change the meaning",
    "Expansion of e.g.f. exp(x)/(1-x) (even powers only).": "could change the meaning",
    "Partial sums of: binomial(2n,n)": "could change the meaning",
    "G.f.: A(x) = A(x-1) + 1": "no shift",
    "f(x) = 1/(x+1) for x >= 0": "ambiguous range",
    "1 + x": "ambiguous formula",
    "A(x) = 1 + x*A^2(x^2)": "ambiguous bracket",
    "G.f.: q(1-x), where q = sqrt(1-4x)": "ambiguous bracket",
    "a(n) = Product_{k=1..n} (2k-1)/n!": "ambiguous product",
    "a(n) = Sum_{k=1..n} 2k-1": "ambiguous sum",
    "a(n) = Product_{k=1..n} k^2 + 1": "ambiguous product",
    "a(n) = Sum_{j=1..n} Sum_{k=1..n} k/2 + j": "ambiguous sum",
    "a(n) = Sum_{k=1..3} (n+k) mod 2": "congruence",
    "a(n) = Sum_{i+j=n, i<j} 1": "range of this sum",
    r"a_n = \sum_{k=1}^n H_k^{(2)}, where H_k is the k-th harmonic number": "ambiguous exponent",
    "a_n = H_n^(2), where H_n is the n-th harmonic number": "ambiguous exponent",
    r"a_n = n^{(3)}": "ambiguous exponent",
    r"a_n = \lfloor n/3 \rceil": "to the nearest",
    "G.f.: √1-4x": "ambiguous root",
    "G.f.: sqrt x+4": "ambiguous root",
    "Sum_{n>=1} a(n)*x^n/n = -log(1-x)": "with /n! or without",
    "def a(n): return comb(2*n, n)//(n + 1)": "do not round",
    "a(n) = Sum_{d|n} d": "divisors",
    "a(n) = 0 for odd n": "no formula",
    "a(n) = 1 if n is odd, 2 if n is odd": "no formula",
    "a(n) = 1 if n is even, 2 if n is odd, for n >= 3": "no range",
    "a(n) = a(n-1) + 1 if n is even, 2*a(n-1) if n is odd, a(0) = 1": "parity",
    "Table[n!, {n, 0, 30, 2}]": "expected",
    "G.f.: 1 + x + 2*x^2 + 5*x^3 + ...": "guess_recurrence",
    "a(n) = 1/Sum_{k=0..n} k! * n": "ambiguous sum",
    "a(n) = Sum_{k=0..n} binomial(n,k) + k + 1": "ambiguous sum",
    "a(0) = 1, a(n+1) = Sum_{k=0..n} a(k)/2a(n-k)": "ambiguous division",
    "a(n) = add(binomial(n,k), k=n/2..n)": "ambiguous start",
    "a(n) = Sum_{k=0..n, k>1} binomial(n,k)": "range of this sum",
    "a(n) = Sum_{j=0..n} Sum_{0<=j<=k<=n} j*k": "ambiguous range",
    r"a_n = \sum_{k=0}^2n \binom{n}{k}": "range of this sum",
    "a(n) = Sum_{k=0..n} h(k), h(k) = k*m, m = floor(n/2)": "unknown parameter n",
    "a(n) = Sum_{k=0..n} legendre(k, 5)": "several arguments",
    "y = x^2": "ambiguous formula",
    "a(n) = -n//2": "ambiguous sign",
    "a(n) = n + 1 mod 2": "congruence",
    r"a(n) = \gamma(n+1)": "ambiguous gamma",
    "I_n = e - n*I_{n-1}, I_0 = 2e-1": "ambiguous e",
    "a := n -> binomial(n, iquo(n-1, 2));": "towards 0",
    "a(n) = Sum_{k=0..n} C(n,k)*F(k)": r"F is neither.*Fibonacci\(n\)",
    "a(n) = Sum_{k=0..n} binomial(n,k)*c^k": "unknown parameter c",
    "a(n) = Sum_{k=0..n} T(n,k), T(n,k) = T(n-1,k) + 1": "several arguments",
    "a(n) = binomial(n, floor(n/2)), where m = 2": "not used",
    "Sum_{k>=1} 1/k^2": "enclose",
    "1, 1, 2, 5, 14, 42": "guess_recurrence",
    "a(n) = a(n-1), a(0) = 0/(sin(1)^2 + cos(1)^2 - 1)": "cannot be told from 0",
    "a(n) = a(n-1), (sin(1)^2 + cos(1)^2 - 1)*a(0) = 0": "cannot be told from 0",
    "a(n) = a(n-2), a(0) = 1, a(1) = sin(1)^2 + cos(1)^2 + 10^-999, a(1) = a(0)": "no proof",
    "a(n) = Sum_{k=0..n-1} a(k), a(0) = 1, a(1) = sin(1)^2 + cos(1)^2 + 10^-999": "no proof",
}

NUMBERS = {
    "4/(1+1^2/(2+3^2/(2+5^2/(2+7^2/(2+9^2/(2+...))))))": (
        "4/(1 + continued_fraction(4*k^2 - 12*k + 9, 2, k >= 2))"
    ),
    "[1; 2, 3, 4, 5, ...]": "1 + continued_fraction(1, k + 1, k >= 1)",
    r"1+\cfrac{1}{1+\cfrac{1}{1+\cfrac{1}{1+\ddots}}}": "1 + continued_fraction(1, 1, k >= 1)",
    "ContinuedFractionK[n, {n, 1, Infinity}]": "continued_fraction(1, n, n >= 1)",
    r"S = \sum_{k=1}^\infty \frac{1}{k^2}": "sum(1/k^2, k >= 1)",
    "suminf(k=1, 1/k!)": "sum(1/k!, k >= 1)",
    r"\prod_{n>1}\left(1-\frac1{n^2}\right)": "product(1 - 1/n^2, n >= 2)",
    "Limit[(1+1/n)^n, n -> Infinity]": "limit((1 + 1/n)^n, n, oo)",
    "lim_{n->oo} H(n) - log(n), where H(n) = Sum_{k=1..n} 1/k": (
        "limit(H(n) - log(n), n, oo), where H(n) = sum(1/k, k, 1, n)"
    ),
    "{}_2F_1(1/2,1/2;1;1/4)": "hypergeometric([1/2, 1/2], [1], 1/4)",
    "0F1(;2;1)": "hypergeometric([], [2], 1)",
}


def first_terms(equation, ini=None, **options):
    sequence = solve(read_problem(equation, ini, **options))
    return " ".join(str(sequence[sequence.offset + n]) for n in range(6))


@pytest.mark.parametrize(("text", "terms"), [(t, terms) for terms in TERMS for t in TERMS[terms]])
def test_terms(text, terms):
    assert first_terms(text) == terms
    if definition := read_definition(text):  # what is shown reads as the same sequence
        assert first_terms(definition.names.definition) == terms


@pytest.mark.parametrize("text", REFUSALS)
def test_refusals(text):
    with pytest.raises(InputError, match=REFUSALS[text]):
        read_problem(text)


@pytest.mark.parametrize("text", NUMBERS)
def test_numbers(text):
    assert read_number(text).reading == NUMBERS[text]
    assert read_number(NUMBERS[text]).reading == NUMBERS[text]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 + 3/(4 + 5/(6 + 7/(8 + ...)))", "not guessed"),
        ("[3; 7, 15, 1, 292, 1, 1, 1, ...]", "not guessed"),
        ("1 + 1/(1 + 1/(1 + 1/(1 - ...)))", "sign before the dots"),
        ("1 + 1/4 + 1/9 + ...", "continued fraction only"),
        ("Sum_{n>=0} x^n", "unknown parameter x"),
        ("G.f.: 1/(1-x)", "not a number"),
    ],
)
def test_what_is_no_number(text, cause):
    with pytest.raises(InputError, match=cause):
        read_number(text)


def test_a_generating_function_is_no_sequence_in_x():
    growth = asymptotic_growth("G.f.: A(x) = 1/(1-x-x^2)")
    assert tuple(growth)[1].minpoly().list() == [-1, -1, 1]


def test_a_function_may_stand_for_itself():
    assert first_terms("E.g.f.: 1/(1-x)") == "1 1 2 6 24 120"
    assert first_terms("E.g.f.: 1/(1-x)", as_function=True) == "1 1 1 1 1 1"
    with pytest.warns(UserWarning, match="x is read as the index"):
        assert first_terms("f(x) = 1 + x^2", as_function=True) == "1 2 5 10 17 26"
    assert majorant("1/sqrt(1 - 4*x)").radius == QQ(1) / 4


def test_a_sum_shows_its_reading():
    assert "read as: a(n) = sum(1/k, k, 1, n)" in str(asymptotic_growth("a_n = \\sum_{k=1}^n 1/k"))


def test_objects():
    x, y = SR.var("x y")
    assert first_terms(y == 1 + x * y**2) == CATALAN
    assert first_terms(1 / (1 - x - x**2)) == first_terms(1 / QQ["x"]([1, -1, -1])) == FIBONACCI


def test_each_name_of_a_system():
    problems = read_problems("a(n+1) = a(n) + 2*b(n), b(n+1) = a(n) + b(n)", {"b(0)": 1, 0: 1})
    assert list(problems) == ["a", "b"]
    assert [solve(problem)[4] for problem in problems.values()] == [41, 29]


def test_an_index_is_not_captured():
    text = "a(n) = Sum_{j=0..n} T(n, j), where T(n, k) = Sum_{j=0..k} k"
    assert first_terms(text) == "0 2 8 20 40 70"


def test_a_formula_starts_with_its_range():
    assert first_terms("a(n) = 1/n^2 for n >= 1") == "1 1/4 1/9 1/16 1/25 1/36"


def test_vectors_and_columns_are_values():
    from sage.matrix.constructor import matrix
    from sage.modules.free_module_element import vector

    for ini in vector([1, 1]), matrix([[1], [1]]), matrix([[1, 1]]):
        assert first_terms("a(n) = a(n-1) + a(n-2)", ini) == FIBONACCI
    with pytest.raises(InputTypeError, match="one column"):
        read_problem("a(n) = a(n-1) + a(n-2)", matrix([[1, 0], [0, 1]]))


@pytest.mark.parametrize("kind", "JYIK")
def test_bessel_functions_in_text(kind):
    expected = {"J": 0.76519768655, "Y": 0.08825696421, "I": 1.26606587775, "K": 0.42102443824}
    assert (
        abs(read_value(f"bessel_{kind}(0,1)").ball(53).real() - QQ(expected[kind])) < QQ(1) / 10**10
    )


def test_balls_that_only_fail_to_contradict_are_an_assumption():
    ball = RealBallField(53)(1).add_error(QQ(1) / 10**9)
    problem = read_problem("a(n) = Sum_{k=0..n-1} a(k)", [ball, 1])
    assert problem.names.notes[0].startswith("assumed, not proved")


def test_lists_of_terms():
    for text in "1, -1, 2/3, ...", "[1,-1,2/3]", "1 -1 2/3", "%S A000000 1,-1,\n%T A000000 2/3":
        assert read_terms(text) == ([1, -1, QQ(2) / 3], None)
    assert read_terms("# a b-file\n1 5\n2 7\n3 9\n") == ([5, 7, 9], 1)
    for text in "1 - 2 - 3", "1, 2", "1, 2, 3, ..., 9", "1, 2, 0.5", "a(n) = 1":
        assert read_terms(text) is None
    with pytest.raises(InputError, match="thousands"):
        read_terms("512, 1,124, 2,148")
    with pytest.raises(InputTypeError, match="guess_recurrence.*Recurrence"):
        read_problem([1, 1, 2, 5, 14])


def test_names_that_double_the_text_are_a_limit():
    helpers = ", ".join(f"f{k}(x) = f{k + 1}(x) + f{k + 1}(x)" for k in range(60))
    with pytest.raises(LimitExceeded):
        read_problem(f"G.f.: f0(x), where {helpers}, f60(x) = 1/(1-x)")


PIECES = [*"()[]{},;=^_!.-*/ xnkA0", "..", "...", "Sum_", " for ", " where ", "[x^n]", "oo", ":"]


def damaged(generator, text):
    for _ in range(generator.randint(1, 2)):
        start = generator.randrange(len(text) + 1)
        piece = generator.choice([*PIECES, "", "", text[generator.randrange(len(text)) :][:6]])
        text = text[:start] + piece + text[start + generator.choice([0, 1, 1, 3]) :]
    return text


def test_damaged_text_raises_only_errors_of_the_package():
    generator, read = random.Random(0), 0
    texts = [*(text for texts in TERMS.values() for text in texts), *REFUSALS, *NUMBERS]
    for text in (damaged(generator, text) for text in texts * 4):
        for reader in read_definition, read_number:
            with suppress(InputError):
                read += bool(reader(text))
    assert read > 10


def test_symbolic_integrals_and_floats():
    sympy = pytest.importorskip("sympy")
    n, t, x = sympy.symbols("n t x")
    assert first_terms(sympy.Integral(sympy.exp(t**2), (t, 0, x))) == "0 1 0 1/3 0 1/10"
    with pytest.raises(InputError, match="from 0"):  # its constant is open
        read_problem(sympy.Integral(sympy.exp(x), x))
    with pytest.raises(InputTypeError, match="floating-point"):
        read_problem(sympy.fibonacci(n) + 0.1)


def test_a_labelled_derivative_is_no_operator():
    assert first_terms("G.f.: x*d/dx(1/(1-x))") == "0 1 2 3 4 5"
