"""A sequence as people hold it, and the recurrence that is derived from it, as plain data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .._sage import Polynomial
from ..equations.differential import DifferentialEquation
from ..equations.problem import Names
from ..equations.recurrence import Recurrence
from ..formulas.tree import Node
from ..numbers.fields import Exact
from ..numbers.values import Value


@dataclass(frozen=True)
class Definition:
    """A sequence, defined by trees in ``names.index`` or in ``names.variable``.

    ========= ===============================================================================
    ``kind``  Meaning
    ========= ===============================================================================
    formula   ``expression`` is the n-th term. It may hold sums, products and coefficients.
    series    ``expression`` is the generating function.
    equation  The generating function is the first unknown of ``equations``, in the variable.
    system    The sequence is the unknown ``names.sequence`` of ``equations``, in the index.
              They are linear, or hold convolutions.
    ========= ===============================================================================

    ``equations`` are pairs of equal sides, and those of a system hold from ``valid_from`` on if
    that is given. ``values`` has the given terms of each unknown. ``helpers`` are the other
    sequences and series that the text defines; a tree calls them by nodes of kind ``unknown``.
    ``offset`` is the first index, or ``None`` if the user named none. ``reading`` shows the whole.
    """

    kind: Literal["formula", "series", "equation", "system"]
    names: Names
    expression: Node | None = None
    equations: tuple[tuple[Node, Node], ...] = ()
    is_exponential: bool = False
    offset: int | None = None
    valid_from: int | None = None
    values: Mapping[str, Mapping[int, Value]] = field(default_factory=dict)
    helpers: Mapping[str, Definition] = field(default_factory=dict)
    reading: Node | None = None


class ProofStep(NamedTuple):
    """One sentence of a proof. Each ``{}`` in ``words`` stands for the next of ``formulas``."""

    words: str
    formulas: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Derived:
    """The sequence that starts with ``terms`` at ``offset``, and then follows ``recurrence``.

    The recurrence holds for all ``n >= valid_from``, and ``terms`` go far enough to fix the rest:
    past each integer root of its last coefficient. ``curve``, if known, is an irreducible
    polynomial in y over the polynomials in x, of which the ordinary generating series is a root,
    and ``differential`` a differential equation of that series. A term that is not in the field of
    the recurrence is a ``Value``. ``notes`` say which of several solutions is meant.
    """

    recurrence: Recurrence
    valid_from: int
    offset: int
    terms: tuple[Exact, ...]
    steps: tuple[ProofStep, ...] = ()
    curve: Polynomial | None = None
    differential: DifferentialEquation | None = None
    notes: tuple[str, ...] = ()
