"""What is proved about a claim."""

from __future__ import annotations

from .._sage import ZZ, Integer, SageObject
from ..reduction.assumption import Assumption
from .remarks import about_assumption, typeset
from .storage import record, register


class Verdict(SageObject):
    """A theorem about a claim: it is true, or where it fails first. See :func:`prove_inequality`.

    EXAMPLES::

        sage: from sage_precbounds import prove_inequality
        sage: v = prove_inequality("a(n) = a(n-1) + a(n-2)", [0, 1], "a(n) > n^2"); v
        false at n = 0; true for all n >= 13
        sage: bool(v), v.counterexample, v.start, v.claim
        (False, 0, 13, 'a(n) > n^2 for n >= 0')
    """

    def __init__(
        self,
        text: str,
        index: str,
        first: int,
        last: int | None,
        counterexample: int | None,
        start: int | None,
        reasons: tuple[str, ...],
        notes: tuple[str, ...],
        assumptions: tuple[Assumption, ...],
    ) -> None:
        self._text, self._index, self._first, self._last = text, index, first, last
        self._counterexample, self._start = counterexample, start
        self._reasons, self._notes, self._assumptions = reasons, notes, assumptions

    @property
    def holds(self) -> bool:
        """``True`` if the claim is proved on its whole range, ``False`` if it is disproved."""
        return self._counterexample is None

    def __bool__(self) -> bool:
        return self.holds

    @property
    def counterexample(self) -> Integer | None:
        """The least n in the range at which the claim fails, else ``None``."""
        return None if self._counterexample is None else ZZ(self._counterexample)

    @property
    def start(self) -> Integer | None:
        """The least n from which the claim is proved to the end of its range, else ``None``."""
        return None if self._start is None else ZZ(self._start)

    @property
    def claim(self) -> str:
        """The claim as it was read, with its range."""
        return f"{self._text} for {self._range(self._first, latex=False)}"

    @property
    def reason(self) -> str:
        """The leading terms that settle the large indices, and how the others were checked."""
        return "\n".join([*self._reasons, *self._assumed(latex=False)])

    @property
    def assumption(self) -> str | None:
        """What ``assume_cancellation`` took on trust, else ``None``."""
        return "\n".join(self._assumed(latex=False)) or None

    def _assumed(self, latex: bool) -> list[str]:
        return [line for own in self._assumptions for line in about_assumption(own, latex)]

    def _name(self, latex: bool) -> str:
        return self._index.replace("_", r"\_") if latex else self._index

    def _range(self, first: int, latex: bool) -> str:
        above, below = (r"\geq", r"\leq") if latex else (">=", "<=")
        if self._last is None:
            return f"{self._name(latex)} {above} {first}"
        return f"{first} {below} {self._name(latex)} {below} {self._last}"

    def _sentence(self, latex: bool) -> str:
        words = (lambda text: rf"\text{{{text}}}") if latex else str
        parts = []
        if self._counterexample is not None:
            parts.append(f"{words('false at ')}{self._name(latex)} = {self._counterexample}")
        if self._start is not None:
            parts.append(words("true for all ") + self._range(self._start, latex))
        return words("; ").join(parts)

    def _repr_(self) -> str:
        return "\n".join([self._sentence(False), *self._notes, *self._assumed(False)])

    def _latex_(self) -> str:
        return typeset(self._sentence(True), [*self._notes, *self._assumed(True)])

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


_KEYS = (
    "text",
    "index",
    "first",
    "last",
    "counterexample",
    "start",
    "reasons",
    "notes",
    "assumptions",
)
register({"verdict": record(Verdict, *_KEYS, **{key: f"_{key}" for key in _KEYS})}, (Verdict,))
