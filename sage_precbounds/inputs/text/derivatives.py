"""The part of the parser that reads derivatives."""

from __future__ import annotations

from abc import ABC

from ..._sage import ZZ
from ...formulas.tree import Node
from ...limits import check_limit
from .binding import STARTS
from .constants import decimal
from .cursor import Cursor
from .tokens import Token


class Derivatives(Cursor, ABC):
    """Reads the spellings of a derivative, given the rules for its operands."""

    def _derivative(self, first: Token, inner: Node, order: int) -> Node:
        """Return a derivative of an expression that holds the unknown function."""
        is_term = inner.kind == "unknown"
        is_given = not self.roles.is_differential and not self.roles.unknown and self.roles.variable
        if not (inner.has_unknown or is_given) or (
            is_term and any(c.is_constant for c in inner.children)
        ):
            raise inner.error("only an expression in the unknown can be differentiated; expand it")
        if is_term:
            name, own = inner.value
            return self._node(first, "unknown", (name, own + order), *inner.children)
        return self._node(first, "derivative", order, inner)

    def _applied(self, first: Token, function: Node) -> Node:
        """Read the argument in ``(D(y))(x)`` or ``(dy/dx)(0)``, which is not a factor."""
        if not self._ahead("(", "name", ")") and not self._ahead("(", "number", ")"):
            return function
        arguments = self._arguments()
        if function.kind != "unknown" or function.children:
            raise self._since(first).error(
                "ambiguous bracket; remove it if it is an argument, else write * before it"
            )
        return self._node(first, "unknown", function.value, *arguments)

    def _operand(self, token: Token, order: int) -> Node:
        """Read what follows ``d/dx``."""
        inner = self._atom()
        if self.next.kind in (*STARTS, "*", "/", "^"):
            raise self._since(token).error(
                "ambiguous derivative; put its operand in brackets, and any factor before it"
            )
        return self._derivative(token, inner, order)

    def _count(self) -> int:
        token = self._expect("number", "the order of the derivative")
        order = decimal(token.value, 1)
        if order not in ZZ:
            raise token.place.error("the order of a derivative must be an integer")
        check_limit("order", ZZ(order), "the order of a derivative")
        return int(order)

    def _order(self) -> int:
        """Read the primes, or the order in brackets, after the name of a function."""
        order = 0
        while self._take("'"):
            order += 1
        if self.roles.is_differential and not order:
            for opening, closing in (("^(", ")"), ("^{(", ")}")):
                if self._ahead(*opening, "number", *closing):
                    self.position += len(opening)
                    order = self._count()
                    self.position += len(closing)
        return order

    def _differentiation(self, token: Token) -> Node:
        """Read the rest of ``diff(y(x), x, 2)``, in the spellings of Sage, Maple and SymPy."""
        inner = self._sum()
        order = int(self.next.kind == ")")
        while self._take(","):
            bracket = self._take("(")
            if self.next.value != self.roles.variable:
                raise self._unexpected(f"the variable {self.roles.variable}")
            self.position += 1
            counted = self._ahead(",", "number") or self._ahead("$")
            order += self._count() if counted and self._take(",", "$") else 1
            if bracket:
                self._expect(")", "a closing bracket")
        self._expect(")", "a closing bracket")
        return self._derivative(token, inner, order)
