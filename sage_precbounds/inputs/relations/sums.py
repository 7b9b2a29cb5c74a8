"""Recurrences with a sum over all the earlier terms, brought to a fixed order.

See "Sums over earlier terms" in ``inhomogeneous.rst``.
"""

from __future__ import annotations

from functools import reduce
from math import inf
from typing import Any

from ..._sage import QQ, ZZ
from ...equations.initial import CONFIRMATIONS, last_singular_index, late_note
from ...equations.problem import Names, Problem
from ...errors import InputError, LimitExceeded
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.values import Value
from ..forms.arithmetic import Form, added, scalar, shifted, times
from ..forms.reader import NO_UNKNOWN, NOT_LINEAR, FormReader
from ..text.algebra import affine, from_affine, names_in, product, substituted
from ..text.constants import UndefinedConstant
from .equation import Equation
from .terms import ASSUMED, Balance, term_position

#: The factors in the index of the sequence, and those in the index of the sum.
Pair = tuple[tuple[Node, ...], tuple[Node, ...]]


class ContradictedSum(InputError):
    """The given values break the equation, so no other reading of it is to be tried."""


def _holds_sum(node: Node) -> bool:
    return any(part.kind == "total" for part in node.walk())


def _slopes(body: Node, k: str) -> set[Any]:
    """Return the coefficients of ``k`` in the indices of the terms of a summand."""
    lines = (affine(t.children[0]) for t in body.walk() if t.kind == "unknown" and t.children)
    return {line.get(k) for line in lines if line}


def _runs_both_ways(node: Node) -> bool:
    """Whether a sum adds terms such as a(k) to terms such as a(n-k), which are summed apart."""
    body = node.children[0]
    return body.kind == "sum" and _slopes(body, node.value) >= {1, -1}


def _multiplied(first: list[Pair], second: list[Pair]) -> list[Pair]:
    check_limit("order", len(first) * len(second), "the number of parts of a summand")
    return [(a + c, b + d) for a, b in first for c, d in second]


def _separated(node: Node, k: str) -> list[Pair]:
    """Write a summand as a sum of products of a function of n by a function of ``k``."""
    names, children = names_in(node), node.children
    if names == {k}:
        return [((), (node,))]
    if k not in names and not node.has_unknown:
        return [((node,), ())]
    if node.kind == "sum":
        return [pair for child in children for pair in _separated(child, k)]
    if node.kind == "negative":
        return _multiplied([((Node("number", -QQ.one()),), ())], _separated(children[0], k))
    if node.kind == "product":
        if sum(child.has_unknown for child in children) > 1:
            raise node.error(NOT_LINEAR)
        return reduce(_multiplied, (_separated(child, k) for child in children))
    if node.kind == "inverse" and len(pairs := _separated(children[0], k)) == 1:
        outer, inner = (Node("inverse", None, (product(*side),), node.place) for side in pairs[0])
        return [((outer,), (inner,))]
    line = affine(children[1]) if node.kind == "power" else None
    if line is not None and children[0].is_constant:
        exponents = [{key: c for key, c in line.items() if (key == k) == own} for own in (0, 1)]
        outer, inner = (
            Node("power", None, (children[0], from_affine(e)), node.place) for e in exponents
        )
        return [((outer,), (inner,))]
    if line and not any(line) and line[""] in ZZ and line[""] > 0:
        check_limit("order", ZZ(line[""]), "the degree of a summand")
        return reduce(_multiplied, [_separated(children[0], k)] * int(line[""]))
    raise node.error(
        f"this ties {k} to the index of the sequence, so the sum is not brought to a recurrence "
        f"of fixed order; a summand may mix the two only in polynomials and in powers such as "
        f"2^(n-{k})"
    )


class SumEquation:
    """The equation ``tree = 0``, and a recurrence that follows from it for ``n >= since``.

    ``low`` and ``high`` are the extreme shifts among the terms outside the sums and the last
    terms of the sums. No sum is empty for ``n >= filled``.
    """

    def __init__(self, tree: Node, variable: str) -> None:
        self.tree, self.variable, self.filled = tree, variable, -inf
        outside: list[Node] = []
        sums: list[tuple[Node, Node]] = []
        self._collect(tree, (), outside, sums)
        parts = Node("sum", None, (*outside, *(n for pair in sums for n in pair)), tree.place)
        self.reader = reader = FormReader(parts, variable, False, transcendental=True)
        rest = added([Form({}), *map(reader.read, outside)])
        for weight, last in sums:
            reader.check_algebraic(weight if last.has_unknown else product())
        forms = [(reader.read(weight), reader.read(last)) for weight, last in sums]
        if not reader.slots:
            raise tree.error(NO_UNKNOWN)
        self.low, self.high = min(reader.slots), max(reader.slots)
        self.steps = len(sums)
        since = max(form.since for form in (rest, *(form for pair in forms for form in pair)))
        form = self._eliminated(rest, forms)
        reader.slots = {slot for slot, _ in form.terms if slot is not None}
        self.derived = Equation(Node("number", QQ.zero(), (), tree.place), reader, form)
        self.since = max(since, self.filled - 1, *(pole + 1 for pole in reader.poles))

    def _collect(
        self,
        node: Node,
        factors: tuple[Node, ...],
        outside: list[Node],
        sums: list[tuple[Node, Node]],
    ) -> None:
        """Sort ``factors * node`` into plain terms, and sums with their weights and last terms."""
        if not _holds_sum(node):
            outside.append(product(*factors, node, place=node.place))
            return
        if node.kind == "total":
            body, *ends = node.children
            for summand in body.children if _runs_both_ways(node) else [body]:
                parts = self._parts(Node("total", node.value, (summand, *ends), node.place))
                sums += [(product(*factors, weight), last) for weight, last in parts]
            return
        inner = [child for child in node.children if _holds_sum(child)]
        if node.kind == "sum":
            inner = list(node.children)
        elif node.kind == "negative":
            factors = (*factors, Node("number", -QQ.one()))
        else:
            others = [child for child in node.children if child not in inner]
            if node.kind != "product" or len(inner) > 1 or any(f.has_unknown for f in others):
                raise node.error("a sum may only be added, or multiplied by a coefficient")
            factors = (*factors, *others)
        for child in inner:
            self._collect(child, factors, outside, sums)

    def _parts(self, node: Node) -> list[tuple[Node, Node]]:
        """Split a sum into weights in n times sums free of n, each given by its last term."""
        n, k, body = self.variable, node.value, node.children[0]
        low, high = (affine(end) or {} for end in node.children[1:])
        if any(low) or high.get(n) != 1 or set(high) - {n, ""}:
            raise node.error(
                f"a sum must run from an integer to {n} plus an integer; others, such as those "
                f"to {n}/2 or to 2*{n}, are not supported"
            )
        first, last = low.get("", 0), high.get("", 0)
        self.filled = max(self.filled, int(first - last))
        is_reversed = -1 in _slopes(body, k)
        body = substituted(body, {k: from_affine({n: 1, k: -1} if is_reversed else {k: 1})})
        top = from_affine({n: 1, "": -first if is_reversed else last})
        return [
            (product(*outer, place=node.place), substituted(product(*inner), {k: top}))
            for outer, inner in _separated(body, k)
        ]

    def _eliminated(self, rest: Form, sums: list[tuple[Form, Form]]) -> Form:
        """Divide by the weight of a sum and take the difference, until no sum is left."""
        n = self.reader.n
        minus = scalar(n, -1)
        while sums := [(weight, last) for weight, last in sums if weight.terms]:
            scale = self.reader.inverse(self.tree, sums[0][0])
            rest = times(rest, scale)
            sums = [(times(weight, scale), last) for weight, last in sums]
            gained = [shifted(times(weight, last), n) for weight, last in sums]
            rest = added([shifted(rest, n), times(minus, rest), *gained])
            sums = [(added([shifted(w, n), times(minus, w)]), last) for w, last in sums]
        return rest

    def problem(
        self, names: Names, given: dict[int, Value], offset: int, start: int | None
    ) -> tuple[Problem, int]:
        """Return the problem, and the first n at which the written equation is used.

        The first terms come from that equation: see Lemma "Head with sums".
        """
        derived, first = self.derived, offset - self.low if start is None else start
        since = int(max(self.since, first, offset - derived.low))
        if start is None:
            since = max(since, int(self.filled))
        recurrence, forcing = derived.homogenized(since + derived.high, [])
        recurrence = forcing.multiple if forcing else recurrence
        valid_from = max(since + derived.low, forcing.since if forcing else offset)
        singular = last_singular_index(recurrence, valid_from)
        stop = singular - derived.low + recurrence.order + self.steps + 2
        if start is None:  # far enough to see a late start
            stop = max(stop, first + min(len(given), 50))
        check_limit("order", stop - first, "the number of terms to compute with their sums")
        values: dict[int, Value] | None = None
        head = _Head(self, names, given, offset, start is None)
        try:
            values = head.run(range(first, stop), since)
        except InputError as error:
            if given or isinstance(error, UndefinedConstant | LimitExceeded):
                raise
        problem = Problem(recurrence, values, offset, valid_from, names, -derived.low)
        problem = problem.noted(*[ASSUMED.format("the equation")] * head.is_assumed)
        if head.failure is None:
            return problem, first
        if head.failure >= since:
            problem, _ = self.problem(names, given, offset, head.failure + 1)
        note = late_note(names.index, head.failure + 1, head.confirmed)
        return problem.noted(note), head.failure + 1


class _Head:
    """The first terms of an equation with sums.

    ``failure`` is the last n at which the given values break it, and ``confirmed`` counts those
    that follow it later.
    """

    def __init__(
        self, equation: SumEquation, names: Names, given: dict[int, Value], offset: int, free: bool
    ) -> None:
        self.equation, self.names, self.given, self.offset = equation, names, given, offset
        self.has_free_start = free
        self.failure: int | None = None
        self.confirmed = 0
        self.is_assumed = False

    def _contradiction(self) -> InputError:
        assert self.failure is not None
        return ContradictedSum(
            f"the values contradict the equation at {self.names.index} = {self.failure}; correct "
            f"them, or pass valid_from={self.failure + 1} if the equation holds only later"
        )

    def run(self, indices: range, since: int) -> dict[int, Value]:
        equation, names, values = self.equation, self.names, dict(self.given)
        for n in indices:
            try:
                balance = Balance(equation.tree, {names.index: n}, values.get, term_position)
            except UndefinedConstant:
                if n >= since:
                    raise
                continue
            missing = balance.missing
            if len(missing) > 1 or min(missing, default=self.offset) < self.offset:
                raise InputError(
                    f"{names.term(missing[0])} is missing: the equation needs it at "
                    f"{names.index} = {n}; give it with the initial values, or write the range "
                    "of the equation if an empty sum is to give it"
                )
            if missing:
                values[missing[0]] = balance.solution()
            elif (holds := balance.verdict()) is not False:
                self.confirmed += bool(holds)
                self.is_assumed |= holds is None
            elif not (self.has_free_start and n < equation.filled):
                self.failure, self.confirmed = n, 0
                if not self.has_free_start or len(values) > len(self.given):
                    raise self._contradiction()
        if self.failure is not None and self.confirmed < CONFIRMATIONS:
            raise self._contradiction()
        return values
