"""Right sides, against terms computed with Python's fractions."""

import random
from fractions import Fraction as F
from math import comb, factorial, prod

import pytest

from sage_precbounds._sage import QQ, QQbar
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import InputError
from sage_precbounds.inputs.reading import read_problem


def choose(top, bottom):
    return (
        prod((F(top) - j for j in range(bottom)), start=F(1)) / factorial(bottom)
        if bottom >= 0
        else 0
    )


RIGHT_SIDES = {
    "1": lambda n: 1,
    "n^3 - 7n": lambda n: n**3 - 7 * n,
    "(n-4)(n-9)": lambda n: (n - 4) * (n - 9),
    "(n - 10^9)*2^n": lambda n: (n - 10**9) * 2**n,
    "1/(2n-7)": lambda n: F(1, 2 * n - 7),
    "(-1)^(n+1)/n^2": lambda n: F((-1) ** (n + 1), n * n),
    "(1 + (-1)^n)/2": lambda n: 1 - n % 2,
    "2^(3-2n)": lambda n: F(8, 4**n),
    "4^(n/2)": lambda n: 2**n,
    "(2^n - 1)^2": lambda n: (2**n - 1) ** 2,
    "0^(n-1)": lambda n: int(n == 1),
    "n!": factorial,
    "1/(n-1)!": lambda n: F(1, factorial(n - 1)),
    "(2n+3)!/(n!)^2": lambda n: F(factorial(2 * n + 3), factorial(n) ** 2),
    "Gamma(n)": lambda n: factorial(n - 1),
    "(2n-3)!!": lambda n: prod(range(1, 2 * n - 2, 2)),
    "(2n+2)!!": lambda n: prod(range(2, 2 * n + 3, 2)),
    "binomial(n, 3)": lambda n: comb(n, 3),
    "binomial(n-5, 2)": lambda n: choose(n - 5, 2),
    "binomial(n, n-4)": lambda n: choose(n, n - 4),
    "binomial(6, n)": lambda n: comb(6, n),
    "binomial(n, 5-n)": lambda n: choose(n, 5 - n),
    "binomial(n+4, 2n)": lambda n: comb(n + 4, 2 * n),
    "binomial(2n, n-3)": lambda n: choose(2 * n, n - 3),
    "binomial(3n-8, n)": lambda n: choose(3 * n - 8, n),
    "binomial(1/2, n)": lambda n: choose(F(1, 2), n),
    "binomial(7/2, n-2)": lambda n: choose(F(7, 2), n - 2),
    "binomial(n - 7/3, n)": lambda n: choose(n - F(7, 3), n),
    "binomial(n + 1/2, 2n)": lambda n: choose(n + F(1, 2), 2 * n),
    "binomial(5/2 - 2n, n+1)": lambda n: choose(F(5, 2) - 2 * n, n + 1),
    "binomial(-3, n)": lambda n: choose(-3, n),
    "binomial(4-n, n)": lambda n: choose(4 - n, n),
    "pochhammer(1/3, n)": lambda n: prod(F(1, 3) + j for j in range(n)),
    "pochhammer(-3, n)": lambda n: prod(j - 3 for j in range(n)),
    "pochhammer(n, 3)": lambda n: n * (n + 1) * (n + 2),
}


def unrolled(step, count=45):
    result = [F(1)]
    for n in range(1, count):
        result.append(step(n, result[-1]))
    return [QQ((term.numerator, term.denominator)) for term in result]


@pytest.mark.parametrize("right", RIGHT_SIDES)
def test_each_right_side(right):
    sequence = solve(read_problem(f"a(n) = 3a(n-1)/(n+1) + {right}, a(0) = 1"))
    assert sequence[:45] == unrolled(lambda n, last: 3 * last / (n + 1) + RIGHT_SIDES[right](n))


@pytest.mark.parametrize("seed", range(25))
def test_random_sums_and_products(seed):
    generator = random.Random(seed)
    products = [generator.sample(list(RIGHT_SIDES), generator.randint(1, 2)) for _ in range(2)]
    products = [[f for f in factors if "10^9" not in f] or ["1"] for factors in products]
    right = " - ".join("*".join(f"({f})" for f in factors) for factors in products)
    p, q = generator.randint(1, 5), generator.randint(-5, 5)

    def step(n, last):
        first, second = (prod(RIGHT_SIDES[f](n) for f in factors) for factors in products)
        return ((n + q) * last + first - second) / (2 * n + p)

    sequence = solve(read_problem(f"(2n+{p})*a(n) = (n+{q})*a(n-1) + {right}, a(0) = 1"))
    assert sequence[:45] == unrolled(step)


@pytest.mark.parametrize(
    ("right", "order"),
    [
        ("n^5 + 1/n", 2),
        ("2^(2n) + n*4^(n-1)", 2),
        ("(n+1)! - n*n! - n! + 1", 2),
        ("(2n)!/n! + 2^n*(2n-1)!! + 4^n*pochhammer(1/2, n)", 2),
        ("binomial(2n, n) - (2n)!/(n!)^2", 1),
        ("binomial(5, n)", 1),
        ("2^n + 3^n + n!", 4),
    ],
)
def test_similar_terms_share_one_order(right, order):
    assert solve(read_problem(f"a(n) = a(n-1) + {right}, a(0) = 0")).recurrence.order == order


def test_the_equation_says_nothing_where_it_is_undefined():
    text = "a(n) = a(n-1) + 1/(n-3), a(0) = 0"
    with pytest.raises(InputError, match=r"a\(3\) is not determined"):
        solve(read_problem(text))
    assert solve(read_problem(text + ", a(3) = 7"))[2:6] == [QQ(-3) / 2, 7, 8, QQ(17) / 2]
    with pytest.raises(InputError, match=r"a\(1\) is not determined"):
        solve(read_problem("a(n) = a(n-1) + (n-2)!, a(0) = 0"))


def test_a_singular_index_constrains_the_values():
    text = "(n-2)*a(n) = a(n-1) + 1, a(2) = 5, a(0) = "
    assert solve(read_problem(text + "0"))[:5] == [0, -1, 5, 6, QQ(7) / 2]
    with pytest.raises(InputError, match="contradict the equation at n = 2"):
        solve(read_problem(text + "1"))


def test_values_are_checked_against_the_right_side():
    with pytest.raises(InputError, match="which gives 55"):
        solve(read_problem("a(n) = a(n-1) + n, a(0) = 0, a(10) = 54"))


def test_a_factor_of_all_coefficients_moves_to_the_right():
    derangements = solve(read_problem("a(n)/n! = a(n-1)/(n-1)! + (-1)^n/n!, a(0) = 1"))
    assert derangements[:8] == [1, 0, 1, 2, 9, 44, 265, 1854]


def test_algebraic_right_sides_and_transcendental_values():
    sequence = solve(read_problem("a(n) = I*a(n-1) + 2^(n/2), a(0) = sqrt(3)"))
    term = QQbar(3).sqrt()
    for n in range(1, 8):
        term = QQbar.gen() * term + QQbar(2).sqrt() ** n
    assert sequence[7] == term
    integral = solve(read_problem("I(n) = 1 - n*I(n-1), I(0) = 1 - exp(-1)"))
    assert abs(integral[30] - QQ(1) / 32) < QQ(1) / 10**4


def test_negative_and_late_offsets():
    assert solve(read_problem("a(n) = a(n-1) + 2^n, a(-3) = 1/4"))[4] == 32
    assert solve(read_problem("a(n+1) = a(n) + n*n!, a(100) = 100!"))[120] == factorial(120)
