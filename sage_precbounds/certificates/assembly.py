"""The steps of a certificate: the lemmas that some conclusions need, each after its own needs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from .certificate import ByClasses, Certificate, Conclusion, Identity, Lemma, Reason, Solving, Split
from .forms import Atom, TermForm
from .theory import Theory


class _Assembler:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.steps: list[Solving | Lemma | tuple[Lemma, ...]] = []
        self._seen: set[Lemma] = set()
        #: For each sequence, the indices whose terms are in the table.
        self._known: dict[int, set[int]] = {}

    def _lemma(self, lemma: Lemma) -> None:
        if lemma in self._seen:
            return
        group = lemma.group or (lemma,)
        self._seen.update(group)
        for own in group:
            form = own.form
            if own.hypothesis:
                form = own.multiplier * own.hypothesis.assertion.signed()[2]
            self.reason(own.reason, form, own.low, own.high)
        self.steps.append(lemma if lemma.hypothesis else group)

    def reason(self, reason: Reason, form: TermForm, low: int, high: int | None) -> None:
        """Add what a reason needs."""
        if isinstance(reason, Split):
            self.reason(reason.early, form, low, reason.last)
            self.reason(reason.late, form, reason.last + 1, high)
        elif isinstance(reason, Identity | ByClasses):
            for left, right in [reason] if isinstance(reason, Identity) else reason.identities:
                for citation in (c for addend in (left, *right) for c in addend.citations):
                    self._lemma(citation.lemma)
        else:
            assert high is not None
            self._terms(form.atoms, low, high)

    def _terms(self, atoms: set[Atom], low: int, high: int) -> None:
        """Add the steps that put some atoms in the table, for n from ``low`` to ``high``."""
        for sequence in sorted({atom.sequence for atom in atoms}):
            own = [atom for atom in atoms if atom.sequence == sequence]
            first, last = min(a.at(low) for a in own), max(a.at(high) for a in own)
            variable, known = (
                self.theory.variables[sequence],
                self._known.setdefault(sequence, set()),
            )
            if variable.definition is None:
                first = variable.offset
            for index, lemma in variable.values.items():
                if index <= last and index not in known:
                    atom = Atom(sequence, 0, index)
                    self._lemma(lemma)
                    self.steps.append(Solving(lemma, atom, lemma.form[(atom,)], 0, 0))
                    known.add(index)
            unknown = [k for k in range(max(first, 0), last + 1) if k not in known]
            for rule, stretch in groupby(unknown, variable.rule_at):
                missing, top = list(stretch), variable.top
                span = missing[0] - top.shift, missing[-1] - top.shift
                self._lemma(rule)
                self._terms({a for a in rule.form.atoms if a.sequence != sequence}, *span)
                self.steps.append(Solving(rule, top, rule.form[(top,)], *span))
                known.update(missing)


def assembled(theory: Theory, conclusions: Sequence[Conclusion]) -> Certificate:
    """Return the certificate of some conclusions."""
    assembler = _Assembler(theory)
    for goal, multiplier, defined, cleared in conclusions:
        _, top, bottom = goal.signed()
        assembler.reason(defined, multiplier * bottom, goal.low, goal.high)
        assembler.reason(cleared, multiplier * top, goal.low, goal.high)
    return Certificate(tuple(assembler.steps), tuple(conclusions))
