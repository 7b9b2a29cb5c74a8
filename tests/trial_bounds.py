"""One seeded trial of everything that the package claims about one troublesome equation."""

import random

from checks import assert_below, assert_formula_holds, sampled
from reference import REALS, integer_terms
from trouble import TROUBLE

from sage_precbounds import Recurrence, bound_sequence, majorant, sum_series, truncation_order
from sage_precbounds._sage import QQ, SR, ZZ, QQbar, RealBallField, matrix

COUNT = 900
#: Factors of the values that leave the modulus of each term as it is.
UNITS = (1, 1, QQbar.gen(), 1, QQbar.zeta(3), 1, SR(-1).sqrt().exp())


def far_terms(polynomials, values):
    """Terms of index 10^6 to 10^24, for constant coefficients."""
    if any(p.degree() > 0 for p in polynomials):
        return {}
    order = len(polynomials) - 1
    rows = [[int(j == i + 1) for j in range(order)] for i in range(order - 1)]
    last = [-p[0] / polynomials[-1][0] for p in polynomials[:-1]]
    power, terms = matrix(RealBallField(2000), [*rows, last]), {}
    for exponent in (6, 12, 18, 24):
        power **= 10**6
        terms[10**exponent] = REALS(sum(a * values[i] for i, a in enumerate(power[0])))
    return terms


def check_series(equation, ini, terms, algorithm, generator, is_exact):
    """Check a tail, an order and a sum against the terms; return whether the series converges."""
    m = majorant(equation, ini, algorithm=algorithm)
    for k in (0, 1, 2, 7, 130, COUNT - 1):
        assert_below(abs(terms[k]), m[k])
    if m.radius == 0:
        return False
    # A point at which the terms known are not all beside the point.
    late = max(
        abs(t).above_abs().mid() ** (1 / QQ(k)) for k, t in enumerate(terms) if k > COUNT - 9
    )
    z = 1 / (late.exact_rational() or QQ.one())
    if m.radius < QQ(10) ** 9999:
        z = min(z, RealBallField(53)(m.radius.real()).lower().exact_rational())
    z = (z / generator.choice([2, 3, -2])).n(12).exact_rational()
    j = generator.choice([0, 0, 1, 3])
    summands = [
        term * (ZZ(k).binomial(j) * ZZ(j).factorial()) * REALS(z) ** (k - j)
        for k, term in enumerate(terms)
    ]
    for first in (0, 3, 60, 200, 500):
        assert_below(abs(sum(summands[first:])), m.tail(first, abs(z), j))
    whole = sum(map(abs, summands))
    if whole > 0:
        eps = whole.mid().exact_rational() / 10**20
        options = {"derivative": j, "algorithm": algorithm}
        order = truncation_order(equation, ini, z, eps, **options)
        assert_below(sum(map(abs, summands[order:]), REALS.zero()), REALS(eps))
        if is_exact and order < COUNT:
            total = sum_series(equation, ini, z, eps, **options)
            assert REALS(total.rad()) <= eps
            assert total.overlaps(total.parent()(sum(summands).add_error(2 * REALS(eps))))
    return True


def trial(seed):
    """Raise ``AssertionError`` at a false claim. Return what kind of case it was."""
    generator = random.Random(seed)
    kind = TROUBLE[seed % len(TROUBLE)]
    polynomials, given = kind(generator)
    equation, ini = Recurrence(polynomials), dict(given)
    is_wide = generator.random() < 0.15
    if is_wide:
        # The terms followed are those of one corner of the balls.
        for index, value in given.items():
            radius = (abs(value) or QQ.one()) * generator.choice([QQ((1, 1024)), QQ((1, 2)), 2])
            ini[index] = REALS(value).add_error(REALS(radius))
            given[index] += generator.choice([-1, 1]) * radius
    terms = integer_terms(polynomials, given, COUNT)
    far = far_terms(polynomials, given)
    start = generator.choice([0, 0, 0, 1, 5, 200])
    unit = 1 if is_wide else UNITS[seed % len(UNITS)]
    turned = {index: unit * value for index, value in ini.items()}
    bounds = [bound_sequence(equation, turned, start=start, algorithm=a) for a in (None, "cauchy")]
    for b in bounds:
        for k, term in [*((k, terms[k]) for k in sampled(start, COUNT)), *far.items()]:
            assert_below(abs(term), b(k))
        assert_formula_holds(b, terms, [start, start + 1, COUNT - 1])
    algorithm = generator.choice([None, "cauchy"])
    converges = check_series(equation, ini, terms, algorithm, generator, not is_wide)
    return {
        "kind": kind.__name__,
        "sharp method": bounds[0].algorithm == "sharp",
        "proved sharp": bounds[0].is_sharp,
        "wide balls": is_wide,
        "series": converges,
    }
