"""Numbers as formulas, so that the pi of a claim is the pi of an initial value."""

from __future__ import annotations

from typing import Any

from ..._sage import QQ, ZZ, Expression, Rational
from ...exact.gammas import gamma_product
from ...formulas.values import value_of
from ...numbers.fields import common_field
from ...numbers.symbolic import head
from ...numbers.values import Constant, SymbolicConstant, Value
from .expressions import Formula, is_real, number, power, product, rational, total

#: A value of the gamma function is brought between 0 and 1 from an argument below this.
_LARGEST = 1000


def algebraic_formula(algebraic: Any) -> Formula:
    """Return a number of ``QQ`` or ``QQbar``."""
    field, (element,) = common_field([algebraic])
    return number(element, field)


def value_formula(value: Value) -> Formula:
    """Return any number."""
    parts = (product(number(weight), constant_formula(c)) for weight, c in value.parts)
    return total(algebraic_formula(value.exact), *parts)


def _is_positive(formula: Formula, expression: Expression) -> bool:
    return is_real(formula) and bool(value_of(expression).ball(64).real() > 0)


def gamma_argument(constant: Constant) -> Rational | None:
    """Return x if a constant is the value of the gamma function at a rational x."""
    if not isinstance(constant, SymbolicConstant) or head(constant.expression) != "gamma":
        return None
    x, *others = constant.expression.operands()
    return QQ(x) if not others and x.is_numeric() and x.is_exact() and x.pyobject() in QQ else None


def constant_formula(constant: Constant) -> Formula:
    """Return a constant, taken apart into products, powers, exponentials and logarithms."""
    whole = Formula("constant", constant)
    if not isinstance(constant, SymbolicConstant):
        return whole
    kind = head(constant.expression)
    if (x := gamma_argument(constant)) is not None and not 0 < x < 1 and abs(x) < _LARGEST:
        return value_formula(value_of(gamma_product([(x, 1)])))
    if kind not in ("mul_vararg", "pow", "exp", "log"):
        return whole
    operands = constant.expression.operands()
    parts = [value_formula(value_of(operand)) for operand in operands]
    if kind == "mul_vararg":
        return product(*parts)
    if kind == "pow" and operands[1].is_numeric() and operands[1].pyobject() in ZZ:
        return power(parts[0], int(QQ(operands[1])))
    if all(map(is_real, parts)) and (kind == "exp" or _is_positive(parts[0], operands[0])):
        if kind == "pow" and (exponent := rational(parts[1])) is not None and exponent < 0:
            return power(Formula("raise", None, (parts[0], number(-exponent))), -1)
        return Formula("raise" if kind == "pow" else kind, None, tuple(parts))
    return whole
