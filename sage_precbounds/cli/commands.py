"""Each command: call the package, and say what it returned."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .._sage import QQ, AlgebraicNumber, QQbar, latex
from ..api import bounds, values
from ..equations.initial import solve
from ..equations.problem import Problem
from ..equations.sequence import PRecursiveSequence
from ..errors import InputError
from ..inputs.rational import is_rational_function, read_rational_function
from ..inputs.reading import read_problem
from ..inputs.values import read_value
from ..limits import check_limit
from ..progress import report
from ..recessive.selection import recessive_solution
from ..results.printing import Printer
from .output import Answer, above, ball_data, ball_text, number_data, typeset_number
from .source import read_ini


class _Question:
    """The equation and the options of one run, with the answer so far."""

    def __init__(self, equation: str, arguments: Namespace) -> None:
        self.equation, self.arguments = equation, arguments
        self.ini = None if arguments.ini is None else read_ini(arguments.ini)
        self.offset = arguments.offset or 0
        self.problem: Problem | None = None
        reading = equation.strip()
        if arguments.command == "majorant" and is_rational_function(equation):
            self.equation = read_rational_function(equation)
            reading = str(self.equation)
        else:
            self.problem = read_problem(equation, self.ini, self.offset, arguments.valid_from)
            reading = self.problem.reading or reading
        self.answer = Answer(reading)

    def ask(self, function: Callable[..., Any], *given: Any, options: str = "") -> Any:
        """Call an entry point, with the common keywords and those named in ``options``."""
        names = ["valid_from", "recessive", *options.split()]
        keywords = {name: getattr(self.arguments, name) for name in names}
        return function(self.equation, self.ini, *given, offset=self.offset, **keywords)

    def show_terms(self, sequence: PRecursiveSequence | None = None) -> None:
        """Record the first terms, if the question is about one solution."""
        if self.problem is None or self.problem.values is None:
            return
        if sequence is None:
            sequence = (recessive_solution if self.arguments.recessive else solve)(self.problem)
        answer, first = self.answer, sequence.offset
        answer.offset, answer.terms = first, sequence[: first + self.arguments.terms]
        for position, term in enumerate(answer.terms):
            if isinstance(term, AlgebraicNumber):
                term.exactify()  # quick, as its field is already built
                answer.terms[position] = term if term.imag() else QQbar(term.real())
        answer.term_names = [sequence.names.term(first), sequence.names.term(first + 1)]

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


def _growth(question: _Question) -> None:
    growth, answer = question.ask(bounds.asymptotic_growth), question.answer
    question.show_terms()
    which = "slowest solution" if question.arguments.recessive else "fastest solutions"
    if question.problem is not None and question.problem.values is not None:
        which = "solution, at most"
    answer.add(f"Growth of the {which}: {growth!r}", str(latex(growth)))
    answer.text.append(f"kappa = {growth.kappa}, alpha = {growth.alpha}")
    answer.data = {
        "kappa": number_data(growth.kappa),
        "alpha": number_data(growth.alpha),
        "stretched": [list(map(number_data, pair)) for pair in growth.stretched],
        "exponent": number_data(growth.exponent),
        "log_power": int(growth.log_power),
    }


def _bound(question: _Question) -> None:
    bound, answer = question.ask(bounds.bound_sequence, options="start algorithm"), question.answer
    question.show_terms(bound.sequence)
    answer.add(repr(bound), str(latex(bound)))
    names, found = bound.sequence.names, []
    for n in question.arguments.at or []:
        value = above(bound(n))
        typeset = f"|{Printer(latex=True).name(names.sequence)}({n})| \\le {typeset_number(value)}"
        answer.add(f"|{names.term(n)}| <= {value}", typeset)
        found.append({"index": str(n), "at_most": value})
    answer.data = {
        "algorithm": bound.algorithm,
        "is_sharp": bound.is_sharp,
        "start": str(bound.start),
        "constant": number_data(bound._proof.envelope.constant),
        "kappa": number_data(bound.kappa),
        "alpha": number_data(bound.alpha),
        "index": names.index,
        "formula": str(bound.formula()),
        "values": found,
    }
    question.save_plot(bound.plot)


def _majorant(question: _Question) -> None:
    series, answer = question.ask(bounds.majorant, options="algorithm"), question.answer
    question.show_terms(series.sequence)
    answer.add(repr(series), str(latex(series)))
    answer.data = {
        "algorithm": series.algorithm,
        "radius": number_data(series.radius),
        "variable": series.names.variable,
        "formula": str(series.formula()),
        "tails": [],
    }
    radius, derivative = question.arguments.radius, question.arguments.derivative
    if radius is None:
        return
    variable = series.names.variable
    for n in question.arguments.tail or [0]:
        value = above(series.tail(n, radius, derivative))
        text, typeset = _sum_of_terms(series.names, derivative, f">= {n}")
        answer.add(
            f"|{text}| <= {value} for |{variable}| <= {radius}",
            rf"\left|{typeset}\right| \le {typeset_number(value)} \quad \text{{for }} "
            rf"|{Printer(latex=True).name(variable)}| \le {typeset_number(radius)}",
        )
        answer.data["tails"].append({"from": str(n), "derivative": derivative, "at_most": value})
    question.save_plot(lambda stop: series.plot(radius, stop))


def _sum_of_terms(names: Any, derivative: int, indices: str) -> tuple[str, str]:
    """Write the sum of the terms whose index satisfies a condition, as text and in LaTeX."""
    n, z = names.index, names.variable
    text = f"sum({names.term(n)}*{z}^{n}, {n} {indices})"
    u, n, z = map(Printer(latex=True).name, (names.sequence, n, z))
    condition = indices.replace(">=", r"\ge")
    typeset = rf"\sum_{{{n} {condition}}} {u}({n})\, {z}^{{{n}}}"
    if not derivative:
        return text, typeset
    return (
        f"(d/d{names.variable})^{derivative} {text}",
        rf"\left(\frac{{d}}{{d{z}}}\right)^{{{derivative}}} {typeset}",
    )


def _accuracy(arguments: Namespace) -> tuple[Any, str, str]:
    """Return the error allowed, with its text and its LaTeX."""
    if arguments.eps is not None:
        return arguments.eps, arguments.eps, typeset_number(arguments.eps)
    digits = 16 if arguments.digits is None else arguments.digits
    check_limit("terms", digits, "the number of digits")
    return QQ(10) ** -digits, f"1e-{digits}", f"10^{{-{digits}}}"


def _at_point(question: _Question, function: Callable[..., Any], options: str) -> tuple[Any, ...]:
    """Ask about the series at the point, and draw its tails there."""
    arguments = question.arguments
    eps, text, typeset = _accuracy(arguments)
    result = question.ask(function, arguments.z, eps, options=f"algorithm derivative {options}")
    question.show_terms()
    question.answer.data = {"z": arguments.z, "eps": text, "derivative": arguments.derivative}
    question.save_plot(
        lambda stop: question.ask(bounds.majorant, options="algorithm").plot(arguments.z, stop)
    )
    return result, eps, text, typeset


def _order(question: _Question) -> None:
    arguments, answer = question.arguments, question.answer
    order, _, eps, typeset_eps = _at_point(question, bounds.truncation_order, "minimal")
    assert question.problem is not None
    names = question.problem.names
    text, typeset = _sum_of_terms(names, arguments.derivative, ">= N")
    z, point = Printer(latex=True).name(names.variable), typeset_number(arguments.z)
    if arguments.minimal:
        where, typeset_where = f"{names.variable} = {arguments.z}", f"{z} = {point}"
    else:
        where = f"|{names.variable}| <= |{arguments.z}|"
        typeset_where = rf"|{z}| \le \left|{point}\right|"
    answer.text.append(
        f"{'Least truncation' if arguments.minimal else 'Truncation'} order: {order}"
    )
    answer.add(
        f"|{text}| <= {eps} for all N >= {order} and {where}",
        rf"\left|{typeset}\right| \le {typeset_eps} \quad \text{{for all }} N \ge {order} "
        rf"\text{{ and }} {typeset_where}",
    )
    answer.data |= {"order": str(order), "minimal": arguments.minimal}


def _sum(question: _Question) -> None:
    arguments, answer = question.arguments, question.answer
    value, eps, _, _ = _at_point(question, values.sum_series, "")
    assert question.problem is not None
    names, accuracy = question.problem.names, read_value(eps).ball(64).abs()
    text, typeset = _sum_of_terms(names, arguments.derivative, f">= {question.problem.offset}")
    z = Printer(latex=True).name(names.variable)
    answer.add(
        f"At {names.variable} = {arguments.z}, {text} is in\n{ball_text(value, accuracy)}",
        rf"{typeset} \in {ball_text(value, accuracy, latex=True)} \quad \text{{at }} "
        f"{z} = {typeset_number(arguments.z)}",
    )
    answer.data["value"] = ball_data(value, accuracy)


_COMMANDS = {
    "growth": _growth,
    "bound": _bound,
    "majorant": _majorant,
    "order": _order,
    "sum": _sum,
}


def answer(equation: str, arguments: Namespace) -> str:
    """Run a command, and return all that it prints."""
    report("reading the equation")
    question = _Question(equation, arguments)
    _COMMANDS[arguments.command](question)
    if arguments.json:
        return question.answer.as_json(arguments.command)
    return question.answer.as_latex() if arguments.latex else question.answer.as_text()
