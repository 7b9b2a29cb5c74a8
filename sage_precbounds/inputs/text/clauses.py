"""A whole text, cut into its equation, its initial values and its ranges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..._sage import QQ
from ...errors import InputError
from .constants import CONSTANTS, function_name
from .parser import Parser
from .ranges import read_index, read_range
from .roles import Roles, find_roles, separated
from .tokens import CLOSING, COMPARISONS, Token, partners, tokenize
from .tree import Document, Node, Place, Range, Relation

_CONDITIONS = {"for", "if", "when", "whenever"}
_OTHERWISE = {"otherwise", "else", "thereafter"}
_JOINTS = {"and", "with", "where", "then", "given", "starting", "beginning", "subject", "such"}
#: Words that may open a clause, and add nothing to it.
_FILLERS = {
    *("all", "also", "any", "are", "be", "by", "condition", "conditions", "conjectural"),
    *("conjecturally", "conjecture", "conjectured", "define", "defined", "differential", "each"),
    *("empirical", "equation", "every", "from", "have", "holonomic", "homogeneous", "initial"),
    *("integer", "integers", "is", "let", "linear", "recurrence", "recursion", "relation"),
    *("satisfies", "sequence", "terms", "the", "this", "to", "value", "values", "we"),
    *("base", "boundary", "case", "cases", "seed", "seeds", "solve", "that"),
}
_PUNCTUATION = (",", ";", ".", "\n", "end")
_OPERATORS = ("+", "-", "*", "/", "=")


@dataclass
class _Clause:
    """``is_attached`` marks a condition that follows a formula with no punctuation between.

    ``is_fallback`` marks a clause that touches a word such as "otherwise".
    """

    is_attached: bool = False
    is_fallback: bool = False
    tokens: list[Token] = field(default_factory=list)

    def parser(self, roles: Roles) -> Parser:
        last = self.tokens[-1].place
        return Parser(
            [*self.tokens, Token("end", None, Place(last.text, last.end, last.end))], roles
        )


def _word(token: Token) -> str:
    return token.value.lower() if token.kind == "name" else ""


def _without_asides(tokens: list[Token]) -> list[Token]:
    """Turn into commas the brackets of ``(n >= 2)`` and of ``{a(0) = 1, ...}``."""
    result = list(tokens)
    closing = partners(tokens)
    position = 0
    while position < len(tokens):
        end = closing.get(position, position)
        if any(token.kind in COMPARISONS for token in tokens[position + 1 : end]):
            before, opening, after = result[position - 1], tokens[position], tokens[end + 1]
            opens = before.kind in _PUNCTUATION or _word(before) in _CONDITIONS | _JOINTS
            closes = after.kind in _PUNCTUATION or _word(after) in _JOINTS
            if opens or (closes and opening.kind == "(" and not before.touches(opening)):
                result[position] = opening._replace(kind=",")
                result[end] = tokens[end]._replace(kind=",")
                end = position
        position = end + 1
    return result


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Drop the line breaks that fall inside a formula."""
    lines: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind != "\n" or (lines[-1] and lines[-1][-1].kind not in _OPERATORS):
            lines[-1].append(token)
            lines += [[]] * (token.kind == "\n")
    result: list[Token] = []
    has_equality = False
    for line in lines:
        equality = any(token.kind == "=" for token in line)
        continues = line[0].kind in _OPERATORS and not (equality and has_equality)
        if result and continues:
            result.pop()
            equality |= has_equality
        result += line
        has_equality = equality
    return result


def _ends_range(before: list[Token], token: Token) -> bool:
    """Whether a formula starts at ``token``, as in ``for n > 2 a(n) = ...``."""
    if len(before) != 3 or token.kind not in ("name", "(") or before[-1].touches(token):
        return False
    variable, sign, bound = (earlier.kind for earlier in before)
    return (variable, bound) == ("name", "number") and sign in ("<", ">", "<=", ">=")


def _split(tokens: list[Token]) -> tuple[list[_Clause], bool]:
    """Return the clauses, and whether one of them holds "otherwise"."""
    clauses, depth, otherwise = [_Clause()], 0, False
    for token, following in zip(tokens, tokens[1:], strict=False):
        depth += (token.kind in CLOSING) - (token.kind in CLOSING.values())
        word, current = _word(token), clauses[-1]
        if token.kind == "." and token.touches(following) and following.kind not in _PUNCTUATION:
            raise token.place.error("ambiguous dot; write * for a product, or a comma")
        if depth:
            current.tokens += [token] * (token.kind != "\n")
        elif token.kind in _PUNCTUATION or word in _JOINTS or word in _OTHERWISE:
            otherwise |= word in _OTHERWISE
            if word in _OTHERWISE:
                is_bare = current.is_attached and not current.tokens
                (clauses[-2] if is_bare else current).is_fallback |= following.kind in _PUNCTUATION
            clauses.append(_Clause(is_fallback=word in _OTHERWISE))
        elif word in _CONDITIONS:
            clauses.append(_Clause(bool(current.tokens) or current.is_attached))
        elif _ends_range(current.tokens, token):
            current.is_attached = False
            clauses.append(_Clause(tokens=[token] * (word not in _FILLERS)))
        elif (
            current.tokens
            or word not in _FILLERS
            or token.touches(following)
            and (following.kind in ("(", "[", "_"))
        ):
            current.tokens.append(token)
    return [clause for clause in clauses if clause.tokens], otherwise


def _is_case(clause: _Clause, following: list[_Clause]) -> bool:
    """Whether a clause has its own condition. The next clause is the last of ``following``."""
    return clause.is_fallback or any(other.is_attached for other in following[-1:])


def _enumerated(first: Range, pending: list[_Clause], roles: Roles) -> Range:
    """Extend ``n = 2`` by the clauses of ``, 3, 4, ...``, which are taken off ``pending``."""
    high, is_open = first.high, False
    while pending and high is not None:
        kinds = [token.kind for token in pending[-1].tokens]
        if kinds == ["..."]:
            is_open = True
            pending.pop()
        elif kinds in (["number"], ["-", "number"]) and not _is_case(pending[-1], pending[-2:-1]):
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


def _implied(side: Node, relations: list[Relation], is_case: bool, text: str) -> list[Node]:
    """Complete a further case of the last formula, or the first entry of a set of Maple."""
    if is_case and relations and relations[-1].range and relations[-1].sides[0].kind == "unknown":
        return [relations[-1].sides[0], side]
    if not relations and text.lstrip().startswith("{") and side.kind == "sum" and side.has_unknown:
        return [side, Node("number", QQ.zero(), (), side.place)]
    raise side.error("this is not an equation, as it has no = sign")


def parse_document(text: str) -> Document:
    """Parse a text that states an equation, and perhaps values and ranges."""
    clauses, otherwise = _split(_unwrapped(_without_asides(tokenize(text))))
    if not clauses:
        raise InputError("the text is empty; write an equation such as a(n) = a(n-1) + a(n-2)")
    stop = Token("end", None, clauses[-1].tokens[-1].place)
    tokens = [token for clause in clauses for token in (*clause.tokens, stop)]
    tokens, roles = separated(tokens, find_roles(tokens))
    stream = iter(tokens)
    for clause in clauses:
        clause.tokens = list(iter(stream.__next__, stop))

    relations: list[Relation] = []
    ranges: list[Range] = []
    pending = clauses[::-1]
    dots: Place | None = None
    while pending:
        clause = pending.pop()
        if relations and [token.kind for token in clause.tokens] == ["..."]:
            dots = clause.tokens[0].place
            continue
        sides, signs = clause.parser(roles).chain()
        if dots and _is_value(relations[-1].sides) and _is_value(sides):
            raise dots.error(
                "the values that the dots stand for are not guessed; write them all, or a chain "
                "such as a(0) = ... = a(4) = 1"
            )
        dots = None
        if not signs:
            sides, signs = _implied(sides[0], relations, _is_case(clause, pending), text), ["="]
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
        found = _enumerated(found, pending, roles) if signs == ["="] else found
        if clause.is_attached and relations and not relations[-1].range:
            relations[-1] = replace(relations[-1], range=found)
        else:
            ranges.append(found)
    return Document(
        tuple(relations), tuple(ranges), roles.variable, roles.is_differential, otherwise
    )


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
