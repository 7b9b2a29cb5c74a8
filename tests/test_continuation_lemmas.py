"""The inequalities of docs/proofs/continuation.rst, where no guard bits hide a fault in them."""

import pytest
from reference import N, n
from series_cases import HALF

from sage_precbounds._sage import QQ, ZZ, ComplexBallField, vector
from sage_precbounds.continuation.arithmetic import Pair, Pairs
from sage_precbounds.continuation.bound import StepBound
from sage_precbounds.continuation.kernels import FixedPoint
from sage_precbounds.continuation.local import IntegerSystem, Local, real_ceilings, taylor
from sage_precbounds.continuation.step import tail_jets
from sage_precbounds.numbers.balls import BALLS
from sage_precbounds.numbers.fields import RATIONALS

COMPLEXES = ComplexBallField(300)
NUMBERS = Pairs(RATIONALS)
#: The P_j, the d_i and the number of powers of log. Few terms cancel, to strain the bounds.
RECURRENCES = {
    "exponential": ([n, -30], [], 1),
    "double pole": ([n, -2 * n, n], [1, 1], 1),
    "steep power": ([n, -n - 9], [1], 1),
    "late exponent": ([n - 10, -n], [1], 1),
    "logarithms": ([(n - 10) ** 2, 40], [], 3),
    "long memory": ([n**2, 0, 0, -(n**2) - 20 * n], [1, 1, 1], 1),
}


def local_of(polynomials, distances, logs):
    terms = [Pair(N(p), N.zero()) for p in polynomials]
    ceilings = real_ceilings(NUMBERS, terms[0].re)
    return Local(NUMBERS, terms, ceilings, list(map(BALLS, distances)), logs)


def real(x):
    return Pair(QQ(x), QQ.zero())


def unrolled(local, window, first, count):
    """Solve ``sum(P_j(m + S) Y(m - j)) = 0`` from m = first on, one entry at a time."""
    terms, logs = [vector(QQ, term) for term in window], local.logs
    series = [taylor(term.re, logs) for term in local.terms]
    for m in range(first, first + count):
        terms.append(vector(QQ, logs))
        for k in reversed(range(logs)):
            total = sum(
                p[i](m) * terms[-1 - j][k + i]
                for j, p in enumerate(series)
                for i in range(logs - k)
            )
            terms[-1][k] = -total / series[0][0](m)
    return terms[len(window) :]


def size(terms, length):
    return sum(max(map(abs, term)) * length**i for i, term in enumerate(terms))


@pytest.mark.parametrize("first", [12, 16, 60])
@pytest.mark.parametrize("name", RECURRENCES)
def test_defects_and_truncations(name, first):
    local = local_of(*RECURRENCES[name])
    bound, last = StepBound(local, BALLS(HALF)), [(-1) ** k for k in range(local.logs)]
    window = [[0] * local.logs] * (local.order - 1) + [last]
    grown = size([last, *unrolled(local, window, first + 1, 150)], HALF)
    tail = size(unrolled(local, window, first, 150), HALF) / 2
    assert grown <= bound.gain(first) and tail <= bound.truncation(first)
    if first == 60 and name in ("double pole", "logarithms"):
        assert bound.gain(first) < 8 * grown and bound.truncation(first) < 8 * tail


@pytest.mark.parametrize("first", [12, 16])
def test_a_shift_of_the_logarithms_counts_in_the_ratios(first):
    # The recurrence is (n - 10 + S) Y(n) = Y(n - 1), whose first new term is nearly all the tail.
    local, length = local_of([n - 10, -1], [], 6), QQ((1, 1000))
    tail = size(unrolled(local, [[(-1) ** k for k in range(6)]], first, 20), length) * length
    assert tail <= StepBound(local, BALLS(length)).truncation(first) < 11 * tail / 10


def test_an_index_that_is_not_late_has_no_bound():
    bound = StepBound(local_of(*RECURRENCES["logarithms"]), BALLS(HALF))
    assert bound.gain(11) is None and bound.truncation(11) is None


@pytest.mark.parametrize("bits", [1, 10, 30])
@pytest.mark.parametrize("step", [real(HALF), real(QQ((9, 10))), Pair(QQ((-1, 3)), HALF)], ids=str)
def test_the_radii_of_a_step_hold_its_derivatives(step, bits):
    # The series is z/(1 - z).
    ((jet,),) = tail_jets(local_of([n, -n], [1], 1), step, 1, [[[real(1)]]], 4, bits)
    point = COMPLEXES(*step)
    for i in range(4):
        truth = (1 - point) ** (-i - 1) - int(i == 0)
        assert COMPLEXES(jet[i]).contains_exact(truth) and jet[i].rad() < 2.0 ** (4 - bits)


def test_rounding_counts_where_nothing_is_truncated():
    # The series is (1 + z/3)^3 - 1.
    local = local_of([n, (n - 4) / 3], [3], 1)
    ((jet,),) = tail_jets(local, real(QQ((5, 7))), 1, [[[real(1)]]], 1, 10)
    assert jet[0].real().contains_exact(QQ((26, 21)) ** 3 - 1)


def test_fixed_point_terms_are_exact_and_then_within_their_defect():
    local, step = local_of([n + QQ((1, 7)), -5 * n / 7], [1], 1), real(QQ((2, 3)))
    kernel = FixedPoint(IntegerSystem(local, step, False), [[real(1)]], 1, 20, range(1, 4))
    term, misses = QQ.one(), []
    for m in map(ZZ, range(1, 14)):
        due = term * 10 * m / (21 * m + 3)
        kernel.advance(m, m + 1)
        term = QQ((kernel._states[0][0], kernel._scales[0]))
        misses.append(abs(term - due))
    assert not any(misses[: kernel.rounded_from - 1])
    assert kernel.defect() / 4 < max(misses) <= kernel.defect()
