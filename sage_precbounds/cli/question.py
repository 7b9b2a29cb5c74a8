"""One run: its equation and options, and what all commands do with them."""

from __future__ import annotations

import re
import warnings
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._sage import AlgebraicNumber, QQbar
from ..equations.initial import solve
from ..equations.problem import Names, Problem
from ..equations.sequence import PRecursiveSequence
from ..errors import InputError, NotProved
from ..inputs.rational import is_rational_function, read_rational_function
from ..inputs.reading import read_differential, read_problem
from ..progress import report
from ..recessive.selection import recessive_solution
from .output import Answer
from .source import read_ini


class Invocation:
    """The equation and the options of one run, with the answer so far."""

    def __init__(self, equation: Any, arguments: Namespace) -> None:
        self.equation, self.arguments = equation, arguments
        given = vars(arguments)
        self.ini = None if given.get("ini") is None else read_ini(arguments.ini)
        self.offset = given.get("offset") or 0
        #: ``None`` for a rational function, and for values that stand away from 0.
        self.problem: Problem | None = None
        self.names, reading = self._read(given.get("valid_from"))
        self.answer = Answer(reading, list(self.names.notes))

    def _read(self, valid_from: int | None) -> tuple[Names, str]:
        """Return the user's names, and the equation as it is understood."""
        command, text = self.arguments.command, self.equation
        if text is None or command in ("recurrence", "guess", "value"):
            return Names(), ""
        if command == "majorant" and is_rational_function(text):
            self.equation = read_rational_function(text)
            return Names(), str(self.equation)
        is_local = command == "eval" and isinstance(self.ini, dict) and str in map(type, self.ini)
        ini = None if is_local else self.ini
        try:
            self.problem = read_problem(text, ini, self.offset, valid_from)
        except InputError:
            takes_any_point = command in ("eval", "monodromy", "report")
            posed = read_differential(text, ini) if takes_any_point else None
            if posed is None:
                raise
            left, names = str(posed.equation).removesuffix("0"), posed.names
            if names.function and names.variable != "y":
                left = re.sub(r"\by\b", names.function, left)
            return names, f"{left}{posed.right}"
        names = self.problem.names
        return names, names.definition or self.problem.reading or text.strip()

    def ask(
        self, function: Callable[..., Any], *given: Any, options: str = "", **keywords: Any
    ) -> Any:
        """Call an entry point, with the common keywords and those named in ``options``.

        A plain number cannot say what it rests on, so its function warns: keep that for the answer.
        """
        common = "offset valid_from recessive assume_cancellation"
        for name in f"{common} {options}".split():
            value = getattr(self.arguments, name, None)
            if value is not None and value is not False:
                keywords[name] = value
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            result = function(self.equation, self.ini, *given, **keywords)
        self.answer.assume(*(str(w.message) for w in raised if w.category is UserWarning))
        self.answer.assume(getattr(result, "assumption", None))
        return result

    def show_terms(self, sequence: PRecursiveSequence | None = None) -> None:
        """Record the first terms, if the question is about one solution."""
        if sequence is None:
            if self.problem is None or self.problem.values is None:
                return
            is_recessive = getattr(self.arguments, "recessive", False)
            sequence = (recessive_solution if is_recessive else solve)(self.problem)
        answer, first = self.answer, sequence.offset
        answer.offset, answer.terms = first, sequence[: first + self.arguments.terms]
        for position, term in enumerate(answer.terms):
            if isinstance(term, AlgebraicNumber):
                term.exactify()  # quick, as its field is already built
                answer.terms[position] = term if term.imag() else QQbar(term.real())
        answer.term_names = [sequence.names.term(first), sequence.names.term(first + 1)]

    def save_lean(self, result: Any) -> None:
        """Write the file for Lean, if one was asked for."""
        if (name := self.arguments.lean) is None:
            return
        report("looking for a certificate")
        try:
            text = result.lean()
        except NotProved as error:
            raise NotProved(f"{error}\nThe result stands on our own proofs:\n{result!r}") from None
        try:
            Path(name).write_text(text, "utf-8")
        except OSError as error:
            raise InputError(f"cannot write {name}: {error.strerror}") from None
        self.answer.heading.append(f"Wrote {name}; `lean {name}` checks it")

    def save_plot(self, draw: Callable[[int | None], Any]) -> None:
        """Draw the picture, if one was asked for."""
        name = self.arguments.plot
        if name is None:
            return
        report("drawing")
        picture = draw(self.arguments.plot_stop)
        try:
            picture.save(name)
        except OSError as error:
            raise InputError(f"cannot write {name}: {error.strerror}") from None
