"""How closely a formula is expanded, and from which index."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ...errors import NotProved
from ...limits import current_limits
from ...numbers.balls import log_size
from ...numbers.compositum import FieldTooLarge
from ...numbers.fields import height
from ..checks.leading import ClassExpansion
from ..ring.arithmetic import Expansion
from ..ring.expanding import Expandable
from ..terms import expressions
from ..terms.expressions import Formula
from ..terms.modes import Closeness
from ..work import Budget, SeemingZero, TooEarly, Trust
from .reasons import shape_tree

EFFORTS = (
    Closeness(4, 64, 32, 4),
    Closeness(8, 256, 64, 256),
    Closeness(16, 512, 256, 2**16),
    Closeness(32, 1024, 1024, 2**32),
)
#: The most work for the expansions and closures of one question, over ``claim_terms``.
EFFORT_WORK = 16
#: A coefficient is numerically 0 if it vanishes to this many bits more than the input has.
_ZERO_BITS = 300
#: The connection constants get this many bits more than that.
_SPARE_BITS = 64


def expansions(given: Sequence[Formula], effort: Closeness) -> list[Expansion]:
    """Expand some formulas in one ring, from a later start or with fewer modes if need be."""
    formulas, budget = Expandable(given), Budget(0.5, "the expansion")
    effort = effort._replace(start=max(effort.start, formulas.least))
    latest = current_limits().claim_terms ** 2 if formulas.sources else current_limits().start
    while True:
        descriptions = {source: source.describe(effort) for source in formulas.sources}
        plain = effort._replace(is_exact=False)
        if effort.is_exact and all(d is s.describe(plain) for s, d in descriptions.items()):
            raise NotProved("no constant is known in closed form")
        start = max([effort.start, *(found.start for found in descriptions.values())])
        try:
            return formulas.expanded(descriptions, effort, budget)
        except FieldTooLarge:
            if effort.room == 1:
                raise
            effort = effort._replace(start=start, room=math.isqrt(effort.room) // 3 + 1)
        except TooEarly as error:
            if start > latest:
                raise NotProved(str(error)) from None
            effort = effort._replace(start=8 * start)


def _input_bits(formula: Formula) -> int:
    """Estimate how finely the numbers of a formula can be tuned."""
    sources = expressions.sources_of(formula)
    numbers = [x for s in sources if s.explicit for column in s.explicit.columns for x in column]
    numbers += [x for s in sources for p in s.sequence.recurrence.coefficients for x in p]
    numbers += [node.value[1] for node in expressions.walk(formula) if node.kind == "number"]
    return max(map(height, numbers), default=0)


def up_to(effort: Closeness, formula: Formula, last: int) -> Closeness:
    """Return an effort with no more bits than tell the indices up to ``last`` apart."""
    needed = _SPARE_BITS + _input_bits(formula) + 2 * last.bit_length()
    return effort._replace(bits=min(effort.bits, needed))


def trusting(
    effort: Closeness, formula: Formula, classes: Iterable[ClassExpansion]
) -> tuple[Closeness, int]:
    """Return an effort that sees a coefficient as small as the input can make it, and its bits."""
    sizes = (size for own in classes for c in own.doubtful for size in c.summands(own.bits))
    spread = max((abs(log_size(size)) for size in sizes if size.is_nonzero()), default=0)
    bits = _ZERO_BITS + _input_bits(formula)
    needed = bits + _SPARE_BITS + math.ceil(min(2 * spread / math.log(2), 10**9))
    if needed > 3 * current_limits().expansion_digits:
        raise NotProved("to see a cancellation would pass the limit expansion_digits")
    return effort._replace(bits=max(effort.bits, needed)), bits


def record(trust: Trust, formula: Formula, classes: Iterable[ClassExpansion]) -> None:
    """Note the coefficients that some expansions of a formula took as 0."""
    for expansion in classes:
        for shape, size in expansion.dropped:
            exponent = math.floor(max(log_size(size) / math.log(10), -expansion.bits)) + 2
            trust.taken.append((formula, SeemingZero(shape_tree(shape, trust.index), exponent)))
