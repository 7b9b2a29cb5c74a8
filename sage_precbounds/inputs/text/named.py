"""Constants that the text names, as in ``m = 4``."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ...formulas.tree import Node, Place
from ...limits import check_limit
from .constants import CONSTANTS, Evaluator, function_name
from .cutting import Clause
from .functions import standard_name
from .roles import USUAL_VARIABLES, Roles
from .tokens import COMPARISONS, Token, ended, split_at


def all_tokens(clauses: list[Clause]) -> Iterator[Token]:
    """Yield the tokens of some clauses, each ended, with those in the ends of sums."""
    for clause in clauses:
        for token in clause.tokens:
            yield token
            if token.kind == "total":
                for end in token.value.low, token.value.high:
                    yield from ended(end) if end else ()
        yield from ended(clause.tokens)[-1:]


def _numbered(tokens: list[Token], position: int) -> int:
    """Return the length of a name with a number as its subscript, else 0."""
    kinds = [token.kind for token in tokens[position : position + 5]]
    return 3 if kinds[1:3] == ["_", "number"] else 5 * (kinds[1:] == ["_", "{", "number", "}"])


def join_subscripts(clauses: list[Clause]) -> None:
    """Make one name of ``c_1``, if c never has any other kind of subscript."""
    others = {
        token.value if token.kind == "name" else token.value[0]
        for clause in clauses
        for position, token in enumerate(clause.tokens)
        if token.kind in ("name", "derivative") and not _numbered(clause.tokens, position)
    }
    last = {name[-1] for name in others} | others
    for clause in clauses if others else []:
        result, position = [], 0
        while position < len(clause.tokens):
            token = clause.tokens[position]
            is_named = token.kind == "name" and token.value not in last
            length = _numbered(clause.tokens, position) if is_named else 0
            if length:
                parts = clause.tokens[position : position + length]
                name = f"{token.value}_{parts[(length + 1) // 2].value}"
                token = Token("name", name, token.place.through(parts[-1].place))
            result.append(token)
            position += length or 1
        clause.tokens = result


def defined_names(clause: Clause) -> list[str]:
    """Return the names to which a clause such as ``p = q = 1/2`` may give a value."""
    sides, signs = split_at(clause.tokens, (*COMPARISONS, "..", "..."))
    if (
        set(signs) != {"="}
        or not sides[-1]
        or any([t.kind for t in side] != ["name"] for side in sides[:-1])
    ):
        return []
    is_plain = not any(token.kind in ("'", "derivative", "d/d") for token in sides[-1])
    return [side[0].value for side in sides[:-1]] if is_plain else []


def unglue(clauses: list[Clause], letters: Collection[str], whole: Collection[str] = ()) -> None:
    """Split ``kn`` or ``ka_n`` into letters, if one is in ``letters`` and all are known.

    The names in ``whole`` are never split, nor is one of them split from a letter after it.
    """
    names = {token.value for token in all_tokens(clauses) if token.kind == "name"}
    known = {*names, *letters, *USUAL_VARIABLES}

    def split(token: Token) -> list[Token]:
        name, (text, start, _) = token.value, token.place
        if token.kind != "name" or name in letters or name in CONSTANTS or standard_name(name):
            return [token]
        if name in (*whole, "in", "mod") or any(letter in whole for letter in name[:-1]):
            return [token]
        if not set(name) <= known | {"e"} & {name[-1]} or not any(
            letter in letters for letter in name
        ):
            return [token]
        return [Token("name", c, Place(text, i, i + 1)) for i, c in enumerate(name, start)]

    for clause in clauses:
        clause.tokens = [part for token in clause.tokens for part in split(token)]


def take_constants(clauses: list[Clause], reserved: Collection[str]) -> dict[str, Node]:
    """Remove the clauses that name a constant, other than ``reserved``, and return those."""
    pending = [c for c in clauses if defined_names(c) and {*reserved}.isdisjoint(defined_names(c))]
    check_limit("order", len(pending), "the number of named constants")
    if not pending or len(pending) == len(clauses):
        return {}
    wanted = {name for clause in pending for name in defined_names(clause)}
    unglue(clauses, wanted)
    constants: dict[str, Node] = {}
    places: dict[str, Place] = {}
    uses = [token.value for token in all_tokens(clauses) if token.kind == "name"]
    for _ in range(len(pending)):
        for clause in pending:
            names = defined_names(clause)
            rest = Clause(tokens=clause.tokens[2 * len(names) :])
            inside = {token.value for token in rest.tokens if token.kind == "name"} - {*constants}
            if names and all(
                n not in wanted and (n in CONSTANTS or function_name(n)) for n in inside
            ):
                break
        else:
            break
        tree = rest.parser(Roles(constants=constants)).expression()
        if not tree.is_constant:
            raise tree.error("a named constant must be a number")
        for name, token in zip(names, clause.tokens[::2], strict=False):
            if name in constants:
                raise token.place.error(f"{name} is given a value twice; keep one")
            constants[name], places[name] = Node("number", Evaluator()(tree)), token.place
        pending = [other for other in pending if other is not clause]
        clauses[:] = [other for other in clauses if other is not clause]
    for name, place in places.items():
        if uses.count(name) < 2:
            raise place.error(
                f"{name} is given a value, but is not used; remove it, or write an initial value "
                "with brackets, as in a(0) = 1"
            )
    return constants
