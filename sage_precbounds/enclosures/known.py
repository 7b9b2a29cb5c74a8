"""What is known of a number, and the finite constants inside its definition."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from .._sage import ZZ, ComplexBall, Expression
from ..definitions.definition import Definition
from ..definitions.derive import Deriver
from ..equations.problem import Names
from ..errors import InputError
from ..formulas.tree import Node
from ..inputs.text.algebra import fresh_name, names_in
from ..inputs.text.constants import function_name
from ..inputs.values import tree_value
from ..numbers.values import Value

#: A ball of this many bits can suggest an algebraic value, which a limit may then prove.
GUESSING_BITS = 160
#: A difference of infinite processes may lose this many bits before it is left around 0.
CANCELLED_BITS = 1024
PROCESSES = ("total", "multiplied", "continued", "limit")


class KnownNumber(NamedTuple):
    """``ball(bits)`` encloses a number to about that many bits. ``exact`` is it, if algebraic."""

    ball: Callable[[int], ComplexBall]
    exact: Any = None
    formula: Expression | None = None


def of_value(value: Value) -> KnownNumber:
    """Return a plain constant."""
    return KnownNumber(value.ball, value.exact if value.is_exact else None)


def is_process(node: Node) -> bool:
    """Whether the operation of a node may be infinite."""
    return node.kind in PROCESSES or (node.kind == "call" and node.value == "hypergeometric")


def diverges(node: Node, how: str = "") -> InputError:
    """Return the error for a process that is proved to diverge."""
    return InputError(f"{str(node)[:200]} diverges{how}")


class NumberScope:
    """The ``helpers`` that a tree may call, and the ``notes`` that are gathered on its value."""

    def __init__(self, helpers: Mapping[str, Definition]) -> None:
        self.helpers, self.notes = helpers, list[str]()

    def value(self, node: Node) -> Value:
        """Return a constant that has only finite sums and products."""
        is_plain = all(
            part.kind not in (*PROCESSES, "unknown", "coefficient")
            and (part.kind != "call" or function_name(part.value))
            for part in node.walk()
        )
        if is_plain:
            return tree_value(node)
        if any(part.kind in ("infinity", "limit", "continued") for part in node.walk()):
            raise node.error("an infinite sum, product or limit is not supported in this place")
        names = Names(index=fresh_name("n", names_in(node)))
        definition = Definition("formula", names, node, offset=0, helpers=self.helpers)
        return Value(*Deriver().outside.terms(definition, 0, 1))

    def end(self, node: Node) -> int:
        """Return a finite end of a range."""
        value = self.value(node)
        if not (value.is_exact and value.exact in ZZ):
            raise node.error("the end of a range must be an integer")
        return int(ZZ(value.exact))
