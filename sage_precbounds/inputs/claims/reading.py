"""Expressions and claims, read from text or from Sage and SymPy into formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from ..._sage import QQ, ZZ, Expression, QQbar
from ...claims.search.verdicts import Claim, Condition
from ...claims.statement import Comparison
from ...claims.terms import expressions
from ...claims.terms.constants import algebraic_formula, value_formula
from ...claims.terms.expressions import Formula
from ...claims.terms.sources import Source
from ...claims.terms.special import Linear, SpecialFunctions, Unsupported
from ...errors import InputTypeError
from ...formulas.tree import Node
from ...limits import check_limit
from ..text.constants import Evaluator
from ..text.document import Range
from ..text.ranges import read_range
from ..text.symbolic import is_symbolic, is_sympy, to_tree
from ..values import read_value
from .wording import Chain, Wording, without_bars

_SAGE_RELATIONS = {"eq": "=", "ne": "!=", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}


class Reader(Wording):
    """Reads formulas in the sequences of ``sources``, of which the first is the main one."""

    def __init__(self, sources: Mapping[str, Source], index: str) -> None:
        super().__init__(sources, index)
        self._special = SpecialFunctions()

    def _trees(self, expressions: Sequence[Any]) -> list[Node]:
        trees = [to_tree(expression) for expression in expressions]
        places = [tree for tree in trees if tree.kind == "name"]
        places += [node for tree in trees for node in tree.walk() if node.kind == "unknown"]
        names, inner = (
            [node.value for top in tops for node in top.walk() if node.kind == "name"]
            for tops in (trees, places)
        )
        self.choose_index(names, inner)
        return trees

    def _linear(self, node: Node) -> Linear | None:
        """Return (a, b) if an expression is visibly a*n + b, with rational a and b."""
        if node.is_constant:
            value = Evaluator()(node)
            return (QQ.zero(), value) if value.parent() is QQ else None
        if node.kind == "name" and node.value == self.index:
            return QQ.one(), QQ.zero()
        if node.kind not in ("sum", "negative", "product"):
            return None
        a, b = QQ.zero(), QQ({"sum": 0, "product": 1, "negative": -1}[node.kind])
        for part in map(self._linear, node.children):
            if part is None or (node.kind != "sum" and a and part[0]):
                return None
            c, d = part
            a, b = (a + c, b + d) if node.kind == "sum" else (a * d + b * c, b * d)
        return a, b

    def _term(self, node: Node) -> Formula:
        name, derivative = node.value
        if name not in self.sources or derivative:
            raise node.error(
                f"there is no sequence {name}{chr(39) * derivative}, only "
                f"{', '.join(self.sources)}; give further ones as others={{name: equation}}"
            )
        index = self._linear(node.children[0]) if node.children else None
        if index is None or index[0] not in ZZ or index[1] not in ZZ or index[0] < 0:
            raise node.error(
                f"an index must be like {self.index} + 1, 2*{self.index} or 3, with integers"
            )
        check_limit("order", ZZ(index[0]), "the step of a subsequence")
        check_limit("singular_index", abs(ZZ(index[1])), "the shift of an index")
        if not index[0] and index[1] < self.sources[name].offset:
            raise node.error(f"the sequence starts at index {self.sources[name].offset}")
        return expressions.term(self.sources[name], *index)

    def _real(self, node: Node) -> Formula:
        formula = self.formula(node)
        if not expressions.is_real(formula):
            raise node.error("this is not known to be real, as it must be here; take its abs(...)")
        return formula

    def _power(self, node: Node) -> Formula:
        base, exponent = node.children
        linear = self._linear(exponent)
        if linear and not linear[0] and linear[1] in ZZ:
            check_limit("degree", abs(ZZ(linear[1])), "the size of an exponent")
            return expressions.power(self.formula(base), linear[1])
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
        if function not in ("factorial", "gamma", "double_factorial", "pochhammer", "binomial"):
            raise node.error(
                f"{function} is supported for constants only; give its values as a sequence, "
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

    def expression(self, expression: Any) -> Formula:
        """Read one expression; by default, the general term of the main sequence."""
        if expression is None:
            return expressions.term(next(iter(self.sources.values())), 1, 0)
        if isinstance(expression, str):
            (parser, _), *others = self.parsers(without_bars(expression))
            if others:
                raise others[0][0].next.place.error("a limit takes one expression, and no range")
            return self.formula(parser.expression())
        if not is_symbolic(expression) or _relation(expression):
            raise InputTypeError(
                f"{expression!r:.200} is not an expression; give text such as 'a(n+1)/a(n)', "
                "or a Sage or SymPy expression"
            )
        return self.formula(self._trees([expression])[0])

    def _chains(self, claim: Any) -> list[Chain]:
        if isinstance(claim, str):
            return self.text_chains(claim)
        items = list(claim) if isinstance(claim, list | tuple) else [claim]
        if items and all(isinstance(item, str) for item in items):
            return self.text_chains(", ".join(items))
        items = [
            p for i in items for p in (i.args if is_sympy(i) and type(i).__name__ == "And" else [i])
        ]
        if any(isinstance(i, bool) or type(i).__name__.startswith("Boolean") for i in items):
            raise InputTypeError(
                "the claim was evaluated to True or False before the call; write it as text, or "
                "with SymPy's Eq and Ne, and give a chain as a list of relations"
            )
        relations = [relation for item in items if (relation := _relation(item))]
        if not items or len(relations) < len(items):
            raise InputTypeError(
                f"{claim!r:.200} is not a claim; give text such as 'a(n) < 2^n for n >= 1', "
                "a word such as 'positive', or a Sage or SymPy relation"
            )
        trees = iter(self._trees([side for sides, _ in relations for side in sides]))
        return [Chain([next(trees), next(trees)], [sign]) for _, sign in relations]

    def _comparisons(self, sides: Sequence[Node], signs: Sequence[str]) -> list[Condition]:
        if not signs or ".." in signs:
            raise sides[0].error(
                "this is not a claim: write a comparison, or one of the words positive, "
                "nonnegative, increasing, decreasing, convex, log-convex and log-concave"
            )
        if "!=" in signs and len(signs) > 1:
            raise sides[-1].error("a chain with != is ambiguous; write one claim for each pair")
        read = self.formula if set(signs) <= {"=", "!="} else self._real
        parts = [read(side) for side in sides]
        pairs = zip(parts, signs, parts[1:], strict=False)
        return [condition for pair in pairs for condition in _without_modulus(*pair)]

    def _range(self, chain: Chain) -> Range:
        sides, signs, _ = chain
        if not signs and sides[0].kind == "name" and sides[0].value == self.index:
            return Range(None, None, sides[0])
        if not signs or "!=" in signs or [s.kind for s in sides if not s.is_constant] != ["name"]:
            raise sides[0].error(
                f"the only condition that a claim takes is a range, such as {self.index} >= 2; "
                f"for the even indices, write 2*{self.index} for {self.index}"
            )
        return read_range(sides, signs, self.index)

    def claim(self, claim: Any) -> tuple[Claim, tuple[Comparison, ...], str]:
        """Read comparisons that must all hold, and at most one range."""
        chains = self._chains(claim)
        ranges: list[Range] = []
        comparisons, texts = [], []
        trees: list[Comparison] = []
        are_ranges = [
            chain.is_range(chains[:i] + chains[i + 1 :]) for i, chain in enumerate(chains)
        ]
        if isinstance(claim, str) and len(list(groupby(are_ranges))) > 2:
            raise (
                chains[-1]
                .sides[0]
                .error("a claim takes one range, before or after all of it; make one call for each")
            )
        for chain, is_range in zip(chains, are_ranges, strict=True):
            sides, signs, _ = chain
            if is_range:
                ranges.append(self._range(chain))
                continue
            comparisons += self._comparisons(sides, signs)
            trees += map(Comparison, sides, signs, sides[1:])
            written = (f" {sign} {side}" for sign, side in zip(signs, sides[1:], strict=True))
            texts.append(str(sides[0]) + "".join(written))
        if not comparisons:
            raise ranges[0].node.error("there are only ranges; add the claim")
        ends = [
            [e for r in ranges if (e := getattr(r, end)) is not None] for end in ("low", "high")
        ]
        if max(map(len, ends)) > 1:
            raise ranges[-1].node.error("a claim takes one range; make one call for each")
        low, high = (found[0] if found else None for found in ends)
        for end in (low, high):
            check_limit("start", abs(end or 0), "an end of the range")
        return Claim(tuple(comparisons), low, high, self.index), tuple(trees), " and ".join(texts)


def _relation(item: Any) -> tuple[Sequence[Any], str] | None:
    """Return the sides and the sign of a Sage or SymPy relation."""
    if isinstance(item, Expression) and item.is_relational():
        return item.operands(), _SAGE_RELATIONS[item.operator().__name__]
    if is_sympy(item) and item.is_Relational:
        return item.args, item.rel_op.replace("==", "=")
    return None


def _without_modulus(left: Formula, relation: str, right: Formula) -> list[Condition]:
    """Write ``|x| < y``, for a real x, as ``x < y`` and ``-x < y``."""
    small, large = (left, right) if relation[0] == "<" else (right, left)
    if relation[0] not in "<>" or small.kind != "abs" or not expressions.is_real(small.children[0]):
        return [Condition(left, relation, right)]
    (inner,), relation = small.children, relation.replace(">", "<")
    sides = (inner, expressions.product(expressions.number(-1), inner))
    return [Condition(side, relation, large) for side in sides]
