"""The few operations from which every generating function is built."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..._sage import QQ, Expression, Polynomial
from ...errors import InputError
from ...formulas.tree import Node
from ...limits import check_limit

#: The first child of these is a function of a variable of its own, and the second its argument.
_CLOSED = ("primitive", "reversion", "derivative")


class Germ:
    """A function of x. Germs with the same structure are equal.

    ============= ============================== =========================================
    ``kind``      ``value``                      ``children``
    ============= ============================== =========================================
    number        in QQ, QQbar or SR             none
    variable      ``None``                       none
    unknown       the name of an unknown series  none
    sum, product  ``None``                       the operands
    power         ``None``                       the base, and a number
    exp, sin, cos ``None``                       the argument
    log           ``None``                       the argument
    primitive     Sage's name for it, if any     its derivative, and the argument
    reversion     ``None``                       the function to invert, and the argument
    derivative    ``None``                       the function to derive, and the argument
    series        a :class:`Derived`             the argument of the series of those terms
    branch        a :class:`CurveBranch`              the argument of that algebraic series
    ============= ============================== =========================================

    A primitive without a name is 0 at 0. ``node`` is where the user wrote the germ.
    """

    __slots__ = ("_hash", "_key", "children", "has_unknown", "kind", "node", "size", "value")

    def __init__(
        self, kind: str, value: Any = None, *children: Germ, node: Node | None = None
    ) -> None:
        self.kind, self.value, self.children, self.node = kind, value, children, node
        self.size: int = 1 + sum(child.size for child in children)
        check_limit("derivation_work", self.size, "the size of the generating function")
        self.has_unknown: bool = kind == "unknown" or any(c.has_unknown for c in children)
        token = value
        if isinstance(value, Expression):
            token = repr(value)
        elif kind in ("series", "branch") or (kind == "number" and value.parent() is not QQ):
            token = ("object", id(value))
        self._key = (kind, token, children)
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Germ) and self._hash == other._hash and self._key == other._key

    @property
    def rational(self) -> Any:
        """The rational number that this is, or else ``None``."""
        return self.value if self.kind == "number" and self.value.parent() is QQ else None

    def error(self, message: str) -> InputError:
        """Return the error that shows this germ with ``message``."""
        return self.node.error(message) if self.node else InputError(message)

    def substituted(self, images: Mapping[Germ, Germ]) -> Germ:
        """Put other germs in place of the variable or of some unknowns."""
        if not self.children:
            return images.get(self, self)
        kept = int(self.kind in _CLOSED)
        children = (child.substituted(images) for child in self.children[kept:])
        return Germ(self.kind, self.value, *self.children[:kept], *children, node=self.node)

    def at(self, argument: Germ) -> Germ:
        """Return this function of another one."""
        return self if argument == X else self.substituted({X: argument})

    def __add__(self, other: Any) -> Germ:
        return Germ("sum", None, self, constant(other))

    def __mul__(self, other: Any) -> Germ:
        return Germ("product", None, self, constant(other))

    def __sub__(self, other: Any) -> Germ:
        return self + constant(other) * -1

    def __pow__(self, exponent: Any) -> Germ:
        return Germ("power", None, self, constant(exponent), node=self.node)


def constant(number: Any) -> Germ:
    """Return a number as a germ, and a germ as it is."""
    if isinstance(number, Germ):
        return number
    if isinstance(number, Expression) and number.is_numeric():
        inner = number.pyobject()
        number = inner if isinstance(inner, int) or inner.parent().is_subring(QQ) else number
    is_rational = isinstance(number, int) or number.parent().is_subring(QQ)
    return Germ("number", QQ(number) if is_rational else number)


X = Germ("variable")


def combination(coefficients: Iterable[Any], base: Germ) -> Germ:
    """Return the sum of the ``coefficients[k] * base^k``. A polynomial stands for one in x."""
    terms = [
        (combination(c.list(), X) if isinstance(c, Polynomial) else constant(c)) * base**k
        for k, c in enumerate(coefficients)
        if c
    ]
    return Germ("sum", None, *terms)
