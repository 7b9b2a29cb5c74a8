"""The recurrence of the coefficients of a generating function (docs/proofs/generating.rst)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from ..._sage import QQ, ZZ
from ...equations.differential import without_right_side
from ...equations.problem import Names
from ...equations.recurrence import Recurrence
from ...errors import InputError
from ...formulas.building import ZERO, name, relation, unknown
from ...formulas.converting import differential_side, factored, from_polynomial
from ...limits import check_limit
from ...numbers.fields import RATIONALS
from ...numbers.polynomials import falling
from ...numbers.values import Value
from ..definition import Definition, Derived, ProofStep
from ..formulas.evaluation import Outside
from ..series_equation import plain_equation
from ..shapes import added_products
from .algebra import Functions
from .expansion import SeriesExpander
from .factoring import CURVES, normalised
from .germs import Germ, X
from .solving import Solver
from .translation import Translator

#: The equation of an algebraic series is found if its ring has at most this rank.
_CURVE_RANK = 40


def function_name(definition: Definition) -> str:
    """Return the name of the generating function."""
    if definition.kind == "equation":
        return definition.names.function or _unknowns(definition)[0]
    taken = {definition.names.sequence, *definition.helpers}
    fresh = (word for word in ("A" * k for k in count(1)) if word not in taken)
    return definition.names.function or next(fresh)


def _unknowns(definition: Definition) -> list[str]:
    nodes = (node for sides in definition.equations for side in sides for node in side.walk())
    met = dict.fromkeys(node.value[0] for node in nodes if node.kind == "unknown")
    return [word for word in met if word not in definition.helpers]


def of_germ(functions: Functions, germ: Germ, offset: int, word: str, names: Names) -> Derived:
    """Return a recurrence, without terms, for the coefficients from ``offset`` on of a germ.

    ``curve`` and ``differential`` are those of the whole germ. ``word`` is its name in the proof.
    """
    element, curve, steps = functions.element(germ), None, []
    x, y = name(names.variable), unknown(word, name(names.variable))
    rank = ZZ.prod(functions.generators[i].degree for i in functions.involved(element.terms))
    if functions.is_algebraic(element) and rank <= _CURVE_RANK:
        curve = functions.curve(element, germ)
        side = added_products(
            (factored(row, x), y, k) for k, row in reversed(list(enumerate(curve)))
        )
        steps += [ProofStep("The series satisfies {}.", (relation(side, "=", ZERO),))] * (rank > 1)
        if curve.degree() < rank:
            functions.on_curve(germ := Germ("sum", None, germ), curve, X)
    equation, right = functions.sides(germ)
    left = differential_side(equation.coefficients, word, names.variable)
    opening = "Differentiating gives" if steps else "The series satisfies"
    steps.append(ProofStep(opening + " {}.", (relation(left, "=", from_polynomial(right, [x])),)))
    first = max(offset, int(right.degree()) + 1 - equation.lag)
    operator = list(equation.coefficients)
    operator = without_right_side(operator, right) if right else operator
    differential = plain_equation(RATIONALS, operator, names.variable)
    return Derived(equation.recurrence(), first, offset, (), tuple(steps), curve, differential)


def without_first_terms(derived: Derived, terms: list[Value]) -> Derived:
    """Restate the equations of a series for what is left once its terms below the offset go."""
    if not any(term.exact or term.parts for term in terms):
        return derived
    curve = None
    if derived.curve is not None and all(term.exact in QQ and not term.parts for term in terms):
        dropped = CURVES.base_ring()([QQ(term.exact) for term in terms])
        curve = normalised(derived.curve(CURVES([dropped, 1])))
    return replace(derived, curve=curve, differential=None)


class GeneratingFunction:
    """The sequence of a definition of kind ``series`` or ``equation``."""

    def __init__(
        self, definition: Definition, outside: Outside, helper: Callable[[Definition], Germ]
    ) -> None:
        self._definition, self._outside, self._helper = definition, outside, helper
        self._functions = Functions(SeriesExpander())
        self._word = function_name(definition)
        #: Says which solution was taken, once ``germ`` is known, if the choice was not plain.
        self.note = ""
        self._terms: list[Value] = []

    @cached_property
    def germ(self) -> Germ:
        """The generating function."""
        definition, variable = self._definition, self._definition.names.variable
        if definition.expression is not None:
            return Translator(definition, variable, self._outside, self._helper)(
                definition.expression
            )
        words = list(dict.fromkeys([self._word, *_unknowns(definition)]))
        if len(words) != len(definition.equations):
            raise InputError(
                f"there must be one equation for each unknown series: {', '.join(words)}"
            )
        read = Translator(definition, variable, self._outside, self._helper, words)
        equations = [(read(left), read(right)) for left, right in definition.equations]
        solver = Solver(self._functions, equations, [Germ("unknown", word) for word in words])
        given, inner = list(map(self._given, words)), read.argument or X
        if inner != X:  # The solver finds the unknown at that argument, with the same value at 0.
            given = [{n: term for n, term in some.items() if n == 0} for some in given]
        germ, self.note = solver.solution(given, variable)
        return germ if inner == X else germ.at(Germ("reversion", None, inner, X, node=inner.node))

    def _values(self, word: str) -> dict[int, Value]:
        values, is_first = self._definition.values, word == self._word
        return {
            **values.get(word, {}),
            **values.get(self._definition.names.sequence * is_first, {}),
        }

    def _scale(self, n: int) -> Any:
        return ZZ(n).factorial() if self._definition.is_exponential else ZZ.one()

    def _given(self, word: str) -> dict[int, Any]:
        values = self._values(word)
        if min(values, default=0) < 0 or any(value.parts for value in values.values()):
            raise InputError("an algebraic series has algebraic terms, and none of negative index")
        check_limit("singular_index", max(values, default=0), "the index of a given value")
        return {n: value.exact / self._scale(n) for n, value in values.items()}

    def terms(self, start: int, stop: int) -> list[Value]:
        """Return some terms, from the series of the function."""
        if start < 0:
            raise InputError(
                "a power series has no term of negative index; offset must be at least 0"
            )
        if stop > len(self._terms):
            # Terms that are asked for one by one are computed ahead.
            ahead = 2 * len(self._terms) if stop == start + 1 else 0
            values = self._functions.expander.values(self.germ, 0, max(stop, ahead))
            self._terms = [value.scaled(self._scale(n)) for n, value in enumerate(values)]
        return self._terms[start:stop]

    def derived(self) -> Derived:
        """Return a recurrence, without terms."""
        definition, names = self._definition, self._definition.names
        offset = definition.offset or 0
        check_limit("singular_index", offset, "the first index")
        self.terms(offset, offset + 1)
        self._check_values()
        derived = of_germ(self._functions, self.germ, offset, self._word, names)
        if self._functions.expander.ramification > 1:
            # A fractional power of x can first appear only at a root of the last coefficient.
            roots = derived.recurrence.coefficients[-1].roots(multiplicities=False)
            self.terms(0, int(max([0, *roots])) + derived.recurrence.order + 2)
        words = f"Comparing the coefficients of each power of {names.variable} gives a recurrence"
        derived = without_first_terms(derived, self.terms(0, offset))
        if definition.is_exponential:
            words += f" for {names.term(names.index)}/{names.index}!"
            derived = _times_factorial(derived)
        return replace(derived, steps=(*derived.steps, ProofStep(words + ".")))

    def _check_values(self) -> None:
        for n, value in self._values(self._word).items():
            check_limit("singular_index", n, "the index of a given value")
            term = self.terms(n, n + 1)[0]
            is_same = (
                term.exact == value.exact
                if term.is_exact and value.is_exact
                else term.ball(256).overlaps(value.ball(256))
            )
            if not is_same:
                raise InputError(
                    f"{self._definition.names.term(n)} = {value} contradicts the generating "
                    f"function, which gives {term}; correct it, or leave it out"
                )


def _times_factorial(derived: Derived) -> Derived:
    """Return the recurrence of n! times a sequence."""
    old = derived.recurrence
    steps = (falling(old.variable + old.order, old.order - k) for k in range(old.order + 1))
    check_limit("degree", old.degree + old.order, "the degree of the recurrence")
    polynomials = [p * step for p, step in zip(old.coefficients, steps, strict=True)]
    recurrence = Recurrence.over(old.field, polynomials)
    return replace(derived, recurrence=recurrence, curve=None, differential=None)
