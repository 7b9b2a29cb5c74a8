"""Is this true: inequalities and limits."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, SupportsIndex

from .._sage import ComplexBallField, Infinity
from ..claims.search.limits import limit_of
from ..claims.search.verdicts import prove
from ..claims.statement import Premise, Theorem
from ..claims.terms import expressions
from ..claims.terms.sources import Source
from ..equations.problem import Problem
from ..errors import InputError, InputTypeError
from ..formulas.tree import within_stack
from ..inputs.claims.reading import Reader
from ..inputs.reading import read_problem
from ..inputs.text.constants import function_name
from ..inputs.values import read_integer
from ..limits import check_limit
from ..results.remarks import warn_of
from ..results.verdict import Verdict
from ..results.verdict_limit import limit_ball

__all__ = ["Verdict", "prove_inequality", "sequence_limit"]


def _other_problems(others: Any) -> dict[str, Problem]:
    if others is None:
        return {}
    if not isinstance(others, Mapping):
        raise InputTypeError(
            f"others must be a dictionary such as {{'b': (equation, ini)}}, not {others!r:.200}"
        )
    problems = {}
    for name, item in others.items():
        if not str(name).isidentifier():
            raise InputError(f"{name!r} cannot name a sequence; use a name such as 'b'")
        is_pair = isinstance(item, tuple | list) and len(item) == 2
        is_pair = is_pair and (item[1] is None or isinstance(item[1], list | tuple | Mapping))
        try:
            problems[str(name)] = read_problem(*item) if is_pair else read_problem(item)
        except (InputError, InputTypeError) as error:
            raise type(error)(f"in the sequence {name} of others: {error}") from None
    return problems


def _reader(problem: Problem, others: Any, recessive: bool, assume: bool) -> Reader:
    """Solve for the sequences. One that has no name of its own answers to both u and a."""
    problems, own = _other_problems(others), problem.names.sequence
    for name in problems:
        if name == problem.names.index or function_name(name):
            raise InputError(f"{name} names a function or the index; choose another name in others")
    is_named = problem.reading is not None and problem.differential is None
    names = [own] if is_named else [own, "u", "a"]
    names = [name for name in names if name not in problems and name != problem.names.index]
    if not names:
        raise InputError(f"{own} names the main sequence already; choose another name in others")
    sources = dict.fromkeys(names, Source.solving(problem, recessive, assume))
    sources |= {name: Source.solving(other, False, assume) for name, other in problems.items()}
    for name, source in reversed(sources.items()):
        source.spelling = name + "({})"
    return Reader(sources, problem.names.index)


def _remarks(reader: Reader) -> tuple[tuple[str, ...], tuple[Any, ...]]:
    """Return the notes on how the sequences were read, and what was assumed of them."""
    sources = dict.fromkeys(reader.sources.values())
    notes = [getattr(source.sequence, "statement", None) for source in sources]
    notes += [note for source in sources for note in source.sequence.names.notes]
    assumptions = tuple(source.assumption for source in sources if source.assumption)
    return tuple(note for note in notes if note), assumptions


def prove_inequality(
    equation: Any,
    ini: Any,
    claim: Any,
    *,
    others: Mapping[str, Any] | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Verdict:
    """Prove or disprove a claim about all the terms of a sequence.

    INPUT:

    - ``equation``, ``ini`` -- as for :func:`bound_sequence`; ``ini`` is ``None`` when the
      equation carries its initial values
    - ``claim`` -- a chain of ``<``, ``<=``, ``>``, ``>=``, or one ``=`` or ``!=``, with an
      optional range such as ``for n >= 2``; or a word such as ``positive`` or ``log-convex``;
      or a Sage or SymPy relation, or a list of them
    - ``others`` -- further sequences: a dictionary from names to texts, or to pairs
      ``(equation, ini)``
    - ``offset``, ``valid_from``, ``recessive``, ``assume_cancellation`` -- as for
      :func:`bound_sequence`

    OUTPUT: a :class:`Verdict`. A claim that is neither proved nor disproved raises
    :class:`NotProved`, which says how far it was checked.

    EXAMPLES::

        sage: from sage_precbounds import prove_inequality
        sage: motzkin = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2), a(0) = a(1) = 1"
        sage: prove_inequality(motzkin, None, "a(n)*a(n+2) > a(n+1)^2")
        false at n = 1; true for all n >= 2
        sage: prove_inequality(motzkin, None, "a(n) < 3/2*3^n/n^(3/2) for n >= 1")
        true for all n >= 1
    """
    problem = read_problem(equation, ini, offset, valid_from)
    reader = _reader(problem, others, recessive, assume_cancellation)
    with within_stack():
        read, trees, text = reader.claim(claim)
        first, counterexample, start, reason = prove(read)
    found = (first, read.high, counterexample, start, tuple(reason))
    problems = _other_problems(others)
    used = {
        node.value[0]
        for tree in trees
        for side in tree[::2]
        for node in side.walk()
        if node.kind == "unknown"
    }
    premises = tuple(
        Premise.of(problems.get(name, problem), name, recessive and name not in problems)
        for name in reader.sources
        if name in used
    )
    theorem = Theorem(trees, read.index, first, read.high, counterexample, start, premises)
    verdict = Verdict(text, read.index, *found, *_remarks(reader))
    verdict._theorem = theorem
    return verdict


def sequence_limit(
    equation: Any,
    ini: Any = None,
    expression: Any = None,
    *,
    digits: SupportsIndex = 15,
    others: Mapping[str, Any] | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Any:
    """Return the limit of a sequence, or of an expression in its terms.

    INPUT:

    - ``expression`` -- text, or a Sage or SymPy expression (default: the general term)
    - ``digits`` -- the number of significant digits (default: 15)
    - the other arguments are those of :func:`prove_inequality`

    OUTPUT: ``Infinity``, ``-Infinity``, or a ball. Its attribute ``exact`` is the limit as a
    rational or algebraic number where that is proved, and else ``None``. If there is proved to
    be no limit, :class:`InputError` is raised; if that is not known, :class:`NotProved`.

    EXAMPLES::

        sage: from sage_precbounds import sequence_limit
        sage: sequence_limit("a(n) = a(n-1) + a(n-2)", [0, 1], "a(n+1)/a(n)")
        [1.6180339887498948 +/- ...] = 1/2*sqrt(5) + 1/2
        sage: sequence_limit("h(n) = h(n-1) + 1/n, h(0) = 0", None, "h(n) - log(n)", digits=30)
        [0.577215664901532860606512090082... +/- ...]
    """
    count = read_integer(digits, "digits")
    if count < 1:
        raise InputError(f"digits must be at least 1, not {count}")
    check_limit("expansion_digits", count, "the number of digits")
    bits = math.ceil(count * math.log2(10)) + 4
    problem = read_problem(equation, ini, offset, valid_from)
    reader = _reader(problem, others, recessive, assume_cancellation)
    notes, assumptions = _remarks(reader)
    for assumption in assumptions:
        warn_of(assumption)
    with within_stack():
        formula = reader.expression(expression)
        ball, exact, infinity, _ = limit_of(formula, bits, reader.index)
    if ball is None:
        return Infinity if infinity > 0 else -Infinity
    ball = ComplexBallField(bits + 4)(ball).round()
    ball = ball.real() if expressions.is_real(formula) else ball
    return limit_ball(ball, exact, notes, assumptions)
