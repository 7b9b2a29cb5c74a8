"""Exact answers: a closed form, an equivalent with its constant, and a number alone."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

from .._sage import QQ
from ..formulas.building import name, relation, unknown, words
from ..formulas.converting import formula
from ..formulas.tree import Node
from ..inputs.definitions.numbers import Number, read_number
from ..results.remarks import GUESSED as GUESS_WORDS
from .entries import CONDITIONAL, GIVEN, GUESSED, PROVED, Entry, stated
from .numbers import equals, exactly, short
from .question import Question, source


def closed_form(question: Question) -> Iterator[Entry]:
    """The terms as a sum of hypergeometric terms, if they are one."""
    if question.sequence is not None and not question.keywords.get("recessive"):
        result, line = question.ask("closed_form")
        if result is not None:
            yield stated("Closed form", PROVED, question.shown(result), line)


def equivalent(question: Question) -> Iterator[Entry]:
    """The leading term, where its constant is proved or guessed in closed form."""
    if question.sequence is None:
        return
    result, line = question.ask("asymptotic_expansion", order=1)
    with warnings.catch_warnings(action="ignore"):  # the entry shows any assumption itself
        exact, constant = result.exact_constant(), result.guess_constant()
    if exact is not None:
        yield stated(
            "Exact constant", PROVED, result._equivalent(constant), f"{line}.exact_constant()"
        )
    elif constant is not None:
        doubt = words(GUESS_WORDS + "the constant only agrees with many digits of its proved ball")
        lines = [*result._equivalent(constant), doubt]
        yield stated("Guessed constant", GUESSED, lines, f"{line}.guess_constant()")


def _with_helpers(statement: Node, number: Number) -> list[Node]:
    """Add the sequences that the number calls."""
    if any(helper.kind != "formula" or helper.values for helper in number.helpers.values()):
        return [statement, words(f"read as: {number.reading}")]
    return [
        statement,
        *(
            words("where {}", relation(unknown(key, name(own.names.index)), "=", own.expression))
            for key, own in number.helpers.items()
        ),
    ]


def number_reading(question: Question) -> Iterator[Entry]:
    """A sum, a product, a continued fraction or a limit, as read."""
    number = read_number(question.equation)
    yield stated("Number", GIVEN, _with_helpers(number.tree, number), notes=number.notes)


def number_value(question: Question, digits: int) -> Iterator[Entry]:
    """Its value."""
    line = f"enclose({source(question.equation) or 'equation'}, digits={digits})"
    question.announce(line)
    value = question.functions["enclose"](question.equation, digits=digits)
    number = read_number(question.equation)
    exact = [] if value.formula is None else [formula(value.formula)]
    if value.exact is not None and (value.exact in QQ or value.exact.degree() == 2):
        exact = [exactly(value.exact)]
    near = [] if value.exact is not None and value.exact in QQ else [short(value, digits)]
    lines = _with_helpers(equals(number.tree, *exact, *near), number)
    said = (f"read as: {number.reading}", *number.notes)
    lines += [note for note in value._lines()[1:] if not str(note).startswith(said)]
    yield stated("Value", CONDITIONAL if value.assumption else PROVED, lines, line)
