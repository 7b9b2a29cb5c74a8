"""The class Majorant: its coefficients, values, formulas and printed form."""

import pickle
import re

import pytest
from reference import REALS, n, z
from series_cases import (
    CATALAN,
    CUBE,
    EXPONENTIAL,
    FACTORIAL,
    FIBONACCI,
    GEOMETRIC,
    HALF,
    SQUARES,
    STRETCHED,
)

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    InputTypeError,
    Majorant,
    Recurrence,
    majorant,
)
from sage_precbounds._sage import AA, QQ, SR, ComplexBallField, Infinity, QQbar, RealIntervalField
from sage_precbounds.upper.shapes.envelope import Cover, Envelope
from sage_precbounds.upper.shapes.factors import Power
from sage_precbounds.upper.shapes.models import Model, ModelSeries
from sage_precbounds.upper.shapes.proofs import SeriesProof

CASES = [CATALAN, CUBE, EXPONENTIAL, FIBONACCI, GEOMETRIC, SQUARES, STRETCHED]
#: A sequence that every cover bounds.
ZERO = majorant(0).sequence


def by_hand(head=(), kappa=0, shift=1, power=0):
    factors = (Power(QQ(shift), QQbar(QQ(power))),) * bool(power)
    envelope = Envelope(len(head), QQ(3), QQ(kappa), QQbar(2), factors)
    return Majorant(SeriesProof("sharp", Cover(tuple(map(REALS, head)), envelope)), ZERO)


@pytest.mark.parametrize("algorithm", ["sharp", "cauchy"])
@pytest.mark.parametrize("case", CASES)
def test_coefficients_and_values(case, algorithm):
    bound, r = majorant(*case, algorithm=algorithm), QQ((1, 8))
    assert bound.algorithm == algorithm and bound.equation is bound.sequence.recurrence
    assert not any(bound[k] < abs(bound.sequence[k]) for k in range(150))
    total = sum(bound[k] * r**k for k in range(150))
    assert not bound(r) < total and bound(r) < QQ("51/50") * total
    assert bound(-r) == bound(r)


@pytest.mark.parametrize(
    "shape",
    [
        {},
        {"head": (1, 0, 5)},
        {"kappa": -1},
        {"kappa": -1, "head": (0, 9)},
        {"power": 3, "shift": "2/3", "head": (7,)},
        {"power": -1, "shift": 0, "head": (0,)},
        {"power": -2, "shift": 3},
        {"power": -3, "shift": -1, "head": (4, 4, 4)},
    ],
    ids=str,
)
def test_closed_forms_are_the_sum_of_the_coefficients(shape):
    bound, r = by_hand(**shape), QQ((1, 7))
    assert "sum" not in str(bound.formula())
    total = sum(bound[k] * r**k for k in range(100))
    value = ComplexBallField(128)(bound.formula()(z=r))
    assert (value - total).abs() < QQ(10) ** -9


def test_a_majorant_with_a_fifth_root_is_real():
    bound = majorant(Recurrence([-100 * n - 119, 3200 * (n + 1)]), [1], algorithm="cauchy")
    assert "<< 1/(1 - 1/32*z)^1.2" in repr(bound)
    assert REALS(bound.formula()(z=16)) > REALS(2) ** QQ("119/100")
    bound = majorant(Recurrence([-100 * n - 119, 100 * (n + 1)]), [1], algorithm="cauchy")
    value = ComplexBallField(128)(bound.formula()(z=SR.pi() / 32))
    assert value.imag().is_zero() and value.real() > (1 - REALS.pi() / 32) ** QQ("-119/100")


@pytest.mark.parametrize("polynomial", [32 * n - 1, 10**5 * n - 100001, n**2 - 10], ids=str)
def test_a_fifth_root_keeps_its_sign(polynomial):
    alpha = QQbar(AA.polynomial_root(polynomial, RealIntervalField()(0, 4)))
    closed = ModelSeries((), QQ(1), alpha, Model(0, QQ((6, 5))))
    cover = Cover((), Envelope(0, QQ(2), QQ(0), alpha, (Power(QQ(1), QQbar(1) / 5),)))
    bound, r = Majorant(SeriesProof("cauchy", cover, (), closed), ZERO), QQ((3, 32))
    assert re.search(r"<< 1/\(1 - .*z\)\^1\.201\n", repr(bound))
    value = ComplexBallField(128)(bound.formula()(z=r))
    assert value.imag().is_zero() and 1 < value.real() / bound(r) < QQ("1001/1000")


def test_other_shapes_hold_their_sum():
    bound = by_hand(head=(1, 5), power="-3/2")
    assert "sum(" in str(bound.formula()) and bound.formula().has(5 * SR.symbol("z"))
    assert repr(bound).splitlines() == [
        "sum(u(n) * z^n, n >= 0) << 1 + 5*z + sum(3 * 2^n * (n + 1)^(-3/2) * z^n, n >= 2)",
        "coefficient by coefficient, in modulus; the radius of convergence is 1/2",
    ]
    assert r"\ll 1 + 5\,z + \sum_{n \ge 2} 3 \cdot 2^{n}" in bound._latex_()
    assert bound._repr_latex_().count("$") == 2


def test_the_radius_is_exact():
    assert majorant(*FIBONACCI).radius == (QQbar(5).sqrt() - 1) / 2
    assert majorant(*CATALAN).radius == QQ((1, 4))
    assert majorant(*EXPONENTIAL).radius is Infinity and majorant(*CUBE).radius is Infinity
    assert majorant(Recurrence([-1, -1, 0, 1]), [1, 1, 1]).radius.minpoly().list() == [-1, 0, 1, 1]


def test_a_divergent_series_keeps_its_coefficient_bound():
    bound = majorant(*FACTORIAL)
    assert bound.radius == 0 and not bound[10] < 3628800 and "n!" in repr(bound)
    for call in (bound, bound.tail_formula):
        with pytest.raises(InputError, match="divergent"):
            call(HALF)


def test_a_rational_function():
    bound = majorant(1 / (1 - z - z**2))
    assert bound.sequence[:5] == [1, 1, 2, 3, 5] and bound.algorithm == "cauchy"
    sharp = majorant(1 / (1 - z - z**2), algorithm="sharp")
    assert sharp.algorithm == "sharp" and sharp.radius == bound.radius and sharp[4] > 5
    assert 4 <= bound(HALF) < 6 and not bound.tail(2, HALF) < QQ((5, 2))


def test_an_index_named_like_the_variable():
    bound = majorant(DifferentialEquation([-2, 1 - 4 * n]), [1])
    assert re.match(r"sum\(u\((\w+)\) \* n\^\1, ", repr(bound))[1] != "n"


def test_bad_indices():
    bound = majorant(Recurrence([-2, n + 1]), [1])
    with pytest.raises(InputError, match="no index -1"):
        bound[-1]
    with pytest.raises(InputTypeError, match="must be an integer"):
        bound.tail(1.5, 1)


def test_a_pickle_gives_the_same_tails():
    bound = majorant(*CATALAN)
    again = pickle.loads(pickle.dumps(bound))
    assert repr(again) == repr(bound) and again.tail(9, HALF**2) == bound.tail(9, HALF**2)
