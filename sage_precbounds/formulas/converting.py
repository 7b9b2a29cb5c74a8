"""Sage's numbers, polynomials and symbolic expressions, as the trees that a person would write.

Nothing is rounded here: a decimal stands only for the rational that it equals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .._sage import (
    QQ,
    SR,
    ComplexBall,
    Expression,
    FractionFieldElement,
    Polynomial,
    QQbar,
    Rational,
    RealBall,
    lcm,
)
from ..numbers.balls import real_if_possible
from ..numbers.embeddings import embedded, is_field_element
from ..numbers.expressions import factors_of, operands_of, terms_of
from ..numbers.lazy import gaussian_parts, known_polynomial
from ..numbers.radicals import radical, tidy
from ..numbers.symbolic import head, leaf_number
from ..numbers.values import SymbolicConstant, Value
from .building import (
    added,
    ball,
    call,
    decimal,
    name,
    negative,
    number,
    power,
    product,
    quotient,
    unknown,
)
from .decimals import as_decimal
from .tree import Node

#: A base and its exponent. They stay apart, as Sage would rewrite their power.
Raised = tuple[Expression, Expression]

IMAGINARY_UNIT = Node("number", SR(-1).sqrt())
_BALL_DIGITS = 15
#: Polynomials are factored for display up to this degree, and this size of a coefficient.
_FACTORED_DEGREE, _FACTORED_BITS = 60, 2000


def formula(item: Any) -> Node:
    """Return the tree of a number, value, ball, polynomial, fraction or symbolic expression.

    EXAMPLES::

        sage: from sage_precbounds.formulas.converting import formula
        sage: n = polygen(QQ, 'n')
        sage: print(formula((4*n + 2)/(n + 2)), formula(QQbar(5).sqrt()/2 + 1/2), sep="; ")
        (4*n + 2)/(n + 2); (1 + sqrt(5))/2
    """
    if isinstance(item, Node):
        return item
    if isinstance(item, Expression):
        return from_expression(item, fractions=True)
    if isinstance(item, RealBall | ComplexBall):
        return ball(item, _BALL_DIGITS)
    if isinstance(item, Value):
        parts = (
            weight
            * (c.expression if isinstance(c, SymbolicConstant) else real_if_possible(c.ball(64)))
            for weight, c in item.parts
        )
        return added(map(formula, (item.exact, *parts)))
    if isinstance(item, FractionFieldElement):
        return quotient(*(formula(side) for side in _integral_sides(item)))
    if hasattr(item, "monomials"):
        return from_polynomial(item)
    if isinstance(item, int) or item.parent().is_subring(QQ):
        return number(item)
    return _from_algebraic(embedded(item) if is_field_element(item) else QQbar(item))


def _integral_sides(fraction: FractionFieldElement) -> tuple[Any, Any]:
    top, bottom = fraction.numerator(), fraction.denominator()
    if top.base_ring() is not QQ:
        return top, bottom
    scale = lcm([c.denominator() for side in (top, bottom) for c in side.coefficients()])
    return scale * top, scale * bottom


def _from_algebraic(algebraic: Any) -> Node:
    """Use short radicals where there are some, and else leave the number as Sage shows it."""
    parts = gaussian_parts(algebraic)
    if parts is not None:
        return added([number(parts[0]), product([number(parts[1]), IMAGINARY_UNIT])])
    if algebraic.imag().is_zero():
        exact = radical(algebraic)
        return (
            Node("number", algebraic) if exact is None else from_expression(exact, fractions=True)
        )
    polynomial = known_polynomial(algebraic)
    if polynomial is None or polynomial.degree() != 2:
        return Node("number", algebraic)
    centre = -polynomial[1] / 2
    height = algebraic.imag().sign() * SR(polynomial[0] - centre**2).sqrt()
    return added([number(centre), product([formula(height), IMAGINARY_UNIT])])


def from_polynomial(
    polynomial: Any,
    variables: Sequence[Node] = (),
    write: Callable[[Any], Node] = formula,
) -> Node:
    """Return a polynomial term by term. ``variables`` are trees to put in place of its own.

    ``write`` gives the tree of a coefficient.
    """
    letters = variables or [name(word) for word in polynomial.parent().variable_names()]
    terms = []
    for key, coefficient in polynomial.dict().items():
        degrees = (key,) if isinstance(polynomial, Polynomial) else tuple(key)
        powers = [power(letter, k) for letter, k in zip(letters, degrees, strict=True)]
        terms.append(((sum(degrees), degrees), product([write(coefficient), *powers])))
    terms.sort(key=lambda term: term[0], reverse=True)
    return added(term for _, term in terms)


def factored(item: Any, variable: Node | None = None) -> Node:
    """Return a rational polynomial or fraction in one variable as a product, if that is shorter.

    EXAMPLES::

        sage: from sage_precbounds.formulas.converting import factored
        sage: n = polygen(QQ, 'n')
        sage: print(factored(-6*(n + 1/2)*(n + 2)^3/n))
        -3*(2*n + 1)*(n + 2)^3/n
    """
    if isinstance(item, FractionFieldElement):
        return quotient(*(factored(side, variable) for side in _integral_sides(item)))
    if not isinstance(item, Polynomial):
        return formula(item)
    letters = [variable] if variable else []
    whole = from_polynomial(item, letters)
    if item.base_ring() is not QQ or not 0 < item.degree() <= _FACTORED_DEGREE:
        return whole
    if max(c.height().nbits() for c in item.coefficients()) > _FACTORED_BITS:
        return whole
    parts = [(p * p.denominator(), count) for p, count in item.factor()]
    parts.sort(key=lambda part: (part[0].degree(), part[0][0] / part[0].leading_coefficient()))
    unit = item.leading_coefficient() / QQ.prod(p.leading_coefficient() ** k for p, k in parts)
    split = product([number(unit), *(power(from_polynomial(p, letters), k) for p, k in parts)])
    return split if unit < 0 or len(str(split)) <= len(str(whole)) + 4 else whole


def shifted(index: str, shift: int) -> Node:
    """Return ``n + shift``."""
    return added([name(index), number(shift)])


def recurrence_side(
    coefficients: Sequence[Polynomial], sequence: str, index: str, first: int = 0
) -> Node:
    """Return the sum of the ``coefficients[k](n) * u(n + first + k)``, from the last one down."""
    terms = [
        product([factored(p, name(index)), unknown(sequence, shifted(index, first + k))])
        for k, p in enumerate(coefficients)
    ]
    return added(reversed(terms))


def differential_side(coefficients: Sequence[Polynomial], function: str, variable: str) -> Node:
    """Return the sum of the ``coefficients[k](x) * y^(k)(x)``, from the last one down."""
    x = name(variable)
    terms = [
        product([factored(p, x), unknown(function, x, order=k)]) for k, p in enumerate(coefficients)
    ]
    return added(reversed(terms))


def _rational(expression: Expression) -> Rational | None:
    if expression.is_numeric() and expression.is_exact() and expression.pyobject() in QQ:
        return QQ(expression.pyobject())
    return None


def from_expression(
    expression: Expression | Rational, series: bool = False, fractions: bool = False
) -> Node:
    """Return the tree of a symbolic expression. In a ``series``, sums go by increasing powers.

    With ``fractions``, a rational such as 3/2 is not turned into a decimal.

    EXAMPLES::

        sage: from sage_precbounds.formulas.converting import from_expression
        sage: z = SR.var('z')
        sage: print(from_expression(3/(1 - 4*z)^3, series=True))
        3/(1 - 4*z)^3
    """
    return _tree(SR(expression), series, fractions)


def chain(constant: Rational, powers: Sequence[Raised]) -> Node:
    """Return a positive constant times some powers, in the order given and with one ``exp``.

    EXAMPLES::

        sage: from sage_precbounds.formulas.converting import chain
        sage: n = SR.var('n')
        sage: print(chain(113/200, [(sqrt(5)/2 + 1/2, n), (n + 17/25, SR(-1))]))
        0.565 * ((1 + sqrt(5))/2)^n * (n + 0.68)^(-1)
    """
    factors = [decimal(constant)]
    exponents = [b.operands()[0] * e for b, e in powers if head(b) == "exp"]
    for base, exponent in powers:
        if head(base) != "exp":
            factors.append(_power(base, exponent, False))
        elif exponents:
            terms = [term for total in exponents for term in _ordered(total, False)]
            factors.append(call("exp", added(map(from_expression, terms))))
            exponents = []
    return product(factors, spaced=True)


def split(expression: Expression, series: bool = False) -> tuple[Rational, list[Raised]]:
    """Return the rational part of a product, and its other factors as powers."""
    constant, radicals, powers = QQ.one(), [], []
    for part in factors_of(expression):
        if (rational := _rational(part)) is not None:
            constant *= rational
            continue
        base, exponent = operands_of(part) if head(part) == "pow" else (part, SR.one())
        if head(base) == "pow" and _rational(exponent) == -1:
            base, exponent = base.operands()[0], -base.operands()[1]
        above, scale = _rational(exponent), _scale(base, series)
        if above is not None and (_rational(base) or 0) > 0:
            radicals.append((_rational(base), above))
            continue
        if above is not None and scale != 1 and (scale > 0 or above.denominator() == 1):
            base = sum(term / scale for term in terms_of(base))
            if above.denominator() == 1:
                constant *= scale**above
            else:
                radicals.append((scale, above))
        powers.append((base, exponent))
    if radicals and constant:
        constant, radicals = tidy(constant, radicals)
    return constant, [(SR(base), SR(above)) for base, above in radicals] + powers


def _scale(base: Expression, series: bool) -> Rational:
    """Return what to divide by to get n + c, or 1 - c*z, back from Sage's a*n + b."""
    variables = base.variables()
    if head(base) != "add_vararg" or len(variables) != 1:
        return QQ.one()
    if not base.is_polynomial(variables[0]) or base.degree(variables[0]) != 1:
        return QQ.one()
    return _rational(base.coefficient(variables[0], 0 if series else 1)) or QQ.one()


def _tree(expression: Expression, series: bool, prefer_fraction: bool = False) -> Node:
    rational, kind = _rational(expression), head(expression)
    if rational is not None:
        return decimal(rational, prefer_fraction)
    if expression.is_numeric() and expression.is_exact():
        return _from_algebraic(leaf_number(expression))
    if kind == "add_vararg":
        return _total(expression, series)
    if kind in ("mul_vararg", "pow"):
        return _fraction(*split(expression, series), series)
    if not kind:
        return name(str(expression)) if expression.is_symbol() else Node("number", expression)
    arguments = [_tree(operand, series, kind != "log") for operand in operands_of(expression)]
    if kind.startswith("the undefined function"):
        return unknown(str(expression.operator()), *arguments)
    return Node("list", None, tuple(arguments)) if kind == "tuple" else call(kind, *arguments)


def _power(base: Expression, exponent: Expression, series: bool) -> Node:
    below, above = _tree(base, series, True), _tree(exponent, series, True)
    if base.operands() and _rational(exponent) == QQ((1, 2)):
        return Node("power", None, (below, above))
    return power(below, above)


def _fraction(constant: Rational, powers: Sequence[Raised], series: bool) -> Node:
    """Return a product with its negative powers as a denominator."""
    if constant < 0:
        return negative(_fraction(-constant, powers, series))
    top, bottom = [decimal(constant)], []
    radicals = [not (base.variables() or exponent.variables()) for base, exponent in powers]
    is_short = any(radicals) and constant.denominator() < 10
    if as_decimal(constant) is None or all(radicals) or is_short:
        top, bottom = [decimal(QQ(constant.numerator()))], [decimal(QQ(constant.denominator()))]
    for base, exponent in sorted(powers, key=lambda raised: bool(raised[0].variables())):
        if (_rational(exponent) or 0) < 0 and _rational(base) is None:
            bottom.append(_power(base, -exponent, series))
        else:
            top.append(_power(base, exponent, series))
    return quotient(product(top), product(bottom))


def _ordered(total: Expression, series: bool) -> list[Expression]:
    """Return the terms of a sum: n + 1, but 1 - z and 1 + sqrt(5)."""
    terms = terms_of(total)
    if not total.variables():
        terms.reverse()
    elif series:
        variable = total.variables()[0]
        terms.sort(key=lambda t: t.degree(variable) if t.is_polynomial(variable) else 10**9)
    if len(terms) == 2 and split(terms[0], series)[0] < 0 < split(terms[1], series)[0]:
        terms.reverse()
    return terms


def _total(total: Expression, series: bool) -> Node:
    terms = _ordered(total, series)
    common = 1 if total.variables() else lcm([split(term)[0].denominator() for term in terms])
    return quotient(added(_tree(common * term, series) for term in terms), number(common))
