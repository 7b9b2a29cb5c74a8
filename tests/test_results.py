"""What a SequenceBound prints and returns."""

import pickle
import random
import re
from fractions import Fraction

import pytest
from reference import REALS, SEQUENCES, coefficients, exact_terms, initial_values, n

from sage_precbounds import (
    InputError,
    InputTypeError,
    Recurrence,
    SequenceBound,
    bound_sequence,
    majorant,
)
from sage_precbounds._sage import QQ, SR, QQbar, exp, latex
from sage_precbounds.formulas.converting import from_expression
from sage_precbounds.numbers.fields import RATIONALS
from sage_precbounds.numbers.roots import roots
from sage_precbounds.upper.shapes.envelope import Envelope
from sage_precbounds.upper.shapes.factors import Logarithm, Power, Stretched
from sage_precbounds.upper.shapes.proofs import SequenceProof

CATALAN = "(n+2)*u(n+1) = (4*n+2)*u(n), u(0) = 1"


def real_root(polynomial, which=-1):
    real = [root for root in roots(RATIONALS, polynomial) if root.is_real]
    return sorted(real, key=lambda root: root.isolated.real().mid())[which].number


def number(text):
    return QQbar(QQ(text))


def as_read(text):
    """The expression that a reader sees in printed text, with its decimals taken exactly."""
    text = re.sub(r"\d+\.\d+", lambda match: f"({Fraction(match[0])})", text)
    return SR(re.sub(r"(\w+)!", r"factorial(\1)", text))


def at(expression, point):
    return REALS(expression.subs(dict.fromkeys(expression.variables(), point)))


def made(envelope, **flags):
    sequence = bound_sequence(CATALAN).sequence
    return SequenceBound(SequenceProof("sharp", envelope, **{"is_sharp": True, **flags}), sequence)


GOLDEN, PLASTIC = real_root(n**2 - n - 1), real_root(n**3 - n - 1)
CATALAN_SHAPE = Envelope(0, QQ("113/200"), QQ(0), number(4), (Power(QQ("17/25"), number("-3/2")),))


def test_prints_like_a_paper():
    bound = made(CATALAN_SHAPE)
    assert repr(bound) == "|u(n)| <= 0.565 * 4^n * (n + 0.68)^(-3/2) for all n >= 0"
    assert latex(bound) == (
        r"|u(n)| \le 0.565 \cdot 4^{n} \cdot \left(n + 0.68\right)^{-3/2} "
        r"\quad \text{for all } n \ge 0"
    )
    assert bound._repr_latex_() == f"$\\displaystyle {bound._latex_()}$"


def test_factors_come_in_a_fixed_order():
    factors = (
        Logarithm(QQ("5/2"), 2),
        Power(QQ("17/25"), number(-1)),
        Stretched(QQ("2/3"), number("-3/2")),
        Stretched(QQ("1/2"), number(2)),
    )
    assert repr(made(Envelope(3, QQ(123) / 10**20, QQ("1/2"), GOLDEN, factors))) == (
        "|u(n)| <= 1.23*10^(-18) * n!^(1/2) * ((1 + sqrt(5))/2)^n * exp(-1.5*n^(2/3) + 2*sqrt(n))"
        " * (n + 0.68)^(-1) * log(n + 2.5)^2 for all n >= 3"
    )


@pytest.mark.parametrize("seed", range(60))
def test_printed_text_is_the_formula_and_at_least_the_bound(seed):
    generator = random.Random(seed)

    def rational():
        return QQ((generator.randint(1, 999), generator.choice([1, 2, 3, 4, 25, 100, 1024])))

    def real():
        pool = [GOLDEN, PLASTIC, real_root(n**2 - n - 1, 0), real_root(n**3 - 3 * n + 1, 0)]
        pool += [real_root(n**2 - 2, 0), real_root(3 * n**3 - 2)]
        small = QQ((generator.choice([-3, -2, -1, 1, 2, 5]), generator.choice([1, 2, 3])))
        return generator.choice([generator.choice(pool), QQbar(small)])

    factors = [
        Power(rational() / 100, real()),
        Logarithm(1 + rational(), generator.randint(1, 3)),
        Stretched(QQ("1/2"), real()),
        Stretched(QQ("1/3"), real()),
    ]
    envelope = Envelope(
        0,
        rational() * QQ(10) ** generator.randint(-12, 12),
        QQ((generator.randint(-3, 3), generator.randint(1, 3))),
        generator.choice([QQbar(rational()), GOLDEN, PLASTIC, real_root(n**2 - 34 * n + 1, 0)]),
        tuple(generator.sample(factors, generator.randint(0, 4))),
    )
    bound = made(envelope)
    printed = as_read(re.match(r"\|u\(n\)\| <= (.*) for all n >= 0", repr(bound))[1])
    for index in (0, 1, 7, 300):
        value = at(printed, index)
        assert abs(value / at(bound.formula(), index) - 1) < QQ(10) ** -25
        assert not value < bound(index)
        assert value < bound(index) * QQ("101/100")


def test_series_are_printed_as_they_are():
    z = SR.symbol("z")
    assert str(from_expression(3 / (1 - 4 * z) ** 3, series=True)) == "3/(1 - 4*z)^3"
    for expression in (
        1 + 2 * z - z**2 / 3 + QQ("5/4") * exp(QQ("7/2") / (1 - z / 3) ** 2),
        (1 - QQ("9/25") * z) ** QQ("-7/2") - z,
        (1 - z / 8) ** QQ("-1/2") / (z - 3) / 7,
        z**2 / (1 - (SR(5).sqrt() + 1) / 2 * z) ** 2,
    ):
        printed = as_read(str(from_expression(expression, series=True)))
        assert abs(at(printed, QQ("1/5")) / at(expression, QQ("1/5")) - 1) < QQ(10) ** -25


@pytest.mark.parametrize("algorithm", ["sharp", "cauchy"])
@pytest.mark.parametrize("case", SEQUENCES, ids=lambda case: case["name"])
def test_real_bounds_hold_as_printed(case, algorithm):
    values = initial_values(case)
    bound = bound_sequence(Recurrence(coefficients(case)), values, algorithm=algorithm)
    printed = as_read(re.match(r"\|u\(n\)\| <= (.*) for all n >= 0", repr(bound))[1])
    terms = exact_terms(coefficients(case), values, 41)
    for index in (0, 1, 2, 5, 40):
        assert not at(printed, index) < REALS(abs(terms[index]))
        assert abs(at(printed, index) / at(bound.formula(), index) - 1) < QQ(10) ** -20


def test_a_rounded_alpha_is_explained():
    lines = repr(made(Envelope(0, QQ(1), QQ(0), PLASTIC))).splitlines()
    assert lines == [
        "|u(n)| <= 1.324717958^n for all n >= 0",
        "1.324717958 is rounded up from the exact alpha, a root of x^3 - x - 1",
    ]


def test_says_when_it_is_not_proved_sharp():
    bound = made(CATALAN_SHAPE, is_sharp=False)
    _, remark = repr(bound).splitlines()
    assert "not proved sharp" in remark and "not proved sharp" in latex(bound)


def test_a_recessive_bound_names_its_solution():
    bound = bound_sequence("j(n+1) = 2*n*j(n) - j(n-1), j(0) = 1", recessive=True)
    assert repr(bound).splitlines()[1] == bound.sequence.statement
    assert "slowest growth" in latex(bound)


def test_sequences_that_end_in_zeros():
    bound = bound_sequence("(n+1)*c(n+1) = (4-n)*c(n), c(0) = 1")
    assert repr(bound) == "|c(n)| <= 6 for all n >= 0, and c(n) = 0 for all n >= 5"
    assert bound(5).is_zero() and bound.phi(5).is_zero() and bound(4).contains_exact(6)
    assert repr(bound_sequence("u(n+1) = n*u(n), u(0) = 3", start=1)) == "u(n) = 0 for all n >= 1"


def test_uses_the_names_of_the_user():
    bound = bound_sequence("t(k) = t(k-1) + (k-1)*t(k-2), t(0) = t(1) = 1", start=5)
    assert re.fullmatch(r"\|t\(k\)\| <= \S+ \* k!\^\(1/2\) .* for all k >= 5", repr(bound))
    assert [str(variable) for variable in bound.formula().variables()] == ["k"]
    with pytest.raises(InputError, match="proved for k >= 5, not at k = 4.*start=4"):
        bound(4)


def test_the_parts_multiply_to_the_value():
    bound = made(CATALAN_SHAPE)
    assert (bound.constant * 4**100 * bound.phi(100)).overlaps(bound(100))
    assert bound.phi(100).overlaps(REALS(QQ("10068/100")) ** QQ("-3/2"))
    assert bound(10**30).accuracy() > 55 and bound.phi(10**30).accuracy() > 55
    assert (bound.kappa, bound.alpha, bound.start, bound.algorithm) == (0, 4, 0, "sharp")
    assert bound.equation == Recurrence([-4 * n - 2, n + 2])


@pytest.mark.parametrize("index", [2.0, QQ("1/2"), "3", None, SR.symbol("n"), True])
def test_an_index_is_an_integer(index):
    bound = made(CATALAN_SHAPE)
    for method in (bound, bound.phi):
        with pytest.raises(InputTypeError, match="index n must be an integer"):
            method(index)


def test_private_errors_show_as_public_ones():
    with pytest.raises(InputError) as caught:
        majorant("u(n) = 2*u(n-1)", [1]).tail(3, 1)
    assert repr(caught.value).startswith("InputError(")
    assert type(pickle.loads(pickle.dumps(caught.value))) is InputError
