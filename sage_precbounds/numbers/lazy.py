"""What the lazy expression of an algebraic number shows, without computing it exactly."""

from __future__ import annotations

from math import prod
from typing import Any

from .._sage import QQ, AlgebraicNumber, Polynomial, PolynomialRing, QQbar, Rational

#: Up to this degree, Sage is quick to compute a number exactly.
_SMALL_PART = 16


def is_lazy(number: Any) -> bool:
    """Whether a number is in ``QQbar`` or ``AA``, whatever its value."""
    return hasattr(number, "interval_fast")


def known_rational(number: Any) -> Rational | None:
    """Return a number that Sage already knows to be rational."""
    if not is_lazy(number):
        return QQ(number)
    return QQ(number) if type(number._descr).__name__ == "ANRational" else None


def known_polynomial(number: AlgebraicNumber) -> Polynomial | None:
    """Return the minimal polynomial of a number, unless finding it could take long.

    Sage keeps a number as a lazy expression, and finding its polynomial builds a field for
    each operation. The numbers of this package that have a small degree are plain roots.
    """
    description = getattr(number, "_descr", None)
    kind = type(description).__name__
    if description is None or kind in ("ANRational", "ANExtensionElement"):
        return QQbar(number).minpoly()
    if kind != "ANRoot":
        return None
    polynomial = description._poly.poly()
    if polynomial.base_ring() is not QQ:
        return None
    if not polynomial.is_irreducible():
        return number.minpoly() if polynomial.degree() <= 8 else None
    return PolynomialRing(QQ, "x")(polynomial.list()).monic()


def field_degree(number: Any) -> int:
    """Estimate the degree of the field that Sage would build for a lazy algebraic number."""
    pending, seen, degrees, is_conjugated = [number], {}, {}, False
    while pending:
        node: Any = getattr(pending.pop(), "_descr", None)
        if id(node) in seen:
            continue
        seen[id(node)], kind = node, type(node).__name__
        if kind == "ANBinaryExpr":
            pending += [node._left, node._right]
        elif kind == "ANUnaryExpr":
            pending.append(node._arg)
            is_conjugated |= node._op not in ("-", "~")
        elif kind == "ANRoot":
            pending += node._poly.poly().list()
            degrees[id(node)] = int(node._poly.poly().degree())
        elif kind == "ANExtensionElement":
            degrees[id(node._generator)] = int(node._generator.field().degree())
    degree = prod(degrees.values())
    return degree**2 if is_conjugated else degree


def simplify_parts(number: Any, depth: int = 32) -> None:
    """Have Sage compute the small parts of a lazy number, which lowers its :func:`field_degree`."""
    if field_degree(number) <= _SMALL_PART:
        number.simplify()
    elif depth:
        for name in ("_left", "_right", "_arg"):
            if (operand := getattr(number._descr, name, None)) is not None:
                simplify_parts(operand, depth - 1)
        if field_degree(number) <= _SMALL_PART:
            number.simplify()


def gaussian_parts(number: Any) -> tuple[Rational, Rational] | None:
    """Return the real and the imaginary part of an exact number, if they are plainly rational."""
    if field_degree(number) > 2 or not (number.real() in QQ and number.imag() in QQ):
        return None
    return QQ(number.real()), QQ(number.imag())
