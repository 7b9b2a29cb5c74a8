"""A definition of any kind in, a small proved recurrence out."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from ..equations.problem import Problem
from ..errors import InputError
from ..formulas.tree import Node, within_stack
from ..numbers.values import Value
from .coefficients import Helper, coefficient_term, derive_coefficient
from .definition import Definition, Derived
from .finishing import derived_problem, finished
from .formulas.derivation import FormulaRoute
from .formulas.evaluation import Outside
from .functions.generating import GeneratingFunction
from .functions.germs import Germ
from .systems import SystemOfSequences


class _CoefficientRoute:
    """A formula that is just one coefficient, whose series may keep its equation."""

    def __init__(self, definition: Definition, node: Node, outside: Outside, helper: Helper):
        self.terms = FormulaRoute(definition, outside).terms
        self.derived = partial(derive_coefficient, node, definition, outside, helper)


class Deriver:
    """Derives one definition, and each of its helpers once.

    A *route* has the two independent ways to a sequence: ``terms(start, stop)``, computed as the
    definition says, and ``derived()``, a recurrence whose terms may be missing.
    """

    def __init__(self) -> None:
        self._routes: dict[Any, Any] = {}
        self._derived: dict[Any, Derived] = {}
        self.outside: Outside = Outside(
            self._exact_terms,
            self.derive,
            lambda node, at, owner: coefficient_term(node, at, owner, self.outside, self.germ),
            self._coefficient,
        )

    def _coefficient(self, node: Node, owner: Definition) -> Derived:
        names, offset, helpers = owner.names, owner.offset, owner.helpers
        return self.derive(Definition("formula", names, node, offset=offset, helpers=helpers))

    def _route(self, definition: Definition) -> Any:
        node = definition.expression
        key = (node, definition.equations, definition.names, definition.offset)
        if definition.kind == "formula":
            is_plain = not definition.values and definition.valid_from in (None, definition.offset)
            if node is not None and node.kind == "coefficient" and is_plain:
                return _CoefficientRoute(definition, node, self.outside, self.germ)
            return FormulaRoute(definition, self.outside)
        if key not in self._routes:
            self._routes[key] = (
                SystemOfSequences(definition, self.outside)
                if definition.kind == "system"
                else GeneratingFunction(definition, self.outside, self.germ)
            )
        return self._routes[key]

    def germ(self, definition: Definition) -> Germ:
        """Return the function of a definition of kind ``series`` or ``equation``."""
        return self._route(definition).germ

    def notes(self) -> tuple[str, ...]:
        """Return the notes on the choices that were made for each series so far."""
        series = (route for route in self._routes.values() if isinstance(route, GeneratingFunction))
        return tuple(route.note for route in series if route.note)

    def _exact_terms(self, definition: Definition, start: int, stop: int) -> list[Any]:
        terms = self._route(definition).terms(start, stop)
        if any(isinstance(term, Value) and term.parts for term in terms):
            raise InputError(f"the terms of {definition.names.sequence} must be algebraic here")
        return [term.exact if isinstance(term, Value) else term for term in terms]

    def derive(self, definition: Definition) -> Derived:
        """Return the recurrence of a definition, once its own terms have confirmed it."""
        route = self._route(definition)
        if route not in self._derived:
            derived = route.derived()
            self._derived[route] = finished(derived, partial(route.terms, derived.offset))
        return self._derived[route]


def derive(definition: Definition) -> Derived:
    """Return a proved recurrence of a definition, with its first terms."""
    with within_stack():
        deriver = Deriver()
        return replace(deriver.derive(definition), notes=deriver.notes())


def definition_problem(definition: Definition) -> Problem:
    """Return the problem of the sequence. A linear system without values leaves them open."""
    if definition.kind == "system" and not definition.values:
        with within_stack():
            system = SystemOfSequences(definition, Deriver().outside)
            if system.needs_values():
                return replace(derived_problem(system.derived(), definition.names), values=None)
    return derived_problem(derive(definition), definition.names)


def function_problem(definition: Definition) -> Problem:
    """Return the problem of the Taylor coefficients, for a function that stands for itself."""
    return definition_problem(replace(definition, is_exponential=False))
