"""Coefficients of an equation, read into polynomials over one field."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from keyword import iskeyword
from typing import Any

from .._sage import (
    QQ,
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
)
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.embeddings import field_of, generator_image
from ..numbers.expressions import operation
from ..numbers.fields import Field, common_field
from ..numbers.foreign import from_sympy, is_sympy
from .algebraic import exact_number

_PARAMETERS = (
    "the coefficients contain several variables ({}); substitute numbers for the free parameters"
)


@dataclass(frozen=True)
class Cleared:
    """``polynomials[k] / denominator`` is the k-th coefficient, over ``field``.

    ``variable`` is the user's name for the variable, which their ring may not have kept.
    """

    field: Field
    polynomials: list[Polynomial]
    denominator: Polynomial
    variable: str


def polynomial_ring(field: Field, variable: str) -> Any:
    """Return the polynomials over a field, in the user's variable where Sage allows its name."""
    is_usable = variable.isascii() and variable.isidentifier() and variable[0].isalpha()
    is_taken = iskeyword(variable) or variable in ("I", "e", "pi")  # constants of printed formulas
    return PolynomialRing(field.ring, variable if is_usable and not is_taken else "x")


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
    field, images = _in_one_field([number for part in parts for number in part])
    variable = names.pop() if names else default_variable
    ring = polynomial_ring(field, variable)
    stream = iter(images)
    polynomials = [ring([next(stream) for _ in part]) for part in parts]
    numerators, denominators = polynomials[::2], polynomials[1::2]
    if not any(numerators):
        raise InputError(
            "the equation is zero, so everything satisfies it; give a nonzero equation"
        )
    quotients = [top / bottom for top, bottom in zip(numerators, denominators, strict=True)]
    return Cleared(field, *over_common_denominator(quotients), variable)


def _is_in_absolute_field(number: Any) -> bool:
    is_element = isinstance(number, NumberFieldElement) and field_of(number).is_absolute()
    return is_element and not number.is_rational()


def _in_one_field(numbers: list[Any]) -> tuple[Field, list[Any]]:
    """Like ``common_field``, but of each number field only the generator goes through QQbar."""
    fields = list(dict.fromkeys(field_of(n) for n in numbers if _is_in_absolute_field(n)))
    others = [number for number in numbers if not _is_in_absolute_field(number)]
    field, images = common_field([*map(generator_image, fields), *others])
    generators, rest = dict(zip(fields, images, strict=False)), iter(images[len(fields) :])
    return field, [
        n.polynomial()(generators[field_of(n)]) if _is_in_absolute_field(n) else next(rest)
        for n in numbers
    ]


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
    for index in map(ZZ, indices):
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
    ring, numbers = parts[0].base_ring(), parts[0].list() + parts[1].list()
    if ring is not QQ:
        numbers = [] if ring is QQbar else [x for number in numbers for x in number.list()]
    bits = int(max([x.height() for x in numbers], default=1) - 1).bit_length()
    check_limit("coefficient_bits", bits * abs(exponent), "the size in bits of a coefficient")


def make_integral(field: Field, polynomials: list[Polynomial]) -> list[Polynomial]:
    """Scale polynomials, not all zero, so that their coordinates are coprime integers."""
    numbers = field.coordinates(polynomials)
    denominator = lcm([number.denominator() for number in numbers])
    integers = [ZZ(number * denominator) for number in numbers]
    content = gcd(integers)
    bits = max(integer.nbits() for integer in integers) - content.nbits()
    check_limit("coefficient_bits", bits, "the size in bits of a coefficient")
    return [polynomial * (denominator / content) for polynomial in polynomials]


def _numerator_and_denominator(item: Any, names: set[str]) -> tuple[list[Any], list[Any]]:
    """Return the coefficient lists of a rational function, and record its variable."""
    if is_sympy(item):
        item = _exact_sympy(item)
    if isinstance(item, Expression) and item.variables():
        function = rational_function(item)
        parts = [function.numerator(), function.denominator()]
        if any(part.degree() > 0 for part in parts):
            names.add(str(item.variables()[0]))
        return _numbers(parts[0], set()), _numbers(parts[1], set())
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


def _exact_sympy(item: Any) -> Expression:
    if item.is_Poly:
        if item.domain.characteristic():
            raise InputTypeError(f"the coefficient {item} lies over a finite field; use rationals")
        item = item.as_expr()
    for atom in item.atoms():
        if atom.is_Float:
            exact_number(atom)  # refuses it
    return from_sympy(item)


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
    return [n if _is_in_absolute_field(n) else exact_number(n) for n in item.list()]


def rational_function(expression: Expression) -> Any:
    """Read a symbolic rational function of one variable, over ``QQ`` or ``QQbar``."""
    variables = expression.variables()
    if len(variables) > 1:
        raise InputError(_PARAMETERS.format(", ".join(map(str, variables))))
    variable = PolynomialRing(QQ, "x").gen()

    def read(node: Expression) -> Any:
        if not node.variables():
            number = exact_number(node)
            return variable.parent().change_ring(number.parent()).fraction_field()(number)
        if node.is_symbol():
            return variable / variable.parent().one()
        kind = operation(node)
        operands = node.operands()
        if kind == "pow" and operands[1].is_numeric() and operands[1].pyobject() in ZZ:
            base, exponent = read(operands[0]), ZZ(operands[1].pyobject())
            if exponent < 0 and not base:
                raise InputError(f"the coefficient {expression} divides by zero; correct it")
            check_power(base, exponent)
            return base**exponent
        if kind not in ("add_vararg", "mul_vararg"):
            raise InputError(
                f"the coefficient {node} is not rational in {variables[0]}; "
                "only polynomials and their quotients are supported"
            )
        result = read(operands[0])
        for operand in operands[1:]:
            result = result + read(operand) if kind == "add_vararg" else result * read(operand)
        return result

    return read(expression)
