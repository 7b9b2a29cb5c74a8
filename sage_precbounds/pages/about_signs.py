"""Sign, monotonicity, log-concavity and limits, and the reader's own claims.

Some terms choose which claim is put to the prover. They prove nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from .._sage import QQ, Expression, RealBall, latex
from ..errors import InputError
from .entries import DISPROVED, PROVED, Entry
from .notation import equals, exact_form, name
from .question import Question

_SAMPLE_START, _SAMPLE_SIZE, _SAMPLE_BITS = 150, 24, 100

#: Two sides of a claim, in u and n, and their difference on the terms from an index n on.
_Comparison = tuple[str, str, Callable[[int, list[RealBall]], RealBall]]


def _sample(question: Question) -> list[tuple[int, list[RealBall]]]:
    """Return some late indices with the terms from each on, or nothing unless they are real."""
    sequence = question.sequence
    if sequence is None:
        return []
    first = sequence.head_stop + _SAMPLE_START
    balls = sequence.balls(first + _SAMPLE_SIZE + 2, _SAMPLE_BITS)
    if not all(ball.imag().contains_zero() for ball in balls):
        return []
    late = [ball.real() for ball in balls[first - sequence.offset :]]
    return [(first + k, late[k : k + 3]) for k in range(_SAMPLE_SIZE)]


def _verdict(title: str, verdict: Any, line: str, *notes: str) -> Entry:
    status = PROVED if verdict.holds else DISPROVED
    return Entry(title, status, repr(verdict), str(latex(verdict)), line, notes)


def _likeliest(question: Question, title: str, *comparisons: _Comparison) -> Iterator[Entry]:
    """Put the first claim that the sample obeys, from where it holds; else disprove one."""
    sample, names = _sample(question), question.names
    if not sample:
        return
    chosen = f"{comparisons[0][0]} >= {comparisons[0][1]}"
    for left, right, difference in comparisons:
        signs = {(d > 0) - (d < 0) for d in (difference(n, terms) for n, terms in sample)}
        if not {-1, 1} <= signs:
            relation = "=" if signs == {0} else ("<" if -1 in signs else ">") + "=" * (0 in signs)
            chosen = f"{left} {relation} {right}"
            break
    chosen = chosen.format(u=names.sequence, n=names.index)
    verdict, line = question.ask("prove_inequality", chosen)
    notes = []
    if not verdict.holds and verdict.start is not None:
        notes.append(f"Before that it fails, first at {names.index} = {verdict.counterexample}.")
        chosen += f" for {names.index} >= {verdict.start}"
        verdict, line = question.ask("prove_inequality", chosen)
    yield _verdict(title, verdict, line, *notes)


def sign(question: Question) -> Iterator[Entry]:
    """A constant sign, or else an alternating one."""
    return _likeliest(
        question,
        "Sign",
        ("{u}({n})", "0", lambda n, u: u[0]),
        ("(-1)^{n}*{u}({n})", "0", lambda n, u: (-1) ** n * u[0]),
    )


def monotonicity(question: Question) -> Iterator[Entry]:
    """Whether the terms increase or decrease."""
    return _likeliest(
        question, "Monotonicity", ("{u}({n}+1)", "{u}({n})", lambda n, u: u[1] - u[0])
    )


def log_concavity(question: Question) -> Iterator[Entry]:
    """Whether the terms are log-concave or log-convex."""
    return _likeliest(
        question,
        "Log-concavity",
        ("{u}({n}+1)^2", "{u}({n})*{u}({n}+2)", lambda n, u: u[1] ** 2 - u[0] * u[2]),
    )


def claim(question: Question, text: Any) -> Iterator[Entry]:
    """A claim of the reader's."""
    yield _verdict("Claim", *question.ask("prove_inequality", text))


def _limit(
    question: Question, title: str, text: str, formula: str, digits: int, **options: Any
) -> Iterator[Entry]:
    try:
        value, line = question.ask("sequence_limit", **options, digits=digits)
    except InputError as error:
        if not str(error).startswith("there is no limit"):
            raise
        formula += r" \text{ has no limit}"
        line = question.line("sequence_limit", **options, digits=digits)
        reason = str(error).partition(": ")[2]
        notes = (f"{reason}.",) if reason else ()
        yield Entry(title, PROVED, f"{text} has no limit", formula, line, notes)
        return
    left = f"lim {text}", rf"\lim_{{{name(question.names.index)} \to \infty}} {formula}"
    if (exact := getattr(value, "exact", None)) is not None:
        short = exact_form(exact)
        if short in QQ:
            value = short
        elif isinstance(short, Expression):
            left = equals(*left, short, digits)
    yield Entry(title, PROVED, *equals(*left, value, digits), line)


def limit(question: Question, digits: int) -> Iterator[Entry]:
    """The limit of the terms, or the proof that they have none."""
    if question.sequence is not None:
        names = question.names
        formula = f"{name(names.sequence)}({name(names.index)})"
        yield from _limit(question, "Limit", names.term(names.index), formula, digits)


def ratio_limit(question: Question, digits: int) -> Iterator[Entry]:
    """The limit of the ratio of consecutive terms, where their signs are regular."""
    ratios = [terms[1] / terms[0] for _, terms in _sample(question)]
    if ratios and (all(ratio > 0 for ratio in ratios) or all(ratio < 0 for ratio in ratios)):
        names = question.names
        text = f"{names.term(names.index + '+1')}/{names.term(names.index)}"
        u, n = name(names.sequence), name(names.index)
        formula = rf"\frac{{{u}({n}+1)}}{{{u}({n})}}"
        title = "Limit of the ratio"
        yield from _limit(question, title, text, formula, digits, expression=text)
