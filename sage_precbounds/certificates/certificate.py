"""A certificate, as plain data. Each class says what it is called in ``Checker.lean``."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from .._sage import Polynomial
from .forms import RING, Atom, Monomial, TermForm, moved
from .syntax import Assertion, Sign


class Citation(NamedTuple):
    """A lemma at ``stride * n + shift``: a ``Use``."""

    lemma: Lemma
    stride: int = 1
    shift: int = 0

    def moved(self, stride: int, shift: int) -> Citation:
        """Replace n by ``stride * n + shift``."""
        return Citation(self.lemma, self.stride * stride, self.stride * shift + self.shift)


class Addend(NamedTuple):
    """A weight, times the forms of some lemmas, times a monomial: a ``Product``."""

    weight: Any
    citations: tuple[Citation, ...] = ()
    monomial: Monomial = ()

    @property
    def is_zero(self) -> bool:
        """Whether a factor is known to be 0, so that the others may be anything."""
        return any(citation.lemma.sign is Sign.ZERO for citation in self.citations)

    def scaled(self, factor: Any) -> Addend:
        """Multiply the weight."""
        return self._replace(weight=self.weight * factor)

    def moved(self, stride: int, shift: int) -> Addend:
        """Replace n by ``stride * n + shift``."""
        return Addend(
            moved(self.weight, stride, shift),
            tuple(citation.moved(stride, shift) for citation in self.citations),
            tuple(sorted(atom.moved(stride, shift) for atom in self.monomial)),
        )


class Identity(NamedTuple):
    """``left`` times a form is the sum of ``right``."""

    left: Addend
    right: tuple[Addend, ...]


class ByClasses(NamedTuple):
    """One identity for each class of n, modulo their number."""

    identities: tuple[Identity, ...]


class Split(NamedTuple):
    """One reason up to ``last``, and another after it."""

    last: int
    early: Reason
    late: Reason


#: Why a form has a sign on a range. ``None`` says to compute it, term by term.
Reason: TypeAlias = "Identity | ByClasses | Split | None"


#: The proof of a hypothesis that only unfolds a definition.
BY_DEFINITION = "fun _ _ _ => rfl"


class Hypothesis(NamedTuple):
    """A hypothesis of the theorem, which has a ``name``, or one that has a ``proof`` in Lean.

    It says nothing at the n in ``skipped``. The checker is then given its :meth:`pieces`.
    """

    assertion: Assertion
    name: str = ""
    proof: str = ""
    skipped: tuple[int, ...] = ()

    def pieces(self) -> list[Hypothesis]:
        """Return what an endless hypothesis says on each stretch between its skipped indices."""
        if not self.skipped:
            return [self]
        first, pieces = self.assertion.low, []
        conditions = " (by omega)" * (bool(first) + len(self.skipped))
        lows, highs = [first, *(n + 1 for n in self.skipped)], [n - 1 for n in self.skipped]
        for low, high in zip(lows, [*highs, None], strict=True):
            if high is None or low <= high:
                end = "_" if high is None else f"(_ : n ≤ {high})"
                proof = f"fun n (_ : {low} ≤ n) {end} => {self.name} n{conditions}"
                pieces.append(Hypothesis(self.assertion._replace(low=low, high=high), proof=proof))
        return pieces


@dataclass(eq=False)
class Lemma:
    """``form`` has that sign for each n from ``low`` to ``high``: a ``Fact``, with its reason.

    The lemmas of a ``group`` are proved by one induction. One that has a ``hypothesis`` is its
    numerator times ``multiplier``, and its reason shows that the denominator times that is
    positive. ``form`` is integral; it is ``scale`` times the form that the search knows.
    """

    sign: Sign
    form: TermForm
    low: int = 0
    high: int | None = None
    reason: Reason = None
    scale: Any = field(default_factory=RING.one)
    group: tuple[Lemma, ...] = ()
    hypothesis: Hypothesis | None = None
    multiplier: TermForm = field(default_factory=TermForm)


class Solving(NamedTuple):
    """Work out a term from an equation in which ``lead`` multiplies it: ``Step.solve``."""

    equation: Lemma
    atom: Atom
    lead: Polynomial
    low: int
    high: int


class Conclusion(NamedTuple):
    """A goal, and why it holds: a ``Statement`` with its ``Ending``."""

    goal: Assertion
    multiplier: TermForm
    defined: Reason
    cleared: Reason


class Certificate(NamedTuple):
    """Each step works out terms, takes a hypothesis, or proves a group of lemmas."""

    steps: tuple[Solving | Lemma | tuple[Lemma, ...], ...]
    conclusions: tuple[Conclusion, ...]
