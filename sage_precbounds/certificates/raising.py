"""Claims with roots, absolute values or gamma functions, as claims that are rational in terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from math import lcm
from typing import Any

from .._sage import QQ, ZZ, Rational
from ..claims.statement import Comparison
from ..formulas.tree import Node
from .bounds import LARGEST_ROOT
from .syntax import Assertion, Syntax, number
from .transcribing import TreeReader, unsupported

#: A base, with its constant exponent.
_Factor = tuple[Node, Rational]
_HALF = QQ((1, 2))


def _number(value: Any) -> Node:
    return Node("number", QQ(value))


def _is_call(node: Node, function: str) -> bool:
    return (node.kind, node.value) == ("call", function)


def _product(factors: Iterable[_Factor]) -> Node:
    """Return a product of powers."""
    children = []
    for base, exponent in factors:
        own = Node("power", None, (base, _number(abs(exponent))))
        children.append(own if exponent > 0 else Node("inverse", None, (own,)))
    return Node("product", None, tuple(children))


def without_bars(comparison: Comparison) -> list[Comparison]:
    """Write ``|x| < y`` as ``-y < x`` and ``x < y``."""
    left, relation, right = comparison
    small, large = (left, right) if relation[0] == "<" else (right, left)
    if relation[0] not in "<>" or not _is_call(small, "abs"):
        return [comparison]
    (inner,), relation = small.children, relation.replace(">", "<")
    below = Comparison(Node("negative", None, (large,)), relation, inner)
    return [below, Comparison(inner, relation, large)]


class ClaimReader(TreeReader):
    """Reads comparisons. See Lemma "Raising" in ``certificates.rst``."""

    def _remark(self, text: str) -> None:
        self.transcriber.remarks += [text] * (text not in self.transcriber.remarks)

    def _factors(self, node: Node, exponent: Rational) -> Iterator[_Factor]:
        """Yield the factors of an integer power. What is under a root stays whole."""
        if node.kind in ("product", "inverse"):
            for child in node.children:
                yield from self._factors(child, exponent if node.kind == "product" else -exponent)
        elif _is_call(node, "sqrt"):
            yield node.children[0], exponent / 2
        elif node.kind == "power":
            base, power = node.children
            p = self.polynomial(power)
            degree = p.denominator()
            if p.degree() > 0 and (degree == 1 or not self._is_plainly_signed(self.read(base))):
                yield node, exponent
            elif p.degree() > 0:
                whole = Node("product", None, (_number(degree), power))
                yield Node("power", None, (base, whole)), exponent / degree
            elif degree > 1:
                yield base, exponent * p[0]
            elif p:
                yield from self._factors(base, exponent * p[0])
        else:
            yield node, exponent

    def _without_gammas(self, side: Node) -> Node:
        """Write gamma(x + k) as pochhammer(x, k) * gamma(x), if all such gamma(x) cancel."""
        if not any(_is_call(node, "gamma") for node in side.walk()):
            return side
        factors: list[_Factor] = []
        left: Counter[Rational] = Counter()
        for base, exponent in self._factors(side, QQ.one()):
            x = self.polynomial(base.children[0]) if _is_call(base, "gamma") else None
            if x is not None and x[0] not in ZZ and exponent in ZZ:
                whole, argument = x[0].floor(), base.children[0]
                part, lack = x[0] - whole, max(-whole, 0)
                count = Node("sum", None, (argument, _number(lack - part)))
                rising = Node("call", "pochhammer", (_number(part), count))
                divisor = Node("call", "pochhammer", (argument, _number(lack)))
                factors += [(rising, exponent)] * bool(x + lack - part)
                factors += [(divisor, -exponent)] * bool(lack)
                left[part] += exponent
            elif base.is_constant and str(base) == "pi":
                left[_HALF] += 2 * exponent
            else:
                factors.append((base, exponent))
        if not left or any(left.values()):
            return side
        self._remark(
            "Each gamma(x + k) is written as pochhammer x k times gamma(x), where 0 < x < 1. "
            "Those constants cancel, given that gamma(1/2)^2 = pi."
        )
        return _product(factors)

    def degree(self, comparison: Comparison) -> int:
        """Return the power that clears the roots of an inequality, and the bars that must go."""
        left, relation, right = comparison
        if relation[0] not in "<>":
            return 1
        sides = [self._without_gammas(side) for side in (left, right)]
        factors = [own for side in sides for own in self._factors(side, QQ.one())]
        degree = lcm(*(int(exponent.denominator()) for _, exponent in factors))
        bars = sum(_is_call(base, "abs") for base, _ in factors)
        if bars and (degree > 1 or bars > len(without_bars(comparison)) - 1):
            degree = lcm(degree, 2)
        if degree > LARGEST_ROOT:
            raise unsupported(f"a claim with roots of order above {LARGEST_ROOT}")
        return degree

    def plain(self, comparison: Comparison) -> list[Assertion]:
        """Return assertions that together are equivalent to a comparison of degree 1."""
        left, right = map(self._without_gammas, (comparison.left, comparison.right))
        parts = without_bars(Comparison(left, comparison.relation, right))
        return [Assertion(self.read(a), sign, self.read(b)) for a, sign, b in parts]

    def _is_plainly_signed(self, syntax: Syntax) -> bool:
        """Whether a reader sees that an expression is not negative."""
        if syntax.kind == "term":
            variable = self.theory.variables[syntax.value.sequence]
            if constant := variable.base or variable.parameter:
                return self._is_plainly_signed(constant)
            return syntax.value.sequence not in self.transcriber.origins
        is_signed = syntax.kind in ("neg", "sub")
        return not is_signed and all(map(self._is_plainly_signed, syntax.operands))

    def raised(self, comparison: Comparison, degree: int) -> list[Assertion]:
        """Return assertions that imply an inequality: a power of it, and some signs."""
        left, relation, right = comparison
        sides, signs = [], []
        for side, is_larger in ((left, relation[0] == ">"), (right, relation[0] == "<")):
            powers, others = [], []
            for base, exponent in self._factors(self._without_gammas(side), QQ.one()):
                if _is_call(base, "abs") and exponent * degree / 2 in ZZ:
                    base = base.children[0]
                elif exponent not in ZZ:
                    signs.append(self.read(base))
                else:
                    others.append((base, exponent))
                powers.append((base, exponent * degree))
            sides.append(self.read(_product(powers)))
            signs += [self.read(_product(others))] * is_larger
        self.transcriber.is_raised = True
        self._remark(
            f"An inequality with roots or absolute values is raised to the power {degree}. It "
            "follows, as its larger side and what is under its roots are not negative."
        )
        stated = [
            Assertion(own, ">=", number(0)) for own in signs if not self._is_plainly_signed(own)
        ]
        return [Assertion(sides[0], relation, sides[1]), *stated]
