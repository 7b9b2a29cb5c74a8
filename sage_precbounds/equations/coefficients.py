"""Coefficients of an equation, read into polynomials over one field."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from keyword import iskeyword
from math import prod
from typing import Any

from .._sage import (
    AA,
    QQ,
    SR,
    ZZ,
    Element,
    Expression,
    FractionFieldElement,
    NumberFieldElement,
    Polynomial,
    PolynomialRing,
    QQbar,
    gcd,
    lcm,
    symbolic_constants,
)
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.fields import Field, common_field

_INEXACT = (
    "the coefficient {} is a floating-point number or a ball, and a bound needs the exact "
    "equation; write it as a rational, such as 1/10"
)
_PARAMETERS = (
    "the coefficients contain several variables ({}); substitute numbers for the free parameters"
)


@dataclass(frozen=True)
class Cleared:
    """``polynomials[k] / denominator`` is the k-th coefficient, over ``field``."""

    field: Field
    polynomials: list[Polynomial]
    denominator: Polynomial


def polynomial_ring(field: Field, variable: str) -> Any:
    """Return the polynomials over a field, in the user's variable where Sage allows its name."""
    is_usable = variable.isascii() and variable.isidentifier() and variable[0].isalpha()
    return PolynomialRing(field.ring, variable if is_usable and not iskeyword(variable) else "x")


def clear_denominators(coefficients: Iterable[Any], default_variable: str) -> Cleared:
    """Read numbers, polynomials, rational functions or symbolic expressions in one variable."""
    if isinstance(coefficients, str | Element) or not isinstance(coefficients, Iterable):
        raise InputTypeError(f"give the coefficients as a list, not as {coefficients!r}")
    given = list(coefficients)
    check_limit("order", len(given) - 1, "the order of the equation")
    names: set[str] = set()
    parts = [part for item in given for part in _numerator_and_denominator(item, names)]
    if len(names) > 1:
        raise InputError(_PARAMETERS.format(", ".join(sorted(names))))
    field, images = common_field([number for part in parts for number in part])
    ring = polynomial_ring(field, names.pop() if names else default_variable)
    stream = iter(images)
    polynomials = [ring([next(stream) for _ in part]) for part in parts]
    numerators, denominators = polynomials[::2], polynomials[1::2]
    if not any(numerators):
        raise InputError(
            "the equation is zero, so everything satisfies it; give a nonzero equation"
        )
    quotients = [top / bottom for top, bottom in zip(numerators, denominators, strict=True)]
    return Cleared(field, *over_common_denominator(quotients))


def over_common_denominator(functions: list[Any]) -> tuple[list[Polynomial], Polynomial]:
    """Return the numerators of some rational functions over their least common denominator."""
    common = functions[0].denominator()
    for function in functions:
        common = common.lcm(function.denominator())
        check_limit("degree", common.degree(), "the degree of the common denominator")
    cleared = [f.numerator() * (common // f.denominator()) for f in functions]
    check_limit("degree", max(p.degree() for p in cleared), "the degree of the equation")
    return cleared, common


def silenced(polynomials: list[Polynomial], indices: Iterable[int]) -> list[Polynomial]:
    """Multiply the coefficients of a recurrence so that it says nothing at some indices."""
    for index in indices:
        if any(polynomial(index) for polynomial in polynomials):
            polynomials = [p * (p.parent().gen() - index) for p in polynomials]
            check_limit(
                "degree", max(p.degree() for p in polynomials), "the degree of the equation"
            )
    return polynomials


def check_power(base: Any, exponent: Any) -> None:
    """Refuse the power of a rational function that would be past a limit."""
    parts = (base.numerator(), base.denominator())
    degree = max(part.degree() for part in parts)
    check_limit("degree", degree * abs(exponent), "the degree of the equation")
    numbers = [c for part in parts for c in part.list() if c.parent() is not QQbar]
    heights = [x.height() for c in numbers for x in ([c] if c.parent() is QQ else c.list())]
    bits = int(max(heights, default=1) - 1).bit_length()
    check_limit("coefficient_bits", bits * abs(exponent), "the size in bits of a coefficient")


def make_integral(field: Field, polynomials: list[Polynomial]) -> list[Polynomial]:
    """Scale polynomials, not all zero, so that their coordinates are coprime integers."""
    numbers = [c for p in polynomials for part in field.rational_parts(p) for c in part.list()]
    denominator = lcm([number.denominator() for number in numbers])
    integers = [ZZ(number * denominator) for number in numbers]
    content = gcd(integers)
    bits = max(integer.nbits() for integer in integers) - content.nbits()
    check_limit("coefficient_bits", bits, "the size in bits of a coefficient")
    return [polynomial * (denominator / content) for polynomial in polynomials]


def exact_number(number: Any) -> Any:
    """Return a number in ``QQ`` or ``QQbar``, or say why it cannot be a coefficient."""
    if isinstance(number, int | Fraction):
        return QQ((number.numerator, number.denominator))
    if isinstance(number, float | complex):
        raise InputTypeError(_INEXACT.format(number))
    if not isinstance(number, Element):
        if hasattr(number, "__index__"):
            return QQ(int(number))
        raise InputTypeError(
            f"the coefficient {number!r} is not a number, a polynomial or a rational function"
        )
    ring = number.parent()
    if ring is QQ or ring is ZZ:
        return QQ(number)
    if ring is QQbar or ring is AA:
        return QQbar(number)
    if ring is SR:
        return _symbolic_number(number)
    if not ring.is_exact():
        raise InputTypeError(_INEXACT.format(number))
    if ring.characteristic() != 0:
        raise InputTypeError(
            f"the coefficients lie in {ring}, a finite field or a ring of positive characteristic, "
            "where nothing has a size; use the rationals or a number field"
        )
    if isinstance(number, NumberFieldElement) or hasattr(number, "conductor"):
        return _embedded_number(number)
    if number in QQ:
        return QQ(number)
    raise InputError(
        f"the coefficient {number} contains a free parameter; substitute a number for it"
    )


def _embedded_number(number: Any) -> Any:
    if number in QQ:
        return QQ(number)
    try:
        return QQbar(number)
    except (TypeError, ValueError, NotImplementedError):
        raise InputError(
            f"{number} lies in a number field without an embedding in the complex numbers; "
            "build the field with embedding=..."
        ) from None


def _symbolic_number(number: Expression) -> Any:
    if number.is_numeric():
        return exact_number(number.pyobject())
    if inexact_leaves(number):
        raise InputTypeError(_INEXACT.format(number))
    if check_algebraic([number]):
        with suppress(TypeError, ValueError, NotImplementedError, ArithmeticError):
            return QQbar(number)
    raise InputError(
        f"the constant {number} is not known to be algebraic, as those of an equation must be; "
        "use rationals, radicals or elements of QQbar"
    )


def _subexpressions(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    while pending:
        node = pending.pop()
        yield node
        pending += node.operands()


def inexact_leaves(expression: Expression) -> list[Expression]:
    """Return the floats and the balls inside a symbolic expression."""
    leaves = [node for node in _subexpressions(expression) if node.is_numeric()]
    return [leaf for leaf in leaves if not _is_exact(leaf.pyobject())]


def _is_exact(number: Any) -> bool:
    return number.parent().is_exact() if isinstance(number, Element) else isinstance(number, int)


def _rational(expression: Expression) -> Any:
    return QQ(expression) if expression.is_numeric() and expression.pyobject() in QQ else None


def check_algebraic(constants: Iterable[Expression]) -> bool:
    """Whether the form of some symbolic constants shows them to be algebraic.

    Their conversion to ``QQbar`` is lazy, and the first exact comparison would pay for a huge
    power or for a field of high degree. Those are refused here, as past a limit.
    """
    degrees = {}
    pi = SR(symbolic_constants.pi)
    pending = [(constant, 1) for constant in constants]
    bits = 0
    while pending:
        node, weight = pending.pop()
        kind = getattr(node.operator(), "__name__", str(node.operator()))
        operands = node.operands()
        if node.is_numeric():
            bits = max(bits, weight * len(str(node)))
        elif kind in ("add_vararg", "mul_vararg", "abs", "conjugate"):
            pending += [(operand, weight) for operand in operands]
        elif kind == "pow" and (exponent := _rational(operands[1])) is not None:
            degrees[str(operands[0]), exponent.denominator()] = exponent.denominator()
            pending.append((operands[0], weight * abs(exponent).ceil()))
        elif kind in ("sin", "cos", "tan", "exp"):
            turn = _rational(operands[0] / pi / (SR(-1).sqrt() if kind == "exp" else 1))
            if turn is None:
                return False
            degrees["", turn.denominator()] = turn.denominator()
            bits = max(bits, weight)
        elif str(node) == "golden_ratio":
            degrees["5", 2] = 2
            bits = max(bits, weight)
        else:
            return False
    check_limit("coefficient_bits", bits, "the size in bits of an algebraic number")
    check_limit("degree", prod(degrees.values()) ** 2, "the squared degree of the number field")
    return True


def _numerator_and_denominator(item: Any, names: set[str]) -> tuple[list[Any], list[Any]]:
    """Return the coefficient lists of a rational function, and record its variable."""
    if hasattr(item, "_sage_") and not isinstance(item, Element):
        item = item._sage_()
    if isinstance(item, Expression) and item.variables():
        item = rational_function(item)
    if isinstance(item, str):
        raise InputTypeError(
            f"the coefficient {item!r} is text; pass the whole equation as one text, such as "
            '"a(n+1) = (n+1)*a(n)", or give polynomials'
        )
    if isinstance(item, FractionFieldElement):
        return _numbers(item.numerator(), names), _numbers(item.denominator(), names)
    if hasattr(item, "polynomial_construction"):  # a Laurent polynomial
        polynomial, power = item.polynomial_construction()
        return _numerator_and_denominator(polynomial * polynomial.parent().gen() ** power, names)
    return _numbers(item, names), [QQ.one()]


def _numbers(item: Any, names: set[str]) -> list[Any]:
    if hasattr(item, "univariate_polynomial"):
        if len(item.variables()) > 1:
            raise InputError(_PARAMETERS.format(", ".join(map(str, item.variables()))))
        item = item.univariate_polynomial()
    if not isinstance(item, Polynomial):
        return [exact_number(item)]
    check_limit("degree", item.degree(), "the degree of the equation")
    if item.degree() > 0:
        names.add(item.variable_name())
    return [exact_number(number) for number in item.list()]


def rational_function(expression: Expression) -> Any:
    """Read a symbolic rational function of one variable, over ``QQ`` or ``QQbar``."""
    variables = expression.variables()
    if len(variables) > 1:
        raise InputError(_PARAMETERS.format(", ".join(map(str, variables))))
    variable = PolynomialRing(QQ, str(variables[0]) if variables else "x").gen()

    def read(node: Expression) -> Any:
        if not node.variables():
            number = exact_number(node)
            return variable.parent().change_ring(number.parent()).fraction_field()(number)
        if node.is_symbol():
            return variable / variable.parent().one()
        kind = getattr(node.operator(), "__name__", "")
        operands = node.operands()
        if kind == "pow" and operands[1].is_numeric() and operands[1].pyobject() in ZZ:
            base, exponent = read(operands[0]), ZZ(operands[1].pyobject())
            check_power(base, exponent)
            return base**exponent
        if kind not in ("add_vararg", "mul_vararg"):
            raise InputError(
                f"the coefficient {node} is not rational in {variable}; "
                "only polynomials and their quotients are supported"
            )
        result = read(operands[0])
        for operand in operands[1:]:
            result = result + read(operand) if kind == "add_vararg" else result * read(operand)
        return result

    return read(expression)
