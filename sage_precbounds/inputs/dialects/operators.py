"""Equations written with operators, such as ``Sn^2 - Sn - n - 1`` or ``(D^2 - x)y = 0``."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from ...errors import InputError
from ...formulas.tree import Node, Place
from ...limits import check_limit
from ..text.algebra import from_affine, names_in, product, substituted
from ..text.clauses import read_clauses, separate
from ..text.constants import CONSTANTS, function_name
from ..text.cutting import Clause, cut, fixed_rank
from ..text.document import Document
from ..text.named import take_constants
from ..text.ranges import read_index
from ..text.roles import USUAL_VARIABLES, Roles
from ..text.tokens import CLOSING, Token, group_end, split_at

EULER = "θ|ϑ|Θ|theta|vartheta|Theta"
_INDICES = ("n", "k", "m")
_VARIABLES = (*USUAL_VARIABLES, *_INDICES)
_SPELLINGS = {
    "shift": re.compile(r"S([nkmij]?)"),
    "derivative": re.compile(r"(?:D|∂|partial)([xztsrq]?)"),
    "euler": re.compile(rf"(?:{EULER}|T(?=.))([xzt]?)"),
}
_GLUED = re.compile(r"([xztn]?)(D[xzt]?|Sn|θ|ϑ)([yfuwF]?)")


class _Generator(NamedTuple):
    """A shift, a derivative or ``x*d/dx``, with its variable if its name tells it."""

    kind: str
    variable: str

    def meaning(self, x: str) -> str:
        if self.kind == "shift":
            return f"the shift from {x} to {x}+1"
        return f"{x}*d/d{x}" if self.kind == "euler" else f"d/d{x}"


def _generator(name: object) -> _Generator | None:
    for kind, pattern in _SPELLINGS.items():
        if isinstance(name, str) and (match := pattern.fullmatch(name)):
            return _Generator(kind, match[1])
    return None


def _signs(beside: Token, *words: str) -> list[Token]:
    """Return tokens that stand for nothing written."""
    kinds = ("number" if word.isdigit() else "name" if word.isalpha() else word for word in words)
    return [Token(kind, word, beside.place) for kind, word in zip(kinds, words, strict=True)]


def _respelled(tokens: list[Token], found: dict[str, _Generator]) -> list[Token]:
    """Give each generator one name, as ``Dx`` for ``D_x`` or ``d/dx``, and record it."""
    result, position = [], 0
    while position < len(tokens):
        token, end = tokens[position], position + 1
        new = [token]
        if token.kind == "total":
            raise token.place.error("a sum is not supported beside an operator")
        if token.kind == "d/d":
            _, order, variable = token.value
            new = _signs(token, "(", f"D{variable}", *["^", str(order)] * (order != 1), ")")
            found[f"D{variable}"] = _Generator("derivative", variable)
        elif token.kind == "name" and (glued := _GLUED.fullmatch(token.value)):
            text, start, _ = token.place
            new = [
                Token("name", glued[i], Place(text, start + glued.start(i), start + glued.end(i)))
                for i in (1, 2, 3)
                if glued[i]
            ]
        if token.kind == "name" and [t.kind for t in tokens[end : end + 1]] == ["_"]:
            stop = group_end(tokens, end + 1)
            below = [t for t in tokens[end + 1 : stop] if t.kind not in "{}"]
            name = f"{new[-1].value}{below[0].value}" if len(below) == 1 else ""
            if _generator(new[-1].value) and _generator(name):
                new[-1], end = Token("name", name, token.place.through(below[0].place)), stop
        for part in new:
            if part.kind == "name" and (generator := _generator(part.value)):
                found.setdefault(part.value, generator)
        result += new
        position = end
    return result


def _are_operators(clauses: list[Clause], generators: dict[str, _Generator]) -> bool:
    """Whether these names act as operators, and not as the unknown, its variable or a parameter."""
    tokens = [t for clause in clauses for t in (*clause.tokens, *_signs(clause.tokens[-1], ";"))]
    stands_alone = False
    for position, token in enumerate(tokens):
        if token.kind == "derivative" and {token.value[0], token.value[2]} & {*generators}:
            return False
        if token.kind != "name" or token.value not in generators:
            continue
        before, after = tokens[position - 1], tokens[position + 1]
        is_argument = (before.kind, after.kind) == ("(", ")") and before.place != token.place
        if after.kind in ("'", "_") or fixed_rank(tokens, position):
            return False
        if is_argument and tokens[position - 2].kind in ("name", "'"):
            return False
        inside = [t.value for t in tokens[position + 2 : group_end(tokens, position + 1)]]
        stands_alone |= after.kind not in ("(", "[") or inside[:1] in (["y"], ["f"])
    return stands_alone


def _definitions(clauses: list[Clause], generators: dict[str, _Generator]) -> list[Clause]:
    """Take out the clauses such as ``θ = x*d/dx`` or ``L = Sn - 1``."""
    found = []
    for clause in list(clauses):
        first, *rest = clause.tokens
        names = {token.value for token in rest if token.kind == "name"}
        is_named = first.kind == "name" and first.value not in (*_VARIABLES, *names)
        if is_named and [t.kind for t in rest[:1]] == ["="] and rest[1:] and names & {*generators}:
            found.append(clause)
            clauses.remove(clause)
            generators.pop(first.value, None)
    return found


def _roles(equation: list[Token], others: list[Clause], taken: set[str], declared: str) -> Roles:
    """Find the unknown, if any, and the variable, if any. ``taken`` holds the other names."""
    tokens = [*equation, *(token for clause in others for token in clause.tokens)]
    heads = [c.tokens[0] for c in others if fixed_rank(c.tokens, 0)]
    heads += [token for token in tokens if token.kind == "derivative"]
    unknown = next((t.value if t.kind == "name" else t.value[0] for t in heads), "")
    names = [token.value for token in tokens if token.kind == "name"]
    free = [n for n in names if n not in (*taken, *CONSTANTS, declared) and not function_name(n)]
    left = split_at(equation, ("=",))[0][0]
    if not unknown and left and left[0].kind in CLOSING:  # as in (D^2 + 1)x = 0
        rest = [token.value for token in left[group_end(left, 0) :] if token.kind != "*"]
        unknown = rest[0] if len(rest) == 1 and free.count(rest[0]) == 1 else ""
    for position, head in enumerate(equation[:-2]):  # as in y(s) or a_k
        index, *after = [t for t in equation[position + 1 :][:5] if t.kind not in "(_[{"] or [head]
        is_applied = equation[position + 1].kind in "(_[" and index.value in (*free, declared)
        is_alone = [token.kind for token in after[:1]] == [")"]
        may_be_unknown = head.value in free and unknown in ("", head.value)
        if is_applied and may_be_unknown and (is_alone or head.value not in _VARIABLES):
            return Roles(head.value, declared or index.value)
    usual = [name for name in free if name in (*USUAL_VARIABLES, "n") and name != unknown]
    variable = declared or next(iter(usual), "")
    rest = [name for name in free if name != variable]
    rest = [name for name in rest if not (name[1:] in rest and name[0] == variable)]
    return Roles(unknown or next(reversed(rest), ""), variable)


class _Expansion:
    """Applies the operators of a tree to what follows them."""

    def __init__(self, generators: dict[str, _Generator], roles: Roles) -> None:
        self.generators, self.roles = generators, roles
        self.variable = Node("name", roles.variable)
        self.compositions: list[str] = []
        self._sizes: dict[Node, int] = {}

    def _acts(self, node: Node) -> bool:
        return bool(names_in(node) & {*self.generators})

    def _size(self, node: Node) -> int:
        if node not in self._sizes:
            self._sizes[node] = 1 + sum(map(self._size, node.children))
        return self._sizes[node]

    def expanded(self, node: Node) -> Node:
        if node.kind == "unknown" and not node.children and not self.roles.is_differential:
            return Node("unknown", node.value, (self.variable,), node.place)
        if node.kind in ("sum", "negative") or not self._acts(node):
            return Node(node.kind, node.value, tuple(map(self.expanded, node.children)), node.place)
        factors = node.children if node.kind == "product" else ()
        last = max((i for i, factor in enumerate(factors) if factor.has_unknown), default=-1)
        operator, after = product(*factors[:last]), factors[last + 1 :]
        if last < 0 or operator.has_unknown or any(map(self._acts, after)):
            raise node.error(
                f"this operator is not applied to the unknown {self.roles.unknown}; apply it, or "
                f"substitute a number if {self.roles.unknown} is a parameter"
            )
        if self._acts(operator) and not all(factor.is_constant for factor in after):
            raise node.error("ambiguous operand; put it in brackets, and any factor before it")
        return product(self._applied(operator, self.expanded(factors[last])), *after)

    def _applied(self, operator: Node, operand: Node) -> Node:
        check_limit("text_length", 20 * self._size(operand), "the length of the expanded equation")
        kind, children, place = operator.kind, operator.children, operator.place
        if not self._acts(operator):
            return product(operator, operand, place=place)
        if kind == "name":
            return self._once(self.generators[operator.value].kind, operand, place)
        if kind in ("sum", "negative"):
            return Node(kind, None, tuple(self._applied(c, operand) for c in children), place)
        if kind == "power" and children[1].is_constant and read_index(children[1]) >= 0:
            check_limit("order", read_index(children[1]), "the order of the equation")
            children = (children[0],) * read_index(children[1])
        elif kind != "product":
            raise operator.error("an operator may only be added, composed, or raised to a power")
        first = next((i for i, child in enumerate(children) if self._acts(child)), 0)
        for factor in children[first:]:
            if not factor.is_constant and not self._acts(factor):
                if factor.kind == "inverse":
                    raise operator.error("ambiguous division; put the factor before the operator")
                self.compositions.append(str(operator))
        for factor in reversed(children):
            operand = self._applied(factor, operand)
        return operand

    def _once(self, kind: str, operand: Node, place: Place | None) -> Node:
        x = self.roles.variable
        if kind == "shift":
            return substituted(operand, {x: from_affine({x: 1, "": 1}, place)})
        if operand.kind == "unknown":
            name, order = operand.value
            image = Node("unknown", (name, order + 1), operand.children, place)
        else:
            image = Node("derivative", 1, (operand,), place)
        return product(self.variable, image, place=place) if kind == "euler" else image


class OperatorText:
    """A text with operators. ``generators`` is empty if it has none."""

    def __init__(self, text: str) -> None:
        self.generators: dict[str, _Generator] = {}
        found: dict[str, _Generator] = {}
        try:
            self.cut = cut(text)
            for clause in self.cut.clauses:
                clause.tokens = _respelled(clause.tokens, found)
        except InputError:
            return
        if found and _are_operators(self.cut.clauses, found):
            self.generators = found

    def _completed(self, clause: Clause, roles: Roles) -> bool:
        """Supply the ``= 0``, and the unknown if it is not written. Say whether it is."""
        tokens = clause.tokens
        sides, _ = split_at(tokens, ("=",))
        if len(sides) == 1:
            clause.tokens = [*tokens, *_signs(tokens[-1], "=", "0")]
        if any(t.kind == "derivative" or t.value == roles.unknown for t in tokens):
            return True
        if not sides[0] or [[t.value for t in side] for side in sides[1:]] not in ([], [["0"]]):
            raise clause.place.error(
                "an operator alone can only be equal to 0; apply it to the unknown, or write "
                "terms with brackets, as in S(n-1)"
            )
        left = sides[0]
        uses = [i for i, token in enumerate(left) if token.value in self.generators]
        after = {i: " ".join(token.kind for token in left[i + 1 : i + 4]) for i in uses}
        is_first_order = not roles.is_differential and all(k[:1] != "^" for k in after.values())
        for position in uses if is_first_order and uses[1:] else []:
            is_index = re.match(r"[-+] number(?! \*| name)", after[position])
            if is_index and left[position].touches(left[position + 1]):
                raise left[position].place.error("ambiguous subscript; write S(n-1), or Sn - 1")
        closing = _signs(left[-1], ")", "*", roles.unknown, "=", "0")
        clause.tokens = [*_signs(left[0], "("), *left, *closing]
        return False

    def _parts(self) -> tuple[Clause, list[Clause]]:
        """Return the clause of the equation, and those that define an operator."""
        clauses = self.cut.clauses
        definitions = _definitions(clauses, self.generators)
        names = {*self.generators, *(clause.tokens[0].value for clause in definitions)}
        acting = [
            c for c in clauses if any(t.kind == "name" and t.value in names for t in c.tokens)
        ]
        if acting:
            return acting[0], definitions
        if not definitions:
            raise InputError("the operator is not used in an equation")
        clauses.insert(0, Clause(tokens=definitions.pop().tokens[2:]))
        return clauses[0], definitions

    def document(self) -> Document:
        """Return the equation with its operators applied."""
        generators, clauses = self.generators, self.cut.clauses
        equation, definitions = self._parts()
        declared = {g.variable for g in generators.values()} - {""}
        kinds = {g.kind == "shift" for g in generators.values()}
        start = equation.tokens[0].place
        if len(declared) > 1 or len(kinds) != 1:
            raise start.error("the operators are of several kinds or variables; keep one")
        is_differential = not kinds.pop()
        defined = [clause.tokens[0].value for clause in definitions]
        constants = take_constants(clauses, {*generators, *declared, *USUAL_VARIABLES, "n"})
        taken = {*generators, *defined, *constants}
        others = [clause for clause in (*definitions, *clauses) if clause is not equation]
        roles = _roles(equation.tokens, others, taken, min(declared, default=""))
        usual = USUAL_VARIABLES if is_differential else _INDICES
        variable = roles.variable or next(name for name in usual if name != roles.unknown)
        unknown = roles.unknown or ("y" if is_differential else "u")
        if unknown == variable or (not declared and (variable in _INDICES) == is_differential):
            raise start.error(
                f"it is unclear what {min(generators)} acts on; write d/dx or Sn, or substitute "
                "a number if it is a parameter"
            )
        constants |= {name: Node("name", name) for name in generators}
        roles = Roles(unknown, variable, is_differential, constants)
        separate(clauses, roles)
        for name, clause in zip(defined, definitions, strict=True):
            constants[name] = Clause(tokens=clause.tokens[2:]).parser(roles).expression()
        has_operand = self._completed(equation, roles)
        equation.tokens = [
            part
            for token in equation.tokens
            for part in (
                [*_signs(token, "{"), token, *_signs(token, "}")]
                if token.kind == "name" and token.value in taken
                else [token]
            )
        ]
        return self._expanded(read_clauses(self.cut, roles), roles, has_operand)

    def _expanded(self, document: Document, roles: Roles, has_operand: bool) -> Document:
        expansion, generators = _Expansion(self.generators, roles), self.generators
        written = next(r for r in document.relations if any(map(expansion._acts, r.sides)))
        is_unnamed = not all(generator.variable for generator in generators.values())
        for term in (n for side in written.sides for n in side.walk() if n.kind == "unknown"):
            is_moved = any(child.kind != "name" for child in term.children)
            is_primed = term.place and "D" not in term.place.text[term.place.start : term.place.end]
            if is_unnamed and (is_moved or (term.value[1] and is_primed)):
                raise term.error(
                    f"unknown parameter {min(generators)}; substitute a number for it, or if it "
                    "is an operator, write this term with it too"
                )
        relations = tuple(
            replace(r, sides=tuple(map(expansion.expanded, r.sides))) for r in document.relations
        )
        if expansion.compositions and is_unnamed and not has_operand:
            raise written.sides[0].error(
                f"ambiguous operator, as {roles.variable} may be the unknown; apply it to the "
                "unknown, as in (D^2 + x)y = 0"
            )
        notes = [f"{name} is read as {g.meaning(roles.variable)}" for name, g in generators.items()]
        notes += [
            f"in {composition[:100]}, the operator acts on the factor after it too"
            for composition in expansion.compositions[:1]
        ]
        notes = [*document.notes, *notes]
        return replace(document, relations=relations, notes=tuple(notes), written=str(written))
