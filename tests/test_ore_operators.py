"""Operators of ore_algebra, and of Sage's own Ore polynomial rings."""

import random

import pytest
from reference import N, Z, exact_terms, n, random_recurrence, z
from solving import first_terms

from sage_precbounds._sage import GF, QQ, ZZ, NumberField, QQbar, RealField, binomial, factorial
from sage_precbounds.equations.differential import DifferentialEquation
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.errors import InputError, PrecBoundsError
from sage_precbounds.inputs.operators import read_operator
from sage_precbounds.inputs.rational import is_rational_function
from sage_precbounds.inputs.reading import read_problem

from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing  # isort: skip


@pytest.fixture
def ore():
    return pytest.importorskip("ore_algebra")


@pytest.mark.parametrize("base", [ZZ["k"], QQ["k"], QQ["k"].fraction_field()], ids=str)
def test_shifts(ore, base):
    k, shift = base.gen(), ore.OreAlgebra(base, "Sk").gen()
    assert first_terms(shift**2 - shift - (k + 1), [1, 1]) == [1, 1, 2, 4, 10, 26]
    assert read_problem(shift - 2).names.index == "k"
    assert not is_rational_function(shift)


def test_generators_are_known_by_their_action(ore):
    shift = ore.OreAlgebra(N, ("D", {n: n + 1}, {})).gen()
    assert read_operator(shift - n) == Recurrence([-n, 1])


@pytest.mark.parametrize("seed", range(5))
def test_differences_and_euler_operators(ore, seed):
    polynomials, values = random_recurrence(random.Random(seed))
    difference = ore.OreAlgebra(N, "Fn").gen()
    operator = sum(p * (difference + 1) ** k for k, p in enumerate(polynomials))
    assert first_terms(operator, values, 20) == exact_terms(polynomials, values, 20)
    coefficients = [p(z) for p in polynomials]
    derivative = ore.OreAlgebra(Z, "Dz").gen()
    expected = sum(p * (z * derivative) ** k for k, p in enumerate(coefficients))
    assert read_operator(ore.OreAlgebra(Z, "Tz")(coefficients)) == read_operator(expected)
    assert read_operator(expected) == DifferentialEquation(expected.list())


def test_a_recurrence_says_nothing_at_a_pole(ore):
    for name, constant in (("Sn", 0), ("Fn", 1)):
        operator = ore.OreAlgebra(N.fraction_field(), name).gen() + constant - 1 / (n - 2)
        with pytest.raises(InputError, match=r"u\(3\) is not determined"):
            first_terms(operator, [2])
        assert first_terms(operator, {0: 2, 3: 6}) == [2, -1, 1, 6, 6, 3]


def test_number_fields(ore):
    field = NumberField(n**2 - 2, "r", embedding=-QQbar(2).sqrt())
    shift = ore.OreAlgebra(field["n"], "Sn").gen()
    assert first_terms(shift - field.gen(), [1])[3] == -QQbar(8).sqrt()


def test_guessed_operators(ore):
    apery = [
        sum((binomial(m, k) * binomial(m + k, k)) ** 2 for k in range(m + 1)) for m in range(45)
    ]
    guessed = ore.guess(apery[:35], ore.OreAlgebra(ZZ["n"], "Sn"))
    assert first_terms(guessed, apery[:2], 45) == apery
    guessed = ore.guess(apery, ore.OreAlgebra(ZZ["x"], "Dx"))
    assert first_terms(guessed, apery[:5], 45) == apery


def test_several_generators_are_refused(ore):
    try:
        generator = ore.OreAlgebra(QQ["n", "k"], "Sn", "Sk").gen()
    except (NotImplementedError, IndexError):
        pytest.skip("with Singular installed, this ore_algebra cannot build such an algebra")
    with pytest.raises(PrecBoundsError, match="multivariate"):
        read_problem(generator - 1)


def test_names_that_are_not_ascii(ore):
    ring = QQ["θ"]
    assert first_terms(ore.OreAlgebra(ring, "Sθ").gen() - ring.gen() - 1, [1])[5] == 120
    ring = QQ["x", "ν"]
    with pytest.raises(InputError, match="free parameter ν"):
        read_problem(ore.OreAlgebra(ring, "Dx").gen() - ring.gen(1))


def test_refusals(ore):
    def generator(base, name="Sn", *others, **options):
        return ore.OreAlgebra(base, name, *others, **options).gen()

    several, nested = QQ["n", "k"], QQ["k"]["n"]
    unembedded = NumberField(n**3 - 2, "r")
    for operator, message in [
        (generator(N, "Qn", q=2) - 1, "q-shift"),
        (generator(GF(7)["n"]) - 1, "finite field"),
        (generator(several) - several.gen(1), "parameter"),
        (generator(several) - several.gen(1) * several.gen(0), "parameter"),
        (generator(nested) - nested.base_ring().gen(), "parameter"),
        (generator(unembedded["n"]) - unembedded.gen(), "embedding"),
        (generator(N) * 0, "zero"),
        (generator(N, "Cn") - 1, "commutes"),
        (generator(N, ("B", {n: n - 1}, {})) - 1, "maps n to n - 1"),
    ]:
        with pytest.raises(PrecBoundsError, match=message):
            read_problem(operator)
    assert first_terms(generator(several) - several.gen(0) - 1, [1])[5] == 120


@pytest.mark.parametrize("base", [N, N.fraction_field()], ids=str)
def test_ore_polynomial_rings_of_sage(base):
    x = base.gen()

    def generator(twist):
        return OrePolynomialRing(base, twist, "X").gen()

    assert first_terms(generator(base.hom([x + 1])) - (x + 1), [1]) == [
        factorial(k) for k in range(6)
    ]
    floats = RealField(53)["n"]
    with pytest.raises(PrecBoundsError, match="floating-point"):
        read_problem(
            OrePolynomialRing(floats, floats.hom([floats.gen() + 1]), "X").gen() - floats(0.5)
        )
    exponential = [1 / QQ(factorial(k)) for k in range(6)]
    assert first_terms(generator(base.derivation()) - 1, [1]) == exponential
    assert first_terms(generator(x * base.derivation()) - x, [1]) == exponential
    for operator, message in [
        (generator(base.hom([2 * x])) - 1, "q-shift"),
        (generator(x**2 * base.derivation()) - 1, "derivation"),
        (generator(base.derivation()) * 0, "zero"),
    ]:
        with pytest.raises(PrecBoundsError, match=message):
            read_problem(operator)
