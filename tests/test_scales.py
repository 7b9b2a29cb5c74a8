"""The order, the product and the values of scales."""

import random
from functools import cmp_to_key

import pytest

from sage_precbounds._sage import QQ, ComplexBallField, QQbar, RealBallField
from sage_precbounds.numbers.fields import common_field
from sage_precbounds.numbers.roots import plain_root
from sage_precbounds.scales.levels import LOG, LOG_LOG
from sage_precbounds.scales.scale import CLOSURE, ONE, Scale

HALF = QQ((1, 2))
COMPLEXES = ComplexBallField(200)


def test_scales_go_by_their_highest_level():
    increasing = [
        Scale(kappa=-HALF, root=QQ(10**9)),
        Scale(root=-HALF, stretched=((HALF, QQ(99)),)),
        Scale(exponent=-HALF, log_power=50),
        ONE,
        Scale(log_power=1),
        Scale(stretched=((HALF / 2, QQ(1)),), exponent=QQ(-99)),
        Scale(stretched=((HALF, HALF**9), (HALF / 2, QQ(-99)))),
        Scale(root=QQ(2), stretched=((QQ(1), -HALF),)),
        Scale(root=QQ(-2)),
        Scale(kappa=HALF, root=HALF**99),
        Scale(kappa=QQ(-9), stretched=((QQ(2), HALF),)),
    ]
    shuffled = random.Random(0).sample(increasing, len(increasing))
    assert sorted(shuffled, key=cmp_to_key(Scale.compare)) == increasing
    assert [scale.growth() for scale in increasing] == [-1] * 3 + [0] + [1] * 7


def test_ties_are_exact_across_fields():
    field, (i,) = common_field([QQbar.gen()])
    turning = Scale(field, root=1 + i, stretched=((HALF, i),), exponent=2 + i)
    plain = Scale(CLOSURE, root=plain_root(QQbar(2).sqrt()), exponent=QQ(2))
    assert turning.parting(plain) == (None, 0)
    assert turning.parting(plain.times_power(QQ(10) ** -300)) == (LOG, -1)
    assert turning.times_power(0, 1).parting(plain) == (LOG_LOG, 1)


@pytest.mark.parametrize("first", [2, 10**12])
def test_values_and_products_are_those_of_the_formula(first):
    field, (i,) = common_field([QQbar.gen()])
    a = Scale(field, HALF, (3 + 4 * i) / 7, ((2 * HALF / 3, i + 1), (HALF / 2, QQ(-2))), i - 1, 2)
    b = Scale(kappa=QQ(-1), root=QQ(-3), stretched=((HALF / 2, QQ(-2)),), exponent=HALF)
    indices = range(first, first + 150)
    for n, value, quotient in zip(
        indices, *(s.values(indices, 200) for s in (a, a / b)), strict=True
    ):
        x, unit = COMPLEXES(n), COMPLEXES(0, 1)
        truth = (x + 1).gamma().sqrt() * ((3 + 4 * unit) / 7) ** n * x ** (unit - 1) * x.log() ** 2
        truth *= ((unit + 1) * x ** QQ((1, 3)) - 2 * x ** QQ((1, 4))).exp()
        assert value.overlaps(truth) and value.accuracy() > 100
        assert (quotient * b.value(n, 200)).overlaps(truth) and quotient.accuracy() > 100
    logarithm = a.log_modulus(RealBallField(200)(n))
    assert logarithm.overlaps(abs(truth).log()) and logarithm.accuracy() > 100
    assert a.log_size(n) == pytest.approx(float(logarithm.mid()))
