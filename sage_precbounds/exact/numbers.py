"""Algebraic numbers as symbolic constants: nested radicals where they are short."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from math import prod

from .._sage import QQ, SR, ComplexBall, Expression, Polynomial, gcd
from ..numbers.comparison import Algebraic
from ..numbers.fields import RATIONALS, Exact, Field
from ..numbers.precision import sign, survivors
from ..numbers.radicals import tidy
from ..numbers.roots import Root, roots
from ..numbers.symbolic import enclose

_LONGEST = 90


def _radicals(number: Algebraic) -> Expression | None:
    """Write a real number, whose polynomial is irreducible, by roots of positive numbers."""
    minimal = number.polynomial.monic()
    x, degree = minimal.parent().gen(), minimal.degree()
    centre = -minimal[degree - 1] / degree
    if degree == 1:
        return SR(centre)
    centred = Algebraic(lambda bits: number.ball(bits) - centre, lambda: minimal(x + centre))
    index = centred.symmetry
    inner = None if index == 1 else _radicals(centred.power(index))
    if inner is None:
        return None
    side = sign(lambda bits: centred.ball(bits).real()) or 0
    inner = (inner * side**index).expand()
    terms = inner.operands() if str(inner.operator()).count("add") else [inner]
    content = gcd([_rational_factor(term) for term in terms])
    rational, roots = tidy(QQ(side), [(content, QQ((1, index)))])
    outer = prod((SR(base) ** exponent for base, exponent in roots), start=SR(rational))
    return centre + outer * SR.sum(term / content for term in terms) ** QQ((1, index))


def _rational_factor(term: Expression) -> Exact:
    factors = term.operands() if str(term.operator()).count("mul") else [term]
    return abs(prod((QQ(factor) for factor in factors if factor.is_numeric()), start=QQ.one()))


def root_expression(root: Root) -> Expression:
    """Return a root in radicals if that is short, and else as an element of ``QQbar``."""
    written, polynomial = None, root.polynomial.monic()
    if root.is_real:
        written = _radicals(root)
    elif polynomial.degree() == 2:
        centre, side = -polynomial[1] / 2, 1 if root.isolated.imag() > 0 else -1
        square = polynomial[0] - centre**2
        below = square.denominator()
        written = centre + side * SR(-1).sqrt() * SR(square * below**2).sqrt() / below
    if written is None or (polynomial.degree() > 1 and len(str(written)) > _LONGEST):
        return SR(root.number)
    # Sage may move a sign out of a radical, which gives another root of the polynomial.
    value = Algebraic(partial(enclose, written), lambda: polynomial)
    return written if polynomial.degree() == 1 or value.equals(root) else SR(root.number)


def identified(
    polynomials: Iterable[Polynomial], known: ComplexBall, ball: Callable[[int], ComplexBall]
) -> Root | None:
    """Return the number in ``known`` and in every ``ball(bits)``, a root of a rational polynomial.

    ``None`` means that it is a root of none of them.
    """
    factors = {factor.monic() for polynomial in polynomials for factor, _ in polynomial.factor()}
    bits = known.parent().precision()
    near = (q for q in factors if RATIONALS.ball_polynomial(q, bits)(known).contains_zero())
    fitting = [r for q in near for r in roots(RATIONALS, q) if r.isolated.overlaps(known)]
    fitting = survivors(fitting, lambda root, bits: root.ball(bits).overlaps(ball(bits)))
    return fitting[0] if fitting else None


def element_expression(field: Field, element: Exact) -> Expression:
    """Return an element of a field as a symbolic constant."""
    if element in QQ:
        return SR(QQ(element))
    number = Algebraic.of(field, element)
    root = identified([number.polynomial], number.ball(64), number.ball)
    assert root is not None
    return root_expression(root)
