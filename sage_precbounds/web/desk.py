"""The jobs that readers have asked for: the requests file them, and the main thread runs them.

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
from ..pages.entries import GIVEN
from ..pages.parts import READING, PagePart, Wishes, further_parts
from ..pages.question import Question
from ..pages.workers import CANCELLED, DONE, RUNNING, WAITING, Job, Workers

_MOST_KEPT = 1000
#: An open page asks for news more often than this. A job that none asks for gives way.
_FORGOTTEN_SECONDS = 3

_Key = tuple[str, tuple[str, ...], PagePart]


@dataclass
class Ticket:
    """A job, with a name for the browser, and when it was first and last asked for."""

    job: Job
    filed: float
    asked: float
    name: str = field(default_factory=lambda: secrets.token_hex(6))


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
        self, equation: str, switches: tuple[str, ...], wishes: Wishes, action: str = ""
    ) -> list[Ticket]:
        """Ask for a page, and return copies of its tickets. Only the reading comes at first.

        ``switches`` names the keywords that are true. ``action`` may be ``"cancel"``, or
        ``"resume"`` to start cancelled parts again.
        """
        now = time.monotonic()

        def ticket(part: PagePart) -> Ticket:
            found = self._tickets.pop((equation, switches, part), None)
            if found is None or (action == "resume" and found.job.state == CANCELLED):
                question = Question(self._functions, equation, None, dict.fromkeys(switches, True))
                found = Ticket(Job(question, part), now, now)
            self._tickets[equation, switches, part], found.asked = found, now
            if action == "cancel" and found.job.state in (WAITING, RUNNING):
                found.job.end("cancelled", state=CANCELLED)
            return replace(found, job=replace(found.job, entries=list(found.job.entries)))

        with self._lock:
            tickets = [ticket(READING)]
            reading = tickets[0].job
            if reading.state == DONE and all(entry.status == GIVEN for entry in reading.entries):
                tickets += map(ticket, dict.fromkeys(further_parts(wishes)))
            for key in list(self._tickets)[:-_MOST_KEPT]:
                self._forget(key)
            return tickets

    def _forget(self, key: _Key) -> None:
        self._tickets.pop(key).job.state = CANCELLED

    def run(self) -> None:
        """Run the jobs until an interruption."""
        try:
            while True:
                self._workers.pause()
                with self._lock:
                    self._workers.collect()
                    self._start_jobs()
        finally:
            self._workers.close()

    def _start_jobs(self) -> None:
        """Start the newest requests first, in place of jobs that nobody waits for."""
        recent = time.monotonic() - _FORGOTTEN_SECONDS
        waiting = [t for t in self._tickets.values() if t.job.state == WAITING and t.asked > recent]
        for key, ticket in list(self._tickets.items()):
            if waiting and ticket.job.state == RUNNING and ticket.asked <= recent:
                self._forget(key)
                self._workers.stop(ticket.job)
        for ticket in sorted(waiting, key=lambda ticket: -ticket.filed):
            if not self._workers.is_full:
                self._workers.start(ticket.job)
