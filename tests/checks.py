"""Comparing a bound with terms that were computed without the package."""

from reference import REALS

from sage_precbounds._sage import ComplexBallField

COMPLEXES = ComplexBallField(128)


def size(term):
    return COMPLEXES(term).abs()


def sampled(start, stop):
    """Every index at first, then runs of consecutive ones, so that no residue is missed."""
    runs = (n for base in range(start + 300, stop, 97) for n in range(base, min(base + 6, stop)))
    return [*range(start, min(start + 300, stop)), *runs]


def assert_holds(bound, terms, indices=None, offset=0):
    """``terms[0]`` has index ``offset``. A term may equal its bound only in exact balls."""
    for n in indices or range(bound.start, offset + len(terms)):
        assert size(terms[n - offset]) <= bound(n), f"false at {n}: {bound}"


def assert_formula_holds(bound, terms, indices):
    formula = bound.formula()
    for n in indices:
        value = REALS(formula.subs(dict.fromkeys(formula.variables(), n)))
        assert size(terms[n]) <= value, f"the formula is false at {n}: {formula}"


def overshoot(bound, terms, first=1000):
    """The least ratio of the bound to the terms, for first <= n < 2 * first."""
    ratios = (bound(n) / size(terms[n]) for n in range(first, 2 * first) if terms[n])
    return min(float(ratio.min(10**300).mid()) for ratio in ratios)
