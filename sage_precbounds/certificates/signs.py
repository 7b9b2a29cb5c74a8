"""The sign of a form on a range: the order in which the arguments are tried."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from math import lcm, prod
from operator import mul

from .._sage import Polynomial
from ..errors import NotProved
from ..limits import current_limits
from .certificate import (
    BY_DEFINITION,
    Addend,
    ByClasses,
    Conclusion,
    Hypothesis,
    Identity,
    Lemma,
    Reason,
    Split,
)
from .checking import sign_from
from .cones import IrrationalRoot
from .deduction import cite, computed, deduced, holds, identity
from .forms import RING, Atom, Monomial, TermForm, parts_of
from .invariants import EARLY, Eventual, eventual_sign
from .lines import TermLine
from .powers import Comparing, lone_atom
from .rewriting import Rewriter
from .spectrum import Spectrum
from .syntax import Assertion, Sign, spelled, term
from .theory import Theory, Variable, too_late

#: Item r is about the form at ``period * n + r``, where the period is the length of the list.
Classes = list[Eventual]
#: Proves something of one class, given a recurrence and the class as (period, residue).
_Attempt = Callable[[TermLine, int, int], Eventual]
#: The most classes into which the indices are split.
_MOST_CLASSES = 60


def _refined(classes: Classes, period: int) -> Classes:
    own = len(classes)
    return [
        Eventual(classes[r % own].sign, classes[r % own].addend.moved(period // own, r // own))
        for r in range(period)
    ]


def _product(factors: Sequence[Classes]) -> Classes:
    period, products = lcm(*map(len, factors)), []
    for r in range(period):
        own = [_refined(classes, period)[r] for classes in factors]
        weight = prod((item.addend.weight for item in own), start=RING.one())
        citations = tuple(citation for item in own for citation in item.addend.citations)
        products.append(Eventual(prod(item.sign for item in own), Addend(weight, citations)))
    return products


class SignProver:
    """Finds reasons within one theory."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self._atoms: dict[Atom, Classes] = {}
        #: The minimal polynomial of a root with which a cone might have been found.
        self.missing_root: Polynomial | None = None

    def _by_classes(
        self, line: TermLine, atom: Atom, attempt: _Attempt, period: int = 1, residue: int = 0
    ) -> Classes:
        """Try a recurrence, then a smaller one, then one with a longer step, then its classes."""
        found, failure = [], NotProved()
        for is_smaller in (False, True):
            if is_smaller:
                if not (smaller := line.smaller()):
                    break
                line = smaller
            try:
                found.append(attempt(line, period, residue))
            except NotProved as error:
                failure = error
                if isinstance(error, IrrationalRoot):
                    self.missing_root = error.minimal
            if found and found[-1].start <= 3 * EARLY:
                break
        if found:
            return [min(found, key=lambda item: item.start)]
        step = Spectrum(line.recurrence).period if line.order else None
        if step in (None, 1):
            raise failure
        assert step
        line = line.stepping(step)
        try:
            return [attempt(line, period, residue)]
        except NotProved:
            if period * step > _MOST_CLASSES:
                raise
        parts = [
            self._by_classes(
                line.section(r + line.distance(atom)),
                atom.moved(step, r),
                attempt,
                period * step,
                period * r + residue,
            )
            for r in range(step)
        ]
        inner = lcm(*map(len, parts))
        return [
            item for row in zip(*(_refined(p, inner) for p in parts), strict=True) for item in row
        ]

    def _line(self, atom: Atom) -> TermLine:
        variable = self.theory.variables[atom.sequence]
        if variable.definition is not None:
            return TermLine.of_form(self.theory, atom, variable.definition, [cite(variable.rule)])
        if variable.is_homogeneous and atom.stride == 1:
            return TermLine(self.theory, variable.rule)
        return TermLine.of_form(self.theory, atom, TermForm.of(1, atom), [])

    def _atom(self, atom: Atom) -> Classes:
        root = self.theory.root
        if root and not self.theory.variables[atom.sequence].is_rational:
            return [Eventual(1, root.positive_power(atom))]
        if atom not in self._atoms:
            self._atoms[atom] = self._by_classes(
                self._line(atom), atom, lambda line, *own: eventual_sign(line, atom.moved(*own))
            )
        return self._atoms[atom]

    def _monomial(self, monomial: Monomial) -> Classes:
        return _product([self._atom(atom) for atom in monomial])

    def _single(self, form: TermForm) -> Classes:
        ((monomial, weight),) = form.items()
        sign = int(parts_of(weight)[0].leading_coefficient().sign())
        classes = self._monomial(monomial)
        own = _refined([Eventual(sign, Addend(sign * weight))], len(classes))
        return _product([own, classes])

    def _named(self, form: TermForm) -> Classes:
        """Make a sequence of a form, and find its sign from its own recurrence."""
        variable = Variable(spelling=spelled(form), definition=form)
        variable.top = Atom(self.theory.add(variable), 1, 0)
        definition = Assertion(term(*variable.top), "=", spelled(form))
        variable.rule = self.assume(Hypothesis(definition, proof=BY_DEFINITION))
        return self._restated(form, self._atom(variable.top), [cite(variable.rule, -1)])

    def _restated(self, form: TermForm, classes: Classes, equations: list[Addend]) -> Classes:
        """Carry the signs of another form, which is ``form`` less some equations, to ``form``."""
        period, restated = len(classes), []
        for r, (sign, addend) in enumerate(classes if equations else ()):
            addends = [addend, *(equation.moved(period, r).scaled(sign) for equation in equations)]
            restated.append(Eventual(sign, cite(deduced(form.moved(period, r) * sign, addends))))
        return restated or classes

    def eventually(self, form: TermForm, hoped: Sign = Sign.UNKNOWN) -> Classes:
        """Return the signs of an integral form for large n."""
        if len(form) == 1 and all(atom.stride for atom in form.atoms):
            return self._single(form)
        reduced, equations = Rewriter(self.theory, form.atoms).reduce(form)
        if not reduced:
            return [Eventual(1, cite(deduced(form, equations)))]
        if len(reduced) == 1:
            return self._restated(form, self._single(reduced), equations)
        atom = lone_atom(self.theory, reduced)
        if atom and hoped in (Sign.POSITIVE, Sign.NONNEGATIVE):

            def attempt(line: TermLine, *own: int) -> Eventual:
                section, x = reduced.moved(*own), atom.moved(*own)
                return Comparing(self.theory, section, x, hoped, self._monomial).prove(line)

            try:
                classes = self._by_classes(self._line(atom), atom, attempt)
                return self._restated(form, classes, equations)
            except NotProved:
                if self.theory.root and self.theory.root.occurs_in(form):
                    raise
        return self._named(form)

    def _ending(self, sign: Sign, classes: Classes) -> tuple[Reason, int]:
        """Return the reason for a sign that some classes give, and the index where it starts."""
        identities, start = [], 0
        for own, addend in classes:
            is_strict = all(c.lemma.sign is Sign.POSITIVE for c in addend.citations)
            fits = {
                Sign.ZERO: addend.is_zero,
                Sign.NONZERO: is_strict,
                Sign.POSITIVE: is_strict and own > 0,
                Sign.NONNEGATIVE: addend.is_zero or own > 0,
            }
            if not fits[sign]:
                raise NotProved("the terms within reach have the other sign")
            (left, right), low = identity([addend], own if addend.is_zero else 1)
            identities.append(Identity(left if addend.is_zero else left.scaled(own), right))
            start = max(start, len(classes) * low)
        return (identities[0] if len(classes) == 1 else ByClasses(tuple(identities))), start

    def reason(self, sign: Sign, factors: Sequence[TermForm], low: int, high: int | None) -> Reason:
        """Return why the product of some integral forms has a sign from ``low`` to ``high``."""
        form, limit = reduce(mul, factors), current_limits().certificate_terms
        if set(form) == {()} and sign is Sign.POSITIVE and sign_from(form[()], low) is sign:
            return Identity(Addend(RING.one()), (Addend(form[()]),))
        late, start = None, (high or 0) + 1
        if high is None or high > low + EARLY or high > limit:
            hoped = sign if len(factors) == 1 else Sign.UNKNOWN
            try:
                late, start = self._ending(
                    sign, _product([self.eventually(f, hoped) for f in factors])
                )
            except NotProved:
                if high is None or high > limit:
                    raise
        if start <= low:
            return late
        indices = range(low, start if high is None else min(start, high + 1))
        if indices.stop * max([1, *(atom.stride for atom in form.atoms)]) > 2 * limit:
            raise too_late()
        if not holds(self.theory, sign, form, indices):
            raise NotProved("the claim fails, or is undefined, at one of the first terms")
        early = computed(self.theory, sign, form, indices)
        return early if high is not None and high < start else Split(start - 1, early, late)

    def _defined(self, bottom: TermForm, low: int, high: int | None) -> tuple[TermForm, Reason]:
        """Return a multiplier that makes a denominator positive, and why it does."""
        sign = -1 if (bottom.value(self.theory.term, low) or 0) < 0 else 1
        try:
            return TermForm.of(sign), self.reason(Sign.POSITIVE, [bottom * sign], low, high)
        except NotProved:
            return bottom, self.reason(Sign.POSITIVE, [bottom, bottom], low, high)

    def assume(self, hypothesis: Hypothesis) -> Lemma:
        """Return a hypothesis without its denominators."""
        assertion = hypothesis.assertion
        sign, top, bottom = assertion.signed()
        multiplier, reason = self._defined(bottom, assertion.low, assertion.high)
        span = assertion.low, assertion.high
        return Lemma(
            sign, multiplier * top, *span, reason, hypothesis=hypothesis, multiplier=multiplier
        )

    def conclude(self, goal: Assertion) -> Conclusion:
        """Return why a goal holds."""
        sign, top, bottom = goal.signed()
        multiplier, defined = self._defined(bottom, goal.low, goal.high)
        factors = [multiplier, top] if multiplier is bottom else [multiplier * top]
        return Conclusion(
            goal, multiplier, defined, self.reason(sign, factors, goal.low, goal.high)
        )
