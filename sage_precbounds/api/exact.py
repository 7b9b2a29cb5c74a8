"""Is there a formula: closed forms."""

from __future__ import annotations

from typing import Any, SupportsIndex

from ..equations.initial import solve
from ..exact.decomposition import sections
from ..inputs.reading import read_problem
from ..reduction.smaller import smaller_equation
from ..results.closed_form import ClosedForm
from ..results.remarks import warn_of

__all__ = ["ClosedForm", "closed_form"]


def closed_form(
    equation: Any,
    ini: Any = None,
    *,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
) -> ClosedForm | None:
    """Write a sequence as a sum of hypergeometric terms, or prove that it is none.

    The terms may have algebraic numbers, and there may be one such sum on each residue class.

    INPUT:

    - ``equation``, ``ini``, ``offset``, ``valid_from`` -- as for :func:`bound_sequence`

    OUTPUT: a :class:`ClosedForm`, or ``None`` if it is proved that there is none, even for large
    n. Where neither is proved, :class:`NotProved` is raised.

    EXAMPLES::

        sage: from sage_precbounds import closed_form
        sage: closed_form("(n+2)*c(n+1) = (4n+2)*c(n), c(0) = 1")
        c(n) = (2*n)!/(n!*(n + 1)!) for all n >= 0
        sage: print(closed_form("(n+2)*m(n) = (2n+1)*m(n-1) + (3n-3)*m(n-2), m(0) = m(1) = 1"))
        None
    """
    sequence = solve(read_problem(equation, ini, offset, valid_from))
    if sequence.recurrence.degree and sequence.recurrence.order > 1:
        sequence = smaller_equation(sequence) or sequence
    if (found := sections(sequence)) is None:
        warn_of(sequence.names)
        return None
    return ClosedForm.of(sequence, found)
