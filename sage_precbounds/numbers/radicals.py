"""Real algebraic numbers written for people: radicals where they are short, else decimals."""

from __future__ import annotations

from .._sage import QQ, SR, AlgebraicNumber, Expression
from .balls import algebraic_ball, round_up
from .lazy import known_polynomial

_DIGITS = 10
_LONGEST = 40


def radical(number: AlgebraicNumber) -> Expression | None:
    """Return a short exact expression for a real algebraic number, if there is one.

    EXAMPLES::

        sage: from sage_precbounds.numbers.radicals import radical
        sage: x = polygen(QQ)
        sage: [radical(p.roots(AA)[-1][0]) for p in (x^2 - 34*x + 1, x^3 - 3, x^3 - x - 1)]
        [12*sqrt(2) + 17, 3^(1/3), None]
    """
    polynomial = known_polynomial(number)
    if polynomial is None:
        return None
    degree = polynomial.degree()
    centre = -polynomial[degree - 1] / degree
    if degree == 1:
        return SR(centre)
    centred = polynomial(polynomial.parent().gen() + centre)
    if centred.number_of_terms() != 2 or max(c.height() for c in centred.list()) > 10**_LONGEST:
        return None
    # The real roots are centre +- |c|^(1/degree), and none is the centre.
    root = SR(abs(centred[0])) ** QQ((1, degree))
    above = algebraic_ball(number - centre, 64).real() > 0
    expression = centre + root if above else centre - root
    return expression if len(str(expression)) <= _LONGEST else None


def readable_above(number: AlgebraicNumber) -> Expression:
    """Return a real algebraic number as a radical, or else a decimal just above it."""
    exact = radical(number)
    if exact is not None:
        return exact
    return SR(round_up(algebraic_ball(number, 96).real(), _DIGITS))
