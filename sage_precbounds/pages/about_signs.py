"""Sign, monotonicity, log-concavity and limits, and the reader's own claims.

Some terms choose which claim is put to the prover. They prove nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from .._sage import QQ, Expression, RealBall
from ..errors import InputError, NotProved
from ..inputs.text.roles import Roles
from .entries import DISPROVED, PROVED, Entry
from .notation import chain_latex, equals, exact_form, name, number_forms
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
    text, _, indices = verdict.claim.rpartition(" for ")
    index = next(word for word in indices.split() if word.isidentifier())
    roles = Roles(question.names.sequence, index)
    formula, notes = chain_latex(text, roles), [verdict.reason] if meaning is None else []
    if not verdict.holds and (meaning is None or verdict.start is None):
        sentence = repr(verdict).splitlines()[0]
        formula += rf" \quad \text{{is false at }} {name(index)} = {verdict.counterexample}"
        if verdict.start is not None:
            notes.insert(0, f"It is {sentence.partition('; ')[2]}.")
        text += f" is false at {index} = {verdict.counterexample}"
        return Entry(title, DISPROVED, text, formula, line, tuple(filter(None, notes)))
    if meaning:
        notes.append(f"The terms {meaning}{'' if verdict.holds else ' from there on'}.")
    if not verdict.holds:
        indices = f"{index} >= {verdict.start}"
        notes.append(f"The first exception is {index} = {verdict.counterexample}.")
    formula += rf" \quad \text{{for all }} {chain_latex(indices, roles)}"
    note = " ".join(filter(None, notes))
    return Entry(title, PROVED, f"{text} for all {indices}", formula, line, (note,) * bool(note))


def _both(first: Entry, second: Entry) -> Entry:
    """Join two counterexamples, which together say that neither direction holds."""
    return replace(
        first,
        text=f"{first.text}\n{second.text}",
        latex=f"\\begin{{array}}{{l}}\n{first.latex} \\\\\n{second.latex}\n\\end{{array}}",
        sage=f"{first.sage}, {second.sage}",
    )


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
    left = [f"lim {text}", rf"\lim_{{{name(question.names.index)} \to \infty}} {formula}"]
    if (exact := getattr(value, "exact", None)) is not None:
        short = exact_form(exact)
        if short in QQ:
            value = short
        elif isinstance(short, Expression):
            forms = number_forms(short)
            left = [f"{side} = {form}" for side, form in zip(left, forms, strict=True)]
    yield Entry(title, PROVED, *equals(left[0], left[1], value, digits), line)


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
