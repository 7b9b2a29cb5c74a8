"""Trees in n and in the terms of sequences, as the formulas that claims/ works with."""

from __future__ import annotations

from collections.abc import Callable

from ..._sage import QQ, ZZ, QQbar
from ...claims.checks.verdicts import Condition
from ...claims.statement import Comparison
from ...claims.terms import expressions
from ...claims.terms.constants import algebraic_formula, value_formula
from ...claims.terms.expressions import Formula
from ...claims.terms.sources import Source
from ...claims.terms.special import Linear, SpecialFunctions, Unsupported, check_index
from ...formulas.tree import Node
from ...limits import check_limit
from ..text.algebra import affine
from ..text.constants import Evaluator
from ..values import read_value

_ELEMENTARY = ("abs", "sqrt", "exp", "log")
_SPECIAL = ("factorial", "gamma", "double_factorial", "pochhammer", "binomial", "harmonic_number")


def is_translated(call: Node) -> bool:
    """Whether the function of a call is one that formulas have."""
    return call.value in (*_ELEMENTARY, *_SPECIAL)


class FormulaBuilder:
    """Converts trees in ``index``. ``source`` returns the sequence that a term names."""

    def __init__(self, source: Callable[[Node], Source], index: str) -> None:
        self._source, self.index = source, index
        self._special = SpecialFunctions()

    def _linear(self, node: Node) -> Linear | None:
        """Return (a, b) if an expression is visibly a*n + b, with rational a and b."""
        line = affine(node)
        if line is None or not set(line) <= {self.index, ""}:
            return None
        return QQ(line.get(self.index, 0)), QQ(line.get("", 0))

    def _term(self, node: Node) -> Formula:
        source = self._source(node)
        index = self._linear(node.children[0]) if len(node.children) == 1 else None
        if index is None or index[0] not in ZZ or index[1] not in ZZ or index[0] < 0:
            raise node.error(
                f"an index must be like {self.index} + 1, 2*{self.index} or 3, with integers"
            )
        check_index(*index)
        if not index[0] and index[1] < source.offset:
            raise node.error(f"the sequence starts at index {source.offset}")
        return expressions.term(source, *index)

    def _real(self, node: Node) -> Formula:
        formula = self.formula(node)
        if not expressions.is_real(formula):
            raise node.error("this is not known to be real, as it must be here; take its abs(...)")
        return formula

    def _power(self, node: Node) -> Formula:
        base, exponent = node.children
        linear = self._linear(exponent)
        if linear and not linear[0] and linear[1] in ZZ:
            inner = self.formula(base)
            size = abs(ZZ(linear[1])) * _nested_exponent(inner)
            check_limit("degree", size, "the size of an exponent, times those inside it,")
            return expressions.power(inner, linear[1])
        value = read_value(Evaluator()(base)) if base.is_constant and linear else None
        if linear and value and value.is_exact and value.exact != 0:
            is_whole = linear[0] in ZZ and linear[1] in ZZ
            is_small = linear[0].denominator() * linear[1].denominator() <= 4
            if is_whole or (is_small and value.exact in QQ and QQ(value.exact) > 0):
                for e in linear:  # refuses a power that is past the limits
                    Evaluator().power(node, Evaluator()(base), e)
                exact = value.exact if is_whole else QQbar(value.exact)
                step, factor = (algebraic_formula(exact**e) for e in linear)
                return expressions.product(factor, Formula("geometric", step.value))
        return Formula("raise", None, (self._real(base), self._real(exponent)))

    def _call(self, node: Node) -> Formula:
        function, first = node.value, node.children[0]
        if function == "abs":
            return Formula("abs", None, (self.formula(first),))
        if function == "sqrt":
            return Formula("raise", None, (self._real(first), expressions.number(QQ((1, 2)))))
        if function in ("exp", "log"):
            return Formula(function, None, (self._real(first),))
        if not is_translated(node):
            raise node.error(
                f"{function} is supported for constants only, as no recurrence was found for it; "
                "give its values as a sequence, "
                "in others={name: equation}"
            )
        arguments = [self._linear(child) for child in node.children]
        try:
            if None not in arguments:
                return getattr(self._special, function)(*arguments)
        except Unsupported:
            pass
        raise node.error(
            f"the arguments of {function} must be like {self.index} + 1 or 2*{self.index}, "
            "with no count that decreases"
        )

    def formula(self, node: Node) -> Formula:
        """Convert a tree."""
        kind = node.kind
        if node.is_constant:
            return value_formula(read_value(Evaluator()(node)))
        if kind == "name" and node.value == self.index:
            return expressions.INDEX
        if kind == "name":
            raise node.error(f"unknown parameter {node.value}; substitute a number for it")
        if kind in ("unknown", "power", "call"):
            return {"unknown": self._term, "power": self._power, "call": self._call}[kind](node)
        parts = [self.formula(child) for child in node.children]
        if kind in ("sum", "product"):
            return expressions.total(*parts) if kind == "sum" else expressions.product(*parts)
        if kind == "negative":
            return expressions.product(expressions.number(-1), *parts)
        if kind == "inverse":
            return expressions.power(parts[0], -1)
        raise node.error("this operation is not supported in a claim or a limit")

    def conditions(self, comparison: Comparison) -> list[Condition]:
        """Convert a comparison. For a real x, ``|x| < y`` becomes ``x < y`` and ``-x < y``."""
        relation = comparison.relation
        read = self._real if relation[0] in "<>" else self.formula
        left, right = read(comparison.left), read(comparison.right)
        small, large = (left, right) if relation[0] == "<" else (right, left)
        is_modulus = small.kind == "abs" and expressions.is_real(small.children[0])
        if relation[0] not in "<>" or not is_modulus:
            return [Condition(expressions.difference(left, right), relation)]
        (inner,), relation = small.children, relation.replace(">", "<")
        sides = (inner, expressions.product(expressions.number(-1), inner))
        return [Condition(expressions.difference(side, large), relation) for side in sides]


def _nested_exponent(formula: Formula) -> int:
    """Return the largest product of the integer exponents of powers inside one another."""
    inner = max(map(_nested_exponent, formula.children), default=1)
    return inner * max(abs(formula.value), 1) if formula.kind == "power" else inner
