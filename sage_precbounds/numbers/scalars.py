"""Integers, rationals, floats and intervals of any library, as exact numbers and balls."""

from __future__ import annotations

import numbers
import operator
from decimal import Decimal
from typing import Any

from .._sage import (
    QQ,
    SR,
    ZZ,
    ComplexBall,
    ComplexBallField,
    Element,
    QQbar,
    Rational,
    RealBall,
    RealBallField,
)
from ..errors import InputError, InputTypeError
from ..limits import check_limit
from .balls import is_finite

#: A float may have this many times the bits of a coefficient, once written out.
_ALLOWANCE = 100


def integer_value(number: Any) -> int | None:
    """Return the integer that this is, if its type says so.

    ``int`` would truncate, and so does the ``__index__`` of PARI's objects.
    """
    try:
        value = operator.index(number)
    except (TypeError, ValueError, RuntimeError):
        return None
    return value if value == number else None


def rational_value(number: Any) -> Rational | None:
    """Return an integer or a fraction of Python, NumPy, gmpy2 or PARI in ``QQ``."""
    if type(number).__name__ == "Gen":
        return QQ(number) if number.type() in ("t_INT", "t_FRAC") else None
    if isinstance(number, numbers.Rational):
        return ZZ(int(number.numerator)) / ZZ(int(number.denominator))
    value = integer_value(number)
    return None if value is None else QQ(value)


def is_interval(number: Any) -> bool:
    """Whether this is a ball or an interval, real or complex, of Sage or mpmath."""
    names = ("rad", "diameter") if isinstance(number, Element) else ("_mpi_", "_mpci_")
    return any(hasattr(number, name) for name in names)


def is_float(number: Any) -> bool:
    """Whether this is a real or complex floating-point number, binary or decimal."""
    if is_interval(number):
        return False
    if isinstance(number, Element):
        ring = number.parent()
        return ring is not SR and not ring.is_exact() and hasattr(number, "imag")
    if hasattr(number, "_mpf_") or hasattr(number, "_mpc_"):
        return True
    return isinstance(number, numbers.Complex | Decimal) and not hasattr(number, "denominator")


def _check_exponent(bits: Any) -> None:
    what = f"the size of a number, in units of {_ALLOWANCE} bits,"
    check_limit("coefficient_bits", abs(bits) // _ALLOWANCE, what)


def binary_rational(parts: tuple[Any, ...]) -> Rational:
    """Return the value of mpmath's tuple (sign, mantissa, exponent, bits), which SymPy shares."""
    sign, mantissa, exponent, _ = map(int, parts)
    if exponent and not mantissa:
        raise InputError("a value is infinite or not a number; give a finite number")
    _check_exponent(exponent)
    return (-1) ** sign * mantissa * QQ(2) ** exponent


def _real_float(number: Any) -> Rational:
    # The tuple of gmpy2's mpfr does not mark infinities as mpmath's does.
    if (
        hasattr(number, "_mpf_")
        and not isinstance(number, Element)
        and type(number).__name__ != "mpfr"
    ):
        return binary_rational(number._mpf_)
    if isinstance(number, Decimal):
        _check_exponent(number.adjusted() * 10 // 3)
    elif hasattr(number, "exact_rational") and number - number == 0 and number:
        _check_exponent(number.sign_mantissa_exponent()[2])
    try:
        if hasattr(number, "exact_rational"):
            return number.exact_rational()
        # Unlike QQ(number), these never look for a simpler rational nearby.
        top, bottom = (float(number) if isinstance(number, Element) else number).as_integer_ratio()
    except (ValueError, OverflowError):
        raise InputError(f"the value {number} is not finite; give a finite number") from None
    except AttributeError:
        raise InputTypeError(f"the exact value of {number!r} is unknown; give a rational") from None
    return ZZ(int(top)) / ZZ(int(bottom))


def float_value(number: Any) -> Any:
    """Return the number that a float is, in ``QQ`` or ``QQbar``.

    EXAMPLES::

        sage: from sage_precbounds.numbers.scalars import float_value
        sage: float_value(0.1), QQ(0.1)
        (3602879701896397/36028797018963968, 1/10)
    """
    if isinstance(number, Element):
        real, imaginary = _real_float(number.real()), _real_float(number.imag())
    else:
        real, imaginary = _real_float(number.real), _real_float(number.imag)
    return real + QQbar.gen() * imaginary if imaginary else real


def _between(ends: tuple[Any, Any]) -> RealBall:
    reals = RealBallField(max(53, *(int(end[3]) for end in ends)) + 8)
    low, high = map(binary_rational, ends)
    return reals((low + high) / 2).add_error(reals((high - low) / 2))


def interval_ball(number: Any) -> ComplexBall:
    """Return a finite ball that contains a ball or an interval."""
    if isinstance(number, Element):
        ball = ComplexBallField(number.parent().precision())(number)
    else:
        sides = number._mpci_ if hasattr(number, "_mpci_") else [number._mpi_]
        parts = [_between(ends) for ends in sides]
        ball = ComplexBallField(max(part.parent().precision() for part in parts))(*parts)
    if not is_finite(ball):
        raise InputError(f"the value {number} is not finite; give a bounded ball or interval")
    return ball
