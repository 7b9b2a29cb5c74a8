"""A whole text, cut into clauses: each is one formula, one value or one range."""

from __future__ import annotations

import re
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...formulas.tree import Place
from ...limits import check_limit
from ..dialects.remarks import skipped_notes, skipped_parts, without_remarks
from .cleaning import Span, without_prose
from .constants import function_name
from .parser import Parser
from .roles import Roles
from .sums import with_sums
from .tokens import CLOSING, COMPARISONS, Token, ended, group_end, partners, scan
from .words import CONDITIONS, FILLERS, JOINTS, KEYWORDS, OTHERWISE

_PUNCTUATION = (",", ";", ".", "\n", "end")
_OPERATORS = ("+", "-", "*", "/", "=")
_OPERAND_ENDS = ("number", "name", "derivative", "'", "!", "!!", *CLOSING.values())


@dataclass
class Clause:
    """``is_attached`` marks a condition that follows a formula with no punctuation between.

    ``is_fallback`` marks a clause that touches a word such as "otherwise".
    """

    is_attached: bool = False
    is_fallback: bool = False
    tokens: list[Token] = field(default_factory=list)

    @property
    def place(self) -> Place:
        """Where the clause stands."""
        return self.tokens[0].place.through(self.tokens[-1].place)

    def parser(self, roles: Roles) -> Parser:
        """Return a parser of the tokens."""
        return Parser(ended(self.tokens), roles)


def _word(token: Token) -> str:
    return token.value.lower() if token.kind == "name" else ""


def _without_asides(tokens: list[Token]) -> list[Token]:
    """Turn into commas the brackets of ``(n >= 2)`` and of ``{a(0) = 1, ...}``."""
    result = list(tokens)
    closing = partners(tokens)
    position = 0
    while position < len(tokens):
        end = closing.get(position, position)
        if any(token.kind in (*COMPARISONS, "member") for token in tokens[position + 1 : end]):
            before, opening, after = result[position - 1], tokens[position], tokens[end + 1]
            opens = before.kind in _PUNCTUATION or _word(before) in CONDITIONS | JOINTS
            closes = after.kind in _PUNCTUATION or _word(after) in JOINTS
            if opens or (closes and opening.kind == "(" and not before.touches(opening)):
                result[position] = opening._replace(kind=",")
                result[end] = tokens[end]._replace(kind=",")
                end = position
        position = end + 1
    return result


def term_end(tokens: Sequence[Token], start: int) -> int:
    """Return the position after a term such as ``a(0)`` or ``y'(0)`` at ``start``, else 0."""
    if tokens[start].kind not in ("name", "derivative") or _word(tokens[start]) in KEYWORDS:
        return 0
    position = start + 1
    while position < len(tokens) and tokens[position].kind == "'":
        position += 1
    if position + 1 >= len(tokens) or tokens[position].kind not in ("(", "[", "_"):
        return 0
    return group_end(tokens, position + (tokens[position].kind == "_"))


def fixed_rank(tokens: Sequence[Token], start: int) -> tuple[int, float] | None:
    """Return the order and the index of a term of fixed index at ``start``, else ``None``."""
    term = tokens[start : term_end(tokens, start)]
    kinds = [token.kind for token in term[1:] if token.kind not in "_()[]{}"]
    if [kind for kind in kinds if kind != "'"] not in (["number"], ["-", "number"]):
        return None
    index = next(float(token.value) for token in term if token.kind == "number")
    order = term[0].value[1] if term[0].kind == "derivative" else kinds.count("'")
    return order, -index if "-" in kinds else index


def _clause_at(tokens: Sequence[Token], step: int) -> list[Token]:
    """Return the first clause of some tokens, or the last one if ``step`` is -1."""
    found, depth = [], 0
    for token in tokens[::step]:
        depth += step * ((token.kind in CLOSING) - (token.kind in CLOSING.values()))
        if depth <= 0 and token.kind in _PUNCTUATION:
            break
        found.append(token)
    return found[::step]


def _runs_on(before: list[Token], line: list[Token]) -> bool:
    """Whether a line break with no operator beside it stands inside a formula."""
    tail, head = _clause_at(before, -1), _clause_at(line, 1)
    if not tail or not head:
        return False
    if tail[-1].kind in ("^", "_") or head[0].kind in ("^", "_"):
        return True
    signs = [{token.kind for token in part} & {*COMPARISONS} for part in (tail, head)]
    has_word = any(_word(token) in KEYWORDS | FILLERS for token in (*tail[-8:], *head))
    if has_word or all(signs) or signs[0] - {"="} or tail[-1].kind not in _OPERAND_ENDS:
        return False
    if tail[-1].kind in ("name", "'") and head[0].kind in ("(", "["):
        return True
    has_term = any(term_end(head, i) for i in range(len(head)))
    return not signs[1] and not fixed_rank(tail, 0) and (has_term or head[0].kind == "(")


def _starts_formula(before: list[Token], tokens: list[Token], position: int) -> bool:
    """Whether a value follows a formula, or a formula a value, with only a space between."""
    token = tokens[position]
    if not before or before[-1].kind not in _OPERAND_ENDS or before[-1].touches(token):
        return False
    end = term_end(tokens, position)
    if not 0 < end < len(tokens) or tokens[end].kind != "=" or function_name(_word(token)):
        return False
    if not any(earlier.kind == "=" for earlier in before):
        return False
    first, rank = fixed_rank(before, 0), fixed_rank(tokens, position)
    if first and rank and rank <= first:
        raise token.place.error("ambiguous space; write a comma before a new value, else *")
    return bool(first or rank)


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
        if result and (continues or _runs_on(result[-2001:-1], line)):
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


def _split(tokens: list[Token]) -> tuple[list[Clause], bool]:
    """Return the clauses, and whether one of them holds "otherwise"."""
    clauses, depth, otherwise = [Clause()], 0, False
    for position, (token, following) in enumerate(zip(tokens, tokens[1:], strict=False)):
        depth += (token.kind in CLOSING) - (token.kind in CLOSING.values())
        word, current = _word(token), clauses[-1]
        if token.kind == "." and token.touches(following) and following.kind not in _PUNCTUATION:
            raise token.place.error("ambiguous dot; write * for a product, or a comma")
        if depth:
            current.tokens += [token] * (token.kind != "\n")
        elif token.kind in _PUNCTUATION or word in JOINTS or word in OTHERWISE:
            otherwise |= word in OTHERWISE
            if word in OTHERWISE:
                is_bare = current.is_attached and not current.tokens
                (clauses[-2] if is_bare else current).is_fallback |= following.kind in _PUNCTUATION
            clauses.append(Clause(is_fallback=word in OTHERWISE))
        elif word in CONDITIONS:
            clauses.append(Clause(bool(current.tokens) or current.is_attached))
        elif _ends_range(current.tokens, token):
            current.is_attached = False
            clauses.append(Clause(tokens=[token] * (word not in FILLERS)))
        elif _starts_formula(current.tokens, tokens, position):
            clauses.append(Clause(tokens=[token]))
        elif (
            current.tokens
            or word not in FILLERS
            or token.touches(following)
            and (following.kind in ("(", "[", "_"))
        ):
            current.tokens.append(token)
    return [clause for clause in clauses if clause.tokens], otherwise


def _check_bullets(text: str, clauses: list[Clause]) -> None:
    """Refuse the dashes of a list, which would be read as signs."""
    starts = {match.end() for match in re.finditer(r"(?m)^[ \t]*(?=[-–—] )", text)}
    dashed = [clause.tokens for clause in clauses if clause.place.start in starts]
    for dash, *rest in dashed:
        end = term_end(rest, 0) if rest else 0
        if dashed[1:] or [token.kind for token in rest[end : end + 1]] == ["="]:
            raise dash.place.error(
                "ambiguous dash; remove it, or the space after it if it is a sign"
            )


def _opening(tokens: list[Token], first: Token) -> int:
    """Return where the words such as "for all" start, which lead to a token."""
    position = tokens.index(first)
    while position and _word(tokens[position - 1]) in CONDITIONS | FILLERS:
        position -= 1
    return tokens[position].place.start


def _check_exponents(tokens: list[Token]) -> None:
    """Refuse ``2e-1`` in a text that also has the constant e."""
    if any(token.kind == "name" and token.value == "e" for token in tokens):
        for token in tokens:
            if token.kind == "number" and re.search("e[-+]", token.value):
                raise token.place.error("ambiguous e; write 2*e - 1, or 2*10^(-1)")


@dataclass
class Cut:
    """The ``clauses`` of ``text``, whether one holds "otherwise", and what was ``skipped``."""

    text: str
    clauses: list[Clause]
    otherwise: bool
    notes: list[str]
    skipped: list[str] = field(default_factory=list)


def cut(text: str, phrases: Sequence[Token] = ()) -> Cut:
    """Cut a text that states an equation, and perhaps values, ranges and remarks.

    The tokens of ``phrases`` stand for the words at their places, outside remarks.
    """
    check_limit("text_length", len(text), "the length of the text")
    check_limit("order", len(phrases), "the number of phrases")
    letters = list(text)
    for _, _, (_, start, end) in phrases:
        letters[start:end] = " " * (end - start)
    spans: list[Span] = []
    cleaned, remarks = without_remarks(text, without_prose("".join(letters), spans))
    *tokens, last = scan(text, cleaned)
    for phrase in phrases:
        if not any(start <= phrase.place.start < end for start, end in remarks):
            insort(tokens, phrase, key=lambda token: token.place.start)
    clauses, otherwise = _split(_unwrapped(_without_asides(with_sums([*tokens, last]))))
    # "n in N" says no more than that n is the index, whether N holds 0 or not.
    members = [c for c in clauses if [token.kind for token in c.tokens] == ["name", "member"]]
    spans += [(_opening(tokens, clause.tokens[0]), clause.place.end) for clause in members]
    clauses = [clause for clause in clauses if not any(clause is other for other in members)]
    if not clauses:
        raise InputError("the text is empty; write an equation such as a(n) = a(n-1) + a(n-2)")
    _check_bullets(text, clauses)
    _check_exponents(tokens)
    skipped = skipped_parts("".join(letters), spans + remarks)
    return Cut(text, clauses, otherwise, [*skipped_notes(skipped)], skipped)
