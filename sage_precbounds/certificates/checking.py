"""The checker of ``Checker.lean`` once more, in exact arithmetic, with a count of its work."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from .._sage import ZZ, Polynomial, Rational
from .certificate import (
    Addend,
    ByClasses,
    Certificate,
    Citation,
    Identity,
    Lemma,
    Reason,
    Solving,
    Split,
)
from .forms import TermForm, moved
from .syntax import Assertion, Sign

_Span = tuple[int, int | None]
_WEAK = (Sign.POSITIVE, Sign.NONNEGATIVE)

# The unit of work is one product of two small integers in Lean's kernel. These are the costs of
# reading an integer, of finding a term in the table, and of going past a monomial of a sum.
_READING, _FINDING, _PASSING = 6, 14, 1
#: The kernel keeps every integer that it makes: this many bits weigh as much as a unit.
_BITS = 30000


class Rejected(AssertionError):
    """Lean would reject the certificate."""


def _require(condition: object, what: str) -> None:
    if not condition:
        raise Rejected(f"the search made a mistake, which is a bug: {what}")


def _times(s: Sign, t: Sign) -> Sign:
    if Sign.ZERO in (s, t):
        return Sign.ZERO
    if s in _WEAK and t in _WEAK:
        return s if s is t else Sign.NONNEGATIVE
    return Sign.UNKNOWN


def _plus(s: Sign, t: Sign) -> Sign:
    if Sign.ZERO in (s, t):
        return t if s is Sign.ZERO else s
    if s in _WEAK and t in _WEAK:
        return s if s is t else Sign.POSITIVE
    return Sign.UNKNOWN


def _implies(s: Sign, t: Sign) -> bool:
    weaker = {Sign.ZERO: (Sign.NONNEGATIVE,), Sign.POSITIVE: (Sign.NONNEGATIVE, Sign.NONZERO)}
    return s is t is not Sign.UNKNOWN or t in weaker.get(s, ())


def sign_from(p: Polynomial, low: int) -> Sign:
    """Return the sign for ``n >= low`` that the coefficients of ``p(n + low)`` show."""
    coefficients = moved(p, 1, low).list()
    if not coefficients:
        return Sign.ZERO
    if min(coefficients) < 0:
        return Sign.UNKNOWN
    return Sign.POSITIVE if coefficients[0] else Sign.NONNEGATIVE


def _covers(lemma: Lemma, span: _Span, stride: int, shift: int) -> bool:
    low, high = span
    if lemma.low > stride * low + shift:
        return False
    if lemma.high is None:
        return True
    return (high is not None or not stride) and stride * (high or 0) + shift <= lemma.high


class _Checker:
    def __init__(self) -> None:
        self.proved: set[Lemma] = set()
        self.table: dict[tuple[int, int], Rational | None] = {}
        self.work = 0

    def _read(self, form: TermForm) -> None:
        _require(all(p.denominator() == 1 for p in form.values()), "a fraction")
        self.work += _READING * form.length

    def _value(self, form: TermForm, n: int) -> Rational | None:
        value = form.value(lambda *key: self.table.get(key), n)
        count, size = sum(map(len, form)), 0
        for atom in form.atoms:
            known = self.table.get((atom.sequence, atom.at(n)))
            size = max(size, known.height().nbits() if known else 0)
        self.work += form.length + count * (
            _FINDING + 8 * size * max(map(len, [(), *form])) // _BITS
        )
        return value

    def _moved(self, form: TermForm, stride: int, shift: int) -> TermForm:
        if (stride, shift) != (1, 0):
            self.work += sum((p.degree() + 1) ** 2 for p in form.values()) // 2
        return form.moved(stride, shift)

    def _form(self, addend: Addend) -> TermForm:
        form = TermForm.of(addend.weight, *addend.monomial)
        self._read(form)
        for lemma, stride, shift in addend.citations:
            bits = max((c.height().nbits() for c in addend.weight.list()), default=0)
            self.work += form.length * lemma.form.length * (_BITS + 4 * bits) // _BITS
            form *= self._moved(lemma.form, stride, shift)
        return form

    def _sign(self, addend: Addend, span: _Span, allows: Callable[[Citation], bool]) -> Sign:
        signs = [
            c.lemma.sign
            if allows(c) and _covers(c.lemma, span, c.stride, c.shift)
            else Sign.UNKNOWN
            for c in addend.citations
        ]
        if Sign.ZERO in signs:
            return Sign.ZERO
        self.work += (addend.weight.degree() + 2) ** 2 // 2
        weight = Sign.UNKNOWN if addend.monomial else sign_from(addend.weight, span[0])
        return reduce(_times, signs, weight)

    def _shows(
        self, sign: Sign, form: TermForm, i: Identity, span: _Span, allows: Callable[..., bool]
    ) -> None:
        total = reduce(_plus, (self._sign(addend, span, allows) for addend in i.right), Sign.ZERO)
        _require(_implies(total, sign), "the right side of an identity has another sign")
        is_positive = self._sign(i.left, span, allows) is Sign.POSITIVE
        _require(is_positive or sign is Sign.NONZERO, "a multiplier is not positive")
        left = self._form(i.left)
        self.work += left.length * form.length
        rest = left * form
        for addend in reversed(i.right):
            part = self._form(addend)
            self.work += _PASSING * len(part) * len(rest) + part.length
            rest -= part
        _require(not rest, "an identity fails")

    def _is_proved(self, citation: Citation) -> bool:
        return citation.lemma in self.proved

    def justify(
        self,
        sign: Sign,
        form: TermForm,
        reason: Reason,
        span: _Span,
        allows: Callable[[Citation], bool] | None = None,
    ) -> None:
        """``State.justifies``."""
        low, high = span
        if isinstance(reason, Identity):
            self._shows(sign, form, reason, span, allows or self._is_proved)
        elif isinstance(reason, ByClasses):
            period = len(reason.identities)
            _require(period, "there is no class")
            for j, identity in enumerate(reason.identities):
                section = self._moved(form, period, j)
                self._shows(sign, section, identity, (low // period, None), self._is_proved)
        elif isinstance(reason, Split):
            _require(reason.last >= 0, "a negative index")
            self.justify(sign, form, reason.early, (low, reason.last), allows)
            self.justify(sign, form, reason.late, (reason.last + 1, high), allows)
        else:
            _require(high is not None, "an endless range is computed")
            for n in range(low, (high or 0) + 1):
                _require(sign.allows(self._value(form, n)), f"a sign fails at {n}")

    def defined(self, assertion: Assertion, multiplier: TermForm, reason: Reason) -> Lemma:
        """Check ``Statement.defined``, and return ``Statement.cleared``."""
        sign, top, bottom = assertion.signed()
        self._read(multiplier)
        self.work += 4 * _READING * sum(1 for _ in assertion.walk())
        self.work += 4 * (top.length + bottom.length) * max(map(len, [top, bottom]))
        powers = (own for own in assertion.walk() if own.kind == "pow")
        self.work += sum(2 * own.value * sum(f.length for f in own.fraction()) for own in powers)
        span = assertion.low, assertion.high
        _require(assertion.low >= 0, "a negative index")
        self.justify(Sign.POSITIVE, multiplier * bottom, reason, span)
        return Lemma(sign, multiplier * top, *span)

    def assume(self, lemma: Lemma) -> None:
        """``Step.assume``."""
        assert lemma.hypothesis
        fact = self.defined(lemma.hypothesis.assertion, lemma.multiplier, lemma.reason)
        stated = (lemma.sign, lemma.form, lemma.low, lemma.high)
        _require(stated == (fact.sign, fact.form, fact.low, fact.high), "another hypothesis")
        self.proved.add(lemma)

    def solve(self, step: Solving) -> None:
        """``Step.solve``."""
        equation, atom, lead, low, high = step
        _require(equation in self.proved and equation.sign is Sign.ZERO, "no equation")
        _require(_covers(equation, (low, high), 1, 0), "an equation is used outside its range")
        rest = TermForm.of(lead, atom) - equation.form
        for n in range(low, high + 1):
            value, divisor = self._value(rest, n), lead(ZZ(n))
            self.work += 3 * _FINDING + lead.degree()
            solved = value / divisor if value is not None and divisor else None
            self.table.setdefault((atom.sequence, max(atom.at(n), 0)), solved)

    def induct(self, group: tuple[Lemma, ...]) -> None:
        """``State.induction``."""
        for j, lemma in enumerate(group):

            def allows(c: Citation, j: int = j) -> bool:
                earlier = group if c.shift < 0 else group[:j] if c.shift == 0 else ()
                return c.lemma in self.proved or (c.stride == 1 and c.lemma in earlier)

            self._read(lemma.form)
            _require(lemma.low >= 0, "a negative index")
            self.justify(lemma.sign, lemma.form, lemma.reason, (lemma.low, lemma.high), allows)
        self.proved.update(group)


def checked_work(certificate: Certificate) -> int:
    """Return an estimate of Lean's work on a certificate, or raise :class:`Rejected`."""
    checker = _Checker()
    for step in certificate.steps:
        if isinstance(step, Solving):
            checker.solve(step)
        elif isinstance(step, Lemma):
            checker.assume(step)
        else:
            checker.induct(step)
    for goal, multiplier, defined, cleared in certificate.conclusions:
        fact = checker.defined(goal, multiplier, defined)
        checker.justify(fact.sign, fact.form, cleared, (goal.low, goal.high))
    return int(checker.work)
