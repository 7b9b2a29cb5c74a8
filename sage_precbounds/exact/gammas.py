"""Products of values of the gamma function at rationals, in their shortest form."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import prod

from .._sage import QQ, SR, Expression, Rational, gamma, sage_functions, symbolic_constants
from ..errors import NotProved
from ..numbers.radicals import tidy

#: An argument is brought between 0 and 1 in at most so many steps.
_MOST_STEPS = 10**4


def _take(gammas: Counter[Rational], arguments: list[Rational]) -> int:
    """Take out the highest power of the product of these values, and return its exponent."""
    counts = [gammas[x] for x in arguments]
    count = min(counts) if min(counts) > 0 else min(max(counts), 0)
    gammas.subtract(dict.fromkeys(arguments, count))
    return count


def gamma_product(
    powers: Iterable[tuple[Rational, int]], radicals: Iterable[tuple[Rational, Rational]] = ()
) -> Expression:
    """Return the product of the Gamma(x)^k, and of some powers of positive rationals.

    It is simplified by the formulas of Gauss and of Euler (Lemma "Gamma values").

    EXAMPLES::

        sage: from sage_precbounds.exact.gammas import gamma_product
        sage: gamma_product([(4/3, 1), (2/3, 1), (1/2, -1)])
        2/9*sqrt(3)*sqrt(pi)
    """
    pi, gammas, roots = SR(symbolic_constants.pi), Counter[Rational](), list(radicals)
    rational, of_pi, others = QQ.one(), QQ.zero(), SR.one()
    for x, k in powers:
        steps = int(x.ceil()) - 1
        if abs(steps) > _MOST_STEPS:
            raise NotProved(f"gamma({x}) is too large to be written out")
        factors = (x - steps + i for i in range(min(steps, 0), max(steps, 0)))
        rational *= prod(factors, start=QQ.one()) ** (k if steps > 0 else -k)
        gammas[x - steps] += k
    while arguments := [x for x, k in gammas.items() if k and x.denominator() > 2]:
        x = max(arguments, key=lambda x: (x.denominator(), -x))
        for m in reversed(x.denominator().prime_divisors() if x.denominator() < 1000 else []):
            least = x - QQ(((m * x).ceil() - 1, m))
            coset = [least + QQ((j, m)) for j in range(m)]
            if k := _take(gammas, [y for y in coset if y != 1]):
                of_pi += QQ((k * (m - 1), 2))
                roots += [(QQ(2), QQ((k * (m - 1), 2))), (QQ(m), k * (QQ((1, 2)) - m * least))]
                gammas[m * least] += k
        if k := _take(gammas, [x, 1 - x]):
            of_pi, others = of_pi + k, others / sage_functions.sin(pi * x) ** k
        others *= gamma(SR(x)) ** gammas.pop(x)
    rational, roots = tidy(rational, roots)
    radical = prod((SR(base) ** exponent for base, exponent in roots), start=SR(rational))
    return radical * pi ** (of_pi + QQ((gammas[QQ((1, 2))], 2))) * others
