"""One seeded algebraic series whose pole cancels, nearly cancels, or does so on another sheet."""

import random

from checks import assert_below, sampled
from generators import product
from reference import REALS, N, n

from sage_precbounds import Recurrence, bound_sequence
from sage_precbounds._sage import QQ, ZZ

COUNT = 700


def _radical(generator):
    """H = (1 - b*z)^(p/q): the quotient of its terms, a point, H there, and its growth."""
    q = generator.choice([2, 2, 3, 4])
    power = QQ((generator.choice([p for p in range(-5, 8) if ZZ(p).gcd(q) == 1]), q))
    b, root = QQ(generator.choice([1, 4, -3, 9])), QQ((generator.choice([2, 3, 5, 7, 11]), 10))
    return (b * (n - power), n + 1), (1 - root**q) / b, root ** power.numerator(), abs(b)


def _trees(generator):
    """The same for the series H = 1 + z*H^m of m-ary trees."""
    m = generator.choice([2, 3, 4])
    value = generator.choice([1 + QQ((1, 2 * m)), 1 + QQ((1, 5 * m)), 1 - QQ((1, 5 * m))])
    top = N.prod(m * n + k for k in range(1, m + 1))
    bottom = (n + 1) * N.prod((m - 1) * n + k for k in range(2, m + 1))
    return (top, bottom), (value - 1) / value**m, value, QQ(m) ** m / (m - 1) ** (m - 1)


def trial(seed):
    """Bound the terms of (H(z) - c)/(1 - z/point), whose pole cancels only if c = H(point)."""
    generator = random.Random(seed)
    (top, bottom), point, value, slow = generator.choice([_radical, _trees])(generator)
    kind = generator.choice(["cancels", "cancels", "nearly cancels", "other sheet"])
    tiny = QQ(10) ** -generator.choice([5, 30, 100])
    c = {"cancels": value, "nearly cancels": value + tiny, "other sheet": -value}[kind]
    terms, h = [1 - c], QQ.one()
    for k in range(COUNT + 40):
        h *= top(k) / bottom(k)
        terms.append(terms[-1] / point + h)
    polynomials = product([-top(n + 1), bottom(n + 1)], [N(-1 / point), N(1)])
    if generator.random() < 0.3:
        polynomials = product([n + generator.randint(1, 5), n + 3], polynomials)
    shift, base = generator.choice([0, 0, 1, 30]), generator.choice([1, 1, -2, QQ((3, 7))])
    order = len(polynomials) - 1
    polynomials = [p(n + shift) * QQ(base) ** (order - k) for k, p in enumerate(polynomials)]
    terms = [term * base**k for k, term in enumerate(terms[shift:])]

    bound = bound_sequence(Recurrence(polynomials), terms[:order])
    for k in sampled(0, COUNT):
        assert_below(abs(REALS(terms[k])), bound(k))
    assert bound.alpha == abs(base) * (slow if kind == "cancels" else abs(1 / point)), bound
    assert bound.assumption is None
    return {"kind": f"pole {kind}", "proved sharp": bound.is_sharp}
