"""An equation with its values, and the calls that a page makes about it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .._sage import Integer, Rational
from ..equations.differential import DifferentialEquation
from ..equations.initial import solve
from ..equations.problem import Names, Posed, Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import PRecursiveSequence
from ..inputs.operators import is_operator, read_operator
from ..inputs.reading import read_differential, read_problem
from ..recessive.selection import recessive_solution


class Code(str):
    """Sage code that the package wrote, as opposed to text, which is always quoted."""


def source(item: Any) -> str | None:
    r"""Return Sage code for an argument, or ``None`` if it has no short form.

    EXAMPLES::

        sage: from sage_precbounds.pages.question import source
        sage: print(source({0: 1/2, 1: 'y\'(0)"\n'}))
        {0: 1/2, 1: "y'(0)\"\n"}
        sage: source([1, RBF(pi)]) is None
        True
    """
    if isinstance(item, Code) or item is None or isinstance(item, int | Integer | Rational):
        return str(item)
    if isinstance(item, str):
        return '"' + "".join('\\"' if c == '"' else repr(c)[1:-1] for c in item) + '"'
    if isinstance(item, list | tuple):
        items = list(map(source, item))
        return None if None in items else f"[{', '.join(map(str, items))}]"
    if isinstance(item, Mapping):
        pairs = [(source(key), source(value)) for key, value in item.items()]
        written = ", ".join(f"{key}: {value}" for key, value in pairs)
        return None if any(None in pair for pair in pairs) else f"{{{written}}}"
    if is_operator(item):
        item = read_operator(item)
    if isinstance(item, Recurrence | DifferentialEquation) and item.field.is_rational:
        rows = [polynomial.list() for polynomial in item.coefficients]
        ring = f"QQ[{source(str(item.variable))}]"
        return f"{type(item).__name__}([{ring}(p) for p in {source(rows)}])"
    return None


def is_assumption(sentence: str) -> bool:
    """Whether a remark or a warning of the package says what was taken on trust."""
    return sentence.startswith("assumed")


@dataclass
class Question:
    """The arguments that all the calls of one page share.

    ``functions`` holds the public functions by name, and ``keywords`` those of ``offset``,
    ``valid_from``, ``recessive`` and ``assume_cancellation`` that were given. The code of each
    call is written from the very arguments that it gets, and is told to ``announce`` before the
    call starts. ``assumed`` gathers what the calls have taken on trust.
    """

    functions: Mapping[str, Callable[..., Any]]
    equation: Any
    ini: Any = None
    keywords: Mapping[str, Any] = field(default_factory=dict)
    announce: Callable[[str], None] = lambda line: None
    assumed: list[str] = field(default_factory=list)

    def line(self, function: str, *arguments: Any, **options: Any) -> str:
        """Write a call. An argument without code keeps the name that it has in ``report``."""
        words = [source(self.equation) or "equation"]
        if arguments or self.ini is not None:
            words.append(source(self.ini) or "ini")
        words += [source(argument) or "argument" for argument in arguments]
        words += [f"{key}={source(value)}" for key, value in {**options, **self.keywords}.items()]
        return f"{function}({', '.join(words)})"

    def ask(self, function: str, *arguments: Any, **options: Any) -> tuple[Any, str]:
        """Return what a public function answers, and the code of that call."""
        line = self.line(function, *arguments, **options)
        self.announce(line)
        call = self.functions[function]
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            try:
                result = call(self.equation, self.ini, *arguments, **options, **self.keywords)
            finally:  # that there is no limit is an error, and can rest on an assumption too
                self.assumed += filter(is_assumption, (str(warning.message) for warning in raised))
        self.assumed += (getattr(result, "assumption", None) or "").splitlines()
        return result, line

    def own_line(self, part: str) -> str:
        """Write the call for a part that no other public function gives."""
        return self.line("report", parts=[part])

    @cached_property
    def posed(self) -> Posed | None:
        """A differential equation whose values stand away from 0. It has no ``problem``."""
        posed = read_differential(self.equation, self.ini)
        if posed is None or posed.point is None or posed.point.ball(64).is_zero():
            return None
        return posed

    @cached_property
    def problem(self) -> Problem:
        """The equation as it was read."""
        offset, valid_from = self.keywords.get("offset", 0), self.keywords.get("valid_from")
        return read_problem(self.equation, self.ini, offset, valid_from)

    @property
    def names(self) -> Names:
        """The user's names."""
        return (self.posed or self.problem).names

    @property
    def function_name(self) -> str:
        """The name of the sum of the series."""
        taken = (self.names.sequence, self.names.index, self.names.variable)
        return self.names.function or next(name for name in "yfgh" if name not in taken)

    @cached_property
    def sequence(self) -> PRecursiveSequence | None:
        """The terms, or ``None`` if the values do not stand at 0 or there are none."""
        if self.posed or self.problem.values is None:
            return None
        return (recessive_solution if self.keywords.get("recessive") else solve)(self.problem)

    @property
    def has_series(self) -> bool:
        """Whether the terms are the coefficients of a power series."""
        return self.sequence is not None and self.sequence.offset >= 0
