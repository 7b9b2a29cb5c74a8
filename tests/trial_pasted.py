"""One seeded trial of pasted input: random sequences in each dialect, against plain arithmetic."""

import operator
import random
from fractions import Fraction
from functools import cache
from math import factorial

from notations import NOTATIONS
from test_text_round_trip import round_trip

from sage_precbounds._sage import QQ, RealBallField
from sage_precbounds.equations.initial import solve
from sage_precbounds.errors import InputError
from sage_precbounds.inputs.reading import read_problem

COUNT = 25
COMPARISONS = {"<": operator.lt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}

PROGRAMS = [
    "a(n) = if(n < {stop}, [{values}][n - {low} + 1], {right});",
    "a := proc(n) option remember; `if`(n <= {stop} - 1, [{values}][n - {low} + 1], {right}) end:",
    "a := proc(n) if n >= {stop} then {right} else [{values}][n + 1 - {low}] fi end proc;",
    "def a(n):\n    if not n >= {stop}: return [{values}][n - {low}]\n    return {right}",
    "a[n_] := a[n] = If[n < {stop}, {{{values}}}[[n - {low} + 1]], {square}]",
    "{assigned}; a[n_] := {square}; Table[a[n], {{n, {low}, 30}}]",
    "RecurrenceTable[{{a[n] == {square}, {equated}}}, a, {{n, {low}, 30}}]",
    "rectoproc({{a(n) - ({right}), {listed}}}, a(n))",
    "rsolve(a(n) - ({right}), a(n), {{{keyed}}})",
    "a(n) - ({right}), {listed}. See the paper by _A. Name_.",
]
#: A summand, and its value at n, k, a(k) and a(n-k).
SUMMANDS = [
    ("a(k)", lambda n, k, a: a[k]),
    ("(n-k)*a(k)", lambda n, k, a: (n - k) * a[k]),
    ("(n-2*k)^2*a(k)", lambda n, k, a: (n - 2 * k) ** 2 * a[k]),
    ("a(k)/(k+1)", lambda n, k, a: a[k] / (k + 1)),
    ("(k-4)*a(n-1-k)", lambda n, k, a: (k - 4) * a[n - 1 - k]),
    ("3^(n-k)*a(k)", lambda n, k, a: 3 ** (n - k) * a[k]),
    ("(a(k) + 1/(k+1))", lambda n, k, a: a[k] + Fraction(1, k + 1)),
    ("(n-5)*k!", lambda n, k, a: (n - 5) * factorial(k)),
]


def rational(x):
    return QQ((x.numerator, x.denominator))


def check(text, ini, offset, expected):
    sequence = solve(read_problem(text, ini))
    found = sequence.offset, sequence[offset : offset + len(expected)]
    assert found == (offset, list(map(rational, expected))), text


def random_recurrence(generator, low, free):
    """Return the right side of a recurrence, and its terms from ``free`` random ones."""
    rows = [[generator.randint(-3, 3), generator.randint(1, 3)] for _ in range(free[0])]
    terms = [Fraction(generator.randint(-9, 9)) for _ in range(sum(free))]
    while len(terms) < COUNT:
        n = low + len(terms)
        terms.append(sum((p * n + q) * terms[-j] for j, (p, q) in enumerate(rows, 1)) + n**2)
    right = " + ".join(f"({p}*n + {q})*a(n-{j})" for j, (p, q) in enumerate(rows, 1))
    return right + " + n^2", terms


def programs(generator):
    low, order = generator.randint(0, 2), generator.randint(1, 3)
    right, terms = random_recurrence(generator, low, (order, 0))
    given = list(enumerate(terms[:order], low))
    square = right.replace("*", " ")
    for j in range(1, order + 1):
        square = square.replace(f"a(n-{j})", f"a[n-{j}]")
    parts = {
        "values": ", ".join(str(value) for _, value in given),
        "assigned": "; ".join(f"a[{k}] = {value}" for k, value in given),
        "equated": ", ".join(f"a[{k}] == {value}" for k, value in given),
        "listed": ", ".join(f"a({k}) = {value}" for k, value in given),
        "keyed": ", ".join(f"a({k}): {value}" for k, value in given),
    }
    for program in PROGRAMS:
        text = program.format(low=low, stop=low + order, right=right, square=square, **parts)
        check(text, None, low, terms)
    return len(PROGRAMS)


def random_code(generator, depth):
    """Return a Python expression in n and a, and a function that computes it."""
    c, j = generator.randint(-2, 4), generator.randint(1, 3)
    kind = generator.randrange(4, 9) if depth else generator.randrange(4)
    if kind < 4:
        return [
            (f"({c})", lambda n, a: c),
            (f"(n + {c})", lambda n, a: n + c),
            (f"(n - {c})*a(n-{j})", lambda n, a: (n - c) * a(n - j)),
            (
                f"sum(a(k) for k in range({j - 1}, n))",
                lambda n, a: sum(map(a, range(j - 1, n))),
            ),
        ][kind]
    (left, first), (right, second) = (
        random_code(generator, generator.randrange(depth)) for _ in "lr"
    )
    sign, holds = generator.choice(list(COMPARISONS.items()))
    if kind < 6:
        return f"({left} - {right})", lambda n, a: first(n, a) - second(n, a)
    if kind == 6:
        return f"({left} + (n {sign} {c}))", lambda n, a: first(n, a) + holds(n, c)
    text = f"({left} if n {sign} {c} else {right})"
    return text, lambda n, a: first(n, a) if holds(n, c) else second(n, a)


def conditionals(generator):
    """A random function may be refused, but never gives other terms than Python does."""
    (body, value), stop = random_code(generator, 3), generator.randint(0, 3)
    c, d = generator.randint(0, 1), generator.randint(0, 1)
    text = f"def a(n): return {c}*n + {d} if n < {stop} else {body}"

    @cache
    def a(n):
        return Fraction(c * n + d if n < stop else value(n, a))

    try:
        sequence = solve(read_problem(text))
    except InputError:
        return 0
    indices = range(sequence.offset, COUNT)
    assert [sequence[n] for n in indices] == [rational(a(n)) for n in indices], text
    return 1


def late_start(generator):
    free = generator.randint(1, 3), generator.randint(1, 3)
    right, terms = random_recurrence(generator, 0, free)
    check(f"a(n) = {right}", terms[: sum(free) + 4], 0, terms)
    try:
        problem = read_problem(f"a(n) = {right}", [*terms[: sum(free) + 4], Fraction(1, 7)])
        solve(problem)
    except InputError:
        return 1
    raise AssertionError(f"a wrong last value was accepted: {right}")


def sums(generator):
    (summand, value), (other, second) = generator.choices(SUMMANDS, k=2)
    low, shift, c = generator.randint(0, 1), generator.randint(0, 6), generator.randint(-2, 2)
    text = (
        f"a(n) = {c}*a(n-1) + 2^n + (n-{shift})/(n+1)*Sum_{{k={low}..n-1}} {summand}"
        f" - sum({other}, k, 0, n-1)"
    )
    terms = [Fraction(generator.randint(-3, 3))]
    for n in range(1, 40):
        first = Fraction(n - shift, n + 1) * sum(value(n, k, terms) for k in range(low, n))
        terms.append(c * terms[-1] + 2**n + first - sum(second(n, k, terms) for k in range(n)))
    try:
        check(text, terms[:1], 0, terms)
    except InputError as error:
        assert "not rational" in str(error) or (low and "an empty sum" in str(error)), text
        return 0
    return 1


def operators(generator):
    p, q, r = (generator.randint(1, 4) for _ in range(3))
    terms = [Fraction(1)]
    for n in range(COUNT):
        terms.append(terms[-1] * (n + p) * (n + q) / ((n + 1) * (n + r)))
    check(f"θ(θ + {r} - 1) - x(θ + {p})(θ + {q})", [1], 0, terms)
    check(f"Sn*n*(n + {r} - 1) - (n + {p})*(n + {q})", [1], 0, terms)
    check(f"Dx*(x*Dx + {r} - 1) - (x*Dx + {p})*(x*Dx + {q})", [1], 0, terms)
    return 3


def transcendental(generator):
    reals = RealBallField(400)
    p, q, c = (generator.randint(-3, 3) for _ in range(3))
    text = f"a(n) = (n + {c})*a(n-1) + e*(n + {p}) - {q}*pi*2^n/n + (log(2) - 1)/n, a(0) = 1/e"
    sequence, e = solve(read_problem(text)), reals(1).exp()
    term = 1 / e
    for n in range(1, COUNT):
        term = (n + c) * term + e * (n + p) + (reals(2).log() - 1 - q * reals.pi() * 2**n) / n
        assert sequence[n].overlaps(term) and sequence[n].accuracy() > 60, text
    return 1


def notations(generator):
    """Write random formulas in each notation, and compare the values of what is read back."""
    return sum(round_trip(notation, generator.random(), 5) for notation in NOTATIONS)


def trial(seed):
    """Return the number of texts of each kind that gave their terms. A fault raises."""
    generator = random.Random(seed)
    kinds = (programs, conditionals, late_start, sums, operators, transcendental, notations)
    return {kind.__name__: kind(generator) for kind in kinds}
