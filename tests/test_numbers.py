"""Rounding, and what the proofs assume of Sage's balls and number fields."""

import random

import pytest
from reference import N

from sage_precbounds import NotProved, Recurrence, bound_sequence
from sage_precbounds._sage import (
    QQ,
    SR,
    ComplexBallField,
    NumberField,
    PolynomialRing,
    QQbar,
    RealBallField,
)
from sage_precbounds.numbers.balls import algebraic_ball, largest, round_up, upper
from sage_precbounds.numbers.extension import adjoin
from sage_precbounds.numbers.fields import common_field
from sage_precbounds.numbers.radicals import radical, readable_above
from sage_precbounds.upper.shapes.factors import Logarithm, Power, Stretched

REALS, COMPLEXES = RealBallField(64), ComplexBallField(64)


@pytest.mark.parametrize("seed", range(40))
def test_rounding_is_upward_and_close(seed):
    generator = random.Random(seed)
    centre = QQ((generator.randint(-(10**9), 10**9), 7)) * QQ(10) ** generator.randint(-400, 400)
    ball = REALS(centre) * REALS(1).add_error(2.0**-20)
    top = centre + abs(centre) / 2**20
    assert upper(ball).is_exact() and upper(ball).mid().exact_rational() >= top
    assert top <= round_up(ball) <= top + abs(top) / 99


def test_maximum_of_overlapping_balls():
    assert 6 in largest([REALS(1), REALS(1).add_error(5)])
    with pytest.raises(NotProved):
        largest([REALS(1), 1 / REALS(0).add_error(1)])


def test_polynomials_keep_coefficients_that_only_contain_zero():
    ring, vague = PolynomialRing(COMPLEXES, "x"), COMPLEXES(0).add_error(1)
    x = ring.gen()
    for polynomial in (
        ring([0, vague]),
        ring(vague) << 1,
        x * vague,
        x * ring(vague),
        (x**2 * vague) >> 1,
        (x + vague) - x + x * vague,
        x._mul_trunc_(ring(vague), 2),
    ):
        assert polynomial.degree() == 1 and polynomial(COMPLEXES(1)).above_abs() >= 1


def test_comparisons_of_balls_mean_proved():
    vague = REALS(0).add_error(1)
    assert not (vague > 0 or vague <= 0 or vague.is_zero() or vague.is_nonzero())
    assert not 1 / vague > 0 and not (1 / COMPLEXES(vague)).is_nonzero()


def test_the_embedding_of_a_number_field_is_respected():
    for sign in (1, -1):
        root = sign * QQbar(2).sqrt()
        field = NumberField(N([-2, 0, 1]), "r", embedding=root)
        assert bound_sequence(Recurrence([-1 - field.gen(), 1]), [1]).alpha == abs(1 + root)


def test_an_extension_has_every_root_over_the_given_embedding():
    field, (root,) = common_field([-QQbar(2).sqrt()])
    x = PolynomialRing(field.ring, "x").gen()
    for polynomial in (x**2 + 3, x**3 - root):
        extension = adjoin([field], polynomial)
        assert len(extension.fields) == polynomial.degree()
        assert sum(extension.include(c) * extension.root**i for i, c in enumerate(polynomial)) == 0
        assert all(f.ball(extension.include(root), 64).real() < -1 for f in extension.fields)


def test_numbers_without_a_radical_are_rounded_up():
    for root in N([1, -4, 0, 1]).roots(QQbar, multiplicities=False):
        assert radical(root) is None
        assert 0 < QQ(readable_above(root)) - algebraic_ball(root, 128).real() < QQ(10) ** -8


def test_a_rounded_exponent_is_safe_below_one():
    n, fine = SR.var("n"), RealBallField(200)
    cubic, tiny = N([1, -4, 0, 1]).roots(QQbar, multiplicities=False), QQ(10) ** -30
    for exponent in [*cubic, cubic[0] * tiny, QQbar(tiny - QQ((7, 6))), QQbar(-2 - tiny)]:
        factor = Power(QQ((1, 100)), exponent)
        for index in (0, 1, 1000):
            ratio = fine(factor.formula(n, 0).subs(n=index)) / factor.log(fine(index)).exp()
            assert 1 < ratio < QQ((1002, 1000))


@pytest.mark.parametrize("weight", [-3, 2])
def test_slopes_bound_every_increment(weight):
    shift = QQ((3, 2))
    for factor in (
        Stretched(QQ((2, 3)), QQbar(weight)),
        Power(shift, QQbar(weight)),
        Logarithm(shift, abs(weight)),
    ):
        fine = RealBallField(200)
        steps = [factor.log(fine(k + 1)) - factor.log(fine(k)) for k in range(30)]
        for first, stop in ((0, 1), (0, 30), (7, 12), (3, None)):
            slope = factor.slope(first, stop)
            assert not any(step > slope for step in steps[first:stop])
            assert stop is None or any(slope.overlaps(REALS(step)) for step in steps[first:stop])


def test_a_bound_with_a_huge_exponential_is_still_narrow():
    b = bound_sequence("u(n+2) = 10^60*u(n+1) + (n+1)*u(n)", [1, 1])
    assert all(ball.accuracy() > 50 for ball in (b(5), b.phi(5), b(10**30)))
