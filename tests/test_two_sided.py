"""Lower bounds beside upper bounds, and the remark on a later start."""

import pickle
import re

import pytest
from checks import assert_below, sampled
from reference import REALS, exact_terms, n

from sage_precbounds import InputError, NotProved, Recurrence, bound_sequence
from sage_precbounds._sage import QQ, SR, QQbar, latex
from sage_precbounds.results.upper.envelopes import printed_lower
from sage_precbounds.upper.shapes.envelope import Envelope
from sage_precbounds.upper.shapes.factors import Power, Stretched

CASES = {
    "Catalan": ([-4 * n - 2, n + 2], [1]),
    "involutions": ([-n - 1, -1, 1], [1, 1]),
    "Padovan": ([-1, -1, 0, 1], [1, 1, 1]),
    "square root": ([2 * n - 1, 2 * n + 2], [1]),
    "tiny exponent": ([QQ(10) ** -13 - n - 1, n + 1], [1]),
    "harmonic": ([n + 2, -2 * n - 5, n + 3], [1, QQ((3, 2))]),
    "walks on a tree": ([192 * n + 96, -28 * n - 38, n + 2], [1, 4]),
}


def printed_value(text, index):
    """Evaluate a printed formula, with its decimals taken as exact."""
    text = re.sub(r"(\d+)\.(\d+)", lambda m: f"({int(m[1] + m[2])}/10^{len(m[2])})", text)
    return REALS(SR(text.replace("n!", "gamma(n + 1)")).subs(n=REALS(index)))


@pytest.mark.parametrize("name", CASES)
def test_both_sides_hold_as_printed(name):
    polynomials, ini = CASES[name]
    bound = bound_sequence(Recurrence(polynomials), ini, two_sided=True)
    terms = [abs(REALS(term)) for term in exact_terms(polynomials, ini, 1200)]
    for k in sampled(0, 1200):
        assert_below(bound.lower(k), REALS(terms[k]))
        assert_below(REALS(terms[k]), bound(k))
    assert 0 < bound.lower_constant < bound.constant < 4 * bound.lower_constant
    below = repr(bound).split(" <= ")[0]
    for k in (0, 1, 1000, 10**14):
        assert not printed_value(below, k) > bound.lower(k)
    assert printed_value(below, 1000) > QQ((99, 100)) * bound.lower(1000)
    again = pickle.loads(pickle.dumps(bound))
    assert repr(again) == repr(bound) and again.lower(7).overlaps(bound.lower(7))
    assert latex(bound).count(r" \le ") == 2


def test_a_lowered_exponent_pays_where_its_base_is_below_one():
    root = (n**3 - n - 1).roots(QQbar)[0][0]
    factors = (Stretched(QQ((1, 2)), -root), Power(QQ(10) ** -50, root))
    exact = Envelope(0, QQ.one(), QQ.zero(), root, factors)
    printed = printed_lower(exact, QQ.one())
    assert all(printed.value(k) < exact.value(k) for k in (0, 1, 10**30))


def test_terms_that_equal_their_shape_get_one_constant():
    bound = bound_sequence("u(n) = n*u(n-1)", [1], two_sided=True)
    assert repr(bound) == "n! <= |u(n)| <= n! for all n >= 0"


def test_refusals_say_why():
    with pytest.raises(InputError, match="two_sided=True"):
        bound_sequence("u(n) = 2*u(n-1)", [1]).lower(3)
    with pytest.raises(InputError, match="start=1"):
        bound_sequence("u(n) = u(n-1) + u(n-2)", [0, 1], two_sided=True)
    with pytest.raises(InputError, match="ends in zeros"):
        bound_sequence("n*u(n) = (5 - n)*u(n-1)", [1], two_sided=True)
    with pytest.raises(InputError, match="sharp method"):
        bound_sequence("u(n) = 2*u(n-1)", [1], two_sided=True, algorithm="cauchy")
    with pytest.raises(NotProved, match="same size"):
        bound_sequence("u(n) = 2/3*u(n-1) - u(n-2)", [1, 1], two_sided=True)


@pytest.mark.parametrize("scale", [10, 1000])
def test_the_start_that_is_named_gives_the_bound_that_is_named(scale):
    equation, ini = Recurrence([2, -3, 1]), [scale + 1, scale + 2]  # 2^n + scale
    bound = bound_sequence(equation, ini)
    start, later = re.search(r"start=(\d+) gives (.*)", repr(bound)).groups()
    better = bound_sequence(equation, ini, start=int(start))
    assert repr(better) == f"|u(n)| <= {later} for all n >= {start}"
    assert better.constant < QQ((13, 10)) and int(start) <= 20
    assert repr(pickle.loads(pickle.dumps(bound))) == repr(bound)
    assert "first terms" not in repr(bound_sequence(equation, [2, 3]))
