"""Random claims, written in each notation and read back, have their exact truth values."""

import random

import pytest
from claim_notations import EQUATION, RELATIONS, TEXTS, Objects, draw, value

from sage_precbounds import InputError, prove_inequality
from sage_precbounds._sage import SR, factorial

LOW, HIGH = 1, 4


def notation(name):
    if name == "sage":
        from sage.symbolic.function_factory import function

        return Objects(function("a"), SR.var("n"), SR, factorial, {})
    if name == "sympy":
        sympy = pytest.importorskip("sympy")
        relations = {"=": sympy.Eq, "!=": sympy.Ne}
        symbols = sympy.Function("a"), sympy.Symbol("n", integer=True)
        return Objects(*symbols, sympy.Integer, sympy.factorial, relations)
    return TEXTS[name]


def claims(generator):
    """Yield claims with their truth at each index: one gives the exact value of an expression."""
    while True:
        left, right = ("+", ("term", 3), draw(generator, 4)), draw(generator, 2)
        try:
            values = [(value(left, n), value(right, n)) for n in range(LOW, HIGH + 1)]
        except ZeroDivisionError:
            continue
        last = values[-1][0]
        exact = ("/", ("number", last.numerator), ("number", last.denominator))
        yield (left, "=", exact), [own == last for own, _ in values]
        relation = generator.choice(list(RELATIONS))
        yield (left, relation, right), [RELATIONS[relation](*pair) for pair in values]


def round_trips(name, seed, count):
    """Return how many claims were read. The others must be refused as ambiguous."""
    writer, cases, read = notation(name), claims(random.Random(f"{name} {seed}")), 0
    for _ in range(count):
        trees, truths = next(cases)
        claim = writer.claim(*trees, LOW, HIGH)
        try:
            verdict = prove_inequality(EQUATION, None, claim)
        except InputError as error:
            assert "ambiguous" in str(error), claim
            continue
        failures = [n for n, holds in enumerate(truths, LOW) if not holds]
        start = max(failures, default=LOW - 1) + 1 if truths[-1] else None
        assert (verdict.counterexample, verdict.start) == (min(failures, default=None), start), (
            claim
        )
        read += 1
    return read


@pytest.mark.parametrize("name", [*TEXTS, "sage", "sympy"])
def test_round_trips(name):
    has_plain_bars = name.endswith("bars") or name == "unicode"
    assert round_trips(name, 0, 40) >= (25 if has_plain_bars else 38)
