"""Reference cases, and terms computed without the package."""

import json
from pathlib import Path

from sage_precbounds._sage import QQ, SR, ZZ, PolynomialRing, RealBallField, lcm

N = PolynomialRing(QQ, "n")
Z = PolynomialRing(QQ, "z")
n = N.gen()
z = Z.gen()
REALS = RealBallField(128)


def load(name):
    return json.loads((Path(__file__).parent / "data" / f"{name}.json").read_text("utf-8"))


SEQUENCES = load("sequences")


def coefficients(case):
    """The polynomials of a reference case, whether a recurrence or a differential equation."""
    if "recurrence" in case:
        return [N(text) for text in case["recurrence"]]
    return [Z(text) for text in case["equation"]]


def number(text):
    """A value of the reference data: a rational, or else a symbolic constant."""
    try:
        return QQ(text)
    except (TypeError, ValueError):
        return SR(text)


def initial_values(case):
    return [number(text) for text in case["ini"]]


def exact_terms(polynomials, given, count):
    """Unroll from n = 0. ``given`` is a list, or a dict, with every value that is free."""
    given = given if isinstance(given, dict) else dict(enumerate(given))
    *others, leading = (N(p) if p in N else p for p in polynomials)
    order, terms = len(others), []
    for index in range(count):
        if index in given:
            terms.append(given[index])
        else:
            m = index - order
            terms.append(-sum(p(m) * terms[m + k] for k, p in enumerate(others)) / leading(m))
    return terms


def random_recurrence(generator, order=5, degree=4, size=9):
    """Random coefficients with a leading one free of roots in N, and random initial values."""

    def polynomial():
        return N([generator.randint(-size, size) for _ in range(generator.randint(0, degree) + 1)])

    while True:
        polynomials = [polynomial() for _ in range(generator.randint(1, order) + 1)]
        values = [QQ(generator.randint(-size, size)) for _ in polynomials[1:]]
        if not (polynomials[0] and polynomials[-1] and any(values)):
            continue
        if not any(root >= 0 and root.denominator() == 1 for root, _ in polynomials[-1].roots()):
            return polynomials, values


def integer_terms(polynomials, given, count):
    """Like ``exact_terms`` for rational data, but in integers, each term then rounded to a ball."""
    given = given if isinstance(given, dict) else dict(enumerate(given))
    scale = lcm([c.denominator() for p in polynomials for c in N(p).list()])
    *others, leading = (ZZ["n"](scale * N(p)) for p in polynomials)
    # The last terms are window[k] / divisor, and the divisor is the product of these factors.
    window, factors = [ZZ.zero()] * len(others), []
    terms, divisor = [], RealBallField(256).one()
    for index in range(count):
        if index in given:
            value = QQ(given[index])
            new, last = value.numerator() * ZZ.prod(factors), value.denominator()
        else:
            m = index - len(others)
            new, last = -sum(p(m) * t for p, t in zip(others, window, strict=True)), leading(m)
        window = [*(term * last for term in window[1:]), new]
        factors.append(last)
        divisor *= last
        terms.append(REALS(given[index] if index in given else divisor.parent()(new) / divisor))
    return terms
