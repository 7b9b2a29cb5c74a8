"""A recurrence that some terms seem to follow. Nothing here is a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy

from .._sage import ZZ, Polynomial
from ..equations.recurrence import Recurrence
from ..errors import NotProved
from ..limits import current_limits
from ..numbers.fields import Exact, Field, common_field
from ..progress import report
from ..reduction.guessing import least_relation, lifted, modulo_primes, windows, work
from ..reduction.residues import Residues
from .definition import Derived, ProofStep
from .finishing import finished

#: The least number of terms that confirm a guess, and how many more for each that it leaves out.
_CONFIRMATIONS, _PER_EXCEPTION = 2, 2
_FIRST_TERMS = 48
#: Operations on machine words in one unit of the limit ``derivation_work``.
_WORDS = 3000


class _Attempt(NamedTuple):
    """A search among the first ``length`` terms, for a relation among ``width`` shifts.

    With ``has_right_side``, the relation has one more polynomial, first, that multiplies 1.
    With a ``slack``, the search goes backward, and that many first indices may fail.
    """

    length: int
    width: int
    has_right_side: bool
    slack: int

    def relation(self, terms: Sequence[int], offset: int, prime: int) -> list[int]:
        """Return the unknowns of the least relation modulo a prime, or an empty list."""
        values, points = windows([terms[: self.length]], self.width, offset, prime)
        if self.has_right_side:
            values = numpy.vstack([numpy.ones_like(points), values])
        step = -1 if self.slack else 1
        return least_relation(values[:, ::step], points[::step], prime, 1, self.slack)

    def polynomials(self, relation: Sequence[Any]) -> list[list[Any]]:
        """Split the unknowns into the coefficients of the right side, and of each shift."""
        step = self.width + self.has_right_side
        return [[]] * (not self.has_right_side) + [list(relation[k::step]) for k in range(step)]


class _Fit(NamedTuple):
    """A relation holds from the ``exceptions``-th term on, and so many terms confirm it."""

    exceptions: int
    confirmations: int

    @property
    def merit(self) -> int:
        """What must reach ``_CONFIRMATIONS``."""
        return self.confirmations - _PER_EXCEPTION * self.exceptions


def _fit(polynomials: list[list[Any]], terms: Sequence[Any], offset: int, modulus: int = 0) -> _Fit:
    """Count the indices at which nonzero terms cancel, less the free coefficients."""
    lengths = [max((j + 1 for j, c in enumerate(p) if c), default=0) for p in polynomials]
    order, exceptions, cancelling = max(k for k, size in enumerate(lengths) if size) - 1, 0, 0
    if order < 0:
        return _Fit(len(terms), 0)
    indices = numpy.arange(len(terms) - order, dtype=object) + offset
    summands = []
    for k, coefficients in enumerate(polynomials[: order + 2]):
        values = 0 * indices
        for c in reversed(coefficients[: lengths[k]]):
            values = values * indices + numpy.array([c], dtype=object)
        shift = numpy.array(terms[k - 1 : k - 1 + len(indices)], dtype=object) if k else 1
        summands.append(values * shift % modulus if modulus else values * shift)
    for i, row in enumerate(zip(*summands, strict=True)):
        if sum(row) % modulus if modulus else sum(row):
            exceptions, cancelling = i + 1, 0
        else:
            cancelling += any(row) or sum(lengths) == 1
    return _Fit(exceptions, cancelling - (sum(lengths) - 1))


def _rounds(total: int) -> Iterator[list[_Attempt]]:
    """Yield groups of attempts, the plainest first. Each width is the largest for some degree."""
    counts = [_FIRST_TERMS << k for k in range(total.bit_length()) if _FIRST_TERMS << k < total]
    for count in [*counts, total]:
        for slack in dict.fromkeys([0, count // 4]):
            yield [
                _Attempt(count, width, has_right_side, slack)
                for has_right_side in (False, True)
                for width in sorted({(count - slack + 1) // k for k in range(2, count + 2)})
                if 0 < width <= current_limits().order + 1
            ]


def guess(numbers: Sequence[Any], offset: int) -> tuple[Derived, str]:
    """Return a recurrence that some algebraic numbers follow, and the words that say how well."""
    field, terms = common_field(numbers)
    budget, total = current_limits().derivation_work * _WORDS, len(terms)

    def images(residues: Residues) -> list[int]:
        return [int(residues.image(term)) for term in terms]

    def relation(attempt: _Attempt, residues: Residues) -> list[int]:
        return attempt.relation(images(residues), offset, int(residues.modulus))

    residues, reduced = next(modulo_primes(field, images, 2**62))
    prime, searched = int(residues.modulus), 0
    for attempts in _rounds(total):
        if (budget := budget - sum(work(a.width, a.length) for a in attempts)) < 0:
            break
        searched, candidates = max((a.length for a in attempts), default=total), []
        report(f"guessing a recurrence from {searched} terms")
        for attempt in attempts:
            if found := attempt.relation(reduced, offset, prime):
                # A few terms past those that were searched rule out most relations.
                fit = _fit(attempt.polynomials(found), reduced[: searched + 64], offset, prime)
                if fit.merit >= _CONFIRMATIONS:
                    candidates.append((-fit.merit, attempt.has_right_side, attempt))
        for *_, attempt in sorted(candidates):
            width = attempt.width + attempt.has_right_side
            polynomials = lifted(
                field, partial(relation, attempt), width, work(width, attempt.length), "n"
            )
            if polynomials and not attempt.has_right_side:
                polynomials.insert(0, polynomials[0].parent().zero())
            if polynomials and (result := _accepted(field, polynomials, terms, offset)):
                return result
    used = f"these {total} terms" if searched == total else f"the first {searched} terms"
    advice = "give more terms" if searched == total else "raise the limit derivation_work"
    raise NotProved(
        f"no recurrence was found that {used} both determine and confirm; if the sequence is "
        f"P-recursive, {advice}"
    )


def _accepted(
    field: Field, polynomials: list[Polynomial], terms: list[Exact], offset: int
) -> tuple[Derived, str] | None:
    """Check a relation on all the terms, and that it gives the last ones and all later ones."""
    fit = _fit([p.list() for p in polynomials], terms, offset)
    right, *left = polynomials
    while not left[-1]:
        left.pop()
    stop, first = offset + len(terms), offset + fit.exceptions
    if fit.merit < _CONFIRMATIONS or any(
        root + len(left) + _CONFIRMATIONS > stop for root in field.integer_roots(left[-1])
    ):
        return None
    known = list(terms)

    def extended(end: int) -> list[Any]:
        for n in range(offset + len(known) - len(left) + 1, end - len(left) + 1):
            rest = sum(p(ZZ(n)) * u for p, u in zip(left[:-1], known[n - offset :], strict=False))
            known.append(-(right(ZZ(n)) + rest) / left[-1](ZZ(n)))
        return [field.number(term) for term in known[: end - offset]]

    operator = left
    if right:
        n, zero = right.parent().gen(), right.parent().zero()
        pairs = zip([*left, zero], [zero, *left], strict=True)
        operator = [p * right(n + 1) - q(n + 1) * right for p, q in pairs]
    confirming = fit.confirmations
    words = (
        f"the recurrence was fitted to {len(terms) - confirming} terms, and {confirming} more "
        "confirm it"
    )
    step = ProofStep("There is no proof: " + words + ".")
    head = tuple(extended(stop))
    derived = Derived(Recurrence.over(field, operator), first, offset, head, (step,))
    return finished(derived, extended), words
