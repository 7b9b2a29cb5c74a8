"""The text of a claim, cut into comparisons and conditions. What has two readings is refused."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...claims.terms.sources import Source
from ...errors import InputError
from ...formulas.tree import Node
from ..text.constants import CONSTANTS, function_name
from ..text.parser import Parser
from ..text.roles import Roles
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

#: What each word claims, and whether that is strict unless said otherwise.
_WORDS = {
    "positive": ("{0} > 0", True),
    "negative": ("{0} < 0", True),
    "nonnegative": ("{0} > 0", False),
    "nonpositive": ("{0} < 0", False),
    "increasing": ("{1} > {0}", True),
    "decreasing": ("{1} < {0}", True),
    "nondecreasing": ("{1} > {0}", False),
    "nonincreasing": ("{1} < {0}", False),
    "convex": ("{0} + {2} > 2*{1}", False),
    "concave": ("{0} + {2} < 2*{1}", False),
    "logconvex": ("{0}*{2} > {1}^2", False),
    "logconcave": ("{0}*{2} < {1}^2", False),
}
_WORD = re.compile(
    r"\s*(?:(?P<name>\w+?)(?:\([a-z]\)|_[a-z]|_\{[a-z]\})?\s+is\s+)?"
    r"(?P<adverb>strictly\s+|weakly\s+)?"
    r"(?P<word>(?:(?:non|log)[-_ ]?)?[a-z]+)\b(?P<rest>\s*(?:$|[,;.]|\(|for\b|if\b|when\b).*)",
    re.IGNORECASE | re.DOTALL,
)
_UNEQUAL = re.compile(r"!=|≠|<>|\\neq?\b")
_FACTORIAL_EQUALS = re.compile(r"(?<=\S)!==")
_LAST_TERM = re.compile(r"\b([^\W\d]\w*)\([^()]*\)$")
_BARS = re.compile(r"(?:\\left)?\|([^|]*?)(?:\\right)?\|")
_COLON = re.compile(r"(?:^|(?<=:))([^:]*):(?!=)")
_CONDITIONS = {"for", "if", "when", "whenever", "where", "with"}
_FILLERS = {"all", "every", "each", "any", "integer", "integers"}
_OPERAND_STARTS = ("number", "name", "frac", "binom", "root", *CLOSING)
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

    def is_range(self, others: Sequence[Chain]) -> bool:
        """Whether it is meant to restrict the other chains, rather than to be proved."""
        names = [side.kind == "name" for side in self.sides if not side.is_constant]
        is_aside = names == [True] or (not self.has_terms and any(c.has_terms for c in others))
        return bool(others) and (self.is_condition or is_aside)


def without_bars(text: str) -> str:
    """Write ``|x|`` as ``abs(x)``."""
    return _BARS.sub(r" abs(\1)", text)


def _mark(match: re.Match[str]) -> str:
    """Make a colon a comma, unless it ends a label of words alone, which is skipped."""
    is_label = re.fullmatch(r"[^\W\d]{2,}(?: [^\W\d]{2,})* ?", match[1].strip())
    return match[0] if is_label or match[1].endswith("\\") else match[1] + ","


def _word(token: Token) -> str:
    text, start, end = token.place
    return "and" if text[start:end] == "&&" else token.value.lower() if token.kind == "name" else ""


def _clauses(tokens: list[Token]) -> list[tuple[list[Token], bool]]:
    """Cut a text at its commas and words, and at the brackets of an aside such as ``(n > 1)``.

    A line break cuts where it would else be a product. Each clause comes with whether it is a
    condition.
    """
    asides = {
        position
        for pair in partners(tokens).items()
        if any(token.kind in COMPARISONS for token in tokens[pair[0] : pair[1]])
        for position in pair
    }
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
    """Reads text on the sequences of ``sources``, of which the first is the main one."""

    def __init__(self, sources: Mapping[str, Source], index: str) -> None:
        self.sources, self.index = sources, index

    def choose_index(self, names: Sequence[str], inner: Sequence[str]) -> None:
        """Keep the index if it is in ``names``, or take a letter that indexes or ranges."""
        letters = [n for n in inner if len(n) == 1 and n not in self.sources]
        free = [letter for letter in letters if letter not in CONSTANTS]
        if self.index not in names and (free or "i" in letters):
            self.index = free[0] if free else "i"

    def _inner_names(self, clause: list[Token], may_be_range: bool) -> list[str]:
        """Return the names in the indices of a clause, or all of them if it is a range."""
        terms = [i for i, t in enumerate(clause) if t.kind == "name" and t.value in self.sources]
        inner = clause if may_be_range and not terms else []
        for position in terms:
            start = position + 1 + (clause[position + 1].kind == "_")
            inner += clause[start : group_end(clause, start)]
        return [token.value for token in inner if token.kind == "name"]

    def _check_middle(self, side: list[Token]) -> None:
        """Refuse a side between two comparisons if it may be the end of one and the next."""
        position = 0
        while (position := group_end(side, position)) < len(side):
            left, right = side[position - 1 : position + 1]
            gap = left.place.text[left.place.end : right.place.start]
            takes_argument = left.kind == "name" and (
                left.value in self.sources or function_name(left.value)
            )
            is_product = right.kind in _OPERAND_STARTS and gap and not takes_argument
            is_sum = right.kind in ("+", "-") and re.search(r"[\r\n]|\\\\|quad", gap)
            if left.kind in _OPERAND_ENDS and (is_product or is_sum):
                raise left.place.through(right.place).error(
                    "this may be one chain or two comparisons; put a comma between two, or "
                    "write one on one line, with * in its products"
                )

    def parsers(self, text: str) -> list[tuple[Parser, bool]]:
        """Return a parser for each clause, with whether that is a condition."""
        clauses = _clauses(tokenize(_COLON.sub(_mark, text)))
        if not clauses:
            raise InputError("the text is empty; write an expression in the terms, such as a(n)")
        names, inner = [], []
        for clause, _ in clauses:
            names += [token.value for token in clause if token.kind == "name"]
            inner += self._inner_names(clause, len(clauses) > 1)
            for side in split_at(clause, COMPARISONS)[0][1:-1]:
                self._check_middle(side)
        self.choose_index(names, inner)
        roles = Roles(next(iter(self.sources)), self.index)
        return [(Parser(clause, roles), is_condition) for clause, is_condition in clauses]

    def _spelled_out(self, text: str) -> str:
        """Replace a word such as "positive" by its claim."""
        match = _WORD.fullmatch(text)
        word = re.sub("[-_ ]", "", match["word"].lower()) if match else ""
        if not match or word not in _WORDS:
            return text
        name = match["name"] or next(iter(self.sources))
        if name not in self.sources:
            raise InputError(f"there is no sequence {name}, only {', '.join(self.sources)}")
        letters = re.findall(r"\b[a-zA-Z]\b", match["rest"])
        self.choose_index(letters, letters)
        template, is_strict = _WORDS[word]
        if match["adverb"] and word.startswith("non"):
            raise InputError(f"'{match['adverb']}{match['word']}' is ambiguous; drop the adverb")
        if not (match["adverb"].lower().startswith("s") if match["adverb"] else is_strict):
            template = template.replace("> ", ">= ").replace("< ", "<= ")
        terms = (f"{name}({self.index}{shift})" for shift in ("", "+1", "+2"))
        return f"{template.format(*terms)}, {match['rest'].strip()}"

    def _takes_factorial(self, text: str) -> bool:
        """Whether a text ends in anything but a space or a term, so that ``!`` could go with it."""
        term = _LAST_TERM.search(text)
        return bool(text[-1:].strip()) and not (term and term[1] in self.sources)

    def text_chains(self, text: str) -> list[Chain]:
        """Read a claim as far as its chains."""
        text = without_bars(_FACTORIAL_EQUALS.sub("! =", self._spelled_out(text)))
        unequal = [match.start() for match in _UNEQUAL.finditer(text)]
        if any(text[i] == "!" and self._takes_factorial(text[:i]) for i in unequal):
            raise InputError(
                "this != may be a factorial before an equals sign; add spaces, as in "
                "'n! = a(n)' or 'n != a(n)'"
            )
        text, chains = _UNEQUAL.sub(lambda match: "=".ljust(len(match[0])), text), []
        for parser, is_condition in self.parsers(text):
            is_unequal = any(t.kind == "=" and t.place.start in unequal for t in parser.tokens)
            sides, signs = parser.chain()
            signs = ["!=" if is_unequal and sign == "=" else sign for sign in signs]
            chains.append(Chain(sides, signs, is_condition))
        return chains
