"""The commands that go from a definition to a recurrence, a formula or a number."""

from __future__ import annotations

from typing import Any

from .. import api
from ..equations.linear import LinearEquation
from ..formulas.building import words
from ..inputs.definitions.numbers import read_number
from .output import formula_data, number_data
from .question import Invocation
from .sequences import add_number


def _coefficients(equation: LinearEquation) -> list[list[Any]]:
    return [[number_data(equation.field.number(c)) for c in p] for p in equation.coefficients]


def _add_derivation(question: Invocation, derivation: Any) -> None:
    answer, sequence = question.answer, derivation.sequence
    question.show_terms(sequence)
    answer.reading, answer.notes = sequence.names.definition, list(sequence.names.notes)
    answer.add_result(derivation)
    answer.assume(derivation.assumption)
    if derivation.assumption is None and question.arguments.proof:
        answer.add_result(derivation.proof)
    if question.arguments.json:
        answer.data = {
            "recurrence": _coefficients(derivation.recurrence),
            "valid_from": str(derivation.valid_from),
            "ini": list(map(number_data, sequence[: sequence.head_stop])),
            "differential_equation": _coefficients(derivation.differential_equation),
            "proof": None if derivation.assumption else str(derivation.proof),
        }


def run_recurrence(question: Invocation) -> None:
    """Answer ``precbounds recurrence``."""
    _add_derivation(question, question.ask(api.find_recurrence))


def run_guess(question: Invocation) -> None:
    """Answer ``precbounds guess``."""
    _add_derivation(question, api.guess_recurrence(question.equation, offset=question.offset))


def run_solve(question: Invocation) -> None:
    """Answer ``precbounds solve``."""
    form, answer = question.ask(api.closed_form), question.answer
    question.show_terms()
    answer.data = {"formula": None, "start": None, "index": question.names.index}
    if form is None:
        answer.add(words("No closed form: it is no sum of hypergeometric terms, even interlaced"))
        return
    answer.add_result(form)
    if question.arguments.json:
        answer.data |= {"formula": formula_data(form.formula()), "start": str(form.start)}


def run_value(question: Invocation) -> None:
    """Answer ``precbounds value``."""
    digits, answer = question.arguments.digits, question.answer
    read, number = read_number(question.equation), api.enclose(question.equation, digits=digits)
    answer.reading = read.reading
    answer.notes = [note for note in repr(number).splitlines()[1:] if read.reading not in note]
    add_number(answer, read.tree, "The value", number, digits)
