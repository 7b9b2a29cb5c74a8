"""Closure of P-recursive sequences, with the index from which each result holds."""

from math import comb, factorial

import pytest

from sage_precbounds import Recurrence
from sage_precbounds._sage import QQ, PolynomialRing, QQbar
from sage_precbounds.definitions.closure import (
    Annihilator,
    Occurrence,
    Summand,
    annihilator,
    interlaced,
    partial_sums,
)
from sage_precbounds.errors import LimitExceeded
from sage_precbounds.numbers.fields import common_field

n = PolynomialRing(QQ, "n").gen()
FACTORIAL = Annihilator.of(Recurrence([-n - 1, 1]), 0)
#: It is free at 9, where the last coefficient of its recurrence vanishes.
JUMPING = Annihilator.of(Recurrence([-2 * (n - 8), n - 8]), 0)


def jumping(m):
    return 2**m * (1 if m < 9 else 7)


def assert_holds(found, term, order):
    assert found.recurrence.order == order
    for m in range(found.since, found.since + 30):
        row = [p(m) for p in found.recurrence.coefficients]
        assert row[0] and row[-1] and not sum(p * term(m + k) for k, p in enumerate(row))


def test_a_subsequence_starts_after_the_singular_index():
    found = annihilator([Summand(1, (Occurrence(JUMPING, 2, -6),))], 0)
    assert_holds(found, lambda m: jumping(2 * m - 6), 1)
    assert found.since == 8


def test_a_pole_of_a_coefficient_is_passed():
    summands = [
        Summand(1 / (n - 5), (Occurrence(FACTORIAL),)),
        Summand(-1 / (n - 5), (Occurrence(FACTORIAL),)),
    ]
    assert_holds(annihilator([*summands, Summand(1)], 0), lambda m: 1 if m != 5 else 0, 1)


def test_products_of_shifts_share_their_variables():
    fibonacci = Annihilator.of(Recurrence([1, 1, -1]), 0)
    first, middle, last = (Occurrence(fibonacci, 1, k) for k in range(3))
    cassini = annihilator([Summand(1, (first, last)), Summand(-1, (middle, middle))], 0)
    assert cassini.recurrence == Recurrence([1, 1])


def test_interlacing():
    found = interlaced([FACTORIAL, JUMPING])
    assert_holds(found, lambda m: jumping(m // 2) if m % 2 else factorial(m // 2), 4)


def test_one_sequence_on_two_classes():
    central = (Occurrence(Annihilator.of(Recurrence([-4 * n - 2, n + 1]), 0)),)
    found = annihilator(
        [Summand(1, central, 2, 0), Summand((2 * n + 1) / (n + 1), central, 2, 1)], 0
    )
    assert_holds(found, lambda m: comb(m, m // 2), 2)


def test_partial_sums():
    assert_holds(partial_sums(JUMPING), lambda m: sum(map(jumping, range(m))), 2)


def test_over_a_number_field():
    field, (root,) = common_field([QQbar(2).sqrt()])
    found = annihilator([Summand(root, (Occurrence(FACTORIAL),)), Summand(n)], 0, field)
    assert_holds(found, lambda m: root * factorial(m) + m, 2)


def test_a_far_shift_is_refused():
    with pytest.raises(LimitExceeded):
        annihilator([Summand(1, (Occurrence(FACTORIAL), Occurrence(FACTORIAL, 1, 10**7)))], 0)
