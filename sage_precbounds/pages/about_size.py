"""The growth of the terms, their bounds and their expansion."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, NotProved
from ..formulas.building import call, name, relation, unknown, words
from ..formulas.roots import RootNames
from .entries import ILLUSTRATION, PROVED, Entry, stated
from .pictures import WIDTH, inline_svg
from .question import Question

_WIDEST_GAP = 10
#: The polynomial of a growth rate is computed in fields up to this degree.
_LARGEST_DEGREE = 150


def statement(question: Question, title: str, result: Any, line: str, *notes: str) -> Entry:
    """Return the entry of a result that prints and typesets as a proved statement."""
    certify = getattr(result, "lean", None)
    return stated(title, PROVED, question.shown(result), line, notes=notes, certify=certify)


def _plot(title: str, result: Any, line: str) -> Entry:
    svg = inline_svg(result.plot(figsize=(WIDTH, 4.8)))
    return Entry(title, ILLUSTRATION, sage=f"{line}.plot()", svg=svg)


def growth(question: Question) -> Iterator[Entry]:
    """The slowest growth that is proved, for this solution or else for all of them."""
    if question.posed:
        return
    result, line = question.ask("asymptotic_growth")
    names = question.names
    n, roots = name(names.index), RootNames([names.sequence, names.index])
    term = unknown(names.sequence, n)
    if result.equation is None:
        lines = [words("{}  for all large {}", relation(term, "=", 0), n)]
    else:
        size = roots.within(result._lines()[0], _LARGEST_DEGREE)
        lines = [relation(term, "=", call("O", size)), *roots.lines()]
    notes = []
    if question.sequence is None:
        which = "the slowest" if question.keywords.get("recessive") else "every"
        kind = "power series solution" if question.problem.differential else "solution"
        notes.append(f"This holds for {which} {kind}.")
    if "?" in str(lines[0]):
        notes.append("A decimal that ends in ? stands for an exact algebraic number.")
    yield stated("Growth", PROVED, lines, line, notes=tuple(notes))


def _two_sided(question: Question) -> tuple[Any, str]:
    """Start where the error says that one can, or after a first term that spoils the constants."""
    try:
        result, line = question.ask("bound_sequence", two_sided=True)
    except (NotProved, InputError) as error:
        if (later := re.search(r"\bstart=(\d+)", str(error))) is None:
            raise
        return question.ask("bound_sequence", start=int(later[1]), two_sided=True)
    if result.constant > _WIDEST_GAP * result.lower_constant:
        return question.ask("bound_sequence", start=result.start + 1, two_sided=True)
    return result, line


def bound(question: Question) -> Iterator[Entry]:
    """Bounds from both sides, or the upper one with the reason why it is alone."""
    if question.sequence is None:
        return
    try:
        result, line = _two_sided(question)
        yield statement(question, "Two-sided bound", result, line)
    except (NotProved, InputError) as error:
        result, line = question.ask("bound_sequence")
        yield statement(question, "Upper bound", result, line, str(error))
    yield _plot("The terms and their bound", result, line)


def expansion(question: Question, order: int, digits: int) -> Iterator[Entry]:
    """The expansion with its constant, and its true error beside the bound on it."""
    if question.sequence is None:
        return
    result, line = question.ask("asymptotic_expansion", order=order, digits=digits)
    yield statement(question, "Expansion", result, line)
    if not result.error_formula().is_trivial_zero():
        yield _plot("The error of the expansion", result, line)
