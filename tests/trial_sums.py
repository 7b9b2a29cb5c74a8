"""One seeded trial: a random sum with awkward ends and poles, against plain fractions far out.

The recurrence is taken before the guard of ``derive``, which would hide a wrong one.
"""

import random
import re
from fractions import Fraction
from math import ceil, factorial, floor, prod

from sage_precbounds import raised_limits
from sage_precbounds.definitions.formulas.derivation import derive_formula
from sage_precbounds.errors import InputError, LimitExceeded
from sage_precbounds.inputs.reading import read_definition

#: A name for each error that plain arithmetic raises where a formula has no value.
UNDEFINED = (ZeroDivisionError, ValueError)


class Ambiguous(ValueError):
    """A binomial of two negative integers."""


def binomial(top, bottom):
    if bottom <= top < 0 and top.denominator == 1:
        raise Ambiguous
    return Fraction(prod(top - j for j in range(bottom)), factorial(bottom)) if bottom >= 0 else 0


def fibonacci(m):
    before, last = 1, 0
    for _ in range(abs(m)):
        before, last = last, before + last
    return last if m >= 0 or m % 2 else -last


def harmonic(m):
    factorial(m)
    return sum(Fraction(1, j) for j in range(1, m + 1))


def rising(x, m):
    return prod(x + j for j in range(m)) if m >= 0 else Fraction(1, rising(x + m, -m))


def _linear(generator, names, slopes=(-1, 0, 1, 1, 1, 2), divisor=1):
    weights = [generator.choice(slopes) for _ in names]
    constant = generator.choice([0, 0, 1, -1, 2, 3, -4])
    text = " + ".join(
        [*(f"({w})*{x}" for w, x in zip(weights, names, strict=True)), f"({constant})"]
    )

    def value(at):
        total = constant + sum(w * at[x] for w, x in zip(weights, names, strict=True))
        return Fraction(total, divisor) if divisor > 1 else total

    return f"(({text})/{divisor})" if divisor > 1 else f"({text})", value


def _integer(generator, names, plain=6):
    """Return an argument with integer values; the larger ``plain``, the more often linear."""
    kind = generator.randrange(5 + plain)
    if kind < 2:
        text, value = _linear(generator, names, divisor=generator.choice([2, 2, 3]))
        name, rounding = [("floor", floor), ("ceiling", ceil)][kind]
        return f"{name}{text}", lambda at: rounding(value(at))
    text, value = _linear(generator, names)
    if kind == 2:
        other, second = _linear(generator, names)
        extreme = generator.choice([min, max])
        return f"{extreme.__name__}({text}, {other})", lambda at: extreme(value(at), second(at))
    return (f"abs{text}", lambda at: abs(value(at))) if kind == 3 else (text, value)


def _factor(generator, names):
    kind = generator.randrange(17 if len(names) < 3 else 11)
    text, x = _integer(generator, names, 40)
    other, y = _linear(generator, names, (-1, 0, 1, 1))
    if kind < 4:
        return f"binomial({text}, {other})", lambda at: binomial(x(at), y(at))
    if kind == 4:
        base = generator.choice([-1, 2, -3, 0])
        return f"({base})^({text})", lambda at: Fraction(base) ** x(at)
    if kind == 5:
        return f"(1/({text})!)", lambda at: Fraction(1, factorial(x(at))) if x(at) >= 0 else 0
    if kind == 6:
        return f"(abs({text}))!", lambda at: factorial(abs(x(at)))
    if kind == 7:
        return f"(1/(2*{text} + 1))", lambda at: Fraction(1, 2 * x(at) + 1)
    if kind == 8:
        return f"(1/({text} + 5))", lambda at: Fraction(1, x(at) + 5)
    if kind == 9:
        return f"({text} + 2^{other})", lambda at: x(at) + Fraction(2) ** y(at)
    if kind == 10:
        return f"pochhammer({text}, {other})", lambda at: rising(x(at), y(at))
    if kind == 11:
        return f"Fibonacci({other})", lambda at: fibonacci(y(at))
    if kind == 12:
        return f"harmonic(abs{other})", lambda at: harmonic(abs(y(at)))
    if kind == 13:
        return f"(1/({other}^2 + 1))", lambda at: Fraction(1, y(at) ** 2 + 1)
    if kind == 14:
        half, z = _linear(generator, names, divisor=2)
        return f"binomial({half}, abs{other})", lambda at: binomial(z(at), abs(y(at)))
    if kind == 15:
        return f"(-1)^binomial({other}, 2)", lambda at: (-1) ** (y(at) * (y(at) - 1) // 2)
    last, z = _linear(generator, names[-1:])
    return (
        f"(Product_{{i=-1..{last}}} (i^2 + 2)/(2*i + 3))",
        lambda at: prod(Fraction(i * i + 2, 2 * i + 3) for i in range(-1, z(at) + 1)),
    )


def _product(factors, at):
    values = []
    for _, factor in factors:
        try:
            values.append(factor(at))
        except Ambiguous:
            values.append(None)
    if None in values and 0 not in values:
        raise Ambiguous
    return prod(value or 0 for value in values)


def draw(generator, names=("n",), depth=1):
    """Return the text of a sum, and its value as a function of the outer indices."""
    index = "kj"[len(names) - 1]
    inside = (*names, index)
    low, first = _integer(generator, names) if generator.random() < 0.4 else ("0", lambda at: 0)
    high, last = _integer(generator, names)
    high, last = f"{high} + {names[-1]}", lambda at, end=last: end(at) + at[names[-1]]
    count = generator.choice([1, 2, 2, 3] if len(names) + depth == 2 else [1])
    factors = [_factor(generator, inside) for _ in range(count)]
    factors += [draw(generator, inside, depth - 1)] if depth > 1 else []

    def value(at):
        return sum(_product(factors, {**at, index: k}) for k in range(first(at), last(at) + 1))

    return f"(Sum_{{{index}={low}..{high}}} {'*'.join(text for text, _ in factors)})", value


def trial(seed):
    """Raise if a recurrence fails, or if a formula is wrongly said to be undefined."""
    generator = random.Random(seed)
    depth = 2 if seed % 8 == 7 else 1
    text, value = draw(generator, depth=depth)
    offset = generator.choice([0, 0, 1, 5])
    try:
        with raised_limits(derivation_work=5 * 10**4):
            derived = derive_formula(read_definition(f"a(n) = {text}", None, offset))
    except LimitExceeded:
        return {"too large": 1}
    except InputError as error:
        place = re.search(r"undefined at n = (\d+)", str(error))
        if not place:
            assert re.search("undefined at|no recurrence was found", str(error)), text
            return {"refused": 1}
        try:
            value({"n": int(place[1])})
        except UNDEFINED:
            return {"undefined": 1}
        raise AssertionError(f"{text} is defined: {error}") from None
    order, start = derived.recurrence.order, derived.valid_from
    for n in (offset, offset + len(derived.terms) - 1) if derived.terms else ():
        assert str(derived.terms[n - offset]) == str(value({"n": n})), text
    for first in (start, start + generator.randint(20, 60 // depth)):
        terms = [value({"n": n}) for n in range(first, first + order + 6)]
        for j in range(6):
            row = [int(p(first + j)) for p in derived.recurrence.coefficients]
            assert not sum(p * term for p, term in zip(row, terms[j:], strict=False)), text
    return {"recurrences": 1}
