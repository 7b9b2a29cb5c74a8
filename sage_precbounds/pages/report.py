"""The page of an equation, as users hold it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from html import escape
from textwrap import indent
from typing import Any

from .. import progress
from .._sage import SageObject
from ..errors import InputError
from ..formulas.building import words
from ..results.printed import for_a_paper
from ..results.storage import record, register
from .entries import CONDITIONAL, GIVEN, GUESSED, ILLUSTRATION, PROVED, Entry, PageSection
from .parts import HEADINGS, READING, PagePart, certificates, sections_in_order, with_certificates
from .pictures import load_graphics
from .question import Question, is_assumption
from .rendering import render
from .workers import DONE, Job, Workers

_WITH_PICTURES = ("bound", "expansion", "singular points", "graph")


class Report(SageObject):
    """What was proved about one equation, with pictures.

    :func:`~sage_precbounds.report` returns one. It shows itself in a notebook, prints as text,
    and iterates over its entries. Each has a ``title``, a ``status``, its ``text`` and
    ``latex``, some ``notes``, and in ``sage`` the code that gives it.

    EXAMPLES::

        sage: from sage_precbounds import report
        sage: page = report("a(n) = 2*a(n-1), a(0) = 3", terms=4, parts=["terms"])
        sage: [(entry.title, entry.status) for entry in page]
        [('Recurrence', 'as read'), ('Initial values', 'as read'), ('First terms', 'proved')]
        sage: print(page["First terms"].sage)
        bound_sequence("a(n) = 2*a(n-1), a(0) = 3").sequence[0:4]
    """

    def __init__(self, sections: Sequence[PageSection]) -> None:
        self._sections = tuple(sections)

    def __iter__(self) -> Iterator[Entry]:
        return (entry for section in self._sections for entry in section.entries)

    def __getitem__(self, title: str) -> Entry:
        """Return the first entry with that title."""
        for entry in self:
            if entry.title == title:
                return entry
        titles = ", ".join(dict.fromkeys(entry.title for entry in self))
        raise KeyError(f"there is no entry {title!r}; the entries are {titles}")

    @property
    def assumption(self) -> str | None:
        """What is guessed or assumed of the sequence in any entry, else ``None``."""
        doubtful = (e for e in self if e.status in (CONDITIONAL, GUESSED))
        texts = (
            text for e in doubtful if e.title != "Guessed constant" for text in (e.text, *e.notes)
        )
        lines = (line for text in texts for line in text.splitlines() if is_assumption(line))
        return "\n".join(dict.fromkeys(lines)) or None

    def html(self) -> str:
        """Return a whole HTML document, which loads nothing from outside."""
        return render("report.html", sections=self._sections)

    def save(self, filename: str | os.PathLike[str], compress: bool = True) -> None:
        """Write :meth:`html` to a file. A name in ``.sobj`` gets a pickle, as usual in Sage."""
        name = os.fspath(filename)
        try:
            if name.endswith(".sobj"):
                super().save(name, compress)
                return
            document = self.html()
            with open(name, "w", encoding="utf-8", errors="replace") as file:
                file.write(document)
        except OSError as error:
            raise InputError(f"cannot write {name}: {error.strerror}") from None

    def as_data(self) -> dict[str, Any]:
        """Return the sections and their entries, without the pictures, ready for ``json``."""
        keys = ("title", "status", "text", "latex", "sage")
        return {
            "sections": [
                {
                    "heading": section.heading,
                    "entries": [
                        {key: getattr(entry, key) for key in keys} | {"notes": list(entry.notes)}
                        for entry in _statements(section)
                    ],
                }
                for section in self._sections
            ]
        }

    def _repr_(self) -> str:
        blocks = []
        for section in self._sections:
            lines = [section.heading, "-" * len(section.heading)]
            for entry in _statements(section):
                lines.append(f"{entry.title} ({entry.status}):")
                lines += [indent(text, "    ") for text in (entry.text, *entry.notes)]
            blocks += ["\n".join(lines)] if len(lines) > 2 else []
        return "\n\n".join(blocks)

    def _latex_(self) -> str:
        rows = []
        for entry in (entry for section in self._sections for entry in _statements(section)):
            mark = "" if entry.status in (PROVED, GIVEN) else f" ({entry.status})"
            texts = [*([] if entry.latex else [entry.text]), *entry.notes]
            lines = [words(line) for text in texts for line in text.splitlines()]
            rows.append(rf"\textbf{{{entry.title}{mark}}}")
            rows += [
                rf"\quad {body}" for body in (entry.latex, lines and for_a_paper(lines)) if body
            ]
        return "\\begin{array}{l}\n" + " \\\\\n".join(rows) + "\n\\end{array}"

    def _repr_html_(self) -> str:
        try:
            return render("notebook.html", sections=self._sections)
        except ImportError as error:
            return f"<pre>{escape(repr(self))}\n\n{escape(str(error))}</pre>"


def _statements(section: PageSection) -> list[Entry]:
    return [entry for entry in section.entries if entry.status != ILLUSTRATION]


def _run(jobs: Sequence[Job], seconds: float) -> None:
    waiting, workers = list(reversed(jobs)), Workers(seconds)
    try:
        while waiting or workers.running:
            while waiting and len(workers.running) < workers.share:
                workers.start(waiting.pop())
            for job in workers.running[:1]:
                progress.report(": ".join(filter(None, [job.part.name, job.step])))
            workers.pause()
            workers.collect()
    finally:
        workers.close()


def compute(
    question: Question, parts: Sequence[PagePart], seconds: float, lean: bool = False
) -> Report:
    """Read the equation here, so that bad input raises, and give each other part to a worker."""
    jobs = [Job(question, READING, DONE, list(READING.entries(question)))]
    kind = question.subject.kind
    jobs += [Job(question, part) for part in parts]
    if sum(part.name in _WITH_PICTURES for part in parts) > 1:
        load_graphics()
    _run(jobs[1:], seconds)
    if lean:
        files = [Job(question, part) for part in certificates(jobs)]
        _run(files, seconds)
        jobs += files
    found: dict[str, list[Entry]] = {key: [] for key in sections_in_order(kind)}
    for job, entries in zip(jobs, with_certificates(jobs), strict=True):
        found[job.part.section] += entries
    return Report([PageSection(HEADINGS[key], tuple(own)) for key, own in found.items() if own])


_KEYS = ("title", "status", "text", "latex", "sage", "notes", "table", "svg")
register(
    {
        "report entry": record(Entry, *_KEYS, "screen", "proof", "lean"),
        "report section": record(PageSection, "heading", "entries"),
        "report": record(Report, "_sections"),
    },
    (Entry, Report),
)
