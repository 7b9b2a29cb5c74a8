"""Bounds by the Cauchy-Kovalevskaya majorant method: ``algorithm="cauchy"``."""

from __future__ import annotations

from ..._sage import QQ
from ...equations.sequence import PRecursiveSequence
from ...errors import NotProved
from ...formal.newton import extreme_growth
from ...numbers.balls import BALLS, round_up, upper
from ..shapes.envelope import Cover, Envelope, head_bounds, index_ball
from ..shapes.models import ModelSeries
from ..shapes.proofs import SequenceProof, SeriesProof
from .gronwall import Gronwall
from .induction import HORIZON, Estimate, Induction
from .normalisation import normalise
from .terms import FirstTerms

_NAME = "cauchy"
#: The lengths tried for a polynomial part, which must gain a factor of about 2 to be kept.
_CUTS, _GAIN = (0, 1, 2, 4, 8), 0.69
#: The longest polynomial part of a closed form, which has work to do at each index.
_LONGEST = 20000
#: The terms beyond the head that a finer cover bounds one by one.
_FINER = 64


def _method(sequence: PRecursiveSequence) -> Induction | Gronwall:
    """Set up the majorant method, unless the normalised recurrence is too large or singular.

    For a fractional kappa, the direct bound also wins if it is smaller and of no faster type.
    """
    growth = extreme_growth(sequence.recurrence)
    normalised = normalise(sequence.recurrence, growth)
    if normalised is None:
        return Gronwall(sequence, growth)
    try:
        induction = Induction(sequence, growth, normalised)
    except NotProved:
        return Gronwall(sequence, growth)
    if induction.step == 1 or not induction.irregularity:
        return induction
    direct, horizon = Gronwall(sequence, growth), max(sequence.anchor, 0) + HORIZON
    ours, theirs = (
        envelope.log_value(index_ball(horizon))
        for envelope in (induction.envelope(induction.estimate(0, horizon), 0), direct.envelope(0))
    )
    is_slow = direct.power <= 1 - QQ.one() / (induction.irregularity + 1)
    return direct if is_slow and theirs < ours else induction


def _cover(terms: FirstTerms, envelope: Envelope) -> Cover:
    first = min(terms.offset, envelope.start)
    return Cover(head_bounds([terms[n] for n in range(first, envelope.start)], first), envelope)


def bound_terms(sequence: PRecursiveSequence, start: int) -> SequenceProof:
    """Bound the terms from ``start >= max(offset, 0)`` of a sequence that does not end in zeros."""
    method = _method(sequence)
    if isinstance(method, Gronwall):
        return SequenceProof(_NAME, method.envelope(start))
    horizon = max(start, sequence.anchor) + HORIZON
    estimates = [method.estimate(cut, horizon) for cut in sorted({0, min(start, 8), start})]
    best = min(estimates, key=lambda estimate: method.score(estimate, horizon))
    return SequenceProof(_NAME, method.envelope(best, start))


def _closed_form(induction: Induction, estimate: Estimate) -> tuple[ModelSeries, Cover]:
    """Return the majorant for kappa = 0, with its polynomial part, and a cover of it."""
    constant, terms = round_up(estimate.constant), induction.terms
    smooth = [
        constant * coefficient * BALLS(terms.alpha**n)
        for n, coefficient in enumerate(estimate.model.coefficients(estimate.cut + 1)[:-1])
    ]
    excess = (BALLS(terms[n].abs()) - value for n, value in enumerate(smooth))
    polynomial = [QQ.zero() if ball <= 0 else round_up(ball) for ball in excess]
    while polynomial and not polynomial[-1]:
        polynomial.pop()
    head = tuple(upper(value + extra) for value, extra in zip(smooth, polynomial, strict=False))
    scale, factors = estimate.model.envelope(1)
    rounded = constant if scale == 1 else round_up(scale * constant)
    envelope = Envelope(len(head), rounded, QQ.zero(), induction.growth.alpha, factors)
    series = ModelSeries(tuple(polynomial), constant, envelope.alpha, estimate.model)
    return series, Cover(head, envelope)


def bound_series(sequence: PRecursiveSequence) -> SeriesProof:
    """Return a majorant series of a sequence with ``offset >= 0`` that does not end in zeros."""
    method = _method(sequence)
    late = sequence.head_stop + _FINER
    if isinstance(method, Gronwall):
        cover, finer = (_cover(method.terms, method.envelope(start)) for start in (0, late))
        return SeriesProof(_NAME, cover, (finer,))
    horizon = sequence.anchor + HORIZON
    longest = sequence.anchor if method.growth.kappa or sequence.anchor <= _LONGEST else 0
    estimates = [method.estimate(cut, horizon) for cut in sorted({*_CUTS, longest})]
    scores = [method.score(estimate, horizon) for estimate in estimates]
    printed = next(e for e, s in zip(estimates, scores, strict=True) if s - min(scores) < _GAIN)
    estimates.append(method.estimate(late, horizon))
    best = min(estimates, key=lambda estimate: method.score(estimate, horizon))
    finer = _cover(method.terms, method.envelope(best, late))
    if method.growth.kappa:
        cover = _cover(method.terms, method.envelope(printed, printed.cut))
        return SeriesProof(_NAME, cover, (finer,))
    series, cover = _closed_form(method, printed)
    return SeriesProof(_NAME, cover, (finer,), series)
