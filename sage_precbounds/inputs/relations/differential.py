"""The problem that a written differential equation states."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..._sage import SR
from ...equations.coefficients import over_common_denominator
from ...equations.differential import DifferentialEquation, without_right_side
from ...equations.problem import Forcing, Names, Posed, Problem, Sides, series_names, series_problem
from ...limits import check_limit
from ...numbers.values import Value
from ..forms.reader import NO_UNKNOWN, FormReader
from ..text.document import Document
from ..text.statements import Statements
from ..values import read_value
from .given import Given
from .terms import as_number


class _Written:
    """The equation ``equation(y) = sum(constant * polynomial)`` over ``right``.

    Each constant is a product of the reader's ``symbols``, by their numbers.
    """

    def __init__(self, statements: Statements, variable: str) -> None:
        self.tree = tree = statements.difference
        self.reader = reader = FormReader(tree, variable, True, transcendental=True)
        terms = reader.read(tree).terms
        factors = {slot: factor for (slot, _), factor in terms.items() if slot is not None}
        rests = {kernel.symbols: factor for (slot, kernel), factor in terms.items() if slot is None}
        if not factors:
            raise tree.error(NO_UNKNOWN)
        order, zero = max(factors), reader.n.parent().zero()
        check_limit("order", order, "the order of the equation")
        cleared, _ = over_common_denominator(
            [*(factors.get(slot, zero) for slot in range(order + 1)), *rests.values()]
        )
        self.equation = DifferentialEquation.over(reader.field, cleared[: order + 1])
        scale = self.equation.coefficients[-1].leading_coefficient()
        scale /= cleared[order].leading_coefficient()
        self.right = {key: -scale * p for key, p in zip(rests, cleared[order + 1 :], strict=True)}

    def homogeneous(self) -> DifferentialEquation:
        """See Lemma "Rational right side" in ``inhomogeneous.rst``."""
        left, rights = list(self.equation.coefficients), list(self.right.values())
        while rights:
            right = rights.pop()
            left = without_right_side(left, right)
            check_limit("degree", max(p.degree() for p in left), "the degree of the equation")
            images = (right * p.derivative() - right.derivative() * p for p in rights)
            rights = [image for image in images if image]
        return DifferentialEquation.over(self.reader.field, left)

    def times(self, term: Any, symbols: Any) -> Any:
        """Multiply a number by a constant."""
        for j in symbols:
            constant = as_number(Value(parts=((1, self.reader.symbols[max(j, ~j)]),)))
            term = SR(term) * constant if j >= 0 else SR(term) / constant
        return term

    def coefficient(self, power: int, scale: Any) -> Any:
        """Return ``scale`` times a coefficient of the right side, as ``Forcing`` wants it."""
        field, total = self.reader.field, 0
        for symbols, polynomial in self.right.items():
            term = field.number(scale * polynomial[power] if power >= 0 else 0)
            total = self.times(term, symbols) + total
        value = read_value(total)
        return value.exact if value.is_exact else value


def _names(statements: Statements, document: Document, given: Given, variable: str) -> Names:
    names = replace(series_names(variable), variable=document.variable)
    if names.sequence == statements.unknown:
        names = replace(names, sequence="c")
    return names if given.by_index else replace(names, function=statements.unknown)


def posed_equation(statements: Statements, document: Document, given: Given) -> Posed:
    """Return the equation with its values, wherever they stand."""
    written = _Written(statements, document.variable)
    equation = written.homogeneous() if any(written.right) else written.equation
    zero = equation.variable.parent().zero()
    right = zero if any(written.right) else written.right.get((), zero)
    names = _names(statements, document, given, str(equation.variable))
    parts = tuple((read_value(written.times(1, key)), p) for key, p in written.right.items() if p)
    sides = Sides(written.equation, parts)
    relation = None if document.written else statements.sides
    return Posed(equation, right, given.values, given.point, names, sides, relation)


def differential_problem(
    statements: Statements, document: Document, given: Given, offset: int, valid_from: int | None
) -> Problem:
    """Build the problem. See Lemma "Rational right side" in ``inhomogeneous.rst``."""
    if given.elsewhere:
        raise given.elsewhere.error(
            f"the series is taken at 0, so values are given there, as in {statements.unknown}(0); "
            "for another point, shift the variable, or use evaluate, which takes any point"
        )
    variable = document.variable
    written = _Written(statements, variable)
    equation, left = written.equation, written.equation.coefficients
    problem = replace(
        series_problem(equation, given.values or None, offset, valid_from),
        names=_names(statements, document, given, str(equation.variable)),
        reading=document.written or str(statements.equation),
    )
    if not written.right:
        return problem

    # The recurrence was scaled on the way, and the right side has to follow.
    lag, last = equation.lag, problem.recurrence.coefficients[-1]
    step = problem.recurrence.order - lag
    source = max(j for j, p in enumerate(left) if j >= step and p[j - step])
    scale = last.leading_coefficient() / left[source][source - step]
    degree = max(int(p.degree()) for p in written.right.values())
    lowest = 0 if valid_from is None else max(valid_from, 0)
    for power in range(lowest, min(problem.valid_from + lag, degree + 1)):
        if any(p[power] for p in written.right.values()):
            raise written.tree.error(
                f"no power series from {variable}^{offset} on solves this equation: once its "
                f"denominators are cleared, only its right side has a term in {variable}^{power}"
            )
    forcing = Forcing(
        lambda n: written.coefficient(n + lag, scale), problem.recurrence, degree + 1 - lag
    )
    return replace(problem, forcing=forcing, differential=written.homogeneous())
