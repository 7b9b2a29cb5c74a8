"""The recurrence of a polynomial in the terms of sequences (Lemma "Closure")."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property, reduce
from math import prod
from typing import Any, TypeAlias

from ..._sage import QQ, ZZ, PolynomialRing
from ...equations.coefficients import over_common_denominator
from ...equations.initial import last_singular_index
from ...equations.problem import Problem
from ...equations.recurrence import Recurrence
from ...errors import LimitExceeded, NotProved
from ...numbers.fields import RATIONALS, Exact
from ...numbers.values import Value
from ...progress import report
from ..terms import expressions
from ..terms.expressions import Formula
from ..terms.sources import Source
from ..terms.special import harmonic_numbers
from ..work import Budget
from .compositum import Compositum
from .scalars import height

#: Maps each product of variables, a sorted tuple of their numbers, to a rational function of n.
Form: TypeAlias = dict[tuple[int, ...], Any]


class _Module:
    """Polynomials over the rational functions of n, with the shift n -> n + 1.

    A variable is ("term", source, stride, column, i), for that column at ``stride*n + base + i``
    with i below the order; ("geometric", node); or ("other", node), which cannot be shifted.
    """

    def __init__(self, formula: Formula, budget: Budget) -> None:
        self.budget = budget
        self.compositum = Compositum(expressions.fields_of(formula))
        self.polynomials = PolynomialRing(self.compositum.field.ring, "n")
        self.functions = self.polynomials.fraction_field()
        self.variables: list[tuple[Any, ...]] = []
        self.bases: dict[tuple[Source, int], int] = {}
        for source, stride, shift in (
            n.value for n in expressions.walk(formula) if n.kind == "term"
        ):
            if stride:
                self.bases[source, stride] = min(shift, self.bases.get((source, stride), shift))
        self._constants: list[Formula] = []
        self._rows: dict[tuple[Source, int, int], list[Form]] = {}
        self.form = cache(self._form)
        self._image = cache(self._shifted_product)

    @property
    def since(self) -> int:
        """An index from which the recurrences hold for all the variables."""
        gaps = (ZZ(s.sequence.anchor - base) / stride for (s, stride), base in self.bases.items())
        return max([0, *(int(gap.ceil()) for gap in gaps)])

    def _variable(self, *key: Any) -> Form:
        if key not in self.variables:
            self.variables.append(key)
        return {(self.variables.index(key),): self.functions.one()}

    def _first_alike(self, leaf: Formula) -> Formula:
        """Return one formula for all the constants that are known to be one number."""
        if leaf.kind != "constant":
            return leaf
        self._constants.append(leaf)
        return next((c for c in self._constants[:-1] if leaf.value.same_as(c.value)), leaf)

    def _number(self, field: Any, element: Exact) -> Form:
        return {(): self.functions(self.compositum.lift(field, element))} if element else {}

    def _pay(self, factor: Any, count: int) -> None:
        top = factor.numerator()
        size = top.degree() + factor.denominator().degree() + 1
        bits = size * height(top[top.degree() // 2] or top.leading_coefficient())
        self.budget.spend(
            count * (4 + size + bits / 64) * self.polynomials.base_ring().degree() ** 2
        )

    def combination(self, pairs: Iterable[tuple[Any, Form]]) -> Form:
        """Return a linear combination of forms."""
        result: Form = {}
        for factor, form in pairs:
            if factor and form:
                is_one = factor == 1
                if not is_one:
                    self._pay(factor, len(form))
                for key, c in form.items():
                    c = c if is_one else c * factor
                    result[key] = result[key] + c if key in result else c
        return {key: c for key, c in result.items() if c}

    def _times(self, first: Form, second: Form) -> Form:
        self.budget.spend(len(first) * len(second))
        return self.combination(
            (c, {tuple(sorted(key + other)): d for other, d in second.items()})
            for key, c in first.items()
        )

    def _term(self, source: Source, stride: int, column: int, k: int) -> Form:
        """Write a column at ``stride*n + base + k`` in the variables."""
        sequence, recurrence = source.explicit, source.sequence.recurrence
        assert sequence is not None
        if not any(sequence.columns[column][sequence.anchor - sequence.offset :]):
            return {}
        rows, order = self._rows.setdefault((source, stride, column), []), recurrence.order
        while len(rows) < order:
            rows.append(self._variable("term", source, stride, column, len(rows)))
        lift = self.compositum.lift
        lifted = [
            self.polynomials([lift(recurrence.field, c) for c in p])
            for p in recurrence.coefficients
        ]
        while len(rows) <= k:
            index = stride * self.polynomials.gen() + self.bases[source, stride] + len(rows) - order
            *others, leading = (self.functions(p(index)) for p in lifted)
            rows.append(
                self.combination(zip([-p / leading for p in others], rows[-order:], strict=True))
            )
        return rows[k]

    def _logarithm(self, formula: Formula, degree: int) -> Form:
        """Split the logarithm of a polynomial into harmonic numbers and a bounded rest."""
        self.bases[self._harmonic, 1] = 0
        main = expressions.product(
            expressions.number(degree), expressions.term(self._harmonic, 1, 0)
        )
        rest = self._variable("other", expressions.difference(formula, main))
        return self.combination((self.functions.one(), form) for form in (self.form(main), rest))

    @cached_property
    def _harmonic(self) -> Source:
        return harmonic_numbers()

    def _form(self, formula: Formula) -> Form:
        kind, value, children = formula
        one = self.functions.one()
        if kind == "number":
            return self._number(*value)
        if kind == "index":
            return {(): self.functions.gen()}
        if kind == "sum":
            return self.combination((one, self.form(child)) for child in children)
        if kind == "product":
            return reduce(self._times, map(self.form, children))
        if kind == "power" and value >= 0:
            self.budget.spend(value)
            return reduce(self._times, [self.form(children[0])] * value, {(): one})
        if kind == "log" and list(inner := self.form(children[0])) == [()]:
            return self._logarithm(formula, inner[()].numerator().degree())
        if kind != "term" or not value[0].explicit:
            formula = expressions.rebuilt(formula, self._first_alike)
            return self._variable("geometric" if kind == "geometric" else "other", formula)
        source, stride, shift = value
        columns = []
        for j, constant in enumerate(source.constants):
            if stride:
                own = self._term(source, stride, j, shift - self.bases[source, stride])
            else:
                own = self._number(source.explicit.field, source.exact(j, shift, self.budget))
            columns.append((one, self._times(own, self.form(constant))))
        return self.combination(columns)

    def _shifted_product(self, key: tuple[int, ...]) -> Form:
        if not key:
            return {(): self.functions.one()}
        if len(key) > 1:
            half = len(key) // 2
            return self._times(self._image(key[:half]), self._image(key[half:]))
        kind, *data = self.variables[key[0]]
        if kind == "geometric":
            return {key: self._number(*data[0].value)[()]}
        source, stride, column, i = data
        return self._term(source, stride, column, i + stride)

    def annihilator(self, form: Form) -> list[Any]:
        """Return the first linear relation between a form and its shifts."""
        one, following = self.functions.one(), self.polynomials.gen() + 1
        reduced: list[tuple[tuple[int, ...], Form]] = []
        while True:
            # The key (-1, j) records the multiple of the j-th shift that a row holds.
            row = {**form, (-1, len(reduced)): one}
            for pivot, earlier in reduced:
                if pivot in row:
                    row = self.combination([(one, row), (-row[pivot], earlier)])
            left = [key for key in row if key[:1] != (-1,)]
            if not left:
                return [row.get((-1, j), 0 * one) for j in range(len(reduced) + 1)]
            reduced.append((left[0], self.combination([(1 / row[left[0]], row)])))
            form = self.combination(
                (c.numerator()(following) / c.denominator()(following), self._image(key))
                for key, c in form.items()
            )

    def value(self, form: Form, n: int) -> Exact:
        """Return the value of a form at ``n >= since``."""

        @cache
        def variable(position: int) -> Exact:
            kind, *data = self.variables[position]
            if kind == "geometric":
                return self.compositum.lift(*data[0].value) ** n
            source, stride, column, i = data
            exact = source.exact(column, stride * n + self.bases[source, stride] + i, self.budget)
            return self.compositum.lift(source.explicit.field, exact)

        self.budget.spend(len(form))
        terms = (c(ZZ(n)) * prod(map(variable, key)) for key, c in form.items())
        return sum(terms, self.compositum.field.ring.zero())

    def sequence(self, form: Form) -> Formula:
        """Return a polynomial in n, or a term of a sequence, equal to a form from ``since`` on."""
        field, since = self.compositum.field, self.since
        if list(form) == [()] and not form[()].denominator().degree():
            polynomial = self.polynomials(form[()])
            return expressions.total(
                *(
                    expressions.product(
                        expressions.number(c, field), expressions.power(expressions.INDEX, j)
                    )
                    for j, c in polynomial.dict().items()
                )
            )
        polynomials, _ = over_common_denominator(self.annihilator(form))
        if all(c in QQ for polynomial in polynomials for c in polynomial):
            ring = PolynomialRing(QQ, "n")
            recurrence = Recurrence.over(RATIONALS, [ring([QQ(c) for c in p]) for p in polynomials])
        else:
            recurrence = Recurrence.over(field, polynomials)
        stop = last_singular_index(recurrence, since) + recurrence.order + 2
        values = [self.value(form, n) for n in range(since, stop)]
        if not any(values):
            return expressions.ZERO
        self.budget.spend(
            recurrence.order**2 * (recurrence.degree + 1) * 20 * bool(recurrence.degree)
        )
        given = {n: Value(field.number(value)) for n, value in enumerate(values, since)}
        source = Source.solving(Problem(recurrence, given, since, since))
        source.passes = 0
        return expressions.term(source, 1, 0)


def vanishes(formula: Formula, n: int) -> bool:
    """Whether the recurrences alone show a formula to be 0 at n (Lemma "Closure")."""
    module = _Module(formula, Budget(0.05, "the recurrence of the expression"))
    form = module.form(formula)
    is_valid = expressions.is_total(formula) and n >= module.since
    return is_valid and not any(c(ZZ(n)) for c in form.values())


def closed(formula: Formula, budget: Budget) -> tuple[Formula, int]:
    """Return a formula that is equal to this one from some index on, and that index.

    The new one is a polynomial in what has no recurrence, such as pi or log n, with one term of
    a new sequence for each coefficient. It is defined exactly where the old one is.
    """
    report("building the recurrence of an expression")
    try:
        module = _Module(formula, budget)
        groups: dict[tuple[int, ...], Form] = {}
        for key, c in module.form(formula).items():
            others = tuple(i for i in key if module.variables[i][0] == "other")
            groups.setdefault(others, {})[tuple(i for i in key if i not in others)] = c
        parts = [
            expressions.product(coefficient, *(module.variables[i][1] for i in others))
            for others, form in groups.items()
            if (coefficient := module.sequence(form)) != expressions.ZERO
        ]
    except LimitExceeded as error:
        raise NotProved(f"the recurrence of an expression is too large: {error}") from None
    parts += [
        expressions.product(expressions.ZERO, data[0])
        for kind, *data in module.variables
        if kind == "other" and not expressions.is_total(data[0])
    ]
    return expressions.total(*parts), module.since
