"""One page for any equation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, SupportsIndex

from ..errors import InputError
from ..inputs.values import read_integer
from ..pages.parts import Wishes, further_parts
from ..pages.question import Question
from ..pages.report import Report, compute
from . import bounds, claims, expansions, values

__all__ = ["Report", "report"]

#: What a page may call.
FUNCTIONS = {
    name: getattr(module, name)
    for module in (bounds, expansions, claims, values)
    for name in module.__all__
}


def report(
    equation: Any,
    ini: Any = None,
    *,
    terms: SupportsIndex = 10,
    order: SupportsIndex = 3,
    digits: SupportsIndex = 15,
    points: Sequence[Any] = (),
    claims: Sequence[Any] = (),
    parts: Sequence[str] | None = None,
    seconds: float = 30,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Report:
    """Return one page with all that the package proves about an equation.

    A part that fails or runs out of time says so, and the others still appear.

    INPUT:

    - ``equation``, ``ini`` -- as for :func:`bound_sequence`
    - ``terms`` -- how many terms to list (default: 10)
    - ``order`` -- the order of the expansion (default: 3)
    - ``digits`` -- the significant digits of constants, limits and values (default: 15)
    - ``points`` -- further points or paths, as for :func:`evaluate`
    - ``claims`` -- further claims, as for :func:`prove_inequality`
    - ``parts`` -- the names of the parts to compute (default: all), such as ``"expansion"``
    - ``seconds`` -- the time after which one part is stopped (default: 30)
    - ``offset``, ``valid_from``, ``recessive``, ``assume_cancellation`` -- as for
      :func:`bound_sequence`. An entry that rests on an assumption is marked ``conditional``

    OUTPUT: a :class:`Report`

    EXAMPLES::

        sage: from sage_precbounds import report
        sage: report("y' = y, y(0) = 1", terms=5, parts=["terms", "radius"])
        The equation
        ------------
        Differential equation (as read):
            y' = y
        Initial values (as read):
            y(0) = 1
        Taylor coefficients (proved):
            u(0), u(1), ... = 1, 1, 1/2, 1/6, 1/24, ...
        <BLANKLINE>
        The series
        ----------
        Radius of convergence (proved):
            R = infinity
    """
    wishes = Wishes(
        read_integer(terms, "terms"),
        read_integer(order, "order"),
        read_integer(digits, "digits"),
        _several(points),
        _several(claims),
    )
    chosen = further_parts(wishes)
    if parts is not None:
        names = _several(parts)
        known = dict.fromkeys(part.name for part in further_parts(Wishes()))
        for name in names:
            if not isinstance(name, str) or name not in known:
                raise InputError(f"there is no part {name!r}; the parts are {', '.join(known)}")
        chosen = [part for part in chosen if part.name in names or part.name not in known]
    keywords = {
        "offset": read_integer(offset, "offset"),
        "recessive": bool(recessive),
        "assume_cancellation": bool(assume_cancellation),
    }
    keywords = {key: value for key, value in keywords.items() if value}
    if valid_from is not None:
        keywords["valid_from"] = read_integer(valid_from, "valid_from")
    return compute(Question(FUNCTIONS, equation, ini, keywords), chosen, seconds)


def _several(items: Any) -> tuple[Any, ...]:
    """Take one item for a list of one."""
    return tuple(items) if isinstance(items, list | tuple | set | range) else (items,)
