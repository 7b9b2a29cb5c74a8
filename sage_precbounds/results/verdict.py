"""What is proved about a claim."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import ZZ, Integer, SageObject
from ..certificates.files import verdict_file
from ..claims.statement import Comparison, Later, Premise, Theorem
from ..errors import NotProved
from ..formulas.building import ZERO, listed, name, number, relation, unknown, words
from ..formulas.converting import formula, recurrence_side
from ..formulas.latex import display
from ..formulas.tree import Node
from .printed import Printed, for_a_paper
from .storage import Kind, decode, record, register
from .verdict_grounds import Grounds, released_grounds


class Verdict(Printed, SageObject):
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
        theorem: Theorem,
        claim: Node,
        definitions: tuple[Node, ...],
        later: Later | None,
        reasons: tuple[str, ...],
        grounds: Grounds,
    ) -> None:
        self._theorem, self._claim, self._definitions = theorem, claim, definitions
        self._later, self._reasons, self._grounds = later, reasons, grounds
        self._index, self._first, self._last = theorem.index, theorem.first, theorem.last
        self._counterexample, self._start = theorem.counterexample, theorem.start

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
        return f"{self._claim} for {self._range(self._first)}"

    @property
    def reason(self) -> str:
        """The leading terms that settle the large indices, and how the others were checked."""
        return "\n".join([*self._reasons, *map(str, self._grounds.unproved)])

    @property
    def assumption(self) -> str | None:
        """What was guessed, or what ``assume_cancellation`` took on trust, else ``None``."""
        return self._grounds.assumption

    def lean(self) -> str:
        """Return a file by which Lean 4 checks the verdict, or raise :class:`NotProved`."""
        if not self._theorem.comparisons:
            raise NotProved("this verdict was stored without its statement; prove the claim again")
        return verdict_file(self._theorem)

    def _range(self, first: int) -> Node:
        n = name(self._index)
        if self._last is None:
            return relation(n, ">=", first)
        return relation(first, "<=", n, "<=", self._last)

    def _afterwards(self) -> Node:
        """Say what is known past the counterexample."""
        if self._later is None and self._start is None:
            return words("its reason tells of larger {}", name(self._index))
        later = self._later or Later("holds", self._start)
        n, kind, since = name(self._index), later.kind, later.since
        if kind == "holds" and since is not None:
            gap = ", and undecided just before" * (self._start is None)
            return words("true for all {}" + gap, self._range(since))
        if kind == "ends":
            return words("false at the end of the range, {}", relation(n, "=", self._last))
        return words(_LATER[kind], n)

    def _sentence(self) -> Node:
        if self.holds:
            return self._afterwards()
        failure = words("false at {}", relation(name(self._index), "=", self._counterexample))
        is_last = self._counterexample == self._last
        return failure if is_last else words("{}; {}", failure, self._afterwards())

    def _remarks(self) -> list[Node]:
        return [*self._grounds.notes, *self._grounds.unproved]

    def _lines(self) -> list[Node]:
        where = (words("where {}", definition) for definition in self._definitions)
        return [self._sentence(), *where, *self._remarks()]

    def _whole(self) -> list[Node]:
        """Return the theorem: its hypotheses, the claim, and what is proved of it."""
        given = [line for premise in self._theorem.premises for line in _hypotheses(premise)]
        given += self._definitions
        lines = [words("and {}" if k else "Let {}", line) for k, line in enumerate(given)]
        then = "Then " * bool(given)
        if self.holds:
            claim = [words(then + "{}  for all {}", self._claim, self._range(self._first))]
        else:
            stated = words(then + "{}  for {}", self._claim, self._range(self._first))
            claim = [stated, words("is {}", self._sentence())]
        return [*lines, *claim, *self._remarks()]

    def _latex_(self) -> str:
        return for_a_paper(self._whole())

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {display(self._whole())}$"


_LATER = {
    "holds": "true for all large {}",
    "fails": "false for all large {}",
    "recurs": "false for infinitely many {}",
    "unknown": "nothing is proved about larger {}",
}


def _hypotheses(premise: Premise) -> Iterator[Node]:
    """Yield the recurrence and the values of a sequence, unless a remark has its definition."""
    own, index = premise.name, premise.names.index
    if premise.names.definition:
        return
    if premise.relation is None and premise.has_right_side:
        if premise.unforced is None:
            yield words("{} be the sequence that the equation defines", unknown(own, name(index)))
            return
        premise = premise.unforced
    left, right = recurrence_side(premise.recurrence.coefficients, own, index), ZERO
    first = premise.valid_from
    if premise.relation:
        left, right = (_renamed(side, own) for side in premise.relation)
        first += premise.lag
    yield words("{}  for {}", relation(left, "=", right), relation(name(index), ">=", first))
    values = [relation(unknown(own, number(k)), "=", formula(v)) for k, v in premise.values]
    if values:
        yield listed(values, ",  ")
    # Each term below the offset that the recurrence uses was taken as 0.
    lowest = max(premise.valid_from, premise.offset - premise.recurrence.order)
    if any(
        polynomial(ZZ(n))
        for n in range(lowest, premise.offset)
        for polynomial in premise.recurrence.coefficients[: premise.offset - n]
    ):
        zero = relation(unknown(own, name(index)), "=", ZERO)
        yield words("{}  for {}", zero, relation(name(index), "<", premise.offset))


def _renamed(node: Node, sequence: str) -> Node:
    value = (sequence, 0) if node.kind == "unknown" else node.value
    return Node(node.kind, value, tuple(_renamed(child, sequence) for child in node.children))


def _released(data: dict[str, Any]) -> Verdict:
    """Open a verdict of format 2, which has only the text of its claim."""
    text, index, first, last, counterexample, start, reasons, notes, assumptions = (
        decode(data[key])
        for key in [
            "text",
            "index",
            "first",
            "last",
            "counterexample",
            "start",
            "reasons",
            "notes",
            "assumptions",
        ]
    )
    theorem = Theorem((), index, first, last, counterexample, start, ())
    return Verdict(theorem, words(text), (), None, reasons, released_grounds(notes, assumptions))


def _fields(cls: Any) -> Kind:
    return record(cls, *cls.__dataclass_fields__)


_STORED = record(Verdict, "_theorem", "_claim", "_definitions", "_later", "_reasons", "_grounds")
register(
    {
        "comparison": _fields(Comparison),
        "later": _fields(Later),
        "premise": _fields(Premise),
        "theorem": _fields(Theorem),
        "verdict": Kind(
            Verdict,
            _STORED.write,
            lambda data: (_released if "text" in data else _STORED.read)(data),
        ),
    },
    (Verdict,),
)
