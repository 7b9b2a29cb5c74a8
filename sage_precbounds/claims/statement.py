"""What a verdict states, as plain data in the user's own terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from ..equations.initial import solve
from ..equations.problem import Names, Problem
from ..equations.recurrence import Recurrence
from ..formulas.tree import Node
from ..numbers.values import Value


@dataclass(frozen=True)
class Comparison:
    """``left relation right``, where the relation is one of <, <=, >, >=, = and !=."""

    left: Node
    relation: str
    right: Node

    def __iter__(self) -> Iterator[Any]:
        return iter((self.left, self.relation, self.right))


@dataclass(frozen=True)
class Later:
    """What is proved of a claim for large n, or up to the end of a finite range.

    ========= ====================================================================
    ``kind``  The claim
    ========= ====================================================================
    holds     holds from ``since`` on, or from some index if that is ``None``
    fails     fails for all large n
    recurs    fails for infinitely many n
    ends      fails at the end of its range
    unknown   may do anything
    ========= ====================================================================
    """

    kind: Literal["holds", "fails", "recurs", "ends", "unknown"]
    since: int | None = None


@dataclass(frozen=True)
class Premise:
    """What is given of the sequence that a claim calls ``name``. The fields are a problem's.

    ``relation``, if the recurrence was typed, has its two sides in ``names``. It holds for
    ``n >= valid_from + lag``, and is the only record of a right side. With a right side,
    ``unforced`` gives the same terms by a recurrence that has none, if they are rational.
    """

    name: str
    recurrence: Recurrence
    valid_from: int
    lag: int
    offset: int
    values: tuple[tuple[int, Value], ...]
    names: Names
    relation: tuple[Node, Node] | None
    has_right_side: bool
    is_recessive: bool
    is_differential: bool = False
    unforced: Premise | None = None

    @classmethod
    def of(cls, problem: Problem, name: str | None = None, is_recessive: bool = False) -> Premise:
        """Return what a problem gives."""
        return cls(
            name or problem.names.sequence,
            problem.recurrence,
            problem.valid_from,
            problem.lag,
            problem.offset,
            tuple(sorted((problem.values or {}).items(), key=lambda item: item[0])),
            problem.names,
            problem.relation,
            problem.forcing is not None,
            is_recessive,
            problem.differential is not None,
            _unforced(problem) if problem.forcing and not is_recessive else None,
        )


def _unforced(problem: Problem) -> Premise | None:
    if not all(value.is_exact for value in (problem.values or {}).values()):
        return None
    sequence = solve(problem)
    if sequence.constants or not sequence.field.is_rational:
        return None
    values = dict(enumerate(map(Value, sequence.columns[0]), sequence.offset))
    return Premise.of(Problem(sequence.recurrence, values, sequence.offset, sequence.anchor))


@dataclass(frozen=True)
class Theorem:
    """What is proved of ``comparisons`` for ``first <= index <= last``, given the premises.

    They all hold before ``counterexample``, where one fails, and they all hold from ``start`` on.
    Their trees call no sequence but those of the premises. ``assumptions`` say, in words, what
    was guessed or taken on trust.
    """

    comparisons: tuple[Comparison, ...]
    index: str
    first: int
    last: int | None
    counterexample: int | None
    start: int | None
    premises: tuple[Premise, ...]
    assumptions: tuple[str, ...] = ()
