"""Names for algebraic numbers that have no short radical, and the lines that define them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .._sage import AlgebraicNumber
from ..numbers.balls import algebraic_ball
from ..numbers.comparison import Algebraic
from ..numbers.fields import RATIONALS
from ..numbers.lazy import field_degree
from ..numbers.precision import refine
from .building import alias, ball, name, words
from .converting import from_polynomial
from .tree import Node


def free_name(choices: Sequence[str], taken: Iterable[str], index: int | None = None) -> str:
    """Return the first of some names that the user has not taken, with a subscript if given."""
    stems = [word.rstrip("0123456789") for word in taken]
    return next(word for word in choices if word not in stems) + str(index or "")


def _box(root: Algebraic, digits: int) -> Node | None:
    """Return a box with no other root: on it, the derivative stays in a box without 0."""
    bits = 4 * digits + 64
    near = root.ball(bits)
    # The box as written is within this one.
    wide = near.add_error((near.abs() / 10 ** (digits - 3)).upper())
    if not RATIONALS.ball_polynomial(root.polynomial.derivative(), bits)(wide).is_nonzero():
        return None
    if root.equals(root.conjugate()):
        return ball(near.real(), digits)
    # A part may be 0 or a short decimal: its radius must not show the past precisions.
    return ball(near.add_error((near.abs() >> 4 * digits).upper()), digits)


class RootNames:
    """Names the algebraic numbers of one statement, avoiding the names that are ``taken``.

    EXAMPLES::

        sage: from sage_precbounds.formulas.converting import formula
        sage: from sage_precbounds.formulas.roots import RootNames
        sage: roots, (n, x) = RootNames(["u", "n"]), (SR.var("n"), polygen(QQ))
        sage: print(roots.within(formula(SR((x^3 - x - 1).roots(AA)[0][0])^n)), *roots.lines())
        w^n w is the root of x^3 - x - 1 in [1.324717957 +/- 3e-10]
    """

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = tuple(taken)
        self._named: list[tuple[Node, Algebraic]] = []

    def name(self, root: Algebraic, value: Callable[[], Any]) -> Node:
        """Return the name of a number, which stands in Sage for ``value()``."""
        for word, other in self._named:
            if other.equals(root):
                return word
        index = len(self._named) + 1 if self._named else None
        word = alias(name(free_name(("w", "r", "s"), self._taken, index)), value)
        self._named.append((word, root))
        return word

    def within(self, node: Node, degree: float = math.inf) -> Node:
        """Return a tree with a name for each element of ``QQbar``.

        Its polynomial is computed, unless that needs a field of a larger ``degree``.
        """
        value = node.value
        if (
            node.kind == "number"
            and isinstance(value, AlgebraicNumber)
            and field_degree(value) <= degree
        ):
            root = Algebraic(lambda bits: algebraic_ball(value, bits), value.minpoly)
            return self.name(Algebraic.known(value) or root, lambda: value)
        return Node(
            node.kind, value, tuple(self.within(c, degree) for c in node.children), node.place
        )

    def lines(self) -> list[Node]:
        """Say which root of which polynomial each name stands for."""
        return [self._definition(word, root) for word, root in self._named]

    @staticmethod
    def _definition(word: Node, root: Algebraic) -> Node:
        monic = root.polynomial.monic()
        polynomial = from_polynomial(monic * monic.denominator(), [name("x")])
        box = refine(lambda digits: _box(root, digits), 10)
        return words("{} is the root of {} in {}", word, polynomial, box)
