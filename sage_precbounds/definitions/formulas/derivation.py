"""The proved recurrence of a formula."""

from __future__ import annotations

from ..._sage import PolynomialRing
from ...equations.recurrence import Recurrence
from ...formulas.tree import within_stack
from ...numbers.fields import RATIONALS, common_field
from ...numbers.values import Value
from ..closure import Effort
from ..definition import Definition, Derived
from .evaluation import FormulaValues, Outside
from .sequences import Unfolding
from .wedges import Summation
from .writing import Proof

#: So many terms are computed first, for the plainest message if one is undefined.
_FIRST_TERMS = 4


class FormulaRoute:
    """The two ways to the sequence of a formula: its ``terms``, and its recurrence."""

    def __init__(self, definition: Definition, outside: Outside | None = None) -> None:
        self._evaluation = FormulaValues(definition, outside)
        self.terms = self._evaluation.terms

    def derived(self) -> Derived:
        """Return a proved recurrence. It need not be the smallest, nor start where it could."""
        evaluation, definition = self._evaluation, self._evaluation.definition
        names, tree, offset = definition.names, definition.expression, definition.offset or 0
        assert tree is not None
        start = offset if definition.valid_from is None else max(definition.valid_from, offset)
        words = {node.value for node in tree.walk() if node.kind == "bound"}
        proof = Proof(names.index, {names.sequence, *definition.helpers, *words})
        self.terms(offset, start + _FIRST_TERMS)
        evaluation.check_values()
        unfolding = Unfolding(Summation(start, Effort(), proof), {})
        found = unfolding.annihilator(tree, names.index, evaluation, names.sequence)
        terms = self.terms(offset, found.since + found.recurrence.order)
        field = RATIONALS
        if not any(isinstance(term, Value) for term in terms):
            field, terms = common_field(terms)
        ring = PolynomialRing(field.ring, "n")
        recurrence = Recurrence.over(field, [ring(p.list()) for p in found.recurrence.coefficients])
        return Derived(recurrence, found.since, offset, tuple(terms), tuple(proof.steps))


def derive_formula(definition: Definition, outside: Outside | None = None) -> Derived:
    """Return a proved recurrence of a definition of kind ``formula``.

    EXAMPLES::

        sage: from sage_precbounds.definitions.formulas.derivation import derive_formula
        sage: from sage_precbounds.inputs.reading import read_definition
        sage: derive_formula(read_definition("a(n) = Sum_{k=0..n} binomial(n,k)^2")).recurrence
        (n + 1)*u(n+1) - (4*n + 2)*u(n) = 0
    """
    with within_stack():
        return FormulaRoute(definition, outside).derived()
