"""Expression trees, and errors that point into the text that they came from."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..equations.problem import derivative_name
from ..errors import InputError, LimitExceeded

_CONTEXT = 45


@contextmanager
def within_stack() -> Iterator[None]:
    """Report as a limit an expression that is too deep for Python's stack."""
    try:
        yield
    except RecursionError:
        raise LimitExceeded(
            "the nesting of the expression is past the limit of Python's stack; "
            "expand it, or call sys.setrecursionlimit"
        ) from None


class Place(NamedTuple):
    """The characters ``text[start:end]``."""

    text: str
    start: int
    end: int

    def through(self, other: Place) -> Place:
        """Return the place that goes from this one to a later one."""
        return Place(self.text, self.start, other.end)

    def error(self, message: str) -> InputError:
        """Return the error that shows this place under ``message``."""
        line_start = self.text.rfind("\n", 0, self.start) + 1
        line = self.text[line_start:].split("\n", 1)[0].rstrip("\r")
        column = self.start - line_start
        first = max(column - _CONTEXT, 0)
        shown = "".join(c if c.isprintable() else " " for c in line[first : column + _CONTEXT])
        dots = "..." if first else ""
        marks = "^" * max(min(self.end - self.start, len(shown) - column + first), 1)
        where = f"column {column + 1}"
        if "\n" in self.text.strip():
            number = self.text.count("\n", 0, self.start) + 1
            where = f"line {number}, {where}"
        return InputError(
            f"{message} (at {where})\n"
            f"    {dots}{shown}{'...' if len(line) > column + _CONTEXT else ''}\n"
            f"    {' ' * (len(dots) + column - first)}{marks}"
        )


class Node:
    """One operation of an expression.

    ==================== ====================== ==========================================
    ``kind``             ``value``              ``children``
    ==================== ====================== ==========================================
    number               a Sage number          none
    name                 the name               none
    bound                a bound variable       none
    infinity             ``None``               none; it is an end of a range
    unknown              name, derivative order its argument, if any
    derivative           its order              an expression in the unknown
    call                 the function's name    its arguments
    list                 ``None``               the items, such as hypergeometric parameters
    sum, product         ``None``               the operands
    negative, inverse    ``None``               the operand
    power                ``None``               base, exponent
    total                the index of the sum   summand, lower end, upper end
    multiplied           that of the product    factor, lower end, upper end
    continued            that of the fraction   numerator, denominator, lower end, upper end
    limit                its variable           an expression, as that tends to infinity
    coefficient          a tuple of variables   a series in them, and the exponent of each
    ==================== ====================== ==========================================
    """

    __slots__ = ("children", "has_unknown", "is_constant", "kind", "place", "value")

    def __init__(
        self,
        kind: str,
        value: Any = None,
        children: tuple[Node, ...] = (),
        place: Place | None = None,
    ) -> None:
        self.kind = kind
        self.value = value
        self.children = children
        self.place = place
        self.has_unknown: bool = kind == "unknown"
        self.is_constant: bool = kind not in ("name", "bound", "unknown")
        for child in children:
            self.has_unknown |= child.has_unknown
            self.is_constant &= child.is_constant

    def walk(self) -> Iterator[Node]:
        """Yield this node and all those below it, from left to right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def error(self, message: str) -> InputError:
        """Return the error that shows this node with ``message``."""
        if self.place:
            return self.place.error(message)
        return InputError(f"{message} (in {str(self)[: 4 * _CONTEXT]})")

    def __str__(self) -> str:
        """Write the expression with every operation spelled out."""
        if self.kind in ("number", "name", "bound"):
            return str(self.value)
        if self.kind == "total":
            return "sum({}, {k}, {}, {})".format(*self.children, k=self.value)
        if self.kind == "sum":
            terms = [child._written(1) for child in self.children]
            return terms[0] + "".join(
                f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:]
            )
        if self.kind == "negative":
            return "-" + self.children[0]._written(2)
        if self.kind in ("product", "inverse"):
            text = "".join(
                "/" + c.children[0]._written(3) if c.kind == "inverse" else "*" + c._written(3)
                for c in (self.children if self.kind == "product" else [self])
            )
            return text[1:] if text[0] == "*" else "1" + text
        if self.kind == "power":
            return "^".join(child._written(4) for child in self.children)
        if self.kind == "derivative":
            return derivative_name(f"({self.children[0]})", self.value)
        if self.value == "factorial":
            return self.children[0]._written(4) + "!"
        arguments = ", ".join(str(child) for child in self.children)
        if self.kind == "call":
            return f"{self.value}({arguments})"
        return derivative_name(*self.value) + (f"({arguments.replace(' ', '')})" * bool(arguments))

    def _written(self, binding: int) -> str:
        """Write the node, in brackets if it binds less tightly than ``binding``."""
        text = str(self)
        own = {"sum": 0, "negative": 1, "product": 2, "inverse": 2, "power": 3}.get(self.kind, 4)
        if self.kind == "number" and not text.isalnum():
            own = 0 if " " in text else 1
        if self.kind == "call" and self.value == "factorial":
            own = 3
        return f"({text})" if own < binding else text
