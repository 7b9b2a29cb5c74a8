"""What number: infinite sums and products, continued fractions, hypergeometric values, limits.

The proofs are in docs/proofs/numbers.rst.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, reduce
from operator import add, mul
from typing import Any, NamedTuple, SupportsIndex

from .._sage import QQ, SR, ZZ, ComplexBall, ComplexBallField, Expression, PolynomialRing, QQbar
from ..claims.search.limits import algebraic_guesses
from ..continuation.accuracy import Goal
from ..continuation.setbacks import NoLimit, reported
from ..continuation.vertex import Vertex
from ..definitions.definition import Definition
from ..definitions.derive import Deriver, definition_problem
from ..definitions.formulas.trees import free_names, infinite_side, substituted
from ..equations.initial import solve
from ..equations.problem import Names, Problem
from ..errors import InputError, NotProved
from ..formulas.building import (
    INFINITY,
    ONE,
    ZERO,
    added,
    call,
    name,
    negative,
    number,
    product,
    summation,
    unknown,
    words,
)
from ..formulas.tree import Node, within_stack
from ..inputs.claims.reading import Reader
from ..inputs.claims.sequences import Sequences
from ..inputs.definitions.numbers import read_number
from ..inputs.text.algebra import fresh_name, names_in
from ..inputs.text.constants import function_name
from ..inputs.values import read_integer, tree_value
from ..limits import check_limit
from ..numbers import functions
from ..numbers.balls import is_finite, real_if_possible
from ..numbers.precision import narrow
from ..numbers.values import Value
from ..progress import report
from ..results.verdict_grounds import Grounds
from ..results.verdict_limit import limit_ball
from ..series.hypergeometric import HypergeometricValue
from ..series.summands import Factored, factored, rational_sum, summed, wave_sum, zeta_sum
from .claims import formula_limit

__all__ = ["enclose"]

#: A ball of this many bits can suggest an algebraic value, which a limit may then prove.
_GUESSING_BITS = 160
#: A difference of infinite processes may lose this many bits before it is left around 0.
_CANCELLED_BITS = 1024
#: A sum or a product that starts later than this is shifted to start at 0.
_LATEST_START = 10**4
_PROCESSES = ("total", "multiplied", "continued", "limit")


class _Known(NamedTuple):
    """``ball(bits)`` encloses a number to about that many bits. ``exact`` is it, if algebraic."""

    ball: Callable[[int], ComplexBall]
    exact: Any = None
    formula: Expression | None = None


def _of_value(value: Value) -> _Known:
    return _Known(value.ball, value.exact if value.is_exact else None)


def _is_process(node: Node) -> bool:
    return node.kind in _PROCESSES or (node.kind == "call" and node.value == "hypergeometric")


def _inverse(node: Node) -> Node:
    return Node("inverse", None, (node,))


def _diverges(node: Node, how: str = "") -> InputError:
    return InputError(f"{str(node)[:200]} diverges{how}")


class _Numbers:
    """Evaluates trees without free names, which may call ``helpers``, and gathers ``notes``."""

    def __init__(self, helpers: Mapping[str, Definition]) -> None:
        self._helpers, self.notes = helpers, list[str]()

    def __call__(self, node: Node) -> _Known:
        if not any(map(_is_process, node.walk())):
            return _of_value(self._value(node))
        if not _is_process(node):
            return self._combined(node)
        if node.kind == "call":
            return self._hypergeometric(node)
        if node.kind == "limit":
            if node.value not in "nkmjN":
                self.notes.append(f"the limit is taken along the integers {node.value}")
            return self._limit(node, substituted(node.children[0], {node.value: name(node.value)}))
        *_, low, high = node.children
        if infinite_side(low) > 0 or infinite_side(high) < 0:
            raise node.error("this range goes backward; exchange its ends")
        if infinite_side(low) and node.kind != "continued":
            return self._two_sided(node)
        if node.kind == "continued":
            return self._fraction(node) if infinite_side(high) else self._finite_fraction(node)
        if not infinite_side(high):
            return _of_value(self._value(node))
        if not 0 <= self._end(low) <= _LATEST_START:
            moved = substituted(
                node.children[0], {node.value: added([Node("bound", node.value), low])}
            )
            node = Node(node.kind, node.value, (moved, ZERO, high), node.place)
        return self._termwise(node) if node.kind == "total" else self._product(node)

    def _value(self, node: Node) -> Value:
        """Return a constant that has only finite sums and products."""
        is_plain = all(
            part.kind not in (*_PROCESSES, "unknown", "coefficient")
            and (part.kind != "call" or function_name(part.value))
            for part in node.walk()
        )
        if is_plain:
            return tree_value(node)
        if any(part.kind in ("infinity", "limit", "continued") for part in node.walk()):
            raise node.error("an infinite sum, product or limit is not supported in this place")
        names = Names(index=fresh_name("n", names_in(node)))
        definition = Definition("formula", names, node, offset=0, helpers=self._helpers)
        return Value(*Deriver().outside.terms(definition, 0, 1))

    def _end(self, node: Node) -> int:
        value = self._value(node)
        if not (value.is_exact and value.exact in ZZ):
            raise node.error("the end of a range must be an integer")
        return int(ZZ(value.exact))

    def _combined(self, node: Node) -> _Known:
        """Apply an arithmetic operation or a function to numbers that are defined by limits."""
        parts = list(map(self, node.children))
        if all(part.exact is not None for part in parts):
            leaves = tuple(
                Node("number", QQ(p.exact) if p.exact in QQ else SR(p.exact)) for p in parts
            )
            return _of_value(tree_value(Node(node.kind, node.value, leaves, node.place)))
        operations: dict[str, Callable[..., Any]] = {
            "sum": lambda *balls: reduce(add, balls),
            "product": lambda *balls: reduce(mul, balls),
            "negative": lambda ball: -ball,
            "inverse": lambda ball: ~ball,
            "power": functions.power,
            "sqrt": lambda ball: ball.sqrt(),
        }
        head = node.value if node.kind == "call" else node.kind
        function = operations.get(head) or functions.FUNCTIONS.get((head, len(parts)))
        if function is None:
            raise node.error("this operation is not supported on an infinite sum or a limit")

        def ball(bits: int) -> ComplexBall:
            ring = ComplexBallField(bits)
            return ring(function(*(ring(part.ball(bits)) for part in parts)))

        return _Known(ball)

    def _two_sided(self, node: Node) -> _Known:
        body, _, high = node.children
        mirrored = substituted(body, {node.value: negative(Node("bound", node.value))})
        first = ONE if infinite_side(high) else negative(high)
        halves = [(mirrored, first, INFINITY)] + [(body, ZERO, INFINITY)] * infinite_side(high)
        parts = tuple(Node(node.kind, node.value, half, node.place) for half in halves)
        return self(Node("sum" if node.kind == "total" else "product", None, parts, node.place))

    def _limit(
        self, node: Node, tree: Node, problems: Mapping[str, Problem] | None = None
    ) -> _Known:
        """Return the limit of a tree in its one free name, which is the value of ``node``."""
        (index,) = free_names(tree) or {node.value}
        reader = Reader(Sequences(problems or {}, helpers=self._helpers), index)
        formula = reader.formula(tree)

        @cache
        def ball(bits: int) -> Any:
            check_limit("expansion_digits", int(bits / 3.4), "the number of digits")
            try:
                found = formula_limit(reader, formula, bits)
            except InputError as error:
                if str(error).startswith(("there is no limit", "the expression is undefined for")):
                    raise _diverges(node, f": {error}") from None
                raise
            if not hasattr(found, "exact"):
                raise _diverges(node, f" to {found}")
            return found

        first = ball(_GUESSING_BITS - 64)
        if first.exact is not None:
            return _of_value(Value(first.exact))
        return _Known(
            lambda bits: first if bits <= first.accuracy() else ball(bits), None, first.formula
        )

    def _partial(self, node: Node) -> Node:
        """Return the partial sums or products of a node, as a tree in a new name."""
        body, low, _ = node.children
        index = name(fresh_name("n", [node.value, *names_in(node), *self._helpers]))
        return Node(node.kind, node.value, (body, low, added([index, low])), node.place)

    def _product(self, node: Node) -> _Known:
        known = self._limit(node, self._partial(node))
        if known.exact is not None and known.exact == 0:
            self.notes.append("a factor of the product is 0, or else it diverges to 0")
        return known

    def _finite_fraction(self, node: Node) -> _Known:
        top, bottom, low, high = node.children
        indices, tail = range(self._end(low), self._end(high) + 1), ZERO
        check_limit("singular_index", indices.stop - indices.start, "the depth of the fraction")
        for k in reversed(indices):
            a, b = (substituted(side, {node.value: number(k)}) for side in (top, bottom))
            value = self._value(Node("product", None, (a, _inverse(added([b, tail]))), node.place))
            if not value.is_exact:
                raise node.error("a finite continued fraction needs algebraic terms; write it out")
            tail = Node("number", value.exact if value.exact in QQ else SR(value.exact))
        return self(tail)

    def _fraction(self, node: Node) -> _Known:
        """Return the limit of the convergents (Lemma "Convergents")."""
        n = name(fresh_name("n", [*names_in(node), *self._helpers]))
        k = added([n, number(self._end(node.children[2]) - 2)])
        a, b = (substituted(side, {node.value: k}) for side in node.children[:2])
        problems = {}
        for word, values in (("P", (1, 0)), ("Q", (0, 1))):
            own = fresh_name(word, self._helpers)
            new, last, before = (unknown(own, added([n, number(-i)])) for i in range(3))
            equation = new, added([product([b, last]), product([a, before])])
            first = {own: {i: Value(QQ(value)) for i, value in enumerate(values)}}
            problems[own] = definition_problem(
                Definition(
                    "system",
                    Names(own, n.value),
                    equations=(equation,),
                    offset=0,
                    valid_from=2,
                    values=first,
                    helpers=self._helpers,
                )
            )
        top, bottom = (unknown(own, n) for own in problems)
        return self._limit(node, product([top, _inverse(bottom)]), problems)

    def _identified(self, ball: Callable[[int, float], Any], series: Node | None) -> _Known:
        """Return a sum, with its exact value if the ball suggests one that a limit then proves."""
        first = ComplexBallField(_GUESSING_BITS)(ball(_GUESSING_BITS, 0.01))
        if series is not None and any(True for _ in algebraic_guesses(first)):
            with suppress(InputError, NotProved):
                if (known := self._limit(series, self._partial(series))).exact is not None:
                    return known
        found = [first]

        def best(bits: int) -> ComplexBall:
            is_given_up = len(found) > 1 and found[-1].contains_zero()
            if bits > found[-1].accuracy() and not is_given_up:
                found.append(ball(bits, 1))
            return found[-1]

        return _Known(best)

    def _hypergeometric(self, node: Node) -> _Known:
        *sides, z = node.children
        above, below = ([self._value(item) for item in side.children] for side in sides)
        function = HypergeometricValue(above, below, self._value(z))
        self.notes += function.notes
        if function.exact is not None:
            return _of_value(Value(function.exact))
        k = Node("bound", fresh_name("k", names_in(node)))
        top, bottom = ([call("pochhammer", item, k) for item in side.children] for side in sides)
        divisors = map(_inverse, [*bottom, call("factorial", k)])
        term = product([*top, Node("power", None, (z, k)), *divisors])
        series = summation(k.value, term, ZERO) if function.converges else None
        return self._identified(lambda *effort: function.ball(Goal.of_bits(*effort)), series)

    def _termwise(self, node: Node) -> _Known:
        """Return a sum. If its summand is refused, the sums of the terms of that may converge."""
        body, *ends = node.children
        try:
            return self._sum(node)
        except (InputError, NotProved):
            with suppress(InputError, NotProved):
                if body.kind == "sum":
                    sums = (Node("total", node.value, (term, *ends)) for term in body.children)
                    return self._combined(Node("sum", None, tuple(sums)))
            raise

    def _sum(self, node: Node) -> _Known:
        body, index, first = node.children[0], node.value, self._end(node.children[1])
        report(f"summing {str(body)[:60]}")
        parts = factored(body, index)
        z = Vertex(self._value(parts.point))
        constant = self(parts.constant)
        if constant.exact is None and not constant.ball(_CANCELLED_BITS).is_nonzero():
            raise NotProved(f"cannot tell the factor {parts.constant} from 0; simplify it")
        if constant.exact is not None and constant.exact == 0:
            self._terms(index, parts.rest, first)  # refuses an undefined term
            return constant
        zeta = zeta_sum(parts, index, first, self._value)
        rest = _Known(zeta) if zeta else self._series(node, parts, first, z)
        if rest.exact is not None and constant.exact is not None:
            return _of_value(Value(rest.exact * constant.exact))
        return _Known(lambda bits: rest.ball(bits) * constant.ball(bits))

    def _terms(self, index: str, factors: list[Node], first: int) -> Problem:
        """Return the problem of a product, from an index on."""
        term = substituted(product(factors), {index: name(index)})
        names = Names(fresh_name("t", [index, *self._helpers]), index)
        return definition_problem(
            Definition("formula", names, term, offset=first, helpers=self._helpers)
        )

    def _is_past_harmonic(self, term: Node, index: str) -> bool:
        """Whether n times the term is proved to have a nonzero limit, or an infinite one."""
        with suppress(InputError, NotProved):
            reader = Reader(Sequences({}, helpers=self._helpers), index)
            found = formula_limit(reader, reader.formula(product([name(index), term])), 53)
            return not hasattr(found, "exact") or bool(found.is_nonzero())
        return False

    def _series(self, node: Node, parts: Factored, first: int, z: Vertex) -> _Known:
        """Return the sum of a summand without its constant factor."""
        index = node.value
        power = Node("power", None, (parts.point, Node("bound", index)))
        term = product([*parts.rest, *[power] * (parts.point is not ONE)])
        series = summation(index, term, number(first)) if z.value.is_exact else None
        if rational := rational_sum(parts, index, first, z):
            return self._identified(lambda bits, _: rational(bits), series)
        try:
            problem = self._terms(index, parts.rest, first)
        except (InputError, NotProved):
            if self._is_past_harmonic(substituted(node.children[0], {index: name(index)}), index):
                raise _diverges(node, f": its terms are at least a multiple of 1/{index}") from None
            raise
        if parts.wave:
            return _Known(wave_sum(parts, problem, self._value))
        sequence = solve(problem)
        if sequence.ends_in_zeros and not sequence.constants and z.value.is_exact:
            terms = [0] * first + list(map(sequence.field.number, sequence.columns[0]))
            ring = QQ if sequence.field.is_rational else QQbar
            return _of_value(Value(PolynomialRing(ring, "z")(terms)(z.value.exact)))
        try:
            return self._identified(lambda *effort: summed(problem, z, *effort), series)
        except NoLimit:
            raise _diverges(node) from None
        except (InputError, NotProved):
            if series is None:
                raise
            with suppress(NotProved):
                return self._limit(node, self._partial(series))
            raise


def enclose(expression: Any, *, digits: SupportsIndex = 15) -> Any:
    """Return a ball that contains a number, once its definition is proved to converge.

    INPUT:

    - ``expression`` -- text, or a Sage or SymPy expression, with infinite sums or products,
      continued fractions, hypergeometric values or limits
    - ``digits`` -- the number of significant digits (default: 15)

    OUTPUT: a ball, which shows how the expression was read. Its attribute ``exact`` is the
    number, where that is proved to be rational or algebraic, and else ``None``. Divergence and
    poles raise :class:`InputError`, and unproved convergence :class:`NotProved`.

    EXAMPLES::

        sage: from sage_precbounds import enclose
        sage: enclose("Sum_{n>=1} n/((n+2)*(n+4)*(n+8))").exact
        4/35
        sage: enclose("2 + 3/(4 + 5/(6 + 7/(8 + 9/(10 + ...))))")
        [2.63343652677866... +/- ...]
        read as: ...
    """
    count = read_integer(digits, "digits")
    if count < 1:
        raise InputError(f"digits must be at least 1, not {count}")
    check_limit("constant_digits", count, "the number of digits")
    read, bits = read_number(expression), math.ceil(count * math.log2(10)) + 4
    numbers = _Numbers(read.helpers)
    with within_stack(), reported():
        known = numbers(read.tree)
        ball = narrow(known.ball, bits, bits + 16, 2 * bits + _CANCELLED_BITS)
    ball = ComplexBallField(bits + 4)(ball).round()
    if not is_finite(ball):
        raise NotProved(f"{read.reading[:200]} cannot be told from a pole; simplify it")
    notes = dict.fromkeys([f"read as: {read.reading}", *read.notes, *numbers.notes])
    return limit_ball(
        real_if_possible(ball), known.exact, Grounds((), tuple(map(words, notes))), known.formula
    )
