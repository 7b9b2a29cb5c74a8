"""The symbolic constants and functions that FLINT encloses, under Sage's names.

Each entry takes Sage's arguments, in Sage's order, as complex balls. Its branch is the one that
Sage's ``n()`` takes, on the cuts too. Where Sage's own methods disagree, it gives no finite ball.
Sage's conversion to a ball field cannot replace this table: for a function that has no method on
balls, it rounds a float and gives it the radius 0.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import Any

from .._sage import ZZ, ComplexBall, Integer, PolynomialRing, symbolic_constants
from ..limits import check_limit
from .balls import is_finite


def _real_constant(name: str) -> Callable[[Any], ComplexBall]:
    """Sage's real balls take these straight from FLINT, given as objects and not expressions."""
    return lambda ring: ring(ring.base_ring()(getattr(symbolic_constants, name).pyobject()))


#: Each takes a complex ball field.
CONSTANTS: dict[str, Callable[[Any], ComplexBall]] = {
    **{n: _real_constant(n) for n in ("pi", "euler_gamma", "catalan", "khinchin", "glaisher")},
    "log2": lambda ring: ring(2).log(),
    "golden_ratio": lambda ring: (1 + ring(5).sqrt()) / 2,
}


def _undefined(like: ComplexBall) -> ComplexBall:
    return 1 / like.parent().zero().add_error(1)


def _integer(ball: ComplexBall) -> Integer | None:
    """Return the integer that a ball is, if it is one of moderate size."""
    is_point = ball.is_exact() and ball.imag().is_zero() and ball.real().abs() < 2**62
    return ZZ(ball.real().mid()) if is_point and ball.contains_integer() else None


def power(base: ComplexBall, exponent: ComplexBall) -> ComplexBall:
    """Enclose exp(exponent * log(base)), with the principal logarithm."""
    twice = _integer(2 * exponent)
    if twice is None:
        return base**exponent
    return base.sqrt() ** twice if twice % 2 else base ** (twice // 2)


def _arctanh(z: ComplexBall) -> Any:
    """On the cuts there is no finite ball: Sage takes one side, FLINT and SymPy the other."""
    return z.real().arctanh() if z.imag().is_zero() else z.arctanh()


def _on_reals(name: str) -> Callable[[ComplexBall], ComplexBall]:
    return lambda z: z.parent()(getattr(z.real(), name)()) if z.imag().is_zero() else _undefined(z)


def _zeta_coefficient(s: ComplexBall, k: ComplexBall, deflate: bool) -> ComplexBall:
    """Enclose the k-th derivative at s of zeta, less its pole if ``deflate``."""
    order = _integer(k)
    if order is None or order < 0:
        return _undefined(s)
    check_limit("degree", order, "the order of a derivative of zeta")
    series = PolynomialRing(s.parent(), "x")([s, 1])._zeta_series(order + 1, deflate=deflate)
    return series[order] * order.factorial()


def _polygamma(k: ComplexBall, z: ComplexBall) -> ComplexBall:
    """Sage and FLINT give different meanings to an order that is not a natural number."""
    order = _integer(k)
    return _undefined(z) if order is None or order < 0 else z.psi(k)


def _stieltjes(k: ComplexBall) -> ComplexBall:
    return power(-k.parent().one(), k) * _zeta_coefficient(k.parent().one(), k, deflate=True)


def _lambert(branch: ComplexBall, z: ComplexBall) -> ComplexBall:
    index = _integer(branch)
    return _undefined(z) if index is None else z.lambert_w(index)


def _hypergeometric(
    above: Sequence[ComplexBall], below: Sequence[ComplexBall], z: ComplexBall
) -> ComplexBall:
    if any(b.contains_integer() and not b.real() > 0 for b in below):
        return _undefined(z)
    value = z.hypergeometric(list(above), list(below))
    if len(above) == 2 and len(below) == 1 and not is_finite(value):
        # The connection formulas fail where parameters that differ by an integer are not exact
        # balls. With a further parameter on each side, FLINT sums the series as it stands.
        return z.hypergeometric([*above, 1], [*below, 1])
    return value


def _harmonic(z: ComplexBall, order: ComplexBall) -> ComplexBall:
    if _integer(order) == 1:
        return (z + 1).psi() + CONSTANTS["euler_gamma"](z.parent())
    return order.zeta() - order.zeta(z + 1)


def _i(like: ComplexBall) -> ComplexBall:
    return like.parent()(0, 1)


_METHODS = [
    *["exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"],
    *["sech", "csch", "arcsin", "arccos", "arctan", "arcsinh", "arccosh", "conjugate", "gamma"],
    *["log_gamma", "psi", "zeta", "erf", "erfc", "Ei", "airy_ai", "airy_bi", "airy_ai_prime"],
    *["airy_bi_prime"],
]
_RENAMED = {
    "sin_integral": "Si",
    "cos_integral": "Ci",
    "sinh_integral": "Shi",
    "cosh_integral": "Chi",
    "log_integral": "li",
    "log_integral_offset": "Li",
    "elliptic_kc": "elliptic_k",
    "elliptic_ec": "elliptic_e",
    "real_part": "real",
    "imag_part": "imag",
    "abs": "__abs__",
    "arg": "arg",
}
#: Methods of the last argument, which take the others in the same order.
_OF_LAST = {
    **{(f"bessel_{kind}", 2): f"bessel_{kind}" for kind in "JYIK"},
    **{(name, 2): name for name in ("polylog", "exp_integral_e", "chebyshev_T", "chebyshev_U")},
    ("laguerre", 2): "laguerre_L",
    ("legendre_P", 2): "legendre_P",
    ("legendre_Q", 2): "legendre_Q",
    ("gen_laguerre", 3): "laguerre_L",
    ("jacobi_P", 4): "jacobi_P",
    ("hypergeometric_U", 3): "hypergeometric_U",
}


def _of_last(method: str) -> Callable[..., ComplexBall]:
    return lambda *arguments: getattr(arguments[-1], method)(*arguments[:-1])


#: The key is a name and a number of arguments. The value may be a real ball.
FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, 1): methodcaller(name) for name in _METHODS},
    **{(name, 1): methodcaller(method) for name, method in _RENAMED.items()},
    **{key: _of_last(method) for key, method in _OF_LAST.items()},
    **{(name, 1): _on_reals(name) for name in ("floor", "ceil")},
    ("arctanh", 1): _arctanh,
    ("arccsc", 1): lambda z: (1 / z).arcsin(),
    ("arcsec", 1): lambda z: (1 / z).arccos(),
    ("arccot", 1): lambda z: (1 / z).arctan(),
    ("arccsch", 1): lambda z: (1 / z).arcsinh(),
    ("arcsech", 1): lambda z: (1 / z).arccosh(),
    ("arccoth", 1): lambda z: _arctanh(1 / z),
    ("arctan2", 2): lambda y, x: (
        (x + _i(x) * y).arg() if x.imag().is_zero() and y.imag().is_zero() else _undefined(x)
    ),
    ("log", 2): lambda z, base: z.log() / base.log(),
    ("factorial", 1): lambda z: (z + 1).gamma(),
    ("binomial", 2): lambda a, b: (a + 1).gamma() * (b + 1).rgamma() * (a - b + 1).rgamma(),
    ("beta", 2): lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    ("gamma", 2): lambda a, z: a.gamma(z),
    ("gamma_inc_lower", 2): lambda a, z: a.gamma() - a.gamma(z),
    ("harmonic_number", 1): lambda z: _harmonic(z, z.parent().one()),
    ("harmonic_number", 2): _harmonic,
    ("hurwitz_zeta", 2): lambda s, a: s.zeta(a),
    ("zetaderiv", 2): lambda k, s: _zeta_coefficient(s, k, deflate=False),
    ("psi", 2): _polygamma,
    ("stieltjes", 1): _stieltjes,
    ("dilog", 1): lambda z: z.polylog(2),
    ("erfi", 1): lambda z: -_i(z) * (_i(z) * z).erf(),
    ("exp_integral_e1", 1): lambda z: z.exp_integral_e(1),
    ("lambert_w", 2): _lambert,
    ("hankel1", 2): lambda nu, z: z.bessel_J(nu) + _i(z) * z.bessel_Y(nu),
    ("hankel2", 2): lambda nu, z: z.bessel_J(nu) - _i(z) * z.bessel_Y(nu),
    ("hypergeometric", 3): _hypergeometric,
    ("hypergeometric_M", 3): lambda a, b, z: _hypergeometric([a], [b], z),
    ("elliptic_f", 2): lambda phi, m: phi.elliptic_f(m),
    ("elliptic_e", 2): lambda phi, m: phi.elliptic_e_inc(m),
    ("elliptic_pi", 3): lambda n, phi, m: n.elliptic_pi_inc(phi, m),
}
