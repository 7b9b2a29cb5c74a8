"""Local monomials, far points, infinity and ``enclose``, against FLINT's functions."""

import random

from sage_precbounds import DifferentialEquation, enclose, evaluate
from sage_precbounds._sage import QQ, ZZ, ComplexBallField, PolynomialRing, QQbar

C = ComplexBallField(1000)
x = PolynomialRing(QQ, "x").gen()


def _check(ball, expected, digits):
    assert C(ball).overlaps(expected) and ball.accuracy() >= 3.32 * digits, (ball, expected)


def _parameter(generator, denominator):
    return generator.randint(-3, 3) + QQ((generator.randint(1, denominator - 1), denominator))


def gauss_function(generator, digits):
    """Go from both monomials at 0 along a path of points of any size, and then to infinity."""
    a, b, c = (_parameter(generator, q) for q in (3, 5, 7))
    side = generator.choice([-1, 1]) * QQbar.gen()
    path = [0] + [
        (generator.randint(-9, 9) + generator.randint(1, 9) * side)
        * QQ(10) ** generator.randint(-9, 40)
        for _ in range(generator.randint(1, 3))
    ]
    equation = DifferentialEquation([-a * b, c - (a + b + 1) * x, x * (1 - x)])
    z = C(path[-1])
    second = z ** (1 - c) * z.hypergeometric([a - c + 1, b - c + 1], [2 - c])
    value = evaluate(equation, {"1": 1, f"x^({1 - c})": 2}, path, digits=digits)
    _check(value, z.hypergeometric([a, b], [c]) + 2 * second, digits)
    # The integral of (1 + x)^(-a-2) * x^(b-1), from 0 to infinity along any such path.
    a, b = abs(a) + abs(b), abs(b)
    equation = DifferentialEquation([0, (a + 2) * x - (b - 1) * (1 + x), x * (1 + x)])
    end = generator.choice(["Infinity", "-Infinity"])
    value = evaluate(equation, {f"x^({b})": 1 / b}, [*path, end], digits=digits)
    _check(value, C(b).gamma() * C(a + 2 - b).gamma() / C(a + 2).gamma(), digits)


def infinite_processes(generator, digits):
    """Gauss's sum, a product of gamma values, and a quotient of Bessel functions."""
    a, b, s = (_parameter(generator, q) for q in (3, 5, 7))
    c = a + b + abs(s)
    expected = C(c).gamma() * C(abs(s)).gamma() / (C(c - a).gamma() * C(c - b).gamma())
    term = f"pochhammer({a}, n)*pochhammer({b}, n)/(pochhammer({c}, n)*n!)"
    _check(enclose(f"Sum_{{n>=0}} {term}", digits=digits), expected, digits)
    _check(enclose(f"hypergeom([{a}, {b}], [{c}], 1)", digits=digits), expected, digits)
    factor = f"(n + ({c - a}))*(n + ({c - b}))/((n + ({c}))*(n + {abs(s)}))"
    _check(enclose(f"Product_{{n>=0}} {factor}", digits=digits), expected, digits)
    z = ZZ(generator.randint(1, 30))
    expected = z * C(2 * z).bessel_I(a + 1) / C(2 * z).bessel_I(a)
    fraction = f"ContinuedFractionK[{z * z}, n + ({a}), {{n, 1, Infinity}}]"
    _check(enclose(fraction, digits=digits), expected, digits)


def trial(seed):
    """Raise ``AssertionError`` at a false enclosure."""
    generator = random.Random(seed)
    digits = generator.choice([1, 15, 60])
    gauss_function(generator, digits)
    infinite_processes(generator, digits)
    return {f"{digits} digits": True}
