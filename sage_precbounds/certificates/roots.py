"""A field with the positive root r of a rational: signs of polynomials in r, and its powers.

The checker knows nothing of r but two hypotheses. Each sign that involves r is reduced to
rational ones, between two close bounds on r: see Lemma "Enclosures".
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from .._sage import AA, QQ, NumberField, PolynomialRing, Rational
from ..errors import NotProved
from .certificate import Addend, Citation, Hypothesis, Lemma, Reason
from .deduction import Inductive, cite, computed, deduced, holds, identity, induct, stated
from .forms import RING, Atom, TermForm, parts_of
from .rewriting import Rewriter
from .spectrum import REALS, rounded
from .syntax import Assertion, Sign, number, power, term
from .theory import Theory, Variable

_ROOT_BITS, _BASE_BITS = 100, 40


def _beside(value: Any, side: int, bits: int) -> Rational:
    """Return a rational just below a positive number, or for ``side=1`` just above it."""
    return rounded(REALS(value) * (1 + side * REALS(2) ** (2 - bits)), bits)


class _Enclosure(NamedTuple):
    """The rational powers of number ``sequence``, and the lemma that bounds a power by them."""

    sequence: int
    lemma: Lemma


class AdjoinedRoot:
    """The number r > 0 with ``r^degree = radicand``. It has that degree over the rationals."""

    def __init__(
        self, theory: Theory, degree: int, radicand: Rational, assume: Callable[[Hypothesis], Lemma]
    ) -> None:
        self.theory, self.degree = theory, degree
        self.field = NumberField(
            PolynomialRing(QQ, "x").gen() ** degree - radicand,
            "r",
            embedding=AA(radicand).nth_root(degree),
        )
        self.ring = PolynomialRing(self.field, "n")
        self.atom = Atom(theory.add(Variable("r", is_rational=False)), 0, 0)
        r = term(*self.atom)
        hypotheses = [
            Hypothesis(Assertion(power(r, degree), "=", number(radicand)), "root"),
            Hypothesis(Assertion(number(0), "<", r), "positive"),
        ]
        theory.hypotheses += hypotheses
        self.equation, positive = map(assume, hypotheses)
        self.equation.scale = RING(radicand.denominator())
        self._ends = [_beside(self.field.gen(), side, _ROOT_BITS) for side in (-1, 1)]
        self._gaps = []
        for s, end in zip((1, -1), self._ends, strict=True):
            weights = [RING(end ** (degree - 1 - i)) for i in range(degree)]
            addends = [Addend(w, (Citation(positive),) * i) for i, w in enumerate(weights)]
            cofactor = deduced(self._polynomial(weights), addends)
            addends = [cite(self.equation, s), Addend(RING(s * (radicand - end**degree)))]
            gap = self._polynomial([RING(-s * end), RING(s)])
            self._gaps.append(deduced(gap, addends, cite(cofactor)))
        self._bases: dict[int, Any] = {}
        self._enclosures: dict[tuple[int, int], _Enclosure] = {}
        self._positive: dict[int, Lemma] = {}

    def _polynomial(self, weights: Iterable[Any]) -> TermForm:
        return TermForm.total(((self.atom,) * i, w) for i, w in enumerate(weights))

    def _coordinates(self, weight: Any) -> list[Any]:
        """Return the rational functions that multiply 1, r, r^2, ... in a weight."""
        top, bottom = parts_of(weight)
        if top.base_ring() is QQ:
            return [weight]
        if not all(c in QQ for c in bottom.list()):
            raise NotProved("no invariant cone was found")
        divisor = RING([QQ(c) for c in bottom.list()])
        return [RING([c[i] for c in top.list()]) / divisor for i in range(self.degree)]

    def expanded(self, form: TermForm) -> TermForm:
        """Write the coefficients of a form, which are over the field, with the atom r."""
        return TermForm.total(
            (tuple(sorted(monomial + (self.atom,) * i)), own)
            for monomial, weight in form.items()
            for i, own in enumerate(self._coordinates(weight))
        )

    def collected(self, form: TermForm) -> TermForm:
        """Undo :meth:`expanded`."""
        return TermForm.total(
            (
                tuple(a for a in m if a != self.atom),
                weight * self.ring(self.field.gen()) ** m.count(self.atom),
            )
            for m, weight in form.items()
        )

    def _between(self, coordinates: Sequence[Any]) -> list[tuple[Any, tuple[Citation, ...]]]:
        """Write a polynomial in r by the products of powers of r - low and high - r."""
        top, (low, high) = len(coordinates) - 1, self._ends
        t = PolynomialRing(QQ, "t").gen()
        rows = [(high * t + low) ** i * (t + 1) ** (top - i) for i in range(top + 1)]
        above, below = map(Citation, self._gaps)
        result = []
        for j in range(top + 1):
            first, *others = (
                w * (row[j] / (high - low) ** top) for w, row in zip(coordinates, rows, strict=True)
            )
            result.append((sum(others, first), (above,) * j + (below,) * (top - j)))
        return result

    def rational(self, addends: Iterable[Addend]) -> list[Addend]:
        """Return addends with rational weights, and the same sum."""
        result = []
        for addend in addends:
            coordinates = self._coordinates(addend.weight)
            coordinates = coordinates if any(coordinates[1:]) else coordinates[:1]
            if addend.is_zero:
                result += [
                    Addend(w, addend.citations, tuple(sorted(addend.monomial + (self.atom,) * i)))
                    for i, w in enumerate(coordinates)
                ]
            else:
                result += [Addend(w, addend.citations + c) for w, c in self._between(coordinates)]
        return result

    def completed(self, form: TermForm, addends: Iterable[Addend]) -> list[Addend]:
        """Make some addends rational, and add the multiples of r's equation that they lack."""
        return Rewriter(self.theory, ()).completed(form, self.rational(addends))

    def occurs_in(self, form: TermForm) -> bool:
        """Whether a form has r or an irrational power."""
        return not all(self.theory.variables[atom.sequence].is_rational for atom in form.atoms)

    def enclose(self, sequence: int, base: Any, powers: Callable[[Rational], int]) -> None:
        """Bound the powers of a positive number of the field by rational ones.

        ``powers`` returns the number of the sequence of the powers of a rational.
        """
        self._bases[sequence] = base
        own, ring = Atom(sequence, 1, 0), self.ring
        for side in (-1, 1):
            end = _beside(base, -side, _BASE_BITS)
            near = Atom(powers(end), 1, 0)
            rewriter = Rewriter(self.theory, (own, near))
            positive = stated(Sign.POSITIVE, TermForm.of(1, near))
            step = rewriter.completed(TermForm.of(1, near.moved(1, 1)), [cite(positive, end)])
            induct(self.theory, [Inductive(positive, 1, step)], 2)
            form = (TermForm.of(1, own) - TermForm.of(1, near)) * side
            gap = stated(Sign.NONNEGATIVE, form)
            step = self.rational([cite(gap, ring(base)), cite(positive, ring(side * (base - end)))])
            induct(self.theory, [Inductive(gap, 1, rewriter.completed(form.moved(1, 1), step))], 2)
            self._enclosures[sequence, side] = _Enclosure(near.sequence, gap)
        self._positive[sequence] = deduced(TermForm.of(1, own), [cite(gap), cite(positive)])

    def positive_power(self, atom: Atom) -> Addend:
        """Return an irrational power as a positive addend."""
        return cite(self._positive[atom.sequence], 1, atom.shift, atom.stride)

    def near_term(self, sequence: int, index: int) -> Any:
        """Return a term, in floating point if it is irrational."""
        if sequence in self._bases:
            return REALS(self._bases[sequence]) ** index
        return self.theory.term(sequence, index)

    def _conditions(
        self, sign: Sign, form: TermForm, indices: range
    ) -> list[tuple[Sign, TermForm, tuple[Citation, ...]]]:
        """Write a form as a sum of simpler ones that must have signs, times known lemmas."""
        for atom in form.atoms:
            if atom.sequence in self._bases:
                factor = TermForm(
                    {tuple(a for a in m if a != atom): w for m, w in form.items() if atom in m}
                )
                side = -1 if (factor.value(self.theory.term, indices[-1]) or 0) < 0 else 1
                near, gap = self._enclosures[atom.sequence, side]
                change = TermForm.of(1, atom._replace(sequence=near)) - TermForm.of(1, atom)
                cited = (Citation(gap, atom.stride, atom.shift),)
                return [
                    (sign, form + factor * change, ()),
                    (Sign.NONNEGATIVE, factor * side, cited),
                ]
        coordinates = [TermForm() for _ in range(1 + max(m.count(self.atom) for m in form))]
        for monomial, weight in form.items():
            coordinates[monomial.count(self.atom)][tuple(a for a in monomial if a != self.atom)] = (
                weight
            )
        return [(sign, own, cited) for own, cited in self._between(coordinates)]

    def _is_first(self, form: TermForm, indices: range) -> bool:
        """Whether the only irrational terms are powers at 0, which the table has."""
        return indices == range(1) and all(a.stride and not a.shift for a in form.atoms)

    def holds(self, sign: Sign, form: TermForm, indices: range) -> bool:
        """Whether the rational conditions for a sign hold."""
        if not indices:
            return True
        if self._is_first(form, indices):
            return sign.allows(
                form.value(lambda i, k: QQ.one() if i in self._bases else self.theory.term(i, k), 0)
            )
        return all(
            holds(self.theory, s, own, indices)
            for s, own, _ in self._conditions(sign, form, indices)
        )

    def computed(self, sign: Sign, form: TermForm, indices: range) -> Reason:
        """Return the reason for a sign that holds."""
        if self._is_first(form, indices):
            return None
        addends = []
        for own_sign, own, cited in self._conditions(sign, form, indices):
            lemma = stated(own_sign, own)
            lemma.low, lemma.high = indices[0], indices[-1]
            lemma.reason = computed(self.theory, own_sign, lemma.form, indices)
            addends.append(Addend(RING.one(), (Citation(lemma), *cited)))
        return identity(addends)[0]
