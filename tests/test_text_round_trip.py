"""A random formula, written in each notation and read back, keeps its exact values."""

import random

import pytest
from notations import NOTATIONS, Writer, as_object, draw, tree_value, value

from sage_precbounds import InputError
from sage_precbounds.inputs.reading import read_definition

POINTS = [{"n": n} for n in (0, 1, 2, 3)]


def formulas(seed, count):
    """Yield formulas with their values, of those that are defined and depend on n."""
    rng = random.Random(seed)
    while count:
        formula = draw(rng, rng.randint(1, 3))
        try:
            values = [value(formula, at) for at in POINTS]
        except ZeroDivisionError:
            continue
        if len(set(values)) > 1:
            count -= 1
            yield rng, formula, values


def values_of(written):
    definition = read_definition(written)
    assert definition, written
    return [tree_value(definition.expression, at) for at in POINTS]


def round_trip(notation, seed, count):
    """Return how many texts were read. The others must be refused as ambiguous."""
    read = 0
    for rng, formula, values in formulas(seed, count):
        text = Writer(rng, notation).whole(formula)
        try:
            definition = read_definition(text)
        except InputError as error:
            assert "ambiguous" in str(error), text
            continue
        if definition:
            assert [tree_value(definition.expression, at) for at in POINTS] == values, text
            assert values_of(definition.names.definition) == values, text
            read += 1
    return read


@pytest.mark.parametrize("notation", NOTATIONS)
def test_text(notation):
    least = 50 if notation in ("OEIS", "LaTeX") else 60
    assert round_trip(notation, 0, 60) >= least


def sage_system():
    from sage.calculus.calculus import symbolic_product, symbolic_sum
    from sage.functions.other import binomial, factorial, floor
    from sage.symbolic.ring import SR

    return {
        **{"number": SR, "name": SR.var, "floor": floor, "!": factorial, "binomial": binomial},
        "sum": lambda *parts: symbolic_sum(*parts, hold=True),
        "product": lambda *parts: symbolic_product(*parts, hold=True),
    }


def sympy_system():
    sympy = pytest.importorskip("sympy")
    return {
        **{"number": sympy.Integer, "name": sympy.Symbol, "floor": sympy.floor},
        **{"!": sympy.factorial, "binomial": sympy.binomial},
        "sum": lambda body, *ends: sympy.Sum(body, ends),
        "product": lambda body, *ends: sympy.Product(body, ends),
    }


@pytest.mark.parametrize("make", [sage_system, sympy_system])
def test_objects(make):
    system = make()
    for _, formula, values in formulas(1, 60):
        expression = as_object(formula, system)
        assert values_of(expression) == values, expression
