"""Each entry of the dictionary is what its name says, by a definition of another kind."""

from fractions import Fraction
from math import comb, factorial

import pytest

from sage_precbounds._sage import QQ, ComplexBallField
from sage_precbounds.api.reports import FUNCTIONS
from sage_precbounds.pages.question import Question
from sage_precbounds.web import dictionary


def binomial_sum(term):
    return lambda n: sum(term(n, k) for k in range(n + 1))


def by_cycles(n, weight):
    """Count the sets of blocks on n labels, of which one of size k is built in weight(k) ways."""
    return (
        sum(comb(n - 1, k) * weight(k + 1) * by_cycles(n - 1 - k, weight) for k in range(n))
        if n
        else 1
    )


def catalan_number(n):
    return comb(2 * n, n) // (n + 1)


KNOWN_SEQUENCES = {
    "Factorials": factorial,
    "Fibonacci": binomial_sum(lambda n, k: comb(n - 1 - k, k) if k < n else 0),
    "Tribonacci": [0, 0, 1, 1, 2, 4, 7, 13].__getitem__,
    "Harmonic": binomial_sum(lambda n, k: k and Fraction(1, k)),
    "Central binomial": lambda n: comb(2 * n, n),
    "Catalan": catalan_number,
    "Motzkin": binomial_sum(lambda n, k: comb(n, 2 * k) * catalan_number(k)),
    "Large": binomial_sum(lambda n, k: comb(n + k, 2 * k) * catalan_number(k)),
    "Central Delannoy": binomial_sum(lambda n, k: comb(n, k) * comb(n + k, k)),
    "Central trinomial": binomial_sum(lambda n, k: comb(n, 2 * k) * comb(2 * k, k)),
    "Derangements": lambda n: by_cycles(n, lambda k: factorial(k - 1) * (k > 1)),
    "Involutions": lambda n: by_cycles(n, lambda k: k <= 2),
    "Sets": lambda n: by_cycles(n, factorial),
    "Labelled": lambda n: by_cycles(n, lambda k: factorial(k - 1) // 2),
    "Apéry numbers for ζ(3)": binomial_sum(lambda n, k: (comb(n, k) * comb(n + k, k)) ** 2),
    "Apéry numbers for ζ(2)": binomial_sum(lambda n, k: comb(n, k) ** 2 * comb(n + k, k)),
    "Franel": binomial_sum(lambda n, k: comb(n, k) ** 3),
    "Domb": binomial_sum(lambda n, k: comb(n, k) ** 2 * comb(2 * k, k) * comb(2 * (n - k), n - k)),
    "Baxter": [1, 1, 2, 6, 22, 92, 422, 2074].__getitem__,
    "Legendre": binomial_sum(lambda n, k: comb(n, k) * comb(n + k, k) * Fraction(-1, 3) ** k),
}
THIRD = QQ((1, 3))
KNOWN_FUNCTIONS = {
    "Exponential": lambda x: x.exp(),
    "Sine integral": lambda x: x.Si(),
    "Sine": lambda x: x.sin(),
    "Cosine": lambda x: x.cos(),
    "Logarithm": lambda x: x.log1p(),
    "Square root": lambda x: (1 + x).sqrt(),
    "Arctangent": lambda x: x.arctan(),
    "Arcsine": lambda x: x.arcsin(),
    "Error": lambda x: x.erf(),
    "Dawson": lambda x: x * (-x * x).hypergeometric([1], [QQ((3, 2))]),
    "Airy function Ai": lambda x: x.airy_ai(),
    "Airy function Bi": lambda x: x.airy_bi(),
    "Bessel function J₀": lambda x: x.bessel_J(0),
    "Bessel function J₁": lambda x: x.bessel_J(1),
    "Modified": lambda x: x.bessel_I(0),
    "Dilogarithm": lambda x: x.polylog(2),
    "Elliptic integral K": lambda x: x.elliptic_k(),
    "Elliptic integral E": lambda x: x.elliptic_e(),
    "Gauss": lambda x: x.hypergeometric([THIRD, 2 * THIRD], [1]),
    "Kummer": lambda x: x.hypergeometric([THIRD], [1]),
}


def known(table, name):
    return next(value for start, value in table.items() if name.startswith(start))


@pytest.mark.parametrize("name", dictionary.FUNCTIONS)
def test_each_function_is_what_its_name_says(name):
    x = ComplexBallField(100)(QQ((1, 8)))
    terms = Question(FUNCTIONS, dictionary.FUNCTIONS[name]).sequence.balls(25, 80)
    value = sum(term * x**n for n, term in enumerate(terms))
    assert (value - known(KNOWN_FUNCTIONS, name)(x)).abs() < QQ(10) ** -20


@pytest.mark.parametrize("name", dictionary.SEQUENCES)
def test_each_sequence_is_what_its_name_says(name):
    terms = Question(FUNCTIONS, dictionary.SEQUENCES[name]).sequence[:8]
    assert list(map(str, terms)) == [str(known(KNOWN_SEQUENCES, name)(n)) for n in range(8)]
