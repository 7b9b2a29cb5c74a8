"""A part that fails, dies or does not end says so, and the others still appear."""

import os
import signal
import time

import pytest

from sage_precbounds import InputError, NotProved, progress
from sage_precbounds.api.reports import FUNCTIONS
from sage_precbounds.pages.entries import Entry
from sage_precbounds.pages.parts import PagePart
from sage_precbounds.pages.question import Question
from sage_precbounds.pages.report import compute

QUESTION = Question(FUNCTIONS, "a(n) = 2*a(n-1), a(0) = 1")


def works(question):
    yield Entry("Works", "proved", str(os.getpid()))


def sleeps(question):
    yield from works(question)
    question.announce("the slow call")
    progress.report("sleeping")
    time.sleep(1000)


def dies(question):
    os.kill(os.getpid(), signal.SIGKILL)


def raises(question, error):
    raise error


def part(function, *arguments):
    return PagePart(function.__name__, function.__name__, "size", function, arguments)


def assert_gone(entry):
    with pytest.raises(ProcessLookupError):
        os.kill(int(entry.text), 0)


def test_each_kind_of_failure_is_marked():
    errors = [NotProved("too hard"), InputError("no such point"), ZeroDivisionError("oops")]
    parts = [part(sleeps), part(dies), *(part(raises, error) for error in errors), part(works)]
    _, _, kept, *failed, last = compute(QUESTION, parts, seconds=4)
    assert (kept.status, last.status) == ("proved", "proved")
    assert [(entry.status, entry.text) for entry in failed] == [
        ("not proved", "stopped at the limit of 4 s for one part"),
        ("not proved", "the worker died, perhaps for lack of memory"),
        ("not proved", "too hard"),
        ("refused", "no such point"),
        ("not proved", "the computation failed with ZeroDivisionError: oops"),
    ]
    assert failed[0].sage == "the slow call"
    assert_gone(kept)
    assert_gone(last)


def test_an_interruption_leaves_no_worker(tmp_path):
    def records(question):
        (tmp_path / "process").write_text(str(os.getpid()))
        yield from sleeps(question)

    def interrupt(step):
        if step == "records: sleeping":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.listening(interrupt):
        compute(QUESTION, [part(records)], seconds=100)
    assert_gone(Entry("", "", (tmp_path / "process").read_text()))
