"""One seeded trial: random series, equations, coefficients and systems, against naive terms.

The terms come from PARI's power series or from plain loops, far past any that the package expands.
"""

import random
from collections import Counter
from math import factorial

from sage_precbounds import LimitExceeded, find_recurrence
from sage_precbounds._sage import QQ, pari

COUNT = 130
X = pari(f"'x + O('x^{COUNT + 30})")


def small(generator, variable="x", value=X):
    """A polynomial that is 0 at 0, as a text and a series."""
    k, (a, b) = (
        generator.choice([1, 1, 1, 2]),
        (generator.choice([-3, -1, 1, 1, 2]), generator.randint(-2, 2)),
    )
    return f"({a}*{variable}^{k} + ({b})*{variable}^{k + 1})", a * value**k + b * value ** (k + 1)


def argument(generator):
    """An algebraic series that is 0 at 0."""
    text, series = small(generator)
    kind = generator.randrange(6)
    if kind == 0:
        return "(x/(1 - x))", X / (1 - X)
    if kind == 1:
        return f"(1 - sqrt(1 + {text}))", 1 - (1 + series).sqrt()
    return text, series


def algebraic(generator):
    """An algebraic series that is not 0 at 0."""
    (text, series), kind = small(generator), generator.randrange(5)
    if kind == 0:
        p, q = generator.choice([(1, 2), (-1, 2), (-3, 2), (1, 3), (-2, 3)])
        return f"(1 + {text})^({p}/{q})", (1 + series) ** (pari(p) / q)
    if kind == 1:  # The denominator is a zero divisor among the generators.
        return f"(1/(sqrt((1 + {text})^2) + 1 + {text}))", 1 / (2 + 2 * series)
    if kind == 2:
        return f"(Series_Reversion(x*(1 + {text}))/x)", (X * (1 + series)).serreverse() / X
    if kind == 3:
        return f"((1 - sqrt(1 - 4*{text}))/{text})", (1 - (1 - 4 * series).sqrt()) / series
    return f"(1/(2 + {text}))", 1 / (2 + series)


def atom(generator):
    if generator.random() < 0.45:
        return algebraic(generator)
    (text, series), name = (
        argument(generator),
        generator.choice(
            ["exp", "sin", "cos", "cosh", "log", "atan", "asinh", "hypergeom", "integral"]
        ),
    )
    if name == "log":
        return f"log(1 + {text})", (1 + series).log()
    if name == "integral":
        return f"intformal(exp({text}))", series.exp().intformal()
    if name == "hypergeom":
        terms = [pari(1)]
        for k in range(COUNT):
            terms.append(terms[-1] * (k + pari("1/3")) / ((k + pari("-3/2")) * (k + 1)))
        return f"hypergeom([1/3], [-3/2], {text})", pari(terms).Ser("x", COUNT + 1).subst(
            "x", series
        )
    return f"{name}({text})", getattr(series, name)()


def function(generator):
    (text, series), (other, second) = atom(generator), atom(generator)
    if generator.random() < 0.5:
        text, series = f"{text}*{other}", series * second
    elif generator.random() < 0.5:
        k = generator.randint(0, 25)  # The recurrence starts late.
        text, series = f"{text} - x^{k} + x*{other}", series - X**k + X * second
    terms = [QQ(series.polcoef(n)) for n in range(COUNT)]
    if generator.random() < 0.3:
        return f"E.g.f.: {text}", [term * factorial(n) for n, term in enumerate(terms)]
    return f"G.f.: {text}", terms


def equation(generator):
    a, b, i, j, k = (generator.randint(*ends) for ends in [(1, 3), (-2, 2), (1, 3), (1, 2), (0, 3)])
    p, q = generator.choice([(1, 1), (1, 1), (-1, 1), (1, 2), (2, 1) if i + k < 4 else (1, 1)])
    series = pari(1)
    for n in range(1, COUNT + 1):
        x = pari(f"'x + O('x^{n + 1})")
        series = (1 + a * x * series**i + b * x**j * series**k) ** (pari(p) / q)
    text = f"A(x) = (1 + {a}*x*A(x)^{i} + ({b})*x^{j}*A(x)^{k})^({p}/{q})"
    return text, [QQ(series.polcoef(n)) for n in range(COUNT)]


def coefficient(generator):
    a, b, s = generator.randint(1, 2), generator.randint(-2, 2), generator.choice([1, 1, -1, 2])
    x, c = pari(f"'x + O('x^{2 * COUNT + 9})"), generator.choice([1, 1, 2, -1])
    (text, series), (other, second) = small(generator, value=x), small(generator, value=x)
    count = COUNT // 2
    terms = [((c + series) ** (s * n + 1) / (1 + second)).polcoef(a * n + b) for n in range(count)]
    text = f"a(n) = [x^({a}*n + ({b}))] ({c} + {text})^({s}*n + 1)/(1 + {other})"
    return text, list(map(QQ, terms))


def diagonal(generator):
    steps = generator.sample([(1, 0), (0, 1), (1, 1), (2, 0), (1, 2)], 3)
    weights, count = [generator.choice([1, 1, 2, -1]) for _ in steps], COUNT // 2
    table = Counter({(0, 0): 1})
    for i in range(count):
        for j in range(count + 1):
            table[i, j] += sum(
                w * table[i - p, j - q] for w, (p, q) in zip(weights, steps, strict=True)
            )
    rest = " - ".join(f"({w})*x^{p}*y^{q}" for w, (p, q) in zip(weights, steps, strict=True))
    return f"a(n) = [x^n y^(n+1)] 1/(1 - {rest})", [table[n, n + 1] for n in range(count)]


def system(generator):
    c = [generator.randint(-3, 3) or 1 for _ in range(5)]
    late = generator.randint(0, 30)  # A coefficient vanishes there.
    a, b = [QQ(c[4])], [QQ(1)]
    for n in range(COUNT):
        a.append(c[0] * a[n] + (n - late) * b[n] + 2**n)
        b.append(c[1] * a[n + 1] / (n + 1) + c[2] * b[n] + c[3])
    text = (
        f"a(n+1) = {c[0]}*a(n) + (n - {late})*b(n) + 2^n, "
        f"b(n+1) = {c[1]}*a(n+1)/(n+1) + ({c[2]})*b(n) + ({c[3]}), a(0) = {c[4]}, b(0) = 1"
    )
    return text, a


def convolution(generator):
    low, gap, c = generator.randint(0, 2), generator.randint(1, 3), generator.randint(-2, 2)
    a = [generator.randint(1, 3) for _ in range(generator.randint(1, 4))]
    values = ", ".join(f"a({n}) = {value}" for n, value in enumerate(a))
    for n in range(len(a), COUNT):
        a.append(c * a[n - 1] + n + sum(a[k] * a[n - gap - k] for k in range(low, n - gap + 1)))
    total = f"Sum_{{k={low}..n-{gap}}} a(k)*a(n-{gap}-k)"
    return f"{values}, a(n) = {c}*a(n-1) + n + {total}", a


KINDS = (function, equation, coefficient, diagonal, system, convolution)


def check(kind, generator):
    """Return whether a random case is within the limits; raise if any term is wrong."""
    text, terms = kind(generator)
    offset = generator.choice([0, 0, 0, 2])
    try:
        found = find_recurrence(text, offset=offset)
    except LimitExceeded:
        return False
    assert found.sequence[offset : len(terms)] == terms[offset:], text
    polynomials = found.recurrence.coefficients
    indices = range(offset, len(terms) - found.recurrence.order)
    failing = [n for n in indices if sum(p(n) * terms[n + k] for k, p in enumerate(polynomials))]
    assert found.valid_from == max(failing, default=offset - 1) + 1, text
    series = QQ["x"]([0] * offset + terms[offset:])
    left = found.differential_equation.coefficients
    image = sum(QQ["x"](p.list()) * series.derivative(k) for k, p in enumerate(left))
    assert not image.truncate(len(terms) - len(left)), text
    if (curve := found.problem().curve) is not None:
        assert not curve(series).truncate(len(terms)), text
    return True


def trial(seed):
    """Raise if a recurrence, its range or an equation of the series is wrong."""
    generator = random.Random(seed)
    return Counter(kind.__name__ if check(kind, generator) else "too large" for kind in KINDS)
