"""The clauses of a text, read as its equation, its initial values and its ranges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...formulas.tree import Node, Place
from .algebra import affine, number, written_out
from .constants import CONSTANTS, function_name
from .cutting import Clause, Cut, cut
from .document import Document, Range, Relation
from .named import defined_names, join_subscripts, take_constants, unglue
from .parser import Parser
from .ranges import read_index, read_range
from .roles import Roles, find_roles, separated
from .tokens import Token, tokenize


def is_case(clause: Clause, following: list[Clause]) -> bool:
    """Whether a clause has its own condition. The next clause is the last of ``following``."""
    return clause.is_fallback or any(other.is_attached for other in following[-1:])


def enumerated(first: Range, pending: list[Clause], roles: Roles) -> Range:
    """Extend ``n = 2`` by the clauses of ``, 3, 4, ...``, which are taken off ``pending``."""
    high, is_open = first.high, False
    while pending and high is not None:
        kinds = [token.kind for token in pending[-1].tokens]
        if kinds == ["..."]:
            is_open = True
            pending.pop()
        elif kinds in (["number"], ["-", "number"]) and not is_case(pending[-1], pending[-2:-1]):
            node = pending.pop().parser(roles).expression()
            index = read_index(node)
            if index <= high or (index > high + 1 and not is_open):
                raise node.error("only consecutive indices are supported in a range")
            high, is_open = index, False
        else:
            break
    return replace(first, high=None if is_open else high)


def _is_value(sides: Sequence[Node]) -> bool:
    return sides[0].kind == "unknown" and sides[-1].is_constant


def _is_left_side(side: Node, roles: Roles) -> bool:
    """Whether an expression alone is an equation, and not the right side of one."""
    terms = [node for node in side.walk() if node.kind == "unknown"]
    if side.kind != "sum" or not terms:
        return False
    if roles.is_differential:
        return any(not any(child.is_constant for child in term.children) for term in terms)
    lines = [affine(child) or {} for term in terms for child in term.children]
    shifts = {line.get("", 0) for line in lines if roles.variable in line}
    return len(shifts) > 1 and max(shifts) >= 0


def _implied(
    side: Node, relations: list[Relation], is_further: bool, text: Cut, roles: Roles
) -> list[Node]:
    """Complete a further case of the last formula, or an equation that lacks its ``= 0``."""
    if (
        is_further
        and relations
        and relations[-1].range
        and relations[-1].sides[0].kind == "unknown"
    ):
        return [relations[-1].sides[0], side]
    opens_set = not relations and text.text.lstrip().startswith("{")
    if not (opens_set and side.kind == "sum" and side.has_unknown):
        if not _is_left_side(side, roles):
            advice = f"; if it is a right side, write {roles.unknown}({roles.variable}) = before it"
            raise side.error(
                "this is not an equation, as it has no = sign" + advice * side.has_unknown
            )
        text.notes.append("the expression with no = sign is taken to be 0")
    return [side, number(0, side.place)]


def _stream(clauses: list[Clause], hidden: set[str]) -> list[Token]:
    """Return the tokens of all the clauses, each ended, with numbers for the ``hidden`` names."""
    stop = Token("end", None, clauses[-1].tokens[-1].place)
    tokens = (token for clause in clauses for token in (*clause.tokens, stop))
    return [
        t._replace(kind="number", value="0") if t.kind == "name" and t.value in hidden else t
        for t in tokens
    ]


def separate(clauses: list[Clause], roles: Roles) -> Roles:
    """Split ``na(n-1)`` and ``xy'`` in the clauses, and return the roles that follow."""
    tokens, roles = separated(_stream(clauses, set()), roles)
    stream = iter(tokens)
    for clause in clauses:
        clause.tokens = list(iter(stream.__next__, tokens[-1]))
    return roles


def _roles(clauses: list[Clause]) -> Roles:
    """Find the roles of the names, and take out the clauses that name constants."""
    indices = {t.value[0] for clause in clauses for t in clause.tokens if t.kind == "total"}
    unglue(clauses, indices)
    join_subscripts(clauses)
    guess = find_roles(_stream(clauses, indices))
    named = {name for clause in clauses for name in defined_names(clause)} - {guess.variable}
    constants = {}
    if named:
        # With the constants hidden, m(n+1)*a(n) shows its unknown.
        unknown = find_roles(_stream(clauses, indices | named)).unknown or guess.unknown
        constants = take_constants(clauses, [guess.variable, unknown] if unknown else named)
        guess = find_roles(_stream(clauses, indices | {*constants}))
    return replace(separate(clauses, guess), constants=constants)


def parse_document(text: str) -> Document:
    """Parse a text that states an equation, and perhaps values and ranges."""
    pieces = cut(text)
    return read_clauses(pieces, _roles(pieces.clauses))


def read_clauses(text: Cut, roles: Roles) -> Document:
    """Parse the clauses of a text, whose names have these roles."""
    relations: list[Relation] = []
    ranges: list[Range] = []
    pending = text.clauses[::-1]
    dots: Place | None = None
    while pending:
        clause = pending.pop()
        if relations and [token.kind for token in clause.tokens] == ["..."]:
            dots = clause.tokens[0].place
            continue
        is_worded = all(token.kind == "name" for token in clause.tokens) and clause.tokens[1:]
        if clause.is_attached and is_worded:
            raise clause.place.error(
                "this condition is not understood; only a range such as n >= 2 is supported"
            )
        parser = clause.parser(roles)
        sides, signs = parser.chain()
        sides = list(map(written_out, sides)) if parser.indices else sides
        text.notes += parser.notes
        if dots and _is_value(relations[-1].sides) and _is_value(sides):
            raise dots.error(
                "the values that the dots stand for are not guessed; write them all, or a chain "
                "such as a(0) = ... = a(4) = 1"
            )
        dots = None
        if not signs:
            sides = _implied(sides[0], relations, is_case(clause, pending), text, roles)
            signs = ["="]
        if len(sides) > 2 and sides[0].kind == "unknown" and str(sides[0]) == str(sides[1]):
            del sides[0]  # Mathematica's a[n_] := a[n] = ...
        if any(side.has_unknown for side in sides):
            if set(signs) != {"="}:
                raise sides[-1].error(
                    "an inequality in the unknown is not supported; if a range follows the "
                    "equation, write a comma or 'for' before it"
                )
            relations.append(Relation(tuple(sides)))
            continue
        if not roles.variable:
            raise sides[0].error("there is no term such as a(n), nor a derivative such as y'")
        found = read_range(sides, signs, roles.variable)
        found = enumerated(found, pending, roles) if signs == ["="] else found
        if clause.is_attached and relations and not relations[-1].range:
            relations[-1] = replace(relations[-1], range=found)
        else:
            ranges.append(found)
    kind = (roles.variable, roles.is_differential, text.otherwise)
    return Document(tuple(relations), tuple(ranges), *kind, tuple(text.notes), "", (*text.skipped,))


def parse_expression(text: str, roles: Roles, allowance: int = 1) -> Node:
    """Parse one expression, whose numbers may have ``allowance`` times the usual size."""
    tokens = [token for token in tokenize(text) if token.kind != "\n"]
    if len(tokens) > 2 and [token.kind for token in tokens[-3:-1]] == ["number", "."]:
        del tokens[-2]
    return Parser(tokens, roles, allowance).expression()


def parse_function(text: str) -> Node:
    """Parse an expression in one variable, of any name."""
    names = [token.value for token in tokenize(text) if token.kind == "name"]
    free = (name for name in names if name not in CONSTANTS and not function_name(name))
    return parse_expression(text, Roles(variable=next(free, "")))
