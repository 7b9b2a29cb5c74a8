"""Series that the tests of tails and sums share, and their terms computed without the package."""

from reference import exact_terms, n, z

from sage_precbounds import DifferentialEquation, Recurrence
from sage_precbounds._sage import QQ, ZZ, ComplexBallField

HALF, TEN = QQ((1, 2)), QQ(10)
LINEAR = 545140134 * n + 13591409

GEOMETRIC = Recurrence([-1, 1]), [1]
FIBONACCI = Recurrence([-1, -1, 1]), [0, 1]
CATALAN = Recurrence([-4 * n - 2, n + 2]), [1]
#: The coefficients 1/(n + 1)^2.
SQUARES = Recurrence([-((n + 1) ** 2), (n + 2) ** 2]), [1]
#: The polynomial (1 + z)^3.
CUBE = Recurrence([n - 3, n + 1]), [1]
EXPONENTIAL = DifferentialEquation([-1, 1]), [1]
FACTORIAL = Recurrence([-n - 1, 1]), [1]
#: The series exp(z/(1 - z))/(1 - z), whose coefficients grow like exp(2*sqrt(n)).
STRETCHED = DifferentialEquation([z - 2, (1 - z) ** 2]), [1]
APERY = Recurrence([(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3])
CHUDNOVSKY = (
    Recurrence(
        [
            24 * (6 * n + 1) * (2 * n + 1) * (6 * n + 5) * LINEAR(n + 1),
            640320**3 * (n + 1) ** 3 * LINEAR,
        ]
    ),
    [13591409],
)


def weighted_terms(polynomials, values, count, point, derivative, bits=256):
    """The terms of a derivative of the series at a point, by index, in complex balls."""
    ring = ComplexBallField(bits)
    point, j = ring(point), derivative
    return [
        ring(term) * (ZZ(k).binomial(j) * ZZ(j).factorial()) * point ** max(k - j, 0)
        for k, term in enumerate(exact_terms(polynomials, values, count))
    ]


def suffix_sums(terms):
    """Entry n is the sum of the terms from index n on."""
    sums = [terms[-1]]
    for term in reversed(terms[:-1]):
        sums.append(sums[-1] + term)
    return sums[::-1]


def inner_radius(bound, generator):
    """A rational radius, at most 0.6 times that of a majorant and at most 2."""
    scale = QQ((generator.randint(2, 6), 10))
    if bound.radius > 3:
        return 3 * scale
    return scale * QQ(int(float(bound.radius.real()) * 2**16)) / 2**16
