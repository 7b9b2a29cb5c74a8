"""Adjoining a root of a polynomial to a number field, under several embeddings at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

from .._sage import QQ, NumberField, Polynomial, PolynomialRing, lcm
from .comparison import Algebraic
from .fields import RATIONALS, Exact, Field
from .roots import Root, roots


@dataclass(frozen=True)
class Extension:
    """A larger ring that holds ``root``, with ``include`` from the smaller one.

    ``fields`` has one embedding for each given embedding and each complex root.
    """

    fields: list[Field]
    include: Callable[[Exact], Exact]
    root: Exact


def _generated_by(conjugates: Sequence[Root]) -> tuple[list[Field], Exact]:
    """Return a field for each of some roots of one irreducible polynomial, and the root in it."""
    minimal = PolynomialRing(QQ, "x")(conjugates[0].polynomial.list()).monic()
    # With an integral generator, Sage does not look for a better one.
    scale = lcm([coefficient.denominator() for coefficient in minimal.list()])
    ring = NumberField(minimal(minimal.parent().gen() / scale).monic(), "b", check=False)
    return [Field(ring, scale * root.number) for root in conjugates], ring.gen() / scale


def adjoin(fields: Sequence[Field], polynomial: Polynomial) -> Extension:
    """Adjoin a root of a polynomial that is irreducible over the ring shared by ``fields``."""
    base = fields[0]
    if polynomial.degree() == 1:
        return Extension(list(fields), lambda element: element, -polynomial[0] / polynomial[1])
    if base.is_rational:
        larger, root = _generated_by(roots(base, polynomial))
        return Extension(larger, root.parent(), root)

    # root + k * generator is a primitive element as soon as its norm is squarefree.
    variable, generator = polynomial.parent().gen(), base.ring.gen()
    for k in count():
        norm = base.norm(polynomial(variable - k * generator))
        if norm.degree() == polynomial.degree() * base.ring.degree() and norm.is_squarefree():
            break
    larger, primitive = _generated_by(roots(RATIONALS, norm))
    y = PolynomialRing(primitive.parent(), "y").gen()
    lifted = y.parent().sum(
        c.polynomial()(y) * (primitive - k * y) ** i for i, c in enumerate(polynomial)
    )
    common = lifted.gcd(base.ring.polynomial()(y))
    image = -common[0] / common[1]
    given = [Algebraic.of(field, generator) for field in fields]
    return Extension(
        [field for field in larger if any(Algebraic.of(field, image).equals(g) for g in given)],
        lambda element: primitive.parent()(base.ring(element).polynomial()(image)),
        primitive - k * image,
    )


def adjoin_chosen(field: Field, polynomial: Polynomial, chosen: Sequence[Root]) -> list[Extension]:
    """Return extensions with one embedding for each of the ``chosen`` roots of a polynomial."""
    extensions = []
    if field.is_rational:
        for minimal in dict.fromkeys(root.polynomial for root in chosen):
            if minimal.degree() == 1:
                extensions.append(adjoin([field], minimal))
            else:
                fields, root = _generated_by([r for r in chosen if r.polynomial == minimal])
                extensions.append(Extension(fields, root.parent(), root))
        return extensions
    for factor, _ in polynomial.factor():
        enclosure = field.ball_polynomial(factor, 64)
        if any(enclosure(root.ball(64)).contains_zero() for root in chosen):
            whole = adjoin([field], factor)
            fields = [
                larger
                for larger in whole.fields
                if any(Algebraic.of(larger, whole.root).equals(root) for root in chosen)
            ]
            if fields:
                extensions.append(Extension(fields, whole.include, whole.root))
    return extensions
