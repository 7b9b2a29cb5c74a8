"""The Cauchy engine against terms computed without the package."""

import random

import pytest
from reference import (
    REALS,
    SEQUENCES,
    N,
    Z,
    coefficients,
    exact_terms,
    initial_values,
    n,
    random_recurrence,
    z,
)
from solving import sequence_of

from sage_precbounds import majorant
from sage_precbounds._sage import QQ, SR, ComplexBallField, QQbar, RealBallField, complex_roots
from sage_precbounds.errors import InputError
from sage_precbounds.formal.newton import extreme_growth
from sage_precbounds.numbers.balls import algebraic_ball
from sage_precbounds.upper.cauchy import engine
from sage_precbounds.upper.cauchy.gronwall import Gronwall

X = SR.var("x")
CASES = {case["name"]: case for case in SEQUENCES}


def bound_rational(function):
    return majorant(function)._proof


def sequence(polynomials, given, offset=0):
    return sequence_of(polynomials, given, offset=offset)


def envelope(polynomials, given, start=0):
    return engine.bound_terms(sequence(polynomials, given), start).envelope


def named(name):
    return coefficients(CASES[name]), initial_values(CASES[name])


def sizes(polynomials, given, count):
    """Long balls are far quicker than rationals, and lose too little to hide a false bound."""
    given = given if isinstance(given, dict) else dict(enumerate(given))
    balls = {k: RealBallField(6000)(value) for k, value in given.items()}
    terms = [REALS(abs(term)) for term in exact_terms(polynomials, balls, count)]
    assert all(term.accuracy() > 60 or term.contains_zero() for term in terms)
    assert any(term > 0 for term in terms[-20:])
    return terms


def sample(first, stop):
    """All the first indices, then some of each residue class."""
    return [*range(first, min(first + 70, stop)), *range(first + 70, stop, 13)]


def check(bound, terms, indices):
    for k in indices:
        value = bound(k)
        assert value.is_finite() and not value < terms[k], k


def check_series(proof, terms):
    for cover in (proof.cover, *proof.finer):
        assert len(cover.head) == cover.envelope.start
        check(cover.head.__getitem__, terms, range(min(len(cover.head), len(terms))))
        check(cover.envelope.value, terms, sample(len(cover.head), len(terms)))
    if proof.closed_form is not None:
        indices = [*range(40), *range(40, len(terms), 211)]
        series = {k: proof.closed_form.coefficient(k) for k in indices}
        check(series.get, terms, indices)
        head, rest = proof.cover.head, proof.cover.envelope.value
        check(lambda k: head[k] if k < len(head) else rest(k), series, indices)


@pytest.mark.parametrize("name", CASES)
def test_reference_sequences(name):
    polynomials, given = named(name)
    bound, terms = envelope(polynomials, given), sizes(polynomials, given, 2000)
    assert bound.kappa == QQ(CASES[name]["kappa"])
    assert bound.alpha.minpoly().list() == N(CASES[name]["alpha_minpoly"].replace("x", "n")).list()
    assert float(bound.alpha.real()) == pytest.approx(CASES[name]["alpha"])
    check(bound.value, terms, range(2000))
    formula = bound.formula(X)
    check(lambda k: REALS(formula.subs({X: k})), terms, [*range(8), 101, 1999])
    assert bound.value(10**30).accuracy() > 40
    check_series(engine.bound_series(sequence(polynomials, given)), terms)


@pytest.mark.parametrize("seed", range(30))
def test_random_recurrences(seed):
    generator = random.Random(seed)
    polynomials, given = random_recurrence(generator)
    if seed % 3 == 0:  # a singular index, which leaves a term free
        root = generator.randint(0, 60)
        polynomials = [p * (n - root) for p in polynomials]
        given = dict(enumerate(given)) | {root + len(polynomials) - 1: QQ(7)}
    terms, solution = sizes(polynomials, given, 1200), sequence(polynomials, given)
    start = generator.choice([0, 0, 3, 50, 700])
    check(engine.bound_terms(solution, start).envelope.value, terms, sample(start, 1200))
    direct = Gronwall(solution, extreme_growth(solution.recurrence)).envelope(start)
    check(direct.value, terms, sample(start, 1200))
    if seed % 2:
        check_series(engine.bound_series(solution), terms)


@pytest.mark.parametrize(
    ("polynomials", "given", "index", "overshoot"),
    [
        ([-n - QQ((7, 2)), n + 1], [1], 20000, 1.9),
        ([-n - QQ((1, 2)), n + 1], [1], 20000, 1.9),
        ([-3 * n - 3, 1], [5], 2000, 1.02),
        ([-1000, n + 1], [1], 2000, 1.02),
        ([-n - 1, 0, 1], [1, 1], 2000, 20),
        ([-1, -1, 1], [0, 1], 2000, 1.4),
        (*named("harmonic"), 2000, 1.9),
    ],
)
def test_tight_where_the_model_fits(polynomials, given, index, overshoot):
    ratio = envelope(polynomials, given).value(index) / sizes(polynomials, given, index + 1)[-1]
    assert 1 <= ratio < QQ(overshoot)


def test_the_strength_of_an_irregular_singularity_is_nearly_the_true_one():
    """The coefficients of exp(z / (1 - z)) have T = K = 1."""
    proof = engine.bound_series(sequence([n, -2 * n - 3, n + 2], [1, 1]))
    model = proof.closed_form.model
    assert model.irregularity == 1 and 1 <= model.strength < QQ((11, 10))


def test_the_direct_bound_of_the_involutions():
    """Here H = 1, the exponent is 1/2, and C = 1 + (1 + 3/2) / 16 gives exp(2 C sqrt(n))."""
    solution = sequence(*named("involutions"))
    (factor,) = Gronwall(solution, extreme_growth(solution.recurrence)).factors
    assert (factor.power, factor.weight) == (QQ((1, 2)), QQ((232, 100)))


def test_no_larger_than_the_paper():
    root = (REALS(1001).log_gamma() / 2).exp()
    interval = REALS(0).union(REALS(1) / 5)
    printed = root / 2**500 * QQ((26076, 100)) * QQ(1019).numerator().binomial(19)
    bound = envelope([-1, -n - 2, 0, 2], [interval] * 3)
    assert bound.value(1000) < printed
    check(bound.value, sizes([-1, -n - 2, 0, 2], [QQ((1, 5))] * 3, 1500), range(1500))
    coefficient = REALS(1).exp() * sizes([n, -2 * n - 3, n + 2], [QQ(1), QQ(1)], 1001)[-1]
    assert envelope(*named("involutions")).value(1000) < QQ((90269, 100)) * root * coefficient
    printed = QQ((121, 100)) * 1001 * 1002 * (17 + 12 * REALS(2).sqrt()) ** 1000
    zeta = SR(3).zeta()
    for given in ([1, 5], [-zeta, 6 - 5 * zeta]):
        assert envelope(named("apery")[0], given).value(1000) < printed


def finer_tail(proof, first):
    """The sum of the bounds at z = 1, whose terms fall at least a hundredfold at each step."""
    (cover,) = proof.finer
    bounds = [*cover.head, *map(cover.envelope.value, range(len(cover.head), first + 20))]
    return sum(bounds[first:]) + bounds[-1]


def test_covers_reach_the_tails_of_the_paper():
    sine_integral = sequence([n, 0, (n + 1) * (n + 2) ** 2], [0, 1])
    assert finer_tail(engine.bound_series(sine_integral), 74) < REALS(10) ** -100
    proof = engine.bound_series(sequence(*named("chudnovsky-terms")))
    for k in (0, 1, 2, 10, 65, 66, 500):
        printed = 10**5 * (23 * k**3 + 136 * k**2 + 250 * k + 136) / QQ(151931373056000) ** k
        assert finer_tail(proof, k) < printed


def close_roots(digits):
    second = 1 - QQ(10) ** -digits
    return [second * (n + 1), -(1 + second) * (n + 3), n + 2], [1, 2], 0


HARD = {
    "gap 1e-9": close_roots(9),
    "gap 1e-100": close_roots(100),
    "gap between opposite roots": ([QQ(10) ** -9 - 1, QQ(10) ** -9 * n / (n + 1), 1], [1, 2], 0),
    "large exponent": ([-n - 10**9, n + 1], [1], 0),
    "huge exponent": ([-n - 10**100, n + 1], [1], 0),
    "large indicial root": ([-n - 1, n - 10**9 - QQ((1, 2))], [1], 0),
    "irrational indicial root": ([-(n**2) - 1, n, n**2 - 5 * 10**5], [1, 1], 0),
    "huge coefficients": ([10**100 * n + 1, n + 10**30, n + 1], [1, 1], 0),
    "tiny root": ([n + 3, -(10**40) * (n + 2), 10**40 * (n + 1)], [1, 2], 0),
    "fifth root": ([n**4 - 3, 2 * n**3, n**2 - 5, n + 7, 3, 2], [1] * 5, QQ((4, 5))),
    "order 20": ([n**10 + 1, *((n - k) ** 9 for k in range(19)), n**9 + 5], [1] * 20, QQ((1, 20))),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_equations(name):
    polynomials, given, kappa = HARD[name]
    solution = sequence(polynomials, given)
    proof, terms = engine.bound_series(solution), sizes(polynomials, given, 900)
    check_series(proof, terms)
    bound = engine.bound_terms(solution, 0).envelope
    assert bound.kappa == kappa and bound.value(10**30).is_finite()
    check(bound.value, terms, sample(0, 900))
    formula = bound.formula(X)
    check(lambda k: REALS(formula.subs({X: k})), terms, [0, 1, 50])
    assert proof.closed_form is None or proof.closed_form.formula(X).variables()


@pytest.mark.parametrize("offset", [-7, 5, 300])
@pytest.mark.parametrize("name", ["motzkin", "involutions", "airy-taylor", "sets-of-lists"])
def test_offsets(name, offset):
    polynomials, given = named(name)
    solution = sequence([p(n - offset) for p in polynomials], given, offset)
    terms = [REALS(0)] * offset + sizes(polynomials, given, 900)[max(-offset, 0) :]
    start = max(offset, 0)
    check(engine.bound_terms(solution, start).envelope.value, terms, sample(start, len(terms)))
    if offset > 0:
        check_series(engine.bound_series(solution), terms)


def test_a_late_start_costs_nothing():
    offset = 10**9
    solution = sequence([offset - n - 2, n - offset + 1], [1], offset)
    bound = engine.bound_terms(solution, offset).envelope
    assert all(k + 1 <= bound.value(offset + k) < 2 * (k + 1) for k in (1, 10, 10**6))
    series = bound_rational(10**9 * z**100 + 1 / (1 - z) ** 2).closed_form
    assert 1 <= series.constant < 2 and series.coefficient(100) > 10**9 + 101


@pytest.mark.parametrize("shape", range(4))
def test_number_fields(shape):
    i, m = QQbar.gen(), n.change_ring(QQbar)
    polynomials = [
        [i * (m + 3), (1 + i) * m, m + 1 + i],
        [m + i, i, m * 0 + 1],
        [-(m + 3), -2 * i * m, m + 1],
        [m + 1, QQbar(2).sqrt() * m, m + 1],
    ][shape]
    ring = ComplexBallField(2000)
    rows = [[algebraic_ball(c, 2000) for c in (m * 0 + p).padded_list(2)] for p in polynomials]
    values = [ring(1), ring(2)]
    for k in range(800):
        a, b, c = (constant + k * slope for constant, slope in rows)
        values.append(-(a * values[-2] + b * values[-1]) / c)
    terms = [REALS(value.abs()) for value in values]
    check_series(engine.bound_series(sequence(polynomials, [1, 2])), terms)


def taylor_sizes(function, count):
    series = function.numerator() * function.denominator().inverse_series_trunc(count)
    return [REALS(abs(series[k])) for k in range(count)]


@pytest.mark.parametrize("seed", range(30))
def test_random_rational_functions(seed):
    generator = random.Random(seed)

    def polynomial(degree):
        return Z([generator.randint(1, 5)] + [generator.randint(-5, 5) for _ in range(degree)])

    denominator = (1 - z) * polynomial(2) ** generator.randint(1, 3) * polynomial(3)
    function = polynomial(generator.choice([0, 3, 12, 50])) / denominator
    proof = bound_rational(function)
    check_series(proof, taylor_sizes(function, 1100))
    moduli = [float(root.abs().center()) for root, _ in complex_roots(function.denominator())]
    assert float(proof.closed_form.alpha.real()) == pytest.approx(1 / min(moduli))


@pytest.mark.parametrize(
    ("function", "order", "constant"),
    [(1 / (1 - 2 * z) ** 3, 3, 1), (5 / (1 + z**2), 1, 5), (1000 + 1 / (1 - z), 1, 1)],
)
def test_rational_majorants_are_tight(function, order, constant):
    series = bound_rational(function).closed_form
    assert series.model.irregularity == 0 and series.model.strength == order
    assert constant <= series.constant <= constant * QQ((101, 100))


def test_rational_input():
    assert bound_rational(1 / (1 - 3 * X)).closed_form.alpha == 3
    assert bound_rational(1 - 2 * z**2).cover.head == (1, 0, 2)
    assert bound_rational(Z(0)).cover.head == ()
    assert bound_rational((X**2 + X) / X).cover.head == (1, 1)
    with pytest.raises(InputError, match="pole at 0"):
        bound_rational(1 / (z - z**2))
