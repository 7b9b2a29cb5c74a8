"""Relations between single terms, such as ``a(1) = 2*a(0) - 1``, solved for the one not known."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ..._sage import QQ, SR, ZZ
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.precision import precisions
from ...numbers.values import SymbolicConstant, Value
from ..text.constants import LONG_NUMBERS, Evaluator, UndefinedConstant, check_nonzero, plain
from ..values import read_value

#: For a term and its argument: the index of the value that it fixes, and that value over the term.
Position = Callable[[Node, Any], tuple[int, Any]]
ASSUMED = "assumed, not proved: the balls given hold values that satisfy {}"


def term_position(term: Node, argument: Any) -> tuple[int, Any]:
    """Return the index of a term of a sequence, and 1."""
    if argument.parent() is not QQ or argument not in ZZ:
        raise term.children[0].error("expected an integer here")
    return int(argument), QQ.one()


def as_number(value: Value) -> Any:
    """Return a value in ``QQ`` or ``SR``, or ``None`` if a ball is a part of it."""
    if value.is_exact and value.exact.parent() is QQ:
        return value.exact
    total = SR(value.exact)
    for weight, constant in value.parts:
        if not isinstance(constant, SymbolicConstant):
            return None
        total += weight * constant.expression
    return total


class Balance(Evaluator):
    """The statement that ``tree`` is 0, for given names, with the known terms put in.

    ``missing`` lists the indices of the other terms on which it depends.
    """

    def __init__(
        self,
        tree: Node,
        bindings: Mapping[str, int],
        known: Callable[[int], Value | None],
        position: Position,
    ) -> None:
        super().__init__(dict(bindings), LONG_NUMBERS)
        self.tree, self.known, self.position = tree, known, position
        self.symbols: dict[int, Any] = {}
        self.total = self(tree)
        weights = {i: plain(SR(self.total).derivative(x)) for i, x in self.symbols.items()}
        self.weights = {i: c for i, c in weights.items() if not SR(c).is_trivial_zero()}
        self.missing = sorted(index for index in self.weights if known(index) is None)

    def __call__(self, node: Node) -> Any:
        if node.kind == "total":
            return self._total(node)
        if node.kind != "unknown":
            return super().__call__(node)
        index, scale = self.position(node, self(node.children[0]))
        value = self.known(index)
        number = None if value is None else as_number(value)
        if number is None:
            number = self.symbols.setdefault(index, SR.symbol())
        return number / scale

    def _total(self, node: Node) -> Any:
        body, low, high = node.children[0], *(int(self(end)) for end in node.children[1:])
        if high < low - 1:
            raise UndefinedConstant(*node.error("this sum runs downward").args)
        check_limit("singular_index", high - low, "the number of terms of a sum")
        outer, result = self.bindings, QQ.zero()
        for k in range(low, high + 1):
            self.bindings = {**outer, node.value: k}
            result += self(body)
        self.bindings = outer
        return result

    def _known_part(self, scale: Any) -> Value:
        """Return ``scale`` times all but the missing terms."""
        if any(SR(weight).variables() for weight in self.weights.values()):
            raise self.tree.error("this is not linear in a term that is not given exactly")
        rest = self.total
        if self.symbols:
            rest = SR(rest).subs(dict.fromkeys(self.symbols.values(), 0))
        result = read_value(rest * scale)
        for index, weight in self.weights.items():
            if (ball := self.known(index)) is not None:
                factor = plain(SR(weight * scale))
                if factor.parent() is not QQ:
                    raise self.tree.error(
                        "a ball can only enter this with a rational factor; give an exact value"
                    )
                part = ball.scaled(factor)
                result = Value(result.exact + part.exact, result.parts + part.parts)
        return result

    def solution(self) -> Value:
        """Return the one missing term."""
        (index,) = self.missing
        check_nonzero(self.tree, self.weights[index])
        return self._known_part(-1 / self.weights[index])

    def verdict(self) -> bool | None:
        """Say whether it holds when nothing is missing; ``None`` if given balls cannot tell."""
        rest = self._known_part(QQ.one())
        if rest.is_exact:
            return bool(rest.exact == 0)
        if not all(rest.ball(bits).contains_zero() for bits in precisions(512, 2048)):
            return False
        if all(constant.is_refinable for _, constant in rest.parts):
            raise self.tree.error(
                "the given values agree with this to many digits, which is no proof; remove those "
                "that follow from the others"
            )
        return None
