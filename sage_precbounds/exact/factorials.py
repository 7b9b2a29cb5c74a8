"""A hypergeometric term in factorials, as people write it, and the first index where it holds."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from math import gcd, prod
from typing import Any

from .._sage import QQ, ZZ, Polynomial, Rational
from ..equations.sequence import ExplicitSequence
from ..numbers.fields import Exact
from .decomposition import Section, coordinates
from .terms import GammaTerm, Overfield

#: Gamma(n + x) is rewritten through x between 0 and 1 if that takes at most so many factors.
_MOST_FACTORS = 60


@dataclass(frozen=True, eq=False)
class FactorialTerm:
    """``polynomial(n) / divisor(n) * base^n``, times three products.

    Their factors are ``(n + x)^k``, ``(m*n + c)!^k`` and ``(q(0)...q(n-1))^k``, over ``linear``,
    ``factorials`` and ``rising``. The term stands for the sum of its images under the embeddings
    of ``over``.
    """

    over: Overfield
    polynomial: Polynomial
    divisor: Polynomial
    base: Exact
    linear: dict[Rational, int]
    factorials: dict[tuple[int, int], int]
    rising: tuple[tuple[Polynomial, int], ...]

    def shape(self, n: int) -> Exact | None:
        """Return the term without its polynomial, or ``None`` where it is not defined."""
        if (
            (self.rising and n < 0)
            or any(m * n + c < 0 for m, c in self.factorials)
            or self.linear.get(QQ(-n), 0) < 0
            or not self.divisor(ZZ(n))
        ):
            return None
        factors = [(n + x) ** k for x, k in self.linear.items()]
        factors += [QQ(ZZ(m * n + c).factorial()) ** k for (m, c), k in self.factorials.items()]
        factors += [prod((q(ZZ(j)) for j in range(n)), start=QQ(1)) ** k for q, k in self.rising]
        return prod(factors, start=self.base**n / self.divisor(ZZ(n)))


def _absorbed(m: int, sign: int, linear: Counter[Rational]) -> int:
    """Return c such that (m*n + c)!^sign takes in as many of the linear factors as it can."""
    c = 0
    while sign * linear[QQ((c + 1, m))] > 0:
        c += 1
        linear[QQ((c, m))] -= sign
    # A factorial below the line is not moved down: it would be undefined at the first indices.
    while sign > 0 and c <= 0 and linear[QQ((c, m))] < 0:
        linear[QQ((c, m))] += 1
        c -= 1
    return c


def _merged(rising: list[tuple[Polynomial, int]], polynomial: Polynomial) -> tuple[Any, ...]:
    """Keep one of the rising products that differ by a shift; a fraction makes up for the rest.

    Return the numerator and denominator of ``polynomial`` times that fraction, and the products.
    """
    n, fraction, kept = polynomial.parent().gen(), polynomial / polynomial**0, Counter[Polynomial]()
    for q, k in rising:
        for p in kept:
            h = (q - p)[p.degree() - 1] / p.degree()
            if h in ZZ and abs(h := ZZ(h)) * p.degree() <= _MOST_FACTORS and p(n + h) == q:
                factors = prod((p(n + i) for i in range(min(h, 0), max(h, 0))), start=n**0)
                fraction, q = fraction * factors ** (k * h.sign()), p
                break
        kept[q] += k
    top, bottom = fraction.numerator(), fraction.denominator()
    return top, bottom.monic(), tuple((q, k) for q, k in kept.items() if k)


def in_factorials(term: GammaTerm) -> FactorialTerm:
    """Rewrite a term by Gauss's multiplication formula. They are equal from ``term.first`` on."""
    n, base, polynomial = term.polynomial.parent().gen(), term.root, term.polynomial
    linear, gammas = Counter[Rational](), Counter[Rational]()
    factorials, rising = Counter[tuple[int, int]](), []
    for q, k in term.gammas:
        x = QQ(q[0]) if q.degree() == 1 and q[0] in QQ else None
        if x is not None and abs(shift := int(x.ceil()) - 1) <= _MOST_FACTORS:
            gammas[x - shift] += k
            for i in range(min(shift, 0), max(shift, 0)):
                linear[x - shift + i] += k if shift > 0 else -k
        elif x is not None and x in ZZ and x < 0:
            factorials[1, int(x) - 1] += k
        else:
            rising.append((q, k))
    if polynomial.degree() <= _MOST_FACTORS and all(c in QQ for c in polynomial.list()):
        for root, count in QQ["n"](list(map(QQ, polynomial.list()))).roots():
            linear[-root] += int(count)
            polynomial //= (n - root) ** count
    elif any(k < 0 for k in linear.values()):
        for x in list(linear):
            while linear[x] < 0 and not polynomial(-x):
                linear[x] += 1
                polynomial //= n + x
    while denominators := {int(x.denominator()) for x, k in gammas.items() if k}:
        m = max(denominators)
        numerators = range(1, m + 1) if m <= _MOST_FACTORS else ()
        primitive = [QQ((j, m)) for j in numerators if gcd(j, m) == 1]
        if len({gammas[x] for x in primitive}) != 1:
            own = [x for x in gammas if x.denominator() == m]
            rising += [(n + x, k) for x in own if (k := gammas.pop(x))]
            continue
        k = gammas[primitive[0]]
        gammas.subtract({QQ((j, m)): k for j in range(1, m + 1)})
        base /= QQ(m) ** (m * k)
        for sign in [1 if k > 0 else -1] * abs(k):
            factorials[m, _absorbed(m, sign, linear)] += sign
    kept = {x: k for x, k in linear.items() if k}, {f: k for f, k in factorials.items() if k}
    polynomial, divisor, products = _merged(rising, polynomial)
    written = FactorialTerm(term.over, polynomial, divisor, base, *kept, products)
    # The two differ by a constant factor, which any index shows where neither is 0.
    at = max(term.first, 1)
    while not term.polynomial(ZZ(at)):
        at += 1
    ratio = term.polynomial(ZZ(at)) * term.shape(at) / (polynomial(ZZ(at)) * written.shape(at))
    return replace(written, polynomial=polynomial * ratio)


def least_index(
    sequence: ExplicitSequence, section: Section, columns: list[list[FactorialTerm]]
) -> int:
    """Return the least k from which the terms are defined, and add up to the sequence."""
    field = sequence.field

    def holds(k: int, j: int) -> bool:
        n = section.modulus * k + section.residue
        rest = coordinates(field, Overfield([field]), sequence.exact_terms(j, n + 1)[-1])
        for term in columns[j]:
            if (shape := term.shape(k)) is None:
                return False
            own = coordinates(field, term.over, term.polynomial(ZZ(k)) * shape)
            rest = [a - b for a, b in zip(rest, own, strict=True)]
        return not any(rest)

    has_gammas = any(term.gammas for column in section.columns for term in column)
    first = max(section.first, 1) if has_gammas else section.first
    while section.modulus * (first - 1) + section.residue >= sequence.offset and all(
        holds(first - 1, j) for j in range(len(columns))
    ):
        first -= 1
    return first
