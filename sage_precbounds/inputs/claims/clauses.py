"""The text of a claim, cut into comparisons and conditions. What has two readings is refused."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...errors import InputError
from ...formulas.tree import Node
from ..text.constants import CONSTANTS
from ..text.functions import standard_name
from ..text.parser import Parser
from ..text.roles import Roles
from ..text.sums import with_sums
from ..text.tokens import (
    CLOSING,
    COMPARISONS,
    Token,
    ended,
    group_end,
    partners,
    split_at,
    tokenize,
)
from .bars import without_bars
from .words import Word, read_word

NOT_A_CLAIM = (
    "this is not a claim: write a comparison, or one of the words positive, nonnegative, "
    "increasing, decreasing, convex, log-convex and log-concave"
)
NO_DISJUNCTION = 'a claim cannot say "or"; prove one of its cases, each on a range of its own'
_OR = re.compile(r"(?i)\b(?:x?or|either)\b|\\(?:lor|vee)\b|∨|\s\|\|\s")
_UNEQUAL = re.compile(r"!=|≠|<>|\\neq?\b")
_FACTORIAL_EQUALS = re.compile(r"(?<=\S)!==")
_LAST_TERM = re.compile(r"\b([^\W\d]\w*)\([^()]*\)$")
_COLON = re.compile(r"(?:^|(?<=:))([^:]*):(?!=)")
_CONDITIONS = {"for", "if", "when", "whenever", "where", "with"}
_FILLERS = {"all", "every", "each", "any", "integer", "integers"}
_OPERAND_STARTS = ("number", "name", "frac", "binom", "root", "total", *CLOSING)
_OPERAND_ENDS = ("number", "name", "!", "!!", *CLOSING.values())


class Chain(NamedTuple):
    """Expressions and the relations between them. A condition follows a word such as "if"."""

    sides: Sequence[Node]
    signs: Sequence[str]
    is_condition: bool = False

    @property
    def has_terms(self) -> bool:
        """Whether it speaks of a sequence."""
        return any(node.kind == "unknown" for side in self.sides for node in side.walk())

    def is_range(self, others: Sequence[Chain | Word]) -> bool:
        """Whether it is meant to restrict the other clauses, rather than to be proved."""
        names = [side.kind == "name" for side in self.sides if not side.is_constant]
        is_beside_terms = any(isinstance(c, Word) or c.has_terms for c in others)
        is_aside = names == [True] or (not self.has_terms and is_beside_terms)
        return bool(others) and (self.is_condition or is_aside)


def _mark(match: re.Match[str]) -> str:
    """Make a colon a comma, unless it ends a label of words alone, which is skipped."""
    is_label = re.fullmatch(r"[^\W\d]{2,}(?: [^\W\d]{2,})* ?", match[1].strip())
    return match[0] if is_label or match[1].endswith("\\") else match[1] + ","


def _word(token: Token) -> str:
    text, start, end = token.place
    return "and" if text[start:end] == "&&" else token.value.lower() if token.kind == "name" else ""


def _asides(tokens: list[Token]) -> Iterator[int]:
    """Yield the positions of the brackets around each comparison, unless it may be a factor."""
    for start, end in partners(tokens).items():
        if any(token.kind in COMPARISONS for token in tokens[start:end]):
            before, bracket = tokens[start - 1], tokens[start]
            is_glued = before.touches(bracket) and not read_word(before.place)
            if start and before.kind in _OPERAND_ENDS and (bracket.kind == "[" or is_glued):
                raise bracket.place.through(tokens[end].place).error(
                    "ambiguous condition, which may be a factor 0 or 1; put a comma before a range"
                )
            yield from (start, end)


def _clauses(tokens: list[Token]) -> list[tuple[list[Token], bool]]:
    """Cut a text at its commas and words, and at the brackets of an aside such as ``(n > 1)``.

    A line break cuts where it would else be a product. Each clause comes with whether it is a
    condition.
    """
    asides = set(_asides(tokens))
    clauses: list[list[Token]] = [[]]
    conditions, depth, words = [False], 0, list(map(_word, tokens))
    last_then = max((i for i, word in enumerate(words) if word == "then"), default=0)
    for position, (token, word) in enumerate(zip(tokens, words, strict=True)):
        own = clauses[-1]
        is_mark = token.kind in (",", ";", "end") or word in (*_CONDITIONS, "and", "then")
        is_stop = token.kind == "." and tokens[position + 1].kind in ("end", "\n")
        is_break = token.kind == "\n" and tokens[position + 1].kind in _OPERAND_STARTS
        is_break = is_break and bool(own) and own[-1].kind in _OPERAND_ENDS
        if position in asides or (not depth and (is_mark or is_stop or is_break)):
            goes_on = word == "and" or position in asides or not own or position < last_then
            conditions.append(word in _CONDITIONS or (conditions[-1] and goes_on))
            clauses.append([])
        elif token.kind != "\n" and (own or word not in _FILLERS):
            depth += (token.kind in CLOSING) - (token.kind in CLOSING.values())
            own.append(token)
    pairs = zip(clauses, conditions, strict=True)
    return [(ended(clause), is_condition) for clause, is_condition in pairs if clause]


class Wording:
    """Reads text on the sequences of these ``names``. ``notes`` say how a sum was delimited."""

    def __init__(self, names: Sequence[str], index: str) -> None:
        self.names, self.index = names, index
        self.notes: list[str] = []

    def choose_index(self, names: Sequence[str], inner: Sequence[str]) -> None:
        """Keep the index if it is in ``names``, or take a letter that indexes or ranges."""
        letters = [n for n in inner if len(n) == 1 and n not in self.names]
        free = [letter for letter in letters if letter not in CONSTANTS]
        if self.index not in names and (free or "i" in letters):
            self.index = free[0] if free else "i"

    def _inner_names(self, clause: list[Token], may_be_range: bool) -> list[str]:
        """Return the names in the indices of a clause, or all of them if it is a range."""
        terms = [i for i, t in enumerate(clause) if t.kind == "name" and t.value in self.names]
        inner = list(clause) if may_be_range and not terms else []
        for position in terms:
            start = position + 1 + (clause[position + 1].kind == "_")
            inner += clause[start : group_end(clause, start)]
        binders = [token.value for token in clause if token.kind == "total"]
        inner = [*inner, *(token for binder in binders for token in binder.high)]
        bound = [binder.name for binder in binders]
        return [t.value for t in inner if t.kind == "name" and t.value not in bound]

    def _check_middle(self, side: list[Token]) -> None:
        """Refuse a side between two comparisons if it may be the end of one and the next."""
        position = 0
        while (position := group_end(side, position)) < len(side):
            left, right = side[position - 1 : position + 1]
            gap = left.place.text[left.place.end : right.place.start]
            takes_argument = left.kind == "name" and (
                left.value in self.names or standard_name(left.value)
            )
            is_product = right.kind in _OPERAND_STARTS and gap and not takes_argument
            is_sum = right.kind in ("+", "-") and re.search(r"[\r\n]|\\\\|quad", gap)
            if left.kind in _OPERAND_ENDS and (is_product or is_sum):
                raise left.place.through(right.place).error(
                    "this may be one chain or two comparisons; put a comma between two, or "
                    "write one on one line, with * in its products"
                )

    def _cut(self, text: str) -> list[tuple[list[Token], bool]]:
        """Return the clauses of a text, each with whether it is a condition; choose the index."""
        clauses = _clauses(with_sums(tokenize(_COLON.sub(_mark, text))))
        if not clauses:
            raise InputError("the text is empty; write an expression in the terms, such as a(n)")
        names, inner = [], []
        for clause, _ in clauses:
            ends = [t for token in clause if token.kind == "total" for t in token.value.high]
            names += [token.value for token in clause + ends if token.kind == "name"]
            inner += self._inner_names(clause, len(clauses) > 1 or not self.names)
            for side in split_at(clause, COMPARISONS)[0][1:-1]:
                self._check_middle(side)
        self.choose_index(names, inner)
        return clauses

    def _parsed(self, tokens: list[Token]) -> tuple[list[Node], list[str]]:
        """Read a clause. A constant before a bracket is a factor, unless it may be a function."""
        constants = {}
        for position, token in enumerate(tokens):
            if token.value in ("pi", "Pi", "π", "e") and token.value not in (
                *self.names,
                self.index,
            ):
                constants[token.value] = Node("number", CONSTANTS[token.value])
                if [t.kind for t in tokens[position + 1 : position + 4]] == ["(", "name", ")"]:
                    raise token.place.error("ambiguous name, a function or a factor; write *")
        # With no sequence to name, an empty one still tells the parser that nothing is linear.
        sequences = frozenset(self.names or [""])
        parser = Parser(tokens, Roles("", self.index, constants=constants, sequences=sequences))
        sides, signs = parser.chain()
        self.notes += parser.notes
        return sides, signs

    def _subject(self, tokens: list[Token]) -> Node:
        """Read one expression. The name of a sequence stands for its general term."""
        if len(tokens) == 2 and tokens[0].value in self.names:
            return Node("unknown", (tokens[0].value, 0), (Node("name", self.index),))
        sides, signs = self._parsed(tokens)
        if signs:
            raise sides[1].error("expected one expression here, and no comparison")
        return sides[0]

    def expression(self, text: str) -> Node:
        """Read a text that is one expression."""
        (clause, _), *others = self._cut(without_bars(text))
        if others:
            raise others[0][0][0].place.error("a limit takes one expression, and no range")
        return self._subject(clause)

    def _as_word(self, clause: list[Token], before: Chain | Word | None) -> Word | None:
        """Read ``word`` or ``expression is word``. After a word, the subject stays the same."""
        verb = next((i for i, token in enumerate(clause[1:-2], 1) if _word(token) == "is"), -1)
        word = read_word(clause[verb + 1].place.through(clause[-2].place))
        if word is None and verb > 0:
            raise clause[verb + 1].place.error(NOT_A_CLAIM)
        if word is None or verb > 0:
            return word and word._replace(subject=self._subject(ended(clause[:verb])))
        if isinstance(before, Chain) and before.has_terms:
            raise clause[0].place.error("ambiguous subject; write it, as in 'a(n) is positive'")
        return word._replace(subject=before.subject) if isinstance(before, Word) else word

    def _takes_factorial(self, text: str) -> bool:
        """Whether a text ends in anything but a space or a term, so that ``!`` could go with it."""
        term = _LAST_TERM.search(text)
        return bool(text[-1:].strip()) and not (term and term[1] in self.names)

    def clauses(self, text: str) -> list[Chain | Word]:
        """Read a claim as far as its chains and its words."""
        if _OR.search(text):
            raise InputError(NO_DISJUNCTION)
        text = without_bars(_FACTORIAL_EQUALS.sub("! =", text))
        unequal = [match.start() for match in _UNEQUAL.finditer(text)]
        if any(text[i] == "!" and self._takes_factorial(text[:i]) for i in unequal):
            raise InputError(
                "this != may be a factorial before an equals sign; add spaces, as in "
                "'n! = a(n)' or 'n != a(n)'"
            )
        found: list[Chain | Word] = []
        for clause, is_condition in self._cut(_UNEQUAL.sub(lambda m: "=".ljust(len(m[0])), text)):
            if word := self._as_word(clause, found[-1] if found else None):
                if is_condition:
                    raise clause[0].place.error("the only condition that a claim takes is a range")
                found.append(word)
                continue
            is_unequal = any(t.kind == "=" and t.place.start in unequal for t in clause)
            sides, signs = self._parsed(clause)
            signs = ["!=" if is_unequal and sign == "=" else sign for sign in signs]
            found.append(Chain(sides, signs, is_condition))
        return found
