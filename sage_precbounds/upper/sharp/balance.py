"""The shift that suits a two-sided bound. Any shift is valid, so this is only a choice."""

from __future__ import annotations

from ..._sage import QQ, Rational
from ...numbers.balls import largest, log_size, round_up
from ..shapes.envelope import Envelope
from ..shapes.factors import Logarithm, Power
from .fitting import Fitting

#: The values of start + shift that are tried.
_BASES = tuple(QQ(tenths) / 10 for tenths in (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100))
#: The first terms, on which a shift acts the most.
_TERMS = 200
#: The logarithm of what the quotient of the two constants must gain.
_WORTHWHILE = 0.7


def balanced(fitting: Fitting, envelope: Envelope) -> Envelope:
    """Return ``envelope``, or another bound whose shape stays much nearer to the first terms."""
    shifts = {type(f): f.shift for f in envelope.factors if isinstance(f, Power | Logarithm)}
    start, early = envelope.start, fitting.early(envelope.start)
    first = {n: size for n, size in early.items() if n < start + _TERMS}
    if Power not in shifts or not first or not all(size > 0 for size in first.values()):
        return envelope
    log_shift = shifts.get(Logarithm, QQ.zero())

    def spread(shift: Rational) -> float:
        sizes = [log_size(ratio) for ratio in fitting.ratios(first, (shift, log_shift)).values()]
        return max(sizes) - min(sizes)

    shift = min((base - start for base in _BASES), key=spread)
    if spread(shift) > spread(shifts[Power]) - _WORTHWHILE:
        return envelope
    offsets = (shift, log_shift)
    below = largest(fitting.ratios(early, offsets).values())
    above = fitting.late(start, offsets, below, 1e-3)
    return fitting.shape(start, round_up(largest([below, above])), offsets)
