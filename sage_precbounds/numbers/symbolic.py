"""Symbolic constants: enclosing them, and building them without a change of value."""

from __future__ import annotations

from functools import reduce
from operator import add, mul
from typing import Any

from .._sage import (
    AA,
    QQ,
    SR,
    ZZ,
    BuiltinFunction,
    ComplexBall,
    ComplexBallField,
    Element,
    Expression,
    QQbar,
    exp,
    latex,
    log,
    sage_functions,
)
from ..errors import InputError
from . import functions
from .balls import algebraic_ball, is_finite
from .embeddings import embedded, is_field_element
from .expressions import operands_of, operation, unwrapped
from .lazy import gaussian_parts
from .scalars import float_value, interval_ball, is_float, is_interval

#: Sage's simplification fails in all these ways, as on binomial(1/3, 1/2) or at a pole.
_SIMPLIFICATION_ERRORS = (TypeError, ValueError, AttributeError, ArithmeticError, RuntimeError)
_CHECK_BITS = 128
_EXPORTED = {"abs": "abs_symbolic"}


class _PrincipalPower(BuiltinFunction):
    """exp(exponent * log(base)), as a function that Sage does not rewrite.

    Sage turns (1 - pi/32)^(-6/5) into 64/(pi - 32)^(6/5), and sqrt(e^(4*I)) into e^(2*I).
    A held power is no help: the next product rewrites it.
    """

    def __init__(self) -> None:
        super().__init__("principal_power", nargs=2)

    def _evalf_(self, base: Any, exponent: Any, **_: Any) -> Any:
        return base**exponent

    def _print_(self, base: Any, exponent: Any) -> str:
        return f"sqrt({base})" if str(exponent) == "1/2" else f"(({base})^({exponent}))"

    def _print_latex_(self, base: Any, exponent: Any) -> str:
        return rf"{{\left({latex(base)}\right)^{{{latex(exponent)}}}}}"


_PRINCIPAL_POWER = _PrincipalPower()


def head(expression: Expression) -> str:
    """Return Sage's name for the last operation or function, with ``pow`` for any power."""
    operator = expression.operator()
    if type(operator).__name__ == "NewSymbolicFunction":
        return f"the undefined function {operator}"  # whose name may be that of a known one
    name = operator.name() if hasattr(operator, "name") else operation(expression)
    return "pow" if name == "principal_power" else name


def leaf_number(leaf: Expression) -> Any:
    """Return a number inside an expression in ``QQ`` or ``QQbar``, or else as a ball.

    A float is the binary number that it is.
    """
    number = leaf.pyobject()
    ring = number.parent() if isinstance(number, Element) else None
    if isinstance(number, int) or ring is ZZ or ring is QQ:
        return QQ(number)
    if ring is QQbar or ring is AA:
        return QQbar(number)
    if is_field_element(number):
        return embedded(number)
    if is_interval(number):
        return interval_ball(number)
    if is_float(number):
        return float_value(number)
    raise InputError(f"{number} lies in {ring}, which a symbolic constant may not hold; convert it")


def _enclose(node: Expression, ring: Any) -> Any:
    """Return a ball, or a list of balls for the parameters of a hypergeometric function."""
    if node.is_numeric():
        return ring(algebraic_ball(leaf_number(node), ring.precision()))
    name = head(node)
    if not name and not node.is_symbol() and str(node) in functions.CONSTANTS:
        return functions.CONSTANTS[str(node)](ring)
    operands = operands_of(node)
    function = functions.FUNCTIONS.get((name, len(operands)))
    if function is None and name not in ("add_vararg", "mul_vararg", "pow", "tuple"):
        raise InputError(
            f"no proved enclosure of {name or node} is available; "
            f"pass a ball or an interval that contains {node}"
        )
    balls = [_enclose(operand, ring) for operand in operands]
    if function is not None:
        return ring(function(*balls))
    if name == "pow":
        return functions.power(*balls)
    return balls if name == "tuple" else reduce(add if name == "add_vararg" else mul, balls)


def enclose(expression: Expression, precision: int) -> ComplexBall:
    """Enclose a symbolic constant, working with ``precision`` bits. The ball may be infinite.

    EXAMPLES::

        sage: from sage_precbounds.numbers.symbolic import enclose
        sage: enclose(2^70*stieltjes(1) + 85965777033482498776, 128).real().mid().n(20)
        -1.8190
        sage: enclose(dickman_rho(5/2, hold=True), 53)
        Traceback (most recent call last):
        ...
        InputError: no proved enclosure of dickman_rho is available; ...
    """
    return _enclose(unwrapped(expression), ComplexBallField(precision))


def same_expression(left: Expression, right: Expression) -> bool:
    """Whether two constants are written alike. Sage's subtraction would round their floats."""
    if left.is_numeric() or right.is_numeric():
        if not (left.is_numeric() and right.is_numeric()):
            return False
        return bool(leaf_number(left) == leaf_number(right))
    ours, theirs = operands_of(left), operands_of(right)
    if head(left) != head(right) or len(ours) != len(theirs):
        return False
    return all(map(same_expression, ours, theirs)) if ours else str(left) == str(right)


def power(base: Any, exponent: Any) -> Expression:
    """Return the principal value of a power of constants.

    EXAMPLES::

        sage: from sage_precbounds.numbers.symbolic import enclose, power
        sage: power(8, 1/2), power(-4, 1/2), power(pi, 1/3)
        (2*sqrt(2), 2*I, pi^(1/3))
        sage: enclose(2*power(1 - pi/32, -6/5), 20)
        [2.264... +/- ...]
    """
    base, exponent = SR(base), SR(exponent)
    number, rational = (_rational(part) for part in (base, exponent))
    if number is not None and number < 0 and rational is not None and rational.denominator() == 2:
        return SR(-1).sqrt() ** rational.numerator() * SR(-number) ** rational
    is_positive = str(base) in functions.CONSTANTS or (number is not None and number >= 0)
    if is_positive or (rational is not None and rational in ZZ):
        return base**exponent
    return exp(exponent) if same_expression(base, exp(SR(1))) else _PRINCIPAL_POWER(base, exponent)


def _rational(expression: Expression) -> Any:
    number = expression.pyobject() if expression.is_numeric() else None
    is_exact = isinstance(number, int) or (is_field_element(number) and number in QQ)
    return QQ(number) if is_exact or getattr(number, "parent", tuple)() in (ZZ, QQ) else None


def apply(name: str, *operands: Any, hold: bool = False) -> Expression:
    """Return the function of that name in ``functions.FUNCTIONS``, at exact constants.

    Without ``hold``, Sage may simplify it, as ``gamma(3)`` to 2, unless balls show that this
    changes the value.
    """
    # Sage's table of symbols is no use: function("erf") in a session replaces its entry.
    function = log if name == "log" else getattr(sage_functions, _EXPORTED.get(name, name))
    if name == "hypergeometric":
        return SR(function(*operands))
    arguments = [SR(operand) for operand in operands]
    try:
        result = unwrapped(SR(function(*arguments, hold=hold)))
    except _SIMPLIFICATION_ERRORS:
        try:
            return SR(function(*arguments, hold=True))
        except _SIMPLIFICATION_ERRORS:
            raise InputError(f"{name} is not defined at {', '.join(map(str, arguments))}") from None
    if hold or (head(result) == name and all(map(same_expression, operands_of(result), arguments))):
        return result
    if result.is_infinity() or any(argument.variables() for argument in arguments):
        return result
    ring = ComplexBallField(_CHECK_BITS)
    balls = [enclose(argument, _CHECK_BITS) for argument in arguments]
    expected = ring(functions.FUNCTIONS[name, len(balls)](*balls))
    is_changed = is_finite(expected) and not expected.overlaps(enclose(result, _CHECK_BITS))
    return SR(function(*arguments, hold=True)) if is_changed else result


def rebuilt(constant: Expression) -> Any:
    """Return the same constant, in a form that further arithmetic cannot change.

    Its floats become the binary numbers that they are, and its powers stay principal. It must
    have an enclosure, and hold no ball.
    """
    if constant.is_numeric():
        number = leaf_number(constant)
        parts = gaussian_parts(number)
        return SR(number) if parts is None else SR(parts[0]) + parts[1] * SR(-1).sqrt()
    name, operands = head(constant), [rebuilt(operand) for operand in operands_of(constant)]
    if name in ("add_vararg", "mul_vararg"):
        return reduce(add if name == "add_vararg" else mul, operands)
    if name in ("", "tuple"):
        return operands if name else constant
    return power(*operands) if name == "pow" else apply(name, *operands, hold=True)
