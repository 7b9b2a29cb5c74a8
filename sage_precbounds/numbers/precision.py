"""Raising the precision until balls answer a question.

This is a search: whatever precision it stops at, the balls computed there are the proof.
``continuation/`` has its own steps, as its values may have more digits than ``constant_digits``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from .._sage import ComplexBall, RealBall
from ..limits import check_limit

Answer = TypeVar("Answer")
Enclosure = TypeVar("Enclosure", RealBall, ComplexBall)

#: The precision at which a symbolic number that may be 0 is given up.
SYMBOLIC_BITS = 2**14


def precisions(first: int = 64, last: int | None = None) -> Iterator[int]:
    """Yield ``first``, then twice the precision before, and end with ``last`` if it is larger.

    Without ``last``, the question must be known to have an answer. Only the limit
    ``constant_digits`` then ends the search.

    EXAMPLES::

        sage: from sage_precbounds.numbers.precision import precisions
        sage: list(precisions(64, 300)), list(precisions(64, 10))
        ([64, 128, 256, 300], [64])
    """
    bits = int(first)
    while True:
        check_limit("constant_digits", bits // 4, "the working precision, in units of 4 bits,")
        yield bits
        if last is not None and bits >= last:
            return
        bits = 2 * bits if last is None else min(2 * bits, int(last))


def refine(attempt: Callable[[int], Answer | None], first: int = 64) -> Answer:
    """Return the first answer of ``attempt(bits)`` that is not ``None``. There must be one."""
    return next(answer for answer in map(attempt, precisions(first)) if answer is not None)


def narrow(
    enclose: Callable[[int], Enclosure], accuracy: int, first: int = 64, last: int | None = None
) -> Enclosure:
    """Return the first ball ``enclose(bits)`` with that relative accuracy, or else the last."""
    for bits in precisions(first, last):
        ball = enclose(bits)
        if ball.accuracy() >= accuracy:
            break
    return ball


def sign(
    enclose: Callable[[int], RealBall], first: int = 64, last: int | None = None
) -> int | None:
    """Return the sign of the real number in the balls ``enclose(bits)``.

    It is 0 only if a ball is the point 0, and ``None`` if the ball at ``last`` still holds 0.

    EXAMPLES::

        sage: from sage_precbounds.numbers.precision import sign
        sage: sign(lambda bits: RealBallField(bits)(10^-50).exp() - 1)
        1
        sage: print(sign(lambda bits: RealBallField(bits).pi().sin(), last=256))
        None
    """
    for ball in map(enclose, precisions(first, last)):
        if ball.is_nonzero() or ball.is_zero():
            return int(ball > 0) - int(ball < 0)
    return None


def survivors(
    candidates: list[Answer], may_fit: Callable[[Answer, int], bool], count: int = 1
) -> list[Answer]:
    """Return the ``count`` candidates that fit: ``may_fit(candidate, bits)`` rules out the rest."""
    for bits in precisions():
        if len(candidates) <= count:
            break
        candidates = [candidate for candidate in candidates if may_fit(candidate, bits)]
    return candidates
