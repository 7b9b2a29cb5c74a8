"""Right factors of a recurrence, and the proof that a sequence satisfies one.

An operator is the list of its coefficients, polynomials over one field, without final zeros.
The proofs are in docs/proofs/reduction.rst.
"""

from __future__ import annotations

from collections.abc import Sequence

from .._sage import QQ, ZZ, Polynomial, PolynomialRing, gcd
from ..equations.initial import last_singular_index
from ..equations.recurrence import Recurrence
from ..equations.sequence import FASTEST, ExplicitSequence
from ..errors import LimitExceeded
from ..limits import check_limit
from ..numbers.fields import RATIONALS, Field
from ..progress import report

Operator = Sequence[Polynomial]


def primitive(operator: Operator) -> list[Polynomial]:
    """Drop the final zeros and the common factor, and make the last coefficient monic."""
    polynomials = list(operator)
    while polynomials and not polynomials[-1]:
        polynomials.pop()
    if not polynomials:
        return []
    # One gcd nearly always finds the common factor, and the divisions then confirm it.
    last = polynomials[-1]
    common = last.gcd(sum(k * polynomial for k, polynomial in enumerate(polynomials, 1)))
    while True:
        common *= last.leading_coefficient() / common.leading_coefficient()
        quotients, rests = zip(*(p.quo_rem(common) for p in polynomials), strict=True)
        if not any(rests):
            return list(quotients)
        common = common.gcd(next(rest for rest in rests if rest))


def right_remainder(dividend: Operator, divisor: Operator) -> list[Polynomial]:
    """Return the remainder of a right division, up to a rational function on the left."""
    rest = list(dividend)
    while len(rest) >= len(divisor):
        shift = len(rest) - len(divisor)
        zero, n = rest[-1].parent().zero(), rest[-1].parent().gen()
        shifted = [zero] * shift + [polynomial(n + shift) for polynomial in divisor]
        common = gcd(rest[-1], shifted[-1])
        mine, theirs = shifted[-1] // common, rest[-1] // common
        rest = primitive([mine * a - theirs * b for a, b in zip(rest, shifted, strict=True)])
    return rest


def right_gcd(first: Operator, second: Operator) -> list[Polynomial]:
    """Return the greatest common right divisor of two operators, without a common factor."""
    second = primitive(second)
    while second:
        report(f"dividing by a recurrence of order {len(second) - 1}")
        first, second = second, right_remainder(first, second)
    return primitive(first)


def holds_at(operator: Operator, sequence: ExplicitSequence, indices: range) -> bool:
    """Whether each column of a sequence satisfies a recurrence at each n of ``indices``."""
    columns = [
        sequence.exact_terms(j, max(indices) + len(operator)) for j in range(len(sequence.columns))
    ]
    for n in indices:
        row = [polynomial(ZZ(n)) for polynomial in operator]
        for terms in columns:
            if sum(value * terms[n + k - sequence.offset] for k, value in enumerate(row)):
                return False
    return True


def _over_least_field(field: Field, operator: Operator) -> Recurrence:
    if all(number in QQ for polynomial in operator for number in polynomial.list()):
        ring = PolynomialRing(QQ, operator[-1].variable_name())
        return Recurrence.over(RATIONALS, [ring([QQ(c) for c in p.list()]) for p in operator])
    return Recurrence.over(field, operator)


def under_factor(sequence: ExplicitSequence, factor: Operator) -> ExplicitSequence | None:
    """Return the same sequence under ``factor``, or ``None`` if that is not proved.

    ``factor`` may be any nonzero operator over ``sequence.field``: it is used only if it
    divides the recurrence and annihilates enough terms (Lemma "Right factor").
    """
    old = sequence.recurrence
    if not 1 < len(factor) <= old.order:
        return None
    if right_remainder([factor[-1].parent()(p) for p in old.coefficients], factor):
        return None
    try:
        new = _over_least_field(sequence.field, primitive(factor))
        check_limit("degree", new.degree, "the degree of the smaller recurrence")
        anchor = last_singular_index(new, sequence.anchor) + 1
        check_limit(
            "singular_index",
            anchor - max(sequence.offset, 0) - old.order,
            "the number of terms before the smaller recurrence holds",
        )
    except LimitExceeded:
        return None
    if not holds_at(new.coefficients, sequence, range(anchor, anchor + old.order - new.order)):
        return None
    # The singular indices of the old recurrence need not hold back the new one.
    while (
        anchor > sequence.offset
        and new.coefficients[0](ZZ(anchor - 1))
        and new.coefficients[-1](ZZ(anchor - 1))
        and holds_at(new.coefficients, sequence, range(anchor - 1, anchor))
    ):
        anchor -= 1
    return sequence.restated(new, anchor, FASTEST)
