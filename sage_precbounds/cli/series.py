"""The commands about a power series, and the function that it defines."""

from __future__ import annotations

import math
import re
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .. import api
from .._sage import QQ, latex
from ..equations.problem import Names, derivative_name
from ..inputs.values import read_value
from ..limits import check_limit
from ..numbers.balls import log_size
from ..results.decimals import (
    DecimalBall,
    above,
    components,
    magnitude,
    rounded,
    significant,
    write_ball,
)
from ..results.printing import Printer
from .output import ball_data, number_data, number_text, typeset_number
from .question import Invocation
from .source import read_point, read_vertices

_ROW = " \\\\\n"


def run_majorant(question: Invocation) -> None:
    """Answer ``precbounds majorant``."""
    series, answer = question.ask(api.majorant, options="algorithm"), question.answer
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


def _sum_of_terms(names: Names, derivative: int, indices: str) -> tuple[str, str]:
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


def _absolute(arguments: Namespace) -> tuple[Any, str, str]:
    """Return the absolute error allowed, with its text and its LaTeX."""
    if arguments.eps is not None:
        return arguments.eps, arguments.eps, typeset_number(arguments.eps)
    digits = 16 if arguments.digits is None else arguments.digits
    check_limit("terms", digits, "the number of digits")
    return QQ(10) ** -digits, f"1e-{digits}", f"10^{{-{digits}}}"


def _within(ball: Any, eps: Any) -> list[DecimalBall]:
    """Round a ball well below an absolute error."""
    places = max(int(-log_size(read_value(eps).ball(64)) / math.log(10) + 1.999), 0)
    return [rounded(part, -places, positional=True) for part in components(ball)]


def _value(
    question: Invocation, function: Callable[..., Any], z: Any, digits: int | None
) -> tuple[list[DecimalBall], str]:
    """Ask for a value to some significant digits, or else to ``--eps``. Return that error too."""
    arguments, options = question.arguments, "algorithm derivative"
    if digits is None or arguments.eps is not None:
        error, eps, _ = _absolute(arguments)
        return _within(question.ask(function, z, error, options=options), error), eps
    check_limit("terms", digits, "the number of digits")
    value = question.ask(function, z, options=options, digits=digits + 2)
    size = -1 if value.is_zero() else magnitude(value)
    eps = f"1e{size + 1 - (0 if value.contains_zero() and value else digits)}"
    return significant(value, digits + 1, figures=2), eps


def _record_point(question: Invocation, eps: str) -> None:
    """Record the first terms and the question, and draw the tails at the point."""
    arguments = question.arguments
    question.show_terms()
    question.answer.data = {"z": arguments.z, "eps": eps, "derivative": arguments.derivative}
    question.save_plot(
        lambda stop: question.ask(api.majorant, options="algorithm").plot(arguments.z, stop)
    )


def run_order(question: Invocation) -> None:
    """Answer ``precbounds order``."""
    arguments, answer = question.arguments, question.answer
    error, eps, typeset_eps = _absolute(arguments)
    options = "algorithm derivative minimal"
    order = question.ask(api.truncation_order, arguments.z, error, options=options)
    _record_point(question, eps)
    names = question.names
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


def run_sum(question: Invocation) -> None:
    """Answer ``precbounds sum``."""
    arguments, answer, names = question.arguments, question.answer, question.names
    value, eps = _value(question, api.sum_series, arguments.z, arguments.digits)
    _record_point(question, eps)
    assert question.problem is not None
    text, typeset = _sum_of_terms(names, arguments.derivative, f">= {question.problem.offset}")
    z = Printer(latex=True).name(names.variable)
    answer.add(
        f"At {names.variable} = {arguments.z}, {text} is in\n{write_ball(value)}",
        rf"{typeset} \in {write_ball(value, latex=True)} \quad \text{{at }} "
        f"{z} = {typeset_number(arguments.z)}",
    )
    answer.data["value"] = ball_data(value)


def run_eval(question: Invocation) -> None:
    """Answer ``precbounds eval``."""
    arguments, answer, names = question.arguments, question.answer, question.names
    path = read_vertices(arguments.z)
    digits = 15 if arguments.digits is None else arguments.digits
    value, eps = _value(question, api.evaluate, read_point(arguments.z), digits)
    if len(path) == 1 or path[0] == "0":
        question.show_terms()
    if question.problem is not None and question.problem.differential is None:
        text, typeset = _sum_of_terms(names, arguments.derivative, f">= {question.problem.offset}")
    else:
        text = f"{derivative_name(names.function or 'y', arguments.derivative)}({names.variable})"
        typeset = re.sub(r"\^\{(\d+)\}", r"^{(\1)}", typeset_number(text))
    along = f", along {' -> '.join(path)}" if path[1:] else ""
    vertices = r" \to ".join(map(typeset_number, path))
    answer.add(
        f"At {names.variable} = {path[-1]}{along}, {text} is in\n{write_ball(value)}",
        rf"{typeset} \in {write_ball(value, latex=True)} \quad \text{{at }} "
        f"{Printer(latex=True).name(names.variable)} = {typeset_number(path[-1])}"
        + (rf" \text{{, along }} {vertices}" if along else ""),
    )
    answer.data = {
        "path": path,
        "eps": eps,
        "derivative": arguments.derivative,
        "value": ball_data(value),
    }


def run_monodromy(question: Invocation) -> None:
    """Answer ``precbounds monodromy``."""
    arguments, answer = question.arguments, question.answer
    error, eps, _ = _absolute(arguments)
    loops = []
    for point, matrix in api.monodromy_matrices(question.equation, arguments.base, error):
        rows = [[_within(entry, error) for entry in row] for row in matrix.rows()]
        where = number_text(point)
        lines = [f"  [{', '.join(map(write_ball, row))}]" for row in rows]
        cells = [" & ".join(write_ball(entry, latex=True) for entry in row) for row in rows]
        answer.add(
            "\n".join([f"From {arguments.base}, counterclockwise around {where}:", *lines]),
            rf"M_{{{typeset_number(where)}}} = "
            rf"\begin{{pmatrix}} {_ROW.join(cells)} \end{{pmatrix}}",
        )
        loops.append({"point": number_data(point), "matrix": [[*map(ball_data, r)] for r in rows]})
    if not loops:
        nothing = "The equation has no finite singular point"
        answer.add(nothing, rf"\text{{{nothing}}}")
    answer.data = {"base": arguments.base, "eps": eps, "loops": loops}
