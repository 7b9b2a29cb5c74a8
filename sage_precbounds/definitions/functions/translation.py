"""From the tree of a generating function to its germs."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from ..._sage import QQ, SR, ZZ, symbolic_constants
from ...equations.recurrence import Recurrence
from ...formulas.building import call, name, number, product
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers import symbolic
from ...numbers.functions import FUNCTIONS
from ...numbers.values import Value
from ..definition import Definition, Derived
from ..formulas.evaluation import FormulaValues, Outside
from ..formulas.trees import free_names, substituted
from ..shapes import as_power, factors
from .germs import Germ, X, constant
from .scalars import as_expression

_HALF = QQ((1, 2))
_ROOT_PI = SR(symbolic_constants.pi).sqrt()
_ONE = constant(1)
#: The functions that Sage applies to constants. The others are evaluated as in a formula.
_ANALYTIC = {("sqrt", 1)} | {
    key for key in FUNCTIONS if key[0] not in ("binomial", "factorial", "hypergeometric")
}
#: The derivative of each function that is taken as a primitive.
_DERIVATIVES = {
    "arcsin": (_ONE - X**2) ** -_HALF,
    "arccos": (_ONE - X**2) ** -_HALF * -1,
    "arctan": (_ONE + X**2) ** -1,
    "arcsinh": (_ONE + X**2) ** -_HALF,
    "arctanh": (_ONE - X**2) ** -1,
    "erf": Germ("exp", None, X**2 * -1) * (2 / _ROOT_PI),
    "erfc": Germ("exp", None, X**2 * -1) * (-2 / _ROOT_PI),
    "erfi": Germ("exp", None, X**2) * (2 / _ROOT_PI),
}


class Translator:
    """Reads the trees of one definition as functions of ``variable``.

    ``helper`` gives the germ of a series that the text defines.
    """

    def __init__(
        self,
        definition: Definition,
        variable: str,
        outside: Outside,
        helper: Callable[[Definition], Germ],
        unknowns: Collection[str] = (),
    ) -> None:
        self._definition, self._variable, self._unknowns = definition, variable, unknowns
        self._outside, self._helper = outside, helper
        #: The one function of the variable at which all the unknowns are taken.
        self.argument: Germ | None = None

    def _evaluate(self, node: Node) -> Any:
        definition = replace(self._definition, kind="formula", expression=node, valid_from=None)
        (term,) = FormulaValues(replace(definition, values={}), self._outside).terms(0, 1)
        return as_expression(term) if isinstance(term, Value) else term

    def __call__(self, node: Node) -> Germ:
        germ = self._read(node)
        return Germ(germ.kind, germ.value, *germ.children, node=germ.node or node)

    def _varies(self, node: Node) -> bool:
        series = (n for n in node.walk() if n.kind == "unknown" and not n.children)
        is_formal = any(
            n.value in ("integral", "reversion") for n in node.walk() if n.kind == "call"
        )
        return self._variable in free_names(node) or any(series) or is_formal

    def _read(self, node: Node) -> Germ:
        kind = node.kind
        if kind == "number":
            return constant(node.value)
        if kind in ("name", "bound"):
            if node.value != self._variable:
                raise node.error(f"{node.value} is a free parameter; substitute a number")
            return X
        if kind in ("sum", "product", "negative"):
            operands = [*map(self, node.children), *[constant(-1)] * (kind == "negative")]
            if any(operand.kind != "number" for operand in operands):
                return Germ("sum" if kind == "sum" else "product", None, *operands)
            ring = QQ if all(operand.rational is not None for operand in operands) else SR
            values = [ring(operand.value) for operand in operands]
            return constant(ring.sum(values) if kind == "sum" else ring.prod(values))
        if kind in ("inverse", "power"):
            base, *exponent = map(self, node.children)
            return _power(base, exponent[0] if exponent else constant(-1), node)
        is_known = kind == "call" and (node.value, len(node.children)) in _ANALYTIC
        if is_known or (kind == "call" and self._varies(node)):
            return self._call(node)
        if not self._varies(node):
            if free := free_names(node):
                raise node.error(f"{min(free)} is a free parameter; substitute a number")
            return constant(self._evaluate(node))
        if kind == "unknown":
            return self._series(node)
        if kind == "derivative":
            return _derivative(self(node.children[0]), node.value, node)
        if kind in ("total", "multiplied"):
            return self._repeated(node)
        raise node.error("this cannot stand in a generating function; no recurrence was found")

    def _series(self, node: Node) -> Germ:
        """Read a series that the text defines, or that its equations are about."""
        word, order = node.value
        argument = self(node.children[0]) if node.children else X
        if word in self._unknowns:
            self.argument = self.argument or argument
            if order or argument != self.argument or argument.has_unknown:
                raise node.error(
                    f"the equation is not algebraic, as it holds {node}; no recurrence was found, "
                    "and the solution of such an equation is seldom P-recursive"
                )
            return Germ("unknown", word)
        helpers = self._definition.helpers
        if word not in helpers or helpers[word].kind not in ("series", "equation"):
            raise node.error(f"{word} is not defined as a series")
        others = {key: helper for key, helper in helpers.items() if key != word}
        function = self._helper(replace(helpers[word], helpers=others | {**helpers[word].helpers}))
        return _derivative(function, order, node).at(argument)

    def _call(self, node: Node) -> Germ:
        function = node.value
        if not self._varies(node) and function != "sqrt":
            arguments = [self(child).value for child in node.children]
            for argument in arguments:
                if argument in QQ:
                    check_limit("singular_index", abs(QQ(argument)).ceil(), "an argument")
            return constant(symbolic.apply(function, *arguments))
        *parameters, last = node.children
        z = self(last)
        if any(map(self._varies, parameters)):
            raise node.error(f"only the last argument of {function} may hold {self._variable}")
        if function == "sqrt":
            return _power(z, constant(_HALF), node)
        if function in ("exp", "log", "sin", "cos"):
            return Germ(function, None, z)
        if function in ("sinh", "cosh"):
            other = Germ("exp", None, z * -1, node=node) * (1 if function == "cosh" else -1)
            return (Germ("exp", None, z, node=node) + other) * _HALF
        if function in ("tan", "tanh"):
            top, bottom = (call(f + function[3:], last) for f in ("sin", "cos"))
            return self(top) * Germ("power", None, self(bottom), constant(-1), node=node)
        if function in _DERIVATIVES:
            return Germ("primitive", function, _DERIVATIVES[function], z)
        if function in ("integral", "reversion"):
            if z.has_unknown:
                raise node.error("the equation is not algebraic; no recurrence was found")
            return Germ("primitive" if function == "integral" else function, None, z, X)
        return self._special(node, parameters, z)

    def _special(self, node: Node, parameters: list[Node], z: Germ) -> Germ:
        function = node.value.replace("_", "").lower()
        if function == "hypergeometric":
            upper, lower = ([self._rational(c) for c in items.children] for items in parameters)
            return _hypergeometric(upper, lower, z, node)
        if function in ("besseli", "besselj"):
            order, sign = self._rational(parameters[0]), 1 if function == "besseli" else -1
            scale = SR(sign**order if order in ZZ and order < 0 else 1)
            order = abs(order) if order in ZZ else order
            check_limit("degree", abs(order).ceil(), "the order of a Bessel function")
            series = _hypergeometric([], [order + 1], z**2 * QQ((sign, 4)), node)
            return (z * _HALF) ** order * series * (scale / symbolic.apply("gamma", order + 1))
        if function == "polylog" and (order := self._rational(parameters[0])) in ZZ:
            check_limit("degree", abs(order), "the order of a polylogarithm")
            upper, lower = ([QQ(k)] * abs(int(order)) for k in (1, 2))
            upper, lower = (upper, lower) if order > 0 else (lower, upper)
            return z * _hypergeometric([*upper, QQ(1)], lower, z, node)
        if function in ("airyai", "airybi"):
            even, odd = (_hypergeometric([], [QQ((k, 3))], z**3 * QQ((1, 9)), node) for k in (2, 4))
            value, slope = (symbolic.apply(node.value + end, 0) for end in ("", "_prime"))
            return even * value + z * odd * slope
        raise node.error(
            f"no recurrence was found: {node.value} of {self._variable} is not among the functions "
            "that a generating function may hold"
        )

    def _rational(self, node: Node) -> Any:
        if (value := self(node).rational) is None:
            raise node.error("a parameter of this function must be a rational number")
        return value

    def _repeated(self, node: Node) -> Germ:
        """Read a finite sum or product, or a sum of the ``c(k) * g(x)^k``."""
        body, *ends = node.children
        bounds: list[Any] = [None if e.kind == "infinity" else self(e).rational for e in ends]
        low, high = bounds
        if low in ZZ and high in ZZ:
            check_limit("order", high - low, "the number of terms of this sum or product")
            copies = (substituted(body, {node.value: number(k)}) for k in range(low, high + 1))
            return Germ("sum" if node.kind == "total" else "product", None, *map(self, copies))
        every = list(factors(body))
        powers = [as_power(factor, node.value) for factor in every if self._varies(factor)]
        if node.kind != "total" or low not in ZZ or ends[1].kind != "infinity" or None in powers:
            raise node.error(
                f"no recurrence was found: an infinite sum must have terms c({node.value})*"
                f"g({self._variable})^{node.value}; other infinite sums and products are seldom "
                "P-recursive"
            )
        pairs = [(self(base), slope, shift) for base, slope, shift in filter(None, powers)]
        ratio = Germ("product", None, *(base**slope for base, slope, _ in pairs))
        outer = Germ(
            "product", None, *(base ** (shift + slope * low) for base, slope, shift in pairs)
        )
        term = product(factor for factor in every if not self._varies(factor))
        index = Node("sum", None, (name(node.value), number(low)))
        weights = Definition(
            "formula",
            replace(self._definition.names, index=node.value),
            substituted(term, {node.value: index}),
            helpers=self._definition.helpers,
        )
        return outer * Germ("series", self._outside.derive(weights), ratio, node=node)


def _derivative(germ: Germ, order: int, node: Node) -> Germ:
    check_limit("order", order, "the order of a derivative")
    if order and germ.has_unknown:
        raise node.error("the equation is not algebraic; no recurrence was found")
    for _ in range(order):
        germ = Germ("derivative", None, germ, X, node=node)
    return germ


def _power(base: Germ, exponent: Germ, node: Node) -> Germ:
    if exponent.kind != "number":
        is_e = base.kind == "number" and repr(base.value) == "e"
        if base.kind == "number" and not is_e and base.rational != 0:
            return Germ("exp", None, exponent * symbolic.apply("log", base.value))
        return Germ(
            "exp", None, exponent if is_e else exponent * Germ("log", None, base, node=node)
        )
    above = exponent.rational
    if base.kind != "number":
        if base.kind == "exp" and above in ZZ:
            return Germ("exp", None, base.children[0] * above)
        check_limit("degree", abs(above or 0) // 1, "an exponent in the generating function")
        return Germ("power", None, base, exponent)
    if base.rational == 0 and (above is None or above < 0):
        raise node.error("this divides by zero")
    if above is not None:
        bits = base.rational.height().nbits() - 1 if base.rational is not None else 16
        check_limit("coefficient_bits", bits * abs(above).ceil(), "the size in bits of a number")
    return constant(symbolic.power(base.value, exponent.value))


def _hypergeometric(upper: list[Any], lower: list[Any], argument: Germ, node: Node) -> Germ:
    """Return pFq, which stops at its first term that an upper parameter makes 0."""
    n = QQ["n"].gen()
    last, pole = (
        min((-a for a in some if a in ZZ and a <= 0), default=None) for some in (upper, lower)
    )
    if pole is not None and (last is None or pole < last):
        raise node.error(f"the series divides by zero, as it has the lower parameter {-pole}")
    top, bottom = (n.parent().prod(n + a for a in some) for some in (upper, [*lower, 1]))
    if last is None:
        return Germ(
            "series", Derived(Recurrence([-top, bottom]), 0, 0, (QQ.one(),)), argument, node=node
        )
    check_limit("degree", last, "the degree of a hypergeometric polynomial")
    terms = [QQ.one()]
    for k in range(last):
        terms.append(terms[-1] * top(k) / bottom(k))
    return Germ("sum", None, *(argument**k * term for k, term in enumerate(terms)))
