"""The Cauchy engine through the public functions, at indices that no unrolling reaches."""

import random
from functools import cache
from math import prod

import pytest
from reference import N, exact_terms, n, z

from sage_precbounds import Recurrence, bound_sequence, majorant
from sage_precbounds._sage import QQ, RealBallField, matrix, vector

LONG = RealBallField(1500)
FAR = [base + k for base in (700, 10**4, 10**9, 10**18, 10**30) for k in range(4)]
TEN = QQ(10)


def cauchy(function, polynomials, given, **options):
    return function(Recurrence(polynomials), given, algorithm="cauchy", **options)


def assert_above(bound, term, indices):
    for k in indices:
        value = bound(k)
        assert value.accuracy() > 40 and not value < abs(term(k)), k


def gamma_quotient(tops, bottoms, step, given):
    """The solution of u(n + step) = u(n) prod(n + a) / prod(n + b), for positive a and b."""

    def rising(shift, k):
        first = LONG(k % step + shift) / step
        return (first + k // step).log_gamma() - first.log_gamma() + k // step * LONG(step).log()

    def term(k):
        logarithm = sum(rising(a, k) for a in tops) - sum(rising(b, k) for b in bottoms)
        return given[k % step] * LONG(logarithm).exp()

    return term


@pytest.mark.parametrize("seed", range(16))
def test_gamma_quotients(seed):
    generator = random.Random(seed)
    step = generator.randint(1, 4)
    tops, bottoms = (
        [QQ(generator.randint(1, 40)) / 7 for _ in range(generator.randint(0, 3))] for _ in "ab"
    )
    given = [generator.randint(1, 9) for _ in range(step)]
    polynomials = [-prod(n + a for a in tops), *[0] * (step - 1), prod(n + b for b in bottoms)]
    term, start = gamma_quotient(tops, bottoms, step, given), generator.choice([0, 5, 600, 10**18])
    bound = cauchy(bound_sequence, polynomials, given, start=start)
    assert (bound.kappa, bound.alpha) == (QQ(len(tops) - len(bottoms)) / step, 1)
    assert_above(bound, term, [*range(start, start + 9), *(k for k in FAR if k >= start)])
    assert_above(cauchy(majorant, polynomials, given).__getitem__, term, [*range(12), *FAR])


@pytest.mark.parametrize(
    "factors",
    [
        [n - 1, n - 1 + TEN**-12],
        [n - 1, n + 1 - TEN**-12, n + 1 - TEN**-12],
        [n**2 - (2 - TEN**-20) * n + 1],
        [(n**2 + 1) ** 3, n - QQ((254, 255))],
        [n**3 - n - 1, (n - TEN**-3), n - TEN**-30],
    ],
)
def test_constant_coefficients(factors):
    characteristic = prod(factors)
    order = characteristic.degree()
    rows = [(n ** (i + 1) % characteristic).padded_list(order) for i in range(order)]
    companion, given = matrix(RealBallField(6000), rows), [0] * (order - 1) + [1]

    @cache
    def term(k):
        value = (companion**k * vector(given))[0]
        assert value.accuracy() > 60 or value.abs() < TEN**-30
        return value

    indices = [*range(order - 1, order + 5), 701, 10**9 + 2, 10**18, 10**18 + 1]
    assert_above(cauchy(bound_sequence, characteristic.list(), given), term, indices)
    assert_above(
        majorant(z ** (order - 1) / characteristic.reverse()(z)).__getitem__, term, indices
    )


def test_terms_that_rise_after_the_last_one_computed():
    """The terms 1 - (995/1000)^n reach their limit only far past the cut-off."""
    assert 1 <= majorant(1 / (1 - z) - 1 / (1 - QQ((995, 1000)) * z))[10**6] < QQ((11, 10))


def test_terms_before_a_late_singular_index():
    polynomials, given = [-(n - 200) * (n + 2), (n - 200) * (n + 1)], {0: 10**6, 201: 1}
    terms = exact_terms(polynomials, given, 400)
    assert_above(cauchy(bound_sequence, polynomials, given), terms.__getitem__, range(400))


def test_coefficients_of_an_irregular_majorant_are_narrow():
    series = cauchy(majorant, [n, -2 * n - 3, n + 2], [1, 1])
    assert all(series[10**k].accuracy() > 50 for k in (6, 12, 30, 300))


def test_a_power_of_alpha_at_a_vast_offset():
    offset, alpha = 10**50, 1 + TEN**-60
    bound = cauchy(bound_sequence, [-alpha * (n + 3), n + 1], [1], offset=offset)
    assert bound.alpha == alpha

    def term(k):
        growth = ((k - offset) * LONG(alpha).log()).exp()
        return growth * (k + 1) * (k + 2) / ((offset + 1) * (offset + 2))

    assert_above(bound, term, [offset, offset + 1, 10**51, 10**70])


def test_a_series_at_a_large_offset():
    offset = 10**6
    polynomials = [N(p)(n - offset) * (n - offset - 3) for p in (-n - 2, n + 1)]
    series = cauchy(majorant, polynomials, {offset: 10**9, offset + 4: 1}, offset=offset)
    assert series[offset + 3] >= 4 * 10**9 and series[2 * offset] >= QQ(offset + 1) / 5


@pytest.mark.parametrize(
    "function", [1 / (1 - z / 3) ** 80, 1 / ((1 - z) * (1 - z / 1000) * (1 - z / TEN**500))]
)
def test_extreme_poles_cost_no_constant(function):
    expansion = function.numerator() * function.denominator().inverse_series_trunc(31)
    assert 1 <= majorant(function)[30] / expansion[30] < QQ((102, 100))
