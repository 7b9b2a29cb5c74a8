"""Limits: balls that also say which number they hold, and on what they rest."""

from __future__ import annotations

import copyreg
import re
from typing import Any

from .._sage import QQ, ComplexBall, RealBall, latex
from ..numbers.radicals import radical
from ..reduction.assumption import Assumption
from . import exact_data
from .remarks import about_assumption, typeset
from .storage import VERSION, Kind, decode, encode, register, restore

_EXPONENT = re.compile(r"e([-+]?[0-9]+)")


class _Limit:
    """What a limit has beside its ball. Arithmetic on it keeps none of this."""

    #: The limit as a rational or an algebraic number, if it is proved to be one.
    exact: Any = None
    _notes: tuple[str, ...] = ()
    _assumptions: tuple[Assumption, ...] = ()
    _plain: Any

    @property
    def assumption(self) -> str | None:
        """What ``assume_cancellation`` took on trust, else ``None``."""
        return "\n".join(self._assumed(False)) or None

    def _assumed(self, is_latex: bool) -> list[str]:
        return [line for own in self._assumptions for line in about_assumption(own, is_latex)]

    def _value(self, is_latex: bool) -> str:
        """Say which number the ball holds, unless the ball shows it."""
        if self.exact is None or self.is_exact():  # type: ignore[attr-defined]
            return ""
        show = latex if is_latex else str
        if self.exact.parent() is QQ:
            return f" = {show(self.exact)}"
        polynomial = self.exact.minpoly()
        if isinstance(self, RealBall) and (expression := radical(self.exact)) is not None:
            return f" = {show(expression)}"
        words = r"\text{, a root of }" if is_latex else ", a root of "
        return words + str(show(polynomial * polynomial.denominator()))

    def _repr_(self) -> str:
        first = self._plain._repr_(self) + self._value(False)
        return "\n".join([first, *self._notes, *self._assumed(False)])

    def _latex_(self) -> str:
        ball = self._plain._repr_(self).replace("+/-", r"\pm").replace("*I", r"\, i")
        ball = _EXPONENT.sub(lambda match: rf" \cdot 10^{{{int(match[1])}}}", ball)
        return typeset(ball + self._value(True), [*self._notes, *self._assumed(True)])

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


class RealLimit(_Limit, RealBall):
    """A real ball that contains a limit."""

    _plain = RealBall


class ComplexLimit(_Limit, ComplexBall):
    """A complex ball that contains a limit."""

    _plain = ComplexBall


def limit_ball(
    ball: RealBall | ComplexBall,
    exact: Any,
    notes: tuple[str, ...],
    assumptions: tuple[Assumption, ...],
) -> RealLimit | ComplexLimit:
    """Return a ball with what is known of the limit in it."""
    result = (RealLimit if isinstance(ball, RealBall) else ComplexLimit)(ball.parent(), ball)
    result.exact, result._notes, result._assumptions = exact, notes, assumptions
    return result


def _data(limit: Any) -> dict[str, Any]:
    write = (
        exact_data.real_ball_data if isinstance(limit, RealBall) else exact_data.complex_ball_data
    )
    return {
        "real" if isinstance(limit, RealBall) else "complex": write(limit),
        "known": encode((limit.exact, limit._notes, limit._assumptions)),
    }


def _from_data(data: dict[str, Any]) -> RealLimit | ComplexLimit:
    if "real" in data:
        return limit_ball(exact_data.real_ball_from(data["real"]), *decode(data["known"]))
    return limit_ball(exact_data.complex_ball_from(data["complex"]), *decode(data["known"]))


def _reduce(limit: Any) -> Any:
    """A limit is a ball too, so it cannot wait for its turn among the stored kinds."""
    return restore, (VERSION, ["limit", _data(limit)])


register({"limit": Kind(_Limit, _data, _from_data)})
for _class in (RealLimit, ComplexLimit):
    copyreg.pickle(_class, _reduce)
