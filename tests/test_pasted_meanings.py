"""Late starts, notes, right sides with transcendental factors, and the objects of SymPy."""

import pickle
import random

import pytest
from reference import load, n
from solving import first_terms
from test_pasted import READINGS, REFUSALS
from test_text_fuzz import PIECES
from trial_pasted import trial

from sage_precbounds import Recurrence, asymptotic_growth, bound_sequence, majorant
from sage_precbounds._sage import QQ, SR, RealBallField, factorial
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import InputError, PrecBoundsError
from sage_precbounds.inputs.dialects.readings import is_equation_text
from sage_precbounds.inputs.reading import read_differential, read_problem

REALS = RealBallField(200)


def notes(equation, ini=None):
    return " | ".join(solve(read_problem(equation, ini)).names.notes)


@pytest.mark.parametrize("seed", range(4))
def test_trial(seed):
    assert trial(seed)["programs"] == 10


@pytest.mark.parametrize("equation", ["a(n+1) = 2*a(n)", "Sn - 2", Recurrence([-2, 1 + 0 * n])])
def test_three_later_values_start_a_recurrence_late(equation):
    assert first_terms(equation, [7, 5, 1, 2, 4, 8], 8) == [7, 5, 1, 2, 4, 8, 16, 32]
    assert "from n = 2 on" in notes(equation, [7, 5, 1, 2, 4, 8])
    assert first_terms(equation, {0: 7, 1: 1, 3: 4, 5: 16, 6: 32}, 4) == [7, 1, 2, 4]
    assert "taken from" not in notes(equation, [1, 2, 4, 8, 16])
    for values in ([7, 1, 2, 4], [7, 1, 2, 4, 8, 17], [7, 0, 0, 0, 0], [1, 2, 4, 8, 1, 2, 4]):
        with pytest.raises(InputError, match="contradicts"):
            first_terms(equation, values)


def test_a_stated_start_is_not_moved():
    for text, options in [("a(n) = 2a(n-1) for n > 0", {}), ("a(n) = 2a(n-1)", {"valid_from": 1})]:
        with pytest.raises(InputError, match="contradicts"):
            first_terms(text, [7, 1, 2, 4, 8], **options)


def test_a_late_start_with_a_right_side_or_a_sum():
    problem = read_problem("a(n) = a(n-1) + n", [9, 1, 3, 6, 10])
    assert problem.reading.endswith("n >= 2") and solve(problem)[10] == 55
    total = "a(n) = Sum_{k=0..n-1} a(k)"
    assert first_terms(total, [1, 5, 2, 8, 16, 32], 8)[-2:] == [64, 128]
    assert "from n = 3 on" in notes(total, [1, 5, 2, 8, 16, 32])
    with pytest.raises(InputError, match="valid_from=3"):
        first_terms(total, [1, 5, 2, 8, 16])


def test_a_bound_covers_the_terms_before_a_late_start():
    assert bound_sequence("a(n) = 2a(n-1)", [10**9, 1, 2, 4, 8])(0) >= 10**9


def test_notes_show_what_was_skipped():
    assert notes("D-finite with recurrence: a(n) = 2a(n-1)", [1]) == ""
    assert notes("Conjecture: a(n) = 2a(n-1). [Euler] - _A. Name_, Jan 01 2000", [1]) == (
        'skipped: "Conjecture", "[Euler] - _A. Name_, Jan 01 2000"'
    )
    assert '"Table[a[n], {n, 9}]", "(* easy *)"' in notes(
        "a[0] = 1; a[n_] := 2 a[n-1]; Table[a[n], {n, 9}] (* easy *)"
    )
    assert "taken to be 0" in notes("a(n+1) - 2a(n)", [1])
    assert "θ is read as x*d/dx" in notes("θ - x", [1])
    assert "acts on the factor after it" in notes("Sn*n - 1", {1: 1})
    assert "over a(k) alone" in notes("a(n) = Sum_{k=0..n-1} a(k) + 1", [1])
    hostile = notes("a(n) = if(n, 2*a(n-1), 1) /* $x$\n\x1b[0m */")
    assert "$" not in hostile and hostile.isprintable()


def test_each_language_keeps_its_own_meaning():
    term = first_terms("a[0] = 0; a[n_] := a[n-1] + 2E-1")[1]
    assert term.overlaps(2 * REALS(1).exp() - 1)
    assert "as in Sage" in notes("def a(n): return 1 if n < 1 else n^2*a(n-1)")


def test_sums():
    quicksort = "q(0) = 0, q(n) = n - 1 + 2/n*Sum_{k=0..n-1} q(k)"
    harmonic = sum(1 / QQ(k) for k in range(1, 301))
    assert solve(read_problem(quicksort))[300] == 2 * 301 * harmonic - 4 * 300
    assert tuple(asymptotic_growth("a(n) = Sum_{k=0..n-1} a(k)")) == (0, 2)
    assert first_terms("a(n) = 1 + Sum_{k=0..n-1} a(k) for n >= 0") == [1, 2, 4, 8, 16, 32]
    assert first_terms("a(n) = Sum_{k=0..n} 1/k!", count=4) == [1, 2, QQ(5) / 2, QQ(8) / 3]
    assert first_terms("sum(a(k), k=0..n) = n^3 for n >= 0", count=5) == [0, 1, 7, 19, 37]
    terms = [1]
    for m in range(1, 30):
        terms.append(sum(terms[k] + 3 * k * terms[m - 1 - k] for k in range(m)))
    assert first_terms("a(n) = sum(a(k) + 3*k*a(n-1-k), k=0..n-1)", [1], 30) == terms
    ball = REALS(1).add_error(QQ(1) / 10**9)
    assert solve(read_problem("a(n) = Sum_{k=0..n-1} a(k)", [ball]))[20].contains_exact(2**19)
    # The coefficient of a(n) vanishes at n = 30, far past the values that are given.
    with pytest.raises(InputError, match="contradict the equation at n = 30"):
        read_problem("(n-30)*a(n) = Sum_{k=0..n-1} a(k) + 2^n", [1])


@pytest.mark.parametrize("recessive", [False, True])
def test_the_integrals_of_powers_of_log(recessive):
    text = "I_n = e - n*I_{n-1}"
    if recessive:
        bound = pickle.loads(pickle.dumps(bound_sequence(text, recessive=True)))
        sequence = bound.sequence
        assert sequence[1000] <= bound(1000) < sequence[1000] * 101 / 100
        with pytest.raises(InputError, match="contradicts"):
            bound_sequence(text, ["1.718"], recessive=True)
    else:
        sequence = solve(read_problem(text, ["e - 1"]))
    for k in (1, 5, 40):
        integral = REALS(1).exp() * sum(
            QQ((-1) ** j * factorial(k)) / factorial(k + j + 1) for j in range(90)
        )
        assert abs(sequence[k] - integral) < QQ(10) ** -25


def test_a_differential_equation_with_a_transcendental_right_side():
    problem = read_problem("y' = 2*y + pi + x*log(2), y(0) = 1")
    pi, log = REALS.pi(), REALS(2).log()
    second = (2 * (2 + pi) + log) / 2
    for term, expected in zip(solve(problem)[1:4], [2 + pi, second, 2 * second / 3], strict=True):
        assert term.overlaps(expected) and term.accuracy() > 60
    assert problem.differential.order == 3


def test_values_through_others_keep_their_constants():
    sequence = solve(read_problem("a(n) = a(n-1) + a(n-2), a(1) = 2*a(0) - 1", [SR("pi")]))
    assert sequence[2].overlaps(3 * REALS.pi() - 1)
    assert first_terms("y'' = -y, y(0) = 3, y''(0) = -y(0), y'(0) = 2*y''(0)", count=2) == [3, -6]


def test_values_at_another_point():
    posed = read_differential("2*y'' = y + x, y(pi) = 1, y''(pi) = 3*y(pi)")
    assert (repr(posed.point), repr(posed.values)) == ("pi", "{0: 1, 2: 3/2}")
    assert (repr(posed.equation), str(posed.right)) == ("2*y'' - y = 0", "x")
    assert read_differential("a(n) = 2*a(n-1)") is None
    with pytest.raises(InputError, match="two points"):
        read_differential("y'' = y, y(0) = 1, y(1) = 2")


def test_the_holonomic_objects_of_sympy():
    sympy = pytest.importorskip("sympy")
    from sympy import holonomic

    x, k = sympy.symbols("x k")
    for function in (sympy.exp(2 * x) * sympy.cos(x), sympy.besselj(0, x), x**2 * sympy.exp(x)):
        series = function.series(x, 0, 7).removeO()
        expected = [QQ(str(series.coeff(x, j))) for j in range(7)]
        assert first_terms(holonomic.expr_to_holonomic(function, x), count=7) == expected
    _, d = holonomic.DifferentialOperators(sympy.QQ.old_poly_ring(x), "Dx")
    _, s = holonomic.RecurrenceOperators(sympy.ZZ.old_poly_ring(k), "Sk")
    make = holonomic.HolonomicFunction
    assert first_terms(make(d**3, x, 0, [0, 0, 1]), count=3) == [0, 0, QQ(1) / 2]
    assert first_terms(make(x * d - 2 - x, x, 0, {2: [3]}), count=4) == [0, 0, 3, 3]
    assert first_terms(d - 2, [1], count=3) == [1, 2, 2]
    assert str(majorant(d - 2, [1])) == str(majorant("y' = 2*y + 0*x", [1]))
    assert first_terms(s**2 - s - k - 1, [1, 1]) == [1, 1, 2, 4, 10, 26]
    assert first_terms(holonomic.HolonomicSequence(s - k - 1, [1])) == [1, 1, 2, 6, 24, 120]
    assert repr(read_differential(make(d - 1, x, 1, [2])).point) == "1"
    with pytest.raises(InputError, match="taken at 0"):
        read_problem(make(d - 1, x, 1, [2]))
    with pytest.raises(InputError, match="power series"):
        read_problem(make(2 * x * d - 1, x, 0, {sympy.Rational(1, 2): [1]}))


def test_equations_are_told_from_rational_functions():
    assert all(is_equation_text(case["text"]) for case in load("pasted"))
    functions = (
        "1/(1 - z(1+z))",
        "x/(1-x)^2",
        "1/(1-θ)",
        "S/(1-S)",
        "sqrt(2)/(1-n)",
        "exp(z)",
        "3",
    )
    assert not any(map(is_equation_text, functions))
    assert "exp(x)" in str(majorant("Dx - 1", [1]))


@pytest.mark.parametrize("seed", range(3))
def test_damaged_pastes_raise_only_errors_of_the_package(seed):
    generator = random.Random(seed)
    texts = [t if isinstance(t, str) else t[0] for group in READINGS.values() for t in group]
    texts += [text for text, _ in REFUSALS if "^60" not in text]
    for _ in range(400):
        text = generator.choice(texts)
        for _ in range(generator.randint(1, 2)):
            start = generator.randrange(len(text) + 1)
            end = start + generator.choice([0, 1, 1, 4, 12])
            text = text[:start] + generator.choice([generator.choice(PIECES), ""]) + text[end:]
        try:
            solve(read_problem(text))
        except PrecBoundsError:
            pass
        except Exception as error:
            raise AssertionError(repr(text)) from error
