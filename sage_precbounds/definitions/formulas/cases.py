"""A formula as a sum of pieces, on each of which it is made of regular terms.

Each rule cuts a cell where a function changes its formula. They are listed in "Cases" in
docs/proofs/sums.rst. The pieces of a tree always cover the cell, with no term where the value
is 0, so that an undefined factor is found wherever it is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from ..._sage import QQ, pari
from ...errors import InputError
from ...formulas.converting import formula
from ...formulas.tree import Node
from ...limits import check_limit
from . import arithmetic, named
from .arithmetic import AMBIGUOUS, UndefinedTerm, is_rational, plain
from .cells import FLAT, VARIABLES, Cell, Linear, denominator_of
from .collecting import collected, polynomials
from .evaluation import FormulaValues, no_recurrence, undefined
from .terms import (
    LETTERS,
    SPARE,
    KnownSequence,
    Multivariate,
    ProperTerm,
    along_a_form,
    linear_form,
    multivariate,
    pole_of,
    polynomial_term,
    split,
    total_degree,
)
from .transcendental import Transcendental
from .trees import fixed_exponent, free_names, is_reciprocal_inside
from .wedges import Summation
from .writing import Piece

ONE = [ProperTerm()]


class FormulaScope(NamedTuple):
    """The form of each variable, and the definition in which a tree stands.

    With ``opens``, a sum in the index alone is taken apart rather than derived on its own.
    """

    forms: dict[str, Linear]
    evaluation: FormulaValues
    opens: bool = False

    def with_form(self, name: str, form: Linear) -> FormulaScope:
        """Return the scope inside a sum or a product."""
        return FormulaScope({**self.forms, name: form}, self.evaluation)


def constant_terms(value: Any) -> list[ProperTerm]:
    """Return a number as terms. One that is not rational stands as a constant sequence."""
    if is_rational(value):
        return [ProperTerm(QQ(value))] if value else []

    def written(index: Node) -> Node:
        return value.written() if isinstance(value, Transcendental) else formula(value)

    return [ProperTerm(atoms=((named.known_by([-1, 1], lambda m: value, written), Linear()),))]


def below(form: Linear, bound: int = 0) -> Linear:
    """Return the form that is not negative where one with integer values is below a bound."""
    return form.times(-1).plus(bound - 1)


def _sequences(piece: Piece) -> set[KnownSequence]:
    return {known for term in piece.terms for known, _ in term.atoms}


def _overlap(pieces: Iterable[Piece], cell: Cell) -> bool:
    """Whether a sum was opened in some pieces over a cell."""
    return any(piece.cell.opened > cell.opened for piece in pieces)


def form_terms(form: Linear) -> list[ProperTerm]:
    """Return a linear function as terms."""
    return polynomial_term(multivariate(form))


class Cases:
    """The rules for arithmetic. A subclass has those for functions, sums and products."""

    def __init__(self, summation: Summation) -> None:
        self.summation, self.effort = summation, summation.effort
        #: It stands for a binomial that has two values, until a factor 0 removes it.
        self.ambiguous: dict[KnownSequence, tuple[Node, FormulaScope]] = {}

    def parts(self, cell: Cell, *forms: Linear) -> list[Cell]:
        """Return the part of a cell where no form is negative, if it matters for large n."""
        part = cell.cut(*forms)
        is_kept = part and (part.walls == cell.walls or self.summation.lasts(part))
        return [part] if part and is_kept else []

    def forbid(self, cells: Iterable[Cell], node: Node, scope: FormulaScope, cause: str) -> None:
        """Raise the error for a point of some cells, unless they have none for large n."""
        for cell in cells:
            if not self.summation.flattened(Piece(cell, ONE)):
                continue
            if (point := cell.point()) is None:
                raise no_recurrence(node, f"this may be undefined, if {cause}")
            at = {
                name: form.at(point).constant
                for name, form in scope.forms.items()
                if name[0] != "_"
            }
            raise undefined(node, at, cause)

    def check_unambiguous(self, pieces: Iterable[Piece]) -> None:
        """Raise the error for a binomial with two values that no factor 0 has removed."""
        for piece in pieces:
            for mark in self.ambiguous.keys() & _sequences(piece):
                if any(mark in _sequences(part) for part in self.summation.flattened(piece)):
                    self.forbid([piece.cell], *self.ambiguous[mark], AMBIGUOUS)

    def pieces(
        self, node: Node, cell: Cell, scope: FormulaScope, inverted: bool = False
    ) -> list[Piece]:
        """Return the pieces of a tree, or of its reciprocal, over a cell."""
        self.effort.spend(2)
        kind, children = node.kind, node.children
        if not free_names(node):
            try:
                value = scope.evaluation.function(node, inverted)({})
            except UndefinedTerm:
                self.forbid([cell], node, scope, "a constant part has no value")
                return []
            return [Piece(cell, constant_terms(value))]
        if inverted and not is_reciprocal_inside(node):
            if kind == "power" and self.constant(children[0], scope):
                return self._power(node, cell, scope, -1)
            return [
                new
                for piece in self.single(node, cell, scope)
                for new in self.reciprocal(piece, node, scope)
            ]
        if kind in ("name", "bound"):
            if node.value not in scope.forms:
                raise node.error(f"{node.value} is a free parameter; give it a value")
            return [Piece(cell, form_terms(scope.forms[node.value]))]
        if kind == "inverse":
            return self.pieces(children[0], cell, scope._replace(opens=False), True)
        if kind == "negative":
            pieces = self.pieces(children[0], cell, scope, inverted)
            return [Piece(part, [term.scaled(-1) for term in terms]) for part, terms in pieces]
        if kind == "sum":
            return self._sum(children, cell, scope)
        if kind == "product":
            if scope.opens and sum(map(self.has_sum, children)) > 1:
                scope = scope._replace(opens=False)
            return self.product(
                [lambda part, c=c: self.pieces(c, part, scope, inverted) for c in children], cell
            )
        if exponent := fixed_exponent(node):
            return self._raised(children[0], abs(exponent), cell, scope, inverted or exponent < 0)
        if kind == "power":
            return self._power(node, cell, scope, 1)
        return self.named_part(node, cell, scope, inverted)

    def has_sum(self, node: Node) -> bool:
        """Whether a tree may hold a sum, or a sequence that is not hypergeometric over ``QQ``."""
        raise NotImplementedError

    def named_part(
        self, node: Node, cell: Cell, scope: FormulaScope, inverted: bool
    ) -> list[Piece]:
        """Return the pieces of a call, a sum, a product or a coefficient."""
        raise NotImplementedError

    def occurrence(
        self,
        sides: Sequence[KnownSequence],
        form: Linear,
        cell: Cell,
        node: Node,
        scope: FormulaScope,
    ) -> list[Piece]:
        """Return the pieces of a sequence at a form; a second side is its mirror image."""
        result: list[Piece] = []
        for sign, known in zip((1, -1), sides, strict=False):
            at, since = form.times(sign), known.annihilator.since
            halves = self.parts(cell, at.plus((sign - 1) // 2)) if len(sides) > 1 else [cell]
            for half in halves:
                for part in self.parts(half, at.plus(-since)):
                    term = ProperTerm().with_atoms([(known, at)])
                    result.append(Piece(part, [term] if term.scale else []))
                assert known.value is not None
                result += self.head(known.value, at, since, half, node, scope)
        return result

    def head(
        self,
        term: Callable[[int], Any],
        x: Linear,
        stop: int,
        cell: Cell,
        node: Node,
        scope: FormulaScope,
    ) -> list[Piece]:
        """Return the pieces of a sequence at a form that is below ``stop``, term by term."""
        result = []
        for part in self.parts(cell, below(x, stop)):
            if (least := part.least(x)) is None:
                raise no_recurrence(node, "this is needed at every negative index")
            self.effort.spend(10 * (stop - least))
            for m in range(least, stop):
                for line in self.parts(part, x.plus(-m), below(x, m + 1)):
                    try:
                        result.append(Piece(line, constant_terms(term(m))))
                    except UndefinedTerm:
                        self.forbid([line], node, scope, f"it has no term of index {m}")
        return result

    # Arithmetic

    def _tidy(self, terms: list[ProperTerm]) -> list[ProperTerm]:
        if len(terms) > 1 and all(term.is_rational and not term.factors for term in terms):
            return polynomial_term(sum(term.numerator * term.scale for term in terms))
        return collected(terms, self.effort) if len(terms) > 1 else terms

    def _sum(self, children: Sequence[Node], cell: Cell, scope: FormulaScope) -> list[Piece]:
        """Pieces with new summed variables stand apart; the others are added on common cells."""
        pieces, apart = [Piece(cell, [])], list[Piece]()
        for child in children:
            if self.has_sum(child) and _overlap(own := self.pieces(child, cell, scope), cell):
                apart += own
                continue
            pieces = [
                Piece(part, terms + more)
                for old, terms in pieces
                for part, more in self.pieces(child, old, scope)
            ]
        return [Piece(part, self._tidy(terms)) for part, terms in pieces] + apart

    def product(self, factors: Sequence[Callable[[Cell], list[Piece]]], cell: Cell) -> list[Piece]:
        """Multiply out some factors, each taken over the cells of those before it."""
        pieces = [Piece(cell, ONE)]
        for factor in factors:
            pieces = [
                Piece(part, self.times(terms, more))
                for old, terms in pieces
                for part, more in factor(old)
            ]
        return pieces

    def times(self, first: list[ProperTerm], second: list[ProperTerm]) -> list[ProperTerm]:
        """Multiply two sums of terms."""
        for a, b in product(first, second):
            self.effort.spend(1 + a.numerator.sizeword() * b.numerator.sizeword() / 10**5)
        return self._tidy([a.times(b) for a in first for b in second])

    def single(self, node: Node, cell: Cell, scope: FormulaScope) -> list[Piece]:
        """Return pieces that do not overlap, so that each gives the whole value of a tree."""
        pieces = self.pieces(node, cell, scope._replace(opens=False))
        if _overlap(pieces, cell):
            raise no_recurrence(node, "a sum in several variables cannot stand here")
        return pieces

    def _raised(
        self, base: Node, exponent: int, cell: Cell, scope: FormulaScope, inverted: bool
    ) -> list[Piece]:
        result, scope = [], scope._replace(opens=False)
        pieces = self.pieces(base, cell, scope, inverted)
        if _overlap(pieces, cell):
            check_limit("order", exponent, "the power of a sum")
            return self.product([lambda c: self.pieces(base, c, scope, inverted)] * exponent, cell)
        for part, terms in pieces:
            for term in terms:
                degree = total_degree(term.numerator) + len(term.atoms) + len(term.gammas)
                degree += sum(map(abs, term.factors.values()))
                check_limit("degree", degree * exponent // 4, "the degree of a summand")
            if len(terms) == 1:
                self.effort.spend(exponent ** len(terms[0].numerator.variables()) * exponent / 100)
                result.append(Piece(part, [terms[0].power(exponent)]))
                continue
            self.effort.spend(exponent * len(terms))
            power = terms
            for _ in range(exponent - 1 if terms else 0):
                power = self.times(power, terms)
            result.append(Piece(part, power))
        return result

    def reciprocal(self, piece: Piece, node: Node, scope: FormulaScope) -> list[Piece]:
        """Return the reciprocal of a piece, cut along the zeros of its factors."""
        cell, terms = piece
        if all(any(u.ends_in_zeros for u, _ in term.atoms) for term in terms):
            self.forbid([cell], node, scope, "it divides by zero")
            return []
        atoms = [(u.reciprocal, form) for u, form in terms[0].atoms if u.reciprocal]
        if len(terms) > 1 or len(atoms) < len(terms[0].atoms):
            raise no_recurrence(
                node,
                "it divides by a sequence that is not hypergeometric, which is seldom P-recursive",
            )
        term = split(terms[0]._replace(atoms=()))
        if term is None:
            raise no_recurrence(
                node, "a denominator is not a product of polynomials in linear forms"
            )
        cells = [cell]
        for factor, exponent in term.factors.items():
            if exponent > 0 and (pole := pole_of(factor)) is not None:
                form = Linear(factor[0], -pole)
                zeros = [zero for old in cells for zero in self.parts(old, form, form.times(-1))]
                self.forbid(zeros, node, scope, "it divides by zero")
                sides = (form.plus(-1), below(form))
                cells = [new for old in cells for side in sides for new in self.parts(old, side)]
        inverse = term.power(-1)._replace(atoms=tuple(sorted(atoms)))
        return [Piece(part, [inverse]) for part in cells]

    def constant(self, node: Node, scope: FormulaScope) -> Any:
        """Return the value of a tree without variables, and ``None`` for any other."""
        return None if free_names(node) else scope.evaluation.function(node)({})

    def _power(self, node: Node, cell: Cell, scope: FormulaScope, sign: int) -> list[Piece]:
        lower, above = node.children
        base, exponent = self.constant(lower, scope), self.constant(above, scope)
        if type(exponent) is int and exponent:
            lifted = named.plus(lower)
            return self._raised(lifted, abs(exponent), cell, scope, exponent < 0)
        if type(exponent) is int:
            return [Piece(part, ONE) for part, _ in self.single(lower, cell, scope)]
        if base is None or isinstance(base, Transcendental):
            raise no_recurrence(
                node,
                "a power such as k^n, n^n, sqrt(n) or e^n is seldom P-recursive",
            )
        result: list[Piece] = []
        for part, x in (self._parity if base == -1 else self.integral)(above, cell, scope):
            x = x.times(sign)
            if not base:
                step = QQ((1, denominator_of([x.constant])))
                self.forbid(
                    self.parts(part, x.times(-1).plus(-step)), node, scope, "it divides by zero"
                )
                result += [Piece(zero, ONE) for zero in self.parts(part, x, x.times(-1))]
                result += [Piece(rest, []) for rest in self.parts(part, x.plus(-step))]
                continue
            root = constant_terms(arithmetic.power(base, x.fraction))
            x = Linear(x.slopes, plain(x.constant - x.fraction))
            # A power such as sqrt(2)^(2k) is rational.
            term, slopes = root[0], list(x.slopes)
            for variable, slope in enumerate(x.slopes):
                if slope and is_rational(step := arithmetic.power(base, slope)):
                    term, slopes[variable] = term.with_power(step, VARIABLES[variable]), 0
            x = Linear(tuple(slopes), x.constant)
            if x.is_constant:
                value = arithmetic.power(base, x.constant)
                rest = constant_terms(value)
                result.append(Piece(part, self.times([term], rest)))
                continue
            sides = self.shared(lower, scope, lambda: named.powers_of(base, lower))
            for new, terms in self.occurrence(sides, x, part, node, scope):
                result.append(Piece(new, self.times([term], terms)))
        return result

    def shared(
        self, node: Node, scope: FormulaScope, make: Callable[[], Sequence[KnownSequence]]
    ) -> Sequence[KnownSequence]:
        """Return the same sequences for trees that are written alike."""
        raise NotImplementedError

    # Linear forms

    def polynomials(
        self, node: Node, cell: Cell, scope: FormulaScope
    ) -> Iterator[tuple[Cell, Any]]:
        """Yield cells, and on each the polynomial that a tree is."""
        for part, terms in self.single(node, cell, scope):
            if any(not t.is_rational or min(t.factors.values(), default=0) < 0 for t in terms):
                raise self._not_linear(node)
            yield part, polynomials(terms, self.effort).get((), pari(0)).simplify()

    def _not_linear(self, node: Node) -> InputError:
        cause = "this is not linear in the indices, so the sequence is seldom P-recursive"
        is_quotient = any(part.kind == "inverse" for part in (node, *node.children))
        return no_recurrence(node, cause + "; do not round an exact division" * is_quotient)

    def linear(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[tuple[Cell, Linear]]:
        """Yield cells, and on each the linear function that a tree is."""
        if (form := plainly_linear(node, scope)) is not None:
            yield cell, form
            return
        for part, polynomial in self.polynomials(node, cell, scope):
            if (form := linear_form(polynomial)) is None:
                raise self._not_linear(node)
            yield part, form

    def floor(self, form: Linear, cell: Cell) -> tuple[Cell, Linear]:
        """Return the floor of a form. If need be it is a new variable, with just one value."""
        step = denominator_of(form.slopes)
        if step == 1:
            return cell, Linear(tuple(map(int, form.slopes)), plain(form.constant - form.fraction))
        step = denominator_of([*form.slopes, form.constant])
        self.effort.spend(10 * step)
        wider, whole = cell.extended("t")
        rest = form.plus(whole, -1)
        new = wider.cut(rest, rest.times(-step).plus(step - 1))
        assert new is not None
        return new, whole

    def residues(self, form: Linear, cell: Cell) -> Iterator[tuple[Cell, Linear]]:
        """Yield cells on which a form can be written with integer slopes."""
        moving = Linear(form.slopes)
        wider, whole = self.floor(moving, cell)
        step = denominator_of(form.slopes)
        for residue in range(step):
            rest = moving.plus(whole, -1).times(step).plus(-residue)
            for part in self.parts(wider, rest, rest.times(-1)):
                yield part, Linear(whole.slopes, plain(form.constant + QQ((residue, step))))

    def integral(
        self, node: Node, cell: Cell, scope: FormulaScope
    ) -> Iterator[tuple[Cell, Linear]]:
        """Like :meth:`linear`, with integer slopes."""
        for part, form in self.linear(node, cell, scope):
            yield from self.residues(form, part)

    def integer(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[tuple[Cell, Linear]]:
        """Like :meth:`linear`, for an argument that must be an integer."""
        for part, form in self.integral(node, cell, scope):
            if form.is_integral:
                yield part, form
            else:
                self.forbid([part], node, scope, "this must be an integer")

    def fractional(
        self, polynomial: Multivariate, cell: Cell
    ) -> Iterator[tuple[Cell, Multivariate, Any]]:
        """Yield cells, each with the floor of a polynomial and its constant fractional part."""
        period, classes = QQ(polynomial.content(1)).denominator(), [(cell, polynomial)]
        forms = {letter: VARIABLES[LETTERS.index(letter)] for letter in polynomial.variables()}
        if found := along_a_form(polynomial):  # then only the class of that form matters
            weight = polynomial / multivariate(*found)
            forms, classes = {SPARE: found[0]}, [(cell, weight * pari.Polrev(found[1], SPARE))]
        for letter, form in forms.items():
            classes = [
                (new, p.subst(letter, x.constant * period))
                for old, p in classes
                for new, x in self.residues(form.times(~QQ(period)), old)
            ]
        for part, value in classes:
            fraction = Linear(FLAT, QQ(value.simplify())).fraction
            yield part, polynomial - fraction, fraction

    def _parity(self, node: Node, cell: Cell, scope: FormulaScope) -> Iterator[tuple[Cell, Linear]]:
        """Like :meth:`integral`, but modulo 2, so that the tree may be any polynomial."""
        for part, polynomial in self.polynomials(node, cell, scope):
            if (form := linear_form(polynomial)) is not None:
                yield from self.residues(form, part)
                continue
            for new, _, fraction in self.fractional(polynomial / 2, part):
                yield new, Linear(FLAT, plain(2 * fraction))


def plainly_linear(node: Node, scope: FormulaScope) -> Linear | None:
    """Return the form of a tree that only adds multiples of variables."""
    if node.kind in ("name", "bound"):
        return scope.forms.get(node.value)
    if node.is_constant:
        value = scope.evaluation.function(node)({})
        return Linear(FLAT, value) if is_rational(value) else None
    if node.kind not in ("sum", "negative", "product"):
        return None
    result = Linear(FLAT, {"sum": 0, "product": 1, "negative": -1}[node.kind])
    for child in node.children:
        if (form := plainly_linear(child, scope)) is None:
            return None
        if node.kind == "sum":
            result = result.plus(form)
        elif form.is_constant or result.is_constant:
            result = (
                result.times(form.constant) if form.is_constant else form.times(result.constant)
            )
        else:
            return None
    return Linear(tuple(map(plain, result.slopes)), plain(result.constant))
