"""Each step of the sharp proof on its own, at an N so small that the remainders matter."""

import random

import pytest
from generators import STRUCTURED
from reference import integer_terms, n, random_recurrence

from sage_precbounds import NotProved, Recurrence, bound_sequence
from sage_precbounds._sage import QQ, ZZ
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.sequence import superposed
from sage_precbounds.formal.ranking import Ranking
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.levinson import stability
from sage_precbounds.levinson.profile import Profile
from sage_precbounds.levinson.search.connection import Connection
from sage_precbounds.levinson.search.inverses import inverse_series
from sage_precbounds.levinson.search.systems import Search
from sage_precbounds.levinson.taylor import Domain
from sage_precbounds.levinson.theorem import Approximation, construct, enclose
from sage_precbounds.upper.sharp.fitting import Fitting
from sage_precbounds.upper.sharp.shifts import tight_envelope


@pytest.mark.parametrize("ramification", [1, 2, 3])
@pytest.mark.parametrize("order", [1, 2, 5])
def test_taylor_models_enclose_their_functions(ramification, order):
    domain = Domain(8, ramification, 128)
    exponent = domain.complexes(QQ((-7, 3)), 2)
    power, logarithm = domain.power(3, exponent, order), domain.logarithm(3, order)
    mild = domain.power(1, QQ((1, 2)), order)
    block = [domain.complexes(c) for c in (2, -3, 5, 1, -7)[:order]]
    for index in (8, 9, 12, 40, 10**4):
        base = domain.complexes(1 + QQ((3, index)))
        root = domain.complexes(1 + QQ((1, index))).sqrt()
        for model, truth in [
            (power, base**exponent),
            (logarithm, base.log()),
            (power * logarithm, base**exponent * base.log()),
            (logarithm.scaled(exponent).exp(), base**exponent),
            (mild.inverse(), 1 / root),
            (mild.times_power(1), root * domain.point(index)),
            (domain.shifted(block, 3, order), domain.ring(block)(domain.point(index + 3))),
        ]:
            enclosure = model.polynomial(domain.point(index))
            assert enclosure.overlaps(truth) and enclosure.rad() < 30
            assert domain.values(model.polynomial).overlaps(truth)
            assert not domain.supremum(model.polynomial) < truth.abs()


def test_a_divisor_that_vanishes_is_refused():
    domain = Domain(8, 1, 64)
    with pytest.raises(NotProved):
        domain.in_inverse_index([1, -20], 3).inverse()


def gain(coefficients, strides, longest):
    centres = [c.squash() for c in coefficients]
    return stability.gain(coefficients, strides, next(inverse_series(centres, strides, longest)))


def test_gain_is_attained_by_the_worst_coefficients():
    complexes = Domain(8, 1, 64).complexes
    flat = (complexes(1).real(),) * 2
    wobbling = complexes(complexes(-0.5).real().add_error(0.25))
    for step in (1, -1):
        assert 4 <= gain([complexes(1), wobbling][::step], flat, 100) < QQ((42, 10))
        assert 100 <= gain([complexes(1), complexes(QQ((99, 100)))][::step], flat, 2000) < 102
    with pytest.raises(NotProved):
        gain([complexes(1), complexes(complexes(-0.5).real().add_error(0.5))], flat, 100)


def test_gain_with_roots_on_both_sides_and_a_weight():
    complexes = Domain(8, 1, 64).complexes
    # 1 / ((X - 1/2)(X - 2)) has the coefficients -(2/3) 2^-|k + 1|.
    coefficients = [complexes(1), complexes(-2.5), complexes(1)]
    one, more = complexes(1).real(), complexes(1.5).real()
    assert 2 <= gain(coefficients, (one, one), 100) < QQ((202, 100))
    assert QQ((10, 3)) <= gain(coefficients, (one, more), 100) * 2 < 6
    assert 5 <= gain(coefficients, (more, one), 100) * QQ((15, 14)) < QQ((51, 10))


def fitting(expansion, components, offset):
    profile = Profile(expansion, expansion.system.basis.ranking.log_power)
    return Fitting(expansion.system, profile, superposed(components), offset)


def pinned(sequence, expansion):
    """The same expansion with narrow balls for the limits, and the terms below N."""
    system = expansion.system
    settled = [j for j, flag in enumerate(system.settled) if flag]
    far = Connection(sequence).refined(expansion, settled, 60, -60)
    found = far.constants
    limits = system.coordinates([c * int(j in settled) for j, c in enumerate(found)])
    chosen = [limits[j] if j in settled else c for j, c in enumerate(expansion.coordinates)]
    assert all(a.overlaps(b) for a, b in zip(chosen, expansion.coordinates, strict=True))
    narrow = Approximation(system, [1], [chosen], [0 * c for c in chosen], expansion.error)
    return narrow, sequence.components(system.domain.first, 100)


def earliest_expansion(polynomials, values, order):
    """The expansion with the shortest series, from the first N at which the proof passes."""
    sequence = solve(read_problem(Recurrence(polynomials), values))
    recurrence = sequence.recurrence
    search, first = Search(Ranking(recurrence), sequence.anchor), sequence.anchor + 2
    while first < 700 and not sequence.ends_in_zeros:
        try:
            system = search.system(first, 0, 0, order)
            return pinned(sequence, enclose(system, sequence.window(first, 100)))
        except NotProved:
            first += 1 + first // 3
    return None, None


def predicted(expansion, index):
    """The combination of the truncated solutions at an index, and the error allowed."""
    system = expansion.system
    basis, domain = system.basis, system.domain
    distance, x = domain.reals(QQ((index, domain.first))).log(), domain.point(index)
    total = 0
    for member, coordinate in zip(basis.members, expansion.coordinates, strict=True):
        family, level = member.family, QQ((member.level, basis.ramification))
        leading = (family.base.ball(128) / system.frame.shifts.alpha) ** (index - domain.first)
        for e in basis.ranking.powers:
            step = domain.reals(index) ** e - domain.reals(domain.first) ** e if e else distance
            leading *= (family.field.ball(family.at(level).weight(e), 128) * step).exp()
        gauge = system.frame.gauge_of(family)
        leading *= (gauge(x) - gauge(domain.edge)).exp()
        for b, row in enumerate(system.frame.series.reduced[member]):
            series = domain.ring(row[member.level :])(x)
            total += coordinate * leading * series * distance**b / ZZ(b).factorial()
    weight = system.weight.log(distance) + (system.gauge(x) - system.gauge(domain.edge)).real()
    return total, expansion.error * (weight - system.order * distance).exp()


def early_cases():
    for seed in range(30):
        yield random_recurrence(random.Random(seed), order=3, degree=2, size=4)
    for seed in range(24):
        yield STRUCTURED[seed % 3](random.Random(seed))
    # One coordinate and no defect to damp: the drift is within a small factor of its bound.
    yield [-(n**4 + 40), n**4 + 1], [1]
    yield [-(n**3 + 1), n**3 + 5], [1]
    # A second solution that has not died out at N.
    yield [QQ((1, 2)), QQ((-3, 2)), 1], [1000, 501]


@pytest.mark.parametrize("order", [0, 2])
def test_the_error_holds_where_it_is_large(order):
    used = []
    for polynomials, values in early_cases():
        expansion, components = earliest_expansion(polynomials, values, order)
        if expansion is None:
            continue
        first = expansion.system.domain.first
        terms = integer_terms(polynomials, values, 12 * first)
        envelope = tight_envelope(fitting(expansion, components, 0), first, 9)
        for index in [*range(first, first + 6), 2 * first, 5 * first + 1, 12 * first - 1]:
            centre, error = predicted(expansion, index)
            gap = (terms[index] / expansion.system.normaliser(index) - centre).abs()
            assert gap.is_finite() and error.is_finite() and envelope.value(index).is_finite()
            assert not gap > error, (polynomials, values, index)
            assert not terms[index].abs() > envelope.value(index), (polynomials, values, index)
            used.append(float((gap.below_abs() / error).mid()) if error > 0 else 0)
    assert len(used) > 400 and max(used) > 0.1 / (1 + order)


def drifting(first=200):
    """A system for u(n+1) = (1 + 1/n^3) u(n), whose series stops just short of its 1/n^2."""
    return Search(Ranking(Recurrence([-(n**3) - 1, n**3])), 1).system(first, 0)


def test_drifts_are_the_sum_of_the_residuals():
    """Each residual allowed, 1/N^2 times (N/n)^2, would add up to this much."""
    system = drifting()
    (drift,) = system.drifts([system.domain.complexes.one()], 0)
    assert system.frame.residuals[0] * 200**3 * QQ((1001, 1000)) > 1
    total = system.frame.residuals[0] * 200**2 * system.domain.reals(2).zeta(200)
    assert total < drift < total * QQ((102, 100))


def test_the_errors_hold_for_a_product():
    system = drifting()
    reals = system.domain.reals
    limit = (reals.pi() * reals(3).sqrt() / 2).cosh() / reals.pi()
    term = reals.prod(1 + reals(k) ** -3 for k in range(1, 200))
    expansion = enclose(system, [(1, [term])])
    assert expansion.coordinates[0].real().contains_exact(limit)
    assert limit - term < expansion.error < 3 * (limit - term)
    unit = construct(system, [system.domain.complexes.one()])
    assert 1 - term / limit < unit.error < 3 * (1 - term / limit)
    assert tight_envelope(fitting(unit, [(1, [])], 200), 200, 12).constant > 2 - term / limit


def test_a_fading_solution_counts_until_it_has_faded():
    # 1 + 100 (-1)^n / (n + 1): both roots are expanded, and the second one falls behind slowly.
    terms = [1 + QQ((100 * (-1) ** k, k + 1)) for k in range(400)]
    polynomials = [(n + 1) * (2 * n + 5), 2 * n + 4, -(n + 3) * (2 * n + 3)]
    b = bound_sequence(Recurrence(polynomials), terms[:2], start=200)
    assert b.sequence[399] == terms[399]
    assert terms[200] < b(200) < terms[200] * QQ((102, 100))
