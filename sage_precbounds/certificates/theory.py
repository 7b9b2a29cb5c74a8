"""The sequences that one theorem speaks of, with their rules and their exact terms."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._sage import ZZ, Polynomial, Rational
from ..errors import NotProved
from ..limits import current_limits
from .certificate import Hypothesis, Lemma
from .forms import Atom, TermForm
from .syntax import Syntax

if TYPE_CHECKING:
    from .roots import AdjoinedRoot

#: The size of the exact terms that each unit of the limit ``certificate_terms`` pays for.
_BITS_PER_TERM = 30000


def too_late() -> NotProved:
    """Return the error for a certificate that needs more terms than the limit."""
    return NotProved(
        f"Lean would have to compute more than {current_limits().certificate_terms} terms, or very "
        "long ones; to go further, call inside `with raised_limits(certificate_terms=...)`"
    )


@dataclass(eq=False)
class Variable:
    """One sequence. In Lean, a term is ``name`` applied to any ``parameter`` and to an index,
    or ``base`` to its power, or ``spelling``.

    ``rule`` gives the term ``top`` from earlier ones and from other sequences. Where the
    recurrence skips some indices, ``rule`` starts after the last, and ``early`` has the rest.
    ``values`` has the lemmas that give single terms. A variable with a ``definition`` stands
    for that form. ``terms`` are known from ``offset`` on, unless the variable is irrational.
    """

    name: str = ""
    base: Syntax | None = None
    parameter: Syntax | None = None
    spelling: Syntax | None = None
    definition: TermForm | None = None
    offset: int = 0
    is_rational: bool = True
    rule: Lemma = field(init=False, repr=False)
    top: Atom = field(init=False, repr=False)
    early: list[Lemma] = field(default_factory=list, repr=False)
    values: dict[int, Lemma] = field(default_factory=dict)
    terms: list[Rational | None] = field(default_factory=list)

    @property
    def lead(self) -> Polynomial:
        """The coefficient of ``top`` in the rule."""
        return self.rule.form[(self.top,)]

    def rule_at(self, index: int) -> Lemma:
        """Return the stretch of the recurrence that gives a term, if any does."""
        n = index - self.top.shift
        return next((own for own in self.early if own.low <= n <= (own.high or 0)), self.rule)

    @property
    def order(self) -> int:
        """The number of earlier terms that the rule spans."""
        own = (atom.shift for atom in self.rule.form.atoms if atom.sequence == self.top.sequence)
        return self.top.shift - min(own)

    @property
    def is_homogeneous(self) -> bool:
        """Whether the rule is a recurrence with no right side."""
        return all(len(m) == 1 and m[0].sequence == self.top.sequence for m in self.rule.form)

    @property
    def is_hypergeometric(self) -> bool:
        """Whether the rule gives the quotient of two consecutive terms."""
        own = self.top.sequence
        return self.order == 1 and all(any(a.sequence == own for a in m) for m in self.rule.form)


class Theory:
    """The variables by number, the hypotheses to show, and the root that the field must have."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.hypotheses: list[Hypothesis] = []
        self.root: AdjoinedRoot | None = None
        self._bits = 0

    def add(self, variable: Variable) -> int:
        """Return the number of a new variable."""
        self.variables.append(variable)
        return len(self.variables) - 1

    def term(self, sequence: int, index: int) -> Rational | None:
        """Return a term, as the checker would work it out, or ``None`` if it could not."""
        variable = self.variables[sequence]
        if variable.definition is not None:
            return variable.definition.value(self.term, index)
        terms, place = variable.terms, index - variable.offset
        if place < 0 or not variable.is_rational:
            return None
        if place >= len(terms):
            rests = {
                rule: TermForm.of(rule.form[(variable.top,)], variable.top) - rule.form
                for rule in (*variable.early, variable.rule)
            }
            for k in range(variable.offset + len(terms), index + 1):
                if self._bits > _BITS_PER_TERM * current_limits().certificate_terms:
                    raise too_late()
                terms.append(own := self._next(variable, rests, k))
                self._bits += own.height().nbits() if own else 0
        return terms[place]

    def _next(
        self, variable: Variable, rests: dict[Lemma, TermForm], index: int
    ) -> Rational | None:
        if given := variable.values.get(index):
            (lead,) = (p for monomial, p in given.form.items() if monomial)
            return -given.form.get((), 0 * lead)[0] / lead[0]
        n, rule = index - variable.top.shift, variable.rule_at(index)
        lead = rule.form[(variable.top,)](ZZ(n))
        value = rests[rule].value(self.term, n) if lead and n >= rule.low else None
        return None if value is None else value / lead
