"""How the server shares its workers between tabs, without a browser."""

import time

import pytest

from sage_precbounds.pages.entries import Entry
from sage_precbounds.pages.parts import PagePart, Wishes
from sage_precbounds.pages.workers import RUNNING

pytest.importorskip("psutil")
from sage_precbounds.web import desk as desks  # noqa: E402

EQUATION = "a(n) = 2*a(n-1), a(0) = 1"


def sleeps(question, label):
    time.sleep(1000)
    yield Entry(label, "proved")


@pytest.fixture
def ask(monkeypatch):
    """Yield a function that asks for some endless parts in a tab, and names those that run."""
    desk = desks.Desk({}, 1000, 1000)
    monkeypatch.setattr(type(desk._workers), "share", 2)
    monkeypatch.setattr(desks, "_FORGOTTEN_SECONDS", 1000)
    monkeypatch.setattr(
        desks,
        "further_parts",
        lambda wishes, kind: [
            PagePart(own, own, "size", sleeps, (own,), is_optional=own.isupper())
            for own in wishes.claims
        ],
    )

    def running(tab, parts):
        while len(desk.news(tab, EQUATION, (), Wishes(claims=tuple(parts)))) == 1:
            desk._share_workers()
            desk._workers.pause()
            desk._workers.collect()
        desk._share_workers()
        return "".join(sorted(j.part.name for j in desk._workers.running if j.state == RUNNING))

    yield running
    desk._workers.close()


def test_what_is_only_offered_holds_up_nothing(ask):
    assert ask("tab", "ABC") == "AB"
    assert ask("tab", "ABCxyz") == "ABxy"
    assert ask("tab", "Cz") == "Cz"


def test_a_new_tab_gets_a_worker_when_all_are_taken(ask):
    for tab, parts in enumerate(["abc", "def", "ghi"]):
        found = ask(str(tab), parts)
    assert found == "abdegh"
    assert ask("last", "xy") == "adeghx"
