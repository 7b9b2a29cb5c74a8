"""Bounds on the tails of a series and of its derivatives, on a disk."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from .._sage import ZZ, RealBall
from ..errors import InputError
from ..limits import check_limit
from ..numbers.balls import BALLS, upper
from ..numbers.values import Value
from ..upper.shapes.envelope import Cover
from .blocks import envelope_tail
from .disk import Disk
from .search import first_index
from .terms import Terms


def cover_coefficient(cover: Cover, n: int) -> RealBall:
    """Enclose the bound of a cover on the term of index n >= 0."""
    return BALLS(cover.head[n]) if n < cover.envelope.start else cover.envelope.value(n)


def check_derivative(derivative: int) -> None:
    """Refuse the order of a derivative that is negative or past the limits."""
    if derivative < 0:
        raise InputError(f"derivative must be at least 0, not {derivative}")
    check_limit("degree", derivative, "the order of the derivative")


class _CoverTail:
    """The tails of one cover (Lemma "Tails" of docs/proofs/series.rst)."""

    def __init__(self, cover: Cover, disk: Disk, derivative: int) -> None:
        self.cover, self.disk, self.derivative = cover, disk, derivative
        is_infinite = cover.envelope.constant and not disk.is_zero
        self.terms = Terms(cover.envelope, disk, derivative) if is_infinite else None

    @cached_property
    def _head_tails(self) -> list[RealBall]:
        """Entry i bounds the sum of the terms of the head from index ``derivative + i`` on."""
        j, radius = self.derivative, BALLS(self.disk.radius(64))
        weight, terms = BALLS(ZZ(j).factorial()), []
        for k, bound in enumerate(self.cover.head[j:], j + 1):
            terms.append(BALLS(bound) * weight)
            weight = weight * radius * k / (k - j) if j else weight * radius
        for i in reversed(range(len(terms) - 1)):
            terms[i] += terms[i + 1]
        return terms

    def bound(self, n: int, goal: RealBall | None = None) -> RealBall | None:
        """Bound the tail from n on; the result may be ``None`` if it is past ``goal``."""
        j = self.derivative
        n = max(n, j)
        if self.disk.is_zero:
            constant = cover_coefficient(self.cover, j) * ZZ(j).factorial()
            return upper(constant) if n == j else BALLS.zero()
        head = upper(self._head_tails[n - j]) if n < len(self.cover.head) else BALLS.zero()
        if self.terms is None:
            return head
        if goal is not None:
            goal = goal - head
            if not goal > 0:
                return None
        rest = envelope_tail(self.terms, max(n, self.terms.first), goal)
        return None if rest is None else upper(head + rest)


class Tails:
    """Bounds on ``|(d/dz)^j sum(u(k) z^k for k >= n)|`` for ``|z| <= |point|``.

    Each of ``covers`` covers u, with the same kappa and alpha, and the least bound is taken.
    """

    def __init__(self, covers: Sequence[Cover], point: Value, derivative: int) -> None:
        check_derivative(derivative)
        self.derivative = derivative
        self.disk = Disk(covers[0].envelope, point).inside()
        tails = [_CoverTail(cover, self.disk, derivative) for cover in covers]
        #: The terms of the first cover that is summable, if it has infinitely many.
        self.terms = tails[0].terms
        if self.terms and self.disk.on_circle:
            tails = [tail for tail in tails if not tail.terms or tail.terms.is_summable_on_circle]
            if not tails:
                raise self.terms.divergence()
            self.terms = tails[0].terms
        self._tails = tails[::-1]

    def bound(self, n: int) -> RealBall:
        """Return an exact ball that is at least the tail from index n on."""
        first, *others = (b for tail in self._tails if (b := tail.bound(n)) is not None)
        for other in others:
            first = other if other < first else first
        return first

    def are_within(self, n: int, eps: RealBall) -> bool:
        """Whether the tails from n, and from every later index, are proved within eps."""
        bounds = (tail.bound(n, eps) for tail in self._tails)
        return any(bound is not None and bound <= eps for bound in bounds)

    def order(self, eps: RealBall) -> int:
        """Return the first index that is found to have its tail, and all later ones, within eps."""
        return first_index(lambda n: self.are_within(n, eps))
