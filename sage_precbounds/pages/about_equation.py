"""The equation as read, the first terms, and the equation on the other side."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from .._sage import QQ, ComplexBall, RealBall, gcd, latex
from ..equations.differential import DifferentialEquation
from ..equations.linear import LinearEquation
from ..errors import PrecBoundsError
from ..inputs.text.clauses import parse_document
from ..limits import check_limit
from ..numbers.values import Value
from ..reduction.integrals import series_operator
from .entries import GIVEN, PROVED, Entry
from .notation import derivative_latex, enclosed, exact_form, name, number_forms, tree_latex
from .question import Question, source

DIFFERENTIAL, RECURRENCE = "Differential equation", "Recurrence"
#: The highest degree of a right side that is written out.
_LONGEST_RIGHT_SIDE = 30


def _from(index: Any, first: Any) -> tuple[str, str]:
    return f" for {index} >= {first}", rf" \quad \text{{for }} {name(str(index))} \ge {first}"


def _with_right_side(
    question: Question, equation: LinearEquation, unknown: str, right: tuple[str, str]
) -> tuple[str, str, tuple[str, ...]]:
    """Return the text and the LaTeX with a right side, and a note on the generator of the field.

    That generator gets another letter if the sequence or the function has its name.
    """
    left, _, meaning = equation.text("#").partition(", where ")
    text = left.removesuffix("0") + right[0]
    formula = equation.latex("#").removesuffix("0") + right[1]
    generator, names = meaning.partition(" ")[0], question.names
    taken = (names.sequence, question.function_name, names.index, names.variable)
    if generator in taken[:2]:
        letter = next(letter for letter in "wbcpq" if letter not in taken)
        old = re.compile(rf"(?<![\w\\])(?:{re.escape(name(generator))}|{generator})(?!\w)")
        text, formula, meaning = (old.sub(letter, item) for item in (text, formula, meaning))
    notes = (f"In the coefficients, {meaning}.",) if meaning else ()
    return text.replace("#", unknown), formula.replace("#", name(unknown)), notes


def _reading_latex(reading: str) -> str:
    """Typeset the reading, or return nothing if it holds what the parser does not take."""
    formula, _, condition = reading.partition(" for ")
    index, _, first = condition.partition(" >= ")
    try:
        (relation,) = parse_document(formula).relations
        limits = _from(index, int(first))[1] if condition else ""
    except (PrecBoundsError, ValueError):
        return ""
    return " = ".join(map(tree_latex, relation.sides)) + limits


def value_latex(value: Value) -> str:
    """Typeset a number that the user gave: exactly, unless it is a ball or has no radical."""
    has_exact_part = value.exact != 0 or not value.parts
    parts = [number_forms(exact_form(value.exact))[1]] if has_exact_part else []
    for weight, constant in value.parts:
        expression = getattr(constant, "expression", None)
        if expression is None:
            parts.append(number_forms(enclosed(weight * constant.ball(64)))[1])
        else:
            parts.append(str(latex(weight * expression)))
    return " + ".join(parts).replace("+ -", "- ")


def _initial_values(question: Question) -> Entry:
    names, centre = question.names, question.posed and question.posed.point
    texts, formulas = [], []
    for index, value in sorted(((question.posed or question.problem).values or {}).items()):
        left, left_latex = names.term(index), f"{name(names.sequence)}({index})"
        if names.function:
            value = value.scaled(QQ(index).numerator().factorial())
            left = names.initial_value(index).removesuffix("(0)") + f"({centre or 0})"
            left_latex = derivative_latex(name(names.function), index)
            left_latex += f"({value_latex(centre) if centre else 0})"
        written = number_forms(exact_form(value.exact))[0] if value.is_exact else value
        texts.append(f"{left} = {written}")
        formulas.append(f"{left_latex} = {value_latex(value)}")
    statement = getattr(question.sequence, "statement", None)
    notes = (statement,) if statement else ()
    return Entry("Initial values", GIVEN, ", ".join(texts), r", \quad ".join(formulas), notes=notes)


def reading(question: Question) -> Iterator[Entry]:
    """The equation and its values. Anything that is wrong with them raises here."""
    if posed := question.posed:
        right = number_forms(posed.right)
        text, formula, notes = _with_right_side(
            question, posed.equation, question.function_name, right
        )
        notes += ("The values stand away from 0, so this page has no Taylor coefficients.",)
        yield Entry(DIFFERENTIAL, GIVEN, text, formula, notes=posed.names.notes + notes)
        yield _initial_values(question)
        return
    problem, names, _ = question.problem, question.names, question.sequence
    notes = names.notes
    text, formula = problem.reading or "", _reading_latex(problem.reading or "")
    if not formula and not (text and problem.forcing):
        notes += (f"It was given as {text}.",) if text else ()
        equation = problem.differential or problem.recurrence
        unknown = question.function_name if problem.differential else names.sequence
        limits = ("", "") if problem.differential else _from(names.index, problem.valid_from)
        right = (f"0{limits[0]}", f"0{limits[1]}")
        text, formula, field_notes = _with_right_side(question, equation, unknown, right)
        notes += field_notes
    if problem.values is None:
        notes += ("Give initial values to get the terms, the bounds, the signs and the values.",)
    if source(question.equation) is None or source(question.ini) is None:
        notes += ("In the Sage lines, `equation` and `ini` stand for the arguments of `report`.",)
    title = DIFFERENTIAL if problem.differential else RECURRENCE
    yield Entry(title, GIVEN, text, formula, notes=notes)
    if problem.values:
        yield _initial_values(question)


def first_terms(question: Question, count: int) -> Iterator[Entry]:
    """The terms themselves, or short balls where they are not rational."""
    sequence = question.sequence
    if sequence is None:
        return
    check_limit("terms", count, "the number of terms")
    first, names = sequence.offset, question.names
    line = f"{question.line('bound_sequence')}.sequence[{first}:{first + count}]"
    question.announce(line)
    terms = [enclosed(term) for term in sequence[first : first + count]]
    texts, formulas = zip(*map(number_forms, terms), strict=True)
    u = name(names.sequence)
    yield Entry(
        "Taylor coefficients" if question.problem.differential else "First terms",
        PROVED,
        f"{names.term(first)}, {names.term(first + 1)}, ... = {', '.join(texts)}, ...",
        rf"{u}({first}), {u}({first + 1}), \ldots = {', '.join(formulas)}, \ldots",
        line,
    )


def series_equation(question: Question) -> tuple[DifferentialEquation, Any]:
    """Return L and the polynomial L(y), for the generating series y of a recurrence.

    The polynomial is ``None`` where it is long, or the terms are not known to be rational.
    Before common factors are removed, the coefficient of z^(n + s) in L(y) is the left side of
    the recurrence at n. A power of z that divides L divides L(y) too.
    """
    sequence = question.sequence
    recurrence = sequence.recurrence if sequence else question.problem.homogeneous
    field, order = recurrence.field, recurrence.order
    ring = field.ring[question.names.variable]
    left, right = [ring(p.list()) for p in series_operator(recurrence)], None
    power = min(p.valuation() for p in left if p)
    left = [p >> power for p in left]
    if sequence and field.is_rational and sequence.head_stop <= _LONGEST_RIGHT_SIDE:
        head = [enclosed(term) for term in sequence[: sequence.head_stop]]
        if not any(isinstance(term, RealBall | ComplexBall) for term in head):
            terms = [0] * (order + sequence.offset) + head
            right = ring(
                [
                    sum(p(n) * terms[order + n + k] for k, p in enumerate(recurrence.coefficients))
                    for n in range(-order, sequence.anchor)
                ]
            )
            right >>= power
            common = gcd([*left, right])
            left, right = [p // common for p in left], right // common
    sign = -1 if str(left[-1]).startswith("-") else 1
    equation = DifferentialEquation.over(field, [sign * p for p in left])
    if right is not None:
        right *= equation.coefficients[-1].lc() / left[equation.order].lc()
    return equation, right


def other_side(question: Question) -> Iterator[Entry]:
    """The recurrence of the Taylor coefficients, or the equation of the generating series."""
    if question.posed or question.problem.offset < 0:
        return
    problem, names = question.problem, question.names
    y, u, n, z = question.function_name, names.sequence, names.index, names.variable
    series = f"{y}({z}) = sum({names.term(n)}*{z}^{n})"
    series_latex = rf"{name(y)}({name(z)}) = \sum {name(u)}({name(n)})\,{name(z)}^{{{name(n)}}}"
    equation: LinearEquation
    notes: tuple[str, ...] = ()
    if problem.differential:
        title, unknown, known = "Recurrence of the coefficients", u, problem.homogeneous
        equation = known.over(known.field, [p.change_variable_name(n) for p in known.coefficients])
        since = problem.forcing.since if problem.forcing else problem.offset
        rest = _from(n, max(problem.valid_from, problem.offset, since))
        right_side = (f"0{rest[0]}", f"0{rest[1]}")
    else:
        (equation, right), title, unknown = series_equation(question), "Generating series", y
        right_side = (str(right), str(latex(right)))
        if right is None:
            p = next(letter for letter in "PQRST" if letter not in (y, u, n, z))
            right_side = (f"{p}({z})", f"{p}({name(z)})")
            notes = (f"{p} is a polynomial that the first terms determine.",)
    text, formula, field_notes = _with_right_side(question, equation, unknown, right_side)
    yield Entry(
        title,
        PROVED,
        f"{text}, where {series}",
        rf"{formula}, \quad \text{{where }} {series_latex}",
        question.own_line("other side"),
        notes + field_notes,
    )
