"""Seeded recurrences with the structure that random coefficients never have."""

from reference import N, n

from sage_precbounds._sage import QQ, ZZ


def product(left, right):
    """The coefficients of the operator that applies ``right`` and then ``left``."""
    result = [N.zero()] * (len(left) + len(right) - 1)
    for i, p in enumerate(left):
        for j, q in enumerate(right):
            result[i + j] += p * (q + N.zero())(n + i)
    return result


def twisted(polynomials, root, kappa):
    """The recurrence of root^n * n!^kappa * u(n), for an integer kappa."""
    order = len(polynomials) - 1
    result = []
    for k, p in enumerate(polynomials):
        steps = range(k + 1, order + 1) if kappa > 0 else range(1, k + 1)
        result.append(p * root ** (order - k) * N.prod(n + i for i in steps) ** abs(kappa))
    return result


def _finished(generator, polynomials):
    root = generator.choice([1, 1, -1, 2, QQ((-1, 3))])
    polynomials = twisted(polynomials, QQ(root), generator.choice([0, 0, 1, -1]))
    values = [QQ(generator.randint(-9, 9)) for _ in polynomials[1:]]
    values[-1] = values[-1] or QQ.one()
    return polynomials, values


def _positive(generator, degree):
    """A monic polynomial with no root in N."""
    return N.prod(n + QQ((generator.randint(1, 8), 2)) for _ in range(degree))


def multiple_root(generator):
    """sum(q_m(n) * Delta^m): one root of full multiplicity, ramified or not."""
    order, degree = generator.randint(2, 4), generator.randint(1, 4)
    weights = [
        N([generator.randint(-4, 4) for _ in range(generator.randint(1, degree))])
        for _ in range(order)
    ]
    weights = [weights[0] or N.one(), *weights[1:], _positive(generator, degree)]
    polynomials = [
        sum(q * ZZ(m).binomial(k) * (-1) ** (m - k) for m, q in enumerate(weights) if m >= k)
        for k in range(order + 1)
    ]
    return _finished(generator, polynomials)


def logarithmic(generator):
    """Nested sums of rational or alternating terms: exponents equal or an integer apart."""
    polynomials = [N.one()]
    for _ in range(generator.randint(2, 4)):
        bottom = n + generator.randint(3, 5)
        top = bottom + generator.choice([0, 0, 0, -1, -1, 1, -2, QQ((1, 2))])
        sign = generator.choice([1, 1, 1, 1, -1, QQ((1, 2))])
        factor = [-sign * top, bottom]
        polynomials = product(factor, polynomials)
    return _finished(generator, polynomials)


def repeated_pair(generator):
    """A repeated pair of complex or opposite roots, with a random lower-order perturbation."""
    pair = generator.choice([[1, 0, 1], [1, 1, 1], [-2, 0, 1], [2, -1, 1], [-1, 0, 1]])
    degree = generator.randint(1, 2)
    square = product([N(c) for c in pair], pair)
    leading = _positive(generator, degree)
    polynomials = [leading * c + generator.randint(-3, 3) for c in square[:-1]] + [leading]
    return _finished(generator, polynomials)


STRUCTURED = (multiple_root, logarithmic, repeated_pair)
