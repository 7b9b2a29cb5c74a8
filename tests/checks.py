"""Checks that test files share: a bound against terms, and a sequence against another."""

from reference import REALS

from sage_precbounds._sage import ComplexBallField

COMPLEXES = ComplexBallField(128)


def size(term):
    return COMPLEXES(term).abs()


def sampled(start, stop):
    """Every index at first, then runs of consecutive ones, so that no residue is missed."""
    runs = (n for base in range(start + 300, stop, 97) for n in range(base, min(base + 6, stop)))
    return [*range(start, min(start + 300, stop)), *runs]


def assert_below(size, bound):
    """A bound that is not a number, or is wide, fails too."""
    assert bound.is_zero() or bound.accuracy() > 20, f"the bound {bound} says nothing"
    assert size.is_finite() and not size > bound, f"{size} is above {bound}"


def assert_holds(bound, terms, indices=None, offset=0):
    """``terms[0]`` has index ``offset``. A term may equal its bound, in narrow balls."""
    for n in indices or range(bound.start, offset + len(terms)):
        term, value = size(terms[n - offset]), bound(n)
        is_tie = min(term.accuracy(), value.accuracy()) > 50 and term.overlaps(value)
        assert term <= value or is_tie, f"false at {n}: {bound}"


def assert_formula_holds(bound, terms, indices):
    formula = bound.formula()
    for n in indices:
        value = REALS(formula.subs(dict.fromkeys(formula.variables(), n)))
        assert value.accuracy() > 40 or value.is_zero()
        assert not size(terms[n]) > value, f"the formula is false at {n}: {formula}"


def overshoot(bound, terms, first=1000):
    """The least ratio of the bound to the terms, for first <= n < 2 * first."""
    ratios = (bound(n) / size(terms[n]) for n in range(first, 2 * first) if terms[n])
    return min(float(ratio.min(10**300).mid()) for ratio in ratios)


def check_same(old, new, count=300):
    """The invariants of a sequence hold, and its columns are the old ones far past the head."""
    assert (new.offset, new.names, new.constants) == (old.offset, old.names, old.constants)
    assert new.field is old.field and new.anchor >= new.offset
    assert new.recurrence.field.is_rational or new.recurrence.field is new.field
    assert new.recurrence.order < old.recurrence.order
    for end in (new.recurrence.coefficients[0], new.recurrence.coefficients[-1]):
        assert all(root < new.anchor for root in new.recurrence.field.integer_roots(end))
    stop = max(old.head_stop, new.head_stop) + count
    for j, column in enumerate(new.columns):
        assert len(column) == new.head_stop - new.offset
        assert new.exact_terms(j, stop) == old.exact_terms(j, stop)
