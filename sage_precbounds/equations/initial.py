"""From a problem to its one solution: find the free terms, and check the others."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import Any

from .._sage import ZZ, PolynomialRing, factorial
from ..errors import InputError
from ..limits import check_limit
from ..numbers.fields import Exact, Field, common_field
from ..numbers.polynomials import dot, over_larger_field
from ..numbers.precision import narrow
from ..numbers.values import Constant, Value
from ..progress import report
from .problem import Problem
from .recurrence import Recurrence
from .sequence import ExplicitSequence

#: A linear form. The key ``None`` stands for 1, a constant for itself, and an integer for
#: the term of that index, which nothing has determined yet.
Form = dict[Constant | int | None, Exact]

#: Values with constants are compared with the equation at this precision, if a lower one is mute.
_CHECK_PRECISION = 2048
#: This many given values must follow a recurrence before it is taken to start late.
CONFIRMATIONS = 3


def last_singular_index(recurrence: Recurrence, first: int) -> int:
    """Return the last ``n >= first`` where an end coefficient vanishes, else ``first - 1``."""
    ends = (recurrence.coefficients[recurrence.valuation], recurrence.coefficients[-1])
    last = first - 1
    for end in ends:
        # A polynomial in n - first with coefficients of one sign is not worth factoring.
        moved = end(recurrence.variable + first).list() if recurrence.field.is_rational else []
        if not (moved and all(c * moved[0] > 0 for c in moved)):
            last = max([last, *recurrence.field.integer_roots(end)])
    check_limit(
        "singular_index",
        last - first,
        "the distance to the last index where the first or last coefficient vanishes",
    )
    return last


def solve(problem: Problem) -> ExplicitSequence:
    """Return the sequence that a problem defines, or say what is missing or contradictory.

    With a right side, see Lemma "Head of an inhomogeneous solution" in ``inhomogeneous.rst``.
    """
    values = problem.values or {}
    final = problem.homogeneous
    first = last_singular_index(problem.recurrence, problem.valid_from) + 1
    if problem.forcing:
        first = last_singular_index(final, max(first, problem.forcing.since)) + 1
    anchor = max(first + final.valuation, problem.offset)
    stop = anchor + final.order - final.valuation
    check_limit(
        "singular_index",
        anchor - problem.offset - final.order,
        "the number of terms before the equation holds",
    )
    end = max([stop, first + problem.recurrence.order, *(index + 1 for index in values)])
    check_limit("singular_index", end - stop - len(values), "the gap before the last given value")

    unrolling = _Unrolling(problem, end)
    forms = unrolling.run()[: stop - problem.offset]
    keys: list[Any] = [None, *unrolling.constants]
    zero = unrolling.field.ring.zero()
    return ExplicitSequence(
        unrolling.final.reduced(),
        unrolling.field,
        problem.offset,
        anchor,
        tuple(unrolling.constants),
        tuple(tuple(form.get(key, zero) for form in forms) for key in keys),
        problem.noted(*unrolling.notes()).names,
        problem.curve,
    )


def late_note(index: str, first: int, confirmed: int) -> str:
    """Say that a recurrence starts late, at ``first`` in the user's own index."""
    return (
        f"the recurrence is taken from {index} = {first} on: the given values contradict it at "
        f"{index} = {first - 1}, and {confirmed} later ones confirm it"
    )


def started_late(problem: Problem) -> Problem:
    """Start a recurrence past the given values that contradict it, if later ones confirm it.

    Otherwise the problem stays as it is, and :func:`solve` reports any contradiction.
    """
    values = problem.values or {}
    if len(values) <= CONFIRMATIONS or min(values) < problem.offset:
        return problem
    stop = next(index for index in count(problem.offset) if index not in values)
    failure = _Unrolling(problem, stop).last_failure()
    if failure is None:
        return problem
    late = replace(problem, valid_from=failure + 1)
    try:
        gap = max(values) - problem.offset - len(values)
        check_limit("singular_index", gap, "the gap before the last given value")
        unrolling = _Unrolling(late, max(values) + 1)
        unrolling.run()
    except InputError:
        return problem
    if unrolling.confirmed < CONFIRMATIONS:
        return problem
    first = late.valid_from + late.lag
    return late.noted(late_note(late.names.index, first, unrolling.confirmed))


def _combine(target: Form, weight: Exact, form: Form) -> None:
    for key, coefficient in form.items():
        target[key] = target.get(key, 0) + weight * coefficient
        if not target[key]:
            del target[key]


def _is_refinable(form: Form) -> bool:
    return all(key.is_refinable for key in form if isinstance(key, Constant))


def _listed(words: Iterable[str]) -> str:
    every = list(words)
    return ", ".join(every if len(every) < 9 else [*every[:6], "...", every[-1]])


class _Unrolling:
    """The terms of index below ``end``, as linear forms in the given and the missing values.

    ``confirmed`` counts the given values that the earlier ones predict exactly, but for zeros
    after zeros, which fit any recurrence. Balls can refute an equation, but not prove it: see
    :meth:`notes`.
    """

    def __init__(self, problem: Problem, end: int) -> None:
        self.problem = problem
        self.end = end
        self.values = dict(problem.values or {})
        self.constants: list[Constant] = []
        self.forms: list[Form] = []
        self.unknowns: list[int] = []
        self.confirmed = 0
        #: The indices of values, and the n of conditions, that balls could only fail to refute.
        self._unchecked: list[int] = []
        self._assumed: list[int] = []
        right = {}
        if problem.forcing:
            indices = range(problem.valid_from, end - problem.recurrence.order)
            right = {n: problem.forcing.value(n) for n in indices}
        self.void = {n for n, number in right.items() if number is None}
        right = {
            n: number if isinstance(number, Value) else Value(number)
            for n, number in right.items()
            if number is not None
        }

        equations = (problem.recurrence, problem.homogeneous)
        self.field, images = common_field(
            [1 if e.field.is_rational else e.field.generator for e in equations]
            + [value.exact for value in (*self.values.values(), *right.values())]
        )
        self.recurrence = _moved(equations[0], self.field, images[0])
        self.final = _moved(equations[1], self.field, images[1])
        self.exact = dict(zip(self.values, images[2:], strict=False))
        pairs = zip(right.values(), images[2 + len(self.values) :], strict=True)
        self.right = dict(zip(right, pairs, strict=True))

    def last_failure(self) -> int | None:
        """Return the last n at which the terms, all given, provably break the equation."""
        offset, order = self.problem.offset, self.recurrence.order
        self.forms = [self._given(index) for index in range(offset, self.end)]
        for index in reversed(range(offset, self.end)):
            leading, rest = self._equation(index - order)
            _combine(rest, leading, self.forms[index - offset])
            if self._impose(rest) is False:
                return index - order
        return None

    def run(self) -> list[Form]:
        problem, order = self.problem, self.recurrence.order
        for index in self.values:
            if index < problem.offset:
                raise InputError(
                    f"{problem.names.initial_value(index)} is given, but the sequence starts at "
                    f"index {problem.offset}; pass offset={min(self.values)}"
                )
        for index in range(problem.offset, self.end):
            n = index - order
            if (index - problem.offset) % 1024 == 1023:
                report(f"computing the first {self.end - problem.offset} terms")
            leading, rest = self._equation(n)
            if leading:
                form: Form = {}
                _combine(form, -1 / self.field.ring(leading), rest)
                self.forms.append(form)
                if index in self.values:
                    self._check_value(index)
                continue
            if index in self.values:
                self.forms.append(self._given(index))
            else:
                self.forms.append({index: self.field.ring.one()})
                self.unknowns.append(index)
            if not (holds := self._impose(rest)):
                if holds is False or _is_refinable(rest):
                    raise InputError(self._unsatisfiable(n, rest, holds is False))
                self._assumed.append(n + problem.lag)
        if self.unknowns:
            raise InputError(self._missing())
        return self.forms

    def notes(self) -> list[str]:
        """Say what :meth:`run` has neither proved nor refuted."""
        names, notes = self.problem.names, []
        if self._unchecked:
            notes.append(
                f"not used: {_listed(map(names.initial_value, self._unchecked))}, which the "
                "earlier values determine; the digits agree, but that is no proof"
            )
        if self._assumed:
            notes.append(
                "assumed, not proved: the balls given hold values that satisfy the equation at "
                f"{names.index} = {_listed(map(str, self._assumed))}"
            )
        return notes

    def _equation(self, n: int) -> tuple[Exact, Form]:
        """Return the last coefficient at ``n``, and the sum of all that it does not multiply."""
        rest: Form = {}
        if n < self.problem.valid_from or n in self.void:
            return 0, rest
        *others, leading = self.recurrence.coefficients
        for k, polynomial in enumerate(others):
            if n + k >= self.problem.offset:
                _combine(rest, polynomial(ZZ(n)), self.forms[n + k - self.problem.offset])
        if n in self.right:
            _combine(rest, -1, self._form(*self.right[n]))
        return leading(ZZ(n)), rest

    def _given(self, index: int) -> Form:
        return self._form(self.values[index], self.exact[index])

    def _form(self, value: Value, exact: Exact) -> Form:
        form: Form = {}
        _combine(form, 1, {None: exact})
        for weight, constant in value.parts:
            known = next((c for c in self.constants if c.same_as(constant)), None)
            if known is None:
                self.constants.append(constant)
            if not constant.ball(64).is_zero():
                _combine(form, self.field.ring(weight), {known or constant: 1})
        return form

    def _impose(self, zero: Form) -> bool | None:
        """Use that a form vanishes. Return whether it does, or ``None`` if balls cannot tell."""
        unknown = max((key for key in zero if isinstance(key, int)), default=None)
        if unknown is None:
            if set(zero) <= {None}:
                return not zero
            ball = self._ball(zero)
            return None if ball.contains_zero() and not ball.is_zero() else ball.is_zero()
        self.unknowns.remove(unknown)
        for form in self.forms:
            if unknown in form:
                _combine(form, -form[unknown] / zero[unknown], zero)
        return True

    def _check_value(self, index: int) -> None:
        difference = self._given(index)
        _combine(difference, -1, self.forms[-1])
        self.confirmed += not difference and any(self.forms[-self.recurrence.order - 1 :])
        holds = self._impose(difference)
        if holds is None and _is_refinable(difference):
            self._unchecked.append(index)
        if holds is not False:
            return
        problem = self.problem
        scale = factorial(index) if problem.names.function else 1
        if problem.names.function:
            remedy = "correct it, or leave it out"
        elif problem.differential:
            remedy = "initial values are Taylor coefficients: divide the k-th derivative by k!"
            remedy += " (valid_from=... skips the first powers in the equation)"
        else:
            later = index - self.recurrence.order + problem.lag + 1
            remedy = f"correct it, or pass valid_from={later} if the recurrence holds only later"
        raise InputError(
            f"{problem.names.initial_value(index)} = {self.values[index].scaled(scale)!r} "
            f"contradicts the {'equation' if problem.differential else 'recurrence'}, which gives "
            f"{self._show({key: scale * c for key, c in self.forms[-1].items()})}; {remedy}"
        )

    def _ball(self, form: Form) -> Any:
        def enclosure(bits: int) -> Any:
            factors = (key.ball(bits) if isinstance(key, Constant) else 1 for key in form)
            return dot([self.field.ball(c, bits) for c in form.values()], list(factors))

        return narrow(enclosure, 53, 512, _CHECK_PRECISION)

    def _show(self, form: Form) -> str:
        if any(key is not None for key in form):
            return str(Value().ball(53).parent()(self._ball(form)))
        number = form.get(None, 0)
        return str(number if self.field.is_rational else self.field.algebraic(number))

    def _unsatisfiable(self, n: int, rest: Form, is_false: bool) -> str:
        names, own = self.problem.names, n + self.problem.lag
        involved = [
            names.initial_value(n + k)
            for k, polynomial in enumerate(self.recurrence.coefficients)
            if polynomial(ZZ(n)) and n + k >= self.problem.offset
        ]
        where = (
            f"in the coefficient of {names.variable}^{own}"
            if self.problem.differential
            else f"at {names.index} = {own}"
        )
        left = self._show(rest) + (" instead of 0" if is_false else ", which is not proved to be 0")
        return (
            f"the values {'' if is_false else 'may '}contradict the equation {where}: the "
            f"coefficient of {names.initial_value(n + self.recurrence.order)} vanishes there, and "
            f"the other terms ({', '.join(involved) or 'none'}) leave {left}; "
            f"{'correct' if is_false else 'simplify'} the values, or pass valid_from={own + 1} if "
            "the equation holds only later"
        )

    def _missing(self) -> str:
        problem, order = self.problem, self.recurrence.order
        terms = [problem.names.initial_value(index) for index in self.unknowns]
        verb, pronoun = ("is", "it") if len(terms) == 1 else ("are", "them")
        singular = [index for index in self.unknowns if index - order >= problem.valid_from]
        if singular and not order and not problem.differential:
            index, last = problem.names.index, singular[-1] + problem.lag
            return (
                f"{_listed(terms)} {verb} missing: the formula is undefined at {index} = {last}; "
                f"add a range such as 'for {index} >= {last + 1}', or give {pronoun}"
            )
        if problem.names.function:
            cause = f"the equation leaves {pronoun} free"
        elif problem.differential:
            cause = f"the equation leaves {pronoun} free among the Taylor coefficients"
        elif singular:
            cause = (
                f"{problem.names.term(singular[0])} is not determined, because its coefficient "
                f"vanishes or the equation is undefined at "
                f"{problem.names.index} = {singular[0] - order + problem.lag}"
            )
        else:
            cause = f"the recurrence does not determine {pronoun}"
        return f"{_listed(terms)} {verb} missing: {cause}; give {pronoun} with the initial values"


def _moved(recurrence: Recurrence, field: Field, generator: Exact) -> Recurrence:
    """Rewrite a recurrence over a larger field, on the same scale. One over QQ stays there."""
    if recurrence.field.is_rational:
        return recurrence
    ring = PolynomialRing(field.ring, recurrence.variable.variable_name())
    moved = Recurrence.__new__(Recurrence)
    moved.field = field
    moved.coefficients = tuple(
        over_larger_field(p, ring, generator) for p in recurrence.coefficients
    )
    return moved
