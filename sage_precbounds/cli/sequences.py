"""The commands about the terms of a sequence."""

from __future__ import annotations

from typing import Any

from .. import api
from .._sage import SR, ComplexBall, RealBall, latex
from ..equations.problem import Names
from ..errors import InputError, NotProved
from ..results.decimals import above, below, significant, write_ball
from ..results.expansion import Term
from ..results.printing import Printer
from .output import ball_data, number_data, typeset_number
from .question import Invocation


def _typeset_term(names: Names, n: int) -> str:
    return f"{Printer(latex=True).name(names.sequence)}({n})"


def run_growth(question: Invocation) -> None:
    """Answer ``precbounds growth``."""
    growth, answer = question.ask(api.asymptotic_growth), question.answer
    question.show_terms()
    which = "slowest solution" if question.arguments.recessive else "fastest solutions"
    if question.problem is not None and question.problem.values is not None:
        which = "solution, at most"
    answer.add(f"Growth of the {which}: {growth!r}", str(latex(growth)))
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
    answer.add(repr(bound), str(latex(bound)))
    names, found = bound.sequence.names, []
    for n in question.arguments.at or []:
        found.append({"index": str(n), "at_most": above(bound(n))})
        text = f"|{names.term(n)}| <= {found[-1]['at_most']}"
        typeset = rf"|{_typeset_term(names, n)}| \le {typeset_number(found[-1]['at_most'])}"
        if is_two_sided:
            least = found[-1]["at_least"] = below(bound.lower(n))
            text, typeset = f"{least} <= {text}", rf"{typeset_number(least)} \le {typeset}"
        answer.add(text, typeset)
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
    answer.add(repr(expansion), str(latex(expansion)))
    names, found = expansion.sequence.names, []
    for n in arguments.at or []:
        value = significant(expansion(n), arguments.digits)
        answer.add(
            f"{names.term(n)} is in {write_ball(value)}",
            rf"{_typeset_term(names, n)} \in {write_ball(value, latex=True)}",
        )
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
    expression, exact = arguments.of or names.term(names.index), getattr(limit, "exact", None)
    value: Any
    if isinstance(limit, RealBall | ComplexBall):
        parts = significant(limit, arguments.digits)
        value, text, typeset = ball_data(parts), write_ball(parts), write_ball(parts, latex=True)
    else:
        sign = "+" if limit > 0 else "-"
        value, text, typeset = f"{sign.strip('+')}infinity", f"{sign}Infinity", rf"{sign}\infty"
    known = None if exact is None else number_data(exact)
    short = known["radical"] if isinstance(known, dict) else known
    if short is not None and short != text:
        text, typeset = f"{short} = {text}", f"{typeset_number(short)} = {typeset}"
    index = Printer(latex=True).name(names.index)
    answer.add(
        f"The limit of {expression} is {text}",
        rf"\lim_{{{index} \to \infty}} \left({typeset_number(expression)}\right) = {typeset}",
    )
    answer.data = {"expression": expression, "value": value, "exact": known}


def run_prove(question: Invocation) -> None:
    """Answer ``precbounds prove``."""
    claim, answer = question.arguments.claim, question.answer
    verdict = question.ask(api.prove_inequality, claim, others=_others(question))
    question.show_terms()
    answer.heading.append(f"Claim:   {verdict.claim}")
    answer.add(repr(verdict), str(latex(verdict)))
    indices = {key: getattr(verdict, key) for key in ("counterexample", "start")}
    answer.data = {
        "claim": verdict.claim,
        "holds": bool(verdict),
        **{key: None if index is None else str(index) for key, index in indices.items()},
        "reason": verdict.reason,
    }
