"""Operators of ore_algebra and of Sage's ``OrePolynomialRing``, read as equations."""

from __future__ import annotations

from typing import Any

from .._sage import Polynomial
from ..equations.coefficients import clear_denominators, silenced
from ..equations.differential import DifferentialEquation
from ..equations.recurrence import Recurrence
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from ..numbers.embeddings import is_field_element
from ..numbers.lazy import is_lazy

_SUPPORTED = "use a shift n -> n + 1, a forward difference, d/dz or z*d/dz"


def _descends(item: Any, name: str) -> bool:
    return any(ancestor.__name__ == name for ancestor in type(item).__mro__)


def is_operator(item: Any) -> bool:
    """Whether this is an operator of either kind. Neither package is imported to find out."""
    return _descends(item, "OreOperator") or _descends(item, "OrePolynomial")


def _below(base: Any, coefficients: list[Any]) -> tuple[list[Any], list[Any]]:
    """Return the variables of the rings under ``base``, and numbers that generate its constants.

    ``AA`` and ``QQbar`` have no finite set of generators: the numbers of the coefficients stand in.
    """
    generators, ring = [], base
    while ring.base_ring() is not ring:
        ring = ring.base_ring()
        generators += ring.gens()
    if any(map(is_lazy, generators)):
        quotients = map(base.fraction_field(), coefficients)
        parts = [part for c in quotients for part in (c.numerator(), c.denominator())]
        generators += [x for part in parts for x in part.coefficients() if is_lazy(x)]
    constants = [x for x in generators if is_lazy(x) or is_field_element(x)]
    return [x for x in generators if not (is_lazy(x) or is_field_element(x))], constants


def _action(operator: Any) -> tuple[Any, Any, Any]:
    """Return the variable x that the generator acts on, then sigma(x) and delta(x)."""
    algebra = operator.parent()
    if algebra.ngens() != 1:
        raise InputTypeError(
            f"the operator is multivariate, in {', '.join(map(str, algebra.gens()))}; "
            "give one from an algebra with a single generator"
        )
    base = algebra.base_ring()
    if base.characteristic() != 0:
        raise InputTypeError(
            f"the coefficients lie in {base}, over a finite field or a ring of positive "
            "characteristic, where nothing has a size; use the rationals or a number field"
        )
    if _descends(operator, "OreOperator"):
        sigma, delta = algebra.sigma(), algebra.delta()
    else:
        sigma, delta = algebra.twisting_morphism(), algebra.twisting_derivation()

    def moves(generators: Any) -> list[tuple[Any, Any, Any]]:
        actions = [
            (x, x if sigma is None else sigma(x), 0 if delta is None else delta(x))
            for x in generators
        ]
        return [(x, image, slope) for x, image, slope in actions if image != x or slope]

    moved = moves(base.gens())
    parameters, constants = _below(base, operator.list())
    for constant, image, _ in moves(map(base, constants)):
        raise InputTypeError(
            f"{algebra.gen()} also acts on the constants: it maps {constant} to {image}, so it is "
            f"not linear over them; {_SUPPORTED}"
        )
    if len(moved) > 1 or (moved and moves(map(base, parameters))):
        raise InputTypeError(
            f"the operator is multivariate: {algebra.gen()} acts on several variables; {_SUPPORTED}"
        )
    if not moved:
        raise InputTypeError(f"{algebra.gen()} commutes with its coefficients; {_SUPPORTED}")
    return moved[0]


def _from_difference(polynomials: list[Polynomial]) -> list[Polynomial]:
    """Substitute S - 1 for the generator, by Horner's rule."""
    result: list[Polynomial] = []
    for polynomial in reversed(polynomials):
        result = [a - b for a, b in zip([polynomial, *result], [*result, 0], strict=True)]
    return result


def _from_euler(polynomials: list[Polynomial]) -> list[Polynomial]:
    """Substitute z*D for the generator: its k-th power is ``sum(stirling[j] * z^j * D^j)``."""
    ring = polynomials[0].parent()
    result, stirling = [ring.zero()] * len(polynomials), [1]
    for polynomial in polynomials:
        for j, weight in enumerate(stirling):
            result[j] += weight * polynomial.shift(j)
        pairs = zip([*stirling, 0], [0, *stirling], strict=True)
        stirling = [j * same + lower for j, (same, lower) in enumerate(pairs)]
    return result


def read_operator(operator: Any) -> Recurrence | DifferentialEquation:
    """Return the equation ``operator(u) = 0``."""
    x, image, derivative = _action(operator)
    is_shift = image == x + 1 and derivative in (0, 1)
    if not is_shift and not (image == x and derivative in (1, x)):
        generator = operator.parent().gen()
        if image == x:
            kind = f"the derivation ({derivative})*d/d{x}"
        else:
            scales = (image / x).derivative(x) == 0 if hasattr(x, "derivative") else False
            kind = f"{'a q-shift' if scales else 'an operator'} that maps {x} to {image}"
        raise InputTypeError(f"{generator} is {kind}, which is not supported; {_SUPPORTED}")
    order = operator.order() if _descends(operator, "OreOperator") else operator.degree()
    check_limit("order", order, "the order of the equation")
    cleared = clear_denominators(operator.list(), str(x))
    field, polynomials = cleared.field, cleared.polynomials
    if cleared.variable != str(x):
        raise InputError(
            f"the coefficients contain the free parameter {cleared.variable}; "
            "substitute a number for it"
        )
    if not is_shift:
        converted = _from_euler(polynomials) if derivative == x else polynomials
        return DifferentialEquation.over(field, converted)
    polynomials = _from_difference(polynomials) if derivative else polynomials
    return Recurrence.over(field, silenced(polynomials, field.integer_roots(cleared.denominator)))
