"""Oversized input is refused before the work starts, by the name of its limit."""

from contextlib import suppress
from itertools import product
from operator import add

import pytest
from reference import n

from sage_precbounds._sage import SR
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.errors import LimitExceeded, PrecBoundsError
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.inputs.values import read_value
from sage_precbounds.limits import raised_limits

OVERSIZED = {
    "text_length": [" " * 10**6 + "1"],
    "nesting": [
        "(" * 10**4 + "1" + ")" * 10**4,
        "1^" * 10**4 + "1",
        "sqrt(" * 500 + "1" + ")" * 500,
    ],
    "degree": [
        "n^(10^9)",
        "n^-1000",
        "(n^400)^400",
        "n*" * 10**4 + "1",
        "binomial(n, 10^9)",
        "(10^9*n)!",
        "(n + 10^9)!",
        "(n!)^(10^9)",
        "2^(1/1000)",
        "+".join(f"sqrt({p})" for p in (2, 3, 5, 7, 11, 13, 17, 19)),
    ],
    "coefficient_bits": [
        "10^10^10",
        "(10^9)!",
        "1e1000000000",
        "binomial(10^9, 10^8)",
        "(n + 10^10000)^400",
        "2^(10^12*n)",
        "(2^n)^(10^12)",
        "(1 + sqrt(2))^(10^9)",
        "gamma(10^9)",
        "zeta(10^9)",
        "exp(10^12*log(2))",
    ],
    "order": ["a(n+10^9)", "(1 + 2^n + 3^n + 5^n)^100"],
    "singular_index": ["(n - 10^12)*a(n+1)", "1/(n - 10^12)", "binomial(10^9, n)"],
}


@pytest.mark.parametrize(
    ("limit", "term"),
    [pytest.param(k, term, id=term[:30]) for k, terms in OVERSIZED.items() for term in terms],
)
def test_oversized_text(limit, term):
    with pytest.raises(LimitExceeded, match=f"limit {limit} = "):
        solve(read_problem(f"a(n) = a(n-1) + {term}, a(0) = 1"))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a(n) = a(n-1) for n > 10^12, a(0) = 1", "singular_index"),
        ("a(n) = a(n-1), a(0) = a(10^12) = 1", "singular_index"),
        ("n*a(n) = a(n-1), a(-10^12) = 1", "singular_index"),
        ("a(n) = 1 for n < 10^12, a(n) = a(n-1)", "singular_index"),
        ("y^(1000000000) = y", "order"),
        ("y' = x^400*y", "order"),
    ],
)
def test_oversized_ranges(text, limit):
    with pytest.raises(LimitExceeded, match=f"limit {limit} = "):
        solve(read_problem(text))


def test_oversized_objects():
    with pytest.raises(LimitExceeded, match="singular_index"):
        solve(read_problem(Recurrence([1, n - 10**12]), [1]))
    with pytest.raises(LimitExceeded, match="degree"):
        Recurrence([SR.var("n") ** 10**9, 1])
    with pytest.raises(LimitExceeded, match="coefficient_bits"):
        read_value("1e-10000000000")


def test_long_flat_text_is_no_deep_recursion():
    for term in ("+".join(["1"] * 10**4), "-" * 10**4 + "10000", "(" * 99 + "10000" + ")" * 99):
        assert solve(read_problem(f"a(n) = a(n-1) + {term}, a(0) = 1"))[1] == 10001
    assert solve(read_problem("a(0) = 1, a(n) = " + " + ".join(["a(n-1)"] * 2000)))[1] == 2000


def test_limits_can_be_raised():
    text = "a(n) = a(n-1) + " + "(1+" * 120 + "n" + ")" * 120 + ", a(0) = 0"
    with raised_limits(nesting=10**6):
        assert solve(read_problem(text))[1] == 121
        with pytest.raises(LimitExceeded, match="stack"):
            read_problem("a(n) = " + "(" * 10**4 + "1" + ")" * 10**4)


#: Each # stands for 1, except one at a time, which is huge.
POSITIONS = [
    "a(n) = (n+#)*a(n-#) + #, a(#) = #",
    "(n-#)*a(n+#) = n^#*a(n) + #^n, a(0) = 1 for n >= #",
    "a(n) = a(n-1) + binomial(#*n+#, n+#) + (#*n+#)! + 2^(#*n+#), a(0) = 1",
    "a(n) = a(n-1)/(n-#) + pochhammer(#, n) + (2*n+#)!! + binomial(n, #) + 0^(n-#), a(0) = #!",
    "a(n) = a(n-1)*sqrt(#) + #^(1/#) + gamma(#), a(0) = zeta(#), a(1)=exp(#)",
    "a(n) = # for n < #, otherwise a(n) = a(n-1)",
    "a(n) = n for # <= n <= 3+#, a(n) = a(n-1) for n > 5",
    "a(0) = ... = a(#) = 1, a(n) = a(n-1)",
    "a(n) = Sum_{k=#..n+#} k^#*a(k-#), a(0) = 1",
    "a(n) = a(n-1) + Sum_{k=n..n+#} k + Sum_{k=0..#} 1, a(0)=1",
    "y^(#) = x^#*y + x^#, y(#) = 1",
    "(x-#)*y' = #*y, y(0) = 1, y^(#)(0) = 0",
    "x*y' = #*y",
    "Sn^# - n^#",
    "(x*Dx)^# - x^#",
    "a(n) = if(n < #, 1, a(n-#))",
    "a(0) = bessel_J(#, #) + polylog(#, 1/#) + hypergeom([#],[#],#) + erf(#), a(n) = a(n-1)",
    "a(n) = 1/(n+#) for n >= #",
    "a(n) = Sum_{k=#..n+#} binomial(#*n, k+#)^#",
    "a(n) = binomial(n, floor(n/#)) + mod(n, #) + fibonacci(n+#) + harmonic(n, #)",
    "G.f.: x^#/(1 - #*x^#)^#",
    "f(x) = (1+x)^#/(1-x^#)",
    "E.g.f.: exp(x^#)*(1-x)^(1/#)",
    "A(x) = # + x^#*A(x)^#",
    "a(n) = [x^(#*n+#)] (1+x^#)^(#*n)",
    "a(n+#) = b(n), b(n+1) = a(n) + #*b(n-#), a(0)=1, b(#)=1",
    "a(0) = 1, a(n+#) = Sum_{k=0..n} a(k)*a(n-k+#)",
    "a(n) = Product_{k=#..n+#} (k+#)^#",
]


@pytest.mark.parametrize("pattern", POSITIONS)
def test_a_huge_number_in_each_position(pattern):
    """Each text is read, or refused by an error of the package."""
    first, *parts = pattern.split("#")
    for huge, position in product(("1000000000", "(10^30)"), range(len(parts))):
        numbers = [huge if j == position else "1" for j in range(len(parts))]
        with suppress(PrecBoundsError):
            sequence = solve(read_problem(first + "".join(map(add, numbers, parts))))
            assert abs(sequence.offset) <= 10**18
