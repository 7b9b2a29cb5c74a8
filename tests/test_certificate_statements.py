"""The theorem of a Lean file is the user's own, whatever the input, and its comment says how."""

import pickle
import re
from functools import cache
from math import factorial, prod

import pytest
from certificate_cases import CATALAN, FIBONACCI, apery, catalan
from lean_statements import assert_reads_back, is_true, theorem
from leaning import own_part

from sage_precbounds import (
    NotProved,
    Recurrence,
    bound_sequence,
    guess_recurrence,
    prove_inequality,
)
from sage_precbounds._sage import QQ
from sage_precbounds.certificates.forms import N
from sage_precbounds.cli.main import main

EARLY_APERY = "(n+1)^3*a(n+1) = (34*n^3+51*n^2+27*n+5)*a(n) - n^3*a(n-1), a(-1) = 0, a(0) = 1"


def _claim(equation, claim, term=None, ini=None, **options):
    return lambda: prove_inequality(equation, ini, claim, **options), term


#: Each result, with the sequence u that its theorem must be about.
CASES = {
    "no hypothesis": _claim(None, "n^2 + 1 > 0"),
    "no index": _claim(None, "1 > 2"),
    "a term at -1": _claim(EARLY_APERY, "positive", lambda n: apery(n - 1) if n else 0),
    "a range from -3": _claim(
        "a(n+1) = 2*a(n) + 2^n, a(-3) = -3/16",
        "a(n) >= n*2^(n-1)",
        lambda n: (n - 3) * QQ(2) ** (n - 4),
    ),
    "an operator from -2": _claim(
        Recurrence([-N - 5, 1]),
        "a(n) > n + 2 for -2 <= n <= 50",
        lambda n: factorial(n + 2) // 2,
        [1],
        offset=-2,
    ),
    "a bound from -1": (
        lambda: bound_sequence("(n+3)*a(n+1) = (4*n+6)*a(n), a(-1) = 1"),
        catalan,
    ),
    "a binomial that is 0": _claim(CATALAN, "a(n) = binomial(2*n,n) - binomial(2*n,n+1)", catalan),
    "both ends of a row": _claim(CATALAN, "a(n) < binomial(2*n, n-2)", catalan),
    "(-1)!!": _claim(
        "a(n) = (2*n-1)*a(n-1), a(0) = 1", "a(n) = (2*n-1)!!", lambda n: prod(range(1, 2 * n, 2))
    ),
    "a late binomial": _claim(CATALAN, "a(n) > binomial(2*n, n)/30", catalan),
    "a late symbol": _claim(CATALAN, "a(n) > pochhammer(1/2, n)/10^20", catalan),
    "a late power": _claim(None, "1.01^n < n^2 for n >= 2"),
    "a forced value": _claim(
        "a(n) = n*a(n-1) + 1 for n >= 0",
        "positive",
        lambda n: sum(factorial(n) // factorial(k) for k in range(n + 1)),
    ),
    "an exception": _claim(
        "a(0) = 1, a(3) = 5, otherwise a(n) = 2*a(n-1) + 1",
        "positive",
        lambda n: 2 ** (n + 1) - 1 if n < 3 else 6 * 2 ** (n - 3) - 1,
    ),
    "a forced series": _claim(
        "y' = y + 1, y(0) = 1", "positive", lambda n: QQ(2 if n else 1) / factorial(n)
    ),
}


@cache
def written(name):
    return CASES[name][0]().lean()


def comment(text):
    return " ".join(own_part(text).partition("/-- ")[2].partition("-/")[0].split())


@pytest.mark.parametrize("name", CASES)
def test_the_statement_holds_of_independent_terms(name):
    assert_reads_back(written(name), {"u": lambda n: QQ(CASES[name][1](n))}, 30)


def test_negative_indices_are_moved_and_the_comment_says_so():
    assert theorem(written("a term at -1"))[1] == "¬ (u 0 > 0) ∧ ∀ n : Nat, u (n+1) > 0"
    assert "u n is its term at n - 1" in comment(written("a term at -1"))
    text = written("an operator from -2")
    assert theorem(text)[1] == "∀ n : Nat, n ≤ 52 → u n > n - 2 + 2"
    assert "n is the index of the claim plus 2" in comment(text)
    assert theorem(written("a bound from -1"))[1].startswith("∀ n : Nat, (u (n+1))^2 ≤")


def test_a_late_counterexample_is_short():
    assert theorem(written("a late power"))[1] == "¬ (((101/100)^1466 : Rat) < 1466^2)"
    assert "factorial 58 / (factorial 29 * factorial 29)" in written("a late binomial")
    assert "pochhammer (1/2) 35" in written("a late symbol")


def test_a_right_side_is_kept_where_it_can_be():
    assert theorem(written("a forced value"))[0]["rec"].endswith("u n = n * u (n-1) + 1")
    assert "forces" in comment(written("a forced value"))
    assert "Lean does not check" not in comment(written("an exception"))
    assert "Lean does not check" in comment(written("a forced series"))
    stored = pickle.loads(pickle.dumps(CASES["a forced series"][0]()))
    assert stored.lean() == written("a forced series")


def test_a_sum_of_guessed_terms_shows_the_guess():
    guess = guess_recurrence([catalan(n) for n in range(30)])
    text = comment(prove_inequality(guess, None, "Sum(a(k), k, 0, n) > 0").lean())
    assert "guessed, not proved" in text
    assert "`s(n) = sum(a(k), k, 0, n)`" in text


def test_the_comment_says_which_name_is_which():
    others = {"λ": "λ(k) = 3*λ(k-1), λ(0) = 1"}
    verdict = prove_inequality(
        "two(k) = 2*two(k-1), two(0) = 1", None, "λ(k) >= two(k)", others=others
    )
    assert comment(verdict.lean()) == (
        "The sequence `two` is called u here. The sequence `λ` is called v here. "
        "The index `k` is called n here."
    )


@pytest.mark.parametrize("text", ["x -/ y", "x /- y", "/-/-/", "-/-", "sorry", "a\nb", "a`b"])
def test_no_text_can_end_the_comment(text):
    verdict = prove_inequality("a(n) = binomial(2*n, n)", None, "positive")
    object.__setattr__(verdict._theorem.premises[0].names, "definition", text)
    theorem_part = own_part(verdict.lean()).partition("/-! # The theorem -/")[2]
    assert re.findall("(?=(/-|-/|sorry|^b))", theorem_part, re.MULTILINE) == ["/-", "-/"]


def test_a_bound_has_the_constant_that_pays_for_its_rounded_exponent():
    bound = bound_sequence("u(n+1) = (n + 4/3 - 10^-14)/(n + 1/3)*u(n), u(0) = 1")
    (n,) = bound.formula().variables()
    side = theorem(bound.lean())[1].rpartition("≤")[2]
    assert is_true(f"{side.replace('n', '7')} = {QQ(bound.formula().subs({n: 7}))}", {})


def test_the_gamma_function_at_a_fraction_is_refused_by_name():
    with pytest.raises(NotProved, match="gamma at a fraction"):
        prove_inequality(CATALAN, None, "a(n) <= 4^n*gamma(n + 1/2)").lean()


@pytest.mark.parametrize(
    ("arguments", "result"),
    [
        (["prove", CATALAN, "log-convex"], lambda: prove_inequality(CATALAN, None, "log-convex")),
        (
            ["prove", FIBONACCI, "a(n) > n^2"],
            lambda: prove_inequality(FIBONACCI, None, "a(n) > n^2"),
        ),
        (["bound", CATALAN, "--two-sided"], lambda: bound_sequence(CATALAN, two_sided=True)),
    ],
)
def test_the_flag_writes_the_file(arguments, result, tmp_path, capsys):
    path = tmp_path / "claim.lean"
    assert main([*arguments, "--lean", str(path)]) == main(arguments)
    assert path.read_text("utf-8") == result().lean()
    assert f"Wrote {path}" in capsys.readouterr().out


def test_the_flag_writes_nothing_where_there_is_no_certificate(tmp_path, capsys):
    path = tmp_path / "claim.lean"
    assert main(["prove", CATALAN, "a(n) > log(n+1)", "--lean", str(path)])
    assert not path.exists()
    error = capsys.readouterr().err
    assert "no certificate for Lean" in error
    assert "The result stands" in error
