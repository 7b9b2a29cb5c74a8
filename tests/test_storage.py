"""Stored results come back the same, and those of earlier releases still open.

Run as a script, with the checkout on the path, this writes the files of a new format version.
"""

import contextlib
import io
import json
import pickle
from pathlib import Path

import pytest
from reference import n, z

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    Recurrence,
    asymptotic_expansion,
    asymptotic_growth,
    bound_sequence,
    closed_form,
    enclose,
    find_recurrence,
    guess_recurrence,
    majorant,
    prove_inequality,
    raised_limits,
    report,
    sequence_limit,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, QQbar, RealBallField
from sage_precbounds.cli.main import main
from sage_precbounds.numbers.balls import algebraic_ball
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.numbers.roots import roots
from sage_precbounds.numbers.values import SymbolicConstant
from sage_precbounds.results import storage
from sage_precbounds.results.storage import numbers as exact_data
from sage_precbounds.upper.shapes.factors import Factor
from sage_precbounds.upper.shapes.proofs import ClosedMajorant

STORED = Path(__file__).parent / "data" / "stored"
INVOLUTIONS = "t(k) = t(k-1) + (k-1)*t(k-2), t(0) = t(1) = 1"
HARMONIC = Recurrence([n + 1, -2 * n - 3, n + 2])
CATALAN = Recurrence([-4 * n - 2, n + 2])
WALKS = Recurrence([192 * n + 96, -28 * n - 38, n + 2])
REMAINDER = "u(n) = n*u(n-1) - 1, u(0) = e - 1"
ROOT_2 = QQbar(2).sqrt()

RESULTS = {
    "recurrence": lambda: Recurrence([QQbar.gen() * n, -ROOT_2, 1]),
    "differential-equation": lambda: DifferentialEquation([-z, 0, 1]),
    "growth": lambda: asymptotic_growth(INVOLUTIONS),
    "growth-of-zero": lambda: asymptotic_growth(CATALAN, [0]),
    "bound": lambda: bound_sequence(INVOLUTIONS, start=3),
    "bound-cubic": lambda: bound_sequence(Recurrence([1, 1, 0, -1]), [3, 0, ROOT_2]),
    "bound-constants": lambda: bound_sequence(HARMONIC, [SR(3).zeta(), RealBallField(40)(1) / 3]),
    "bound-gaussian": lambda: bound_sequence(Recurrence([n * QQbar.gen() + 1, n + 2]), [1]),
    "bound-finite": lambda: bound_sequence(Recurrence([n - 4, n + 1]), [1]),
    "bound-recessive": lambda: bound_sequence(Recurrence([1, -2 * n - 2, 1]), [1], recessive=True),
    "bound-regular": lambda: bound_sequence(CATALAN, [1], algorithm="cauchy"),
    "bound-irregular": lambda: bound_sequence(INVOLUTIONS, algorithm="cauchy"),
    "majorant": lambda: majorant(CATALAN, [1]),
    "majorant-regular": lambda: majorant(CATALAN, [1], algorithm="cauchy"),
    "majorant-entire": lambda: majorant("y'' = z*y", [1, 1], algorithm="cauchy"),
    "bound-right-side": lambda: bound_sequence("u(n) = 1 - n*u(n-1)", recessive=True),
    "majorant-rational": lambda: majorant((1 + z**5) / (1 - z - z**2)),
    "bound-two-sided": lambda: bound_sequence(WALKS, [1, 4], two_sided=True),
    "bound-assumed": lambda: bound_sequence(REMAINDER, assume_cancellation=True),
    "bound-advised": lambda: bound_sequence(Recurrence([2, -3, 1]), [101, 102]),
    "bound-exact": lambda: bound_sequence(Recurrence([-n - 1, 1]), [1]),
    "bound-factor": lambda: bound_sequence("u(n) = e - n*u(n-1)", recessive=True),
    "growth-assumed": lambda: asymptotic_growth(REMAINDER, assume_cancellation=True),
    "expansion": lambda: asymptotic_expansion(INVOLUTIONS, order=2),
    "expansion-cosine": lambda: asymptotic_expansion(Recurrence([n + 1, -n, n + 2]), [1, 1]),
    "expansion-ending": lambda: asymptotic_expansion(Recurrence([1, 1, 0, -1]), [3, 0, 2]),
    "expansion-exact": lambda: asymptotic_expansion(Recurrence([-n - QQ((1, 3)), 1]), [1]),
    "closed-form": lambda: closed_form(Recurrence([1, 1, 0, -1]), [3, 0, 2]),
    "closed-form-interlaced": lambda: closed_form("a(n) = n*a(n-2), a(0) = 1, a(1) = pi"),
    "derivation": lambda: find_recurrence("A(x) = 1 + x*A(x)^3"),
    "derivation-guessed": lambda: guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429]),
    "bound-guessed": lambda: bound_sequence(guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429])),
    "expansion-defined": lambda: asymptotic_expansion("a(n) = Sum_{k=0..n} binomial(n,k)^2"),
    "growth-upper": lambda: asymptotic_growth(REMAINDER),
    "verdict-twice": lambda: prove_inequality(Recurrence([-n - 1, 1]), [1], "2-log-convex"),
    "limit-closed": lambda: sequence_limit(CATALAN, [1], "u(n)*n^(3/2)/4^n"),
    "number": lambda: enclose("Sum_{n>=1} n/((n+2)*(n+4)*(n+8))"),
    "report-defined": lambda: report("a(n) = binomial(2*n, n)", parts=["closed form"]),
    "verdict": lambda: prove_inequality(CATALAN, [1], "u(n) > n^2"),
    "limit": lambda: sequence_limit(Recurrence([1, 1, -1]), [1, 1], "u(n+1)/u(n)"),
    "limit-complex": lambda: sequence_limit("u(n) = u(n-1) + I/n^2, u(0) = 1"),
    "report": lambda: report(CATALAN, [1], parts=["terms", "growth"]),
}


QUESTIONS = {
    "growth": ["f(n) = f(n-1) + f(n-2), f(0) = 0, f(1) = 1"],
    "bound": [INVOLUTIONS, "--at", "100"],
    "majorant": ["y' = y, y(0) = 1", "--radius", "2", "--tail", "10"],
    "order": ["y' = y, y(0) = 1", "-z", "-3"],
    "sum": ["y' = y, y(0) = 1", "-z", "1+I"],
    "expand": [INVOLUTIONS, "--at", "100"],
    "limit": ["u(n) = u(n-1) + 1/n^2, u(0) = 0"],
    "prove": [INVOLUTIONS, "positive"],
    "eval": ["(1 + z^2)*y' = 1, y(0) = 0", "-z", "10"],
    "recurrence": ["a(n) = Sum_{k=0..n} binomial(n,k)^2"],
    "guess": ["1, 1, 2, 5, 14, 42, 132, 429"],
    "solve": ["a(n) = 2*a(n-1) + 1, a(0) = 0"],
    "value": ["Sum_{n>=1} 1/n^2"],
    "monodromy": ["(1 - 2*z)*y' = y"],
}


def facts(result):
    """What a user can get from a result: exact values as text, and balls."""
    found = {"class": type(result).__name__}
    if hasattr(result, "exact_constant"):
        found["constant"] = str(result.exact_constant())
    if hasattr(result, "valid_from"):
        found |= {"recurrence": repr(result.recurrence), "valid from": str(result.valid_from)}
    if hasattr(result, "coefficients"):
        found["equation"] = repr(result)
    if hasattr(result, "kappa") and hasattr(result, "alpha"):
        found |= {"kappa": str(result.kappa), "alpha": algebraic_ball(result.alpha, 64).real()}
    if hasattr(result, "is_sharp"):
        found |= {"value": result(50), "start": str(result.start), "sharp": result.is_sharp}
    if hasattr(result, "tail"):
        found |= {"coefficient": result[50]}
    if hasattr(result, "error_formula"):
        found |= {"value": result(10**6), "start": str(result.start), "terms": len(result.terms)}
    if hasattr(result, "holds"):
        found |= {"verdict": str((result.holds, result.counterexample, result.start))}
    if hasattr(result, "exact"):
        found |= {"modulus": result.abs(), "is exact": result.exact is not None}
    if hasattr(result, "html"):
        found["entries"] = [[entry.title, entry.status, entry.text] for entry in result]
    if getattr(result, "_lower", None):
        found["lower"] = result.lower(50)
    found["is assumed"] = getattr(result, "assumption", None) is not None
    if getattr(result, "sequence", None) is not None:
        found["term"] = ComplexBallField(64)(result.sequence[12]).abs()
    return found


def agree(found, expected):
    def same(value, other):
        if not hasattr(value, "overlaps"):
            return value == other
        return value.overlaps(value.parent()(other)) and (value.accuracy() > 20 or value.is_zero())

    return set(found) >= set(expected) and all(same(found[k], v) for k, v in expected.items())


def stored_name(path):
    return f"{path.parent.name}-{path.stem}"


class Strict(pickle.Unpickler):
    def find_class(self, module, name):
        assert (module, name) == ("sage_precbounds.bounds.storage", "restore")
        return storage.restore


@pytest.mark.parametrize("name", RESULTS)
def test_round_trip(name):
    result = RESULTS[name]()
    again = Strict(io.BytesIO(pickle.dumps(result))).load()
    assert repr(again) == repr(result) and agree(facts(again), facts(result))
    if hasattr(result, "tail"):
        assert again.tail(30, QQ("1/8")).overlaps(result.tail(30, QQ("1/8")))
    tree = storage.encode(again)
    assert json.loads(json.dumps(tree)) == tree


@pytest.mark.parametrize("path", sorted(STORED.glob("v*/*.pickle")), ids=stored_name)
def test_results_of_earlier_releases_open(path):
    expected = json.loads((path.parent / "facts.json").read_text())[path.stem]
    assert agree(facts(Strict(io.BytesIO(path.read_bytes())).load()), expected)


def outline(data):
    """The keys and types of a JSON document, without its values."""
    if isinstance(data, dict):
        return {(key, *rest) for key, value in data.items() for rest in outline(value)}
    if isinstance(data, list):
        return set().union(*map(outline, data))
    return {(type(data).__name__,)}


@pytest.mark.parametrize(
    "path", sorted(p for p in STORED.glob("v*/*.json") if p.stem != "facts"), ids=stored_name
)
def test_json_keeps_the_keys_of_earlier_releases(path, capsys):
    stored = json.loads(path.read_text())
    assert main(stored["arguments"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["version"] == 1 and outline(document) >= outline(stored["output"])
    assert document["input"].get("terms") == stored["output"]["input"].get("terms")


def test_every_part_of_a_bound_has_a_tag():
    def concrete(cls):
        inner = [leaf for subclass in cls.__subclasses__() for leaf in concrete(subclass)]
        is_ours = cls.__module__.startswith("sage_precbounds")
        return inner + [cls] * (is_ours and not cls.__abstractmethods__)

    tagged = {kind.type: kind for kind in storage.format._KINDS.values()}
    assert set(concrete(Factor) + concrete(ClosedMajorant)) <= set(tagged)


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match="newer sage_precbounds .*upgrade"):
        storage.restore(storage.VERSION + 1, None)
    with pytest.raises(InputError, match="unknown kind 'spiral'"):
        storage.restore(storage.VERSION, ["spiral", {}])


def test_limits_do_not_stop_a_stored_result():
    with raised_limits(coefficient_bits=2 * 10**6):
        recurrence = Recurrence([QQ(2) ** (10**6 + 5), 1])
    assert pickle.loads(pickle.dumps(recurrence)) == recurrence


def test_algebraic_numbers_stay_exact_and_lazy():
    close = [root.number for root in roots(RATIONALS, n**7 - 2 * (10**15 * n - 1) ** 2)]
    for number in [*close, -QQbar.gen(), ROOT_2 + QQbar(3).sqrt(), (1 + ROOT_2).nth_root(3)]:
        again = exact_data.algebraic_from(exact_data.algebraic_data(number))
        assert algebraic_ball(again, 1000).overlaps(algebraic_ball(number, 1000))
    root = next(root for root in roots(RATIONALS, n**50 + 5 * n**48 + n + 1) if not root.is_real)
    for modulus in (QQbar(abs(root.number)), QQbar(root.number.real())):
        data = exact_data.algebraic_data(modulus)
        assert len(data["operands"][0]["polynomial"]) == 51
        ball = algebraic_ball(exact_data.algebraic_from(data), 500)
        assert ball.overlaps(algebraic_ball(modulus, 500)) and ball.imag().is_zero()


def test_balls_come_back_identical():
    reals = RealBallField(200)
    for ball in (
        reals(0),
        reals.pi(),
        -reals(10**15).exp(),
        reals(0).add_error(3),
        reals(2) ** -70,
    ):
        assert exact_data.real_ball_from(exact_data.real_ball_data(ball)).identical(ball)


@pytest.mark.parametrize("text", ["zeta(3)", "e", "2/sqrt(pi)", "exp(I/3) + log(2)", "gamma(1/3)"])
def test_symbolic_constants_stay_symbolic(text):
    constant = SymbolicConstant(SR(text))
    data = exact_data.constant_data(constant)
    assert exact_data.constant_from(data).ball(2000).overlaps(constant.ball(2000))
    assert exact_data.constant_from(data).ball(2000).accuracy() > 1900
    for unknown in (["function", "__import__", ["number", "1", "0"]], ["constant", "pi"]):
        ball = exact_data.constant_from({**data, "expression": unknown})
        assert not ball.is_refinable and ball.ball(256).overlaps(constant.ball(256))


def write_stored_files():
    folder = STORED / f"v{storage.VERSION}"
    folder.mkdir(parents=True)
    results = {name: make() for name, make in RESULTS.items()}
    for name, result in results.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result, protocol=4))
    documents = {"facts": {name: facts(result) for name, result in results.items()}}
    for command, words in QUESTIONS.items():
        arguments = [command, *words, "--json"] + ["--terms", "4"] * (
            command not in ("monodromy", "value")
        )
        with contextlib.redirect_stdout(io.StringIO()) as output:
            main(arguments)
        documents[command] = {"arguments": arguments, "output": json.loads(output.getvalue())}
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document, indent=1, default=str) + "\n")


if __name__ == "__main__":
    write_stored_files()
