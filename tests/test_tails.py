"""Tails of hand-made covers against their sums, and tails of real series against their terms."""

import random

import pytest
from reference import REALS, random_recurrence
from series_cases import (
    CATALAN,
    CHUDNOVSKY,
    CUBE,
    EXPONENTIAL,
    FACTORIAL,
    FIBONACCI,
    GEOMETRIC,
    HALF,
    SQUARES,
    STRETCHED,
    TEN,
    inner_radius,
    suffix_sums,
    weighted_terms,
)

from sage_precbounds import InputError, LimitExceeded, Recurrence, majorant
from sage_precbounds._sage import QQ, SR, ZZ, ComplexBallField, QQbar, RealBallField, exp
from sage_precbounds.numbers.values import Value
from sage_precbounds.series.formulas import tail_formula
from sage_precbounds.series.tails import Tails
from sage_precbounds.series.terms import Terms
from sage_precbounds.upper.shapes.envelope import Cover, Envelope
from sage_precbounds.upper.shapes.factors import Logarithm, Power, Stretched

WIDE = RealBallField(400)


def cover(kappa=0, stretched=(), shift=1, power=0, logs=0, head=()):
    """A cover with alpha = 2 and constant 3, and its terms written out independently."""
    factors = [Stretched(QQ(e), QQbar(QQ(c))) for e, c in stretched]
    factors += [Power(QQ(shift), QQbar(QQ(power)))] * bool(power)
    factors += [Logarithm(QQ(2), logs)] * bool(logs)
    envelope = Envelope(len(head), QQ(3), QQ(kappa), QQbar(2), tuple(factors))

    def term(k):
        if k < len(head):
            return REALS(head[k])
        value = 3 * REALS(2) ** k * (REALS(k + 1).log_gamma() * QQ(kappa)).exp()
        value *= REALS(sum(QQ(c) * REALS(k) ** QQ(e) for e, c in stretched if k)).exp()
        return value * REALS(k + QQ(shift)) ** QQ(power) * REALS(k + 2).log() ** logs

    return Cover(tuple(REALS(bound) for bound in head), envelope), term


SHAPES = {
    "geometric": ({}, "1/3", 400),
    "power hump": ({"power": 7, "shift": "1/3"}, "49/100", 4000),
    "convex": ({"power": "-3/2", "shift": "1/100", "logs": 2}, "49/100", 3000),
    "factorial hump": ({"kappa": -1, "head": (5, 0, 7)}, "50", 600),
    "half factorial": ({"kappa": "-1/2", "power": -1, "stretched": [("1/2", -1)]}, "10", 1500),
    "stretched hump": ({"stretched": [("2/3", 1), ("1/3", -2)], "power": "-5/4"}, "7/16", 4000),
    "decaying on the circle": ({"stretched": [("2/3", -1), ("1/3", 4)], "logs": 1}, "1/2", 3000),
    "power on the circle": ({"power": -9, "shift": 5, "logs": 1}, "1/2", 4000),
}


@pytest.mark.parametrize("derivative", [0, 2])
@pytest.mark.parametrize("name", SHAPES)
def test_tails_are_just_above_the_sum_of_a_cover(name, derivative):
    shape, r, count = SHAPES[name]
    (bounds, term), r, j = cover(**shape), QQ(r), derivative
    weights = (ZZ(k).binomial(j) * ZZ(j).factorial() * REALS(r) ** (k - j) for k in range(count))
    sums = suffix_sums([term(k) * weight for k, weight in enumerate(weights)])
    tails = Tails([bounds], Value(r), j)
    for k in [0, 1, 2, 3, 4, 10, 30, count // 10, count // 6, count // 3]:
        assert not tails.bound(k) < sums[k]
        assert tails.bound(k) < QQ("103/100") * sums[k]
    index = SR.symbol("n")
    formula, first = tail_formula(tails, bounds, index)
    assert first < 0.6 * count
    for k in (first, first + 1, first + 7, 3 * count // 5):
        # The formula for a decaying stretched factor on the circle gives up a power of k.
        slack = max(8, k) if name.startswith("decaying") else 8
        assert sums[k] < REALS(formula.subs({index: k})) < slack * sums[k]


def test_slow_decay_on_the_circle():
    bounds, _ = cover(power="-101/100", logs=1)
    # The sum of log(k + 2)/(k + 1)^s is a little above -zeta'(s), which is about 1/(s - 1)^2.
    assert 3 * 10**4 < Tails([bounds], Value(HALF), 0).bound(0) < QQ("63/20") * 10**4


@pytest.mark.parametrize(
    "shape", [{}, {"power": -1}, {"power": -1, "logs": 1}, {"stretched": [("1/3", 1)], "power": -5}]
)
def test_a_bound_that_is_not_summable_is_refused_on_the_circle(shape):
    with pytest.raises(InputError, match="radius 1/2, where the bound has no finite sum"):
        Tails([cover(**shape)[0]], Value(HALF), 0)


def test_the_least_of_several_covers_is_taken():
    coarse, finer = cover()[0], cover(head=(0, 1, 0, 0))[0]
    tails = Tails([coarse, finer], Value(QQ((1, 4))), 0)
    assert not tails.bound(0) < QQ((5, 8)) and tails.bound(0) < QQ("63/100")


@pytest.mark.parametrize("seed", range(12))
def test_random_equations(seed):
    generator = random.Random(seed)
    while True:
        polynomials, values = random_recurrence(generator, order=3, degree=2)
        if polynomials[-1].degree() == max(p.degree() for p in polynomials):
            break
    bound = majorant(Recurrence(polynomials), values, algorithm=[None, "cauchy"][seed % 2])
    r, j = inner_radius(bound, generator), seed % 3
    sums = suffix_sums([t.abs() for t in weighted_terms(polynomials, values, 900, r, j)])
    formula, first = bound.tail_formula(r, j)
    for k in (0, 1, 2, 5, 20, 70, 200, 700):
        assert not bound.tail(k, r, j) < sums[k]
        assert k < first or not REALS(formula(n=k)) < sums[k]
    assert bound.tail(0, r, j) <= QQ("3/2") * sums[0]


def test_huge_indices_and_humps():
    huge, near = 10**30, 1 - TEN**-30
    for bound, truth in [
        (majorant(*GEOMETRIC).tail(huge, HALF), 2 * (-huge * WIDE(2).log()).exp()),
        (majorant(*GEOMETRIC).tail(0, near), WIDE(huge)),
        (majorant(*EXPONENTIAL).tail(huge, 1), (-WIDE(huge + 1).log_gamma()).exp()),
        (majorant(*EXPONENTIAL).tail(5, huge), WIDE(huge).exp()),
        (majorant(*STRETCHED).tail(0, near), huge * WIDE(huge - 1).exp()),
        (majorant(*SQUARES).tail(huge, 1), 1 / WIDE(huge)),
    ]:
        assert 1 <= WIDE(bound) / truth < QQ("103/100")


def test_the_cost_is_logarithmic_in_the_hump(monkeypatch):
    bound, calls, log = majorant(*EXPONENTIAL), [], Terms.log
    monkeypatch.setattr(Terms, "log", lambda terms, k: calls.append(k) or log(terms, k))
    bound.tail(0, 10**30)
    assert 10 < len(calls) < 1000


def test_the_centre_and_polynomials():
    series, cube = majorant(*CATALAN), majorant(*CUBE)
    assert series.tail(1, 0) == 0 and series.tail(4, 0, 3) == 0
    assert 30 <= series.tail(2, 0, 3) < QQ("3001/100")
    assert [cube.tail(k, 2) for k in range(6)] == [27, 26, 20, 8, 0, 0]
    assert cube.tail(0, 2, derivative=2) == 18 and cube.tail(0, 2, derivative=4) == 0
    formula, first = cube.tail_formula(10**6)
    assert formula.is_trivial_zero() and first == 4


def test_every_kind_of_radius():
    bound, i = majorant(*GEOMETRIC), QQbar.gen()
    points = [0.5, -HALF, (3 + 4 * i) / 10, exp(SR(i)) / 2, REALS(HALF), 0.5j]
    points += [REALS(QQ((1, 4))).add_error(QQ((1, 4))), ComplexBallField(53)(3, 4) / 10]
    assert all(QQ((1, 4)) <= bound.tail(3, point) < QQ("251/1000") for point in points)


def test_the_circle_is_located_exactly():
    squares, fibonacci, i = majorant(*SQUARES), majorant(*FIBONACCI), QQbar.gen()
    for point in (1, -1, (3 + 4 * i) / 5, QQbar.zeta(7), exp(SR(i)), REALS(1)):
        assert REALS(2).zeta() < squares.tail(0, point) < QQ("33/20")
    assert 2 <= majorant(*CATALAN).tail(0, QQ((1, 4))) < QQ("101/50")
    with pytest.raises(InputError, match="outside .* radius 1;"):
        squares.tail(0, 1 + TEN**-300)
    with pytest.raises(InputError, match="straddles"):
        squares.tail(0, REALS(1).add_error(TEN**-9))
    with pytest.raises(InputError, match="derivative 1 of the bound has no finite sum"):
        squares.tail(0, 1, derivative=1)
    with pytest.raises(InputError, match="on the circle"):
        fibonacci.tail(0, fibonacci.radius)
    assert fibonacci.tail(0, fibonacci.radius - TEN**-300) > 10**299


def test_a_modulus_is_proved_or_refused():
    squares = majorant(*SQUARES)
    assert REALS(2).zeta() < squares.tail(0, SR("exp(I*sqrt(2))")) < QQ("33/20")
    # A rotation by a complex angle has modulus 1.9.
    assert majorant(*EXPONENTIAL).tail(0, SR("exp(-I*sqrt(cos(2)))")) > QQ("67/10")
    with pytest.raises(InputError, match="cannot decide .* degree at most 100"):
        squares.tail(0, QQbar.zeta(103))


@pytest.mark.parametrize("point", ["pi/10", "pi/4"])
def test_a_tail_formula_rounds_its_ratio_up(point):
    formula, _ = majorant(*GEOMETRIC).tail_formula(SR(point))
    r, k = WIDE(SR(point)), 10**5
    assert 1 < WIDE(formula(n=k)) / (r**k / (1 - r)) < 2


def test_bad_arguments():
    with pytest.raises(InputError, match="radius of convergence is 0"):
        majorant(*FACTORIAL).tail(3, TEN**-9)
    with pytest.raises(InputError, match="derivative must be at least 0"):
        majorant(*GEOMETRIC).tail(3, HALF, -1)
    with pytest.raises(LimitExceeded, match="largest term"):
        majorant(*EXPONENTIAL).tail(0, 10**10**4)


@pytest.mark.parametrize("algorithm", ["sharp", "cauchy"])
def test_the_chudnovsky_tail_beats_the_printed_one(algorithm):
    bound = majorant(*CHUDNOVSKY, algorithm=algorithm)
    formula, first = bound.tail_formula(1)
    assert first == 0
    for k in (0, 1, 2, 10, 1000):
        printed = 10**5 * (23 * k**3 + 136 * k**2 + 250 * k + 136) / REALS(151931373056000) ** k
        assert bound.tail(k, 1) < printed
        assert k == 0 or REALS(formula(n=k)) < printed
