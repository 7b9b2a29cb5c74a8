"""The result class, on statements made up for the purpose: every form must say the same."""

import pickle
import random

import pytest
from readback import Printed, decimal

from sage_precbounds import AsymptoticExpansion, InputError, NotProved, bound_sequence
from sage_precbounds._sage import (
    QQ,
    ComplexBallField,
    NumberField,
    PolynomialRing,
    QQbar,
    RealBallField,
    latex,
)
from sage_precbounds.expansions.statement import Part, Statement
from sage_precbounds.formulas.decimals import significant
from sage_precbounds.numbers.fields import RATIONALS, Field
from sage_precbounds.scales.scale import Scale
from sage_precbounds.upper.shapes.envelope import Envelope
from sage_precbounds.upper.shapes.factors import Logarithm, Power, Stretched

X = PolynomialRing(QQ, "x").gen()
BALLS = ComplexBallField(128)
HALF = QQ((1, 2))
SEQUENCE = bound_sequence("c(n) = (4*n - 2)/(n + 1)*c(n-1), c(0) = 1").sequence


def part(constant, root, exponent=0, series=(), kappa=0, stretched=(), field=RATIONALS):
    ring = field.ring
    terms = tuple((QQ(p), k, ring(a)) for p, k, a in series or [(0, 0, 1)])
    pairs = tuple((QQ(e), ring(c)) for e, c in stretched)
    return Part(BALLS(constant), Scale(field, QQ(kappa), ring(root), pairs, ring(exponent)), terms)


def error(constant, alpha, exponent, *factors, kappa=0, start=1):
    powers = [Power(QQ(0), QQbar(QQ(exponent)))] if exponent else []
    return Envelope(start, QQ(constant), QQ(kappa), QQbar(alpha), (*powers, *factors))


def expansion(parts, errors=(), start=1, vanishing=0, is_real=True, sequence=SEQUENCE):
    statement = Statement(start, tuple(parts), tuple(errors), vanishing, is_real)
    return AsymptoticExpansion(statement, sequence, 15, exact=None)


def catalan(**options):
    series = [(0, 0, 1), (1, 0, "-9/8"), (2, 0, "145/128")]
    leading = part(BALLS.pi().rsqrt(), 4, "-3/2", series)
    return expansion([leading], [error("6364/10000", 4, "-9/2")], **options)


def check_forms_agree(e, indices=(1, 2, 7, 100)):
    """The text, the formulas and the terms have the value of the statement, and its error."""
    statement, printed = e._statement, Printed(repr(e))
    formula, bound = e.formula(), e.error_formula()
    for n in indices:
        value = sum(p.constant * p.solution(n, 128) for p in statement.parts) + BALLS(0)
        size = sum(p.constant.abs() * p.solution(n, 128).abs() for p in statement.parts)
        radius = sum(envelope.value(n) for envelope in statement.errors) + RealBallField(64)(0)
        for sign in (1, -1):
            edge = value.squash() + sign * radius.squash() * (1 - QQ(2) ** -40)
            assert printed(n).overlaps(edge) and BALLS(e(n)).overlaps(edge), (n, e)
        slack = 11 * radius / 10 + size / 10**11 + 8 * value.real().rad_as_ball()
        assert not printed(n).real().rad_as_ball() > slack, (n, e)
        at = dict.fromkeys(formula.variables() + bound.variables(), n)
        assert BALLS(formula.subs(at)).overlaps(value)
        assert not BALLS(formula.subs(at)).real().rad_as_ball() > slack
        assert not BALLS(bound.subs(at)).real() < radius
        assert not BALLS(bound.subs(at)).real() > 1001 * radius / 1000
        index, total = BALLS(n), BALLS(0)
        for t in e.terms:
            inside = sum(BALLS(c) * index**power for power, c in t.stretched) + BALLS(0)
            shape = (index + 1).gamma() ** t.kappa * BALLS(t.root) ** n * inside.exp()
            total += t.coefficient * shape * index ** BALLS(t.exponent) * index.log() ** t.log_power
        assert total.overlaps(value)
    assert str(latex(e)).count("{") == str(latex(e)).count("}")
    assert repr(pickle.loads(pickle.dumps(e))) == repr(e)


def test_one_leading_part_holds_its_error():
    e = catalan()
    assert repr(e) == (
        "c(n) = C * 4^n * n^(-3/2) * (1 - 9/(8*n) + 145/(128*n^2) + E(n)), "
        "C = [0.564189583547756 +/- 3e-16]\n|E(n)| <= 1.13 * n^(-3) for all n >= 1"
    )
    assert r"\left(1 - \frac{9}{8\,n} + \frac{145}{128\,n^{2}} + E(n)\right)" in latex(e)
    assert e.constant.overlaps(BALLS.pi().rsqrt().real()) and e.assumption is None
    assert [(t.ratio, t.exponent) for t in e.terms][1] == (QQ("-9/8"), QQ("-5/2"))
    assert pickle.loads(pickle.dumps(e.terms))[2].ratio == QQ("145/128")
    assert e(10**30).accuracy() > 50 and e(5).parent() is RealBallField(e(5).parent().precision())
    check_forms_agree(e)
    with pytest.raises(InputError, match="start=3"):
        catalan(start=5)(3)


def test_names_avoid_the_users():
    sequence = bound_sequence("C(E) = 2*C(E-1), C(0) = 1").sequence
    e = catalan(sequence=sequence)
    assert repr(e).startswith("C(E) = K * 4^E") and "|R(E)| <= 1.13 * E^(-3)" in repr(e)
    check_forms_agree(e)


def test_exact_expansions_hold_at_zero():
    e = expansion([part(1, 2, 2, [(0, 0, 1), (2, 0, "1/3")]), part(-1, -1)], start=0)
    assert repr(e) == (
        "c(n) = C1 * 2^n * (n^2 + 1/3)\n     + C2 * (-1)^n for all n >= 0\nC1 = 1\nC2 = -1"
    )
    assert Printed(repr(e))(0).overlaps(BALLS(e(0))) and e(0).overlaps(BALLS(-2).real() / 3)
    check_forms_agree(e)
    zero = expansion([], start=4)
    assert repr(zero) == "c(n) = 0 for all n >= 4" and zero(9).is_zero() and zero.terms == []
    with pytest.raises(InputError, match="ends in zeros"):
        zero.constant  # noqa: B018


def test_logarithms_and_stretched_parts():
    logs = [part(1, 1, 0, [(0, 1, 1), (1, 0, "1/2")]), part(BALLS.pi(), 1)]
    e = expansion(logs, [error("1/12", 1, -2, Logarithm(QQ(2), 1))])
    assert "C1 * (log(n) + 1/(2*n) + E(n))" in repr(e) and e.constant == 1
    check_forms_agree(e)
    series = [(0, 0, 1), (HALF, 0, "7/24")]
    parts = [part(BALLS(1) / 3, s, "-1/4", series, HALF, [(HALF, s)]) for s in (1, -1)]
    e = expansion(parts, [error(2, 1, "-5/4", Stretched(HALF, QQbar(1)), kappa=HALF)])
    assert "+ C2 * (-1)^n * n!^(1/2) * exp(-sqrt(n)) * n^(-1/4) * (1 + 7/(24*sqrt(n)))" in repr(e)
    check_forms_agree(e)


def test_vanishing_and_tied_parts_have_no_constant():
    tiny = RealBallField(64)(0).add_error(QQ(10) ** -40)
    errors = [error(QQ(10) ** -39, 16, -3), error(1, 12, -3)]
    e = expansion([part(tiny, 16), part(3, 12)], errors, vanishing=1)
    assert "C1 = [+/- 1.1e-40]" in repr(e) and "C1 cannot be told from 0" in repr(e)
    check_forms_agree(e)
    with pytest.raises(NotProved, match="told from 0"):
        e.constant  # noqa: B018
    tied = expansion([part(1, 2), part(2, -2)], [error(1, 2, -3)])
    assert repr(tied).endswith("|E(n)| <= 2^n * n^(-3) for all n >= 1")
    check_forms_agree(tied)
    with pytest.raises(InputError, match="same size"):
        tied.constant  # noqa: B018


def test_an_error_of_another_size_stays_outside():
    e = expansion([part(1, 3)], [error("1234567/1000000", 2, 1)])
    assert repr(e).startswith("c(n) = C * 3^n + E(n), C = 1\n|E(n)| <= 1.24 * 2^n * n")
    check_forms_agree(e)


FIELDS = [
    *(X**2 - X - 1, X**2 + 1, X**2 - 2 * X + 9, X**2 + X + 1, X**2 + 12),
    *(X**3 - 3, X**3 + 18, X**4 + X**3 + X**2 + X + 1, X**4 + 1, X**4 - 2, X**4 - 10 * X**2 + 1),
    *(X**3 - X - 1, X**4 + 3 * X**2 + 1, (X - 1) ** 3 - 2),
]


@pytest.mark.parametrize("polynomial", FIELDS, ids=str)
def test_every_embedding_in_real_and_complex_form(polynomial):
    generator, ring = random.Random(str(polynomial)), NumberField(polynomial, "b")
    b = ring.gen()

    def element():
        return ring([QQ((generator.randint(-9, 9), 4)) for _ in range(ring.degree())]) or b

    for root in polynomial.roots(QQbar, multiplicities=False)[-2:]:
        series = [(0, 0, 1), (HALF, 1, element()), (1, 0, element())]
        shape = b, generator.choice([b / 2, -HALF]), series, -HALF, [("1/3", b**2 + b)]
        constant = BALLS(generator.choice([-1, 1]), generator.choice([-1, 0, 2])) / 3
        one = part(constant, *shape, Field(ring, root))
        other = part(constant.conjugate(), *shape, Field(ring, root.conjugate()))
        real = [one, other] if root.imag() else [part(constant.real(), *shape, one.field)]
        e = expansion(real)
        assert ("cos(" in repr(e)) == bool(root.imag())
        check_forms_agree(e, [5])
        if root.imag() > 0:
            check_forms_agree(expansion([one], is_real=False), [3])


def test_a_cosine_has_its_exact_frequency():
    ring = NumberField(X**2 - 2 * X + 9, "b")
    b, (below, above) = ring.gen(), ring.polynomial().roots(QQbar, multiplicities=False)
    parts = [
        part(c, b / 3, -HALF, [(0, 0, 1), (1, 0, b / 8)], field=Field(ring, root))
        for c, root in ((BALLS(0, -1), below), (BALLS(0, 1), above))
    ]
    e = expansion(parts, [error(HALF, 1, "-5/2")])
    wave = "arccos(1/3)*n + phi"
    assert f"(cos({wave}) * (1 + 1/(8*n)) - sin({wave}) * sqrt(2)/(4*n)) + E(n)" in repr(e)
    assert "C = 2, phi = [1.57079632679490 +/- 4e-15]\n|E(n)| <= 0.5 * n^(-5/2)" in repr(e)
    check_forms_agree(e)
    assert e(10**30).rad() < 1e-30


def test_a_decimal_ball_contains_the_ball():
    generator = random.Random(0)
    for _ in range(400):
        ring = RealBallField(generator.choice([20, 64, 300]))
        middle = QQ((generator.randint(-999, 999), generator.choice([1, 7, 1024])))
        scale, radius = (
            QQ(10) ** (generator.randint(-40, 40) * generator.choice([1, 99])),
            QQ(3) ** -generator.randint(-9, 99),
        )
        ball = (
            ring(middle).add_error(radius) if generator.random() < 0.8 else ring(middle)
        ) * scale
        digits = generator.choice([1, 2, 15, 40])
        ((midpoint, width),) = [map(decimal, written) for written in significant(ball, digits)]
        true_width = ball.rad().exact_rational()
        assert abs(ball.mid().exact_rational() - midpoint) + true_width <= width
        assert width <= (22 if ball.contains_zero() else 13) * true_width / 10 + abs(
            middle * scale
        ) * QQ(10) ** (1 - digits)
