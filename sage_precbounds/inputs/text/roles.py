"""Which name is the unknown and which the variable: ``n(n+1)`` is a product, ``a(n+1)`` a term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...formulas.tree import Node, Place
from .constants import CONSTANTS, function_name
from .tokens import Token, partners

DIFFERENTIATION = ("diff", "Diff", "derivative", "Derivative")

#: Only these are taken for the variable of a differential equation that does not name its own.
USUAL_VARIABLES = ("z", "x", "t")


@dataclass(frozen=True)
class Roles:
    """The names of the unknown and of its variable. A plain number has neither.

    ``constants`` maps other names to the trees that they stand for. ``sequences`` are further
    unknowns, whose names may be those of functions, and which may take several arguments.
    With ``has_dots``, dots may end a continued fraction, and become the name ``...``.
    """

    unknown: str = ""
    variable: str = ""
    is_differential: bool = False
    constants: Mapping[str, Node] = field(default_factory=dict, compare=False)
    sequences: frozenset[str] = frozenset()
    has_dots: bool = False


def find_roles(tokens: list[Token]) -> Roles:
    """Guess the roles. Under a wrong guess some name is left over, which is an error."""
    applied = _applied(tokens)
    ordinary = [pair for pair in applied if not function_name(pair[0])]
    votes = Counter(v for name, inside in ordinary for v in inside if v != name)
    votes = votes or Counter(v for name, inside in applied for v in inside if v != name)
    totals = [token.value for token in tokens if token.kind == "total"]
    for index, _, high, *_ in totals:  # the variable may stand only in the end of a sum
        del votes[index]
        votes.update(t.value for t in high if t.kind == "name")
    variable = max(votes, key=lambda name: (votes[name], name not in CONSTANTS), default="")
    function = _differentiated(tokens, variable)
    if function:
        return _differential_roles(tokens, function, applied)
    names = [name for name, _ in ordinary + applied if name != variable]
    return Roles(names[0] if names else "", variable)


def _applied(tokens: list[Token]) -> list[tuple[str, list[str]]]:
    """List the names that have an argument, each with the plain names in that argument."""
    closing = partners(tokens)
    found = []
    for position, token in enumerate(tokens):
        if token.kind not in ("name", "derivative"):
            continue
        start = position + 1
        while tokens[start].kind == "'":
            start += 1
        if tokens[start].kind == "_":
            start += 1
        elif tokens[start].kind not in ("(", "["):
            continue
        inside = [
            tokens[i].value
            for i in range(start, min(closing.get(start, start), start + 20) + 1)
            if tokens[i].kind == "name" and not (i > start and tokens[i + 1].kind in "([_")
        ]
        found.append((token.value if token.kind == "name" else token.value[0], inside))
    return found


def _differentiated(tokens: list[Token], index: str) -> str:
    """Return the first name that has a derivative, if any."""
    kinds = [token.kind for token in tokens]
    for position, token in enumerate(tokens):
        if token.kind == "derivative":
            return token.value[0]
        if token.kind != "name":
            continue
        after = kinds[position + 1 : position + 6]
        if token.value in DIFFERENTIATION and after[:2] == ["(", "name"]:
            if tokens[position + 2].value not in DIFFERENTIATION and after[2] in ("(", ",", ")"):
                return tokens[position + 2].value
        elif after[0] == "'":
            return token.value
        elif [kind for kind in after if kind != "{"][:4] == ["^", "(", "number", ")"] and (
            token.value not in (index, *USUAL_VARIABLES, *CONSTANTS)
        ):
            others = [t for t in tokens if t.kind == "name" and t.value.endswith(token.value[-1])]
            if len(others) > 1 or not index:
                return token.value
    return _inside_derivative(tokens, index)


def _inside_derivative(tokens: list[Token], index: str) -> str:
    """Return the function of a text that differentiates only expressions, as in ``(x*y)'``."""
    if not any(token.kind in ("d/d", "'") or token.value in DIFFERENTIATION for token in tokens):
        return ""
    variables = [token.value[2] for token in tokens if token.kind == "d/d"]
    others = (*DIFFERENTIATION, *CONSTANTS, *(variables or (index, *USUAL_VARIABLES)))
    names = (token.value for token in tokens if token.kind == "name")
    return next((name for name in names if name not in others and not function_name(name)), "")


def _differential_roles(
    tokens: list[Token], function: str, applied: list[tuple[str, list[str]]]
) -> Roles:
    names = [token.value for token in tokens if token.kind == "name"]
    glued = function[0] in USUAL_VARIABLES and (len(function) == 2 or function[1:] in names)
    if glued and (function, []) not in applied:
        function = function[1:]
    declared = [t.value[2] for t in tokens if t.kind in ("derivative", "d/d") and t.value[2]]
    declared += [name for head, inside in applied if head == function for name in inside]
    declared += [inside[-1] for head, inside in applied if head in DIFFERENTIATION and inside]
    declared = [name for name in declared if name not in (function, *CONSTANTS)]
    declared += [n[0] for n in names if n[0] in USUAL_VARIABLES and n[1:] in ("", function)]
    variable = next(name for name in [*declared, *USUAL_VARIABLES] if name != function)
    return Roles(function, variable, True)


def separated(tokens: list[Token], roles: Roles) -> tuple[list[Token], Roles]:
    """Split ``na(n-1)`` and ``xy'`` into the variable and the unknown."""
    names = {token.value for token in tokens if token.kind == "name"}
    variable, unknown = roles.variable, roles.unknown
    if variable and unknown.startswith(variable) and unknown[len(variable) :] in names - {variable}:
        unknown = unknown[len(variable) :]
    result = []
    for token in tokens:
        if token.kind == "name" and variable and token.value == variable + unknown:
            text, start, end = token.place.text, token.place.start, token.place.end
            result.append(Token("name", variable, Place(text, start, start + len(variable))))
            token = Token("name", unknown, Place(text, start + len(variable), end))
        result.append(token)
    return result, Roles(unknown, variable, roles.is_differential)
