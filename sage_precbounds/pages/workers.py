"""Parts of pages, each computed in a process of its own that can be stopped at any moment."""

from __future__ import annotations

import ctypes
import os
import signal
import stat
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, Pipe, wait
from typing import NoReturn

from ..errors import InputError, InputTypeError, LimitExceeded, NotProved
from ..progress import listening
from .entries import NOT_PROVED, REFUSED, Entry
from .parts import READING, PagePart
from .question import Question, Subject

WAITING, RUNNING, DONE = "waiting", "running", "done"
#: A job that was stopped at a limit, or whose worker died, may be tried again.
CANCELLED, STOPPED = "cancelled", "stopped"
_MOST_WORKERS, _MOST_SECONDS = 4, 10**7
_TICK_SECONDS = 0.05
#: A worker ends itself this long after its limit, in case nobody is left to stop it.
_GRACE_SECONDS = 5
#: A worker that has run so long yields the processor to those that may be quick.
_PATIENT_SECONDS, _NICENESS = 2, 10
_PR_SET_PDEATHSIG = 1


@dataclass(eq=False)
class Job:
    """One part of one page, with the entries that it has given so far.

    ``step`` is its last report of progress, and ``line`` the code of its last call. A reading
    that succeeds ends with its ``subject``.
    """

    question: Question
    part: PagePart
    state: str = WAITING
    entries: list[Entry] = field(default_factory=list)
    step: str = ""
    line: str = ""
    started: float = 0.0
    subject: Subject | None = None

    def end(self, reason: str, status: str = NOT_PROVED, state: str = DONE) -> None:
        """Say why there are no more entries."""
        title = self.part.title + (", continued" if self.entries else "")
        title = "Recurrence" if self.part is READING and self.entries else title
        if not self.part.is_optional:
            self.entries.append(Entry(title, status, self.question.reword(reason), sage=self.line))
        self.state = state


def _failure(error: Exception) -> tuple[str, str]:
    if isinstance(error, NotProved | LimitExceeded):
        return str(error), NOT_PROVED
    if isinstance(error, InputError | InputTypeError):
        return str(error), REFUSED
    return f"the computation failed with {type(error).__name__}: {error}", NOT_PROVED


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back interrupts, so that no worker is lost between its start and its record."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _detach(parent: int) -> None:
    """Leave the terminal's process group, let go of the parent's sockets, and end with it."""
    os.setpgid(0, 0)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(0)
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in map(int, os.listdir("/dev/fd")):
        with suppress(OSError):
            if descriptor > 2 and stat.S_ISSOCK(os.fstat(descriptor).st_mode):
                os.dup2(nothing, descriptor)


def _work(job: Job, pipe: Connection, seconds: float, parent: int) -> NoReturn:
    """Be the worker of a job."""
    try:
        _detach(parent)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGALRM})
        signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS)
        reported = 0.0

        def tell(step: str) -> None:
            nonlocal reported
            if time.monotonic() > reported + _TICK_SECONDS:
                reported = time.monotonic()
                pipe.send(("step", step))

        job.question.announce = lambda line: pipe.send(("line", line))
        try:
            with listening(tell):
                for entry in job.part.entries(job.question):
                    pipe.send(("entry", entry))
                if job.part is READING:
                    pipe.send(("subject", job.question.subject))
            pipe.send(("end", None))
        except Exception as error:
            pipe.send(("end", _failure(error)))
    finally:
        os._exit(0)


class Workers:
    """Runs a few jobs at a time, each for at most ``seconds``.

    A worker is a fork, so it starts with Sage loaded. PARI keeps its state in the thread that
    loaded it, so call :meth:`start` from that one. ``fault`` is asked about each running worker
    by its process number, and may return a reason to stop it.
    """

    def __init__(self, seconds: float, fault: Callable[[int], str | None] | None = None) -> None:
        if not hasattr(seconds, "__float__") or not 0 < float(seconds) <= _MOST_SECONDS:
            raise InputError(f"seconds must be above 0 and at most 10^7, not {seconds!r}")
        self.seconds = float(seconds)
        self._fault = fault
        self._running: dict[Job, tuple[int, Connection]] = {}

    @property
    def running(self) -> list[Job]:
        """The jobs that have a worker."""
        return list(self._running)

    @property
    def share(self) -> int:
        """How many workers one page gets. One slow job never holds up all the others."""
        return min(max(os.cpu_count() or 1, 2), _MOST_WORKERS)

    @_uninterrupted()
    def start(self, job: Job) -> None:
        """Give a job its worker."""
        (mine, theirs), parent = Pipe(duplex=False), os.getpid()
        try:
            with warnings.catch_warnings():
                # Python warns of other threads. A worker shares no lock with them.
                warnings.simplefilter("ignore", DeprecationWarning)
                process = os.fork()
        except OSError as error:
            job.end(f"no worker could be started: {error.strerror}", state=STOPPED)
            return
        if not process:
            _work(job, theirs, self.seconds, parent)
        self._running[job] = process, mine
        theirs.close()
        job.state, job.started = RUNNING, time.monotonic()

    @_uninterrupted()
    def stop(self, job: Job) -> None:
        """End the worker of a job, if it has one, with any process that it started."""
        if job not in self._running:
            return
        process, pipe = self._running[job]
        for kill in (os.killpg, os.kill):
            with suppress(ProcessLookupError, PermissionError):
                kill(process, signal.SIGKILL)
        with suppress(ChildProcessError):
            os.waitpid(process, 0)
        del self._running[job]
        pipe.close()

    @_uninterrupted()
    def close(self) -> None:
        """End all the workers."""
        for job in self.running:
            self.stop(job)

    def pause(self) -> None:
        """Wait for a moment, or until a worker has news."""
        wait([pipe for _, pipe in self._running.values()], _TICK_SECONDS)

    def collect(self) -> None:
        """Take the news of the workers, and stop those that are done or past a limit."""
        for job, (process, pipe) in list(self._running.items()):
            self._receive(job, pipe)
            if job.state == RUNNING and time.monotonic() > job.started + self.seconds:
                job.end(f"stopped at the limit of {self.seconds:g} s for one part", state=STOPPED)
            if job.state == RUNNING and self._fault and (reason := self._fault(process)):
                job.end(reason, state=STOPPED)
            if job.state == RUNNING and time.monotonic() > job.started + _PATIENT_SECONDS:
                with suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, process, _NICENESS)
            if job.state != RUNNING:
                self.stop(job)

    def _receive(self, job: Job, pipe: Connection) -> None:
        while job.state == RUNNING and pipe.poll():
            try:
                kind, content = pipe.recv()
            except (EOFError, OSError):
                job.end("the worker died, perhaps for lack of memory", state=STOPPED)
                return
            if kind == "entry":
                job.entries.append(content)
            elif kind != "end":
                setattr(job, kind, content)
            elif content:
                job.end(*content)
            else:
                job.state = DONE
