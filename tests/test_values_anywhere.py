"""Values from local monomials, at infinity, far out, and what is said beside a value."""

import random
import warnings
from dataclasses import replace

import pytest

from sage_precbounds import (
    DifferentialEquation,
    InputError,
    LimitExceeded,
    NotProved,
    Recurrence,
    evaluate,
    monodromy_matrices,
    sum_series,
    transition_matrix,
)
from sage_precbounds._sage import (
    QQ,
    SR,
    ZZ,
    ComplexBallField,
    Infinity,
    PolynomialRing,
    QQbar,
    RealBallField,
    log,
    vector,
)
from sage_precbounds.api import values as api
from sage_precbounds.continuation import kernels, step
from sage_precbounds.continuation.arithmetic import Pair
from sage_precbounds.continuation.operator import Operator
from sage_precbounds.continuation.route import plan
from sage_precbounds.continuation.vertex import Vertex
from sage_precbounds.numbers.precision import narrow, precisions, sign, survivors
from sage_precbounds.numbers.values import Value

C, R = ComplexBallField(300), RealBallField(300)
PI, UNIT, TEN = C.pi(), QQbar.gen(), ZZ(10)
x = PolynomialRing(QQ, "x").gen()
ARCTAN = "(1+z^2)*y' = 1, y(0) = 0"
COSINE_INTEGRAL = DifferentialEquation([0, x, 2, x])


def agrees(ball, reference, digits=15):
    return C(ball).overlaps(C(reference)) and ball.accuracy() > 3.3 * digits


def said(*arguments, **options):
    """Return the value, and the warnings that came with it."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", UserWarning)
        return evaluate(*arguments, **options), " ".join(str(w.message) for w in raised)


def gauss(a, b, c):
    return DifferentialEquation([-a * b, c - (a + b + 1) * x, x * (1 - x)])


def test_the_precision_doubles_and_ends():
    assert list(precisions(64, 200)) == [64, 128, 200]
    with pytest.raises(LimitExceeded):
        list(precisions())
    assert narrow(lambda bits: RealBallField(bits)(TEN**-99).exp() - 1, 53).accuracy() >= 53
    assert sign(lambda bits: 1 - RealBallField(bits)(TEN**-99).exp()) == -1
    assert sign(lambda bits: RealBallField(bits).pi().sin(), last=999) is None
    assert survivors([3, 900, 70], lambda n, bits: n > bits) == [900]


@pytest.mark.parametrize("point", ["1", "sqrt(2)", "pi"])
def test_a_later_value_that_is_slightly_wrong_is_refused(point):
    with pytest.raises(InputError, match="contradicts"):
        evaluate(f"y'=y, y({point})=1, y'({point})=1+10^-200", None, 2)


def test_a_later_value_is_proved_or_shown_as_assumed():
    value, words = said("y'=y+1, y(1)=e, y'(1)=e+1, y''(1)=e+1", None, 2)
    assert agrees(value, (C(1).exp() + 1) * C(1).exp() - 1) and not words
    assert "assumed, not proved: y'(pi)" in said("y'=y, y(pi)=e, y'(pi)=e", None, 2)[1]


def test_what_balls_only_fail_to_refute_is_said():
    assert "not used: y'(1)" in said("y'=y, y(1)=1, y'(1)=cos(1)^2+sin(1)^2", None, 2)[1]
    with pytest.warns(UserWarning, match="assumed, not proved: the balls"):
        sum_series(Recurrence([-1, x]), {0: RealBallField(53)(0, 1.0), 1: 1}, 0, 10)


def test_a_turn_at_a_branch_point_is_named():
    value, words = said(ARCTAN, None, [0, UNIT, 2 * UNIT])
    assert "branch" in words and " counterclockwise" in words
    beside, words = said(ARCTAN, None, [0, 1 + UNIT, 2 * UNIT])
    assert value.overlaps(beside) and not words
    dilog = DifferentialEquation([0, -1, 2 - 3 * x, x * (1 - x)])
    value, words = said(dilog, [0, 1], [0, 1, (1 - UNIT) / 2])
    assert " clockwise" in words
    assert value.overlaps(evaluate(dilog, [0, 1], [0, 1 + UNIT, 2, 1 - UNIT, (1 - UNIT) / 2]))
    assert not said("(1-x)*y' = y", [1], [0, 1, 2])[1]
    with pytest.warns(UserWarning, match="the matrix is that of one branch: the one counter"):
        transition_matrix("(1+x^2)*y'' + 2*x*y' = 0", [0, UNIT, 2 * UNIT])


def test_a_list_warns_only_where_it_has_another_reading():
    value, words = said(COSINE_INTEGRAL, [1, "euler_gamma", 0], [0, "sqrt(2)"])
    assert agrees(value, 1 + R.euler_constant() * C(2).sqrt().Si())
    assert "Taylor coefficients" in words and "log(x), 1, x" in words
    assert not said(COSINE_INTEGRAL, [0, 0, 0], 1)[1]
    assert not said(COSINE_INTEGRAL, {0: 1, 1: 1}, 1)[1]
    assert not said("y'' = y", [1, 2], 1)[1]
    assert "log(x - 1)" in said("(x-1)*y'' + y' = 0", [1, 0], [1, 2])[1]


def test_a_guessed_recurrence_warns(monkeypatch):
    problem = api.read_problem("a(n) = a(n-1)/2, a(0) = 1")
    problem = replace(problem, names=replace(problem.names, guess="it was fitted to 9 terms"))
    monkeypatch.setattr(api, "read_problem", lambda *_, **__: problem)
    for call in (sum_series, evaluate):
        with pytest.warns(UserWarning, match="not proved: it was fitted"):
            assert agrees(call("a(n) = a(n-1)/2", None, 1), 2)
    with pytest.warns(UserWarning, match="not proved: it was fitted"):
        transition_matrix("a(n) = a(n-1)/2", [0, 1])


def test_inputs_that_were_refused():
    assert agrees(evaluate("f(z) = 1/(1 - z - z*z)", None, "1/2"), 4)
    assert agrees(evaluate("E.g.f.: exp(2*x)", None, 1), C(2).exp())
    assert agrees(sum_series("a(n) = 1/n^2 for n >= 1", None, 1), PI**2 / 6)
    assert agrees(evaluate("y'=y", [1], vector([0, 1])), C(1).exp())
    assert evaluate("y'=y", [1], [RealBallField(53)(0, 0.001)], 1e-16) == 1
    gompertz = "(n+2)*u(n+2)=(2*n-1)*u(n+1)-n*(n-1)/(n+1)*u(n)"
    value = sum_series(gompertz, [1, -1], 1, QQ((1, 10)))
    assert value.rad() <= 0.1 and C(value).overlaps(C(1).exp() * C(1).exp_integral_e(1))
    a, r = QQbar(2 * (2 * SR.pi() * SR(-1).sqrt() / 3).exp()), QQbar(SR(-1).sqrt() * SR(2).sqrt())
    entry = transition_matrix(
        DifferentialEquation([0, 2 * x, x**2 + 2]), [r, a + a.conjugate() + r]
    )
    assert abs(entry[0, 0] - C(0.490414626505863, 2.526112944919406)) < TEN**-14


@pytest.mark.parametrize(
    "call",
    [
        lambda: evaluate("y'=y", [1], ["unread"] * 10**6),
        lambda: evaluate("y'=y", [1], "10^1000"),
        lambda: evaluate(ARCTAN, None, "exp(10^9)"),
        lambda: evaluate(ARCTAN, None, 1, digits=10**9),
        lambda: evaluate(ARCTAN, None, 1, derivative=10**9),
        lambda: evaluate("y'=y", {0: 1, 10**9: 1}, [1, 2]),
        lambda: evaluate("x^2*y''+x*y'=10^18*y", {"x^(10^9)": 1}, 2),
        lambda: sum_series("u(n+1)=u(n)/2", [1], 1, offset=10**9),
    ],
)
def test_a_huge_number_meets_a_limit(call):
    with pytest.raises(LimitExceeded):
        call()


def test_local_monomials():
    value = evaluate(COSINE_INTEGRAL, {"log(x)": 1, "1": "euler_gamma"}, [0, "sqrt(2)"])
    assert agrees(value, C(2).sqrt().Ci()) and isinstance(value.parent(), RealBallField)
    assert agrees(evaluate("3*x*y'=y", {"x^(1/3)": 1}, -8), C(-8) ** (C(1) / 3))
    assert agrees(evaluate("2*(x+1)*y'=y", {"sqrt(x+1)": 3}, [-1, 3]), 6)
    assert agrees(evaluate("x^2*y''+x*y'+y=0", {"x^I": 1}, 2), C(2) ** C(0, 1))
    assert agrees(evaluate("y''=y", {"1": 1, "x - 2": -1}, [2, 3]), C(-1).exp())
    cubic, symbol = DifferentialEquation([0, 1, 3 * x, x**2]), SR.var("x")
    for key, factor in (("log(x)^2/2", 1), (log(symbol) ** 2 / 2, 1), ("log(x)^2", 2)):
        assert agrees(evaluate(cubic, {key: 1}, 3), factor * C(3).log() ** 2 / 2)
    assert agrees(evaluate(cubic, {"log(x)": 1, 1: 5}, -1), 5 + C(0, 1) * PI)


@pytest.mark.parametrize(
    ("equation", "ini", "path", "words"),
    [
        ("3*x*y'=y", {"x^(1/2)": 1}, 2, r"not among the local monomials at 0: x\^\(1/3\)"),
        ("2*(x-1)*y'=y", {"x^(1/2)": 1}, [1, 2], "not centred"),
        ("2*(x-1)*y'=y", {"(1-x)^(1/2)": 1}, [1, 2], "a local monomial is"),
        ("2*x*y'=y", {"x^(1/2)": 1, "sqrt(x)": 1}, 2, "twice"),
        ("2*x*y'=y+1", {"x^(1/2)": 1}, 2, "no right side"),
        ("x^2*y'=y", {"1": 1}, 2, "irregular"),
    ],
)
def test_bad_monomials(equation, ini, path, words):
    with pytest.raises(InputError, match=words):
        evaluate(equation, ini, path)


@pytest.mark.parametrize("seed", range(6))
def test_gauss_functions_from_monomials_and_far_out(seed):
    generator = random.Random(seed)
    a, b, c = (QQ((generator.choice([-3, -1, 1, 2, 4]), q)) for q in (5, 7, 11))
    z = (generator.randint(-9, 9) + generator.choice([-2, 1]) * UNIT) * TEN ** (7 * seed)
    w = ComplexBallField(400)(z)
    second = w ** (1 - c) * w.hypergeometric([a - c + 1, b - c + 1], [2 - c])
    value = evaluate(gauss(a, b, c), {"1": 2, f"x^({1 - c})": 1}, z, digits=30)
    assert agrees(value, 2 * w.hypergeometric([a, b], [c]) + second, 30)


def test_limits_at_infinity():
    for end, side in ((Infinity, 1), (-Infinity, -1), ("-oo", -1), (float("inf"), 1)):
        assert agrees(evaluate(ARCTAN, None, end, digits=40), side * PI / 2, 40)
    upward = SR(-1).sqrt() * SR(Infinity)
    assert agrees(evaluate(ARCTAN, None, [0, -1, upward]), -PI / 2)
    assert agrees(evaluate(ARCTAN, None, [0, 1, "-I*Infinity"]), PI / 2)
    assert evaluate(ARCTAN, None, Infinity, derivative=1) == 0
    assert agrees(evaluate("(1+x^2)*y' = x*y", [1], -Infinity, derivative=1), -1)
    assert agrees(evaluate("(1-x)*y'' = 2*y'", [3, 1], -Infinity), 2)
    assert agrees(evaluate("(1+x^4)*y' = x, y(1) = 0", None, Infinity), PI / 8)
    assert evaluate("y''=0", [5, 3], Infinity, derivative=1) == 3
    assert agrees(evaluate("a(n) = -a(n-1) for n >= 2, a(0) = 7, a(1) = 1", None, Infinity), 8)


@pytest.mark.parametrize(
    ("equation", "path", "words"),
    [
        ("y'=y, y(0)=1", -Infinity, "irregular singular point"),
        ("x*y'=1, y(1)=0", Infinity, "no finite limit at Infinity"),
        ("x^2*y''+x*y'+y=0, y(1)=1, y'(1)=0", Infinity, "no finite limit"),
        ("y''=0, y(0)=1, y'(0)=1", Infinity, "no finite limit"),
        ("(1+x^2)*y' = x*y, y(0)=1", Infinity, "no finite limit"),
        (
            # This is 5*z + z^2/(1 + z)^3, whose first terms must not be set aside.
            "a(n) = -3*a(n-1) - 3*a(n-2) - a(n-3) for n >= 5, "
            "a(0) = 0, a(1) = 5, a(2) = 1, a(3) = -3, a(4) = 6",
            Infinity,
            "no finite limit",
        ),
        (ARCTAN, "I*Infinity", r"\[0, 3/8 \+ I, I\*Infinity\] on its right"),
        (ARCTAN, [0, Infinity, 1], "only the last vertex"),
    ],
)
def test_no_value_at_infinity(equation, path, words):
    with pytest.raises(InputError, match=words):
        evaluate(equation, None, path)


def test_a_cancellation_at_infinity_is_not_taken_for_granted():
    problem = "x^2*y'' + x*y' = y, y(1) = pi, y'(1) = -pi", None, Infinity, 1e-10
    with pytest.raises(NotProved, match="assume_cancellation"):
        evaluate(*problem)
    assert "assumed, not proved" in said(*problem, assume_cancellation=True)[1]


@pytest.mark.parametrize(("end", "angle"), [(Infinity, 0), (-Infinity, 1), ("I*oo", -QQ((1, 2)))])
def test_the_basis_at_infinity_is_in_the_inverse_variable(end, angle):
    # The solution is z^(-1/3), continued through the upper half-plane, where arg(t) < 0.
    entry = transition_matrix("3*z*y' + y = 0", [1, UNIT, end])[0, 0]
    assert agrees(entry, C(-2 * QQ((1, 3))).exppii() if angle == 1 else 1)


@pytest.mark.parametrize("exponent", [300, 1000])
def test_far_points_take_few_steps_and_few_digits(exponent):
    far = TEN**exponent
    value = evaluate(ARCTAN, None, far)
    assert agrees(value, PI / 2) and value.parent().precision() <= 192
    assert agrees(evaluate(ARCTAN, None, far, derivative=1), 1 / (1 + C(far) ** 2))
    assert agrees(evaluate(ARCTAN, None, [0, far + UNIT, 1]), PI / 4)
    around = [1, far, far * UNIT, -far, -far * UNIT, 2]
    assert agrees(evaluate("x*y' = 1", [0], around), C(2).log() + C(0, 2) * PI)
    turned = far * (UNIT - 2)
    assert agrees(evaluate("x*y' = 1", [0], [1, 10**6, turned]), C(turned).log())
    operator = Operator(DifferentialEquation([0, 2 * x, 1 + x**2]))
    assert len(plan(operator, [Vertex(Value(QQ(z))) for z in (0, far)]).moves) < 8


@pytest.mark.parametrize("point", ["1/3", "2", "1 + I"])
def test_high_derivatives(point):
    z = api.read_value(point).ball(300)
    expected = ZZ(399).factorial() * ((z + C(0, 1)) ** -400 - (z - C(0, 1)) ** -400) / C(0, 2)
    assert agrees(evaluate(ARCTAN, None, point, derivative=400), expected)
    assert agrees(evaluate("y'=y", [1], point, derivative=400), z.exp())


@pytest.mark.parametrize("digits", [15, 120])
def test_singular_points_of_high_degree(digits):
    # The solutions are p^(1/3) and p^(1/3) * log(p).
    p = x**7 - 3 * x**2 + 5 * x - 1
    q, field = p.derivative(), ComplexBallField(4 * digits + 100)
    equation = DifferentialEquation([q**3, 3 * p * q**2 - 9 * p**2 * q.derivative(), 9 * p**2 * q])
    root = next(r for r in p.roots(QQbar, multiplicities=False) if r.imag() > 0.9)
    end = root + QQ((1, 8))
    value = evaluate(equation, {_power(root): 1}, [root, end], digits=digits)
    expected = (field(end - root) ** (field(1) / 3)) * (
        p(field(end)) / (q(field(root)) * field(end - root))
    ) ** (field(1) / 3)
    assert field(value).overlaps(expected) and value.accuracy() > 3.3 * digits


def _power(root):
    return (SR.var("x") - SR(root)) ** QQ((1, 3))


@pytest.mark.parametrize("seed", range(3))
def test_the_kernels_agree_on_long_recurrences(seed, monkeypatch):
    generator = random.Random(seed)
    polynomials = [x.parent()([generator.randint(-3, 3) for _ in range(9)]) for _ in range(4)]
    polynomials[-1] = 1 + x * polynomials[-1]
    arguments = DifferentialEquation(polynomials), [0, (1 + UNIT) / 8], TEN**-90
    packed = transition_matrix(*arguments)
    monkeypatch.setattr(kernels, "_SPARE_BITS", -1)
    assert all(map(_is_identical, packed.list(), transition_matrix(*arguments).list()))
    monkeypatch.setattr(step, "is_worth_exact", lambda *_: False)
    rounded = transition_matrix(*arguments)
    assert all(a.overlaps(b) for a, b in zip(packed.list(), rounded.list(), strict=True))


def _is_identical(a, b):
    return a.identical(b)


def test_rounded_balls_report_their_defect():
    operator, zero = Operator(DifferentialEquation([-30, 1])), Pair(QQ(0), QQ(0))
    length, window = Pair(QQ((1, 3)), QQ(0)), [Pair(QQ(1), QQ(0))]
    kernel = kernels.Floating(operator.local(zero, []), length, [window], 1, 64, lambda r: r(1), 1)
    before = C(1)
    for n in range(1, 30):
        kernel.advance(n, n + 1)
        ((term,),) = kernel.windows()
        assert term.is_exact() and not abs(C(term) - before * 10 / n) > kernel.defect()
        before = C(term)


@pytest.mark.parametrize("ray", [1, -1, 1 + 2 * UNIT])
def test_loops_on_one_ray_pass_the_nearer_points_on_their_right(ray):
    z = PolynomialRing(QQbar if ray not in QQ else QQ, "z").gen()
    equation = DifferentialEquation([z + 1, z**2 + 2, (z - ray) * (z - 2 * ray) * (z - 5 * ray)])
    (point, found), *_ = monodromy_matrices(equation, 0)
    way = [0, -UNIT * ray, (4 - UNIT) * ray, 4 * ray]
    circle = [(5 + corner) * ray for corner in (-UNIT, 1, UNIT)]
    expected = transition_matrix(equation, way + circle + way[::-1])
    assert point == 5 * ray
    assert all(a.overlaps(b) for a, b in zip(found.list(), expected.list(), strict=True))


def test_a_limit_at_infinity_with_algebraic_coefficients():
    value = evaluate("(sqrt(2) + z^2)*y' = y", [1], [0, "Infinity"])
    assert agrees(value, (C.pi() / (2 * C(2).sqrt().sqrt())).exp())
    with pytest.raises(InputError, match="no finite limit"):
        evaluate("z*y' = I*y", [1], [1, "Infinity"])
