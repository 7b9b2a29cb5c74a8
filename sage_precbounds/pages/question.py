"""An equation with its values, and the calls that a page makes about it."""

from __future__ import annotations

import pickle
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from .._sage import Integer, Rational
from ..definitions.definition import Definition
from ..equations.differential import DifferentialEquation
from ..equations.initial import solve
from ..equations.problem import Names, Posed, Problem
from ..equations.recurrence import Recurrence
from ..equations.sequence import PRecursiveSequence
from ..errors import InputError, InputTypeError
from ..formulas.tree import Node, within_stack
from ..inputs.definitions.numbers import read_number
from ..inputs.definitions.reading import is_linear_recurrence, read_definitions
from ..inputs.operators import is_operator, read_operator
from ..inputs.reading import read_differential, read_problem
from ..inputs.relations.reading import read_written, written_posed, written_problem
from ..inputs.terms import read_terms
from ..inputs.text.document import Document
from ..inputs.text.statements import sort_statements
from ..recessive.selection import recessive_solution
from ..results.remarks import ASSUMED, GUESSED, about_input, unproved

#: What the box may hold. An equation is a recurrence here.
EQUATION, DIFFERENTIAL, DEFINITION = "equation", "differential", "definition"
TERMS, NUMBER = "terms", "number"
_DERIVING = {DEFINITION: "find_recurrence", TERMS: "guess_recurrence"}
#: For these, the text of a function stands for that function, and not for its sequence.
_ON_SERIES = ("majorant", "truncation_order", "evaluate")


class Subject(NamedTuple):
    """What a page is about, as plain data: its kind, and the pickle of a derived recurrence."""

    kind: str
    derivation: bytes | None = None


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


def _call(
    function: str, equation: Any, ini: Any, arguments: Sequence[Any], keywords: Mapping[str, Any]
) -> str:
    """Write a call. An argument without code keeps the name that it has in ``report``."""
    words = [source(equation) or "equation"]
    if arguments or ini is not None:
        words.append(source(ini) or "ini")
    words += [source(argument) or "argument" for argument in arguments]
    words += [f"{key}={source(value)}" for key, value in keywords.items()]
    return f"{function}({', '.join(words)})"


def is_assumption(sentence: str) -> bool:
    """Whether a remark or a warning of the package says what was taken on trust."""
    return sentence.startswith((ASSUMED, GUESSED))


@dataclass
class Question:
    """The arguments that all the calls of one page share.

    ``functions`` holds the public functions by name, and ``keywords`` those of ``offset``,
    ``valid_from``, ``recessive`` and ``assume_cancellation`` that were given. The code of each
    call is written from the very arguments that it gets, and is told to ``announce`` before the
    call starts. ``assumed`` gathers what the calls have taken on trust, and ``warned`` their other
    warnings. ``reword`` fits a message to where it is read.
    """

    functions: Mapping[str, Callable[..., Any]]
    equation: Any
    ini: Any = None
    keywords: Mapping[str, Any] = field(default_factory=dict)
    announce: Callable[[str], None] = lambda line: None
    assumed: list[str] = field(default_factory=list)
    warned: list[str] = field(default_factory=list)
    reword: Callable[[str], str] = str

    @property
    def _offset(self) -> int:
        return int(self.keywords.get("offset", 0))

    @cached_property
    def _written(self) -> tuple[tuple[Node, ...], bool] | None:
        """The sides of a linear equation that is written out, and whether it is a mere formula."""

        def use(document: Document) -> tuple[tuple[Node, ...], bool]:
            is_formula, valid_from = False, self.keywords.get("valid_from")
            if not written_posed(document, self.ini):
                is_formula = written_problem(document, self.ini, self._offset, valid_from)[1]
            return () if document.written else sort_statements(document).equation.sides, is_formula

        with suppress(InputError, InputTypeError), within_stack():
            return read_written(self.equation, use)
        return None

    @property
    def sides(self) -> tuple[Node, ...]:
        """The sides of the equation as they were typed, unless it came as an operator."""
        return self._written[0] if self._written else ()

    @cached_property
    def definitions(self) -> Mapping[str, Definition]:
        """The sequences that the input defines, unless it is an equation as it stands."""
        with suppress(InputError, InputTypeError):
            if not self._written or self._written[1]:
                return read_definitions(self.equation, self.ini, self._offset)
        return {}

    @cached_property
    def kind(self) -> str:
        """What was given. Input that is none of these raises here."""
        if read_terms(self.equation):
            return TERMS
        if isinstance(self.equation, str) and not self._written:
            with suppress(InputError):
                read_number(self.equation)
                return NUMBER
        if self.definitions and not self._written and is_linear_recurrence(self.definitions):
            read_problem(self.equation, self.ini, self._offset)  # its refusal says the most
        if self.definitions or hasattr(self.equation, "proof"):
            return DEFINITION
        return EQUATION if read_differential(self.equation, self.ini) is None else DIFFERENTIAL

    @cached_property
    def subject(self) -> Subject:
        """The kind, and the recurrence if one has to be derived. Each part starts from this."""
        if self.kind not in _DERIVING or "valid_from" in self.keywords:
            return Subject(self.kind)
        self.announce(self.derivation_line)
        values = [self.ini] * (self.kind == DEFINITION)
        derive = self.functions[_DERIVING[self.kind]]
        return Subject(self.kind, pickle.dumps(derive(self.equation, *values, offset=self._offset)))

    @cached_property
    def derivation(self) -> Any:
        """The derived or guessed recurrence, if there is one."""
        return self.subject.derivation and pickle.loads(self.subject.derivation)

    @property
    def derivation_line(self) -> str:
        """The call that gives it."""
        keywords = {key: value for key, value in self.keywords.items() if key == "offset"}
        return _call(_DERIVING[self.kind], self.equation, self.ini, (), keywords)

    def _given(self, function: str, is_derived: bool) -> tuple[Any, Any, dict[str, Any]]:
        """Return the equation, the values and the keywords, or else the derivation for them."""
        keywords = dict(self.keywords)
        if function == "closed_form":  # it is exact, and assumes nothing
            keywords.pop("assume_cancellation", None)
        if not (is_derived and self.subject.derivation):
            return self.equation, self.ini, keywords
        keywords.pop("offset", None)
        return self.derivation, None, keywords

    def line(self, function: str, *arguments: Any, **options: Any) -> str:
        """Write a call."""
        is_derived = function in _ON_SERIES or (self.subject.kind == TERMS and function != "report")
        equation, ini, keywords = self._given(function, is_derived)
        equation = equation if equation is self.equation else Code(self.derivation_line)
        return _call(function, equation, ini, arguments, options | keywords)

    def ask(self, function: str, *arguments: Any, **options: Any) -> tuple[Any, str]:
        """Return what a public function answers, and the code of that call."""
        line = self.line(function, *arguments, **options)
        self.announce(line)
        # A claim may speak of the other sequences of a definition.
        is_whole = function == "prove_inequality" and len(self.definitions) > 1
        equation, ini, keywords = self._given(function, not is_whole)
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            try:
                result = self.functions[function](equation, ini, *arguments, **options, **keywords)
            finally:  # that there is no limit is an error, and can rest on an assumption too
                for message in (str(own.message) for own in raised if own.category is UserWarning):
                    (self.assumed if is_assumption(message) else self.warned).append(message)
        self.assumed += (getattr(result, "assumption", None) or "").splitlines()
        return result, line

    def own_line(self, part: str) -> str:
        """Write the call for a part that no other public function gives."""
        return self.line("report", parts=[part])

    def shown(self, result: Any) -> list[Node]:
        """Return the lines of a result, but for those on the input, which open the page."""
        said = set(map(str, about_input(result.sequence.names)))
        return [line for line in result._lines() if str(line) not in said]

    @property
    def trusted(self) -> list[str]:
        """The lines on what every statement of the page takes on trust."""
        if self.subject.kind == NUMBER:
            return []
        return list(map(str, unproved(self.sequence.names if self.sequence else self.names)))

    @cached_property
    def posed(self) -> Posed | None:
        """A differential equation whose values stand away from 0. It has no ``problem``."""
        posed = self.subject.kind == DIFFERENTIAL and read_differential(self.equation, self.ini)
        if not posed or posed.point is None or posed.point.ball(64).is_zero():
            return None
        return posed

    @cached_property
    def problem(self) -> Problem:
        """The equation as it was read."""
        equation, ini, keywords = self._given("read_problem", True)
        return read_problem(equation, ini, keywords.get("offset", 0), keywords.get("valid_from"))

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
