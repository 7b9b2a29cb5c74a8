"""One seeded trial of an expansion of a troublesome equation, against independent terms."""

import pickle
import random

from readback import Printed
from reference import REALS, integer_terms
from trial_bounds import far_terms
from trouble import TROUBLE

from sage_precbounds import (
    LimitExceeded,
    NotProved,
    Recurrence,
    asymptotic_expansion,
    bound_sequence,
)
from sage_precbounds._sage import QQ, ComplexBallField, QQbar

COUNT = 1500
COMPLEXES = ComplexBallField(256)


def indices(start, stop, generator):
    """The first indices, then runs of consecutive ones, so that no residue is missed."""
    firsts = [start, *(generator.randrange(start, stop) for _ in range(6)), stop - 12]
    chosen = {n for first in firsts for n in range(first, first + (24 if first == start else 6))}
    return sorted(n for n in chosen if start <= n < stop)


def assert_contains(e, terms, chosen):
    """``terms[n]`` is a narrow ball. Both the object and its text must allow that term."""
    printed = Printed(repr(e))
    assert printed.start == e.start
    for n in chosen:
        term = COMPLEXES(terms[n])
        for ball in (COMPLEXES(e(n)), printed(n)):
            assert ball.real().is_finite() and ball.overlaps(term), f"false at {n}:\n{e}"


def trial(seed):
    """Raise ``AssertionError`` at a false claim. Return what kind of case it was."""
    generator = random.Random(f"expansion {seed}")
    kind = TROUBLE[seed % len(TROUBLE)]
    polynomials, given = kind(generator)
    ini, variant = dict(given), generator.choice(["exact"] * 5 + ["wide", "complex"])
    if variant == "wide":
        # The terms followed are those of one corner of the balls.
        for index, value in given.items():
            radius = (abs(value) or QQ.one()) * generator.choice([QQ(2) ** -30, QQ((1, 64)), 2])
            ini[index] = REALS(value).add_error(REALS(radius))
            given[index] += generator.choice([-1, 1]) * radius
    terms = dict(enumerate(integer_terms(polynomials, given, COUNT)))
    far = far_terms(polynomials, given)
    terms |= far
    if variant == "complex":
        # I^n u(n) satisfies the recurrence with p_k / I^k for p_k.
        i = QQbar.gen()
        polynomials = [p.change_ring(QQbar) * (-i) ** k for k, p in enumerate(polynomials)]
        ini = {index: value * i**index for index, value in ini.items()}
        terms = {n: term * COMPLEXES(0, 1) ** (n % 4) for n, term in terms.items()}
    options = {
        "order": generator.choice([1, 2, 3, 3, 6]),
        "digits": generator.choice([2, 15, 30]),
        "start": generator.choice([None, None, 2, 5, 200]),
    }
    counts = {
        "kind": kind.__name__,
        "wide balls": variant == "wide",
        "complex": variant == "complex",
    }
    try:
        e = asymptotic_expansion(Recurrence(polynomials), ini, **options)
    except (NotProved, LimitExceeded):
        is_sharp = bound_sequence(Recurrence(polynomials), ini).algorithm == "sharp"
        return counts | {"expanded": False, "only a sharp bound": is_sharp}
    assert options["start"] in (None, e.start)
    chosen = indices(e.start, COUNT, generator) if e.start < COUNT else []
    assert_contains(e, terms, chosen + [n for n in far if n >= e.start])
    formula, error = e.formula(), e.error_formula()
    for n in chosen[:1]:
        at = dict.fromkeys(formula.variables() + error.variables(), n)
        try:
            value, bound = COMPLEXES(formula.subs(at)), COMPLEXES(error.subs(at))
        except RuntimeError:  # Sage takes no rational power whose denominator is past a word.
            counts["formula too large for Sage"] = True
            continue
        assert value.real().is_finite() and bound.real().is_finite()
        assert not (value - terms[n]).abs() > bound.real(), f"the formulas are false at {n}:\n{e}"
    assert repr(pickle.loads(pickle.dumps(e))) == repr(e)
    return counts | {"expanded": True, "only a sharp bound": False}
