"""One seeded trial: random constants in text, against mpmath at a high precision."""

import random

import mpmath

from sage_precbounds._sage import ComplexBallField
from sage_precbounds.errors import InputError
from sage_precbounds.inputs.values import read_value

_FUNCTIONS = ["exp", "log", "sqrt", "sin", "cos", "sinh", "atan", "asin", "acos", "gamma", "erf"]
_EXPONENTS = [(1, 2), (-1, 2), (3, 2), (1, 3), (-6, 5), (2, 3), (2, 1), (-1, 1), (3, 1)]


def _draw(generator, depth):
    """Return a text and its value."""
    if depth == 0:
        top, bottom = generator.randint(-9, 9) or 1, generator.choice([1, 1, 2, 8, 27, 32])
        rational = (f"({top}/{bottom})", mpmath.mpf(top) / bottom)
        atoms = [("pi", +mpmath.pi), ("e", +mpmath.e), ("I", mpmath.mpc(0, 1))]
        return generator.choice([rational, rational, rational, *atoms])
    (text, value), kind = _draw(generator, depth - 1), generator.randrange(8)
    if not 1e-9 < abs(value) < 100 or 0 < abs(mpmath.im(value)) < 1e-30:
        return _draw(generator, 0)  # too near a pole or a cut for floating point
    if kind < 2:
        name = generator.choice(_FUNCTIONS)
        return f"{name}({text})", getattr(mpmath, name)(value)
    if kind < 4:
        top, bottom = generator.choice(_EXPONENTS)
        return f"(({text})^({top}/{bottom}))", mpmath.power(value, mpmath.mpf(top) / bottom)
    if kind == 4:
        return f"abs({text})", abs(value)
    other, second = _draw(generator, generator.randrange(depth))
    if kind == 5:
        return f"({text}*{other})", value * second
    return f"({text} - {other})", value - second


def trial(seed):
    """Raise if an enclosure misses its value. A refusal is counted, and is no fault."""
    generator, counts = random.Random(seed), {"constants": 0, "refused": 0}
    for _ in range(20):
        with mpmath.workdps(80):
            try:
                text, value = _draw(generator, generator.randint(2, 5))
            except (ValueError, ZeroDivisionError):
                continue
            if not abs(value) < 1e30:
                continue
            parts = [mpmath.nstr(part, 60) for part in (mpmath.re(value), mpmath.im(value))]
        try:
            ball = read_value(text).ball(200)
        except InputError:
            counts["refused"] += 1
            continue
        ring = ComplexBallField(200)
        expected = ring(*map(ring.base_ring(), parts))
        assert (ball - expected).below_abs().upper() < 1e-30 * (1 + abs(complex(value))), text
        counts["constants"] += 1
    return counts
