"""A lower bound with the shape of a sharp upper bound (Theorem "Lower bound")."""

from __future__ import annotations

from functools import reduce

from ..._sage import RealBall
from ...equations.sequence import PRecursiveSequence
from ...errors import InputError, NotProved
from ...numbers.balls import BALLS, upper
from ..shapes.envelope import Envelope
from .fitting import Fitting, offsets_of

#: A start from which a lower bound exists is looked for up to N times 2 to this power.
_DOUBLINGS = 256


def lower_constant(sequence: PRecursiveSequence, fitting: Fitting, envelope: Envelope) -> RealBall:
    """Return an exact B > 0 with |u(n)| >= B * v(n) / A for all n from the start of ``envelope``.

    That envelope v, of constant A, comes from ``fitting``.
    """
    offsets = offsets_of(envelope)
    ratios, late = fitting.lower(envelope.start, offsets)
    if not late > 0:
        profile = fitting.profile
        for doubling in range(1, _DOUBLINGS):
            start = max(envelope.start, fitting.first) << doubling
            if profile.least(profile.distance(start), None, offsets) > 0:
                raise NotProved(
                    f"no lower bound could be proved from n = {envelope.start}: smaller terms may "
                    f"cancel the leading one; there is one from start={start}"
                )
        raise NotProved(
            "no lower bound of this shape: several leading terms have the same size, and they "
            "may cancel infinitely often; asymptotic_expansion lists them"
        )
    small = [n for n, ratio in ratios.items() if not ratio > 0]
    if small:
        last, term = small[-1], sequence.names.term(small[-1])
        remedy = f"there is one from start={fitting.stop(last)}"
        if last >= fitting.known:
            raise NotProved(f"no lower bound, as the terms near {term} may be zero; {remedy}")
        if sequence[last] == 0:
            raise InputError(f"no positive lower bound holds, as {term} = 0; {remedy}")
        raise NotProved(f"no lower bound, as {term} cannot be told from zero; {remedy}")
    return -upper(-reduce(RealBall.min, ratios.values(), BALLS(late)))
