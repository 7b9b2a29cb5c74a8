"""What the files for Lean state, what is refused, and the mirror of the checker."""

import pickle
import re
from dataclasses import replace

import pytest
from certificate_cases import (
    APERY,
    CASES,
    CATALAN,
    FIBONACCI,
    LUCAS,
    MOTZKIN,
    catalan,
    motzkin,
    written,
)
from lean_statements import assert_reads_back, is_true, theorem
from leaning import own_part
from trial_certificates import trial

from sage_precbounds import (
    NotProved,
    Recurrence,
    bound_sequence,
    guess_recurrence,
    prove_inequality,
    raised_limits,
)
from sage_precbounds._sage import QQ
from sage_precbounds.certificates import files
from sage_precbounds.certificates.assembly import assembled
from sage_precbounds.certificates.certificate import (
    Addend,
    ByClasses,
    Certificate,
    Citation,
    Identity,
    Lemma,
    Split,
)
from sage_precbounds.certificates.checking import Rejected, checked_work
from sage_precbounds.certificates.forms import RING, Atom, N, TermForm
from sage_precbounds.certificates.syntax import Sign
from sage_precbounds.certificates.writing import checker_source


@pytest.mark.parametrize("name", CASES)
def test_the_statement_holds_of_independent_terms(name):
    assert_reads_back(written(name), CASES[name][1])


def test_reading_back_sees_a_wrong_term():
    hypotheses, conclusion = theorem(written("increasing"))
    wrong = {"u": lambda n: motzkin(n) * (n != 30)}
    assert is_true(hypotheses["h1"], wrong)
    assert not is_true(hypotheses["rec"], wrong)
    assert not is_true(conclusion, wrong)


def test_the_statement_is_the_users_own():
    assert theorem(written("increasing")) == (
        {
            "h0": "u 0 = 1",
            "h1": "u 1 = 1",
            "rec": "∀ n : Nat, (n + 4) * u (n+2) = (2*n + 5) * u (n+1) + 3 * (n + 1) * u n",
        },
        "∀ n : Nat, 1 ≤ n → u n < u (n+1)",
    )
    assert theorem(written("right side"))[0] == {
        "h0": "u 0 = 1",
        "rec": "∀ n : Nat, 1 ≤ n → u n = n * u (n-1) + (-1)^n",
    }
    assert list(theorem(written("singular"))[0]) == ["h0", "h4", "rec"]


def test_the_names_do_not_follow_the_order_of_the_claim():
    text = prove_inequality(FIBONACCI, None, "b(n) >= a(n)", others={"b": LUCAS}).lean()
    assert theorem(text)[1] == "∀ n : Nat, v n ≥ u n"
    text = prove_inequality(FIBONACCI, None, "u(n) >= a(n)", others={"u": LUCAS}).lean()
    assert theorem(text)[1] == "∀ n : Nat, u n ≥ v n"
    assert theorem(text)[0]["h0"] == "u 0 = 2"


def test_a_disproof_gives_its_counterexample_and_its_range():
    assert theorem(written("late start"))[1] == "¬ (u 0 > 0^2) ∧ ∀ n : Nat, 13 ≤ n → u n > n^2"
    assert theorem(written("disproof"))[1] == "¬ (u 2 > 0)"


def test_a_bound_is_the_printed_one():
    bound = bound_sequence(CATALAN)
    text = theorem(bound.lean())[1].partition("≤")[2]
    for n in (0, 7, 40):
        value = bound(n) ** 2
        low, high = (QQ(value.mid()) * (1 + QQ((s, 10**12))) for s in (-1, 1))
        there = re.sub(r"\bn\b", str(n), text)
        assert is_true(f"{low} < {there} ∧ {there} < {high}", {})


def test_aperys_bound_is_stated_with_its_root():
    hypotheses, conclusion = theorem(bound_sequence(APERY).lean())
    assert (hypotheses["root"], hypotheses["positive"]) == ("r^2 = 2", "0 < r")
    assert "(17 + 12 * r)^(2*n)" in conclusion


def test_an_operator_is_stated_by_its_coefficients():
    text = prove_inequality(Recurrence([-4 * N - 2, N + 2]), [1], "positive").lean()
    assert theorem(text)[0]["rec"] == "∀ n : Nat, (n + 2) * u (n+1) = (4*n + 2) * u n"


@pytest.mark.parametrize(
    ("equation", "term"),
    [
        (
            "(n+1)/(n-3)*a(n+1) = 2*(n+1)/(n-3)*a(n), a(0) = 1, a(4) = 1",
            lambda n: 2 ** (n - 4 * (n > 3)),
        ),
        (
            "a(n) = 2*a(n-1) for n >= 4, a(0) = a(1) = a(2) = 7, a(3) = 1",
            lambda n: 2 ** (n - 3) if n > 2 else 7,
        ),
        (
            "a(0) = 1, a(3) = 5, otherwise a(n) = 2*a(n-1)",
            lambda n: 2**n if n < 3 else 5 * 2 ** (n - 3),
        ),
        ("a(n+3) = 2*a(n+2), a(0) = 1", lambda n: 2**n),
        ("a(n)/n! = a(n-1)/(n-1)!, a(0) = 1", lambda n: QQ(n).numerator().factorial()),
        ("a(n) = 1 + Sum_{k=0..n-1} a(k), a(0) = 1", lambda n: 2**n),
        ("y' = 2*y, y(0) = 1", lambda n: 2**n / QQ(n).numerator().factorial()),
    ],
)
def test_awkward_equations_get_hypotheses_that_their_terms_satisfy(equation, term):
    text = prove_inequality(equation, None, "positive").lean()
    assert_reads_back(text, {"u": lambda n: QQ(term(n))}, 20)


def comment(text):
    return " ".join(text.rpartition("/-- ")[2].partition("-/")[0].split())


def test_a_derived_recurrence_is_said_to_be_one():
    text = prove_inequality("G.f.: (1 - sqrt(1 - 4*x))/(2*x)", None, "positive").lean()
    assert "Lean does not check the derivation" in comment(text)
    assert_reads_back(text, {"u": catalan})
    text = prove_inequality("y' = 2*y, y(0) = 1", None, "positive").lean()
    assert "Taylor coefficients" in comment(text)


def test_a_guess_is_a_visible_hypothesis():
    guess = guess_recurrence([catalan(n) for n in range(30)])
    text = prove_inequality(guess, None, "positive").lean()
    assert "is a guess" in comment(text)
    assert "rec" in theorem(text)[0]


def test_no_text_of_the_user_is_in_the_file():
    equation = "sorry(native+1) = 2*sorry(native), sorry(0) = 1"
    text = own_part(prove_inequality(equation, None, "positive").lean())
    assert "sorry" not in text
    assert "native" not in text


@pytest.mark.parametrize("name", ["increasing", "golden", "no sequence"])
def test_a_file_has_nothing_that_could_change_what_its_theorem_means(name):
    text = written(name)
    code = re.sub(r"/-.*?-/", "", text, flags=re.DOTALL)
    forbidden = "sorry|axiom|native_decide|import|notation|macro|syntax|infix[lr]?|unsafe|export"
    assert not re.findall(rf"\b({forbidden})\b|^instance", code, re.MULTILINE)
    assert checker_source() in text
    assert text.endswith("#print axioms claim\n")


def test_stored_results_give_the_same_file():
    for name in ("right side", "bound"):
        assert pickle.loads(pickle.dumps(CASES[name][0]())).lean() == written(name)


@pytest.mark.parametrize(
    ("result", "why"),
    [
        (lambda: prove_inequality(CATALAN, None, "a(n) > log(n+1)"), "the function log"),
        (lambda: prove_inequality(CATALAN, None, "a(n) < pi^(2*n+1)"), "not rational"),
        (lambda: prove_inequality("a(n+1) = 2*a(n)", ["sqrt(2)"], "positive"), "not rational"),
        (lambda: prove_inequality(FIBONACCI, None, "a(n) > 10^1000"), "more than 2000 terms"),
        (lambda: bound_sequence("a(n) = a(n-1) + 1/n, a(0) = 0"), "logarithm"),
        (lambda: bound_sequence("a(n+2) = a(n+1) + a(n)", [1], recessive=True), "slow growth"),
    ],
)
def test_a_refusal_says_why(result, why):
    result = result()
    with pytest.raises(NotProved, match=f"no certificate for Lean.*{why}"):
        result.lean()


def test_the_limit_caps_the_work_of_lean():
    verdict = prove_inequality(APERY, None, "log-convex")
    with raised_limits(certificate_terms=80), pytest.raises(NotProved, match="certificate_terms"):
        verdict.lean()


@pytest.mark.parametrize(
    ("equation", "claim"),
    [
        (MOTZKIN, "a(n)*a(n+2) > a(n+1)^2"),
        (CATALAN, "a(n) < 10^30*3^n"),
        (FIBONACCI, "a(n) != 144"),
    ],
)
def test_a_false_claim_gets_no_file(equation, claim):
    true = prove_inequality(equation, None, claim)._theorem
    with pytest.raises(NotProved):
        files.verdict_file(replace(true, counterexample=None, start=0))


def test_some_seeds_of_the_campaign():
    counts = [trial(seed, use_lean=False) for seed in (1, 5, 7, 9)]
    assert sum(count["written"] for count in counts) >= 12
    assert sum(count["refuted"] for count in counts) >= 4


def certificate_of(name, monkeypatch):
    found = []
    monkeypatch.setattr(files, "checked_work", lambda own: found.append(own) or 0)
    CASES[name][0]().lean()
    return found[0]


def test_a_wrong_certificate_is_not_written(monkeypatch):
    def without_first_step(*arguments):
        certificate = assembled(*arguments)
        return certificate._replace(steps=certificate.steps[1:])

    monkeypatch.setattr(files, "assembled", without_first_step)
    with pytest.raises(NotProved, match="bug"):
        CASES["increasing"][0]().lean()


def test_the_mirror_rejects_each_changed_lemma(monkeypatch):
    certificate = certificate_of("log-convex", monkeypatch)
    lemmas = [lemma for step in certificate.steps if type(step) is tuple for lemma in step]
    assert len(lemmas) > 5
    assert checked_work(certificate) > 0
    for lemma in lemmas:
        form, low = lemma.form, lemma.low
        for lemma.form, lemma.low in [(form * -1, low), (form + TermForm.of(1), low), (form, 9999)]:
            with pytest.raises(Rejected):
                checked_work(certificate)
        lemma.form, lemma.low = form, low


def cited(lemma, weight=1, shift=0):
    return Identity(Addend(RING.one()), (Addend(RING(weight), (Citation(lemma, 1, shift),)),))


def test_the_mirror_rejects_bad_arguments():
    one, x = Addend(RING.one()), TermForm.of(1, Atom(0, 1, 0))

    def passes(*lemmas):
        try:
            return checked_work(Certificate(tuple((lemma,) for lemma in lemmas), ())) > 0
        except Rejected:
            return False

    def polynomial(p, low, high=None, sign=Sign.POSITIVE):
        return Lemma(sign, TermForm.of(p), low, high, Identity(one, (Addend(p),)))

    assert passes(polynomial(N - 5, 6))
    assert passes(polynomial(N - 5, 5, sign=Sign.NONNEGATIVE))
    assert not passes(polynomial(N - 5, 5))
    assert not passes(polynomial(N**2 - 5 * N + 1, 0))
    early, late = polynomial(N + 1, 0, 9), polynomial(N - 5, 6)
    assert passes(late, Lemma(Sign.POSITIVE, late.form, 6, None, cited(late)))
    assert not passes(late, Lemma(Sign.POSITIVE, late.form, 5, None, cited(late)))
    assert not passes(early, Lemma(Sign.POSITIVE, early.form, 0, 10, cited(early)))
    assert not passes(early, Lemma(Sign.POSITIVE, early.form, 0, None, cited(early)))
    flipped = cited(late)._replace(left=one.scaled(-1))
    assert not passes(late, Lemma(Sign.POSITIVE, late.form * -1, 6, None, flipped))
    for reason in (cited, lambda own: ByClasses((cited(own),))):
        circular = Lemma(Sign.POSITIVE, x)
        circular.reason = reason(circular)
        assert not passes(circular)
    assert passes(Lemma(Sign.POSITIVE, TermForm.of(4 - N), 0, 3))
    assert not passes(Lemma(Sign.POSITIVE, TermForm.of(4 - N), 0, 4))
    assert not passes(Lemma(Sign.NONNEGATIVE, x, 0, 0))
    assert not passes(Lemma(Sign.POSITIVE, late.form, 5, None, Split(5, None, late.reason)))
