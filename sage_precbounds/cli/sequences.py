"""The commands about the terms of a sequence."""

from __future__ import annotations

from typing import Any

from .. import api
from .._sage import SR, ComplexBall, RealBall
from ..errors import InputError, NotProved
from ..formulas.building import INFINITY, call, negative, number, relation, unknown, words
from ..formulas.converting import from_expression
from ..formulas.decimals import above, below, significant, write_ball
from ..formulas.tree import Node
from ..inputs.claims.reading import Reader
from ..inputs.claims.sequences import Sequences
from ..results.expansions.expansion import Term
from .output import Answer, ball_data, ball_tree, formula_data, number_data, typed
from .question import Invocation


def run_growth(question: Invocation) -> None:
    """Answer ``precbounds growth``."""
    growth, answer = question.ask(api.asymptotic_growth), question.answer
    question.show_terms()
    which = "slowest solution" if question.arguments.recessive else "fastest solutions"
    if question.problem is not None and question.problem.values is not None:
        which = "solution, at most"
    answer.add_result(growth, f"Growth of the {which}: ")
    answer.text.append(f"kappa = {growth.kappa}, alpha = {growth.alpha}")
    answer.data = {
        "kappa": number_data(growth.kappa),
        "alpha": number_data(growth.alpha),
        "stretched": [list(map(number_data, pair)) for pair in growth.stretched],
        "exponent": number_data(growth.exponent),
        "log_power": int(growth.log_power),
    }


def run_bound(question: Invocation) -> None:
    """Answer ``precbounds bound``."""
    bound = question.ask(api.bound_sequence, options="start algorithm two_sided")
    answer, is_two_sided = question.answer, question.arguments.two_sided
    question.show_terms(bound.sequence)
    answer.add_result(bound)
    question.save_lean(bound)
    names, found = bound.sequence.names, []
    for n in question.arguments.at or []:
        found.append({"index": str(n), "at_most": above(bound(n))})
        text = f"|{names.term(n)}| <= {found[-1]['at_most']}"
        chain = [
            call("modulus", unknown(names.sequence, number(n))),
            "<=",
            typed(found[-1]["at_most"]),
        ]
        if is_two_sided:
            least = found[-1]["at_least"] = below(bound.lower(n))
            text, chain = f"{least} <= {text}", [typed(least), "<=", *chain]
        answer.add(relation(*chain), text)
    answer.data = {
        "algorithm": bound.algorithm,
        "is_sharp": bound.is_sharp,
        "start": str(bound.start),
        "constant": number_data(bound._proof.envelope.constant),
        "kappa": number_data(bound.kappa),
        "alpha": number_data(bound.alpha),
        "index": names.index,
        "formula": str(bound.formula()),
        "values": found,
    }
    if is_two_sided:
        answer.data["lower_constant"] = number_data(bound.lower_constant)
    question.save_plot(bound.plot)


def _term_data(term: Term, digits: int) -> dict[str, Any]:
    exact = ("ratio", "kappa", "root", "exponent")
    return {
        "coefficient": ball_data(significant(term.coefficient, digits)),
        **{key: number_data(getattr(term, key)) for key in exact},
        "stretched": [list(map(number_data, pair)) for pair in term.stretched],
        "log_power": int(term.log_power),
    }


def run_expand(question: Invocation) -> None:
    """Answer ``precbounds expand``."""
    arguments, answer = question.arguments, question.answer
    expansion = question.ask(api.asymptotic_expansion, options="order digits start")
    question.show_terms(expansion.sequence)
    answer.add_result(expansion)
    names, found = expansion.sequence.names, []
    for n in arguments.at or []:
        value = significant(expansion(n), arguments.digits)
        inside = relation(unknown(names.sequence, number(n)), "in", ball_tree(value))
        answer.add(inside, f"{names.term(n)} is in {write_ball(value)}")
        found.append({"index": str(n), "value": ball_data(value)})
    question.save_plot(expansion.plot)
    if not arguments.json:
        return
    try:
        constant = ball_data(significant(expansion.constant, arguments.digits))
    except (InputError, NotProved):
        constant = None
    index = SR.symbol(names.index)
    answer.data = {
        "start": str(expansion.start),
        "constant": constant,
        "exact_constant": formula_data(expansion.exact_constant()),
        "terms": [_term_data(term, arguments.digits) for term in expansion.terms],
        "index": names.index,
        "error_formula": str(sum(error.formula(index) for error in expansion._statement.errors)),
        "values": found,
    }


def _others(question: Invocation) -> dict[str, str] | None:
    given = question.arguments.other
    if len(dict(given)) < len(given):
        raise InputError("--other gives one name twice; give each sequence its own")
    return dict(given) or None


def run_limit(question: Invocation) -> None:
    """Answer ``precbounds limit``."""
    arguments, answer, names = question.arguments, question.answer, question.names
    limit = question.ask(
        api.sequence_limit, arguments.of, options="digits", others=_others(question)
    )
    question.show_terms()
    expression = arguments.of or names.term(names.index)
    try:
        known = dict.fromkeys([names.sequence, "u", "a", *dict(arguments.other)])
        tree = Reader(Sequences(known), names.index).sides(expression)[0]  # type: ignore[arg-type]
    except InputError:
        tree = words(expression)
    answer.data = {"expression": expression}
    add_number(
        answer,
        Node("limit", names.index, (tree,)),
        f"The limit of {expression}",
        limit,
        arguments.digits,
    )


def add_number(answer: Answer, tree: Node, subject: str, found: Any, digits: int) -> None:
    """Say that ``tree``, called ``subject`` in words, is a limit or an enclosed number."""
    exact, closed = getattr(found, "exact", None), getattr(found, "formula", None)
    known = None if exact is None else number_data(exact)
    value: Any
    if isinstance(found, RealBall | ComplexBall):
        parts = significant(found, digits)
        sides: list[Any]
        value, text, sides = ball_data(parts), write_ball(parts), [ball_tree(parts)]
    elif found > 0:
        value, text, sides = "infinity", "+Infinity", [INFINITY]
    else:
        value, text, sides = "-infinity", "-Infinity", [negative(INFINITY)]
    short = known["radical"] if isinstance(known, dict) else known
    if short is not None and short != text:
        text, sides = f"{short} = {text}", [typed(short), "=", *sides]
    elif closed is not None:
        text, sides = f"{from_expression(closed)} = {text}", [from_expression(closed), "=", *sides]
    answer.add(relation(tree, "=", *sides), f"{subject} is {text}")
    answer.data |= {"value": value, "exact": known, "formula": formula_data(closed)}


def run_prove(question: Invocation) -> None:
    """Answer ``precbounds prove``."""
    claim, answer = question.arguments.claim, question.answer
    try:
        verdict = question.ask(api.prove_inequality, claim, others=_others(question))
    except InputError as error:
        if question.equation is not None or question.arguments.other:
            raise
        raise InputError(
            f"give a claim after the equation, or with --claim; as a claim: {error}"
        ) from None
    question.show_terms()
    answer.heading.append(f"Claim:   {verdict.claim}")
    answer.add_result(verdict)
    question.save_lean(verdict)
    indices = {key: getattr(verdict, key) for key in ("counterexample", "start")}
    answer.data = {
        "claim": verdict.claim,
        "holds": bool(verdict),
        **{key: None if index is None else str(index) for key, index in indices.items()},
        "reason": verdict.reason,
    }
