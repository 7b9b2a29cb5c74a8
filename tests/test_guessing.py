"""Guessed recurrences, and the result that holds a derived or a guessed one."""

import pickle
import random
import warnings

import pytest

import sage_precbounds
from sage_precbounds import (
    InputError,
    InputTypeError,
    NotProved,
    Recurrence,
    find_recurrence,
    guess_recurrence,
    prove_inequality,
)
from sage_precbounds._sage import QQ, QQbar, latex, pari

n = QQ["n"].gen()
CATALAN = [1, 1, 2, 5, 14, 42, 132, 429]


@pytest.mark.parametrize("seed", range(25))
def test_guessed_back_from_twice_as_many_terms(seed):
    generator = random.Random(seed)
    order, degree, offset = (
        generator.randint(1, 4),
        generator.randint(0, 4),
        generator.randint(0, 5),
    )
    *others, leading = (
        n.parent()(
            [QQ(generator.randint(1, 10 ** generator.randint(1, 12))) for _ in range(degree + 1)]
        )
        for _ in range(order + 1)
    )
    plus = generator.choice([0 * n, 0 * n, n + 3])
    terms = [QQ(generator.randint(1, 99)) for _ in others]
    for k in range(100):
        rest = sum(p(k + offset) * u for p, u in zip(others, terms[k:], strict=True))
        terms.append((rest + plus(k + offset)) / leading(k + offset))
    count = 2 * ((order + 1) * (degree + 1) + plus.degree() + 1)
    guessed = guess_recurrence(terms[:count], offset=offset)
    assert guessed.sequence[offset : offset + 100] == terms[:100]
    assert guessed.recurrence.order <= order + bool(plus)


@pytest.mark.parametrize(
    ("terms", "coefficients", "valid_from"),
    [
        ([0, 1, 1, 2, 3, 5], [-1, -1, 1], 0),
        ("1, 1, 2, 5, 14, 42, 132, 429, ...", [-4 * n - 2, n + 2], 0),
        ([1, 0, 1, 0, 2, 0, 5, 0, 14, 0, 42, 0], [-4 * n - 4, 0, n + 4], 0),
        ([7, 7, *(2**k for k in range(11))], [-2, 1], 2),
        ([0] * 5, [1], 0),
        ([QQbar(2).sqrt() ** k for k in range(6)], [-QQbar(2).sqrt(), 1], 0),
    ],
)
def test_shapes_of_guesses(terms, coefficients, valid_from):
    guessed = guess_recurrence(terms)
    assert (guessed.recurrence, guessed.valid_from) == (Recurrence(coefficients), valid_from)


def test_nothing_is_guessed_without_confirmation():
    primes = [int(p) for p in pari.primes(60)]
    hopeless = [[int(k in primes) for k in range(90)], [2**k for k in range(130)] + [1]]
    for terms in [*(primes[:k] for k in [*range(24), 60]), CATALAN[:5], *hopeless]:
        with pytest.raises(NotProved, match="no recurrence was found"):
            guess_recurrence(terms)


def test_a_guess_must_give_every_later_term():
    with pytest.raises(NotProved):
        guess_recurrence([QQ(1) / (k - 30) for k in range(12)])


def test_terms_are_exact():
    for terms in ([1.0, 2.0, 4.0, 8.0], ["pi"] * 6, "a(n) = n"):
        with pytest.raises(InputError):
            guess_recurrence(terms)
    with pytest.raises(InputError, match="index"):
        guess_recurrence(CATALAN, offset=10**30)
    with pytest.raises(InputTypeError):
        guess_recurrence(5)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("find_recurrence", ()),
        ("asymptotic_expansion", ()),
        ("asymptotic_growth", ()),
        ("bound_sequence", ()),
        ("majorant", ()),
        ("closed_form", ()),
        ("prove_inequality", (None, "a(n) <= 4^n")),
        ("sequence_limit", (None, "a(n+1)/a(n)")),
    ],
)
@pytest.mark.filterwarnings("ignore:guessed")
def test_a_guess_shows_in_every_result(function, arguments):
    guessed = guess_recurrence(CATALAN)
    result = getattr(sage_precbounds, function)(guessed, *arguments)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert "fitted to 4 terms, and 4 more" in copy.assumption
        assert "guessed" in repr(copy) and "guessed" in latex(copy)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("evaluate", (None, "1/8")),
        ("sum_series", (None, "1/8", "1e-9")),
        ("truncation_order", (None, "1/8", "1e-9")),
        ("transition_matrix", (["1/10", "1/8"],)),
        ("monodromy_matrices", ("1/8",)),
    ],
)
def test_a_guess_warns_where_the_result_is_a_number(function, arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = getattr(sage_precbounds, function)(guess_recurrence(CATALAN), *arguments)
    assert "guessed" in repr(result) + "".join(str(warning.message) for warning in caught)


def test_a_guess_shows_from_others():
    others = {"c": guess_recurrence(CATALAN)}
    verdict = prove_inequality("a(n) = 4*a(n-1)", [1], "c(n) <= a(n)", others=others)
    assert "guessed" in verdict.assumption


@pytest.mark.parametrize(
    "text", ["A(x) = 1 + x*A(x)^3", "E.g.f.: exp(1/(1-x))", "G.f.: 1/(1 - sqrt(2)*x)"]
)
def test_a_derivation_is_stored_whole(text):
    found = find_recurrence(text)
    again = pickle.loads(pickle.dumps(found))
    assert (repr(again), latex(again), again.proof) == (repr(found), latex(found), found.proof)
    assert again.problem().curve == found.problem().curve
    assert again.differential_equation == found.differential_equation
    assert "guessed" not in repr(found) and "A'" in latex(found.proof)


def test_a_recurrence_is_its_own_definition():
    found = find_recurrence("a(n+2) = 5*a(n+1) - 6*a(n)", [1, 2])
    assert found.recurrence == Recurrence([-2, 1])
