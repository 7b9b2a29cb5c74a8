"""From a cone to lemmas, and the choice among cones for the sign of one sequence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._sage import QQ
from ..errors import NotProved
from .certificate import Addend, Lemma
from .cones import Accuracy, Dominant, Facet, orthant
from .deduction import Inductive, cite, induct, stated
from .forms import Atom, N
from .lines import TermLine
from .spectrum import Spectrum

#: A cone that takes over by this index is not worth improving.
EARLY = 100
_LADDER = (Accuracy(0, 0, 24, 32), Accuracy(1, 1, 40, 64), Accuracy(3, 3, 64, 256))


class Eventual(NamedTuple):
    """For large n, ``sign`` (1 or -1) times some form is ``addend``, which has a known sign."""

    sign: int
    addend: Addend

    @property
    def start(self) -> int:
        """About the first n from which that is known."""
        return max([0, *(c.lemma.low for c in self.addend.citations)])


def far_sign(line: TermLine) -> int:
    """Return the sign that a sequence seems to end with."""
    return -1 if line.value(min(max(2 * line.start, 256 * line.step), line.stop)) < 0 else 1


def entered(line: TermLine, facets: Sequence[Facet], sign: int, stop: int) -> dict[Facet, Lemma]:
    """Prove that ``sign * x`` enters a cone before ``stop``, and stays in it.

    Each lemma has x(n) as its last term, so that the induction can take them in their order.
    """
    theory, step, lemmas = line.theory, line.step, {}
    root = theory.root
    for facet in facets:
        form = line.form([sign * line.in_n(p) for p in facet.operator])
        form = form.moved(1, step - step * len(facet.operator))
        lemmas[facet] = stated(facet.sign, root.expanded(form) if root else form)
    unit = line.in_n(line.recurrence.coefficients[-1])
    unit = sign * unit.leading_coefficient() / line.coefficients[-1].leading_coefficient()
    members = []
    for facet, lemma in lemmas.items():
        addends = [
            cite(lemmas[other], line.in_n(weight), step * (shift + len(other.operator) - 1))
            if other
            else line.addend(unit * line.in_n(weight), step * shift)
            for weight, other, shift in facet.terms
        ]
        shift = step * (facet.shift + len(facet.operator) - 1)
        if root:
            addends = root.completed((lemma.form * ~lemma.scale).moved(1, shift), addends)
        members.append(Inductive(lemma, shift, addends))
    induct(theory, members, stop)
    return lemmas


def only_leader(line: TermLine) -> Spectrum:
    """Return the spectrum of a recurrence whose fastest solutions have one positive root."""
    spectrum = Spectrum(line.recurrence)
    if spectrum.period is None:
        raise NotProved("the fastest solutions of the recurrence oscillate")
    if spectrum.period > 1:
        raise NotProved("no invariant cone was found")
    return spectrum


def _cones(line: TermLine) -> Iterator[list[Facet]]:
    if facets := orthant(line.recurrence):
        yield facets
    spectrum, field = only_leader(line), line.theory.root.field if line.theory.root else QQ
    ((_, _, multiplicity),) = spectrum.leaders
    for accuracy in _LADDER:
        if multiplicity > 1:
            accuracy = accuracy._replace(factor=multiplicity + 3 + accuracy.factor)
        dominant = Dominant(line.recurrence, spectrum, accuracy, field)
        width = 1 / N ** (multiplicity + 2)
        if multiplicity == 1 and not dominant.is_whole:
            width = QQ((1, 4 * dominant.memory))
        for nodes in dominant.node_choices():
            if facets := dominant.cone(width, nodes):
                yield facets
        if dominant.is_whole:
            return


def eventual_sign(line: TermLine, atom: Atom) -> Eventual:
    """Return the sign of an atom of a line, for large n. It may be 0."""
    if zero := line.vanishing():
        return Eventual(1, cite(zero, shift=line.distance(atom)))
    sign, best, stop = far_sign(line), None, line.stop
    failure = NotProved("no invariant cone was found")
    try:
        for facets in _cones(line):
            try:
                best = entered(line, facets, sign, stop)[facets[-1]]
            except NotProved as error:
                failure = error
                continue
            if best.low <= EARLY + line.start:
                break
            stop = 2 * best.low // 3
    except NotProved as error:
        failure = error
    if not best:
        raise failure
    return Eventual(sign, cite(best, shift=line.distance(atom)))
