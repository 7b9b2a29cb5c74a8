"""Rewriting a form in a few terms of each sequence, and the recurrence that follows for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..errors import NotProved
from ..limits import current_limits
from .certificate import Addend, Citation, Lemma
from .deduction import cite, deduced, known_form
from .forms import RING, Atom, Monomial, TermForm, moved
from .syntax import Sign
from .theory import Theory, too_late

#: The most monomials, times the degree of their coefficients, of a form on the way.
_LARGEST = 4000


def too_large() -> NotProved:
    """Return the error for a search that is given up."""
    return NotProved("the recurrence of the claim is too large for a certificate")


class Rewriter:
    """Writes terms in those from the least of ``atoms`` on, for each sequence and stride."""

    def __init__(self, theory: Theory, atoms: Iterable[Atom]) -> None:
        self.theory = theory
        self._least: dict[tuple[int, int], int] = {}
        self._constants: dict[Atom, Lemma] = {}
        pending = [atom for atom in atoms if atom.stride]
        while pending:
            sequence, stride, shift = pending.pop()
            if shift < self._least.get((sequence, stride), shift + 1):
                self._least[sequence, stride] = shift
                variable = theory.variables[sequence]
                first = shift + variable.order - variable.top.shift
                others = (a for a in variable.rule.form.atoms if a.stride and a[0] != sequence)
                pending += [atom.moved(stride, first) for atom in others]

    def _constant(self, atom: Atom) -> Lemma:
        if atom not in self._constants:
            if atom.shift > current_limits().certificate_terms:
                raise too_late()
            value = self.theory.term(atom.sequence, atom.shift)
            if value is None:
                raise NotProved("the claim has a term that is not determined")
            form, scale = (TermForm.of(1, atom) - TermForm.of(value)).cleared()
            self._constants[atom] = Lemma(Sign.ZERO, form, 0, 0, scale=scale)
        return self._constants[atom]

    def _step(self, monomial: Monomial) -> Addend | None:
        """Return the multiple of an equation that has this monomial once, and smaller ones."""
        root = self.theory.root
        for place, atom in reversed(list(enumerate(monomial))):
            rest, variable = (
                monomial[:place] + monomial[place + 1 :],
                self.theory.variables[atom[0]],
            )
            if root and atom == root.atom:
                if monomial.count(atom) >= root.degree:
                    rest = monomial[: place + 1 - root.degree] + monomial[place + 1 :]
                    return cite(root.equation)._replace(monomial=rest)
            elif not atom.stride:
                return Addend(RING.one(), (Citation(self._constant(atom), 0, 0),), rest)
            elif atom[:2] in self._least and atom.shift - variable.order >= self._least[atom[:2]]:
                shift = atom.shift - variable.top.shift
                weight = moved(variable.rule.scale / variable.lead, atom.stride, shift)
                return Addend(weight, (Citation(variable.rule, atom.stride, shift),), rest)
        return None

    def reduce(self, form: TermForm) -> tuple[TermForm, list[Addend]]:
        """Return a form that has no term to rewrite, and what was taken from ``form`` for it."""
        reduced, addends, form = TermForm(), [], TermForm(form)
        while form:
            monomial = max(form, key=lambda m: m[::-1])
            step = self._step(monomial)
            if step is None:
                reduced += TermForm({monomial: form.pop(monomial)})
                continue
            addends.append(step.scaled(form[monomial]))
            degree = addends[-1].weight.numerator().degree()
            if len(addends) > _LARGEST or (len(form) + len(reduced)) * degree > _LARGEST:
                raise too_large()
            form -= known_form(addends[-1])
        return reduced, addends

    def completed(self, form: TermForm, addends: Iterable[Addend]) -> list[Addend]:
        """Add the equations that some addends lack to sum to a form."""
        addends = list(addends)
        for addend in addends:
            form -= known_form(addend)
        rest, equations = self.reduce(form)
        assert not rest
        return addends + equations

    def shifts(self, atom: Atom, form: TermForm, first: list[Addend]) -> Iterator[Lemma]:
        """Yield the equations of ``atom`` at n, n + 1, ... with reduced forms.

        ``atom - form`` is the sum of ``first``.
        """
        while True:
            form, addends = self.reduce(form)
            lemma = deduced(TermForm.of(1, atom) - form, first + addends)
            yield lemma
            atom, form, first = atom.moved(1, 1), form.moved(1, 1), [cite(lemma, shift=1)]
