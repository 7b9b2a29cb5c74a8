"""The commands about a power series, and the function that it defines."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .. import api
from .._sage import QQ, latex
from ..equations.problem import Names
from ..formulas.building import (
    call,
    name,
    number,
    power,
    product,
    quotient,
    relation,
    summation,
    unknown,
    words,
)
from ..formulas.decimals import (
    DecimalBall,
    above,
    components,
    magnitude,
    rounded,
    significant,
    write_ball,
)
from ..formulas.tree import Node
from ..inputs.lists import read_point, read_vertices
from ..inputs.values import read_value
from ..limits import check_limit
from ..numbers.balls import log_size
from .output import ball_data, ball_tree, number_data, number_text, typed
from .question import Invocation

_ROW = " \\\\\n"


def run_majorant(question: Invocation) -> None:
    """Answer ``precbounds majorant``."""
    series, answer = question.ask(api.majorant, options="algorithm"), question.answer
    question.show_terms(series.sequence)
    answer.add_result(series)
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
        text, tail = _sum_of_terms(series.names, derivative, n)
        small = relation(call("modulus", tail), "<=", typed(value))
        disk = relation(call("modulus", name(variable)), "<=", typed(radius))
        answer.add(
            words("{}  for {}", small, disk), f"|{text}| <= {value} for |{variable}| <= {radius}"
        )
        answer.data["tails"].append({"from": str(n), "derivative": derivative, "at_most": value})
    question.save_plot(lambda stop: series.plot(radius, stop))


def _sum_of_terms(names: Names, derivative: int, first: int | str) -> tuple[str, Node]:
    """Write the sum of the terms from an index on, as text and as a tree."""
    n, z = name(names.index), name(names.variable)
    low = name(first) if isinstance(first, str) else number(first)
    tree = summation(names.index, product([unknown(names.sequence, n), power(z, n)]), low)
    if not derivative:
        return str(tree), tree
    operator = power(quotient(name("d"), product([name("d"), z])), derivative)
    return f"(d/d{names.variable})^{derivative} {tree}", product([operator, tree])


def _absolute(arguments: Namespace) -> tuple[Any, str]:
    """Return the absolute error allowed, with its text."""
    if arguments.eps is not None:
        return arguments.eps, arguments.eps
    digits = 16 if arguments.digits is None else arguments.digits
    check_limit("terms", digits, "the number of digits")
    return QQ(10) ** -digits, f"1e-{digits}"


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
        error, eps = _absolute(arguments)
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
    error, eps = _absolute(arguments)
    options = "algorithm derivative minimal"
    order = question.ask(api.truncation_order, arguments.z, error, options=options)
    _record_point(question, eps)
    names = question.names
    text, tail = _sum_of_terms(names, arguments.derivative, "N")
    z, point = name(names.variable), typed(arguments.z)
    if arguments.minimal:
        where, place = f"{z} = {arguments.z}", relation(z, "=", point)
    else:
        where = f"|{z}| <= |{arguments.z}|"
        place = relation(call("modulus", z), "<=", call("modulus", point))
    answer.text.append(
        f"{'Least truncation' if arguments.minimal else 'Truncation'} order: {order}"
    )
    small = relation(call("modulus", tail), "<=", typed(eps))
    answer.add(
        words("{}  for all {} and {}", small, relation(name("N"), ">=", order), place),
        f"|{text}| <= {eps} for all N >= {order} and {where}",
    )
    answer.data |= {"order": str(order), "minimal": arguments.minimal}


def _add_value(
    question: Invocation, subject: tuple[str, Node], value: list[DecimalBall], path: list[str]
) -> None:
    """Say that a function lies in a ball at the end of a path."""
    z, vertices = question.names.variable, list(map(typed, path))
    parts = [relation(subject[1], "in", ball_tree(value)), relation(name(z), "=", vertices[-1])]
    along = f", along {' -> '.join(path)}" if path[1:] else ""
    if along:
        parts.append(Node("relation", ("->",) * len(path[1:]), tuple(vertices)))
    question.answer.add(
        words("{}  at {}" + ", along {}" * bool(along), *parts),
        f"At {z} = {path[-1]}{along}, {subject[0]} is in\n{write_ball(value)}",
    )


def run_sum(question: Invocation) -> None:
    """Answer ``precbounds sum``."""
    arguments, answer, names = question.arguments, question.answer, question.names
    value, eps = _value(question, api.sum_series, arguments.z, arguments.digits)
    _record_point(question, eps)
    assert question.problem is not None
    _add_value(
        question,
        _sum_of_terms(names, arguments.derivative, question.problem.offset),
        value,
        [arguments.z],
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
        subject = _sum_of_terms(names, arguments.derivative, question.problem.offset)
    else:
        tree = unknown(names.function or "y", name(names.variable), order=arguments.derivative)
        subject = str(tree), tree
    _add_value(question, subject, value, path)
    answer.data = {
        "path": path,
        "eps": eps,
        "derivative": arguments.derivative,
        "value": ball_data(value),
    }


def run_monodromy(question: Invocation) -> None:
    """Answer ``precbounds monodromy``."""
    arguments, answer = question.arguments, question.answer
    error, eps = _absolute(arguments)
    loops = []
    for point, matrix in api.monodromy_matrices(question.equation, arguments.base, error):
        rows = [[_within(entry, error) for entry in row] for row in matrix.rows()]
        where = number_text(point)
        lines = [f"  [{', '.join(map(write_ball, row))}]" for row in rows]
        cells = [" & ".join(write_ball(entry, latex=True) for entry in row) for row in rows]
        answer.text.append(
            "\n".join([f"From {arguments.base}, counterclockwise around {where}:", *lines])
        )
        answer.latex.append(
            rf"M_{{{latex(typed(where))}}} = \begin{{pmatrix}} {_ROW.join(cells)} \end{{pmatrix}}"
        )
        loops.append({"point": number_data(point), "matrix": [[*map(ball_data, r)] for r in rows]})
    if not loops:
        answer.add(words("The equation has no finite singular point"))
    answer.data = {"base": arguments.base, "eps": eps, "loops": loops}
