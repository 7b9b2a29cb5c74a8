"""A sequence as a sum of hypergeometric terms, as users see it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from .._sage import QQ, SR, ZZ, Expression, Integer, Polynomial, SageObject, sage_functions
from ..equations.sequence import ExplicitSequence
from ..exact.decomposition import Section
from ..exact.factorials import FactorialTerm, in_factorials, least_index
from ..exact.numbers import element_expression, root_expression
from ..formulas import building as build
from ..formulas.converting import factored, formula, from_polynomial
from ..formulas.roots import RootNames, free_name
from ..formulas.symbolic import symbolic
from ..formulas.tree import Node
from ..numbers.balls import real_if_possible
from ..numbers.fields import RATIONALS, Exact, Field
from ..numbers.lazy import known_polynomial
from ..numbers.roots import roots
from ..numbers.values import SymbolicConstant
from .printed import Printed
from .remarks import about_input, assumption_text, unproved, warn_of
from .storage import record, register

#: A tree, and the numbers that its bound variable stands for in turn, if it has one.
Conjugates = tuple[Node, tuple[Any, ...]]


def _is_rational(polynomial: Polynomial) -> bool:
    return all(c in QQ for c in polynomial.list())


def _rational(polynomial: Polynomial) -> Polynomial:
    return QQ["n"](list(map(QQ, polynomial.list())))


def _written(term: FactorialTerm, field: Field, n: Node, number: Callable[[Exact], Node]) -> Node:
    """Return the tree of one image of a term, given the way to write its numbers."""
    x, polynomial, scale = QQ["n"].gen(), term.polynomial, term.polynomial.lc()
    powers = [
        (from_polynomial(x * a.denominator() + a.numerator(), [n]), k)
        for a, k in sorted(term.linear.items())
    ]
    scale /= QQ.prod(QQ(a.denominator()) ** k for a, k in term.linear.items())

    def expanded(p: Polynomial) -> Node:
        terms = [build.product([number(c), build.power(n, j)]) for j, c in enumerate(p)]
        return build.added(reversed(terms))

    if _is_rational(term.divisor):
        divisor = _rational(term.divisor)
        scale *= divisor.denominator()
        powers.append((factored(divisor * divisor.denominator(), n), -1))
    else:
        powers.append((expanded(term.divisor), -1))
    if _is_rational(polynomial.monic()):
        monic = _rational(polynomial.monic())
        scale /= monic.denominator()
        powers.append((factored(monic * monic.denominator(), n), 1))
    else:
        powers, scale = [(expanded(polynomial.monic() * scale), 1), *powers], QQ.one()
    base = term.base
    if base in QQ:
        powers += [(build.power(build.number(QQ(base).numerator()), n), 1)]
        powers += [(build.power(build.number(QQ(base).denominator()), n), -1)]
    else:
        powers.append((build.power(number(base), n), 1))
    for (m, c), k in sorted(term.factorials.items()):
        powers.append((build.call("factorial", from_polynomial(m * x + c, [n])), k))
    for q, k in term.rising:
        starts = [number(q[0])] if q.degree() == 1 else _opposite_roots(field, q)
        powers += [(build.call("pochhammer", start, n), k) for start in starts]
    below = QQ(scale).denominator() if scale in QQ else 1
    top, bottom = (
        build.product([first, *(build.power(tree, s * k) for tree, k in powers if s * k > 0)])
        for first, s in ((number(scale * below), 1), (build.number(below), -1))
    )
    return build.quotient(top, bottom)


def _number(field: Field, element: Exact) -> Node:
    return formula(element_expression(field, element))


def _opposite_roots(field: Field, q: Polynomial) -> list[Node]:
    return [formula(root_expression(root)) for root in roots(field, q(-q.parent().gen()))]


def _summands(term: FactorialTerm, n: Node, letter: str) -> Iterator[Conjugates]:
    """Write each image of a term, or one for all the roots of a polynomial of degree above 2."""
    fields = term.over.fields
    ring = fields[0].ring
    if not 2 < len(fields) == ring.degree() or any(
        q.degree() > 1 and not _is_rational(q) for q, _ in term.rising
    ):
        for field in sorted(fields, key=lambda field: -field.ball(term.base, 64).abs().mid()):
            yield _written(term, field, n, partial(_number, field)), ()
        return
    ratio = ring.gen() / term.base
    scale, r = QQ(ratio) if ratio in QQ else QQ.one(), Node("bound", letter)

    def number(element: Exact) -> Node:
        inner = ring(element).polynomial()(scale * QQ["x"].gen())
        top = from_polynomial(inner * inner.denominator(), [r])
        return build.quotient(top, build.number(inner.denominator()))

    minimal = QQ["x"]((ring.gen() / scale).minpoly().list())
    conjugates = tuple(root.number for root in roots(RATIONALS, minimal))
    yield _written(term, fields[0], n, number), conjugates


def _replaced(node: Node, kind: str, new: Node) -> Node:
    if node.kind == kind:
        return new
    return Node(node.kind, node.value, tuple(_replaced(c, kind, new) for c in node.children))


class ClosedForm(Printed, SageObject):
    """A sequence as a sum of hypergeometric terms, or as one on each residue class.

    :func:`~sage_precbounds.closed_form` returns one. ``RootSum(p, f)`` is the sum of f over the
    roots of the polynomial p.
    """

    def __init__(
        self, sequence: ExplicitSequence, cases: tuple[tuple[int, tuple[Conjugates, ...]], ...]
    ) -> None:
        """The r-th of m ``cases`` is an index and the terms that add up to u(m*k + r) from it."""
        self._sequence, self._cases = sequence, cases

    @classmethod
    def of(cls, sequence: ExplicitSequence, sections: list[Section]) -> ClosedForm:
        """Write the terms of each section in factorials."""
        names, cases = sequence.names, []
        taken = [names.sequence, names.index]
        index = build.name(names.index if len(sections) == 1 else free_name("kjm", taken))
        weights = [build.ONE] + [
            formula(c.expression)
            if isinstance(c, SymbolicConstant)
            else Node("number", real_if_possible(c.ball(64)))
            for c in sequence.constants
        ]
        for section in sections:
            columns = [list(map(in_factorials, column)) for column in section.columns]
            summands = tuple(
                (build.product([weight, tree]), conjugates)
                for weight, column in zip(weights, columns, strict=True)
                for term in sorted(column, key=_size, reverse=True)
                for tree, conjugates in _summands(term, index, free_name("rst", taken))
            )
            cases.append((least_index(sequence, section, columns), summands))
        return cls(sequence, tuple(cases))

    @property
    def sequence(self) -> ExplicitSequence:
        """The terms of the sequence: ``sequence[n]`` is exact for exact input, and else a ball."""
        return self._sequence

    @property
    def modulus(self) -> Integer:
        """The number of formulas that are interlaced."""
        return ZZ(len(self._cases))

    @property
    def start(self) -> Integer:
        """The first index from which :meth:`formula` equals the sequence."""
        last_missed = (self.modulus * (first - 1) + r for r, (first, _) in enumerate(self._cases))
        return max(1 + max(last_missed), ZZ(self._sequence.offset))

    @property
    def assumption(self) -> str | None:
        """How the recurrence was guessed, if it was; ``None`` if all is proved."""
        return assumption_text(self._sequence.names)

    def formula(self) -> Expression:
        """Return a symbolic expression that equals the n-th term for all ``n >= start``."""
        warn_of(self._sequence.names)
        n, m, total = SR.symbol(self._sequence.names.index), self.modulus, SR.zero()
        floor = sage_functions.floor
        for r, (_, summands) in enumerate(self._cases):
            # Off its class, a formula is taken at the next index of the class, where it is defined.
            index = Node("number", floor((n + m - 1 - r) / m) if m > 1 else n)
            index.is_constant = False
            trees = [
                _replaced(_replaced(tree, "name", index), "bound", Node("number", root))
                for tree, conjugates in summands
                for root in conjugates or (QQ.zero(),)
            ]
            is_on = (
                floor((n - r) / m) - floor((n - r - 1) / m) if m > 2 else (1 + (-1) ** (n + r)) / 2
            )
            total += SR.sum(map(symbolic, trees)) * (is_on if m > 1 else 1)
        return total

    def _lines(self) -> list[Node]:
        names, lines = self._sequence.names, []
        taken = [names.sequence, names.index]
        named, index = RootNames(taken), names.index
        if self.modulus > 1:
            index = free_name("kjm", taken)
        for r, (first, summands) in enumerate(self._cases):
            position = from_polynomial(self.modulus * QQ["n"].gen() + r, [build.name(index)])
            terms = [
                _summed(tree, conjugates, free_name("rst", taken)) for tree, conjugates in summands
            ]
            value = named.within(build.added(terms))
            equal = build.relation(build.unknown(names.sequence, position), "=", value)
            lines.append(build.for_all(equal, index, first))
        return [*lines, *named.lines(), *unproved(names), *about_input(names)]


def _size(term: FactorialTerm) -> tuple[int, float]:
    """Estimate the growth of a term, to put the largest first."""
    kappa = sum(m * k for (m, _), k in term.factorials.items())
    kappa += sum(q.degree() * k for q, k in term.rising)
    base = term.base * QQ.prod(QQ(m) ** (m * k) for (m, _), k in term.factorials.items())
    return kappa, max(field.ball(base, 64).abs().mid() for field in term.over.fields)


def _summed(tree: Node, conjugates: tuple[Any, ...], letter: str) -> Node:
    if not conjugates:
        return tree
    minimal = known_polynomial(conjugates[0])
    minimal = conjugates[0].minpoly() if minimal is None else minimal
    polynomial = from_polynomial(minimal * minimal.denominator(), [Node("bound", letter)])
    return build.call("RootSum", polynomial, tree)


register({"closed form": record(ClosedForm, "_sequence", "_cases")}, (ClosedForm,))
