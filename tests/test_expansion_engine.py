"""The engine of expansions, rank by rank, against exact terms and known constants."""

import random

import pytest
from reference import exact_terms, n

from sage_precbounds import InputError, NotProved, Recurrence
from sage_precbounds._sage import QQ, SR, ZZ, ComplexBallField, RealBallField, matrix
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.sequence import Rank
from sage_precbounds.expansions.engine import Expander, expand
from sage_precbounds.formal import series
from sage_precbounds.formal.ranking import Ranking
from sage_precbounds.inputs.reading import read_problem
from sage_precbounds.levinson.search.connection import Connection

REALS = RealBallField(400)
PI = REALS.pi()
TREE = [96 * (2 * n + 1), -(28 * n + 38), n + 2]
APERY = [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]
INVOLUTIONS = [-n - 1, -1 + 0 * n, 1 + 0 * n]


def sequence_of(polynomials, values):
    return solve(read_problem(Recurrence(polynomials), values))


def share_used(statement, polynomials, values, stop=900):
    """Check a statement on exact terms, and return the largest share of its error that they use."""
    terms, used = exact_terms(polynomials, values, stop), 0
    for index in [*range(statement.start, min(statement.start + 30, stop)), *range(120, stop, 37)]:
        if index >= statement.start:
            listed = sum(part.constant * part.solution(index, 400) for part in statement.parts)
            gap = (ComplexBallField(400)(terms[index]) - listed).abs()
            error = sum(envelope.value(index) for envelope in statement.errors)
            assert gap.is_finite() and REALS(error).is_finite() and not gap > error, index
            used = max(used, float((gap.below_abs() / error).mid()) if error > 0 else 0)
    return used


def test_halving_finds_the_coefficients_that_are_found_one_by_one(monkeypatch):
    for polynomials in [INVOLUTIONS, [n + 1, -2 * n - 3, n + 2]]:
        ranking = Ranking(Recurrence(polynomials))
        arguments = (ranking.recurrence, ranking.families[0], 25)
        monkeypatch.setattr(series, "_LEAF", 100)
        plain = series.exact_series(*arguments)
        monkeypatch.setattr(series, "_LEAF", 2)
        assert series.exact_series(*arguments) == plain


def test_the_series_of_the_harmonic_numbers_has_bernoulli_numbers():
    statement = expand(sequence_of([n + 1, -2 * n - 3, n + 2], [0, 1]), 7, 200)
    logarithm, constant = statement.parts
    assert logarithm.constant.contains_exact(ZZ(1)) and logarithm.constant.accuracy() >= 200
    assert constant.constant.real().overlaps(REALS.euler_constant())
    assert constant.constant.accuracy() >= 200 and constant.series == ((0, 0, 1),)
    fractions = {1: QQ((1, 2)), 2: QQ((-1, 12)), 4: QQ((1, 120)), 6: QQ((-1, 252))}
    assert logarithm.series == ((0, 1, 1), *((p, 0, a) for p, a in fractions.items()))


def test_a_constant_with_two_logarithms():
    # The unsigned Stirling numbers [n + 1, 3] are n! (H_n^2 - H_n^(2)) / 2.
    polynomials = [-((n + 1) ** 3), 3 * n**2 + 9 * n + 7, -3 * n - 6, 1 + 0 * n]
    statement = expand(sequence_of(polynomials, [0, 0, 1]), 2, 100)
    gamma = REALS.euler_constant()
    for part, truth in zip(
        statement.parts, [REALS(0.5), gamma, (gamma**2 - PI**2 / 6) / 2], strict=True
    ):
        assert part.constant.real().overlaps(truth) and part.constant.accuracy() >= 100
    assert share_used(statement, polynomials, [0, 0, 1]) > 0.9


def test_a_solution_between_the_fastest_and_the_slowest():
    # 9^n, binomial(2n, n) and 1 solve this recurrence.
    terms = [ZZ(2 * k).binomial(k) + 5 for k in range(3)]
    basis = [[9**k, 1, 1] for k in range(4)]
    for k in range(1, 4):
        basis[k][1] = basis[k - 1][1] * (4 * (n + k) - 2) / (n + k)
    minors = [(-1) ** k * matrix(basis[:k] + basis[k + 1 :]).det() for k in range(4)]
    sequence = sequence_of(Recurrence(minors).coefficients, terms)
    polynomials = sequence.recurrence.coefficients
    (fastest,) = Connection(sequence).leading_coefficients(100)
    assert fastest.contains_zero() and fastest.above_abs() < QQ(2) ** -90
    sequence.rank = Rank(1, 0)
    statement = expand(sequence, 3, 150)
    (part,) = statement.parts
    assert part.scale.root == 4 and part.constant.real().overlaps(1 / PI.sqrt())
    assert part.constant.accuracy() >= 150 and len(statement.errors) == 1
    assert share_used(statement, polynomials, terms) > 0.9


def test_a_vanishing_part_is_kept_with_its_tiny_constant():
    statement = expand(sequence_of(TREE, [1, 4]), 3, 64)
    tiny, leading = statement.parts
    assert (
        statement.vanishing == 1
        and tiny.scale.root == 16
        and tiny.constant.above_abs() < QQ(2) ** -500
    )
    assert leading.scale.root == 12 and leading.constant.real().overlaps(3 / PI.sqrt())
    assert share_used(statement, TREE, [1, 4]) > 0.5


def test_a_tiny_part_is_not_taken_for_a_vanishing_one():
    values = [1, 4 + QQ(10) ** -100]
    statement = expand(sequence_of(TREE, values), 3, 64)
    assert statement.vanishing == 0 and statement.parts[0].scale.root == 16
    assert statement.parts[0].constant.accuracy() >= 64 and 600 < statement.start < 1500
    share_used(statement, TREE, values, 2000)


def near_the_slowest(bits):
    """Return values that are 2^(-bits) from those of zeta(3) a(n) - b(n), Apery's slow solution."""
    zeta = RealBallField(bits)(3).zeta().mid().exact_rational()
    return [zeta, 5 * zeta - 6]


def test_a_vanishing_series_that_does_not_end_has_an_error_of_its_own():
    text = "(n+1)^3*u(n) - (2*n+3)*(17*n^2+51*n+39)*u(n+1) + (n+2)^3*u(n+2) = 0"
    problem = read_problem(f"{text}, u(0) = zeta(3), u(1) = 5*zeta(3) - 6", None)
    statement = expand(solve(problem), 2, 40)
    tiny, slow = statement.parts
    assert statement.vanishing == 1 and len(statement.errors) == 2
    assert tiny.constant.contains_zero() and slow.constant.accuracy() >= 40
    share_used(statement, APERY, near_the_slowest(9000), 600)
    departure = statement.errors[0]
    first_omitted = expand(sequence_of(APERY, [1, 5]), 3, 40).parts[0].series[2]
    size = tiny.constant.above_abs() * tiny.field.ball(first_omitted[2], 64).abs()
    assert size < departure.constant < 100 * size


@pytest.mark.parametrize("bits", [560, 2000, 3000])
def test_a_part_that_shows_only_at_a_higher_precision_leads(bits):
    values = near_the_slowest(bits)
    statement = expand(sequence_of(APERY, values), 2, 40)
    (part,) = statement.parts
    assert statement.vanishing == 0 and part.constant.accuracy() >= 40
    assert share_used(statement, APERY, values, bits // 8 + 200) > 0.1


def test_series_that_end_are_exact():
    fibonacci = expand(sequence_of([-1, -1, 1], [0, 1]), 3, 300)
    assert fibonacci.errors == () and fibonacci.start == 0
    for part, sign in zip(fibonacci.parts, (1, -1), strict=True):
        assert part.constant.real().overlaps(sign / REALS(5).sqrt())
        assert part.constant.accuracy() >= 300
    triangular = expand(solve(read_problem("a(n) = a(n-1) + n, a(0) = 0", None)), 1, 53)
    (part,) = triangular.parts
    assert triangular.errors == () and 2 * part.constant == 1
    assert (part.scale.exponent, part.series) == (2, ((0, 0, 1), (1, 0, 1)))


def test_the_derangements_are_a_factorial_and_a_small_rest():
    polynomials = [-n - 1, -n - 1, 1 + 0 * n]
    statement = expand(sequence_of(polynomials, [1, 0]), 4, 300, 20)
    whole, rest = statement.parts
    assert whole.constant.real().overlaps(REALS(-1).exp()) and whole.constant.accuracy() >= 300
    assert rest.constant.contains_exact(ZZ(1)) and rest.constant.accuracy() >= 300
    # The Bell numbers, with signs.
    assert [a for _, _, a in rest.series] == [1, -2, 5, -15]
    assert statement.errors[0].kappa == 0 and 52 <= statement.errors[0].constant < 53
    assert share_used(statement, polynomials, [1, 0], 60) > 0.7
    (alone,) = expand(sequence_of(polynomials, [1, 0]), 4, 64, circles=1).parts
    assert alone.scale.kappa == 1


def test_first_terms_that_an_exact_sum_misses_are_bounded():
    text = "a(n) = 2*a(n-1) for n >= 3, a(0) = 7, a(1) = 1, a(2) = 1"
    (error,) = expand(solve(read_problem(text, None)), 3, 53, 0).errors
    assert error.stop == 2 and QQ((27, 4)) <= error.constant < QQ((676, 100))


@pytest.mark.parametrize("seed", range(6))
def test_constant_coefficients_with_repeated_roots(seed):
    rng, x = random.Random(seed), n
    factors = [x - 2, x + 2, x**2 + 4, x**2 - x - 1, x - 1, 2 * x - 1, x**2 + x + 1]
    product = x**0
    for _ in range(4):
        product *= rng.choice(factors)
    polynomials = [c + 0 * n for c in product.list()]
    values = [rng.randint(-9, 9) for _ in range(product.degree())]
    for order in (1, 9):
        statement = expand(sequence_of(polynomials, values), order, 300)
        share_used(statement, polynomials, values, 200)
    assert statement.errors == ()


def test_a_slowly_fading_solution_is_listed():
    polynomials = [-(n + 1) * (n + 2), 0 * n, -1 + 0 * n, 1 + 0 * n]
    statement = expand(sequence_of(polynomials, [1, 1, 1]), 3, 53)
    assert len(statement.parts) == 3 and statement.errors[0].constant < 1
    assert statement.parts[1].constant.overlaps(statement.parts[2].constant.conjugate())
    assert share_used(statement, polynomials, [1, 1, 1]) > 0.9
    far = expand(sequence_of(polynomials, [1, 1, 1]), 3, 53, 10**9)
    assert len(far.parts) == 1


def test_wide_values_do_not_widen_the_error():
    motzkin = [-3 * n - 3, -2 * n - 5, n + 4]
    narrow = expand(sequence_of(motzkin, [1, 1]), 3, 53, 10)
    wide = expand(sequence_of(motzkin, [RealBallField(53)(1).add_error(0.01), 1]), 3, 53, 10)
    assert wide.errors[0].constant < narrow.errors[0].constant * QQ((102, 100))
    for first in (QQ((991, 1000)), QQ((1009, 1000))):
        (part,) = expand(sequence_of(motzkin, [first, 1]), 3, 53, 10).parts
        assert wide.parts[0].constant.contains_exact(part.constant)


def test_a_start_at_which_the_terms_are_not_defined_is_refused():
    with pytest.raises(InputError, match="the least start is 1"):
        expand(sequence_of([-4 * n - 2, n + 2], [1]), 3, 53, 0)


def test_a_window_far_out_is_that_of_the_exact_terms():
    sequence = sequence_of(TREE, [1, 4])
    ((_, window),) = sequence.window(3000, 100)
    for ball, index in zip(window, (3000, 3001), strict=True):
        assert ball.contains_exact(sequence[index]) and ball.accuracy() >= 95


@pytest.mark.parametrize("bits", [2, 30, 70])
def test_a_constant_of_few_bits_still_holds_the_truth(bits):
    (part,) = expand(sequence_of(INVOLUTIONS, [1, 1]), 1, bits).parts
    assert part.constant.real().overlaps((8 * PI * REALS(1).exp()) ** QQ((-1, 4)))


@pytest.mark.parametrize(
    ("polynomials", "values"),
    [(APERY, [1, 5]), (INVOLUTIONS, [1, 1]), ([n + 1, -2 * n - 3, n + 2], [0, 1])],
)
def test_the_spare_orders_are_given_up_when_they_are_out_of_reach(polynomials, values, monkeypatch):
    def up_to_order_3(connection, order, extra, usual=Connection.expansions):
        if order > 3:
            raise NotProved("out of budget")
        return usual(connection, order, extra)

    monkeypatch.setattr(Connection, "expansions", up_to_order_3)
    expander = Expander(Connection(sequence_of(polynomials, values)))
    statement = expander.expand(3, 100)
    assert expander.circle.first(3)[0].system.order == 3
    assert share_used(statement, polynomials, values) > 0.01


def test_the_ranks_passed_over_can_be_capped():
    zeta = SR(3).zeta()
    for passes in (0, 1):
        statement = expand(sequence_of(APERY, [zeta, 5 * zeta - 6]), 2, 53, passes=passes)
        assert len(statement.parts) == 1 + passes
        assert statement.parts[0].constant.contains_zero()
