"""Generating functions, algebraic equations, coefficients and systems."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest
import trial_series

from sage_precbounds import (
    InputError,
    LimitExceeded,
    NotProved,
    Recurrence,
    asymptotic_expansion,
    asymptotic_growth,
    evaluate,
    find_recurrence,
    prove_inequality,
    raised_limits,
)
from sage_precbounds._sage import QQ, ComplexBallField, QQbar
from sage_precbounds.definitions import dependence
from sage_precbounds.definitions.derive import derive
from sage_precbounds.definitions.functions.factoring import irreducible_factors
from sage_precbounds.definitions.functions.generating import GeneratingFunction
from sage_precbounds.inputs.reading import read_definition

DEFINED = json.loads((Path(__file__).parent / "data" / "defined.json").read_text())
RING = QQ["x"]
x = RING.gen()
BALLS = ComplexBallField(100)


def listed(text, ini=None, count=7, offset=0):
    terms = find_recurrence(text, ini, offset=offset).sequence[offset : offset + count]
    return " ".join(map(str, terms))


@pytest.mark.parametrize("case", DEFINED, ids=lambda case: case["text"][:40])
def test_definitions_as_people_write_them(case):
    found, (far, residue) = find_recurrence(case["text"]), case["far"]
    first = found.sequence.offset
    assert first == case["offset"]
    assert list(map(str, found.sequence[first : first + 8])) == case["terms"]
    assert found.sequence[far] % (2**61 - 1) == residue
    assert found.assumption is None


@pytest.mark.parametrize("kind", trial_series.KINDS, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("seed", range(3))
def test_random_definitions_far_out(kind, seed):
    assert trial_series.check(kind, random.Random(seed))


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("G.f.: 1 + x + x^3", "1 1 0 1 0 0 0"),
        ("G.f.: 1/(sqrt(1-2x+x^2) + 1 - x)", "1/2 1/2 1/2 1/2 1/2 1/2 1/2"),
        ("G.f.: sqrt(x^2 + 2*x^3 + x^4)", "0 1 1 0 0 0 0"),
        ("G.f.: cosh(sqrt(x))", "1 1/2 1/24 1/720 1/40320 1/3628800 1/479001600"),
        ("E.g.f.: exp(2x)*BesselI(1, 2x)/x", "1 2 5 14 42 132 429"),
        ("E.g.f.: exp(arcsin(x))", "1 1 1 2 5 20 85"),
        ("E.g.f.: sqrt(exp(2x)*(1-2x))", "1 0 -2 -8 -36 -224 -1880"),
        ("E.g.f.: sin(x)^2 + x*cos(x)", "0 1 2 -3 -8 5 32"),
        ("G.f.: polylog(2, x)/(1-x)", "0 1 5/4 49/36 205/144 5269/3600 5369/3600"),
        ("G.f.: hypergeom([-2, 1], [-3], x)", "1 2/3 1/3 0 0 0 0"),
        ("G.f.: Sum_{k>=0} k!*x^k/(1+x)^(k+1)", "1 0 1 2 9 44 265"),
        ("G.f.: Product_{k=1..4} 1/(1-x^k)", "1 1 2 3 5 6 9"),
        ("G.f.: Series_Reversion(x - x^2 - x^3)", "0 1 1 3 10 38 154"),
        ("G.f.: C(x/(1-x))^2, where C(x) = 1 + x*C(x)^2", "1 2 7 26 101 406 1676"),
        ("G.f. satisfies A(x - x^2 - x^3) = x", "0 1 1 3 10 38 154"),
        ("a(0) = 1, n*a(n) = Sum_{k=1..n} k*a(n-k)", "1 1 3/2 13/6 73/24 167/40 4051/720"),
        ("A(x) = x + A(x)^2", "0 1 1 2 5 14 42"),
        ("A(x) = 1 + x*B(x)^2, B(x) = 1 + x*A(x)", "1 1 2 3 6 11 22"),
        ("A(x) = 1/sqrt(1-4x) + x*A(x)^2", "1 3 12 53 248 1210 6104"),
        ("A(x) = (1 + x*A(x)^(4/3)/(1 + x*A(x)^(1/3)))^3", "1 3 12 61 348 2127 13617"),
        ("a(n) = [x^0] (x + 3 + 2/x)^n", "1 3 13 63 321 1683 8989"),
        ("a(n) = [x^3] (2+x)^n", "0 0 0 1 8 40 160"),
        ("a(n) = [x^(n+2)] (x^2 + x^3)^n", "0 1 1 0 0 0 0"),
        ("a(n) = n! * [x^n] exp(x)/(1-x)^n", "1 2 11 106 1457 25946 566827"),
        ("a(n) = [x^n] (1 + n*x)*(1+x)^(2n)", "1 3 14 65 294 1302 5676"),
        ("a(n) = [x^0 y^0] (x + 1/x + y + 1/y)^n", "1 0 4 0 36 0 400"),
        ("a(n) = [x^n y^n z^n] 1/(1 - x - y - z + 4*x*y*z)", "1 2 10 56 346 2252 15184"),
        (
            "a(0) = 1, a(n+1) = Sum_{i=0..n} Sum_{j=0..n-i} a(i)*a(j)*a(n-i-j)",
            "1 1 3 12 55 273 1428",
        ),
        ("a(0) = 1, a(n) = Sum_{k=1..n} Fibonacci(k)*a(n-k)", "1 1 2 5 12 29 70"),
        ("a(0) = 1, a(n) = Sum_{k=1..n} Catalan(k)*a(n-k)", "1 1 3 10 35 126 462"),
        ("a(0) = 1, a(n) = Sum_{k=2..n} binomial(2k-4,k-1)*a(n-k)", "1 0 0 1 4 15 57"),
        ("a(0) = 1, a(n) = Fibonacci(n) + Sum_{k=0..n-1} k*a(k)", "1 1 2 7 29 147 885"),
    ],
)
def test_first_terms(text, terms):
    assert listed(text) == terms


def test_a_series_without_early_terms_keeps_its_precision():
    for k in range(2, 9):
        assert (
            listed(f"a(n) = 2^n*([x^1] arctan((sqrt(1 + 2*x^{k + 1}) - 1)/x^{k}))", count=1) == "1"
        )


def test_factors_of_a_curve():
    y = RING["y"].gen()
    factors = [(x - 2) * y**2 - x**30 - 1, y**2 - x - 11, y - x, x * y**3 + y - 1]
    product = (x + 1) * factors[0] * factors[1] * factors[2] ** 2 * factors[3]
    assert set(irreducible_factors(product)) == set(factors)
    assert irreducible_factors(factors[1]) == [factors[1]]  # It splits at x = -2.


def test_algebraic_and_other_constants():
    assert find_recurrence("G.f.: 1/(1 - sqrt(2)*x)").sequence[41] == 2**20 * QQbar(2).sqrt()
    assert find_recurrence("A(x) = sqrt(2 + x*A(x))").sequence[:2] == [QQbar(2).sqrt(), QQ(1) / 2]
    assert BALLS(find_recurrence("E.g.f.: exp(1/(1-x))").sequence[5]).overlaps(501 * BALLS(1).exp())
    assert BALLS(find_recurrence("G.f.: erf(x)").sequence[3]).overlaps(-2 / (3 * BALLS.pi().sqrt()))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/log(2)", 1 / BALLS(2).log()),
        ("exp(1)", BALLS(1).exp()),
        ("gamma(1/3)", (BALLS(1) / 3).gamma()),
        ("cos(pi/5)", (BALLS.pi() / 5).cos()),
        ("binomial(5, 2)*3!*gamma(3)", BALLS(120)),
        ("binomial(1/2, 2)", BALLS(-1) / 8),
        ("(Sum_{k=1..2} pi/k)", 3 * BALLS.pi() / 2),
        ("hypergeom([-1, 1], [2], 3)", BALLS(-1) / 2),
        ("zeta(3)", BALLS(3).zeta()),
        ("polylog(2, 1/3)", (BALLS(1) / 3).polylog(2)),
    ],
)
def test_constants_in_a_generating_function(text, value):
    term = find_recurrence(f"G.f.: {text}*log(1+x)").sequence[5]
    assert (5 * BALLS(term) - value).abs() < QQ(1) / 10**20


def test_the_choice_of_a_solution():
    assert listed("A(x)^2 = 1 + 4*x", [-1], 4) == "-1 -2 2 -4"
    assert listed("A(x) = x + A(x)^2", [1], 4) == "1 -1 -1 -2"
    assert listed("A(x)^2 = x^6*(1 + 4*x)", {3: -1}, 6) == "0 0 0 -1 -2 2"
    from_one = find_recurrence("A(x) = 1 - x/A(x)*(1 - A(x) - A(x)^2)")
    assert from_one.sequence[:3] == [1, 1, 2] and "from 1" in repr(from_one)
    rational = find_recurrence("A(x)^3 = 1 + 3*x")
    assert rational.sequence[:3] == [1, 1, -1] and "rational terms" in repr(rational)
    assert "rational terms" in repr(find_recurrence("G.f.: 1/B(x), where B(x)^3 = 1 + 3*x"))


def test_a_root_of_the_cleared_equation_need_not_solve_it():
    """Both sides agree up to x^39 on a branch that only the other square root would fit."""
    text = "A(x) = x^40*sqrt(1 + A(x))"
    with pytest.raises(InputError, match="no power series solution with the given values"):
        find_recurrence(text, {40: -1})
    assert find_recurrence(text, {40: 1}).sequence[80] == QQ(1) / 2


def test_the_curve_is_that_of_the_series():
    y = RING["y"].gen()
    for sign in (1, -1):
        hidden = find_recurrence(f"G.f.: 1/(1-x) + ({sign})*x^9*sqrt((1 + x)^2)")
        assert hidden.problem().curve == (x - 1) * (y - sign * x**9 * (1 + x)) + 1
    assert find_recurrence("G.f.: 1/(1-2x)", offset=2).problem().curve == (2 * x - 1) * y + 4 * x**2
    assert find_recurrence("E.g.f.: sqrt(1-x)").problem().curve is None


@pytest.mark.parametrize(
    ("text", "order", "degree"),
    [
        ("A(x) = 1 + x*A(x)^4/(1 - x*A(x)^5)", 3, 11),
        ("G.f.: 1/(1-x)^3", 3, 0),
        ("a(n+1) = 2*a(n) + b(n), b(n+1) = a(n) + 2*b(n), a(0) = b(0) = 1", 1, 0),
    ],
)
def test_the_recurrence_is_small(text, order, degree):
    recurrence = find_recurrence(text).recurrence
    assert (recurrence.order, recurrence.degree) == (order, degree)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("E.g.f.: exp(exp(x) - 1)", "not P-recursive"),
        ("E.g.f.: tan(x)", "divides by a series that is neither"),
        ("G.f.: log(1 + log(1 + x))", "logarithm of a series that is neither"),
        ("G.f.: arctan(exp(x) - 1)", "composition"),
        ("G.f.: Series_Reversion(x*exp(-x))", "reversion of a series that is not algebraic"),
        ("G.f.: Product_{k>=1} 1/(1-x^k)", "no recurrence was found"),
        ("G.f.: exp(pi*x)", "not known to be algebraic"),
        ("G.f.: 1/(x*(1-x))", "a pole at 0"),
        ("G.f.: sqrt(x)/(1-x)", "a branch point at 0"),
        ("G.f.: x^(101/2) + 1/(1-x)", "power 101/2"),
        ("G.f.: log(x)", "logarithmic singularity"),
        ("G.f.: exp(1/x)", "infinite at 0"),
        ("G.f.: 1/(sqrt((1-x)^2) - 1 + x)", "divide by zero"),
        ("G.f.: hypergeom([1], [-3], x)", "lower parameter -3"),
        ("G.f.: 1/(1-2x), a(0) = 2", "contradicts|neither a known"),
        ("A(x)^2 = 1 + x", "several power series solutions"),
        ("A(x)^2 = x", "no power series solution$"),
        ("A(x)^2 = 2 + x", "may have several"),
        ("A(x) = 1 + x*A(x^2)", "not algebraic"),
        ("A(x) = x*exp(A(x))", "not algebraic"),
        ("a(n) = [x^n] (1 + n*x)^n", "only in exponents"),
        ("a(n) = [x^n y^n] 1/(x + y)", "not 0 at 0"),
        ("a(n) = [x^n y^n] (x+y)^(30-n)/(1-x-y)", "not 0 at 0"),
        ("a(n+1) = a(n) + b(n)*(n-50)/(n-50), b(n+1) = a(n), a(0) = b(0) = 1", "zero|undefined"),
        ("a(0) = 1, a(n+1) = Sum_{k=0..n} a(k)*a(n-k) + (n-40)/(n-40)", "zero|undefined"),
        ("a(n+1) = a(n)*b(n), b(n+1) = a(n), a(0) = 2, b(0) = 1", "not linear"),
        ("a(n+1) = a(n) + b(n), b(n+1) = a(n), a(0) = 2", r"b\(0\) is missing"),
        ("a(n+1) = b(n), b(n+1) = a(n), a(0) = 0, b(0) = 1, b(9) = 5", "contradict"),
        ("a(n+1) = (n-90)*b(n+1), b(n+1) = a(n)/(n-90), a(0) = b(0) = 1", "zero|undefined"),
        ("a(0) = 1, a(n+1) = Sum_{k=0..n} binomial(n,k)*a(k)*a(n-k)", "no convolution"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        find_recurrence(text)


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: (1+x)^(10^9)",
        "G.f.: ((x^400)^400)^400/(1-x)",
        "G.f.: (1-x)^(1/10^9) + 1/(2 - (1-x)^(1/10^9))",
        "G.f.: 10^(10^10)*x",
        "G.f.: Product_{k=1..10^9} (1+x^k)",
        "G.f.: BesselI(10^9, x)",
        "A(x) = 1 + x*A(x)^(10^9)",
        "A(x) = 1 + x*((1 + x*A(x))^300 + A(x))^300",
        "a(n) = [x^(10^9*n)] 1/(1-x)",
        "a(n) = [x^(10^6*n) y^n] 1/(1-x-y)",
        "a(n+1) = b(n+10^9), b(n+1) = a(n), a(0) = b(0) = 1",
    ],
)
def test_huge_input_is_refused(text):
    with pytest.raises(LimitExceeded):
        find_recurrence(text)


def test_the_limit_on_work():
    with raised_limits(derivation_work=300), pytest.raises(LimitExceeded, match="derivation_work"):
        find_recurrence("A(x) = 1 + x*A(x)^5 + x^2*A(x)^2")


def test_a_wrong_recurrence_never_comes_out(monkeypatch):
    right = GeneratingFunction.derived
    wrong = Recurrence([-4 * x - 3, x + 2])
    monkeypatch.setattr(
        GeneratingFunction, "derived", lambda f: replace(right(f), recurrence=wrong)
    )
    with pytest.raises(NotProved, match="fault of sage_precbounds"):
        derive(read_definition("A(x) = 1 + x*A(x)^2"))


def test_other_functions_take_definitions():
    assert evaluate("f(z) = 1/(1-z-z*z)", None, "1/2").overlaps(BALLS(4).real())
    value = evaluate("E.g.f.: exp(x)*sqrt(1-x)", None, -3)
    assert BALLS(value).overlaps(2 * BALLS(-3).exp())
    assert "read as" in repr(asymptotic_expansion("A(x) = 1 + x*A(x)^3"))
    pell = "a(n+1) = a(n) + 2*b(n), b(n+1) = a(n) + b(n)"
    assert prove_inequality(pell + ", a(0) = b(0) = 1", None, "a(n)^2 - 2*b(n)^2 = -(-1)^n")
    assert "sqrt(2)" in repr(asymptotic_growth(pell))


@pytest.mark.parametrize("direct_work", [0, 10**30])
@pytest.mark.parametrize("variable", [x, x**4])
def test_first_dependence(monkeypatch, direct_work, variable):
    monkeypatch.setattr(dependence, "_DIRECT_WORK", direct_work)
    generator = random.Random(1)

    def polynomial():
        return RING([generator.randint(-(2**70), 2**70) for _ in range(6)])(variable)

    vectors, weights = (
        [[polynomial() for _ in range(6)] for _ in range(4)],
        [polynomial() for _ in range(5)],
    )
    last = [
        -sum(w * v[j] for w, v in zip(weights, vectors, strict=False)) / weights[4]
        for j in range(6)
    ]
    found = dependence.first_dependence([*vectors, last, None], RING)
    assert [c * weights[4] for c in found] == [w * found[4] for w in weights]
    assert dependence.first_dependence(vectors, RING) is None


def test_a_dependence_modulo_a_prime_is_not_believed():
    prime = next(dependence._primes())
    assert dependence.first_dependence([[1, 0], [x, prime]], RING) is None
