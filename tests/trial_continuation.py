"""One seeded trial of analytic continuation, against FLINT's functions and against identities."""

import random

from reference import Z, z

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    evaluate,
    monodromy_matrices,
    transition_matrix,
)
from sage_precbounds._sage import QQ, SR, ComplexBallField, QQbar, matrix

COMPLEXES = ComplexBallField(1500)
UNIT = QQbar.gen()


def fraction(generator, size=4, denominators=(1, 2, 3, 7)):
    denominator = generator.choice(denominators)
    return QQ(generator.randint(-size * denominator, size * denominator)) / denominator


def random_equation(generator, order=3, degree=2):
    def polynomial():
        return Z([generator.randint(-4, 4) for _ in range(generator.randint(0, degree) + 1)])

    while not (leading := polynomial()):
        pass
    return [polynomial() for _ in range(generator.randint(1, order))] + [leading]


def gauss(a, b, c):
    return DifferentialEquation([-a * b, c - (a + b + 1) * z, z * (1 - z)])


def is_near(left, right):
    return all(COMPLEXES(x).overlaps(y) for x, y in zip(left.list(), right.list(), strict=True))


def hypergeometric(generator, eps):
    """A path in one half plane gives the principal branch of 2F1, or of a derivative."""
    a, b, c = fraction(generator), fraction(generator), abs(fraction(generator)) + QQ((1, 5))
    side, j = generator.choice([1, -1]), generator.choice([0, 0, 1, 3])
    path = [
        fraction(generator) + side * UNIT * (abs(fraction(generator, 2)) + QQ((1, 50)))
        for _ in range(generator.randint(1, 2))
    ]
    end = COMPLEXES(path[-1])
    if generator.random() < 0.3:
        path[-1] = SR(QQ(path[-1].real())) + SR("I") * SR.pi() * QQ(path[-1].imag()) / 3
        end = COMPLEXES(end.real(), end.imag() * end.real().parent().pi() / 3)
    a_, b_, c_ = map(COMPLEXES, (a, b, c))
    truth = end.hypergeometric([a_ + j, b_ + j], [c_ + j])
    truth *= a_.rising_factorial(j) * b_.rising_factorial(j) / c_.rising_factorial(j)
    value = evaluate(gauss(a, b, c), [1], [0, *path], eps, derivative=j)
    assert value.rad() <= eps and COMPLEXES(value).overlaps(truth)


def bessel(generator, eps):
    """The last member of the basis at 0 is a multiple of J, on the principal branch."""
    nu = abs(fraction(generator, 3))
    end = fraction(generator, 20) + UNIT * generator.choice([0, fraction(generator)]) or 1
    found = transition_matrix(DifferentialEquation([z**2 - nu**2, z, z**2]), [0, end], eps)
    truth = COMPLEXES(end).bessel_J(nu) * COMPLEXES(2) ** nu * COMPLEXES(nu + 1).gamma()
    assert found[0, 1].rad() <= eps and COMPLEXES(found[0, 1]).overlaps(truth)


def empty_loop(generator, eps):
    """Two ways around a triangle that holds no singular point give one matrix."""
    polynomials = random_equation(generator)
    singular = polynomials[-1].roots(QQbar, multiplicities=False)
    floor = max([0, *(COMPLEXES(x).imag().upper().ceil() for x in singular)]) + QQ((1, 3))
    a, b, c = (
        fraction(generator, 1) + UNIT * (floor + abs(fraction(generator, 1))) for _ in range(3)
    )
    found = transition_matrix(DifferentialEquation(polynomials), [a, b, c, a], eps)
    assert all(entry.rad() <= eps for entry in found.list())
    assert is_near(found, matrix(COMPLEXES, found.nrows(), found.nrows(), 1))


def loops(generator, eps):
    """The product of the monodromy matrices is the matrix of one large loop."""
    points = {fraction(generator, 1, (1, 2)) for _ in range(generator.randint(1, 3))}
    leading = Z.prod(z - x for x in points) * generator.choice([1, 1, z**2 + 1, z - min(points)])
    degree = leading.degree() - 1
    equation = DifferentialEquation([*random_equation(generator, 2, degree)[:-1], leading])
    base = -2 + generator.choice([0, UNIT / 3])
    product = matrix(COMPLEXES, equation.order, equation.order, 1)
    for _, loop in monodromy_matrices(equation, base, eps):
        product = loop * product
    around = transition_matrix(equation, [base, -3 * UNIT, 3, 3 * UNIT, base], eps)
    assert is_near(product, around.change_ring(COMPLEXES))


def round_trip(generator, eps):
    """A turn at a singular point, back the way it came, does nothing."""
    polynomials = random_equation(generator, 2, 1)
    polynomials[-1] = generator.choice([z - 1, z**2 - 2, z**2 + z + 1, 3 * z**3 - z + 1])
    point = generator.choice(polynomials[-1].roots(QQbar, multiplicities=False))
    start = fraction(generator, 1) + UNIT / 5
    equation = DifferentialEquation(polynomials)
    try:
        there = transition_matrix(equation, [start, point], eps)
    except InputError as error:
        assert "passes through" in str(error)
        return
    back = transition_matrix(equation, [point, start + QQ((1, 1000))], eps)
    short = transition_matrix(equation, [start, start + QQ((1, 1000))], eps)
    assert is_near(back * there, short.change_ring(COMPLEXES))


KINDS = [hypergeometric, bessel, empty_loop, hypergeometric, loops, round_trip]


def trial(seed):
    """Raise ``AssertionError`` at a false enclosure. Return what kind of case it was."""
    generator = random.Random(seed)
    kind = KINDS[seed % len(KINDS)]
    kind(generator, QQ(10) ** -generator.choice([1, 5, 20, 60, 150]))
    return {kind.__name__: True}
