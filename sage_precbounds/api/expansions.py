"""Exactly how: two-sided asymptotic expansions."""

from __future__ import annotations

from typing import Any, SupportsIndex

from ..errors import InputError, NotProved
from ..inputs.reading import read_problem
from ..inputs.values import read_integer
from ..limits import check_limit
from ..numbers.balls import log_size, round_up
from ..results.expansions.expansion import AsymptoticExpansion, working_bits
from ..solution import Solution
from .bounds import _first_index

__all__ = ["AsymptoticExpansion", "asymptotic_expansion"]


def _positive(number: SupportsIndex, name: str, what: str) -> int:
    size = read_integer(number, name)
    if size < 1:
        raise InputError(f"{name} must be at least 1")
    check_limit(f"expansion_{name}", size, what)
    return size


def asymptotic_expansion(
    equation: Any,
    ini: Any = None,
    *,
    order: SupportsIndex = 3,
    digits: SupportsIndex = 15,
    start: SupportsIndex | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> AsymptoticExpansion:
    """Write u(n) as explicit terms plus an error with a proved bound, for all ``n >= start``.

    INPUT:

    - ``equation``, ``ini`` -- as for :func:`bound_sequence`
    - ``order`` -- the error is the leading shape times ``n^-order``, up to a power of
      ``log(n)`` (default: 3)
    - ``digits`` -- the significant digits of each constant (default: 15)
    - ``start`` -- the first index that the statement covers (default: a small one from which
      the error is below the leading term). A later start gives a smaller error constant
    - ``offset``, ``valid_from``, ``recessive``, ``assume_cancellation`` -- as for
      :func:`bound_sequence`

    OUTPUT: an :class:`AsymptoticExpansion`

    EXAMPLES::

        sage: from sage_precbounds import asymptotic_expansion
        sage: e = asymptotic_expansion("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1", start=1); e
        c(n) = C * 4^n * n^(-3/2) * (1 - 9/(8*n) + 145/(128*n^2) + E(n)),
        C = [0.564189583547756 +/- 3e-16] = 1/sqrt(pi)
        |E(n)| <= 1.13 * n^(-3) for all n >= 1
        sage: e.sequence[1000] in e(1000), e(10^30).accuracy() > 50
        (True, True)
    """
    length = _positive(order, "order", "the order of the expansion")
    figures = _positive(digits, "digits", "the number of digits")
    problem = read_problem(equation, ini, offset, valid_from)
    first = None if start is None else _first_index(start, problem)
    solution = Solution(problem, recessive, assume_cancellation=assume_cancellation, order=length)
    for ball in solution.sequence.head(64):
        if ball.is_nonzero() and abs(log_size(ball)) > 1e300:
            round_up(ball.abs())  # refuses it: the searches could not even hold its logarithm
    try:
        statement = solution.expander.expand(length, working_bits(figures), first)
    except NotProved:
        solution.check_exponent()
        raise
    return AsymptoticExpansion(statement, solution.sequence, figures, solution.assumption)
