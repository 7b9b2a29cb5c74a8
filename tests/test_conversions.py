"""No conversion of Sage, SymPy or mpmath is believed: each of these once gave a wrong number."""

import cmath
import pickle

import pytest
from reference import N, n
from solving import first_terms
from trial_constants import trial

from sage_precbounds import DifferentialEquation, Recurrence, bound_sequence, sum_series
from sage_precbounds._sage import (
    AA,
    QQ,
    SR,
    ComplexBallField,
    NumberField,
    PolynomialRing,
    QQbar,
    RealBall,
    RealBallField,
    RealField,
    exp,
    symbol_table,
    symbolic_constants,
    trigonometric,
)
from sage_precbounds.errors import InputError, InputTypeError, PrecBoundsError
from sage_precbounds.inputs.operators import read_operator
from sage_precbounds.inputs.values import read_value
from sage_precbounds.numbers.fields import common_field
from sage_precbounds.numbers.functions import FUNCTIONS
from sage_precbounds.numbers.symbolic import apply, enclose, power

from sage.rings.number_field.number_field import CyclotomicField, QuadraticField  # isort: skip
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing  # isort: skip
from sage.rings.real_lazy import CLF, RLF  # isort: skip

REALS, COMPLEXES = RealBallField(200), ComplexBallField(200)
PI, IMAGINARY = SR(symbolic_constants.pi), SR(-1).sqrt()
SAGE = symbol_table["functions"]
THIRD = QQ((1, 3))


def is_value(given, expected, bits=150):
    ball = read_value(given).ball(300)
    return ball.accuracy() > bits and ball.overlaps(COMPLEXES(expected))


def is_near(ball, expected):
    return abs(complex(ball.mid()) - complex(expected)) <= 1e-11 * (1 + abs(complex(expected)))


def test_a_function_that_sage_only_rounds():
    point = 2**70 * SAGE["stieltjes"](1) + 85965777033482498776
    total = sum_series("y'=y", [1], point, 1e-10)
    assert total.overlaps(REALS("[0.16218030932659 +/- 1e-13]")) and total.rad() <= 1e-10


@pytest.mark.parametrize(
    "constant",
    [
        SAGE["dickman_rho"](QQ((5, 2)), hold=True),
        SAGE["struve_H"](1, 2),
        SR(symbolic_constants.twinprime),
        SR(symbolic_constants.mertens) * PI,
        SAGE["arctanh"](3, hold=True),
        SAGE["hypergeometric"]([1, 1, 1], [2, 2], 2),
        SAGE["hypergeometric"]([THIRD], [-2], 1),
    ],
    ids=str,
)
def test_what_has_no_proved_enclosure_is_refused(constant):
    with pytest.raises(InputError, match="pass a ball"):
        read_value(constant)


def test_an_undefined_function_is_not_its_namesake():
    from sage.symbolic.function_factory import function

    saved = SAGE["erfi"]
    try:
        with pytest.raises(InputError, match="undefined function"):
            read_value(function("erfi")(1))
    finally:
        SAGE["erfi"] = saved


def test_a_constant_that_straddles_a_cut_is_refused():
    hidden = exp(IMAGINARY) + exp(-IMAGINARY) - 3
    with pytest.raises(InputError, match="branch cut"):
        read_value(apply("log", hidden))


@pytest.mark.parametrize(("name", "count"), sorted(FUNCTIONS), ids=str)
def test_the_table_has_the_branches_of_sage(name, count):
    first = {"lambert_w": [-1], "zetaderiv": [2], "psi": [2]}.get(name, [2 * THIRD, THIRD, 1])
    points = [7 * THIRD, -7 * THIRD, -THIRD, -7 * THIRD * IMAGINARY, IMAGINARY / 2 - 4 * THIRD]
    if name in ("floor", "ceil", "arctan2"):
        points = points[:3]
    compared = 0
    for z in [2] if name == "stieltjes" else points:
        arguments = [*first[: count - 1], z]
        if name == "hypergeometric":
            arguments = [[THIRD, THIRD / 2], [1], z]
        constant = apply(name, *arguments, hold=True)
        if name == "factorial":
            expected = apply("gamma", z + 1).n()
        elif name == "binomial":
            a, b = arguments
            expected = (apply("gamma", a + 1) / apply("gamma", b + 1)).n()
            expected = 0 if SR(a - b + 1) in (-1, 0) else expected / apply("gamma", a - b + 1).n()
        else:
            expected = constant.n()
        ball = enclose(constant, 64)
        if ball.real().is_finite() and not cmath.isnan(complex(expected)):
            assert is_near(ball, expected), constant
            compared += 1
    assert compared >= (1 if name == "stieltjes" else 2)


def test_special_functions_against_their_series():
    def total(term):
        return sum(REALS(term(QQ(k))) for k in range(400)).add_error(2.0**-170)

    def factorial(k):
        return k.numerator().factorial()

    def rising(a, k):
        return REALS(a).rising_factorial(k)

    assert is_value(SAGE["bessel_J"](0, 2), total(lambda k: (-1) ** k / factorial(k) ** 2))
    assert is_value(SAGE["bessel_I"](1, 2), total(lambda k: 1 / factorial(k) ** 2 / (k + 1)))
    assert is_value(SAGE["polylog"](3, THIRD), total(lambda k: THIRD ** (k + 1) / (k + 1) ** 3))
    z = QQ((7, 10))
    assert is_value(
        SAGE["hypergeometric"]([THIRD, 2 * THIRD], [1], z),
        total(lambda k: rising(THIRD, k) * rising(2 * THIRD, k) * z**k / factorial(k) ** 2),
    )


@pytest.mark.parametrize(
    "constant",
    [
        SAGE["bessel_K"](THIRD, 2),
        SAGE["hypergeometric"]([THIRD, 1], [QQ((1, 2))], -2),
        apply("gamma", THIRD) * SR(0.1) ** PI,
        power(1 - PI / 32, QQ((-6, 5))),
        PI * SR(QQbar(3).sqrt()),
    ],
    ids=str,
)
def test_stored_constants_can_still_be_refined(constant):
    sequence = pickle.loads(pickle.dumps(bound_sequence("u(n) = 2*u(n-1)", [constant]).sequence))
    (ball,) = sequence.head(1000)
    assert ball.accuracy() > 900 and ball.overlaps(read_value(constant).ball(1000))


def test_powers_are_principal():
    base = 1 - REALS.pi() / 32
    assert is_value(2 * power(1 - PI / 32, QQ((-6, 5))), 2 * base ** REALS(QQ((-6, 5))))
    assert is_value(power(exp(4 * IMAGINARY), QQ((1, 2))), -COMPLEXES(0, 2).exp())
    assert is_value(power(-8, THIRD), 1 + COMPLEXES(-3).sqrt())
    assert is_value(power(-2, QQ((-1, 2))) * power(-3, QQ((3, 2))), -3 * REALS(QQ((3, 2))).sqrt())
    assert read_value(power(3 + 2 * SR(2).sqrt(), QQ((1, 2)))).exact == 1 + QQbar(2).sqrt()


def test_powers_in_text_are_principal():
    assert is_value("(1-pi/32)^(-6/5)", (1 - REALS.pi() / 32) ** REALS(QQ((-6, 5))))
    assert is_value("2*sqrt(exp(4*I))", -2 * COMPLEXES(0, 2).exp())


@pytest.mark.parametrize("seed", range(6))
def test_random_constants(seed):
    assert trial(seed)["constants"] > 0


def test_a_constant_survives_further_arithmetic():
    base, tenth = 1 - REALS.pi() / 32, REALS(QQ((0.1).as_integer_ratio()))
    held = (1 - PI / 32).power(QQ((-6, 5)), hold=True)
    for given, expected in (
        (held, base ** REALS(QQ((-6, 5)))),
        (PI ** SR(0.1), REALS.pi() ** tenth),
    ):
        ((weight, constant),) = read_value(given).parts
        assert is_value(3 * (weight * constant.expression) ** 3, 3 * expected**3)


def test_a_float_is_not_the_rational_near_it():
    rounded, exact = (read_value(exp(PI * c)).parts[0][1] for c in (SR(0.1), QQ((1, 10))))
    assert not rounded.same_as(exact) and not rounded.ball(100).overlaps(exact.ball(100))
    assert read_value(3 * PI * exp(1)).parts[0][1].same_as(read_value(PI * exp(1)).parts[0][1])


def close_root(centre, digits):
    near = RealField(300)(centre + SR(2) ** QQ((1, 4)) / 10**digits)
    return NumberField((n - centre) ** 4 - 2 / QQ(10) ** (4 * digits), "a", embedding=near).gen()


def test_close_roots_of_a_number_field():
    root = REALS(2).sqrt().sqrt()
    z = 10**16 * (close_root(1, 16) - 1)
    assert sum_series("y'=y", [1], z, 1e-20).overlaps(root.exp())
    assert sum_series(DifferentialEquation([-z, 1]), [1], 1, 1e-20).overlaps(root.exp())
    # Sage rounds the embedding to 1, which is nearer to the other real root.
    with pytest.raises(InputError, match="AA or QQbar"):
        read_value(close_root(1 + 3 / QQ(10) ** 20, 20))


def test_close_real_numbers_that_come_from_a_complex_field():
    for k in (1, 2, 3):
        cosine = QQbar.zeta(7) ** k + QQbar.zeta(7) ** -k
        field, (image,) = common_field([1 + cosine / 10**30])
        assert field.ball((image - 1) * 10**30, 200).overlaps(
            2 * (2 * k * COMPLEXES.pi() / 7).cos()
        )


def test_kinds_of_number_fields():
    turn = (2 * COMPLEXES.pi() * COMPLEXES(0, 1) / 7).exp()
    zeta = CyclotomicField(7).gen()
    cubic = NumberField(n**3 + n**2 - 2 * n - 1, "c", embedding=zeta**2 + zeta**5)
    assert is_value(zeta**3, turn**3) and is_value(cubic.gen(), turn**2 + turn**5)
    assert is_value(CyclotomicField(7, embedding=QQbar.zeta(7) ** 2).gen(), turn**2)
    assert is_value(NumberField(n**2 + 1, "j", embedding=-QQbar.gen()).gen(), COMPLEXES(0, -1))
    assert is_value(NumberField(2 * n**2 - 3, "r", embedding=QQ(-1)).gen(), -REALS(1.5).sqrt())
    assert first_terms(Recurrence([-cubic.gen(), 1]), [1])[1] == QQbar(
        cubic.gen().polynomial()(QQbar.zeta(7) ** 2 + QQbar.zeta(7) ** 5)
    )
    order = QuadraticField(2).maximal_order()
    root = order(order.number_field().gen())
    assert first_terms(Recurrence([order["n"]([-root]), 1]), [root])[2] == QQbar(8).sqrt()
    upper = QuadraticField(2).extension(n**2 - 3, "b")
    assert is_value(upper(upper.base_field().gen()), REALS(2).sqrt())
    for lost in (upper.gen(), PI * SR._force_pyobject(NumberField(n**3 - 2, "r").gen())):
        with pytest.raises(InputError, match="without an embedding"):
            read_value(lost)


def test_lazy_fields():
    assert is_value(RLF(PI), REALS.pi())
    assert is_value(RLF(2).sqrt() / 3 - RLF.pi().exp(), REALS(2).sqrt() / 3 - REALS.pi().exp())
    assert is_value(CLF.gen() * CLF.pi(), COMPLEXES(0, REALS.pi()))
    assert read_value(RLF(THIRD)).exact == THIRD
    assert Recurrence([-RLF(2).sqrt(), 1]) == Recurrence([-AA(2).sqrt(), 1])
    with pytest.raises(InputError, match="not known to be algebraic"):
        Recurrence([RLF(PI), 1])
    with pytest.raises(InputTypeError, match="floating-point"):
        Recurrence([RLF(0.1), 1])


def test_mpmath():
    mpmath = pytest.importorskip("mpmath")
    value = read_value(mpmath.iv.mpf([1, 1.000001]))
    ends = [QQ(end.as_integer_ratio()) for end in (1.0, 1.000001)]
    assert not value.is_refinable and all(map(value.ball(64).contains_exact, ends))
    assert value.ball(64).real().rad() < 1e-6
    assert read_value(mpmath.iv.mpc([1, 2], [3, 4])).ball(64).contains_exact(COMPLEXES(2, 3))
    assert is_value(mpmath.pi, REALS.pi()) and is_value(mpmath.apery, REALS(3).zeta())
    for name in ("e", "euler", "catalan", "phi", "ln2", "ln10", "degree", "khinchin", "glaisher"):
        constant = getattr(mpmath, name)
        assert is_near(read_value(constant).ball(64), float(constant))
    for bad in (mpmath.iv.mpf([1, "inf"]), mpmath.inf, mpmath.nan, mpmath.twinprime):
        with pytest.raises(InputError):
            read_value(bad)
    with pytest.raises(InputTypeError, match="floating-point"):
        Recurrence([mpmath.mpf(2), 1])


def test_nothing_is_truncated_to_an_integer():
    numpy, pari = pytest.importorskip("numpy"), QQ(1).__pari__()
    assert read_value(pari / 3).exact == THIRD and read_value(pari * 7).exact == 7
    assert Recurrence([-pari / 3, 1]) == Recurrence([-1, 3])
    for number in (pari * 1.5, numpy.array(0.5), numpy.array([1])):
        with pytest.raises(InputTypeError):
            read_value(number)
    for index in (pari * 7 / 2, pari * 1.5):
        with pytest.raises(InputTypeError, match="integer"):
            bound_sequence("u(n) = 2*u(n-1)", [1], start=index)


def test_gmpy2():
    gmpy2 = pytest.importorskip("gmpy2")
    assert read_value(gmpy2.mpq(1, 3)).exact == THIRD
    assert read_value(gmpy2.mpfr(0.1)).exact == read_value(0.1).exact
    with pytest.raises(InputError):
        read_value(gmpy2.mpfr("inf"))


def test_sympy():
    sympy = pytest.importorskip("sympy")
    third, k = sympy.Rational(1, 3), sympy.Symbol("lambda")
    for constant in (
        sympy.LambertW(-third, -1),
        sympy.besselj(third, 2),
        sympy.hyper([third, 1], [2], third),
        sympy.uppergamma(third, 2),
        sympy.zeta(3, third),
        sympy.elliptic_e(third),
        sympy.airyaiprime(2),
        sympy.sqrt(sympy.exp(4 * sympy.I)),
        2 * (1 - sympy.pi / 32) ** sympy.Rational(-6, 5),
    ):
        assert is_near(read_value(constant).ball(64), constant.evalf())
    for constant in (sympy.atanh(2), sympy.Function("erf")(1), sympy.fresnels(1)):
        with pytest.raises(PrecBoundsError):
            read_value(constant)
    assert Recurrence([sympy.sqrt(2) / (k + 1), sympy.Poly(k**2, k)]) == Recurrence(
        [AA(2).sqrt() / (n + 1), n**2]
    )
    with pytest.raises(InputTypeError, match="floating-point"):
        Recurrence([k * 0.5, 1])


@pytest.mark.parametrize(
    "point", [trigonometric.cos(PI / 7), QQbar(trigonometric.cos(PI / 7)), "cos(pi/7)"], ids=repr
)
def test_a_real_point_gives_a_real_ball(point):
    total = sum_series("y'=y", [1], point, 1e-20)
    assert isinstance(total, RealBall) and total.overlaps((REALS.pi() / 7).cos().exp())


NAMES = ["θ", "lambda", "x", "y", "a", "b", "I", "e", "pi", "Pi", "theta", "O", "u", "z"]


@pytest.mark.parametrize("name", NAMES)
def test_no_name_changes_a_meaning(name, request):
    if name in ("I", "e", "pi"):  # in SageMath 9.5, SR("pi") would stay this symbol
        request.addfinalizer(lambda: SR.symbols.pop(name, None))
    for unit in (QQbar(2).sqrt(), QQbar.gen()):
        ring = PolynomialRing(QQbar, name)
        t, k = ring.gen(), PolynomialRing(QQbar, "n").gen()
        expected = bound_sequence(Recurrence([-unit * k - 1, -1, k + 2]), [1, 1])
        symbol = SR.symbol(name)
        for coefficients in ([-unit * t - 1, -1, t + 2], [-SR(unit) * symbol - 1, -1, symbol + 2]):
            bound = bound_sequence(Recurrence(coefficients), [1, 1])
            assert bound(30).overlaps(expected(30)) and bound.sequence[9] == expected.sequence[9]
            assert repr(bound) and repr(bound.equation) and bound._latex_()


@pytest.mark.parametrize("name", ["ν", "lambda", "k"])
def test_a_parameter_is_not_the_variable(name):
    ring = PolynomialRing(QQ, ["x", name])
    x, parameter = ring.gens()
    derivative = OrePolynomialRing(ring, ring.derivation(x), "D").gen()
    with pytest.raises(InputError, match=f"free parameter {name}"):
        read_operator(derivative - parameter)
    ring = PolynomialRing(QQ, [name, "x"])
    shift = OrePolynomialRing(ring, ring.hom([ring.gen(0) + 1, ring.gen(1)]), "S").gen()
    assert read_operator(shift - ring.gen(0)) == Recurrence([-n, 1])
    with pytest.raises(InputError, match="free parameter x"):
        read_operator(shift - ring.gen(1))


def test_a_shift_that_moves_the_constants_is_refused():
    field = QuadraticField(-1)
    ring, conjugation = field["n"], field.hom([-field.gen()])
    twist = ring.hom([ring.gen() + 1], base_map=ring.coerce_map_from(field) * conjugation)
    with pytest.raises(InputTypeError, match="acts on the constants"):
        read_operator(OrePolynomialRing(ring, twist, "S").gen() - field.gen())
    plain = OrePolynomialRing(ring, ring.hom([ring.gen() + 1]), "S").gen()
    assert first_terms(plain - field.gen(), [1])[2] == -1
    ring = QQbar["n"]
    plain = OrePolynomialRing(ring, ring.hom([ring.gen() + 1]), "S").gen()
    assert first_terms(plain - QQbar(2).sqrt(), [1])[2] == 2
    nested = N["k"]
    twist = nested.hom([nested.gen() + 1], base_map=nested.coerce_map_from(N) * N.hom([n + 1]))
    with pytest.raises(InputTypeError, match="multivariate"):
        read_operator(OrePolynomialRing(nested, twist, "S").gen() - 1)


def test_roots_of_small_differences():
    digits = "1.41421356237309504880168872420969807856967187537694807317667973"
    gap = RealBallField(600)(2).sqrt() - QQ(int(digits.replace(".", ""))) / 10**62
    assert is_value(f"sqrt(sqrt(2) - {digits})", gap.sqrt())
    assert is_value(f"sqrt({digits} - sqrt(2))", COMPLEXES(0, gap.sqrt()))
    assert read_value("sqrt(sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6)))").exact == 0


def test_sympy_values_that_sage_cannot_simplify():
    sympy = pytest.importorskip("sympy")
    for function, *arguments in [
        (sympy.floor, 5 * sympy.I / 2),
        (sympy.lowergamma, -2, sympy.Rational(5, 2)),
        (sympy.polygamma, 2, -3),
        (sympy.beta, -2, -3),
    ]:
        with pytest.raises(InputError):
            sum_series("y' = y", [function(*arguments, evaluate=False)], 1, 1e-9)


def test_psi_of_a_fractional_order_is_refused():
    with pytest.raises(InputError):
        sum_series("y' = y", [apply("psi", THIRD, QQ((5, 2)), hold=True)], 1, 1e-9)


@pytest.mark.parametrize("name", ["I", "e", "pi"])
def test_an_index_is_not_printed_as_a_constant(name):
    index = PolynomialRing(QQ, name).gen()
    assert repr(bound_sequence(Recurrence([-index - 1, 1]), [1])).startswith("|u(x)| <= x!")
