"""One page for any equation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, SupportsIndex

from ..errors import InputError
from ..inputs.values import read_integer
from ..pages.parts import Wishes, further_parts
from ..pages.question import Question
from ..pages.report import Report, compute
from . import bounds, claims, definitions, exact, expansions, numbers, values

__all__ = ["Report", "report"]

#: What a page may call.
FUNCTIONS = {
    function.__name__: function
    for function in (
        *(definitions.find_recurrence, definitions.guess_recurrence, exact.closed_form),
        *(
            bounds.asymptotic_growth,
            bounds.bound_sequence,
            bounds.majorant,
            bounds.truncation_order,
        ),
        *(expansions.asymptotic_expansion, claims.prove_inequality, claims.sequence_limit),
        *(values.evaluate, numbers.enclose),
    )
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
    lean: bool = False,
    seconds: float = 30,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Report:
    """Return one page with all that the package proves about an equation.

    A part that fails or runs out of time says so, and the others still appear.

    INPUT:

    - ``equation``, ``ini`` -- as for :func:`bound_sequence`. Text may also be a list of terms,
      whose recurrence is then guessed, or a number for :func:`enclose`
    - ``terms`` -- how many terms to list (default: 10)
    - ``order`` -- the order of the expansion (default: 3)
    - ``digits`` -- the significant digits of constants, limits and values (default: 15)
    - ``points`` -- further points or paths, as for :func:`evaluate`
    - ``claims`` -- further claims, as for :func:`prove_inequality`
    - ``parts`` -- the names of the parts to compute (default: all), such as ``"expansion"``
    - ``lean`` -- whether each bound and verdict gets its Lean file, where there is one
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
    known = dict.fromkeys(part.name for part in further_parts(Wishes()))
    names = tuple(known) if parts is None else _several(parts)
    for name in names:
        if not isinstance(name, str) or name not in known:
            raise InputError(f"there is no part {name!r}; the parts are {', '.join(known)}")
    keywords = {
        "offset": read_integer(offset, "offset"),
        "recessive": bool(recessive),
        "assume_cancellation": bool(assume_cancellation),
    }
    keywords = {key: value for key, value in keywords.items() if value}
    if valid_from is not None:
        keywords["valid_from"] = read_integer(valid_from, "valid_from")
    question = Question(FUNCTIONS, equation, ini, keywords)
    every = further_parts(wishes, question.kind)
    chosen = [part for part in every if part.name in names or part.name not in known]
    return compute(question, chosen, seconds, bool(lean))


def _several(items: Any) -> tuple[Any, ...]:
    """Take one item for a list of one."""
    return tuple(items) if isinstance(items, list | tuple | set | range) else (items,)
