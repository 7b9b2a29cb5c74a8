"""The recurrence of a sequence: proved from its definition, or guessed from its terms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..definitions.definition import Derived, ProofStep
from ..definitions.derive import derive
from ..definitions.finishing import lowered
from ..definitions.guessing import guess
from ..equations.initial import solve
from ..equations.problem import Names
from ..errors import InputError, InputTypeError, LimitExceeded
from ..inputs.reading import read_definition, read_problem
from ..inputs.terms import read_terms
from ..inputs.values import check_indices, read_integer, read_values
from ..limits import check_limit
from ..numbers.scalars import is_float
from ..results.derivation import Derivation, derivation


def find_recurrence(definition: Any, ini: Any = None, *, offset: Any = 0) -> Derivation:
    """Prove a small recurrence for a formula, a sum, a generating function or an equation.

    INPUT:

    - ``definition`` -- text, or a Sage or SymPy expression: see :doc:`definitions`. For a
      recurrence or a differential equation, the result is the smallest recurrence found.
    - ``ini`` -- first terms, which choose among the solutions of an equation or a system
    - ``offset`` -- the index of the first term

    OUTPUT: a :class:`Derivation`

    EXAMPLES::

        sage: from sage_precbounds import find_recurrence
        sage: d = find_recurrence("G.f.: 1/sqrt(1-6x+x^2)"); d
        (n + 2)*a(n+2) - 3*(2*n + 3)*a(n+1) + (n + 1)*a(n) = 0 for all n >= 0
        a(0) = 1, a(1) = 3
        read as: ...
        sage: d.proof
        The series satisfies (x^2 - 6*x + 1)*A(x)^2 - 1 = 0.
        Differentiating gives (x^2 - 6*x + 1)*A'(x) + (x - 3)*A(x) = 0.
        Comparing the coefficients of each power of x gives a recurrence.
    """
    if isinstance(definition, Derivation) and ini is None and not read_integer(offset, "offset"):
        return definition
    check_indices(read_integer(offset, "offset"))
    try:
        if (found := read_definition(definition, ini, offset)) is not None:
            return derivation(derive(found), found.names)
    except LimitExceeded:
        raise
    except InputError:
        pass  # It may be a linear equation with sums in it. If not, the error comes again.
    problem = read_problem(definition, ini, offset)
    sequence = solve(problem)
    kind = "The equation, once its right side is eliminated," if problem.forcing else "The equation"
    step = ProofStep(f"{kind} gives a recurrence for the terms.")
    derived = Derived(sequence.recurrence, sequence.anchor, sequence.offset, (), (step,))
    return derivation(lowered(derived, sequence), replace(problem.names, function=""))


def guess_recurrence(terms: Any, *, offset: Any = 0) -> Derivation:
    """Guess a recurrence from first terms. The result is no theorem, and says so wherever it goes.

    INPUT:

    - ``terms`` -- a list of exact numbers, or text such as ``"1, 1, 2, 5, 14, ..."``. About twice
      as many are needed as the recurrence has coefficients.
    - ``offset`` -- the index of the first term

    OUTPUT: a :class:`Derivation`. With too few terms to confirm any, :class:`NotProved` is raised.

    EXAMPLES::

        sage: from sage_precbounds import guess_recurrence
        sage: guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429])
        (n + 2)*a(n+1) - 2*(2*n + 1)*a(n) = 0 for all n >= 0
        a(0) = 1
        guessed, not proved: the recurrence was fitted to 4 terms, and 4 more confirm it
    """
    offset = read_integer(offset, "offset")
    if isinstance(terms, str):
        if (listed := read_terms(terms)) is None:
            raise InputError("this text is not a list of terms; separate exact numbers by commas")
        if offset and listed.offset not in (None, offset):
            raise InputError(f"the text starts at the index {listed.offset}, not at {offset}")
        terms, offset = listed.values, offset or listed.offset or 0
    if isinstance(terms, Mapping) or not hasattr(terms, "__len__"):
        raise InputTypeError(f"give the terms as a list, not as {terms!r:.200}")
    check_indices(offset)
    check_limit("terms", len(terms), "the number of terms")
    if any(map(is_float, terms)):
        raise InputError("a recurrence is guessed from exact terms; write floats as fractions")
    values = list(read_values(terms, offset).values())
    if not all(value.is_exact for value in values):
        raise InputError("a recurrence is guessed from rational or algebraic terms only")
    derived, words = guess([value.exact for value in values], offset)
    return derivation(derived, Names("a", variable="x", guess=words))
