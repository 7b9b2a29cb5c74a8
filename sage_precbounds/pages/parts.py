"""The parts of a page, and what a reader may ask of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..formulas.building import words
from ..formulas.tree import Node
from ..results.remarks import GUESSED as GUESS_WORDS
from . import about_equation, about_exact, about_series, about_signs, about_size
from .entries import CONDITIONAL, DISPROVED, GUESSED, ILLUSTRATION, PROVED, Entry, written
from .question import DIFFERENTIAL, EQUATION, NUMBER, Question

HEADINGS = {
    "equation": "The equation",
    "exact": "Exact answers",
    "size": "Growth of the terms",
    "signs": "Sign, shape and limit",
    "series": "The series",
    "values": "Values",
}
SIZES = ("terms", "order", "digits")
#: The parts whose first entry may have a Lean file.
_THEOREMS = ("bound", "sign", "monotonicity", "log-concavity", "claims")


@dataclass(frozen=True)
class Wishes:
    """How much the reader asks for. A point is a number, or a tuple of vertices."""

    terms: int = 10
    order: int = 3
    digits: int = 15
    points: tuple[Any, ...] = ()
    claims: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        for name in SIZES:
            if getattr(self, name) < 1:
                raise InputError(f"{name} must be at least 1, not {getattr(self, name)}")


def _conditional(entry: Entry, assumed: tuple[str, ...]) -> Entry:
    """Mark an entry, and let its text and its LaTeX say so even when they are copied alone."""
    is_guess = any(sentence.startswith(GUESS_WORDS) for sentence in assumed)
    if entry.status == ILLUSTRATION:
        return replace(entry, notes=entry.notes + ("It shows the guessed recurrence.",) * is_guess)
    if not all(sentence in entry.text for sentence in assumed):
        proviso = (
            "the guessed recurrence holds" if is_guess else "the assumed cancellation is exact"
        )
        if not is_guess and "the part that grows" not in assumed[0]:
            proviso = "what is assumed holds"
        if entry.lines:
            first = words(f"{{}},  if {proviso}", entry.lines[0])
            entry = replace(entry, **written([first, *entry.lines[1:]]))
        else:
            latex = rf"{entry.latex} \quad \text{{if {proviso}}}"
            entry = replace(entry, text=f"{entry.text}, if {proviso}", latex=latex)
        # The guess itself stands once, at the top of the page.
        notes = (sentence for sentence in assumed if not sentence.startswith(GUESS_WORDS))
        entry = replace(entry, notes=(*entry.notes, *notes))
    return replace(entry, status=GUESSED if is_guess or entry.status == GUESSED else CONDITIONAL)


def _reworded(entry: Entry, reword: Callable[[str], str]) -> Entry:
    lines = [
        Node("words", tuple(map(reword, line.value)), line.children)
        if line.kind == "words"
        else line
        for line in entry.lines
    ]
    if any(new.value != old.value for new, old in zip(lines, entry.lines, strict=True)):
        entry = replace(entry, **written(lines))
    return replace(entry, notes=tuple(map(reword, entry.notes)))


@dataclass(frozen=True)
class PagePart:
    """A piece of work that succeeds or fails alone. It gives no entry where it does not apply.

    One that ``is_optional`` gives none where it fails, either.
    """

    name: str
    title: str
    section: str
    function: Callable[..., Iterator[Entry]]
    arguments: tuple[Any, ...] = ()
    is_optional: bool = False

    def entries(self, question: Question) -> Iterator[Entry]:
        """Compute the entries, one after another."""
        question.assumed.clear()
        for entry in self.function(question, *self.arguments):
            if entry.status in (PROVED, DISPROVED, GUESSED, ILLUSTRATION):
                assumed = tuple(dict.fromkeys(question.trusted + question.assumed))
                entry = _conditional(entry, assumed) if assumed else entry
            question.assumed.clear()
            yield _reworded(entry, question.reword)


def _reading(question: Question) -> Iterator[Entry]:
    is_number = question.kind == NUMBER
    return (about_exact.number_reading if is_number else about_equation.reading)(question)


def _preview(question: Question) -> Iterator[Entry]:
    is_number = question.kind == NUMBER
    return (about_exact.number_reading if is_number else about_equation.as_read)(question)


READING = PagePart("equation", "Equation", "equation", _reading)
#: What was typed, as read. Nothing is derived.
PREVIEW = PagePart("equation", "Equation", "equation", _preview)


def _lean_file(question: Question, part: PagePart) -> Iterator[Entry]:
    entry = next(part.entries(question))
    if entry.certify:
        yield Entry(entry.title, entry.status, lean=entry.certify())


def certificates(jobs: Iterable[Any]) -> list[PagePart]:
    """Return a part that looks for a Lean file, for each job that has given a theorem."""
    return [
        PagePart("lean", "Lean file", job.part.section, _lean_file, (job.part,), is_optional=True)
        for job in jobs
        if job.part.name in _THEOREMS and job.entries and job.entries[0].latex
    ]


def with_certificates(jobs: Sequence[Any]) -> Iterator[list[Entry]]:
    """Yield the entries of each job. A Lean file goes to the entry that it proves."""
    files = [
        (j.part.arguments[0], j.entries[0]) for j in jobs if j.part.name == "lean" and j.entries
    ]
    for job in jobs:
        entries = [] if job.part.name == "lean" else list(job.entries)
        for part, file in files:
            # Symbolic claims cannot be compared, but as text.
            if entries and (part.name, str(part.arguments)) == (
                job.part.name,
                str(job.part.arguments),
            ):
                entries[0] = replace(entries[0], lean=file.lean)
        yield entries


def sections_in_order(kind: str) -> list[str]:
    """Put the function first for a differential equation, and else the sequence."""
    if kind == DIFFERENTIAL:
        return ["equation", "series", "values", "exact", "size", "signs"]
    return list(HEADINGS)


def further_parts(wishes: Wishes, kind: str = EQUATION) -> list[PagePart]:
    """Return the parts that follow the reading."""
    digits = wishes.digits
    if kind == NUMBER:
        return [PagePart("values", "Value", "values", about_exact.number_value, (digits,))]
    return [
        PagePart("terms", "First terms", "equation", about_equation.first_terms, (wishes.terms,)),
        PagePart("other side", "The other side", "equation", about_equation.other_side),
        PagePart("closed form", "Closed form", "exact", about_exact.closed_form, is_optional=True),
        PagePart("constant", "Constant", "exact", about_exact.equivalent, is_optional=True),
        PagePart("growth", "Growth", "size", about_size.growth),
        PagePart("bound", "Bound", "size", about_size.bound),
        PagePart("expansion", "Expansion", "size", about_size.expansion, (wishes.order, digits)),
        PagePart("sign", "Sign", "signs", about_signs.sign),
        PagePart("monotonicity", "Monotonicity", "signs", about_signs.monotonicity),
        PagePart("log-concavity", "Log-concavity", "signs", about_signs.log_concavity),
        PagePart("limit", "Limit", "signs", about_signs.limit, (digits,)),
        PagePart("ratio", "Limit of the ratio", "signs", about_signs.ratio_limit, (digits,)),
        *(PagePart("claims", "Claim", "signs", about_signs.claim, (c,)) for c in wishes.claims),
        PagePart("radius", "Radius of convergence", "series", about_series.radius),
        PagePart("singular points", "Singular points", "series", about_series.singular_points),
        PagePart("majorant", "Majorant", "series", about_series.majorant),
        PagePart("truncation", "Truncation orders", "series", about_series.truncation_orders),
        PagePart("graph", "Graph", "values", about_series.graph),
        PagePart("values", "Values", "values", about_series.some_values, (digits,)),
        *(
            PagePart("points", "Value", "values", about_series.chosen_value, (z, digits))
            for z in wishes.points
        ),
    ]
