"""Sign, monotonicity, log-concavity and limits, and the reader's own claims.

Some terms choose which claim is put to the prover. They prove nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from .._sage import QQ, ComplexBall, RealBall
from ..errors import InputError, NotProved
from ..formulas.building import ONE, added, name, quotient, relation, symbol, unknown, words
from ..formulas.converting import formula
from ..formulas.latex import latex
from ..formulas.tree import Node
from .entries import DISPROVED, PROVED, Entry, stated
from .numbers import equals, exactly, short
from .question import Question

_SAMPLE_START, _SAMPLE_SIZE = 150, 24
#: The second precision serves where a small part of the terms decides, as in 2^n + 1.
_SAMPLE_BITS, _FINE_BITS = 100, 4000


class _Comparison(NamedTuple):
    """A claim with a gap for its relation, and the difference of its sides on the terms from n on.

    ``above`` and ``below`` say what the terms do if the relation is > or <.
    """

    claim: str
    difference: Callable[[int, list[RealBall]], RealBall]
    above: str
    below: str


def _sample(question: Question, bits: int = _SAMPLE_BITS) -> list[tuple[int, list[RealBall]]]:
    """Return some late indices with the terms from each on, or nothing unless they are real."""
    sequence = question.sequence
    if sequence is None:
        return []
    first = sequence.head_stop + _SAMPLE_START
    balls = sequence.balls(first + _SAMPLE_SIZE + 2, bits)
    if not all(ball.imag().contains_zero() for ball in balls):
        return []
    late = [ball.real() for ball in balls[first - sequence.offset :]]
    return [(first + k, late[k : k + 3]) for k in range(_SAMPLE_SIZE)]


def _signs(question: Question, comparison: _Comparison) -> set[int]:
    """Return the signs of the difference on the sample, with 0 where none can be seen."""
    for bits in (_SAMPLE_BITS, _FINE_BITS):
        differences = [comparison.difference(n, terms) for n, terms in _sample(question, bits)]
        signs = {(difference > 0) - (difference < 0) for difference in differences}
        if signs != {0}:
            break
    return signs


def _verdict(question: Question, title: str, claim: Any, meaning: str | None = None) -> Entry:
    """State a claim with its verdict.

    One with a ``meaning`` is the page's own choice, and is stated from where it is proved.
    """
    verdict, line = question.ask("prove_inequality", claim)
    n, notes = name(verdict._index), [verdict.reason] if meaning is None else []
    if not verdict.holds and (meaning is None or verdict.start is None):
        failure = words(
            "{}  is false at {}", verdict._claim, relation(n, "=", verdict.counterexample)
        )
        if meaning is None and verdict.counterexample != verdict._last:
            later = str(verdict._afterwards())
            notes.insert(
                0,
                f"It is {later}."
                if later.startswith(("true", "false"))
                else f"{later.capitalize()}.",
            )
        return stated(
            title,
            DISPROVED,
            [failure],
            line,
            notes=tuple(filter(None, notes)),
            certify=verdict.lean,
        )
    if meaning:
        notes.append(f"The terms {meaning}{'' if verdict.holds else ' from there on'}.")
    if not verdict.holds:
        notes.append(f"The first exception is {n} = {verdict.counterexample}.")
        verdict, line = question.ask("prove_inequality", f"{claim} for {n} >= {verdict.start}")
    theorem = words("{}  for all {}", verdict._claim, verdict._range(verdict._first))
    note = " ".join(filter(None, notes))
    return stated(title, PROVED, [theorem], line, notes=(note,) * bool(note), certify=verdict.lean)


def _both(first: Entry, second: Entry) -> Entry:
    """Join two counterexamples, which together say that neither direction holds."""
    lines, sage = first.lines + second.lines, f"{first.sage}, {second.sage}"
    return stated(first.title, first.status, lines, sage, notes=first.notes)


def _likeliest(question: Question, title: str, *comparisons: _Comparison) -> Iterator[Entry]:
    """Put the first claim that the sample obeys; if it obeys none, disprove one both ways."""
    names, chosen, relation = question.names, comparisons[0], ">="
    for comparison in comparisons:
        if not (signs := _signs(question, comparison)):
            return
        if not {-1, 1} <= signs:
            relation = "=" if signs == {0} else ("<" if -1 in signs else ">") + "=" * (0 in signs)
            chosen = comparison
            break

    def judged(relation: str) -> Entry:
        text = chosen.claim.format(relation, u=names.sequence, n=names.index)
        meaning = {">": chosen.above, "<": chosen.below}.get(relation, "")
        return _verdict(question, title, text, meaning)

    entry = judged(relation)
    if entry.status == DISPROVED and relation != "=":  # it oscillates, or turns after the sample
        with suppress(NotProved):
            opposite = judged(relation.translate(str.maketrans("<>", "><")))
            entry = opposite if opposite.status == PROVED else _both(entry, opposite)
    yield entry


def sign(question: Question) -> Iterator[Entry]:
    """A constant sign, or else an alternating one."""
    constant = _Comparison("{u}({n}) {} 0", lambda n, u: u[0], "are positive", "are negative")
    alternating = _Comparison(
        "(-1)^{n}*{u}({n}) {} 0", lambda n, u: (-1) ** n * u[0], "alternate", "alternate"
    )
    return _likeliest(question, "Sign", constant, alternating)


def monotonicity(question: Question) -> Iterator[Entry]:
    """Whether the terms increase or decrease."""
    claim = "{u}({n}+1) {} {u}({n})"
    comparison = _Comparison(claim, lambda n, u: u[1] - u[0], "increase", "decrease")
    return _likeliest(question, "Monotonicity", comparison)


def log_concavity(question: Question) -> Iterator[Entry]:
    """Whether the terms are log-concave or log-convex, in words only if they are positive."""
    words = ("are log-concave", "are log-convex")
    if not all(terms[0] > 0 for _, terms in _sample(question)):
        words = ("", "")
    claim = "{u}({n}+1)^2 {} {u}({n})*{u}({n}+2)"
    comparison = _Comparison(claim, lambda n, u: u[1] ** 2 - u[0] * u[2], *words)
    return _likeliest(question, "Log-concavity", comparison)


def claim(question: Question, text: Any) -> Iterator[Entry]:
    """A claim of the reader's, with the reason for the verdict."""
    yield _verdict(question, "Claim", text)


def _limit(
    question: Question, part: str, title: str, term: Node, digits: int, **options: Any
) -> Iterator[Entry]:
    try:
        value, line = question.ask("sequence_limit", **options, digits=digits)
    except InputError as error:
        if not str(error).startswith("there is no limit"):
            raise
        reason = str(error).partition(": ")[2]
        lines, notes = [words("{} has no limit", term)], (f"{reason}.",) * bool(reason)
        yield stated(title, PROVED, lines, question.own_line(part), notes=notes)
        return
    operator = symbol("lim", rf"\lim_{{{latex(name(question.names.index))} \to \infty}}")
    if not isinstance(value, RealBall | ComplexBall):
        values = [Node("number", value)]
    elif (exact := value.exact) is not None and (exact in QQ or exact.degree() == 2):
        values = [exactly(exact)] + [short(value, digits)] * (exact not in QQ)
    else:
        closed = [] if value.formula is None or exact is not None else [formula(value.formula)]
        values = [*closed, short(value, digits)]
    yield stated(title, PROVED, [equals(words("{} {}", operator, term), *values)], line)


def limit(question: Question, digits: int) -> Iterator[Entry]:
    """The limit of the terms, or the proof that they have none."""
    if question.sequence is not None:
        term = unknown(question.names.sequence, name(question.names.index))
        yield from _limit(question, "limit", "Limit", term, digits)


def ratio_limit(question: Question, digits: int) -> Iterator[Entry]:
    """The limit of the ratio of consecutive terms, where their signs are regular."""
    ratios = [terms[1] / terms[0] for _, terms in _sample(question)]
    if ratios and (all(ratio > 0 for ratio in ratios) or all(ratio < 0 for ratio in ratios)):
        u, n = question.names.sequence, name(question.names.index)
        ratio = quotient(unknown(u, added([n, ONE])), unknown(u, n))
        title = "Limit of the ratio"
        yield from _limit(question, "ratio", title, ratio, digits, expression=str(ratio))
