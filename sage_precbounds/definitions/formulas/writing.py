"""The steps of the proof of a recurrence, with each certificate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, count
from typing import NamedTuple

from ..._sage import QQ, Polynomial
from ...formulas.building import (
    ZERO,
    added,
    call,
    name,
    negative,
    number,
    power,
    product,
    quotient,
    relation,
    unknown,
    words,
)
from ...formulas.converting import shifted
from ...formulas.tree import Node
from ..closure import Annihilator, Effort
from ..definition import Derived, ProofStep
from .cells import INDEX, Cell, Linear, opposite_slopes
from .collecting import aligned
from .telescoper import Telescoper
from .terms import (
    LETTERS,
    Multivariate,
    ProperTerm,
    expanded,
    factor_at,
    multivariate,
    polynomial_term,
    split,
)

#: A numerator of at most so many machine words is factored.
_FACTORED_WORDS = 300

Letters = dict[int, Node]


class Piece(NamedTuple):
    """The sum of some terms over the points of a cell, on which they are regular."""

    cell: Cell
    terms: list[ProperTerm]


def _linear(form: Linear, letters: Letters) -> Node:
    parts = [(a, letters[i]) for i, a in enumerate(form.slopes) if a]
    parts.sort(key=lambda part: part[0] < 0)
    return added([*(product([number(a), letter]) for a, letter in parts), number(form.constant)])


def _polynomial(polynomial: Multivariate, letters: Letters) -> Node:
    """Write a polynomial with integer coefficients, as PARI nests it. Certificates can be long."""
    powers = cache(lambda variable, degree: power(letters[variable], degree))

    def written(part: Multivariate) -> Node:
        if part.type() != "t_POL":
            return number(QQ(part))
        variable, terms = LETTERS.index(part.variable()), []
        for degree, coefficient in enumerate(part.Vecrev()):
            if degree and coefficient.type() == "t_INT" and abs(whole := int(coefficient)) > 1:
                term = Node(
                    "product", None, (Node("number", QQ(abs(whole))), powers(variable, degree))
                )
                terms.append(term if whole > 0 else Node("negative", None, (term,)))
            elif coefficient != 0:
                terms.append(product([written(coefficient), powers(variable, degree)]))
        return added(reversed(terms))

    return written(polynomial)


def _absorbed(term: ProperTerm) -> ProperTerm:
    """Write n*(n-1)! as n!."""
    for form, e in list(term.gammas.items()):
        while term.factors.get(factor_at(form)[1], 0) / e >= 1:
            term = term.with_factors([(form, (0, 1), -e)])
            term, form = term.with_gammas([(form, -e), (form.plus(1), e)]), form.plus(1)
    return term


def _factors(term: ProperTerm, letters: Letters) -> Iterator[tuple[Node, int]]:
    """Yield the factors of a term but for its scale, with their exponents."""
    for factor, exponent in sorted(term.factors.items()):
        yield _polynomial(expanded(factor), letters), exponent
    yield _polynomial(term.numerator.simplify(), letters), 1
    for variable, base in enumerate(term.bases):
        if base != 1:
            yield power(number(base), letters[variable]), 1
    for form, exponent in term.gammas.items():
        function = "factorial" if form.is_integral else "gamma"
        yield call(function, _linear(form.plus(-int(form.is_integral)), letters)), exponent
    for known, form in term.atoms:
        yield known.written(_linear(form, letters)), 1


def _term(term: ProperTerm, letters: Letters, divisors: Sequence[Node] = ()) -> Node:
    if term.numerator.type() == "t_POL" and term.numerator.sizeword() < _FACTORED_WORDS // 4:
        term = split(term) or term
    term = _absorbed(term)
    factors = list(_factors(term, letters))
    top = [number(term.scale.numerator()), *(power(f, e) for f, e in factors if e > 0)]
    bottom = [number(term.scale.denominator()), *(power(f, -e) for f, e in factors if e < 0)]
    return quotient(product(top), product([*bottom, *divisors]))


def _in_index(polynomial: Polynomial, letters: Letters) -> Node:
    return _terms(polynomial_term(multivariate(INDEX, polynomial.list())), letters)


def _terms(terms: Iterable[ProperTerm], letters: Letters) -> Node:
    return added(_term(term, letters) for term in terms)


def _listed(nodes: Sequence[Node]) -> Node:
    return words(", ".join(["{}"] * len(nodes)), *nodes) if len(nodes) > 1 else nodes[0]


def _walls(cell: Cell, letters: Letters) -> Node:
    """Write the walls that do not follow from the others."""
    walls = dict(cell.walls)
    for slopes, constant in reversed(cell.walls.items()):
        rest = cell._replace(walls={s: c for s, c in walls.items() if s != slopes})
        beyond = Linear(opposite_slopes(slopes), -constant - 1)
        if any(slopes[1:]) and (outside := rest.cut(beyond)) and outside.last() < cell.first:
            walls = rest.walls
    sides = []
    for slopes, constant in walls.items():
        if any(slopes[1:]):
            sign = 1 if max(slopes[1:]) > 0 else -1
            left = Linear(tuple(max(sign * a, 0) * (i > 0) for i, a in enumerate(slopes)))
            right = left.plus(Linear(slopes, constant), -sign)
            sides.append(
                relation(
                    _linear(left, letters), ">=" if sign > 0 else "<=", _linear(right, letters)
                )
            )
    return _listed(sides)


class Proof:
    """The steps so far. New sequences get names that are not in ``taken``."""

    def __init__(self, index: str, taken: Iterable[str]) -> None:
        self.index, self.steps, self._taken = index, list[ProofStep](), {*taken, index}
        self._summand, self._ratio, self._difference = (self._fresh(letter) for letter in "FRG")
        #: The last telescoper, if it had no right side.
        self._homogeneous: list[Polynomial] = []
        self._factored = cache(lambda p: _in_index(p, {0: name(index)}))
        self._quotient = next(x for x in ("m", "p", "m0") if x != index)

    def _fresh(self, stem: str) -> str:
        numbered = (f"{stem}{i}" for i in count(2))
        word = next(word for word in chain([stem], numbered) if word not in self._taken)
        self._taken.add(word)
        return word

    def _say(self, text: str, *formulas: Node) -> None:
        self.steps.append(ProofStep(text, formulas))

    def _from(self, since: int) -> Node:
        return relation(name(self.index), ">=", since)

    def _side(self, operator: Sequence[Polynomial], word: str) -> Node:
        terms = (
            product([self._factored(p), unknown(word, shifted(self.index, i))])
            for i, p in enumerate(operator)
        )
        return added(reversed(list(terms)))

    def _letters(self, cell: Cell) -> Letters:
        used = [self.index]
        for word in cell.names.values():
            used.append(next(w for w in chain([word], "kjilrst", "uvw") if w not in used))
        return dict(zip([0, *cell.names], map(name, used), strict=True))

    def defined(self, tree: Node) -> str:
        """Name a tree in the index."""
        word = self._fresh("b")
        self._say("Let {}.", relation(unknown(word, name(self.index)), "=", tree))
        return word

    def adopted(self, word: str, found: Derived) -> None:
        """Take in the derivation of another sequence."""
        self.steps += found.steps
        side = self._side(found.recurrence.coefficients, word)
        self._say("So {} for {}.", relation(side, "=", 0), self._from(found.valid_from))

    def _certified(self, piece: Piece, found: Telescoper, letters: Letters) -> None:
        """State the identity of a telescoper."""

        def at(word: str, variable: int = 0, step: int = 0) -> Node:
            moved = {**letters, variable: added([letters[variable], number(step)])}
            return call(word, *moved.values())

        left = added(
            product([self._factored(p), at(self._summand, 0, i)])
            for i, p in reversed(list(enumerate(found.operator)))
        )
        right, given = [], []
        for variable, terms in found.certificates.items():
            word = self._difference + letters[variable].value * (len(letters) > 2)
            if terms:
                right += [at(word, variable, 1), negative(at(word))]
                certificate = self._certificate(terms, piece.terms, at(self._summand), letters)
                given.append(relation(at(word), "=", certificate))
        identity = relation(left, "=", added(right))
        if given:
            self._say("With the certificate {}, we have {}.", _listed(given), identity)
        else:
            self._say("We have {}.", identity)

    def _certificate(
        self, terms: list[ProperTerm], summand: list[ProperTerm], written: Node, letters: Letters
    ) -> Node:
        """Write a certificate as a rational multiple of the summand, if it is one."""
        if len(terms) > 1 or any(term.atoms or term.is_rational for term in summand):
            return _terms(terms, letters)
        _, ((top,), (bottom,)) = aligned([terms, summand], Effort())
        bottom = (
            split(bottom) or bottom if bottom.numerator.sizeword() < _FACTORED_WORDS else bottom
        )
        ratio = top.times(bottom._replace(numerator=ProperTerm().numerator).power(-1))
        divisor = _polynomial(bottom.numerator.simplify(), letters)
        return product([_term(ratio, letters, [divisor]), written])

    def _summand_over(self, piece: Piece, letters: Letters, since: int) -> tuple[Node, Node]:
        left = call(self._summand, *letters.values())
        cell = piece.cell.cut(INDEX.plus(-since)) or piece.cell
        return relation(left, "=", _terms(piece.terms, letters)), _walls(cell, letters)

    def summable(self, piece: Piece, found: Telescoper) -> None:
        """Say that a sum telescopes as it stands."""
        letters = self._letters(piece.cell)
        given = self._summand_over(piece, letters, piece.cell.first)
        self._say("The sum of {} over {} telescopes, so that only its ends remain.", *given)
        self._certified(piece, found, letters)

    def telescoped(
        self, sums: Sequence[tuple[Piece, Telescoper]], right: list[Piece], since: int
    ) -> Callable[[Node], Node]:
        """Name the sum of some pieces, state its recurrence, and return a way to write a term."""
        word, opening = self._fresh("S"), "Let {} be the sum of {} over {}."
        for piece, found in sums:
            letters = self._letters(piece.cell)
            given = self._summand_over(piece, letters, since)
            self._say(opening, unknown(word, letters[0]), *given)
            self._certified(piece, found, letters)
            opening = "Add to {} the sum of {} over {}."
        self._equal(
            "Sum this where no factor is singular, and add the terms at the ends: ",
            self._side(found.operator, word),
            right,
            since,
        )
        self._homogeneous = [] if right else found.operator
        return lambda m: unknown(word, m)

    def _equal(self, opening: str, left: Node, right: list[Piece], since: int) -> None:
        """State that one side is a sum of pieces with nothing to sum over."""
        n, m = name(self.index), name(self._quotient)
        always = [term for cell, terms in right if cell.modulus == 1 for term in terms]
        text, formulas = "for {}, {}", [relation(left, "=", _terms(always, {0: n}) or ZERO)]
        classes = [piece for piece in right if piece.cell.modulus > 1]
        is_choice = not always and len({cell.modulus for cell, _ in classes}) == 1
        if is_choice:
            text, formulas = "for {}, {} is", [left]
        for cell, terms in sorted(classes, key=lambda piece: piece.cell.residue):
            text += "," * (len(formulas) > 1) + " {} if {}" if is_choice else ", plus {} if {}"
            index = _linear(INDEX.times(cell.modulus).plus(cell.residue), {0: m})
            formulas += [_terms(terms, {0: m}), relation(n, "=", index)]
        if is_choice and len(classes) < classes[0].cell.modulus:
            text += ", and else 0"
        self._say(f"{opening}{text}.", self._from(since), *formulas)

    def concluded(self, word: str, closed: list[Piece], since: int, found: Annihilator) -> None:
        """State what a formula comes to, and the recurrence of that."""
        self._equal("By the definition, ", unknown(word, name(self.index)), closed, since)
        if list(found.recurrence.coefficients) == self._homogeneous:
            return
        side = self._side(found.recurrence.coefficients, word)
        self._say(
            "A combination of shifts cancels these terms, so {} for {}.",
            relation(side, "=", 0),
            self._from(found.since),
        )
