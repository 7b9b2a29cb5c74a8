"""The lemmas of docs/proofs/claims.rst, at low orders, where their errors are visible."""

from math import prod

import pytest
from reference import exact_terms, n
from test_claims import CATALAN, CHEBYSHEV, FIBONACCI, HARMONIC, INVOLUTIONS, SPIRAL, reader_for

from sage_precbounds import NotProved
from sage_precbounds._sage import QQ, ComplexBallField, RealBallField
from sage_precbounds.claims.checks.leading import ANY, ClassExpansion
from sage_precbounds.claims.identities.scalars import Numbers
from sage_precbounds.claims.identities.values import ExactValues
from sage_precbounds.claims.ring import functions
from sage_precbounds.claims.ring.arithmetic import Ring
from sage_precbounds.claims.ring.expanding import FormulaExpander
from sage_precbounds.claims.search.efforts import expansions
from sage_precbounds.claims.terms.modes import Closeness, ModeRemainder
from sage_precbounds.claims.work import Budget
from sage_precbounds.numbers.balls import BALLS
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.scales.levels import level_function

REALS, COMPLEXES = RealBallField(400), ComplexBallField(400)
COUNT = 400
SYMBOLS = {
    "pi": lambda bits: ComplexBallField(bits).pi(),
    "minus": lambda bits: -ComplexBallField(bits).pi(),
}
TRIBONACCI = "a(n) = a(n-1) + a(n-2) + a(n-3), a(0) = a(1) = 0, a(2) = 1"
SHIFTED = "a(n+1) = 3*(2*n - 9)*(n + 4)/((2*n - 7)*(n + 5))*a(n), a(2) = pi"
TERMS = {
    CATALAN: ([-4 * n - 2, n + 2], [1]),
    CHEBYSHEV: ([1, QQ((-2, 3)), 1], [1, QQ((1, 3))]),
    FIBONACCI: ([1, 1, -1], [0, 1]),
    HARMONIC: ([n + 1, -2 * n - 3, n + 2], [0, 1]),
    INVOLUTIONS: ([n + 1, 1, -1], [1, 1]),
    TRIBONACCI: ([1, 1, 1, -1], [0, 0, 1]),
}


def expanded(equation, text, order=1, start=6):
    formula, effort = reader_for(equation).formula(text), Closeness(order, 200, start, 1)
    try:
        return expansions([formula], effort._replace(is_exact=True))[0]
    except NotProved:
        return expansions([formula], effort)[0]


def new_ring(start):
    return Ring(Numbers([]), start, 2, 64, Budget(1, "a test"))


def assert_encloses(expansion, function):
    """The terms are within the errors of ``function``, from the very start on."""
    start = expansion.ring.start
    for k in [*range(start, start + 12), 3 * start, 150]:
        index, value = REALS(k), COMPLEXES.zero()
        for shape, c in expansion.coefficients.items():
            levels = shape.scale.logarithm(400).items()
            scale = sum((w * level_function(level, index) for level, w in levels), COMPLEXES(0))
            value += c.ball(400) * scale.exp() * index**shape.power * index.log() ** shape.log_power
        error = sum(REALS(c) * shape.modulus(k, 400) for shape, c in expansion.errors)
        assert not (value - function(k)).abs() > error, k


@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize(
    ("equation", "text", "function"),
    [
        (CATALAN, "a(n+1)*a(n-1)", lambda a, k: a[k + 1] * a[k - 1]),
        (CATALAN, "1/a(n-1)", lambda a, k: 1 / a[k - 1]),
        (CATALAN, "log(a(n))", lambda a, k: a[k].log()),
        (CATALAN, "a(2*n+1)", lambda a, k: a[2 * k + 1]),
        (CATALAN, "1/(n - 4)", lambda a, k: 1 / REALS(k - 4)),
        (CATALAN, "log(n - 4)", lambda a, k: REALS(k - 4).log()),
        (CATALAN, "exp(20/n)", lambda a, k: (20 / REALS(k)).exp()),
        (CATALAN, "log(n!)", lambda a, k: REALS(k + 1).log_gamma()),
        (CATALAN, "(3*n+1)!", lambda a, k: REALS(3 * k + 2).gamma()),
        (
            CATALAN,
            "binomial(7/3, n)",
            lambda a, k: REALS(prod(QQ((7 - 3 * i, 3 * i + 3)) for i in range(k))),
        ),
        (SHIFTED, "a(n)", lambda a, k: REALS.pi() * 3 ** (k - 2) * 30 / (9 - 2 * k) / (k + 4)),
        (CATALAN, "n^n", lambda a, k: REALS(k) ** k),
        (CATALAN, "|(-1)^n*(3 - n)|", lambda a, k: REALS(k - 3)),
        (SPIRAL, "|n*a(n) + 2|", lambda a, k: abs(k * (COMPLEXES(3, 4) / 5) ** k + 2)),
        (HARMONIC, "a(n+1)^2/a(n-1)", lambda a, k: a[k + 1] ** 2 / a[k - 1]),
        (INVOLUTIONS, "a(n+2)", lambda a, k: a[k + 2]),
        (INVOLUTIONS, "sqrt(a(n-2))", lambda a, k: a[k - 2].sqrt()),
        (FIBONACCI, "a(n+1)/a(n)", lambda a, k: a[k + 1] / a[k]),
        (CHEBYSHEV, "a(n)*a(n+1)", lambda a, k: a[k] * a[k + 1]),
        (TRIBONACCI, "a(n-1)", lambda a, k: a[k - 1]),
    ],
)
def test_expansions_enclose_their_formulas(equation, text, function, order):
    polynomials, ini = TERMS.get(equation, TERMS[CATALAN])
    terms = [REALS(term) for term in exact_terms(polynomials, list(map(QQ, ini)), COUNT)]
    assert_encloses(expanded(equation, text, order), lambda k: function(terms, k))


@pytest.mark.parametrize("shift", [-3, 3])
@pytest.mark.parametrize("exponent", [QQ((-7, 2)), QQ((15, 2))])
def test_taylor_remainders(shift, exponent):
    expansion = functions.shifted_power(new_ring(5), shift, exponent, 2)
    assert_encloses(expansion, lambda k: (1 + REALS(shift) / k) ** exponent)


@pytest.mark.parametrize("shift", [-2, 2])
@pytest.mark.parametrize("kappa", [-1, 0, 1])
@pytest.mark.parametrize(("weight", "power", "logs"), [(0, 0, 0), (3, 0, 0), (0, 3, 0), (0, 0, 3)])
def test_a_shifted_remainder(shift, kappa, weight, power, logs):
    ring, half = new_ring(8), QQ((1, 2))
    stretched, root = ((half, (RATIONALS, QQ(weight))),), (RATIONALS, QQ(3))
    remainder = ModeRemainder(BALLS(1), QQ(kappa), root, stretched, ((1, QQ(power)),), ((1, logs),))

    def function(k):
        x = REALS(k + shift)
        size = (x + 1).gamma() ** kappa * REALS(3) ** x * (weight * x.sqrt()).exp()
        return size * (x + 1) ** power * (x + 1).log() ** logs

    assert_encloses(
        ring.expansion({}, [FormulaExpander(ring, {})._remainder(remainder, shift)]), function
    )


def test_a_logarithm_peaks_late():
    assert new_ring(3).peak(QQ((-1, 10)), QQ(2)) > REALS(19) ** 2 * REALS(-1.9).exp()


def test_decay_is_proved_only_past_the_peak():
    (shape,) = expanded(CATALAN, "n^100/2^n").coefficients
    assert not shape.decreases_from(144, 64) and shape.decreases_from(145, 64)
    (shape,) = expanded(CATALAN, "exp(-n^(11/10))*n!").coefficients
    assert not shape.decreases_from(3, 64)


@pytest.mark.parametrize("text", ["1/(n - 4) - 1/40", "(n - 100)*(n - 120)", "a(n+1) + n/60"])
def test_blocks_have_the_signs_of_their_terms(text):
    terms = exact_terms(*TERMS[CHEBYSHEV], 201)
    function = {
        "1/(n - 4) - 1/40": lambda k: QQ((1, k - 4)) - QQ((1, 40)),
        "(n - 100)*(n - 120)": lambda k: QQ((k - 100) * (k - 120)),
        "a(n+1) + n/60": lambda k: terms[k + 1] + QQ((k, 60)),
    }[text]
    profile, decided = ClassExpansion(expanded(CHEBYSHEV, text), True), 0
    for first in range(profile.start, 180):
        for last in (first, first + 3, first + 11, None):
            signs = profile.signs(first, last)
            assert {function(k).sign() for k in range(first, (last or 199) + 1)} <= signs
            decided += signs != ANY
    assert decided > 200


def test_scalars_keep_their_values():
    """Each operation agrees with the same one on balls."""
    numbers = Numbers([])
    pi, minus = (numbers.symbol((name,), ball) for name, ball in SYMBOLS.items())
    twelve, half = numbers.scalar(QQ((12, 5))), QQ((1, 2))
    x, y = COMPLEXES(12) / 5, COMPLEXES.pi()
    for scalar, value in [
        (twelve.power(QQ((7, 2))), x ** QQ((7, 2))),
        ((twelve * pi).power(half) * pi.power(QQ((1, 3))), (x * y).sqrt() * y ** QQ((1, 3))),
        ((-minus * pi).power(half), (y * y).sqrt()),
        ((minus * minus).power(half), y),
        ((twelve + pi).power(5), (x + y) ** 5),
        ((twelve * pi * pi).log(), (x * y * y).log()),
        ((twelve.log().scaled(half) + pi.scaled(3)).exp(), x.sqrt() * (3 * y).exp()),
    ]:
        assert scalar.ball(300).overlaps(value) and scalar.ball(300).accuracy() > 250


def test_a_scalar_is_called_zero_only_if_it_is():
    numbers, half = Numbers([]), QQ((1, 2))
    pi = numbers.symbol(("pi",), SYMBOLS["pi"])
    one, two = numbers.scalar(1), numbers.scalar(2)
    nested = (numbers.scalar(3) + two * two.power(half)).power(half)
    zero = nested - one - two.power(half)
    assert len(zero.terms) == 3 and zero.is_zero() and (zero * (pi + one)).is_zero()
    tiny = numbers.scalar(QQ(2) ** -500)
    assert not (zero + tiny).is_zero() and not (zero * pi + tiny * pi * pi).is_zero()
    assert not (zero * pi + (zero + tiny)).is_zero()
    close = numbers.symbol(("close",), lambda bits: ComplexBallField(bits).pi())
    assert not (pi - close).is_zero()


@pytest.mark.parametrize("x", ["1/6", "2/3", "3/4", "5/6", "17/6", "-5/4"])
def test_gamma_values(x):
    formula = reader_for(CATALAN).formula(f"gamma({x})")
    value = ExactValues(Numbers([]), 0, Budget(1, "a test")).value(formula)
    assert value.ball(300).overlaps(COMPLEXES(QQ(x)).gamma())
    assert f"gamma({x})" not in str(value.symbolic())
