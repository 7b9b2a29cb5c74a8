"""Lemmas from identities between rational functions: clear them, and find where they start.

The search knows each lemma by a form with any scale, and weighs it by rational functions.
Here an identity becomes integral, and gets the first index from which its weights are positive.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any, NamedTuple

from .._sage import Polynomial
from ..errors import NotProved
from ..limits import current_limits
from .certificate import Addend, Citation, Identity, Lemma, Reason, Split
from .checking import sign_from
from .forms import RING, TermForm, cleared, moved
from .syntax import Sign
from .theory import Theory, too_late


def positive_from(p: Polynomial, low: int = 0) -> int:
    """Return the least index from ``low`` on at which the checker sees that p stays positive."""
    if sign_from(p, low) is Sign.POSITIVE:
        return low
    if p.leading_coefficient() <= 0:
        raise NotProved("no invariant cone was found")
    high = current_limits().certificate_terms
    if sign_from(p, high) is not Sign.POSITIVE:
        raise too_late()
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if sign_from(p, middle) is Sign.POSITIVE else (middle, high)
    return high


def cite(lemma: Lemma, weight: Any = 1, shift: int = 0, stride: int = 1) -> Addend:
    """Return a multiple of one lemma."""
    return Addend(weight * RING.one(), (Citation(lemma, stride, shift),))


def known_form(addend: Addend) -> TermForm:
    """Return the form that an addend stands for in the search."""
    form = TermForm.of(addend.weight, *addend.monomial)
    for lemma, stride, shift in addend.citations:
        form *= (lemma.form * ~lemma.scale).moved(stride, shift)
    return form


def identity(
    addends: Iterable[Addend], factor: Any = 1, left: Addend | None = None
) -> tuple[Identity, int]:
    """Return the identity for ``factor`` times a sum, over ``left``, and where it starts."""
    parts = [left or Addend(RING.one())]
    parts += [
        addend.scaled(factor)
        for addend in addends
        if addend.weight and all(citation.lemma.form for citation in addend.citations)
    ]
    weights, _ = cleared(
        part.weight / prod(moved(c.lemma.scale, c.stride, c.shift) for c in part.citations)
        if part.citations
        else part.weight
        for part in parts
    )
    parts = [part._replace(weight=weight) for part, weight in zip(parts, weights, strict=True)]
    cited = [c for part in parts for c in part.citations if c.stride]
    low = max([0, *(-((c.shift - c.lemma.low) // c.stride) for c in cited)])
    for part in parts:
        if not part.is_zero:
            low = positive_from(part.weight, low)
    # In the order of their terms, the addends cancel as they come, and the sum stays short.
    right = sorted(parts[1:], key=lambda part: [c.shift for c in part.citations])
    return Identity(parts[0], tuple(right)), low


def stated(sign: Sign, form: TermForm) -> Lemma:
    """Return a lemma that has no reason yet."""
    integral, scale = form.cleared()
    return Lemma(sign, integral, scale=scale)


def deduced(form: TermForm, addends: Sequence[Addend], left: Addend | None = None) -> Lemma:
    """Return the lemma on the sign, for large n, of a form that is the sum of some addends."""
    signs = [
        {citation.lemma.sign for citation in addend.citations}
        for addend in addends
        if addend.weight and not addend.is_zero
    ]
    is_strict = any(own <= {Sign.POSITIVE} for own in signs)
    lemma = stated(Sign.POSITIVE if is_strict else Sign.NONNEGATIVE if signs else Sign.ZERO, form)
    lemma.reason, lemma.low = identity(addends, lemma.scale, left)
    return lemma


def holds(theory: Theory, sign: Sign, form: TermForm, indices: range) -> bool:
    """Whether the checker can be shown that a form has a sign at some indices."""
    if theory.root and theory.root.occurs_in(form):
        return theory.root.holds(sign, form, indices)
    return all(sign.allows(form.value(theory.term, n)) for n in reversed(indices))


def computed(theory: Theory, sign: Sign, form: TermForm, indices: range) -> Reason:
    """Return the reason for a sign that :func:`holds`."""
    if theory.root and theory.root.occurs_in(form):
        return theory.root.computed(sign, form, indices)
    return None


class Inductive(NamedTuple):
    """A lemma to prove by induction. At ``n + shift``, its form is the sum of ``addends``."""

    lemma: Lemma
    shift: int
    addends: Sequence[Addend]


def induct(theory: Theory, members: Sequence[Inductive], stop: int) -> int:
    """Complete some lemmas by one induction, and return the index where it takes over.

    That is the first one tried, below ``stop``, before which they all hold on enough terms.
    """
    group = tuple(member.lemma for member in members)
    depths, steps, start = dict.fromkeys(group, 0), [], 0
    for lemma, shift, addends in members:
        step, low = identity((addend.moved(1, -shift) for addend in addends), lemma.scale)
        steps.append(step)
        start = max(start, low)
        for citation in (c for addend in step.right for c in addend.citations):
            if citation.lemma in depths:
                depths[citation.lemma] = max(depths[citation.lemma], -citation.shift)
    while start < stop and not all(
        holds(theory, lemma.sign, lemma.form, range(start - depth, start))
        for lemma, depth in depths.items()
    ):
        start += 1 + start // 6
    if start >= stop:
        raise too_late()
    for lemma, step in zip(group, steps, strict=True):
        lemma.low, lemma.group, lemma.reason = start - depths[lemma], group, step
        if depths[lemma]:
            base = computed(theory, lemma.sign, lemma.form, range(lemma.low, start))
            lemma.reason = Split(start - 1, base, step)
    return start
