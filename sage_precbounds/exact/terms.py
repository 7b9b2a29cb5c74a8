"""Hypergeometric terms over a number field, together with their conjugates."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import prod

from .._sage import QQ, ZZ, Polynomial, Rational
from ..numbers.extension import Extension
from ..numbers.fields import Exact, Field


@dataclass(frozen=True)
class Overfield:
    """A field that holds the one of a sequence through ``include``, with each embedding of it."""

    fields: list[Field]
    include: Callable[[Exact], Exact] = lambda element: element

    def extended(self, extension: Extension) -> Overfield:
        """Return the field of a further extension."""
        return Overfield(extension.fields, lambda element: extension.include(self.include(element)))

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        """Move a polynomial over the field of the sequence to this one."""
        return self.fields[0].ring["n"]([self.include(c) for c in polynomial.list()])


@dataclass(frozen=True, eq=False)
class GammaTerm:
    """``polynomial(n) * root^n * prod(q(j)^k for first <= j < n)``, over the pairs (q, k).

    Each q is monic, and is not 0 from ``first`` on. The term stands for the sum of its images
    under all the embeddings of ``over``.
    """

    over: Overfield
    polynomial: Polynomial
    root: Exact
    gammas: tuple[tuple[Polynomial, int], ...] = ()
    first: int = 0

    @property
    def kappa(self) -> int:
        """The power of n! in its growth."""
        return sum(k * int(q.degree()) for q, k in self.gammas)

    @property
    def exponent(self) -> Exact:
        """The power of n in its growth."""
        return self.polynomial.degree() + gamma_exponent(self.gammas)

    def shape(self, n: int) -> Exact:
        """Return the term without its polynomial, at ``n >= first``."""
        steps = range(self.first, n)
        rising = (prod((q(ZZ(j)) for j in steps), start=q[0] ** 0) ** k for q, k in self.gammas)
        return prod(rising, start=self.root**n)


def gamma_exponent(gammas: Iterable[tuple[Polynomial, int]]) -> Exact:
    """Return the power of n in the growth of a product, as Gamma(n + x) ~ n! * n^(x - 1)."""
    return sum((k * (q[q.degree() - 1] - q.degree()) for q, k in gammas), QQ.zero())


def trace(element: Exact) -> Rational:
    """Return the sum of the conjugates of an element of a field, over the rationals."""
    return QQ(element.trace() if hasattr(element, "polynomial") else element)
