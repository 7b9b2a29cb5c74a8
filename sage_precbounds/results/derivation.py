"""A recurrence that was derived from a definition, or guessed from terms."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .._sage import ZZ, Integer, Rational, SageObject
from ..definitions.definition import Derived
from ..definitions.finishing import derived_problem
from ..definitions.functions.factoring import CURVES
from ..definitions.series_equation import homogeneous_equation
from ..equations.coefficients import polynomial_ring
from ..equations.differential import DifferentialEquation
from ..equations.initial import solve
from ..equations.problem import Names, Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import ExplicitSequence
from ..formulas.building import ZERO, for_all, listed, number, relation, unknown, words
from ..formulas.converting import formula, recurrence_side
from ..formulas.latex import display
from ..formulas.roots import RootNames
from ..formulas.tree import Node
from ..numbers.values import Value
from .printed import Printed
from .remarks import about_input, assumption_text, unproved
from .storage import record, register


class ProofText(str):
    """The steps of a proof, one on each line. It typesets its formulas."""

    _steps: tuple[Node, ...]

    def __new__(cls, steps: tuple[Node, ...]) -> ProofText:
        text = super().__new__(cls, "\n".join(map(str, steps)))
        text._steps = steps
        return text

    def __reduce__(self) -> Any:
        return str, (str(self),)

    def __repr__(self) -> str:
        return str(self)

    def _latex_(self) -> str:
        return display(self._steps)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


class Derivation(Printed, SageObject):
    """A recurrence with its first values. See :func:`find_recurrence`, :func:`guess_recurrence`.

    Every function that takes an equation takes this too.

    EXAMPLES::

        sage: from sage_precbounds import find_recurrence
        sage: d = find_recurrence("A(x) = 1 + x*A(x)^2")
        sage: d.recurrence, d.valid_from, d.sequence[10], d.assumption
        ((n + 2)*u(n+1) - (4*n + 2)*u(n) = 0, 0, 16796, None)
        sage: d.differential_equation
        (4*x^2 - x)*y'' + (10*x - 2)*y' + 2*y = 0
    """

    def __init__(
        self,
        recurrence: Recurrence,
        valid_from: int,
        offset: int,
        values: tuple[Value, ...],
        names: Names,
        steps: tuple[Node, ...],
        curve: tuple[tuple[Rational, ...], ...],
        differential: DifferentialEquation | None,
    ) -> None:
        self._recurrence, self._valid_from, self._offset = recurrence, valid_from, offset
        self._values, self._names, self._steps = values, names, steps
        self._curve, self._differential = curve, differential

    @property
    def recurrence(self) -> Recurrence:
        """The recurrence, which holds for all n from :attr:`valid_from` on."""
        return self._recurrence

    @property
    def valid_from(self) -> Integer:
        """The least n from which the recurrence holds."""
        return ZZ(self._valid_from)

    @cached_property
    def sequence(self) -> ExplicitSequence:
        """The terms."""
        return solve(self.problem())

    @property
    def differential_equation(self) -> DifferentialEquation:
        """An equation of the ordinary generating series of the terms from index 0 on."""
        if self._differential is None:
            return homogeneous_equation(self.sequence, self._names.variable)
        return self._differential

    @property
    def proof(self) -> str:
        """The steps that lead to the recurrence, with their certificates."""
        return ProofText(self._steps)

    @property
    def assumption(self) -> str | None:
        """For a guess, how many terms it was fitted to and how many confirm it. Else ``None``."""
        return assumption_text(self._names)

    def problem(self) -> Problem:
        """Return the form in which the other functions take a derivation. It is not public."""
        values, curve = (
            dict(enumerate(self._values, self._offset)),
            CURVES(list(map(list, self._curve))),
        )
        return Problem(
            self._recurrence,
            values,
            self._offset,
            self._valid_from,
            self._names,
            curve=curve or None,
        )

    def _statement(self) -> list[Node]:
        """Return the recurrence with its range, and the first values."""
        names, field = self._names, self._recurrence.field
        polynomials = list(self._recurrence.coefficients)
        if not field.is_rational:
            ring = polynomials[-1].parent().change_ring(field.generator.parent())
            polynomials = [ring(list(map(field.algebraic, p.list()))) for p in polynomials]
        equation = relation(recurrence_side(polynomials, names.sequence, names.index), "=", ZERO)
        values = [
            relation(unknown(names.sequence, number(n)), "=", formula(value))
            for n, value in enumerate(self._values, self._offset)
        ]
        roots = RootNames({names.sequence, names.index})
        lines = [
            for_all(equation, names.index, self._valid_from),
            listed(values, ",  "),
        ]
        return [*map(roots.within, lines), *roots.lines()]

    def _proof_lines(self) -> list[Node]:
        return list(self._steps)

    def _lines(self) -> list[Node]:
        return [*self._statement(), *unproved(self._names), *about_input(self._names)]


def derivation(derived: Derived, names: Names) -> Derivation:
    """Return what users see of a derived recurrence."""
    problem, old = derived_problem(derived, names), derived.recurrence
    ring = polynomial_ring(old.field, names.index)
    return Derivation(
        Recurrence.over(old.field, [ring(p.list()) for p in old.coefficients]),
        int(derived.valid_from),
        int(derived.offset),
        tuple((problem.values or {}).values()),
        problem.names,
        tuple(words(step.words, *step.formulas) for step in derived.steps),
        tuple(tuple(row.list()) for row in derived.curve or ()),
        derived.differential,
    )


_KEYS = ("recurrence", "valid_from", "offset", "values", "names", "steps", "curve", "differential")
register({"derivation": record(Derivation, *(f"_{key}" for key in _KEYS))}, (Derivation,))
