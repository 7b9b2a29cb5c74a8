"""Values of hypergeometric functions: Lemma "Hypergeometric values" of docs/proofs/numbers.rst."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from math import prod
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, ComplexBallField, PolynomialRing
from ..continuation.accuracy import Goal
from ..continuation.arithmetic import Pair, height
from ..continuation.values import Evaluation
from ..continuation.vertex import ORIGIN, Vertex
from ..equations.problem import Problem
from ..equations.recurrence import Recurrence
from ..errors import InputError, NotProved
from ..limits import check_limit, current_limits
from ..numbers.balls import is_finite
from ..numbers.fields import common_field
from ..numbers.functions import FUNCTIONS
from ..numbers.precision import SYMBOLIC_BITS, narrow, precisions, sign
from ..numbers.values import Value
from ..series.summation import series_value

_ONE = Vertex.at(Pair(QQ(1), QQ(0)))
#: From the cut, the function is reached through this point.
_BELOW = Vertex.at(Pair(QQ(1), QQ((-1, 2))))


def _first_zero(parameters: Sequence[Vertex]) -> int | None:
    """Return the least m such that -m is a parameter."""
    points = [vertex.point for vertex in parameters if vertex.point]
    return min((int(-re) for re, im in points if not im and re in ZZ and re <= 0), default=None)


def _horner(above: Sequence[Any], below: Sequence[Any], z: Any, degree: int) -> Any:
    """Add up the terms to that degree, with one division."""
    top = bottom = z.parent().one()
    for n in reversed(range(degree)):
        bottom *= prod((b + n for b in below), start=n + 1)
        top = bottom + prod((a + n for a in above), start=z) * top
    return top / bottom


class HypergeometricValue:
    """The principal branch of pFq at a point. Building one refuses a pole or a divergent series."""

    def __init__(self, above: Sequence[Value], below: Sequence[Value], z: Value) -> None:
        self._above, self._below = list(map(Vertex, above)), list(map(Vertex, below))
        self._z, pole = Vertex(z), _first_zero(self._below)
        self._degree = _first_zero(self._above)
        if pole is not None and (self._degree is None or pole < self._degree):
            self._refuse(f"the lower parameter {-pole} is a pole of the hypergeometric function")
        self._degree = 0 if self._z.is_zero else self._degree
        #: Whether the series is infinite, with the radius 1.
        self._has_circle = self._degree is None and len(above) == len(below) + 1
        if self._degree is not None:
            check_limit("singular_index", self._degree, "the degree of the polynomial")
        elif len(above) > len(below) + 1:
            self._diverge("it has too many upper parameters, and does not end")
        elif self._has_circle and self._z.is_same(_ONE):
            self._check_at_one()

    def _refuse(self, reason: str) -> None:
        """Raise an error that rests on the series having no end but the visible one."""
        balls = [a.ball(256) for a in self._above if not a.value.is_exact]
        if any(ball.contains_integer() and not ball.real() > 0 for ball in balls):
            raise NotProved("cannot tell whether the hypergeometric series ends; simplify it")
        raise InputError(reason)

    def _diverge(self, reason: str) -> None:
        if not self._z.enclosure(ComplexBallField(64)).is_nonzero():
            raise NotProved(f"cannot tell {self._z} from 0, and the series diverges elsewhere")
        self._refuse(f"the hypergeometric series diverges: {reason}")

    def _check_at_one(self) -> None:
        sides = [
            (side, v.value) for side, own in ((-1, self._above), (1, self._below)) for v in own
        ]
        parts = tuple(part for side, value in sides for part in value.scaled(QQ(side)).parts)
        excess = Vertex(Value(sum(side * value.exact for side, value in sides), parts))
        found = sign(lambda bits: excess.ball(bits).real(), last=SYMBOLIC_BITS)
        if found is None:
            raise NotProved("cannot tell whether the hypergeometric series converges at 1")
        if found <= 0:
            self._diverge("at 1, the lower parameters must add up to more than the upper ones")

    @cached_property
    def _is_on_cut(self) -> bool:
        if not (self._has_circle and self._z.is_real):
            return False
        return sign(lambda bits: self._z.ball(bits).real() - 1, last=self._z.depth) == 1

    @property
    def converges(self) -> bool:
        """Whether the value is plainly the sum of the series."""
        return not self._has_circle or self._z.is_same(_ONE) or bool(abs(self._z.ball(128)) < 1)

    @property
    def notes(self) -> list[str]:
        """What the value is, where the series does not say it."""
        side = ", as its limit from below on the branch cut" * self._is_on_cut
        return [] if self.converges else [f"this is the analytic continuation of the series{side}"]

    @property
    def _is_algebraic(self) -> bool:
        return all(vertex.value.is_exact for vertex in self._above + self._below)

    @cached_property
    def exact(self) -> Any:
        """The value of a polynomial with algebraic data, unless that is too long."""
        vertices, p = [*self._above, *self._below, self._z], len(self._above)
        if self._degree is None or not (self._is_algebraic and self._z.value.is_exact):
            return None
        size = sum(
            height(v.point) + self._degree.bit_length() if v.point else 200 for v in vertices
        )
        if self._degree * size > current_limits().coefficient_bits:
            return None
        field, (*parameters, z) = common_field([vertex.value.exact for vertex in vertices])
        return field.number(_horner(parameters[:p], parameters[p:], z, self._degree))

    def _by_flint(self, bits: int) -> ComplexBall:
        above, below = ([v.ball(bits) for v in side] for side in (self._above, self._below))
        if self._degree is not None:
            return _horner(above, below, self._z.ball(bits), self._degree)
        return FUNCTIONS["hypergeometric", 3](above, below, self._z.ball(bits))

    def _by_equation(self, goal: Goal) -> ComplexBall:
        field, parameters = common_field([v.value.exact for v in self._above + self._below])
        n, p = PolynomialRing(field.ring, "n").gen(), len(self._above)
        top = prod((n + a for a in parameters[:p]), start=n**0)
        bottom = prod((n + b for b in parameters[p:]), start=n + 1)
        problem = Problem(Recurrence.over(field, [-top, bottom]), {0: Value(QQ(1))}, 0, 0)
        path = [ORIGIN, _BELOW, self._z] if self._is_on_cut else [ORIGIN, self._z]
        return series_value(problem, Evaluation(path, 0, goal), self.converges)[0]

    def ball(self, goal: Goal) -> ComplexBall:
        """Enclose the value: by FLINT if that soon meets the goal, and else by the equation."""
        bits = goal.bits
        most = bits + 4 * current_limits().expansion_digits
        has_equation = self._degree is None and self._is_algebraic
        # Past the unit disk, FLINT has only 2F1, and does not document its side of the cut.
        if has_equation and self._is_on_cut:
            return self._by_equation(goal)
        if self._is_on_cut:
            raise NotProved("on the branch cut, a hypergeometric value needs algebraic parameters")
        for working in precisions(bits + 64, 4 * bits + 512):
            ball = self._by_flint(working)
            if ball.accuracy() >= bits:
                return ball
        if has_equation and (self._has_circle or not is_finite(ball)):
            with suppress(NotProved):
                return self._by_equation(goal)
        ball = narrow(self._by_flint, bits, 2 * working, most if is_finite(ball) else working)
        if not is_finite(ball):
            raise NotProved(
                "FLINT does not enclose this hypergeometric value, and its differential equation "
                "needs algebraic parameters"
            )
        return ball
