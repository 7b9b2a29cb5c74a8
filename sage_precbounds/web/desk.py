"""The jobs that open tabs have asked for: the requests file them, and the main thread runs them.

A request never computes with Sage, which is not safe outside the main thread.
"""

from __future__ import annotations

import secrets
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import psutil

from ..errors import InputError
from ..pages.parts import PREVIEW, READING, PagePart, Wishes, certificates, further_parts
from ..pages.question import Question
from ..pages.workers import CANCELLED, DONE, RUNNING, STOPPED, WAITING, Job, Workers
from .wording import on_the_page

_MOST_KEPT, _MOST_TABS = 1000, 200
#: An open tab asks for news more often than this. One that does not gives way if need be.
_FORGOTTEN_SECONDS = 3
#: So many tabs can have all their workers at once.
_BUSY_TABS = 3

_Key = tuple[str, tuple[str, ...], PagePart]


@dataclass(eq=False)
class Ticket:
    """A job, with a name for the browser."""

    job: Job
    name: str = field(default_factory=lambda: secrets.token_hex(6))

    def copy(self) -> Ticket:
        """Return the ticket as it stands now."""
        return replace(self, job=replace(self.job, entries=list(self.job.entries)))


@dataclass
class _Tab:
    """What one tab waits for, in order, and what it shows for the jobs that it cancelled."""

    asked: float = 0.0
    wanted: list[Ticket] = field(default_factory=list)
    cancelled: dict[_Key, Ticket] = field(default_factory=dict)

    def jobs(self, state: str) -> list[Job]:
        return [ticket.job for ticket in self.wanted if ticket.job.state == state]


class Desk:
    """Keeps each part of each equation, so that asking for more computes only what is new."""

    def __init__(
        self, functions: Mapping[str, Callable[..., Any]], seconds: float, megabytes: int
    ) -> None:
        if megabytes < 1:
            raise InputError(f"the memory of a worker must be at least 1 MB, not {megabytes}")
        self.megabytes = megabytes
        self._functions = functions
        self._workers = Workers(seconds, self._memory_fault)
        self._tickets: dict[_Key, Ticket] = {}
        self._tabs: dict[str, _Tab] = {}
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        """The time after which a worker is stopped."""
        return self._workers.seconds

    def _memory_fault(self, process: int) -> str | None:
        """Count what a worker holds beyond the server, whose memory it starts with."""
        try:
            held = psutil.Process(process).memory_info().rss - psutil.Process().memory_info().rss
        except psutil.Error:
            return None
        if held > self.megabytes << 20:
            return f"stopped at the limit of {self.megabytes} MB for one part"
        return None

    def news(
        self, name: str, equation: str, switches: tuple[str, ...], wishes: Wishes, action: str = ""
    ) -> list[Ticket]:
        """Ask for a page in the tab of that name, and return copies of its tickets.

        Only the reading comes at first. ``switches`` names the keywords that are true. ``action``
        may be ``"cancel"``, ``"resume"`` to try again the parts that were cancelled or stopped,
        or ``"preview"`` for the input as read and nothing else.
        """
        question = Question(self._functions, equation, None, dict.fromkeys(switches, True))
        question.reword = on_the_page

        def ticket(part: PagePart) -> Ticket:
            key = equation, switches, part
            found = self._tickets.pop(key, None)
            if found is None or (action == "resume" and found.job.state == STOPPED):
                found = Ticket(Job(question, part))
            self._tickets[key] = found
            if action == "cancel" and found.job.state in (WAITING, RUNNING):
                tab.cancelled[key] = replace(found.copy(), name=secrets.token_hex(6))
                tab.cancelled[key].job.end("cancelled", state=CANCELLED)
            if key in tab.cancelled:
                return tab.cancelled[key]
            tab.wanted.append(found)
            return found.copy()

        with self._lock:
            tab = self._tabs[name] = self._tabs.pop(name, _Tab())
            tab.asked, tab.wanted = time.monotonic(), []
            if action == "resume":
                tab.cancelled.clear()
            tickets = [ticket(PREVIEW if action == "preview" else READING)]
            if (subject := tickets[0].job.subject) and tickets[0].job.state == DONE:
                question.subject = subject
                tickets += map(ticket, dict.fromkeys(further_parts(wishes, subject.kind)))
                tickets += map(ticket, certificates(own.job for own in tickets[:]))
            for key in list(self._tickets)[:-_MOST_KEPT]:
                del self._tickets[key]
            for old in list(self._tabs)[:-_MOST_TABS]:
                del self._tabs[old]
            return tickets

    def leave(self, name: str) -> None:
        """Forget a tab, so that what only it waits for is stopped."""
        with self._lock:
            self._tabs.pop(name, None)

    def run(self) -> None:
        """Run the jobs until an interruption."""
        try:
            while True:
                self._workers.pause()
                with self._lock:
                    self._workers.collect()
                    self._share_workers()
        finally:
            self._workers.close()

    def _withdraw(self, job: Job) -> None:
        """Stop a job, and let it start afresh if a tab asks for it."""
        self._workers.stop(job)
        job.state, job.entries, job.step = WAITING, [], ""

    def _share_workers(self) -> None:
        """Give each tab workers of its own, so that no tab waits for the parts of another."""
        workers, recent = self._workers, time.monotonic() - _FORGOTTEN_SECONDS
        tabs = [tab for tab in self._tabs.values() if tab.asked > recent]
        most = _BUSY_TABS * workers.share
        is_pressed = len(workers.running) >= most and any(tab.jobs(WAITING) for tab in tabs)
        served = tabs if is_pressed else self._tabs.values()
        wanted = {job for tab in served for job in tab.jobs(RUNNING)}
        for job in set(workers.running) - wanted:
            self._withdraw(job)
        for tab in sorted(tabs, key=lambda tab: len(tab.jobs(RUNNING))):
            for job in tab.jobs(WAITING):
                # What was asked for never waits for what is only offered, such as a Lean file.
                ahead = [j for j in tab.jobs(RUNNING) if j.part.is_optional <= job.part.is_optional]
                if len(ahead) >= workers.share:
                    continue
                if len(workers.running) >= most:
                    busiest = max((other.jobs(RUNNING) for other in tabs), key=len)
                    if tab.jobs(RUNNING) or len(busiest) < 2:
                        break
                    self._withdraw(busiest[-1])
                workers.start(job)
