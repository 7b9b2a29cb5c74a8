"""Seeded equations aimed at the weak spots of the proofs.

Each generator returns the coefficients, and a dictionary with every free value.
"""

from generators import STRUCTURED, product
from reference import N, exact_terms, n, random_recurrence

from sage_precbounds._sage import QQ


def _given(polynomials, values):
    return [N(p) for p in polynomials], {i: QQ(value) for i, value in enumerate(values)}


def _values(generator, count):
    return [generator.randint(-9, 9) for _ in range(count - 1)] + [generator.randint(1, 9)]


def _small(generator):
    return random_recurrence(generator, order=3, degree=2)


def generic(generator):
    return _given(*random_recurrence(generator, order=4, degree=3))


def structured(generator):
    return _given(*generator.choice(STRUCTURED)(generator))


def nearly_equal_roots(generator):
    """Moduli 1 and 1 - gap, with constant coefficients or with powers of n in the way."""
    gap = QQ(10) ** -generator.choice([1, 2, 3, 9, 30])
    other = generator.choice([[gap - 1, 1], [1 - gap, 1], [1 - gap, generator.randint(-1, 1), 1]])
    if generator.random() < 0.5:
        return _given(product([N(c) for c in other], [-1, 1]), _values(generator, len(other)))
    first = [-(n + generator.randint(1, 6)), n + generator.randint(1, 6)]
    return _given(product([N(c) for c in other], first), _values(generator, len(other)))


def many_multiple_roots(generator):
    """Constant coefficients, with repeated roots on the circle and perhaps one just inside."""
    factors = [n - 1, n + 1, n**2 + 1, n**2 + n + 1, n**2 + n / 2 + 1]
    characteristic = N.prod(f ** generator.randint(1, 3) for f in generator.sample(factors, 2))
    characteristic *= generator.choice([1, n - QQ((1, 2)), n - 1 + QQ(10) ** -20])
    return _given(characteristic.list(), _values(generator, characteristic.degree()))


def late_hump(generator):
    """Terms that rise for long, alone or under a solution that overtakes them later."""
    hump = [-generator.choice([30, 200, 1000]), (n + 1) ** generator.randint(1, 2)]
    other = generator.choice([[1], [-1, 1], [-(n + 3), 2 * n + 1], [1, 0, n + 1]])
    polynomials = product([N(c) for c in other], hump)
    return _given(polynomials, _values(generator, len(other)))


def extreme_sizes(generator):
    """A huge or tiny base, one coefficient out of scale, and huge or tiny values."""
    polynomials, values = _small(generator)
    base, scale = (QQ(10) ** generator.choice([-400, -30, 0, 30, 400]) for _ in range(2))
    polynomials = [p * base**k for k, p in enumerate(polynomials)]
    polynomials[generator.randrange(len(polynomials))] *= QQ(10) ** generator.choice([-9, 0, 9])
    return _given(polynomials, [value * scale for value in values])


def late_singular_index(generator):
    polynomials, given = _given(*_small(generator))
    last, first = generator.randint(0, 300), generator.randint(0, 300)
    polynomials = [p * (n - last) for p in polynomials]
    polynomials[0] *= n - first
    given[last + len(given)] = QQ(10) ** generator.randint(-30, 30)
    return polynomials, given


def nearly_cancelling(generator):
    """The values of a right factor, one of them moved a little or not at all."""
    (left, _), (right, values) = (random_recurrence(generator, 2, 1) for _ in range(2))
    polynomials = product(left, right)
    values = exact_terms(right, values, len(polynomials) - 1)
    values[-1] += generator.choice([0, 1, 1]) * QQ(10) ** -generator.choice([5, 20, 60, 300])
    return _given(polynomials, values)


TROUBLE = (
    generic,
    structured,
    nearly_equal_roots,
    many_multiple_roots,
    late_hump,
    extreme_sizes,
    late_singular_index,
    nearly_cancelling,
)
