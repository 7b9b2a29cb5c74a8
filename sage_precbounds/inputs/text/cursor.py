"""A position among tokens, and the steps that a parser takes from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from ...errors import InputError
from ...formulas.tree import Node, Place
from .roles import Roles
from .sums import with_sums
from .tokens import Token

CONGRUENCE = "a congruence is not supported; for a remainder, write mod(x, m)"
PARITY = (
    "cases by parity are read in a formula only, as in a(n) = 2^n if n is even, 0 if n is odd; "
    "elsewhere use (-1)^n, or two sequences for the even and the odd terms"
)
_CAUSES = {
    "mod": CONGRUENCE,
    "parity": PARITY,
    "...": "what the dots stand for is not guessed; write the general term, with Sum or Product "
    "if need be, or pass the first terms to guess_recurrence",
}


class Cursor(ABC):
    """Reads ``tokens``, of which the last is ``end``. Numbers get ``allowance`` times the limit.

    The abstract methods are the rules of the grammar that all parts of the parser use.
    """

    def __init__(self, tokens: list[Token], roles: Roles, allowance: int = 1) -> None:
        self.tokens = with_sums(tokens)
        self.roles = roles
        self.allowance = allowance
        self.position = 0
        self.exponents = 0
        self.notes: list[str] = []
        #: The indices of the sums that are read: past its sum, i is not the imaginary unit.
        self.indices: set[str] = set()

    @abstractmethod
    def expression(self) -> Node: ...

    @abstractmethod
    def _sum(self) -> Node: ...

    @abstractmethod
    def _product(self) -> Node: ...

    @abstractmethod
    def _atom(self) -> Node: ...

    @abstractmethod
    def _arguments(self, has_lists: bool = False) -> list[Node]: ...

    @property
    def next(self) -> Token:
        """The first token that is not read yet."""
        return self.tokens[self.position]

    def _ahead(self, *kinds: str) -> bool:
        following = self.tokens[self.position : self.position + len(kinds)]
        return tuple(token.kind for token in following) == kinds

    def _take(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        self.position += 1
        return self.tokens[self.position - 1]

    def _ahead_word(self, *words: str) -> bool:
        """Whether one of these words comes next, and is no function."""
        if self.next.kind != "name" or self.next.value not in words:
            return False
        following = self.tokens[self.position + 1]
        return not (following.kind in ("(", "[") and self.next.touches(following))

    def _take_word(self, word: str) -> bool:
        found = self._ahead_word(word)
        self.position += found
        return found

    def _expect(self, kind: str, what: str) -> Token:
        token = self._take(kind)
        if not token:
            raise self._unexpected(what)
        return token

    def _unexpected(self, what: str) -> InputError:
        place = self.next.place
        if cause := _CAUSES.get("mod" if self._ahead_word("mod") else self.next.kind):
            return place.error(cause)
        found = place.text[place.start : place.end][:20].strip()
        return place.error(f"expected {what}, but found {repr(found) if found else 'nothing'}")

    def _since(self, first: Token) -> Place:
        return first.place.through(self.tokens[self.position - 1].place)

    def _node(self, first: Token, kind: str, value: Any, *children: Node) -> Node:
        return Node(kind, value, children, self._since(first))

    @property
    def _is_glued(self) -> bool:
        return self.tokens[self.position - 1].touches(self.next)
