"""The parts of a page, and what a reader may ask of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from . import about_equation, about_series, about_signs, about_size
from .entries import CONDITIONAL, DISPROVED, PROVED, Entry
from .question import Question

HEADINGS = {
    "equation": "The equation",
    "size": "Growth of the terms",
    "signs": "Sign, shape and limit",
    "series": "The series",
    "values": "Values",
}


@dataclass(frozen=True)
class Wishes:
    """How much the reader asks for. A point is a number, or a tuple of vertices."""

    terms: int = 10
    order: int = 3
    digits: int = 15
    points: tuple[Any, ...] = ()
    claims: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        for name in ("terms", "order", "digits"):
            if getattr(self, name) < 1:
                raise InputError(f"{name} must be at least 1, not {getattr(self, name)}")


def _conditional(entry: Entry, assumed: tuple[str, ...]) -> Entry:
    """Mark an entry, and let its text and its LaTeX say so even when they are copied alone."""
    if not all(sentence in entry.text for sentence in assumed):
        words = "if the assumed cancellation is exact"
        entry = replace(
            entry,
            text=f"{entry.text}, {words}",
            latex=rf"{entry.latex} \quad \text{{{words}}}",
            notes=entry.notes + assumed,
        )
    return replace(entry, status=CONDITIONAL)


@dataclass(frozen=True)
class PagePart:
    """A piece of work that succeeds or fails alone. It gives no entry where it does not apply."""

    name: str
    title: str
    section: str
    function: Callable[..., Iterator[Entry]]
    arguments: tuple[Any, ...] = ()

    def entries(self, question: Question) -> Iterator[Entry]:
        """Compute the entries, one after another."""
        question.assumed.clear()
        for entry in self.function(question, *self.arguments):
            if question.assumed and entry.status in (PROVED, DISPROVED):
                entry = _conditional(entry, tuple(dict.fromkeys(question.assumed)))
            question.assumed.clear()
            yield entry


READING = PagePart("equation", "Equation", "equation", about_equation.reading)


def sections_in_order(reading: Entry) -> list[str]:
    """Put the function first for a differential equation, and else the sequence."""
    if reading.title == about_equation.DIFFERENTIAL:
        return ["equation", "series", "values", "size", "signs"]
    return list(HEADINGS)


def further_parts(wishes: Wishes) -> list[PagePart]:
    """Return the parts that follow the reading."""
    digits = wishes.digits
    return [
        PagePart("terms", "First terms", "equation", about_equation.first_terms, (wishes.terms,)),
        PagePart("other side", "The other side", "equation", about_equation.other_side),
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
            PagePart("points", "Value", "values", about_series.value, (z, digits))
            for z in wishes.points
        ),
    ]
