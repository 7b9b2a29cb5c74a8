"""Hypergeometric terms in a normal form, and the recurrence of least order for their sums."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

from ..._sage import QQ, Polynomial, Rational, binomial, factorial, gcd
from ...limits import check_limit
from ...numbers.fields import Exact
from ..text.constants import LONG_NUMBERS, check_bits

#: A polynomial right side with larger roots gets a recurrence with constant coefficients.
_FAR_ROOT = 100


@dataclass(frozen=True)
class RisingProduct:
    """The sequence ``base^n * prod((x)_n^e for x, e in rising)``, with each x in (0, 1].

    The quotient of two different kernels is never a rational function: see Lemma "Kernels"
    in ``inhomogeneous.rst``. ``symbols`` numbers the transcendental constants that multiply it,
    with ``~j`` for the inverse of the j-th. They only keep terms apart, and have no value here.
    """

    base: Exact
    rising: tuple[tuple[Rational, int], ...] = ()
    symbols: tuple[int, ...] = ()

    def __mul__(self, other: RisingProduct) -> RisingProduct:
        exponents = Counter(dict(self.rising))
        exponents.update(dict(other.rising))
        check_limit("degree", sum(map(abs, exponents.values())), "the degree of the equation")
        rising = tuple(sorted((x, e) for x, e in exponents.items() if e))
        symbols = tuple(sorted(self.symbols + other.symbols))
        check_limit("degree", len(symbols), "the number of transcendental factors")
        return RisingProduct(self.base * other.base, rising, symbols)

    def inverse(self) -> RisingProduct:
        """Return the kernel whose product with this one is 1."""
        symbols = tuple(sorted(~j for j in self.symbols))
        return RisingProduct(1 / self.base, tuple((x, -e) for x, e in self.rising), symbols)

    def ratio(self, n: Any) -> Any:
        """Return the quotient of the values at ``n + 1`` and at ``n``."""
        return self.base * prod(((n + x) ** e for x, e in self.rising), start=n.parent().one())

    def __call__(self, n: int) -> Exact:
        if not self.rising and self.base in (1, -1):
            return self.base ** (n % 2)
        check_bits(abs(n) * (1 + len(self.rising) * abs(n).bit_length()), LONG_NUMBERS)
        powers = (QQ(binomial(x + n - 1, n) * factorial(n)) ** e for x, e in self.rising)
        return self.base**n * prod(powers)


def gamma_quotient(slope: int, constant: Rational, n: Any) -> tuple[RisingProduct, Any]:
    """Write ``gamma(slope*n + constant) / gamma(x)`` as a kernel times a rational function.

    Here ``slope >= 0``, and x is the number in (0, 1] that differs from ``constant`` by an
    integer. See Lemma "Factorials" in ``inhomogeneous.rst``.
    """
    shift = int(constant.ceil()) - 1
    check_limit("degree", max(slope, abs(shift)), "the degree that this factorial leads to")
    x = constant - shift
    factors = (slope * n + x + j for j in range(min(shift, 0), max(shift, 0)))
    product = prod(factors, start=n.parent().one())
    rising = tuple(((x + j) / slope, 1) for j in range(slope))
    return RisingProduct(n.parent().base_ring()(slope**slope), rising), product ** (
        -1 if shift < 0 else 1
    )


def compose(outer: list[Polynomial], inner: list[Polynomial]) -> list[Polynomial]:
    """Return the coefficients of the product of two recurrence operators."""
    ring = inner[0].parent()
    check_limit("order", len(outer) + len(inner) - 2, "the order of the homogeneous recurrence")
    degree = sum(max(p.degree() for p in operator) for operator in (outer, inner))
    check_limit("degree", degree, "the degree of the homogeneous recurrence")
    result = [ring.zero()] * (len(outer) + len(inner) - 1)
    for j, left in enumerate(outer):
        for k, right in enumerate(inner):
            result[j + k] += left * right(ring.gen() + j)
    return result


def _has_far_roots(kernel: RisingProduct, factor: Any) -> bool:
    """Whether a polynomial times a power may vanish at a large index."""
    if kernel.rising or factor.denominator().degree() > 0:
        return False
    lower = factor.numerator().monic().list()[-2::-1]
    return any(c in QQ and -QQ(c) > _FAR_ROOT**k for k, c in enumerate(lower, 1))


def annihilator(terms: Mapping[RisingProduct, Any], n: Any) -> list[Polynomial]:
    """Return a recurrence for the sum of some kernels, each times a rational function.

    It holds wherever all the terms are defined from n on: see Lemma "Annihilator" in
    ``inhomogeneous.rst``. Its solutions are the combinations of the terms, except that a
    polynomial with far roots, which would be singular indices, brings those of lower degree.
    """
    ring = n.parent().ring()
    operator = [ring.one()]
    far = {kernel: factor for kernel, factor in terms.items() if _has_far_roots(kernel, factor)}
    for base in dict.fromkeys(kernel.base for kernel in far):
        degree = max(f.numerator().degree() for kernel, f in far.items() if kernel.base == base)
        for _ in range(degree + 1):
            operator = compose([ring(-base), ring.one()], operator)
    for kernel, factor in terms.items():
        if kernel in far:
            continue
        image, step = n.parent().zero(), n.parent().one()
        for k, coefficient in enumerate(operator):
            image += coefficient * factor(n + k) * step
            step *= kernel.ratio(n + k)
        if not image:  # it differs by its symbols from terms that are already annihilated
            continue
        quotient = image(n + 1) * kernel.ratio(n) / image
        operator = compose([-quotient.numerator(), quotient.denominator()], operator)
        common = gcd(operator)
        common *= (operator[-1] // common).leading_coefficient()
        operator = [coefficient // common for coefficient in operator]
    return operator
