"""Each inequality of the Cauchy engine on its own, where a later step could hide a fault."""

import random

import pytest
from reference import REALS, N, Z, exact_terms, n, random_recurrence, z

from sage_precbounds._sage import QQ, SR, QQbar
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.recurrence import Recurrence
from sage_precbounds.formal.newton import extreme_growth
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.numbers.balls import BALLS, algebraic_ball, largest
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.numbers.roots import roots
from sage_precbounds.upper.cauchy.differential import ThetaOperator
from sage_precbounds.upper.cauchy.gronwall import _perturbation
from sage_precbounds.upper.cauchy.induction import Induction
from sage_precbounds.upper.cauchy.leading import leading_floor
from sage_precbounds.upper.cauchy.normalisation import normalise, weight_base
from sage_precbounds.upper.cauchy.poles import Denominator, Fractions, pole_coefficient
from sage_precbounds.upper.shapes.binomial import Binomial
from sage_precbounds.upper.shapes.coefficient import CoefficientSum
from sage_precbounds.upper.shapes.envelope import index_ball
from sage_precbounds.upper.shapes.models import Model, ModelSeries

MODELS = [
    Model(t, QQ(k)) for t in (0, 1, 3) for k in ("1/10", "3/4", "1", "3/2", "2", "7/3", "7", "150")
]


def denominator_of(polynomial):
    return Denominator(RATIONALS, roots(RATIONALS, polynomial.reverse()), REALS(1))


@pytest.mark.parametrize("model", MODELS)
def test_model_coefficients_and_envelopes(model):
    order, strength = model.irregularity, model.strength
    logarithm = (strength * ((1 - z) ** (order + 1)).inverse_series_trunc(60)).integral()
    exact, balls = logarithm._exp_series(60), model.coefficients(3000)
    assert all(balls[k].overlaps(BALLS(exact[k])) for k in range(60))
    for k in (0, 1, 2, 17, 2999):
        assert model.coefficient(k).overlaps(balls[k]) and model.coefficient(k).accuracy() > 40
    assert model.coefficient(10**30).is_finite()
    for step in (1, 3) if order or strength >= 1 else (1,):
        scale, factors = model.envelope(step)
        for k in (*range(20), 500, 2999):
            value = scale * sum((f.log(index_ball(k)) for f in factors), REALS(0)).exp()
            assert not value < balls[k // step]
        if not order and step == 1:
            assert value < balls[-1] * QQ((101, 100))


@pytest.mark.parametrize("model", [Model(0, QQ((5, 2))), Model(2, QQ((1, 2)))])
def test_closed_form_agrees_with_itself(model):
    series, x = ModelSeries((QQ(1), QQ(3)), QQ(2), QQbar(2), model), SR.var("x")
    value = series.value(REALS(1) / 8)
    assert value.overlaps(REALS(series.formula(x).subs({x: QQ((1, 8))})))
    assert abs(sum(series.coefficient(k) / 8**k for k in range(60)) - value) < QQ(10) ** -12
    assert series.value(REALS(1) / 2) is None


@pytest.mark.parametrize("degree", [3, 10**30])
def test_binomial(degree):
    factor, x = Binomial(degree), SR.var("x")
    assert factor.log(index_ball(9)).exp().overlaps(REALS(factor.formula(x, 0).subs({x: 9})))
    assert factor.slope(9, None).overlaps(factor.log(index_ball(10)) - factor.log(index_ball(9)))


@pytest.mark.parametrize(
    "polynomial",
    [n**2 + 5, (n - 20) ** 3, (n - QQ((701, 2))) * (n + 4), n**2 - 90001, (n - 200) ** 2 + 1],
)
def test_leading_floor(polynomial):
    floor = leading_floor(RATIONALS, polynomial, 64)
    least = min(abs(polynomial(k)) / k ** polynomial.degree() for k in [*range(64, 900), 10**9])
    assert floor > least / 100 and not floor > least


@pytest.mark.parametrize(
    "denominator",
    [
        (1 - z) ** 3 * (1 + z**2),
        (1 - z) * (1 - QQ((999, 1000)) * z) ** 2 * (1 + z / 2),
        (1 + z) * (1 - QQ((9, 10)) * z) ** 3 * (1 - z / 1000) * (1 + z / 2000),
    ],
)
def test_fractions(denominator):
    numerator = 3 - 7 * z + z**3
    (part,) = denominator_of(denominator).fractions([numerator.list()])
    series = numerator * denominator.inverse_series_trunc(400)
    for k in range(400):
        bound = sum(c * pole_coefficient(m, k) for m, c in part.dominant.items())
        assert not bound + part.inner_peak(k) < abs(series[k])
    assert bound < 2 * abs(series[399])


@pytest.mark.parametrize("seed", range(16))
def test_load(seed):
    """The load is at least the sum that it stands for, with the worst signs."""
    generator, cutoff = random.Random(seed), 16
    order = generator.randint(1, 3)
    leading = (1 - z) ** (1 + seed % 3) * Z([1, QQ(generator.randint(-4, 4)) / 4])
    count = leading.degree() + 2
    others = [
        Z([generator.randint(0, 3)] + [generator.randint(-5, 5) for _ in range(count - 1)])
        for _ in range(order)
    ]
    backward = [N([a[i] for a in (*others, leading)]) for i in range(count)]
    operator = ThetaOperator(RATIONALS, backward, denominator_of(leading), REALS(1), cutoff)
    inverse = leading.inverse_series_trunc(302)
    series = [[BALLS(abs(c)) for c in (a * inverse).padded_list(310)] for a in others]
    for strength in (QQ((1, 5)), QQ(3), QQ(100)):
        model = Model(operator.irregularity, strength)
        values = model.coefficients(301)
        worst = largest(
            sum(
                row[k - j] * j**power * values[j]
                for power, row in enumerate(series)
                for j in range(k)
            )
            / (backward[0](k) * values[k])
            for k in (cutoff, 40, 300)
        )
        assert not operator.load(model) < worst


@pytest.mark.parametrize("seed", range(25))
def test_normalised_recurrence_and_perturbation(seed):
    polynomials, given = random_recurrence(random.Random(seed), order=4, degree=3)
    recurrence = Recurrence(polynomials)
    growth = extreme_growth(recurrence)
    power, step = growth.kappa.numerator(), growth.kappa.denominator()
    terms, weights = exact_terms(polynomials, given, 60), [QQ(1)] * step
    for k in range(60):
        weights.append(weights[k] * (k + weight_base(growth.kappa)) ** power)
    relation = normalise(recurrence, growth).coefficients
    for k in range(20):
        assert not sum(
            p(k) * terms[k + j * step] / weights[k + j * step] for j, p in enumerate(relation)
        )

    alpha, order = algebraic_ball(growth.alpha, 128).real(), recurrence.order
    decay, error, _ = _perturbation(recurrence, growth.kappa, alpha, 30)

    def scaled(i, k):
        logarithm = sum(REALS(k + j).log() for j in range(i + 1, order + 1))
        quotient = polynomials[i](k) / polynomials[-1](k)
        return quotient * alpha ** (i - order) * (-growth.kappa * logarithm).exp()

    for k in (30, 1000, 10**6):
        distance = sum(abs(scaled(i, k) - scaled(i, QQ(10) ** 200)) for i in range(order))
        assert not error * (-decay * REALS(k).log()).exp() + QQ(10) ** -20 < distance


@pytest.mark.parametrize(("order", "scale"), [(1, 10**4), (3, 10**4), (2, 50)])
def test_sampling(order, scale):
    """Strides too long for accuracy must still give an enclosure."""
    expansion = CoefficientSum(order, QQ(scale), 1500)
    exact = Model(order, QQ(scale * order)).coefficients(1501)[-1]
    assert expansion.total().accuracy() > 50
    for stride in (None, 1, 9, 41, expansion.peak() // 5 | 1):
        assert expansion.total(stride).overlaps(exact)


def test_inner_poles():
    """A multiple pole makes the coefficients rise before they fall."""
    for order in (1, 2, 4):
        part = Fractions({}, [(order, BALLS(9) / 10, BALLS(1))])
        terms = [pole_coefficient(order, k) * QQ((9, 10)) ** k for k in range(600)]
        for first in (0, 5, 60):
            assert not part.inner_sum(first) < sum(terms[first:])
            assert not part.inner_peak(first) < largest(terms[first:])


def test_weight_ceiling():
    """For kappa = 1/2, g(n) / sqrt(n!) rises to a limit that no computed index reaches."""
    solution = solve(read_problem(Recurrence([-n - 1, 0, 1]), [1, 1], 0, None))
    growth = extreme_growth(solution.recurrence)
    induction = Induction(solution, growth, normalise(solution.recurrence, growth))
    half, shift = REALS(10**12), REALS(3) / 4
    logarithm = half * REALS(2).log() + (half + shift).log_gamma() - shift.log_gamma()
    far = (logarithm - (2 * half + 1).log_gamma() / 2).exp()
    assert far < induction.classes[0].weight_ceiling(0) < far * QQ((1001, 1000))
