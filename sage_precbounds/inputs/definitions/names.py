"""Which names of a definition are its sequences and series, and which their variables."""

from __future__ import annotations

from collections.abc import Sequence

from ...formulas.tree import Node
from ..text.algebra import renamed
from ..text.binding import EXTRACTIONS, PHRASES
from ..text.constants import CONSTANTS
from ..text.cutting import Clause, Cut, term_end
from ..text.functions import standard_name
from ..text.named import all_tokens, unglue
from ..text.roles import Roles
from ..text.statements import OPERATOR_NAMES
from ..text.tokens import COMPARISONS, Token, split_at
from .statements import SERIES_VARIABLES, NoDefinition

_INDICES = ("n", "m", "k")


def is_known_function(name: str) -> bool:
    """Whether a name is that of a function of the grammar."""
    return bool(standard_name(name)) or name in EXTRACTIONS


def plain_names(tokens: Sequence[Token]) -> list[str]:
    """Return the names that stand somewhere with no argument."""
    pairs = zip(tokens, [*tokens[1:], None], strict=False)
    names = (
        token.value
        for token, after in pairs
        if token.kind == "name" and not (after and after.kind in ("(", "[", "_"))
    )
    return [n for n in dict.fromkeys(names) if not is_known_function(n) and n not in ("in", "mod")]


def _count(term: Sequence[Token]) -> int:
    """Return the number of arguments of a term, if it has several."""
    commas = sum(token.kind == "," for token in term)
    return commas + bool(commas)


def head_of(clause: Clause) -> tuple[str, list[str] | None] | None:
    """Return the name that a clause defines, and those in its argument, if it has one."""
    tokens = clause.tokens
    end = term_end(tokens, 0) or 1
    if tokens[0].kind != "name" or [token.kind for token in tokens[end : end + 1]] != ["="]:
        return None
    if is_known_function(tokens[0].value) and len(plain_names(tokens[1:end])) < _count(
        tokens[:end]
    ):
        return None
    return tokens[0].value, plain_names(tokens[1:end]) if end > 1 else None


class Clauses:
    """The clauses of a text, with the roles of its names.

    ``defined`` are the names of sequences and series, and ``variable`` is that of the first one,
    or empty for a number. ``unapplied`` are those among them that also stand with no argument.
    """

    def __init__(self, pieces: Cut, subject: str, variable: str | None, label: str) -> None:
        self.pieces, self.subject, self.label = pieces, subject, label
        clauses = pieces.clauses
        binders = [token.value for token in all_tokens(clauses) if token.kind == "total"]
        self.indices = {binder.name for binder in binders if binder.kind != "integral"}
        heads = [head for clause in clauses if (head := head_of(clause))]
        self.parameters = [name for _, names in heads for name in names or ()]
        self.defined = {name for name, names in heads if names is not None}
        self.defined |= {subject} - {""}
        letters = {*self.indices, *self.parameters, *SERIES_VARIABLES[:3], "n"}
        unglue(clauses, letters & {*self._tokens_named(), *self.indices, "x"}, self.defined)
        self.heads = {name for name, _ in heads}
        self.arities = {name: len(names) for name, names in heads if names}
        self.variable = self._main_variable() if variable is None else variable
        self.parameters.append(self.variable)
        self.defined |= {name for name, _ in heads} - {*self.parameters}
        self.plain = plain_names(list(all_tokens(clauses)))
        self.defined |= self._implicit()
        self.unapplied = self.defined & {*self.plain}

    def _tokens_named(self) -> list[str]:
        return [t.value for t in all_tokens(self.pieces.clauses) if t.kind == "name"]

    def _first(self) -> Clause:
        """Return the first clause that is neither a value, a range nor a named constant."""
        for clause in self.pieces.clauses:
            head, (_, signs) = head_of(clause), split_at(clause.tokens, COMPARISONS)
            if set(signs) <= {"="} and (not head or head[1] or plain_names(clause.tokens[2:])):
                return clause
        return self.pieces.clauses[0]

    def _main_variable(self) -> str:
        first = self._first()
        head = head_of(first)
        if head and head[1]:
            return head[1][0]
        tokens = list(all_tokens([first]))
        if {token.value for token in tokens if token.kind == "name"} <= self.heads:
            tokens = list(all_tokens(self.pieces.clauses))  # as in g^3, where g = 1 + x*g^2
        names = [t.value for t in tokens if t.kind == "name" and not is_known_function(t.value)]
        free = [name for name in names if name not in (*self.indices, *self.defined, *CONSTANTS)]
        has_phrase = any(t.kind in PHRASES[:3] for t in tokens)
        usual = [name for name in ("n", *SERIES_VARIABLES) if name in free]
        if has_phrase or (usual[:1] == ["n"] and not self.label):
            return "n"
        free = [name for name in free if name not in self.heads]
        letters = [name for name in plain_names(tokens) if name in free and len(name) == 1]
        return next(iter([name for name in usual if name != "n" and name in free] + letters), "")

    def _implicit(self) -> set[str]:
        """Return the unknown of an equation such as ``x*y^2 - y + 1 = 0``, if there is one."""
        first = self._first()
        if head_of(first) or not any(token.kind == "=" for token in first.tokens):
            return set()
        taken = (*self.parameters, *self.indices, *CONSTANTS)
        names = {token.value for token in first.tokens if token.kind == "name"}
        names = {name for name in names if name not in taken and not is_known_function(name)}
        if not self.label and names & {*OPERATOR_NAMES} & {*self.plain}:
            raise NoDefinition("this may be an operator")
        return names if len(names) == 1 else names - {*self.plain}

    def _variable_of(self, clause: Clause) -> str:
        """Return the variable of a clause: the main one, unless its terms have another."""
        tokens = clause.tokens
        if not any(token.kind == "name" and token.value == self.variable for token in tokens):
            for start, token in enumerate(tokens if clause is not self._first() else ()):
                if token.kind == "name" and token.value not in self.plain:
                    inside = plain_names(tokens[start + 1 : term_end(tokens, start)])
                    if inside and not is_known_function(token.value) and inside[0] in _INDICES:
                        return inside[0]
        return self.variable

    def roles(self, clause: Clause) -> Roles:
        """Return the roles of the names in one clause."""
        head = head_of(clause)
        own = head[1] if head and head[1] else [self._variable_of(clause)]
        names = [name for name in self.plain if name not in CONSTANTS] + own
        meanings = {name: Node("name", name) for name in names if name not in self.defined}
        return Roles("", own[0], False, meanings, frozenset(self.defined), not self.variable)

    def applied(self, side: Node, variable: str) -> Node:
        """Give ``variable`` as their argument to the defined names that have none."""
        for term in side.walk():
            if term.kind == "unknown" and term.value[0] in self.unapplied:
                name = term.value[0]
                if [c.kind for c in term.children] != ["name"] and not term.children[0].is_constant:
                    raise term.error(
                        f"ambiguous bracket, as {name} also stands alone; write {name}({variable}) "
                        "everywhere, and * for a product"
                    )
        variables = {n: variable if n in self.arities else self.variable for n in self.unapplied}
        images = {n: Node("unknown", (n, 0), (Node("name", x),)) for n, x in variables.items()}
        return renamed(self._with_binomials(side), images)

    def _with_binomials(self, node: Node) -> Node:
        """Read C(n, k) as a binomial, although the text defines a sequence C(n)."""
        if not node.has_unknown or self.arities.get("C") != 1:
            return node
        children = tuple(map(self._with_binomials, node.children))
        if node.kind == "unknown" and node.value[0] == "C" and len(children) == 2:
            return Node("call", "binomial", children, node.place)
        return Node(node.kind, node.value, children, node.place)
