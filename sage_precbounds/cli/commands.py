"""The choice of a command, and of the form of its answer."""

from __future__ import annotations

from argparse import Namespace

from .. import api
from ..inputs.lists import read_point
from ..progress import report
from . import definitions, sequences, series
from .question import Invocation


def _run_report(question: Invocation) -> None:
    arguments, answer = question.arguments, question.answer
    page = question.ask(
        api.report,
        options="terms order digits seconds",
        points=[read_point(text) for text in arguments.at],
        claims=arguments.claim,
    )
    if arguments.output is not None:
        page.save(arguments.output)
        answer.heading.append(f"Wrote {arguments.output}")
    elif arguments.json:
        question.show_terms()
        answer.text, answer.data = [repr(page)], page.as_data()
    else:
        # A report opens with its own reading and terms.
        answer.is_bare = True
        answer.add_result(page)


_COMMANDS = {
    "recurrence": definitions.run_recurrence,
    "guess": definitions.run_guess,
    "solve": definitions.run_solve,
    "value": definitions.run_value,
    "growth": sequences.run_growth,
    "bound": sequences.run_bound,
    "expand": sequences.run_expand,
    "limit": sequences.run_limit,
    "prove": sequences.run_prove,
    "majorant": series.run_majorant,
    "order": series.run_order,
    "sum": series.run_sum,
    "eval": series.run_eval,
    "monodromy": series.run_monodromy,
    "report": _run_report,
}


def answer(equation: str | None, arguments: Namespace) -> str:
    """Run a command, and return all that it prints."""
    report("reading the equation")
    question = Invocation(equation, arguments)
    _COMMANDS[arguments.command](question)
    if arguments.json:
        return question.answer.as_json(arguments.command)
    return question.answer.as_latex() if arguments.latex else question.answer.as_text()
