"""The package's own solution of an equation, without any bound."""

from sage_precbounds import Recurrence
from sage_precbounds.equations.initial import solve
from sage_precbounds.inputs.reading import read_problem


def sequence_of(polynomials, ini, **options):
    return solve(read_problem(Recurrence(polynomials), ini, **options))


def first_terms(equation, ini=None, count=6, **options):
    sequence = solve(read_problem(equation, ini, **options))
    return sequence[: sequence.offset + count]
