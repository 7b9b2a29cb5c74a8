"""Expression trees, and errors that point into the text that they came from."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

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

    Results add these, which the parser does not give.

    ==================== ====================== ==========================================
    decimal              a rational             none; it is written with its exact digits
    ball                 one or two decimal     none; they are its real and imaginary
                         midpoints with radii   parts
    alias                a function that gives  what is written, such as the name of a
                         the Sage value         constant
    symbol               its text and LaTeX     none
    relation             the signs              the sides
    words                the text around them   some formulas
    ==================== ====================== ==========================================

    A value on a product spaces its factors. A value on a sum gives each term a row of its own,
    indented by so many characters.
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
        from .text import text

        return text(self)

    def _latex_(self) -> str:
        from .latex import latex

        return latex(self)
