"""From sums of terms over cells to a recurrence, ends included. This is the check.

The proofs are in docs/proofs/sums.rst. A telescoper is taken from the search on no trust.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from math import inf

from ...equations.recurrence import Recurrence
from ...errors import InputError, NotProved
from ...limits import check_limit
from ...numbers.fields import RATIONALS
from ..closure import Annihilator, Effort, Occurrence, Summand, annihilator, under_operator
from .cells import INDEX, Cell, Linear, Slopes, opposite_slopes
from .collecting import aligned, collected, grouped, kernel_of, polynomials
from .telescoper import Telescoper, telescoper
from .terms import UNIVARIATE, KnownSequence, ProperTerm, multivariate, pole_of, univariate
from .writing import Piece, Proof

#: Cells with parallel walls are brought to one if that takes at most so many sections each.
_MERGED = 100
_ZERO = Recurrence.over(RATIONALS, [UNIVARIATE.one()])


class Summation:
    """The work on one sequence. What is left out on the way only matters for ``n < since``."""

    def __init__(self, since: int, effort: Effort, proof: Proof) -> None:
        self.since, self.effort, self.proof = since, effort, proof
        self._offset = since

    def _postpone(self, since: int) -> None:
        self.since = max(self.since, since)
        what = "the distance to the index from which the formula keeps one form"
        check_limit("singular_index", self.since - self._offset, what)

    def lasts(self, cell: Cell | None) -> bool:
        """Whether a cell may have points for large n. If not, it has none from ``since`` on."""
        if cell is None:
            return False
        self.effort.spend(len(cell.walls) ** (1 + len(cell.names) / 2) / 6)
        last = cell.last()
        if -inf < last < inf:
            self._postpone(cell.modulus * int(last) + cell.residue + 1)
        return last == inf

    def _sections(self, piece: Piece, slopes: Slopes, values: range) -> list[Piece]:
        """Return the parts of a piece on which ``slopes.x`` takes each of some values."""
        cell, result = piece.cell, []
        bound = cell.cut(Linear(opposite_slopes(slopes), values.stop - 1))
        if not self.lasts(bound):
            return []
        self.effort.spend((values.stop - values.start) * (5 + 10 * len(piece.terms)))
        for value in values:
            section = cell.section(Linear(slopes, -value))
            if section and self.lasts(section[0]):
                terms = [new for term in piece.terms for new in term.at(section[1])]
                result.append(Piece(section[0], terms))
        return result

    def _outside(self, piece: Piece, inner: Cell) -> list[Piece]:
        """Return the part of a piece that is not in a cell, with a variable less."""
        return [
            section
            for cell, slopes, values in (piece.cell.layers(inner) if piece.terms else ())
            for section in self._sections(Piece(cell, piece.terms), slopes, values)
        ]

    def flattened(self, piece: Piece) -> list[Piece]:
        """Split a piece along its thin strips."""
        if not (strip := piece.cell.strip()):
            return [piece]
        return [new for part in self._sections(piece, *strip) for new in self.flattened(part)]

    def _merged(self, pieces: list[Piece]) -> list[Piece]:
        """Add up pieces that differ only near their walls, so that they may cancel."""
        core = reduce(Cell.meet, (piece.cell for piece in pieces))
        gaps = (sum(c - core.walls[s] for s, c in p.cell.walls.items()) for p in pieces)
        if max(gaps) > _MERGED:
            return pieces
        rims = [section for piece in pieces for section in self._outside(piece, core)]
        terms = [term for piece in pieces for term in piece.terms]
        return [Piece(core, terms), *rims] if self.lasts(core) else rims

    def annihilator(self, pieces: Iterable[Piece]) -> tuple[Annihilator, list[Piece]]:
        """Return the annihilator of the sum of some pieces, and that sum with nothing to sum over.

        See Theorem "Sums over cells".
        """
        pending = [piece for piece in pieces if piece.terms]
        if not all(piece.cell.is_finite() for piece in pending):
            raise InputError("no recurrence was found: a sum has infinitely many terms")
        for depth in range(max((len(p.cell.names) for p in pending), default=0), 0, -1):
            pending = [new for piece in pending if piece.terms for new in self.flattened(piece)]
            deep = [piece for piece in pending if len(piece.cell.names) == depth]
            pending = [piece for piece in pending if len(piece.cell.names) < depth]
            merged = [piece for group in grouped(deep, _shape) for piece in self._merged(group)]
            pending += [piece for piece in merged if len(piece.cell.names) < depth]
            sums = [
                (Piece(cell, terms), telescoper(terms, list(cell.names), self.effort))
                for cell, given in merged
                if len(cell.names) == depth
                for terms in grouped(collected(given, self.effort), _module)
            ]
            for group in grouped(sums, _recurrence):
                pending += self._summed(group)
        return self._closed([piece for piece in pending if piece.terms])

    def _summed(self, sums: list[tuple[Piece, Telescoper]]) -> list[Piece]:
        """Return pieces with fewer variables, for some on one class that have one telescoper."""
        cell, operator = sums[0][0].cell, sums[0][1].operator
        if operator == [1]:
            for piece, found in sums:
                self.proof.summable(piece, found)
            return [end for piece, found in sums for end in self._boundary(piece, found)]
        inner = Summation(max(piece.cell.first for piece, _ in sums), self.effort, self.proof)
        own = [(Piece(c._replace(modulus=1, residue=0), terms), f) for (c, terms), f in sums]
        ends = [end for piece, found in own for end in inner._boundary(piece, found)]
        right, closed = inner.annihilator(ends)
        whole = under_operator(operator, right, inner.since)
        written = self.proof.telescoped(own, closed, inner.since)
        line = Cell({INDEX.slopes: -whole.since}, {}, cell.modulus, cell.residue)
        return [Piece(line, [ProperTerm(atoms=((KnownSequence(whole, None, written), INDEX),))])]

    def _boundary(self, piece: Piece, found: Telescoper) -> list[Piece]:
        """Return pieces whose sum is the operator applied to that of a piece (Lemma "Ends")."""
        cell, certificates = piece.cell, found.certificates
        shifted = [
            Piece(
                cell.moved(0, i),
                [
                    term.moved(0, i).times(ProperTerm(numerator=multivariate(INDEX, p.list())))
                    for term in piece.terms
                ],
            )
            for i, p in enumerate(found.operator)
            if p
        ]
        identity = [term for part in shifted for term in part.terms]
        for variable, terms in certificates.items():
            identity += [*terms, *(term.moved(variable, 1).scaled(-1) for term in terms)]
        if not shifted or collected(identity, self.effort):
            raise NotProved("no recurrence was found: the certificate of a sum does not hold")
        core = _regular(reduce(Cell.meet, (part.cell for part in shifted)), identity)
        result = [section for part in shifted for section in self._outside(part, core)]
        for variable, terms in certificates.items():
            after = core.moved(variable, -1)
            result += self._outside(Piece(after, terms), core)
            result += self._outside(Piece(core, [term.scaled(-1) for term in terms]), after)
        return result

    def _closed(self, pieces: list[Piece]) -> tuple[Annihilator, list[Piece]]:
        """Return the annihilator of pieces with nothing to sum over, and their collected form."""
        closed, firsts = [], {}
        for group in grouped(pieces, lambda piece: piece.cell.modulus):
            modulus = group[0].cell.modulus
            firsts[modulus] = max(piece.cell.first for piece in group)
            self._postpone(modulus * firsts[modulus])
            for same in grouped(group, lambda piece: piece.cell.residue):
                if terms := collected([term for p in same for term in p.terms], self.effort):
                    closed.append(Piece(same[0].cell, terms))
        labelled = [(term, cell) for cell, terms in closed for term in terms]
        if not labelled:
            return Annihilator(_ZERO, self.since), closed
        term, cell = labelled[0]
        is_bare = term._replace(scale=ProperTerm().scale, atoms=()) == ProperTerm()
        if is_bare and len(labelled) == cell.modulus == 1 and [a[1] for a in term.atoms] == [INDEX]:
            known = term.atoms[0][0].annihilator
            return replace(known, since=max(known.since, self.since)), closed
        summands = [
            summand
            for similar in grouped(labelled, lambda pair: (pair[1].modulus, kernel_of(pair[0])))
            for summand in self._summands(similar, firsts[similar[0][1].modulus])
        ]
        return annihilator(summands, self.since, spend=self.effort.spend), closed

    def _summands(self, similar: list[tuple[ProperTerm, Cell]], first: int) -> list[Summand]:
        """Write terms of one kernel, each on its class, over one hypergeometric sequence."""
        base, rests = aligned([[term] for term, _ in similar], self.effort)
        poles = {factor: e for factor, e in base.factors.items() if e < 0}
        zeros = ProperTerm(factors={factor: e for factor, e in base.factors.items() if e > 0})
        kernel = base._replace(factors=poles)
        _, sides = aligned([[kernel.moved(0, 1)], [kernel]], self.effort)
        after, before = (univariate(polynomials(side, self.effort)[()]) for side in sides)
        step = Annihilator.of(Recurrence.over(RATIONALS, [-after, before]), first)
        return [
            Summand(
                univariate(polynomial),
                (
                    Occurrence(step),
                    *(Occurrence(u.annihilator, at.slopes[0], at.constant) for u, at in atoms),
                ),
                cell.modulus,
                cell.residue,
            )
            for terms, (_, cell) in zip(rests, similar, strict=True)
            for atoms, polynomial in polynomials(map(zeros.times, terms), self.effort).items()
        ]


def _shape(piece: Piece) -> object:
    cell = piece.cell
    return cell.modulus, cell.residue, frozenset(cell.names), frozenset(cell.walls)


def _recurrence(pair: tuple[Piece, Telescoper]) -> object:
    return pair[0].cell.modulus, pair[0].cell.residue, tuple(pair[1].operator)


def _module(term: ProperTerm) -> object:
    return kernel_of(term), tuple((known, form.slopes) for known, form in term.atoms)


def _regular(cell: Cell, terms: Sequence[ProperTerm]) -> Cell:
    """Move the walls of a cell inwards, until some terms are regular on it."""
    forms = {form.plus(-1) for term in terms for form in term.gammas if form.is_integral}
    forms |= {
        form.plus(-known.annihilator.since)
        for term in terms
        for known, form in term.atoms
        if not form.is_constant
    }
    inner = cell.cut(*forms)
    assert inner is not None
    walls = inner.walls
    poles = {f for term in terms for f, e in term.factors.items() if e < 0}
    for slopes, pole in sorted((f[0], root) for f in poles if (root := pole_of(f)) is not None):
        sides = [(slopes, -pole - 1), (opposite_slopes(slopes), pole - 1)]
        side, constant = min(sides, key=lambda wall: walls.get(wall[0], inf) - wall[1])
        walls[side] = min(constant, walls.get(side, constant))
    if walls.keys() != cell.walls.keys():
        raise NotProved("no recurrence was found: a certificate is singular inside its sum")
    return inner
