"""The value of an expression without the unknown: a rational, or a symbolic constant."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ..._sage import (
    QQ,
    SR,
    ZZ,
    Expression,
    QQbar,
    binomial,
    exp,
    factorial,
    gamma,
    symbolic_constants,
)
from ...errors import InputError, PrecBoundsError
from ...formulas.tree import Node
from ...limits import check_limit
from ...numbers.expressions import inexact_leaves
from ...numbers.precision import SYMBOLIC_BITS, precisions
from ...numbers.symbolic import apply, enclose, power

CONSTANTS = {
    **dict.fromkeys(["pi", "Pi", "PI", "π"], SR(symbolic_constants.pi)),
    **dict.fromkeys(["e", "E"], exp(SR(1))),
    **dict.fromkeys(["I", "i"], SR(-1).sqrt()),
    "euler_gamma": SR(symbolic_constants.euler_gamma),
    "golden_ratio": SR(symbolic_constants.golden_ratio),
    "catalan": SR(symbolic_constants.catalan),
}

_ANALYTIC = {
    *["exp", "log", "gamma", "zeta", "abs", "erf", "erfc", "erfi"],
    *["airy_ai", "airy_bi", "airy_ai_prime", "airy_bi_prime"],
    *["sin", "cos", "tan", "arcsin", "arccos", "arctan"],
    *["sinh", "cosh", "tanh", "arcsinh", "arctanh"],
}
#: Sage's names for those with an order and an argument.
_SPECIAL = {"polylog": "polylog", **{f"bessel{k.lower()}": f"bessel_{k}" for k in "JYIK"}}
_ALIASES = {
    **dict.fromkeys(["binom", "choose", "comb"], "binomial"),
    **dict.fromkeys(["rising_factorial", "risingfactorial"], "pochhammer"),
    **{"a" + f: "arc" + f for f in ("sin", "cos", "tan", "sinh", "tanh")},
    **{f"bessel_{k}": f"bessel{k}" for k in "jyik"},
    "factorial2": "double_factorial",
    "ln": "log",
    "γ": "gamma",
    "ζ": "zeta",
}

#: The number of arguments of each function.
ARITY = {
    **dict.fromkeys([*_ANALYTIC, "sqrt", "factorial", "double_factorial"], 1),
    **dict.fromkeys(["binomial", "pochhammer", *_SPECIAL], 2),
}

_ARITHMETIC = ("sum", "product", "negative", "inverse", "power")
_ROUNDING: dict[str, Callable[..., Any]] = {
    "floor": lambda x: x.floor(),
    "ceil": lambda x: x.ceil(),
    "mod": lambda x, m: x - m * (x / m).floor(),
    "min": min,
    "max": max,
}

#: A number on its own, such as an error of 10^-1000000, may be this many times longer than a
#: coefficient.
LONG_NUMBERS = 100


class UndefinedConstant(InputError):
    """The expression has no value, such as ``1/0`` or ``(-1)!``."""


def function_name(name: str) -> str:
    """Return the standard name of a known function, else an empty string."""
    standard = _ALIASES.get(name.lower(), name.lower())
    return standard if standard in ARITY else ""


def plain(constant: Expression) -> Any:
    """Return a symbolic constant in ``QQ`` if it is an exact rational, else as it is."""
    if constant.is_numeric() and not inexact_leaves(constant) and constant.pyobject() in QQ:
        return QQ(constant.pyobject())
    return constant


def check_bits(bits: Any, allowance: int = 1) -> None:
    """Refuse a number of that many bits, if past ``allowance`` times the limit."""
    unit = "bits" if allowance == 1 else f"units of {allowance} bits"
    check_limit("coefficient_bits", bits // allowance, f"the size of a number, in {unit},")


def decimal(written: str, allowance: int) -> Any:
    """Return the exact value of a decimal such as ``1.5e-3``."""
    mantissa, _, exponent = written.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    scale = ZZ(exponent.lstrip("+") or "0", 10) - len(fraction)
    check_bits(max(abs(scale), len(mantissa)) * 332 // 100, allowance)
    return ZZ(whole + fraction, 10) * QQ(10) ** scale


def _size(number: Any) -> int:
    """Estimate from above the bits that each unit of an exponent adds to a power."""
    if number.parent() is QQ:
        return int((number.height() - 1).nbits())
    return 0 if (number + 1 / number).is_trivial_zero() else 2 * len(str(number))


def _magnitude(number: Any) -> Any:
    """Return an integer about as large as a number; 0 if Sage cannot tell."""
    if number.parent() is QQ:
        return abs(number).ceil()
    size = enclose(number, 53).above_abs()
    if not size.is_finite():
        return ZZ.zero()
    return size.mid().ceil() if size < 2**64 else ZZ(2) ** 64


def check_nonzero(node: Node, divisor: Any) -> None:
    """Refuse a symbolic divisor that balls do not tell from 0, as Sage would cancel it."""
    if divisor.parent() is QQ or divisor.variables() or divisor.is_trivial_zero():
        return
    if all(enclose(divisor, bits).contains_zero() for bits in precisions(64, SYMBOLIC_BITS)):
        raise node.error("this divides by a number that cannot be told from 0; simplify it")


class Evaluator:
    """Evaluates trees, given integers for some names. The unknown counts as 0."""

    def __init__(self, bindings: Mapping[str, int] | None = None, allowance: int = 1) -> None:
        self.bindings = bindings or {}
        self.allowance = allowance

    def __call__(self, node: Node) -> Any:
        """Return the value of a tree, in ``QQ`` or else in ``SR``."""
        if node.kind == "number":
            return node.value
        if node.kind == "unknown":
            return QQ.zero()
        if node.kind in ("name", "bound"):
            return QQ(self.bindings[node.value])
        if node.kind == "call" and node.value == "hypergeometric":
            upper, lower = (tuple(map(self, part.children)) for part in node.children[:2])
            return apply("hypergeometric", upper, lower, self(node.children[2]))
        is_known = node.value in ARITY or node.value in _ROUNDING
        if node.kind not in _ARITHMETIC and not (node.kind == "call" and is_known):
            raise node.error("this is not supported in a constant; give its value")
        operands = list(map(self, node.children))
        try:
            result = self._apply(node, operands)
            if result.parent() in (ZZ, QQ):
                return QQ(result)
            result = SR(result)
            if result.is_infinity():
                raise ZeroDivisionError
        except (PrecBoundsError, RecursionError):
            raise
        except (ArithmeticError, ValueError, TypeError, AttributeError, RuntimeError):
            raise UndefinedConstant(
                *node.error("this has no finite value; correct it").args
            ) from None
        return plain(result)

    def _apply(self, node: Node, operands: list[Any]) -> Any:
        first = operands[0]
        if node.kind in ("sum", "product"):
            for operand in operands[1:]:
                first = first + operand if node.kind == "sum" else first * operand
                if first.parent() is QQ:
                    check_bits(first.height().nbits(), self.allowance)
            return first
        if node.kind == "negative":
            return -first
        if node.kind == "inverse":
            check_nonzero(node, first)
            return 1 / first
        if node.kind == "power":
            return self.power(node, *operands)
        if node.value == "sqrt":
            return self.power(node, first, QQ((1, 2)))
        if node.value in _ANALYTIC:
            if node.value in ("gamma", "zeta") or (node.value == "exp" and first.parent() is SR):
                self._check_product(_magnitude(first), first, 20 if node.value == "zeta" else 1)
            return apply(node.value, first)
        if node.value in _ROUNDING:
            if any(operand.parent() is not QQ for operand in operands):
                raise node.error(f"{node.value} is supported for rationals only")
            return _ROUNDING[node.value](*operands)
        if node.value in _SPECIAL:
            if node.value == "polylog":  # at 1 and -1, Sage computes a value of zeta
                self._check_product(_magnitude(first), first, 20)
            return apply(_SPECIAL[node.value], *operands)
        return self._counting(node, first, operands[-1])

    def power(self, node: Node, base: Any, exponent: Any) -> Any:
        """Return the principal value of a power that stands at ``node``."""
        check_bits(_size(base) * _magnitude(exponent), self.allowance)
        if exponent.parent() is QQ and exponent < 0:
            check_nonzero(node, base)
        if base.parent() is QQ and exponent.parent() is QQ:
            root = exponent.denominator()
            if root == 1:
                return base ** ZZ(exponent)
            if base < 0 and root % 2:
                raise node.error(
                    "an odd root of a negative number is ambiguous, real or complex; "
                    "take the root of a positive number"
                )
            if base.height().nbits() > 128:
                # A symbolic root would factor the base.
                check_limit("degree", root**2, "the square of the degree of a radical")
                return SR(QQbar(base) ** exponent)
        return power(base, exponent)

    def _check_product(self, count: Any, factor: Any, cost: int = 1) -> None:
        """Check the size of a product of ``count`` consecutive numbers near ``factor``."""
        bits = max(_size(factor), ZZ(count).nbits())
        check_bits(cost * count * bits, self.allowance)

    def _counting(self, node: Node, first: Any, last: Any) -> Any:
        function = node.value
        if function == "factorial" and not (first.parent() is QQ and first in ZZ):
            self._check_product(_magnitude(first), first)
            return gamma(SR(first + 1))
        if first.parent() is not QQ or last.parent() is not QQ or last not in ZZ:
            raise node.error(f"{function} is supported for a rational and an integer count only")
        count = ZZ(last)
        if function == "binomial":
            natural = first in ZZ and first >= 0
            if count < 0 and first in ZZ and not natural:
                raise ValueError("conventions differ on a binomial of two negative integers")
            count = min(count, ZZ(first) - count) if natural else count
            self._check_product(max(count, 0), first)
            return QQ(binomial(QQ(first), count)) if count >= 0 else QQ.zero()
        if count < (-1 if function == "double_factorial" else 0):
            raise ValueError("a product of a negative number of factors")
        self._check_product(count, first)
        if function == "double_factorial":
            return max(count, ZZ.one()).multifactorial(2)
        if function == "factorial":
            return factorial(count)
        return binomial(QQ(first) + count - 1, count) * factorial(count)
