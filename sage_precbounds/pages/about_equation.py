"""The input as read, its recurrence, the first terms, and the equation on the other side."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._sage import QQ, ZZ, ComplexBall, Polynomial, RealBall, gcd
from ..equations.differential import DifferentialEquation
from ..equations.linear import LinearEquation
from ..formulas.building import (
    ZERO,
    added,
    listed,
    name,
    negative,
    number,
    opposite,
    power,
    product,
    relation,
    summation,
    symbol,
    unknown,
    words,
)
from ..formulas.converting import formula, from_polynomial, shifted
from ..formulas.roots import RootNames
from ..formulas.tree import Node
from ..inputs.terms import read_terms
from ..limits import check_limit
from ..numbers.comparison import Algebraic
from ..reduction.integrals import series_operator
from ..results.remarks import unproved
from .entries import GIVEN, GUESSED, PROVED, Entry, stated
from .numbers import enclosed, given, short
from .question import DEFINITION, Question, source

#: The highest degree of a right side that is written out.
_LONGEST_RIGHT_SIDE = 30
_DOTS = symbol("...", r"\ldots")


def _from(statement: Node, index: str, first: int) -> Node:
    return words("{}  for {}", statement, relation(name(index), ">=", first))


def _equation(question: Question, equation: LinearEquation, right: Any = 0) -> list[Node]:
    """Return an equation with a right side, and then the line on the generator of its field."""
    names, field, y = question.names, equation.field, question.function_name
    roots = RootNames([names.sequence, y, names.index, names.variable])
    is_differential = isinstance(equation, DifferentialEquation)
    variable = name(names.variable if is_differential else names.index)

    def coefficient(element: Any) -> Node:
        if element in QQ or field.ring.degree() == 2:
            return formula(field.number(element))
        letter = roots.name(Algebraic.of(field, field.ring.gen()), lambda: field.generator)
        return from_polynomial(element.polynomial(), [letter])

    def tree(polynomial: Polynomial) -> Node:
        return from_polynomial(polynomial, [variable], write=coefficient)

    terms = []
    for k, p in enumerate(equation.coefficients):
        factor, own = tree(p), unknown(names.sequence, shifted(names.index, k))
        if factor.kind == "sum" and opposite(factor.children[0]):
            factor = negative(tree(-p))
        terms.append(product([factor, unknown(y, order=k) if is_differential else own]))
    side = tree(right) if isinstance(right, Polynomial) else right
    return [relation(added(reversed(terms)), "=", side), *roots.lines()]


def _initial_values(question: Question) -> Entry:
    names, centre = question.names, question.posed and question.posed.point
    values = []
    for index, value in sorted(((question.posed or question.problem).values or {}).items()):
        left = unknown(names.sequence, number(index))
        if names.function:
            value = value.scaled(ZZ(index).factorial())
            left = unknown(names.function, given(centre) if centre else ZERO, order=index)
        values.append(relation(left, "=", given(value)))
    statement = getattr(question.sequence, "statement", None)
    notes = (statement,) if statement else ()
    return stated("Initial values", GIVEN, [listed(values, ",  ")], notes=notes)


def _about_arguments(question: Question) -> tuple[str, ...]:
    if source(question.equation) is None or source(question.ini) is None:
        return ("In the Sage lines, `equation` and `ini` stand for the arguments of `report`.",)
    return ()


def _typed(question: Question) -> Iterator[Entry]:
    """A recurrence or a differential equation, and its values."""
    typed = [relation(question.sides[0], "=", question.sides[1])] if question.sides else []
    if posed := question.posed:
        note = "The values stand away from 0, so this page has no Taylor coefficients."
        lines = typed or _equation(question, posed.equation, posed.right)
        yield stated("Differential equation", GIVEN, lines, notes=(*posed.names.notes, note))
        yield _initial_values(question)
        return
    problem, names = question.problem, (question.sequence or question.problem).names
    notes = names.notes
    if lines := typed:
        # The range is that of the reading, which counts a sum or a shift as the user does.
        first = 0 if problem.differential else int(str(problem.reading).rpartition(" ")[2])
    else:
        notes += (f"It was given as {problem.reading}.",) * bool(problem.reading)
        lines = _equation(question, problem.differential or problem.homogeneous)
        first = max(
            problem.valid_from, problem.forcing.since if problem.forcing else problem.valid_from
        )
    if not problem.differential:
        lines[0] = _from(lines[0], names.index, first)
    if problem.values is None:
        notes += ("Give initial values to get the terms, the bounds, the signs and the values.",)
    notes += _about_arguments(question)
    title = "Differential equation" if problem.differential else "Recurrence"
    yield stated(title, GIVEN, lines, notes=notes)
    if problem.values:
        yield _initial_values(question)


def as_read(question: Question) -> Iterator[Entry]:
    """What was given. Anything that is wrong with its text raises here."""
    if given_terms := read_terms(question.equation):
        terms = listed(map(formula, given_terms.values))
        yield stated("List of terms", GIVEN, [terms], notes=("A recurrence is guessed from them.",))
    elif question.kind != DEFINITION:
        yield from _typed(question)
    elif definition := next(iter(question.definitions.values()), None):
        lines = [definition.reading or words(definition.names.definition)]
        yield stated(
            "Definition", GIVEN, lines, notes=definition.names.notes + _about_arguments(question)
        )


def reading(question: Question) -> Iterator[Entry]:
    """What was given, and then the recurrence that is derived or guessed from it."""
    yield from as_read(question)
    if derivation := question.derivation:
        lines, line = derivation._statement(), question.derivation_line
        if question.names.guess:
            lines = [*lines, *unproved(question.names)]
            yield stated("Guessed recurrence", GUESSED, lines, line)
        else:
            proof = stated("Proof", PROVED, derivation._proof_lines())
            yield stated("Derived recurrence", PROVED, lines, line, proof=proof)


def first_terms(question: Question, count: int) -> Iterator[Entry]:
    """The terms themselves, or short balls where they are not rational."""
    sequence = question.sequence
    if sequence is None:
        return
    check_limit("terms", count, "the number of terms")
    first = sequence.offset
    line = f"{question.line('bound_sequence')}.sequence[{first}:{first + count}]"
    question.announce(line)
    terms = list(map(short, sequence[first : first + count]))
    if any(term.kind == "ball" for term in terms):
        line = question.line("report", terms=count, parts=["terms"])
    left = [unknown(question.names.sequence, number(first + k)) for k in range(2)]
    title = "Taylor coefficients" if question.problem.differential else "First terms"
    yield stated(
        title, PROVED, [relation(listed([*left, _DOTS]), "=", listed([*terms, _DOTS]))], line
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
    notes: tuple[str, ...] = ()
    if problem.differential:
        title, lines = "Recurrence of the coefficients", _equation(question, problem.homogeneous)
        since = problem.forcing.since if problem.forcing else problem.offset
        lines[0] = _from(lines[0], n, max(problem.valid_from, problem.offset, since))
    else:
        (equation, right), title = series_equation(question), "Generating series"
        if right is None:
            p = next(letter for letter in "PQRST" if letter not in (y, u, n, z))
            right = unknown(p, name(z))
            notes = (f"{p} is a polynomial that the first terms determine.",)
        lines = _equation(question, equation, right)
    term = product([unknown(u, name(n)), power(name(z), name(n))])
    series = relation(unknown(y, name(z)), "=", summation(n, term, number(problem.offset)))
    lines[0] = words("{},  where {}", lines[0], series)
    yield stated(title, PROVED, lines, question.own_line("other side"), notes=notes)
