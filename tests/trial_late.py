"""One seeded sequence whose asymptotics set in late, against values known at any index."""

import random

from generators import product
from reference import N, n

from sage_precbounds import NotProved, Recurrence, bound_sequence
from sage_precbounds._sage import QQ, ComplexBallField, RealBallField

WIDE = RealBallField(400)


def unrolled(polynomials, values, count, precision):
    """The terms of a recurrence in balls, as a function of the index."""
    *others, leading = map(N, polynomials)
    terms = [RealBallField(precision)(value) for value in values]
    for k in range(count - len(others)):
        terms.append(-sum(p(k) * terms[k + i] for i, p in enumerate(others)) / leading(k))
    return terms.__getitem__


def rising(a, k):
    return ((WIDE(a) + k).log_gamma() - WIDE(a).log_gamma()).exp()


def quotient(a, b):
    """(a)_n / (b)_n. Each family returns a recurrence, its values, its terms and their count."""
    return [-(n + a), n + b], [1], lambda k: rising(a, k) / rising(b, k), 10**15


def hermite(x):
    polynomials, values = [2 * (n + 1), -2 * x, 1], [1, 2 * x]
    return polynomials, values, unrolled(polynomials, values, 12000, 8000), 12000


def laguerre(x):
    def term(k):
        return ComplexBallField(1500)(x).laguerre_L(k).real()

    return [n + 1, -(2 * n + 3 - x), n + 2], [1, 1 - x], term, int(20000 / x)


def bessel(x):
    """J_n(x) / J_0(x), the slowest solution."""
    ball = ComplexBallField(int(3 * x) + 300)(x)
    first = ball.bessel_J(0).real()
    return [x, -2 * (n + 1), x], [1], lambda k: ball.bessel_J(k).real() / first, 10**5


def annihilator(*steps):
    """The rational coefficients of the recurrence of two sequences with these quotients."""
    first, second = ([1, step, step * step(n + 1)] for step in steps)
    return [first[i] * second[j] - first[j] * second[i] for i, j in ((1, 2), (2, 0), (0, 1))]


def close_roots(gap, a, b, weight):
    """(a)_n / n! + weight * (1 - gap)^n * (b)_n / n!, for a small gap."""
    steps = [(n + a) / (n + 1), (1 - gap) * (n + b) / (n + 1)]

    def term(k):
        return (rising(a, k) + weight * WIDE(1 - gap) ** k * rising(b, k)) / rising(1, k)

    values = [1 + weight, steps[0](0) + weight * steps[1](0)]
    return [N(p * (n + 1) ** 2 * (n + 2)) for p in annihilator(*steps)], values, term, 10**15


def many_roots(period, a):
    """The roots of unity of some order, and a slower root."""
    polynomials = product([N(-1), N(2)], [-(n + a), *[N(0)] * (period - 1), n + 1])
    values = [QQ(k * k % 7 - 2) for k in range(period + 1)]
    return polynomials, values, unrolled(polynomials, values, 12000, 4000), 12000


def indices(start, stop):
    """The first indices, then pairs that are a few per cent apart."""
    later = (start + int(1.06**i) + k for i in range(60, 600) for k in (0, 1))
    return [k for k in (*range(start, start + 30), *later) if k < stop]


def least_ratio(bound, term, stop):
    """Check a bound, and its lower bound if it has one. Return how near it comes to a term."""
    ratios = []
    for k in indices(bound.start, stop):
        size = abs(WIDE(term(k)))
        assert size.is_finite() and bound(k).is_finite()
        assert not size > bound(k), f"false at {k}: {bound}"
        if bound.lower_constant is not None:
            assert bound.lower(k).is_finite() and not bound.lower(k) > size, (
                f"false at {k}: {bound}"
            )
        if size.accuracy() > 20 and not size.is_zero():
            ratios.append(float((bound(k) / size).min(10**300).mid()))
    assert len(ratios) > 40
    return min(ratios)


def _drawn(generator):
    def number(low, high):
        return QQ((generator.randint(4 * low, 4 * high), 4))

    family = generator.choice([quotient, hermite, laguerre, bessel, close_roots, many_roots])
    small = QQ((generator.randint(1, 9), 10 ** generator.randint(3, 9)))
    a = number(1, 4)
    arguments = {
        quotient: generator.sample([number(1, 30), number(100, 900)], 2),
        hermite: [number(12, 30)],
        laguerre: [max(small, QQ(10) ** -6)],
        bessel: [number(100, 900)],
        close_roots: [small, a, a - number(0, 1) * 3 / 4, generator.choice([-1, 3, -50, 1000])],
        many_roots: [generator.randint(5, 12), number(1, 40)],
    }
    return family, arguments[family]


def trial(seed):
    """Bound one such sequence from a random start, on both sides where that is possible."""
    generator = random.Random(seed)
    family, arguments = _drawn(generator)
    polynomials, values, term, stop = family(*arguments)
    start = min(generator.choice([0, 0, 50, 3000, 10**5, 10**7]), stop // 10)
    options = {"start": start, "recessive": family is bessel, "algorithm": "sharp"}
    is_two_sided = family in (quotient, close_roots) and term(start) > 0
    try:
        bound = bound_sequence(Recurrence(polynomials), values, two_sided=is_two_sided, **options)
    except NotProved:
        return {"kind": family.__name__, "not proved": 1}
    ratio = least_ratio(bound, term, stop)
    return {"kind": family.__name__, "proved sharp": bound.is_sharp, "within 2": ratio < 2}
