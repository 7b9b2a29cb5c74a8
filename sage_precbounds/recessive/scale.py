"""The scale that a right side gives to the slowest solution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._sage import ComplexBall, ComplexBallField
from ..equations.recurrence import Recurrence
from ..equations.unrolling import coefficient_rows
from ..numbers.values import Constant, Value
from .sequence import RecessiveSequence


@dataclass(frozen=True, eq=False, repr=False)
class RightSideScale(Constant):
    """The factor by which ``unit`` makes the left side ``recurrence`` equal ``right`` at ``n``.

    ``right`` is an algebraic number or a ``Value``. See Lemma "Right side". If that left side
    cannot be told from zero, neither can the balls.
    """

    unit: RecessiveSequence
    recurrence: Recurrence
    n: int
    right: Any

    def ball(self, precision: int) -> ComplexBall:
        working = max(precision, 256)
        terms = self.unit.balls(self.n + self.recurrence.order + 1, working)
        row = coefficient_rows(self.recurrence, working)(self.n)
        left = sum(c * t for c, t in zip(row, terms[self.n - self.unit.offset :], strict=True))
        right = self.right if isinstance(self.right, Value) else Value(self.right)
        ratio = right.ball(working) / ComplexBallField(working)(left)
        return ComplexBallField(precision)(ratio)

    def __repr__(self) -> str:
        return repr(self.ball(53))
