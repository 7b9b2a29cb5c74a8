"""The ways to far indices and long constants: walks, meters, moving nodes and the transfer."""

import random

import pytest
from reference import N, exact_terms, integer_terms, n, random_recurrence

from sage_precbounds import NotProved, Recurrence, asymptotic_expansion, raised_limits
from sage_precbounds._sage import QQ, ComplexBallField, RealBallField
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.jumping import Walk
from sage_precbounds.equations.work import Meter, charge
from sage_precbounds.expansions import circle
from sage_precbounds.expansions.engine import expand
from sage_precbounds.formal.ranking import Ranking
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.levinson.search import systems
from sage_precbounds.levinson.search.connection import Connection
from sage_precbounds.levinson.stability import Dichotomy
from sage_precbounds.levinson.theorem import enclose

REALS = RealBallField(3000)


def sequence_of(polynomials, values):
    return solve(read_problem(Recurrence(polynomials), values))


@pytest.mark.parametrize("seed", range(5))
def test_a_walk_gives_the_exact_terms_in_any_order(seed):
    polynomials, values = random_recurrence(random.Random(seed), order=4, degree=2, size=4)
    sequence = sequence_of(polynomials, values)
    walk = Walk(
        sequence.recurrence, sequence.anchor, sequence[sequence.anchor : sequence.head_stop]
    )
    terms = exact_terms(polynomials, values, 1010)
    for first in (1000, sequence.anchor, 600, sequence.anchor + 512):
        for index, ball in enumerate(walk.terms(first, 80), first):
            assert ball.contains_exact(terms[index]) and ball.accuracy() > 80


def test_the_outer_of_two_meters_is_left_too():
    with Meter(10) as outer:
        with Meter(5) as inner:
            charge(6)
        assert inner.is_exhausted and outer.units == 10
        with Meter(100):
            charge(11)
        pytest.fail("the outer block went on")
    assert outer.is_exhausted
    charge(10**30)


def test_a_slower_circle_is_given_up_past_its_work():
    """A098615 has poles at 1/sqrt(5) beside branch points at 1/2."""
    polynomials, values = [20 * n + 20, N(0), -9 * n - 24, N(0), n + 4], [1, 1, 3, 5]
    with raised_limits(sharp_terms=1000):
        short = asymptotic_expansion(Recurrence(polynomials), values)
    whole = asymptotic_expansion(Recurrence(polynomials), values)
    assert [{round(abs(complex(t.root)) ** 2) for t in e.terms} for e in (short, whole)] == [
        {5},
        {4, 5},
    ]
    for index, term in list(enumerate(exact_terms(polynomials, values, 400)))[50::7]:
        assert short(index).contains_exact(term) and whole(index).contains_exact(term)


def test_simple_roots_inside_the_circle_do_not_delay_the_theorem():
    """A054392, whose other roots are 0.05 or more apart, and well inside."""
    polynomials = [
        *(-231 * n**2 - 231 * n, 482 * n**2 + 1070 * n + 588, -63 * n**2 + 441 * n + 1302),
        *(-525 * n**2 - 3441 * n - 5556, 431 * n**2 + 2747 * n + 3876),
        *(-19 * n**2 + 434 * n + 2751, -122 * n**2 - 1592 * n - 5166, 63 * n**2 + 846 * n + 2829),
        *(-13 * n**2 - 190 * n - 687, n**2 + 16 * n + 63),
    ]
    assert next(systems.Search(Ranking(Recurrence(polynomials)), 1).systems()).domain.first < 500


def lagged(k):
    """The recurrence of a(n) = a(n-1) + n*a(n-k)."""
    return [-(n + k), *[N(0)] * (k - 2), N(-1), N(1)]


def test_the_moving_gain_is_that_of_the_worst_right_side(monkeypatch):
    monkeypatch.setattr(systems, "_MANY_TERMS", 1)
    system = systems.Search(Ranking(Recurrence(lagged(2))), 0).system(400, 2)
    frame, domain = system.frame, system.domain
    assert frame.size == 1 == len(system.basis.omitted)
    weight, size, worst = Dichotomy(frame, 0).weight(system.basis.decay(0)), 0, 0
    for index in range(400, 700):
        x = domain.point(index)
        size = abs(frame.fine_complement[0](x)) * size
        size += (x / domain.edge).real() * weight.log((domain.reals(index) / 400).log()).exp()
        ratio = size / weight.log((domain.reals(index + 1) / 400).log()).exp()
        worst = max(worst, float(ratio.mid()))
    assert worst < float(system.gain.mid()) < 1.1 * worst


@pytest.mark.parametrize("k", [2, 3, 5])
def test_omitted_families_are_in_the_error_at_the_first_index_that_works(k, monkeypatch):
    monkeypatch.setattr(systems, "_MANY_TERMS", 1)
    values, shares = [QQ((-9) ** i) for i in range(k)], []
    sequence = sequence_of(lagged(k), values)
    search = Connection(sequence).search
    for first in (int(3 * 1.3**i) for i in range(30)):
        try:
            system = search.system(first, 2)
            break
        except NotProved:
            continue
    expansion = enclose(system, sequence.window(first, 200))
    assert first > 3 and len(system.basis.omitted) == k - 1
    monkeypatch.setattr(systems, "_MANY_TERMS", 10**9)
    constant = expand(sequence, 1, 100).parts[0].constant
    (coordinate,) = system.coordinates([constant])
    assert coordinate.overlaps(expansion.coordinates[0])
    member = system.basis.members[0]
    for index, term in list(enumerate(integer_terms(lagged(k), values, 3 * first)))[first:]:
        factor = system.factor(member, index) / system.factor(member, first)
        series = system.frame.rows[0][0].polynomial(system.domain.point(index))
        gap = term / system.normaliser(index) - coordinate * factor * series
        shares.append(float((gap.below_abs() / abs(factor) / expansion.error).mid()))
    assert max(shares) < 1


def test_a_long_lag_expands_its_leader_alone():
    e = asymptotic_expansion(Recurrence(lagged(11)), [1] * 11, order=1)
    terms = integer_terms(lagged(11), [1] * 11, 9000)
    assert len({t.root for t in e.terms}) == 1 and e.constant.accuracy() > 45
    assert all(e(index).overlaps(terms[index]) for index in range(e.start, 9000, 293))


TRANSFERS = {
    "motzkin": ("(n+2)*a(n) = (2n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1]),
    "an algebraic point": ("n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2)", [1, 5]),
    "two complex points": ("3*n*a(n) = (2*n-1)*a(n-1) - 3*(n-1)*a(n-2)", [1, "1/3"]),
    "two logarithms": ("a(n+3) = (3n+6)*a(n+2) - (3n^2+9n+7)*a(n+1) + (n+1)^3*a(n)", [0, 0, 1]),
    "a negative point": ("(n+1)*a(n+1) = -(3n+1)*a(n)", ["pi"]),
    "exponents an integer apart": ("a(n) = a(n-1) + n^2 + 1 + 1/n^2", [0]),
    "complex exponents": ("(n+2)^2*a(n+2) = (2n^2+6n+4)*a(n+1) - (n^2+2n+3)*a(n)", [1, 1]),
}


@pytest.mark.parametrize("name", TRANSFERS)
def test_the_generating_series_gives_the_constants_of_the_theorem(name, monkeypatch):
    sequence, found = solve(read_problem(*TRANSFERS[name])), []
    usual = expand(sequence, 5, 300).parts
    monkeypatch.setattr(circle, "_MANY_BITS", 100)
    transfer = circle.transferred_constants
    monkeypatch.setattr(
        circle, "transferred_constants", lambda *a: found.append(transfer(*a)) or found[-1]
    )
    for old, new in zip(usual, expand(sequence, 5, 300).parts, strict=True):
        assert new.constant.overlaps(old.constant) and new.constant.rad() < 2**-280
    assert found and all(found)


def test_long_constants_are_the_known_ones():
    motzkin = asymptotic_expansion(*TRANSFERS["motzkin"], digits=880).constant
    assert motzkin.overlaps((27 / (4 * REALS.pi())).sqrt()) and motzkin.accuracy() > 2900
    _, gamma = expand(solve(read_problem("h(n) = h(n-1) + 1/n", [0])), 1, 2900).parts
    assert gamma.constant.overlaps(ComplexBallField(3000)(REALS.euler_constant()))
    assert gamma.constant.accuracy() > 2890
