"""Claims and expressions, from text or from Sage and SymPy, with the sequences that they name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from typing import Any, NamedTuple

from ..._sage import Expression
from ...claims.checks.verdicts import Claim
from ...claims.statement import Comparison
from ...claims.terms.expressions import Formula
from ...claims.terms.sources import Source
from ...errors import InputError, InputTypeError
from ...formulas import building
from ...formulas.converting import shifted
from ...formulas.tree import Node
from ...limits import check_limit
from ..text.algebra import substituted
from ..text.document import Range
from ..text.ranges import read_range
from ..text.symbolic import is_symbolic, is_sympy, to_tree
from .clauses import NO_DISJUNCTION, NOT_A_CLAIM, Chain, Wording
from .sequences import Sequences
from .translation import FormulaBuilder
from .words import Word

_SAGE_RELATIONS = {"eq": "=", "ne": "!=", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}


class Reading(NamedTuple):
    """A claim: ready to be proved, as it is ``shown``, and in the terms of solved sequences."""

    claim: Claim
    shown: Node
    comparisons: tuple[Comparison, ...]


class Reader(Wording):
    """Reads what is said of some sequences."""

    def __init__(self, sequences: Sequences, index: str) -> None:
        super().__init__(sequences.names, index)
        self.sequences = sequences

    def _source(self, term: Node) -> Source:
        name, derivative = term.value
        if name not in self.sequences.names or derivative:
            known = f", only {', '.join(self.names)}" * bool(self.names)
            raise term.error(
                f"there is no sequence {name}{chr(39) * derivative}{known}; "
                "give further ones as others={name: equation}"
            )
        if name in self.sequences.abbreviations:
            raise term.error(f"a term needs one index, as in {name}({self.index})")
        return self.sequences.source(name)

    @property
    def definitions(self) -> tuple[Node, ...]:
        """The equalities that define the abbreviations, and the sequences of the sums."""
        return tuple(
            building.relation(building.unknown(name, building.name(index)), "=", tree)
            for name, (tree, index) in (self.sequences.abbreviations | self.sequences.sums).items()
        )

    def _general_term(self) -> Node:
        if not self.sequences.main:
            raise InputError("there is no equation, so the claim or the limit needs an expression")
        return building.unknown(self.sequences.main[0], building.name(self.index))

    def _trees(self, items: Sequence[Any]) -> list[Node]:
        trees = [to_tree(item) for item in items]
        places = [tree for tree in trees if tree.kind == "name"]
        places += [node for tree in trees for node in tree.walk() if node.kind == "unknown"]
        names, inner = (
            [node.value for top in tops for node in top.walk() if node.kind == "name"]
            for tops in (trees, places)
        )
        self.choose_index(names, inner)
        return trees

    def tree(self, expression: Any) -> Node:
        """Read one expression; by default, the general term of the main sequence."""
        if expression is None or isinstance(expression, Node):
            return expression or self._general_term()
        if isinstance(expression, str):
            return self.expression(expression)
        if not is_symbolic(expression) or _relation(expression):
            raise InputTypeError(
                f"{expression!r:.200} is not an expression; give text such as 'a(n+1)/a(n)', "
                "or a Sage or SymPy expression"
            )
        return self._trees([expression])[0]

    def formula(self, expression: Any) -> Formula:
        """Read one expression, as far as its formula."""
        tree = self.tree(expression)
        return FormulaBuilder(self._source, self.index).formula(
            self.sequences.expanded(tree, self.index)
        )

    def _chains(self, claim: Any) -> Sequence[Chain | Word]:
        if isinstance(claim, str):
            return self.clauses(claim)
        items = list(claim) if isinstance(claim, list | tuple) else [claim]
        if items and all(isinstance(item, str) for item in items):
            return self.clauses(", ".join(items))
        items = [
            p for i in items for p in (i.args if is_sympy(i) and type(i).__name__ == "And" else [i])
        ]
        if any(isinstance(i, bool) or type(i).__name__.startswith("Boolean") for i in items):
            raise InputTypeError(
                "the claim was evaluated to True or False before the call; write it as text, or "
                "with SymPy's Eq and Ne, and give a chain as a list of relations"
            )
        if any(type(item).__name__ == "Or" for item in items):
            raise InputError(NO_DISJUNCTION)
        relations = [relation for item in items if (relation := _relation(item))]
        if not items or len(relations) < len(items):
            raise InputTypeError(
                f"{claim!r:.200} is not a claim; give text such as 'a(n) < 2^n for n >= 1', "
                "a word such as 'positive', or a Sage or SymPy relation"
            )
        trees = iter(self._trees([side for sides, _ in relations for side in sides]))
        return [Chain([next(trees), next(trees)], [sign]) for _, sign in relations]

    def sides(self, item: Any) -> Sequence[Node]:
        """Read one expression, or the two sides of one equality."""
        if is_symbolic(item) and not _relation(item):
            return self._trees([item])
        chain, *others = self._chains(item)
        if others or isinstance(chain, Word) or list(chain.signs) not in ([], ["="]):
            raise InputError("expected one expression, or one equality")
        return chain.sides

    def _spelled_out(self, word: Word) -> Iterator[Chain]:
        """Yield the comparisons that a word stands for."""
        subject, index = word.subject or self._general_term(), self.index
        if subject.kind == "name":
            raise subject.error(f"there is no sequence {subject.value}; write a range with >=")
        if all(node.kind != "name" for node in subject.walk()):
            raise subject.error(f"this is not a claim on a sequence, as {index} does not occur")
        if word.depth > 1 or any(node.kind == "bound" for node in subject.walk()):
            is_term = subject.kind == "unknown" and not subject.value[1]
            is_term = is_term and [str(child) for child in subject.children] == [index]
            name = subject.value[0] if is_term else self.sequences.abbreviate("b", subject, index)
            subject = building.unknown(name, building.name(index))
        check_limit("degree", 2 ** min(word.depth, 64), "the degree of the claim")
        for step in range(word.depth, 0, -1):
            terms = [substituted(subject, {index: shifted(index, k)}) for k in range(3)]
            yield Chain(word.sides(terms), [word.sign])
            if step > 1:
                name = self.sequences.abbreviate("L" + name, word.iterate(terms), index)
                subject = building.unknown(name, building.name(index))

    def _range(self, chain: Chain) -> Range:
        sides, signs, _ = chain
        if not signs and sides[0].kind == "name" and sides[0].value == self.index:
            return Range(None, None, sides[0])
        if not signs or "!=" in signs or [s.kind for s in sides if not s.is_constant] != ["name"]:
            raise sides[0].error(
                f"the only condition that a claim takes is a range, such as {self.index} >= 2; "
                f"for the even indices, write 2*{self.index} for {self.index}"
            )
        return read_range(sides, signs, self.index)

    def _ends(self, ranges: Sequence[Range]) -> list[int | None]:
        ends = [
            [e for r in ranges if (e := getattr(r, end)) is not None] for end in ("low", "high")
        ]
        if max(map(len, ends)) > 1:
            raise ranges[-1].node.error("a claim takes one range; make one call for each")
        for found in ends:
            check_limit("start", abs(found[0]) if found else 0, "an end of the range")
        return [found[0] if found else None for found in ends]

    def claim(self, claim: Any) -> Reading:
        """Read comparisons and words that must all hold, and at most one range."""
        clauses = list(self._chains(claim))
        are_ranges = [
            isinstance(clause, Chain) and clause.is_range(clauses[:i] + clauses[i + 1 :])
            for i, clause in enumerate(clauses)
        ]
        if isinstance(claim, str) and len(list(groupby(are_ranges))) > 2:
            raise InputError(
                "a claim takes one range, before or after all of it; make one call for each"
            )
        ranges, chains = [], list[Chain]()
        for clause, is_range in zip(clauses, are_ranges, strict=True):
            if isinstance(clause, Word):
                chains += self._spelled_out(clause)
            elif is_range:
                ranges.append(self._range(clause))
            else:
                chains.append(clause)
        if not chains:
            raise ranges[0].node.error("there are only ranges; add the claim")
        comparisons = tuple(pair for chain in chains for pair in self._comparisons(chain))
        builder = FormulaBuilder(self._source, self.index)
        conditions = tuple(c for pair in comparisons for c in builder.conditions(pair))
        low, high = self._ends(ranges)
        relations = (Node("relation", tuple(signs), tuple(sides)) for sides, signs, _ in chains)
        shown = reduce(lambda left, right: building.words("{}  and {}", left, right), relations)
        return Reading(Claim(conditions, low, high, self.index), shown, comparisons)

    def _comparisons(self, chain: Chain) -> Iterator[Comparison]:
        sides, signs, _ = chain
        if not signs or ".." in signs:
            raise sides[0].error(NOT_A_CLAIM)
        if "!=" in signs and len(signs) > 1:
            raise sides[-1].error("a chain with != is ambiguous; write one claim for each pair")
        trees = [self.sequences.expanded(side, self.index) for side in sides]
        return map(Comparison, trees, signs, trees[1:])


def _relation(item: Any) -> tuple[Sequence[Any], str] | None:
    """Return the sides and the sign of a Sage or SymPy relation."""
    if isinstance(item, Expression) and item.is_relational():
        return item.operands(), _SAGE_RELATIONS[item.operator().__name__]
    if is_sympy(item) and item.is_Relational:
        return item.args, item.rel_op.replace("==", "=")
    return None
