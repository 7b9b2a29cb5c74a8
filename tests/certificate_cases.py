"""Results with certificates, one for each argument, and their terms from closed forms."""

from functools import cache
from math import comb, factorial

from sage_precbounds import bound_sequence, prove_inequality
from sage_precbounds._sage import AA, QQ, NumberField, PolynomialRing

MOTZKIN = "(n+4)*a(n+2) = (2*n+5)*a(n+1) + 3*(n+1)*a(n), a(0) = a(1) = 1"
APERY = "n^3*a(n) = (34*n^3 - 51*n^2 + 27*n - 5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"
CATALAN = "(n+2)*a(n+1) = (4*n+2)*a(n), a(0) = 1"
FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
LUCAS = "b(n) = b(n-1) + b(n-2), b(0) = 2, b(1) = 1"
HARMONIC = "a(n) = a(n-1) + 1/n, a(0) = 0"
DERANGEMENTS = "a(n) = n*a(n-1) + (-1)^n, a(0) = 1"
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"
LEGENDRE = "3*(n+2)*a(n+2) = (2*n+3)*a(n+1) - 3*(n+1)*a(n), a(0) = 1, a(1) = 1/3"
MIDDLE = "(n+1)*a(n) = 2*a(n-1) + 4*(n-1)*a(n-2), a(0) = a(1) = 1"


def _sequence(function):
    return cache(lambda n: QQ(function(n)))


def _root(radicand):
    x = PolynomialRing(QQ, "x").gen()
    return NumberField(x**2 - radicand, "r", embedding=AA(radicand).sqrt()).gen()


catalan = _sequence(lambda n: comb(2 * n, n) // (n + 1))
motzkin = _sequence(lambda n: sum(comb(n, 2 * k) * catalan(k) for k in range(n // 2 + 1)))
apery = _sequence(lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)))
fibonacci = _sequence(lambda n: sum(comb(n - 1 - k, k) for k in range(n)))
lucas = _sequence(lambda n: 2 * fibonacci(n + 1) - fibonacci(n))
harmonic = _sequence(lambda n: sum(1 / QQ(k) for k in range(1, n + 1)))
derangements = _sequence(
    lambda n: sum((-1) ** k * factorial(n) // factorial(k) for k in range(n + 1))
)
involutions = _sequence(
    lambda n: sum(comb(n, 2 * k) * factorial(2 * k) // factorial(k) // 2**k for k in range(n + 1))
)
legendre = _sequence(
    lambda n: sum(comb(n, k) * comb(n + k, k) * QQ((-1, 3)) ** k for k in range(n + 1))
)
middle = _sequence(lambda n: comb(n, n // 2))


def _claim(equation, claim, u, v=None, r=None, **options):
    return lambda: prove_inequality(equation, None, claim, **options), {"u": u, "v": v, "r": r}


def _bound(equation, u, r=None, **options):
    return lambda: bound_sequence(equation, **options), {"u": u, "r": r}


CASES = {
    "increasing": _claim(MOTZKIN, "a(n) < a(n+1) for n >= 1", motzkin),
    "walls": _claim(APERY, "positive", apery),
    "log-convex": _claim(MOTZKIN, "a(n)*a(n+2) > a(n+1)^2", motzkin),
    "quotient": _claim(CATALAN, "2 <= a(n+1)/a(n) < 4", catalan),
    "identity": _claim(CATALAN, "a(n) = binomial(2*n, n)/(n+1)", catalan),
    "pochhammer": _claim(CATALAN, "a(n) = 2*(-4)^n*binomial(1/2, n+1)", catalan),
    "cassini": _claim(FIBONACCI, "a(n-1)*a(n+1) - a(n)^2 = (-1)^n", fibonacci),
    "two sequences": _claim(FIBONACCI, "a(2*n) = a(n)*b(n)", fibonacci, lucas, others={"b": LUCAS}),
    "late start": _claim(FIBONACCI, "a(n) > n^2", fibonacci),
    "finite range": _claim(FIBONACCI, "a(n) < n^2 for 2 <= n <= 11", fibonacci),
    "one term": _claim(FIBONACCI, "a(n) >= a(5) for n >= 5", fibonacci),
    "unequal": _claim(FIBONACCI, "(-1)^n*a(n) != 4", fibonacci),
    "disproof": _claim(LEGENDRE, "positive", legendre),
    "logarithm": _claim(HARMONIC, "a(n) > 2", harmonic),
    "right side": _claim(DERANGEMENTS, "n!/3 <= a(n) <= n!/2 for n >= 2", derangements),
    "quotient on the right": _claim(
        "a(n) = a(n-1) + (n-3)/n! + 1/2^n, a(0) = 1",
        "a(n) < 1",
        _sequence(
            lambda n: 1 + sum((k - 3) / QQ(factorial(k)) + QQ(2) ** -k for k in range(1, n + 1))
        ),
    ),
    "formula": _claim("a(n) = binomial(2*n, n)/(n+1)", "a(n) <= 4^n", catalan),
    "ramified": _claim(INVOLUTIONS, "a(n+1) > 2*a(n)", involutions),
    "tie": _claim(MIDDLE, "a(n+1) > a(n)", middle),
    "smaller": _claim(
        "a(n+2) = 5*a(n+1) - 6*a(n), a(0) = 1, a(1) = 2", "positive", _sequence(lambda n: 2**n)
    ),
    "singular": _claim(
        "(n-3)*a(n+1) = 2*(n-3)*a(n), a(0) = 1, a(4) = 5",
        "positive",
        _sequence(lambda n: 2**n if n < 4 else 5 * 2 ** (n - 4)),
    ),
    "changing divisor": _claim(CATALAN, "a(n)/(2*n - 5) != 0", catalan),
    "no sequence": _claim(None, "2^(n-1) <= n!! * n!", None),
    "bound": _bound(MOTZKIN, motzkin),
    "two sides": _bound(CATALAN, catalan, two_sided=True),
    "alternating": _bound(
        "(n+2)*a(n+1) = -(4*n+2)*a(n), a(0) = 1", _sequence(lambda n: (-1) ** n * catalan(n))
    ),
    "ends": _bound("(n+1)*a(n+1) = (5-n)*a(n), a(0) = 1", _sequence(lambda n: comb(5, n))),
    "rounded base": _bound(
        "a(n) = a(n-1) + a(n-3), a(0) = a(1) = a(2) = 1",
        _sequence(lambda n: sum(comb(n - 2 * k, k) for k in range(n // 3 + 1))),
    ),
    "golden": _bound(FIBONACCI, fibonacci, _root(5)),
}


@cache
def written(name):
    """Return the file of a case."""
    return CASES[name][0]().lean()
