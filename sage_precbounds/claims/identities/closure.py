"""The recurrence of a polynomial in the terms of sequences (Lemma "Closure")."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property, reduce
from math import prod
from typing import Any, NamedTuple, TypeAlias

from ..._sage import QQ, SR, ZZ, Expression, Polynomial, PolynomialRing
from ...definitions.closure import Annihilator, Occurrence, Products, Summand, annihilator
from ...equations.problem import Names, Problem
from ...equations.recurrence import Recurrence
from ...errors import LimitExceeded, NotProved
from ...limits import raised_limits
from ...numbers.compositum import Compositum
from ...numbers.fields import RATIONALS, Exact, height
from ...numbers.values import SymbolicConstant, Value
from ...progress import report
from ..terms import expressions
from ..terms.expressions import INDEX, ZERO, Formula, number, power, product, term, total
from ..terms.sources import Source
from ..terms.special import harmonic_numbers
from ..work import Budget, Trust
from .scalars import Numbers, check_size, closed_number
from .values import ExactValues, Undefined


class _Key(NamedTuple):
    """``base^n`` times some ``terms`` and ``others``, each given by its number, in order."""

    base: Exact
    terms: tuple[int, ...] = ()
    others: tuple[int, ...] = ()


#: The polynomial in n that multiplies each key.
Form: TypeAlias = dict[_Key, Polynomial]


def _position(items: list[Any], item: Any) -> int:
    if item not in items:
        items.append(item)
    return items.index(item)


class _Forms:
    """A formula multiplied out. From ``since`` on, the recurrences hold for all its terms.

    ``terms`` lists each (source, column, stride, shift), and ``others`` what has no recurrence.
    """

    def __init__(self, formula: Formula, budget: Budget) -> None:
        self.budget, self.since = budget, 0
        compositum = Compositum(expressions.fields_of(formula))
        self.field, self._lift = compositum.field, compositum.lift
        self.ring, self._one = PolynomialRing(self.field.ring, "n"), self.field.ring.one()
        self.terms: list[tuple[Source, int, int, int]] = []
        self.others: list[Formula] = []
        self._constants: list[Formula] = []
        self._form, self._annihilator = cache(self._new_form), cache(self._new_annihilator)
        self.whole = self._form(formula)
        for source, _, stride, shift in self.terms:
            least = min(h for s, _, m, h in self.terms if (s, m) == (source, stride))
            recurrence, width = source.sequence.recurrence, shift - least + stride
            budget.spend(recurrence.order * (width * recurrence.degree) ** 3 / 2000)

    def _number(self, field: Any, element: Exact) -> Form:
        return {_Key(self._one): self.ring(self._lift(field, element))} if element else {}

    def _sum(self, forms: Iterable[Form]) -> Form:
        result: Form = {}
        for form in forms:
            for key, c in form.items():
                result[key] = result[key] + c if key in result else c
        return {key: c for key, c in result.items() if c}

    def _times(self, first: Form, second: Form) -> Form:
        ends = [next(iter(form.values())) for form in (first, second) if form]
        size = sum((c.degree() + 1) * (1 + height(c.leading_coefficient()) / 64) for c in ends)
        self.budget.spend(len(first) * len(second) * (4 + size))
        return self._sum(
            {_Key(a * b, tuple(sorted(terms + more)), tuple(sorted(others + rest))): c * d}
            for (a, terms, others), c in first.items()
            for (b, more, rest), d in second.items()
        )

    def _first_alike(self, leaf: Formula) -> Formula:
        """Return one formula for all the constants that are known to be one number."""
        if leaf.kind != "constant":
            return leaf
        self._constants.append(leaf)
        return next((c for c in self._constants[:-1] if leaf.value.same_as(c.value)), leaf)

    def _other(self, formula: Formula) -> Form:
        position = _position(self.others, expressions.rebuilt(formula, self._first_alike))
        return {_Key(self._one, (), (position,)): self.ring.one()}

    def _column(self, source: Source, column: int, stride: int, shift: int) -> Form:
        sequence = source.explicit
        assert sequence is not None
        if not stride:
            return self._number(sequence.field, source.exact(column, shift, self.budget))
        self.since = max(self.since, -((shift - sequence.anchor) // stride))
        if not any(sequence.columns[column][sequence.anchor - sequence.offset :]):
            return {}
        position = _position(self.terms, (source, column, stride, shift))
        return {_Key(self._one, (position,)): self.ring.one()}

    @cached_property
    def _harmonic(self) -> Formula:
        return term(harmonic_numbers(), 1, 0)

    def _new_form(self, formula: Formula) -> Form:
        (kind, value, children), unit = formula, _Key(self._one)
        if kind == "number":
            return self._number(*value)
        if kind == "index":
            return {unit: self.ring.gen()}
        if kind == "geometric":
            return {_Key(self._lift(*value)): self.ring.one()}
        if kind == "sum":
            return self._sum(map(self._form, children))
        if kind == "product":
            return reduce(self._times, map(self._form, children))
        if kind == "power" and value >= 0:
            return reduce(self._times, [self._form(children[0])] * value, {unit: self.ring.one()})
        if kind == "log" and list(inner := self._form(children[0])) == [unit]:
            # The logarithm of a polynomial is split into harmonic numbers and a bounded rest.
            main = product(number(inner[unit].degree()), self._harmonic)
            return self._sum([self._form(main), self._other(expressions.difference(formula, main))])
        if kind != "term" or not value[0].explicit:
            return self._other(formula)
        return self._sum(
            self._times(self._column(value[0], column, *value[1:]), self._form(constant))
            for column, constant in enumerate(value[0].constants)
        )

    def _new_annihilator(self, source: Source | None, key: Any) -> Annihilator:
        """Return the annihilator of a column of a source, or else of the powers of ``key``."""
        if source is None:
            return Annihilator(Recurrence.over(self.field, [self.ring(-key), self.ring(1)]), 0)
        recurrence = source.sequence.recurrence
        lifted = ([self._lift(recurrence.field, c) for c in p] for p in recurrence.coefficients)
        own = Recurrence.over(self.field, map(self.ring, lifted))
        return Annihilator.of(own, source.sequence.anchor)

    def summands(self, form: Form) -> list[Summand]:
        """Return a form as closure takes it, with each of the others as a constant."""
        result = []
        for (base, terms, others), c in form.items():
            own = (self.terms[i] for i in terms)
            factors = [Occurrence(self._annihilator(s, j), m, h) for s, j, m, h in own]
            factors += [Occurrence(self._annihilator(None, base))] * (base != 1)
            factors += [Occurrence(self._annihilator(None, self._one), 0, i) for i in others]
            result.append(Summand(c, tuple(factors)))
        return result

    def _value(self, key: _Key, c: Polynomial, n: int) -> Exact:
        """Return the value of one summand, without the others."""
        self.budget.spend(1 + len(key.terms))
        check_size((height(key.base) - 1) * n)
        terms = (
            self._lift(source.explicit.field, source.exact(column, stride * n + shift, self.budget))  # type: ignore[union-attr]
            for source, column, stride, shift in (self.terms[i] for i in key.terms)
        )
        return c(ZZ(n)) * key.base**n * prod(terms)

    def constant(self, position: int) -> Expression | None:
        """Return one of the others in closed form, if it is a constant that has one."""
        other = self.others[position]
        if any(map(expressions.varies, expressions.walk(other))):
            return None
        try:
            values = ExactValues(Numbers(expressions.fields_of(other)), 0, self.budget)
            return values.value(other).symbolic()
        except Undefined:
            return None

    def _values(self, form: Form, indices: range) -> dict[int, Value]:
        """Return the values of a form, whose others are all constants in closed form."""
        constants = {key.others: SR.prod(map(self.constant, key.others)) for key in form}
        shared = {others: SymbolicConstant(c) for others, c in constants.items() if others}
        values = {}
        for n in indices:
            sums = dict.fromkeys([(), *constants], self.field.ring.zero())
            for key, c in form.items():
                sums[key.others] += self._value(key, c, n)
            exact = self.field.number(sums.pop(()))
            parts = (
                (QQ(x), shared[others])
                if x in QQ
                else (QQ.one(), SymbolicConstant(closed_number(self.field, x) * constants[others]))
                for others, x in sums.items()
                if x
            )
            values[n] = Value(exact, tuple(parts))
        return values

    def sequence(self, form: Form, trust: Trust | None) -> Formula:
        """Return a polynomial in n, or a term of a sequence, equal to a form from ``since`` on."""
        if list(form) == [_Key(self._one)]:
            powers = form[_Key(self._one)].dict().items()
            return total(*(product(number(c, self.field), power(INDEX, j)) for j, c in powers))
        with raised_limits(derivation_work=int(self.budget.left) // 10 + 1):
            found = annihilator(self.summands(form), self.since, self.field, self.budget.spend)
        recurrence, self.since = found.recurrence, found.since
        if not self.field.is_rational and all(c in QQ for p in recurrence.coefficients for c in p):
            ring = PolynomialRing(QQ, "n")
            rational = (ring([QQ(c) for c in p]) for p in recurrence.coefficients)
            recurrence = Recurrence.over(RATIONALS, rational)
        # Two spare values guard against a fault, where they can be compared exactly.
        count = recurrence.order + (0 if any(key.others for key in form) else 2)
        values = self._values(form, range(self.since, self.since + count))
        if not any(value.parts or value.exact != 0 for value in values.values()):
            return ZERO
        self.budget.spend(20 * recurrence.order**2 * (recurrence.degree + bool(recurrence.degree)))
        names = Names(index=trust.index) if trust else Names()
        problem = Problem(recurrence, values, self.since, self.since, names)
        return term(Source.solving(problem, assume=bool(trust), passes=0), 1, 0)


def vanishes(formula: Formula, n: int) -> bool:
    """Whether the recurrences alone show a formula to be 0 at n (Lemma "Closure")."""
    forms = _Forms(formula, budget := Budget(0.05, "the recurrence of the expression"))
    summands = forms.summands(forms.whole)
    products = Products((f for s in summands for f in s.factors), forms.ring, budget.spend)
    vector = products.combination(
        (products.one * s.coefficient, products.product(s.factors)) for s in summands
    )
    is_valid = expressions.is_total(formula) and n >= max([forms.since, *products.starts()])
    return is_valid and not any(c(ZZ(n)) for c in vector.values())


def closed(formula: Formula, budget: Budget, trust: Trust | None = None) -> tuple[Formula, int]:
    """Return a formula that is equal to this one from some index on, and that index.

    The new one is a polynomial in what has no recurrence, such as pi or log n, with one term of
    a new sequence for each coefficient. It is defined exactly where the old one is. With
    ``trust``, constants go into the values of those sequences, whose fastest parts may cancel.
    """
    report("building the recurrence of an expression")
    try:
        forms = _Forms(formula, budget)
        inner = {i for i in range(len(forms.others)) if trust and forms.constant(i) is not None}
        groups: dict[tuple[int, ...], Form] = {}
        for key, c in forms.whole.items():
            own = key._replace(others=tuple(i for i in key.others if i in inner))
            groups.setdefault(tuple(i for i in key.others if i not in inner), {})[own] = c
        parts = [
            product(coefficient, *(forms.others[i] for i in others))
            for others, form in groups.items()
            if (coefficient := forms.sequence(form, trust)) != ZERO
        ]
    except LimitExceeded as error:
        raise NotProved(f"the recurrence of an expression is too large: {error}") from None
    undefined = (o for i, o in enumerate(forms.others) if i not in inner)
    result = total(*parts, *(product(ZERO, o) for o in undefined if not expressions.is_total(o)))
    if trust:
        new = set(expressions.sources_of(result)) - set(expressions.sources_of(formula))
        trust.taken += [(formula, source.assumption) for source in new if source.assumption]
    return result, forms.since
