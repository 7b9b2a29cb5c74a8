"""The complex number that an element of one of Sage's number fields stands for.

``QQbar(element)`` matches the roots at 53 bits, and can take the wrong one.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from .._sage import (
    QQ,
    AlgebraicNumber,
    ComplexBallField,
    ComplexIntervalField,
    NumberFieldElement,
    Polynomial,
    QQbar,
)
from ..errors import InputError
from .fields import RATIONALS
from .lazy import is_lazy
from .precision import SYMBOLIC_BITS, precisions
from .roots import Root, roots
from .scalars import float_value


def is_field_element(number: Any) -> bool:
    """Whether this lies in a number field, in an order of one, or in the universal cyclotomics."""
    return isinstance(number, NumberFieldElement) or hasattr(type(number), "conductor")


def field_of(element: NumberFieldElement) -> Any:
    """Return the number field of an element, whose parent may be an order."""
    return element.parent().fraction_field()


def embedded(element: Any) -> Any:
    """Return the image of a field element in ``QQ`` or ``QQbar``, under the field's embedding.

    EXAMPLES::

        sage: from sage_precbounds.numbers.embeddings import embedded
        sage: x = polygen(QQ)
        sage: near = RealField(300)(1 + 2^(1/4)/10^16)
        sage: a = NumberField((x - 1)^4 - 2/10^64, 'a', embedding=near).gen()
        sage: embedded(a) > 1
        True
    """
    if element.is_rational() if hasattr(element, "is_rational") else element in QQ:
        return QQ(element)
    if not isinstance(element, NumberFieldElement):
        return QQbar(element)  # a sum of powers of exp(2 pi i / n)
    field = field_of(element)
    if field.is_absolute():
        return QQbar(field(element).polynomial()(generator_image(field)))
    first, *others = field(element).list()
    if any(others):
        raise _without_embedding(field)
    return embedded(first)


def _without_embedding(field: Any) -> InputError:
    return InputError(
        f"{field.gen()} lies in a number field without an embedding in the complex numbers; "
        "build the field, as an absolute one, with embedding=..."
    )


def generator_image(field: Any) -> AlgebraicNumber:
    """Return the image in ``QQbar`` of the generator of an absolute number field."""
    embedding = field.coerce_embedding()
    if embedding is None:
        if field.polynomial().list() == [1, 0, 1]:
            return QQbar.gen()  # Sage's convention
        raise _without_embedding(field)
    image = embedding.gen_image() if hasattr(embedding, "gen_image") else embedding(field.gen())
    if type(image).__name__ == "LazyWrapper":
        image = image._value
    if is_lazy(image):
        return QQbar(image)
    if is_field_element(image):
        return QQbar(embedded(image))
    if type(image).__name__ == "LazyAlgebraic":
        return nearest_root(field.polynomial(), image._root_approx)
    # The image is an exact root, such as exp(2 pi i / 7): the others drop out one by one.
    candidates = roots(RATIONALS, field.polynomial())
    with suppress(TypeError, ValueError, NotImplementedError):
        for bits in precisions(128, SYMBOLIC_BITS):
            ball = ComplexBallField(bits)(ComplexIntervalField(bits)(image))
            candidates = [root for root in candidates if root.ball(bits).overlaps(ball)]
            if len(candidates) == 1:
                return _number(candidates[0])
    raise _without_embedding(field)


def _number(root: Root) -> AlgebraicNumber:
    """Sage computes faster with its own I than with a root of x^2 + 1."""
    if root.polynomial.monic().list() == [1, 0, 1]:
        return QQbar.gen() if root.isolated.imag() > 0 else -QQbar.gen()
    return root.number


def nearest_root(polynomial: Polynomial, guess: Any) -> AlgebraicNumber:
    """Return the root nearest to every number that rounds to ``guess``; real if that float is.

    Those numbers fill a rectangle. The points nearer to one root than to another form a
    half-plane, so it is enough to look at the corners.
    """
    is_real = hasattr(guess, "exact_rational")
    candidates = [root for root in roots(RATIONALS, polynomial) if root.is_real or not is_real]
    sides = []
    for part in (guess.real(), guess.imag()):
        neighbours = (part.nextbelow(), part.nextabove()) if part else (part,)
        sides.append([(float_value(part) + float_value(other)) / 2 for other in neighbours])
    for bits in precisions(128, SYMBOLIC_BITS):
        corners = [ComplexBallField(bits)(x, y) for x in sides[0] for y in sides[1]]
        rows = [[(root.ball(bits) - corner).abs() for root in candidates] for corner in corners]
        best = min(range(len(candidates)), key=lambda i: rows[0][i].mid())
        if all(row[best] < other for row in rows for i, other in enumerate(row) if i != best):
            return _number(candidates[best])
    raise InputError(
        f"the float {guess} does not tell which root of {polynomial} is meant, and Sage keeps no "
        "more digits of an embedding; give embedding=... as an element of AA or QQbar"
    )
