"""Which values an equation needs, and what it says of the others."""

import random

import pytest
from reference import exact_terms, n, random_recurrence, z
from solving import sequence_of

from sage_precbounds._sage import GF, QQ, SR, QQbar, RealIntervalField
from sage_precbounds.equations.differential import DifferentialEquation
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.errors import InputError, PrecBoundsError
from sage_precbounds.inputs.reading import read_problem


@pytest.mark.parametrize("seed", range(20))
def test_random_recurrences_with_a_common_factor(seed):
    generator = random.Random(seed)
    polynomials, values = random_recurrence(generator)
    root = generator.randint(0, 9)
    free = root + len(values)
    coefficients = [(n - root) * p for p in polynomials]
    with pytest.raises(InputError, match=rf"u\({free}\) is not determined"):
        sequence_of(coefficients, values)
    given = {**dict(enumerate(values)), free: QQ(7)}
    assert sequence_of(coefficients, given)[:40] == exact_terms(polynomials, given, 40)


def test_zero_coefficients_and_sequences_that_end():
    assert sequence_of([0, -2, 1, 0], [9, 1])[:4] == [9, 1, 2, 4]
    assert sequence_of([0, -2, 1], [1], valid_from=-1)[:3] == [1, 2, 4]
    assert sequence_of([n - 2], {2: 5})[:4] == [0, 0, 5, 0]
    row = sequence_of([n - 3, n + 1], [1])
    assert row[:6] == [1, 3, 3, 1, 0, 0] and row.ends_in_zeros
    assert sequence_of([-1, -1, 1], [0, 0]).ends_in_zeros


def test_offset_and_valid_from():
    assert sequence_of([-n, 1], [1], offset=3)[3:6] == [1, 3, 12]
    assert sequence_of([-2, 1], [7, 1], valid_from=1)[:4] == [7, 1, 2, 4]
    with pytest.raises(InputError, match=r"u\(1\) = 1 contradicts.*gives 14.*valid_from=1"):
        sequence_of([-2, 1], [7, 1])
    with pytest.raises(InputError, match=r"u\(1\) is missing"):
        sequence_of([-1, -1, 1], [1], valid_from=-5)


def test_a_singular_index_constrains_earlier_values():
    with pytest.raises(InputError, match="contradict the equation at n = 2"):
        sequence_of([1, n - 2], {0: 1, 3: 1})
    assert sequence_of([1, n - 2], {3: 1})[:6] == [0, 0, 0, 1, -1, QQ(1) / 2]


def test_intervals_and_complex_coefficients():
    sequence = sequence_of([-2, 1], [RealIntervalField(53)(1, 2), 3])
    assert all(sequence[4].contains_exact(end) for end in (16, 32))
    with pytest.raises(InputError, match="contradicts"):
        sequence_of([-2, 1], [RealIntervalField(53)(1, 2), 5])
    assert sequence_of([-QQbar.gen(), 1], [QQbar(2).sqrt()])[2] == -QQbar(2).sqrt()


def test_taylor_coefficients():
    bessel = DifferentialEquation([z, 1, z])
    assert solve(read_problem(bessel, [1]))[:3] == [1, 0, QQ(-1) / 4]
    with pytest.raises(InputError, match="Taylor coefficients"):
        solve(read_problem(bessel, [1, 0, QQ(-1) / 2]))
    shifted = solve(read_problem(DifferentialEquation([-1, 1]), [5, 1], valid_from=1))
    assert shifted[:3] == [5, 1, QQ(1) / 2]


@pytest.mark.parametrize(
    ("coefficients", "message"),
    [
        ([0, 0], "zero"),
        ([0.5, 1], "floating-point"),
        ([SR.var("n") * 0.5, 1], "floating-point"),
        ([SR.var("n"), SR.var("k")], "parameters"),
        ([GF(5)(2), 1], "finite field"),
        ([2 ** SR.var("n"), 1], "not rational"),
        (["n", 1], "one text"),
    ],
    ids=str,
)
def test_refused_coefficients(coefficients, message):
    with pytest.raises(PrecBoundsError, match=message):
        Recurrence(coefficients)
