"""One embedded number field that holds several others."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any

from .._sage import QQ, ComplexBall, NumberField, PolynomialRing
from ..errors import NotProved
from .balls import algebraic_ball
from .comparison import Algebraic
from .fields import RATIONALS, Exact, Field
from .precision import survivors
from .roots import roots

#: No field of a larger degree is built, unless it was given.
LARGEST_DEGREE = 32


class FieldTooLarge(NotProved):
    """The algebraic numbers of a problem need a field of too large a degree."""


def _polynomial(field: Field) -> Exact:
    return PolynomialRing(QQ, "x")(field.ring.polynomial().list())


def _is_same(first: Field, second: Field) -> bool:
    if _polynomial(first) != _polynomial(second):
        return False
    mine, theirs = (Algebraic.of(field, field.ring.gen()) for field in (first, second))
    return mine.equals(theirs)


def _vanishing(choices: list[Any], number: Callable[[Exact, int], ComplexBall]) -> Any:
    """Return the one choice (p, k, ...) whose polynomial p vanishes at ``number(k, ...)``."""

    def may_vanish(choice: Any, bits: int) -> bool:
        return RATIONALS.ball_polynomial(choice[0], bits)(number(choice[1], bits)).contains_zero()

    return survivors(choices, may_vanish)[0]


def _join(first: Field, second: Field) -> tuple[Field, Exact, Exact]:
    """Return a field that holds two irrational ones, and the images of their generators.

    PARI lists the fields that a root a of one polynomial and a root b of the other can generate,
    each with the minimal polynomial of some b + k*a. Balls leave one of them, and one root.
    """
    if _is_same(first, second):
        return first, first.ring.gen(), first.ring.gen()
    left, right, ring = _polynomial(first), _polynomial(second), PolynomialRing(QQ, "x")

    def check(degree: int, most: int = LARGEST_DEGREE) -> None:
        if degree > max(most, left.degree(), right.degree()):
            raise FieldTooLarge("the algebraic numbers involved have too large a degree")

    def primitive(k: Exact, bits: int) -> ComplexBall:
        return algebraic_ball(second.generator, bits) + k * algebraic_ball(first.generator, bits)

    check(left.degree() * right.degree(), 8 * LARGEST_DEGREE)
    if left.degree() * right.degree() > LARGEST_DEGREE:
        # The degree of a + b is much quicker to find than the field, and is no larger.
        sums = left.composed_op(right, operator.add, algorithm="BFSS")
        check(_vanishing([(factor, 1) for factor, _ in sums.factor()], primitive)[0].degree())
    listed = left.__pari__().polcompositum(right.__pari__(), 1)
    choices = [(ring(r), QQ(k), ring(a.lift()), ring(b.lift())) for r, a, b, k in listed]
    minimal, k, mine, theirs = _vanishing(choices, primitive)
    check(minimal.degree())
    (root,) = survivors(
        roots(RATIONALS, minimal), lambda root, bits: root.ball(bits).overlaps(primitive(k, bits))
    )
    larger = NumberField(minimal, "c", check=False)
    return Field(larger, root.number), larger(mine), larger(theirs)


class Compositum:
    """``field`` holds all the given fields, under their embeddings."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.field = RATIONALS
        self._images: dict[Field, Exact] = {}
        for field in fields:
            if field.is_rational or field in self._images:
                continue
            if self.field.is_rational:
                self.field, self._images[field] = field, field.ring.gen()
                continue
            larger, mine, theirs = _join(self.field, field)
            if larger is not self.field:
                self._images = {
                    f: larger.ring(g.polynomial()(mine)) for f, g in self._images.items()
                }
            self.field, self._images[field] = larger, theirs

    def lift(self, field: Field, element: Exact) -> Exact:
        """Return an element of one of the given fields in the large one."""
        if field is self.field or field.is_rational:
            return self.field.ring(element)
        return self.field.ring(field.ring(element).polynomial()(self._images[field]))
