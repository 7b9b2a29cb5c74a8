"""What number: infinite sums and products, continued fractions, hypergeometric values, limits."""

from __future__ import annotations

import math
from typing import Any, SupportsIndex

from .._sage import ComplexBallField
from ..continuation.setbacks import reported
from ..enclosures.expression import number_of
from ..enclosures.known import CANCELLED_BITS, NumberScope
from ..errors import InputError, NotProved
from ..formulas.building import (
    words,
)
from ..formulas.tree import within_stack
from ..inputs.definitions.numbers import read_number
from ..inputs.values import read_integer
from ..limits import check_limit
from ..numbers.balls import is_finite, real_if_possible
from ..numbers.precision import narrow
from ..results.verdict_grounds import Grounds
from ..results.verdict_limit import limit_ball

__all__ = ["enclose"]


def enclose(expression: Any, *, digits: SupportsIndex = 15) -> Any:
    """Return a ball that contains a number, once its definition is proved to converge.

    INPUT:

    - ``expression`` -- text, or a Sage or SymPy expression, with infinite sums or products,
      continued fractions, hypergeometric values or limits
    - ``digits`` -- the number of significant digits (default: 15)

    OUTPUT: a ball, which shows how the expression was read. Its attribute ``exact`` is the
    number, where that is proved to be rational or algebraic, and else ``None``. Divergence and
    poles raise :class:`InputError`, and unproved convergence :class:`NotProved`.

    EXAMPLES::

        sage: from sage_precbounds import enclose
        sage: enclose("Sum_{n>=1} n/((n+2)*(n+4)*(n+8))").exact
        4/35
        sage: enclose("2 + 3/(4 + 5/(6 + 7/(8 + 9/(10 + ...))))")
        [2.63343652677866... +/- ...]
        read as: ...
    """
    count = read_integer(digits, "digits")
    if count < 1:
        raise InputError(f"digits must be at least 1, not {count}")
    check_limit("constant_digits", count, "the number of digits")
    read, bits = read_number(expression), math.ceil(count * math.log2(10)) + 4
    scope = NumberScope(read.helpers)
    with within_stack(), reported():
        known = number_of(scope, read.tree)
        ball = narrow(known.ball, bits, bits + 16, 2 * bits + CANCELLED_BITS)
    ball = ComplexBallField(bits + 4)(ball).round()
    if not is_finite(ball):
        raise NotProved(f"{read.reading[:200]} cannot be told from a pole; simplify it")
    notes = dict.fromkeys([f"read as: {read.reading}", *read.notes, *scope.notes])
    return limit_ball(
        real_if_possible(ball), known.exact, Grounds((), tuple(map(words, notes))), known.formula
    )
