"""Removing the apparent singularities that would limit the radius of a series."""

from __future__ import annotations

from dataclasses import dataclass

from .._sage import ZZ, ComplexBallField, Infinity, Polynomial
from ..equations.initial import last_singular_index
from ..equations.problem import Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..errors import LimitExceeded
from ..limits import check_limit, current_limits
from ..numbers.comparison import compare_moduli
from ..numbers.roots import Root, extreme_roots, roots
from ..numbers.values import BallConstant
from .banded import banded_kernel
from .factors import holds_at, right_gcd, under_factor
from .integrals import first_integrals, series_operator


@dataclass(frozen=True)
class _Singularity:
    """The roots of an irreducible ``factor`` of the leading coefficient, and their integrals."""

    factor: Polynomial
    multiplicity: int
    integrals: list[list[Polynomial]]


def without_apparent_singularities(
    problem: Problem, sequence: ExplicitSequence
) -> ExplicitSequence | None:
    """Return the same sequence under a proved recurrence without the nearest apparent roots.

    The new recurrence is a right factor of the old one. It has lost the characteristic roots
    that come from apparent singularities no farther from 0 than the nearest true one.
    Return ``None`` if there are none, or if the problem is not a differential equation.
    """
    if problem.differential is None or sequence.ends_in_zeros:
        return None
    return _without(_singularities(sequence.recurrence), sequence)


def series_recurrence(problem: Problem) -> Recurrence | None:
    """Return a recurrence for the growth of the fastest solutions, when no values are given.

    For a differential equation, every power series solution satisfies it for large n, and the
    nearest apparent singularities are removed; ``None`` means that they are all polynomials.
    Where there is nothing to remove, it is ``problem.homogeneous``.
    """
    if problem.differential is None or problem.forcing:
        return problem.homogeneous
    singularities = _singularities(problem.recurrence.reduced())
    if not singularities:
        return problem.recurrence
    try:
        general = _general_solution(problem)
    except LimitExceeded:
        return problem.recurrence
    if general.ends_in_zeros:
        return None if general.constants else problem.recurrence
    smaller = _without(singularities, general)
    return smaller.recurrence if smaller else problem.recurrence


def _singularities(recurrence: Recurrence) -> list[_Singularity]:
    """Return all the nonzero singularities, or none when no first integral can lower the growth."""
    if recurrence.coefficients[-1].degree() < recurrence.degree:
        return []  # the fastest solutions grow like a power of n!
    operator = series_operator(recurrence)
    leading = operator[-1].shift(-recurrence.degree)
    found = [
        _Singularity(factor, int(power), first_integrals(recurrence, operator, factor))
        for factor, power in leading.factor()
    ]
    return found if any(singularity.integrals for singularity in found) else []


def _without(
    singularities: list[_Singularity], sequence: ExplicitSequence
) -> ExplicitSequence | None:
    """Divide out the first integrals that vanish, up to the nearest true singularity."""
    recurrence, anchor = sequence.recurrence, sequence.anchor
    removable: list[tuple[Root, list[list[Polynomial]]]] = []
    true: list[Root] = []
    for singularity in singularities:
        indices = range(anchor, anchor + singularity.factor.degree())
        vanishing = [op for op in singularity.integrals if holds_at(op, sequence, indices)]
        nearest = extreme_roots(roots(recurrence.field, singularity.factor), largest=False)[0]
        removable.append((nearest, vanishing))
        if len(vanishing) < singularity.multiplicity:
            true.append(nearest)
    divisor = list(recurrence.coefficients)
    for nearest, vanishing in removable:
        if vanishing and all(compare_moduli(nearest, root) <= 0 for root in true):
            for integral in vanishing:
                divisor = right_gcd(divisor, integral)
                if divisor[-1].degree() > current_limits().degree:
                    return None
    return under_factor(sequence, divisor)


def _general_solution(problem: Problem) -> ExplicitSequence:
    """Return the sequence whose columns are a basis of the solutions of a homogeneous problem."""
    recurrence, offset = problem.recurrence, problem.offset
    field, order = recurrence.field, recurrence.order
    first = last_singular_index(recurrence, problem.valid_from) + 1
    anchor = max(first + recurrence.valuation, offset)
    check_limit("singular_index", anchor - offset - order, "the number of terms before the anchor")
    rows = (
        [p(ZZ(n)) for p in reversed(recurrence.coefficients)] if n >= problem.valid_from else [0]
        for n in range(offset - order, anchor - recurrence.valuation)
    )
    basis = [tuple(solution) for solution in banded_kernel(field.ring, rows)]
    anything = ComplexBallField(53).zero().add_error(Infinity)
    zero = (field.ring.zero(),) * (anchor + order - recurrence.valuation - offset)
    return ExplicitSequence(
        recurrence.reduced(),
        field,
        offset,
        anchor,
        tuple(BallConstant(anything) for _ in basis),
        (zero, *basis),
        problem.names,
    )
