"""Threads, processes, progress, and the errors of the libraries."""

import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

import sage_precbounds as package
from sage_precbounds import LimitExceeded, WrongThread, bound_sequence, progress
from sage_precbounds._sage import PariError, pari
from sage_precbounds.api import guard

FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
FUNCTIONS = [n for n in package.__all__ if n.islower() and not n.endswith("limits")]


def in_thread(function):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_refuses_another_thread_and_goes_to_another_process(name):
    function = getattr(package, name)
    with pytest.raises(WrongThread, match="ProcessPoolExecutor"):
        in_thread(lambda: function(FIBONACCI))
    assert pickle.loads(pickle.dumps(function)) is function


def test_a_result_refuses_another_thread():
    bound = bound_sequence(FIBONACCI)
    uses = [lambda: repr(bound), lambda: bound(10), lambda: bound.alpha, lambda: bound.sequence[9]]
    for use in [*uses, lambda: package.Recurrence([1, 1])]:
        with pytest.raises(WrongThread):
            in_thread(use)
    assert bound.sequence[10] == 55


def test_the_import_refuses_another_thread():
    program = (
        "from concurrent.futures import ThreadPoolExecutor as Pool\n"
        "print(Pool(1).submit(__import__, 'sage_precbounds').exception())"
    )
    run = [sys.executable, "-c", program]
    done = subprocess.run(run, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert done.returncode == 0 and "only in the main thread" in done.stdout


@pytest.mark.parametrize("huge", [lambda: pari(2) ** (10**30), lambda: [0] * 10**18])
def test_an_overflow_is_a_limit(huge):
    with pytest.raises(LimitExceeded, match="too large"):
        guard.guarded(huge)()


def test_a_private_error_is_shown_as_its_public_base():
    class Private(LimitExceeded):
        pass

    def fail():
        raise Private("far")

    with pytest.raises(LimitExceeded, match="far") as raised:
        guard.guarded(fail)()
    assert raised.type is LimitExceeded


def test_other_errors_pass():
    with pytest.raises(PariError):
        guard.guarded(lambda: pari(1) / 0)()


def test_a_warning_points_at_the_caller():
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        guard.guarded(package.errors.warn)("assumed")
    assert [warning.filename for warning in raised] == [__file__]


def test_a_long_call_shows_its_progress_in_a_notebook(monkeypatch):
    display = pytest.importorskip("IPython.display")
    outputs = []

    def show(data, **_):
        outputs.append(data)
        return SimpleNamespace(update=show)

    monkeypatch.setattr(progress, "_shell", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr(display, "display", show)
    step = guard.guarded(progress.report)
    step("quick")
    assert outputs == []
    monkeypatch.setattr(guard, "_PATIENCE", 0)
    step("slow")
    assert outputs == [{"text/plain": "slow ..."}, {}]
