"""One seeded trial of claims and limits, against independent terms and FLINT's values."""

import pickle
import random

from claim_notations import TEXTS
from reference import REALS, exact_terms, integer_terms, n
from test_claims_round_trip import round_trips
from trouble import TROUBLE

from sage_precbounds import (
    InputError,
    NotProved,
    Recurrence,
    prove_inequality,
    raised_limits,
    sequence_limit,
)
from sage_precbounds._sage import QQ, ComplexBallField

#: So many terms are known exactly, and so many by narrow balls.
EXACT, COUNT = 120, 1500
MARGIN = QQ(10) ** -50
RELATIONS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "!=": {-1, 1}}

#: Expressions, as text and as functions of the terms from n on, and of n.
EXPRESSIONS = {
    "a(n)": lambda a, n: a[0],
    "(-1)^n*a(n)": lambda a, n: (-1) ** n * a[0],
    "a(n+1) - a(n)": lambda a, n: a[1] - a[0],
    "a(n+2)^2 - a(n)^2": lambda a, n: a[2] ** 2 - a[0] ** 2,
    "a(n)*a(n+2) - a(n+1)^2": lambda a, n: a[0] * a[2] - a[1] ** 2,
    "a(n+1)/a(n)": lambda a, n: a[1] / a[0],
    "a(n+2)/((n+1)*a(n))": lambda a, n: a[2] / ((n + 1) * a[0]),
    "a(n)*a(n+2)/a(n+1)^2": lambda a, n: a[0] * a[2] / a[1] ** 2,
    "abs(a(n))/(n+1)^3": lambda a, n: abs(a[0]) / (n + 1) ** 3,
    "a(n)/2^n": lambda a, n: a[0] / 2**n,
}
#: Claims with a huge number H in each position.
SIZES = [
    *("a(n+H) > a(n)", "a(H*n) > a(n)", "a(n) < a(H)", "a(n)/(n-H) < 0", "a(n)^n > H"),
    *(f"a(n)^{power} > 2" for power in ("H", "(1/H)", "(H+1/2)")),
    *(f"a(n) > 0 for n {sign} H" for sign in (">=", "<=", "=")),
    *(f"a(n) < {size}" for size in ("H", "H^n", "2^(H*n)", "2^(n+H)", "2^(n/H)", "(n+H)^n")),
    *(f"a(n) < {size}" for size in ("exp(H*n)", "exp(n+H)", "exp(n^H)", "log(n+H)", "(H*n)!")),
    *(f"a(n) < {size}" for size in ("(n+H)!", "gamma(n+1/H)", "harmonic(n+H)", "(1+1/H)^n")),
    *(f"a(n) < {f}({x})" for f in ("binomial", "pochhammer") for x in ("H,n", "n,H", "H+1/2,n")),
]


def observed(function, bound, relation, exact, balls):
    """Yield each index with whether the claim holds there, where the terms tell."""
    for index in range(len(balls) - 2):
        if index < len(exact) - 2:
            try:
                sign = (function(exact[index : index + 3], index) - bound).sign()
            except ZeroDivisionError:
                sign = None
        else:
            ball = function(balls[index : index + 3], index) - REALS(bound)
            if not ball.is_nonzero():
                continue
            sign = 1 if ball > 0 else -1
        yield index, sign in RELATIONS[relation]


def assert_agrees(verdict, truths, first):
    """Each truth that the verdict asserts is the observed one."""
    failure, start = verdict.counterexample, verdict.start
    assert verdict.holds == (failure is None) == (start == first), verdict
    for index, holds in truths:
        is_true = failure is None or index < failure or (start is not None and index >= start)
        is_false = index == failure or (start is not None and index == start - 1)
        if index >= first and (is_true or is_false):
            assert holds == is_true, f"{verdict.claim}: {verdict}, but {holds} at {index}"


def claim_trial(generator, polynomials, given):
    """Compare an expression with 0, or with its own value at some index, moved by a margin."""
    exact, balls = exact_terms(polynomials, given, EXACT), integer_terms(polynomials, given, COUNT)
    text, function = generator.choice(list(EXPRESSIONS.items()))
    planted, bound = generator.randrange(40, EXACT - 2), QQ.zero()
    if generator.random() < 0.6 and all(exact[planted : planted + 2]):
        bound = function(exact[planted : planted + 3], planted)
        bound *= 1 + generator.choice([-1, 0, 1]) * MARGIN
    first, relation = generator.choice([0, 0, 35]), generator.choice(list(RELATIONS))
    claim = f"{text} {relation} {bound} for n >= {first}"
    truths = list(observed(function, bound, relation, exact, balls))
    try:
        with raised_limits(claim_terms=10**5):
            verdict = prove_inequality(Recurrence(polynomials), given, claim)
    except NotProved:
        return {"claims undecided": 1}
    except InputError as error:
        assert "undefined at" in str(error) and not all(exact[first:] + balls[EXACT:])
        return {"claims undefined": 1}
    assert_agrees(verdict, truths, first)
    assert verdict.reason and repr(pickle.loads(pickle.dumps(verdict))) == repr(verdict)
    return {"claims true" if verdict else "claims false": 1}


def limit_trial(generator):
    """The partial sums of a hypergeometric series, inside its disk or at 1."""
    a, b, c = (QQ((generator.randint(1, 12), generator.randint(1, 4))) for _ in range(3))
    x = generator.choice([1, QQ((generator.randint(-8, 8) or 1, 9))])
    c += (a + b) * (x == 1)
    top, bottom = x * (n + a) * (n + b), (n + c) * (n + 1)
    sums = Recurrence([top, -top - bottom, bottom])
    digits, balls = generator.choice([5, 15, 60]), ComplexBallField(400)
    if x == 1:
        gammas = [balls(y).gamma() for y in (c, c - a - b, c - a, c - b)]
        value = gammas[0] * gammas[1] / (gammas[2] * gammas[3])
    else:
        value = balls(x).hypergeometric([a, b], [c])
    text, truth = generator.choice(
        [("a(n)", value), ("1/a(n+3)^2", value**-2), ("a(n)*(2*n+1)/(n-5)", 2 * value)]
    )
    limit = sequence_limit(sums, [0, 1], text, digits=digits)
    assert balls(limit).overlaps(truth), f"{text} for {a}, {b}, {c}, {x}: {limit}, not {truth}"
    assert limit.rad() <= abs(limit.mid()) * 10.0**-digits
    assert limit.exact is None or balls(limit.exact).overlaps(truth)
    return {"limits": 1, "limits exact": limit.exact is not None}


def tight_trial(generator):
    """A quotient of rising factorials, against its equivalent with the exact constant."""
    a, b = (QQ((generator.randint(1, 12), generator.choice([2, 3, 4]))) for _ in range(2))
    shift, relation = QQ((generator.randint(1, 20), 7)), generator.choice("<>")
    claim = f"a(n) {relation} gamma({b})/gamma({a})*(n + {shift})^({a - b})"
    verdict = prove_inequality(Recurrence([-n - a, n + b]), [1], claim)

    def truths():
        for index in (*range(200), 10**6, 10**30):
            log = REALS(index + a).log_gamma() - REALS(index + b).log_gamma()
            gap = log - (a - b) * REALS(index + shift).log()
            if gap.is_nonzero():
                yield index, (gap < 0) == (relation == "<")

    assert_agrees(verdict, truths(), 0)
    return {"tight claims": 1}


def size_trial(generator):
    """A huge number in any position gives a verdict or one of the package's own errors."""
    huge = generator.choice(["400", "9000", "(10^9)", "(10^5000)"])
    claim = generator.choice(SIZES).replace("H", huge)
    try:
        prove_inequality(Recurrence([-4 * n - 2, n + 2]), [1], claim)
    except (InputError, NotProved):
        return {"huge claims refused": 1}
    return {"huge claims decided": 1}


def kind_trial(seed):
    """Try one claim on a troublesome sequence, and at some seeds a limit."""
    generator = random.Random(f"claims {seed}")
    kind = TROUBLE[seed % len(TROUBLE)]
    counts = claim_trial(generator, *kind(generator))
    return {"kind": kind.__name__, **counts, **(limit_trial(generator) if seed % 3 == 0 else {})}


def trial(seed):
    """Raise ``AssertionError`` at a false verdict or limit. Return what kind of case it was."""
    generator, name = random.Random(f"more claims {seed}"), list(TEXTS)[seed % len(TEXTS)]
    extra = size_trial(generator) if seed % 4 == 0 else tight_trial(generator)
    return {**kind_trial(seed), **extra, "claims read back": round_trips(name, seed, 6)}
