"""The initial values of a relation, from the relation itself and from ``ini``."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf
from typing import Any

from ..._sage import QQ, factorial
from ...errors import InputError, InputTypeError
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.values import Value
from ..forms.reader import FormReader
from ..text.clauses import parse_expression
from ..text.constants import Evaluator
from ..text.document import Document, Relation
from ..text.ranges import read_index
from ..text.roles import Roles
from ..text.statements import Statements, check_names
from ..text.symbolic import is_symbolic, to_tree
from ..values import read_value, read_values, tree_value
from .terms import ASSUMED, Balance


def _is_same(first: Value, second: Value) -> bool:
    return (
        first.exact == second.exact
        and len(first.parts) == len(second.parts)
        and all(
            mine[0] == theirs[0] and mine[1].same_as(theirs[1])
            for mine, theirs in zip(first.parts, second.parts, strict=True)
        )
    )


def record(values: dict[int, Value], index: int, value: Value, term: str) -> None:
    """Add the value of ``term``, which may be there already only as the same number."""
    if not _is_same(values.setdefault(index, value), value):
        raise InputError(f"{term} is given twice, with different values; keep one")


class Rule:
    """A formula for some first terms, such as ``a(n) = n for n < 3``."""

    def __init__(self, relation: Relation, variable: str) -> None:
        term, self.formula = relation.sides
        reader = FormReader(term, variable, False)
        reader.read(term)
        self.variable, self.name, self.shift = variable, term.value[0], reader.slots.pop()
        if any(node.kind == "total" for node in self.formula.walk()):
            raise self.formula.error("a sum is not supported in the first terms; give their values")
        found = relation.range
        assert found and found.high is not None
        self.low = -inf if found.low is None else found.low + self.shift
        self.high = found.high + self.shift

    def value(self, index: int) -> Value:
        """Return one term of the rule."""
        return read_value(Evaluator({self.variable: index - self.shift})(self.formula))

    def fill(self, values: dict[int, Value], start: int) -> None:
        """Record the terms of the rule from the index ``start`` on."""
        start = int(max(start, self.low))
        check_limit("singular_index", self.high - start, "the number of terms that a formula gives")
        for index in range(start, self.high + 1):
            record(values, index, self.value(index), f"{self.name}({index})")


def _term(key: Any, statements: Statements, document: Document) -> Node | None:
    """Read a key of ``ini`` such as ``a(0)``. Return ``None`` for a plain index."""
    if isinstance(key, str):
        roles = Roles(statements.unknown, document.variable, document.is_differential)
        node = parse_expression(key, roles)
    elif not is_symbolic(key) or (node := to_tree(key)).is_constant:
        return None
    if node.kind != "unknown" or not node.children:
        raise InputTypeError(
            f"a key of ini is an index or a term such as {statements.unknown}(0), not {key!r}"
        )
    check_names(node.walk(), statements.unknown, document)
    return node


class Given:
    """The ``values`` by index: terms, or the Taylor coefficients at ``point``.

    ``point`` is ``None`` if no term such as ``y(0)`` names one. ``elsewhere`` is the first term
    at a point other than 0, if any. ``by_index`` says that ``ini`` gave some values by their
    index alone, and ``stated`` lists the indices of those in the relations.
    """

    def __init__(self, statements: Statements, document: Document, ini: Any, offset: int) -> None:
        self.is_differential = document.is_differential
        self.point: Value | None = None
        self.elsewhere: Node | None = None
        terms = [(term, tree_value(constant)) for term, constant in statements.values]
        if isinstance(ini, Mapping):
            keys = [(_term(key, statements, document), key, value) for key, value in ini.items()]
            terms += [(term, read_value(value)) for term, _, value in keys if term]
            ini = {key: value for term, key, value in keys if not term}
        self.values = {} if ini is None else read_values(ini, offset)
        self.by_index = bool(self.values)
        self.stated: list[int] = []
        self.notes: list[str] = []
        for count, (term, value) in enumerate(terms):
            index, scale = self._position(term)
            record(self.values, index, value.scaled(scale), str(term))
            self.stated += [index] * (count < len(statements.values))
        if statements.links:
            self._rules = [Rule(rule, document.variable) for rule in statements.rules]
            self._follow(list(statements.links))

    def _position(self, term: Node, _: Any = None) -> tuple[int, Any]:
        """Return the index of the coefficient that a term fixes, and their quotient."""
        (name, order), (argument,) = term.value, term.children
        if not self.is_differential:
            if order:
                raise term.error("a recurrence takes terms as initial values, not derivatives")
            return read_index(argument), QQ.one()
        if not argument.is_constant:
            raise term.error(f"a value is given at a number, as in {name}(0)")
        point = tree_value(argument)
        if point.ball(64).is_zero():
            point = Value()
        else:
            self.elsewhere = self.elsewhere or term
        self.point = self.point or point
        if not _is_same(self.point, point):
            raise term.error(
                "the values stand at two points, which is a boundary value problem; give them "
                "all at one point (a series is taken at 0)"
            )
        check_limit("singular_index", order, "the order of a derivative")
        return order, 1 / QQ(factorial(order))

    def _known(self, index: int) -> Value | None:
        found = (rule.value(index) for rule in self._rules if rule.low <= index <= rule.high)
        return self.values.get(index) or next(found, None)

    def _follow(self, links: list[Node]) -> None:
        """Add the values that are given through others, in whatever order."""
        while links:
            waiting = []
            for link in links:
                balance = Balance(link, {}, self._known, self._position)
                if len(balance.missing) > 1:
                    waiting.append(link)
                elif balance.missing:
                    self.values[balance.missing[0]] = balance.solution()
                    self.stated += balance.missing
                elif (holds := balance.verdict()) is None:
                    self.notes.append(ASSUMED.format(f"{link} = 0"))
                elif not holds:
                    raise link.error("this contradicts the other initial values; correct it")
            if len(waiting) == len(links):
                raise links[0].error(
                    "an initial value is given here through another, which is not given; "
                    "give a number for all these terms but one"
                )
            links = waiting[::-1]
