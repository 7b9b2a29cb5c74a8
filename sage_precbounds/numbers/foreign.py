"""Constants of SymPy, mpmath and Sage's lazy fields, rebuilt as symbolic constants.

Their own conversions are not used: SymPy's drops the branch of ``LambertW`` and reads floats as
decimals, and the others round.
"""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any

from .._sage import QQ, SR, ZZ, Element, Expression, exp, symbolic_constants
from ..errors import InputError, InputTypeError
from .embeddings import embedded, is_field_element, nearest_root
from .functions import FUNCTIONS
from .scalars import binary_rational, float_value, is_float
from .symbolic import apply, power

_PI, _I = SR(symbolic_constants.pi), SR(-1).sqrt()
#: By their names in SymPy, in mpmath and in the lazy fields.
_CONSTANTS: dict[str, Callable[[], Expression]] = {
    **dict.fromkeys(["Pi", "pi"], lambda: _PI),
    **dict.fromkeys(["Exp1", "e = exp(1)", "e"], lambda: exp(SR(1))),
    **dict.fromkeys(["ImaginaryUnit", "I"], lambda: _I),
    **dict.fromkeys(
        ["EulerGamma", "Euler's constant", "euler_constant"],
        lambda: SR(symbolic_constants.euler_gamma),
    ),
    **dict.fromkeys(["Catalan", "Catalan's constant"], lambda: SR(symbolic_constants.catalan)),
    **dict.fromkeys(["GoldenRatio", "Golden ratio phi"], lambda: (1 + SR(5).sqrt()) / 2),
    "Khinchin's constant": lambda: SR(symbolic_constants.khinchin),
    "Glaisher's constant": lambda: SR(symbolic_constants.glaisher),
    "Apery's constant": lambda: apply("zeta", 3),
    "ln(2)": lambda: apply("log", 2),
    "ln(10)": lambda: apply("log", 10),
    "1 deg = pi / 180": lambda: _PI / 180,
}

_SAME_IN_SYMPY = [
    *["exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"],
    *["sech", "csch", "conjugate", "arg", "floor", "gamma", "beta", "factorial", "binomial"],
    *["zeta", "stieltjes", "polylog", "erf", "erfc", "erfi", "Ei", "hankel1", "hankel2"],
    *["elliptic_f"],
]
#: Sage's name for the function of SymPy that has the same arguments and branch.
_SYMPY = {
    **{name: name for name in _SAME_IN_SYMPY},
    **{f"a{name}": f"arc{name}" for name in _SAME_IN_SYMPY if (f"arc{name}", 1) in FUNCTIONS},
    **{f"bessel{kind.lower()}": f"bessel_{kind}" for kind in "JYIK"},
    **{f"airy{f}{d}": f"airy_{f}{d and '_'}{d}" for f in ("ai", "bi") for d in ("", "prime")},
    "atan2": "arctan2",
    "Abs": "abs",
    "re": "real_part",
    "im": "imag_part",
    "ceiling": "ceil",
    "loggamma": "log_gamma",
    "polygamma": "psi",
    "uppergamma": "gamma",
    "lowergamma": "gamma_inc_lower",
    "expint": "exp_integral_e",
    "Si": "sin_integral",
    "Ci": "cos_integral",
    "Shi": "sinh_integral",
    "Chi": "cosh_integral",
    "li": "log_integral",
    "Li": "log_integral_offset",
    "elliptic_k": "elliptic_kc",
    "elliptic_e": "elliptic_e",
}
_SYMPY_BY_ARITY = {("zeta", 2): "hurwitz_zeta", ("elliptic_e", 1): "elliptic_ec"}


def is_sympy(item: Any) -> bool:
    """Whether this is a SymPy expression. SymPy itself is never imported."""
    return any(c.__module__ == "sympy.core.basic" for c in type(item).__mro__)


def from_sympy(constant: Any) -> Expression:
    """Return an expression of SymPy with the same value in ``SR``. A float is the binary number."""
    name = type(constant).__name__
    if name in ("Symbol", "Dummy"):
        return SR.symbol(str(constant))
    if constant.is_Rational:
        return SR(ZZ(int(constant.p)) / ZZ(int(constant.q)))
    if name == "AlgebraicNumber":
        return from_sympy(constant.as_expr())
    if constant.is_Float:
        return SR(binary_rational(constant._mpf_))
    if name in ("Infinity", "NegativeInfinity", "ComplexInfinity", "NaN"):
        raise InputError(f"the value {constant} is not a finite number; give one")
    is_own = (type(constant).__module__ or "").startswith("sympy.")
    if is_own and constant.is_Atom and name in _CONSTANTS:
        return _CONSTANTS[name]()
    if is_own and name == "hyper":
        above, below = ([from_sympy(p) for p in side] for side in (constant.ap, constant.bq))
        return apply("hypergeometric", above, below, from_sympy(constant.argument))
    count = len(constant.args)
    function = _SYMPY_BY_ARITY.get((name, count), _SYMPY.get(name, ""))
    is_known = (function, count) in FUNCTIONS or name in _SYMPY_SPECIAL
    if not (is_own and is_known and (name in ("Add", "Mul", "Pow") or not constant.free_symbols)):
        raise InputTypeError(
            f"{constant} is neither a rational function nor a constant with a proved enclosure; "
            "for a value, pass a ball or an interval that contains it"
        )
    operands = [from_sympy(argument) for argument in constant.args]
    if not function:
        return _SYMPY_SPECIAL[name](*operands)
    # On their cuts, Sage would simplify these two to the other side.
    return apply(function, *operands, hold=name in ("atanh", "acoth"))


_SYMPY_SPECIAL: dict[str, Callable[..., Expression]] = {
    "Add": lambda *terms: sum(terms, SR.zero()),
    "Mul": lambda *factors: prod(factors, start=SR.one()),
    "Pow": power,
    "LambertW": lambda z, *branch: apply("lambert_w", *(branch or [0]), z),
}


def is_unevaluated(number: Any) -> bool:
    """Whether this is in ``RLF`` or ``CLF``, or a constant of mpmath, such as ``mpmath.pi``."""
    if isinstance(number, Element):
        return type(number).__module__ == "sage.rings.real_lazy"
    return hasattr(number, "_mpf_") and callable(number) and hasattr(number, "name")


def from_unevaluated(number: Any, read_float: Callable[[Any], Any] = float_value) -> Expression:
    """Return the constant that such a number stands for, and not a rounding of it.

    EXAMPLES::

        sage: from sage_precbounds.numbers.foreign import from_unevaluated
        sage: from_unevaluated(RLF(2).sqrt() + RLF.pi()/4)
        1/4*pi + sqrt(2)
    """
    kind = type(number).__name__
    if kind == "LazyWrapper":
        inner = number._value
        if is_unevaluated(inner):
            return from_unevaluated(inner, read_float)
        if is_field_element(inner):
            return SR(embedded(inner))
        return SR(read_float(inner) if is_float(inner) else inner)
    if kind == "LazyAlgebraic":
        return SR(nearest_root(number._poly, number._root_approx))
    if kind == "LazyBinop":
        operation = power if number._op.__name__ == "pow" else number._op
        return operation(*(from_unevaluated(x, read_float) for x in (number._left, number._right)))
    if kind == "LazyUnop":
        return number._op(from_unevaluated(number._arg, read_float))
    if kind == "LazyNamedUnop":
        name, argument = number._op, from_unevaluated(number._arg, read_float)
        if name == "sqrt" and not number._extra_args:
            return power(argument, QQ((1, 2)))
        if (name, 1) in FUNCTIONS and not number._extra_args:
            return apply(name, argument)
    else:
        name = number._name if kind == "LazyConstant" else number.name
        if name in _CONSTANTS:
            return _CONSTANTS[name]()
    raise InputError(f"no proved enclosure of {name} is available; pass a ball or an interval")
