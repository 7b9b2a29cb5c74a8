"""How large: growth, upper bounds, majorants and truncation orders."""

from __future__ import annotations

from functools import partial
from typing import Any, SupportsIndex

from .._sage import Integer
from ..claims.statement import Premise
from ..equations.differential import DifferentialEquation
from ..equations.problem import Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import FASTEST
from ..errors import InputError
from ..inputs.rational import is_rational_function, rational_problem
from ..inputs.reading import read_problem
from ..inputs.values import read_integer, read_value
from ..limits import check_limit
from ..numbers.balls import round_up
from ..recessive.sequence import slowest
from ..reduction.apparent import series_recurrence
from ..results.growth import Growth
from ..results.remarks import warn_of
from ..results.upper.advice import advise
from ..results.upper.majorant import Majorant
from ..results.upper.sequence_bound import SequenceBound
from ..series import truncation
from ..solution import Solution
from ..upper.exact import true_lower_constant

__all__ = [
    "DifferentialEquation",
    "Growth",
    "Majorant",
    "Recurrence",
    "SequenceBound",
    "asymptotic_growth",
    "bound_sequence",
    "majorant",
    "truncation_order",
]


def asymptotic_growth(
    equation: Any,
    ini: Any = None,
    *,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Growth:
    """Return the growth ``n!^kappa * alpha^n * ...`` of the solutions, with exact parts.

    INPUT:

    - ``equation`` -- a recurrence or a differential equation, as for :func:`bound_sequence`
    - ``ini`` -- initial values (optional). Without them, the result describes the fastest
      solutions; with them, it is the slowest growth proved for that solution, and says so
      if it is only an upper bound
    - ``offset``, ``valid_from``, ``recessive``, ``assume_cancellation`` -- as for
      :func:`bound_sequence`

    OUTPUT: a :class:`Growth`, which unpacks as ``(kappa, alpha)``

    EXAMPLES::

        sage: from sage_precbounds import asymptotic_growth
        sage: asymptotic_growth("a(n) = a(n-1) + (n-1)*a(n-2)")
        n!^(1/2) * exp(sqrt(n)) * n^(-1/4)
        sage: asymptotic_growth("a(n) = 3*a(n-1) - 2*a(n-2)")
        2^n
        sage: kappa, alpha = asymptotic_growth("a(n) = 3*a(n-1) - 2*a(n-2)", [1, 1]); alpha
        1
    """
    problem = read_problem(equation, ini, offset, valid_from)
    recurrence: Recurrence | None
    names, rank, assumption, is_upper_bound = problem.names, FASTEST, None, False
    if problem.values is not None or (recessive and problem.forcing):
        solution = Solution(problem, recessive, assume_cancellation=assume_cancellation)
        sequence, rank, assumption = solution.sequence, solution.sequence.rank, solution.assumption
        names, is_upper_bound = sequence.names, not solution.has_true_growth
        recurrence = None if sequence.ends_in_zeros else sequence.recurrence
    else:
        recurrence = problem.homogeneous if recessive else series_recurrence(problem)
        recurrence = recurrence and recurrence.reduced()
    if recessive and recurrence is not None:
        slowest(recurrence)
    if recurrence is not None and recurrence.order == 0:
        recurrence = None
    return Growth(recurrence, names, not recessive, rank, assumption, is_upper_bound)


def bound_sequence(
    equation: Any,
    ini: Any = None,
    *,
    start: SupportsIndex | None = None,
    two_sided: bool = False,
    algorithm: str | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> SequenceBound:
    """Prove ``|u(n)| <= A * n!^kappa * alpha^n * phi(n)`` for all ``n >= start``.

    INPUT:

    - ``equation`` -- a recurrence for u(n), or a differential equation for the series
      ``sum(u(n) z^n)``: text, a Sage or SymPy relation, an Ore operator, a
      :class:`Recurrence` or a :class:`DifferentialEquation`
    - ``ini`` -- the terms from ``offset`` on, or a dictionary from indices to terms; for a
      differential equation, Taylor coefficients. A ball stands for every number in it
    - ``start`` -- the first index that the bound covers (default: ``offset``, or 0 if that
      is negative). A later start often gives a smaller constant
    - ``two_sided`` -- whether to prove a positive lower bound of the same shape as well
      (default: ``False``). Where there is none, the error says why, or from where there is one
    - ``algorithm`` -- ``"sharp"``, ``"cauchy"``, or ``None`` (default) for the sharp method
      and, where that is out of budget, the other one
    - ``offset`` -- the first index of the sequence (default: 0)
    - ``valid_from`` -- the first n at which the equation holds (default: the first at which
      all its terms exist)
    - ``recessive`` -- whether to take the solution of slowest growth, which one value
      scales (default: ``False``)
    - ``assume_cancellation`` -- whether to take a fastest part that is numerically zero as
      exactly zero, where that is not proved (default: ``False``). The result then says so

    OUTPUT: a :class:`SequenceBound`

    EXAMPLES::

        sage: from sage_precbounds import bound_sequence
        sage: b = bound_sequence("a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"); b
        |a(n)| <= 0.41 * n!^(1/2) * exp(sqrt(n)) * (n + 0.01)^(-1/4) for all n >= 0
        sage: b.sequence[1000] < b(1000) < 6/5 * b.sequence[1000]
        True
    """
    problem = read_problem(equation, ini, offset, valid_from)
    first = _first_index(start, problem)
    solution = Solution(problem, recessive, algorithm, assume_cancellation=assume_cancellation)
    if two_sided:
        proof, constant = solution.bound_both_sides(first)
        lower = max(-round_up(-constant), true_lower_constant(solution.sequence, proof) or 0)
    else:
        proof, lower = solution.bound_terms(first), None
    advice = partial(advise, solution, proof)
    premise = Premise.of(problem, is_recessive=recessive)
    return SequenceBound(proof, solution.sequence, solution.assumption, lower, advice, premise)


def _first_index(start: SupportsIndex | None, problem: Problem) -> int:
    least = max(problem.offset, 0)
    first = least if start is None else read_integer(start, "start")
    check_limit("start", first, "the start of the bound")
    if first < least:
        reason = "the sequence starts there" if least else "n! needs it"
        raise InputError(f"start is {first}, but must be at least {least}: {reason}")
    return first


def majorant(
    equation: Any,
    ini: Any = None,
    *,
    algorithm: str | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Majorant:
    """Return a series whose coefficients are at least the ``|u(n)|``, with its tail bounds.

    INPUT:

    - ``equation`` -- as for :func:`bound_sequence`; or a rational function, alone. Its
      default algorithm is ``"cauchy"``, which gives a polynomial plus ``A/(1 - alpha*z)^K``
    - ``ini``, ``algorithm``, ``offset``, ``valid_from``, ``recessive``,
      ``assume_cancellation`` -- as for :func:`bound_sequence`

    OUTPUT: a :class:`Majorant`

    EXAMPLES::

        sage: from sage_precbounds import majorant
        sage: m = majorant("(1 + z^2)*y'' + 2*z*y' = 0, y(0) = 0, y'(0) = 1")
        sage: m.radius, m.tail(100, 1/2) < 2^-105
        (1, True)
        sage: z = polygen(QQ, 'z')
        sage: majorant(1/(1 - z - z^2)).radius
        0.618033988749895?
    """
    if is_rational_function(equation):
        if ini is not None or offset != 0 or valid_from is not None or recessive:
            raise InputError(
                "a rational function fixes its own coefficients; pass it without ini, offset, "
                "valid_from or recessive"
            )
        solution = Solution(rational_problem(equation), False, algorithm or "cauchy", reduce=False)
    else:
        problem = read_problem(equation, ini, offset, valid_from, as_function=True)
        solution = Solution(problem, recessive, algorithm, assume_cancellation=assume_cancellation)
    return Majorant(solution.bound_series(), solution.sequence, solution.assumption)


def truncation_order(
    equation: Any,
    ini: Any,
    z: Any,
    eps: Any,
    *,
    derivative: SupportsIndex = 0,
    minimal: bool = False,
    algorithm: str | None = None,
    offset: SupportsIndex = 0,
    valid_from: SupportsIndex | None = None,
    recessive: bool = False,
    assume_cancellation: bool = False,
) -> Integer:
    """Return N such that N terms of ``sum(u(n) z^n)``, or more, are within ``eps`` of the sum.

    That holds on the whole disk of radius ``|z|``, and the N terms are not computed.

    INPUT:

    - ``equation``, ``ini`` -- as for :func:`bound_sequence`; ``ini`` is ``None`` when the
      equation carries its initial values
    - ``z`` -- the point: exact, symbolic or a ball
    - ``eps`` -- the absolute error, positive
    - ``derivative`` -- which derivative of the series to approximate (default: 0)
    - ``minimal`` -- if ``True``, compute the terms and return the least such N for the
      point ``z`` itself (default: ``False``)
    - ``algorithm``, ``offset``, ``valid_from``, ``recessive``, ``assume_cancellation`` --
      as for :func:`bound_sequence`. An assumption is reported as a warning

    EXAMPLES::

        sage: from sage_precbounds import truncation_order
        sage: sine_integral = "z*y''' + 2*y'' + z*y' = 0"
        sage: truncation_order(sine_integral, [0, 1], 1, 10^-100)
        68
        sage: arctan = "(1 + z^2)*y'' + 2*z*y' = 0, y(0) = 0, y'(0) = 1"
        sage: [truncation_order(arctan, None, 9/10, 10^-10, minimal=m) for m in (False, True)]
        [191, 164]
    """
    point, error, order = read_value(z), read_value(eps), read_integer(derivative, "derivative")
    problem = read_problem(equation, ini, offset, valid_from, as_function=True)
    solution = Solution(problem, recessive, algorithm, assume_cancellation=assume_cancellation)
    proof = solution.bound_series()
    warn_of(solution.sequence.names, solution.assumption)
    return truncation.truncation_order(solution.sequence, proof, point, error, order, minimal)
