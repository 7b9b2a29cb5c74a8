"""Is this true: inequalities and limits."""

from __future__ import annotations

import math
from collections.abc import Container, Mapping
from typing import Any, SupportsIndex

from .._sage import ComplexBallField, Infinity
from ..claims.search.limits import limit_of
from ..claims.search.verdicts import prove
from ..claims.statement import Theorem
from ..claims.terms.expressions import Formula, is_real
from ..claims.work import Trust
from ..errors import InputError, NotProved, warn
from ..formulas.tree import within_stack
from ..inputs.claims.arguments import reader_of
from ..inputs.claims.reading import Reader
from ..inputs.values import read_integer
from ..limits import check_limit
from ..results.verdict import Verdict
from ..results.verdict_grounds import Grounds, grounds_of
from ..results.verdict_limit import limit_ball

__all__ = ["Verdict", "prove_inequality", "sequence_limit"]


def _grounds(reader: Reader, trust: Trust | None, shown: Container[str] = ()) -> Grounds:
    """Gather the remarks. Those on the reading leave out the sequences that are ``shown``."""
    sources = reader.sequences.sources
    read = (source for name, source in sources.items() if name not in shown)
    return grounds_of(sources.values(), read, reader.notes, trust)


def _warn_of(grounds: Grounds) -> None:
    for line in grounds.unproved:
        warn(str(line))


def _check_sizes(reader: Reader) -> None:
    for source in reader.sequences.sources.values():
        source.check_exponent()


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
      equation carries its initial values, and ``equation`` is ``None`` for a claim in n alone
    - ``claim`` -- a chain of ``<``, ``<=``, ``>``, ``>=``, or one ``=`` or ``!=``, with an
      optional range such as ``for n >= 2``; or a word such as ``positive`` or ``log-convex``,
      alone or after ``expression is``; or a Sage or SymPy relation, or a list of them
    - ``others`` -- further sequences: a dictionary from names to texts, or to pairs
      ``(equation, ini)``; a text may be an expression in the rest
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
    with within_stack():
        reader = reader_of(
            equation, ini, others, offset, valid_from, recessive, assume_cancellation
        )
        read, shown, comparisons = reader.claim(claim)
        trust = Trust(read.index) if assume_cancellation else None
        try:
            first, counterexample, start, later, reasons = prove(read, trust)
        except (InputError, NotProved):  # its message says how far the claim holds
            _warn_of(_grounds(reader, trust))
            _check_sizes(reader)
            raise
    grounds = _grounds(reader, trust, reader.sequences.sums)
    premises = reader.sequences.premises(side for c in comparisons for side in (c.left, c.right))
    found = (read.index, first, read.high, counterexample, start)
    theorem = Theorem(comparisons, *found, premises, tuple(map(str, grounds.unproved)))
    return Verdict(theorem, shown, reader.definitions, later, reasons, grounds)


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
    rational or algebraic number where that is proved, and else ``None``; ``formula`` is any other
    proved closed form. If there is proved to be no limit,
    :class:`InputError` is raised; if that is not known, :class:`NotProved`.

    EXAMPLES::

        sage: from sage_precbounds import sequence_limit
        sage: sequence_limit("a(n) = a(n-1) + a(n-2)", [0, 1], "a(n+1)/a(n)")
        [1.6180339887498948 +/- ...] = 1/2*sqrt(5) + 1/2
        sage: sequence_limit("h(n) = h(n-1) + 1/n, h(0) = 0", None, "h(n) - log(n)", digits=30)
        [0.577215664901532860606512090082... +/- ...] = euler_gamma
    """
    count = read_integer(digits, "digits")
    if count < 1:
        raise InputError(f"digits must be at least 1, not {count}")
    check_limit("expansion_digits", count, "the number of digits")
    bits = math.ceil(count * math.log2(10)) + 4
    with within_stack():
        reader = reader_of(
            equation, ini, others, offset, valid_from, recessive, assume_cancellation
        )
        return formula_limit(reader, reader.formula(expression), bits, assume_cancellation)


def formula_limit(reader: Reader, formula: Formula, bits: int, assume: bool = False) -> Any:
    """Return the limit of a formula that ``reader`` has read, as :func:`sequence_limit` does."""
    trust = Trust(reader.index) if assume else None
    try:
        found = limit_of(formula, bits, reader.index, trust)
    except NotProved:
        _check_sizes(reader)
        raise
    finally:  # that there is no limit is an error, and can rest on an assumption too
        _warn_of(grounds := _grounds(reader, trust))
    if found.ball is None:
        return Infinity if found.infinity > 0 else -Infinity
    ball = ComplexBallField(bits + 4)(found.ball).round()
    return limit_ball(
        ball.real() if is_real(formula) else ball, found.exact, grounds, found.formula
    )
