"""Limits: balls that also say which number they hold, and on what they rest."""

from __future__ import annotations

import copyreg
import math
from collections.abc import Callable
from typing import Any

from .._sage import QQ, ComplexBall, Expression, RealBall
from ..formulas.building import ball as ball_tree
from ..formulas.building import relation, words
from ..formulas.converting import formula
from ..formulas.tree import Node
from ..numbers.radicals import radical
from .printed import Printed
from .storage import VERSION, Kind, decode, encode, numbers, register, restore
from .verdict_grounds import Grounds, released_grounds

#: A longer closed form is not printed.
_LONGEST = 200


class _Limit(Printed):
    """What a limit has beside its ball. Arithmetic on it keeps none of this."""

    #: The limit as a rational or an algebraic number, if it is proved to be one.
    exact: Any = None
    #: Else the limit as a symbolic constant, if one is proved.
    formula: Expression | None = None
    _grounds = Grounds()
    _plain: Any

    @property
    def assumption(self) -> str | None:
        """What was guessed, or what ``assume_cancellation`` took on trust, else ``None``."""
        return self._grounds.assumption

    def _first_line(self, ball: Node, write: Callable[[Any], Node]) -> Node:
        """Say which number the ball holds, unless the ball shows it or that takes too long."""
        exact, closed = self.exact, self.formula
        if exact is not None and not self.is_exact():  # type: ignore[attr-defined]
            if exact.parent() is QQ:
                is_short = exact.height().ndigits() < _LONGEST // 2
                return (
                    relation(ball, "=", write(exact))
                    if is_short
                    else words("{}, a rational number", ball)
                )
            polynomial = exact.minpoly()
            if not isinstance(self, RealBall) or (closed := radical(exact)) is None:
                return words("{}, a root of {}", ball, write(polynomial * polynomial.denominator()))
        is_short = closed is not None and len(str(closed)) <= _LONGEST
        return relation(ball, "=", write(closed)) if is_short else ball

    def _lines(self) -> list[Node]:
        digits = int(self.parent().precision() * math.log10(2)) + 1  # type: ignore[attr-defined]
        first = self._first_line(ball_tree(self, digits), formula)
        return [first, *self._grounds.notes, *self._grounds.unproved]

    def _repr_(self) -> str:
        """Write the ball and the number as Sage does, so that they can be pasted back."""
        first = self._first_line(words(self._plain._repr_(self)), lambda item: words(str(item)))
        return "\n".join(map(str, [first, *self._lines()[1:]]))


class RealLimit(_Limit, RealBall):
    """A real ball that contains a limit."""

    _plain = RealBall


class ComplexLimit(_Limit, ComplexBall):
    """A complex ball that contains a limit."""

    _plain = ComplexBall


def limit_ball(
    ball: RealBall | ComplexBall, exact: Any, grounds: Grounds, closed: Expression | None = None
) -> RealLimit | ComplexLimit:
    """Return a ball with what is known of the limit in it."""
    result = (RealLimit if isinstance(ball, RealBall) else ComplexLimit)(ball.parent(), ball)
    result.exact, result._grounds, result.formula = exact, grounds, closed
    return result


def _data(limit: Any) -> dict[str, Any]:
    is_real = isinstance(limit, RealBall)
    write = numbers.real_ball_data if is_real else numbers.complex_ball_data
    known = encode((limit.exact, limit._grounds, limit.formula))
    return {"real" if is_real else "complex": write(limit), "known": known}


def _from_data(data: dict[str, Any]) -> RealLimit | ComplexLimit:
    is_real = "real" in data
    read = numbers.real_ball_from if is_real else numbers.complex_ball_from
    exact, *rest = decode(data["known"])
    if not isinstance(rest[0], Grounds):  # format 2 has the notes and the assumptions
        rest = [released_grounds(*rest)]
    return limit_ball(read(data["real" if is_real else "complex"]), exact, *rest)


def _reduce(limit: Any) -> Any:
    """A limit is a ball too, so it cannot wait for its turn among the stored kinds."""
    return restore, (VERSION, ["limit", _data(limit)])


register({"limit": Kind(_Limit, _data, _from_data)})
for _class in (RealLimit, ComplexLimit):
    copyreg.pickle(_class, _reduce)
