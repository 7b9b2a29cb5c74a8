"""A statement names all that it rests on: assumptions, hypotheses, and the sequence as typed."""

import pytest
from test_claims import MOTZKIN

from sage_precbounds import (
    InputError,
    NotProved,
    asymptotic_expansion,
    bound_sequence,
    prove_inequality,
    sequence_limit,
)
from sage_precbounds._sage import QQ, latex
from sage_precbounds.expansions.circle import CircleAnalysis
from sage_precbounds.reduction import algebraic

UNPROVED_ZERO = "(sin(1)^2 + cos(1)^2 - 1)"


def test_no_limit_shows_its_assumption():
    with (
        pytest.warns(UserWarning, match="assumed, not proved"),
        pytest.raises(InputError, match="there is no limit"),
    ):
        sequence_limit(
            "c(n) = c(n-1) - 2*c(n-2), c(0) = 1, c(1) = 1",
            None,
            f"{UNPROVED_ZERO}*3^n*log(n)^(1/2) + c(n)",
            assume_cancellation=True,
        )


def test_an_undecided_claim_shows_its_assumption():
    claim = f"{UNPROVED_ZERO}*3^n + n - 5 > 0 for n >= 5"
    with (
        pytest.warns(UserWarning, match="assumed, not proved"),
        pytest.raises(NotProved, match="It holds for all n >= "),
    ):
        prove_inequality(None, None, claim, assume_cancellation=True)


@pytest.mark.parametrize("claim", ["a'(n) is 2-log-convex", "a(k) is 2-log-convex for n >= 3"])
def test_an_iterated_word_keeps_its_subject(claim):
    with pytest.raises(InputError):
        prove_inequality(MOTZKIN, None, claim)


def test_a_theorem_on_taylor_coefficients_says_that_earlier_ones_vanish():
    """Without that, a(-1) = -1 would satisfy the hypotheses, and give a(1) = -1."""
    zeros = r"a(n) = 0 \quad \text{for } n < 0"
    assert zeros in latex(prove_inequality("y' = z*y, y(0) = 1", None, "a(n) >= 0"))
    assert zeros not in latex(prove_inequality(MOTZKIN, None, "a(n) >= 0"))


def test_conjugate_parts_are_listed_together(monkeypatch):
    """The estimates for two conjugate families may fall on either side of the threshold."""

    def only_upper(self, expansion, family, order, start):
        return 1e9 if family.base.ball(64).imag() > 0 else -1e9

    monkeypatch.setattr(CircleAnalysis, "_stands_out", only_upper)
    expansion = asymptotic_expansion("a(n) = a(n-1) + n*a(n-3)", [1, 1, 1], order=1)
    assert "cos" in str(expansion)
    assert all(expansion.sequence[n] in expansion(n) for n in (50, 51, 52, 3000))


@pytest.mark.parametrize(
    ("more", "alpha"), [("", 1), (" + 10^(-80)/(3 - 4*x)", QQ((4, 3)))], ids=["absent", "tiny"]
)
def test_the_curve_of_a_definition_decides_a_pole(monkeypatch, more, alpha):
    """The series 1/(1 + 2*sqrt(1 - x)) has its pole at 3/4 on the other sheet."""
    monkeypatch.setattr(algebraic, "guess_curves", lambda *_: iter(()))
    bound = bound_sequence(f"G.f.: 1/(1 + 2*sqrt(1 - x)){more}")
    assert bound.alpha == alpha and bound.assumption is None
    assert all(abs(bound.sequence[n]) <= bound(n).upper() for n in (0, 1, 10, 700, 3000))


def test_a_theorem_on_an_equation_with_a_right_side_defines_its_sequence():
    theorem = latex(prove_inequality("y' = y + 1, y(0) = 1", None, "a(n) > 0"))
    assert "a(n + 1)" in theorem and "a(1) = 2" in theorem
