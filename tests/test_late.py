"""Asymptotics that set in late: each lemma where its error matters, then whole sequences."""

import random

import pytest
import trial_late
from generators import product
from reference import N, n
from trial_late import WIDE, bessel, close_roots, hermite, laguerre, least_ratio, quotient, unrolled

from sage_precbounds import (
    NotProved,
    Recurrence,
    asymptotic_expansion,
    bound_sequence,
    raised_limits,
)
from sage_precbounds._sage import QQ, ComplexBallField, NumberField, PolynomialRing
from sage_precbounds.equations.initial import solve
from sage_precbounds.formal.ranking import Ranking
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.levinson.blocks import cross
from sage_precbounds.levinson.gauge import RING, Tail
from sage_precbounds.levinson.interpolant import Interpolants
from sage_precbounds.levinson.nodes import Nodes
from sage_precbounds.levinson.profile import Profile
from sage_precbounds.levinson.search.connection import Connection
from sage_precbounds.levinson.search.inverses import other_roots
from sage_precbounds.levinson.search.reaching import modes_of, plan
from sage_precbounds.levinson.search.systems import Search
from sage_precbounds.levinson.stability import near_gain
from sage_precbounds.levinson.taylor import Domain
from sage_precbounds.levinson.theorem import construct
from sage_precbounds.levinson.weights import Weight
from sage_precbounds.numbers.balls import BALLS, largest
from sage_precbounds.numbers.polynomials import binomials, dot
from sage_precbounds.solution import Solution
from sage_precbounds.upper.sharp.engine import SharpAnalysis

COMPLEXES = ComplexBallField(400)
TINY = QQ(10) ** -4


def system_of(polynomials, first, extra=4):
    return Search(Ranking(Recurrence(polynomials)), 0).system(first, extra)


def sequence_of(polynomials, values):
    return solve(read_problem(Recurrence(polynomials), values))


def test_a_gauged_profile_encloses_the_solution():
    """The solution 1/((n+1)...(n+499)) is exp(-30) times its equivalent at N = 4000."""
    system = system_of(quotient(1, 500)[0], 4000, 6)
    assert system.gauge[1].real().overlaps(WIDE(-124750))
    profile = Profile(construct(system, [system.domain.complexes(1)]), 0)
    scale = system.factor(system.basis.members[0], 4000).real()
    for offset in (0, 250):
        offsets = (QQ(offset), QQ(0))
        for low, high in [(4000, 4000), (4000, 4100), (9000, 9500), (10**6, 10**7)]:
            piece = profile.distance(low), profile.distance(high), offsets
            ratios = [
                (WIDE(k + offset) / 4000) ** 499 / trial_late.rising(k + 1, 499) / scale
                for k in (low, (low + high) // 2, high)
            ]
            assert all(profile.least(*piece) < ratio < profile.bound(*piece) for ratio in ratios)
            assert profile.bound(*piece) < QQ((3, 2)) * largest(ratios)


def test_leaders_with_different_gauges_rise_against_each_other():
    """The solutions are 1 and (-1)^n times a quotient of Gamma functions near exp(10^4/n)."""
    step = -((n + 100) * (n - 100)) / n**2
    polynomials = [N(p * n**2 * (n + 1) ** 2) for p in trial_late.annihilator(N(1) / 1, step)]
    system = Search(Ranking(Recurrence(polynomials)), 101).system(2000, 8)
    gauges = [system.frame.gauge_of(member.family)[1].real() for member in system.basis.members]
    assert abs(gauges[0] - gauges[1]).overlaps(WIDE(10**4))
    # Whichever is the weight, the other rises or falls by about exp(10^4/2000) against it.
    least, most = sorted(float(s.mid()) for s in system.sensitivities)
    assert largest(system._peaks) > 140 or most > 100 * least


def test_a_weight_that_converges_rises_by_its_whole_change():
    weight = Weight(100, {QQ(-1): BALLS(-300), QQ(-2): BALLS(10**4)})
    assert BALLS(QQ((9, 4))).exp() < weight.rise() < 21
    assert weight.inverse().rise() > 1


@pytest.mark.parametrize("cut", [1, 3, 5])
def test_the_tail_of_a_gauged_series(cut):
    ring = PolynomialRing(COMPLEXES, "x")
    whole, gauge = ring([1, 2, 5]), ring([0, 30, 7])
    series = (gauge._exp_series(5) * whole).truncate(5)
    tail = Tail(*(RING(p.list()) for p in (whole, gauge, series)), cut, 5)
    for top in (QQ((1, 1000)), QQ((1, 20)), QQ((1, 2))):
        enclosure = tail(RING.base_ring()(0).union(top))
        for x in map(COMPLEXES, (top, top / 3, top / 10**9)):
            truth = (gauge(x).exp() * whole(x) - series.truncate(cut)(x)) / x**cut
            assert enclosure.overlaps(truth) and tail(RING.base_ring()(x)).overlaps(truth)
        assert enclosure.above_abs() < 30 * abs(tail(RING.base_ring()(top)))


def test_series_that_end_have_no_gauge():
    """The solution is (n + 300)(n + 301), whose residual must stay exactly 0."""
    assert not system_of([-(n + 302), n + 300], 1000).frame.series.gauges
    assert system_of([-(n + 302), n + 300 + TINY], 1000).frame.series.gauges


@pytest.mark.parametrize("is_fine", [False, True])
def test_the_defect_of_a_product_obeys_its_left_factor(is_fine):
    """The members 1, n, n^2 are exact, and the defect is the third difference."""
    left = [n + 7, -(n + 2), 6 * n + 1]
    frame = system_of(product(left, [N(-1), N(3), N(-3), N(1)]), 200).frame
    for index in (200, 300, 10**5):
        for polynomial, truth in zip(frame.complement(is_fine), left, strict=True):
            ball = polynomial(frame.domain.point(index))
            assert ball.overlaps(COMPLEXES(truth(index) / left[-1](index))) and ball.rad() < 1e-3


def test_a_shifted_model_keeps_its_remainder():
    domain = Domain(8, 1, 128)
    model = domain.in_inverse_index([0, 0, 1], 2).shifted(4)
    for index in (8, 20, 1000):
        assert model.polynomial(domain.point(index)).overlaps(COMPLEXES(QQ(index + 4) ** -2))


@pytest.mark.parametrize("push", [0, 50])
def test_the_near_gain_is_that_of_the_worst_root(push):
    """The defect obeys v(n+1) = (1 - 10^-4 + push/n) v(n), and a constant right side adds up."""
    first = 10**6
    frame = system_of(product([-((1 - TINY) * n + push), n], [N(-1), N(1)]), first).frame
    (nodes,) = other_roots(frame)
    one, worst = WIDE(1), 1 / (TINY - QQ((push, first)))
    assert worst <= near_gain(frame, (one, one), nodes) * (1 + TINY**3) < worst * QQ((102, 100))
    assert near_gain(frame, (1 + one * TINY / 4, one), nodes) > worst * QQ((13, 10))
    with pytest.raises(NotProved):
        near_gain(frame, (1 + 2 * one * TINY, one), nodes)


def test_nodes_bound_a_window_and_its_images_under_other_nodes():
    generator = random.Random(0)
    nodes = Nodes([COMPLEXES(r) for r in (1, 1, 1, -0.5)], lambda _: 0.01)
    other = Nodes([COMPLEXES(r) for r in (1.03, 0.98, 1, 0.25)], lambda _: 0.001)
    shares = []
    for _ in range(200):
        images = [COMPLEXES(generator.random() * 2).exppii() for _ in range(4)]
        amounts = [w * image for w, image in zip(nodes.weights, images, strict=True)]
        window = [dot(amounts, [point**k for point in nodes.points]) for k in range(4)]
        assert all(dot(c, window).overlaps(i) for c, i in zip(nodes.cofactors, images, strict=True))
        moved = largest(abs(dot(cofactor, window)) for cofactor in other.cofactors)
        shares.append([moved / nodes.change(other), abs(window[3]) / nodes.spread(3)])
    assert all(4 < 5 * largest(column) <= 5 for column in zip(*shares, strict=True))


def test_the_residual_of_a_newton_series():
    ring = PolynomialRing(COMPLEXES, "x")
    coefficients = [ring(p(n + 300).list()) for p in (n**2 + 5, -3 * n**2 - n, 2 * n**2 + 9 * n)]
    base, peaks = COMPLEXES(1), [abs(ball) for ball in binomials(COMPLEXES(-40), 9)]
    fit = Interpolants(coefficients, base, 1, 6)

    def image(series, t):
        values = [dot(series, binomials(COMPLEXES(t + k), 7)) for k in range(3)]
        window = fit.window(series, binomials(COMPLEXES(t), 7))
        assert all(a.overlaps(b) for a, b in zip(window, values, strict=False))
        return abs(dot([q(t) for q in coefficients], values))

    for series in (fit.basis[0], [COMPLEXES(-0.5) ** i for i in range(7)]):
        worst = largest(image(series, t) for t in range(-40, 41))
        assert worst * (1 - TINY) < fit.residual(series, peaks) < 3 * worst


BLOCKED = {
    "one root": ([-(n + 1), n + 12], [1]),
    "a double root": laguerre(QQ((1, 100)))[:2],
    "factorials": ([-(n + 1) * (n + 3), N(-1), N(1)], [1, 2]),
    "reciprocal factorials": ([N(-1), N(-2), (n + 1) * (n + 2)], [1, 2]),
    "a root that dies out slowly": close_roots(QQ((1, 300)), QQ(2), QQ((3, 2)), 500)[:2],
}


@pytest.mark.parametrize("bits", [1, 12, 60])
@pytest.mark.parametrize("name", BLOCKED)
def test_blocks_enclose_every_term(name, bits):
    """With few bits, the modes are far from the terms, and only the error bound saves them."""
    polynomials, values = BLOCKED[name]
    sequence, term = sequence_of(polynomials, values), unrolled(polynomials, values, 1510, 3000)
    ranking = Ranking(sequence.recurrence)
    blocks = plan(ranking, range(200, 1500), 400, 10**7)
    given = sequence.window(200, bits + 64)
    modes = {block: modes_of(block, bits) for block in blocks}
    spans, ((weight, window),) = cross(ranking, given, modes, 32)
    assert [span.first for span in spans] == [200, *(span.stop for span in spans[:-1])]
    assert spans[-1].stop == 1500 and ranking.circle.alpha == 1
    for first, stop, size in spans:
        for k in range(first, stop):
            assert size.overlaps(abs(term(k)) / WIDE(k + 1).gamma() ** ranking.circle.kappa), k
    assert all((weight * t).overlaps(COMPLEXES(term(k))) for k, t in enumerate(window, 1500))
    assert bits < 60 or window[0].accuracy() > 20


def test_the_ratio_to_the_shape_is_enclosed_on_a_whole_span():
    polynomials, values, term, _ = laguerre(TINY)
    fitting = SharpAnalysis(Connection(sequence_of(polynomials, values))).fitting
    early = fitting.early(fitting.known)
    assert fitting.known < 5000 and fitting.first > 10**5
    for first, ratio in fitting.ratios(dict.fromkeys(early, BALLS.one()), (QQ(7), QQ(0))).items():
        assert all(
            ratio.overlaps(WIDE(k + 7) ** QQ((1, 4))) for k in (first, fitting.stop(first) - 1)
        )
    for first in list(early)[::20]:
        assert early[first].overlaps(abs(term(fitting.stop(first) - 1)))


def test_blocks_do_not_cross_a_zero_of_the_last_coefficient():
    with pytest.raises(NotProved):
        plan(Ranking(Recurrence([-(2 * n + 1), 2 * n - 2001])), range(200, 1500), 200, 10**7)


TARGETS = {
    "a large power": (quotient, [1, 500], 1.01),
    "its reciprocal": (quotient, [500, 1], 1.01),
    "laguerre": (laguerre, [TINY], 1.1),
    "hermite at 17": (hermite, [17], 1.1),
    "hermite at 24": (hermite, [24], 1.5),
    "bessel": (bessel, [800], 1.1),
    "roots 10^-8 apart": (close_roots, [TINY**2, QQ(2), QQ((3, 2)), -1], 1.1),
}


@pytest.mark.parametrize("name", TARGETS)
def test_the_bound_is_sharp_and_nearly_attained(name):
    family, arguments, ratio = TARGETS[name]
    polynomials, values, term, stop = family(*arguments)
    bound = bound_sequence(Recurrence(polynomials), values, recessive=family is bessel)
    assert bound.is_sharp
    if family is bessel:
        # J_n(x) n! / (x/2)^n increases to 1, but only past the reach of the reference.
        least_ratio(bound, term, 5000)
        assert 1 < float(bound.constant * abs(COMPLEXES(800).bessel_J(0))) < ratio
    else:
        assert least_ratio(bound, term, stop) < ratio


@pytest.mark.parametrize("start", [0, 3 * 10**8, 10**12])
def test_both_sides_hold_from_a_start_inside_a_block(start):
    polynomials, values, term, stop = close_roots(TINY**2, QQ((3, 2)), QQ((5, 4)), 1000)
    bound = bound_sequence(Recurrence(polynomials), values, start=start, two_sided=True)
    assert least_ratio(bound, term, stop) < 1.1
    assert start < 10**12 or bound.lower(start) > QQ((98, 100)) * term(start)


@pytest.mark.parametrize("budget", [2**16, 25000])
def test_the_hump_of_a_slower_solution_does_not_blunt_the_bound(budget):
    """n!/(3/2)_n is about 0.886/sqrt(n). The other solution peaks at 10^300, near n = 2700."""
    steps = [(n + 1) / (n + QQ((3, 2))), -QQ((9, 10)) * (n + QQ((601, 2))) / (n + 1)]
    scale = (n + 1) * (n + 2) * (2 * n + 3) * (2 * n + 5)
    recurrence = Recurrence([N(p * scale) for p in trial_late.annihilator(*steps)])
    with raised_limits(sharp_terms=budget):
        bound = bound_sequence(recurrence, [2, steps[0](0) + steps[1](0)], start=50000)
    assert bound.is_sharp and QQ((886, 1000)) < bound(10**6) * 1000 < QQ((9, 10))


def test_a_root_that_stops_the_blocks_is_named():
    polynomials, values, _, _ = close_roots(TINY / 100, QQ((3, 2)), QQ((9, 2)), 1)
    with pytest.raises(NotProved, match=r"last coefficient has a root near n = 3e\+06"):
        bound_sequence(Recurrence(polynomials), values, algorithm="sharp")


def test_a_lower_bound_names_a_start_past_a_change_of_sign_in_a_block():
    polynomials, values, term, _ = close_roots(TINY / 100, QQ(1), QQ(1), -3)
    with pytest.raises(NotProved, match=r"there is one from start=11\d{5}$"):
        bound_sequence(Recurrence(polynomials), values, two_sided=True)
    assert term(1098611) < 0 < term(1098612)


@pytest.mark.parametrize("name", ["a large power", "hermite at 24"])
def test_an_expansion_with_a_gauge_holds_from_an_early_start(name):
    family, arguments, _ = TARGETS[name]
    polynomials, values, term, stop = family(*arguments)
    for start in (5000, stop // 2):
        expansion = asymptotic_expansion(Recurrence(polynomials), values, start=start, digits=30)
        shares = []
        for k in trial_late.indices(start, stop)[::3]:
            ball = expansion(k)
            assert ball.overlaps(WIDE(term(k)))
            shares.append(abs(ball.squash() - term(k)) / ball.rad_as_ball())
        assert 100 * largest(shares) > 1


def test_the_constant_of_a_large_power_has_its_digits():
    constant = asymptotic_expansion(Recurrence(quotient(1, 500)[0]), [1], digits=40).constant
    assert constant.accuracy() > 133 and constant.overlaps(WIDE(500).gamma())


def test_cauchy_runs_no_sharp_analysis_and_sharp_needs_no_far_index():
    field = NumberField(n**2 - 2, "s", embedding=QQ((-141, 100)))
    s, m = field.gen(), PolynomialRing(field, "n").gen()
    recurrence = Recurrence(
        [
            -(m**3) / 2 - m / 2 - 5 * s / 3 + 2,
            2 * m**3 - 2,
            -5 * m**3 / 2 - (s / 2 + 5) * m**2 + (s + QQ((2, 3))) * m + 4,
            m**3 - 8 * m**2 - 9 * m,
        ]
    )
    problem = read_problem(recurrence, [-2000000, 0, 0, 0, QQ((-5, 3))], 50, 52)
    blunt, sharp = Solution(problem, False, "cauchy"), Solution(problem, False)
    envelope, proof = blunt.bound_terms(50).envelope, sharp.bound_terms(50)
    assert "search" not in vars(blunt.connection)
    assert proof.is_sharp and proof.envelope.value(2000) < envelope.value(2000)
    assert next(sharp.connection.search.systems()).domain.first < 2000


@pytest.mark.parametrize("seed", [2, 6, 7, 19])
def test_seeded_sequences(seed):
    assert trial_late.trial(seed)["proved sharp"]
