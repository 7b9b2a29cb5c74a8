"""Relations of Sage and of SymPy."""

import pytest
from solving import first_terms

from sage_precbounds._sage import QQ, SR, RealBallField, binomial, factorial
from sage_precbounds.errors import InputError, InputTypeError
from sage_precbounds.inputs.rational import is_rational_function, read_rational_function
from sage_precbounds.inputs.reading import read_problem

from sage.symbolic.function_factory import function  # isort: skip

n, x, k = SR.var("n x k")
a, y = function("a"), function("y")
DERANGEMENTS = [1, 0, 1, 2, 9, 44]
LOGARITHM = [0, 1, QQ(-1) / 2, QQ(1) / 3, QQ(-1) / 4, QQ(1) / 5]


def test_sage_recurrences():
    relation = a(n) == n * a(n - 1) + (-1) ** n
    assert first_terms(relation, [1]) == first_terms(relation, {a(0): 1}) == DERANGEMENTS
    assert (
        first_terms([relation, a(0) == 1])
        == first_terms(relation.lhs() - relation.rhs(), [1])
        == DERANGEMENTS
    )
    assert first_terms((a(n + 1) == 2 * a(n), n >= 1, a(0) == 7, a(1) == 1)) == [7, 1, 2, 4, 8, 16]
    assert first_terms(a(n) == a(n - 1) + binomial(2 * n, n) / factorial(n), [0])[:3] == [0, 2, 5]
    assert first_terms(a(k + 1) == SR(2).sqrt() * a(k) / (k + 1), [1])[2] == 1
    assert first_terms([a(n + 1) == a(n), a(0) == 0.1])[5] == QQ((0.1).as_integer_ratio())
    assert first_terms(a(n + 1) == 2 * a(n), {a(1): RealBallField(53)(1).add_error(1)})[
        1
    ].contains_exact(4)


def test_sage_differential_equations():
    relation = y(x).diff(x, 2) == -1 / (1 + x) ** 2
    slope = y(x).diff(x).subs(x=0)
    assert (
        first_terms([relation, y(0) == 0, slope == 1]) == first_terms(relation, [0, 1]) == LOGARITHM
    )
    assert first_terms(relation, {y(0): 0, slope: 1}) == LOGARITHM


@pytest.mark.parametrize(
    ("relation", "message"),
    [
        (a(n) == k * a(n - 1), "unknown parameter k"),
        (a(n) == a(n - 1) ** 2, "not linear"),
        (a(n) == y(n - 1), "y is neither"),
        (a(n) == 0.5 * a(n - 1), "floating-point"),
        (a(n) == a(n / 2), "index is not"),
        (a(n) <= a(n - 1), "inequality"),
        (a(n, k) == 1, "2 arguments"),
        (n == 1, "no term such as"),
        ([n, 1], r"Recurrence\(\["),
        ([a(n) == a(n - 1), 1], "only relations"),
        (None, "not an equation"),
    ],
    ids=str,
)
def test_refusals(relation, message):
    with pytest.raises((InputError, InputTypeError), match=message):
        read_problem(relation)


def test_sympy():
    sympy = pytest.importorskip("sympy")
    m, t = sympy.symbols("m t")
    f, b, equal = sympy.Function("f"), sympy.IndexedBase("b"), sympy.Eq
    assert first_terms(f(m) - m * f(m - 1) - (-1) ** m, {f(0): 1}) == DERANGEMENTS
    assert (
        first_terms([equal(b[m], m * b[m - 1] + (-1) ** m), equal(b[0], 1), m >= 1]) == DERANGEMENTS
    )
    assert (
        first_terms(equal(f(m + 1), f(m) + m * sympy.factorial(m)), {sympy.Integer(1): 1})[4] == 120
    )
    relation = equal(f(t).diff(t, 2), -1 / (1 + t) ** 2)
    assert first_terms(relation, {f(0): 0, f(t).diff(t).subs(t, 0): 1}) == LOGARITHM
    with pytest.raises(InputTypeError, match=r"Eq\(left"):
        read_problem(f(m) == f(m - 1))
    with pytest.raises(InputTypeError, match="floating-point"):
        read_problem(equal(f(m), 0.5 * f(m - 1)))
    assert is_rational_function(1 / (1 - t)) and not is_rational_function(relation)
    assert read_rational_function(1 / (1 - t))(3) == QQ(-1) / 2


def test_functions_are_told_from_equations():
    assert all(map(is_rational_function, [1 / (1 - x), 3, QQ(1) / 2, QQ["z"].gen()]))
    assert not any(map(is_rational_function, [a(n) - a(n - 1), a(n) == 1, [1, 2], None]))
