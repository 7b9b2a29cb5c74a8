"""The terms of a formula, computed as it is written. Nothing here knows of recurrences."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from ..._sage import QQ, Rational
from ...equations.problem import Names
from ...errors import InputError
from ...formulas.tree import Node, within_stack
from ...formulas.values import value_of
from ...numbers import functions, symbolic
from ...numbers.values import SymbolicConstant, Value
from ..closure import Effort
from ..definition import Definition, Derived
from . import arithmetic
from .arithmetic import AmbiguousTerm, Number, UndefinedTerm, is_rational, plain
from .support import Support
from .transcendental import Transcendental, constant_symbol, unsupported
from .trees import fixed_exponent, free_names, infinite_side, is_reciprocal_inside

Indices: TypeAlias = Mapping[str, int]
Function: TypeAlias = Callable[[Indices], Number]

#: One unit of work pays for this many summands, or for this many bits of them.
_SUMMANDS, _BITS = 4, 20000
_LARGEST_ARGUMENT = 1000
_COUNTED = (
    *["legendre_P", "chebyshev_T", "chebyshev_U", "hermite", "laguerre", "gen_laguerre"],
    *["gegenbauer", "jacobi_P", "harmonic_number"],
)


class Outside(NamedTuple):
    """The way to the other kinds of definition, for the parts of a formula that need them."""

    terms: Callable[[Definition, int, int], Any]
    derive: Callable[[Definition], Derived]
    coefficient_term: Callable[[Node, Any, Definition], Any]
    derive_coefficient: Callable[[Node, Definition], Derived]


def no_recurrence(node: Node, cause: str) -> InputError:
    """Return the refusal of a part of a formula."""
    return node.error(f"no recurrence was found: {cause}")


def formula_terms(
    definition: Definition, start: int, stop: int, outside: Outside | None = None
) -> list[Any]:
    """Return the terms from ``start`` to before ``stop`` of a formula.

    Each is in ``QQ`` or ``QQbar``, or is a ``Value``. Those before ``valid_from`` are the
    given ``values``.
    """
    with within_stack():
        return FormulaValues(definition, outside).terms(start, stop)


class FormulaValues:
    """Turns the trees of one definition into functions of their indices."""

    def __init__(
        self, definition: Definition, outside: Outside | None, effort: Effort | None = None
    ) -> None:
        self.definition, self.outside = definition, outside
        self._effort = effort or Effort("the work of computing the terms")
        self._functions: dict[tuple[Node, bool], Function] = {}
        self._helpers: dict[str, FormulaValues] = {}
        self._terms: dict[int, Number] = {}
        #: The recurrence of a helper that was given with one.
        self.derived: Derived | None = None

    def terms(self, start: int, stop: int) -> list[Any]:
        """Return some terms, in ``QQ`` or ``QQbar``, or as values."""
        self._effort.spend(max(stop - start, 0) / _SUMMANDS)
        terms = (self.term(n) for n in range(start, stop))
        return [x.value() if isinstance(x, Transcendental) else QQ(1) * x for x in terms]

    def term(self, n: int) -> Number:
        """Return one term."""
        if n not in self._terms:
            self._terms[n] = self._term(int(n))
            self._pay(self._terms[n], 1)
        return self._terms[n]

    def _term(self, n: int) -> Number:
        definition, names = self.definition, self.definition.names
        if self.derived:
            return self._unrolled(self.derived, n)
        if definition.kind != "formula":
            return _exact(self.others().terms(definition, n, n + 1)[0])
        if definition.valid_from is None or n >= definition.valid_from:
            assert definition.expression is not None
            return self.function(definition.expression)({names.index: n})
        if (given := definition.values.get(names.sequence, {}).get(n)) is None:
            raise UndefinedTerm(
                f"the formula starts at {names.index} = {definition.valid_from}; "
                f"give {names.term(n)}"
            )
        return _exact(given)

    def _unrolled(self, derived: Derived, n: int) -> Number:
        number, stop = derived.recurrence.field.number, derived.offset + len(derived.terms)
        if n < stop:
            term = derived.terms[n - derived.offset]
            return _exact(term if isinstance(term, Value) else number(term))
        self._effort.spend((n - max(self._terms, default=0)) * (n - 1 not in self._terms))
        for m in range(stop, n) if n - 1 not in self._terms else ():
            self.term(m)
        first = n - derived.recurrence.order
        *others, last = (number(p(first)) for p in derived.recurrence.coefficients)
        return plain(sum(self.term(m) * (-p / last) for m, p in enumerate(others, first)))

    def check_values(self) -> None:
        """Refuse a given term that is not the one of the formula."""
        names = self.definition.names
        for n, given in self.definition.values.get(names.sequence, {}).items():
            if _exact(given) - self.term(n):
                raise InputError(
                    f"the formula gives {names.term(n)} = {self.term(n)}, which is not the given "
                    f"value; drop that, or say from which {names.index} the formula holds"
                )

    def others(self) -> Outside:
        """Return ``outside``, which a formula with series or recurrences in it needs."""
        if self.outside is None:
            raise InputError("no recurrence was found: a part of the formula is not a formula")
        return self.outside

    def helper(self, node: Node) -> FormulaValues:
        """Return the evaluation of the sequence that a node of kind ``unknown`` calls."""
        name, helpers = node.value[0], self.definition.helpers
        if name not in helpers or len(node.children) != 1 or node.value[1]:
            raise node.error(f"{name} is not defined as a sequence; define it in the text")
        if name not in self._helpers:
            known = {key: helper for key, helper in helpers.items() if key != name}
            given: Any = helpers[name]
            if isinstance(given, Derived):
                helper = FormulaValues(Definition("system", Names(name), offset=given.offset), None)
                helper.derived = given
            else:
                own = replace(given, helpers={**known, **given.helpers})
                helper = FormulaValues(own, self.outside, self._effort)
                if own.kind == "formula":
                    helper.check_values()
            self._helpers[name] = helper
        return self._helpers[name]

    def function(self, node: Node, is_inverted: bool = False) -> Function:
        """Return the value of a tree, or its reciprocal, as a function of the indices."""
        if (node, is_inverted) not in self._functions:
            function = self._compiled(node, is_inverted)
            if node.kind in ("total", "multiplied", "coefficient") or (
                node.is_constant and node.children
            ):
                function = _remembered(function, sorted(free_names(node)))
            self._functions[node, is_inverted] = function
        return self._functions[node, is_inverted]

    def _pay(self, value: Number, count: int) -> None:
        if is_rational(value):
            size = value.bit_length() if type(value) is int else 10 * value.height().nbits()
            self._effort.spend(count * size / _BITS)
        else:
            self._effort.spend(10 * count)

    def _compiled(self, node: Node, is_inverted: bool) -> Function:
        kind, children = node.kind, node.children
        if is_inverted and not is_reciprocal_inside(node):
            return _applied(node, arithmetic.reciprocal, [self.function(node)])
        if kind == "number":
            value = plain(node.value) if type(node.value) is Rational else _exact(node.value)
            return lambda indices: value
        if kind in ("name", "bound"):
            return _variable(node)
        if kind == "inverse":
            return self.function(children[0], True)
        if kind in ("sum", "product"):
            return _folded(kind, [self.function(child, is_inverted) for child in children])
        if kind == "negative":
            operand = self.function(children[0], is_inverted)
            return lambda indices: operand(indices) * -1
        if kind in ("total", "multiplied"):
            return self._range(node)
        if kind == "coefficient":
            term = self.others().coefficient_term
            return lambda at: _exact(term(node, dict(at), self.definition))
        if exponent := fixed_exponent(node):
            base = self.function(children[0], is_inverted or exponent < 0)
            return _applied(node, lambda x: arithmetic.power(x, abs(exponent)), [base])
        if kind == "list":
            items = [self.function(child) for child in children]
            return lambda indices: [item(indices) for item in items]
        operation = self._operation(node, is_inverted)
        return _applied(node, operation, [self.function(child) for child in children])

    def _operation(self, node: Node, is_inverted: bool) -> Callable[..., Number]:
        if node.kind == "power":
            return arithmetic.power
        if node.kind == "unknown":
            return self.helper(node)._called
        if is_inverted:
            return lambda x: arithmetic.reciprocal_gamma(x + (node.value == "factorial"))
        if (node.kind, node.value) == ("call", "hypergeometric"):
            return lambda upper, *others: self._counted(
                arithmetic.hypergeometric(upper, *others), min(a for a in upper if type(a) is int)
            )
        if node.kind != "call" or node.value not in arithmetic.FUNCTIONS:
            if node.is_constant and (node.value, len(node.children)) in functions.FUNCTIONS:
                return _other_function(node.value)
            what = node.value if node.kind == "call" else "this"
            raise no_recurrence(node, f"{what} is not among the P-recursive parts of a formula")
        function = arithmetic.FUNCTIONS[node.value]
        if node.value in _COUNTED:
            return lambda degree, *others: self._counted(function(degree, *others), degree)
        return function

    def _counted(self, value: Number, steps: int) -> Number:
        self._effort.spend(abs(steps) / _SUMMANDS)
        self._pay(value, abs(steps))
        return value

    def _called(self, index: Number) -> Number:
        if type(index) is not int or index < self.first_index(index):
            raise UndefinedTerm(f"there is no term {self.definition.names.term(index)}")
        return self.term(index)

    def first_index(self, default: Any) -> Any:
        """Return the first index of a helper, or ``default`` for a formula that names none."""
        definition = self.definition
        if definition.offset is not None:
            return definition.offset
        given = definition.values.get(definition.names.sequence, {})
        return default if definition.kind == "formula" else min(given, default=0)

    def _range(self, node: Node) -> Function:
        index, (inner, *ends) = node.value, node.children
        body, is_sum = self.function(inner), node.kind == "total"

        def end(position: int, indices: Indices) -> Any:
            side = infinite_side(ends[position])
            if not side:
                x = self.function(ends[position])(indices)
                if not is_rational(x):
                    raise ends[position].error("an end of a range must be rational")
                return x if type(x) is int else int(x.floor() if position else x.ceil())
            if side != 2 * position - 1:
                raise ends[position].error("a range goes up, from its lower end to its upper end")
            reach = Support(self.function, indices, index, side).reach(inner) if is_sum else None
            if reach is None:
                cause = f"this is not seen to have finitely many terms{_where(indices)}"
                raise no_recurrence(node, cause)
            return side * reach

        def value(indices: Indices) -> Number:
            low, high, result = end(0, indices), end(1, indices), int(not is_sum)
            self._effort.spend(max(high - low + 1, 1) / _SUMMANDS)
            inside = dict(indices)
            for k in range(low, high + 1):
                inside[index] = k
                result = result + body(inside) if is_sum else result * body(inside)
                if type(result) is not int:
                    result = plain(result)
                if not (k - low) % 16:
                    self._pay(result, min(16, high - k + 1))
            return result

        return value


def _where(indices: Indices) -> str:
    return " at " * bool(indices) + ", ".join(f"{name} = {k}" for name, k in indices.items())


def _exact(number: Any) -> Number:
    """Return a number, a symbolic constant or a value as a plain number."""
    value = value_of(number)
    total = plain(value.exact)
    for weight, constant in value.parts:
        if not isinstance(constant, SymbolicConstant):
            raise InputError("a term of a formula must be exact, and not a ball")
        total = constant_symbol(constant.expression) * weight + total
    return plain(total)


def _other_function(name: str) -> Callable[..., Number]:
    """Return a function such as log or zeta, for constant arguments."""

    def value(*arguments: Number) -> Number:
        if not all(is_rational(x) and abs(x) <= _LARGEST_ARGUMENT for x in arguments):
            raise unsupported(f"an argument of {name} is large or not rational")
        result = symbolic.apply(name, *map(QQ, arguments))
        if result.is_infinity():
            raise UndefinedTerm(f"{name} has a pole")
        return _exact(result)

    return value


def _variable(node: Node) -> Function:
    name = node.value

    def value(indices: Indices) -> int:
        if name not in indices:
            raise node.error(f"{name} is a free parameter; give it a value")
        return indices[name]

    return value


def _remembered(function: Function, names: list[str]) -> Function:
    known: dict[tuple[int | None, ...], Number] = {}

    def value(indices: Indices) -> Number:
        key = tuple(map(indices.get, names))
        if key not in known:
            known[key] = function(indices)
        return known[key]

    return value


def _folded(kind: str, operands: list[Function]) -> Function:
    first, *others = operands

    def total(indices: Indices) -> Number:
        result = first(indices)
        for operand in others:
            result = result + operand(indices)
        return result if type(result) is int else plain(result)

    def product(indices: Indices) -> Number:
        result, doubt = 1, None
        for operand in operands:
            try:
                result = result * operand(indices)
            except AmbiguousTerm as error:
                doubt = error
        if doubt and result:
            raise doubt
        return result if type(result) is int else plain(result)

    return total if kind == "sum" else product


def _applied(node: Node, operation: Callable[..., Number], operands: list[Function]) -> Function:
    def value(indices: Indices) -> Number:
        arguments = [operand(indices) for operand in operands]
        try:
            return operation(*arguments)
        except UndefinedTerm as error:
            raise type(error)(str(undefined(node, indices, str(error)))) from None

    return value


def undefined(node: Node, indices: Indices, cause: str) -> InputError:
    """Return the error for a part of a formula that has no value at some indices."""
    return UndefinedTerm(str(node.error(f"the formula is undefined{_where(indices)}: {cause}")))
