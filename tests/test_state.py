"""No call changes global state or depends on an earlier one, even an interrupted one."""

import random
import sys
import warnings

import pytest
from reference import n

from sage_precbounds import (
    InputError,
    LimitExceeded,
    NotProved,
    Recurrence,
    bound_sequence,
    current_limits,
    majorant,
    raised_limits,
    sum_series,
    truncation_order,
)
from sage_precbounds._sage import QQ, ZZ, RealBallField

BESSEL = Recurrence([1, -2 * n - 2, 1])
EPS = QQ(10) ** -40
CALLS = [
    lambda: bound_sequence(Recurrence([-n - 1, -1, 1]), [1, 1]),
    lambda: bound_sequence(Recurrence([-n - 1, -1, 1]), [1, 1], algorithm="cauchy"),
    lambda: bound_sequence(Recurrence([2, -3, 1]), [1, 1]),
    lambda: bound_sequence(BESSEL, [1], recessive=True),
    lambda: majorant("y'' = z*y", [1, 0]).tail(20, 3),
    lambda: truncation_order("y' = y", [1], 2, EPS, minimal=True),
    lambda: sum_series("y' = y", [1], "sqrt(2)", EPS),
]


def global_state():
    from sage.misc.randstate import initial_seed

    return (
        random.getstate(),
        initial_seed(),
        current_limits(),
        sys.getrecursionlimit(),
        sys.get_int_max_str_digits(),
        list(warnings.filters),
    )


def test_answers_do_not_depend_on_earlier_calls():
    answers = [repr(call()) for call in CALLS]
    before = global_state()
    assert [repr(call()) for call in reversed(CALLS)] == answers[::-1]
    assert global_state() == before


def test_the_random_numbers_of_sage_are_left_alone():
    from sage.misc.randstate import seed

    def draw(calls):
        with seed(1):
            for call in calls:
                call()
            return ZZ.random_element(10**30)

    assert draw(CALLS) == draw([])


def interrupted(call, after):
    """Run ``call``, with Ctrl-C at its ``after``-th call of a function of the package."""
    left = [after]

    def trace(frame, *_):
        left[0] -= "sage_precbounds" in frame.f_globals.get("__name__", "")
        if left[0] == 0:
            raise KeyboardInterrupt

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous)
    return False


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("call", CALLS)
def test_an_interrupted_call_leaves_nothing_behind(call):
    answer = repr(call())
    assert sum(interrupted(call, 3**k) for k in range(1, 8)) >= 4
    assert repr(call()) == answer


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_result_survives_an_interruption():
    b, fresh = (bound_sequence(Recurrence([-n - 1, -1, 1]), [1, 1]) for _ in range(2))
    assert all(interrupted(lambda: b.sequence[200], after) for after in (9, 40, 100))
    assert b.sequence[:300] == fresh.sequence[:300]


def test_raised_limits_end_with_their_block():
    late = Recurrence([-1, n - 12000])
    with pytest.raises(LimitExceeded, match="singular_index"):
        bound_sequence(late, {0: 0, 12001: 1})
    with pytest.raises(KeyboardInterrupt), raised_limits(singular_index=20000):
        assert bound_sequence(late, {0: 0, 12001: 1}, start=12001).kappa == -1
        raise KeyboardInterrupt
    assert current_limits().singular_index == 10**4
    with pytest.raises(InputError, match="no limit called"), raised_limits(size=1):
        pass


def test_only_the_default_algorithm_falls_back():
    gap = QQ(10) ** -30
    close = Recurrence([1 - gap, gap - 2, 1])
    with pytest.raises(NotProved, match="sharp_terms"):
        bound_sequence(close, [0, 1], algorithm="sharp")
    b = bound_sequence(close, [0, 1])
    assert (b.algorithm, b.kappa, b.alpha, b.is_sharp) == ("cauchy", 0, 1, False)
    assert b(10**12) > (1 - (1 - RealBallField(400)(gap)) ** 10**12) / gap
    with pytest.raises(InputError, match="algorithm must be"):
        bound_sequence(close, [0, 1], algorithm="best")


@pytest.mark.parametrize(
    ("start", "error"), [(-1, "at least 0"), (10**101, "limit start"), (QQ((1, 2)), "integer")]
)
def test_bad_starts(start, error):
    with pytest.raises((ValueError, TypeError), match=error):
        bound_sequence(BESSEL, [1, 1], start=start)
